//! What scripts define and make. All of it outlives a run.

use super::classes::Class;
use super::decorations::Decorations;
use super::fragments::Fragments;
use super::functions::Function;
use super::objects::Objects;
use super::parameters::Parameters;
use super::registry::Registry;
use crate::eval::Procedure;

pub struct Stacks {
    pub objects: Objects,
    pub classes: Registry<Class>,
    pub procedures: Registry<Procedure>,
    /// Under their names in lower case.
    pub functions: Registry<Function>,
    pub parameters: Parameters,
    pub decorations: Decorations,
    pub fragments: Fragments,
}

impl Stacks {
    pub fn new() -> Self {
        Self {
            objects: Objects::new(),
            classes: Registry::default(),
            procedures: Registry::default(),
            functions: Registry::default(),
            parameters: Parameters::default(),
            decorations: Decorations::default(),
            fragments: Fragments::default(),
        }
    }
}
