//! Debugging an E1P game.

use serde_json::json;

use crate::editor::Editor;

const GAME: &str = r#"def flag gold = 5
def flag seen array[1 .. 2]
def list Bag
def object Cat begin attribute Lives = 9 end
#include "pay.e1p"
Initial
  Bag add next ref Cat
end initial
conv Shop check (true)
  print("Tea?")
  userch("Yes", 1) userch("No", 2)
  if (askchoice == 1) call Pay(2) end if //!
  print("Left: " + str(gold))
  stop chat
end conv"#;

const PAY: &str = "phrase Pay internal price
  gold -= price //! price > 1
  seen[price] = 1
end phrase";

fn shop() -> Editor {
    let mut editor = Editor::launch(&[("shop.e1p", GAME), ("pay.e1p", PAY)], json!({}));
    assert_eq!(editor.stopped(), "breakpoint: Shop 12");
    editor.ask("continue", json!({}));
    editor.await_output("Tea?\n1) Yes\n2) No\nType a number from 1 to 2.\n");
    editor
}

#[test]
fn a_game_stops_steps_and_is_answered() {
    let mut editor = shop();
    editor.type_line("3");
    editor.await_output("2.\nType a number");
    assert_eq!(editor.go("pause"), "pause: Shop 12");
    editor.ask("continue", json!({}));
    editor.type_line("1");
    assert_eq!(editor.stopped(), "breakpoint: Pay 2 < Shop 12");
    assert_eq!(editor.frames()[0]["source"]["name"], "pay.e1p");
    assert_eq!(editor.go("next"), "step: Pay 3 < Shop 12");
    assert_eq!(editor.go("stepOut"), "step: Shop 13");
    assert_eq!(editor.finish(), 0);
    assert!(editor.output.ends_with("Left: 3\n"), "{}", editor.output);
}

#[test]
fn a_game_shows_and_sets_its_values() {
    let mut editor = shop();
    editor.type_line("1");
    editor.stopped();
    assert_eq!(editor.shown(0, &["Variables"]), "price = 2");
    assert!(editor.shown(0, &["Flags"]).starts_with("gold = 5, seen = array[1 .. 2], TIMER = 0"));
    assert_eq!(editor.shown(0, &["Lists", "Bag"]), "0 = ref Cat");
    assert!(editor.shown(0, &["Objects", "Cat"]).contains("lives = 9"));
    assert_eq!(editor.evaluate(0, "Cat.Lives + price"), "11");
    assert_eq!(editor.evaluate(1, "price"), "error: there is no `price` here");
    assert_eq!(editor.set(0, &["Flags", "seen"], "[1]", "7"), "7");
    assert_eq!(editor.set(0, &["Variables"], "price", "1"), "1");
    assert_eq!(editor.evaluate(0, "gold = seen[1] * 10"), "70");
    editor.finish();
    assert!(editor.output.ends_with("Left: 69\n"), "{}", editor.output);
}

#[test]
fn a_game_stops_at_its_error() {
    let game = "def flag n\nphrase Split\n  n = 1 / n\nend phrase\nconv C check (true)\n\n  call Split\nend conv";
    let mut editor = Editor::launch(&[("a.e1p", game)], json!({ "stopOnEntry": true }));
    assert_eq!(editor.stopped(), "entry: C 7");
    assert_eq!(editor.set_breakpoints("a.e1p", json!([{ "line": 1 }]))[0]["line"], 3);
    assert_eq!(editor.go("next"), "breakpoint: Split 3 < C 7");
    assert_eq!(editor.go("next"), "exception: Split 3 < C 7");
    assert_eq!(editor.evaluate(0, "n"), "0");
    assert_eq!(editor.finish(), 1);
}

#[test]
fn stepping_out_of_a_conversation_ends_in_the_next() {
    let game = "def flag n\nconv A check (n == 0)\n  n = 1 //!\n  n = 2\nend conv\nconv B check (n == 2)\n  stop chat\nend conv";
    let mut editor = Editor::debug("a.e1p", game);
    assert_eq!(editor.stopped(), "breakpoint: A 3");
    assert_eq!(editor.go("stepOut"), "step: B 7");
}
