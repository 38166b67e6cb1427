//! Looking into a game in progress, for a debugger.

mod bind;
mod lines;

use bind::bind;
pub use lines::statement_lines;

use super::Remarks;
use super::game::Game;
use super::play::{Mode, Pause, Player, Slots, State, externals};
use super::program::Owner;
use super::value::Value;
use crate::runtime::Stop;
use crate::source::{Site, Source};

/// An array or a list shows no more of its elements.
const MAX_ELEMENTS: usize = 1_000;
/// An expression that takes more rounds of loops is given up.
const MAX_LAPS: usize = 1_000_000;

pub struct CallInfo {
    pub name: String,
    pub site: Site,
    pub internals: Vec<Shown>,
}

/// A named value as a person reads it, with the elements or attributes that it has.
pub struct Shown {
    pub name: String,
    pub value: String,
    pub parts: Vec<Shown>,
}

fn spelled(game: &Game, value: &Value) -> String {
    match value {
        Value::String(text) => format!("{:?}", text.as_str()),
        Value::Object(object) => format!("ref {}", game.objects[*object].path),
        Value::List(list) => format!("ref {}", game.lists[*list].path),
        Value::Flag(index, offset) => {
            let variable = &game.variables[*index as usize];
            format!("ref {}", variable.element_name(&variable.label.path, *offset))
        }
        Value::Integer(number) => number.to_string(),
        Value::Unique(number) => {
            game.unique_name(*number).map_or_else(|| number.to_string(), str::to_owned)
        }
    }
}

