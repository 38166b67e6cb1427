//! What an editor is told about ELI and E1P texts. In each text, `‸` marks the cursor.

use std::fs;
use std::path::Path;

use eli::{Analysis, Checker, Cursor, Edit, Outline};
use proptest::prelude::*;

const CLASSES: &str = "#begin;
// Anything that fights;
#class Unit {
  #property Secret = 1;
  #public property Hp = 9;
  #public property Bag = #class Sack;
  #public method Unit($hp) { &$this.Hp = $hp; }
  // Takes damage;
  // but never dies;
  #public method Hit($by, $times) { &$this.Hp = --$by; }
}
#class Sack { #public property Coins = 0; #public method Hit() { } }
#class Orc : Unit { #property Rage = 0; #public method Roar() { BODY } }
&orc.Create(Orc, \"\");
";

fn with_classes(body: &str, rest: &str) -> String {
    CLASSES.replace("BODY", body) + rest
}

fn ask_in<T>(name: &str, text: &str, question: impl FnOnce(Cursor<'_>) -> T) -> T {
    let (before, _) = text.split_once('‸').unwrap();
    let (line, column) =
        (before.split('\n').count(), before.rsplit('\n').next().unwrap().chars().count() + 1);
    question(Checker::new().analyse(name, &text.replace('‸', "")).at(line, column))
}

/// A text that starts with `#begin` is a script; any other is a game.
fn ask<T>(text: &str, question: impl FnOnce(Cursor<'_>) -> T) -> T {
    ask_in(if text.starts_with("#begin") { "t.es" } else { "t.e1p" }, text, question)
}

fn names(cursor: Cursor<'_>) -> Vec<String> {
    cursor.completions().items.into_iter().map(|it| it.name).collect()
}

#[track_caller]
fn offers(text: &str, wanted: &str, unwanted: &str) {
    let offered = ask(text, names);
    let has = |name: &str| offered.iter().any(|it| it == name);
    assert!(
        wanted.split_whitespace().all(has) && !unwanted.split_whitespace().any(has),
        "{offered:?}"
    );
}

fn applied(text: &str, edits: &[Edit]) -> String {
    let mut lines: Vec<Vec<char>> = text.split('\n').map(|it| it.chars().collect()).collect();
    for Edit { location, text, .. } in edits.iter().rev() {
        lines[location.line - 1].splice(location.column - 1..location.end_column - 1, text.chars());
    }
    lines.iter().map(String::from_iter).collect::<Vec<_>>().join("\n")
}

fn renamed(text: &str, name: &str) -> Result<String, String> {
    let edits = ask(text, |cursor| cursor.rename(name)).map_err(|it| it.to_string())?;
    Ok(applied(&text.replace('‸', ""), &edits))
}

/// Each `NAME` is to be renamed, and no `KEEP`, although both stand for the same word.
#[track_caller]
fn renames(pattern: &str) {
    let spelled = |name| pattern.replace("NAME", name).replace("KEEP", "Old");
    assert_eq!(renamed(&spelled("Old"), "Нове"), Ok(spelled("Нове").replace('‸', "")));
}

#[track_caller]
fn refuses(text: &str, name: &str, reason: &str) {
    let refusal = renamed(text, name).unwrap_err();
    assert!(refusal.contains(reason), "{refusal}");
}

#[test]
fn variables_are_offered_in_their_scope() {
    let script = "#begin; $top = 1; #procedure P($arg) { $own = 1; ONE } _ReadIn($line); TWO $late = 1; #end;";
    offers(&script.replace("ONE", "$x = $‸;").replace("TWO", ""), "$arg $own", "$top $line $this");
    offers(
        &script.replace("ONE", "").replace("TWO", "_WriteOut($t‸);"),
        "$top $line",
        "$arg $own $late $t",
    );
    offers(
        &script.replace("ONE", "").replace("TWO", "#trigger ($top) { $‸ }"),
        "$top $late",
        "$own",
    );
    offers("#begin; for ($k, $v in &m) { $‸", "$k $v", "");
}

#[test]
fn members_are_those_that_may_be_used_there() {
    offers(&with_classes("", "&orc.‸"), "Hp Hit Roar Bag Destroy Owner", "Secret Rage Coins Unit");
    offers(&with_classes("&$this.‸", "#end;"), "Hp Rage Roar", "Secret Coins");
    offers(&with_classes("", "$n = &orc.Bag.C‸ + 1; #end;"), "Coins", "Hp");
    offers(&with_classes("", "$who = orc; if (&$who.‸"), "Roar", "Coins");
    offers(&with_classes("", "#procedure P($any) { &$any.‸ }"), "Roar Coins", "Rage");
    offers(
        &with_classes("", "&orc.Add(Mood, 1); &other.Create(Orc, ''); &orc.Have(‸"),
        "Mood Hp",
        "Hit",
    );
    offers(&with_classes("", "&orc.Add(Mood, 1); &other.Create(Orc, ''); &other.‸"), "Hp", "Mood");
}

#[test]
fn a_collection_offers_its_methods_and_its_items_their_own() {
    let team = "#include <collections>; &team.Create(List, ''); &team.Push(#class Sack());";
    offers(&with_classes("", &format!("{team} &team.‸")), "Push Sort Destroy", "GetOr Coins");
    offers(&with_classes("", &format!("{team} &team.Get(_int(1.5)).‸")), "Coins", "Hp Push");
    offers(&with_classes("", &format!("{team} for ($it in &team) {{ &$it.‸")), "Coins", "Hp");
}

#[test]
fn each_mark_and_place_has_its_own_offers() {
    let script =
        |rest| with_classes("", &format!("#procedure Heal() {{ }} ?two = 2; $v = 1;\n{rest}"));
    offers(&script(":‸"), ":Heal", "$v");
    offers(&script("$a = ?‸"), "?two", "$v");
    offers(&script("$a = _str‸"), "_strlen _WriteOut", "$v");
    offers(&script("&‸"), "&orc", "&$this");
    offers(&script("#‸"), "#class #include #break", "#method #endl");
    offers(&script("#class A { #‸"), "#method #public", "#include");
    offers(&script("_WriteOut(#‸"), "#endl", "#include");
    offers(&script("#set { #!‸"), "keepobjects", "class");
    offers(&script("#class A : ‸"), "Unit Orc", "$v");
    offers(&script("&a.Create(‸"), "Unit", "$v");
    offers(&script("wh‸"), "while $v :Heal", "Unit");
    for silent in ["// see $‸;", "_WriteOut(\"costs $‸\");", "$a = 1.‸;"] {
        assert_eq!(ask(&script(silent), names), [""; 0], "{silent}");
    }
    let replaced = ask("#begin; $ціна = 1; $a = $ці‸", |it| it.completions().replaces);
    assert_eq!((replaced.column, replaced.end_column), (25, 28));
}

#[test]
fn an_open_quote_or_a_missing_semicolon_spoils_no_completion() {
    offers("#begin;\n$a = 1;\n$s = \"open;\n$b = 2;\n_WriteOut(\"x\" $‸", "$a $b", "");
    offers("#begin;\n$a = 1;\n_WriteOut(\"open $‸\n#end;", "$a", "");
    offers(&with_classes("", "&orc.‸\n&orc.Roar();\n#end;"), "Roar", "Coins");
}

#[test]
fn an_older_analysis_completes_a_word_as_a_fresh_one_does() {
    let script = with_classes("$own = 1; $x = 2 + TYPED;", "$top = 1; #end;");
    let game = format!("{GAME}Initial\n  TYPED\nend initial");
    for (name, text, old, new, is_reused) in [
        ("t.es", &script, "", "$", true),
        ("t.es", &script, "&$this", "&$this.Bag.C", true),
        ("t.es", &script, "_strl", "_", true),
        ("t.e1p", &game, "cal", "call ", true),
        ("t.es", &script, "", "1; $more = 1; $", false),
        ("t.es", &script, "'", "$", false),
    ] {
        let older = Checker::new().analyse(name, &text.replace("TYPED", old));
        let marked = text.replace("TYPED", &format!("{new}‸"));
        let (place, fresh) = ask_in(name, &marked, |it| (it.location(), it.completions()));
        let reused =
            older.completions_after_typing(&marked.replace('‸', ""), place.line, place.column);
        assert_eq!(reused, is_reused.then_some(fresh), "{new}");
    }
}

#[test]
fn include_paths_come_from_the_folder() {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("lib")).unwrap();
    for name in ["top.eh", "notes.txt", "part.e1p", "lib/deep.eh"] {
        fs::write(folder.path().join(name), "").unwrap();
    }
    let offered = |name, text| ask_in(&folder.path().join(name).to_string_lossy(), text, names);
    assert_eq!(offered("t.es", "#begin; #include ‸"), ["lib/", "top.eh", "<collections>"]);
    assert_eq!(offered("t.es", "#begin; #include \".\\lib\\d‸"), ["deep.eh"]);
    assert_eq!(offered("t.e1p", "#include \"‸"), ["lib/", "part.e1p"]);
}

#[test]
fn a_description_has_the_signature_and_the_comment() {
    let hover = |text: &str| {
        ask(text, |it| it.description()).map(|(_, it)| (it.signature, it.help)).unwrap()
    };
    let (signature, help) = hover(&with_classes("", "&orc.H‸it(1, 2);"));
    assert_eq!(
        (&*signature, &*help),
        ("#public method Hit($by, $times)", "Takes damage\nbut never dies")
    );
    assert_eq!(hover(&with_classes("", "&orc.Bag.H‸it();")).0, "#public method Hit()");
    assert_eq!(hover(&with_classes("", "&u.Create(Un‸it, 1);")).1, "Anything that fights");
    assert_eq!(hover("#begin; _STR‸LEN(a);").0, "_strlen(sym pStr)");
    assert_eq!(hover("#begin; $a = _int(1).x._i‸nt(2);").0, "_int(num pNumber)");
    assert!(!hover("#begin; &a.Dest‸roy();").1.is_empty());
    assert_eq!(hover("#begin; #pro‸tect { }").0, "#protect { … }");
}

#[test]
fn a_call_knows_its_argument_at_hand() {
    let call = |text: &str| ask(text, |it| it.call()).map(|(it, argument)| (it.name, argument));
    assert_eq!(call("#begin; _substr(\"a,(\", (1 + ‸"), Some(("_substr".into(), 1)));
    assert_eq!(call("#begin; _substr(a, _strlen(b), ‸"), Some(("_substr".into(), 2)));
    assert_eq!(call("#begin; #procedure P($a) { } :P(\"open‸"), Some((":P".into(), 0)));
    assert_eq!(call(&with_classes("", "&orc.Hit(1, ‸")), Some(("Hit".into(), 1)));
    assert_eq!(call(&with_classes("", "&orc.Add(Pal, #class Unit(‸")), Some(("Unit".into(), 0)));
    assert_eq!(call("#begin; _strlen(a);‸"), None);
}

#[test]
fn a_definition_is_the_nearest_one_or_all_that_may_be_meant() {
    let lines =
        |text: &str| ask(text, |it| it.definitions()).iter().map(|it| it.line).collect::<Vec<_>>();
    assert_eq!(lines(&with_classes("", "&orc.‸Hit(1, 2);")), [10]);
    assert_eq!(lines(&with_classes("", "#procedure P($x) { &$x.‸Hit(); }")), [10, 12]);
    assert_eq!(lines(&with_classes("", "‸&orc.Roar();")), [14]);
    assert_eq!(lines("#begin;\n$a = 1;\n$a = 2;\n$b = $‸a;"), [2]);
}

#[test]
fn a_rename_changes_all_mentions_of_one_thing_and_no_other() {
    renames("#begin; $‸NAME = 0; for ($NAME, $NAME < 3, +1) { } #end;");
    renames(
        "#begin; $NAME = 1; #procedure P($KEEP) { $KEEP++; } ?d = $NAME + 1; $b = ?d * $‸NAME; _WriteOut('$KEEP'); #end;",
    );
    renames(
        "#begin; $‸NAME = 1; #trigger ($NAME > 1) { $NAME--; } #drop trigger ($NAME > 1); &p.Create(P, \"$NAME, 2\"); &l.x$NAME = &l.($NAME + 1); #end;",
    );
    renames(
        "#begin; #procedure ‸NAME($a) { } ?d = 1; :NAME(?d); :NAME(1; #drop NAME; _WriteOut(KEEP); #end;",
    );
    renames(
        "#begin; #class ‸NAME { #method NAME() { } #method ~NAME() { } } #class B : NAME { #property P = #class NAME; } &a.Create(NAME, ''); _RemoveObjects(\"NAME\"); #end;",
    );
    renames(
        "#begin; #class A { #public property NAME = 1; } #class B { #public property KEEP = 1; } &a.Create(A, ''); &b.Create(B, ''); &a.‸NAME = &b.KEEP + &a.Have(NAME); &b.$x = 1; #end;",
    );
    renames(
        "#begin; #class A { #public method ‸NAME() { } } #class B : A { #public method NAME() { } } #procedure P($x) { &$x.NAME(); } #end;",
    );
    renames("#begin; &‸NAME.Create(A, ''); &b.Clone(&NAME); for ($v in &NAME) { } #end;");
    renames(
        "#begin; #class A { #property ‸NAME = 1; #method M() { $i = 0; &$this.$i = &$this.NAME + &$this.item$i; } } #end;",
    );
}

#[test]
fn a_rename_is_refused_with_its_reason() {
    refuses(&with_classes("$this = orc; &$this.Hp++;", "&o‸rc.Roar();"), "foe", "by `$this`");
    refuses(&with_classes("", "$p = Hp; &orc.$p = &orc.H‸p;"), "Life", "by `$p` at t.es:15:15");
    refuses(&with_classes("", "$p = Hp; &orc.Have($p); &orc.H‸p++;"), "Life", "at run time");
    refuses(&with_classes("", "$n = orc; &$n.Roar(); &o‸rc.Roar();"), "foe", "by `$n`");
    refuses(&with_classes("", "_LoadObjStack(f, 1); &orc.H‸p++;"), "Life", "_LoadObjStack");
    refuses("#begin; &a.Add(‸2, 30); $i = 1; &a.($i + 1) = 5; #end;", "b", "by `$i + 1`");
    refuses("#begin; $‸a = 1; $c = x; _Run($c); #end;", "b", "_Run($c)");
    refuses(
        "#begin; #make $f { $‸a = 1; } #procedure P($f, $a) { #run $f; } #end;",
        "b",
        "#run $f",
    );
    refuses(
        &with_classes("", "#procedure P($x) { &$x.Hit(); } &orc.H‸it(1, 2);"),
        "Hurt",
        "may be this one or another",
    );
    refuses("#begin; _str‸len(a); #end;", "size", "built in");
    refuses("#begin; $‸a = 1; $b = 2; #end;", "b", "already in use");
    refuses(&with_classes("", "&orc.Ro‸ar();"), "Destroy", "already in use");
    refuses("#begin; $‸a = 1; #end;", "a b", "cannot be a name");
}

fn outlined(name: &str, text: &str) -> String {
    fn shown(entries: &[Outline]) -> String {
        let entry = |it: &Outline| match it.children.is_empty() {
            true => it.description.name.clone(),
            false => format!("{}[{}]", it.description.name, shown(&it.children)),
        };
        entries.iter().map(entry).collect::<Vec<_>>().join(" ")
    }
    shown(&Checker::new().analyse(name, text).outline())
}

#[test]
fn the_outline_nests_members_in_their_classes() {
    let text = with_classes(
        "$own = 1;",
        "$a = 1; $a = 2; #procedure P($x) { } #trigger ($a > 5) { } #end;",
    );
    let wanted =
        "Unit[Secret Hp Bag Unit Hit] Sack[Coins Hit] Orc[Rage Roar] &orc $a P #trigger ($a > 5)";
    assert_eq!(outlined("t.es", &text), wanted);
}

#[test]
fn each_fix_leaves_a_sound_script() {
    for (wrong, right) in [
        ("$total = $totl;", "$total = $total;"),
        ("_strln(a);", "_strlen(a);"),
        ("_print(a);", "_WriteOut(a);"),
        ("$n = strlen(a);", "$n = _strlen(a);"),
        ("&orc.Raor();", "&orc.Roar();"),
        ("#protcet { }", "#protect { }"),
        ("&orc.Add(Sum, $total + 1);", "&orc.Add(Sum, _num($total + 1));"),
        ("$y = ''; $y = 5; $y = $y + 1;", "$y = ''; $y = 5; $y = num $y + 1;"),
        ("&orc.Add(&orc.Bag.Coins, x);", "&orc.Add(_int(&orc.Bag.Coins), x);"),
        ("$s = 'a' #endl;", "$s = 'a' _char(10);"),
        (r#"_WriteOut("a\n");"#, r#"_WriteOut("a" #endl);"#),
        (r#"$s = "say "hi" now";"#, r#"$s = 'say "hi" now';"#),
        ("count (2) { break; }", "count (2) { #break; }"),
        ("$total += 2;", "$total = ++ 2;"),
        ("if ($total = 1) { }", "if ($total == 1) { }"),
        ("$a = 1\n$b = 2;", "$a = 1;\n$b = 2;"),
        (
            "#class C { #method M() { &this.Show(); } }",
            "#class C { #method M() { &$this.Show(); } }",
        ),
    ] {
        let script = |part| with_classes("", &format!("$total = 1;\n{part}\n#end;"));
        let analysis = Checker::new().analyse("t.es", &script(wrong));
        assert_eq!(
            applied(&script(wrong), &analysis.fixes(&analysis.findings()[0])),
            script(right)
        );
        assert!(Checker::new().check_text("t.es", &script(right)).is_empty(), "{right}");
    }
}

const GAME: &str = "// What the player owns
def flag gold = 1
def external flag level
def object Lamp begin
  attribute Fuel = 3
  phrase Light print(\"on\") end phrase
end
room Hall
  def flag dust
  conversation Talk check (dust == 0) enter Hall stop chat end conversation
end room
phrase Pay
  internal price
  internal string reason
  gold -= price
end phrase
";

#[test]
fn a_game_offers_what_its_place_can_name() {
    let game = |rest| format!("{GAME}Initial\n  {rest}");
    offers(&game("go‸"), "gold Lamp print", "price dust Fuel");
    offers(&game("print(\"open\n  if (‸"), "gold", "price");
    offers(&game("call ‸"), "Pay", "gold Hall print");
    offers(&game("enter ‸"), "Hall", "gold Pay");
    offers(&game("Lamp.‸"), "Fuel Light DisplayName", "gold");
    offers(&GAME.replace("-= price", "-= ‸"), "price gold", "dust");
    assert_eq!(ask(&game("print(\"go‸\")"), names), [""; 0]);
    assert_eq!(ask(&game("// go‸"), names), [""; 0]);
}

#[test]
fn a_games_names_are_described_found_and_renamed() {
    let game = |rest| format!("{GAME}Initial\n  {rest}\nend initial");
    let (_, gold) = ask(&game("go‸ld++"), |it| it.description()).unwrap();
    assert_eq!((&*gold.signature, &*gold.help), ("def flag gold = 1", "What the player owns"));
    let (pay, argument) = ask(&game("call Pay(1, ‸"), |it| it.call()).unwrap();
    assert_eq!((&*pay.signature, argument), ("phrase Pay(price, reason)", 1));
    assert_eq!(ask(&game("Lamp.fu‸el = 1"), |it| it.definitions())[0].line, 5);
    assert_eq!(renamed(&game("go‸ld = 2"), "coins"), Ok(game("gold = 2").replace("gold", "coins")));
    refuses(&game("lev‸el = 2"), "stage", "host");
    refuses(&game("go‸ld = 2"), "price", "already in use");
    refuses(&game("go‸ld = 2"), "end", "cannot be a name");
    assert_eq!(
        outlined("t.e1p", GAME),
        "gold level Lamp[Fuel Light] Hall[dust Talk] Pay[price reason]"
    );
}

fn ask_everything(analysis: &Analysis, line: usize, column: usize) {
    let cursor = analysis.at(line, column);
    let (replaces, here) = (cursor.completions().replaces, cursor.location());
    assert_eq!((replaces.end_line, replaces.end_column), (here.line, here.column));
    let references = cursor.references();
    assert!(cursor.rename("fresh").map_or(true, |edits| edits.len() == references.len()));
    let _ = (cursor.description(), cursor.call(), cursor.definitions());
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn any_damage_to_a_text_leaves_every_question_answerable(
        name in prop::sample::select(&["maze.es", "cpp/rules.es", "ferry.e1p"][..]),
        cut in any::<prop::sample::Index>(),
        length in 0..40_usize,
        noise in "([\"'{}();$&#?.:,_~ї😀\n]|//|#class |\\.Add\\(|a){0,6}",
    ) {
        let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join("examples").join(name)).unwrap();
        let characters: Vec<_> = text.chars().collect();
        let cut = cut.index(characters.len());
        let before = String::from_iter(&characters[..cut]) + &noise;
        let text = before.chars().chain(characters.iter().copied().skip(cut + length)).collect::<String>();
        let analysis = Checker::new().analyse(name, &text);
        analysis.findings().iter().for_each(|it| drop(analysis.fixes(it)));
        prop_assert!(analysis.outline().iter().all(|it| it.extent.line <= it.name.line));
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        (column.saturating_sub(3)..column + 2).for_each(|it| ask_everything(&analysis, before.split('\n').count(), it));
    }
}
