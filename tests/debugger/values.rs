//! What a stopped script shows, and changing it.

use serde_json::json;

use crate::editor::Editor;

const WORLD: &str = r#"#begin;
#include <collections>;
#class Bag { #property Coins = 3; }
#class Hero {
  #property Secret = "так";
  #public property Pack = #class Bag;
  #public method Greet($whom) {
    _WriteOut($whom " " &$this.Secret " "); //!;
  }
}
#procedure Twice($n) { &hero.Greet(Bob); _WriteOut($n " "); }
&hero.Create(Hero, "");
&list.Create(List, "");
count(2500) { &list.Push(&list.Size()); }
&map.Create(Map, "");
&map.Set("a b", #class Bag);
&map.Set(7, seven);
$total = 1.5;
$name = 'say "hi"';
:Twice(4);
_WriteOut($total " " &list.1 " " &map.Get(7) " " _GetParamAsStr(INPRM0));
#end;"#;

fn stopped() -> Editor {
    let mut editor = Editor::launch(&[("a.es", WORLD)], json!({ "args": ["easy"] }));
    assert_eq!(editor.stopped(), "breakpoint: Hero.Greet 8 < Twice 11 < the script 20");
    editor
}

#[test]
fn each_frame_shows_variables_then_objects_then_parameters() {
    let mut editor = stopped();
    let names: Vec<_> = editor.scopes(0).iter().map(|it| it["name"].clone()).collect();
    assert_eq!(names, ["Variables", "Objects", "Parameters"]);
    assert_eq!(editor.shown(0, &["Variables"]), r#"$this = &hero Hero, $whom = "Bob""#);
    assert_eq!(editor.shown(1, &["Variables"]), "$n = 4");
    assert_eq!(editor.shown(2, &["Variables"]), r#"$total = 1.500, $name = 'say "hi"'"#);
    assert_eq!(editor.shown(0, &["Objects"]), "&hero = Hero, &list = List(2500), &map = Map(2)");
    assert_eq!(editor.shown(0, &["Variables", "$this"]), r#"Secret = "так", Pack = &_0 Bag"#);
    assert_eq!(editor.shown(0, &["Objects", "&hero", "Pack"]), "Owner = &hero Hero, Coins = 3.000");
    assert_eq!(editor.shown(0, &["Objects", "&map"]), r#"[a b] = &_1 Bag, [7] = "seven""#);
    assert!(editor.shown(0, &["Parameters"]).starts_with(r#"INPRM0 = "easy""#));
    let list = editor.open(0, &["Objects", "&list"]);
    let page =
        json!({ "variablesReference": list, "filter": "indexed", "start": 2498, "count": 9 });
    assert_eq!(editor.rows(page), "2498 = 2498, 2499 = 2499");
}

#[test]
fn values_are_set_in_any_frame() {
    let mut editor = stopped();
    assert_eq!(editor.set(0, &["Variables"], "$whom", "\"Оля\""), "\"Оля\"");
    assert_eq!(editor.set(1, &["Variables"], "$n", "$n * 2"), "8");
    assert_eq!(editor.set(2, &["Variables"], "$total", "7"), "7");
    assert!(
        editor.set(2, &["Variables"], "$total", "\"x\"").starts_with("error: expected a number")
    );
    assert_eq!(editor.set(0, &["Objects", "&hero"], "Secret", "\"ні\""), "\"ні\"");
    assert_eq!(editor.set(0, &["Objects", "&list"], "1", "40 + 2"), "42");
    assert_eq!(editor.set(0, &["Objects", "&map"], "[7]", "'sept'"), "\"sept\"");
    assert_eq!(editor.set(0, &["Parameters"], "INPRM0", "\"hard\""), "\"hard\"");
    assert_eq!(editor.finish(), 0);
    assert_eq!(editor.output, "Оля ні 8 7 42 sept hard");
}

#[test]
fn expressions_and_statements_run_in_any_frame() {
    let mut editor = stopped();
    for (frame, text, expected) in [
        (0, "&$this.Secret", "\"так\""),
        (0, "&list", "List(2500)"),
        (0, "&hero.Pack", "&_0 Bag"),
        (0, "$fresh = 2;", ""),
        (0, "$fresh == 3", "0"),
        (0, "&list.2 == 2", "1"),
        (0, "$fresh * 2", "4"),
        (1, "$n > 3 && &list.Size() == 2500", "1"),
        (1, "$new = 1;", "error: only the innermost call can gain a variable, as `$new`"),
        (1, "&hero.Greet(Ann);", ""),
        (2, "$total = $total * 2;", ""),
        (2, "_return(done);", "\"done\""),
        (2, "1 / 0", "error: division by zero"),
    ] {
        assert_eq!(editor.evaluate(frame, text), expected, "{text}");
    }
    let hover = |text| json!({ "expression": text, "context": "hover" });
    assert_eq!(editor.ask("evaluate", hover("$whom"))["result"], "\"Bob\"");
    assert!(editor.request("evaluate", hover("&list.Clear()")).is_err());
    assert_eq!(editor.finish(), 0);
    assert_eq!(editor.output, "Ann так Bob так 4 3 1 seven easy");
}

#[test]
fn looking_fires_no_trigger() {
    let script = "#begin; $x = 0;\n#trigger ($x == 1) { _WriteOut(fired); }\nif (1) { $x = 1;\n$x = 0; //!;\n}\n$x = 1; #end;";
    let mut editor = Editor::debug("a.es", script);
    editor.stopped();
    assert_eq!(editor.evaluate(0, "$x"), "1");
    editor.finish();
    assert_eq!(editor.output, "fired");
}
