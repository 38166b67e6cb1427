//! `&object.Method(…)`.

use std::cell::Cell;
use std::rc::Rc;

use super::Node;
use super::operand::OperandKind;
use super::path::{Alias, Receiver, Spelling};
use super::recipe::{LiteralList, Recipe};
use super::row::{Form, Row};
use crate::builtins::methods::{self, BuiltinMethod, Subject, TakesRecipe};
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::runtime::functions::{CallSite, Invocation};
use crate::runtime::objects::{Object, ObjectId};
use crate::runtime::variables::Slot;
use crate::runtime::{Fault, Machine, Outcome, Unwind};
use crate::value::{Text, Value};

pub struct MethodCall {
    pub receiver: Receiver,
    pub method: Alias,
    pub arguments: Box<[Row]>,
    /// The second argument as a constructor's list, if this may be `Create` with a literal one.
    pub list: Option<LiteralList>,
    pub from: Rc<CallSite>,
    /// The built-in method that a fixed name stands for unless a class overrides it.
    pub builtin: Option<&'static BuiltinMethod>,
    /// For a fixed name: what the last call found.
    pub found: Cell<Found>,
    /// What it found in the kinds before that, for a site that meets several classes in turn.
    pub found_earlier: Cell<[Found; 3]>,
}

/// A kind of object's id, and the method's index in it, if it has the method.
pub type Found = (u64, Option<u32>);

impl MethodCall {
    #[inline(never)]
    pub fn value(&self, machine: &mut Machine) -> Outcome<Value> {
        self.call(machine)?;
        machine.returned.take().ok_or_else(|| self.no_result(machine))
    }

    #[cold]
    fn no_result(&self, machine: &mut Machine) -> Unwind {
        machine.fail(&self.from.site, Fault::NoResult(excerpt(self.method.site.text())))
    }

    /// The result is in the engine's `returned`.
    #[inline(always)]
    fn call(&self, machine: &mut Machine) -> Outcome {
        let Some(object) =
            self.receiver.cached(machine).or_else(|| self.receiver.find_out_of_line(machine))
        else {
            return self.call_without_object(machine);
        };
        let id = object.id;
        let (kind, mut index) = self.found.get();
        if kind != object.shape.kind.id {
            let Some(earlier) = self.recall(object.shape.kind.id) else {
                return self.look_up_and_call(machine, id);
            };
            index = earlier;
        }
        let this = object.name.clone();
        match index.and_then(|index| object.shape.kind.methods.get_index(index as usize)) {
            Some((_, method)) if method.is_private && machine.frame.this != id => {
                self.look_up_and_call(machine, id)
            }
            Some((_, method)) => self.call_routine(machine, &Rc::clone(&method.routine), id, this),
            None => self.call_builtin(machine, this, true),
        }
    }

    #[inline(never)]
    fn recall(&self, kind: u64) -> Option<Option<u32>> {
        self.found_earlier.get().iter().find(|found| found.0 == kind).map(|found| found.1)
    }

    fn remember(&self, found: Found) {
        let [newer, older, _] = self.found_earlier.get();
        self.found_earlier.set([self.found.replace(found), newer, older]);
    }

    #[inline(always)]
    fn call_routine(
        &self,
        machine: &mut Machine,
        routine: &super::Routine,
        id: ObjectId,
        this: Text,
    ) -> Outcome {
        machine.stack.push(Slot::LooseText(this));
        machine.push_arguments(routine, &self.arguments, &self.from.site)?;
        machine.invoke(routine, self.arguments.len() + 1, id, &self.from.site)
    }

