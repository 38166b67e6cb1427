//! A launched program's start, input and output, and an editor that misbehaves.

use serde_json::{Value, json};

use crate::editor::Editor;

#[test]
fn the_console_answers_read_in() {
    let script = "#begin;\n_WriteOut(\"Name? \");\n_ReadIn($name);\n_WriteOut(\"Hi, \" $name);\n_ReadIn($more);\n#end;";
    let mut editor = Editor::debug("a.es", script);
    editor.await_output("Name? \nThe script waits for a line.");
    assert_eq!(editor.go("pause"), "pause: the script 3");
    editor.ask("continue", json!({}));
    editor.type_line("Олена");
    editor.await_output("Hi, Олена");
    editor.type_line("^D");
    assert!(editor.event("stopped")["text"].as_str().unwrap().contains("the end of the input"));
}

#[test]
fn a_program_is_found_from_its_folder_and_gives_its_result() {
    let mut editor = Editor::new();
    editor.write(
        "a.es",
        "#begin; _WriteOut(_FileExists(\"a.es\")); _return(_GetParamAsStr(INPRM1)); #end;",
    );
    let cwd = json!(editor.folder.path());
    assert!(
        editor
            .request("launch", json!({ "program": "b.es", "cwd": cwd }))
            .unwrap_err()
            .starts_with("cannot read")
    );
    assert!(
        editor
            .request("launch", json!({ "program": "a.es", "cwd": "no such" }))
            .unwrap_err()
            .starts_with("cannot run in")
    );
    editor.ask("launch", json!({ "program": "a.es", "cwd": cwd, "args": ["a", "b c"] }));
    editor.configure(&[]);
    assert_eq!(editor.event("exited")["exitCode"], 0);
    editor.event("terminated");
    assert_eq!(editor.output, "1\nb c\n");
}

#[test]
fn without_debugging_nothing_stops() {
    let files = [("a.es", "#begin;\n_throw(oops); //!;\n#end;")];
    let mut editor = Editor::launch(&files, json!({ "noDebug": true, "stopOnEntry": true }));
    assert_eq!(editor.event("exited")["exitCode"], 1);
    assert!(editor.output.contains("oops"));
}

#[test]
#[cfg(unix)]
fn a_command_neither_reads_nor_garbles_the_protocol() {
    let script = r#"#begin; _WriteOut("1 "); _System("cat; printf 'два '; printf '3 ' >&2"); _WriteOut(4); #end;"#;
    let mut editor = Editor::debug("a.es", script);
    editor.event("exited");
    assert_eq!(editor.output, "1 два 3 4");
}

#[test]
fn lines_and_columns_are_counted_as_the_editor_says() {
    let mut editor = Editor::new();
    editor.ask("initialize", json!({ "linesStartAt1": false, "columnsStartAt1": false }));
    let program = editor.write("a.es", "#begin;\n$a = \"😀\"; $b = 1 / 0;\n#end;");
    editor.ask("launch", json!({ "program": program }));
    editor.set_breakpoints("a.es", json!([{ "line": 1 }]));
    editor.configure(&[]);
    assert_eq!(editor.stopped(), "breakpoint: the script 1");
    editor.go("continue");
    assert_eq!(editor.frames()[0]["column"], 20);
}

/// Sends what no editor should, to a script that is stopped in its only frame.
pub fn misbehave(editor: &mut Editor) {
    editor.send_bytes(
        b"\xff\xfe junk\r\n\r\nContent-Length: -1\r\n\r\nContent-Length: 99999999999999\r\n\r\n",
    );
    for body in
        ["", "{", "[]", "null", r#"{"type":"request"}"#, r#"{"seq":"x"}"#, &"[".repeat(9_999)]
    {
        editor.send_body(body);
    }
    let commands = "initialize launch attach setBreakpoints setExceptionBreakpoints source threads stackTrace \
        scopes variables setVariable evaluate exceptionInfo pause configurationDone restart";
    let keys = "source breakpoints filters sourceReference startFrame levels frameId variablesReference \
        start count name value expression context filter";
    let values = [
        json!(null),
        json!(-1),
        json!(0),
        json!(1),
        json!(u64::MAX),
        json!(0.5),
        json!("\0{'"),
        json!([[]]),
        json!({}),
    ];
    for command in commands.split(' ') {
        for value in &values {
            let _ = editor.request(command, value.clone());
            for key in keys.split(' ') {
                let mut arguments = json!({ "variablesReference": 1, "source": { "path": "" } });
                arguments[key] = value.clone();
                let _ = editor.request(command, arguments);
            }
        }
    }
    let far =
        json!({ "source": { "path": "." }, "breakpoints": [{ "line": 0 }, { "line": u32::MAX }] });
    editor.ask("setBreakpoints", far);
    assert_eq!(editor.request("fly", Value::Null).unwrap_err(), "there is no request `fly`");
}

#[test]
fn no_malformed_request_ends_the_adapter() {
    let mut editor = Editor::debug("a.es", "#begin; $a = 6;\n_return(_num($a * 7)); //!;\n#end;");
    editor.stopped();
    misbehave(&mut editor);
    editor.output.clear();
    assert_eq!((editor.finish(), editor.output.as_str()), (json!(0), "42\n"));
    assert_eq!(editor.request("next", json!({})).unwrap_err(), "the script is not stopped");
}
