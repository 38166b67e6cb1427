//! `eli explore`: what it finds, what it merges, and that its routes replay.

#![cfg(feature = "cli")]

mod support;

use eli::{Engine, Exploration, ExploreOptions, QuestEvent, Route};
use serde_json::Value;
use support::{eli, finish, on_file, root};

fn explore_with(text: &str, change: impl FnOnce(&mut ExploreOptions)) -> Exploration {
    let (mut engine, mut options) = (Engine::new(), ExploreOptions::default());
    change(&mut options);
    engine.compile_quest("game.e1p", text).unwrap().explore(&mut engine, &options, |_| true)
}

fn explore(text: &str) -> Exploration {
    let found = explore_with(text, |options| options.max_states = 20_000);
    assert!(found.complete, "{:?} in {text}", found.gaps);
    found
}

fn codes(found: &Exploration) -> Vec<&str> {
    found.findings.iter().map(|it| it.diagnostic.code()).collect()
}

/// The ending's conversation, the error's code, or `choice`; by the seed if there is one.
fn replay(text: &str, route: &Route) -> String {
    let mut engine = Engine::new();
    let mut quest = engine.compile_quest("game.e1p", text).unwrap();
    match route.seed {
        Some(seed) => engine.set_seed(seed),
        None => quest.follow(&mut engine, route),
    }
    let mut answers = route.answers.iter();
    loop {
        match quest.advance(&mut engine) {
            Ok(QuestEvent::Choice { .. }) => match answers.next() {
                Some(answer) => quest.choose(&mut engine, answer - 1).unwrap(),
                None => return "choice".into(),
            },
            Ok(QuestEvent::End { conversation }) => {
                return conversation.filter(|_| answers.len() == 0).unwrap();
            }
            Ok(_) => {}
            Err(error) => return error.diagnostic().unwrap().code().into(),
        }
    }
}

#[test]
fn the_teahouse_is_sound_and_its_copy_has_three_mistakes() {
    let (sound, broken) =
        (include_str!("quest_games/teahouse.e1p"), include_str!("quest_games/teahouse-broken.e1p"));
    let found = explore(sound);
    let reached: Vec<_> = found.endings.iter().map(|it| replay(sound, &it.route)).collect();
    assert_eq!(
        (reached, codes(&found).len()),
        (["Signboard", "Coppers", "Shutters"].map(String::from).into(), 0)
    );
    let found = explore(broken);
    assert_eq!(codes(&found), ["dead-end", "no-way-out", "never-run"]);
    let [dead_end, trap, unreached] = &found.findings[..] else { unreachable!() };
    assert_eq!(dead_end.route.as_ref().unwrap().answers, [1, 3, 2, 5, 2, 3]);
    assert_eq!(replay(broken, dead_end.route.as_ref().unwrap()), "no-conversation");
    assert_eq!(replay(broken, trap.route.as_ref().unwrap()), "choice");
    assert_eq!(
        (trap.name.as_deref(), unreached.name.as_deref()),
        (Some("Dark"), Some("Signboard"))
    );
}

#[test]
fn the_command_prints_json_whose_routes_replay_and_the_documented_map() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &[&str], input: &str| {
        finish(
            eli().current_dir(root()).args(words).arg("examples/lighthouse.e1p"),
            input.as_bytes(),
        )
    };
    let map = folder.path().join("map.md");
    let finished = run(&["explore", "--format", "json", "--map", map.to_str().unwrap()], "");
    let found: Value = serde_json::from_str(&finished.stdout).unwrap();
    let variants = found["endings"][0]["variants"].as_array().unwrap();
    assert_eq!(
        (finished.status, &found["complete"], variants.len()),
        (Some(0), &Value::Bool(true), 3)
    );
    for variant in variants {
        let answers: String =
            variant["answers"].as_array().unwrap().iter().map(|it| format!("{it}\n")).collect();
        let played = run(&["run", "--seed", &variant["seed"].to_string()], &answers).transcript();
        assert!(played.trim_end().ends_with(variant["text"].as_str().unwrap()), "{played}");
    }
    let page = std::fs::read_to_string(root().join("docs/quests-exploring.md")).unwrap();
    assert!(page.contains(&std::fs::read_to_string(map).unwrap()));
    assert!(page.contains(&run(&["explore"], "").stdout));
}

