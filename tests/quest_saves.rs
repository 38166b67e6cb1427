//! A game as a value: pulling, undoing and saving, and saves that meet edits or damage.

use std::cell::Cell;
use std::rc::Rc;

use eli::{Engine, Quest, QuestEvent};
use serde_json::Value;

const EVERYTHING: &str = include_str!("quest_games/everything.e1p");

struct Game {
    engine: Engine,
    quest: Quest,
}

impl Game {
    fn new(text: &str) -> Self {
        Self::named("game.e1p", text)
    }

    fn named(name: &str, text: &str) -> Self {
        let mut engine = Engine::new();
        engine.set_max_steps(Some(100_000));
        let quest = engine.compile_quest(name, text).unwrap();
        Self { engine, quest }
    }

    fn seeded(seed: u64) -> Self {
        let mut game = Self::new(EVERYTHING);
        game.engine.set_seed(seed);
        game.engine.set_parameter("Gold", 50).unwrap();
        game
    }

    fn next(&mut self) -> QuestEvent {
        self.quest.advance(&mut self.engine).unwrap()
    }

    /// What is shown up to a choice or the end.
    fn screen(&mut self) -> String {
        let mut shown = Vec::new();
        loop {
            match self.next() {
                QuestEvent::Text { phrase, choice_info } => shown.push(phrase + &choice_info),
                QuestEvent::Choice { choices } => {
                    return format!("{} {choices:?}", shown.join("/"));
                }
                QuestEvent::End { .. } => return shown.join("/"),
                _ => {}
            }
        }
    }

    fn answer(&mut self, index: usize) -> String {
        self.quest.choose(&mut self.engine, index).unwrap();
        self.screen()
    }

    /// The events to the end. The answers depend only on what is offered and on `way`.
    fn finish(&mut self, way: usize) -> Vec<QuestEvent> {
        let mut events = vec![self.next()];
        while !matches!(events.last(), Some(QuestEvent::End { .. })) {
            self.react(events.last().unwrap(), way);
            events.push(self.next());
        }
        events
    }

    fn react(&mut self, event: &QuestEvent, way: usize) {
        if let QuestEvent::Choice { choices } = event {
            let gold: usize = choices[1].bytes().map(usize::from).sum();
            self.quest.choose(&mut self.engine, usize::from(gold % 7 != way)).unwrap();
        }
    }

    fn save(&mut self) -> String {
        self.quest.save(&mut self.engine).unwrap()
    }

    fn load(&mut self, saved: &str) -> Result<Vec<String>, String> {
        let loaded = self.quest.load(&mut self.engine, saved).map_err(|error| error.to_string())?;
        Ok(loaded.iter().map(|change| change.message().to_owned()).collect())
    }
}

/// Plays `old` with these answers, and loads its save into `new`.
fn carried(old: &str, answers: &[usize], new: &str) -> (Game, Vec<String>) {
    let (mut before, mut after) = (Game::new(old), Game::new(new));
    before.screen();
    answers.iter().for_each(|&answer| _ = before.answer(answer));
    let changes = after.load(&before.save()).unwrap();
    (after, changes)
}

#[test]
fn a_save_after_any_event_goes_on_as_the_game_would_have() {
    for way in 0..3 {
        let (whole, mut game) = (Game::seeded(way as u64).finish(way), Game::seeded(way as u64));
        assert!(whole.len() > 30);
        for (index, event) in whole.iter().enumerate() {
            let (saved, mut copy) = (game.save(), Game::new(EVERYTHING));
            assert_eq!(copy.load(&saved), Ok(Vec::new()));
            assert!(index == 0 || copy.save() == saved, "{index}");
            // It shows again what it had just shown.
            let (again, rest) = (copy.finish(way), &whole[index..]);
            assert!(again.ends_with(rest) && again.len() <= rest.len() + 2, "{index}: {again:?}");
            assert_eq!(game.next(), *event);
            game.react(event, way);
        }
    }
}

#[test]
fn a_save_of_format_1_still_loads() {
    let mut game = Game::new(EVERYTHING);
    assert_eq!(game.load(include_str!("quest_games/everything-format-1.save")), Ok(Vec::new()));
    let (events, whole) = (game.finish(0), Game::seeded(1).finish(0));
    assert!(events.len() > 5 && whole.ends_with(&events), "{events:?}");
}

