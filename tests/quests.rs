//! E1P games: the example's endings, the terminal, the limits, and any text at all.

mod support;

use eli::{Engine, Error, FrontEnd};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use support::{eli, finish, on_file, root};

fn lighthouse(seed: u32, answers: &str) -> String {
    let mut command = eli();
    command.current_dir(root()).args([
        "run",
        "--seed",
        &seed.to_string(),
        "examples/lighthouse.e1p",
    ]);
    finish(&mut command, answers.replace(' ', "\n").as_bytes()).transcript()
}

#[test]
fn the_lighthouse_has_three_endings() {
    assert!(lighthouse(1, "1 2 3 4").ends_with("THE END: the horn\n"));
    assert!(lighthouse(1, "2 1 2 1 2 1 2 1 2").ends_with("THE END: the reef\n"));
    // The oil is found at the first search or the second, and a 3 too many is only asked again.
    assert!((0..8).all(|seed| lighthouse(seed, "4 2 3 3 2 1").ends_with("THE END: the light\n")));
}

#[test]
fn a_seed_replays_a_game_and_another_changes_it() {
    let plays: Vec<_> = (0..8).map(|seed| lighthouse(seed, "4 2 3 3 2 1")).collect();
    assert_eq!(plays[5], lighthouse(5, "4 2 3 3 2 1"));
    assert!(plays.iter().any(|play| *play != plays[0]));
}

#[test]
fn errors_are_shown_in_the_order_of_the_text() {
    let game = "Initial\nfirst = 1\nsecond = 2\nthird = 3\nend initial";
    let finished = on_file(&["run"], "test.e1p", game, b"");
    let lines: Vec<_> = finished.stderr.split("test.e1p:").skip(1).map(|rest| &rest[..1]).collect();
    assert_eq!((finished.status, lines), (Some(1), vec!["2", "3", "4"]));
}

#[cfg(unix)]
#[test]
fn a_terminal_gets_wrapping_colour_and_pauses() {
    let mut command = eli();
    command.current_dir(root()).env("NO_COLOR", "").args(["run", "examples/lighthouse.e1p"]);
    let mut terminal = rexpect::session::spawn_command(command, Some(30_000)).unwrap();
    let opening = terminal.exp_string("[Enter]").unwrap();
    assert!(
        opening.lines().count() > 4 && opening.lines().all(|line| line.len() <= 100),
        "{opening}"
    );
    terminal.send_line("").unwrap();
    terminal.exp_string("\x1b[1m== Cottage ==").unwrap();
    terminal.exp_string("> ").unwrap();
}

#[test]
fn games_meet_the_limits_and_the_sandbox() {
    let deep = format!("def flag a = {}1{}", "(".repeat(100_000), ")".repeat(100_000));
    let long_path = format!(
        "def object O def flag a = {}O{}",
        "(1 + ".repeat(99),
        format!("{})", ".a".repeat(99)).repeat(99)
    );
    for (option, game, code) in [
        ("--seed=1", long_path.as_str(), "nesting-limit"),
        ("--max-steps=999", "conv A check (true) end conv", "step-limit"),
        ("--timeout=0.05", "Error repeat end error", "time-limit"),
        (
            "--max-steps=999",
            "def flag i Initial for (i = 0, true, ) end for end initial",
            "step-limit",
        ),
        ("--seed=1", "phrase P call P() end phrase Initial call P() end initial", "depth-limit"),
        (
            "--seed=1",
            "phrase P on event E call P() throw E end phrase Initial call P() end initial",
            "depth-limit",
        ),
        ("--max-memory=2", "def string flag s = \"x\" Error s += s end error", "memory-limit"),
        ("--max-memory=2", "def list L Error L add next 1 end error", "memory-limit"),
        ("--max-memory=2", "Error print(\"x\") end error", "memory-limit"),
        ("--seed=1", "def flag a array[0 .. 9223372036854775807]", "memory-limit"),
        ("--seed=1", &deep, "nesting-limit"),
        ("--sandbox", "#include \"other.a\"", "sandbox"),
    ] {
        let finished = on_file(&["run", option], "test.e1p", game, b"");
        assert!(
            finished.status == Some(1) && finished.stderr.contains(code),
            "{code}\n{}",
            finished.stderr
        );
    }
}

