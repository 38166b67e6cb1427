//! Everything that changes as a game is played, and its flags.

use super::events::Events;
use super::gate::Gate;
use super::lists::List;
use super::objects::Object;
use super::{Played, Player};
use crate::e1p::ast::Type;
use crate::e1p::problem::{QuestProblem, describe};
use crate::e1p::resolve::{Game, Variable};
use crate::report::excerpt;
use crate::runtime::memory::text_share;
use crate::source::Site;
use crate::value;
use crate::value::Text;

#[derive(Clone)]
pub enum Value {
    Integer(i64),
    String(Text),
    Object(usize),
    List(usize),
    /// A `ref` to a flag. It is only ever stored: reading goes through to the flag.
    Flag(Box<Cell>),
}

/// A flag, an internal variable or an array's element.
#[derive(Clone, Copy, PartialEq)]
pub struct Cell {
    pub variable: usize,
    /// From the array's lower bound.
    pub offset: usize,
}

impl Cell {
    pub fn whole(variable: usize) -> Self {
        Self { variable, offset: 0 }
    }
}

impl Value {
    pub fn zero(kind: Type) -> Self {
        if kind == Type::String { Self::String(Text::new("")) } else { Self::Integer(0) }
    }

    pub fn kind(&self) -> Type {
        match self {
            Self::Integer(_) => Type::Integer,
            Self::String(_) => Type::String,
            Self::Object(_) => Type::Object,
            Self::List(_) => Type::List,
            Self::Flag(_) => Type::Any,
        }
    }

    /// Integers and strings by value, references by identity.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(one), Self::Integer(other)) => one == other,
            (Self::String(one), Self::String(other)) => one.is_equal(other),
            (Self::Object(one), Self::Object(other)) | (Self::List(one), Self::List(other)) => {
                one == other
            }
            (Self::Flag(one), Self::Flag(other)) => one == other,
            _ => false,
        }
    }

    pub fn bytes(&self) -> usize {
        size_of::<Self>() + if let Self::String(text) = self { text_share(text) } else { 0 }
    }
}

pub struct State {
    /// For each variable, its one value or its elements. An external one has none.
    variables: Vec<Vec<Value>>,
    pub objects: Vec<Object>,
    pub lists: Vec<List>,
    pub is_disabled: Vec<bool>,
    /// For each routine.
    gates: Vec<Gate>,
    pub room: Option<usize>,
    pub events: Events,
    /// The phrase and the choice info.
    pub pages: [String; 2],
    /// Whether `pages` have changed since they were shown.
    pub has_news: bool,
    pub choices: Vec<(Text, i64)>,
    pub has_started: bool,
    pub is_over: bool,
}

impl State {
    pub fn new(game: &Game) -> Self {
        Self {
            variables: Vec::new(),
            objects: game.objects.iter().map(|name| Object::new(name)).collect(),
            lists: vec![List::default(); game.lists],
            is_disabled: vec![false; game.routines.len()],
            gates: game.routines.iter().map(|routine| Gate::of(&routine.role, game)).collect(),
            room: None,
            events: Events::new(game.solves),
            pages: Default::default(),
            has_news: false,
            choices: Vec::new(),
            has_started: false,
            is_over: false,
        }
    }

    /// A flag's value, unless it is a string or external.
    pub fn own_integer(&self, variable: usize) -> Option<i64> {
        match self.variables[variable].first()? {
            Value::Integer(number) => Some(*number),
            _ => None,
        }
    }

    /// Whether a conversation's check is worth evaluating.
    pub fn may_start(&self, routine: usize) -> bool {
        !self.is_disabled[routine] && !self.gates[routine].is_shut(self)
    }