#[test]
fn undo_goes_back_through_every_choice_with_chance_and_external_flags() {
    let mut game = Game::seeded(3);
    let mut seen = vec![(game.screen(), game.quest.snapshot(&mut game.engine))];
    while seen.last().unwrap().0.ends_with(']') {
        seen.push((game.answer(1), game.quest.snapshot(&mut game.engine)));
    }
    for pair in seen.windows(2).rev() {
        assert!(game.quest.undo(&mut game.engine));
        assert!(pair[0].0.ends_with(&game.screen()));
        assert_eq!(game.quest.snapshot(&mut game.engine), pair[0].1);
        assert_eq!(game.answer(1), pair[1].0);
        assert_ne!(game.quest.snapshot(&mut game.engine), pair[0].1);
        game.quest.undo(&mut game.engine);
    }
    assert!(!game.quest.can_undo());
    game.quest.restore(&mut game.engine, &seen[5].1).unwrap();
    game.quest.restart(&mut game.engine);
    assert_eq!(game.finish(0), Game::seeded(3).finish(0));
    assert!(Game::seeded(3).quest.restore(&mut game.engine, &seen[0].1).is_err());
}

#[test]
fn no_userfunc_runs_twice() {
    let text = r#"UserFunc Roll end userfunc  def flag first = call Roll()
        conv A check (true) userch("Go", 1) print(Str(first + call Roll() * askchoice)) stop chat end conv"#;
    let (calls, mut game, mut edited) = (
        Rc::new(Cell::new(0)),
        Game::new(text),
        Game::new(&format!("{text} def flag more = call Roll()")),
    );
    for engine in [&mut game.engine, &mut edited.engine] {
        let calls = Rc::clone(&calls);
        engine.register("_Roll", move || calls.replace(calls.get() + 1) + 10).unwrap();
    }
    game.screen();
    let saved = game.save();
    assert_eq!(game.answer(0), "21");
    game.quest.undo(&mut game.engine);
    game.load(&saved).unwrap();
    assert_eq!((game.answer(0).as_str(), calls.get()), ("21", 2));
    edited.load(&saved).unwrap();
    assert_eq!((edited.answer(0).as_str(), calls.get()), ("21", 3));
}

