//! `eli check`: its options, formats and statuses. The lints themselves are in `fixtures/lints/`.

mod support;

use std::fs;

use eli::Checker;
use serde_json::{Value, json};
use support::{eli, finish, on_script, root};

const UNKNOWN_FUNCTION: &str = "#begin;\n_play(waltz);\n#end;";

#[test]
fn the_status_tells_errors_from_warnings_and_misuse() {
    for (words, script, status) in [
        (&["check"][..], "#begin; #end;", 0),
        (&["check"], "#begin; $a = $b; #end;", 1),
        (&["check"], UNKNOWN_FUNCTION, 0),
        (&["check", "--deny-warnings"], UNKNOWN_FUNCTION, 1),
        (&["check", "--deny-warnings", "--allow", "unknown-function"], UNKNOWN_FUNCTION, 0),
        (&["check", "--deny-warnings", "--function", "_play(sym song)"], UNKNOWN_FUNCTION, 0),
        (&["check", "--function", "_play()"], UNKNOWN_FUNCTION, 1),
        (&["check", "--function", "_play(int)"], UNKNOWN_FUNCTION, 2),
        (&["check", "--allow", "no-such-code"], UNKNOWN_FUNCTION, 2),
        (&["check", "absent.es"], UNKNOWN_FUNCTION, 2),
    ] {
        assert_eq!(on_script(words, script).status, Some(status), "{words:?} {script}");
    }
}

#[test]
fn json_has_one_object_a_line_with_columns_in_characters() {
    let script = "#begin;\n$ціна = 1; $б = $цінa;\n$ціна = \"a\tb\\\";\n#end;";
    let finished = finish(eli().args(["check", "--format", "json", "-"]), script.as_bytes());
    let findings: Vec<Value> =
        finished.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect();
    let first = json!({
        "file": "<stdin>", "line": 2, "column": 17, "end_line": 2, "end_column": 22, "severity": "error",
        "code": "unknown-variable", "message": "there is no variable `$цінa`", "help": "did you mean `$ціна`?",
    });
    assert_eq!((findings.len(), &findings[0]), (2, &first));
    assert!(findings[1]["message"].as_str().unwrap().ends_with("\"a\tb\\\""));
}

#[test]
fn a_folder_reports_a_headers_mistake_once_and_runs_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name, text| fs::write(folder.path().join(name), text).unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    write(
        "main.es",
        r"#begin; $given = 1; #include .\lib\a.eh; _SaveVarToFile($given, .\ran.txt); #end;",
    );
    write(
        "lib/a.eh",
        "#include .\\lib\\b.eh;\n_play($given);\n#procedure P() { _WriteOut($typo); }",
    );
    write("lib/b.eh", "");
    write("notes.txt", "not a script");
    write("host.txt", "# what the game adds\r\n\r\n_play(num n)\r\n");
    let words = ["check", "--format", "short", "--functions", "host.txt", "."];
    let finished = finish(eli().current_dir(&folder).args(words), b"");
    assert_eq!(finished.stdout.lines().count(), 1, "{}", finished.stdout);
    assert!(finished.stdout.contains("a.eh:3:28: error[unknown-variable]"));
    assert!(!folder.path().join("ran.txt").exists());
}

#[test]
fn portable_reports_each_addition_and_no_text_that_looks_like_one() {
    let places = |script: &str| {
        let mut checker = Checker::new();
        checker.set_portable(true);
        let findings = checker.check_text("t.es", script);
        assert!(findings.iter().all(|it| it.code() == "not-portable"), "{findings:?}");
        let place = |it: &eli::Diagnostic| it.location().map(|it| (it.line, it.column));
        findings.iter().filter_map(place).collect::<Vec<_>>()
    };
    let additions = fs::read_to_string(root().join("fixtures/lints/additions-near-miss.es"));
    assert_eq!(
        places(&additions.unwrap()),
        [(2, 1), (7, 8), (8, 7), (8, 33), (8, 51), (10, 8), (10, 44), (10, 60), (10, 70), (11, 42)]
    );
    assert_eq!(places("#begin;\n$a = _abs(5 % 2) + _int(1); #end;"), [(2, 6), (2, 13)]);
    assert_eq!(places("// host: _abs(sym a,sym b);\n#begin; _abs(1, 2); #end;"), []);
    let text = r#"#begin; $a = 50%; $b = "a && b"; &o.Create(A, ""); $c = &o.GetName().txt; #end;"#;
    assert_eq!(places(text), []);
}

#[test]
fn an_include_is_found_beside_its_includer() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    let write = |name, text| fs::write(folder.path().join(name), text).unwrap();
    write("main.es", r"#begin; #include lib\outer.eh; :Inner(); #end;");
    write("lib/outer.eh", "#include inner.eh;");
    write("lib/inner.eh", "#procedure Inner() { }");
    let check = |words: &[&str]| {
        let mut command = eli();
        command.current_dir(&folder).args(["check", "--format", "short", "main.es"]).args(words);
        finish(&mut command, b"").stdout
    };
    assert_eq!(check(&[]), "");
    assert!(check(&["--portable"]).contains("outer.eh:1:10: warning[not-portable]"));
}

#[test]
fn the_nearest_project_file_describes_the_host() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir_all(folder.path().join("mods/shop")).unwrap();
    fs::create_dir(folder.path().join("base")).unwrap();
    let write = |name, text| fs::write(folder.path().join(name), text).unwrap();
    write("base/lib.eh", "");
    write("mods/shop/main.es", r"#begin; #include .\lib.eh; _play(waltz); :Elsewhere(); #end;");
    let check = |words: &[&str]| {
        let mut command = eli();
        command.current_dir(folder.path().join("mods")).args(["check", "--deny-warnings", "shop"]);
        finish(command.args(words), b"")
    };
    assert_eq!(check(&[]).status, Some(1));
    write(
        "eli.toml",
        "functions = ['_play(sym song)']\nbase-dir = 'base'\nallow = ['unknown-procedure']",
    );
    assert_eq!(check(&[]).status, Some(0));
    assert_eq!(check(&["--function", "_play()"]).status, Some(1));
    for (text, reason) in [
        ("\nallow = ['typo']", "eli.toml:2: no finding has the code `typo`"),
        ("function = []", "eli.toml:1: unknown field `function`"),
        ("functions = ['play']", "eli.toml:1: expected a declaration"),
    ] {
        write("mods/eli.toml", text);
        let finished = check(&[]);
        assert!(
            finished.status == Some(2) && finished.stderr.contains(reason),
            "{}",
            finished.stderr
        );
    }
}

#[test]
fn the_examples_and_benchmarks_are_sound() {
    let finished = finish(
        eli().current_dir(root()).args(["check", "--deny-warnings", "examples", "benches"]),
        b"",
    );
    assert_eq!((finished.status, finished.stderr.as_str()), (Some(0), ""));
}

#[test]
fn every_code_has_its_fixtures_and_is_documented() {
    let page = fs::read_to_string(root().join("docs/checking.md")).unwrap();
    for code in Checker::codes() {
        assert!(page.contains(&format!("| `{code}` |")), "{code} is not in docs/checking.md");
        // A fixture for the first would be 256 MiB, so tests/safety.rs has it; the second needs a flag.
        if !["size-limit", "not-portable"].contains(&code) {
            let findings =
                fs::read_to_string(root().join(format!("fixtures/lints/{code}.findings"))).unwrap();
            assert!(findings.contains(&format!("[{code}]")));
            let near_miss = root().join(format!("fixtures/lints/{code}-near-miss.es"));
            assert!(near_miss.exists() || near_miss.with_extension("e1p").exists());
        }
    }
}
