//! The small directives, and a decoration's definition.

use compact_str::CompactString;

use super::{Block, Node};
use crate::runtime::{Engine, Outcome, Stop, Warning};
use crate::source::Site;
use crate::syntax::ast::{Flag, Template};

/// The body of an empty loop, so that its rounds count as steps.
pub struct Nothing;

impl Node for Nothing {
    fn run(&self, _: &mut Engine) -> Outcome {
        Ok(())
    }
}

pub struct Exit;

impl Node for Exit {
    fn run(&self, engine: &mut Engine) -> Outcome {
        Err(engine.halt(Stop::Finished(None)))
    }
}

pub struct Protect(pub Block);

impl Node for Protect {
    fn run(&self, engine: &mut Engine) -> Outcome {
        engine.contain(|engine| self.0.run(engine)).map(drop)
    }
}

pub struct Set(pub Block);

impl Node for Set {
    fn run(&self, engine: &mut Engine) -> Outcome {
        self.0.run(engine)
    }
}

pub struct SetFlag {
    pub flag: Flag,
    pub is_on: bool,
    pub is_top_level: bool,
    pub site: Site,
}

impl Node for SetFlag {
    fn run(&self, engine: &mut Engine) -> Outcome {
        let quotes = engine.run.quotes.with(self.flag, self.is_on);
        match self.flag {
            Flag::KeepObjects => engine.run.keeps_objects = self.is_on,
            Flag::KeepClasses => engine.run.keeps_classes = self.is_on,
            _ if self.is_top_level || quotes == engine.run.quotes => engine.run.quotes = quotes,
            _ => engine.warn(&self.site, &Warning::NestedQuoteFlag),
        }
        Ok(())
    }
}

pub struct Decorate {
    pub name: CompactString,
    pub text: Template,
    pub site: Site,
}

impl Node for Decorate {
    fn run(&self, engine: &mut Engine) -> Outcome {
        let text = engine.expand(&self.text, &self.site)?;
        engine.decorations.define(&self.name, text);
        Ok(())
    }
}
