//! Running a line at a time, as a prompt does.

use std::rc::Rc;
use std::sync::Arc;

use super::Engine;
use super::{Error, Value};
use crate::compile::Backend;
use crate::eval::condition::Test;
use crate::eval::operand::OperandKind;
use crate::runtime::Machine;
use crate::runtime::Outcome;
use crate::runtime::passing;
use crate::runtime::scope::Scope;
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{self, Command, Expression, Part, StatementKind, Template};
use crate::syntax::lexical::decorations_in;
use crate::syntax::{self, Framing, Mistake, SyntaxError};
use crate::value;
use crate::value::Text;

const NAME: &str = "<input>";

impl Engine {
    /// Runs statements as a continuation of the last run, so that variables and triggers last. If
    /// `text` is one expression, without a `;`, it gives that value; so it does for a `_return`.
    /// After a text that is one `if`, the next may be its `else`.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// assert_eq!(engine.evaluate("$side = 7;")?, None);
    /// assert_eq!(engine.evaluate("$side * 6")?, Some(42.into()));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn evaluate(&mut self, text: &str) -> Result<Option<Value>, Error> {
        let (scope, mut shown) = (Rc::clone(&self.machine.host_site().scope), None);
        let stop = self.machine.resume(|machine| {
            if !machine.run_branches(text, &scope)? {
                let Some((source, expression)) = machine.expression(&Source::new(NAME, text))?
                else {
                    let site = machine.host_site().site.clone();
                    let program =
                        machine.loose_program(&Text::new(NAME), &Text::new(text), &scope, &site)?;
                    return passing(machine.run_program(&program, machine.is_in_script()))
                        .map(drop);
                };
                shown = machine.value_of(&expression, &source, &scope)?;
            }
            if machine.is_in_script() { machine.check_triggers() } else { Ok(()) }
        });
        Ok(Error::from_stop(stop)?.map(value::Value::from).or(shown).as_ref().map(Value::of))
    }

    /// Whether a prompt should ask for more: `text` has a block or a constant that is still open, or
    /// its last line is the head of a statement whose block has yet to begin.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let parse = |text: &str| {
            syntax::parse(&Source::new(NAME, text), 0, Framing::Loose, self.machine.run.quotes)
        };
        let is_open = |it: &SyntaxError| {
            matches!(it.mistake, Mistake::UnclosedBlock | Mistake::UnclosedConstant)
        };
        if parse(text).fatal.iter().any(is_open) {
            return true;
        }
        // An empty line is the way out of a head that was not meant as one.
        if text.rsplit('\n').next().is_some_and(|line| line.trim().is_empty()) {
            return false;
        }
        let with_block = format!("{text}\n{{}}");
        let with_block = else_as_if(&with_block).unwrap_or(with_block);
        parse(&with_block).body.statements.last().is_some_and(|last| {
            last.span.range().end == with_block.len()
                && !matches!(last.kind, StatementKind::Invalid(..))
        })
    }
}

/// A text that begins with `else` as an `if` of its own, with all else in its column.
fn else_as_if(text: &str) -> Option<String> {
    let (space, rest) = text.split_once("else").filter(|(space, _)| space.trim().is_empty())?;
    let head = match rest.trim_start() {
        block if block.starts_with('{') => "if 1",
        branch if branch.starts_with("if") && branch.len() < rest.len() => "    ",
        _ => return None,
    };
    Some(format!("{space}{head}{rest}"))
}

impl Machine {
    fn backend(&self) -> Backend {
        Backend { is_quick: self.code.compiler.is_quick() }
    }

    fn expression(&mut self, source: &Arc<Source>) -> Outcome<Option<(Arc<Source>, Expression)>> {
        let (quotes, span) = (self.run.quotes, Span::new(0, source.text().len()));
        let unit = syntax::parse(source, 0, Framing::Loose, quotes);
        let [only] = unit.body.statements.as_slice() else { return Ok(None) };
        let may_be_value = match &only.kind {
            // As a statement, `$a == 3` would assign the text `=3`.
            StatementKind::Command(Part::Parsed(Command::Assign { value, .. })) => {
                source.slice(value.span).starts_with('=')
            }
            StatementKind::Command(Part::Parsed(command)) => {
                matches!(command, Command::Evaluate(_))
            }
            kind => matches!(kind, StatementKind::Command(_)),
        };
        if !may_be_value || source.slice(only.span) != source.text().trim() {
            return Ok(None);
        }
        let template =
            Template { span, quotes, decorations: decorations_in(source.text(), 0, quotes) };
        let site = Site::new(source, span);
        let expanded = match template.decorations.is_empty() {
            true => Arc::clone(source),
            false => Source::expansion(self.expand(&template, &site)?, site),
        };
        Ok(syntax::parse_clause(&expanded, quotes).ok().map(|expression| (expanded, expression)))
    }

    fn value_of(
        &mut self,
        expression: &Expression,
        source: &Arc<Source>,
        scope: &Rc<Scope>,
    ) -> Outcome<Option<value::Value>> {
        let row = match expression {
            Expression::Row(row) => self.backend().with(scope, source, |it| it.row(row)),
            Expression::Comparison(condition) => {
                let test = self.backend().with(scope, source, |it| it.test(condition));
                self.fit_frame(scope);
                return Ok(Some(value::Value::truth(test.holds(self)?)));
            }
        };
        self.fit_frame(scope);
        match row.single() {
            Some(OperandKind::Method(call)) => call.call(self, true).map(value::Value::something),
            Some(OperandKind::Function(call)) if call.name == "_writeout" => {
                call.value(self).map(|_| None)
            }
            Some(_) => row.single_value(self).map(Some),
            None => row.open(self).map(Some),
        }
    }

    /// Runs a lone `if`, or an `else` that goes on from the last text's. Tells whether it was one.
    fn run_branches(&mut self, text: &str, scope: &Rc<Scope>) -> Outcome<bool> {
        let earlier = self.run.open_if.take().zip(else_as_if(text));
        let (mut is_taken, text) = earlier.unwrap_or_else(|| (false, text.to_owned()));
        let source = Source::new(NAME, &text);
        let unit = syntax::parse(&source, 0, Framing::Loose, self.run.quotes);
        let ([only], []) = (&*unit.body.statements, &*unit.fatal) else { return Ok(false) };
        let StatementKind::If { branches, otherwise } = &only.kind else { return Ok(false) };
        let (branches, otherwise) = self.backend().with(scope, &source, |compiler| {
            unit.warnings.iter().for_each(|warning| self.report(compiler.warning(warning)));
            let compile =
                |(test, body): &(_, ast::Block)| (compiler.any_test(test), compiler.block(body));
            (
                branches.iter().map(compile).collect::<Vec<_>>(),
                otherwise.as_ref().map(|body| compiler.block(body)),
            )
        });
        self.fit_frame(scope);
        self.step(&Site::new(&source, only.span))?;
        for (test, body) in &branches {
            if !is_taken && test.holds(self)? {
                is_taken = true;
                passing(body.run(self)).map(drop)?;
            }
        }
        match otherwise {
            Some(body) if !is_taken => passing(body.run(self)).map(drop)?,
            Some(_) => {}
            None => self.run.open_if = Some(is_taken),
        }
        Ok(true)
    }
}
