//! What a running script is told of, and survives.

use std::io;

use crate::report::Problem;

/// Names and values in a warning are excerpts, fit to be shown.
#[derive(Debug, thiserror::Error)]
pub enum Warning {
    #[error("the object `&{0}` exists already")]
    ObjectExists(String),
    #[error("there is no object `&{0}` to destroy")]
    NothingToDestroy(String),
    #[error("`&{object}` has the property `{name}` already")]
    PropertyExists { object: String, name: String },
    #[error("`&{object}` has no property `{name}`")]
    NoProperty { object: String, name: String },
    #[error("there is no class `{0}`, so the nested object has no members")]
    NoNestedClass(String),
    #[error("there is no {kind} `{name}` to drop")]
    NothingToDrop { kind: &'static str, name: String },
    #[error("the {role} of `&{object}` failed")]
    LifecycleFailed { role: &'static str, object: String },
    #[error("there is no parameter `{0}`")]
    NoParameter(String),
    #[error("the parameter `{name}` holds the text `{found}`, not a number")]
    ParameterIsText { name: String, found: String },
    #[error("cannot {action} `{path}`: {cause}")]
    File { action: &'static str, path: String, cause: io::Error },
    #[error("`{path}` has no key `{key}`")]
    NoConfigKey { path: String, key: String },
    #[error("`{0}` is not the identifier of a fragment")]
    NoFragment(String),
    #[error("cannot run the command: {0}")]
    Command(io::Error),
    #[error("cannot load the library `{path}`: {cause}")]
    Library { path: String, cause: String },
    #[error("no library has the handle {0}")]
    NoLibrary(String),
    #[error("cannot import `{symbol}`: {cause}")]
    Import { symbol: String, cause: String },
    #[error("quotes change only at a `#set` that stands outside all blocks")]
    NestedQuoteFlag,
    #[error("a log could not be written and is now off: {0}")]
    LogFailed(io::Error),
    #[error("these numbers are joined as text, which gives `{joined}`")]
    JoinedNumbers { joined: String, row: String },
    #[error("`${variable}` holds text, so these numbers are joined, which gives `{joined}`")]
    JoinedInVariable { variable: String, joined: String },
    #[error("`{digits}` counts as text here, so the row is joined and not computed")]
    JoinedDigits { digits: String, row: String },
    #[error("the new property is called `{0}`")]
    FixedName(String),
    #[error("`{0}` has a decimal comma, so it is no number, and the row is joined as text")]
    DecimalComma(String),
    #[error("the call gives `{0}`, without `&`, so the dot after it is only text")]
    NotFollowed(String),
    #[error("`{path}` may have been cut short: its last row, on line {line}, has no line end")]
    SaveWithoutEnd { path: String, line: usize },
    #[error("`{0}` is empty: it holds no objects")]
    EmptySave(String),
    #[error("the value on line {line} of `{path}` has spaces around it, which are a part of it")]
    SpacesInSave { path: String, line: usize },
    /// A host's own entry in the log.
    #[error("{0}")]
    Note(String),
    #[error("`{method}` refused its `{argument}`: it is {reason}")]
    BadString { method: &'static str, argument: &'static str, reason: &'static str },
    #[error("`{method}` failed: {cause}")]
    HostCall { method: &'static str, cause: String },
}

impl Problem for Warning {
    fn code(&self) -> &'static str {
        match self {
            Self::ObjectExists(_) | Self::PropertyExists { .. } => "already-exists",
            Self::NothingToDestroy(_) => "unknown-object",
            Self::NoProperty { .. } => "unknown-member",
            Self::NoNestedClass(_) => "unknown-class",
            Self::NothingToDrop { .. } => "nothing-to-drop",
            Self::LifecycleFailed { role: "constructor", .. } => "constructor-failed",
            Self::LifecycleFailed { .. } => "destructor-failed",
            Self::NoParameter(_) => "unknown-parameter",
            Self::ParameterIsText { .. } => "not-a-number",
            Self::File { .. } | Self::LogFailed(_) => "file-failed",
            Self::NoConfigKey { .. } => "unknown-key",
            Self::NoFragment(_) => "unknown-fragment",
            Self::Command(_) => "command-failed",
            Self::Library { .. } | Self::NoLibrary(_) | Self::Import { .. } => "library-failed",
            Self::NestedQuoteFlag => "nested-set",
            Self::JoinedNumbers { .. }
            | Self::JoinedInVariable { .. }
            | Self::JoinedDigits { .. } => "joined-numbers",
            Self::FixedName(_) => "fixed-name",
            Self::DecimalComma(_) => "decimal-comma",
            Self::NotFollowed(_) => "not-followed",
            Self::SaveWithoutEnd { .. } | Self::EmptySave(_) | Self::SpacesInSave { .. } => {
                "doubtful-save"
            }
            Self::Note(_) => "note",
            Self::BadString { .. } | Self::HostCall { .. } => "bad-host-call",
        }
    }

    fn help(&self) -> Option<String> {
        Some(match self {
            Self::JoinedNumbers { row, .. } => format!("to compute, write `_num({row})`; to join, leave out `+` and quote the other signs"),
            Self::JoinedInVariable { variable, .. } => format!("a variable keeps the type of its first value; `${variable} = num …;` makes it a number. To join, leave out `+`"),
            Self::JoinedDigits { row, .. } => format!("text with a leading zero, over three decimals or over 15 digits is kept as it is; to compute, write `_num({row})`; to join, leave out `+`"),
            Self::FixedName(_) => "a number from a property or a `num` variable is spelled with `.000`; write `_int(…)` around it, or use a `List`".to_owned(),
            Self::DecimalComma(_) => "write numbers with a point, or convert with `_replace(text, \",\", \".\")`".to_owned(),
            Self::NotFollowed(name) => format!("keep the name as `&{name}`, or put it in a variable and write `&$name.`"),
            _ => return None,
        })
    }
}
