//! The quick ways through an assignment.

use std::rc::Rc;

use super::probe::Term;
use super::{Access, Glance, Probe, Pure};
use crate::eval::assign::{AssignProperty, AssignVariable};
use crate::eval::function_call::FunctionCall;
use crate::eval::method_call::MethodCall;
use crate::eval::target::store_number;
use crate::runtime::code::{Flow, Node};
use crate::runtime::stack::Near;
use crate::runtime::{Machine, Purpose};
use crate::syntax::ast::Operator;
use crate::value::arithmetic::apply;
use crate::value::number::settle_quickly;
use crate::value::slot::Origin;
use crate::value::{Draft, Slot, Value};

/// `$x = ` a number that a probe gives.
pub struct NumberToVariable<P> {
    pub slot: Near,
    pub probe: P,
    pub origin: Origin,
    pub general: Box<dyn Node>,
}

impl<P: Probe> Node for NumberToVariable<P> {
    fn run(&self, machine: &mut Machine) -> Flow {
        match self.probe.settled(machine) {
            Some(number)
                if machine.variables.near_mut(self.slot).try_store(number, self.origin) =>
            {
                Ok(())
            }
            _ => self.general.run(machine),
        }
    }
}

/// Stores one operand's value in a variable.
#[inline(always)]
fn store(
    slot: Near,
    value: Value,
    origin: Origin,
    general: &AssignVariable,
    machine: &mut Machine,
) -> Flow {
    let (held, number) = (machine.variables.near_mut(slot), value.clean_or_nan());
    if value.is_number() && held.try_store(number, origin) {
        return Ok(());
    }
    store_other(slot, value, general, machine)
}

#[inline(never)]
fn store_other(slot: Near, value: Value, general: &AssignVariable, machine: &mut Machine) -> Flow {
    let held = machine.variables.near_mut(slot);
    if value.is_number() {
        return Ok(general.store_single(value, machine)?);
    }
    if held.is_new() && value.is_open() {
        held.fill(Slot::declared(value));
    } else if held.is_sym() && (value.is_open() || !value.clean_or_nan().is_nan()) {
        *held = Slot::declared(value);
    } else if held.is_loose() && value.is_open() {
        *held = Slot::loose(value);
    } else {
        general.store_single(value, machine)?;
    }
    Ok(())
}

/// `$x = ` a variable, a property or something else that takes no running.
pub struct GlanceToVariable<G> {
    pub slot: Near,
    pub source: G,
    pub general: Box<AssignVariable>,
}

impl<G: Glance> Node for GlanceToVariable<G> {
    fn run(&self, machine: &mut Machine) -> Flow {
        let origin = self.source.origin(machine);
        let Some(value) = self.source.glance(machine) else { return self.general.run(machine) };
        if !value.is_number() {
            return store_other(self.slot, value.clone(), &self.general, machine);
        }
        let number = value.clean_or_nan();
        match machine.variables.near_mut(self.slot).try_store(number, origin) {
            true => Ok(()),
            false => self.general.run(machine),
        }
    }
}

/// `$x = &object.Method(…)`.
pub struct CallToVariable {
    pub slot: Near,
    pub call: Rc<MethodCall>,
    pub general: Box<AssignVariable>,
}

impl Node for CallToVariable {
    fn run(&self, machine: &mut Machine) -> Flow {
        let value = self
            .call
            .call(machine, true)?
            .something()
            .ok_or_else(|| self.call.no_result(machine))?;
        store(self.slot, value, Origin::Data, &self.general, machine)
    }
}

/// `$x = _function(…)`.
pub struct FunctionToVariable {
    pub slot: Near,
    pub call: Rc<FunctionCall>,
    pub general: Box<AssignVariable>,
}

impl Node for FunctionToVariable {
    fn run(&self, machine: &mut Machine) -> Flow {
        let value = self.call.value(machine)?;
        store(self.slot, value, Origin::Data, &self.general, machine)
    }
}

/// `$x = ` a row that is surely text.
pub struct TextToVariable {
    pub slot: Near,
    pub general: Box<AssignVariable>,
}

impl Node for TextToVariable {
    fn run(&self, machine: &mut Machine) -> Flow {
        let (held, mut draft) = (machine.variables.near(self.slot), Draft::new());
        if !(held.is_sym() || held.is_new())
            || self.general.row.draft(machine, 0, &mut draft).is_none()
        {
            return self.general.run(machine);
        }
        *machine.variables.near_mut(self.slot) = Slot::declared(Value::text(draft.as_str()));
        Ok(())
    }
}

/// `$x = ` arithmetic with calls in it.
pub struct CallsToVariable {
    pub slot: Near,
    pub general: Box<AssignVariable>,
}

impl Node for CallsToVariable {
    fn run(&self, machine: &mut Machine) -> Flow {
        if !machine.variables.near(self.slot).is_typed_number() {
            return self.general.run(machine);
        }
        let number = self.general.row.number_after_calls(machine, Purpose::NumVariable)?;
        store_number(machine, self.general.variable.slot, number);
        Ok(())
    }
}

