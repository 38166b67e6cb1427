//! The ops of expressions. A value is left on the stack; a condition is a jump.

use super::{Call, Callee, Jumps, ListOp, Lowerer, Op, Test, Until};
use crate::e1p::ast::{self, Argument, Binding, Comparison, Element, Event, Expression};
use crate::e1p::ast::{ExpressionKind as Is, Operator, Range, Solve, Type};
use crate::e1p::value::Value;
use crate::runtime::parameters::lower_case;
use crate::source::Site;
use crate::value::Text;

pub fn positions(arguments: &[Argument]) -> Box<[usize]> {
    (0..arguments.len()).filter(|&position| arguments[position].is_some()).collect()
}

pub fn call(callee: Callee, arguments: &[Argument], wants_string: bool) -> Call {
    Call { callee, positions: positions(arguments), count: arguments.len(), wants_string }
}

impl Lowerer<'_> {
    pub(super) fn constant(&self, expression: &Expression) -> Option<Value> {
        match &*expression.kind {
            Is::Integer(number) => Some(Value::Integer(*number)),
            Is::String(text) => Some(Value::String(text.clone())),
            Is::Name(_, binding) => match binding.get() {
                Binding::Constant(index) => Some(self.game.constants[index].value.clone()),
                Binding::Object(index) => Some(Value::Object(index)),
                Binding::List(index) => Some(Value::List(index)),
                _ => None,
            },
            _ => None,
        }
    }

    /// A value that must have this type, which is checked here unless resolving could see it.
    pub(super) fn typed(&mut self, expression: &Expression, kind: Type) {
        self.value(expression);
        let first = if let Is::Chain(first, _) = &*expression.kind { first } else { expression };
        let is_open = match &*first.kind {
            Is::Name(_, binding) => binding.get() == Binding::OwnAttribute,
            Is::Attribute(..) | Is::Call(_) | Is::Get(..) | Is::Next { .. } | Is::Chain(..) => true,
            _ => false,
        };
        if is_open {
            self.emit(Op::Expect(kind), &expression.site);
        }
    }

    pub(super) fn value(&mut self, expression: &Expression) {
        crate::os::stack::with_room(|| {
            if let Some(op) = self.last_op(expression) {
                self.emit(op, &expression.site);
            }
        });
    }

    /// Emits the ops of a value, but may leave the last to the caller.
    fn last_op(&mut self, expression: &Expression) -> Option<Op> {
        let site = &expression.site;
        if let Some(value) = self.constant(expression) {
            return Some(Op::Push(value));
        }
        if let Some(variable) =
            self.whole_variable(expression).filter(|&it| !self.game.variables[it].is_external)
        {
            return Some(Op::Load { variable, slot: self.game.variables[variable].slot });
        }
        Some(match &*expression.kind {
            Is::This => Op::This,
            Is::Timer => Op::Timer,
            Is::Name(_, binding) if binding.get() == Binding::CurrentRoom => Op::CurrentRoom,
            Is::Name(name, binding) if !matches!(binding.get(), Binding::Variable(_)) => {
                let key = self.key(&lower_case(&name.text));
                self.emit(Op::OwnAttribute(key, self.next_object), site);
                Op::Read
            }
            Is::Name(..) | Is::Of(..) | Is::Index(..) | Is::Attribute(..) => {
                self.stored(expression);
                Op::Read
            }
            Is::Call(call) => {
                let lowered = self.callee(call);
                self.arguments(&call.arguments);
                Op::Call(Box::new(lowered))
            }
            Is::Negate(inner) => {
                self.emit(Op::Push(Value::Integer(0)), site);
                self.value(inner);
                self.emit(Op::Arithmetic(Operator::Subtract), &inner.site);
                return None;
            }
            Is::Str(inner) => {
                self.typed(inner, Type::Integer);
                Op::Str
            }
            Is::Chain(first, links) => {
                self.value(first);
                for (operator, right) in links {
                    self.value(right);
                    self.emit(Op::Arithmetic(*operator), &right.site);
                }
                return None;
            }
            Is::Get(list, position) => {
                self.typed(list, Type::List);
                self.typed(position, Type::Integer);
                Op::List(ListOp::Get)
            }
            Is::GetIndex(list, element) => {
                self.typed(list, Type::List);
                self.element(element);
                Op::List(ListOp::IndexOf)
            }
            Is::Next { list, moves } => {
                self.typed(list, Type::List);
                Op::List(ListOp::Next { moves: *moves })
            }
            Is::Length(list) => {
                self.typed(list, Type::List);
                Op::List(ListOp::Length)
            }
            Is::AskChoice { keeps } => {
                self.emit(Op::Ask { keeps: *keeps }, site);
                Op::React { signals: true }
            }
            Is::Solve(solve) => {
                self.solve(solve, site);
                return None;
            }
            // A debugger asks for the value of a condition.
            _ => {
                let fails = self.branch(expression, false);
                self.emit(Op::Push(Value::String(Text::new("true"))), site);
                let done = self.emit(Op::Jump(0), site);
                self.arrive(fails);
                self.emit(Op::Push(Value::String(Text::new("false"))), site);
                self.arrive([done]);
                return None;
            }
        })
    }

    /// The same as the value, but a variable gives a `ref` to itself and an attribute what it stores.
    pub(super) fn stored(&mut self, expression: &Expression) {
        if let Some(variable) = self.whole_variable(expression) {
            self.emit(Op::Push(Value::Flag(variable as u32, 0)), &expression.site);
            return;
        }
        match &*expression.kind {
            Is::Index(_, binding, index) => {
                self.typed(index, Type::Integer);
                if let Binding::Variable(variable) = binding.get() {
                    self.emit(Op::Element(variable), &index.site);
                }
            }
            Is::Attribute(object, member) => {
                self.typed(object, Type::Object);
                let key = self.key(&member.key);
                self.emit(Op::Attribute(key), &member.name.site);
            }
            _ => self.value(expression),
        }
    }

    pub(super) fn reference(&mut self, target: &Expression) {
        self.stored(target);
        self.emit(Op::Refer, &target.site);
    }

    pub(super) fn element(&mut self, element: &Element) {
        if element.is_reference {
            self.reference(&element.value)
        } else {
            self.value(&element.value)
        }
    }

    /// Emits a method's object. The arguments are to follow.
    pub(super) fn callee(&mut self, written: &ast::Call) -> Call {
        let callee = match &written.callee {
            ast::Callee::Phrase(phrase) => Callee::Routine(phrase.target.get()),
            ast::Callee::Method(object, member) => {
                self.typed(object, Type::Object);
                Callee::Method(self.key(&member.key))
            }
        };
        call(callee, &written.arguments, written.wants_string.get())
    }

    pub(super) fn arguments(&mut self, arguments: &[Argument]) {
        arguments.iter().flatten().for_each(|argument| self.value(argument));
    }

    pub(super) fn until(&mut self, event: &Event, site: &Site) -> Until {
        match event {
            Event::Named(name) => {
                return Until::Event(self.program.events.insert_full(name.text.clone()).0);
            }
            Event::Timer(Some(delay)) => self.typed(delay, Type::Integer),
            Event::Timer(None) => _ = self.emit(Op::Push(Value::Integer(1)), site),
        }
        Until::Timer
    }

    fn solve(&mut self, solve: &Solve, site: &Site) {
        let keeper = self.program.keepers.len();
        let kept = solve.keep_till.is_some().then(|| self.emit(Op::Kept(keeper, 0), site));
        self.program.keepers.extend(kept.map(|at| (at, solve.weights.len())));
        for (weight, condition) in &solve.weights {
            let fails = condition.as_ref().map(|condition| self.branch(condition, false));
            self.typed(weight, Type::Integer);
            self.emit(Op::Weight, &weight.site);
            if let Some(fails) = fails {
                let done = self.emit(Op::Jump(0), site);
                self.arrive(fails);
                self.emit(Op::Push(Value::Integer(0)), site);
                self.arrive([done]);
            }
        }
        self.emit(Op::Solve(solve.weights.len()), site);
        if let Some(event) = &solve.keep_till {
            let until = self.until(event, site);
            self.emit(Op::Keep(keeper, until), site);
        }
        self.arrive(kept);
    }

    /// Jumps if the condition is `when`, and else goes on.
    pub(super) fn branch(&mut self, condition: &Expression, when: bool) -> Jumps {
        crate::os::stack::with_room(|| self.jumps(condition, when))
    }

    fn jumps(&mut self, condition: &Expression, when: bool) -> Jumps {
        let site = &condition.site;
        let (test, site) = match &*condition.kind {
            Is::Truth(truth) => {
                return (*truth == when)
                    .then(|| self.emit(Op::Jump(0), site))
                    .into_iter()
                    .collect();
            }
            Is::Not(inner) => return self.branch(inner, !when),
            // One operand is enough to make an `and` false, or an `or` true.
            Is::Logic(is_and, operands) if *is_and != when => {
                return operands.iter().flat_map(|it| self.branch(it, when)).collect();
            }
            Is::Logic(..) => return self.otherwise(condition, when),
            Is::In { value, ranges, is_negated } if *is_negated == when => {
                self.value(value);
                let hits = self.ranges(ranges);
                self.emit(Op::Pop, site);
                let miss = self.emit(Op::Jump(0), site);
                self.arrive(hits);
                self.emit(Op::Pop, site);
                return vec![miss];
            }
            Is::In { .. } => return self.otherwise(condition, when),
            Is::Compare(left, comparison, right) => {
                if let Some(test) = self.bound(left, *comparison, right) {
                    return vec![self.emit(Op::Branch { test, when, to: 0 }, site)];
                }
                let is_order = !matches!(comparison, Comparison::Equal | Comparison::NotEqual);
                for side in [left, right] {
                    if is_order { self.typed(side, Type::Integer) } else { self.value(side) }
                }
                (Test::Compare(*comparison), &right.site)
            }
            Is::Has(object, member) => {
                self.typed(object, Type::Object);
                (Test::Has(self.key(&member.key)), site)
            }
            Is::Is(value, kind) => {
                self.value(value);
                (Test::Is(*kind), site)
            }
            Is::AtEnd(list) => {
                self.typed(list, Type::List);
                (Test::AtEnd, site)
            }
            _ => {
                self.value(condition);
                self.emit(Op::Expect(Type::Condition), site);
                self.emit(Op::Pop, site);
                return Jumps::new();
            }
        };
        vec![self.emit(Op::Branch { test, when, to: 0 }, site)]
    }

    fn bound(&self, left: &Expression, comparison: Comparison, right: &Expression) -> Option<Test> {
        let (variable, slot) = self.own_integer(left)?;
        let bound = self.constant(right)?.integer()?.try_into().ok()?;
        Some(Test::Bound {
            variable: variable as u32,
            slot: slot.try_into().ok()?,
            comparison,
            bound,
        })
    }

    /// The same as `branch`, by way of the opposite jumps.
    fn otherwise(&mut self, condition: &Expression, when: bool) -> Jumps {
        let opposite = self.branch(condition, !when);
        let jump = self.emit(Op::Jump(0), &condition.site);
        self.arrive(opposite);
        vec![jump]
    }

    /// Jumps if the top value is in one of the ranges, and leaves it on the stack.
    pub(super) fn ranges(&mut self, ranges: &[Range]) -> Jumps {
        let hit = |range: &Range| {
            let test = match &range.high {
                Some(high) => {
                    [&range.low, high].into_iter().for_each(|end| self.typed(end, Type::Integer));
                    Test::Between
                }
                None => {
                    self.value(&range.low);
                    Test::Equals
                }
            };
            self.emit(Op::Branch { test, when: true, to: 0 }, &range.low.site)
        };
        ranges.iter().map(hit).collect()
    }
}
