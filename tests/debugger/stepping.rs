//! Where a script stops.

use serde_json::json;

use crate::editor::Editor;

const CALLS: &str = r#"#begin Main;
#class Orc {
  #property Health = 9;
  #public method Hit($by) {
    &$this.Health = &$this.Health - $by;
    #return &$this.Health;
  }
}
#procedure Fight($rounds) {
  $left = &orc.Hit($rounds);
  _WriteOut($left);
}
&orc.Create(Orc, "");
:Fight(2);
:Fight(3); $a = 1;
$b = 2;
#end;"#;

#[test]
fn steps_go_in_over_and_out() {
    let mut editor = Editor::launch(&[("a.es", CALLS)], json!({ "stopOnEntry": true }));
    assert_eq!(editor.stopped(), "entry: Main 2");
    for (command, expected) in [
        ("next", "Main 9"),
        ("next", "Main 13"),
        ("next", "Main 14"),
        ("stepIn", "Fight 10 < Main 14"),
        ("stepIn", "Orc.Hit 5 < Fight 10 < Main 14"),
        ("stepOut", "Fight 11 < Main 14"),
        ("next", "Main 15"),
        ("next", "Main 16"),
    ] {
        assert_eq!(editor.go(command), format!("step: {expected}"));
    }
    assert_eq!(editor.output, "74");
    assert_eq!(editor.finish(), 0);
}

#[test]
fn a_breakpoint_ends_a_step_over_its_call() {
    let script = CALLS.replace("- $by;", "- $by; //! $by == 3;").replace("(2);", "(2); //!;");
    let mut editor = Editor::debug("a.es", &script);
    assert_eq!(editor.stopped(), "breakpoint: Main 14");
    assert_eq!(editor.go("next"), "step: Main 15");
    assert_eq!(editor.go("next"), "breakpoint: Orc.Hit 5 < Fight 10 < Main 15");
    assert_eq!(editor.finish(), 0);
}

#[test]
fn breakpoints_hold_wherever_code_runs() {
    let script = r#"#begin;
#include ".\частина.eh";
#make $later {
  $x = 2; //!;
}
#run $later;
?Three = 3;
$x = ?Three; //!;
#trigger ($x == 4) {
  $x = 5; //!;
}
$x = 4;
#class Part { #public method Part() {
  $made = 1; //!;
} }
#class Whole { #property Inner = #class Part(); }
&w.Create(Whole, "");
#end;"#;
    let mut editor =
        Editor::launch(&[("a.es", script), ("частина.eh", "\n$x = 1; //!;")], json!({}));
    assert_eq!(editor.stopped(), r#"breakpoint: #include ".\частина.eh" 2 < the script 2"#);
    let header = editor.folder.path().join("частина.eh");
    assert_eq!(editor.frames()[0]["source"]["path"], json!(header));
    assert_eq!(editor.go("continue"), "breakpoint: #run $later 4 < the script 6");
    assert_eq!(editor.shown(1, &["Variables"]), r#"$later = "@0", $x = 1"#);
    assert_eq!(editor.go("continue"), "breakpoint: the script 8");
    assert_eq!(editor.go("continue"), "breakpoint: the script 10");
    assert_eq!(editor.go("continue"), "breakpoint: Part.Part 14 < the script 17");
    assert_eq!(editor.finish(), 0);
}

#[test]
fn a_line_stops_once_for_each_visit() {
    let script = "#begin; $n = 0;
count(2) {
  $n++; $n++; //!;
}
for ($i, < 9, +1) { $n++; } //! $i == 7 && $n > 0;
#end;";
    let mut editor = Editor::debug("a.es", &script.replace("$n = 0;", "$n = 0; $i = 0;"));
    assert_eq!(
        (editor.stopped(), editor.evaluate(0, "$n")),
        ("breakpoint: the script 3".into(), "0".into())
    );
    editor.go("continue");
    assert_eq!(editor.evaluate(0, "$n"), "2");
    assert_eq!(editor.go("continue"), "breakpoint: the script 5");
    assert_eq!(editor.evaluate(0, "$n"), "11");
    assert_eq!(editor.finish(), 0);
}

#[test]
fn a_breakpoint_moves_to_the_next_statement() {
    let script = "#begin;\n$a = 1;\n\n// a note;\n$b =\n  2;\n#end;";
    let mut editor = Editor::launch(&[("a.es", script)], json!({ "stopOnEntry": true }));
    editor.stopped();
    let placed = editor.set_breakpoints("a.es", json!([{ "line": 3 }, { "line": 7 }]));
    assert_eq!((&placed[0]["line"], &placed[1]["verified"]), (&json!(5), &json!(false)));
    assert_eq!(editor.go("continue"), "breakpoint: the script 5");
}

#[test]
fn a_condition_that_fails_stops_and_says_why() {
    let mut editor = Editor::debug("a.es", "#begin;\n$a = 1; //! $nothing > 1;\n#end;");
    assert_eq!(editor.stopped(), "breakpoint: the script 2");
    assert!(editor.output.contains("there is no variable `$nothing`"), "{}", editor.output);
    assert_eq!(editor.finish(), 0);
}

#[test]
fn a_condition_is_never_an_assignment() {
    let script =
        "#begin; $a = 1;\n$b = 1; //! $a = 3;\n$b = 2; //! $a;\n$b = 3; //! !_streq($a, 1);\n#end;";
    let mut editor = Editor::debug("a.es", script);
    assert_eq!(editor.stopped(), "breakpoint: the script 2");
    assert_eq!(editor.evaluate(0, "$a"), "1");
    editor.output.clear();
    assert_eq!(editor.go("continue"), "breakpoint: the script 3");
    assert_eq!((editor.finish(), editor.output.as_str()), (json!(0), ""));
}

#[test]
fn text_without_a_file_is_shown_and_takes_breakpoints() {
    let script = "#begin;\n$code = \"$a = 1;\n$a = 2;\";\n_Run($code); //!;\n#end;";
    let mut editor = Editor::debug("a.es", script);
    editor.stopped();
    assert_eq!(editor.go("stepIn"), "step: _Run($code) 1 < the script 4");
    let source = editor.frames()[0]["source"].take();
    assert_eq!(editor.ask("source", source.clone())["content"], "$a = 1;\n$a = 2;");
    editor.ask("setBreakpoints", json!({ "source": source, "breakpoints": [{ "line": 2 }] }));
    assert_eq!(editor.go("continue"), "breakpoint: _Run($code) 2 < the script 4");
}

const FAILING: &str = "#begin;
#procedure Share($among) {
  if ($among < 0) { }
  else if (10 / $among > 1) { }
}
#protect { :Share(0); }
:Share(0);
#end;";

