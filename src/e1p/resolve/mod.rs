//! Binds each name to what it stands for, checks the types that can be seen, and lays the
//! definitions out in the tables that a game is played from.

mod constant;
mod expression;
mod scopes;
mod statement;

use std::rc::Rc;
use std::sync::Arc;

use compact_str::CompactString;
use scopes::{Namespace, Scopes};

use super::Remarks;
use super::ast::{
    Binding, Definition, Expression, Flag, Member, Name, NewValue, Role, Statement, Type,
};
use super::play::Value;
use super::problem::QuestProblem;
use crate::report::excerpt;
use crate::source::{Site, Source, Span};

/// Constants without a value start here, well away from those that writers pick.
const FIRST_UNIQUE: i64 = 1_000_001;

pub struct Game {
    pub site: Site,
    pub constants: Vec<Value>,
    pub variables: Vec<Variable>,
    pub objects: Vec<CompactString>,
    pub lists: usize,
    /// Each room's name and list.
    pub rooms: Vec<(CompactString, usize)>,
    pub routines: Vec<Routine>,
    /// What gives things their first values, in source order.
    pub setup: Vec<Setup>,
    /// Each `initial` block with its object. The top-level one is last.
    pub initials: Vec<(usize, Option<usize>)>,
    pub error: Option<usize>,
    pub agenda: Vec<Entry>,
    pub solves: usize,
}

pub struct Variable {
    pub name: Name,
    pub kind: Type,
    pub is_external: bool,
    pub bounds: Option<(i64, i64)>,
}

pub struct Routine {
    pub name: Name,
    pub role: Role,
    /// Its internal variables, among the game's.
    pub internals: std::ops::Range<usize>,
    pub body: Vec<Statement>,
    /// Whether an object has it as a method from the start.
    pub is_method: bool,
}

pub enum Setup {
    Variable(usize, Rc<Expression>),
    Attribute(usize, Member, NewValue),
    Method(usize, usize),
}

/// The conversations in source order. A section or room that does not apply is skipped up to an index.
pub enum Entry {
    Conversation(usize),
    Section(Expression, usize),
    Room(usize, usize),
}

struct Resolver<'a> {
    game: Game,
    scopes: Scopes,
    remarks: &'a mut Remarks,
    next_routine: usize,
    next_room: usize,
    /// The routine whose body this is.
    routine: usize,
    is_in_room_check: bool,
}

pub fn resolve(
    mut definitions: Vec<Definition>,
    source: &Arc<Source>,
    remarks: &mut Remarks,
) -> Game {
    let game = Game {
        site: Site::new(source, Span::default()),
        constants: Vec::new(),
        variables: Vec::new(),
        objects: Vec::new(),
        lists: 0,
        rooms: Vec::new(),
        routines: Vec::new(),
        setup: Vec::new(),
        initials: Vec::new(),
        error: None,
        agenda: Vec::new(),
        solves: 0,
    };
    let scopes = Scopes::new();
    let mut resolver = Resolver {
        game,
        scopes,
        remarks,
        next_routine: 0,
        next_room: 0,
        routine: 0,
        is_in_room_check: false,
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

    fn new_list(&mut self) -> usize {
        self.game.lists += 1;
        self.game.lists - 1
    }

    /// The first pass: phrases, conversations and rooms, which may be named before they are defined.
    fn announce(&mut self, definitions: &mut [Definition]) {
        for definition in definitions {
            match definition {
                Definition::Routine(routine) => {
                    let (index, first) = (self.game.routines.len(), self.game.variables.len());
                    let internals = routine.internals.drain(..);
                    self.game.variables.extend(internals.map(|(name, kind)| Variable {
                        name,
                        kind,
                        is_external: false,
                        bounds: None,
                    }));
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
                        name,
                        role,
                        internals,
                        body: Vec::new(),
                        is_method: false,
                    });
                }
                Definition::Section { inside, .. } => {
                    crate::os::stack::with_room(|| self.announce(inside))
                }
                Definition::Object { members: inside, .. } => self.announce_within(None, inside),
                Definition::Room { name, inside } => {
                    let list = self.new_list();
                    self.define(Namespace::Room, name, Binding::Variable(self.game.rooms.len()));
                    self.define(Namespace::Value, name, Binding::List(list));
                    self.game.rooms.push((name.text.clone(), list));
                    self.announce_within(Some(&name.text), inside);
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
        crate::os::stack::with_room(|| self.announce(inside));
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
                    if kind == Type::Integer { Value::Integer(unique) } else { Value::zero(kind) };
                let value = value.and_then(|value| self.constant(&value, kind)).unwrap_or(default);
                self.define(Namespace::Value, &name, Binding::Constant(self.game.constants.len()));
                self.game.constants.push(value);
            }
            Definition::Flag(flag) => self.flag(flag),
            Definition::List(name) => {
                let list = self.new_list();
                self.define(Namespace::Value, &name, Binding::List(list));
            }
            Definition::Object { name, members } => {
                let index = self.game.objects.len();
                self.define(Namespace::Value, &name, Binding::Object(index));
                self.game.objects.push(name.text);
                self.scopes.reopen();
                self.definitions(members, Some(index));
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
            Definition::Room { inside, .. } => {
                self.next_room += 1;
                self.scopes.reopen();
                self.skippable(Entry::Room(self.next_room - 1, 0), inside);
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
            match (self.constant(&low, Type::Integer), self.constant(&high, Type::Integer)) {
                (Some(Value::Integer(first)), Some(Value::Integer(last))) if first <= last => {
                    (first, last)
                }
                (Some(_), Some(_)) => {
                    self.error(
                        &high.site,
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
        self.game.variables.push(Variable { name, kind, is_external, bounds });
    }

    fn routine(&mut self, routine: super::ast::Routine, object: Option<usize>) {
        let index = self.next_routine;
        (self.routine, self.next_routine) = (index, index + 1);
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
