//! The examples that are written in ELI.

mod support;
#[path = "../examples/discounts/till.rs"]
mod till;

use std::fs;

use support::{Finished, eli, finish, root};

fn command(words: &[&str]) -> Finished {
    finish(eli().current_dir(root()).args(words), b"")
}

#[test]
fn the_maze_is_drawn_with_its_way_out() {
    let finished = command(&["run", "--seed", "1", "examples/maze.es", "5", "3"]);
    let drawing = "\
██████████████████████
██··················██
██████████████████··██
██          ██······██
██  ██████████··██████
██            ······██
██████████████████████
The way out takes 8 steps.
";
    assert_eq!((finished.transcript().as_str(), finished.stderr.as_str()), (drawing, ""));
}

fn report_on(sheet: impl AsRef<[u8]>) -> Finished {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sheet.csv");
    fs::write(&path, sheet).unwrap();
    command(&["run", "--deny-warnings", "examples/report/report.es", path.to_str().unwrap()])
}

#[test]
fn the_report_reads_what_a_spreadsheet_saves() {
    let sheet = fs::read_to_string(root().join("examples/report/sales.csv")).unwrap();
    assert!(sheet.starts_with('\u{feff}') && sheet.ends_with("\r\n"));
    let report = r#"Row 6 is left out: its quantity or price is not a number.
Customer                     Orders       Total
Олена Коваль                      1     1249.90
Кав’ярня "Зерно"                  2      459.00
Hill, Dale & Co                   2       25.00
-----------------------------------------------
All                               5     1733.90
"#;
    assert_eq!(report_on(sheet).transcript(), report);
}

#[test]
fn the_report_reads_semicolons_and_decimal_commas() {
    let report =
        report_on("price;quantity;customer\n1\u{a0}000,5;2;\"a;b\"\n0,25;1;007").transcript();
    let rows: Vec<_> = report.lines().map(|row| Vec::from_iter(row.split_whitespace())).collect();
    assert_eq!(rows[1..3], [["a;b", "1", "2001.00"], ["007", "1", "0.25"]], "{report}");
}

#[test]
fn the_report_refuses_what_it_cannot_read() {
    for (sheet, reason) in [
        ("", "there is no column Customer"),
        ("Customer,Quantity\r\n", "there is no column Price"),
        ("Customer,Quantity,Price\r\n\"Ann,1,2\r\n", "row 2 has a quote that is never closed"),
    ] {
        let finished = report_on(sheet);
        assert!(
            finished.status == Some(1) && finished.stderr.contains(reason),
            "{}",
            finished.stderr
        );
    }
}

#[test]
fn the_till_follows_its_rules_and_keeps_its_customers() {
    let (folder, rules) =
        (tempfile::tempdir().unwrap(), include_str!("../examples/discounts/rules.es"));
    let path = folder.path().join("rules.es");
    fs::write(&path, rules).unwrap();
    let mut till = till::Till::new(path.clone()).unwrap();
    assert_eq!(till.charge("Олена", "мед", "10").unwrap(), "72.00, 10% off");

    let generous = rules.replace("$percent + 5", "$percent + 20");
    fs::write(&path, &generous).unwrap();
    till.follow_edits().unwrap();
    assert_eq!(till.charge("Олена", "tea", "2").unwrap(), "4.00, 20% off");
    assert_eq!(till.charge("Тарас", "tea", "2").unwrap(), "5.00, 0% off");

    fs::write(&path, rules.replace("$percent = $percent + 5", "$percent += 25")).unwrap();
    assert_eq!(till.follow_edits().unwrap_err().diagnostic().unwrap().code(), "syntax");
    assert!(till.follow_edits().is_ok(), "a broken edit is reported once");
    assert_eq!(till.charge("Олена", "tea", "2").unwrap(), "4.00, 20% off");
    assert_eq!(till.takings().unwrap().as_number(), Some(85.0));
}
