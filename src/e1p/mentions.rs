//! Every place that names an attribute, a method or an event. These have no one definition to be bound to.

use compact_str::CompactString;

use super::ast::{
    Binding, Callee, Event, ExpressionKind as Is, Name, ObjectChange, StatementKind as Does,
};
use super::game::{Game, Setup};
use super::visit::{Node, Visitor};
use crate::runtime::parameters::lower_case;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Sort {
    Attribute,
    Method,
    Event,
}

pub struct Mention<'a> {
    pub sort: Sort,
    pub name: &'a Name,
    /// What it is looked up by.
    pub key: CompactString,
    /// Whether this defines, adds or throws it.
    pub provides: bool,
}

/// The definitions in objects' blocks come first.
pub fn mentions<'a>(game: &'a Game) -> Vec<Mention<'a>> {
    let mut all = Vec::new();
    let mut add = |sort, name: &'a Name, provides| {
        let text = &name.text;
        all.push(Mention {
            sort,
            name,
            key: if sort == Sort::Event { text.clone() } else { lower_case(text) },
            provides,
        });
    };
    for setup in &game.setup {
        match setup {
            Setup::Attribute(_, member, _) => add(Sort::Attribute, &member.name, true),
            Setup::Method(_, routine) => {
                add(Sort::Method, &game.routines[*routine].label.name, true)
            }
            Setup::Variable(..) => {}
        }
    }
    Visitor(|node| match node {
        Node::Statement(statement) => match &statement.kind {
            Does::Object(_, ObjectChange::AddAttribute(member, _)) => {
                add(Sort::Attribute, &member.name, true)
            }
            Does::Object(_, ObjectChange::DeleteAttribute(member)) => {
                add(Sort::Attribute, &member.name, false)
            }
            Does::Object(_, ObjectChange::AddMethod(member, _)) => {
                add(Sort::Method, &member.name, true)
            }
            Does::Object(_, ObjectChange::DeleteMethod(method))
            | Does::RoomCheck { method, .. } => add(Sort::Method, &method.name, false),
            Does::Throw(Some(name)) => add(Sort::Event, name, true),
            _ => {}
        },
        Node::Expression(expression) => match &*expression.kind {
            Is::Attribute(_, member) | Is::Has(_, member) => {
                add(Sort::Attribute, &member.name, false)
            }
            Is::Name(name, binding) if binding.get() == Binding::OwnAttribute => {
                add(Sort::Attribute, name, false)
            }
            _ => {}
        },
        Node::Call(call) => {
            if let Callee::Method(_, method) = &call.callee {
                add(Sort::Method, &method.name, false);
            }
        }
        Node::Event(Event::Named(name)) => add(Sort::Event, name, false),
        Node::Event(Event::Timer(_)) => {}
    })
    .game(game);
    all
}
