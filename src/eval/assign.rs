//! Assignments, to variables and to properties.

use super::operand::OperandKind;
use super::row::{Form, Row, SMALL_BYTES};
use super::target::{PropertyTarget, Target, store_number};
use crate::runtime::code::{Flow, Node};
use crate::runtime::scope::Variable;
use crate::runtime::{Fault, Machine, Outcome, Purpose};
use crate::syntax::ast::{Operator, Type};
use crate::value::arithmetic::{apply, divides_by_zero};
use crate::value::slot::{Kind, Origin};
use crate::value::{Draft, Slot, Text, Value};

/// `$x = row`, where the variable's type picks the reading.
pub struct AssignVariable {
    pub variable: Variable,
    pub row: Row,
    /// Whether the row starts with the variable itself, and so may only add to its text.
    pub extends: bool,
    /// Whether the row is only values and constants side by side.
    pub joins: bool,
}

impl Node for AssignVariable {
    #[inline(never)]
    fn run(&self, machine: &mut Machine) -> Flow {
        let (slot, row) = (self.variable.slot, &self.row);
        if row.single().is_some() {
            let value = row.single_value(machine)?;
            return Ok(self.store_single(value, machine)?);
        }
        let held = machine.variables.slot(slot);
        let head = || held.peek_text().filter(|_| self.extends);
        let variable = match held.kind() {
            Kind::Data if self.joins || is_lone_text(row) => {
                Slot::declared(row.sym(machine)?.into_sym())
            }
            Kind::Num | Kind::Data => {
                let number = row.number(machine, Purpose::NumVariable)?;
                store_number(machine, slot, number);
                return Ok(());
            }
            Kind::Sym if self.extends => return Ok(extend_variable(&self.variable, row, machine)?),
            Kind::Sym => Slot::declared(match &row.form {
                Form::Constant { open, .. } if !open.is_number() => open.clone(),
                Form::Constant { sym, .. } => sym.clone().into_sym(),
                _ => row.joined_for(machine, Some(&self.variable))?,
            }),
            Kind::Loose if head().is_some_and(|head| stays_text(row, &head)) => {
                return Ok(extend_variable(&self.variable, row, machine)?);
            }
            Kind::Loose => Slot::loose(row.open(machine)?),
            Kind::Unset => Slot::inferred(row.open(machine)?, Origin::Written),
        };
        machine.declare(slot, variable);
        Ok(())
    }
}

fn is_lone_text(row: &Row) -> bool {
    matches!((&row.form, &*row.operands), (Form::Constant { open, .. }, [only])
        if !open.is_number() && !matches!(only.kind, OperandKind::Literal(_, super::operand::Literal::Number(_))))
}

impl AssignVariable {
    /// Stores the value of a row that is one operand.
    #[inline(never)]
    pub fn store_single(&self, value: Value, machine: &mut Machine) -> Outcome {
        let slot = self.variable.slot;
        let variable = match machine.variables.slot(slot).kind() {
            Kind::Sym => Slot::declared(value.revealed().into_sym()),
            Kind::Loose => Slot::loose(value.opened()),
            Kind::Unset => Slot::inferred(value.opened(), self.row.origin(machine)),
            Kind::Data if value.as_number().is_none() => Slot::declared(value),
            Kind::Num | Kind::Data => {
                let number =
                    self.row.operands[0].number_in(&value, machine, Purpose::NumVariable)?;
                let number = machine.settled(number, &self.row.site)?;
                store_number(machine, slot, number);
                return Ok(());
            }
        };
        machine.declare(slot, variable);
        Ok(())
    }
}

/// Whether the open reading of a row that starts with the text `head` is text.
#[inline]
fn stays_text(row: &Row, head: &Value) -> bool {
    matches!(row.form, Form::Text) || !head.counts_as_number()
}

/// The rest of `row`, to be added to `head`, which is what its first operand holds.
#[inline(always)]
fn tail_for(
    head: &Text,
    row: &Row,
    target: Option<&Variable>,
    machine: &mut Machine,
) -> Outcome<String> {
    let tail = row.written(machine, 1, target)?;
    // Owners other than the holder and `head` make the append a copy.
    if head.owners() > 2 {
        machine.reserve(head.len(), &row.site)?;
    }
    Ok(tail)
}

/// Whether it grows in place, or is too short for a copy to matter to the memory limit.
#[inline(always)]
fn is_cheap_to_extend(head: &Value) -> bool {
    head.held_text().is_some_and(|text| text.owners() == 1 || text.len() <= SMALL_BYTES)
}

