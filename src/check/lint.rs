//! The findings that no run would give. The others reuse the run-time error's words and code.

use crate::report::Problem;
use crate::report::suggest::did_you_mean;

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
    "unknown-name",
    "outside-room",
    "redefinition",
    "type-mismatch",
    "unused-phrase",
    "no-choices",
];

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
            Self::CircularInclude(_) | Self::HoldsText(..) => return None,
        })
    }
}
