//! Lints on calls of functions and procedures.

use compact_str::CompactString;

use super::Declared;
use super::library;
use super::lint::Lint;
use super::visit::{is_call_of, literal_text};
use super::walk::Walk;
use crate::report::{Severity, excerpt};
use crate::runtime::functions::{Reading, signature_text};
use crate::runtime::signature::{Signature, parameter_list};
use crate::runtime::{Fault, Purpose};
use crate::source::Span;
use crate::syntax::ast::{Call, PieceKind, Row};

impl<'a> Walk<'a> {
    pub fn function_call(&mut self, call: &Call) {
        let Some(function) = self.function(call) else {
            return call.arguments.iter().for_each(|row| self.row(row));
        };
        if !function.takes(call.arguments.len()) {
            let (expected, found) = (function.parameters.len(), call.arguments.len());
            let signature = signature_text(&function.name, &function.parameters);
            self.error(
                call.span,
                &Fault::ArgumentCount {
                    callee: excerpt(&function.name),
                    expected,
                    found,
                    signature,
                },
            );
            return call.arguments.iter().for_each(|row| self.row(row));
        }
        for (row, (_, reading)) in call.arguments.iter().zip(&function.parameters) {
            match reading {
                Reading::Num | Reading::Exact => self.arithmetic(row, Purpose::Other),
                Reading::Variable => self.variable_argument(row, call, function),
                Reading::Sym | Reading::Optional => {
                    self.row(row);
                    self.text_argument(row);
                }
                Reading::Output => {
                    self.pieces(&row.pieces);
                    self.text_argument(row);
                    self.escapes(row);
                    self.quoted_variables(row);
                }
            }
        }
        if let ([_, _, name, list], true) =
            (call.arguments.as_slice(), is_call_of(call, &["_ImportFunc"]))
        {
            self.import(name, list);
        }
    }

    /// The function, if its parameters are known. Warns if not even its name is.
    fn function(&mut self, call: &Call) -> Option<&'a Declared> {
        let (world, host) = (self.world, self.host);
        if let Some(known) = world.function(&call.name.text, host) {
            return known;
        }
        let known = host.functions.values().chain(world.imports.values().flatten());
        let similar =
            self.findings.closest(&call.name.text, known.map(|function| function.name.as_str()));
        let similar = library::usual_function(&call.name.text).map(str::to_owned).or(similar);
        if !world.has_unnamed_import && (!world.has_unseen_code || similar.is_some()) {
            let lint = Lint::UnknownFunction { name: excerpt(&call.name.text), similar };
            self.report(Severity::Warning, call.name.span, &lint);
        }
        None
    }

    fn variable_argument(&mut self, row: &Row, call: &Call, function: &Declared) {
        match row.only_piece().map(|piece| &piece.kind) {
            Some(PieceKind::Variable(_))
                if is_call_of(call, &["_ReadIn", "_LoadFileToVar", "_free"]) => {}
            Some(PieceKind::Variable(name)) => self.variable(name),
            _ => self.error(row.span, &Fault::ExpectedVariable(function.name.clone())),
        }
    }

    fn import(&mut self, name: &Row, list: &Row) {
        if let Some(Err(mistake)) =
            literal_text(name, &self.source).map(|name| Signature::new(&name, ""))
        {
            self.error(name.span, &Fault::Signature(mistake));
        }
        if let Some(Err(mistake)) =
            literal_text(list, &self.source).map(|list| parameter_list(&list))
        {
            self.error(list.span, &Fault::Signature(mistake));
        }
    }

    pub fn procedure_call(&mut self, call: &Call) {
        for row in &call.arguments {
            self.row(row);
            self.passed_value(row);
        }
        let (name, procedures) = (&call.name.text, &self.world.procedures);
        match procedures.get(name) {
            Some(definitions) => {
                let lists: Option<Vec<_>> =
                    definitions.iter().take(64).map(Option::as_deref).collect();
                self.argument_count(
                    name,
                    &lists.unwrap_or_default(),
                    call.arguments.len(),
                    call.span,
                );
            }
            None if self.world.is_closed() => {
                let similar =
                    self.findings.closest(name, procedures.keys().map(CompactString::as_str));
                self.error(
                    call.name.span,
                    &Fault::UnknownProcedure { name: excerpt(name), similar },
                );
            }
            None => {}
        }
    }

    /// Reports a call that fits none of a routine's definitions.
    pub fn argument_count(
        &mut self,
        name: &str,
        definitions: &[&[CompactString]],
        found: usize,
        span: Span,
    ) {
        let fits = self.world.has_unseen_code
            || definitions.iter().any(|parameters| parameters.len() == found);
        if let Some(parameters) = definitions.first().filter(|_| !fits) {
            let list: Vec<_> = parameters.iter().map(|name| format!("${name}")).collect();
            let signature = format!("{name}({})", list.join(", "));
            self.error(
                span,
                &Fault::ArgumentCount {
                    callee: excerpt(name),
                    expected: list.len(),
                    found,
                    signature,
                },
            );
        }
    }
}
