//! The main code: the start of a game, and then the choice of one conversation after another.

use std::cmp::Ordering;

use compact_str::format_compact;

use super::{Address, Jumps, Lowerer, Op, Owner, Target};
use crate::e1p::ast::{Comparison, Expression, ExpressionKind as Is, Role};
use crate::e1p::game::{Entry, Setup};
use crate::e1p::value::Value;
use crate::runtime::parameters::lower_case;

/// The leading `flag > constant and …` of a conversation's check, which can neither fail nor change
/// anything. A choice may try thousands of checks, whose code does not fit a processor's cache, so
/// these are kept apart and tried first.
#[derive(Clone)]
pub struct Gate {
    pub routine: usize,
    /// Each a slot, a comparison and a number.
    pub bars: Box<[(usize, Comparison, i64)]>,
    pub check: Address,
    /// Where to go on, unless that is simply with the next gate.
    pub next: Option<Address>,
}

#[inline]
pub fn is_met(comparison: Comparison, order: Ordering) -> bool {
    match comparison {
        Comparison::Equal => order.is_eq(),
        Comparison::NotEqual => order.is_ne(),
        Comparison::Less => order.is_lt(),
        Comparison::LessOrEqual => order.is_le(),
        Comparison::Greater => order.is_gt(),
        Comparison::GreaterOrEqual => order.is_ge(),
    }
}

impl Lowerer<'_> {
    pub(super) fn main(&mut self) {
        let (game, site) = (self.game, &self.game.site);
        self.segment(Owner::Main);
        self.clause(site, "start");
        self.emit(Op::Allocate, site);
        for setup in &game.setup {
            self.program.starts.push(self.here());
            self.setup(setup);
            self.emit(Op::Landing, site);
        }
        for &(routine, object) in &game.initials {
            self.program.starts.push(self.here());
            self.begin(routine, object);
        }
        self.program.turn = self.here();
        self.clause(site, "turn");
        for op in
            [Op::EndIfStopped, Op::Turn, Op::React { signals: true }, Op::Landing, Op::EndIfStopped]
        {
            self.emit(op, site);
        }
        self.agenda();
        match game.error {
            Some(routine) => self.begin(routine, None),
            None => _ = self.emit(Op::DeadEnd, site),
        }
        self.next_turn();
    }

    fn setup(&mut self, setup: &Setup) {
        let game = self.game;
        match setup {
            Setup::Variable(variable, value) => {
                self.clause(
                    &value.site,
                    format_compact!("value of {}", game.variables[*variable].label.path),
                );
                self.value(value);
                self.emit(Op::Assign(Target::Variable(*variable), None), &value.site);
            }
            Setup::Attribute(object, member, value) => {
                self.clause(
                    &game.site,
                    format_compact!("value of {}.{}", game.objects[*object].path, member.key),
                );
                self.emit(Op::Push(Value::Object(*object)), &member.name.site);
                self.add_attribute(member, value);
            }
            Setup::Method(object, routine) => {
                let name = &game.routines[*routine].label.name;
                let key = self.key(&lower_case(&name.text));
                self.emit(Op::Push(Value::Object(*object)), &name.site);
                self.emit(Op::AddMethod(key, *routine), &name.site);
            }
        }
    }

    fn begin(&mut self, routine: usize, object: Option<usize>) {
        let label = &self.game.routines[routine].label;
        self.clause(&self.game.site, format_compact!("run {}", label.path));
        self.emit(Op::Begin(routine, object), &label.name.site);
        self.emit(Op::Landing, &label.name.site);
    }

    fn next_turn(&mut self) {
        self.emit(Op::Loop(self.program.turn), &self.game.site);
    }

    fn agenda(&mut self) {
        let game = self.game;
        // For each entry, the jumps past the section or room that ends before it.
        let mut arrivals = vec![Jumps::new(); game.agenda.len() + 1];
        for (index, entry) in game.agenda.iter().enumerate() {
            self.arrive(std::mem::take(&mut arrivals[index]));
            match entry {
                Entry::Room(room, end) => {
                    arrivals[*end].push(self.emit(Op::InRoom(*room, 0), &game.site))
                }
                Entry::Section(check, end) => {
                    self.clause(&check.site, "section");
                    let open = self.branch(check, true);
                    self.emit(Op::Shut(index), &check.site);
                    arrivals[*end].push(self.emit(Op::Jump(0), &check.site));
                    self.arrive(open);
                }
                Entry::Conversation(routine) => {
                    let is_followed =
                        matches!(game.agenda.get(index + 1), Some(Entry::Conversation(_)));
                    self.conversation(*routine, is_followed);
                }
            }
        }
        self.arrive(arrivals.pop().unwrap_or_default());
    }

    fn conversation(&mut self, index: usize, is_followed: bool) {
        let routine = &self.game.routines[index];
        let Role::Conversation(check) = &routine.role else { return };
        self.clause(&check.site, format_compact!("check of {}", routine.label.path));
        let start = self.emit(Op::Try(self.program.gates.len()), &check.site) + 1;
        let fails = self.branch(check, false);
        self.begin(index, None);
        self.next_turn();
        self.arrive(fails);
        let terms = match &*check.kind {
            Is::Logic(true, terms) => terms,
            _ => std::slice::from_ref(check),
        };
        let bars = terms.iter().map_while(|term| self.bar(term)).collect();
        let next = (!is_followed).then(|| self.here());
        self.program.gates.push(Gate { routine: index, bars, check: start, next });
    }

    fn bar(&self, term: &Expression) -> Option<(usize, Comparison, i64)> {
        let Is::Compare(left, comparison, right) = &*term.kind else { return None };
        Some((self.own_integer(left)?.1, *comparison, self.constant(right)?.integer()?))
    }
}
