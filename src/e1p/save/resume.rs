//! Putting a saved game back under way: its calls, and first values for all that is new.

use super::format;
use super::names::{declaration, kind_of};
use super::read::{Found, Reader, damaged};
use super::{Change, Refusal};
use crate::e1p::ast::Role;
use crate::e1p::flow::Flow;
use crate::e1p::game::Setup;
use crate::e1p::play::{Frame, Mode, Pause, Player, State, World};
use crate::e1p::program::{Address, Op};
use crate::report::excerpt;
use crate::runtime::{Machine, Outcome, Stop, Unwind};

impl Reader<'_> {
    /// A state with the saved calls and nothing in its world, if they can all go on.
    pub fn calls(&self) -> Found<State> {
        let (program, flow) = (self.program, Flow::of(self.program));
        let (mut state, mut frames) = (State::new(&program.game), Vec::<Frame>::new());
        for (index, call) in self.save.calls.iter().enumerate() {
            let (Some(mut frame), Some(values)) = (self.frame(call)?, self.values(&call.values)?)
            else {
                return Ok(None);
            };
            let (op, is_last) = (&program.ops[frame.at], index + 1 == self.save.calls.len());
            let is_calling = matches!(op, Op::Call(_) | Op::Begin(..) | Op::Visit);
            let is_in_order = (is_calling != is_last || matches!(op, Op::React { .. }))
                && (index == 0) == (call.at.routine == "(game)");
            if !is_in_order || flow.stack_at(frame.at).is_none() {
                return Err(damaged("is out of place among its calls", &call.at.statement));
            }
            if flow.stack_at(frame.at).map(<[bool]>::len) != Some(values.len()) {
                return Ok(None);
            }
            let is_phrase = program
                .routine_at(frame.at)
                .is_some_and(|it| matches!(program.game.routines[it].role, Role::Phrase));
            (frame.base, frame.depth) = (
                state.stack.len(),
                frames.last().map_or(0, |it| it.depth) + usize::from(is_phrase),
            );
            state.stack.extend(values);
            frames.push(frame);
        }
        Ok(frames.pop().map(|frame| State { frame, callers: frames, ..state }))
    }

    fn frame(&self, call: &format::Call) -> Found<Frame> {
        let at = self
            .places
            .find(&call.at)
            .filter(|_| self.places.resembles(&call.at.routine, &call.sample));
        let (this, candidate) =
            (self.optional(&["object"], &call.this)?, self.optional(&["object"], &call.candidate)?);
        let objects = call
            .objects
            .iter()
            .rev()
            .filter_map(|it| self.find(&["object"], it).transpose())
            .collect::<Result<_, Refusal>>()?;
        let reactions = call
            .reactions
            .iter()
            .rev()
            .filter_map(|it| self.waiter(it).transpose())
            .collect::<Result<_, Refusal>>()?;
        let (Some(at), Some(this), Some(candidate)) = (at, this, candidate) else {
            return Ok(None);
        };
        Ok(Some(Frame {
            at,
            this,
            candidate,
            objects,
            reactions,
            leaves: call.leaves,
            ..Frame::default()
        }))
    }

    /// Gives `world` the first values of what the start of the game sets up before the address `reached`.
    /// What the save has is worked out again only where that has no effects.
    pub fn set_up(
        &mut self,
        world: &mut World,
        reached: Address,
        machine: &mut Machine,
    ) -> Outcome {
        let (program, game) = (self.program, &self.program.game);
        for (setup, &start) in game
            .setup
            .iter()
            .zip(&program.starts)
            .filter(|(_, start)| program.landing_after(**start) < reached)
        {
            let (is_new, name) = match (setup, declaration(game, setup)) {
                (Setup::Variable(index, _), _) => {
                    let variable = &game.variables[*index];
                    (!self.had(kind_of(variable), &variable.label.path), &variable.label.path)
                }
                (_, None) => continue,
                (_, Some((object, member))) => {
                    let path = &game.objects[object].path;
                    (
                        self.save
                            .world
                            .objects
                            .get(path.as_str())
                            .is_none_or(|it| !it.declared.contains(&member)),
                        path,
                    )
                }
            };
            let is_plain = || {
                program.ops[start..program.landing_after(start)]
                    .iter()
                    .all(|op| !matches!(op, Op::Call(_) | Op::Solve(_) | Op::Ask { .. }))
            };
            if is_new || is_plain() {
                let failure = self.run_aside(world, start, false, machine)?;
                self.changes.extend(
                    failure
                        .filter(|_| is_new)
                        .map(|cause| Change::NotSetUp { name: excerpt(name), cause }),
                );
            }
        }
        Ok(())
    }

    /// Runs the `initial` blocks of objects and rooms that the save does not know. A rehearsal calls no host.
    pub fn run_new_blocks(
        &mut self,
        world: &mut World,
        reached: Address,
        is_rehearsal: bool,
        machine: &mut Machine,
    ) -> Outcome {
        let (program, game) = (self.program, &self.program.game);
        for (&(routine, _), &start) in game.initials.iter().zip(&program.starts[game.setup.len()..])
        {
            let label = &game.routines[routine].label;
            if start < reached && !label.owner().is_empty() && !self.had("block", &label.path) {
                let failure = self.run_aside(world, start, is_rehearsal, machine)?;
                self.changes.extend(
                    failure.map(|cause| Change::NotSetUp { name: excerpt(label.owner()), cause }),
                );
            }
        }
        Ok(())
    }

    /// Runs the main code from `start` to its landing, out of the player's sight. Gives the cause if it cannot.
    fn run_aside(
        &self,
        world: &mut World,
        start: Address,
        is_rehearsal: bool,
        machine: &mut Machine,
    ) -> Outcome<Option<String>> {
        let (mut state, mut mode) = (State::of(world.clone(), start), Mode::sealed());
        (mode.asks_chance, mode.asks_results, mode.tells_landings) = (false, is_rehearsal, true);
        let mut player =
            Player { program: self.program, state: &mut state, machine, mode: &mut mode };
        loop {
            match player.run() {
                Ok(Pause::Landing) => break,
                Ok(Pause::Choice | Pause::End | Pause::Result { .. }) => {
                    return Ok(Some("it needs the player".into()));
                }
                Ok(_) => {}
                Err(Unwind) => {
                    let error =
                        machine.stop.take_if(|stop| matches!(**stop, Stop::Error(_))).map(|it| *it);
                    return if let Some(Stop::Error(error)) = error {
                        Ok(Some(error.message().to_owned()))
                    } else {
                        Err(Unwind)
                    };
                }
            }
        }
        let (pages, choices) =
            (std::mem::take(&mut world.pages), std::mem::take(&mut world.choices));
        *world =
            World { pages, choices, has_news: world.has_news, room: world.room, ..state.world };
        Ok(None)
    }
}
