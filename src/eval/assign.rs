//! Assignments, to variables and to properties.

use std::rc::Rc;

use super::Node;
use super::path::Path;
use super::quick::apply;
use super::row::{Form, Row};
use crate::report::excerpt;
use crate::runtime::variables::{Slot, Variable};
use crate::runtime::{Fault, Machine, Outcome, Purpose};
use crate::source::Site;
use crate::syntax::ast::{Operator, Type};
use crate::value::{Bits, Text, Value};

/// Something that a number can be changed in: by `++`, a compound form or a `for`.
pub enum Target {
    Variable(Variable, Site),
    Property(Rc<Path>, Site),
}

impl Target {
    /// The number that it holds, where a compound form takes it for one.
    fn held_number(&self, machine: &Machine) -> Option<f64> {
        match self {
            Self::Variable(variable, _) => match machine.slot(variable.slot) {
                Slot::Sym(_) => None,
                slot => slot.value()?.as_number(),
            },
            Self::Property(path, _) => path.peek_out_of_line(machine)?.as_number(),
        }
    }

    pub fn number(&self, machine: &mut Machine) -> Outcome<f64> {
        let (value, site) = match self {
            Self::Variable(variable, site) => (machine.read_variable(variable, site)?, site),
            Self::Property(path, site) => (path.read(machine)?, site),
        };
        value.as_number().ok_or_else(|| {
            machine.fail(
                site,
                Fault::NotANumber { found: excerpt(&value.as_text()), purpose: Purpose::Other },
            )
        })
    }

    /// Settles and stores a number. A variable keeps its type.
    pub fn set_number(&self, machine: &mut Machine, number: f64) -> Outcome {
        match self {
            Self::Variable(variable, site) => {
                let number = machine.settled(number, site)?;
                machine.store_number(variable.slot, number);
                Ok(())
            }
            Self::Property(path, site) => {
                let number = machine.settled(number, site)?;
                path.write(machine, Value::fixed_number(number))
            }
        }
    }
}

impl Machine {
    #[inline(always)]
    fn store_number(&mut self, slot: usize, number: f64) {
        match self.slot_mut(slot).number_mut() {
            Some(held) => *held = Bits::new(number),
            None => self.store_number_over_other(slot, number),
        }
    }

    fn store_number_over_other(&mut self, slot: usize, number: f64) {
        let variable = match self.slot(slot) {
            Slot::Sym(_) => Slot::Sym(Value::plain(number).into_text()),
            Slot::LooseText(_) => Slot::LooseNumber(Bits::new(number)),
            _ => Slot::Num(Bits::new(number)),
        };
        self.declare(slot, variable);
    }
}

/// `$x = row`, where the variable's type picks the reading.
pub struct AssignVariable {
    pub slot: usize,
    pub row: Row,
    /// Whether the row starts with the variable itself, and so may only add to its text.
    pub extends: bool,
}

impl Node for AssignVariable {
    fn run(&self, machine: &mut Machine) -> Outcome {
        match machine.slot(self.slot) {
            Slot::Num(_) | Slot::Fixed(_) => {
                let number = self.row.number(machine, Purpose::NumVariable)?;
                machine.store_number(self.slot, number);
            }
            Slot::Unset => {
                let value = self.row.open(machine)?;
                machine.declare(self.slot, Slot::inferred(value));
            }
            Slot::Sym(head) if self.extends => return self.extend(machine, head.clone()),
            Slot::Sym(_) => return self.assign_text(machine),
            Slot::LooseText(head) if self.extends && stays_text(&self.row, head) => {
                return self.extend(machine, head.clone());
            }
            Slot::LooseNumber(_) | Slot::LooseText(_) => {
                let value = self.row.open(machine)?;
                machine.declare(self.slot, Slot::loose(value));
            }
        }
        Ok(())
    }
}

