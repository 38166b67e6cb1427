//! Calling a script's procedures and methods, and functions, by name.

use std::rc::Rc;

use super::Engine;
use super::{Error, Value};
use crate::builtins::methods::{self, Subject, TakesRecipe};
use crate::eval::method_call::unknown_method;
use crate::eval::recipe::Items;
use crate::eval::{Recipe, Routine};
use crate::report::excerpt;
use crate::runtime::Machine;
use crate::runtime::functions::{CallSite, Invocation};
use crate::runtime::objects::{ObjectId, without_marker};
use crate::runtime::parameters::lower_case;
use crate::runtime::variables::Slot;
use crate::runtime::{Fault, Outcome};
use crate::source::Site;
use crate::value;
use crate::value::Text;

type Returned = Outcome<Option<value::Value>>;

impl Engine {
    /// Calls a procedure that a script has defined. Gives what it passes to `#return` or `_return`, if anything.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.run_text("#begin; #procedure Remember($what) { _SetParam(Last, $what); } #end;")?;
    /// engine.call_procedure("Remember", &["a, b".into()])?;
    /// assert_eq!(engine.parameter("Last"), Some("a, b".into()));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn call_procedure(
        &mut self,
        name: &str,
        arguments: &[Value],
    ) -> Result<Option<Value>, Error> {
        self.call_for_host(arguments, |machine, arguments, from| {
            let Some(procedure) = machine.stacks.procedures.get(name).cloned() else {
                return Err(machine.fail(&from.site, machine.unknown_procedure(name)));
            };
            machine.call_routine(&procedure.routine, None, arguments, &from.site)
        })
    }

    /// Calls a public method of an object, or a built-in one such as `Create`. Gives its result, if it has one.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// engine.run_text("#begin; #class Rules { #public method Tax($sum) { #return $sum * 0.2; } } #end;")?;
    /// engine.call_method("rules", "Create", &["Rules".into(), "".into()])?;
    /// assert_eq!(engine.call_method("rules", "Tax", &[50.into()])?, Some(10.into()));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn call_method(
        &mut self,
        object: &str,
        method: &str,
        arguments: &[Value],
    ) -> Result<Option<Value>, Error> {
        self.call_for_host(arguments, |machine, arguments, from| {
            let name = Text::new(without_marker(object));
            let found = machine.stacks.objects.find(&name);
            let own = found.and_then(|(id, object)| {
                Some((id, object.shape.kind.methods.get(method)?.clone()))
            });
            let fault = match (own, methods::find(method), found) {
                (Some((id, own)), ..) if !own.is_private || machine.frame.this == id => {
                    return machine.call_routine(
                        &own.routine,
                        Some((id, name)),
                        arguments,
                        &from.site,
                    );
                }
                (Some(_), ..) => {
                    Fault::Private { owner: excerpt(&format!("&{name}")), member: excerpt(method) }
                }
                (_, Some(builtin), _) if found.is_some() || !builtin.needs_object => {
                    return machine.call_builtin_method(builtin, name, arguments, from);
                }
                (.., Some((_, object))) => unknown_method(object, method),
                _ => machine.unknown_object(object),
            };
            Err(machine.fail(&from.site, fault))
        })
    }

    /// Calls a built-in or registered function. For one that takes a variable, give the variable's name.
    pub fn call_function(&mut self, name: &str, arguments: &[Value]) -> Result<Value, Error> {
        let result = self.call_for_host(arguments, |machine, arguments, from| {
            let Some(function) = machine.stacks.functions.get(&lower_case(name)).cloned() else {
                return Err(machine.fail(&from.site, machine.unknown_function(name)));
            };
            if arguments.len() != function.parameters.len() {
                return Err(machine.fail(&from.site, function.wrong_count(arguments.len())));
            }
            let first = machine.operands.len();
            for (value, (_, reading)) in arguments.into_iter().zip(&function.parameters) {
                let value = machine.read_as(value, *reading, &from.site)?;
                machine.operands.push(value);
            }
            machine.call_function_on_operands(&function, first, from).map(Some)
        });
        Ok(result?.unwrap_or_else(|| "".into()))
    }

    fn call_for_host(
        &mut self,
        arguments: &[Value],
        call: impl FnOnce(&mut Machine, Vec<value::Value>, &Rc<CallSite>) -> Returned,
    ) -> Result<Option<Value>, Error> {
        let arguments = arguments.iter().map(|argument| argument.clone().into_runtime());
        let arguments = arguments.collect::<Result<_, _>>().map_err(|fault| Error::of(&fault))?;
        let (from, mut returned) = (self.machine.host_site(), None);
        let stop = self
            .machine
            .resume(|machine| call(machine, arguments, &from).map(|result| returned = result));
        Ok(Error::from_stop(stop)?.map(value::Value::Text).or(returned).as_ref().map(Value::of))
    }
}

impl Machine {
    fn call_routine(
        &mut self,
        routine: &Routine,
        this: Option<(ObjectId, Text)>,
        arguments: Vec<value::Value>,
        site: &Site,
    ) -> Returned {
        if arguments.len() != routine.parameters.len() {
            return Err(self.fail(site, routine.wrong_count(arguments.len())));
        }
        let (id, before) = (this.as_ref().map_or(ObjectId::NONE, |(id, _)| *id), self.stack.len());
        self.stack.extend(this.map(|(_, name)| Slot::LooseText(name)));
        self.stack.extend(arguments.into_iter().map(|argument| Slot::loose(argument.opened())));
        self.invoke(routine, self.stack.len() - before, id, site)?;
        Ok(self.returned.take())
    }

    fn call_builtin_method(
        &mut self,
        method: &methods::BuiltinMethod,
        name: Text,
        arguments: Vec<value::Value>,
        from: &Rc<CallSite>,
    ) -> Returned {
        if arguments.len() != method.parameters.len() {
            return Err(self.fail(&from.site, method.wrong_count(arguments.len())));
        }
        let recipe = matches!(method.takes_recipe, TakesRecipe::FromBoth).then(|| Recipe {
            class: arguments[0].clone().into_text(),
            items: Items::Text(arguments[1].clone()),
        });
        let first = self.operands.len();
        self.operands.extend(arguments.into_iter().map(value::Value::into_sym));
        let subject = Subject { name, recipe, is_first_argument_literal: false };
        (method.body)(&mut Invocation { machine: self, from, first }, subject).map(Some)
    }
}
