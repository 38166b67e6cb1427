//! Binds each name to what it stands for, checks the types that can be seen, and lays the
//! definitions out in the tables that a game is played from.

mod constant;
mod expression;
mod scopes;
mod statement;

use std::rc::Rc;
use std::sync::Arc;

use compact_str::{CompactString, format_compact};
use rustc_hash::FxHashMap;
use scopes::{Namespace, Scopes};

use super::Remarks;
use super::ast::{Binding, Definition, Flag, Name, Role, Type};
use super::game::{Constant, Entry, FIRST_UNIQUE, Game, Label, Room, Routine, Setup, Variable};
use super::problem::QuestProblem;
use super::value::Value;
use crate::report::excerpt;
use crate::source::{Site, Source, Span};
use crate::value::Text;

struct Resolver<'a> {
    game: Game,
    scopes: Scopes,
    remarks: &'a mut Remarks,
    next_routine: usize,
    next_room: usize,
    /// The routine whose body this is.
    routine: usize,
    is_in_room_check: bool,
    /// The room or object whose definitions these are, by its path.
    owner: CompactString,
    room: Option<usize>,
    /// How often each path has been given out.
    paths: FxHashMap<CompactString, usize>,
}

pub fn resolve(
    mut definitions: Vec<Definition>,
    source: &Arc<Source>,
    remarks: &mut Remarks,
) -> Game {
    let game = Game::empty(Site::new(source, Span::default()));
    let scopes = Scopes::new();
    let mut resolver = Resolver {
        game,
        scopes,
        remarks,
        next_routine: 0,
        next_room: 0,
        routine: 0,
        is_in_room_check: false,
        owner: CompactString::default(),
        room: None,
        paths: FxHashMap::default(),
    };
    resolver.announce(&mut definitions);
    resolver.scopes.rewind();
    resolver.definitions(definitions, None);
    resolver
        .game
        .initials
        .sort_by_key(|&(routine, _)| Some(routine) == resolver.scopes.top_initial);
    resolver.game
}

