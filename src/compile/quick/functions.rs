//! Fast paths for the built-in functions that `builtins/` marks as inlined.

use super::rows::{Quick, other};
use crate::builtins::{self, Inline};
use crate::compile::Compiler;
use crate::eval::function_call::FunctionCall;
use crate::eval::operand::OperandKind;
use crate::eval::quick::functions::{
    self, Character, Inlined, Parameter, ParameterName, Piece, SetParameter, Shortcut, Substring,
};
use crate::eval::quick::probe::{Leaf, Quotient, with_leaf};
use crate::eval::quick::{AnyGlance, Glance, NumberGlance, Probe, Pure, Way};
use crate::eval::row::{Form, Row};
use crate::runtime::Machine;
use crate::runtime::code::Node;
use crate::runtime::parameters::Handle;
use crate::syntax::ast::Operator;
use crate::value::are_equal;
use crate::value::number::{parse_clean, round_to, settle_quickly, whole_part};
use crate::value::text::are_equal_ignoring_case;

/// Longer texts are left to the function itself, which looks at the clock.
const SHORT_BYTES: usize = 1 << 10;

/// Evaluates `$body` with `$part` as a `Character` of its text's own type.
macro_rules! with_character {
    ($character:expr, |$part:ident| $body:expr) => {{
        use $crate::eval::quick::functions::Character;
        match $character {
            Character { bit, of: Pure::Variable(of), at } => {
                let $part = Character { bit, of, at };
                $body
            }
            $part => $body,
        }
    }};
}
pub(super) use with_character;

fn inlined(bit: u64, compute: impl Fn(&Machine) -> Option<f64> + 'static) -> Leaf {
    other(Inlined(bit, compute))
}

fn finite(probe: &impl Probe, machine: &Machine) -> Option<f64> {
    Some(probe.number(machine)).filter(|number| number.is_finite())
}

pub(in crate::compile) fn shortcut(name: &str, arguments: &[Row]) -> Option<(u64, Shortcut)> {
    let (inline, bit) = builtins::inlined(name)?;
    let shortcut = match (inline, arguments) {
        (Inline::Equal, [_, _]) => functions::equal,
        (Inline::Int, [_]) => functions::int,
        (Inline::Substring, [_, _, _]) => functions::substring,
        (Inline::Run, [_]) => functions::run,
        _ => return None,
    };
    Some((bit, shortcut))
}

