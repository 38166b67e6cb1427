//! Runs the examples in the Markdown files.
//!
//! An example is a block marked `eli`, put between `#begin` and `#end` if it lacks them. The next
//! block, marked `output`, is what it must print; one marked `report` is its standard error. With
//! `check` or `findings`, the example is checked instead, and the block is the full or the short output.
//! A block marked `e1p` is a game, whose player always answers 1.

mod support;

use std::fs;

use libtest_mimic::{Arguments, Failed, Trial};
use support::{files_below, has_extension, on_file, on_script, root};

struct Block {
    line: usize,
    marker: String,
    text: String,
}

fn main() {
    let mut pages = vec![root().join("README.md")];
    pages.extend(
        ["docs", "grammar-notes"].iter().flat_map(|folder| files_below(&root().join(folder))),
    );
    let mut trials = vec![Trial::test("the reference lists every function", reference_is_complete)];
    for page in pages.iter().filter(|page| has_extension(page, "md")) {
        let mut blocks = blocks(&fs::read_to_string(page).unwrap()).into_iter();
        while let Some(example) =
            blocks.find(|block| block.marker == "eli" || block.marker == "e1p")
        {
            let name = format!("{}:{}", page.strip_prefix(root()).unwrap().display(), example.line);
            let expected = blocks.next();
            trials.push(Trial::test(name, move || run(&example, expected)));
        }
    }
    libtest_mimic::run(&Arguments::from_args(), trials).exit();
}

fn blocks(page: &str) -> Vec<Block> {
    let mut blocks = Vec::new();
    let mut lines = page.lines().zip(1..);
    while let Some((fence, line)) = lines.find(|(text, _)| text.starts_with("```")) {
        let inside = lines.by_ref().map(|(text, _)| text).take_while(|text| *text != "```");
        let text = inside.flat_map(|text| [text, "\n"]).collect();
        blocks.push(Block { line, marker: fence[3..].to_owned(), text });
    }
    blocks
}

fn run(example: &Block, expected: Option<Block>) -> Result<(), Failed> {
    let is_framed = example.marker == "e1p" || example.text.contains("#begin");
    let script =
        if is_framed { example.text.clone() } else { format!("#begin;\n{}#end;\n", example.text) };
    let expected = expected.ok_or("the example has no block after it")?;
    let words: &[_] = match expected.marker.as_str() {
        "findings" => &["check", "--format", "short"],
        "check" => &["check"],
        _ => &["run"],
    };
    let finished = on_file(
        words,
        if example.marker == "e1p" { "test.e1p" } else { "test.es" },
        &script,
        b"1\n1\n1\n",
    );
    let got = match expected.marker.as_str() {
        "output" => finished.transcript(),
        "report" | "check" => finished.stderr.clone(),
        "findings" => finished.stdout.clone(),
        other => {
            return Err(format!("the example is followed by `{other}`, not by its output").into());
        }
    };
    if got.trim_end() == expected.text.trim_end() {
        return Ok(());
    }
    Err(format!("expected:\n{}\ngot:\n{got}\n{}", expected.text, finished.stderr).into())
}

fn reference_is_complete() -> Result<(), Failed> {
    let reference = fs::read_to_string(root().join("docs/builtins.md"))?;
    let listing = on_script(&["run"], "#begin; _WriteOut(#funcstack); #end;").stdout;
    let signatures: Vec<_> =
        listing.lines().filter_map(|row| Some(row.split_once("] ")?.1)).collect();
    assert!(signatures.len() > 30, "{listing}");
    match signatures.iter().find(|signature| !reference.contains(&format!("`{signature}`"))) {
        Some(missing) => Err(format!("docs/builtins.md lacks `{missing}`").into()),
        None => Ok(()),
    }
}