#[test]
fn text_comes_before_the_error_that_follows_it() {
    let mut game = Game::new(r#"def flag n Initial print("Before.") n = 1 / n end initial"#);
    assert!(matches!(game.next(), QuestEvent::Text { phrase, .. } if phrase == "Before."));
    assert_eq!(
        game.quest.advance(&mut game.engine).unwrap_err().diagnostic().unwrap().code(),
        "division-by-zero"
    );
    assert_eq!(game.next(), QuestEvent::End { conversation: None });
}

#[test]
fn edits_around_a_deep_save_change_nothing() {
    let edited = format!("def const First def flag extra = 4 def list More def object Pot conv New check (false) end conv\n{EVERYTHING}")
        .replace("def const Calm\ndef const Angry", "def const Angry\ndef const Calm")
        .replace("    rounds++", "    internal fresh = 3 // new\n    rounds++ if (fresh > 9) wait end if");
    let mut game = Game::seeded(2);
    while game.screen().ends_with(']') {
        let (saved, mut same, mut other) = (game.save(), Game::new(EVERYTHING), Game::new(&edited));
        assert_eq!((same.load(&saved), other.load(&saved)), (Ok(Vec::new()), Ok(Vec::new())));
        assert_eq!(same.finish(1), other.finish(1));
        game.quest.choose(&mut game.engine, 1).unwrap();
    }
}

const SHOP: &str = r#"def flag gold = 10  def flag old = 1  def list Bag  def flag shelf array[1 .. 3]
    def object Key begin attribute Teeth = 3 attribute Rust = 1 end  def object Coin
    phrase Dawn print("Dawn.") end phrase
    Initial Bag add next ref Coin  Bag add next ref Key  Key.del Rust  shelf[3] = 1  on event timer + 1 call Dawn() end initial
    conv Shop check (true)
      gold -= 1
      print("Gold " + Str(gold))
      userch("Buy", 1)  userch("Leave", 2)
      if (askch == 2) throw timer stop chat end if
    end conv"#;

#[test]
fn new_things_take_their_first_values() {
    let new = SHOP
        .replace("def list Bag", "def list Bag  def flag twice = gold * 2")
        .replace("attribute Rust", "attribute Shine = 5 attribute Rust")
        .replace("def object Coin", r#"def object Coin  def object Map begin initial this.DisplayName = "a map" Bag add next ref this end initial end"#)
        .replace("throw timer", "print(Str(twice) + Str(Key.Shine) + (Bag get (2)).DisplayName) if (has Key Rust) print(\"Rust\") end if throw timer");
    let (mut game, changes) = carried(SHOP, &[0], &new);
    assert_eq!(changes, [""; 0]);
    assert_eq!(
        (game.screen().as_str(), game.answer(1).as_str()),
        (r#"Gold 8 ["Buy", "Leave"]"#, "205a mapDawn.")
    );
}

#[test]
fn removed_things_are_reported() {
    let new = SHOP
        .replace("def flag old = 1", "")
        .replace("def object Coin", "")
        .replace("Bag add next ref Coin", "")
        .replace("attribute Teeth = 3", "")
        .replace("1 .. 3", "1 .. 2")
        .replace("on event timer + 1 call Dawn()", "");
    let (mut game, changes) = carried(SHOP, &[], &new);
    let names = [
        "flag `old`",
        "object `Coin`",
        "`shelf[3]`",
        "`Key.teeth`",
        "1 of the elements of `Bag`",
        "`call Dawn()`",
    ];
    assert!(
        changes.len() == names.len()
            && changes.iter().zip(names).all(|(it, name)| it.contains(name)),
        "{changes:?}"
    );
    assert_eq!(game.screen(), r#"Gold 9 ["Buy", "Leave"]"#);
}

#[test]
fn a_menu_follows_its_edited_text() {
    let (mut game, changes) = carried(
        SHOP,
        &[],
        &SHOP.replace(r#"("Buy", 1)  userch("Leave", 2)"#, r#"("Stay", 1)  userch("Leave", 2)"#),
    );
    assert_eq!((game.screen().as_str(), changes.len()), (r#"Gold 9 ["Stay", "Leave"]"#, 0));
}

#[test]
fn a_conversation_that_has_changed_too_much_starts_again_and_charges_once() {
    for (old, new) in [
        ("if (askch == 2)", "old = askch if (old == 2)"),
        (r#""Buy", 1"#, r#""Buy", 7"#),
        ("conv Shop", "conv Store"),
    ] {
        let (mut game, changes) = carried(SHOP, &[0], &SHOP.replace(old, new));
        assert!(changes.last().unwrap().contains("changed too much"), "{changes:?}");
        assert_eq!(game.screen(), r#"Gold 8 ["Buy", "Leave"]"#);
    }
}

#[test]
fn a_bad_save_is_refused_with_the_cause_and_changes_nothing() {
    let (mut game, mut other) = (Game::seeded(1), Game::new(SHOP));
    game.screen();
    game.answer(1);
    other.screen();
    let (saved, before) = (game.save(), game.quest.snapshot(&mut game.engine));
    for (text, cause) in [
        (String::new(), "empty"),
        ("[1]".into(), "not a saved game"),
        (saved[..saved.len() / 2].into(), "damaged: EOF"),
        (saved.replace("\"version\": 1", "\"version\": 2"), "format 2"),
        (saved.replace("\"Yard.rounds\": 1", "\"Yard.rounds\": \"x\""), "wrong type"),
        (saved.replace("\"Yard.rounds\": 1,", ""), "`Yard.rounds` is missing"),
        (saved.replace("\"object\": \"Dog\"", "\"object\": \"Dgo\""), "`Dgo`"),
        (other.save(), "another game"),
    ] {
        let refusal = game.load(&text).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
        assert_eq!(game.quest.snapshot(&mut game.engine), before);
    }
    assert!(game.quest.can_undo());
    assert_eq!(Game::named("renamed.e1p", EVERYTHING).load(&saved), Ok(Vec::new()));
}

fn pointers(value: &Value, path: String, all: &mut Vec<String>) {
    match value {
        Value::Object(fields) => {
            fields.iter().for_each(|(key, it)| pointers(it, format!("{path}/{key}"), all))
        }
        Value::Array(items) => items
            .iter()
            .enumerate()
            .for_each(|(index, it)| pointers(it, format!("{path}/{index}"), all)),
        _ => {}
    }
    all.push(path);
}

#[test]
fn no_damage_to_a_save_makes_a_panic() {
    let saved: Value =
        serde_json::from_str(include_str!("quest_games/everything-format-1.save")).unwrap();
    let mut paths = Vec::new();
    pointers(&saved, String::new(), &mut paths);
    paths.retain(|path| {
        !path.starts_with("/opening/") && !path.contains("/sample/") && !path.starts_with("/names/")
    });
    let mut game = Game::new(EVERYTHING);
    for (index, path) in paths.iter().enumerate() {
        let mut damaged = saved.clone();
        let part = damaged.pointer_mut(path).unwrap();
        *part = match &*part {
            Value::Number(_) => [i64::MAX, -1, 1][index % 3].into(),
            Value::Array(items) => items.iter().rev().skip(index % 2).cloned().collect(),
            Value::String(_) => ["Cat", "Yard", "(game)"][index % 3].into(),
            _ => serde_json::json!({"object": "Box"}),
        };
        let mut outcome = game.load(&damaged.to_string()).map(drop);
        for _ in 0..if outcome.is_ok() { 20 } else { 0 } {
            let _ = game.quest.choose(&mut game.engine, 0);
            outcome = outcome.and(
                game.quest.advance(&mut game.engine).map(drop).map_err(|error| error.to_string()),
            );
        }
        assert!(!outcome.is_err_and(|error| error.contains("panic")), "{path}");
    }
}
