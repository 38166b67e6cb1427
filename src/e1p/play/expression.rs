//! Evaluating expressions and conditions.

use super::gate::is_met;
use super::state::Cell;
use super::{Jump, Played, Player, Value};
use crate::e1p::ast::{
    Binding, Comparison, Expression, ExpressionKind as Is, Operator, Range, Type,
};
use crate::e1p::problem::QuestProblem;
use crate::report::Problem;
use crate::runtime::Fault;
use crate::runtime::parameters::lower_case;
use crate::source::Site;
use crate::value::Text;

pub fn arithmetic(left: i64, operator: Operator, right: i64) -> Result<i64, Box<dyn Problem>> {
    let result = match operator {
        Operator::Add => left.checked_add(right),
        Operator::Subtract => left.checked_sub(right),
        Operator::Multiply => left.checked_mul(right),
        Operator::Divide | Operator::Remainder if right == 0 => {
            return Err(Box::new(Fault::DivisionByZero));
        }
        Operator::Remainder => left.checked_rem(right),
        Operator::Divide => left.checked_div(right),
    };
    result.ok_or_else(|| Box::new(QuestProblem::Overflow) as _)
}

/// Defines a method that evaluates an expression which must be of one type.
macro_rules! typed {
    ($($name:ident -> $result:ty: $kind:ident;)*) => {$(
        pub(super) fn $name(&mut self, expression: &Expression) -> Played<$result> {
            match self.value(expression)? {
                Value::$kind(inner) => Ok(inner),
                other => Err(self.mismatch(&other, Type::$kind, &expression.site)),
            }
        }
    )*};
}

