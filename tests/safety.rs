//! Limits, the sandbox and saving, through the command, under a cap on memory and processor time.

#![cfg(target_os = "linux")]

mod support;

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;
use std::process::{Command, Stdio};

use support::{Finished, finish};

/// `shell` runs first, in the shell that then becomes `eli`.
fn capped(folder: &Path, shell: &str, options: &str, body: &str) -> Command {
    fs::write(folder.join("test.es"), format!("#begin;\n{body}\n#end;")).unwrap();
    let line =
        format!("ulimit -v 3000000; ulimit -t 120; {shell} exec \"$0\" run {options} test.es");
    let mut command = Command::new("sh");
    command.current_dir(folder).args(["-c", &line, env!("CARGO_BIN_EXE_eli")]);
    command
}

fn run(options: &str, body: &str) -> Finished {
    finish(&mut capped(tempfile::tempdir().unwrap().path(), "", options, body), b"")
}

#[track_caller]
fn trips(options: &str, body: &str, said: &[&str]) {
    let finished = run(options, body);
    assert_eq!(finished.transcript(), "[exit 1]\n", "{body}\n{}", finished.stderr);
    assert!(said.iter().all(|it| finished.stderr.contains(it)), "{body}\n{}", finished.stderr);
}

#[track_caller]
fn passes(options: &str, body: &str) {
    let finished = run(options, body);
    assert_eq!((finished.status, finished.stderr.as_str()), (Some(0), ""));
}

#[test]
fn steps() {
    passes("--max-steps 5001", "count(5000) { }");
    trips("--max-steps 5000", "count(5000) { }", &["step-limit", "--max-steps"]);
}

#[test]
fn time() {
    passes("--timeout 60", "_sleep(20);");
    for body in ["while (1) { }", "_sleep(10000000);", "_System('exec sleep 1000');"] {
        trips("--timeout 0.05", body, &["time-limit", "--timeout"]);
    }
}

#[test]
fn time_runs_out_while_waiting_for_input() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = capped(folder.path(), "", "--timeout 0.05", "_ReadIn($line);");
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    let _still_open = child.stdin.take();
    assert_eq!(child.wait().unwrap().code(), Some(1));
}

#[test]
fn memory() {
    let doubled = |times| format!("$s = x; count({times}) {{ $s = $s $s; }}");
    passes("--max-memory 9", &doubled(23));
    trips("--max-memory 7", &doubled(23), &["memory-limit", "--max-memory"]);
    passes(
        "--max-memory 2",
        "$i = 0; count(50000) { &o$i.Create(T, ''); &o$i.Add(S, text$i); &o$i.Destroy(); $i++; }",
    );
    trips("", &doubled(99), &["1024 MiB"]);
    for grow in [
        "&o$i.Create(T, '');",
        "&o.Add($i, 1);",
        "&o.Add(key$i, 1);",
        "#make $code { }",
        "_SetParam(p$i, 1);",
        "?d = ?d ?d;",
        "$code = '#procedure P' $i '() { }'; _Run($code);",
        "$code = '#class C' $i ' { }'; _Run($code);",
    ] {
        trips(
            "--max-memory 2",
            &format!("&o.Create(T, ''); ?d = x; $i = 0; while (1) {{ {grow} $i++; }}"),
            &["memory-limit"],
        );
    }
}

#[test]
fn depth() {
    let down = |levels| {
        format!("#procedure Down($n) {{ if ($n > 1) {{ :Down($n - 1); }} }} :Down({levels});")
    };
    passes("", &down(10_000));
    trips("", &down(10_001), &["depth-limit", "--max-depth"]);
    passes("--max-depth 200000", &down(200_000));
    trips("--max-depth 20", "$code = '_Run($code)'; _Run($code);", &["depth-limit"]);
    trips("--max-depth 20", "#include test.es;", &["depth-limit"]);
}

