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
use crate::runtime::{Engine, Fault, Outcome, Text, Unwind, Value};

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
    pub fn value(&self, engine: &mut Engine) -> Outcome<Value> {
        self.call(engine)?;
        engine.returned.take().ok_or_else(|| self.no_result(engine))
    }

    #[cold]
    fn no_result(&self, engine: &mut Engine) -> Unwind {
        engine.fail(&self.from.site, Fault::NoResult(excerpt(self.method.site.text())))
    }

    /// The result is in the engine's `returned`.
    #[inline(always)]
    fn call(&self, engine: &mut Engine) -> Outcome {
        let Some(object) =
            self.receiver.cached(engine).or_else(|| self.receiver.find_out_of_line(engine))
        else {
            return self.call_without_object(engine);
        };
        let id = object.id;
        let (kind, mut index) = self.found.get();
        if kind != object.shape.kind.id {
            let Some(earlier) = self.recall(object.shape.kind.id) else {
                return self.look_up_and_call(engine, id);
            };
            index = earlier;
        }
        let this = object.name.clone();
        match index.and_then(|index| object.shape.kind.methods.get_index(index as usize)) {
            Some((_, method)) if method.is_private && engine.frame.this != id => {
                self.look_up_and_call(engine, id)
            }
            Some((_, method)) => self.call_routine(engine, &Rc::clone(&method.routine), id, this),
            None => self.call_builtin(engine, this, true),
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
        engine: &mut Engine,
        routine: &super::Routine,
        id: ObjectId,
        this: Text,
    ) -> Outcome {
        engine.stack.push(Slot::LooseText(this));
        engine.push_arguments(routine, &self.arguments, &self.from.site)?;
        engine.invoke(routine, self.arguments.len() + 1, id, &self.from.site)
    }

    #[inline(never)]
    fn look_up_and_call(&self, engine: &mut Engine, id: ObjectId) -> Outcome {
        let name = self.method.text(engine)?;
        let Some(object) = engine.objects.get(id) else { return self.call_without_object(engine) };
        let (this, found) =
            (object.name.clone(), object.shape.kind.methods.get_full(name.as_str()));
        if let Spelling::Fixed(_) = self.method.spelling {
            self.remember((object.shape.kind.id, found.map(|(index, ..)| index as u32)));
        }
        match found {
            Some((.., method)) if method.is_private && engine.frame.this != id => {
                let fault =
                    Fault::Private { owner: excerpt(&object.reference()), member: excerpt(&name) };
                Err(engine.fail(&self.method.site, fault))
            }
            Some((.., method)) => self.call_routine(engine, &Rc::clone(&method.routine), id, this),
            None => self.call_builtin(engine, this, true),
        }
    }

    #[inline(never)]
    fn call_without_object(&self, engine: &mut Engine) -> Outcome {
        let name = self.receiver.name(engine)?;
        self.call_builtin(engine, name, false)
    }

    #[inline(never)]
    fn call_builtin(&self, engine: &mut Engine, name: Text, exists: bool) -> Outcome {
        let builtin = match self.builtin {
            Some(builtin) => Some(builtin),
            None => methods::find(&self.method.text(engine)?),
        };
        let Some(builtin) = builtin.filter(|builtin| exists || !builtin.needs_object) else {
            return Err(self.unknown(engine, &name));
        };
        if self.arguments.len() != builtin.parameters.len() {
            return Err(engine.fail(&self.from.site, builtin.wrong_count(self.arguments.len())));
        }
        let first = engine.operands.len();
        let mut recipe = None;
        for (index, row) in self.arguments.iter().enumerate() {
            let value = match (builtin.takes_recipe, row.single()) {
                (TakesRecipe::At(at), Some(OperandKind::NewObject(object))) if at == index => {
                    recipe = Some(object.recipe(engine)?);
                    Value::FAILED
                }
                (TakesRecipe::FromBoth, _) if index == 1 => {
                    let class = engine.operands[first].clone().into_text();
                    recipe = Some(Recipe::from_text(engine, class, row, self.list.as_ref())?);
                    Value::FAILED
                }
                _ => row.sym(engine)?,
            };
            engine.operands.push(value);
        }
        let is_literal =
            self.arguments.first().is_some_and(|row| matches!(row.form, Form::Constant { .. }));
        let subject = Subject { name, recipe, is_first_argument_literal: is_literal };
        let result = (builtin.body)(&mut Invocation { engine, from: &self.from, first }, subject)?;
        engine.operands.truncate(first);
        engine.returned = Some(result);
        Ok(())
    }

    #[cold]
    fn unknown(&self, engine: &mut Engine, object: &Text) -> Unwind {
        let method = match self.method.text(engine) {
            Ok(method) => method,
            Err(unwind) => return unwind,
        };
        match engine.objects.find(object) {
            Some((_, object)) => engine.fail(&self.method.site, unknown_method(object, &method)),
            None => engine.fail(self.receiver.site(), engine.unknown_object(object)),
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
    fn run(&self, engine: &mut Engine) -> Outcome {
        self.call(engine)
    }
}

/// `#return &object.Method(…)`. As one node it takes one native frame, and leaves the result where it is.
pub struct ReturnCall {
    pub call: Rc<MethodCall>,
    pub general: Box<dyn Node>,
}

impl Node for ReturnCall {
    fn run(&self, engine: &mut Engine) -> Outcome {
        if !engine.frame.may_return {
            return self.general.run(engine);
        }
        self.call.call(engine)?;
        match engine.returned {
            Some(Value::Text(_)) => engine.returned = engine.returned.take().map(Value::opened),
            Some(_) => {}
            None => return Err(self.call.no_result(engine)),
        }
        Err(Unwind)
    }
}
