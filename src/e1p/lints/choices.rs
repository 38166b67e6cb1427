//! Phrases that nothing calls, and questions without answers.
//!
//! Both come from one walk, which follows whether any choice can be waiting. It is repeated until it
//! learns nothing new, because a phrase may add the choices that its caller, or another conversation, offers.

use compact_str::CompactString;
use rustc_hash::FxHashSet;

use crate::e1p::Remarks;
use crate::e1p::ast::{
    Argument, Call, Callee, Element, Event, Expression, ExpressionKind as Is, ListChange, NewValue,
};
use crate::e1p::ast::{ObjectChange, Role, Statement, StatementKind as Does};
use crate::e1p::game::{Entry, Game, Setup};
use crate::e1p::problem::QuestProblem;
use crate::report::{Severity, excerpt};
use crate::runtime::parameters::lower_case;
use crate::source::Site;

/// A game that has not settled by then gets no warning about its choices.
const MAX_ROUNDS: usize = 20;

/// For each routine, whether choices can be waiting when it starts and when it ends.
#[derive(Clone, PartialEq)]
struct Flow {
    at_start: Vec<bool>,
    at_end: Vec<bool>,
    between_conversations: bool,
    /// The same two for methods and reactions, which cannot be told apart before the game runs.
    into_indirect: bool,
    out_of_indirect: bool,
    is_indirect: Vec<bool>,
}

struct Walk {
    flow: Flow,
    routine: usize,
    has_choices: bool,
    is_called: Vec<bool>,
    called_methods: FxHashSet<CompactString>,
    empty_questions: Vec<Site>,
}

pub fn lint(game: &Game, remarks: &mut Remarks) {
    // One more than the routines, for the checks and first values.
    let none = vec![false; game.routines.len() + 1];
    let is_indirect = game.routines.iter().map(|it| it.is_method).chain([false]).collect();
    let flow = Flow {
        at_start: none.clone(),
        at_end: none.clone(),
        between_conversations: false,
        into_indirect: false,
        out_of_indirect: false,
        is_indirect,
    };
    let called_methods = ["display".into()].into_iter().collect();
    let mut walk = Walk {
        flow,
        routine: 0,
        has_choices: false,
        is_called: none,
        called_methods,
        empty_questions: Vec::new(),
    };
    if (0..MAX_ROUNDS).any(|_| !walk.learns_from(game)) {
        walk.empty_questions
            .iter()
            .for_each(|site| remarks.add(Severity::Warning, site, &QuestProblem::NoChoices));
    }
    for (routine, is_called) in game.routines.iter().zip(walk.is_called) {
        let is_called_as_method =
            routine.is_method && walk.called_methods.contains(&lower_case(routine.name()));
        if matches!(routine.role, Role::Phrase) && !is_called && !is_called_as_method {
            remarks.add(
                Severity::Warning,
                &routine.label.name.site,
                &QuestProblem::NeverCalled(excerpt(routine.name())),
            );
        }
    }
}

impl Walk {
    fn learns_from(&mut self, game: &Game) -> bool {
        let known = self.flow.clone();
        self.empty_questions.clear();
        (self.routine, self.has_choices) = (game.routines.len(), true);
        for entry in &game.agenda {
            if let Entry::Section(check, _) = entry {
                self.aside(|walk| walk.expression(check));
            }
        }
        for setup in &game.setup {
            match setup {
                Setup::Variable(_, value) => self.aside(|walk| walk.expression(value)),
                Setup::Attribute(.., value) => self.aside(|walk| walk.new_value(value)),
                Setup::Method(..) => {}
            }
        }
        for (index, routine) in game.routines.iter().enumerate() {
            let is_phrase = matches!(routine.role, Role::Phrase | Role::UserFunc(_));
            let (flow, is_indirect) = (&self.flow, self.flow.is_indirect[index]);
            self.has_choices = flow.at_start[index]
                || (is_indirect && flow.into_indirect)
                || (!is_phrase && (flow.between_conversations || flow.out_of_indirect));
            self.routine = index;
            if let Role::Conversation(check) = &routine.role {
                self.expression(check);
            }
            self.statements(&routine.body);
            self.flow.at_end[index] |= self.has_choices;
            self.flow.out_of_indirect |= is_indirect && self.flow.at_end[index];
            self.flow.between_conversations |= !is_phrase && self.flow.at_end[index];
        }
        self.flow != known
    }

