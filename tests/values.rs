//! A value stays what it was: through a host, a property, a parameter, a save and a load.

#[path = "support/programs.rs"]
mod programs;

use std::fs;

use eli::{Engine, Items, Stack, Value};
use tempfile::TempDir;

fn engine_in(folder: &TempDir) -> Engine {
    let mut engine = Engine::new();
    engine.set_base_dir(folder.path());
    engine.set_output(std::io::sink());
    engine
}

#[track_caller]
fn result(engine: &mut Engine, body: &str) -> String {
    let result = engine.run_text(&format!("#begin;\n{body}\n#end;"));
    result.unwrap_or_else(|error| panic!("{body}\n{error}")).unwrap_or_default()
}

#[track_caller]
fn gives(body: &str, expected: &str) {
    assert_eq!(result(&mut engine_in(&TempDir::new().unwrap()), body), expected, "{body}");
}

fn codes(engine: &Engine) -> Vec<&str> {
    engine.messages().map(eli::Diagnostic::code).collect()
}

const RELOAD: &str = "_SaveObjStack(./s.txt); _LoadObjStack(./s.txt, 1);";

#[test]
fn every_number_that_is_spelled_reads_back() {
    for (number, next) in [
        ("1700000000000", "1700000000001"),
        ("1700000000000.25", "1700000000001.250"),
        ("-999999999999999", "-999999999999998"),
        ("4503599627370496", "4503599627370497"),
    ] {
        for (way, place) in [
            (format!("&o.Add(T, 0); &o.T = $n; {RELOAD}"), "&o.T"),
            (format!("&o.Add(T, $n); {RELOAD}"), "&o.T"),
            ("$f = num $n; &o.Add(T, $f);".into(), "&o.T"),
            ("_SetParam(T, $n);".into(), "_GetParamAsStr(T)"),
            (format!("&l.Push($n); {RELOAD}"), "&l.Get(0)"),
        ] {
            let start = "#include <collections>; &l.Create(List, ''); &o.Create(Clock, '');";
            gives(
                &format!("{start} $n = 0; $n = {number}; {way} $m = {place} + 1; _return($m);"),
                next,
            );
        }
    }
}

#[test]
fn digits_that_are_no_number_stay_text() {
    for digits in ["007", "4111111111111111"] {
        let body = format!(
            "&o.Create(Card, ''); &o.Add(N, '{digits}'); {RELOAD} $m = &o.N + 1; _return($m);"
        );
        gives(&body, &format!("{digits}1"));
    }
}

#[test]
fn six_places_from_a_host_are_a_number_and_a_comma_is_named() {
    let mut engine = Engine::new();
    result(&mut engine, "&car.Create(Car, ''); &car.Add(Speed, 0);");
    for (given, sum, warnings) in [("2.500000", "3.500", 0), ("2,500000", "2,5000001", 1)] {
        engine.set_parameter("speed", given).unwrap();
        engine.set_property("car", "Speed", given).unwrap();
        engine.register("_speed", move || given).unwrap();
        for source in ["_GetParamAsStr(speed)", "&car.Speed", "_speed()"] {
            assert_eq!(result(&mut engine, &format!("$y = {source} + 1; _return($y);")), sum);
            assert_eq!(codes(&engine), ["decimal-comma"][..warnings], "{source}");
        }
    }
}

#[test]
fn a_doubtful_save_loads_with_a_warning_and_a_broken_one_does_not() {
    let folder = TempDir::new().unwrap();
    let rows = "Hero|&hero|Owner|<none>\nHero|&hero|ObjectName|hero\nHero|&hero|Name|Оксана";
    let cut_in_a_letter = &rows.as_bytes()[..rows.len() - 1];
    let spaced = format!("{rows}\nHero|&hero|Gold|50  \n");
    for (bytes, seen, is_told) in [
        (format!("{rows}\n").as_bytes(), "1 0 1", false),
        (rows.as_bytes(), "1 0 1", true),
        (spaced.as_bytes(), "1 0 1", true),
        (cut_in_a_letter, "0 1 0", true),
    ] {
        fs::write(folder.path().join("s.txt"), bytes).unwrap();
        let mut engine = engine_in(&folder);
        let load = "&old.Create(T, ''); $ok = _LoadObjStack(./s.txt, 1); _return($ok ' ' &old.Exist() ' ' &hero.Exist());";
        assert_eq!(
            (result(&mut engine, load).as_str(), !codes(&engine).is_empty()),
            (seen, is_told)
        );
    }
    fs::write(folder.path().join("s.txt"), "").unwrap();
    let mut engine = engine_in(&folder);
    result(&mut engine, "&old.Create(T, ''); _LoadObjStack(./s.txt, 1);");
    assert_eq!(codes(&engine), ["doubtful-save"]);
}

