//! Conversations that, once started, are chosen again for ever.

use rustc_hash::FxHashSet;

use crate::e1p::Remarks;
use crate::e1p::ast::{
    Binding, Callee, Expression, ExpressionKind as Is, Role, StatementKind as Does,
};
use crate::e1p::game::{Entry, Game};
use crate::e1p::problem::QuestProblem;
use crate::e1p::visit::{Node, Visitor};
use crate::report::{Severity, excerpt};

/// What the checks that are tried up to a conversation depend on.
#[derive(Default)]
struct Read {
    variables: FxHashSet<usize>,
    /// Objects, lists, and through their references any flag.
    others: bool,
    /// What a host may change at a `wait`: the timer, and whatever a reaction does.
    events: bool,
    /// Chance, an external flag, or whatever a phrase does.
    anything: bool,
}

fn variable(expression: &Expression) -> Option<usize> {
    let (Is::Name(_, binding) | Is::Of(.., binding) | Is::Index(_, binding, _)) = &*expression.kind
    else {
        return None;
    };
    if let Binding::Variable(variable) = binding.get() { Some(variable) } else { None }
}

impl Read {
    fn add(&mut self, check: &Expression, game: &Game) {
        Visitor(|node| {
            let Node::Expression(expression) = node else { return };
            self.variables.extend(variable(expression));
            self.anything |= variable(expression).is_some_and(|it| game.variables[it].is_external);
            self.events |= matches!(*expression.kind, Is::Timer);
            self.anything |= matches!(
                *expression.kind,
                Is::Call(_) | Is::Solve(_) | Is::AskChoice { .. } | Is::Next { moves: true, .. }
            );
            self.others |= matches!(
                *expression.kind,
                Is::Attribute(..)
                    | Is::Has(..)
                    | Is::AtEnd(_)
                    | Is::Get(..)
                    | Is::GetIndex(..)
                    | Is::Next { .. }
                    | Is::Length(_)
            );
        })
        .expression(check);
    }
}

pub fn lint(game: &Game, remarks: &mut Remarks) {
    let mut read = Read::default();
    Visitor(|node| read.events |= matches!(node, Node::Event(_))).game(game);
    for entry in &game.agenda {
        match entry {
            Entry::Section(check, _) => read.add(check, game),
            Entry::Room(..) => {}
            Entry::Conversation(index) => {
                let routine = &game.routines[*index];
                if let Role::Conversation(check) = &routine.role {
                    read.add(check, game);
                    if !read.anything
                        && !matches!(*check.kind, Is::Truth(false))
                        && !may_get_on(game, *index, &read)
                    {
                        let problem = QuestProblem::RepeatsForEver(excerpt(routine.name()));
                        remarks.add(Severity::Warning, &routine.label.name.site, &problem);
                    }
                }
            }
        }
    }
}

/// Whether a conversation, or a phrase that it calls, may ask, end the game or change what is `read`.
fn may_get_on(game: &Game, conversation: usize, read: &Read) -> bool {
    let (mut seen, mut pending, mut may) =
        (FxHashSet::from_iter([conversation]), vec![conversation], false);
    let is_read = |variable| read.others || read.variables.contains(&variable);
    let sets_internals = |routine: usize| game.routines[routine].internals.clone().any(is_read);
    while let Some(routine) = pending.pop().filter(|_| !may) {
        may |= matches!(game.routines[routine].role, Role::UserFunc(_));
        Visitor(|node| match node {
            Node::Call(call) => match &call.callee {
                Callee::Phrase(phrase) => {
                    pending.extend(Some(phrase.target.get()).filter(|&it| seen.insert(it)));
                    may |= !call.arguments.is_empty() && sets_internals(phrase.target.get());
                }
                Callee::Method(..) => may = true,
            },
            Node::Expression(expression) => {
                may |= matches!(*expression.kind, Is::AskChoice { .. })
                    || (read.others && matches!(*expression.kind, Is::Next { .. }));
            }
            Node::Statement(statement) => {
                may |= match &statement.kind {
                    Does::Assign { target, .. } => variable(target).is_none_or(is_read),
                    Does::ChangeInternals(phrase, _) => sets_internals(phrase.target.get()),
                    Does::Object(..) | Does::List(..) => read.others,
                    Does::Wait { .. } => read.events,
                    Does::StopChat { .. } | Does::Enable(..) | Does::Enter(_) => true,
                    Does::RoomCheck { .. } | Does::Throw(_) | Does::OnEvent(_) => true,
                    _ => false,
                }
            }
            Node::Event(_) => {}
        })
        .statements(&game.routines[routine].body);
    }
    may
}
