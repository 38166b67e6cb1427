//! What people write out of habit from C, Python and their like, and the ELI form of each.
//!
//! These are consulted only for text that could not run, so they never change what a script means.

use super::ast::{Operator, Piece, PieceKind};
use super::input::{Input, between, name, skip_space, span_of};
use super::lexical::is_name_character;
use super::{Mistake, SyntaxError};
use crate::source::{Source, Span};

/// The ways to write it elsewhere, the advice, and what can simply take its place.
type Habit = (&'static [&'static str], &'static str, Option<&'static str>);

pub const FOR: &str = "set the counter first: `$i = 0; for ($i, < 10, +1) { … }`";
const FOR_EACH: &str = "write `for ($value in &list) { … }`";
const SELECT: &str = "write `select ($x) { when 1 then { … } }`";
const PROTECT: &str = "`#protect { … }` goes on after an error, and `_LastError()` tells which";
const POWER: &str = "write `_pow(x, y)`";
const COMMENT: &str = "a comment begins with `//` and ends at `;`";

const FIRST_WORDS: &[Habit] = &[
    (&["break"], "write `#break`", Some("#break")),
    (&["continue"], "write `#continue`", Some("#continue")),
    (&["return"], "`#return` leaves a method, and `_return(…)` ends the script", Some("#return")),
    (&["exit", "quit"], "`#exit` ends the script", None),
    (&["elif", "elsif", "elseif"], "write `else if`", Some("else if")),
    (&["switch", "match", "case", "default"], SELECT, None),
    (&["foreach"], FOR_EACH, None),
    (&["do", "loop", "repeat", "until"], "write `while (condition) { … }`", None),
    (&["try", "catch", "except", "finally"], PROTECT, None),
    (&["throw", "raise"], "write `_throw(message)`", None),
    (&["new"], "an object is made with `&name.Create(Class, \"\")`", None),
    (&["class", "struct"], "write `#class Name { … }`", Some("#class")),
    (
        &["function", "func", "fn", "def", "void", "sub", "procedure"],
        "write `#procedure Name($a) { … }`, or `#method` in a class",
        Some("#procedure"),
    ),
    (&["method"], "write `#method Name($a) { … }`", Some("#method")),
    (&["property"], "write `#property Name = 0;`", Some("#property")),
    (&["public"], "write `#public property` or `#public method`", Some("#public")),
    (&["private"], "a `#property` or `#method` is private unless it is `#public`", None),
    (&["include", "import", "require", "using", "use"], "write `#include file.eh;`", None),
    (
        &["print", "printf", "println", "puts", "echo", "cout", "writeln", "console"],
        "write `_WriteOut(text #endl)`",
        None,
    ),
    (
        &["var", "let", "const", "local", "auto", "int", "float", "double", "string", "num", "sym"],
        "a variable is made by assigning to it: `$x = 1;`, or `$x = num 1;` to name its type",
        None,
    ),
];

const DIRECTIVES: &[Habit] = &[
    (&["#define"], "a decoration stands for text: `?name = …;`", None),
    (&["#import", "#using", "#require"], "write `#include`", Some("#include")),
    (&["#function", "#func", "#def", "#proc"], "write `#procedure`", Some("#procedure")),
    (&["#private"], "a `#property` or `#method` is private unless it is `#public`", None),
    (&["#try", "#catch"], PROTECT, None),
    (&["#throw"], "write `_throw(message)`", None),
    (
        &["#if", "#else", "#for", "#while", "#select", "#when", "#count"],
        "`if`, `else`, `select`, `when` and the loops are written without a `#`",
        None,
    ),
];

const CONDITION_WORDS: &[Habit] = &[
    (&["and", "&"], "write `&&`", Some("&&")),
    (&["or", "|"], "write `||`", Some("||")),
    (&["not"], "write `!`", Some("!")),
    (&["true"], "a condition is a number: write `1`", Some("1")),
    (&["false"], "a condition is a number: write `0`", Some("0")),
    (&["mod"], "write `%`", Some("%")),
    (&["^"], POWER, None),
];

fn find(habits: &[Habit], written: &str, span: Span) -> Option<SyntaxError> {
    habits.iter().find_map(|&(spellings, advice, instead)| {
        let what = spellings.iter().find(|it| it.eq_ignore_ascii_case(written))?;
        Some(Mistake::Foreign { what, advice, instead }.at(span))
    })
}

fn foreign(what: &'static str, advice: &'static str, span: Span) -> Option<SyntaxError> {
    Some(Mistake::Foreign { what, advice, instead: None }.at(span))
}

