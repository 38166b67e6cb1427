//! Reads the imports, and fails on one that goes the wrong way. `docs/architecture.md` has the reasons.

mod support;

use std::fs;

use support::{files_below, has_extension, root};

/// A folder may use those before it.
const LAYERS: [&str; 14] = [
    "os", "source", "report", "syntax", "value", "runtime", "eval", "builtins", "compile", "check",
    "e1p", "api", "ffi", "cli",
];

fn may_use(user: &str, used: &str) -> bool {
    let height = |name| LAYERS.iter().position(|it| *it == name);
    match (user, used) {
        _ if user == used => true,
        ("builtins", "eval") | ("check" | "e1p", "eval" | "compile") => false,
        ("ffi", _) => matches!(used, "api" | "os"),
        // What is in no folder, such as `assembly`, stands above them all.
        _ => height(used).is_some() && height(used) < height(user),
    }
}

/// Without comments, and without the tests at its end, which may use a whole engine.
fn code(text: &str) -> String {
    let lines = text.lines().take_while(|line| !line.starts_with("#[cfg(test)]"));
    lines.filter(|line| !line.trim_start().starts_with("//")).collect::<Vec<_>>().join("\n")
}

fn first_word(text: &str) -> &str {
    text.trim_start().split(|it: char| !it.is_alphanumeric() && it != '_').next().unwrap()
}

/// The first name of a path, or of each path in a `{…}` group.
fn heads(path: &str) -> Vec<&str> {
    let mut depth = 0;
    let mut heads = vec![first_word(path)];
    for (at, character) in path.char_indices() {
        depth += i32::from(character == '{') - i32::from(character == '}');
        match character {
            _ if depth == 0 => break,
            '{' | ',' if depth == 1 => heads.push(first_word(&path[at + 1..])),
            _ => {}
        }
    }
    heads.retain(|head| !head.is_empty());
    heads
}

/// The folders that a module this many levels below the crate's root names.
fn folders_used(code: &str, levels: usize) -> Vec<&str> {
    let to_root = ["crate::".to_owned(), "super::".repeat(levels)];
    let paths = to_root.iter().flat_map(|start| code.split(start.as_str()).skip(1));
    // The crate's root hands on the API's types.
    let folder = |head| if str::starts_with(head, char::is_uppercase) { "api" } else { head };
    paths.flat_map(heads).map(folder).collect()
}

/// The library's files, each with its path below `src`.
fn modules() -> Vec<(Vec<String>, String)> {
    let source = root().join("src");
    let module = |path: std::path::PathBuf| {
        let parts = path.strip_prefix(&source).unwrap().iter();
        let parts = parts.map(|part| part.to_string_lossy().into_owned()).collect();
        (parts, code(&fs::read_to_string(&path).unwrap()))
    };
    let all = files_below(&source).into_iter().filter(|it| has_extension(it, "rs")).map(module);
    // The command is a crate of its own, so the compiler holds it to the public API.
    all.filter(|(path, _): &(Vec<_>, _)| path.len() > 1 && path[0] != "cli").collect()
}

#[test]
fn imports_go_one_way() {
    let mut wrong = Vec::new();
    for (path, code) in modules() {
        assert!(LAYERS.contains(&path[0].as_str()), "{} is not among the layers", path[0]);
        let levels = path.len() - usize::from(path.last().unwrap() == "mod.rs");
        let forbidden = folders_used(&code, levels).into_iter().filter(|it| !may_use(&path[0], it));
        wrong.extend(forbidden.map(|used| format!("{} uses {used}", path.join("/"))));
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn every_way_of_writing_an_import_is_seen() {
    let text = "use crate::eval::Row; use crate::{ffi::{a, b}, Engine}; // crate::no
        fn f() { super::super::compile::g(super::near) }";
    let used = folders_used(text.split("//").next().unwrap(), 2);
    assert_eq!(used, ["eval", "ffi", "api"]);
    assert_eq!(folders_used(text.lines().nth(1).unwrap(), 2), ["compile"]);
    assert!(used.iter().all(|used| !may_use("runtime", used)));
    assert!(may_use("runtime", "value") && !may_use("check", "eval") && !may_use("ffi", "runtime"));
}

#[test]
fn unsafe_code_stays_where_it_is_allowed() {
    let allowed = modules().into_iter().filter(|(_, code)| code.contains("allow(unsafe_code"));
    let allowed: Vec<_> = allowed.map(|(path, _)| path.join("/")).collect();
    let measured = ["runtime/stack.rs", "value/buffer.rs", "value/heap.rs", "value/word.rs"];
    let outside = allowed.iter().filter(|it| !it.starts_with("os/") && !it.starts_with("ffi/"));
    assert_eq!(outside.collect::<Vec<_>>(), measured);
}
