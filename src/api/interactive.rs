//! What a prompt needs: running a line at a time, and knowing what could be typed.

use std::rc::Rc;
use std::sync::Arc;

use super::{Error, Value};
use crate::builtins::methods;
use crate::compile::Compiler;
use crate::eval::Node;
use crate::eval::operand::OperandKind;
use crate::runtime::objects::Key;
use crate::runtime::{self, Engine, Outcome};
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{Command, Expression, Part, StatementKind, Template};
use crate::syntax::lexical::decorations_in;
use crate::syntax::{self, Framing, Mistake};

const NAME: &str = "<input>";
/// A list's or a map's keys are not worth offering beyond these.
const MAX_NAMES_OF_A_KIND: usize = 1_000;

impl Engine {
    /// Runs statements as a continuation of the last run, so that variables and triggers last. If
    /// `text` is one expression, without a `;`, it gives that value; so it does for a `_return`.
    ///
    /// ```
    /// let mut engine = eli::Engine::new();
    /// assert_eq!(engine.evaluate("$side = 7;")?, None);
    /// assert_eq!(engine.evaluate("$side * 6")?, Some(42.into()));
    /// # Ok::<(), eli::Error>(())
    /// ```
    pub fn evaluate(&mut self, text: &str) -> Result<Option<Value>, Error> {
        let (scope, mut shown) = (Rc::clone(&self.host_site().scope), None);
        let stop = self.resume(|engine| {
            let source = Source::new(NAME, text);
            let Some((source, expression)) = engine.expression(&source)? else {
                let program = engine.programs.loose(NAME, text, engine.run.quotes, &scope);
                return engine.run_program(&program, engine.frame.is_global);
            };
            shown = engine.value_of(&expression, Compiler::new(&scope, &source), &scope)?;
            if engine.frame.is_global { engine.check_triggers() } else { Ok(()) }
        });
        Ok(Error::from_stop(stop)?.map(runtime::Value::Text).or(shown).as_ref().map(Value::of))
    }

    fn expression(&mut self, source: &Arc<Source>) -> Outcome<Option<(Arc<Source>, Expression)>> {
        let (quotes, span) = (self.run.quotes, Span::new(0, source.text().len()));
        let unit = syntax::parse(source, 0, Framing::Loose, quotes);
        let [only] = unit.body.statements.as_slice() else { return Ok(None) };
        let may_be_value = match &only.kind {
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
        compiler: Compiler<'_>,
        scope: &Rc<runtime::variables::Scope>,
    ) -> Outcome<Option<runtime::Value>> {
        let row = match expression {
            Expression::Row(row) => compiler.row(row),
            Expression::Comparison(condition) => {
                let test = compiler.test(condition);
                self.fit_frame(scope);
                return Ok(Some(runtime::Value::truth(test.holds(self)?)));
            }
        };
        self.fit_frame(scope);
        match row.single() {
            Some(OperandKind::Method(call)) => call.run(self).map(|()| self.returned.take()),
            Some(OperandKind::Function(call, _)) if call.name == "_writeout" => {
                call.run(self).map(|()| None)
            }
            Some(_) => row.operands[0].value(self).map(Some),
            None => row.open(self).map(Some),
        }
    }

    /// Whether `text` has a block or a constant that is still open, so that a prompt should ask for more.
    pub fn is_unfinished(&self, text: &str) -> bool {
        let unit = syntax::parse(&Source::new(NAME, text), 0, Framing::Loose, self.run.quotes);
        unit.fatal
            .iter()
            .any(|it| matches!(it.mistake, Mistake::UnclosedBlock | Mistake::UnclosedConstant))
    }

    /// The names that could complete `start`, sorted, each with its mark: `$health`, `_strlen`,
    /// `:Heal`, `&hero`, `&hero.Health`, `#class`, or a class's name.
    pub fn completions(&self, start: &str) -> Vec<String> {
        let scope = &self.host_site().scope;
        let mut names: Vec<String> = match (start.chars().next(), start.rsplit_once('.')) {
            (Some('$'), _) => {
                let existing = (0..scope.size().min(self.frame.size as usize))
                    .filter(|&it| self.slot(it).is_set());
                existing.map(|slot| format!("${}", scope.name(slot))).collect()
            }
            (Some('&'), Some((object, _))) => {
                self.members(object).map(|name| format!("{object}.{name}")).collect()
            }
            (Some('&'), None) => self
                .objects
                .ids()
                .into_iter()
                .filter_map(|id| Some(self.objects.get(id)?.reference()))
                .collect(),
            (Some('_'), _) => {
                self.functions.values().map(|function| function.name.to_string()).collect()
            }
            (Some(':'), _) => {
                self.procedures.values().map(|it| format!(":{}", it.routine.name)).collect()
            }
            (Some('?'), _) => self.decorations.names().map(|name| format!("?{name}")).collect(),
            (Some('#'), _) => {
                let reserved =
                    crate::Stack::WORDS.map(|(word, _)| word).into_iter().chain(["#endl"]);
                syntax::directives().chain(reserved).map(str::to_owned).collect()
            }
            _ => self.classes.values().map(|class| class.name().to_string()).collect(),
        };
        let start = start.to_lowercase();
        names.retain(|name| name.to_lowercase().starts_with(&start));
        names.sort();
        names.dedup();
        names.truncate(MAX_NAMES_OF_A_KIND);
        names
    }

    fn members(&self, object: &str) -> impl Iterator<Item = String> {
        let shape = self.objects.find_by_str(object).map(|(_, object)| &*object.shape);
        let fields = shape.into_iter().flat_map(|shape| shape.fields()).flatten();
        let properties = fields
            .filter(|it| !it.is_private && matches!(it.key, Key::Name(_)))
            .map(|it| it.key.to_string());
        let own = shape
            .into_iter()
            .flat_map(|shape| &shape.kind.methods)
            .filter(|(_, method)| !method.is_private);
        properties
            .chain(own.map(|(name, _)| name.to_string()))
            .chain(methods::ALL.iter().map(|it| it.name.to_owned()))
    }
}
