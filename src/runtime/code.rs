//! Compiled code as the runtime holds it, without knowing its insides, and the one seam through
//! which running code gets more of it compiled.

use std::cell::OnceCell;
use std::rc::Rc;
use std::sync::Arc;

use super::definitions::DefinitionText;
use super::scope::Scope;
use super::{Fault, Machine, Unwind};
use crate::report::{Diagnostic, excerpt};
use crate::source::{Site, Source};
use crate::syntax::lexical::{OutsideConstants, is_name_character, is_space};
use crate::syntax::{Framing, Mistake, Quotes, ast};
use crate::value::{Charge, Exit, Text};

/// How a statement ends.
pub type Flow = Result<(), Exit>;

impl From<Unwind> for Exit {
    #[inline(always)]
    fn from(_: Unwind) -> Self {
        Self::STOPPED
    }
}

/// A statement.
pub trait Node {
    fn run(&self, machine: &mut Machine) -> Flow;
}

pub trait Compile {
    /// Whether it makes fast paths.
    fn is_quick(&self) -> bool;

    fn program(
        &self,
        source: &Arc<Source>,
        offset: usize,
        framing: Framing,
        quotes: Quotes,
        scope: &Rc<Scope>,
    ) -> Program;

    fn fragment(&self, fragment: &ast::Fragment, scope: &Rc<Scope>) -> Block;

    /// What `Execute` calls.
    fn method(&self, fragment: &ast::Fragment) -> Routine;

    fn watch(
        &self,
        condition: &ast::Condition,
        source: &Arc<Source>,
        scope: &Rc<Scope>,
    ) -> Box<dyn Watch>;
}

/// A trigger's condition.
pub trait Watch {
    fn holds(&self, machine: &mut Machine) -> super::Outcome<bool>;
}

pub struct Step {
    pub node: Box<dyn Node>,
    pub site: Site,
}

impl Step {
    #[inline(always)]
    pub fn run(&self, machine: &mut Machine) -> Flow {
        if machine.budget.spend_fuel() {
            self.node.run(machine)
        } else {
            self.run_after_checkpoint(machine)
        }
    }

    #[cold]
    #[inline(never)]
    fn run_after_checkpoint(&self, machine: &mut Machine) -> Flow {
        if machine.observation.is_some() {
            return machine.run_observed(self);
        }
        machine.checkpoint(&self.site)?;
        self.node.run(machine)
    }
}

#[derive(Default)]
pub struct Block(pub Box<[Step]>);

impl Block {
    #[inline(always)]
    pub fn run(&self, machine: &mut Machine) -> Flow {
        for step in &self.0 {
            step.run(machine)?;
        }
        Ok(())
    }

    /// For a node that has nothing left to do afterwards: it is then left by a jump, and saves no registers.
    #[inline(always)]
    pub fn run_last(&self, machine: &mut Machine) -> Flow {
        match &*self.0 {
            [] => Ok(()),
            [only] => only.run(machine),
            _ => self.run_out_of_line(machine),
        }
    }

    /// The last statement is reached by a jump.
    #[inline(never)]
    fn run_out_of_line(&self, machine: &mut Machine) -> Flow {
        let Some((last, others)) = self.0.split_last() else { return Ok(()) };
        others.iter().try_for_each(|step| step.run(machine))?;
        last.run(machine)
    }
}

/// A procedure or a method. Its parameters are its first slots, after `$this` if it has that.
pub struct Routine {
    pub name: Text,
    pub parameters: Box<[Text]>,
    pub scope: Rc<Scope>,
    pub frame_size: usize,
    pub body: Block,
    pub _charge: Charge,
}

impl Routine {
    pub fn parameter_list(&self, separator: &str) -> String {
        self.parameters.iter().map(|name| format!("${name}")).collect::<Vec<_>>().join(separator)
    }

    pub fn signature(&self) -> String {
        format!("{}({})", self.name, self.parameter_list(", "))
    }

    #[cold]
    pub fn wrong_count(&self, found: usize) -> Fault {
        let (callee, expected) = (excerpt(&self.name), self.parameters.len());
        Fault::ArgumentCount { callee, expected, found, signature: self.signature() }
    }
}

pub struct Procedure {
    pub routine: Routine,
    pub definition: DefinitionText,
}

/// A whole text, compiled for one scope.
pub struct Program {
    pub name: Rc<str>,
    pub source: Arc<Source>,
    pub scope: Rc<Scope>,
    /// Each with the quotes that it was parsed under.
    pub statements: Box<[(Step, Quotes)]>,
    pub fatal: Option<Invalid>,
    /// The first statement that does not parse, at any depth.
    pub first_invalid: Option<Invalid>,
    pub warnings: Box<[Diagnostic]>,
    pub statements_parsed: u64,
    pub _charge: Charge,
}

/// What does not parse, and so fails if it is reached.
#[derive(Clone)]
pub struct Invalid {
    pub site: Site,
    pub mistake: Mistake,
}

impl Invalid {
    #[cold]
    pub fn fail(&self, machine: &mut Machine) -> Unwind {
        machine.fail(&self.site, Fault::Syntax(self.mistake.clone()))
    }
}

impl Node for Invalid {
    fn run(&self, machine: &mut Machine) -> Flow {
        Err(self.fail(machine).into())
    }
}

/// A block that is compiled only when it is known whose variables it will use.
pub struct Deferred {
    pub fragment: ast::Block,
    as_method: OnceCell<Routine>,
    _charge: Charge,
}

impl Deferred {
    pub fn new(fragment: &ast::Block) -> Rc<Self> {
        let _charge = Charge::new(fragment_bytes(fragment) / 2);
        Rc::new(Self { fragment: Rc::clone(fragment), as_method: OnceCell::new(), _charge })
    }

    pub fn text(&self) -> &str {
        self.fragment.source.slice(self.fragment.span)
    }

    pub fn as_method(&self, compiler: &dyn Compile) -> &Routine {
        self.as_method.get_or_init(|| compiler.method(&self.fragment))
    }
}

/// Roughly what `text` takes once compiled, beside the texts in it. Constants are only copied.
pub fn code_bytes(text: &str, quotes: Quotes) -> usize {
    const BYTES_PER_TOKEN: usize = 110;
    let (mut tokens, mut is_in_name) = (4_usize, false);
    for (_, character) in OutsideConstants::new(text, quotes) {
        let was_in_name = std::mem::replace(&mut is_in_name, is_name_character(character));
        tokens += usize::from(!(is_space(character) || is_in_name && was_in_name));
    }
    text.len().saturating_add(tokens.saturating_mul(BYTES_PER_TOKEN))
}

pub fn fragment_bytes(fragment: &ast::Fragment) -> usize {
    let quotes = fragment.statements.first().map(|it| it.quotes).unwrap_or_default();
    code_bytes(fragment.source.slice(fragment.span), quotes)
}
