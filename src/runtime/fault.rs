//! What stops a running script.

use std::io;

use super::budget::Exceeded;
use super::signature::BadSignature;
use crate::report::Problem;
use crate::report::suggest::did_you_mean;
use crate::syntax::Mistake;
use crate::value::number::has_decimal_comma;

/// Names and values in a fault are excerpts, fit to be shown.
#[derive(Debug, thiserror::Error)]
pub enum Fault {
    #[error(transparent)]
    Syntax(Mistake),
    #[error(transparent)]
    Limit(Exceeded),
    #[error("there is no variable `${name}`")]
    UnknownVariable { name: String, similar: Option<String>, is_global: bool },
    #[error("there is no function `{name}`")]
    UnknownFunction { name: String, similar: Option<String> },
    #[error("there is no procedure `{name}`")]
    UnknownProcedure { name: String, similar: Option<String> },
    #[error("there is no class `{name}`")]
    UnknownClass { name: String, similar: Option<String> },
    #[error("there is no object `&{name}`")]
    UnknownObject { name: String, similar: Option<String> },
    #[error("there is no decoration `?{name}`")]
    UnknownDecoration { name: String, similar: Option<String> },
    #[error("`{owner}` has no {kind} `{name}`")]
    UnknownMember { owner: String, kind: &'static str, name: String, similar: Option<String> },
    #[error("`{owner}` has no property `{name}`, but it has `{held}`")]
    OtherSpelling { owner: String, name: String, held: String },
    #[error("`{owner}` has no {kind} `{name}`: it is private in `{class}`, and so not inherited")]
    NotInherited { owner: String, kind: &'static str, name: String, class: String },
    #[error("`{owner}` has no method `{name}`")]
    NotOfAClass { owner: String, name: String, category: String, similar: Option<String> },
    #[error("`{list}` has no item {index}: {}", items(*size))]
    BadIndex { list: String, index: String, size: usize },
    #[error("`{map}` has no key `{key}`")]
    MissingKey { map: String, key: String },
    #[error("`{0}` is empty")]
    EmptyList(String),
    #[error("expected the call to give an object, such as `&name`, found `{0}`")]
    NotAnObject(String),
    #[error("the object was destroyed while the arguments of its method were evaluated")]
    ObjectGone,
    #[error("expected the identifier of a fragment, found `{0}`")]
    UnknownFragment(String),
    #[error("`{member}` is private to `{owner}`")]
    Private { owner: String, member: String },
    #[error("expected a number, found the text `{found}`")]
    NotANumber { found: String, purpose: Purpose },
    #[error("expected a number, found the quoted constant {found}")]
    QuotedNumber { found: String, purpose: Purpose },
    #[error("the function has no result for {0}")]
    Undefined(String),
    #[error("cannot write a date as `{format}`: {cause}")]
    BadFormat { format: String, cause: String },
    #[error("division by zero")]
    DivisionByZero,
    #[error("the result is too large to be a number")]
    NotFinite,
    #[error("expected {what} to be {expected}, found {found}")]
    OutOfRange { what: &'static str, expected: &'static str, found: String },
    #[error("`{callee}` takes {}, but is given {found}", arguments(*expected))]
    ArgumentCount { callee: String, expected: usize, found: usize, signature: String },
    #[error("`{0}` expected a variable here, such as `$name`")]
    ExpectedVariable(String),
    #[error("the method `{0}` returned no result")]
    NoResult(String),
    #[error("`#return` stands outside a method or procedure")]
    ReturnOutsideCall,
    #[error("the {kind} `{name}` is already defined, with another text")]
    Redefinition { kind: &'static str, name: String },
    #[error("the procedure `{0}` has the name of a function")]
    NameOfFunction(String),
    #[error("the name of {0} is empty")]
    EmptyName(&'static str),
    #[error("cannot include `{path}`: {cause}")]
    Include { path: String, cause: io::Error },
    #[error("`_ReadIn` expected a line, found the end of the input")]
    EndOfInput,
    #[error("cannot read the input: {0}")]
    Input(io::Error),
    #[error("{0}")]
    Thrown(String),
    /// With the host's own message.
    #[error("{0}")]
    HostFailed(String),
    #[error("the host's function `{0}` set no result")]
    HostGaveNoResult(String),
    #[error("a panic was caught: {0}")]
    Panic(String),
    #[error(transparent)]
    Signature(BadSignature),
    #[error("the sandbox does not allow {0}")]
    DeniedFunction(&'static str),
    #[error("the sandbox does not allow access to `{0}`")]
    DeniedPath(String),
}

impl Fault {
    pub fn from_panic(panic: &(dyn std::any::Any + Send)) -> Self {
        let text = panic
            .downcast_ref::<&str>()
            .copied()
            .or(panic.downcast_ref::<String>().map(String::as_str));
        Self::Panic(text.unwrap_or("no message").to_owned())
    }
}

/// Why a number was needed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    NumVariable,
    Condition,
    Other,
}

fn items(size: usize) -> String {
    match size {
        0 => "it is empty".to_owned(),
        1 => "its only item is 0".to_owned(),
        _ => format!("its items are 0 to {}", size - 1),
    }
}

fn arguments(count: usize) -> String {
    match count {
        0 => "no arguments".to_owned(),
        1 => "1 argument".to_owned(),
        _ => format!("{count} arguments"),
    }
}

impl Problem for Fault {
    fn code(&self) -> &'static str {
        match self {
            Self::Syntax(mistake) => mistake.code(),
            Self::Limit(exceeded) => exceeded.code(),
            Self::UnknownVariable { .. } => "unknown-variable",
            Self::UnknownFunction { .. } => "unknown-function",
            Self::UnknownProcedure { .. } => "unknown-procedure",
            Self::UnknownClass { .. } => "unknown-class",
            Self::UnknownObject { .. } => "unknown-object",
            Self::UnknownDecoration { .. } => "unknown-decoration",
            Self::UnknownMember { .. }
            | Self::OtherSpelling { .. }
            | Self::NotInherited { .. }
            | Self::NotOfAClass { .. } => "unknown-member",
            Self::BadIndex { .. } | Self::EmptyList(_) => "bad-index",
            Self::MissingKey { .. } => "unknown-key",
            Self::NotAnObject(_) | Self::ObjectGone => "unknown-object",
            Self::UnknownFragment(_) => "unknown-fragment",
            Self::Private { .. } => "private-member",
            Self::NotANumber { purpose, .. } | Self::QuotedNumber { purpose, .. } => {
                match purpose {
                    Purpose::Condition => "text-in-condition",
                    _ => "not-a-number",
                }
            }
            Self::DivisionByZero => "division-by-zero",
            Self::NotFinite | Self::Undefined(_) => "not-finite",
            Self::OutOfRange { .. } | Self::BadFormat { .. } => "out-of-range",
            Self::ArgumentCount { .. } => "argument-count",
            Self::ExpectedVariable(_) => "expected-variable",
            Self::NoResult(_) => "no-result",
            Self::ReturnOutsideCall => "return-outside-call",
            Self::Redefinition { .. } | Self::NameOfFunction(_) => "redefinition",
            Self::EmptyName(_) => "empty-name",
            Self::Include { .. } => "missing-include",
            Self::EndOfInput | Self::Input(_) => "no-input",
            Self::Thrown(_) => "thrown",
            Self::HostFailed(_) => "host-failed",
            Self::HostGaveNoResult(_) => "no-result",
            Self::Panic(_) => "panic",
            Self::Signature(_) => "bad-signature",
            Self::DeniedFunction(_) | Self::DeniedPath(_) => "sandbox",
        }
    }

    fn help(&self) -> Option<String> {
        let help = match self {
            Self::Syntax(mistake) => return mistake.help(),
            Self::Limit(exceeded) => return exceeded.help(),
            Self::UnknownVariable { is_global: true, .. } => {
                "procedures and methods do not see the script's variables; pass it as an argument"
            }
            Self::UnknownVariable { similar, .. } => return did_you_mean("$", similar),
            Self::UnknownObject { similar: None, .. } => {
                "an object exists once `Create` has made it"
            }
            Self::UnknownObject { similar, .. } => return did_you_mean("&", similar),
            Self::UnknownDecoration { similar, .. } => return did_you_mean("?", similar),
            Self::UnknownMember { kind: "property", similar: None, .. } => {
                "a property exists once the class or `Add` has made it"
            }
            Self::UnknownFunction { similar, .. }
            | Self::UnknownProcedure { similar, .. }
            | Self::UnknownClass { similar, .. }
            | Self::UnknownMember { similar, .. } => return did_you_mean("", similar),
            Self::NotInherited { .. } => {
                "mark it `#public`: a child class starts from its parent's public members only"
            }
            Self::OtherSpelling { .. } => {
                "a number from a property or a `num` variable is spelled with `.000`, in a name too; write `_int(…)` around it, or use a `List`"
            }
            Self::NotOfAClass { category, .. } if matches!(category.as_str(), "List" | "Map") => {
                return Some(format!(
                    "`{category}` is a class only after `#include <collections>;`"
                ));
            }
            Self::NotOfAClass { category, similar, .. } => {
                let suggestion =
                    did_you_mean("", similar).map(|it| format!("; {it}")).unwrap_or_default();
                return Some(format!(
                    "there was no class `{category}` when it was created{suggestion}"
                ));
            }
            Self::MissingKey { .. } => "ask `Has(key)` first, or use `GetOr(key, default)`",
            Self::EmptyList(_) => "ask `Size()` first",
            Self::NotAnObject(_) => {
                "a dot follows a result that starts with `&`; put a bare name in a variable, and write `&$name.`"
            }
            Self::NotANumber { found, .. } if has_decimal_comma(found) => {
                "a number has a point, not a comma; `_replace(text, \",\", \".\")` makes it one"
            }
            Self::UnknownFragment(_) => "`#make` gives an identifier, and `#run` uses it up",
            Self::Private { .. } => {
                "only the object's own methods can use it, unless it is `#public`"
            }
            Self::NotANumber { purpose, .. } | Self::QuotedNumber { purpose, .. } => {
                match purpose {
                    Purpose::Condition => {
                        "a condition compares numbers; compare texts with `_streq(a, b)`"
                    }
                    Purpose::NumVariable => "the variable is a `num`; `= sym …` makes it hold text",
                    Purpose::Other => return None,
                }
            }
            Self::ArgumentCount { signature, found: 3.., .. }
                if signature == "Create(category, arguments)" =>
            {
                "a constructor's arguments go in one text: `Create(Point, \"$x, 3\")`"
            }
            Self::ArgumentCount { signature, .. } => return Some(format!("it is `{signature}`")),
            Self::HostGaveNoResult(_) => {
                "a wrapper must call `SetFunctionResult`, if only with empty text"
            }
            Self::DeniedPath(_) => {
                "open a folder to the script with `--allow-dir DIR`, or a host's `allow_dir`"
            }
            Self::NoResult(_) => "a method gives its result with `#return`",
            Self::ReturnOutsideCall => {
                "`_return(…)` ends the script with a result, `#exit` without"
            }
            Self::Redefinition { kind, name } => {
                return Some(format!(
                    "remove the old one first, with `#drop {kind} {name};`, or turn reloading on"
                ));
            }
            _ => return None,
        };
        Some(help.to_owned())
    }

    fn label(&self) -> Option<String> {
        let label = match self {
            Self::Syntax(mistake) => return mistake.label(),
            Self::UnknownVariable { .. } => "nothing has been assigned to this",
            Self::NotANumber { .. } | Self::QuotedNumber { .. } => "this is text",
            Self::DivisionByZero => "this is 0",
            Self::NoResult(_) => "its result is used here",
            Self::Thrown(_) => "thrown here",
            _ => return None,
        };
        Some(label.to_owned())
    }
}
