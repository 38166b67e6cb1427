//! A game with its names resolved: the tables of all that it defines.

use std::rc::Rc;

use compact_str::CompactString;

use super::ast::{Expression, Member, Name, NewValue, Role, Statement, Type};
use super::syntax::Include;
use super::value::Value;
use crate::source::Site;
use crate::value::Text;

/// Constants without a value start here, well away from those that writers pick.
pub const FIRST_UNIQUE: i64 = 1_000_001;

pub struct Game {
    pub site: Site,
    pub includes: Vec<Include>,
    pub constants: Vec<Constant>,
    /// The expressions that gave the constants and the arrays' bounds.
    pub folded: Vec<Expression>,
    pub variables: Vec<Variable>,
    /// How many values the variables hold in all.
    pub slots: usize,
    pub objects: Vec<Label>,
    pub lists: Vec<Label>,
    pub rooms: Vec<Room>,
    pub routines: Vec<Routine>,
    /// What gives things their first values, in source order.
    pub setup: Vec<Setup>,
    /// Each `initial` block with its object. The top-level one is last.
    pub initials: Vec<(usize, Option<usize>)>,
    pub error: Option<usize>,
    pub agenda: Vec<Entry>,
}

pub struct Label {
    pub name: Name,
    /// The name after those of the room, object and routine around it, as in `Cellar.Rats.count`.
    /// Saved games know things by this.
    pub path: CompactString,
    pub extent: Site,
}

impl Label {
    /// The path of what it stands in; empty at the top.
    pub fn owner(&self) -> &str {
        self.path.rsplit_once('.').map_or("", |(owner, _)| owner)
    }
}

pub struct Constant {
    pub label: Label,
    pub value: Value,
}

pub struct Variable {
    pub label: Label,
    pub kind: Type,
    pub is_external: bool,
    pub bounds: Option<(i64, i64)>,
    /// Where its first value is kept.
    pub slot: usize,
}

impl Variable {
    pub fn new(label: Label, kind: Type, is_external: bool, bounds: Option<(i64, i64)>) -> Self {
        Self { label, kind, is_external, bounds, slot: 0 }
    }

    /// How many slots it takes. The host keeps an external one.
    pub fn length(&self) -> usize {
        let last = self
            .bounds
            .map_or(0, |(low, high)| usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX));
        if self.is_external { 0 } else { last.saturating_add(1) }
    }

    /// Whether a host's parameter stands for it, or for one of its elements. Both names are in lower case.
    pub fn is_kept_in(&self, own_name: &str, parameter: &str) -> bool {
        let Some(rest) = parameter.strip_prefix(own_name) else { return false };
        let index = rest.strip_prefix('[').and_then(|it| it.strip_suffix(']')?.parse().ok());
        let is_element = index.and_then(|index| self.offset(index)).is_some();
        self.is_external && (is_element || rest.is_empty() && self.bounds.is_none())
    }

    /// How far the element `index` is from the first, if there is one.
    pub fn offset(&self, index: i64) -> Option<u64> {
        let (low, high) = self.bounds?;
        (low..=high).contains(&index).then(|| index.abs_diff(low))
    }

    /// `name`, or for an array `name[index]`.
    pub fn element_name(&self, name: &str, offset: u64) -> String {
        match self.bounds {
            Some((low, _)) => format!("{name}[{}]", low.wrapping_add_unsigned(offset)),
            None => name.to_owned(),
        }
    }
}

pub struct Room {
    pub name: Text,
    /// It has the room's label.
    pub list: usize,
}

pub struct Routine {
    pub label: Label,
    pub room: Option<usize>,
    pub role: Role,
    /// Its internal variables, among the game's.
    pub internals: std::ops::Range<usize>,
    pub body: Vec<Statement>,
    /// Whether an object has it as a method from the start.
    pub is_method: bool,
}

impl Routine {
    pub fn is_conversation(&self) -> bool {
        matches!(self.role, Role::Conversation(_))
    }

    pub fn name(&self) -> &str {
        match self.role {
            Role::Initial => "Initial",
            Role::Error => "Error",
            _ => &self.label.name.text,
        }
    }
}

pub enum Setup {
    Variable(usize, Rc<Expression>),
    Attribute(usize, Member, NewValue),
    Method(usize, usize),
}

/// The conversations in source order. A section or room that does not apply is skipped up to an index.
pub enum Entry {
    Conversation(usize),
    Section(Expression, usize),
    Room(usize, usize),
}

impl Game {
    pub fn empty(site: Site) -> Self {
        Self {
            site,
            includes: Vec::new(),
            constants: Vec::new(),
            folded: Vec::new(),
            variables: Vec::new(),
            slots: 0,
            objects: Vec::new(),
            lists: Vec::new(),
            rooms: Vec::new(),
            routines: Vec::new(),
            setup: Vec::new(),
            initials: Vec::new(),
            error: None,
            agenda: Vec::new(),
        }
    }

    pub fn add_variable(&mut self, variable: Variable) {
        let slot = self.slots;
        self.slots = slot.saturating_add(variable.length());
        self.variables.push(Variable { slot, ..variable });
    }

    /// The variables before this one are internal.
    pub fn first_flag(&self) -> usize {
        self.routines.last().map_or(0, |routine| routine.internals.end)
    }

    /// The path of the constant without a value that stands for this number.
    pub fn unique_name(&self, number: i64) -> Option<&str> {
        let constant =
            self.constants.get(usize::try_from(number.checked_sub(FIRST_UNIQUE)?).ok()?)?;
        matches!(constant.value, Value::Unique(it) if it == number).then_some(&constant.label.path)
    }

    /// The file's name, without its folder and extension.
    pub fn title(&self) -> String {
        let stem = std::path::Path::new(self.site.source.name()).file_stem();
        stem.unwrap_or_default().to_string_lossy().into_owned()
    }

    /// The text, with that of each included file in the place of its `#include`.
    pub fn whole_text(&self) -> String {
        let mut whole = String::new();
        self.write_whole(&self.site, &mut self.includes.iter().peekable(), &mut whole);
        whole
    }

    fn write_whole(
        &self,
        file: &Site,
        includes: &mut std::iter::Peekable<std::slice::Iter<'_, Include>>,
        whole: &mut String,
    ) {
        let (text, mut done) = (file.source.text(), 0);
        while let Some((site, source)) =
            includes.next_if(|(site, _)| std::sync::Arc::ptr_eq(&site.source, &file.source))
        {
            whole.extend([&text[done..site.span.start as usize], "\n"]);
            self.write_whole(&Site::new(source, site.span), includes, whole);
            whole.push('\n');
            done = site.span.end as usize;
        }
        whole.push_str(&text[done..]);
    }
}
