//! Calling a script's procedures and methods, and functions, by name.

use std::rc::Rc;

use super::{Engine, Error, Value};
use crate::builtins::methods;
use crate::runtime::code::Routine;
use crate::runtime::functions::{CallSite, Invocation};
use crate::runtime::methods::{BuiltinMethod, NativeCall, Subject, TakesRecipe};
use crate::runtime::objects::{Callable, ObjectId, without_marker};
use crate::runtime::parameters::lower_case;
use crate::runtime::privacy::private;
use crate::runtime::recipe::{Items, Recipe};
use crate::runtime::{Machine, Outcome};
use crate::source::Site;
use crate::value::{self, Slot, Text};

/// The result, or [`value::Value::NOTHING`].
type Returned = Outcome<value::Value>;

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
            machine.call_method_by_name(Text::new(without_marker(object)), method, arguments, from)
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
            machine.call_function_on_operands(&function, first, from)
        });
        Ok(result?.unwrap_or_else(|| "".into()))
    }

    fn call_for_host(
        &mut self,
        arguments: &[Value],
        call: impl FnOnce(&mut Machine, Vec<value::Value>, &Rc<CallSite>) -> Returned,
    ) -> Result<Option<Value>, Error> {
        let _metering = self.machine.budget.metering();
        let arguments = arguments.iter().map(|argument| argument.clone().into_runtime());
        let arguments = arguments.collect::<Result<_, _>>().map_err(|fault| Error::of(&fault))?;
        let (from, mut returned) = (self.machine.host_site(), None);
        let stop = self.machine.resume(|machine| {
            call(machine, arguments, &from).map(|result| returned = result.something())
        });
        Ok(Error::from_stop(stop)?.map(value::Value::from).or(returned).as_ref().map(Value::of))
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
        let id = this.as_ref().map_or(ObjectId::NONE, |(id, _)| *id);
        let values = this
            .map(|(_, name)| name.into())
            .into_iter()
            .chain(arguments.into_iter().map(value::Value::opened));
        let pushed = values.map(|value| self.variables.push(Slot::loose(value))).count();
        self.invoke(routine, pushed, id, site)
    }

    fn call_method_by_name(
        &mut self,
        name: Text,
        method: &str,
        arguments: Vec<value::Value>,
        from: &Rc<CallSite>,
    ) -> Returned {
        let object = self.stacks.objects.named(&name);
        let own = object.and_then(|it| {
            Some((it, &it.shape.kind.methods.at(it.shape.kind.find_method(method)?)?.1))
        });
        let fault = match (own, methods::find(method), object) {
            (Some((object, own)), ..) if !self.may_use(object, own.is_private) => {
                private(&object.reference(), method)
            }
            (Some((object, own)), ..) => {
                match (own.body.wrong_count(arguments.len()), own.body.clone(), object.id) {
                    (Some(fault), ..) => fault,
                    (_, Callable::Routine(routine), id) => {
                        return self.call_routine(
                            &routine,
                            Some((id, name)),
                            arguments,
                            &from.site,
                        );
                    }
                    (_, Callable::Native(native), object) => {
                        let mut arguments = arguments.into_iter();
                        let mut next = || arguments.next().unwrap_or(value::Value::NOTHING);
                        return (native.body)(
                            &mut NativeCall { machine: self, from, object },
                            next(),
                            next(),
                        );
                    }
                }
            }
            (_, Some(builtin), _) if object.is_some() || !builtin.needs_object => {
                return self.call_builtin_method(builtin, name, arguments, from);
            }
            (.., Some(object)) => self.unknown_method(object, method, &methods::ALL),
            _ => self.unknown_object(&name),
        };
        Err(self.fail(&from.site, fault))
    }

    fn call_builtin_method(
        &mut self,
        method: &BuiltinMethod,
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
        self.operands.extend(arguments);
        let subject = Subject { name, recipe, is_first_argument_literal: false };
        let result = (method.body)(&mut Invocation { machine: self, from, first }, subject)?;
        self.finish_call(first, &from.site).map(|()| result)
    }
}