    pub fn bytes(&self) -> usize {
        let attributes = self.objects.iter().flat_map(Object::values);
        let values = self
            .variables
            .iter()
            .flatten()
            .chain(attributes)
            .chain(self.lists.iter().flat_map(|it| &it.elements));
        let choices = self.choices.iter().map(|(text, _)| 16 + text_share(text));
        values
            .map(Value::bytes)
            .chain(choices)
            .chain(self.pages.iter().map(String::len))
            .sum::<usize>()
            + self.events.bytes()
    }
}

fn parameter_name(variable: &Variable, offset: usize) -> String {
    match variable.bounds {
        Some((low, _)) => format!("{}[{}]", variable.name.text, low.wrapping_add(offset as i64)),
        None => variable.name.text.to_string(),
    }
}

impl Player<'_> {
    pub(super) fn allocate_variables(&mut self) -> Played {
        for variable in &self.game.variables {
            let last = variable
                .bounds
                .map_or(0, |(low, high)| usize::try_from(high.abs_diff(low)).unwrap_or(usize::MAX));
            let length = if variable.is_external { 0 } else { last.saturating_add(1) };
            self.reserve(length.saturating_mul(size_of::<Value>()), &variable.name.site)?;
            self.state.variables.push(vec![Value::zero(variable.kind); length]);
        }
        Ok(())
    }

    #[inline]
    pub(super) fn load(&mut self, cell: Cell, site: &Site) -> Played<Value> {
        match self.state.variables[cell.variable].get(cell.offset) {
            Some(value) => Ok(value.clone()),
            None => self.load_external(cell, site),
        }
    }

    fn load_external(&mut self, cell: Cell, site: &Site) -> Played<Value> {
        let variable = &self.game.variables[cell.variable];
        let name = parameter_name(variable, cell.offset);
        let Some(held) = self.machine.parameter_at(&name, Some(site)) else {
            return Ok(Value::zero(variable.kind));
        };
        if variable.kind == Type::String {
            return Ok(Value::String(held.into_text()));
        }
        integer_in(&held).map(Value::Integer).ok_or_else(|| {
            self.fail(
                site,
                &QuestProblem::ExternalText {
                    name: excerpt(&name),
                    found: excerpt(&held.as_text()),
                },
            )
        })
    }

    pub(super) fn store(&mut self, cell: Cell, value: Value, site: &Site) -> Played {
        let variable = &self.game.variables[cell.variable];
        self.require(&value, variable.kind, site)?;
        match self.state.variables[cell.variable].get_mut(cell.offset) {
            Some(held) => *held = value,
            None => {
                self.reserve(256, site)?;
                self.machine
                    .stacks
                    .parameters
                    .set(&parameter_name(variable, cell.offset), for_host(value));
            }
        }
        Ok(())
    }

    pub(super) fn require(&mut self, value: &Value, wanted: Type, site: &Site) -> Played {
        if value.kind() == wanted { Ok(()) } else { Err(self.mismatch(value, wanted, site)) }
    }

    #[cold]
    pub(super) fn mismatch(&mut self, value: &Value, wanted: Type, site: &Site) -> super::Jump {
        self.fail(site, &QuestProblem::Mismatch { expected: describe(wanted), found: value.kind() })
    }

    /// What a stored element or attribute reads as.
    pub(super) fn through(&mut self, stored: Value, site: &Site) -> Played<Value> {
        if let Value::Flag(cell) = stored { self.load(*cell, site) } else { Ok(stored) }
    }
}

/// As text where need be, because ELI's numbers do not hold every 64-bit integer.
pub fn for_host(value: Value) -> value::Value {
    match value {
        Value::Integer(number) => value::Value::spelled(&number.to_string()),
        Value::String(text) => value::Value::from(text),
        _ => value::Value::FAILED,
    }
}

/// A host's number, without its fraction.
pub fn integer_in(value: &value::Value) -> Option<i64> {
    let exact = value.as_text().trim().parse().ok();
    exact.or_else(|| {
        value
            .as_number()
            .filter(|number| number.abs() < i64::MAX as f64)
            .map(|number| number as i64)
    })
}
