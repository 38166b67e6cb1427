//! A state as bytes, with only what can decide how the game goes on. Two states with one key are merged.

use std::ops::Range;
use std::rc::Rc;

use crate::e1p::flow::{Flow, Node};
use crate::e1p::play::{Due, Method, Object, State, Waiter, World};
use crate::e1p::program::{Key, Program};
use crate::e1p::value::Value;

pub struct Keys {
    flow: Flow,
    slots: Vec<Range<usize>>,
    /// The decisive attributes: of every object, and of each.
    attributes: Vec<bool>,
    own_attributes: Vec<Vec<Key>>,
    /// The lists whose shape is decisive, and whether their elements are.
    lists: Vec<(usize, bool)>,
    has_timer: bool,
    has_answers: bool,
    /// The objects as they were at first, with their bytes. Most stay so, and are left out.
    first_objects: Vec<(Rc<Object>, Vec<u8>)>,
}

fn number(bytes: &mut Vec<u8>, mut number: u64) {
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
}

fn index(bytes: &mut Vec<u8>, index: usize) {
    number(bytes, index as u64);
}

fn optional(bytes: &mut Vec<u8>, option: Option<usize>) {
    index(bytes, option.map_or(0, |it| it + 1));
}

fn signed(bytes: &mut Vec<u8>, signed: i64) {
    number(bytes, ((signed << 1) ^ (signed >> 63)) as u64);
}

fn text(bytes: &mut Vec<u8>, text: &str) {
    index(bytes, text.len());
    bytes.extend(text.as_bytes());
}

/// A value's type, and what a reference refers to, can always make an error or a call.
#[inline]
fn value(bytes: &mut Vec<u8>, value: &Value, is_decisive: bool) {
    match value {
        Value::Integer(_) | Value::Unique(_) if !is_decisive => bytes.push(0),
        Value::String(_) if !is_decisive => bytes.push(1),
        Value::Integer(small @ 0..=100) | Value::Unique(small @ 0..=100) => {
            bytes.push(8 + *small as u8)
        }
        Value::Integer(integer) | Value::Unique(integer) => {
            bytes.push(2);
            signed(bytes, *integer);
        }
        Value::String(string) => {
            bytes.push(3);
            text(bytes, string);
        }
        Value::Object(it) | Value::List(it) => {
            bytes.push(4 + u8::from(matches!(value, Value::List(_))));
            index(bytes, *it);
        }
        Value::Flag(variable, offset) => {
            bytes.push(6);
            [u64::from(*variable), *offset].into_iter().for_each(|it| number(bytes, it));
        }
    }
}

fn values(bytes: &mut Vec<u8>, values: &[Value], decisive: &[bool]) {
    index(bytes, values.len());
    values
        .iter()
        .zip(0..)
        .for_each(|(it, position)| value(bytes, it, decisive.get(position) != Some(&false)));
}

impl Keys {
    pub fn new(program: &Program) -> Self {
        let (flow, game) = (Flow::of(program), &program.game);
        let variables = game
            .variables
            .iter()
            .zip(0..)
            .filter(|(_, index)| flow.is_decisive(Node::Variable(*index)));
        let mut own_attributes = vec![Vec::new(); game.objects.len()];
        for node in flow.decisive() {
            if let Node::Attribute(Some(object), key) = node {
                own_attributes[object].push(key);
            }
        }
        let lists = (0..game.lists.len()).filter(|&list| flow.is_decisive(Node::Shape(Some(list))));
        Self {
            slots: variables.map(|(it, _)| it.slot..it.slot.saturating_add(it.length())).collect(),
            attributes: (0..program.members.len())
                .map(|key| flow.is_decisive(Node::Attribute(None, key)))
                .collect(),
            own_attributes,
            lists: lists.map(|list| (list, flow.is_decisive(Node::Elements(Some(list))))).collect(),
            has_timer: flow.is_decisive(Node::Timer),
            has_answers: flow.is_decisive(Node::Answer),
            first_objects: Vec::new(),
            flow,
        }
    }

