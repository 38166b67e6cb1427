//! Snapshots of the reports. After a change that is meant, run with `INSTA_UPDATE=always` and read the diff.

mod support;

use insta::assert_snapshot;
use support::on_script;

fn report(body: &str) -> String {
    on_script(&["run"], &format!("#begin;\n{body}\n#end;")).stderr
}

#[test]
fn carets_stand_under_cyrillic_text_and_tabs() {
    assert_snapshot!(report("$ціна = 5;\n$назва = чай;\n\t$ціна =\t$ціна * $назва;"));
}

#[test]
fn the_chain_of_calls_is_shown_innermost_first() {
    assert_snapshot!(report(
        "#class Shop {\n  #public method Share($n) {\n    #return 100 / $n;\n  }\n}\n\
         #procedure Split($n) {\n  _WriteOut(&shop.Share($n));\n}\n&shop.Create(Shop, \"\");\n:Split(0);"
    ));
}

#[test]
fn recursion_is_counted_and_not_listed() {
    assert_snapshot!(report("#procedure Down() { :Down(); }\n:Down();"));
}

#[test]
fn run_text_is_shown_with_where_it_was_run() {
    assert_snapshot!(report("$code = \"$a = 1;\n_strlen();\";\n_Run($code);"));
}

#[test]
fn a_decoration_is_shown_with_its_expansion() {
    assert_snapshot!(report("?price = $net * tax;\n$net = 5;\n$net = ?price;"));
}

#[test]
fn text_in_a_condition_points_to_streq() {
    assert_snapshot!(report("$door = open;\nif ($door == open) { }"));
}

#[test]
fn a_repeated_warning_takes_one_line() {
    assert_snapshot!(report("count(2) { &ghost.Destroy(); }"));
}
