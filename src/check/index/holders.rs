//! Which class the object before a dot has, as far as the script says.
//!
//! It works on the path's text, so that it serves a path that is still being typed too.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Index, Mention, Owner};
use crate::check::library;
use crate::source::Site;
use crate::syntax::Quotes;
use crate::syntax::lexical::OutsideConstants;

/// How many names are followed from one to the next, which may lead in a circle.
const MAX_STEPS: usize = 4;
const MAX_ANCESTORS: usize = 64;
const MAX_PATH_BYTES: usize = 1 << 10;

/// A place that may hold an object.
#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Holder {
    Object(CompactString),
    Variable(usize, CompactString),
    /// What `&$name.Create(…)` makes, in a scope.
    MadeBy(usize, CompactString),
    /// A class and its property.
    Member(CompactString, CompactString),
    Items(Box<Holder>),
}

#[derive(Clone)]
pub enum Held {
    Unknown,
    Number,
    Class(CompactString),
    /// What this path or name gives, in a scope.
    SameAs(Site, usize),
    ItemOf(Site),
}

/// Something is stored in a property or an item of the object at `receiver`.
pub struct Fact {
    pub receiver: Site,
    pub scope: usize,
    pub property: Option<CompactString>,
    pub held: Held,
}

#[derive(Default)]
pub struct Holders(FxHashMap<Holder, Held>);

impl Holders {
    /// A holder that is given two different things is not known to hold either.
    pub fn set(&mut self, holder: Holder, held: Held) {
        let known = self.0.entry(holder).or_insert_with(|| held.clone());
        let is_same = match (&*known, &held) {
            (Held::Number, Held::Number) => true,
            (Held::Class(one), Held::Class(other)) => one == other,
            (Held::SameAs(one, scope), Held::SameAs(other, other_scope)) => {
                one.text() == other.text() && scope == other_scope
            }
            (Held::ItemOf(one), Held::ItemOf(other)) => one.text() == other.text(),
            _ => false,
        };
        if !is_same {
            *known = Held::Unknown;
        }
    }

    pub fn is_assigned(&self, scope: usize, variable: &str) -> bool {
        self.0.contains_key(&Holder::Variable(scope, variable.into()))
    }

    pub fn is_number(&self, scope: usize, variable: &str) -> bool {
        matches!(self.0.get(&Holder::Variable(scope, variable.into())), Some(Held::Number))
    }
}

/// An object: where it was first put, and its class.
type Found<'a> = (Holder, &'a str);

/// Cuts a path at the dots outside its parentheses.
fn steps(path: &str) -> impl Iterator<Item = &str> {
    let (mut depth, mut start) = (0_usize, 0);
    let dots = OutsideConstants::new(path, Quotes::default()).filter(move |&(_, it)| {
        depth = (depth + usize::from(it == '(')).saturating_sub(usize::from(it == ')'));
        it == '.' && depth == 0
    });
    dots.map(|(at, _)| at)
        .chain([path.len()])
        .map(move |end| &path[std::mem::replace(&mut start, end + 1)..end])
}

impl Index {
    pub(super) fn learn(&mut self, facts: Vec<Fact>) {
        for Fact { receiver, scope, property, held } in facts {
            let Some((holder, class)) = self.follow(receiver.text(), scope, MAX_STEPS) else {
                continue;
            };
            let holder = match property {
                Some(property) => {
                    self.member(class, &property).unwrap_or(Holder::Member(class.into(), property))
                }
                None => Holder::Items(Box::new(holder)),
            };
            self.holders.set(holder, held);
        }
    }

    /// The class and its ancestors.
    pub(super) fn line<'a>(&'a self, class: &'a str) -> impl Iterator<Item = &'a str> {
        let parent = |class: &&str| self.parents.get(*class).map(CompactString::as_str);
        std::iter::successors(Some(class), parent).take(MAX_ANCESTORS)
    }

    /// The oldest ancestor that the script defines, or else the class itself.
    pub(super) fn root<'a>(&'a self, class: &'a str) -> &'a str {
        self.line(class).last().unwrap_or(class)
    }

    pub(super) fn is_collection(&self, class: &str) -> bool {
        self.has_collections && library::collections().any(|it| it == self.root(class))
    }

    pub(super) fn class_of<'a>(&'a self, member: &'a Mention) -> Option<&'a str> {
        self.class_of_owner(&member.owner, &member.site, member.scope)
    }

    pub(super) fn class_of_owner<'a>(
        &'a self,
        owner: &'a Owner,
        site: &Site,
        scope: usize,
    ) -> Option<&'a str> {
        match owner {
            Owner::Unknown | Owner::File(_) => None,
            Owner::Class(class) => Some(class),
            Owner::Receiver(span) => self.class_at(site.source.slice(*span), scope),
        }
    }

    pub(super) fn class_at(&self, path: &str, scope: usize) -> Option<&str> {
        self.follow(path, scope, MAX_STEPS).map(|(_, class)| class)
    }

    fn follow(&self, path: &str, scope: usize, fuel: usize) -> Option<Found<'_>> {
        let fuel = fuel.checked_sub(1).filter(|_| path.len() <= MAX_PATH_BYTES)?;
        let mut steps = steps(path.strip_prefix('&').unwrap_or(path));
        let first = steps.next()?;
        let start = match first.strip_prefix('$') {
            Some("this") if !self.holders.is_assigned(scope, "this") => {
                let class = self.scopes[scope].this.as_deref()?;
                (Holder::Member(class.into(), "".into()), class)
            }
            Some("this") => return None,
            Some(name) => self
                .open(Holder::MadeBy(scope, name.into()), scope, fuel)
                .or_else(|| self.open(Holder::Variable(scope, name.into()), scope, fuel))?,
            None => self.open(Holder::Object(first.into()), scope, fuel)?,
        };
        steps.try_fold(start, |(holder, class), step| {
            let method = step.split_once('(').map(|(name, _)| name);
            let is_item = match method {
                Some(name) => {
                    matches!(name, "" | "Get" | "GetOr" | "First" | "Last" | "Pop")
                        && (name.is_empty() || self.is_collection(class))
                }
                None => step.starts_with(|it: char| it == '$' || it.is_ascii_digit()),
            };
            match is_item {
                true => self.open(Holder::Items(Box::new(holder)), scope, fuel),
                false => self.open(self.member(class, step)?, scope, fuel),
            }
        })
    }

    fn member(&self, class: &str, property: &str) -> Option<Holder> {
        let holders = self.line(class).map(|it| Holder::Member(it.into(), property.into()));
        holders.into_iter().find(|holder| self.holders.0.contains_key(holder))
    }

    fn open(&self, holder: Holder, scope: usize, fuel: usize) -> Option<Found<'_>> {
        match self.holders.0.get(&holder)? {
            Held::Class(class) => Some((holder, class)),
            Held::SameAs(path, scope) => self.follow(path.text(), *scope, fuel),
            Held::ItemOf(path) => {
                let (collection, class) = self.follow(path.text(), scope, fuel)?;
                let items = self.is_collection(class).then(|| Holder::Items(Box::new(collection)));
                self.open(items?, scope, fuel.checked_sub(1)?)
            }
            Held::Unknown | Held::Number => None,
        }
    }
}