#[test]
fn the_status_tells_mistakes_from_warnings_and_misuse() {
    let game = "def extern flag Key def extern flag Doors array[1 .. 2] UserFunc Roll end userfunc
        conv Out check (Key == 1 and call Roll() > 0) stop chat end conv conv Spare check (false) end conv";
    for (words, status, said) in [
        (&["--set", "Key=1", "--results", "Roll=1..3"][..], 0, "warning[never-run]"),
        (&["--set", "Key=1", "--results", "Roll=0,1"], 1, "if `Roll` gives 0"),
        (&["--set", "Key=1"], 0, "incomplete"),
        (&[], 1, "error[dead-end]"),
        (&["--results", "Rol=1"], 2, ""),
        (&["--set", "Kye=1"], 2, ""),
        (&["--set", "Key[0]=1"], 2, ""),
        (&["--set", "key=1", "--set", "DOORS[2]=1"], 0, "incomplete"),
        (&["--set", "Doors[3]=1"], 2, ""),
        (&["--set", "Doors=1"], 2, ""),
        (&["--map", "map.png"], 2, ""),
    ] {
        let finished =
            on_file(&[&["explore", "--format", "short"], words].concat(), "game.e1p", game, b"");
        assert!(
            finished.status == Some(status) && finished.stdout.contains(said),
            "{words:?}: {}",
            finished.transcript()
        );
    }
}

#[test]
fn each_kind_of_mistake_is_found_once() {
    let hall = r#"def flag n  def flag i  conv Hall check (n == 0) userch("Out", 1) userch("In", 2) if (askch == 1) stop chat else n = 1 end if end conv"#;
    for (more, expected) in [
        ("", "dead-end"),
        (
            r#"conv A check (true) userch("a", 0) userch("b", 1) i = 1 / askch end conv"#,
            "run-time-error",
        ),
        ("phrase P call P() end phrase conv A check (true) call P() end conv", "run-time-error"),
        (
            r#"conv A check (n == 1) userch("a", 2) n = askch end conv conv B check (true) userch("b", 1) n = askch end conv"#,
            "no-way-out",
        ),
        (
            "conv A check (n == 1) n = 2 i++ wait end conv conv B check (true) n = 1 end conv",
            "endless-loop",
        ),
        ("conv A check (true) for (i = 0, true, i++) throw timer end for end conv", "endless-loop"),
        ("conv A check (true) n = solve(1, 1) end conv", "endless-loop"),
        ("Error end error", "endless-loop"),
        (
            "conv A check (true) for (i = 0, i < 30000, i++) end for if (i == 0) stop chat end if n = 0 end conv",
            "never-run",
        ),
        ("conv A check (true) n = solve(1, 0, 1) - 1 end conv room R end room", "never-run"),
    ] {
        let found = explore(&format!("{hall} {more}"));
        assert_eq!(codes(&found), [expected], "{more}");
        assert!(found.findings[0].route.as_ref().is_none_or(|route| route.answers[0] == 2));
    }
}

/// A game that asks again and again, doing `each` with the answer in hand.
fn asking(definitions: &str, each: &str) -> String {
    format!(
        r#"def flag n def flag m def list L def string flag s def extern flag E def flag a array[0 .. 1]
        def object O begin attribute Seen phrase Count internal by this.Seen += by end phrase end
        phrase Ask userch("Stay", 1) userch("Go", 2) if (askch == 2) stop chat imm end if return 1 end phrase
        phrase Note internal what print(Str(what)) return what end phrase
        {definitions} conv Hall check (true) {each} end conv"#
    )
}

#[test]
fn what_is_only_shown_does_not_multiply_the_states() {
    for each in [
        "n++ print(Str(n)) call Ask()",
        "n += call Ask() m = n * 2 % 5 print(Str(call Note(m)))",
        r#"s += "x" E++ a[1]++ userch(s + Str(E + a[1]), 3) call Ask()"#,
        "O.Count(call Ask()) print(Str(O.Seen))",
        "L add next n n++ print(Str(L get length)) call Ask()",
        "on event timer + 2 call Note(TIMER) throw timer call Ask()",
    ] {
        assert!(explore(&asking("", each)).states <= 5, "{each}");
    }
}

