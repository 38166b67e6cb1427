//! `#return`.

use std::rc::Rc;

use super::quick::{self, Quick, with_probe};
use crate::eval::Node;
use crate::eval::method_call::{MethodCall, ReturnCall};
use crate::eval::operand::OperandKind;
use crate::eval::quick::{InProperty, InSlot};
use crate::eval::quick_return::{Computed, QuickReturn};
use crate::eval::routine::Return;
use crate::eval::row::{Form, Row};
use crate::source::Site;
use crate::syntax::ast::Operator;
use crate::value::Value;

enum Source {
    Variable(InSlot),
    Property(InProperty),
    Computed(Quick),
    Call(Rc<MethodCall>),
}

fn source(row: &Row) -> Option<Source> {
    match (&row.form, row.single()) {
        (_, Some(OperandKind::Variable(variable))) => Some(Source::Variable(InSlot(variable.slot))),
        (_, Some(OperandKind::Property(path))) => {
            Some(Source::Property(InProperty(Rc::clone(path))))
        }
        (_, Some(OperandKind::Method(call))) => Some(Source::Call(Rc::clone(call))),
        (Form::Open | Form::Constant { open: Value::Plain(_), .. }, _) => {
            quick::pure(row).map(Source::Computed)
        }
        _ => None,
    }
}

#[inline(never)]
pub(super) fn return_statement(result: Option<Row>, site: Site) -> Box<dyn Node> {
    let source = result.as_ref().and_then(source);
    let general = Box::new(Return { result, site });
    match source {
        Some(Source::Variable(result)) => Box::new(QuickReturn { result, general }),
        Some(Source::Property(result)) => Box::new(QuickReturn { result, general }),
        Some(Source::Computed(quick)) => {
            with_probe!(quick, |probe| Box::new(QuickReturn { result: Computed(probe), general }))
        }
        Some(Source::Call(call)) => Box::new(ReturnCall { call, general }),
        None => general,
    }
}
