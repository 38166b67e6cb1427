//! The command: its exit statuses, its streams and its paths.

mod support;
#[path = "command/watching.rs"]
mod watching;

use std::fs;
use std::io::Read;
use std::process::Stdio;

use support::{eli, finish, on_script};

#[test]
fn a_failing_script_gets_a_report_with_its_place_and_source() {
    let finished = on_script(&["run"], "#begin;\n$ціна = 1;\n$b = $ціна + $цина2;\n#end;");
    assert_eq!(finished.status, Some(1));
    assert!(finished.stderr.contains("test.es:3:14"), "{}", finished.stderr);
    assert!(finished.stderr.contains("$b = $ціна + $цина2;"));
    assert!(!finished.stderr.contains('\x1b'), "colour is for terminals");
}

#[test]
fn a_file_that_cannot_be_used_gets_a_plain_message() {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("picture.es"), b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR").unwrap();
    for (name, reason) in
        [("absent.es", "absent.es"), (".", "cannot read"), ("picture.es", "binary")]
    {
        let finished = finish(eli().current_dir(&folder).args(["run", name]), b"");
        assert_eq!((finished.status, finished.stderr.lines().count()), (Some(2), 1), "{name}");
        assert!(finished.stderr.contains(reason), "{}", finished.stderr);
    }
}

#[test]
fn a_wrong_command_line_is_misuse() {
    for words in [&["run"][..], &["walk", "x.es"], &["run", "--no-such-option", "x.es"]] {
        assert_eq!(finish(eli().args(words), b"").status, Some(2), "{words:?}");
    }
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let folder = tempfile::tempdir().unwrap();
    let script = "#begin; while (1) { #protect { _WriteOut(more #endl); } } #end;";
    fs::write(folder.path().join("endless.es"), script).unwrap();
    let mut command = eli();
    command
        .current_dir(&folder)
        .args(["run", "endless.es"])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 4]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(0), &[][..]));
}

#[test]
fn a_dot_means_the_scripts_folder_and_other_paths_start_at_the_process() {
    let (process, home) = (tempfile::tempdir().unwrap(), tempfile::tempdir().unwrap());
    fs::write(process.path().join("both.txt"), "process").unwrap();
    fs::write(home.path().join("both.txt"), "script").unwrap();
    fs::write(home.path().join("only.txt"), "fallback").unwrap();
    let script = r#"#begin;
        _LoadFileToVar(both.txt, $a); _LoadFileToVar(.\both.txt, $b); _LoadFileToVar(only.txt, $c);
        _SaveVarToFile($a, plain.txt); _SaveVarToFile($a, .\dotted.txt); _SaveVarStack(0);
        _return($a " " $b " " $c);
    #end;"#;
    let path = home.path().join("мій скрипт.es");
    fs::write(&path, script).unwrap();
    let finished = finish(eli().current_dir(&process).arg("run").arg(&path), b"");
    assert_eq!(finished.transcript(), "process script fallback\n");
    assert!(process.path().join("plain.txt").exists());
    assert!(home.path().join("dotted.txt").exists() && home.path().join("varstack.log").exists());
}

#[test]
fn help_has_examples_and_version_a_number() {
    assert!(finish(eli().arg("--help"), b"").stdout.contains("Examples:"));
    assert_eq!(
        finish(eli().arg("--version"), b"").stdout,
        format!("eli {}\n", env!("CARGO_PKG_VERSION"))
    );
    assert_eq!(finish(&mut eli(), b"").status, Some(2), "off a terminal there is no prompt");
}

#[test]
fn a_dash_runs_the_standard_input_and_a_seed_replays() {
    let script =
        b"#begin; count(9) { _WriteOut(_random(10)); } _return(_GetParamAsStr(INPRM0)); #end;";
    let run = |seed| finish(eli().args(["run", "--seed", seed, "-", "last"]), script).transcript();
    assert!(run("1").ends_with("\nlast\n"));
    assert_eq!(run("1"), run("1"));
    assert_ne!(run("1"), run("2"));
}

#[test]
fn the_logs_go_where_they_are_asked() {
    let folder = tempfile::tempdir().unwrap();
    let log = folder.path().join("run.log");
    let finished = on_script(
        &["run", "--trace", "--log", log.to_str().unwrap()],
        "#begin Main;\n$a = _int(1.5);\n_throw(no);\n#end;",
    );
    let rows = "[Main] line [2]: $a = _int(1.5)\r\n[Main] line [3]: _throw(no)\r\n[Main] ERROR : no, line [3]: _throw(no);\r\n";
    assert_eq!(fs::read_to_string(log).unwrap(), rows);
    assert!(finished.stdout.is_empty() && finished.stderr.contains("  _int(1.500) = 1\n"));
}

#[test]
fn denied_warnings_stop_the_script_where_they_arise() {
    let script =
        "#begin; $n = 5; _WriteOut(before); _SetParam(Sum, $n + 1); _WriteOut(after); #end;";
    let (allowed, denied) =
        (on_script(&["run"], script), on_script(&["run", "--deny-warnings"], script));
    assert_eq!(allowed.transcript(), "beforeafter");
    assert!(allowed.stderr.contains("[joined-numbers] Warning"), "{}", allowed.stderr);
    assert_eq!(denied.transcript(), "before[exit 1]\n");
    assert!(denied.stderr.contains("[joined-numbers] Error"), "{}", denied.stderr);
}

#[test]
fn a_trap_warns_once_for_a_place() {
    let script = r#"#begin;
        #class A { #public property N = 0; #public method Bare() { #return $this; } }
        #procedure Traps($n, $comma) { _SetParam(P, $n + 1); $due = $comma * 2; &a.N++; &a.Add(&a.N, &a.Bare().N); }
        &a.Create(A, "");
        count (3) { :Traps(5, "2,5"); }
    #end;"#;
    let errors = on_script(&["run"], script).stderr;
    for code in ["joined-numbers", "decimal-comma", "fixed-name", "not-followed"] {
        assert_eq!(errors.matches(&format!("[{code}]")).count(), 1, "{code} in {errors}");
    }
}
