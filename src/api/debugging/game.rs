//! A stopped E1P game: its calls, flags, lists and objects.

use std::any::Any;
use std::rc::Rc;

use super::debugger::Debugger;
use super::stepping::{Episode, Position};
use super::stop::{Row, Subject};
use crate::e1p::inspect::Shown;
use crate::e1p::play::{Pause, Player};
use crate::runtime::observing::Moment;
use crate::runtime::{Machine, Outcome};
use crate::source::Site;

/// Plays on to the next pause, under the eyes of the engine's debugger if it has one.
pub fn run_game(mut player: Player<'_>) -> Outcome<Pause> {
    if player.machine.observation.is_none() {
        return player.run();
    }
    player.mode.watcher = Some(Rc::new(|player, _| {
        notify(player, Moment::Before);
        Ok(())
    }));
    let outcome = player.run();
    player.mode.watcher = None;
    if outcome.is_err() {
        notify(&mut player, Moment::Leaving { will_catch_errors: false });
    }
    outcome
}

pub fn notify(player: &mut Player<'_>, moment: Moment) {
    let Some(mut observation) = player.machine.observation.take() else { return };
    let levels = observation.calls.levels.len();
    if let Some(debugger) = (&mut *observation.observer as &mut dyn Any).downcast_mut::<Debugger>()
    {
        debugger.consider(&mut Game { player, levels }, moment);
    }
    player.machine.observation = Some(observation);
}

struct Game<'a, 'b> {
    player: &'a mut Player<'b>,
    levels: usize,
}

#[derive(Clone, Copy, PartialEq)]
enum Group {
    Internals,
    Flags,
    Lists,
    Objects,
}

/// A group as a call sees it, or the parts of one of its members.
#[derive(Clone, Copy)]
struct Node {
    call: usize,
    group: Group,
    member: Option<usize>,
}

impl Game<'_, '_> {
    fn group(&self, Node { call, group, .. }: Node) -> Vec<Shown> {
        match group {
            Group::Internals => {
                self.player.call_stack().into_iter().nth(call).map_or(Vec::new(), |it| it.internals)
            }
            Group::Flags => self.player.flags(),
            Group::Lists => self.player.lists(),
            Group::Objects => self.player.objects(),
        }
    }

    fn rows(&self, node: Node) -> impl Iterator<Item = Row<Node>> + use<> {
        let mut shown = self.group(node);
        if let Some(member) = node.member {
            shown = shown.into_iter().nth(member).map_or(Vec::new(), |it| it.parts);
        }
        shown.into_iter().enumerate().map(move |(index, it)| Row {
            inside: (!it.parts.is_empty()).then_some((Node { member: Some(index), ..node }, 0)),
            ..Row::plain(it.name, it.value)
        })
    }
}

/// The two sides of `name = expression`.
fn assignment(text: &str) -> Option<(&str, &str)> {
    let (name, value) = text.split_once('=')?;
    let is_other = name.ends_with(['<', '>', '!']) || name.contains('"') || value.starts_with('=');
    (!is_other).then(|| (name.trim(), value))
}

impl Subject for Game<'_, '_> {
    type Node = Node;

    fn machine(&mut self) -> &mut Machine {
        self.player.machine
    }

    fn position(&self) -> Position {
        Position {
            site: self.player.site().clone(),
            depth: (self.levels, self.player.state.callers.len()),
            episode: Episode::Conversation(self.player.state.conversation),
        }
    }

    fn calls(&self) -> Vec<(String, Site)> {
        self.player.call_stack().into_iter().map(|it| (it.name, it.site)).collect()
    }

    fn scopes(&self, call: usize) -> Vec<Row<Node>> {
        let groups = [
            ("Variables", Group::Internals),
            ("Flags", Group::Flags),
            ("Lists", Group::Lists),
            ("Objects", Group::Objects),
        ];
        groups.map(|(name, group)| Row::group(name, Node { call, group, member: None }, 0)).into()
    }

    fn members(&self, node: &Node, most: usize) -> Vec<Row<Node>> {
        self.rows(*node).take(most).collect()
    }

    fn items(&self, _: &Node, _: usize, _: usize) -> Vec<Row<Node>> {
        Vec::new()
    }

    fn evaluate(&mut self, call: usize, text: &str) -> Result<Row<Node>, String> {
        if let Some((name, value)) = assignment(text) {
            return Ok(Row::plain(name.into(), self.player.set_flag(call, name, value)?));
        }
        // An array, a list or an object opens into its parts.
        let groups = self.scopes(call).into_iter().filter_map(|it| it.inside);
        match groups.flat_map(|(node, _)| self.rows(node)).find(|row| row.name == text) {
            Some(row) if row.inside.is_some() => Ok(row),
            _ => Ok(Row::plain(text.into(), self.player.evaluate(call, text)?)),
        }
    }

    fn set(&mut self, node: &Node, name: &str, text: &str) -> Result<Row<Node>, String> {
        if matches!(node.group, Group::Lists | Group::Objects) {
            return Err("only flags and internal variables can be set".into());
        }
        let array = node.member.and_then(|member| self.group(*node).into_iter().nth(member));
        let target = array.map_or(String::new(), |it| it.name) + name;
        Ok(Row::plain(name.into(), self.player.set_flag(node.call, &target, text)?))
    }

    fn holds(&mut self, condition: &str) -> Result<bool, String> {
        match self.player.evaluate(0, condition)?.as_str() {
            "true" => Ok(true),
            "false" => Ok(false),
            other => Err(format!("expected a condition, found the value {other}")),
        }
    }
}
