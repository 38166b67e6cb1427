//! Any text through E1P's parser, checker, explorer, player and saves, in the sandbox and under limits.

#![no_main]

use eli::{Engine, Error, ExploreOptions, FrontEnd};

struct Hasty;

impl FrontEnd for Hasty {
    fn show(&mut self, engine: &mut Engine, _: &str, _: &str) -> Result<(), Error> {
        engine.tick_timer();
        Ok(())
    }

    fn choose(&mut self, _: &mut Engine, choices: &[&str]) -> Result<Option<usize>, Error> {
        Ok(Some(choices.len() - 1))
    }
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut engine = Engine::new();
    engine.set_sandbox(true);
    engine.set_max_steps(Some(1_000));
    engine.set_max_memory(2 << 20);
    engine.set_timeout(Some(std::time::Duration::from_millis(50)));
    engine.set_output(std::io::sink());
    engine.set_input(std::io::empty());
    for finding in engine.checker().check_text("fuzz.e1p", text).iter().take(2) {
        assert!(finding.render(false).contains(finding.code()));
    }
    if let Ok(mut quest) = engine.compile_quest("fuzz.e1p", text) {
        let mut options = ExploreOptions::default();
        (options.max_states, options.max_time) = (100, std::time::Duration::from_millis(20));
        quest.explore(&mut engine, &options, |_| true).map.to_mermaid();
        for _ in 0..4 {
            let _ = quest.advance(&mut engine).and_then(|_| quest.choose(&mut engine, 0));
            let saved = quest.save(&mut engine).unwrap();
            if let Err(error) = quest.load(&mut engine, &saved) {
                assert!(matches!(error, Error::Limit(_)), "{error}");
            }
        }
        let _ = quest.play(&mut engine, &mut Hasty);
    }
});