#[test]
fn a_text_counts_once_against_the_memory_limit() {
    // Six texts of 1 MiB, which would not fit twice.
    let game = "def string flag s = \"x\"  def list L  def flag i
        Initial
          for (i = 0, i < 20, i++) s += s end for
          for (i = 0, i < 5, i++) L add next (s + Str(i)) end for
          for (i = 0, i < 20000, i++) L add next i end for
          print(\"done\") stop chat
        end initial";
    let run = |limit| on_file(&["run", limit], "test.e1p", game, b"");
    assert_eq!(run("--max-memory=10").transcript(), "done\n");
    assert!(run("--max-memory=5").stderr.contains("memory-limit"));
}

#[derive(Default)]
struct Recorder(String);

impl FrontEnd for Recorder {
    fn show(&mut self, _: &mut Engine, phrase: &str, _: &str) -> Result<(), Error> {
        self.0.push_str(phrase);
        Ok(())
    }

    fn choose(&mut self, _: &mut Engine, _: &[&str]) -> Result<Option<usize>, Error> {
        Ok(Some(0))
    }
}

#[test]
fn a_userfunc_gives_a_string_or_an_integer_as_it_is_used() {
    let game = r#"UserFunc Echo(string text, int n) end userfunc  def extern flag Big
        Initial print(call Echo("00", 7) + Str(call Echo("4", 1) + 1)) Big = 9223372036854775807 Big-- stop chat end initial"#;
    let (mut engine, mut screen) = (Engine::new(), Recorder::default());
    engine.register("_echo", |text: String, n: i32| format!("{text}{n}")).unwrap();
    engine.compile_quest("echo.e1p", game).unwrap().play(&mut engine, &mut screen).unwrap();
    assert_eq!(screen.0, "00742");
    assert_eq!(engine.parameter("Big").unwrap().to_string(), "9223372036854775806");
}

/// The example game with some of its words dropped, or swapped for others of its words.
fn damaged_game() -> impl Strategy<Value = String> {
    let words: Vec<_> =
        include_str!("../examples/lighthouse.e1p").split_inclusive([' ', '\n', '(', ')']).collect();
    prop::collection::vec((0..words.len(), select(words.clone())), 0..4).prop_map(move |changes| {
        let mut words = words.clone();
        changes.into_iter().for_each(|(at, word)| words[at] = word);
        words.concat()
    })
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_played_or_refused(text in prop_oneof![1 => any::<String>(), 4 => damaged_game()]) {
        let mut engine = Engine::new();
        engine.set_sandbox(true);
        engine.set_max_steps(Some(2_000));
        let has_errors = engine.checker().check_text("any.e1p", &text).iter().any(|it| it.severity() == eli::Severity::Error);
        let quest = engine.compile_quest("any.e1p", &text);
        prop_assert_eq!(quest.is_err(), has_errors);
        if let Ok(mut quest) = quest.as_ref().cloned() {
            let _ = quest.advance(&mut engine);
            let saved = quest.save(&mut engine).unwrap();
            prop_assert!(quest.load(&mut engine, &saved).unwrap().is_empty());
        }
        if let Err(error) = quest.and_then(|mut quest| quest.play(&mut engine, &mut Recorder::default())) {
            prop_assert_ne!(error.diagnostic().unwrap().code(), "panic");
        }
    }
}

#[test]
fn a_host_is_told_of_errors_in_the_order_of_the_text() {
    let (mut engine, (sender, told)) = (Engine::new(), std::sync::mpsc::channel());
    engine.on_message(move |message| sender.send(message.location().unwrap().line).unwrap());
    let game =
        "Initial\nfirst = 1\nend initial\nphrase P end phrase phrase P end phrase\ndef flag a = b";
    let error = engine.compile_quest("test.e1p", game).unwrap_err();
    assert_eq!(error.diagnostic().unwrap().location().unwrap().line, 2);
    assert_eq!(told.try_iter().collect::<Vec<_>>(), [2, 4, 5]);
}

#[test]
fn habits_from_other_languages_get_the_form_to_write() {
    for (statement, advice) in [
        ("if (n = 1) end if", "`==`"),
        ("if (n === 1) end if", "`==`"),
        ("if (n == 1) n++ else if (n == 2) n-- end if", "each `else if`"),
        ("if (n == 1) n++ elif (n == 2) n-- end if", "each `else if`"),
        ("if (n == 1) { n++ }", "no braces"),
        ("if (n == 1) then n++ end if", "without `then`"),
        ("if n == 1 n++ end if", "in parentheses"),
        ("if (n == 1) n++ endif", "`end if`"),
        ("while (n < 3) n++", "`for ("),
        ("for (n = 0; n < 3; n++) end for", "commas"),
        ("switch (n) case 1: n++ end switch", "`when 1"),
        ("Greet()", "`call Greet(…)`"),
        ("n = Greet()", "`call Greet(…)`"),
        ("n = Greet", "`call Greet()`"),
        ("n = len(L)", "`L get length`"),
        ("n = L.length", "`L get length`"),
        ("end initial phrase Bow(times)", "`internal`"),
        ("n = true", "1 or 0"),
        ("var m = 1", "`internal n = 1`"),
        ("print('a')", "double quotes"),
        ("print \"a\"", "in parentheses"),
        ("# a note", "`//`"),
    ] {
        let game = format!(
            "def flag n def list L phrase Greet end phrase\nInitial\ncall Greet()\n{statement}\nend initial"
        );
        let findings = eli::Checker::new().check_text("habit.e1p", &game);
        assert!(
            findings[0].help().is_some_and(|it| it.contains(advice)),
            "{statement}: {findings:?}"
        );
    }
}

#[test]
fn a_game_that_never_shows_its_text_is_stopped() {
    let finished = on_file(
        &["run"],
        "test.e1p",
        &format!("conv A check (true) print(\"{}\") end conv", "x".repeat(9_999)),
        b"",
    );
    assert!(
        finished.stderr.contains("endless-loop") && finished.stdout.len() < 2_000,
        "{}",
        finished.stderr
    );
}

#[test]
fn the_command_goes_on_from_a_save() {
    let folder = tempfile::tempdir().unwrap();
    let run = |words: &[&str], input: &str| {
        let mut command = eli();
        finish(
            command
                .current_dir(&folder)
                .arg("run")
                .args(words)
                .arg(root().join("examples/lighthouse.e1p")),
            input.as_bytes(),
        )
    };
    let whole = lighthouse(5, "4 2 3 3 2 1");
    assert_eq!(run(&["--seed=5", "--save=a.json"], "4\n2\nsave\nquit\n").status, Some(0));
    let rest = run(&["--load=a.json"], "3\n3\n2\n1\n").transcript();
    assert!(rest.starts_with("Waves burst") && whole.ends_with(&rest), "{rest}");
    std::fs::write(folder.path().join("a.json"), "{").unwrap();
    let refused = run(&["--load=a.json"], "");
    assert_eq!(
        (refused.transcript().as_str(), refused.stderr.contains("damaged")),
        ("[exit 1]\n", true)
    );
}

#[test]
fn a_game_is_bundled_with_its_includes() {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("a.a", "def flag a #include \"b.a\" // last"), ("b.a", "def flag b")] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let path = folder.path().join("game.e1p");
    let quest =
        Engine::new().compile_quest(path.to_str().unwrap(), "#include \"a.a\" def flag c").unwrap();
    assert_eq!(quest.bundled_text(), "\ndef flag a \ndef flag b\n // last\n def flag c");
}
