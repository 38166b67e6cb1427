//! Gathering the mentions in operands, and in the arguments that built-ins take as names.

use super::Owner;
use super::build::Builder;
use super::holders::{Fact, Held, Holder};
use super::rename::{Built, Reach};
use crate::builtins::methods;
use crate::check::symbols::SymbolKind;
use crate::check::traps::Contents;
use crate::check::visit::is_call_of;
use crate::source::Span;
use crate::syntax::Quotes;
use crate::syntax::ast::{Alias, AliasPart, Call, MethodCall, Path, Piece, PieceKind, Row};
use crate::syntax::lexical::is_name_character;

/// The path before its last member.
fn receiver(path: &Path) -> Span {
    Span { end: path.member.span.start - 1, ..path.span }
}

/// Where the text of a row that is one literal stands.
fn literal(row: &Row) -> Option<Span> {
    let Piece { span, kind } = row.only_piece()?;
    match kind {
        PieceKind::Constant => Some(Span { start: span.start + 1, end: span.end - 1 }),
        PieceKind::Word | PieceKind::Number(_) => Some(*span),
        _ => None,
    }
}

impl Builder<'_> {
    /// Without what is inside it, which is visited by itself.
    pub fn piece(&mut self, piece: &Piece) {
        match &piece.kind {
            PieceKind::Variable(name) => _ = self.mention(SymbolKind::Variable, name.span),
            PieceKind::Property(path) => self.path(path, SymbolKind::Property),
            PieceKind::Function(call) => self.function_call(call),
            PieceKind::Method(call) => self.method_call(call),
            PieceKind::NewObject(object) => {
                self.alias(&object.class, SymbolKind::Class, Owner::Unknown);
                object.arguments.iter().flatten().for_each(|row| self.constructor_text(row));
            }
            PieceKind::Word | PieceKind::Constant => {
                let quotes = u32::from(matches!(piece.kind, PieceKind::Constant));
                let span = Span { start: piece.span.start + quotes, end: piece.span.end - quotes };
                let site = self.site(span);
                let name = site.text().strip_prefix('&').unwrap_or_default();
                if !name.is_empty() && name.chars().all(is_name_character) {
                    self.mention(SymbolKind::Object, span);
                }
            }
            _ => {}
        }
    }

    pub fn path(&mut self, path: &Path, kind: SymbolKind) {
        self.alias(&path.object, SymbolKind::Object, Owner::Unknown);
        let members = path.via.iter().map(|it| (it, SymbolKind::Property));
        for (member, kind) in members.chain([(&path.member, kind)]) {
            let before = self.site(Span { end: member.span.start - 1, ..path.span });
            self.alias(member, kind, Owner::Receiver(before.span));
        }
    }

    fn alias(&mut self, alias: &Alias, kind: SymbolKind, owner: Owner) {
        match alias.parts.as_slice() {
            [AliasPart::Literal(_)] => self.mention(kind, alias.span).owner = owner,
            [AliasPart::Computed(row)] => self.name_in(row, kind, owner, false),
            [AliasPart::Result(_)] => {}
            parts => {
                for part in parts {
                    if let AliasPart::Variable(name) = part {
                        self.mention(SymbolKind::Variable, name.span);
                    }
                }
                self.built(alias.span, Reach::Names(kind, owner));
            }
        }
    }

    fn built(&mut self, span: Span, reach: Reach) {
        let (site, scope) = (self.site(span), self.setting.scope);
        self.index.built.push(Built { site, scope, reach });
    }

    /// A row whose text is taken for a name.
    fn name_in(&mut self, row: &Row, kind: SymbolKind, owner: Owner, is_definition: bool) {
        let is_object =
            matches!(row.only_piece(), Some(Piece { kind: PieceKind::NewObject(_), .. }));
        match literal(row) {
            Some(span) if span.start == span.end => {}
            Some(span) if is_definition => self.define(kind, span).owner = owner,
            Some(span) => self.mention(kind, span).owner = owner,
            None if is_object => {}
            None if Contents::of(row) == Contents::Numbers => {
                self.built(row.span, Reach::Numbers(kind))
            }
            None => self.built(row.span, Reach::Names(kind, owner)),
        }
    }

    /// Items such as `$x` in a literal list are values.
    fn constructor_text(&mut self, row: &Row) {
        let is_constant = matches!(row.only_piece(), Some(Piece { kind: PieceKind::Constant, .. }));
        let Some(span) = literal(row).filter(|_| is_constant) else { return };
        let (site, mut start) = (self.site(span), span.start as usize);
        for item in site.text().split(',') {
            if item.trim_start().starts_with(['$', '&']) && !item.trim().contains([' ', '(']) {
                self.salvage(Span::new(start, start + item.len()), Quotes::default());
            }
            start += item.len() + 1;
        }
    }

    fn function_call(&mut self, call: &Call) {
        self.mention(SymbolKind::Function, call.name.span);
        let is = |name| is_call_of(call, &[name]);
        match call.arguments.as_slice() {
            _ if is("_Run") => self.unseen(self.site(call.span)),
            _ if is("_LoadObjStack") => {
                let (site, scope) = (self.site(call.span), self.setting.scope);
                self.index.built.push(Built { site, scope, reach: Reach::SavedNames });
            }
            [_, _, name, _] if is("_ImportFunc") => {
                literal(name).into_iter().for_each(|it| _ = self.define(SymbolKind::Function, it))
            }
            [.., class] if is("_SaveObjects") || is("_RemoveObjects") => {
                self.name_in(class, SymbolKind::Class, Owner::Unknown, false)
            }
            [.., target] if is("_ReadIn") || is("_LoadFileToVar") => {
                if let Some(PieceKind::Variable(name)) = target.only_piece().map(|it| &it.kind) {
                    self.variable(name, Held::Unknown);
                }
            }
            _ => {}
        }
    }

    fn method_call(&mut self, MethodCall { path, arguments }: &MethodCall) {
        let name = path.member.as_literal().unwrap_or_default();
        let owner = Owner::Receiver(self.site(receiver(path)).span);
        let builtin = methods::find(name).filter(|it| it.parameters.len() == arguments.len());
        match (builtin.map_or(name, |it| it.name), arguments.as_slice()) {
            ("Create", [class, text]) => {
                self.creates(path, class);
                self.name_in(class, SymbolKind::Class, Owner::Unknown, false);
                self.constructor_text(text);
            }
            ("Add", [property, value]) => {
                self.name_in(property, SymbolKind::Property, owner, true);
                let name = literal(property).map(|span| self.site(span));
                self.stores(path, name.as_ref().map(|it| it.text()), value);
            }
            ("Have" | "Remove" | "Keep" | "Save" | "Execute", [property, ..])
                if builtin.is_some() =>
            {
                self.name_in(property, SymbolKind::Property, owner, false)
            }
            ("Clone" | "ExportIn", objects) if builtin.is_some() => {
                for object in objects {
                    self.name_in(object, SymbolKind::Object, Owner::Unknown, name == "ExportIn");
                }
            }
            ("Import", [source, member]) => {
                self.name_in(source, SymbolKind::Object, Owner::Unknown, false);
                self.name_in(member, SymbolKind::Property, Owner::Unknown, false);
                self.name_in(member, SymbolKind::Method, Owner::Unknown, false);
            }
            ("Push" | "Insert" | "Set", [.., value]) => self.stores(path, None, value),
            _ => {}
        }
        self.path(path, SymbolKind::Method);
    }

    fn creates(&mut self, path: &Path, class: &Row) {
        let held =
            literal(class).map_or(Held::Unknown, |it| Held::Class(self.site(it).text().into()));
        match path.object.parts.as_slice() {
            _ if !path.via.is_empty() => {}
            [AliasPart::Literal(name)] => {
                self.define(SymbolKind::Object, path.object.span);
                self.index.holders.set(Holder::Object(name.clone()), held);
            }
            [AliasPart::Variable(name)] => {
                self.index.holders.set(Holder::MadeBy(self.setting.scope, name.text.clone()), held)
            }
            _ => {}
        }
    }

    /// Notes what is put into a property of the path's receiver or, without a name, into an item.
    pub fn stores(&mut self, path: &Path, property: Option<&str>, value: &Row) {
        let held = self.held(value);
        if !matches!(held, Held::Number) {
            let (receiver, scope) = (self.site(receiver(path)), self.setting.scope);
            self.facts.push(Fact { receiver, scope, property: property.map(Into::into), held });
        }
    }

    pub fn held(&self, value: &Row) -> Held {
        match value.only_piece().map(|it| &it.kind) {
            Some(PieceKind::NewObject(object)) => {
                object.class.as_literal().map_or(Held::Unknown, |it| Held::Class(it.into()))
            }
            Some(
                PieceKind::Word
                | PieceKind::Property(_)
                | PieceKind::Method(_)
                | PieceKind::Variable(_),
            ) => Held::SameAs(self.site(value.span), self.setting.scope),
            _ if Contents::of(value) == Contents::Numbers => Held::Number,
            _ => Held::Unknown,
        }
    }
}