impl AssignVariable {
    #[inline(never)]
    fn assign_text(&self, machine: &mut Machine) -> Outcome {
        let is_shared = match self.row.form {
            Form::Constant { .. } => true,
            Form::Single => !matches!(
                self.row.single(),
                Some(super::operand::OperandKind::Function(_, Some(_)))
            ),
            _ => false,
        };
        if is_shared {
            let text = self.row.sym(machine)?.into_text();
            machine.declare(self.slot, Slot::Sym(text));
            return Ok(());
        }
        let text = self.row.written(machine, 0)?;
        match machine.slot_mut(self.slot) {
            Slot::Sym(held) if text.len() < 256 => {
                held.replace(&text);
                machine.keep_scratch(text);
            }
            _ => machine.declare(self.slot, Slot::Sym(machine.finish_text(text))),
        }
        Ok(())
    }

    #[inline(never)]
    fn extend(&self, machine: &mut Machine, head: Text) -> Outcome {
        machine.touch(self.slot);
        if let Some(whole) =
            extend(machine, &self.row, head, |it| it.slot_mut(self.slot).text_mut())?
        {
            machine.declare_text(self.slot, whole);
        }
        Ok(())
    }
}

/// Whether the open reading of a row that starts with `head` is text.
fn stays_text(row: &Row, head: &Text) -> bool {
    matches!(row.form, Form::Text) || head.clean_or_nan().is_nan()
}

/// Appends the rest of `row` to `head` where it is held. Gives the whole text instead if
/// evaluating the rest has put something else there.
#[inline(always)]
fn extend(
    machine: &mut Machine,
    row: &Row,
    head: Text,
    holder: impl FnOnce(&mut Machine) -> Option<&mut Text>,
) -> Outcome<Option<Text>> {
    // On the stack meanwhile, where the memory limit sees it.
    machine.operands.push(Value::Text(head));
    let tail = row.written(machine, 1)?;
    let mut head = machine.operands.pop().unwrap_or(Value::FAILED).into_text();
    // Owners other than the holder and `head` make the append a copy.
    if head.owners() > 2 {
        machine.reserve(head.len(), &row.site)?;
    }
    let whole = match holder(machine).filter(|held| held.is_same(&head)) {
        Some(held) => {
            drop(head);
            held.append(&tail);
            None
        }
        None => {
            head.append(&tail);
            Some(head)
        }
    };
    machine.keep_scratch(tail);
    Ok(whole)
}

/// `$x = num …` or `$x = sym …`.
pub struct Declare {
    pub slot: usize,
    pub declared: Type,
    pub row: Row,
}

impl Node for Declare {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let variable = match property_value(machine, Some(self.declared), &self.row)? {
            Value::Text(text) => Slot::Sym(text),
            Value::Plain(number) | Value::Fixed(number) => Slot::Fixed(number),
        };
        machine.declare(self.slot, variable);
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
        Some(Type::Sym) => Value::Text(row.sym(machine)?.into_text()),
    })
}

pub struct AssignProperty {
    pub path: Rc<Path>,
    pub declared: Option<Type>,
    pub row: Row,
    /// As for [`AssignVariable`].
    pub extends: bool,
}

impl Node for AssignProperty {
    fn run(&self, machine: &mut Machine) -> Outcome {
        if self.extends
            && let Some(Value::Text(head)) = self.path.peek_out_of_line(machine)
            && stays_text(&self.row, head)
        {
            let whole = extend(machine, &self.row, head.clone(), |machine| {
                match self.path.look_up_mut(machine) {
                    Some(Value::Text(held)) => Some(held),
                    _ => None,
                }
            })?;
            return whole.map_or(Ok(()), |whole| self.path.write(machine, Value::Text(whole)));
        }
        let value = property_value(machine, self.declared, &self.row)?;
        self.path.write(machine, value)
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
    fn run(&self, machine: &mut Machine) -> Outcome {
        let Some(held) = self.target.held_number(machine) else {
            return self.otherwise.run(machine);
        };
        let amount = self.amount.exact_number(machine, Purpose::Other)?;
        if self.operator == Operator::Divide && amount == 0.0 {
            return Err(machine.fail(&self.amount.site, Fault::DivisionByZero));
        }
        self.target.set_number(machine, apply(self.operator, held, amount))
    }
}

/// `++` and `--`.
pub struct Increment {
    pub target: Target,
    pub by: f64,
}

impl Node for Increment {
    fn run(&self, machine: &mut Machine) -> Outcome {
        let held = self.target.number(machine)?;
        self.target.set_number(machine, held + self.by)
    }
}
