//! Operands: literals, variables, properties and calls.

use std::rc::Rc;

use super::{Compiler, quick};
use crate::builtins::methods;
use crate::eval::function_call::FunctionCall;
use crate::eval::method_call::MethodCall;
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::path::{Alias, Member, Part, Path, Receiver, Spelling};
use crate::eval::recipe::{ListItem, LiteralList, NewObject, split_items};
use crate::eval::row::{Form, Row};
use crate::runtime::functions::CallSite;
use crate::runtime::parameters::lower_case;
use crate::source::{Source, Span};
use crate::syntax;
use crate::syntax::ast::{self, AliasPart, Piece, PieceKind};
use crate::value::{Text, Value};

impl Compiler<'_> {
    /// Gives `None` for an operator or a parenthesis.
    pub(super) fn operand(self, piece: &Piece) -> Option<Operand> {
        let literal =
            |kind| Some(OperandKind::Literal(Text::new(piece.literal(self.source)?), kind));
        let kind = match &piece.kind {
            PieceKind::Number(number) => literal(Literal::Number(*number))?,
            PieceKind::Constant => literal(Literal::Quoted)?,
            PieceKind::Word => literal(Literal::Word)?,
            PieceKind::Variable(name) => OperandKind::Variable(self.variable(name)),
            PieceKind::Property(path) => OperandKind::Property(self.path(path)),
            PieceKind::Function(call) => {
                let call = Box::new(self.function_call(call));
                let substring = quick::substring(&call, 0).map(Box::new);
                OperandKind::Function(call, substring)
            }
            PieceKind::Method(call) => {
                OperandKind::Method(Rc::new(self.method_call(call, piece.span)))
            }
            PieceKind::NewObject(object) => {
                OperandKind::NewObject(Box::new(self.new_object(object)))
            }
            _ => return None,
        };
        Some(Operand { site: self.site(piece.span), kind })
    }

    fn call_site(self, span: Span, arguments: &[ast::Row]) -> Rc<CallSite> {
        let arguments = arguments.iter().map(|row| row.span).collect();
        Rc::new(CallSite { site: self.site(span), arguments, scope: Rc::clone(self.scope) })
    }

    pub(super) fn function_call(self, call: &ast::Call) -> FunctionCall {
        FunctionCall {
            name: lower_case(&call.name.text),
            name_span: call.name.span,
            bookmark: Default::default(),
            arguments: self.rows(&call.arguments),
            from: self.call_site(call.span, &call.arguments),
        }
    }

    pub(super) fn method_call(self, call: &ast::MethodCall, span: Span) -> MethodCall {
        let receiver = self.receiver(&call.path);
        let name = call.path.member.as_literal();
        let arguments = self.rows(&call.arguments);
        let may_create = name.is_none_or(|name| name.eq_ignore_ascii_case("Create"));
        MethodCall {
            receiver,
            method: self.alias(&call.path.member),
            list: arguments.get(1).filter(|_| may_create).and_then(|row| self.literal_list(row)),
            arguments,
            from: self.call_site(span, &call.arguments),
            builtin: name.and_then(methods::find),
            found: Default::default(),
            found_earlier: Default::default(),
        }
    }

    fn new_object(self, object: &ast::NewObject) -> NewObject {
        let arguments = object.arguments.as_ref().map(|rows| self.rows(rows));
        let list = match arguments.as_deref() {
            Some([only]) => self.literal_list(only),
            _ => None,
        };
        NewObject { class: self.alias(&object.class), arguments, list }
    }

    /// A list of one constant item needs no splitting, and is left as text.
    fn literal_list(self, row: &Row) -> Option<LiteralList> {
        let Form::Constant { sym: Value::Text(text), .. } = &row.form else { return None };
        let item = |written: &str| {
            let source = written
                .starts_with(['$', '&'])
                .then(|| Source::expansion(written.into(), row.site.as_written().clone()));
            let reference = source
                .and_then(|it| Compiler::new(self.scope, &it).operand(&syntax::reference(&it)?));
            reference.map_or_else(
                || ListItem::Constant(Value::text(written).opened()),
                ListItem::Reference,
            )
        };
        let items: Box<[_]> = split_items(text).map(item).collect();
        (!matches!(*items, [ListItem::Constant(_)])).then_some(LiteralList(items))
    }

    pub(super) fn path(self, path: &ast::Path) -> Rc<Path> {
        Rc::new(Path {
            receiver: self.receiver(path),
            member: Member::new(self.alias(&path.member)),
        })
    }

    fn receiver(self, path: &ast::Path) -> Receiver {
        let mut object = self.alias(&path.object);
        object.site.span.start = path.span.start;
        Receiver::new(
            object,
            path.via.iter().map(|member| Member::new(self.alias(member))).collect(),
        )
    }

    fn alias(self, alias: &ast::Alias) -> Alias {
        let part = |part: &AliasPart| match part {
            AliasPart::Literal(text) => Part::Literal(text.clone()),
            AliasPart::Variable(name) => Part::Variable(self.variable(name)),
            AliasPart::Computed(_) | AliasPart::Result(_) => Part::Literal("".into()),
        };
        let spelling = match alias.parts.as_slice() {
            [AliasPart::Literal(text)] => Spelling::Fixed(Text::new(text)),
            [AliasPart::Variable(name)] => Spelling::Variable(self.variable(name)),
            parts => Spelling::Joined(parts.iter().map(part).collect()),
        };
        Alias { site: self.site(alias.span), spelling }
    }
}
