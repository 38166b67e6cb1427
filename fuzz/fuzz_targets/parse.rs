//! Any bytes through the decoder, the parser, the compiler, the checker and the reports.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Ok(text) = eli::read_script("fuzz", bytes) else { return };
    let mut engine = eli::Engine::new();
    engine.set_sandbox(true);
    engine.compile("fuzz.es", &text);
    let name = if bytes.len().is_multiple_of(2) { "fuzz.es" } else { "fuzz.eh" };
    for finding in engine.checker().check_text(name, &text).iter().take(4) {
        assert!(finding.render(false).contains(finding.code()));
        assert_eq!(finding.to_json().lines().count(), 1);
    }
});
