//! The second pass: statements in order, and which of them can never be reached.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lint::{Finding, Lint};
use super::loops::Looping;
use super::survey::World;
use super::variables::{Effects, Possible, Variables};
use super::{Findings, Host};
use crate::report::Severity;
use crate::runtime::Purpose;
use crate::source::{Site, Source, Span};
use crate::syntax::ast::{self, Condition, Fragment, FragmentId, Part};
use crate::syntax::ast::{Statement, StatementKind};
use crate::syntax::{Mistake, Unit};

pub fn walk(unit: &Unit, world: &World, host: &Host<'_>, findings: &mut Findings) {
    let home = if world.is_header { Home::Unknown } else { Home::Script };
    let source = Arc::clone(&unit.body.source);
    let mut walk = Walk {
        world,
        host,
        findings,
        main: &unit.body.source,
        source,
        words: None,
        scope: Scope::new(home),
        bodies_seen: FxHashSet::default(),
    };
    walk.block(&unit.body, Parent::Other);
}

pub(super) struct Walk<'a> {
    pub world: &'a World,
    pub host: &'a Host<'a>,
    pub findings: &'a mut Findings,
    pub main: &'a Arc<Source>,
    /// Every word in the sources that is not a member's or a variable's name, once it is needed.
    pub words: Option<FxHashSet<&'a str>>,
    /// What the spans at hand refer to.
    pub source: Arc<Source>,
    pub scope: Scope,
    bodies_seen: FxHashSet<FragmentId>,
}

/// Whose variables the code at hand uses.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Home {
    Script,
    Trigger,
    Routine,
    /// A header's top level, a `#make` block, or the block of a broken statement.
    Unknown,
}

pub(super) struct Scope {
    pub home: Home,
    pub variables: Variables,
    /// The class whose method this is.
    pub this: Option<String>,
    /// The class whose body this is.
    class: Option<String>,
    pub looping: Looping,
    /// The variables whose last value was a literal that lost digits, each with what it holds.
    pub rounded: FxHashMap<String, f64>,
    pub included: FxHashSet<FragmentId>,
}

impl Scope {
    fn new(home: Home) -> Self {
        let mut variables = Variables::default();
        variables.is_open = home == Home::Unknown;
        Self {
            home,
            variables,
            rounded: FxHashMap::default(),
            this: None,
            class: None,
            looping: Looping::default(),
            included: FxHashSet::default(),
        }
    }
}

/// What a block is the body of, where that matters to its statements.
#[derive(Clone, Copy)]
pub(super) enum Parent<'a> {
    Loop(&'a Statement),
    Select,
    Set,
    Broken,
    Other,
}

