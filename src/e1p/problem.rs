//! What can be wrong with a quest, before it runs or while it does.

use super::ast::Type;
use crate::report::Problem;
use crate::report::suggest::did_you_mean;

/// Names in it are excerpts, fit to be shown.
#[derive(Debug, thiserror::Error)]
pub enum QuestProblem {
    #[error("`{0}` cannot stand here")]
    StrayCharacter(String),
    #[error("this comment is never closed")]
    UnclosedComment,
    #[error("this string is not closed on its line")]
    UnclosedString,
    #[error("expected {0}")]
    Expected(String),
    #[error("there is no {kind} `{name}`")]
    Unknown { kind: &'static str, name: String, similar: Option<String> },
    #[error("`{name}` belongs to the room `{room}`, and is not known outside it")]
    OutsideRoom { name: String, room: String },
    #[error("`{0}` is defined twice")]
    Duplicate(String),
    #[error("expected {expected}, found {}", describe(*found))]
    Mismatch { expected: &'static str, found: Type },
    #[error("expected a constant expression")]
    NotConstant,
    #[error("`{0}` cannot be assigned")]
    NotAssignable(String),
    #[error("`{0}` is {1}")]
    ArrayUse(String, &'static str),
    #[error("`{name}` is given {found} arguments, but takes at most {most}")]
    TooManyArguments { name: String, most: usize, found: usize },
    #[error("there is no `this` here: no method, object's `initial` or `room check` is running")]
    NoThis,
    #[error("the result does not fit a 64-bit integer")]
    Overflow,
    #[error("the index {index} is outside {low} .. {high}")]
    OutOfBounds { index: i64, low: i64, high: i64 },
    #[error("the list has no element {position}; it has {length}")]
    BadPosition { position: i64, length: usize },
    #[error("the weight {0} is negative")]
    NegativeWeight(i64),
    #[error("`askchoice` has no choices to offer")]
    NoChoices,
    #[error("the front end picked choice {0}, which was not offered")]
    BadChoice(usize),
    #[error("`askchoice` expected an answer, found the end of the input")]
    EndOfInput,
    #[error("no conversation can start{place}{failed}")]
    NoConversation { place: String, failed: String },
    #[error(
        "the game has printed {0} MiB without showing it, so it is probably in an endless loop"
    )]
    NeverShown(usize),
    #[error("the game is not waiting for an answer")]
    NotAsking,
    #[error("the snapshot is of another quest; a saved game carries over")]
    OtherSnapshot,
    #[error("an external flag takes no value here: it has the one that the host gives it")]
    ExternalValue,
    #[error("an array takes no value here: its elements start as 0 or empty")]
    ArrayValue,
    #[error("nothing defines or adds the {kind} `{name}`")]
    NeverDefined { kind: &'static str, name: String, similar: Option<String> },
    #[error("the event `{name}` is {}", if *is_thrown { "thrown, but nothing waits for it" } else { "awaited, but the game never throws it" })]
    UnmatchedEvent { name: String, is_thrown: bool, similar: Option<String> },
    #[error("the room `{0}` is never entered, so its conversations cannot run")]
    NeverEntered(String),
    #[error(
        "once `{0}` starts, it repeats for ever: it asks nothing, and changes nothing that a check reads"
    )]
    RepeatsForEver(String),
    #[error("the UserFunc `{0}` is not bound: the host has registered no function `_{0}`")]
    Unbound(String),
    #[error("the external flag `{name}` holds the text `{found}`, not an integer")]
    ExternalText { name: String, found: String },
    #[error("the phrase `{0}` is never called")]
    NeverCalled(String),
}

/// A problem with other help than its own, if there is any.
pub struct Advised<'a>(pub &'a dyn Problem, pub Option<String>);

impl std::fmt::Display for Advised<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(formatter)
    }
}