    /// Walks something that runs outside any routine.
    fn aside(&mut self, work: impl FnOnce(&mut Self)) {
        self.has_choices = self.flow.between_conversations;
        work(self);
        self.flow.between_conversations |= self.has_choices;
    }

    fn statements(&mut self, statements: &[Statement]) {
        crate::os::stack::with_room(|| {
            statements.iter().for_each(|statement| self.statement(statement))
        });
    }

    fn branches<'a>(&mut self, blocks: impl IntoIterator<Item = &'a Vec<Statement>>) {
        let (before, mut after) = (self.has_choices, false);
        for block in blocks {
            self.has_choices = before;
            self.statements(block);
            after |= self.has_choices;
        }
        self.has_choices = after;
    }

    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            Does::Assign { target, value, .. } => self.expressions([target, value]),
            Does::Evaluate(expression) | Does::Write(_, expression) => self.expression(expression),
            Does::If { condition, then, otherwise } => {
                self.expression(condition);
                self.branches([then, otherwise]);
            }
            Does::Switch { subject, branches, otherwise } => {
                let ranges = branches.iter().flat_map(|(ranges, _)| ranges);
                self.expressions(
                    [subject]
                        .into_iter()
                        .chain(ranges.flat_map(|it| [&it.low].into_iter().chain(&it.high))),
                );
                self.branches(branches.iter().map(|(_, block)| block).chain([otherwise]));
            }
            Does::For { start, condition, step, body } => {
                self.statement(start);
                let (before, questions) = (self.has_choices, self.empty_questions.len());
                self.expression(condition);
                [body, step].into_iter().for_each(|block| self.statements(block));
                // What one round adds, the next can offer.
                if self.has_choices {
                    self.empty_questions.truncate(questions);
                }
                self.has_choices |= before;
            }
            Does::Return(result) => {
                self.expressions(result);
                self.flow.at_end[self.routine] |= std::mem::take(&mut self.has_choices);
            }
            Does::Repeat => {
                self.flow.at_start[self.routine] |= std::mem::take(&mut self.has_choices)
            }
            Does::NextConversation => {
                self.flow.between_conversations |= std::mem::take(&mut self.has_choices)
            }
            Does::ChangeInternals(_, values) => self.arguments(values),
            Does::UserChoice { text, number } => {
                self.expressions([text, number]);
                self.has_choices = true;
            }
            Does::RoomCheck { conditions, method, arguments } => {
                self.expressions(conditions);
                self.arguments(arguments);
                self.called_methods.insert(method.key.clone());
                self.indirect_call();
            }
            Does::Enter(_) | Does::Throw(_) => self.indirect_call(),
            Does::Object(object, change) => {
                self.expression(object);
                match change {
                    ObjectChange::AddAttribute(_, value) => self.new_value(value),
                    ObjectChange::AddMethod(_, phrase) => self.called_later(phrase.target.get()),
                    _ => {}
                }
            }
            Does::List(list, change) => {
                self.expression(list);
                self.list_change(change);
            }
            Does::OnEvent(reaction) => {
                self.event(&reaction.event);
                self.arguments(&reaction.call.arguments);
                match &reaction.call.callee {
                    Callee::Phrase(phrase) => self.called_later(phrase.target.get()),
                    Callee::Method(_, method) => _ = self.called_methods.insert(method.key.clone()),
                }
            }
            Does::Internal(..)
            | Does::Clear(_)
            | Does::Wait { .. }
            | Does::StopChat { .. }
            | Does::Enable(..) => {}
        }
    }

    fn called_later(&mut self, routine: usize) {
        if routine < self.is_called.len() {
            self.is_called[routine] |= routine != self.routine;
            self.flow.is_indirect[routine] = true;
        }
    }

    fn indirect_call(&mut self) {
        self.flow.into_indirect |= self.has_choices;
        self.has_choices |= self.flow.out_of_indirect;
    }

    fn call(&mut self, call: &Call) {
        self.arguments(&call.arguments);
        match &call.callee {
            Callee::Phrase(phrase) if phrase.target.get() < self.is_called.len() => {
                let routine = phrase.target.get();
                self.is_called[routine] |= routine != self.routine;
                self.flow.at_start[routine] |= self.has_choices;
                self.has_choices = self.flow.at_end[routine];
            }
            Callee::Phrase(_) => self.has_choices = true,
            Callee::Method(object, method) => {
                self.expression(object);
                self.called_methods.insert(method.key.clone());
                self.indirect_call();
            }
        }
    }

    fn arguments(&mut self, arguments: &[Argument]) {
        self.expressions(arguments.iter().flatten());
    }

    fn new_value(&mut self, value: &NewValue) {
        match value {
            NewValue::Typed(_, value) => self.expressions(value),
            NewValue::Reference(target) => self.expression(target),
        }
    }

    fn event(&mut self, event: &Event) {
        if let Event::Timer(delay) = event {
            self.expressions(delay);
        }
    }

    fn list_change(&mut self, change: &ListChange) {
        match change {
            ListChange::AddHead(it)
            | ListChange::AddLast(it)
            | ListChange::Delete { element: it, .. } => self.expression(&it.value),
            ListChange::AddAfter(position, it) | ListChange::Set(it, position) => {
                self.expressions([position, &it.value])
            }
            ListChange::DeleteAt(position) => self.expression(position),
            ListChange::Replace { old, new, .. } => self.expressions([&old.value, &new.value]),
            ListChange::DeleteHead | ListChange::DeleteLast | ListChange::Rewind => {}
        }
    }

    fn expressions<'a>(&mut self, all: impl IntoIterator<Item = &'a Expression>) {
        all.into_iter().for_each(|expression| self.expression(expression));
    }

    fn expression(&mut self, expression: &Expression) {
        crate::os::stack::with_room(|| match &*expression.kind {
            Is::AskChoice { .. } if !std::mem::take(&mut self.has_choices) => {
                self.empty_questions.push(expression.site.clone())
            }
            Is::Call(call) => self.call(call),
            Is::Index(.., inner)
            | Is::Attribute(inner, _)
            | Is::Negate(inner)
            | Is::Str(inner)
            | Is::Not(inner) => self.expression(inner),
            Is::Has(inner, _)
            | Is::Is(inner, _)
            | Is::AtEnd(inner)
            | Is::Length(inner)
            | Is::Next { list: inner, .. } => self.expression(inner),
            Is::Compare(left, _, right)
            | Is::Get(left, right)
            | Is::GetIndex(left, Element { value: right, .. }) => self.expressions([left, right]),
            Is::Chain(first, links) => {
                self.expressions([first].into_iter().chain(links.iter().map(|(_, right)| right)))
            }
            Is::In { value, ranges, .. } => {
                self.expressions(
                    [value]
                        .into_iter()
                        .chain(ranges.iter().flat_map(|it| [&it.low].into_iter().chain(&it.high))),
                );
            }
            // The operands after the first may be skipped, and leave the choices as they were.
            Is::Logic(_, operands) => operands.iter().enumerate().for_each(|(index, operand)| {
                let before = self.has_choices;
                self.expression(operand);
                self.has_choices |= before && index > 0;
            }),
            Is::Solve(solve) => {
                self.expressions(
                    solve
                        .weights
                        .iter()
                        .flat_map(|(weight, condition)| condition.iter().chain([weight])),
                );
                solve.keep_till.iter().for_each(|event| self.event(event));
            }
            _ => {}
        });
    }
}
