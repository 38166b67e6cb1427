//! Habits from other languages, and what E1P has in their place.

use super::cursor::Cursor;
use super::lexer::Kind;

const ELSE_IF: &str =
    "write `else if (…) … end if end if`: each `else if` needs an `end if` of its own";
const BLOCKS: &str =
    "a block has no braces: it runs to `end if`, `end for`, `end phrase` and so on";
const LENGTH: &str = "a list's length is `L get length`";

/// What to write in place of a word that starts a statement or a definition elsewhere.
const WORDS: &[(&[&str], &str)] = &[
    (&["elif", "elseif", "elsif"], ELSE_IF),
    (&["endif", "fi"], "write `end if`"),
    (
        &["endfor", "endswitch", "endconv", "endphrase", "endroom"],
        "`end` is a word of its own, as in `end for`",
    ),
    (
        &["while", "do", "until", "loop"],
        "the one loop is `for (i = 0, i < 3, i++) … end for`; `repeat` starts a phrase again",
    ),
    (
        &["foreach"],
        "go through a list with `for (i = 0, i < L get length, i++) … L get (i) … end for`",
    ),
    (
        &["break", "continue"],
        "a `when` ends by itself, and `exit` leaves the phrase with its loops",
    ),
    (&["case"], "a branch of a `switch` is `when 1: …`"),
    (&["default"], "the last branch of a `switch` is `else …`"),
    (&["then"], "the statements follow `if (…)` at once, without `then`"),
    (&["goto", "jump"], "go on with `enter Room`, `call Phrase()` or `next conversation`"),
    (
        &["var", "let", "int", "local", "bool", "string", "flag", "const"],
        "write `def flag n = 1` or `def const N = 1`, or in a phrase `internal n = 1`",
    ),
    (
        &["function", "func", "fn", "void", "procedure", "sub"],
        "write `phrase Name … end phrase`; its `internal` variables take the arguments",
    ),
    (&["echo", "say", "write", "puts", "printf", "println"], "text is written with `print(\"…\")`"),
    (&["import", "include", "require"], "write `#include \"file\"`"),
    (&["quit", "halt"], "`stop chat` ends the game"),
];

pub fn character_advice(character: &str) -> Option<String> {
    let advice = match character {
        "{" | "}" => BLOCKS,
        "'" | "`" | "«" | "‘" | "’" => "a string stands between double quotes",
        "#" => "a comment starts with `//`",
        "$" => "a flag's name has no `$`",
        "&" => "conditions are joined with `and` or `&&`",
        "|" => "conditions are joined with `or` or `||`",
        "?" => "choose between two values with `if (…) … else … end if`",
        _ => return None,
    };
    Some(advice.to_owned())
}

/// Advice for a text in which `wanted` was expected at `input`.
pub fn advice(input: Cursor<'_>, wanted: &str) -> Option<String> {
    let before = Cursor { at: input.at.saturating_sub(1), ..input };
    let starts =
        ["a statement", "a definition", "`end switch`"].iter().any(|it| wanted.starts_with(it));
    let known = WORDS.iter().find(|(words, _)| starts && input.is(words));
    let advice = match wanted {
        _ if known.is_some() => known?.1,
        "`)`" if input.is(&["="]) => "`=` assigns; compare with `==`",
        "an expression" if input.is(&["="]) && before.is(&["==", "!="]) => {
            "compare with `==` or `<>`"
        }
        "`end if`" if follows_else_if(input) => ELSE_IF,
        "`,`" if input.is(&[";"]) => "commas part the head of a loop: `for (i = 0, i < 3, i++)`",
        "`(`" if before.is(&["if", "check", "switch"]) => {
            "the condition stands in parentheses, as in `if (n > 0)`"
        }
        "`(`" if input.token().kind == Kind::String => {
            "the text stands in parentheses, as in `print(\"…\")`"
        }
        "`check`" => "a conversation needs a condition, if only `check (true)`",
        _ if wanted.starts_with("`end ")
            && input.is(&["end"])
            && input.skip(1).token().starts_line =>
        {
            return Some(format!("`end` names what it closes: write {wanted}"));
        }
        _ if starts && input.is(&[":"]) => "no colon follows the head of a block",
        _ if input.is(&["("])
            && Cursor { at: input.at.saturating_sub(2), ..input }.is(&["phrase", "choice"]) =>
        {
            "a phrase has no list of parameters: its first `internal` variables take the arguments"
        }
        _ if wanted.starts_with("a statement") && input.starts_definition() => {
            "a definition cannot stand in here: an `end` may be missing above, and a phrase's own variable is `internal n`"
        }
        _ if starts && input.is_word() && input.skip(1).is(&["("]) => return call_advice(input),
        _ if input.is(&["("]) && before.is_word() => return call_advice(before),
        _ => return None,
    };
    Some(advice.to_owned())
}

fn call_advice(name: Cursor<'_>) -> Option<String> {
    Some(if name.is(&["len", "length", "size", "count"]) {
        LENGTH.to_owned()
    } else if name.is(&["random", "rand", "randint"]) {
        "chance is `solve(1, 1, 1)`, which gives 1, 2 or 3".to_owned()
    } else {
        format!("a phrase is called with `call {}(…)`", crate::report::excerpt(&name.token().text))
    })
}

/// Whether the definition under way has an `else if` on one line.
fn follows_else_if(input: Cursor<'_>) -> bool {
    let earlier = (0..input.at).rev().map(|at| Cursor { at, ..input });
    earlier
        .take_while(|it| !it.starts_definition())
        .any(|it| it.is(&["else"]) && it.skip(1).is(&["if"]) && !it.skip(1).token().starts_line)
}
