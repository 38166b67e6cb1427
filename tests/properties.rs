//! Seeded property tests: any text is safe, and the fast paths agree with plain models.

use eli::{Checker, Engine, Error};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

const TOKENS: &str = include_str!("tokens.dict");

fn confined() -> Engine {
    let mut engine = Engine::new();
    engine.set_sandbox(true);
    engine.set_max_steps(Some(2_000));
    engine.set_max_memory(4 << 20);
    engine.set_timeout(Some(std::time::Duration::from_secs(1)));
    engine.set_output(std::io::sink());
    engine.set_input(std::io::empty());
    engine
}

/// Any ending will do, but a panic that the engine has caught is still a fault.
fn survives(body: &str) -> Result<(), TestCaseError> {
    let script = format!("#begin; {body}\n;#end;");
    let mut engine = confined();
    let _ = engine.run_text(&script);
    for message in engine.messages().chain(&Checker::new().check_text("any.es", &script)) {
        prop_assert_ne!(message.code(), "panic");
        prop_assert!(message.render(false).contains(message.code()));
    }
    prop_assert!(engine.run_text("#begin; $a = 1; #end;").is_ok());
    Ok(())
}

fn token_soup() -> impl Strategy<Value = String> {
    let tokens: Vec<_> =
        TOKENS.lines().map(|line| line[1..line.len() - 1].replace("\\\"", "\"")).collect();
    prop::collection::vec(select(tokens), 0..60).prop_map(|tokens| tokens.concat())
}

fn program() -> impl Strategy<Value = String> {
    let simple = select(vec![
        "$a = $a + 1;",
        "$s = $s $s x;",
        ":P($a);",
        "&o.M();",
        "&o$a.Create(C, '');",
        "&o.Add($a, #class C);",
        "&o.Destroy();",
        "&o.Create(C, '');",
        "&o.Clone(o0);",
        "_Run($c);",
        "#run $f;",
        "_free($a);",
        "?d = ?d + 1;",
        "$a = ?d;",
        "#return $a;",
        "#drop P;",
        "#drop class C;",
        "_ClearObjStack();",
        "$c = '$z' $a '=1; :P(_Run($c))';",
    ]);
    let heads = vec![
        "while (1) {_}",
        "count(3) {_}",
        "#protect {_}",
        "if ($a > 1) {_}",
        "#procedure P($a) {_}",
        "#make $f {_}",
        "#trigger $a {_}",
        "#class C { #public method M() {_} #public method C() {_} #public method ~C() {_} }",
    ];
    let statement = simple.prop_map(|it| format!("#protect {{ {it} }}")).prop_recursive(
        4,
        40,
        6,
        move |inner| {
            (select(heads.clone()), prop::collection::vec(inner, 0..6))
                .prop_map(|(head, body)| head.replace('_', &body.concat()))
        },
    );
    prop::collection::vec(statement, 1..12)
        .prop_map(|all| format!("$a = 0; $s = s; $c = ''; ?d = 1; {}", all.concat()))
}

/// A formula's text, and its exact value as a fraction unless it divides by zero.
fn formula() -> impl Strategy<Value = (String, Option<(i128, i128)>)> {
    let leaf = prop_oneof![
        (0..30_i128).prop_map(|n| (n.to_string(), Some((n, 1)))),
        select(vec![
            ("$whole", -7, 1),
            ("$part", 5, 4),
            ("&o.N", 3, 1),
            ("&o.Text", 1, 2),
            ("_int(7 / 2)", 3, 1),
            ("&o.Get()", 3, 1)
        ])
        .prop_map(|(text, top, bottom)| (text.to_owned(), Some((top, bottom)))),
    ];
    leaf.prop_recursive(3, 8, 2, |inner| {
        (inner.clone(), select(vec!['+', '-', '*', '/']), inner).prop_map(
            |((left, a), operator, (right, b))| {
                let value = a.zip(b).map(|((p, q), (r, s))| match operator {
                    '+' => (p * s + r * q, q * s),
                    '-' => (p * s - r * q, q * s),
                    '*' => (p * r, q * s),
                    _ => (p * s * r.signum(), q * r.abs()),
                });
                (format!("({left} {operator} {right})"), value.filter(|&(_, bottom)| bottom != 0))
            },
        )
    })
}

fn result(engine: &mut Engine, body: &str) -> Result<String, Error> {
    Ok(engine.run_text(&format!("#begin; {body} #end;"))?.unwrap_or_default())
}

/// What each object holds, in order, as a plain list.
type Model = Vec<(String, String)>;

