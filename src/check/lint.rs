//! The findings that no run would give. The others reuse the run-time error's words and code.

use super::lookalikes::Lookalike;
use crate::report::suggest::did_you_mean;
use crate::report::{Problem, excerpt};
use crate::runtime::Fault;
use crate::syntax::Mistake;

/// Every code that a check can give. `docs/checking.md` has an example of each.
pub const CODES: &[&str] = &[
    "syntax",
    "missing-semicolon",
    "unbalanced-bracket",
    "unclosed-constant",
    "curly-quotes",
    "missing-begin",
    "missing-end",
    "text-after-end",
    "nesting-limit",
    "size-limit",
    "missing-include",
    "circular-include",
    "comment-swallows-code",
    "comment-ends-early",
    "unknown-variable",
    "unknown-function",
    "unknown-procedure",
    "unknown-decoration",
    "unknown-class",
    "unknown-member",
    "argument-count",
    "expected-variable",
    "bad-signature",
    "missing-call-marker",
    "text-in-condition",
    "not-a-number",
    "private-member",
    "no-result",
    "return-outside-call",
    "unreachable-code",
    "joined-numbers",
    "fixed-name",
    "literal-escape",
    "nested-quotes",
    "read-as-text",
    "lost-places",
    "property-for-key",
    "falls-through",
    "loop-counter",
    "not-portable",
    "unknown-name",
    "outside-room",
    "redefinition",
    "type-mismatch",
    "unused-phrase",
    "no-choices",
    "unmatched-event",
    "unused-room",
    "endless-loop",
];

/// A problem that a check can report.
pub trait Finding: Problem {
    /// What mends it in the place of `written`, the text that it points at.
    fn correction(&self, _written: &str) -> Option<String> {
        None
    }
}

impl Finding for Fault {}

impl Finding for Mistake {
    fn correction(&self, written: &str) -> Option<String> {
        Mistake::correction(self, written)
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Lint {
    #[error("`{0}` is already being included")]
    CircularInclude(String),
    #[error("there is no function `{name}`, unless the host adds it")]
    UnknownFunction { name: String, similar: Option<String> },
    #[error("`{written}` lacks its `{marker}`, so it is text and not a call")]
    MissingMarker { written: String, marker: char },
    #[error("a procedure gives no value, so this call is read as text")]
    ProcedureAsValue,
    #[error("`${0}` holds text that is not a number")]
    HoldsText(String, bool),
    #[error("the method `{0}` returns no result")]
    NoResult(String),
    #[error("`&this` lacks its `$`, so it is an object named `this`")]
    BareThis,
    #[error("this can never run")]
    Unreachable,
    #[error("this argument is read as text, so its numbers are joined and not computed")]
    JoinedArgument(String),
    #[error("`${name}` is a `sym`, so these numbers are joined and not computed")]
    JoinedInVariable { name: String, row: String },
    #[error("`{0}` is no operator, so these numbers are joined and not computed")]
    NoOperator(&'static str, &'static str),
    #[error("this number is spelled with three decimals, so the property gets a name like `1.000`")]
    FixedName(String),
    #[error("`#endl` ends a line only in `_WriteOut`; here it is five characters")]
    LiteralEndl,
    #[error("a constant has no escapes, so `\\n` is two characters")]
    LiteralEscape,
    #[error("the inner quotes end the constant and open another, so they are not in the text")]
    NestedQuotes { quote: char, inside: String },
    #[error(transparent)]
    Lookalike(Lookalike),
    #[error("this text looks like a number, so it becomes one again and loses its places")]
    LostPlaces,
    #[error("this holds {0}: a number is rounded to three places when it is stored")]
    RoundedFactor(f64),
    #[error("`{0}` is about the map's properties, not its keys")]
    PropertyForKey(&'static str, &'static str),
    #[error(
        "`select` reads its subject anew for each `when`, so `when {0}` runs straight after this"
    )]
    FallsThrough(String),
    #[error(
        "`for` does not start `${0}` anew, so once it has reached this bound the loop does not run"
    )]
    SpentCounter(String),
    #[error(
        "the step is read once and then added each round, so this is not the counter's next value"
    )]
    CounterInStep(String),
    #[error("there is no class `{0}`")]
    MissingCollections(String),
    #[error("the original interpreter lacks {0}")]
    NotPortable(String),
}

