//! Holds every fast path to the plain reading, over generated programs.
//!
//! `ELI_SEEDS=100000 cargo test --lib agreement` tries more of them.

#[path = "../tests/support/programs.rs"]
mod programs;

use crate::{Engine, Stack};

/// All that can be seen of a run, a line for each thing.
fn observe(script: &str, is_quick: bool) -> String {
    let mut engine = Engine::with_fast_paths(is_quick);
    let output = engine.capture_output();
    engine.set_max_steps(Some(20_000));
    engine.set_max_memory(64 << 20);
    let mut seen = String::new();
    // The second run meets the first one's objects, with every cache filled.
    for _ in 0..2 {
        let result = engine.run_text(script).map_err(|error| error.to_string());
        seen += &format!("{}\n{result:?}\n", output.take());
        for message in engine.messages() {
            seen += &format!("{} {:?} {}\n", message.code(), message.location(), message.message());
        }
        seen.extend(
            [Stack::Variables, Stack::Objects, Stack::Parameters].map(|it| engine.dump(it)),
        );
    }
    seen
}

#[test]
fn fast_paths_agree_with_the_plain_reading() {
    let seeds = std::env::var("ELI_SEEDS").map_or(400, |it| it.parse().unwrap());
    let mut finished = 0;
    for seed in 0..seeds {
        let script = format!("#begin;\n{}\n_return(finished);\n#end;", programs::program(seed));
        let (quick, plain) = (observe(&script, true), observe(&script, false));
        let difference = quick.lines().zip(plain.lines()).find(|(quick, plain)| quick != plain);
        assert!(quick == plain, "{script}\nseed {seed}, quick and plain: {difference:#?}");
        assert!(!plain.contains("\npanic "), "{script}\nseed {seed} panics");
        finished += u64::from(plain.contains("Ok(Some(\"finished\"))"));
    }
    assert!(finished > seeds * 9 / 10, "only {finished} programs ran to their end");
}