/// Appends to the text where it is held, unless evaluating the rest has put something else there.
#[inline(never)]
fn extend_variable(variable: &Variable, row: &Row, machine: &mut Machine) -> Outcome {
    let slot = variable.slot;
    let mut tail = Draft::new();
    if machine.variables.slot(slot).peek_text().is_some_and(|head| is_cheap_to_extend(&head))
        && row.draft(machine, 1, &mut tail).is_some()
    {
        machine.touch(slot);
        machine.variables.slot_mut(slot).append(tail.as_str());
        return Ok(());
    }
    let Some(mut head) = machine.variables.slot(slot).text() else { return Ok(()) };
    let tail = tail_for(&head, row, Some(variable), machine)?;
    machine.touch(slot);
    let held = machine.variables.slot_mut(slot);
    if held.peek_text().is_some_and(|it| it.held_text().is_some_and(|it| it.is_same(&head))) {
        drop(head);
        held.append(&tail);
    } else {
        head.append(&tail);
        machine.declare_text(slot, head);
    }
    machine.scratch.give_back(tail);
    Ok(())
}

/// `$x = num …` or `$x = sym …`.
pub struct Declare {
    pub variable: Variable,
    pub declared: Type,
    pub row: Row,
    /// As for [`AssignVariable`].
    pub extends: bool,
}

impl Node for Declare {
    fn run(&self, machine: &mut Machine) -> Flow {
        let slot = self.variable.slot;
        if self.extends
            && self.declared == Type::Sym
            && machine.variables.slot(slot).kind() == Kind::Sym
        {
            return Ok(extend_variable(&self.variable, &self.row, machine)?);
        }
        let value = property_value(machine, Some(self.declared), &self.row)?;
        machine.declare(slot, Slot::declared(value));
        Ok(())
    }
}

/// What a property gets from a row. It has no type, so `num` or `sym` only picks the reading.
#[inline]
pub fn property_value(machine: &mut Machine, declared: Option<Type>, row: &Row) -> Outcome<Value> {
    Ok(match declared {
        None => row.open(machine)?.fixed(),
        Some(Type::Num) if row.site.span.range().is_empty() => Value::fixed_number(0.0),
        Some(Type::Num) => Value::fixed_number(row.number(machine, Purpose::Other)?),
        Some(Type::Sym) => row.sym(machine)?.into_sym(),
    })
}

pub struct AssignProperty {
    pub target: PropertyTarget,
    pub declared: Option<Type>,
    pub row: Row,
    /// As for [`AssignVariable`]; the path then has no effects.
    pub extends: bool,
}

impl Node for AssignProperty {
    #[inline(never)]
    fn run(&self, machine: &mut Machine) -> Flow {
        if self.extends
            && let Some(head) = self.target.peek(&None, machine)?
            && (self.declared == Some(Type::Sym) || stays_text(&self.row, &head))
            && let Ok(head) = head.try_into_text()
        {
            return Ok(self.extend(head, machine)?);
        }
        let value = property_value(machine, self.declared, &self.row)?;
        Ok(self.target.write(&None, value, machine)?)
    }
}

impl AssignProperty {
    fn extend(&self, mut head: Text, machine: &mut Machine) -> Outcome {
        // Only a row that goes to `sym` can join what looks like a sum without meaning to.
        self.row.may_be_trap.set(false);
        let tail = tail_for(&head, &self.row, None, machine)?;
        match self
            .target
            .holder(machine)?
            .filter(|held| held.held_text().is_some_and(|it| it.is_same(&head)))
        {
            Some(held) => {
                drop(head);
                held.append(&tail);
            }
            None => {
                head.append(&tail);
                self.target.write(&None, head.into(), machine)?;
            }
        }
        machine.scratch.give_back(tail);
        Ok(())
    }
}

/// `= ++n`, `= --n`, `= *n` and `= /n`.
pub struct Compound {
    pub target: Target,
    pub operator: Operator,
    pub amount: Row,
    /// The whole row as an ordinary assignment, for a target that holds no number.
    pub otherwise: Box<dyn Node>,
}

impl Node for Compound {
    fn run(&self, machine: &mut Machine) -> Flow {
        let pin = self.target.pin(machine)?;
        let Some(held) = self.target.held_number(&pin, machine)? else {
            return self.otherwise.run(machine);
        };
        let amount = self.amount.exact_number(machine, Purpose::Other)?;
        if divides_by_zero(self.operator, amount) {
            return Err(machine.fail(&self.amount.site, Fault::DivisionByZero).into());
        }
        Ok(self.target.set_number(&pin, apply(self.operator, held, amount), machine)?)
    }
}

/// `++` and `--`.
pub struct Increment {
    pub target: Target,
    pub by: f64,
}

impl Node for Increment {
    fn run(&self, machine: &mut Machine) -> Flow {
        let pin = self.target.pin(machine)?;
        let held = self.target.number(&pin, machine)?;
        Ok(self.target.set_number(&pin, held + self.by, machine)?)
    }
}