/// For a statement, or the head of one, that begins as none does.
pub fn at_start(input: Input<'_>) -> Option<SyntaxError> {
    if input.starts_with(['$', '&', '_', ':']) {
        return None;
    }
    let start = span_of(input).start;
    let first = |length| Span { start, end: start + length };
    match input.get(..2) {
        Some("/*") => return foreign("/* … */", COMMENT, first(2)),
        Some("# ") => return foreign("# …", COMMENT, first(1)),
        Some("--") if !input[2..].starts_with(['$', '&']) => {
            return foreign("-- …", COMMENT, first(2));
        }
        Some("++") => return foreign("++$x", "write `$x++`", first(2)),
        Some("--") => return foreign("--$x", "write `$x--`", first(2)),
        _ => {}
    }
    let (rest, word) = name(input).ok()?;
    if word.text == "for" && input.matches('(').count() > input.matches(')').count() {
        return Some(Mistake::ThreeStatementFor.at(span_of(input)));
    }
    // `string = 5` only lacks its `$`.
    find(FIRST_WORDS, &word.text, word.span).filter(|_| !skip_space(rest).starts_with('='))
}

pub fn in_directive(written: &str, span: Span) -> Option<SyntaxError> {
    find(DIRECTIVES, written, span)
}

/// For what follows a variable or a property in place of `=`.
pub fn after_target(input: Input<'_>) -> Option<SyntaxError> {
    let input = skip_space(input);
    let start = span_of(input).start;
    let first = |length| Span { start, end: start + length };
    if input.starts_with(":=") {
        let (what, advice, instead) = (":=", "write `=`", Some("="));
        Some(Mistake::Foreign { what, advice, instead }.at(first(2)))
    } else if input.starts_with(".=") {
        foreign(".=", "texts are joined by standing side by side: `$s = $s $more`", first(2))
    } else if input.starts_with('[') {
        foreign("$x[…]", "an item of a `List` is `&list.$i` or `&list.($i + 1)`", first(1))
    } else if input.starts_with("->") || input.starts_with('.') {
        let what = if input.starts_with('.') { "$x.Member" } else { "->" };
        foreign(what, "a member of the object that `$x` names is `&$x.Member`", first(1))
    } else {
        None
    }
}

/// For the head of a `for` that does not parse.
pub fn in_for(input: Input<'_>) -> Option<SyntaxError> {
    let span = span_of(input);
    let mut words = input.split(|it| !is_name_character(it) && it != '$');
    if words.any(|word| matches!(word, "in" | "of" | "as")) || input.contains(" : ") {
        return Some(Mistake::Unlike { what: "a loop over items", advice: FOR_EACH }.at(span));
    }
    let start = input.split(',').next().unwrap_or_default();
    start.contains('=').then(|| Mistake::Unlike { what: "a counting loop", advice: FOR }.at(span))
}

/// For the step of a `for`, if it is `$i++` or `$i--`.
pub fn in_step(pieces: &[Piece]) -> Option<SyntaxError> {
    let [.., one, other] = pieces else { return None };
    let instead = match (&one.kind, &other.kind) {
        (PieceKind::Operator(Operator::Add), PieceKind::Operator(Operator::Add)) => "+1",
        (PieceKind::Operator(Operator::Subtract), PieceKind::Operator(Operator::Subtract)) => "-1",
        _ => return None,
    };
    let advice = "the step of a `for` is an amount, such as `+1` or `-1`";
    let what = if instead == "+1" { "++" } else { "--" };
    let mistake = Mistake::Foreign { what, advice, instead: Some(instead) };
    Some(mistake.at(pieces[0].span.to(other.span)))
}

pub fn in_condition(pieces: &[Piece], source: &Source) -> Option<SyntaxError> {
    pieces
        .iter()
        .filter(|piece| matches!(piece.kind, PieceKind::Word))
        .find_map(|word| find(CONDITION_WORDS, source.slice(word.span), word.span))
}

/// For a comparison's sign at the start of `input`.
pub fn in_comparison(input: Input<'_>) -> Option<SyntaxError> {
    let signs = [
        ("===", "write `==`", "=="),
        ("!==", "write `!=`", "!="),
        ("<>", "write `!=`", "!="),
        ("=>", "write `>=`", ">="),
        ("=<", "write `<=`", "<="),
    ];
    let (what, advice, instead) = signs.into_iter().find(|(sign, ..)| input.starts_with(sign))?;
    let span = between(input, nom::Input::take_from(&input, what.len()));
    Some(Mistake::Foreign { what, advice, instead: Some(instead) }.at(span))
}

/// For arithmetic in which `piece` stands where a number should, after `before`.
pub fn in_arithmetic(before: &Piece, piece: &Piece) -> Option<SyntaxError> {
    let span = before.span.to(piece.span);
    match (&before.kind, &piece.kind) {
        _ if before.span.end != piece.span.start => None,
        (PieceKind::Operator(Operator::Multiply), PieceKind::Operator(Operator::Multiply)) => {
            foreign("**", POWER, span)
        }
        (PieceKind::Operator(Operator::Divide), PieceKind::Operator(Operator::Divide)) => {
            foreign("//", "write `_floor(a / b)`; a comment cannot begin inside a statement", span)
        }
        _ => None,
    }
}