#[test]
fn an_uncaught_error_stops_where_it_happens() {
    let mut editor = Editor::debug("a.es", FAILING);
    assert_eq!(editor.stopped(), "exception: Share 4 < the script 7");
    let error = editor.ask("exceptionInfo", json!({ "threadId": 1 }));
    assert_eq!(
        (&error["exceptionId"], &error["breakMode"]),
        (&json!("division-by-zero"), &json!("unhandled"))
    );
    assert!(editor.evaluate(0, "$other").starts_with("error: there is no variable"));
    assert_eq!(editor.evaluate(0, "$among + 1"), "1");
    editor.output.clear();
    assert_eq!(editor.finish(), 1);
    assert!(editor.output.contains("division by zero"), "{}", editor.output);
}

#[test]
fn the_filters_choose_the_errors_to_stop_at() {
    let mut editor = Editor::launch(&[("a.es", FAILING)], json!({ "stopOnEntry": true }));
    editor.stopped();
    editor.ask("setExceptionBreakpoints", json!({ "filters": ["caught"] }));
    assert_eq!(editor.go("continue"), "exception: Share 4 < the script 6");
    assert_eq!(editor.finish(), 1);
}

#[test]
fn runaway_recursion_stops_with_its_whole_stack() {
    let script = "#begin;\n#procedure Down($n) { :Down($n + 1); }\n:Down(1);\n#end;";
    let mut editor = Editor::debug("a.es", script);
    assert_eq!(editor.event("stopped")["reason"], "exception");
    let page = editor.ask("stackTrace", json!({ "threadId": 1, "startFrame": 9_999, "levels": 5 }));
    assert_eq!(
        (&page["totalFrames"], &page["stackFrames"][1]["line"]),
        (&json!(10_001), &json!(3))
    );
    let mut value =
        |id| editor.ask("evaluate", json!({ "expression": "$n", "frameId": id }))["result"].take();
    assert_eq!([value(1), value(10_000)], ["10000", "1"]);
}

#[test]
fn a_script_pauses_in_a_loop_and_in_its_sleep() {
    for body in ["while (1) { }", "_sleep(600000);"] {
        let mut editor = Editor::debug("a.es", &format!("#begin; _WriteOut(go);\n{body}\n#end;"));
        editor.await_output("go");
        assert_eq!(editor.go("pause"), "pause: the script 2");
        editor.ask("disconnect", json!({}));
        assert!(editor.adapter.take().unwrap().wait().unwrap().success());
    }
}
