//! Decorations: names for pieces of source text.

use compact_str::CompactString;
use rustc_hash::FxHashMap;

use super::{Fault, Machine, Outcome};
use crate::report::excerpt;
use crate::report::suggest::closest;
use crate::source::Site;
use crate::syntax::ast::Template;

#[derive(Default)]
pub struct Decorations {
    texts: FxHashMap<CompactString, String>,
    /// Changes whenever a statement may have come to expand differently.
    version: u64,
}

impl Decorations {
    pub fn define(&mut self, name: &str, text: String) {
        if self.texts.get(name) != Some(&text) {
            self.texts.insert(name.into(), text);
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
        self.texts.keys().map(CompactString::as_str)
    }

    pub fn bytes(&self) -> usize {
        self.texts.iter().map(|(name, text)| 64 + name.len() + text.len()).sum()
    }
}

impl Machine {
    /// The text of `template`, which is in the source of `site`, with its decorations replaced.
    pub(crate) fn expand(&mut self, template: &Template, site: &Site) -> Outcome<String> {
        let mut bytes = template.span.range().len();
        for name in &template.decorations {
            let Some(text) = self.stacks.decorations.texts.get(&name.text) else {
                let similar = closest(&name.text, self.stacks.decorations.names());
                let fault = Fault::UnknownDecoration { name: excerpt(&name.text), similar };
                return Err(self.fail(&site.at(name.span), fault));
            };
            bytes = bytes.saturating_add(text.len());
        }
        self.reserve(bytes, site)?;
        Ok(template
            .expanded(&site.source, |name| {
                self.stacks.decorations.texts.get(name).map(String::as_str)
            })
            .unwrap_or_default())
    }
}
