//! Following values through the ops, with nodes on the stack in their place.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{FIXED, Item, Known, Node, Tracer};
use crate::e1p::ast::{Operator, Role};
use crate::e1p::program::{Address, Call, Callee, Key, ListOp, Op, Target, Test, Until};
use crate::e1p::value::Value;
use crate::runtime::parameters::lower_case;

impl Tracer<'_> {
    /// The stack of a frame that waits at this op.
    pub(super) fn resting(&self, op: &Op) -> Option<Vec<Item>> {
        let taken = match op {
            Op::Call(call) => call.operands(),
            Op::Ask { .. }
            | Op::Wait { .. }
            | Op::React { .. }
            | Op::Solve(_)
            | Op::AwaitResult(_) => 0,
            Op::Enter(_) | Op::Visit | Op::Display | Op::Begin(..) | Op::Turn | Op::Allocate => 0,
            _ => return None,
        };
        Some(self.stack[..self.stack.len().saturating_sub(taken)].to_vec())
    }

    fn pop(&mut self) -> Item {
        self.stack.pop().unwrap_or(FIXED)
    }

    fn push(&mut self, node: Node, known: Known) {
        self.stack.push(Item { node, known });
    }

    fn feed(&mut self, target: Node, source: Node) {
        self.sources.entry(target).or_default().push(source);
    }

    fn join(&mut self, one: Node, other: Node) {
        self.feed(one, other);
        self.feed(other, one);
    }

    fn decide(&mut self, count: usize) {
        for _ in 0..count {
            let item = self.pop();
            self.feed(Node::Decision, item.node);
        }
    }

    /// What is assigned to a `ref` goes to its flag, so a `ref` ties the two together.
    fn store(&mut self, target: Node, item: Item) {
        if item.known == Known::Reference && item.node != Node::Decision {
            self.join(target, item.node);
        } else if item.node != Node::Decision {
            self.feed(target, item.node);
        }
    }

    fn attribute(&mut self, object: Option<usize>, key: Key) -> Node {
        self.attributes.push((object, key));
        Node::Attribute(object, key)
    }

    fn compute(&mut self, at: Address, sources: &[Node]) {
        sources.iter().for_each(|&source| self.feed(Node::Operand(at), source));
        self.push(Node::Operand(at), Known::Scalar);
    }

    pub(super) fn trace(&mut self, op: &Op, at: Address) {
        match *op {
            Op::Push(Value::Object(object)) => self.push(Node::Decision, Known::Object(object)),
            Op::Push(Value::List(list)) => self.push(Node::Decision, Known::List(list)),
            Op::Push(Value::Flag(variable, _)) => {
                self.push(Node::Variable(variable as usize), Known::Variable)
            }
            Op::Push(_) | Op::CurrentRoom | Op::AwaitResult(_) => self.stack.push(FIXED),
            Op::This | Op::Matched => self.push(Node::Decision, Known::Nothing),
            Op::Timer => self.push(Node::Timer, Known::Scalar),
            Op::Load { variable, .. } => self.push(Node::Variable(variable), Known::Scalar),
            Op::Ask { .. } => self.push(Node::Answer, Known::Scalar),
            Op::Duplicate => self.stack.extend(self.stack.last().copied()),
            Op::Element(variable) => {
                self.decide(1);
                self.push(Node::Variable(variable), Known::Variable);
            }
            Op::Read => {
                let item = self.pop();
                self.push(
                    item.node,
                    if item.known == Known::Variable { Known::Scalar } else { item.known },
                );
            }
            Op::Refer => {
                let item = self.pop();
                if item.list().is_some() {
                    self.join(Node::Shape(None), Node::Shape(item.list()));
                    self.join(Node::Elements(None), Node::Elements(item.list()));
                }
                self.push(item.node, Known::Reference);
            }
            Op::Attribute(key) | Op::OwnAttribute(key, _) => {
                let object = if let Op::Attribute(_) = op { self.pop().object() } else { None };
                let node = self.attribute(object, key);
                self.push(node, Known::Nothing);
            }
            Op::Arithmetic(operator) => {
                let (right, left) = (self.pop(), self.pop());
                self.divisor(Some(operator), right);
                self.compute(at, &[left.node, right.node]);
            }
            Op::Assign(target, operator) => self.assign(target, operator),
            Op::Branch { test, .. } => match test {
                Test::Compare(_) => self.decide(2),
                Test::Bound { variable, .. } => {
                    self.feed(Node::Decision, Node::Variable(variable as usize))
                }
                Test::Equals | Test::Between => {
                    self.decide(if let Test::Between = test { 2 } else { 1 });
                    self.trace(&Op::Duplicate, at);
                    self.decide(1);
                }
                Test::Has(_) | Test::Is(_) => _ = self.pop(),
                Test::AtEnd => {
                    let list = self.pop().list();
                    self.feed(Node::Decision, Node::Shape(list));
                }
            },
            Op::Call(ref call) => self.call(call),
            Op::SetInternals(routine, ref positions) => self.pass(routine, positions),
            Op::Return => {
                let result = self.pop();
                self.feed(Node::Result(self.program.routine_at(at)), result.node);
            }
            Op::Pop | Op::Write(_) | Op::DeleteAttribute(_) | Op::DeleteMethod(_) => _ = self.pop(),
            Op::Offer(_) => {
                let (number, _) = (self.pop(), self.pop());
                self.feed(Node::Answer, number.node);
            }
            Op::AddAttribute(key) => {
                let (value, object) = (self.pop(), self.pop());
                let node = self.attribute(object.object(), key);
                self.store(node, value);
            }
            Op::AddMethod(_, routine) => {
                self.pop();
                self.feed(Node::Result(None), Node::Result(Some(routine)));
                for (position, variable) in
                    self.program.game.routines[routine].internals.clone().enumerate()
                {
                    self.feed(Node::Variable(variable), Node::MethodArgument(position));
                }
            }
            Op::List(op) => self.list(op, at),
            Op::SetReaction(reaction, until) => {
                let below =
                    self.stack.len().saturating_sub(self.program.reactions[reaction].operands());
                self.held[reaction] = self.stack.split_off(below);
                self.decide(matches!(until, Until::Timer).into());
            }
            Op::Keep(_, until) => self.decide(matches!(until, Until::Timer).into()),
            Op::Weight | Op::Solve(_) => {
                self.decide(if let Op::Solve(weights) = *op { weights } else { 1 });
                self.stack.push(FIXED);
            }
            _ => {}
        }
    }

    fn divisor(&mut self, operator: Option<Operator>, item: Item) {
        if let Some(Operator::Divide | Operator::Remainder) = operator {
            self.feed(Node::Decision, item.node);
        }
    }

    fn assign(&mut self, target: Target, operator: Option<Operator>) {
        let value = self.pop();
        self.divisor(operator, value);
        self.stack.truncate(self.stack.len().saturating_sub(operator.is_some().into()));
        let held = if let Target::Variable(variable) = target {
            Item { node: Node::Variable(variable), known: Known::Variable }
        } else {
            self.pop()
        };
        if let Target::Attribute(_) = target {
            self.pop();
        }
        if held.node != Node::Decision {
            self.store(held.node, value);
        }
        if held.known != Known::Variable && value.known != Known::Scalar {
            self.copies_objects |= held.list().is_none() && value.list().is_none();
            self.feed(Node::Shape(held.list()), Node::Shape(value.list()));
            self.feed(Node::Elements(held.list()), Node::Elements(value.list()));
            if value.list().is_none() {
                self.feed(Node::Elements(held.list()), Node::AllAttributes);
            }
        }
    }

    fn pass(&mut self, routine: usize, positions: &[usize]) {
        let routine = &self.program.game.routines[routine];
        for position in positions.iter().rev() {
            let item = self.pop();
            if !matches!(routine.role, Role::UserFunc(_)) {
                self.store(Node::Variable(routine.internals.start + position), item);
            }
        }
    }

    fn call(&mut self, call: &Call) {
        if let Callee::Routine(routine) = call.callee {
            self.pass(routine, &call.positions);
            return self.push(Node::Result(Some(routine)), Known::Nothing);
        }
        for &position in call.positions.iter().rev() {
            let item = self.pop();
            self.store(Node::MethodArgument(position), item);
        }
        self.pop();
        self.push(Node::Result(None), Known::Nothing);
    }

    fn list(&mut self, op: ListOp, at: Address) {
        let operands = self.stack.split_off(self.stack.len().saturating_sub(op.operands()));
        let list = self.pop().list();
        let (shape, elements) = (Node::Shape(list), Node::Elements(list));
        let (first, last) =
            (operands.first().copied().unwrap_or(FIXED), operands.last().copied().unwrap_or(FIXED));
        self.feed(elements, shape);
        // A bad position is an error, so it decides.
        let position = match op {
            ListOp::Get | ListOp::AddAfter | ListOp::DeleteAt => Some(first),
            ListOp::Set => Some(last),
            ListOp::Next { .. } | ListOp::DeleteHead | ListOp::DeleteLast => Some(FIXED),
            _ => None,
        };
        position
            .into_iter()
            .flat_map(|it| [it.node, shape])
            .for_each(|node| self.feed(Node::Decision, node));
        if let ListOp::Delete { .. } | ListOp::Replace { .. } = op {
            [elements, first.node].into_iter().for_each(|node| self.feed(shape, node));
        }
        match op {
            ListOp::Get | ListOp::Next { .. } => self.push(elements, Known::Nothing),
            ListOp::IndexOf => self.compute(at, &[elements, first.node]),
            ListOp::Length => self.compute(at, &[shape]),
            ListOp::AddHead | ListOp::AddLast | ListOp::AddAfter | ListOp::Replace { .. } => {
                self.store(elements, last)
            }
            ListOp::Set => self.store(elements, first),
            _ => {}
        }
    }

    pub(super) fn decisive(&mut self) -> FxHashSet<Node> {
        let attributes = std::mem::take(&mut self.attributes);
        let open: FxHashSet<_> =
            attributes.iter().filter(|(object, _)| object.is_none()).map(|(_, key)| *key).collect();
        for (object, key) in attributes {
            self.feed(Node::AllAttributes, Node::Attribute(object, key));
            if self.copies_objects || open.contains(&key) {
                self.join(Node::Attribute(None, key), Node::Attribute(object, key));
            }
        }
        // `enter` and `room check` call the objects in a room's list.
        for room in &self.program.game.rooms {
            self.feed(Node::Decision, Node::Shape(Some(room.list)));
        }
        // External flags of one name are one parameter.
        let mut parameters = FxHashMap::default();
        for (index, variable) in
            self.program.game.variables.iter().enumerate().filter(|(_, it)| it.is_external)
        {
            let first = *parameters.entry(lower_case(&variable.label.name.text)).or_insert(index);
            self.join(Node::Variable(first), Node::Variable(index));
        }
        let (mut decisive, mut pending) = (FxHashSet::default(), vec![Node::Decision]);
        while let Some(node) = pending.pop() {
            if decisive.insert(node) {
                pending.extend(self.sources.get(&node).into_iter().flatten());
            }
        }
        decisive
    }
}