impl Resolver<'_> {
    fn error(&mut self, site: &Site, problem: QuestProblem) {
        self.remarks.error(site, &problem);
    }

    fn define(&mut self, namespace: Namespace, name: &Name, binding: Binding) {
        if !self.scopes.define(namespace, &name.text, binding) {
            self.error(&name.site, QuestProblem::Duplicate(excerpt(&name.text)));
        }
    }

    /// A name with those of what it stands in.
    fn path(&self, name: &Name) -> CompactString {
        if self.owner.is_empty() {
            name.text.clone()
        } else {
            format_compact!("{}.{}", self.owner, name.text)
        }
    }

    fn label(&self, name: Name, extent: Option<Site>) -> Label {
        Label { path: self.path(&name), extent: extent.unwrap_or_else(|| name.site.clone()), name }
    }

    fn new_list(&mut self, label: Label) -> usize {
        self.game.lists.push(label);
        self.game.lists.len() - 1
    }

    /// Does `work` inside the room, object or routine of this path.
    fn within(&mut self, path: CompactString, work: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.owner, path);
        crate::os::stack::with_room(|| work(self));
        self.owner = outer;
    }

    /// The first pass: phrases, conversations and rooms, which may be named before they are defined.
    fn announce(&mut self, definitions: &mut [Definition]) {
        for definition in definitions {
            match definition {
                Definition::Routine(routine) => {
                    let (index, first) = (self.game.routines.len(), self.game.variables.len());
                    let mut label = self.label(routine.name.clone(), Some(routine.extent.clone()));
                    if matches!(routine.role, Role::Initial | Role::Error) {
                        let word =
                            if matches!(routine.role, Role::Error) { "Error" } else { "Initial" };
                        label.path =
                            self.path(&Name { text: word.into(), site: label.extent.clone() });
                    }
                    // A phrase and a conversation may share a name, and `initial` blocks all do.
                    let count = self.paths.entry(label.path.clone()).or_default();
                    *count += 1;
                    if *count > 1 {
                        label.path = format_compact!("{}#{count}", label.path);
                    }
                    self.within(label.path.clone(), |it| {
                        for (name, kind) in routine.internals.drain(..) {
                            it.game.add_variable(Variable::new(
                                it.label(name, None),
                                kind,
                                false,
                                None,
                            ));
                        }
                    });
                    let role = match &mut routine.role {
                        Role::UserFunc(parameters) => Role::UserFunc(parameters.clone()),
                        _ => Role::Phrase,
                    };
                    let name = routine.name.clone();
                    match routine.role {
                        Role::Phrase | Role::UserFunc(_) => {
                            self.define(Namespace::Phrase, &name, Binding::Variable(index))
                        }
                        Role::Conversation(_) => {
                            self.define(Namespace::Conversation, &name, Binding::Variable(index))
                        }
                        Role::Initial | Role::Error => {}
                    }
                    let internals = first..self.game.variables.len();
                    self.game.routines.push(Routine {
                        label,
                        room: None,
                        role,
                        internals,
                        body: Vec::new(),
                        is_method: false,
                    });
                }
                Definition::Section { inside, .. } => {
                    crate::os::stack::with_room(|| self.announce(inside))
                }
                Definition::Object { name, members, .. } => {
                    self.within(self.path(name), |it| it.announce_within(None, members))
                }
                Definition::Room { name, extent, inside } => {
                    let list = self.new_list(self.label(name.clone(), Some(extent.clone())));
                    self.define(Namespace::Room, name, Binding::Variable(self.game.rooms.len()));
                    self.define(Namespace::Value, name, Binding::List(list));
                    self.game.rooms.push(Room { name: Text::new(&name.text), list });
                    self.within(self.path(name), |it| it.announce_within(Some(&name.text), inside));
                }
                Definition::Constant { name, .. }
                | Definition::Flag(Flag { name, .. })
                | Definition::List(name) => {
                    self.scopes.note_owner(&name.text);
                }
                Definition::Attribute(..) => {}
            }
            if let Definition::Object { name, .. } = definition {
                self.scopes.note_owner(&name.text);
            }
        }
    }

    fn announce_within(&mut self, room: Option<&str>, inside: &mut [Definition]) {
        self.scopes.open(room);
        self.announce(inside);
        self.scopes.close();
    }

    /// The second pass, in the same order. `object` is the one whose block this is.
    fn definitions(&mut self, definitions: Vec<Definition>, object: Option<usize>) {
        for definition in definitions {
            crate::os::stack::with_room(|| self.definition(definition, object));
        }
    }

    fn definition(&mut self, definition: Definition, object: Option<usize>) {
        match definition {
            Definition::Constant { name, kind, value } => {
                let unique = FIRST_UNIQUE + self.game.constants.len() as i64;
                let default =
                    if kind == Type::Integer { Value::Unique(unique) } else { Value::zero(kind) };
                let folded = value.as_ref().and_then(|value| self.constant(value, kind));
                self.game.folded.extend(value);
                let value = folded.unwrap_or(default);
                self.define(Namespace::Value, &name, Binding::Constant(self.game.constants.len()));
                self.game.constants.push(Constant { label: self.label(name, None), value });
            }
            Definition::Flag(flag) => self.flag(flag),
            Definition::List(name) => {
                let list = self.new_list(self.label(name.clone(), None));
                self.define(Namespace::Value, &name, Binding::List(list));
            }
            Definition::Object { name, extent, members } => {
                let index = self.game.objects.len();
                self.define(Namespace::Value, &name, Binding::Object(index));
                let path = self.path(&name);
                self.game.objects.push(self.label(name, Some(extent)));
                self.scopes.reopen();
                self.within(path, |it| it.definitions(members, Some(index)));
                self.scopes.close();
            }
            Definition::Attribute(member, value) => {
                self.new_value(&value);
                self.game
                    .setup
                    .extend(object.map(|object| Setup::Attribute(object, member, value)));
            }
            Definition::Routine(routine) => self.routine(routine, object),
            Definition::Section { check, inside } => {
                self.expect(&check, Type::Condition);
                self.skippable(Entry::Section(check, 0), inside);
            }
            Definition::Room { name, inside, .. } => {
                let room = self.next_room;
                (self.room, self.next_room) = (Some(room), room + 1);
                self.scopes.reopen();
                self.within(self.path(&name), |it| it.skippable(Entry::Room(room, 0), inside));
                self.room = None;
                self.scopes.close();
            }
        }
    }

    fn skippable(&mut self, entry: Entry, inside: Vec<Definition>) {
        let start = self.game.agenda.len();
        self.game.agenda.push(entry);
        self.definitions(inside, None);
        let after = self.game.agenda.len();
        if let Entry::Section(_, end) | Entry::Room(_, end) = &mut self.game.agenda[start] {
            *end = after;
        }
    }

    fn flag(&mut self, Flag { name, kind, is_external, bounds, value }: Flag) {
        let bounds = bounds.map(|(low, high)| {
            let ends = [&low, &high].map(|it| self.constant(it, Type::Integer)?.integer());
            let site = high.site.clone();
            self.game.folded.extend([low, high]);
            match ends.into() {
                (Some(first), Some(last)) if first <= last => (first, last),
                (Some(_), Some(_)) => {
                    self.error(
                        &site,
                        QuestProblem::Expected(
                            "an upper bound that is not below the lower one".into(),
                        ),
                    );
                    (0, 0)
                }
                _ => (0, 0),
            }
        });
        let index = self.game.variables.len();
        if let Some(value) = value {
            self.expect(&value, kind);
            self.game.setup.push(Setup::Variable(index, Rc::new(value)));
        }
        self.define(Namespace::Value, &name, Binding::Variable(index));
        self.game.add_variable(Variable::new(self.label(name, None), kind, is_external, bounds));
    }

    fn routine(&mut self, routine: super::ast::Routine, object: Option<usize>) {
        let index = self.next_routine;
        (self.routine, self.next_routine) = (index, index + 1);
        self.game.routines[index].room = self.room;
        let is_repeated = match (&routine.role, object) {
            (Role::Conversation(check), _) => {
                self.expect(check, Type::Condition);
                self.game.agenda.push(Entry::Conversation(index));
                false
            }
            (Role::Initial, _) => {
                self.game.initials.push((index, object));
                self.scopes.is_global() && self.scopes.top_initial.replace(index).is_some()
            }
            (Role::Error, _) => self.game.error.replace(index).is_some(),
            (_, Some(object)) => {
                self.game.routines[index].is_method = true;
                self.game.setup.push(Setup::Method(object, index));
                false
            }
            _ => false,
        };
        if is_repeated {
            self.error(&routine.name.site, QuestProblem::Duplicate(excerpt(&routine.name.text)));
        }
        self.scopes.open(None);
        self.statements(&routine.body);
        self.scopes.close();
        (self.game.routines[index].role, self.game.routines[index].body) =
            (routine.role, routine.body);
    }
}
