//! Names that are looked up only in play, and have no match: attributes, methods and events. And rooms that nothing enters.

use rustc_hash::FxHashSet;

use crate::e1p::Remarks;
use crate::e1p::ast::StatementKind as Does;
use crate::e1p::game::Game;
use crate::e1p::mentions::{Mention, Sort, mentions};
use crate::e1p::problem::QuestProblem;
use crate::e1p::visit::{Node, Visitor};
use crate::report::suggest::closest;
use crate::report::{Severity, excerpt};

const MAX_SUGGESTIONS: usize = 200;

pub fn lint(game: &Game, remarks: &mut Remarks) {
    let all = mentions(game);
    members(&all, Sort::Attribute, "attribute", "DisplayName", remarks);
    members(&all, Sort::Method, "method", "Display", remarks);
    events(&all, remarks);
    rooms(game, remarks);
}

fn members(all: &[Mention], sort: Sort, kind: &'static str, built_in: &str, remarks: &mut Remarks) {
    let defining = || all.iter().filter(|it| it.sort == sort && it.provides);
    let keys: FxHashSet<_> = defining().map(|it| it.key.as_str()).collect();
    for mention in all.iter().filter(|it| it.sort == sort) {
        if !keys.contains(mention.key.as_str()) && !mention.key.eq_ignore_ascii_case(built_in) {
            let known = defining().map(|it| it.name.text.as_str()).chain([built_in]);
            let similar =
                (remarks.0.len() < MAX_SUGGESTIONS).then(|| closest(&mention.key, known)).flatten();
            let problem =
                QuestProblem::NeverDefined { kind, name: excerpt(&mention.name.text), similar };
            remarks.add(Severity::Warning, &mention.name.site, &problem);
        }
    }
}

/// A host may throw any event, so a lone one is a mistake only if it is a slip away from one on the other side.
fn events(all: &[Mention], remarks: &mut Remarks) {
    let events = || all.iter().filter(|it| it.sort == Sort::Event);
    let side = |is_thrown| {
        events()
            .filter(|it| it.provides == is_thrown)
            .map(|it| it.key.as_str())
            .collect::<FxHashSet<_>>()
    };
    let (thrown, awaited) = (side(true), side(false));
    let lone = events()
        .filter(|it| !(thrown.contains(it.key.as_str()) && awaited.contains(it.key.as_str())));
    for mention in lone.take(MAX_SUGGESTIONS) {
        // Of two lone events that are alike, it is the throw that is reported.
        let others = awaited.iter().filter(|it| mention.provides || thrown.contains(*it));
        let is_numbered_alike = |other: &str| {
            other.trim_end_matches(char::is_numeric)
                == mention.key.trim_end_matches(char::is_numeric)
        };
        let similar = closest(&mention.key, others.copied().filter(|it| !is_numbered_alike(it)));
        if similar.is_some() {
            let problem = QuestProblem::UnmatchedEvent {
                name: excerpt(&mention.key),
                is_thrown: mention.provides,
                similar,
            };
            remarks.add(Severity::Warning, &mention.name.site, &problem);
        }
    }
}

fn rooms(game: &Game, remarks: &mut Remarks) {
    let mut is_entered = vec![false; game.rooms.len()];
    let has_talk: FxHashSet<_> =
        game.routines.iter().filter(|it| it.is_conversation()).filter_map(|it| it.room).collect();
    let mut note = |node: Node<'_>, inside: Option<usize>| {
        if let Node::Statement(statement) = node
            && let Does::Enter(room) = &statement.kind
            && inside != Some(room.target.get())
        {
            is_entered[room.target.get()] = true;
        }
    };
    for routine in &game.routines {
        let inside = routine.room.filter(|_| routine.is_conversation());
        Visitor(|node| note(node, inside)).statements(&routine.body);
    }
    for room in (0..game.rooms.len()).filter(|room| !is_entered[*room] && has_talk.contains(room)) {
        let name = &game.lists[game.rooms[room].list].name;
        remarks.add(
            Severity::Warning,
            &name.site,
            &QuestProblem::NeverEntered(excerpt(&name.text)),
        );
    }
}
