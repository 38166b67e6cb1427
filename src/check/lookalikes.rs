//! Lints on what looks like a condition, an object or a member, but is only text where it stands.

use super::lint::Lint;
use super::traps::Contents;
use super::walk::Walk;
use crate::builtins::methods;
use crate::report::{Severity, excerpt};
use crate::source::Span;
use crate::syntax::ast::{Piece, PieceKind, Row};
use crate::syntax::lexical::is_name_character;

#[derive(Debug, thiserror::Error)]
pub enum Lookalike {
    #[error("a condition is not a value, so `{0}` is only text here")]
    Condition(&'static str),
    #[error("`#class` makes no object here; it is only text")]
    NewObject,
    #[error("`{0}` lacks its `&`, so the dot and the name after it are only text")]
    Member(String),
    #[error("brackets after an object's name are only text")]
    Index(String),
    #[error("in quotes, `${0}` is only text")]
    Variable(String),
    #[error("`{0}` is passed as text: only a lone variable or property is looked up here")]
    Item(String),
}

impl Lookalike {
    pub fn help(&self) -> String {
        match self {
            Self::Condition(_) => "give 1 or 0 from an `if`, as in `if (…) { #return 1; } #return 0;`".into(),
            Self::NewObject => "it works as a property's default, in `Add`, and as a collection's item; elsewhere write `&name.Create(Class, \"\")`".into(),
            Self::Member(written) => format!("write `&{written}`"),
            Self::Index(object) => format!("write `{object}.Get(…)` or `{object}.(…)`"),
            Self::Variable(name) => format!("put it between constants: `\"…\" ${name} \"…\"`"),
            Self::Item(_) => "compute it in a variable first".into(),
        }
    }
}

const SIGNS: [&str; 8] = ["==", "!=", "&&", "||", "<=", ">=", "<", ">"];

fn leading_name(text: &str) -> &str {
    &text[..text.find(|it| !is_name_character(it)).unwrap_or(text.len())]
}

fn is_word(piece: &Piece) -> bool {
    matches!(piece.kind, PieceKind::Word)
}

impl Walk<'_> {
    pub fn lookalike(&mut self, span: Span, what: Lookalike) {
        self.report(Severity::Warning, span, &Lint::Lookalike(what));
    }

    /// A row whose value is kept or passed on, and that no `sym` declares to be text.
    pub fn value_lookalikes(&mut self, row: &Row) {
        let is_class = |first: &Piece| is_word(first) && self.source.slice(first.span) == "#class";
        if row.pieces.len() > 1 && is_class(&row.pieces[0]) {
            self.lookalike(row.span, Lookalike::NewObject);
        } else if let Some(sign) = self.condition_sign(&row.pieces) {
            self.lookalike(row.span, Lookalike::Condition(sign));
        }
    }

    fn condition_sign(&self, pieces: &[Piece]) -> Option<&'static str> {
        let text = |piece: &Piece| self.source.slice(piece.span);
        if let [first, second, ..] = pieces
            && is_word(first)
            && text(first) == "!"
            && (matches!(second.kind, PieceKind::Open)
                || pieces.len() == 2 && self.contents(second) != Contents::Text)
        {
            return Some("!");
        }
        // Markup and shell commands have these signs too, but they have text around them.
        let has_text = pieces.iter().any(|piece| match piece.kind {
            PieceKind::Word => {
                !text(piece).chars().all(|it| "<>=!&|?:.".contains(it) || it.is_ascii_digit())
            }
            _ => piece.is_operand() && self.contents(piece) == Contents::Text,
        });
        let has_text = has_text
            || [pieces.first()?, pieces.last()?].iter().any(|it| ["<", ">"].contains(&text(it)));
        pieces.windows(2).find_map(|pair| {
            let follows_value = !is_word(&pair[0])
                && (pair[0].is_operand() || matches!(pair[0].kind, PieceKind::Close));
            let rest = &self.source.text()[pair[1].span.start as usize..];
            let sign = SIGNS.into_iter().find(|sign| rest.starts_with(sign))?;
            let is_longer = rest[sign.len()..].starts_with(['=', '<', '>', '&', '|']);
            let is_meant = !has_text || matches!(sign, "==" | "!=");
            (follows_value && is_word(&pair[1]) && !is_longer && is_meant).then_some(sign)
        })
    }

    /// `$item.Price` and `&list[0]`.
    pub fn member_lookalikes(&mut self, pieces: &[Piece]) {
        for (index, word) in pieces.iter().enumerate().filter(|(_, it)| is_word(it)) {
            let text = self.source.slice(word.span);
            let before = pieces[..index].last().filter(|it| it.span.end == word.span.start);
            let variable = before.filter(|it| matches!(it.kind, PieceKind::Variable(_)));
            if let Some((variable, name)) = variable.zip(text.strip_prefix('.').map(leading_name)) {
                let (classes, end) =
                    (&self.world.classes, word.span.start as usize + 1 + name.len());
                let is_member = match self.source.text()[end..].starts_with('(') {
                    true => classes.has_method(name) || methods::find(name).is_some(),
                    false => classes.has_property(name) && !name.starts_with(char::is_numeric),
                };
                if is_member {
                    let span = Span::new(variable.span.start as usize, end);
                    self.lookalike(span, Lookalike::Member(excerpt(self.source.slice(span))));
                }
            } else if let Some((object, _)) = text.split_once('[')
                && object.strip_prefix('&').is_some_and(|it| self.world.classes.has_object(it))
            {
                self.lookalike(word.span, Lookalike::Index(excerpt(object)));
            }
        }
    }

    /// In an argument of `_WriteOut`. A name before `=` or `:`, or beside a real variable, is a label.
    pub fn quoted_variables(&mut self, row: &Row) {
        let reads_variables = row.pieces.iter().any(|it| matches!(it.kind, PieceKind::Variable(_)));
        let constants = row.pieces.iter().filter(|it| matches!(it.kind, PieceKind::Constant));
        for piece in constants.filter(|_| !reads_variables) {
            let quoted = self.source.slice(piece.span).split('$').skip(1).find_map(|rest| {
                let name = leading_name(rest);
                let is_label = rest[name.len()..].trim_start().starts_with(['=', ':']);
                self.scope.variables.possible(name).filter(|_| !is_label).map(|_| excerpt(name))
            });
            quoted
                .into_iter()
                .for_each(|name| self.lookalike(piece.span, Lookalike::Variable(name)));
        }
    }
}
