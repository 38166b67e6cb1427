//! Choosing conversations, and ending the game.

use std::rc::Rc;

use super::{Flow, Pause, Player, externals};
use crate::e1p::ast::Role;
use crate::e1p::game::Entry;
use crate::e1p::problem::QuestProblem;
use crate::e1p::program::{Address, is_met};
use crate::report::excerpt;
use crate::runtime::{Outcome, Unwind};

const MAX_CHECKS_NAMED: usize = 8;

impl Player<'_> {
    pub(super) fn turn(&mut self) -> Outcome<Flow> {
        if self.tells() {
            return Ok(Flow::Pause(Pause::Turn));
        }
        self.mode.shut.clear();
        self.machine.step(self.site()).map(|()| Flow::Next)
    }

    #[inline]
    pub(super) fn lap(&mut self, to: Address) -> Flow {
        self.jump(to);
        // A conversation that starts itself again has a new opening.
        if self.mode.openings > 0
            && self.state.callers.len() == 1
            && self.program.entries.binary_search(&to).is_ok()
        {
            self.keep_opening();
        }
        let is_last = self.mode.laps == 1;
        self.mode.laps = self.mode.laps.saturating_sub(1);
        if is_last { Flow::Pause(Pause::Lap) } else { Flow::Stay }
    }

    pub(super) fn try_gates(&mut self, first: usize) -> Flow {
        let world = &self.state.world;
        let to = self.program.gates[first..].iter().find_map(|gate| {
            let mut bars = gate.bars.iter().map_while(|&(slot, comparison, bound)| {
                Some(is_met(comparison, world.slots.get(slot).integer()?.cmp(&bound)))
            });
            if !world.is_disabled(gate.routine) && bars.all(|holds| holds) {
                Some(gate.check)
            } else {
                gate.next
            }
        });
        self.jump(to.unwrap_or(self.program.turn))
    }

    fn keep_opening(&mut self) {
        self.state.opening = self.mode.openings.checked_sub(1).map(|left| {
            self.mode.openings = left;
            let mut world = self.state.world.clone();
            world.externals = Rc::new(externals(&self.program.game, self.machine));
            Rc::new(world)
        });
    }

    pub(super) fn begin(&mut self, routine: usize, object: Option<usize>) -> Flow {
        self.keep_opening();
        self.state.conversation = Some(routine);
        self.descend(self.program.entries[routine], object, 0);
        if self.mode.tells_conversations {
            Flow::Pause(Pause::Conversation(routine))
        } else {
            Flow::Stay
        }
    }

    pub(super) fn stop(&mut self, at_once: bool) -> Flow {
        self.note_reached(self.state.frame.at);
        self.state.stop.get_or_insert((self.state.frame.at, self.state.conversation));
        if at_once { self.end() } else { Flow::Next }
    }

    pub(super) fn end(&mut self) -> Flow {
        self.state.is_over = true;
        self.machine.budget.end_audit();
        Flow::Pause(self.last_words())
    }

    /// The error stands at the last conversation, which left the game so.
    #[cold]
    pub(super) fn dead_end(&mut self) -> Unwind {
        let game = &self.program.game;
        let last = self.state.conversation.map(|routine| &game.routines[routine]);
        let room = self
            .state
            .world
            .room
            .map(|room| format!(" in the room `{}`", excerpt(&game.rooms[room].name)));
        let after = last.map(|routine| format!(" after `{}`", excerpt(routine.name())));
        let mut reasons = self.failed_checks();
        if reasons.len() > MAX_CHECKS_NAMED {
            let more = reasons.drain(MAX_CHECKS_NAMED..).count();
            reasons.push(format!("and {more} more"));
        }
        let failed = if reasons.is_empty() {
            ": there is none here".into()
        } else {
            format!(": {}", reasons.join("; "))
        };
        let first = game.routines.iter().find(|it| matches!(it.role, Role::Conversation(_)));
        let site = last.or(first).map_or(&game.site, |routine| &routine.label.name.site);
        self.fail_at(
            site,
            &QuestProblem::NoConversation {
                place: room.into_iter().chain(after).collect(),
                failed,
            },
        )
    }

    /// Why each conversation that could stand here does not start: those of the room first.
    fn failed_checks(&self) -> Vec<String> {
        let (game, world) = (&self.program.game, &self.state.world);
        let (mut reasons, mut index, mut room_end) = (Vec::new(), 0, 0);
        let written = |check: &crate::e1p::ast::Expression| {
            excerpt(&check.site.text().split_whitespace().collect::<Vec<_>>().join(" "))
        };
        while let Some(entry) = game.agenda.get(index) {
            let is_elsewhere = index >= room_end;
            index += 1;
            match entry {
                Entry::Room(room, end) if world.room != Some(*room) => index = *end,
                Entry::Room(_, end) => room_end = *end,
                Entry::Section(check, end) if self.mode.shut.contains(&(index - 1)) => {
                    reasons.push((is_elsewhere, format!("a section needs `{}`", written(check))));
                    index = *end;
                }
                Entry::Section(..) => {}
                Entry::Conversation(routine) => {
                    let name = excerpt(game.routines[*routine].name());
                    reasons.push((
                        is_elsewhere,
                        match &game.routines[*routine].role {
                            Role::Conversation(check) if !world.is_disabled(*routine) => {
                                format!("`{name}` needs `{}`", written(check))
                            }
                            _ => format!("`{name}` is disabled"),
                        },
                    ));
                }
            }
        }
        reasons.sort_by_key(|(is_elsewhere, _)| *is_elsewhere);
        reasons.into_iter().map(|(_, reason)| reason).collect()
    }
}