impl Finding for Lint {
    fn correction(&self, written: &str) -> Option<String> {
        Some(match self {
            Self::JoinedArgument(_) => format!("_num({written})"),
            Self::JoinedInVariable { .. } => format!("num {written}"),
            Self::FixedName(_) => format!("_int({written})"),
            Self::Lookalike(Lookalike::Member(_)) => format!("&{written}"),
            Self::LostPlaces => format!("{written} \"\""),
            Self::PropertyForKey(_, instead) => (*instead).to_owned(),
            Self::CounterInStep(step) => step.clone(),
            Self::LiteralEndl => "_char(10)".to_owned(),
            Self::LiteralEscape => {
                let (text, quote) = written.split_at(written.len() - 1);
                format!("{}{quote} #endl", text.strip_suffix("\\n")?)
            }
            Self::NestedQuotes { quote, inside } if !inside.contains(*quote) => {
                format!("{quote}{inside}{quote}")
            }
            _ => return None,
        })
    }
}

impl Problem for Lint {
    fn code(&self) -> &'static str {
        match self {
            Self::CircularInclude(_) => "circular-include",
            Self::UnknownFunction { .. } => "unknown-function",
            Self::MissingMarker { .. } => "missing-call-marker",
            Self::ProcedureAsValue | Self::NoResult(_) => "no-result",
            Self::HoldsText(_, true) => "text-in-condition",
            Self::HoldsText(_, false) => "not-a-number",
            Self::BareThis => "unknown-variable",
            Self::Unreachable => "unreachable-code",
            Self::JoinedArgument(_) | Self::JoinedInVariable { .. } | Self::NoOperator(..) => {
                "joined-numbers"
            }
            Self::FixedName(_) => "fixed-name",
            Self::LiteralEndl | Self::LiteralEscape => "literal-escape",
            Self::NestedQuotes { .. } => "nested-quotes",
            Self::Lookalike(_) => "read-as-text",
            Self::LostPlaces => "lost-places",
            Self::RoundedFactor(_) => "rounded-factor",
            Self::FallsThrough(_) => "falls-through",
            Self::SpentCounter(_) | Self::CounterInStep(_) => "loop-counter",
            Self::PropertyForKey(..) => "property-for-key",
            Self::MissingCollections(_) => "unknown-class",
            Self::NotPortable(_) => "not-portable",
        }
    }

    fn help(&self) -> Option<String> {
        Some(match self {
            Self::UnknownFunction { name, similar } => did_you_mean("", similar)
                .unwrap_or_else(|| format!("declare the host's with `--function \"{name}(…)\"`")),
            Self::MissingMarker { written, marker } => {
                format!("did you mean `{marker}{written}(…)`?")
            }
            Self::HoldsText(_, true) => {
                "a condition compares numbers; compare texts with `_streq(a, b)`".into()
            }
            Self::NoResult(_) | Self::ProcedureAsValue => {
                "a method gives its result with `#return`".into()
            }
            Self::BareThis => "did you mean `&$this`?".into(),
            Self::Unreachable => "the statement before it never lets the script go on".into(),
            Self::JoinedArgument(row) => {
                format!("write `_num({row})`; to join values, put them side by side, as in `$a $b`")
            }
            Self::JoinedInVariable { name, row } => {
                format!("write `${name} = num {row}`; a variable keeps the type of its first value")
            }
            Self::Lookalike(what) => what.help(),
            Self::FallsThrough(_) => {
                "to run one branch only, select on a copy: `$was = …; select ($was)`".into()
            }
            Self::SpentCounter(name) => format!("set it just before the loop, as in `${name} = 0;`"),
            Self::CounterInStep(step) => format!("write `{step}`"),
            Self::LostPlaces => {
                "call `_fixed` where the text is written out, or add `\"\"` after it".into()
            }
            Self::RoundedFactor(_) => {
                "write the number in the row itself, or name it with a decoration: `?rate = 0.0243;`".into()
            }
            Self::NoOperator(_, instead) | Self::PropertyForKey(_, instead) => {
                format!("write `{instead}`")
            }
            Self::FixedName(number) => {
                format!("write `_int({number})`, or keep the items in a `List`")
            }
            Self::LiteralEndl => "write `_char(10)`".into(),
            Self::LiteralEscape => "write `#endl` after the constant".into(),
            Self::NestedQuotes { quote, inside } => {
                format!("put the other kind of quotes outside: `{quote}{}{quote}`", excerpt(inside))
            }
            Self::MissingCollections(_) => "`#include <collections>;` defines it".into(),
            Self::CircularInclude(_) | Self::HoldsText(..) | Self::NotPortable(_) => return None,
        })
    }
}
