//! `&object.property`, where either name may be put together from variables.

use std::sync::Arc;

use nom::Parser;
use nom::branch::alt;
use nom::bytes::complete::{tag, take_while1};
use nom::combinator::{all_consuming, consumed, map_opt, verify};
use nom::multi::{many0, many1};
use nom::sequence::{delimited, preceded};

use super::ast::{Alias, AliasPart, Name, Path, Piece, PieceKind};
use super::input::{Context, Input, Parsed, between, name, space, span_of, variable};
use super::input::{expect, fail, nested, next_token};
use super::lexical::is_space;
use super::row::{Place, operand, row, starts_call};
use super::{Mistake, Quotes};
use crate::source::{Source, Span};

pub fn path(input: Input<'_>) -> Parsed<'_, Path> {
    let (rest, object) = preceded(tag("&"), alias).parse(input)?;
    let (rest, members) = members(rest, false)?;
    Ok((rest, members.of(object, between(input, rest))))
}

/// What follows an object's name.
pub struct Members {
    via: Vec<Alias>,
    last: Alias,
}

impl Members {
    pub fn of(self, object: Alias, span: Span) -> Path {
        Path { span, object, via: self.via, member: self.last }
    }
}

/// After a call, a dot before a function's call is only text: `_int($a)._int($b)`.
pub fn members(input: Input<'_>, follows_call: bool) -> Parsed<'_, Members> {
    let is_followed = move |dot: &Input<'_>| {
        !(follows_call && starts_call(&dot.extra.source.text()[dot.location_offset() + 1..]))
    };
    let dotted = || preceded(verify(tag("."), is_followed), alt((member_alias, computed_member)));
    let (rest, (mut last, further)) = (dotted(), many0(dotted())).parse(input)?;
    let via = further.into_iter().map(|next| std::mem::replace(&mut last, next)).collect();
    Ok((rest, Members { via, last }))
}

fn computed_member(input: Input<'_>) -> Parsed<'_, Alias> {
    let (inside, opening) = tag("(")(input)?;
    let (rest, name) = nested(input.extra, span_of(opening), || row(inside, Place::Argument))?;
    if name.pieces.is_empty() {
        return fail(Mistake::Expected("the member's name or number"), next_token(rest));
    }
    let (rest, _) = expect("`)`", tag(")"))(rest)?;
    Ok((rest, Alias { span: between(input, rest), parts: vec![AliasPart::Computed(name)] }))
}

pub fn alias(input: Input<'_>) -> Parsed<'_, Alias> {
    consumed(many1(alias_part)).map(|(written, parts)| joined(span_of(written), parts)).parse(input)
}

fn alias_part(input: Input<'_>) -> Parsed<'_, AliasPart> {
    alt((name.map(|it| AliasPart::Literal(it.text)), variable.map(AliasPart::Variable)))
        .parse(input)
}

fn member_alias(input: Input<'_>) -> Parsed<'_, Alias> {
    let groups = many1(alt((alias_part.map(|part| vec![part]), brackets)));
    let (rest, (written, groups)) = consumed(groups).parse(input)?;
    Ok((rest, joined(span_of(written), groups.into_iter().flatten())))
}

fn brackets(input: Input<'_>) -> Parsed<'_, Vec<AliasPart>> {
    let characters = take_while1(|it| !is_space(it) && !"[]()$&\"'".contains(it));
    let literal = characters.map(|text: Input<'_>| AliasPart::Literal((*text.fragment()).into()));
    let inside = many0(preceded(space, alt((variable.map(AliasPart::Variable), literal))));
    let (rest, mut parts) = delimited(tag("["), inside, (space, tag("]"))).parse(input)?;
    parts.insert(0, AliasPart::Literal("[".into()));
    parts.push(AliasPart::Literal("]".into()));
    Ok((rest, parts))
}

fn joined(span: Span, pieces: impl IntoIterator<Item = AliasPart>) -> Alias {
    let mut parts = Vec::with_capacity(1);
    for piece in pieces {
        match (parts.last_mut(), piece) {
            (Some(AliasPart::Literal(text)), AliasPart::Literal(more)) => text.push_str(&more),
            (_, piece) => parts.push(piece),
        }
    }
    Alias { span, parts }
}

/// A property's name where it is defined or dropped: no variables.
pub fn property_name(input: Input<'_>) -> Parsed<'_, Name> {
    let literal = |alias: Alias| Some(Name { text: alias.as_literal()?.into(), span: alias.span });
    map_opt(member_alias, literal).parse(input)
}

/// Reads all of `source` as a variable or a property, as an item of a constructor's list may be.
pub fn reference(source: &Arc<Source>) -> Option<Piece> {
    let context = Context::new(source, Quotes::default());
    let (_, piece) = all_consuming(operand).parse(context.input()).ok()?;
    matches!(piece.kind, PieceKind::Variable(_) | PieceKind::Property(_)).then_some(piece)
}