#[test]
fn merging_leaves_another_part_of_the_same_name_alone() {
    let folder = TempDir::new().unwrap();
    let hero = "#class Item { #public property Name = none; } &hero.Create(Hero, '');";
    let saving =
        "&hero.Add(Weapon, #class Item); &hero.Weapon.Name = sword; _SaveObjStack(./s.txt);";
    let loading =
        "&hero.Add(Armour, #class Item); &hero.Armour.Name = shield; _LoadObjStack(./s.txt, 0);
        _return(&hero.Weapon.Name ' ' &hero.Armour.Name);";
    result(&mut engine_in(&folder), &format!("{hero} {saving}"));
    assert_eq!(result(&mut engine_in(&folder), &format!("{hero} {loading}")), "sword shield");
}

#[test]
fn a_method_keeps_its_rights_over_the_object_that_replaces_its_own() {
    for replace in [RELOAD, "&$this.Destroy(); &$this.Create(Game, '');"] {
        let method = format!("#public method Again() {{ {replace} #return _int(&$this.Level); }}");
        gives(
            &format!(
                "#class Game {{ #property Level = 7; {method} }} &g.Create(Game, ''); _return(&g.Again());"
            ),
            "7",
        );
    }
}

#[test]
fn names_and_letter_case_follow_unicode() {
    gives("$संख्या = 4; $ชื่อ = 5; _return($संख्या $ชื่อ);", "45");
    gives("_return(_istreq(ΟΔΟΣ, οδος) _istreq(κόσμος, ΚΌΣΜΟΣ) _istreq(ΟΔΟΣ, οδοι));", "110");
}

#[test]
fn an_unchanged_procedure_takes_the_lines_of_the_edited_script() {
    let mut engine = Engine::new();
    let mut line = |added| {
        let body = "#procedure Boom() {\n  _throw(boom);\n}\n:Boom();\n#end;";
        let error = engine.run_text(&format!("#begin;\n{}{body}", "$a = 1;\n".repeat(added)));
        error.unwrap_err().diagnostic().unwrap().location().unwrap().line
    };
    assert_eq!([line(0), line(10)], [3, 13]);
}

fn shown(value: &Value) -> String {
    format!("{value} {:?}", value.as_number())
}

/// How each property behaves in the places that read a value differently, and whether it is private.
fn behaviour(engine: &mut Engine) -> Vec<String> {
    let probe = "#procedure Probe($o, $k) { $copy = &$o.$k; $sum = &$o.$k + 1; $case = none;
        select (&$o.$k) { when 2.5 then { $case = a; } when 5 then { $case = b; } when '5.000' then { $case = c; } }
        #return &$o.$k '|' $copy '|' $sum '|' $case; }";
    result(engine, probe);
    let mut seen = vec![engine.dump(Stack::Objects)];
    for object in engine.objects() {
        seen.extend(match engine.items(&object).unwrap() {
            Some(Items::List(items)) => items.iter().map(shown).collect(),
            Some(Items::Map(entries)) => {
                entries.iter().map(|(key, it)| shown(key) + &shown(it)).collect()
            }
            _ => Vec::new(),
        });
        for (key, _) in engine.properties(&object).unwrap() {
            let probed =
                engine.call_procedure("Probe", &[object.as_str().into(), key.as_str().into()]);
            seen.push(format!(
                "{object}.{key}: {:?}",
                probed.map(|it| it.as_ref().map(shown)).map_err(|error| error.to_string())
            ));
        }
    }
    seen
}

#[test]
fn all_that_can_be_seen_survives_a_save_and_a_load() {
    let folder = TempDir::new().unwrap();
    let mut compared = 0;
    for seed in 0..150 {
        let mut engine = engine_in(&folder);
        engine.set_max_steps(Some(20_000));
        let _may_end_early =
            engine.run_text(&format!("#begin;\n{}\n#end;", programs::program(seed)));
        let before = behaviour(&mut engine);
        compared += before.len();
        assert_eq!(
            result(&mut engine, "_SaveObjStack(./s.txt); _return(_LoadObjStack(./s.txt, 1));"),
            "1"
        );
        let after = behaviour(&mut engine);
        let lines =
            |seen: &[String]| seen.join("\n").lines().map(str::to_owned).collect::<Vec<_>>();
        let difference =
            lines(&before).into_iter().zip(lines(&after)).find(|(old, new)| old != new);
        assert!(before == after, "seed {seed}: {difference:#?}");
    }
    assert!(compared > 5_000, "only {compared} things were compared");
}