impl Problem for Advised<'_> {
    fn code(&self) -> &'static str {
        self.0.code()
    }

    fn help(&self) -> Option<String> {
        self.1.clone().or_else(|| self.0.help())
    }
}

pub fn describe(kind: Type) -> &'static str {
    match kind {
        Type::Integer => "an integer",
        Type::String => "a string",
        Type::Condition => "a condition",
        Type::Object => "an object",
        Type::List => "a list",
        Type::Any => "an integer or a string",
    }
}

impl Problem for QuestProblem {
    fn code(&self) -> &'static str {
        match self {
            Self::StrayCharacter(_) | Self::UnclosedComment | Self::Expected(_) => "syntax",
            Self::Unknown { kind: "attribute" | "method", .. } => "unknown-member",
            Self::Unknown { .. } | Self::NoThis => "unknown-name",
            Self::UnclosedString => "unclosed-constant",
            Self::OutsideRoom { .. } => "outside-room",
            Self::Duplicate(_) => "redefinition",
            Self::Mismatch { .. } | Self::NotConstant | Self::NotAssignable(_) => "type-mismatch",
            Self::ArrayUse(..) | Self::ExternalText { .. } => "type-mismatch",
            Self::TooManyArguments { .. } => "argument-count",
            Self::Overflow | Self::OutOfBounds { .. } | Self::BadPosition { .. } => "out-of-range",
            Self::NegativeWeight(_) | Self::BadChoice(_) => "out-of-range",
            Self::NoChoices => "no-choices",
            Self::EndOfInput => "no-input",
            Self::NoConversation { .. } => "no-conversation",
            Self::NeverShown(_) | Self::RepeatsForEver(_) => "endless-loop",
            Self::NotAsking => "not-asking",
            Self::OtherSnapshot => "bad-save",
            Self::ExternalValue | Self::ArrayValue => "syntax",
            Self::NeverDefined { .. } => "unknown-member",
            Self::UnmatchedEvent { .. } => "unmatched-event",
            Self::NeverEntered(_) => "unused-room",
            Self::Unbound(_) => "unknown-function",
            Self::NeverCalled(_) => "unused-phrase",
        }
    }

    fn help(&self) -> Option<String> {
        let help = match self {
            Self::Unknown { similar, .. }
            | Self::NeverDefined { similar, .. }
            | Self::UnmatchedEvent { similar, .. } => return did_you_mean("", similar),
            Self::NeverEntered(name) => return Some(format!("go there with `enter {name}`")),
            Self::RepeatsForEver(name) => {
                return Some(format!(
                    "change a flag that its check reads, or end it with `disable {name}`"
                ));
            }
            Self::NeverShown(_) => {
                "text is shown by `wait` or `askchoice`; a conversation runs again while its check holds"
            }
            Self::ExternalValue => {
                "set it with `eli run --set NAME=VALUE`, or assign to it in `Initial`"
            }
            Self::ArrayValue => "assign to its elements in `Initial`",
            Self::Mismatch { expected: "an integer", found: Type::Condition } => {
                "a flag holds a number: write 1 or 0, and test it with `== 1`"
            }
            Self::Mismatch { expected: "an object", found: Type::List } => {
                "a list has no attributes or methods: write `L get length`, `L get (0)` or `L add next 5`"
            }
            Self::OutsideRoom { .. } => "define it outside the room to use it everywhere",
            Self::Mismatch { expected: "a string", found: Type::Integer } => {
                "`Str(…)` makes a string of it"
            }
            Self::Mismatch { expected: "a condition", .. } => {
                "compare it with something, as in `n > 0`"
            }
            Self::Mismatch { found: Type::Object | Type::List, .. } => {
                "a list or an attribute holds it with `ref`"
            }
            Self::NoChoices => "add some with `userchoice`; each `askchoice` uses them up",
            Self::NoConversation { .. } => {
                "add a conversation for this case or an `Error` block, or end the game with `stop chat`"
            }
            _ => return None,
        };
        Some(help.to_owned())
    }
}
