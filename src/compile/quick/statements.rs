//! Fast paths for whole statements. Each function gives the plain node if none fits.

use std::rc::Rc;

use super::functions::with_character;
use super::places::with_element;
use super::rows::{Quick, with_probe};
use crate::compile::Compiler;
use crate::eval::assign::{AssignProperty, AssignVariable, Compound, Increment};
use crate::eval::condition::{AnyTest, Relation};
use crate::eval::control::{Else, If, While};
use crate::eval::late::Clause;
use crate::eval::method_call::MethodCall;
use crate::eval::operand::OperandKind;
use crate::eval::quick::assign::{
    CallToVariable, CallsToVariable, Change, ChangeProperty, FunctionToVariable, GlanceToVariable,
    TextToVariable,
};
use crate::eval::quick::assign::{
    GlanceToProperty, NumberToProperty, NumberToVariable, StepProperty, ValueToProperty,
};
use crate::eval::quick::collections::{Add, Push, Set};
use crate::eval::quick::control::{QuickTest, ReturnCall, ReturnGlance, ReturnNumber};
use crate::eval::quick::finder::{AnyFinder, with_finder};
use crate::eval::quick::place::{AnySelector, with_place};
use crate::eval::quick::probe::{Constant, Leaf, Term, with_leaf};
use crate::eval::quick::select::{Labels, QuickSelect};
use crate::eval::quick::{Pure, Way};
use crate::eval::routine::Return;
use crate::eval::row::Form;
use crate::eval::select::{Label, Select, is_place};
use crate::eval::target::Target;
use crate::runtime::code::{Block, Node};
use crate::runtime::stack::Near;
use crate::syntax::ast::{Comparison, Formula, Operator};
use crate::value::number::parse;
use crate::value::slot::Origin;

/// Evaluates `$body` with `$test` as the most specialised test for a relation.
macro_rules! with_test {
    ($compiler:expr, $general:expr, |$test:ident| $body:expr) => {{
        let general = $general;
        match $compiler.if_quick(|| $compiler.sides(&general)) {
            Some(Sides { left, right, is_equality, is_negated }) => with_leaf!(left, |left| {
                with_leaf!(right, |right| if is_equality {
                    let $test = QuickTest::<_, _, true> { left, right, is_negated, general };
                    $body
                } else {
                    let $test = QuickTest::<_, _, false> { left, right, is_negated, general };
                    $body
                })
            }),
            None => {
                let $test = *general;
                $body
            }
        }
    }};
}

struct Sides {
    left: Leaf,
    right: Leaf,
    is_equality: bool,
    is_negated: bool,
}

/// How a change in place is made, but for the plain node behind it.
enum Changed {
    Variable(Near, Operator, Leaf),
    Property((AnyFinder, AnySelector), Operator, Leaf),
}