/// `&o.P = ` a number that a probe gives.
pub struct NumberToProperty<A> {
    pub place: A,
    pub probe: Term,
    pub general: Box<AssignProperty>,
}

impl<A: Access> Node for NumberToProperty<A> {
    fn run(&self, machine: &mut Machine) -> Flow {
        let Some(number) = self.probe.settled(machine) else { return self.general.run(machine) };
        store_number_in(&self.place, number, &self.general, machine)
    }
}

/// `&o.P = ` a constant, a variable, a property or something else that takes no running.
pub struct GlanceToProperty<A> {
    pub place: A,
    pub source: Pure,
    pub general: Box<AssignProperty>,
}

impl<A: Access> Node for GlanceToProperty<A> {
    fn run(&self, machine: &mut Machine) -> Flow {
        let Some(value) = self.source.glance(machine) else { return self.general.run(machine) };
        if !value.is_number() {
            return store_in(&self.place, value.clone().opened(), &self.general, machine);
        }
        store_number_in(&self.place, value.clean_or_nan(), &self.general, machine)
    }
}

/// `&o.P = ` anything else, unless it adds to that property's text.
pub struct ValueToProperty<A> {
    pub place: A,
    pub general: AssignProperty,
}

impl<A: Access> Node for ValueToProperty<A> {
    fn run(&self, machine: &mut Machine) -> Flow {
        if self.general.extends && !self.place.get(machine).is_some_and(Value::is_number) {
            return self.general.run(machine);
        }
        let value = self.general.row.open(machine)?;
        store_in(&self.place, value, &self.general, machine)
    }
}

#[inline(always)]
fn store_number_in(
    place: &impl Access,
    number: f64,
    general: &AssignProperty,
    machine: &mut Machine,
) -> Flow {
    if place.cached_mut(machine).is_some_and(|(held, is_plain)| held.try_set(number, is_plain)) {
        return Ok(());
    }
    store_after_look_up(place, Value::plain(number), general, machine)
}

#[inline(always)]
fn store_in(
    place: &impl Access,
    value: Value,
    general: &AssignProperty,
    machine: &mut Machine,
) -> Flow {
    match place.cached_mut(machine) {
        Some((held, is_plain)) if !held.is_nothing() => *held = value.respelled(is_plain),
        _ => return store_after_look_up(place, value, general, machine),
    }
    Ok(())
}

#[inline(never)]
fn store_after_look_up(
    place: &dyn Access,
    value: Value,
    general: &AssignProperty,
    machine: &mut Machine,
) -> Flow {
    match place.look_up_mut(machine) {
        Some((held, is_plain)) => *held = value.respelled(is_plain),
        None => general.target.path.write(value, machine)?,
    }
    Ok(())
}

/// `&o.P = ++n`, `&o.P = &o.P + n` and their like, which find the property once.
pub struct ChangeProperty<A> {
    pub place: A,
    pub change: Change,
}

pub struct Change {
    pub operator: Operator,
    pub amount: Term,
    pub general: Box<dyn Node>,
}

impl Change {
    #[inline(always)]
    fn try_on(&self, holder: Option<(&mut Value, bool)>, amount: f64) -> bool {
        let Some((held, is_plain)) = holder else { return false };
        let changed = match self.operator {
            Operator::Add => held.clean_or_nan() + amount,
            Operator::Subtract => held.clean_or_nan() - amount,
            Operator::Multiply => held.clean_or_nan() * amount,
            _ => apply(Operator::Divide, held.clean_or_nan(), amount),
        };
        settle_quickly(changed).is_some_and(|number| held.try_set(number, is_plain))
    }

    #[inline(never)]
    fn after_look_up(&self, place: &dyn Access, amount: f64, machine: &mut Machine) -> Flow {
        if !amount.is_nan() && self.try_on(place.look_up_mut(machine), amount) {
            Ok(())
        } else {
            self.general.run(machine)
        }
    }
}

impl<A: Access> Node for ChangeProperty<A> {
    fn run(&self, machine: &mut Machine) -> Flow {
        let amount = self.change.amount.number(machine);
        if self.change.try_on(self.place.cached_mut(machine), amount) {
            return Ok(());
        }
        self.change.after_look_up(&self.place, amount, machine)
    }
}

/// The same for `&o.P++` and other steps by a constant, which need no call.
pub struct StepProperty<A> {
    pub place: A,
    pub amount: f64,
    pub change: Change,
}

impl<A: Access> Node for StepProperty<A> {
    fn run(&self, machine: &mut Machine) -> Flow {
        if let Some((held, is_plain)) = self.place.cached_mut(machine)
            && let Some(number) = settle_quickly(held.clean_or_nan() + self.amount)
            && held.try_set(number, is_plain)
        {
            return Ok(());
        }
        self.change.after_look_up(&self.place, self.amount, machine)
    }
}