impl Player<'_> {
    typed! {
        integer -> i64: Integer;
        string -> Text: String;
        object -> usize: Object;
        list -> usize: List;
    }

    #[inline]
    pub(super) fn value(&mut self, expression: &Expression) -> Played<Value> {
        match &*expression.kind {
            Is::Integer(number) => Ok(Value::Integer(*number)),
            Is::String(text) => Ok(Value::String(text.clone())),
            Is::Name(_, binding) if matches!(binding.get(), Binding::Variable(_)) => {
                self.other_value(expression)
            }
            _ => crate::os::stack::with_room(|| self.other_value(expression)),
        }
    }

    fn other_value(&mut self, expression: &Expression) -> Played<Value> {
        let site = &expression.site;
        if let Some(cell) = self.cell(expression)? {
            return self.load(cell, site);
        }
        Ok(match &*expression.kind {
            Is::This => Value::Object(self.this(site)?),
            Is::Timer => Value::Integer(self.state.events.timer),
            Is::Name(name, binding) => match binding.get() {
                Binding::Constant(index) => self.game.constants[index].clone(),
                Binding::Object(index) => Value::Object(index),
                Binding::List(index) => Value::List(index),
                Binding::CurrentRoom => Value::String(Text::new(
                    self.state.room.map_or("none", |it| &self.game.rooms[it].0),
                )),
                _ => {
                    let this = self.this(site)?;
                    let stored =
                        self.state.objects[this].attribute(&lower_case(&name.text)).cloned();
                    self.through(stored.ok_or(Jump::NoMatch)?, site)?
                }
            },
            Is::Attribute(object, member) => {
                let object = self.object(object)?;
                let stored = self.attribute(object, member)?;
                self.through(stored, site)?
            }
            Is::Call(call) => self.call(call, site)?,
            Is::Negate(inner) => {
                let value = self.value(inner)?;
                self.apply(Value::Integer(0), Operator::Subtract, value, &inner.site)?
            }
            Is::Str(inner) => Value::String(self.integer(inner)?.to_string().into()),
            Is::Chain(first, links) => {
                let mut result = self.value(first)?;
                for (operator, right) in links {
                    let value = self.value(right)?;
                    result = self.apply(result, *operator, value, &right.site)?;
                }
                result
            }
            Is::Get(..) | Is::GetIndex(..) | Is::Next { .. } => self.read_list(expression)?,
            Is::AskChoice { keeps } => Value::Integer(self.ask(*keeps, site)?),
            Is::Solve(solve) => Value::Integer(self.solve(solve)?),
            _ => {
                return Err(self.fail(
                    site,
                    &QuestProblem::Mismatch { expected: "a value", found: Type::Condition },
                ));
            }
        })
    }

    pub(super) fn this(&mut self, site: &Site) -> Played<usize> {
        self.this.ok_or_else(|| self.fail(site, &QuestProblem::NoThis))
    }

    /// The flag, internal variable or element that an expression is, if it is one.
    #[inline]
    pub(super) fn cell(&mut self, expression: &Expression) -> Played<Option<Cell>> {
        let (Is::Name(_, binding) | Is::Of(.., binding) | Is::Index(_, binding, _)) =
            &*expression.kind
        else {
            return Ok(None);
        };
        let Binding::Variable(variable) = binding.get() else { return Ok(None) };
        let (Is::Index(.., position), Some((low, high))) =
            (&*expression.kind, self.game.variables[variable].bounds)
        else {
            return Ok(Some(Cell::whole(variable)));
        };
        match self.integer(position)? {
            index if (low..=high).contains(&index) => {
                Ok(Some(Cell { variable, offset: index.abs_diff(low) as usize }))
            }
            index => {
                Err(self.fail(&position.site, &QuestProblem::OutOfBounds { index, low, high }))
            }
        }
    }

    /// `site` is that of the right side.
    pub(super) fn apply(
        &mut self,
        left: Value,
        operator: Operator,
        right: Value,
        site: &Site,
    ) -> Played<Value> {
        match (left, right) {
            (Value::Integer(left), Value::Integer(right)) => arithmetic(left, operator, right)
                .map(Value::Integer)
                .map_err(|problem| self.fail(site, &*problem)),
            (Value::String(mut left), Value::String(right)) if operator == Operator::Add => {
                self.reserve(
                    Text::OVERHEAD + right.len() + if left.owners() > 1 { left.len() } else { 0 },
                    site,
                )?;
                if left.len() + right.len() > self.machine.budget.limits.memory {
                    return Err(self.machine.fail_out_of_memory(site).into());
                }
                left.append(&right);
                Ok(Value::String(left))
            }
            (Value::String(_), right) if operator == Operator::Add => {
                Err(self.mismatch(&right, Type::String, site))
            }
            (Value::Integer(_), other) | (other, _) => {
                Err(self.mismatch(&other, Type::Integer, site))
            }
        }
    }

    pub(super) fn holds(&mut self, condition: &Expression) -> Played<bool> {
        Ok(match &*condition.kind {
            Is::Truth(truth) => *truth,
            Is::Not(inner) => !self.holds(inner)?,
            Is::Logic(is_and, operands) => {
                for operand in operands {
                    if self.holds(operand)? != *is_and {
                        return Ok(!is_and);
                    }
                }
                *is_and
            }
            Is::Compare(left, comparison @ (Comparison::Equal | Comparison::NotEqual), right) => {
                let left = self.value(left)?;
                self.equals(&left, right)? == (*comparison == Comparison::Equal)
            }
            Is::Compare(left, comparison, right) => {
                is_met(*comparison, self.integer(left)?.cmp(&self.integer(right)?))
            }
            Is::In { value, ranges, is_negated } => {
                let value = self.value(value)?;
                self.is_within(&value, ranges)? != *is_negated
            }
            Is::Has(object, member) => {
                let object = self.object(object)?;
                self.state.objects[object].attribute(&member.key).is_some()
            }
            Is::Is(value, kind) => self.value(value)?.kind() == *kind,
            Is::AtEnd(list) => {
                let list = self.list(list)?;
                self.state.lists[list].is_at_end()
            }
            _ => {
                let value = self.value(condition)?;
                return Err(self.mismatch(&value, Type::Condition, &condition.site));
            }
        })
    }

    fn equals(&mut self, left: &Value, right: &Expression) -> Played<bool> {
        if !matches!(left, Value::Integer(_) | Value::String(_)) {
            return Err(self.mismatch(left, Type::Any, &right.site));
        }
        let value = self.value(right)?;
        self.require(&value, left.kind(), &right.site).map(|()| left.is_same(&value))
    }

    pub(super) fn is_within(&mut self, value: &Value, ranges: &[Range]) -> Played<bool> {
        for range in ranges {
            let is_inside = match (&range.high, value) {
                (None, _) => self.equals(value, &range.low)?,
                (Some(high), Value::Integer(number)) => {
                    (self.integer(&range.low)?..=self.integer(high)?).contains(number)
                }
                (Some(_), _) => return Err(self.mismatch(value, Type::Integer, &range.low.site)),
            };
            if is_inside {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