#[test]
fn nesting() {
    let blocks = |depth| format!("{}{}", "if (1) {".repeat(depth), "}".repeat(depth));
    let calls = |depth| format!("$a = {}1{};", "_int(".repeat(depth), ")".repeat(depth));
    for nest in [blocks, calls] {
        passes("", &nest(200));
        trips("", &nest(201), &["nesting-limit"]);
        trips("", &nest(100_000), &["nesting-limit"]);
    }
}

#[test]
#[ignore = "long: `cargo test -- --ignored` runs it"]
fn file_size() {
    let folder = tempfile::tempdir().unwrap();
    let load = || {
        finish(&mut capped(folder.path(), "", "", "_return(_LoadFileToVar(big.txt, $text));"), b"")
    };
    let file = fs::File::create(folder.path().join("big.txt")).unwrap();
    file.set_len((256 << 20) + 1).unwrap();
    assert!(load().stderr.contains("size limit of 256 MiB"));
    fs::write(folder.path().join("big.txt"), vec![b'a'; 256 << 20]).unwrap();
    assert_eq!(load().transcript(), "1\n");

    let findings = eli::Checker::new().check_text("big.eh", &" ".repeat((256 << 20) + 1));
    assert_eq!(findings.iter().map(eli::Diagnostic::code).collect::<Vec<_>>(), ["size-limit"]);
}

#[test]
fn nothing_swallows_a_limit() {
    for body in [
        "#protect { while (1) { } }",
        "$code = 'while (1) { }'; _Run($code);",
        "#trigger 1 { while (1) { } }",
        "#class A { #public method A() { while (1) { } } } &a.Create(A, '');",
        "#class A { #public method ~A() { while (1) { } } } &a.Create(A, ''); &a.Destroy();",
    ] {
        trips("--max-steps 100", body, &["step-limit"]);
        trips(
            "--max-depth 50",
            &format!("#procedure P() {{ :P(); }} {}", body.replace("while (1) { }", ":P();")),
            &["depth-limit"],
        );
    }
}