impl Player<'_> {
    fn leaf(&self, name: String, value: &Value) -> Shown {
        Shown { name, value: spelled(&self.program.game, value), parts: Vec::new() }
    }

    fn variable(&self, index: usize, name: &str) -> Shown {
        let (game, slots) = (&self.program.game, &self.state.world.slots);
        let variable = &game.variables[index];
        let zero = Value::zero(variable.kind);
        let elements: Vec<_> = if variable.is_external {
            let held =
                externals(game, self.machine).into_iter().filter(|(_, (it, _))| *it == index);
            held.map(|(name, (_, value))| self.leaf(name.into(), &value)).collect()
        } else {
            let value =
                |offset| if slots.is_empty() { &zero } else { slots.get(variable.slot + offset) };
            (0..variable.length().min(MAX_ELEMENTS))
                .map(|it| self.leaf(variable.element_name("", it as u64), value(it)))
                .collect()
        };
        match variable.bounds {
            Some((low, high)) => Shown {
                name: name.into(),
                value: format!("array[{low} .. {high}]"),
                parts: elements,
            },
            None => Shown {
                name: name.into(),
                ..elements.into_iter().next().unwrap_or_else(|| self.leaf(String::new(), &zero))
            },
        }
    }

    /// The conversation and the phrases under way, innermost first.
    pub fn call_stack(&self) -> Vec<CallInfo> {
        let (program, game) = (self.program, &self.program.game);
        let calls = self.state.frames().rev().filter_map(|frame| {
            let (name, internals) = match program.owner(frame.at) {
                Owner::Routine(index) => {
                    (game.routines[index].name(), game.routines[index].internals.clone())
                }
                Owner::Main if self.state.callers.is_empty() => ("the game", 0..0),
                _ => return None,
            };
            let internals = internals
                .map(|it| self.variable(it, &game.variables[it].label.name.text))
                .collect();
            Some(CallInfo {
                name: name.to_owned(),
                site: program.sites[frame.at].clone(),
                internals,
            })
        });
        calls.collect()
    }

    /// All flags, and then `TIMER` and `CurrentRoom`.
    pub fn flags(&self) -> Vec<Shown> {
        let (game, world) = (&self.program.game, &self.state.world);
        let flags = game.first_flag()..game.variables.len();
        let room = world.room.map_or("none", |room| &game.rooms[room].name);
        let own = [
            ("TIMER", Value::Integer(world.timer)),
            ("CurrentRoom", Value::String(crate::value::Text::new(room))),
        ];
        let own = own.into_iter().map(|(name, value)| self.leaf(name.into(), &value));
        flags.map(|it| self.variable(it, &game.variables[it].label.path)).chain(own).collect()
    }

    pub fn lists(&self) -> Vec<Shown> {
        let lists = self.program.game.lists.iter().zip(&self.state.world.lists);
        let shown = lists.map(|(label, list)| Shown {
            name: label.path.to_string(),
            value: format!("length {}, pointer {}", list.elements.len(), list.pointer),
            parts: list
                .elements
                .iter()
                .zip(0..MAX_ELEMENTS)
                .map(|(it, index)| self.leaf(index.to_string(), it))
                .collect(),
        });
        shown.collect()
    }

    pub fn objects(&self) -> Vec<Shown> {
        let objects = self.program.game.objects.iter().zip(&self.state.world.objects);
        let shown = objects.map(|(label, object)| Shown {
            name: label.path.to_string(),
            value: "object".into(),
            parts: object
                .attributes
                .iter()
                .map(|(key, it)| self.leaf(self.program.members[*key].to_string(), it))
                .collect(),
        });
        shown.collect()
    }

    /// The value of an expression, or `true` or `false`, as the call of this index in
    /// [`call_stack`](Self::call_stack) sees it. It changes nothing.
    pub fn evaluate(&mut self, call: usize, text: &str) -> Result<String, String> {
        let value = self.evaluate_with(call, text, false)?;
        Ok(match &value {
            Value::String(truth)
                if matches!(truth.as_str(), "true" | "false") && !text.contains('"') =>
            {
                truth.to_string()
            }
            _ => spelled(&self.program.game, &value),
        })
    }

    /// Gives a flag, an internal variable or an array's element the value of an expression, and tells that value.
    pub fn set_flag(&mut self, call: usize, name: &str, text: &str) -> Result<String, String> {
        let variables = &self.program.game.variables;
        let target = match variables
            .iter()
            .position(|it| it.label.path == name && name.contains('.') && it.bounds.is_none())
        {
            Some(variable) => Value::Flag(variable as u32, 0),
            None => self.evaluate_with(call, name, true)?,
        };
        let Value::Flag(variable, offset) = target else {
            return Err(format!("`{name}` is not a flag"));
        };
        let value = self.evaluate_with(call, text, false)?;
        if self.state.world.slots.is_empty() && self.program.game.slots > 0 {
            return Err("the game has not started".into());
        }
        self.store(variable as usize, offset, value.clone()).map_err(|_| self.take_reason())?;
        Ok(spelled(&self.program.game, &value))
    }

    fn take_reason(&mut self) -> String {
        match self.machine.stop.take().map(|stop| *stop) {
            Some(Stop::Error(error) | Stop::Limit(error)) => error.message().to_owned(),
            _ => "it has no value".into(),
        }
    }

    fn evaluate_with(
        &mut self,
        call: usize,
        text: &str,
        wants_place: bool,
    ) -> Result<Value, String> {
        let (game, remarks) = (&self.program.game, &mut Remarks::default());
        let expression =
            super::syntax::parse_expression(&Source::new("<expression>", text), remarks);
        let expression =
            expression.ok_or_else(|| remarks.0.first().map_or("", |it| it.message()).to_owned())?;
        let mut routines = self
            .state
            .frames()
            .rev()
            .filter_map(|it| Some((self.program.routine_at(it.at)?, it.candidate.or(it.this))));
        let (scope, this) = routines.nth(call).map_or(("", None), |(routine, this)| {
            (game.routines[routine].label.path.as_str(), this)
        });
        bind(game, scope, &expression)?;
        let (program, start) = self.program.with_expression(&expression, wants_place);
        let mut state = State::of(self.state.world.clone(), start);
        state.frame.this = this;
        if state.world.slots.is_empty() {
            state.world.slots = Slots::new(game);
        }
        let mut mode = Mode::sealed();
        (mode.tells_landings, mode.laps) = (true, MAX_LAPS);
        let mut player =
            Player { program: &program, state: &mut state, machine: self.machine, mode: &mut mode };
        loop {
            match player.run() {
                Ok(Pause::Landing) => {
                    return player.state.stack.pop().ok_or_else(|| "it has no value".into());
                }
                Ok(Pause::Text | Pause::Room(_) | Pause::Object(_) | Pause::Wait) => {}
                Ok(_) => {
                    return Err("it has no value without the player, chance or the host".into());
                }
                Err(_) => return Err(player.take_reason()),
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::rc::Rc;

    use crate::Engine;

    const GAME: &str = "def flag gold = 5  def flag a array[1 .. 2]  def list Bag
        def object Cat begin attribute Lives = 9
          phrase Feed internal bowls
            userch(\"Yes\", 1) askchoice
          end phrase end
        Initial Bag add next ref Cat
          Cat.Feed(2)
        end initial";

    #[test]
    fn a_paused_game_shows_and_changes_its_values() {
        let mut engine = Engine::new();
        let mut quest = engine.compile_quest("cat.e1p", GAME).unwrap();
        quest.advance(&mut engine).unwrap();
        let mut player = quest.player(&mut engine.machine);
        let calls: Vec<_> =
            player.call_stack().into_iter().map(|it| (it.name, it.site.line())).collect();
        assert_eq!(calls, [("Feed".into(), 4), ("Initial".into(), 7)]);
        assert_eq!(player.evaluate(0, "this.Lives * bowls + gold").as_deref(), Ok("23"));
        assert_eq!(
            player.evaluate(1, "bowls of Feed > 1").unwrap_err(),
            "there is no phrase `Feed`"
        );
        assert_eq!(
            player.evaluate(1, "at end Bag or Bag get next == 1").unwrap_err(),
            "expected an integer or a string, found an object"
        );
        assert_eq!(player.evaluate(0, "bowls in [1 .. 2]").as_deref(), Ok("true"));
        assert_eq!(player.set_flag(0, "a[bowls]", "gold + 1").as_deref(), Ok("6"));
        assert!(player.set_flag(0, "gold", "\"x\"").is_err());
        assert_eq!((&*player.flags()[0].value, &*player.flags()[1].parts[1].value), ("5", "6"));
        assert_eq!(
            (&*player.lists()[0].value, &*player.objects()[0].parts[1].value),
            ("length 1, pointer 0", "9")
        );
    }

    #[test]
    fn a_watcher_sees_each_statement_before_it_runs() {
        let (mut engine, seen) = (Engine::new(), Rc::new(RefCell::new(Vec::new())));
        let mut quest = engine.compile_quest("cat.e1p", GAME).unwrap();
        let noted = Rc::clone(&seen);
        quest.mode.watcher = Some(Rc::new(move |player, site| {
            noted.borrow_mut().push((site.line(), player.lists()[0].parts.len()));
            Ok(())
        }));
        quest.advance(&mut engine).unwrap();
        assert_eq!(*seen.borrow(), [(6, 0), (7, 1), (3, 1), (4, 1), (4, 1)]);
    }
}
