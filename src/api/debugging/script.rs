//! A stopped ELI script: its calls, and running the editor's code in any of them.

use std::cell::Cell;
use std::rc::Rc;

use super::stepping::{Episode, Position};
use super::stop::{Row, Subject};
use super::tree::{self, Node};
use crate::report::{excerpt, one_line};
use crate::runtime::Machine;
use crate::runtime::functions::CallSite;
use crate::runtime::observing::{Calls, Level};
use crate::runtime::scope::Scope;
use crate::runtime::stack::Frame;
use crate::source::Site;
use crate::value::{Slot, Value};
use crate::{Engine, Error};

pub struct Script<'a> {
    pub machine: &'a mut Machine,
    pub calls: &'a Calls,
    pub site: &'a Site,
}

fn reason(error: Error) -> String {
    match error.diagnostic() {
        Some(limit) if limit.code() == "time-limit" => "it took too long, and was stopped".into(),
        Some(it) => match it.help() {
            Some(help) => format!("{}; {help}", it.message()),
            None => it.message().to_owned(),
        },
        None => error.to_string(),
    }
}

impl<'a> Script<'a> {
    /// The levels that stand at a statement, each with its index and that statement, innermost first.
    fn shown_levels(&self) -> impl Iterator<Item = (usize, &'a Level, &'a Site)> + use<'a> {
        let (levels, innermost) = (&self.calls.levels, self.site);
        levels.iter().enumerate().rev().filter_map(move |(index, level)| {
            let site = levels.get(index + 1).map_or(innermost, |next| &next.entered_from);
            // Such as the making of a nested object, between its owner's line and its constructor.
            let only_passes_on = level.name.is_none()
                && site.span == level.entered_from.span
                && std::sync::Arc::ptr_eq(&site.source, &level.entered_from.source)
                && index + 1 < levels.len();
            (!only_passes_on && !site.source.name().is_empty()).then_some((index, level, site))
        })
    }

    fn frame_of(&self, call: usize) -> Result<(Frame, &'a Rc<Scope>), String> {
        let (index, level, _) = self.shown_levels().nth(call).ok_or("there is no such frame")?;
        // The last to have used the frame knows its size.
        let sharers = self.calls.levels[index..].iter().map(|it| it.frame);
        let frame = sharers
            .chain([self.machine.variables.frame()])
            .take_while(|it| it.base() == level.frame.base())
            .last();
        Ok((frame.unwrap_or(level.frame), &level.scope))
    }

    fn written(&self, site: &Site) -> Site {
        self.machine.relocated(site).as_written().clone()
    }

    /// Runs `text` as a prompt would, with the variables of a call.
    fn run(&mut self, call: usize, text: &str) -> Result<Option<Value>, String> {
        let (frame, scope) = self.frame_of(call)?;
        let from = CallSite {
            site: self.site.clone(),
            arguments: Vec::new(),
            scope: Rc::clone(scope),
            has_warned: Cell::default(),
        };
        let machine = &mut *self.machine;
        let host_call = machine.host.call.replace(Rc::new(from));
        let (triggers, open_if) =
            (std::mem::take(&mut machine.run.triggers), machine.run.open_if.take());
        let evaluate = |machine: &mut Machine| Engine::of(machine).evaluate(text).map_err(reason);
        let result = match frame.base() == machine.variables.frame().base() {
            true => evaluate(machine),
            false => in_outer_frame(machine, frame, scope, evaluate),
        };
        (machine.host.call, machine.deferred_stop) = (host_call, None);
        (machine.run.triggers, machine.run.open_if) = (triggers, open_if);
        result?.map(|value| value.into_runtime().map_err(|fault| fault.to_string())).transpose()
    }

    fn value_of(&mut self, call: usize, text: &str) -> Result<Value, String> {
        self.run(call, text)?.ok_or_else(|| format!("`{}` has no value", excerpt(text)))
    }
}

