//! From a game in progress to its saved form.

use super::format::{self, FORMAT, Place, Save, VERSION};
use super::names::{Catalogue, declarations};
use super::places::Places;
use crate::e1p::play::{Due, Frame, Method, Snapshot, Waiter, World};
use crate::e1p::program::{Address, Op, Program};
use crate::e1p::value::Value;

struct Writer<'a> {
    program: &'a Program,
    places: Places,
}

/// Gives `None` for a game that is in the midst of a statement.
pub fn write(program: &Program, snapshot: &Snapshot) -> Option<Save> {
    let (writer, state) = (Writer { program, places: Places::of(program) }, &snapshot.state);
    let has_begun =
        state.callers.first().is_some_and(|main| matches!(program.ops[main.at], Op::Begin(..)));
    let (world, opening) = (
        writer.world(&state.world)?,
        state.opening.as_ref().filter(|_| has_begun && !state.is_over),
    );
    let calls =
        state.calls().filter(|_| !state.is_over).map(|(frame, values)| writer.call(frame, values));
    let stop = |(at, routine)| {
        Some(format::Stop { at: writer.place(at)?, conversation: writer.routine(routine) })
    };
    let chance = serde_json::to_value(snapshot.random.as_ref()?).ok()?;
    Some(Save {
        format: FORMAT.into(),
        version: VERSION,
        game: program.game.title(),
        calls: calls.collect::<Option<_>>()?,
        conversation: writer.routine(state.conversation),
        opening: opening.and_then(|it| writer.world(it)).filter(|it| *it != world),
        world,
        stop: state.stop.and_then(stop),
        chance: chance["s"]
            .as_array()?
            .iter()
            .map(|word| Some(format!("{:016x}", word.as_u64()?)))
            .collect::<Option<_>>()?,
        signals: snapshot.signals.iter().cloned().collect(),
        names: Catalogue::of(&program.game).names(),
    })
}

