//! Decorations: names for pieces of source text.

use crate::value::{Table, Text};

use super::{Fault, Machine, Outcome};
use crate::report::excerpt;
use crate::source::Site;
use crate::syntax::ast::Template;

#[derive(Default)]
pub struct Decorations {
    texts: Table<Text, Text>,
    /// Changes whenever a statement may have come to expand differently.
    version: u64,
}

impl Decorations {
    pub fn define(&mut self, name: &Text, text: String) {
        if self.texts.get_by_text(name).is_none_or(|old| old.as_str() != text) {
            self.texts.insert(name.clone(), text.into());
            self.invalidate();
        }
    }

    pub fn invalidate(&mut self) {
        self.version += 1;
    }

    #[inline(always)]
    pub fn version(&self) -> u64 {
        self.version
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.texts.names()
    }
}

impl Machine {
    /// The text of `template`, which is in the source of `site`, with its decorations replaced.
    pub(crate) fn expand(&mut self, template: &Template, site: &Site) -> Outcome<String> {
        let mut bytes = template.span.range().len();
        for name in &template.decorations {
            let Some(text) = self.stacks.decorations.texts.get(&name.text) else {
                let similar = self.suggestions.closest(&name.text, self.stacks.decorations.names());
                let fault = Fault::UnknownDecoration { name: excerpt(&name.text), similar };
                return Err(self.fail(&site.at(name.span), fault));
            };
            bytes = bytes.saturating_add(text.len());
        }
        self.reserve(bytes, site)?;
        Ok(template
            .expanded(&site.source, |name| {
                self.stacks.decorations.texts.get(name).map(Text::as_str)
            })
            .unwrap_or_default())
    }
}
