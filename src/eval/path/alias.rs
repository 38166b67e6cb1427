//! The name of an object, a property or a method, as it is written.

use compact_str::CompactString;

use crate::runtime::objects::Object;
use crate::runtime::variables::Variable;
use crate::runtime::{Machine, Outcome, Unwind};
use crate::source::Site;
use crate::value::Text;

/// A name that may be put together from variables.
pub struct Alias {
    pub site: Site,
    pub spelling: Spelling,
}

pub enum Spelling {
    Fixed(Text),
    Variable(Variable),
    Joined(Box<[Part]>),
}

pub enum Part {
    Literal(CompactString),
    Variable(Variable),
}

impl Alias {
    /// Gives `None` if one of its variables does not exist.
    pub(super) fn with_name<T>(
        &self,
        machine: &Machine,
        read: impl FnOnce(&str) -> Option<T>,
    ) -> Option<T> {
        let mut name = machine.scratch.take();
        name.clear();
        let mut write = |part: Result<&str, &Variable>| {
            match part {
                Ok(literal) => name.push_str(literal),
                Err(variable) => machine.slot(variable.slot).value()?.write_to(&mut name),
            }
            (name.len() <= machine.budget.limits.memory).then_some(())
        };
        match &self.spelling {
            Spelling::Fixed(text) => write(Ok(text)),
            Spelling::Variable(variable) => write(Err(variable)),
            Spelling::Joined(parts) => parts.iter().try_for_each(|part| match part {
                Part::Literal(literal) => write(Ok(literal)),
                Part::Variable(variable) => write(Err(variable)),
            }),
        }?;
        let result = read(&name);
        machine.keep_scratch(name);
        result
    }

    #[inline(always)]
    pub(super) fn held_text<'a>(&'a self, machine: &'a Machine) -> Option<&'a Text> {
        match &self.spelling {
            Spelling::Fixed(text) => Some(text),
            Spelling::Variable(variable) => machine.slot(variable.slot).text(),
            Spelling::Joined(_) => None,
        }
    }

    pub fn text(&self, machine: &mut Machine) -> Outcome<Text> {
        if let Some(text) = self.held_text(machine) {
            return Ok(text.clone());
        }
        self.with_name(machine, |name| Some(Text::new(name))).ok_or_else(|| self.explain(machine))
    }

    #[cold]
    fn explain(&self, machine: &mut Machine) -> Unwind {
        let is_unset = |variable: &&Variable| !machine.slot(variable.slot).is_set();
        let unset = match &self.spelling {
            Spelling::Fixed(_) => None,
            Spelling::Variable(variable) => Some(variable).filter(is_unset),
            Spelling::Joined(parts) => parts.iter().find_map(|part| match part {
                Part::Variable(variable) => Some(variable).filter(is_unset),
                Part::Literal(_) => None,
            }),
        };
        match unset {
            Some(variable) => machine.fail_unset(variable, &self.site),
            None => machine.fail_out_of_memory(&self.site),
        }
    }

    pub(super) fn object<'a>(&self, machine: &'a Machine) -> Option<&'a Object> {
        match self.held_text(machine) {
            Some(name) => machine.stacks.objects.object_named(name),
            None => {
                self.with_name(machine, |name| Some(machine.stacks.objects.find_by_str(name)?.1))
            }
        }
    }
}
