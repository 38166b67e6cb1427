//! `&object.Method(…)`.

use std::rc::Rc;

use super::operand::OperandKind;
use super::path::{Alias, Reached, Receiver};
use super::quick::Dispatch;
use super::recipe::{LiteralList, recipe_from_text};
use super::routine::push_arguments;
use super::row::{Form, Row};
use crate::report::excerpt;
use crate::runtime::code::{Flow, Node, Routine};
use crate::runtime::functions::{CallSite, Invocation};
use crate::runtime::methods::{BuiltinMethod, NativeCall, NativeMethod, Subject, TakesRecipe};
use crate::runtime::objects::{Callable, ObjectId, without_marker};
use crate::runtime::privacy::private;
use crate::runtime::{Fault, Machine, Outcome, Unwind};
use crate::value::{Slot, Text, Value};

pub struct MethodCall {
    pub dispatch: Dispatch,
    pub arguments: Box<[Row]>,
    pub from: Rc<CallSite>,
    pub receiver: Receiver,
    pub method: Alias,
    /// The second argument as a constructor's list, if this may be `Create` with a literal one.
    pub list: Option<LiteralList>,
    /// The built-in method that a fixed name stands for unless a class overrides it.
    pub builtin: Option<&'static BuiltinMethod>,
    pub builtins: &'static [BuiltinMethod],
}

impl MethodCall {
    #[inline(never)]
    pub fn value(&self, machine: &mut Machine) -> Outcome<Value> {
        self.call(machine, true)?.something().ok_or_else(|| self.no_result(machine))
    }

    #[cold]
    pub fn no_result(&self, machine: &mut Machine) -> Unwind {
        machine.fail(&self.from.site, Fault::NoResult(excerpt(self.method.site.text())))
    }

    /// Gives the result, or [`Value::NOTHING`].
    #[inline(never)]
    pub fn call_plainly(&self, machine: &mut Machine, is_operand: bool) -> Outcome<Value> {
        let name = match self.receiver.reach(machine)? {
            Reached::Object(name) => name,
            Reached::Text(result) if is_operand => return self.as_text(result, machine),
            Reached::Text(result) => return Err(self.receiver.not_an_object(&result, machine)),
        };
        let method = self.method.text(machine)?;
        let builtin = || self.builtin.or_else(|| BuiltinMethod::find(self.builtins, &method));
        let Some(object) = machine.stacks.objects.named(&name) else {
            let Some(builtin) = builtin().filter(|builtin| !builtin.needs_object) else {
                return Err(machine.fail(self.receiver.site(), machine.unknown_object(&name)));
            };
            let name = if name.starts_with('&') { Text::new(without_marker(&name)) } else { name };
            return self.call_builtin(builtin, name, machine);
        };
        let (id, this, kind) = (object.id, object.name.clone(), &object.shape.kind);
        let position = kind.find_method(&method);
        let fault = match (position.and_then(|it| kind.methods.at(it)), builtin()) {
            (Some((_, own)), _) if !machine.may_use(object, own.is_private) => {
                private(&object.reference(), &method)
            }
            (Some((_, own)), _) => {
                let (body, wrong_count) =
                    (own.body.clone(), own.body.wrong_count(self.arguments.len()));
                if let Some(fault) = wrong_count {
                    return Err(machine.fail(&self.from.site, fault));
                }
                self.dispatch.remember(kind, Some(&body), own.is_private);
                return match body {
                    Callable::Routine(routine) => self.call_found(&routine, id, this, machine),
                    Callable::Native(native) => self.call_native(native, id, machine),
                };
            }
            (None, Some(builtin)) => {
                self.dispatch.remember(kind, None, false);
                return self.call_builtin(builtin, this, machine);
            }
            (None, None) => machine.unknown_method(object, &method, self.builtins),
        };
        Err(machine.fail(&self.method.site, fault))
    }

    #[cold]
    fn as_text(&self, result: Text, machine: &mut Machine) -> Outcome<Value> {
        let mut text = self.receiver.as_text(result, &self.method, machine)?;
        text.append("(");
        for (index, argument) in self.arguments.iter().enumerate() {
            let value = argument.sym(machine)?;
            machine.reserve(text.len() + value.text_bytes(), &argument.site)?;
            text.append(if index > 0 { "," } else { "" });
            text.append(&value.as_text());
        }
        text.append(")");
        Ok(Value::opaque(text))
    }

    #[inline(never)]
    pub(super) fn call_found(
        &self,
        routine: &Routine,
        id: ObjectId,
        this: Text,
        machine: &mut Machine,
    ) -> Outcome<Value> {
        self.call_routine(routine, id, this, machine)
    }

    /// The arguments have been counted.
    #[inline(always)]
    pub(super) fn call_routine(
        &self,
        routine: &Routine,
        id: ObjectId,
        this: Text,
        machine: &mut Machine,
    ) -> Outcome<Value> {
        machine.variables.push(Slot::loose_text(this));
        push_arguments(&self.arguments, machine)?;
        machine.invoke(routine, self.arguments.len() + 1, id, &self.from.site)
    }

    /// The arguments have been counted.
    #[inline(never)]
    pub(super) fn call_native(
        &self,
        native: &NativeMethod,
        object: ObjectId,
        machine: &mut Machine,
    ) -> Outcome<Value> {
        let first = self.native_argument(0, object, machine)?;
        let second = self.native_argument(1, object, machine)?;
        (native.body)(&mut NativeCall { machine, from: &self.from, object }, first, second)
    }

    #[inline(always)]
    fn native_argument(
        &self,
        index: usize,
        owner: ObjectId,
        machine: &mut Machine,
    ) -> Outcome<Value> {
        let Some(row) = self.arguments.get(index) else { return Ok(Value::NOTHING) };
        match row.single() {
            Some(OperandKind::NewObject(object)) => {
                object.create_in(owner, &self.from.site, machine)
            }
            _ => row.open_inlined(machine),
        }
    }

    #[inline(never)]
    pub(super) fn call_builtin(
        &self,
        builtin: &BuiltinMethod,
        name: Text,
        machine: &mut Machine,
    ) -> Outcome<Value> {
        if self.arguments.len() != builtin.parameters.len() {
            return Err(machine.fail(&self.from.site, builtin.wrong_count(self.arguments.len())));
        }
        let first = machine.operands.len();
        let mut recipe = None;
        match (builtin.takes_recipe, &*self.arguments) {
            (TakesRecipe::FromBoth, [class, items]) => {
                let class = class.sym(machine)?.into_text();
                recipe = Some(recipe_from_text(machine, class, items, self.list.as_ref())?);
            }
            (takes_recipe, rows) => {
                for (index, row) in rows.iter().enumerate() {
                    let value = match (takes_recipe, row.single()) {
                        (TakesRecipe::At(at), Some(OperandKind::NewObject(object)))
                            if at == index =>
                        {
                            recipe = Some(object.recipe(machine)?);
                            Value::FAILED
                        }
                        _ => row.sym(machine)?,
                    };
                    machine.operands.push(value);
                }
            }
        }
        let is_literal =
            self.arguments.first().is_some_and(|row| matches!(row.form, Form::Constant { .. }));
        let subject = Subject { name, recipe, is_first_argument_literal: is_literal };
        let result = (builtin.body)(&mut Invocation { machine, from: &self.from, first }, subject)?;
        machine.finish_call(first, &self.from.site)?;
        Ok(result)
    }
}

impl Node for MethodCall {
    #[inline(never)]
    fn run(&self, machine: &mut Machine) -> Flow {
        self.call(machine, false)?;
        Ok(())
    }
}
