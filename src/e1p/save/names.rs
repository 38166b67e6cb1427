//! What a game defines, by kind and path.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::format::Names;
use crate::e1p::ast::{NewValue, Role, Type};
use crate::e1p::game::{Game, Setup, Variable};
use crate::e1p::value::Value;
use crate::runtime::parameters::lower_case;

pub const FLAGS: &[&str] = &["flag", "string flag"];
pub const ARRAYS: &[&str] = &["array", "string array"];
pub const VARIABLES: &[&str] = &["flag", "string flag", "array", "string array", "external flag"];
pub const ROUTINES: &[&str] = &["conversation", "phrase", "block"];
pub const LISTS: &[&str] = &["list", "room"];

/// A variable whose type is changed counts as another.
pub fn kind_of(variable: &Variable) -> &'static str {
    let kinds = if variable.bounds.is_some() { ARRAYS } else { FLAGS };
    if variable.is_external {
        "external flag"
    } else {
        kinds[usize::from(variable.kind == Type::String)]
    }
}

/// Each thing's index in its table. A room has that of its list.
pub struct Catalogue<'a>(pub FxHashMap<(&'static str, &'a str), usize>);

impl<'a> Catalogue<'a> {
    pub fn of(game: &'a Game) -> Self {
        let mut all = FxHashMap::default();
        let routine = |role: &Role| match role {
            Role::Conversation(_) => "conversation",
            Role::Phrase | Role::UserFunc(_) => "phrase",
            Role::Initial | Role::Error => "block",
        };
        let rooms: BTreeSet<_> = game.rooms.iter().map(|room| room.list).collect();
        all.extend(
            game.variables
                .iter()
                .zip(0..)
                .map(|(it, index)| ((kind_of(it), it.label.path.as_str()), index)),
        );
        all.extend(
            game.routines
                .iter()
                .zip(0..)
                .map(|(it, index)| ((routine(&it.role), it.label.path.as_str()), index)),
        );
        all.extend(
            game.objects.iter().zip(0..).map(|(it, index)| (("object", it.path.as_str()), index)),
        );
        all.extend(game.lists.iter().zip(0..).map(|(it, index)| {
            ((LISTS[usize::from(rooms.contains(&index))], it.path.as_str()), index)
        }));
        let unique =
            game.constants.iter().zip(0..).filter(|(it, _)| matches!(it.value, Value::Unique(_)));
        all.extend(unique.map(|(it, index)| (("constant", it.label.path.as_str()), index)));
        Self(all)
    }

    pub fn names(&self) -> Names {
        let mut names = Names::new();
        for (kind, path) in self.0.keys() {
            names.entry((*kind).to_owned()).or_default().insert((*path).to_owned());
        }
        names
    }
}

/// The object that a step of the setup gives a member, and that member with its type, as in `string attribute name`.
pub fn declaration(game: &Game, setup: &Setup) -> Option<(usize, String)> {
    Some(match setup {
        Setup::Variable(..) => return None,
        Setup::Attribute(object, member, NewValue::Reference(_)) => {
            (*object, format!("ref attribute {}", member.key))
        }
        Setup::Attribute(object, member, NewValue::Typed(Type::String, _)) => {
            (*object, format!("string attribute {}", member.key))
        }
        Setup::Attribute(object, member, _) => (*object, format!("attribute {}", member.key)),
        Setup::Method(object, routine) => {
            (*object, format!("method {}", lower_case(game.routines[*routine].name())))
        }
    })
}

/// For each object, what its block defines.
pub fn declarations(game: &Game) -> Vec<BTreeSet<String>> {
    let mut all = vec![BTreeSet::new(); game.objects.len()];
    game.setup
        .iter()
        .filter_map(|it| declaration(game, it))
        .for_each(|(object, member)| _ = all[object].insert(member));
    all
}