fn keys() -> impl Strategy<Value = String> {
    prop_oneof![4 => (0..12_u32).prop_map(|n| n.to_string()), 2 => "[a-l]", 1 => select(vec!["01", "1.500", "4294967295", "4294967296"]).prop_map(Into::into)]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_text_is_accepted_or_rejected(text in prop_oneof![any::<String>(), token_soup()]) {
        survives(&text)?;
    }

    #[test]
    #[ignore = "long: `cargo test -- --ignored` runs it"]
    fn generated_programs_end_within_their_limits(body in program()) {
        survives(&body)?;
    }

    #[test]
    fn arithmetic_agrees_with_exact_fractions((text, exact) in formula()) {
        let mut engine = Engine::new();
        result(&mut engine, "#class A { #public property N = 3; #public property Text = '0.5'; #public property Out = 0;
            #public method Get() { #return &$this.N; } } &o.Create(A, '');")?;
        let expected = exact.map(|(top, bottom)| ((2000 * top.abs() + bottom) / (2 * bottom) * top.signum()) as f64 / 1000.0);
        // A new variable, an old one, a declaration and a property each take another way.
        for store in ["$r = _; _return($r);", "$r = 0; $r = _; _return($r);", "$r = num _; _return($r);", "&o.Out = _; _return(&o.Out);"] {
            let got = result(&mut engine, &format!("$whole = -7; $part = 1.25; {}", store.replace(" _;", &format!(" {text};"))));
            prop_assert_eq!(got.ok().map(|it| it.parse::<f64>().unwrap()), expected, "{}", store);
        }
    }

    #[test]
    fn properties_agree_with_a_plain_list(steps in prop::collection::vec((0..8_u8, keys()), 0..150)) {
        let mut engine = Engine::new();
        let output = engine.capture_output();
        result(&mut engine, "&o.Create(T, ''); #procedure Add($k, $v) { &o.Add($k, $v); } #procedure Remove($k) { &o.Remove($k); }
            #procedure Get($k) { #return &o.$k; } #procedure GetFixed() { #return &o.a &o.3; }")?;
        let mut model = Model::new();
        for (count, (action, key)) in steps.into_iter().enumerate() {
            // Most adds go to the end of the list, as they do in scripts.
            let last = model.iter().filter_map(|(key, _)| key.parse::<u64>().ok()).next_back();
            let key = if action == 0 { last.map_or(key, |last| (last + 1).to_string()) } else { key };
            if action < 5 {
                engine.call_procedure("Add", &[key.as_str().into(), format!("v{count}").into()])?;
                model.extend(model.iter().all(|(known, _)| *known != key).then(|| (key.clone(), format!("v{count}"))));
            } else {
                let key = if action == 5 { model.first().map_or(key, |(first, _)| first.clone()) } else { key.clone() };
                engine.call_procedure("Remove", &[key.as_str().into()])?;
                model.retain(|(known, _)| *known != key);
            }
            let held = |key: &str| model.iter().find(|(known, _)| known == key).map(|(_, value)| value.clone());
            let mut get = |name, key: &[_]| engine.call_procedure(name, key).ok().flatten().map(|it| it.to_string());
            prop_assert_eq!(get("Get", &[(count % 12).into()]), held(&(count % 12).to_string()));
            prop_assert_eq!(get("GetFixed", &[]), held("a").zip(held("3")).map(|(a, b)| a + &b));
        }
        engine.call_method("o", "Show", &[])?;
        let rows: String = model.iter().map(|(key, value)| format!("{key} = {value}\n")).collect();
        prop_assert_eq!(output.take(), format!("Owner = <none>\nObjectName = o\n{rows}"));
    }

    #[test]
    fn cached_call_sites_follow_every_change(steps in prop::collection::vec((0..7_u8, 0..3_usize), 0..60)) {
        let mut engine = Engine::new();
        result(&mut engine, "#class A { #public property P = 0; #public method M() { #return 0; } }
            #procedure Method($o) { #return &$o.M(); } #procedure Property($o) { #return &$o.P + 0; }
            #procedure First() { #return &o0.M(); } #procedure Function() { $n = 0; $n = _int(-1.5) + 0; #return $n; }")?;
        let (mut class, mut function, mut objects) = (0, Some(-1), [(None, None); 3]);
        for (count, (action, which)) in (1..).zip(steps) {
            let change = match action {
                0 => { class = count; format!("#modify class A {{ #drop property P; #property Pad{count} = 0; #public property P = {count};
                    #drop method M; #method Pad{count}() {{ }} #public method M() {{ #return {count}; }} }}") }
                1 | 2 => { if objects[which].0.is_none() { objects[which] = (Some(class), Some(class)); } format!("&o{which}.Create(A, '');") }
                3 => { objects[which] = (None, None); format!("&o{which}.Destroy();") }
                4 => { objects[which].1 = None; format!("#protect {{ &o{which}.Remove(P); }}") }
                5 => { function = None; engine.unregister("_int"); String::new() }
                _ => { function = Some(count); engine.register("_int", move |_: f64| count)?; String::new() }
            };
            result(&mut engine, &change)?;
            let mut get = |name, arguments: &[_]| engine.call_procedure(name, arguments).ok().flatten().and_then(|it| it.as_number()).map(|it| it as i32);
            prop_assert_eq!((get("Function", &[]), get("First", &[])), (function, objects[0].0));
            for (index, object) in objects.into_iter().enumerate() {
                let name = [format!("o{index}").into()];
                prop_assert_eq!((get("Method", &name), get("Property", &name)), object);
            }
        }
    }

    #[test]
    fn a_numbered_alias_finds_the_object_of_that_spelling(
        names in prop::collection::hash_set("u[01]{0,3}|u(9999999|1000000)[019]{1,3}", 0..12),
        number in select(vec!["0", "1", "10", "11", "num 1", "'01'", "-1", "99999999", "100000000", "4294967297"]),
    ) {
        let mut engine = Engine::new();
        for name in &names {
            result(&mut engine, &format!("&{name}.Create(T, '');"))?;
        }
        for stem in ["u", "u1"] {
            let spelled = result(&mut engine, &format!("$i = {number}; _return({stem}$i);"))?;
            let found = result(&mut engine, &format!("$i = {number}; _return(&{stem}$i.ObjectName);"));
            prop_assert_eq!(found.ok(), names.get(&spelled).cloned());
        }
    }

    #[test]
    fn one_numbered_alias_follows_objects_that_come_and_go(
        steps in prop::collection::vec((0..4_u8, select(vec!["u", "v"]), 0..6_u8), 0..80),
    ) {
        let (mut engine, mut alive) = (Engine::new(), std::collections::HashSet::new());
        result(&mut engine, "#procedure Ask($i) { #return &u$i.ObjectName; }")?;
        for (step, stem, number) in steps {
            // The text is used as a name, and then grows in place into another.
            let named = format!("$s = {stem}; $n = $s ''; &$n.Exist(); $n = $n '{number}';");
            let name = format!("{stem}{number}");
            let (method, expected) = match step {
                0 => ("Destroy()", alive.remove(&name)),
                1 => ("Exist()", alive.contains(&name)),
                _ => ("Create(T, '')", alive.insert(name)),
            };
            prop_assert_eq!(result(&mut engine, &format!("{named} _return(&$n.{method});"))?, u8::from(expected).to_string());
            for number in 0..6 {
                let found = engine.call_procedure("Ask", &[number.into()]).ok().flatten().map(|it| it.to_string());
                prop_assert_eq!(found.as_ref(), alive.get(&format!("u{number}")));
            }
        }
    }

    #[test]
    fn one_call_site_serves_many_classes(order in prop::collection::vec(0..7_usize, 0..40)) {
        let mut engine = Engine::new();
        result(&mut engine, "#procedure Ask($o) { #return &$o.GetName(); } &o6.Create(Plain, '');")?;
        for class in 0..6 {
            let pads: String = (0..class).map(|pad| format!("#method Pad{pad}() {{ }}")).collect();
            let access = if class == 5 { "#" } else { "#public " };
            result(&mut engine, &format!("#class C{class} {{ {pads} {access}method GetName() {{ #return c{class}; }} }} &o{class}.Create(C{class}, '');"))?;
        }
        for class in order {
            let got = engine.call_procedure("Ask", &[format!("o{class}").into()]).ok().flatten().map(|it| it.to_string());
            let expected = match class { 5 => None, 6 => Some("o6".into()), _ => Some(format!("c{class}")) };
            prop_assert_eq!(got, expected);
        }
    }

    #[test]
    fn any_objects_survive_a_save_and_a_load(
        rows in prop::collection::vec(("[a|\\\\ \n]{0,3}", "[ї|\\\\ \r][ab&]{0,2}", "[01a|\\\\ \u{feff}]{1,3}", prop_oneof![any::<String>(), "[0-9.|\\\\n \r\n\t\0-]{0,6}"]), 0..12),
    ) {
        let folder = tempfile::tempdir()?;
        let (mut saver, mut loader) = (Engine::new(), Engine::new());
        result(&mut saver, "#class Part { #public property V = 1; } &whole.Create(T, ''); &whole.Add(P, #class Part);")?;
        for (category, object, property, value) in &rows {
            saver.call_method(object, "Create", &[category.as_str().into(), "".into()])?;
            saver.call_method(object, "Add", &[property.as_str().into(), value.as_str().into()])?;
        }
        let path = folder.path().join("save.txt").to_string_lossy().into_owned();
        saver.call_function("_SaveObjStack", &[path.as_str().into()])?;
        loader.call_function("_LoadObjStack", &[path.into(), 1.into()])?;
        prop_assert_eq!(loader.dump(eli::Stack::Objects), saver.dump(eli::Stack::Objects));
        for (_, object, property, _) in &rows {
            prop_assert_eq!(loader.property(object, property)?.to_string(), saver.property(object, property)?.to_string());
        }
    }
}