    #[inline(never)]
    fn look_up_and_call(&self, machine: &mut Machine, id: ObjectId) -> Outcome {
        let name = self.method.text(machine)?;
        let Some(object) = machine.stacks.objects.get(id) else {
            return self.call_without_object(machine);
        };
        let (this, found) =
            (object.name.clone(), object.shape.kind.methods.get_full(name.as_str()));
        if let Spelling::Fixed(_) = self.method.spelling {
            self.remember((object.shape.kind.id, found.map(|(index, ..)| index as u32)));
        }
        match found {
            Some((.., method)) if method.is_private && machine.frame.this != id => {
                let fault =
                    Fault::Private { owner: excerpt(&object.reference()), member: excerpt(&name) };
                Err(machine.fail(&self.method.site, fault))
            }
            Some((.., method)) => self.call_routine(machine, &Rc::clone(&method.routine), id, this),
            None => self.call_builtin(machine, this, true),
        }
    }

    #[inline(never)]
    fn call_without_object(&self, machine: &mut Machine) -> Outcome {
        let name = self.receiver.name(machine)?;
        self.call_builtin(machine, name, false)
    }

    #[inline(never)]
    fn call_builtin(&self, machine: &mut Machine, name: Text, exists: bool) -> Outcome {
        let builtin = match self.builtin {
            Some(builtin) => Some(builtin),
            None => methods::find(&self.method.text(machine)?),
        };
        let Some(builtin) = builtin.filter(|builtin| exists || !builtin.needs_object) else {
            return Err(self.unknown(machine, &name));
        };
        if self.arguments.len() != builtin.parameters.len() {
            return Err(machine.fail(&self.from.site, builtin.wrong_count(self.arguments.len())));
        }
        let first = machine.operands.len();
        let mut recipe = None;
        for (index, row) in self.arguments.iter().enumerate() {
            let value = match (builtin.takes_recipe, row.single()) {
                (TakesRecipe::At(at), Some(OperandKind::NewObject(object))) if at == index => {
                    recipe = Some(object.recipe(machine)?);
                    Value::FAILED
                }
                (TakesRecipe::FromBoth, _) if index == 1 => {
                    let class = machine.operands[first].clone().into_text();
                    recipe = Some(Recipe::from_text(machine, class, row, self.list.as_ref())?);
                    Value::FAILED
                }
                _ => row.sym(machine)?,
            };
            machine.operands.push(value);
        }
        let is_literal =
            self.arguments.first().is_some_and(|row| matches!(row.form, Form::Constant { .. }));
        let subject = Subject { name, recipe, is_first_argument_literal: is_literal };
        let result = (builtin.body)(&mut Invocation { machine, from: &self.from, first }, subject)?;
        machine.operands.truncate(first);
        machine.returned = Some(result);
        Ok(())
    }

    #[cold]
    fn unknown(&self, machine: &mut Machine, object: &Text) -> Unwind {
        let method = match self.method.text(machine) {
            Ok(method) => method,
            Err(unwind) => return unwind,
        };
        match machine.stacks.objects.find(object) {
            Some((_, object)) => machine.fail(&self.method.site, unknown_method(object, &method)),
            None => machine.fail(self.receiver.site(), machine.unknown_object(object)),
        }
    }
}

pub fn unknown_method(object: &Object, name: &str) -> Fault {
    let own = object.shape.kind.methods.keys().map(|name| name.as_str());
    let similar = closest(name, own.chain(methods::ALL.iter().map(|method| method.name)));
    Fault::UnknownMember {
        owner: excerpt(&object.reference()),
        kind: "method",
        name: excerpt(name),
        similar,
    }
}

impl Node for MethodCall {
    fn run(&self, machine: &mut Machine) -> Outcome {
        self.call(machine)
    }
}

/// `#return &object.Method(…)`. As one node it takes one native frame, and leaves the result where it is.
pub struct ReturnCall {
    pub call: Rc<MethodCall>,
    pub general: Box<dyn Node>,
}

impl Node for ReturnCall {
    fn run(&self, machine: &mut Machine) -> Outcome {
        if !machine.frame.may_return {
            return self.general.run(machine);
        }
        self.call.call(machine)?;
        match machine.returned {
            Some(Value::Text(_)) => machine.returned = machine.returned.take().map(Value::opened),
            Some(_) => {}
            None => return Err(self.call.no_result(machine)),
        }
        Err(Unwind)
    }
}