impl Compiler<'_> {
    fn sides(self, relation: &Relation) -> Option<Sides> {
        let left = self.arithmetic(&relation.left, 0)?.into_leaf();
        let right = match &relation.right {
            Some(row) => self.arithmetic(row, 0)?.into_leaf(),
            None => Leaf::Constant(Constant::new(0.0)?),
        };
        let (left, right, is_equality, is_turned) = match relation.comparison {
            Comparison::Equal => (left, right, true, false),
            Comparison::NotEqual => (left, right, true, true),
            Comparison::Less => (left, right, false, false),
            Comparison::GreaterOrEqual => (left, right, false, true),
            Comparison::Greater => (right, left, false, false),
            Comparison::LessOrEqual => (right, left, false, true),
        };
        Some(Sides { left, right, is_equality, is_negated: is_turned != relation.is_negated })
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_test(self, relation: Box<Relation>) -> AnyTest {
        with_test!(self, relation, |test| Box::new(test))
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_if(
        self,
        relation: Box<Relation>,
        then: Block,
        rest: Else,
    ) -> Box<dyn Node> {
        with_test!(self, relation, |test| Box::new(If { test, then, rest }))
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_while(
        self,
        relation: Box<Relation>,
        body: Block,
    ) -> Box<dyn Node> {
        with_test!(self, relation, |test| Box::new(While { test, body }))
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_select(self, general: Select) -> Box<dyn Node> {
        let constant = |(label, _): &(Clause<Label>, _)| match label {
            Clause::Ready(Label::Constant(text, number)) => {
                let text = text.held_text()?.clone();
                Some((number.or(parse(&text).is_none().then_some(f64::NAN))?, text))
            }
            _ => None,
        };
        let labels = self
            .if_quick(|| general.cases.iter().map(constant).collect::<Option<(Vec<_>, Vec<_>)>>());
        match (general, labels) {
            (Select { subject: Clause::Ready(subject), cases, rest }, Some((numbers, texts))) => {
                let bodies = cases.into_iter().map(|(_, body)| body).collect();
                Box::new(QuickSelect {
                    is_place: is_place(&subject),
                    subject,
                    labels: Labels::new(numbers, texts),
                    bodies,
                    rest,
                })
            }
            (general, _) => Box::new(general),
        }
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_return(self, general: Return) -> Box<dyn Node> {
        let Some(row) = general.0.as_ref().filter(|_| self.unit.is_quick) else {
            return Box::new(general);
        };
        match (&row.way, row.single()) {
            (Way::Method(call), _) => return Box::new(ReturnCall(Rc::clone(call))),
            (&Way::Variable(slot), _) => return Box::new(ReturnGlance(slot, general)),
            (_, Some(OperandKind::Property(path))) => {
                if let Some(parts) = self.place(path, 0) {
                    return with_place!(parts, |place| Box::new(ReturnGlance(place, general)));
                }
            }
            (_, None) => {
                if let Some(quick) = self.open_arithmetic(row, 0) {
                    return with_leaf!(quick.into_leaf(), |probe| Box::new(ReturnNumber(
                        probe, general
                    )));
                }
            }
            _ => {}
        }
        Box::new(general)
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_variable(self, general: AssignVariable) -> Box<dyn Node> {
        let general = Box::new(general);
        let Some(slot) = self.if_quick(|| general.variable.near_target()) else { return general };
        let row = &general.row;
        let origin = match (&row.way, row.single()) {
            (&Way::Variable(source), _) => {
                return Box::new(GlanceToVariable { slot, source, general });
            }
            (Way::Method(call), _) => {
                return Box::new(CallToVariable { slot, call: Rc::clone(call), general });
            }
            (Way::Function(call), _) => {
                return Box::new(FunctionToVariable { slot, call: Rc::clone(call), general });
            }
            (Way::None, _) if matches!(row.form, Form::Text) && !general.extends => {
                return Box::new(TextToVariable { slot, general });
            }
            (Way::Pair(_) | Way::AfterCalls(_), _) => {
                return Box::new(CallsToVariable { slot, general });
            }
            (_, Some(OperandKind::Function(call))) if self.gives_number(call) => Origin::Data,
            (_, Some(_)) => return self.glance_to_variable(slot, general),
            (_, None) => Origin::Written,
        };
        match self.open_arithmetic(row, 0) {
            Some(quick) => number_to_variable(slot, quick, origin, general),
            None => general,
        }
    }

    #[inline(never)]
    fn glance_to_variable(self, slot: Near, general: Box<AssignVariable>) -> Box<dyn Node> {
        let operand = &general.row.operands[0];
        if let OperandKind::Property(path) = &operand.kind
            && let Some(parts) = self.place(path, 0)
        {
            return with_place!(parts, |source| Box::new(GlanceToVariable {
                slot,
                source,
                general
            }));
        }
        if let OperandKind::Method(call) = &operand.kind
            && let Some(parts) = self.element(call, 0)
        {
            return with_element!(parts, |source| Box::new(GlanceToVariable {
                slot,
                source,
                general
            }));
        }
        if let OperandKind::Function(call) = &operand.kind
            && let Some(part) = self.character(call, 0)
        {
            return with_character!(part, |source| Box::new(GlanceToVariable {
                slot,
                source,
                general
            }));
        }
        match self.glance(operand, 0) {
            Some(source) => Box::new(GlanceToVariable { slot, source, general }),
            None => general,
        }
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_property(self, general: AssignProperty) -> Box<dyn Node> {
        let parts = self
            .if_quick(|| self.place(&general.target.path, 0))
            .filter(|_| general.declared.is_none());
        let (Some(parts), row) = (parts, &general.row) else { return Box::new(general) };
        if let (Ok(Formula::Chain(first, links)), Form::Open, true) =
            (&row.formula, &row.form, general.extends)
            && let (Formula::Operand(_), [link], 0) = (&**first, &**links, row.evaluated_first)
            && link.operator != Operator::Remainder
            && let Some(amount) = self.formula(&link.right, row, 1)
        {
            return change(
                Changed::Property(parts, link.operator, amount.into_leaf()),
                Box::new(general),
            );
        }
        match self.open_arithmetic(row, 0).filter(|_| row.single().is_none()).map(Quick::into_term)
        {
            Some(probe) => with_place!(parts, |place| Box::new(NumberToProperty {
                place,
                probe,
                general: Box::new(general)
            })),
            None if general.extends && !matches!(row.form, Form::Open) => Box::new(general),
            None => match self.pure_open(row, 0).filter(|_| !general.extends) {
                Some(source) => with_place!(parts, |place| Box::new(GlanceToProperty {
                    place,
                    source,
                    general: Box::new(general)
                })),
                None => with_place!(parts, |place| Box::new(ValueToProperty { place, general })),
            },
        }
    }

    fn changed(self, target: &Target, operator: Operator, amount: Leaf) -> Option<Changed> {
        Some(match target {
            Target::Variable(variable, _) => {
                Changed::Variable(variable.near_target()?, operator, amount)
            }
            Target::Property(property) => {
                Changed::Property(self.place(&property.path, 0)?, operator, amount)
            }
        })
    }

    pub(in crate::compile) fn quick_compound(self, general: Compound) -> Box<dyn Node> {
        let amount = self.if_quick(|| self.arithmetic(&general.amount, 0));
        match amount
            .and_then(|amount| self.changed(&general.target, general.operator, amount.into_leaf()))
        {
            Some(changed) => change(changed, Box::new(general)),
            None => Box::new(general),
        }
    }

    pub(in crate::compile) fn quick_increment(self, general: Increment) -> Box<dyn Node> {
        match self.if_quick(|| {
            self.changed(&general.target, Operator::Add, Leaf::Constant(Constant::new(general.by)?))
        }) {
            Some(changed) => change(changed, Box::new(general)),
            None => Box::new(general),
        }
    }

    #[inline(never)]
    pub(in crate::compile) fn quick_method(self, general: MethodCall) -> Box<dyn Node> {
        let finder = self.if_quick(|| self.finder(&general.receiver, 0));
        let (open, sym) = (|row| self.pure_open(row, 0), |row| self.pure_sym(row, 0));
        match (finder, self.may_be_ours(&general), &*general.arguments) {
            (Some(finder), Some("Add"), [name, value]) => {
                if let Some((name, value)) = sym(name).zip(sym(value)) {
                    return Box::new(Add { finder, name, value, general });
                }
            }
            (Some(finder), Some("Push"), [item]) => {
                if let Some(item) = open(item) {
                    return with_finder!(finder, |finder| Box::new(Push { finder, item, general }));
                }
            }
            (Some(finder), Some("Set"), [key, value]) => {
                if let Some((key, value)) = self.key(key, 0).zip(open(value)) {
                    return with_finder!(finder, |finder| Box::new(Set {
                        finder,
                        key,
                        value,
                        general
                    }));
                }
            }
            _ => {}
        }
        Box::new(general)
    }
}

#[inline(never)]
fn change(changed: Changed, general: Box<dyn Node>) -> Box<dyn Node> {
    match changed {
        Changed::Variable(slot, operator, amount) => number_to_variable(
            slot,
            Quick::Binary(operator, Leaf::Variable(slot), amount),
            Origin::Written,
            general,
        ),
        Changed::Property(
            parts,
            operator @ (Operator::Add | Operator::Subtract),
            Leaf::Constant(by),
        ) => {
            let amount = if operator == Operator::Add { by.exact } else { -by.exact };
            let change =
                Change { operator: Operator::Add, amount: Term::Constant(amount), general };
            with_place!(parts, |place| Box::new(StepProperty { place, amount, change }))
        }
        Changed::Property(parts, operator, amount) => {
            let change = Change { operator, amount: amount.into(), general };
            with_place!(parts, |place| Box::new(ChangeProperty { place, change }))
        }
    }
}

#[inline(never)]
fn number_to_variable(
    slot: Near,
    quick: Quick,
    origin: Origin,
    general: Box<dyn Node>,
) -> Box<dyn Node> {
    with_probe!(quick, |probe| Box::new(NumberToVariable { slot, probe, origin, general }))
}
