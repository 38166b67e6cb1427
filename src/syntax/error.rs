//! What the parser can find wrong.

use super::MAX_NESTING;
use super::input::{Input, span_of};
use crate::report::suggest::did_you_mean;
use crate::report::{Problem, excerpt};
use crate::source::{MAX_FILE_BYTES, Span};

#[derive(Clone, Debug)]
pub struct SyntaxError {
    pub span: Span,
    pub mistake: Mistake,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Mistake {
    #[error("expected {0}")]
    Expected(&'static str),
    #[error("this is not a statement")]
    NotAStatement { advice: Option<&'static str> },
    #[error("expected `;` at the end of the statement")]
    MissingSemicolon,
    #[error("unknown directive `{}`", excerpt(name))]
    UnknownDirective { name: String, similar: Option<String> },
    #[error("{what} can stand only {place}")]
    Misplaced { what: &'static str, place: &'static str },
    #[error("a statement cannot begin with a decoration")]
    LeadingDecoration,
    #[error("ELI has no `{0}=`")]
    CompoundAssignment(char),
    #[error("ELI does not write `{what}` here")]
    Foreign { what: &'static str, advice: &'static str, instead: Option<&'static str> },
    #[error("{what} is not written this way")]
    Unlike { what: &'static str, advice: &'static str },
    #[error("the parts of a `for` are separated by commas, not by `;`")]
    ThreeStatementFor,
    #[error("comparisons cannot be chained")]
    SecondComparison,
    #[error("`=` assigns; it does not compare")]
    AssignmentInCondition,
    #[error("there are two parameters named `${0}`")]
    DuplicateParameter(String),
    #[error("this `(` is never closed")]
    UnclosedParenthesis,
    #[error("this `{{` is never closed")]
    UnclosedBlock,
    #[error("this `{0}` closes nothing")]
    Unopened(char),
    #[error("this constant is never closed")]
    UnclosedConstant,
    #[error("the script does not start with `#begin`")]
    MissingBegin { is_swallowed: bool },
    #[error("the script has no `#end`")]
    MissingEnd { is_swallowed: bool },
    #[error("blocks and parentheses are nested deeper than the nesting limit of {MAX_NESTING}")]
    TooDeep,
    #[error("the text is over the source size limit of {} MiB", MAX_FILE_BYTES >> 20)]
    TooLarge,
    #[error("this comment runs on into the next line")]
    CommentSwallowsCode,
    #[error("the `;` ends the comment, so the rest of this line is code")]
    CommentEndsEarly,
    #[error("the curly quote `{0}` does not open a constant")]
    CurlyQuote(char),
    #[error("what follows `#end` is ignored")]
    TextAfterEnd,
}

impl Mistake {
    pub fn at(self, span: Span) -> SyntaxError {
        SyntaxError { span, mistake: self }
    }

    /// What mends the mistake when it takes the place of `written`, the text at its span.
    pub fn correction(&self, written: &str) -> Option<String> {
        Some(match self {
            Self::Foreign { instead, .. } => (*instead)?.to_owned(),
            Self::MissingSemicolon => format!("{written};"),
            Self::AssignmentInCondition => "==".to_owned(),
            Self::CompoundAssignment(operator @ ('+' | '-')) => format!("= {operator}{operator}"),
            Self::CompoundAssignment(operator @ ('*' | '/')) => format!("= {operator}"),
            Self::MissingEnd { is_swallowed: false } => "\n#end;".to_owned(),
            Self::MissingBegin { is_swallowed: false } => format!("#begin;\n{written}"),
            _ => return None,
        })
    }
}

impl Problem for Mistake {
    fn code(&self) -> &'static str {
        match self {
            Self::MissingSemicolon => "missing-semicolon",
            Self::UnclosedParenthesis | Self::UnclosedBlock | Self::Unopened(_) => {
                "unbalanced-bracket"
            }
            Self::UnclosedConstant => "unclosed-constant",
            Self::MissingBegin { .. } => "missing-begin",
            Self::MissingEnd { .. } => "missing-end",
            Self::TooDeep => "nesting-limit",
            Self::TooLarge => "size-limit",
            Self::CommentSwallowsCode => "comment-swallows-code",
            Self::CommentEndsEarly => "comment-ends-early",
            Self::CurlyQuote(_) => "curly-quotes",
            Self::TextAfterEnd => "text-after-end",
            _ => "syntax",
        }
    }

    fn help(&self) -> Option<String> {
        let help = match self {
            Self::NotAStatement { advice } => (*advice)?,
            Self::Foreign { advice, .. } | Self::Unlike { advice, .. } => advice,
            Self::ThreeStatementFor => super::habits::FOR,
            Self::UnknownDirective { similar, .. } => return did_you_mean("", similar),
            Self::LeadingDecoration => "use it right of a `=`, or define it with `?name = …;`",
            Self::CompoundAssignment(operator @ ('+' | '-')) => {
                return Some(format!("write `= {operator}{operator}` before the amount"));
            }
            Self::CompoundAssignment('%') => "write `$x = $x % n`",
            Self::CompoundAssignment(operator) => {
                return Some(format!("write `= {operator}` before the amount"));
            }
            Self::SecondComparison => "join comparisons with `&&` or `||`",
            Self::AssignmentInCondition => "write `==` to compare two numbers",
            Self::UnclosedConstant => {
                "a constant has no escapes; to hold a `\"`, write it in `'…'`"
            }
            Self::MissingBegin { is_swallowed: true } | Self::MissingEnd { is_swallowed: true } => {
                "it is written, but what stands before it lacks its `;` and so takes it in"
            }
            Self::MissingBegin { .. } | Self::MissingEnd { .. } => {
                "a script has the form `#begin Name; … #end;`"
            }
            Self::CommentEndsEarly => {
                "put `//` after that `;` too, or move the code to its own line"
            }
            Self::CurlyQuote(_) => {
                "word processors put curly quotes in; type straight ones, `\"`, instead"
            }
            Self::TooDeep => "move the inner part into a procedure or a variable",
            Self::CommentSwallowsCode => "a comment ends at `;`, not at the end of its line",
            _ => return None,
        };
        Some(help.to_owned())
    }

    fn label(&self) -> Option<String> {
        let label = match self {
            Self::MissingSemicolon => "add `;` after this",
            Self::CommentEndsEarly => "this runs",
            Self::CurlyQuote(_) => "this is read as a word, quote and all",
            Self::CommentSwallowsCode => "this is part of the comment above",
            Self::UnclosedParenthesis | Self::UnclosedBlock | Self::UnclosedConstant => {
                "opened here"
            }
            _ => return None,
        };
        Some(label.to_owned())
    }
}

impl<'a> nom::error::ParseError<Input<'a>> for SyntaxError {
    /// Only ever an alternative that did not match: a real mistake is named where it is found.
    fn from_error_kind(input: Input<'a>, _: nom::error::ErrorKind) -> Self {
        Mistake::NotAStatement { advice: None }.at(span_of(input))
    }

    fn append(_: Input<'a>, _: nom::error::ErrorKind, other: Self) -> Self {
        other
    }
}