impl Compiler<'_> {
    pub(super) fn function_leaf(self, call: &FunctionCall, depth: usize) -> Option<Leaf> {
        let (inline, bit) = builtins::inlined(&call.name)?;
        let number = |row| self.arithmetic(row, depth).map(Quick::into_term);
        Some(match (inline, &*call.arguments) {
            (Inline::Int, [row]) => int(bit, self.arithmetic(row, depth)?),
            (Inline::Unary(function), [row]) => {
                let argument = number(row)?;
                inlined(bit, move |machine| settle_quickly(function(finite(&argument, machine)?)))
            }
            (Inline::Binary(function), [left, right]) => {
                let (left, right) = (number(left)?, number(right)?);
                inlined(bit, move |machine| {
                    settle_quickly(function(finite(&left, machine)?, finite(&right, machine)?))
                })
            }
            (Inline::Round, [row, places]) => {
                let (argument, places) = (number(row)?, number(places)?);
                inlined(bit, move |machine| {
                    let places = places.settled(machine).filter(|&places| places >= 0.0)?;
                    Some(round_to(finite(&argument, machine)?, places as u32))
                })
            }
            (Inline::Length, [row]) => {
                let text = self.pure_sym(row, depth)?;
                inlined(bit, move |machine| {
                    Some(text.glance(machine)?.held_text()?.characters() as i64 as f64)
                })
            }
            (Inline::Code, [row]) => {
                let text = self.piece(row, depth)?;
                inlined(bit, move |machine| {
                    Some(u32::from(text.get(machine)?.chars().next()?).into())
                })
            }
            (Inline::Equal, [left, right]) => {
                // One character is a whole text of its own, which is compared in one step.
                let side = |row| self.whole(row, depth).or_else(|| self.piece(row, depth));
                equality(bit, side(left)?, side(right)?)
            }
            (Inline::EqualIgnoringCase, [left, right]) => {
                let (left, right) = (self.piece(left, depth)?, self.piece(right, depth)?);
                inlined(bit, move |machine| {
                    let (left, right) = (left.get(machine)?, right.get(machine)?);
                    (left.len() <= SHORT_BYTES).then(|| are_equal_ignoring_case(left, right).into())
                })
            }
            (Inline::Substring, _) => {
                let part = self.substring(call, depth)?;
                inlined(bit, move |machine| parse_clean(part.get(machine)?))
            }
            (Inline::ParameterAsNumber | Inline::ParameterAsText, [name]) => {
                other(Parameter(bit, self.parameter_name(name, depth)?))
            }
            _ => return None,
        })
    }

    pub(super) fn function_glance(self, call: &FunctionCall, depth: usize) -> Option<AnyGlance> {
        Some(match (builtins::inlined(&call.name)?, &*call.arguments) {
            ((Inline::Substring, _), _) => {
                with_character!(self.character(call, depth)?, |it| Box::new(it))
            }
            ((Inline::ParameterAsText, bit), [name]) => {
                Box::new(Parameter(bit, self.parameter_name(name, depth)?))
            }
            ((inline, _), _) => {
                let probe = Quick::Leaf(self.function_leaf(call, depth)?).into_probe();
                Box::new(NumberGlance {
                    probe,
                    is_plain: !matches!(inline, Inline::Round | Inline::ParameterAsNumber),
                })
            }
        })
    }

    /// Whether a call that is not replaced always gives a number.
    pub(super) fn gives_number(self, call: &FunctionCall) -> bool {
        builtins::inlined(&call.name).is_some_and(|(it, _)| {
            !matches!(it, Inline::Substring | Inline::ParameterAsText | Inline::Run)
        })
    }

    pub(super) fn character(self, call: &FunctionCall, depth: usize) -> Option<Character<Pure>> {
        let Way::Number(1.0, _) = call.arguments.get(2)?.way else { return None };
        let Substring { bit, of, start, .. } = self.substring(call, depth)?;
        Some(Character { bit, of, at: start })
    }

    fn substring(self, call: &FunctionCall, depth: usize) -> Option<Substring> {
        let ((Inline::Substring, bit), [of, start, count]) =
            (builtins::inlined(&call.name)?, &*call.arguments)
        else {
            return None;
        };
        let number = |row| self.arithmetic(row, depth + 1).map(Quick::into_term);
        Some(Substring {
            bit,
            of: self.pure_sym(of, depth + 1)?,
            start: number(start)?,
            count: number(count)?,
        })
    }

    fn piece(self, row: &Row, depth: usize) -> Option<Piece> {
        let part = match row.single() {
            Some(OperandKind::Function(call)) => self.substring(call, depth),
            _ => None,
        };
        part.map(Piece::Part).or_else(|| self.whole(row, depth))
    }

    fn whole(self, row: &Row, depth: usize) -> Option<Piece> {
        Some(Piece::Whole(match self.pure_sym(row, depth)? {
            Pure::Constant(text) => Pure::Constant(text.into_sym()),
            whole => whole,
        }))
    }

    fn parameter_name(self, row: &Row, depth: usize) -> Option<ParameterName> {
        match &row.form {
            Form::Constant { sym, .. } => Some(ParameterName::Fixed(Handle::new(&sym.as_text()))),
            _ => self.joining(row, depth + 1).map(ParameterName::Joined),
        }
    }

    pub(in crate::compile) fn quick_function(self, general: FunctionCall) -> Box<dyn Node> {
        let parts = self.if_quick(|| {
            let ((Inline::SetParameter, bit), [name, value]) =
                (builtins::inlined(&general.name)?, &*general.arguments)
            else {
                return None;
            };
            Some((bit, self.parameter_name(name, 0)?, self.pure_sym(value, 0)?))
        });
        match parts {
            Some((bit, name, value)) => Box::new(SetParameter { bit, name, value, general }),
            None => Box::new(general),
        }
    }
}

/// `_int(a / b)` is how scripts divide whole numbers, so it is one node.
#[inline(never)]
fn int(bit: u64, argument: Quick) -> Leaf {
    fn of(bit: u64, probe: impl Probe + 'static) -> Leaf {
        inlined(bit, move |machine| Some(whole_part(probe.number(machine))))
    }
    match argument {
        Quick::Binary(Operator::Divide, left, right) => {
            with_leaf!(left, |left| with_leaf!(right, |right| of(bit, Quotient(left, right))))
        }
        argument => with_leaf!(argument.into_leaf(), |probe| of(bit, probe)),
    }
}

#[inline(never)]
fn equality(bit: u64, left: Piece, right: Piece) -> Leaf {
    fn of(bit: u64, left: impl Glance + 'static, right: impl Glance + 'static) -> Leaf {
        inlined(bit, move |machine| {
            Some(left.glance(machine)?.is_same_text(&*right.glance(machine)?).into())
        })
    }
    match (left, right) {
        (Piece::Whole(Pure::Variable(left)), Piece::Whole(Pure::Constant(right))) => {
            of(bit, left, right)
        }
        (Piece::Whole(left), Piece::Whole(right)) => of(bit, left, right),
        (left, right) => inlined(bit, move |machine| {
            Some(are_equal(left.get(machine)?, right.get(machine)?).into())
        }),
    }
}