/// An outer frame cannot grow or call, with others above it, so its variables are lent to a new one.
fn in_outer_frame<T>(
    machine: &mut Machine,
    frame: Frame,
    scope: &Scope,
    work: impl FnOnce(&mut Machine) -> Result<T, String>,
) -> Result<T, String> {
    let exchange = |machine: &mut Machine| {
        for slot in 0..frame.size() {
            let lent = std::mem::replace(machine.variables.slot_mut(slot), Slot::UNSET);
            let running = machine.variables.switch_to(frame);
            let own = std::mem::replace(machine.variables.slot_mut(slot), lent);
            machine.variables.switch_to(running);
            *machine.variables.slot_mut(slot) = own;
        }
    };
    let _metering = machine.budget.metering();
    let caller = machine.variables.enter(0, frame.size(), frame.this);
    exchange(machine);
    let this = machine.variables.slot(0).value().filter(|_| scope.is_method);
    let mut result = work(machine);
    let slots = machine.variables.of_frame(machine.variables.frame());
    if let Some(new) = (frame.size()..slots.len()).find(|&slot| slots[slot].is_set()) {
        result =
            Err(format!("only the innermost call can gain a variable, as `${}`", scope.name(new)));
    }
    // The call itself would go on with the old object.
    if let Some(this) = this.filter(|_| machine.variables.this() != frame.this) {
        *machine.variables.slot_mut(0) = Slot::loose(this);
        result = Err("only the innermost call can change its `$this`".into());
    }
    exchange(machine);
    machine.variables.leave(caller);
    result
}

impl Subject for Script<'_> {
    type Node = Node;

    fn machine(&mut self) -> &mut Machine {
        self.machine
    }

    fn position(&self) -> Position {
        Position {
            site: self.written(self.site),
            depth: (self.calls.levels.len(), 0),
            episode: Episode::Entry(self.calls.entries),
        }
    }

    fn calls(&self) -> Vec<(String, Site)> {
        let name = |level: &Level| {
            let this = self.machine.stacks.objects.get(level.frame.this.unveiled());
            match (&level.name, this) {
                (None, _) => excerpt(one_line(level.entered_from.text()).trim_end_matches(';')),
                (Some(name), Some(this)) => format!("{}.{name}", this.category()),
                (Some(name), None) if name.is_empty() => "the script".to_owned(),
                (Some(name), None) => name.to_string(),
            }
        };
        self.shown_levels().map(|(_, level, site)| (name(level), self.written(site))).collect()
    }

    fn scopes(&self, call: usize) -> Vec<Row<Node>> {
        vec![
            Row::group("Variables", Node::Variables(call), 0),
            Row::group("Objects", Node::Objects, tree::outermost_objects(self.machine).len()),
            Row::group("Parameters", Node::Parameters, 0),
        ]
    }

    fn members(&self, node: &Node, most: usize) -> Vec<Row<Node>> {
        match *node {
            Node::Variables(call) => self.frame_of(call).map_or(Vec::new(), |(frame, scope)| {
                tree::variables(self.machine, frame, scope).take(most).collect()
            }),
            Node::Objects => Vec::new(),
            Node::Parameters => tree::parameters(self.machine, self.site).take(most).collect(),
            Node::Object(id) => tree::properties(self.machine, id).take(most).collect(),
        }
    }

    fn items(&self, node: &Node, start: usize, count: usize) -> Vec<Row<Node>> {
        tree::items(self.machine, node, start, count)
    }

    fn evaluate(&mut self, call: usize, text: &str) -> Result<Row<Node>, String> {
        if let Some(object) = tree::object_named(self.machine, text) {
            return Ok(tree::object_row(text.into(), object));
        }
        Ok(match self.run(call, text)? {
            Some(value) => tree::row(self.machine, text.into(), &value),
            None => Row::plain(String::new(), String::new()),
        })
    }

    fn set(&mut self, node: &Node, name: &str, text: &str) -> Result<Row<Node>, String> {
        let _metering = self.machine.budget.metering();
        let value = match *node {
            Node::Variables(call) => {
                if !self.members(node, usize::MAX).iter().any(|row| row.name == name) {
                    return Err(format!("there is no variable `{}`", excerpt(name)));
                }
                self.run(call, &format!("{name} = {text};"))?;
                self.value_of(call, name)?
            }
            Node::Objects => return Err("an object has no value; set its properties".into()),
            Node::Parameters => {
                let value = self.value_of(0, text)?;
                self.machine.stacks.parameters.set(name, value.clone());
                value
            }
            Node::Object(id) => {
                let value = match tree::object_named(self.machine, text) {
                    Some(object) => Value::text(&object.reference()),
                    None => self.value_of(0, text)?,
                };
                tree::set_property(self.machine, id, name, value)?
            }
        };
        Ok(tree::row(self.machine, name.into(), &value))
    }

    fn holds(&mut self, condition: &str) -> Result<bool, String> {
        // In parentheses it cannot be a statement, so a slip such as `$a = 3` changes nothing.
        let value = self.value_of(0, &format!("({condition})"))?;
        let found = || format!("expected a number, found the text `{}`", excerpt(&value.as_text()));
        value.as_number().map(|number| number > 0.0).ok_or_else(found)
    }
}