#[test]
fn what_can_decide_is_never_merged_away() {
    for (definitions, each) in [
        ("", "n++ m = n  if (m == 4) stop chat imm end if"),
        ("", "n++ if (call Note(n) == 4) stop chat imm end if"),
        ("", "O.Count(1) if (O.Seen == 4) stop chat imm end if"),
        ("def object P", "O.Seen++ P = O if (P.Seen == 4) stop chat imm end if"),
        ("", "O.Seen++ L = O if (L get (1) == 4) stop chat imm end if"),
        ("Initial L add next ref n end initial", "n++ if (L get (0) == 4) stop chat imm end if"),
        (
            "Initial O.add ref attribute R = ref n end initial",
            "O.R++ if (n == 4) stop chat imm end if",
        ),
        (
            "Initial O.add ref attribute R = ref L end initial",
            "O.R add next 1 if (L get length == 4) stop chat imm end if",
        ),
        (
            "room R end room Initial R add next ref O enter R end initial phrase Halt stop chat imm end phrase",
            "O.Seen++ O.add method Halt = Halt room check (Seen == 4) call Halt",
        ),
        (
            "phrase Test internal t if (t == 3) stop chat imm end if end phrase",
            "n++ throw Now on event Now call Test(n)",
        ),
        ("", "throw timer switch (TIMER) when 4: stop chat imm end switch"),
        ("", "E++ if (solve(1, E / 4) == 2 or E / 4 > 0) stop chat imm end if"),
        ("", "n++ m = 1 / (4 - n)"),
        ("", "n++ m = a[n / 2]"),
    ] {
        let found = explore(&asking(definitions, &format!("{each} call Ask()")));
        let routes = found
            .endings
            .iter()
            .map(|it| &it.route)
            .chain(found.findings.iter().filter_map(|it| it.route.as_ref()));
        assert_eq!(routes.map(|route| route.answers.len()).max(), Some(3), "{each}");
    }
}

#[test]
fn a_seed_is_found_past_chance_that_does_not_matter_or_else_the_outcomes_are_listed() {
    let game = "def flag i def flag n conv Won check (n == 2) stop chat end conv conv Lost check (n == 1) stop chat end conv
        Initial for (i = 0, i < 60, i++) print(Str(solve(1, 1))) end for n = solve(WEIGHT, 1) end initial";
    for (weight, has_seed) in [("20", true), ("9000000000000", false)] {
        let game = game.replace("WEIGHT", weight);
        let found =
            explore_with(&game, |options| options.max_time = std::time::Duration::from_secs(2));
        let route = &found.endings[0].route;
        assert_eq!((route.seed.is_some(), replay(&game, route).as_str()), (has_seed, "Won"));
        assert_eq!(route.to_string().ends_with("`solve` on line 2 gives 2"), !has_seed);
    }
}

#[test]
fn a_search_that_stops_short_samples_and_claims_less() {
    let game = r#"def flag n def flag depth conv Never check (false) end conv
        conv Hall check (depth < 60) userch("a", 0) userch("b", 1) userch("Quit", 2)
          n = (n * 2 + askch) depth++ if (n % 1000003 == 2 and depth == 1) stop chat end if n %= 1000003 end conv"#;
    let bounds: [fn(&mut ExploreOptions); 2] =
        [|it| it.max_states = 100, |it| it.max_memory = 100_000];
    for bound in bounds {
        let found = explore_with(game, |options| {
            options.max_time = std::time::Duration::from_secs(1);
            bound(options);
        });
        assert_eq!((found.complete, codes(&found)), (false, vec!["dead-end"]));
        assert_eq!(replay(game, found.findings[0].route.as_ref().unwrap()), "no-conversation");
    }
}

#[test]
fn the_map_marks_endings_and_dead_ends_and_escapes_answers() {
    let found = explore(
        r#"def flag n room Hall conv Door check (n == 0) userch("Say \"a|b\\\"", 1) userch("Sit", 2) n = askch end conv end room
        conv Out check (n == 1) stop chat end conv Initial enter Hall end initial"#,
    );
    let (dot, mermaid) = (found.map.to_graphviz(), found.map.to_mermaid());
    for part in [
        r#"label="Hall";"#,
        r#"n1 -> n2 [label="Say \"a|b\\\""];"#,
        "The end, line 2",
        "dead-end, line 1",
    ] {
        assert!(dot.contains(part), "{dot}");
    }
    assert!(mermaid.contains(r#"n1 -->|"Say #34;a#124;b\#34;"| n2"#), "{mermaid}");
}