#[test]
#[ignore = "long: `cargo test -- --ignored` runs it"]
fn what_is_merely_long_works() {
    let sum = format!("$one = 1; $n = {}; _return($n);", vec!["$one"; 20_000].join(" + "));
    assert_eq!(run("", &sum).transcript(), "20000\n");
    let branches: Vec<_> =
        (0..10_000).map(|n| format!("if ($n == {n}) {{ _return({n}); }}")).collect();
    assert_eq!(run("", &format!("$n = 9999; {}", branches.join(" else "))).transcript(), "9999\n");
    let chain = "#class Link { } &head.Create(Link, ''); $at = head;
        count(1000000) { &$at.Add(Next, #class Link); $at = &$at.Next; } &head.Destroy(); _WriteOut(#objstack);";
    assert_eq!(run("", chain).transcript(), "<empty>\n");
}

#[test]
fn a_small_thread_takes_the_deepest_script() {
    let nested = format!(
        "{}$a = {}$n{}; :Down($n - 1);{}",
        "if ($n) {".repeat(99),
        "_int(-(".repeat(50),
        "))".repeat(50),
        "}".repeat(99)
    );
    let script =
        format!("#begin; #procedure Down($n) {{ {nested} }} :Down(500); _return(up); #end;");
    let work = move || {
        assert!(eli::Checker::new().check_text("deep.es", &script).is_empty());
        eli::Engine::new().run_text(&script).unwrap()
    };
    assert_eq!(
        std::thread::Builder::new()
            .stack_size(256 << 10)
            .spawn(work)
            .unwrap()
            .join()
            .unwrap()
            .unwrap(),
        "up"
    );
}

#[test]
fn another_thread_interrupts_and_the_engine_runs_on() {
    let mut engine = eli::Engine::new();
    let interrupter = engine.interrupter();
    engine
        .register("_started", move || {
            let interrupter = interrupter.clone();
            std::thread::spawn(move || interrupter.interrupt());
        })
        .unwrap();
    for body in ["while (1) { #protect { } }", "_sleep(10000000);"] {
        let error = engine.run_text(&format!("#begin; _started(); {body} #end;")).unwrap_err();
        assert!(matches!(error, eli::Error::Limit(limit) if limit.code() == "interrupted"));
    }
    assert_eq!(engine.run_text("#begin; _return(fine); #end;").unwrap().unwrap(), "fine");
}

#[test]
fn the_sandbox_denies_all_but_the_allowed_folders() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name| folder.path().join(name);
    fs::create_dir(at("data")).unwrap();
    fs::create_dir(at("data-too")).unwrap();
    fs::write(at("secret.eh"), "$a = 1;").unwrap();
    symlink(at("secret.eh"), at("data/link.eh")).unwrap();
    symlink(at("made.txt"), at("data/dangling.txt")).unwrap();
    symlink(folder.path(), at("data/up")).unwrap();
    let run = |body: &str| {
        finish(
            &mut capped(
                folder.path(),
                "",
                "--sandbox --allow-dir data",
                &format!("$v = x; {body}"),
            ),
            b"",
        )
    };
    for denied in [
        "_System(true);",
        "_ConnectLib(data/x.dll);",
        "#include secret.eh;",
        "#include data/link.eh;",
        "#include DATA\\..\\secret.eh;",
        "_LoadFileToVar(data/up/secret.eh, $v);",
        "_GetConfig(absent.ini, key);",
        "_LoadObjStack(secret.eh, 0);",
        "_SaveVarToFile($v, data/dangling.txt);",
        "_SaveVarToFile($v, data/absent/../../made.txt);",
        "_SaveVarToFile($v, data-too/made.txt);",
        "_SaveObjStack(made.txt);",
        "_SaveState();",
        "_SaveVarStack(0);",
        "_DebugIntoFile(made.txt);",
    ] {
        let finished = run(denied);
        assert!(
            finished.status == Some(1) && finished.stderr.contains("the sandbox"),
            "{denied}\n{}",
            finished.stderr
        );
    }
    assert!(!at("made.txt").exists());
    assert_eq!(run("_SaveVarToFile($v, .\\data\\a.txt); _LoadFileToVar(data/up/data/A.txt, $w); _return($w);").transcript(), "x\n");
}

const BIG_OBJECT: &str =
    "$s = x; count(22) { $s = $s $s; } &o.Create(T, ''); &o.Add(Big, $s); &o.Add(Last, whole);";

#[test]
fn a_kill_in_mid_save_leaves_a_whole_file() {
    let folder = tempfile::tempdir().unwrap();
    let is_temporary = |entry: fs::DirEntry| entry.file_name().to_string_lossy().ends_with(".tmp");
    let is_saving = || fs::read_dir(folder.path()).unwrap().flatten().any(is_temporary);
    // A temporary file that is left behind shows that the kill came in the middle.
    let was_caught = (0..50).any(|_| {
        let body = format!("{BIG_OBJECT} while (1) {{ _SaveObjStack(save.txt); }}");
        let mut child = capped(folder.path(), "", "", &body).spawn().unwrap();
        while !(folder.path().join("save.txt").exists() && is_saving())
            && child.try_wait().unwrap().is_none()
        {}
        child.kill().and_then(|()| child.wait()).unwrap();
        is_saving()
    });
    assert!(was_caught);
    let load = "_LoadObjStack(save.txt, 1); _return(&o.Last _strlen(&o.Big));";
    assert_eq!(
        finish(&mut capped(folder.path(), "", "", load), b"").transcript(),
        "whole4194304\n"
    );
}

#[test]
fn a_full_disk_leaves_the_old_file_and_no_litter() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("save.txt"), "old").unwrap();
    let body = format!("{BIG_OBJECT} _return(_SaveObjStack(save.txt));");
    let finished =
        finish(&mut capped(folder.path(), "trap '' XFSZ; ulimit -f 64;", "", &body), b"");
    assert_eq!(finished.transcript(), "0\n", "{}", finished.stderr);
    assert_eq!(fs::read_to_string(folder.path().join("save.txt")).unwrap(), "old");
    assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
}