impl Writer<'_> {
    fn place(&self, at: Address) -> Option<Place> {
        self.places.name(at).cloned()
    }

    fn routine(&self, routine: Option<usize>) -> Option<String> {
        routine.map(|it| self.program.game.routines[it].label.path.to_string())
    }

    fn object(&self, object: usize) -> String {
        self.program.game.objects[object].path.to_string()
    }

    fn value(&self, value: &Value) -> format::Value {
        let game = &self.program.game;
        match *value {
            Value::Integer(number) => format::Value::Integer(number),
            Value::Unique(number) => {
                game.unique_name(number).map_or(format::Value::Integer(number), |it| {
                    format::Value::Constant { constant: it.into() }
                })
            }
            Value::String(ref text) => format::Value::String(text.to_string()),
            Value::Object(object) => format::Value::Object { object: self.object(object) },
            Value::List(list) => format::Value::List { list: game.lists[list].path.to_string() },
            Value::Flag(variable, offset) => {
                let variable = &game.variables[variable as usize];
                let index = variable.bounds.map(|(low, _)| low.wrapping_add_unsigned(offset));
                format::Value::Flag { flag: variable.label.path.to_string(), index }
            }
        }
    }

    fn values<'v>(&self, values: impl IntoIterator<Item = &'v Value>) -> Vec<format::Value> {
        values.into_iter().map(|it| self.value(it)).collect()
    }

    fn due(&self, due: Due) -> format::Due {
        match due {
            Due::Event(event) => format::Due::Event(self.program.events[event].to_string()),
            Due::Time(time) => format::Due::Timer(time),
        }
    }

    fn reaction(&self, waiter: &Waiter) -> Option<format::Reaction> {
        let set_by = self.place(self.program.reactions[waiter.reaction].set_at)?;
        Some(format::Reaction {
            set_by,
            this: waiter.this.map(|it| self.object(it)),
            values: self.values(&waiter.values),
        })
    }

    fn call(&self, frame: &Frame, values: &[Value]) -> Option<format::Call> {
        let at = self.place(frame.at)?;
        Some(format::Call {
            sample: self.places.sample(&at.routine),
            at,
            values: self.values(values),
            this: frame.this.map(|it| self.object(it)),
            candidate: frame.candidate.map(|it| self.object(it)),
            objects: frame.objects.iter().rev().map(|&it| self.object(it)).collect(),
            reactions: frame
                .reactions
                .iter()
                .rev()
                .map(|it| self.reaction(it))
                .collect::<Option<_>>()?,
            leaves: frame.leaves,
        })
    }

    fn world(&self, world: &World) -> Option<format::World> {
        let (program, game) = (self.program, &self.program.game);
        let own = || game.variables.iter().filter(|it| !it.is_external && !world.slots.is_empty());
        let elements = |slot: usize, length, low: i64| {
            let held = (0..length)
                .map(|offset| (low.wrapping_add(offset as i64), world.slots.get(slot + offset)));
            held.filter(|(_, value)| !value.is_zero())
                .map(|(index, value)| (index, self.value(value)))
                .collect()
        };
        // The host keeps only the number of a constant.
        let external = |value: &Value| {
            self.value(&value.integer().map_or_else(|| value.clone(), Value::Unique))
        };
        let objects = world.objects.iter().zip(declarations(game)).enumerate().map(
            |(index, (object, declared))| {
                let attributes = object
                    .attributes
                    .iter()
                    .map(|(key, it)| (program.members[*key].to_string(), self.value(it)))
                    .collect();
                let methods = object.methods.iter().map(|(key, method)| {
                    (
                        program.members[*key].to_string(),
                        self.routine(if let Method::Routine(it) = method {
                            Some(*it)
                        } else {
                            None
                        }),
                    )
                });
                (
                    self.object(index),
                    format::Object { attributes, methods: methods.collect(), declared },
                )
            },
        );
        let lists = game.lists.iter().zip(&world.lists).map(|(label, list)| {
            (
                label.path.to_string(),
                format::List { elements: self.values(&list.elements), pointer: list.pointer },
            )
        });
        let waiting =
            world.events.waiting.iter().flat_map(|(due, all)| {
                all.iter().map(|it| Some((self.due(*due), self.reaction(it)?)))
            });
        let kept = world.events.kept.iter().map(|(keeper, (answer, until))| {
            Some(format::Kept {
                solve: self.place(program.keepers[*keeper].0)?,
                answer: *answer,
                until: self.due(*until),
            })
        });
        let choices = world.choices.iter().map(|it| {
            Some(format::Choice {
                text: it.text.to_string(),
                number: self.value(&it.number),
                offered_by: self.place(program.offers[it.offer].at)?,
            })
        });
        Some(format::World {
            flags: own()
                .filter(|it| it.bounds.is_none())
                .map(|it| (it.label.path.to_string(), self.value(world.slots.get(it.slot))))
                .collect(),
            arrays: own()
                .filter_map(|it| {
                    Some((it.label.path.to_string(), elements(it.slot, it.length(), it.bounds?.0)))
                })
                .collect(),
            external: world
                .externals
                .iter()
                .map(|(name, (_, value))| (name.to_string(), external(value)))
                .collect(),
            objects: objects.collect(),
            lists: lists.collect(),
            disabled: (0..game.routines.len())
                .filter(|&it| world.is_disabled(it))
                .filter_map(|it| self.routine(Some(it)))
                .collect(),
            room: world.room.map(|room| game.lists[game.rooms[room].list].path.to_string()),
            timer: world.timer,
            reactions: waiting.collect::<Option<_>>()?,
            kept: kept.collect::<Option<_>>()?,
            phrase: world.pages[0].clone(),
            choice_info: world.pages[1].clone(),
            is_unshown: world.has_news,
            choices: choices.collect::<Option<_>>()?,
        })
    }
}
