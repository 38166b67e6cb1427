//! What scripts define and make. All of it outlives a run.

use super::classes::Class;
use super::code::Procedure;
use super::decorations::Decorations;
use super::fragments::Fragments;
use super::functions::Function;
use super::objects::Objects;
use super::parameters::Parameters;
use super::registry::Registry;

pub struct Stacks {
    pub objects: Objects,
    pub classes: Registry<Class>,
    pub procedures: Registry<Procedure>,
    /// Under their names in lower case.
    pub functions: Registry<Function>,
    pub parameters: Parameters,
    pub decorations: Decorations,
    pub fragments: Fragments,
    last_revision: u64,
}

impl Stacks {
    pub fn new(is_quick: bool) -> Self {
        Self {
            objects: Objects::new(is_quick),
            classes: Registry::default(),
            procedures: Registry::default(),
            functions: Registry::default(),
            parameters: Parameters::default(),
            decorations: Decorations::default(),
            fragments: Fragments::default(),
            last_revision: 0,
        }
    }

    pub fn next_revision(&mut self) -> u64 {
        self.last_revision += 1;
        self.last_revision
    }
}
