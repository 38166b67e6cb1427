//! The names in an expression that a debugger is given. The resolver's scopes are gone by then, so paths stand in.

use std::cell::Cell;

use crate::e1p::ast::{Binding, Call, Callee, Expression, ExpressionKind as Is, Link, Name, Role};
use crate::e1p::game::{Game, Label};
use crate::e1p::visit::{Node, Visitor};

/// Binds the names of an expression that stands in the routine of this path. Types are left to the run.
pub fn bind(game: &Game, scope: &str, expression: &Expression) -> Result<(), String> {
    let scopes = || {
        std::iter::successors(Some(scope), |it| {
            (!it.is_empty()).then(|| it.rsplit_once('.').map_or("", |(outer, _)| outer))
        })
    };
    let is = |label: &Label, scope: &str, name: &Name| {
        label.name.text == name.text && label.owner() == scope
    };
    let value = |name: &Name, scope: &str| {
        (game.variables.iter().position(|it| is(&it.label, scope, name)).map(Binding::Variable))
            .or_else(|| {
                game.constants
                    .iter()
                    .position(|it| is(&it.label, scope, name))
                    .map(Binding::Constant)
            })
            .or_else(|| game.objects.iter().position(|it| is(it, scope, name)).map(Binding::Object))
            .or_else(|| game.lists.iter().position(|it| is(it, scope, name)).map(Binding::List))
    };
    let routine = |link: &Link, must_be_phrase: bool| {
        let fits =
            |role: &Role| !must_be_phrase || matches!(role, Role::Phrase | Role::UserFunc(_));
        let found = scopes().find_map(|scope| {
            game.routines.iter().position(|it| is(&it.label, scope, &link.name) && fits(&it.role))
        });
        found
            .inspect(|&index| link.target.set(index))
            .ok_or_else(|| format!("there is no phrase `{}`", link.name.text))
    };
    let set = |name: &Name, binding: &Cell<Binding>, found: Option<Binding>, is_indexed: bool| {
        let found = found.or((name.text == "CurrentRoom").then_some(Binding::CurrentRoom));
        binding.set(found.ok_or_else(|| format!("there is no `{}` here", name.text))?);
        match matches!(binding.get(), Binding::Variable(it) if game.variables[it].bounds.is_some())
        {
            true if !is_indexed => Err(format!("`{}` is an array, and needs an index", name.text)),
            false if is_indexed => Err(format!("`{}` is not an array", name.text)),
            _ => Ok(()),
        }
    };
    let mut outcome = Ok(());
    Visitor(|node| {
        let bound = match node {
            Node::Expression(expression) => match &*expression.kind {
                Is::Name(name, binding) => {
                    set(name, binding, scopes().find_map(|it| value(name, it)), false)
                }
                Is::Index(name, binding, _) => {
                    set(name, binding, scopes().find_map(|it| value(name, it)), true)
                }
                Is::Of(name, link, binding) => routine(link, false).and_then(|it| {
                    set(name, binding, value(name, &game.routines[it].label.path), false)
                }),
                _ => Ok(()),
            },
            Node::Call(Call { callee: Callee::Phrase(link), .. }) => routine(link, true).map(drop),
            _ => Ok(()),
        };
        if outcome.is_ok() {
            outcome = bound;
        }
    })
    .expression(expression);
    outcome
}
