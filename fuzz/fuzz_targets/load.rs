//! Any bytes as a saved file and as a config file. What loads must load the same once saved again.

#![no_main]

use eli::{Engine, Stack};

const CLASSES: &str =
    "#begin; #class Part { } #class Ball { #property X = 1; #public property P = #class Part;
    #public method Move($dx, $dy) { } } &mine.Create(Ball, ''); #end;";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let path = std::env::temp_dir().join(format!("eli-fuzz-{}.txt", std::process::id()));
    std::fs::write(&path, bytes).unwrap();
    let mut engine = Engine::new();
    engine.run_text(CLASSES).unwrap();
    let before = engine.dump(Stack::Objects);
    let call = |engine: &mut Engine, name, more: &[eli::Value]| {
        let arguments = [&[path.to_str().unwrap().into()], more].concat();
        engine.call_function(name, &arguments).unwrap().as_number() == Some(1.0)
    };
    call(&mut engine, "_GetConfig", &["key".into()]);
    if !call(&mut engine, "_LoadObjStack", &[(bytes.len() % 2).into()]) {
        return assert_eq!(engine.dump(Stack::Objects), before);
    }
    let loaded = engine.dump(Stack::Objects);
    assert!(
        call(&mut engine, "_SaveObjStack", &[]) && call(&mut engine, "_LoadObjStack", &[1.into()])
    );
    assert_eq!(engine.dump(Stack::Objects), loaded);
    engine.run_text("#begin; &b.Destroy(); _RemoveObjects(Ball); #end;").unwrap();
});
