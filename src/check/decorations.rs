//! Parts of statements, which may hold decorations.

use super::walk::Walk;
use crate::report::excerpt;
use crate::runtime::Fault;
use crate::source::{Site, Source};
use crate::syntax::ast::{self, Part};
use crate::syntax::{Clause, parse_clause};

impl Walk<'_> {
    /// Checks a part with `check`, if it parses and its decorations can be expanded.
    pub fn part<T: Clause, R>(
        &mut self,
        part: &Part<T>,
        check: impl FnOnce(&mut Self, &T) -> R,
    ) -> Option<R> {
        let template = match part {
            Part::Parsed(parsed) => return Some(check(self, parsed)),
            Part::Invalid(error) => {
                self.error(error.span, &error.mistake);
                return None;
            }
            Part::Decorated(template) => template,
        };
        self.decorations(template);
        let known = &self.world.decorations;
        let text = template.expanded(&self.source, |name| {
            known.get(name)?.as_deref().filter(|_| self.world.is_closed())
        })?;
        let expansion = Source::expansion(text, Site::new(&self.source, template.span));
        self.within(&expansion, |walk| match parse_clause(&expansion, template.quotes) {
            Ok(parsed) => Some(check(walk, &parsed)),
            Err(error) => {
                walk.error(error.span, &error.mistake);
                None
            }
        })
    }

    pub fn decorations(&mut self, template: &ast::Template) {
        let known = &self.world.decorations;
        for name in template
            .decorations
            .iter()
            .filter(|it| self.world.is_closed() && !known.contains_key(&it.text))
        {
            let similar = self.findings.closest(&name.text, known.keys().map(|it| it.as_str()));
            self.error(name.span, &Fault::UnknownDecoration { name: excerpt(&name.text), similar });
        }
    }
}