impl Walk<'_> {
    pub fn report(&mut self, severity: Severity, span: Span, problem: &dyn Finding) {
        self.findings.add(severity, &Site::new(&self.source, span), problem);
    }

    pub fn error(&mut self, span: Span, problem: &dyn Finding) {
        self.report(Severity::Error, span, problem);
    }

    /// Does `work` with spans that refer to another source.
    pub fn within<T>(&mut self, source: &Arc<Source>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.source, Arc::clone(source));
        let result = crate::os::stack::with_room(|| work(self));
        self.source = outer;
        result
    }

    /// Tells whether the block never lets the code after it run.
    pub fn block(&mut self, block: &Fragment, parent: Parent) -> bool {
        self.scope.variables.enter(block.id);
        let ends = self.statements(block, parent);
        self.scope.variables.leave();
        ends
    }

    pub fn statements(&mut self, block: &Fragment, parent: Parent) -> bool {
        // A `select` runs its `when`s first, wherever they stand.
        let is_first = |it: &&Statement| {
            matches!(parent, Parent::Select) && matches!(it.kind, StatementKind::When { .. })
        };
        let ordered = block
            .statements
            .iter()
            .filter(is_first)
            .chain(block.statements.iter().filter(|it| !is_first(it)));
        self.within(&block.source, |walk| {
            walk.spent_counters(block, if let Parent::Loop(it) = parent { Some(it) } else { None });
            let (mut has_ended, mut is_reported, mut follows_broken) = (false, false, false);
            // The `;`s in the head of a `for` as C writes it cut it into three statements.
            let mut parts_of_for = 0_u8;
            for statement in ordered {
                if has_ended && !std::mem::replace(&mut is_reported, true) {
                    walk.report(Severity::Warning, statement.span, &Lint::Unreachable);
                }
                let is_broken = matches!(statement.kind, StatementKind::Invalid(..));
                let is_orphaned_else =
                    follows_broken && block.source.slice(statement.span).starts_with("else");
                match &statement.kind {
                    StatementKind::Invalid(_, body) if is_orphaned_else => {
                        walk.broken(statement, body.as_deref())
                    }
                    StatementKind::Invalid(_, body) if parts_of_for > 0 => {
                        parts_of_for = 1;
                        walk.broken(statement, body.as_deref())
                    }
                    _ if parts_of_for > 0 => {}
                    _ => has_ended |= walk.statement(statement, parent),
                }
                parts_of_for = match &statement.kind {
                    StatementKind::Command(Part::Invalid(error))
                        if error.mistake == Mistake::ThreeStatementFor =>
                    {
                        2
                    }
                    _ => parts_of_for.saturating_sub(1),
                };
                follows_broken = is_broken;
            }
            has_ended
        })
    }

    fn statement(&mut self, statement: &Statement, parent: Parent) -> bool {
        let span = statement.span;
        if self.host.is_portable {
            self.additions(statement);
        }
        match &statement.kind {
            StatementKind::Command(Part::Invalid(error)) => {
                self.syntax_error(error, span);
                self.broken(statement, None);
            }
            StatementKind::Command(part) => {
                let ends = self.part(part, |walk, command| walk.command(command, span, parent));
                if ends.is_none() {
                    self.allow_for(statement);
                }
                return ends == Some(true);
            }
            StatementKind::Invalid(error, body) => {
                self.syntax_error(error, span);
                self.broken(statement, body.as_deref());
            }
            StatementKind::Decoration { text, .. } => self.decorations(text),
            StatementKind::If { branches, otherwise } => {
                let mut all_end = true;
                for (condition, body) in branches {
                    self.part(condition, Self::condition);
                    all_end &= self.block(body, Parent::Other);
                }
                return otherwise.as_ref().is_some_and(|body| self.block(body, Parent::Other))
                    && all_end;
            }
            StatementKind::Select { subject, body } => {
                self.part(subject, |walk, subject| walk.row(&subject.0));
                if let Part::Parsed(subject) = subject {
                    self.falling_through(&subject.0, body);
                }
                return self.block(body, Parent::Select);
            }
            StatementKind::When { label, body } => {
                self.expect_place(
                    matches!(parent, Parent::Select | Parent::Broken),
                    "`when`",
                    "in the body of a `select`",
                    span,
                );
                self.part(label, |walk, label| walk.row(&label.0));
                self.block(body, Parent::Other);
            }
            StatementKind::Procedure(routine) => self.routine(routine, false),
            StatementKind::Method { routine, .. } => {
                self.expect_class_body(span);
                self.routine(routine, true);
            }
            StatementKind::Class { name, parent, body } => {
                parent
                    .iter()
                    .for_each(|parent| self.class_name(&parent.text, parent.span, Severity::Error));
                self.class_body(name, body);
            }
            StatementKind::ModifyClass { name, body } => {
                self.class_name(&name.text, name.span, Severity::Error);
                self.class_body(name, body);
            }
            StatementKind::Make { body, .. } => {
                self.allow_for(statement);
                self.apart(Scope::new(Home::Unknown), |walk| walk.block(body, Parent::Other));
            }
            StatementKind::Trigger { condition, body } => {
                let home = if self.world.is_header { Home::Unknown } else { Home::Trigger };
                self.apart(Scope::new(home), |walk| {
                    walk.part(condition, |walk, watched| walk.condition(&watched.condition));
                    walk.block(body, Parent::Other)
                });
            }
            StatementKind::Protect(body) => _ = self.block(body, Parent::Other),
            StatementKind::Set { body, .. } => _ = self.block(body, Parent::Set),
            StatementKind::While { body, .. }
            | StatementKind::For { body, .. }
            | StatementKind::ForEach { body, .. }
            | StatementKind::Count { body, .. } => return self.repeated(statement, body),
        }
        false
    }

    pub fn condition(&mut self, condition: &Condition) {
        for relation in condition.relations() {
            self.arithmetic(&relation.left, Purpose::Condition);
            relation
                .against
                .iter()
                .for_each(|(_, right)| self.arithmetic(right, Purpose::Condition));
        }
    }

    fn routine(&mut self, routine: &ast::Routine, is_method: bool) {
        if !self.bodies_seen.insert(routine.body.id) {
            return;
        }
        let mut scope = Scope::new(Home::Routine);
        scope.this = self.scope.class.clone().filter(|_| is_method);
        scope.variables.enter(routine.body.id);
        for name in
            routine.parameters.iter().map(|it| it.text.as_str()).chain(is_method.then_some("this"))
        {
            scope.variables.assign(name, Possible::ANYTHING, true);
        }
        self.apart(scope, |walk| walk.statements(&routine.body, Parent::Other));
    }

    fn class_body(&mut self, name: &ast::Name, body: &Fragment) {
        let outer = self.scope.class.replace(name.text.to_string());
        let looping = std::mem::take(&mut self.scope.looping);
        self.block(body, Parent::Other);
        (self.scope.class, self.scope.looping) = (outer, looping);
    }

    fn broken(&mut self, statement: &Statement, body: Option<&Fragment>) {
        self.allow_for(statement);
        self.scope.looping.may_break = true;
        if let Some(body) = body {
            self.allow_for_block(body);
            let scope = Scope { looping: Looping::maybe(), ..Scope::new(Home::Unknown) };
            self.apart(scope, |walk| walk.block(body, Parent::Broken));
        }
    }

    fn apart(&mut self, scope: Scope, work: impl FnOnce(&mut Self) -> bool) {
        let outer = std::mem::replace(&mut self.scope, scope);
        work(self);
        self.scope = outer;
    }

    /// Takes in what a statement that is not checked may do to the variables.
    pub fn allow_for(&mut self, statement: &Statement) {
        let mut effects = Effects::default();
        effects.add_head(statement, &self.source, &self.world.includes, &mut FxHashSet::default());
        self.scope.variables.apply(&effects);
    }

    pub fn allow_for_block(&mut self, block: &Fragment) {
        let mut effects = Effects::default();
        effects.add_block(block, &self.world.includes, &mut FxHashSet::default());
        self.scope.variables.apply(&effects);
    }

    pub fn expect_class_body(&mut self, span: Span) {
        let may_be_in_class = self.scope.class.is_some() || self.scope.home == Home::Unknown;
        self.expect_place(
            may_be_in_class,
            "a member's directive",
            "in the body of a `#class` or a `#modify class`",
            span,
        );
    }

    pub fn expect_place(
        &mut self,
        is_in_place: bool,
        what: &'static str,
        place: &'static str,
        span: Span,
    ) {
        if !is_in_place {
            self.error(span, &Mistake::Misplaced { what, place });
        }
    }
}
