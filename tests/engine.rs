//! The Rust API: what lasts between runs, and what reaches the host.

use std::cell::RefCell;
use std::rc::Rc;

use eli::{Engine, Error, Severity, Stack, Value};

fn result(engine: &mut Engine, body: &str) -> String {
    engine.run_text(&format!("#begin; {body} #end;")).unwrap().unwrap_or_default()
}

fn failure(engine: &mut Engine, body: &str) -> String {
    let error = engine.run_text(&format!("#begin; {body} #end;")).unwrap_err();
    error.diagnostic().unwrap().code().to_owned()
}

#[test]
fn definitions_outlive_a_run() {
    let mut engine = Engine::new();
    let definitions = r#"#procedure Bump() { &o.N = ++1; } #class A { #public property N = 1; }
        &o.Create(A, ""); ?twice = 2 *; _SetParam(Kept, yes); #make $code { &$this.N = ++10; } &o.Add(Go, $code);"#;
    result(&mut engine, definitions);
    let uses = r#":Bump(); &o.Execute(Go); &p.Create(A, ""); $n = ?twice &o.N + &p.N; _return($n _GetParamAsStr(kept));"#;
    assert_eq!(result(&mut engine, uses), "25yes");
}

#[test]
fn variables_triggers_messages_and_settings_start_afresh() {
    let mut engine = Engine::new();
    result(
        &mut engine,
        "$a = 1; #trigger $b == 1 { _return(fired); } #protect { _throw(x); } #set { #oldsym; }",
    );
    assert_eq!(engine.messages().count(), 1);
    assert_eq!(result(&mut engine, r#"$b = 1; _return("[" _LastError() "]");"#), "[]");
    assert_eq!(engine.messages().count(), 0);
    assert_eq!(failure(&mut engine, "$c = $a;"), "unknown-variable");
}

#[test]
fn the_keep_flags_clear_their_stacks_when_the_run_ends() {
    let define = r#"#class A { #public property N = 1; } &o.Create(A, "");"#;
    let look = r#"&p.Create(A, ""); _return(&o.Exist() &p.Have(N));"#;
    for (flags, left) in
        [("#keepobjects; #keepclasses", "11"), ("#!keepobjects", "01"), ("#!keepclasses", "10")]
    {
        let mut engine = Engine::new();
        assert_eq!(
            result(&mut engine, &format!("#set {{ {flags} }} {define} _return(&o.N);")),
            "1.000"
        );
        assert_eq!(result(&mut engine, look), left, "{flags}");
    }
}

#[test]
fn the_arguments_of_an_earlier_run_are_removed() {
    let mut engine = Engine::new();
    let script = engine.compile("a.es", "#begin; _return(_GetParamAsStr(INPRM1)); #end;");
    assert_eq!(engine.run(&script, &["a", "b|c"]).unwrap().unwrap(), "b|c");
    assert_eq!(engine.run(&script, &["a"]).unwrap().unwrap(), "0");
}

#[test]
fn a_script_runs_on_another_engine_than_the_one_that_compiled_it() {
    let (mut first, mut second) = (Engine::new(), Engine::new());
    result(&mut first, r#"&o.Create(T, ""); &o.Add(V, first);"#);
    result(
        &mut second,
        r#"&x.Create(T, ""); &x.Add(V, wrong); &o.Create(T, ""); &o.Add(V, second);"#,
    );
    let script = first.compile("v.es", "#begin; _return(&o.V); #end;");
    assert_eq!(first.run(&script, &[]).unwrap().unwrap(), "first");
    assert_eq!(second.run(&script, &[]).unwrap().unwrap(), "second");
}

#[test]
fn survived_problems_reach_the_handler_and_the_last_one_is_the_result() {
    let seen = Rc::new(RefCell::new(Vec::new()));
    let mut engine = Engine::new();
    let log = Rc::clone(&seen);
    engine.on_message(move |message| {
        log.borrow_mut().push((message.severity(), message.code().to_owned()))
    });
    assert_eq!(
        failure(&mut engine, "&a.Destroy(); #protect { _throw(x); } $a = 1 / 0;"),
        "division-by-zero"
    );
    let expected =
        [(Severity::Warning, "unknown-object".to_owned()), (Severity::Error, "thrown".to_owned())];
    assert_eq!(*seen.borrow(), expected);
    assert_eq!(engine.messages().count(), 3);
}

#[test]
fn a_seed_replays() {
    let draw = |seed| {
        let mut engine = Engine::new();
        engine.set_seed(seed);
        result(&mut engine, r#"$s = ""; count(20) { $s = $s _random(10); } _return($s);"#)
    };
    assert_eq!(draw(7), draw(7));
    assert_ne!(draw(7), draw(8));
}

#[test]
fn an_output_that_fails_ends_the_run() {
    let mut engine = Engine::new();
    engine.set_output(std::io::Cursor::new([0_u8; 3]));
    assert!(matches!(engine.run_text("#begin; _WriteOut(four); #end;"), Err(Error::Output(_))));
}

#[test]
fn closures_take_typed_arguments_and_keep_state() {
    let mut engine = Engine::new();
    let mut total = 0;
    engine
        .register("_tally", move |more: u32| {
            total += more;
            total
        })
        .unwrap();
    engine
        .register("_describe", |on: bool, text: String, any: Value| format!("{on} {text} {any}"))
        .unwrap();
    engine.register("_infinity", || f64::INFINITY).unwrap();
    assert_eq!(
        result(&mut engine, "_return(_tally(2.9) _tally(1 + 2) _describe(-1, 1 + 1, 0.5));"),
        "25false 11 0.5"
    );
    assert_eq!(failure(&mut engine, "_tally(-1);"), "host-failed");
    assert_eq!(failure(&mut engine, "_tally(many);"), "not-a-number");
    assert_eq!(failure(&mut engine, "_infinity();"), "not-finite");
    assert!(engine.register("tally", || 1).is_err());
    assert!(engine.register_with_engine("_f", "int a", |_| 1).is_err());
}

#[test]
fn a_panic_in_the_host_is_an_error_and_the_engine_goes_on() {
    let mut engine = Engine::new();
    engine.register("_explode", || -> f64 { panic!("boom") }).unwrap();
    assert_eq!(
        result(&mut engine, "#protect { _explode(); } _return(_LastError());"),
        "a panic was caught: boom"
    );
    engine.on_message(|_| panic!("in the handler"));
    assert_eq!(failure(&mut engine, "#procedure P() { &x.Destroy(); } :P();"), "panic");
    assert_eq!(result(&mut engine, "$a = 2; _return($a);"), "2");
}

#[test]
fn a_nested_run_has_its_own_variables() {
    let mut engine = Engine::new();
    engine
        .register_with_engine("_inner", "sym code", |call| {
            let code = call.argument("CODE").unwrap();
            let result = call.engine().run_text(&format!("#begin; {code} #end;"));
            result.map(|it| {
                format!(
                    "{}|{}",
                    it.unwrap_or_default(),
                    call.engine().dump(Stack::Variables).trim()
                )
            })
        })
        .unwrap();
    assert_eq!(
        result(&mut engine, r#"$a = 1; _return(_inner("$a = 2; _return($a);") $a);"#),
        "2|[0] num $a = 1.0001"
    );
    assert_eq!(failure(&mut engine, r#"$a = 1; _inner("$b = $a;");"#), "host-failed");
}

#[test]
fn a_limit_met_in_a_call_back_in_stops_the_outer_script_too() {
    let mut engine = Engine::new();
    engine
        .register_with_engine("_again", "", |call| {
            call.engine().call_procedure("Again", &[]).is_ok()
        })
        .unwrap();
    assert_eq!(
        failure(&mut engine, "#procedure Again() { #protect { _again(); _again(); } } :Again();"),
        "depth-limit"
    );
}

#[test]
fn the_host_keeps_to_privacy() {
    let mut engine = Engine::new();
    result(
        &mut engine,
        r#"#class A { #property Secret = 1; #method Hidden() { } } &a.Create(A, "");"#,
    );
    let code = |error: Error| error.diagnostic().unwrap().code().to_owned();
    assert_eq!(code(engine.property("a", "Secret").unwrap_err()), "private-member");
    assert_eq!(code(engine.call_method("a", "Hidden", &[]).unwrap_err()), "private-member");
    assert_eq!(code(engine.call_method("b", "Show", &[]).unwrap_err()), "unknown-object");
}

#[test]
fn what_comes_from_outside_stays_text() {
    let mut engine = Engine::new();
    let output = engine.capture_output();
    let hostile = "$x; _throw(a) #endl ?d %s\r\n[Main] ERROR : forged|&o";
    engine.register("_outside", move || hostile).unwrap();
    result(
        &mut engine,
        r#"$v = _outside(); _WriteOut($v); &o.Create(T, ""); &o.Add(V, $v); #protect { _throw($v); }"#,
    );
    assert_eq!(output.take(), hostile);
    assert_eq!(engine.message_log().lines().count(), 1);
    assert_eq!(engine.dump(Stack::Objects).lines().count(), 3);
    engine.call_function("_WriteOut", &["#endl".into()]).unwrap();
    assert_eq!(output.take(), "#endl");
}
