//! Constant expressions, for constants and the bounds of arrays.

use super::Resolver;
use crate::e1p::ast::{Binding, Expression, ExpressionKind as Is, Operator, Type};
use crate::e1p::problem::QuestProblem;
use crate::e1p::value::{Value, arithmetic};
use crate::syntax::Mistake;
use crate::value::Text;

/// A few constants that each double the last could otherwise fill the memory before any limit applies.
const MAX_STRING_BYTES: usize = 1 << 20;

impl Resolver<'_> {
    /// Gives `None` after an error.
    pub fn constant(&mut self, expression: &Expression, kind: Type) -> Option<Value> {
        let errors = self.remarks.0.len();
        self.expect(expression, kind);
        if self.remarks.0.len() == errors { self.fold(expression) } else { None }
    }

    fn fold(&mut self, expression: &Expression) -> Option<Value> {
        crate::os::stack::with_room(|| match &*expression.kind {
            Is::Integer(number) => Some(Value::Integer(*number)),
            Is::String(text) => Some(Value::String(text.clone())),
            Is::Name(_, binding) if matches!(binding.get(), Binding::Constant(_)) => {
                let Binding::Constant(index) = binding.get() else { return None };
                Some(self.game.constants[index].value.clone())
            }
            Is::Str(inner) => Some(Value::String(self.fold(inner)?.integer()?.to_string().into())),
            Is::Negate(inner) => self.apply(Value::Integer(0), Operator::Subtract, inner),
            Is::Chain(first, links) => {
                let first = self.fold(first)?;
                links
                    .iter()
                    .try_fold(first, |left, (operator, right)| self.apply(left, *operator, right))
            }
            _ => {
                self.error(&expression.site, QuestProblem::NotConstant);
                None
            }
        })
    }

    fn apply(&mut self, left: Value, operator: Operator, right: &Expression) -> Option<Value> {
        match (left, self.fold(right)?) {
            (left, number) if left.kind() == Type::Integer => arithmetic(&left, operator, &number)
                .map_err(|it| self.remarks.error(&right.site, &*it))
                .ok(),
            (Value::String(left), Value::String(text))
                if left.len() + text.len() <= MAX_STRING_BYTES =>
            {
                Some(Value::String(Text::from(format!("{left}{text}"))))
            }
            _ => {
                self.remarks.error(&right.site, &Mistake::Expected("a constant of at most 1 MiB"));
                None
            }
        }
    }
}
