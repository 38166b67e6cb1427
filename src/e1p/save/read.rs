//! Matching what a save holds with what the game now defines.
//!
//! A name that the save uses but does not list is damage. One that it lists, and the game lacks, was removed.

use std::rc::Rc;

use super::format::{self, Save};
use super::names::{ARRAYS, Catalogue, FLAGS, LISTS, ROUTINES, VARIABLES, declarations};
use super::places::Places;
use super::{Change, Refusal};
use crate::e1p::ast::Type;
use crate::e1p::play::{Choice, Due, Events, List, Method, Object, Waiter, World};
use crate::e1p::program::{Op, Program};
use crate::e1p::value::Value;
use crate::report::excerpt;
use crate::runtime::parameters::lower_case;
use crate::value::Text;

/// `None` is something that the game no longer has.
pub type Found<T> = Result<Option<T>, Refusal>;

pub struct Reader<'a> {
    pub program: &'a Program,
    pub save: &'a Save,
    pub catalogue: Catalogue<'a>,
    pub places: Places,
    pub changes: Vec<Change>,
}

pub fn damaged(what: &str, name: &str) -> Refusal {
    Refusal::Damaged(format!("`{}` {what}", excerpt(name)))
}

impl Reader<'_> {
    pub fn had(&self, kind: &str, path: &str) -> bool {
        self.save.names.get(kind).is_some_and(|paths| paths.contains(path))
    }

    pub fn find(&self, kinds: &[&'static str], path: &str) -> Found<usize> {
        let kind = kinds
            .iter()
            .find(|kind| self.had(kind, path))
            .ok_or_else(|| damaged("is not among its names", path))?;
        Ok(self.catalogue.0.get(&(*kind, path)).copied())
    }

    /// Of a name that may be left out.
    pub fn optional(&self, kinds: &[&'static str], path: &Option<String>) -> Found<Option<usize>> {
        path.as_ref().map_or(Ok(Some(None)), |path| Ok(self.find(kinds, path)?.map(Some)))
    }

    fn lose(&mut self, what: String) {
        self.changes.push(Change::Dropped(what));
    }

    fn value(&self, value: &format::Value) -> Found<Value> {
        let game = &self.program.game;
        Ok(match value {
            format::Value::Integer(number) => Some(Value::Integer(*number)),
            format::Value::String(text) => Some(Value::String(Text::new(text))),
            format::Value::Constant { constant } => {
                // It may have been given a value since.
                let by_path = || {
                    game.constants.iter().position(|it| {
                        it.label.path == constant && it.value.kind() == Type::Integer
                    })
                };
                self.find(&["constant"], constant)?
                    .or_else(by_path)
                    .map(|it| game.constants[it].value.clone())
            }
            format::Value::Object { object } => self.find(&["object"], object)?.map(Value::Object),
            format::Value::List { list } => self.find(LISTS, list)?.map(Value::List),
            format::Value::Flag { flag, index } => self.find(VARIABLES, flag)?.and_then(|it| {
                let variable = &game.variables[it];
                Some(Value::Flag(
                    it as u32,
                    index.map_or(variable.bounds.is_none().then_some(0), |index| {
                        variable.offset(index)
                    })?,
                ))
            }),
        })
    }

    pub fn values(&self, values: &[format::Value]) -> Found<Vec<Value>> {
        values.iter().map(|it| self.value(it)).collect()
    }

    fn due(&self, due: &format::Due) -> Option<Due> {
        match due {
            format::Due::Event(name) => {
                self.program.events.get_index_of(name.as_str()).map(Due::Event)
            }
            format::Due::Timer(time) => Some(Due::Time(*time)),
        }
    }

    pub fn waiter(&self, saved: &format::Reaction) -> Found<Waiter> {
        let (this, values) =
            (self.optional(&["object"], &saved.this)?, self.values(&saved.values)?);
        let set_by = self.places.find_like(&saved.set_by).map(|at| &self.program.ops[at]);
        let (Some(&Op::SetReaction(reaction, _)), Some(this), Some(values)) =
            (set_by, this, values)
        else {
            return Ok(None);
        };
        if values.len() != self.program.reactions[reaction].operands() {
            return Err(damaged("has the wrong number of values", &saved.set_by.statement));
        }
        Ok(Some(Waiter { reaction, this, values }))
    }

    /// The choices that are waiting to be offered, as the game now words and numbers them.
    pub fn choices(&self, saved: &[format::Choice]) -> Found<Vec<Choice>> {
        let choice = |saved: &format::Choice| {
            let Some((at, number)) =
                self.places.find(&saved.offered_by).zip(self.value(&saved.number)?)
            else {
                return Ok(None);
            };
            let Op::Offer(offer) = self.program.ops[at] else { return Ok(None) };
            if number.kind() != Type::Integer {
                return Err(damaged("has no number", &saved.text));
            }
            let written = &self.program.offers[offer];
            let text = match &written.text {
                Some(Value::String(text)) => text.clone(),
                _ if self
                    .places
                    .name(at)
                    .is_some_and(|it| it.digest == saved.offered_by.digest) =>
                {
                    Text::new(&saved.text)
                }
                _ => return Ok(None),
            };
            Ok(Some(Choice { text, number: written.number.clone().unwrap_or(number), offer }))
        };
        saved.iter().map(choice).collect()
    }

    /// `world` has the first values, and gets the saved ones.
    pub fn world(&mut self, saved: &format::World, mut world: World) -> Result<World, Refusal> {
        self.variables(saved, &mut world)?;
        self.externals(saved, &mut world)?;
        let declared = declarations(&self.program.game);
        for (path, object) in &saved.objects {
            if let Some(index) = self.find(&["object"], path)? {
                world.objects[index] =
                    Rc::new(self.object(path, object, &world.objects[index], &declared[index])?);
            }
        }
        for (path, list) in &saved.lists {
            if let Some(index) = self.find(LISTS, path)? {
                world.lists[index] = Rc::new(self.list(path, list)?);
            }
        }
        for path in &saved.disabled {
            self.find(ROUTINES, path)?
                .into_iter()
                .for_each(|routine| world.set_disabled(routine, true));
        }
        let room = self.optional(&["room"], &saved.room)?.flatten();
        world.room = self.program.game.rooms.iter().position(|it| Some(it.list) == room);
        world.events = Rc::new(self.events(saved)?);
        world.choices = self.choices(&saved.choices)?.unwrap_or_default();
        (world.timer, world.has_news) = (saved.timer, saved.is_unshown);
        world.pages = [saved.phrase.clone(), saved.choice_info.clone()];
        Ok(world)
    }

    pub fn variables(&mut self, saved: &format::World, world: &mut World) -> Result<(), Refusal> {
        let game = &self.program.game;
        for path in saved.arrays.keys() {
            if let Some(array) = self.find(ARRAYS, path)?.map(|it| &game.variables[it]) {
                world.slots.clear(array);
            }
        }
        let flags = saved.flags.iter().map(|(path, value)| (FLAGS, path, None, value));
        let elements = saved.arrays.iter().flat_map(|(path, all)| {
            all.iter().map(move |(index, value)| (ARRAYS, path, Some(*index), value))
        });
        for (kinds, path, index, value) in flags.chain(elements) {
            let Some(variable) = self.find(kinds, path)?.map(|it| &game.variables[it]) else {
                continue;
            };
            match (index.map_or(Some(0), |index| variable.offset(index)), self.value(value)?) {
                (_, Some(value)) if value.kind() != variable.kind => {
                    return Err(damaged("holds a value of the wrong type", path));
                }
                (Some(offset), Some(value)) => {
                    *world.slots.get_mut(variable.slot + offset as usize) = value
                }
                _ => self.lose(format!(
                    "the value of `{}{}`",
                    excerpt(path),
                    index.map_or(String::new(), |it| format!("[{it}]"))
                )),
            }
        }
        Ok(())
    }

    fn externals(&mut self, saved: &format::World, world: &mut World) -> Result<(), Refusal> {
        let variables = &self.program.game.variables;
        let named = |name: &str| {
            let stem = name.split('[').next().unwrap_or(name);
            variables
                .iter()
                .position(|it| it.is_external && lower_case(&it.label.name.text) == stem)
        };
        let externals = Rc::make_mut(&mut world.externals);
        // One that is new to the game keeps what the host has given it.
        externals.retain(|_, (variable, _)| {
            !self.had("external flag", &variables[*variable].label.path)
        });
        for (name, value) in &saved.external {
            match (named(name), self.value(value)?) {
                (_, Some(Value::Object(_) | Value::List(_) | Value::Flag(..))) => {
                    return Err(damaged("holds a reference", name));
                }
                (Some(variable), Some(value)) => {
                    _ = externals.insert(name.into(), (variable, value))
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn object(
        &mut self,
        path: &str,
        saved: &format::Object,
        first: &Object,
        declared: &std::collections::BTreeSet<String>,
    ) -> Result<Object, Refusal> {
        let (members, mut object) =
            (&self.program.members, Object { attributes: Vec::new(), methods: Vec::new() });
        let is_among = |all: &[&String], is_method: bool, name: &str| {
            all.iter().any(|it| {
                it.rsplit_once(' ')
                    .is_some_and(|(kind, it)| it == name && (kind == "method") == is_method)
            })
        };
        let removed: Vec<_> = saved.declared.difference(declared).collect();
        let added: Vec<_> = declared.difference(&saved.declared).collect();
        for (name, value) in &saved.attributes {
            let key =
                members.get_index_of(name.as_str()).filter(|_| !is_among(&removed, false, name));
            match (key, self.value(value)?) {
                (Some(key), Some(value)) => object.set_attribute(key, value),
                _ => {
                    object
                        .attributes
                        .extend(key.and_then(|key| Some((key, first.attribute(key)?.clone()))));
                    self.lose(format!("the attribute `{}.{}`", excerpt(path), excerpt(name)));
                }
            }
        }
        for (name, phrase) in &saved.methods {
            let key = members.get_index_of(name.as_str());
            let method = self
                .optional(&["phrase"], phrase)?
                .map(|it| it.map_or(Method::Display, Method::Routine));
            if let Some((key, method)) =
                key.and_then(|key| Some((key, method.or(first.method(key))?)))
            {
                object.set_method(key, method);
            }
        }
        for (key, value) in &first.attributes {
            if is_among(&added, false, &members[*key]) && object.attribute(*key).is_none() {
                object.set_attribute(*key, value.clone());
            }
        }
        for &(key, method) in
            first.methods.iter().filter(|(key, _)| is_among(&added, true, &members[*key]))
        {
            object.set_method(key, method);
        }
        Ok(object)
    }

    fn list(&mut self, path: &str, saved: &format::List) -> Result<List, Refusal> {
        if saved.pointer > saved.elements.len() {
            return Err(damaged("has its pointer beyond its end", path));
        }
        let mut list = List { pointer: saved.pointer, ..List::default() };
        for (index, element) in saved.elements.iter().enumerate() {
            match self.value(element)? {
                Some(value) => list.elements.push_back(value),
                None => list.pointer -= usize::from(index < saved.pointer),
            }
        }
        if list.elements.len() < saved.elements.len() {
            self.lose(format!(
                "{} of the elements of `{}`",
                saved.elements.len() - list.elements.len(),
                excerpt(path)
            ));
        }
        Ok(list)
    }

    fn events(&mut self, saved: &format::World) -> Result<Events, Refusal> {
        let mut events = Events::default();
        for (due, reaction) in &saved.reactions {
            match self.due(due).zip(self.waiter(reaction)?) {
                Some((due, waiter)) => {
                    events.armed.extend(
                        self.program.reactions[waiter.reaction].is_once.then_some(waiter.reaction),
                    );
                    events.waiting.entry(due).or_default().push(waiter);
                }
                None => {
                    self.lose(format!("the reaction `{}`", excerpt(&reaction.set_by.statement)))
                }
            }
        }
        for kept in &saved.kept {
            match (
                self.places.find(&kept.solve).map(|at| &self.program.ops[at]),
                self.due(&kept.until),
            ) {
                (Some(&Op::Kept(keeper, _)), _)
                    if !(1..=self.program.keepers[keeper].1 as i64).contains(&kept.answer) =>
                {
                    return Err(damaged(
                        "keeps an answer that it cannot give",
                        &kept.solve.statement,
                    ));
                }
                (Some(&Op::Kept(keeper, _)), Some(until)) => {
                    _ = events.kept.insert(keeper, (kept.answer, until))
                }
                _ => self.lose(format!(
                    "the answer that a `solve` in `{}` was keeping",
                    excerpt(&kept.solve.routine)
                )),
            }
        }
        Ok(events)
    }
}
