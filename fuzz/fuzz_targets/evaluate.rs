//! Any text as a script, in the sandbox and under limits. A panic aborts the fuzzer even if caught.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| {
    let mut engine = eli::Engine::new();
    engine.set_sandbox(true);
    engine.set_max_steps(Some(1_000));
    engine.set_max_memory(2 << 20);
    engine.set_timeout(Some(std::time::Duration::from_millis(50)));
    engine.set_output(std::io::sink());
    engine.set_input("a line\n".as_bytes());
    engine.unregister("_ShowMessage");
    if let Err(eli::Error::Script(error) | eli::Error::Limit(error)) = engine.run_text(text) {
        assert!(error.render(false).contains(error.code()));
    }
    engine.set_timeout(None);
    assert_eq!(engine.run_text("#begin; _return(1); #end;").unwrap().unwrap(), "1");
});