    pub fn write(&mut self, state: &State, bytes: &mut Vec<u8>) {
        index(bytes, state.callers.len());
        for (frame, stack) in state.calls() {
            index(bytes, frame.at);
            values(bytes, stack, self.flow.stack_at(frame.at).unwrap_or_default());
            [frame.this, frame.candidate].into_iter().for_each(|it| optional(bytes, it));
            index(bytes, 2 * frame.objects.len() + usize::from(frame.leaves));
            frame.objects.iter().for_each(|&object| index(bytes, object));
            self.waiters(&frame.reactions, bytes);
        }
        optional(bytes, state.stop.map(|(at, _)| at));
        optional(bytes, state.stop.and_then(|(_, conversation)| conversation));
        self.variables(&state.world, bytes);
        self.objects(&state.world, bytes);
        self.rest(&state.world, bytes);
    }

    fn waiters(&self, waiters: &[Waiter], bytes: &mut Vec<u8>) {
        index(bytes, waiters.len());
        for waiter in waiters {
            index(bytes, waiter.reaction);
            optional(bytes, waiter.this);
            values(bytes, &waiter.values, self.flow.reaction(waiter.reaction));
        }
    }

    /// Those that are not 0, each after its distance from the last.
    fn variables(&self, world: &World, bytes: &mut Vec<u8>) {
        let mut distance = 0;
        self.slots.iter().cloned().flatten().for_each(|slot| {
            distance += 1;
            let held = world.slots.get(slot);
            if !held.is_zero() {
                index(bytes, std::mem::take(&mut distance));
                value(bytes, held, true);
            }
        });
        bytes.push(0);
        for (name, (variable, held)) in world.externals.iter() {
            if !held.is_zero() && self.flow.is_decisive(Node::Variable(*variable)) {
                text(bytes, name);
                value(bytes, held, true);
            }
        }
        bytes.push(0);
    }

    fn object(&self, position: usize, object: &Object, bytes: &mut Vec<u8>) {
        index(bytes, position + 1);
        index(bytes, object.attributes.len());
        for (key, held) in &object.attributes {
            index(bytes, *key);
            value(
                bytes,
                held,
                self.attributes[*key] || self.own_attributes[position].contains(key),
            );
        }
        index(bytes, object.methods.len());
        for (key, method) in &object.methods {
            index(bytes, *key);
            optional(
                bytes,
                if let Method::Routine(routine) = method { Some(*routine) } else { None },
            );
        }
    }

    fn objects(&mut self, world: &World, bytes: &mut Vec<u8>) {
        for (position, object) in world.objects.iter().enumerate() {
            if self.first_objects.get(position).is_some_and(|(first, _)| Rc::ptr_eq(first, object))
            {
                continue;
            }
            let start = bytes.len();
            self.object(position, object, bytes);
            if self.first_objects.len() == position {
                self.first_objects.push((Rc::clone(object), bytes[start..].to_vec()));
            }
            if self.first_objects[position].1 == bytes[start..] {
                bytes.truncate(start);
            }
        }
        bytes.push(0);
    }

    fn rest(&self, world: &World, bytes: &mut Vec<u8>) {
        for &(list, has_elements) in &self.lists {
            let list = &world.lists[list];
            [list.elements.len(), list.pointer].into_iter().for_each(|it| index(bytes, it));
            list.elements.iter().for_each(|it| value(bytes, it, has_elements));
        }
        for (position, word) in world.disabled.iter().enumerate().filter(|(_, word)| **word != 0) {
            index(bytes, position + 1);
            number(bytes, *word);
        }
        bytes.push(0);
        optional(bytes, world.room);
        signed(bytes, if self.has_timer { world.timer } else { 0 });
        // An alarm is told by how far off it is.
        let due = |bytes: &mut Vec<u8>, due: Due| match due {
            Due::Event(event) => signed(bytes, -1 - event as i64),
            Due::Time(time) => signed(bytes, time.saturating_sub(world.timer).max(0)),
        };
        index(bytes, world.events.waiting.len());
        for (when, waiters) in &world.events.waiting {
            due(bytes, *when);
            self.waiters(waiters, bytes);
        }
        index(bytes, world.events.kept.len());
        for (keeper, (answer, until)) in &world.events.kept {
            index(bytes, *keeper);
            signed(bytes, *answer);
            due(bytes, *until);
        }
        world.choices.iter().for_each(|choice| value(bytes, &choice.number, self.has_answers));
    }
}
