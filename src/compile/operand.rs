//! Operands: literals, variables, properties and calls.

use std::cell::Cell;
use std::rc::Rc;

use super::Compiler;
use super::quick::shortcut;
use crate::builtins::methods;
use crate::eval::function_call::FunctionCall;
use crate::eval::method_call::MethodCall;
use crate::eval::operand::{Literal, Operand, OperandKind};
use crate::eval::path::{Alias, Part, Path, Receiver, Spelling};
use crate::eval::quick::Dispatch;
use crate::eval::quick::finder::{AnyFinder, Nowhere};
use crate::eval::recipe::{ListItem, LiteralList, NewObject};
use crate::eval::row::{Form, Row};
use crate::os::stack::with_room;
use crate::runtime::functions::CallSite;
use crate::runtime::parameters::lower_case;
use crate::runtime::recipe::split_items;
use crate::runtime::registry::Bookmark;
use crate::source::{Source, Span};
use crate::syntax;
use crate::syntax::ast::{self, AliasPart, Piece, PieceKind};
use crate::value::{Text, Value};

impl Compiler<'_> {
    /// Gives `None` for an operator or a parenthesis.
    pub(super) fn operand(self, piece: &Piece) -> Option<Operand> {
        let literal =
            |kind| Some(OperandKind::Literal(Value::text(piece.literal(self.source)?), kind));
        let kind = match &piece.kind {
            PieceKind::Number(number) => literal(Literal::Number(*number))?,
            PieceKind::Constant => literal(Literal::Quoted)?,
            PieceKind::Word => literal(Literal::Word)?,
            PieceKind::Variable(name) => OperandKind::Variable(self.variable(name)),
            PieceKind::Property(path) => OperandKind::Property(self.path(path)),
            PieceKind::Function(call) => OperandKind::Function(Rc::new(self.function_call(call))),
            PieceKind::Method(call) => {
                OperandKind::Method(Rc::new(self.method_call(call, piece.span)))
            }
            PieceKind::NewObject(object) => {
                OperandKind::NewObject(Box::new(self.new_object(object)))
            }
            _ => return None,
        };
        Some(Operand { site: self.site(piece.span), kind, glance: None })
    }

    fn call_site(self, span: Span, arguments: &[ast::Row]) -> Rc<CallSite> {
        let (site, scope) = (self.site(span), Rc::clone(self.scope));
        let arguments = arguments.iter().map(|row| row.span).collect();
        Rc::new(CallSite { site, arguments, scope, has_warned: Cell::new(false) })
    }

    pub(super) fn bookmark(self) -> Bookmark {
        Bookmark::new(self.unit.is_quick)
    }

    pub(super) fn function_call(self, call: &ast::Call) -> FunctionCall {
        let arguments = self.rows(&call.arguments);
        FunctionCall {
            shortcut: self.if_quick(|| shortcut(&call.name.text, &arguments)),
            name: lower_case(&call.name.text),
            name_span: call.name.span,
            bookmark: self.bookmark(),
            arguments,
            from: self.call_site(call.span, &call.arguments),
        }
    }

    pub(super) fn method_call(self, call: &ast::MethodCall, span: Span) -> MethodCall {
        let receiver = self.receiver(&call.path);
        let name = call.path.member.as_literal();
        let arguments = self.rows(&call.arguments);
        let may_create = name.is_none_or(|name| name.eq_ignore_ascii_case("Create"));
        let finder = self.if_quick(|| name.and(self.finder(&receiver, 0)));
        MethodCall {
            dispatch: Dispatch::new(finder.unwrap_or_else(|| AnyFinder::Other(Box::new(Nowhere)))),
            receiver,
            method: self.alias(&call.path.member),
            list: arguments.get(1).filter(|_| may_create).and_then(|row| self.literal_list(row)),
            arguments,
            from: self.call_site(span, &call.arguments),
            builtin: name.and_then(methods::find),
            builtins: &methods::ALL,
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
        let Form::Constant { sym, .. } = &row.form else { return None };
        let item = |written: &str| {
            let source = written
                .starts_with(['$', '&'])
                .then(|| Source::expansion(written.into(), row.site.as_written().clone()));
            let reference = source.and_then(|source| {
                Compiler { source: &source, ..self }.operand(&syntax::reference(&source)?)
            });
            // Text in quotes runs no code, whatever a path may be made of elsewhere.
            let is_inert = |it: &Operand| !matches!(&it.kind, OperandKind::Property(path) if path.has_effects());
            match reference.filter(is_inert) {
                Some(operand) => ListItem::Reference(self.with_glance(operand)),
                None => ListItem::Constant(Value::text(written).opened()),
            }
        };
        let items: Box<[_]> = split_items(sym.held_text()?).map(item).collect();
        (!matches!(*items, [ListItem::Constant(_)])).then_some(LiteralList(items))
    }

    pub(super) fn path(self, path: &ast::Path) -> Rc<Path> {
        Rc::new(Path { receiver: self.receiver(path), member: self.alias(&path.member) })
    }

    fn receiver(self, path: &ast::Path) -> Receiver {
        let mut object = self.alias(&path.object);
        object.site.span.start = path.span.start;
        let via = path.via.iter().map(|member| self.alias(member)).collect();
        Receiver { object, via, has_warned: Cell::new(false) }
    }

    fn alias(self, alias: &ast::Alias) -> Alias {
        let part = |part: &AliasPart| match part {
            AliasPart::Literal(text) => Some(Part::Literal(text.clone())),
            AliasPart::Variable(name) => Some(Part::Variable(self.variable(name))),
            AliasPart::Computed(_) | AliasPart::Result(_) => None,
        };
        let spelling = match alias.parts.as_slice() {
            [AliasPart::Literal(text)] => Some(Spelling::Fixed(Text::new(text))),
            [AliasPart::Variable(name)] => Some(Spelling::Variable(self.variable(name))),
            [AliasPart::Computed(row)] => {
                Some(Spelling::Computed(with_room(|| Box::new(self.row(row)))))
            }
            [AliasPart::Result(call)] => with_room(|| self.operand(call))
                .map(|call| Spelling::Result(Box::new(self.with_glance(call)))),
            _ => None,
        };
        let spelling = spelling
            .unwrap_or_else(|| Spelling::Joined(alias.parts.iter().filter_map(part).collect()));
        Alias { site: self.site(alias.span), spelling }
    }
}
