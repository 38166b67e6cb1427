//! Which names are known where. Rooms, object blocks and routines open scopes.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use crate::e1p::ast::Binding;
use crate::e1p::problem::QuestProblem;
use crate::report::excerpt;
use crate::report::suggest::closest;

/// Outside [`Self::Value`], a binding only carries an index.
#[derive(Clone, Copy, PartialEq)]
pub enum Namespace {
    Value,
    Phrase,
    Conversation,
    Room,
}

#[derive(Default)]
struct Scope {
    names: [FxHashMap<CompactString, Binding>; 4],
    room: Option<CompactString>,
}

pub struct Scopes {
    /// The first pass's come first, in the order that the second pass reopens them in.
    all: Vec<Scope>,
    open: Vec<usize>,
    reopened: usize,
    /// The room that each name was defined in, to explain why it is not known elsewhere.
    owners: FxHashMap<CompactString, CompactString>,
    pub top_initial: Option<usize>,
}

impl Scopes {
    pub fn new() -> Self {
        let mut scopes = Self {
            all: vec![Scope::default()],
            open: vec![0],
            reopened: 0,
            owners: FxHashMap::default(),
            top_initial: None,
        };
        scopes.define(Namespace::Value, "CurrentRoom", Binding::CurrentRoom);
        scopes
    }

    pub fn open(&mut self, room: Option<&str>) {
        self.open.push(self.all.len());
        self.all.push(Scope { room: room.map(Into::into), ..Scope::default() });
    }

    pub fn rewind(&mut self) {
        self.reopened = 0;
    }

    pub fn reopen(&mut self) {
        self.reopened += 1;
        self.open.push(self.reopened);
    }

    pub fn close(&mut self) {
        self.open.pop();
    }

    pub fn is_global(&self) -> bool {
        self.open.len() == 1
    }

    fn visible(&self) -> impl Iterator<Item = &Scope> {
        self.open.iter().rev().map(|&index| &self.all[index])
    }

    pub fn note_owner(&mut self, name: &str) {
        if let Some(room) = self.open.last().and_then(|&index| self.all[index].room.clone()) {
            self.owners.insert(name.into(), room);
        }
    }

    /// Gives false if the innermost scope has the name already.
    pub fn define(&mut self, namespace: Namespace, name: &str, binding: Binding) -> bool {
        self.note_owner(name);
        let innermost = self.open.last().copied().unwrap_or_default();
        self.all[innermost].names[namespace as usize].insert(name.into(), binding).is_none()
    }

    pub fn find(&self, namespace: Namespace, name: &str) -> Option<Binding> {
        self.visible().find_map(|scope| scope.names[namespace as usize].get(name).copied())
    }

    /// What to write, if `name` is known as another kind of thing.
    pub fn advice(&self, namespace: Namespace, name: &str) -> Option<String> {
        let is = |other| self.find(other, name).is_some();
        Some(match namespace {
            Namespace::Value if is(Namespace::Phrase) => format!("a phrase gives its result to `call {name}()`"),
            Namespace::Phrase if is(Namespace::Conversation) => {
                "a conversation cannot be called: make its check hold, and write `next conversation`".into()
            }
            Namespace::Phrase if is(Namespace::Room) => format!("a room is entered with `enter {name}`"),
            _ => return None,
        })
    }

    /// Why `name` was not found. A suggestion takes time, so it is made only if asked for.
    pub fn explain(&self, namespace: Namespace, name: &str, suggests: bool) -> QuestProblem {
        let here = self.visible().find_map(|scope| scope.room.as_ref());
        if let Some(room) = self.owners.get(name).filter(|&room| Some(room) != here) {
            return QuestProblem::OutsideRoom { name: excerpt(name), room: excerpt(room) };
        }
        let known = self
            .visible()
            .flat_map(|scope| scope.names[namespace as usize].keys())
            .map(CompactString::as_str);
        let kind = ["flag, constant, object or list", "phrase", "conversation", "room"]
            [namespace as usize];
        QuestProblem::Unknown {
            kind,
            name: excerpt(name),
            similar: suggests.then(|| closest(name, known)).flatten(),
        }
    }
}
