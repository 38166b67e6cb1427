//! Lints on making an object: its class's name, and its constructor's arguments.

use super::classes::{Holder, MethodFacts};
use super::library;
use super::lint::Lint;
use super::lookalikes::Lookalike;
use super::members::parameter_lists;
use super::visit::literal_text;
use super::walk::Walk;
use crate::report::{Severity, excerpt};
use crate::runtime::Fault;
use crate::runtime::recipe::split_items;
use crate::source::{Site, Source, Span};
use crate::syntax;
use crate::syntax::ast::{NewObject, Row};

impl<'a> Walk<'a> {
    pub fn new_object(&mut self, object: &NewObject, span: Span) {
        self.alias(&object.class);
        for row in object.arguments.iter().flatten() {
            self.row(row);
            // A lone argument is a list in a text, as for `Create`.
            match object.arguments.as_deref() {
                Some([_]) => self.text_argument(row),
                _ => self.passed_value(row),
            }
        }
        let Some(class) = object.class.as_literal() else { return };
        self.class_name(class, object.class.span, Severity::Warning);
        match object.arguments.as_deref() {
            None | Some([]) => {}
            Some([text]) => self.constructor_text(class, text),
            Some(items) => self.argument_count(
                class,
                &parameter_lists(&self.constructors(class)),
                items.len(),
                span,
            ),
        }
    }

    fn constructors<'p>(&self, class: &'p str) -> Vec<&'p MethodFacts>
    where
        'a: 'p,
    {
        self.world
            .classes
            .family(Holder::Nested(class))
            .filter(|it| it.is_whole)
            .map(|it| it.methods(class))
            .unwrap_or_default()
    }

    pub fn constructor_text(&mut self, class: &str, row: &Row) {
        let constructors = parameter_lists(&self.constructors(class));
        let Some(text) =
            literal_text(row, &self.source).filter(|it| !it.is_empty() && !constructors.is_empty())
        else {
            return;
        };
        if text.contains(',') && constructors.iter().any(|parameters| parameters.len() == 1) {
            return;
        }
        self.argument_count(class, &constructors, split_items(&text).count(), row.span);
        for item in split_items(&text).filter(|item| item.starts_with(['$', '&'])) {
            let expansion = Source::expansion(
                item.to_owned(),
                Site::new(&self.source, row.span).as_written().clone(),
            );
            match syntax::reference(&expansion) {
                Some(piece) => self.within(&expansion, |walk| walk.piece(&piece, true)),
                None if item.contains(['+', '-', '*', '/', '%', '(']) => {
                    self.lookalike(row.span, Lookalike::Item(excerpt(item)))
                }
                None => {}
            }
        }
    }

    pub fn class_name(&mut self, name: &str, span: Span, severity: Severity) {
        if self.world.is_closed() && !self.world.classes.is_defined(name) {
            if library::collection(name).next().is_some() {
                return self.report(severity, span, &Lint::MissingCollections(name.to_owned()));
            }
            let similar = self.findings.closest(name, self.world.classes.names());
            self.report(severity, span, &Fault::UnknownClass { name: excerpt(name), similar });
        }
    }
}
