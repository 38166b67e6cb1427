//! What could be typed next at a prompt.

use super::Engine;
use crate::builtins::methods;
use crate::runtime::objects::Key;
use crate::syntax;

/// A list's or a map's keys are not worth offering beyond these.
const MAX_NAMES_OF_A_KIND: usize = 1_000;

impl Engine {
    /// The names that could complete `start`, sorted, each with its mark: `$health`, `_strlen`,
    /// `:Heal`, `&hero`, `&hero.Health`, `#class`, or a class's name.
    pub fn completions(&self, start: &str) -> Vec<String> {
        let scope = &self.machine.host_site().scope;
        let mut names: Vec<String> = match (start.chars().next(), start.rsplit_once('.')) {
            (Some('$'), _) => {
                let existing = (0..scope.size().min(self.machine.variables.frame().size()))
                    .filter(|&it| self.machine.variables.slot(it).is_set());
                existing.map(|slot| format!("${}", scope.name(slot))).collect()
            }
            (Some('&'), Some((object, _))) => {
                self.members(object).map(|name| format!("{object}.{name}")).collect()
            }
            (Some('&'), None) => self
                .machine
                .stacks
                .objects
                .ids()
                .into_iter()
                .filter_map(|id| Some(self.machine.stacks.objects.get(id)?.reference()))
                .collect(),
            (Some('_'), _) => self
                .machine
                .stacks
                .functions
                .values()
                .map(|function| function.name.to_string())
                .collect(),
            (Some(':'), _) => self
                .machine
                .stacks
                .procedures
                .values()
                .map(|it| format!(":{}", it.routine.name))
                .collect(),
            (Some('?'), _) => {
                self.machine.stacks.decorations.names().map(|name| format!("?{name}")).collect()
            }
            (Some('#'), _) => {
                let reserved =
                    crate::Stack::WORDS.map(|(word, _)| word).into_iter().chain(["#endl"]);
                syntax::directives().chain(reserved).map(str::to_owned).collect()
            }
            _ => {
                self.machine.stacks.classes.values().map(|class| class.name().to_string()).collect()
            }
        };
        let start = start.to_lowercase();
        names.retain(|name| name.to_lowercase().starts_with(&start));
        names.sort();
        names.dedup();
        names.truncate(MAX_NAMES_OF_A_KIND);
        names
    }

    fn members(&self, object: &str) -> impl Iterator<Item = String> {
        let shape = self.machine.stacks.objects.spelled(object).map(|object| &*object.shape);
        let fields = shape.into_iter().flat_map(|shape| shape.fields.iter());
        let properties =
            fields.filter(|it| !it.1 && matches!(it.0, Key::Name(_))).map(|it| it.0.to_string());
        let own = shape
            .into_iter()
            .flat_map(|shape| shape.kind.methods.iter())
            .filter(|(_, method)| !method.is_private);
        properties
            .chain(own.map(|(name, _)| name.to_string()))
            .chain(methods::ALL.iter().map(|it| it.name.to_owned()))
    }
}
