//! The ways in which plays have come to an end.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Route;
use super::graph::Move;
use crate::e1p::program::Address;
use crate::report::Diagnostic;

/// An ending lists no more variants.
const MAX_VARIANTS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Kind {
    Ending {
        stop: Address,
        conversation: Option<usize>,
        variant: Option<usize>,
    },
    DeadEnd {
        room: Option<usize>,
        after: Option<usize>,
    },
    Error {
        at: Address,
        conversation: Option<usize>,
    },
    Endless {
        at: Address,
        conversation: Option<usize>,
        is_proven: bool,
    },
    /// No ending can be reached from the choice at this op.
    Trap {
        at: Address,
        conversation: usize,
    },
    /// It depends on a `UserFunc` that has no results to try.
    Unknown,
}

impl Kind {
    /// What it is reported as: one ending has many variants, and one error many callers.
    pub fn general(self) -> Self {
        match self {
            Self::Ending { stop, conversation, .. } => {
                Self::Ending { stop, conversation, variant: None }
            }
            Self::Error { at, .. } => Self::Error { at, conversation: None },
            Self::Endless { at, conversation, .. } => {
                Self::Endless { at, conversation, is_proven: true }
            }
            other => other,
        }
    }
}

/// How an outcome was first reached.
pub enum Way {
    Searched(Move),
    Sampled(Route),
}

/// What is shown between the last choice and an ending: by its own conversation, and in all.
pub struct Variant {
    pub own: String,
    pub whole: String,
}

#[derive(Default)]
pub struct Outcomes {
    pub all: IndexMap<Kind, Option<Way>, FxBuildHasher>,
    /// These two are under the general kinds.
    pub errors: FxHashMap<Kind, Diagnostic>,
    pub variants: FxHashMap<Kind, Vec<Variant>>,
}

impl Outcomes {
    pub fn index(&mut self, kind: Kind) -> u32 {
        let entry = self.all.entry(kind);
        let index = entry.index() as u32;
        entry.or_default();
        index
    }

    pub fn kind(&self, index: u32) -> Kind {
        self.all.get_index(index as usize).map_or(Kind::Unknown, |(kind, _)| *kind)
    }

    /// Where an ending's own text varies, that alone tells its variants apart; else all the text does.
    pub fn ending(
        &mut self,
        stop: Address,
        conversation: Option<usize>,
        own: &str,
        whole: &str,
    ) -> Kind {
        let known =
            self.variants.entry(Kind::Ending { stop, conversation, variant: None }).or_default();
        let is_like_first = known.first().is_none_or(|first| first.own == own);
        let variant = known
            .iter()
            .position(|it| it.own == own && (!is_like_first || it.whole == whole))
            .or_else(|| {
                let rivals =
                    known.iter().filter(|it| (it.own == known[0].own) == is_like_first).count();
                (rivals + usize::from(!is_like_first) < MAX_VARIANTS).then(|| {
                    known.push(Variant { own: own.to_owned(), whole: whole.to_owned() });
                    known.len() - 1
                })
            });
        Kind::Ending { stop, conversation, variant }
    }
}
