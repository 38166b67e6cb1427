//! What an editor asks about names, whichever the language.

use std::fmt;
use std::sync::Arc;

use super::Host;
use crate::report::Location;
use crate::source::{Site, Source, Span};
use crate::syntax::lexical::is_name_character;

/// What a name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A variable or a parameter; in a game, a flag, a list or an internal variable.
    Variable,
    /// A game's constant.
    Constant,
    /// A built-in function, or the host's.
    Function,
    /// A procedure; in a game, a phrase or a conversation.
    Procedure,
    /// A class.
    Class,
    /// An object.
    Object,
    /// A property; in a game, an attribute.
    Property,
    /// A method.
    Method,
    /// A decoration.
    Decoration,
    /// A trigger.
    Trigger,
    /// A game's room.
    Room,
    /// A game's event.
    Event,
    /// A keyword or a directive.
    Keyword,
    /// A file or a folder to include.
    File,
}

impl fmt::Display for SymbolKind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&format!("{self:?}").to_lowercase())
    }
}

/// What there is to say about a name.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Description {
    /// As it is written where it is used, with its mark: `$hp`, `_strlen`, `:Heal`, `Push`.
    pub name: String,
    /// What it is.
    pub kind: SymbolKind,
    /// Its definition in one line, such as `_strlen(sym pStr)`.
    pub signature: String,
    /// Its parameters, each as it stands in `signature`.
    pub parameters: Vec<String>,
    /// A built-in's help, or the comment above a definition. Plain text, which may be empty.
    pub help: String,
}

impl Description {
    pub(crate) fn new(name: impl Into<String>, kind: SymbolKind) -> Self {
        let name = name.into();
        Self { signature: name.clone(), name, kind, parameters: Vec::new(), help: String::new() }
    }

    /// `lead` stands before the parentheses in the signature.
    pub(crate) fn taking(self, lead: &str, parameters: Vec<String>) -> Self {
        Self { signature: format!("{lead}({})", parameters.join(", ")), parameters, ..self }
    }

    pub(crate) fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: help.into(), ..self }
    }
}

/// One definition in a file's outline.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Outline {
    /// What is defined.
    pub description: Description,
    /// Where its name stands.
    pub name: Location,
    /// All of the definition.
    pub extent: Location,
    /// The definitions inside it.
    pub children: Vec<Outline>,
}

impl Outline {
    /// Puts each definition, given with its name and its extent, into the one around it.
    pub(crate) fn nested(mut flat: Vec<(Description, Site, Span)>) -> Vec<Self> {
        flat.sort_by_key(|(_, _, extent)| (extent.start, u32::MAX - extent.end));
        let (mut top, mut open) = (Vec::new(), Vec::<(u32, Self)>::new());
        let mut close = |open: &mut Vec<(u32, Self)>, offset| {
            while let Some((_, done)) = open.pop_if(|(end, _)| *end <= offset) {
                open.last_mut().map_or(&mut top, |(_, outer)| &mut outer.children).push(done);
            }
        };
        for (description, name, span) in flat {
            close(&mut open, span.start);
            let (extent, name) = (Location::of(&name.at(span)), Location::of(&name));
            open.push((span.end, Self { description, name, extent, children: Vec::new() }));
        }
        close(&mut open, u32::MAX);
        top
    }
}

/// Why a name cannot be changed safely.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// No name stands at the place.
    #[error("there is no name here")]
    NoName,
    /// It is built in, the host's, or defined out of sight.
    #[error("`{0}` is built in, or belongs to the host or to another script")]
    NotOurs(String),
    /// The new name is not well formed.
    #[error("`{0}` cannot be a name here")]
    BadName(String),
    /// The new name already means something else.
    #[error("the name `{0}` is already in use")]
    Taken(String),
    /// The script may also arrive at the name while it runs.
    #[error("`{name}` may also be named at run time, by `{cause}` at {location}")]
    #[non_exhaustive]
    BuiltAtRunTime {
        /// The name.
        name: String,
        /// The code that may build it.
        cause: String,
        /// Where that code is.
        location: Location,
    },
    /// A use of the name may mean this thing or another.
    #[error("the `{name}` at {location} may be this one or another of the same name")]
    #[non_exhaustive]
    Ambiguous {
        /// The name.
        name: String,
        /// Where that use is.
        location: Location,
    },
}

/// The names of one text with its includes. A place is a site whose span is empty.
pub trait Symbols {
    /// The text's own first.
    fn sources(&self) -> &[Arc<Source>];

    /// With the start of the text that they replace. `typed` is the cursor in the newest text, which
    /// is the same as ours up to `place`.
    fn completions(&self, place: &Site, typed: &Site, host: &Host<'_>) -> (u32, Vec<Description>);

    fn description(&self, place: &Site, host: &Host<'_>) -> Option<(Site, Description)>;

    fn call(&self, place: &Site, host: &Host<'_>) -> Option<(Description, usize)>;

    fn definitions(&self, place: &Site) -> Vec<Site>;

    /// Each without its mark, the definitions included.
    fn references(&self, place: &Site) -> Vec<Site>;

    /// Without a new name, tells whether any would do.
    fn may_rename(&self, place: &Site, new_name: Option<&str>) -> Result<(), Refusal>;

    fn outline(&self) -> Vec<Outline>;
}

/// Whether a place is in a site, or at either end of it.
pub fn touches(site: &Site, place: &Site) -> bool {
    (site.span.start..=site.span.end).contains(&place.span.start)
        && Arc::ptr_eq(&site.source, &place.source)
}

/// Splits off the name that `text` ends with, which may be empty.
pub fn split_last_name(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(is_name_character).len())
}

/// The calls that are open at the end of some code, innermost first: the offset of each `(`, and the
/// index of the argument at hand. `characters` are those outside constants.
pub fn open_calls(characters: impl Iterator<Item = (usize, char)>) -> Vec<(usize, usize)> {
    let mut open = Vec::new();
    for (at, character) in characters {
        match character {
            '(' => open.push((at, 0)),
            ')' => _ = open.pop(),
            ',' => open.last_mut().into_iter().for_each(|(_, argument)| *argument += 1),
            _ => {}
        }
    }
    open.reverse();
    open
}
