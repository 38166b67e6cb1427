//! The names and types in expressions.

use std::cell::Cell;

use super::Resolver;
use super::scopes::Namespace;
use crate::e1p::ast::{Argument, Binding, Call, Callee, Comparison, Element, Event, Expression};
use crate::e1p::ast::{ExpressionKind as Is, Link, Name, NewValue, Operator, Range, Role, Type};
use crate::e1p::problem::{Advised, QuestProblem, describe};
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::source::Site;

const MAX_SUGGESTIONS: usize = 200;

impl Resolver<'_> {
    fn find(&mut self, namespace: Namespace, name: &Name) -> Option<Binding> {
        let found = self.scopes.find(namespace, &name.text);
        if found.is_none() {
            let problem =
                self.scopes.explain(namespace, &name.text, self.remarks.0.len() < MAX_SUGGESTIONS);
            let advice = self.scopes.advice(namespace, &name.text);
            self.remarks.error(&name.site, &Advised(&problem, advice));
        }
        found
    }

    pub fn link(&mut self, namespace: Namespace, link: &Link) -> Option<usize> {
        let Binding::Variable(index) = self.find(namespace, &link.name)? else { return None };
        link.target.set(index);
        Some(index)
    }

    /// A phrase, or else a conversation: both have internal variables.
    pub fn routine_link(&mut self, link: &Link) -> Option<usize> {
        let is_known = |namespace| self.scopes.find(namespace, &link.name.text).is_some();
        let is_conversation = !is_known(Namespace::Phrase) && is_known(Namespace::Conversation);
        self.link(if is_conversation { Namespace::Conversation } else { Namespace::Phrase }, link)
    }

    pub fn expect(&mut self, expression: &Expression, wanted: Type) {
        let found = self.expression(expression);
        self.require(expression, found, wanted);
    }

    /// With `wanted` as [`Type::Any`], it must be an integer or a string.
    pub fn require(&mut self, expression: &Expression, found: Type, wanted: Type) {
        if let (Is::Call(call), Type::String) = (&*expression.kind, wanted) {
            call.wants_string.set(true);
        }
        let fits = match (found, wanted) {
            (Type::Any, Type::Condition) => self.is_unresolved(expression),
            (Type::Any, _) | (Type::Integer | Type::String, Type::Any) => true,
            _ => found == wanted,
        };
        if !fits {
            self.error(
                &expression.site,
                QuestProblem::Mismatch { expected: describe(wanted), found },
            );
        }
    }

    fn is_unresolved(&self, expression: &Expression) -> bool {
        matches!(&*expression.kind, Is::Name(_, binding) if binding.get() == Binding::Unknown)
    }

    /// Several integers or several strings, whichever the first of known type is.
    fn alike<'e>(
        &mut self,
        all: impl IntoIterator<Item = &'e Expression>,
        mut wanted: Type,
    ) -> Type {
        let typed: Vec<_> = all.into_iter().map(|it| (it, self.expression(it))).collect();
        if wanted == Type::Any {
            wanted = typed
                .iter()
                .map(|(_, kind)| *kind)
                .find(|it| matches!(it, Type::Integer | Type::String))
                .unwrap_or(wanted);
        }
        typed.into_iter().for_each(|(expression, found)| self.require(expression, found, wanted));
        wanted
    }

    pub fn membership<'e>(
        &mut self,
        value: &'e Expression,
        ranges: impl Iterator<Item = &'e Range> + Clone,
    ) {
        let wanted = if ranges.clone().any(|range| range.high.is_some()) {
            Type::Integer
        } else {
            Type::Any
        };
        let ends = ranges.flat_map(|range| [Some(&range.low), range.high.as_ref()]).flatten();
        self.alike([value].into_iter().chain(ends), wanted);
    }

    pub fn expression(&mut self, expression: &Expression) -> Type {
        crate::os::stack::with_room(|| self.expression_type(expression))
    }

    fn expression_type(&mut self, expression: &Expression) -> Type {
        let (inner, wanted, result) = match &*expression.kind {
            Is::Integer(_) | Is::Timer | Is::AskChoice { .. } => return Type::Integer,
            Is::String(_) => return Type::String,
            Is::Truth(_) => return Type::Condition,
            Is::This => return Type::Object,
            Is::Name(name, binding) => return self.name(name, binding, false),
            Is::Index(name, binding, index) => {
                (index, Type::Integer, self.name(name, binding, true))
            }
            Is::Of(name, phrase, binding) => return self.internal_of(name, phrase, binding),
            Is::Attribute(object, _) => (object, Type::Object, Type::Any),
            Is::Has(object, _) => (object, Type::Object, Type::Condition),
            Is::Negate(inner) => (inner, Type::Integer, Type::Integer),
            Is::Str(inner) => (inner, Type::Integer, Type::String),
            Is::Not(inner) => (inner, Type::Condition, Type::Condition),
            Is::Length(list) => (list, Type::List, Type::Integer),
            Is::AtEnd(list) => (list, Type::List, Type::Condition),
            Is::Next { list, .. } => (list, Type::List, Type::Any),
            Is::Get(list, position) => {
                self.expect(list, Type::List);
                (position, Type::Integer, Type::Any)
            }
            Is::GetIndex(list, element) => {
                self.element(element);
                (list, Type::List, Type::Integer)
            }
            Is::Call(call) => {
                self.call(call, &expression.site);
                return Type::Any;
            }
            Is::Chain(first, links) => {
                let only_adds = links.iter().all(|(operator, _)| *operator == Operator::Add);
                let operands = [first].into_iter().chain(links.iter().map(|(_, right)| right));
                return self.alike(operands, if only_adds { Type::Any } else { Type::Integer });
            }
            Is::Solve(solve) => {
                for (weight, condition) in &solve.weights {
                    self.expect(weight, Type::Integer);
                    condition.iter().for_each(|it| self.expect(it, Type::Condition));
                }
                solve.keep_till.iter().for_each(|event| self.event(event));
                return Type::Integer;
            }
            test => {
                self.test(test);
                return Type::Condition;
            }
        };
        self.expect(inner, wanted);
        result
    }

    fn test(&mut self, test: &Is) {
        match test {
            Is::Compare(left, Comparison::Equal | Comparison::NotEqual, right) => {
                _ = self.alike([left, right], Type::Any)
            }
            Is::Compare(left, _, right) => _ = self.alike([left, right], Type::Integer),
            Is::In { value, ranges, .. } => self.membership(value, ranges.iter()),
            Is::Logic(_, operands) => {
                operands.iter().for_each(|it| self.expect(it, Type::Condition))
            }
            Is::Is(value, _) => _ = self.expression(value),
            _ => {}
        }
    }

    fn name(&mut self, name: &Name, binding: &Cell<Binding>, is_indexed: bool) -> Type {
        let is_attribute = self.is_in_room_check
            && !is_indexed
            && self.scopes.find(Namespace::Value, &name.text).is_none();
        binding.set(if is_attribute {
            Binding::OwnAttribute
        } else {
            self.find(Namespace::Value, name).unwrap_or_default()
        });
        let (kind, is_array) = match binding.get() {
            Binding::Unknown | Binding::OwnAttribute => return Type::Any,
            Binding::Constant(index) => (self.game.constants[index].value.kind(), false),
            Binding::Variable(index) => {
                (self.game.variables[index].kind, self.game.variables[index].bounds.is_some())
            }
            Binding::Object(_) => (Type::Object, false),
            Binding::List(_) => (Type::List, false),
            Binding::CurrentRoom => (Type::String, false),
        };
        if is_array != is_indexed {
            let what = if is_array { "an array, and needs an index" } else { "not an array" };
            self.error(&name.site, QuestProblem::ArrayUse(excerpt(&name.text), what));
        }
        kind
    }

    fn internal_of(&mut self, name: &Name, phrase: &Link, binding: &Cell<Binding>) -> Type {
        let Some(routine) = self.routine_link(phrase) else { return Type::Any };
        let (internals, variables) =
            (self.game.routines[routine].internals.clone(), &self.game.variables);
        if let Some(index) =
            internals.clone().find(|&index| variables[index].label.name.text == name.text)
        {
            binding.set(Binding::Variable(index));
            return variables[index].kind;
        }
        let similar =
            closest(&name.text, variables[internals].iter().map(|it| it.label.name.text.as_str()));
        self.error(
            &name.site,
            QuestProblem::Unknown { kind: "internal variable", name: excerpt(&name.text), similar },
        );
        Type::Any
    }

    pub fn call(&mut self, call: &Call, site: &Site) {
        let routine = match &call.callee {
            Callee::Phrase(phrase) => self.link(Namespace::Phrase, phrase),
            Callee::Method(object, _) => {
                self.expect(object, Type::Object);
                None
            }
        };
        self.arguments(&call.arguments, routine, site);
    }

    pub fn arguments(&mut self, arguments: &[Argument], routine: Option<usize>, site: &Site) {
        let routine = routine.map(|index| &self.game.routines[index]);
        let types: Option<Vec<_>> = routine.and_then(|routine| match &routine.role {
            Role::UserFunc(parameters) => parameters.clone(),
            _ => Some(
                self.game.variables[routine.internals.clone()]
                    .iter()
                    .take(arguments.len())
                    .map(|it| it.kind)
                    .collect(),
            ),
        });
        if let (Some(routine), Some(types)) =
            (routine, types.as_ref().filter(|it| it.len() < arguments.len()))
        {
            let (name, most, found) =
                (excerpt(&routine.label.name.text), types.len(), arguments.len());
            self.error(site, QuestProblem::TooManyArguments { name, most, found });
        }
        for (index, argument) in arguments.iter().enumerate() {
            let wanted =
                types.as_ref().and_then(|types| types.get(index).copied()).unwrap_or(Type::Any);
            argument.iter().for_each(|argument| self.expect(argument, wanted));
        }
    }

    pub fn element(&mut self, element: &Element) {
        if element.is_reference {
            self.reference(&element.value)
        } else {
            self.expect(&element.value, Type::Any)
        }
    }

    fn reference(&mut self, target: &Expression) {
        let found = self.expression(target);
        let is_flag = match &*target.kind {
            Is::Name(_, binding) | Is::Index(_, binding, _) | Is::Of(.., binding) => {
                matches!(binding.get(), Binding::Variable(_))
            }
            _ => false,
        };
        if !is_flag && !matches!(found, Type::Object | Type::List | Type::Any) {
            self.error(
                &target.site,
                QuestProblem::Mismatch { expected: "a flag, an object or a list", found },
            );
        }
    }

    pub fn new_value(&mut self, value: &NewValue) {
        match value {
            NewValue::Typed(kind, value) => {
                value.iter().for_each(|value| self.expect(value, *kind))
            }
            NewValue::Reference(target) => self.reference(target),
        }
    }

    pub fn event(&mut self, event: &Event) {
        if let Event::Timer(Some(delay)) = event {
            self.expect(delay, Type::Integer);
        }
    }
}
