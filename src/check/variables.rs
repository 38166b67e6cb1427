//! Which variables may exist at a point in the code, and what they may hold.

use std::sync::Arc;

use compact_str::CompactString;
use rustc_hash::{FxHashMap, FxHashSet};

use super::includes::Includes;
use super::visit::{Item, inline_blocks, is_call_of, is_decoration, names_after, visit_head};
use crate::source::Source;
use crate::syntax::ast::{Command, Formula, Fragment, FragmentId, Piece, PieceKind, Row};
use crate::syntax::ast::{Statement, StatementKind, Target, Type};
use crate::value::number::is_clean_literal;

/// What may be so of a variable. All false is one that cannot exist.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Possible {
    pub is_num: bool,
    /// A `sym`, or a parameter.
    pub is_other: bool,
    pub holds_number: bool,
    /// Whether a number in it may be spelled plain: it was not declared with `num`.
    pub is_plain: bool,
    /// Whether its value came from one operand of data, so that its type is not settled.
    pub is_from_data: bool,
}

impl Possible {
    pub const ANYTHING: Self = Self {
        is_num: true,
        is_other: true,
        holds_number: true,
        is_plain: true,
        is_from_data: true,
    };

    fn or(self, other: Self) -> Self {
        Self {
            is_num: self.is_num || other.is_num,
            is_other: self.is_other || other.is_other,
            holds_number: self.holds_number || other.holds_number,
            is_plain: self.is_plain || other.is_plain,
            is_from_data: self.is_from_data || other.is_from_data,
        }
    }

    /// After an assignment that does not declare a type.
    fn given(self, value: Self) -> Self {
        match self.is_from_data && value.is_from_data && value.is_other {
            true => self.or(value),
            false => Self { holds_number: self.holds_number || value.holds_number, ..self },
        }
    }

    /// What a new variable becomes from a row, given which of its operands are numbers for sure.
    pub fn of(
        row: &Row,
        declared: Option<Type>,
        source: &Source,
        is_number: impl Fn(&Piece) -> bool,
    ) -> Self {
        if row.pieces.iter().any(|piece| is_decoration(piece, source)) {
            return Self::ANYTHING;
        }
        let is_text = |piece: &Piece| match piece.kind {
            PieceKind::Number(_) => !is_clean_literal(source.slice(piece.span)),
            PieceKind::Constant | PieceKind::Word => true,
            _ => false,
        };
        let spoils_number = |piece: &Piece| {
            let literal = piece.literal(source).filter(|_| piece.is_operand()).unwrap_or_default();
            literal.contains(|it: char| {
                !it.is_ascii_digit() && !it.is_whitespace() && !"+-.".contains(it)
            })
        };
        let is_sym = match declared {
            Some(declared) => declared == Type::Sym,
            None => row.pieces.iter().any(is_text) || Formula::of(&row.pieces, row.span).is_err(),
        };
        let mut operands = row.pieces.iter().filter(|piece| piece.is_operand());
        let is_surely_num = declared.is_some()
            || operands.all(|it| matches!(it.kind, PieceKind::Number(_)) || is_number(it));
        Self {
            is_num: !is_sym,
            is_other: is_sym || !is_surely_num,
            holds_number: !is_sym || !row.pieces.iter().any(spoils_number),
            is_plain: declared != Some(Type::Num),
            is_from_data: declared.is_none()
                && (row.is_joining()
                    || row.only_piece().is_some_and(|it| !matches!(it.kind, PieceKind::Number(_)))),
        }
    }
}

/// What some code may do to variables, whatever the order.
#[derive(Default)]
pub struct Effects {
    pub changes: FxHashMap<CompactString, Change>,
    /// Whether it runs code that we cannot see.
    pub is_unbounded: bool,
    pub runs_fragments: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Change {
    pub to: Possible,
    /// Whether it can bring the variable into being: `$x = $x + 1` cannot.
    pub creates: bool,
    /// Whether it can change an existing variable's type.
    pub retypes: bool,
}

impl Effects {
    pub fn add_block(
        &mut self,
        block: &Fragment,
        includes: &Includes,
        seen: &mut FxHashSet<FragmentId>,
    ) {
        crate::os::stack::with_room(|| {
            for statement in &block.statements {
                self.add_head(statement, &block.source, includes, seen);
                inline_blocks(statement)
                    .into_iter()
                    .for_each(|inner| self.add_block(inner, includes, seen));
            }
        });
    }

    pub fn add_head(
        &mut self,
        statement: &Statement,
        source: &Arc<Source>,
        includes: &Includes,
        seen: &mut FxHashSet<FragmentId>,
    ) {
        if let StatementKind::Make { variable, .. } = &statement.kind {
            self.add(&variable.text, Change::ANY);
        }
        visit_head(statement, source, &mut |item, source| match item {
            Item::Command(Command::Assign { target, declared, value }) => {
                if let Target::Variable(name) = target {
                    let reads_itself = |it: &Piece| matches!(&it.kind, PieceKind::Variable(read) if read.text == name.text);
                    let to = Possible::of(value, *declared, source, |_| false);
                    self.add(
                        &name.text,
                        Change {
                            to,
                            creates: !value.pieces.iter().any(reads_itself),
                            retypes: declared.is_some(),
                        },
                    );
                }
                self.add_broken(source.slice(value.span));
            }
            Item::Command(Command::Run(_)) => self.runs_fragments = true,
            Item::Command(Command::Include(path)) => match includes.at(path, source) {
                Some(body) if seen.insert(body.id) => self.add_block(body, includes, seen),
                Some(_) => {}
                None => self.is_unbounded = true,
            },
            Item::Piece(piece) => self.add_call(piece),
            Item::Loop(header) => header
                .key
                .iter()
                .chain([&header.value])
                .for_each(|it| self.add(&it.text, Change::ANY)),
            Item::Broken(text) => self.add_broken(text),
            Item::Command(_) | Item::Condition(_) | Item::Counting(_) => {}
        });
    }

    pub fn add_call(&mut self, piece: &Piece) {
        let PieceKind::Function(call) = &piece.kind else { return };
        self.is_unbounded |= is_call_of(call, &["_Run"]);
        if is_call_of(call, &["_ReadIn", "_LoadFileToVar", "_free"]) {
            match call.arguments.last().and_then(Row::only_piece).map(|it| &it.kind) {
                Some(PieceKind::Variable(name)) => {
                    self.add(
                        &name.text,
                        Change { creates: !is_call_of(call, &["_free"]), ..Change::ANY },
                    );
                }
                _ => self.is_unbounded = true,
            }
        }
    }

    /// Takes each `$name =` in text that does not parse as meant for an assignment.
    pub fn add_broken(&mut self, text: &str) {
        for (name, _) in
            names_after(text, "$").filter(|(_, after)| after.trim_start().starts_with('='))
        {
            self.add(name, Change::ANY);
        }
    }

    fn add(&mut self, name: &str, change: Change) {
        let known = self.changes.entry(name.into()).or_default();
        *known = Change {
            to: known.to.or(change.to),
            creates: known.creates || change.creates,
            retypes: known.retypes || change.retypes,
        };
    }

    pub fn may_create(&self, name: &str) -> bool {
        self.is_unbounded || self.changes.get(name).is_some_and(|change| change.creates)
    }
}

impl Change {
    const ANY: Self = Self { to: Possible::ANYTHING, creates: true, retypes: true };
}

/// The variables of one script or routine, as far as the walk has come.
#[derive(Default)]
pub struct Variables {
    known: FxHashMap<CompactString, Known>,
    /// The blocks that the walk is inside.
    blocks: Vec<FragmentId>,
    /// Whether code that we cannot see has run, and so may have made or changed any variable.
    pub is_open: bool,
    pub has_run_fragments: bool,
}

#[derive(Clone, Copy, Default)]
struct Known {
    possible: Possible,
    /// The variable exists for sure while the walk is inside this block, at this depth.
    certain_in: Option<(usize, FragmentId)>,
    /// Likewise, the block in which it was last given a number.
    number_in: Option<(usize, FragmentId)>,
}

impl Variables {
    pub fn enter(&mut self, block: FragmentId) {
        self.blocks.push(block);
    }

    pub fn leave(&mut self) {
        self.blocks.pop();
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.known.keys().map(CompactString::as_str)
    }

    pub fn possible(&self, name: &str) -> Option<Possible> {
        self.known.get(name).map(|known| known.possible)
    }

    pub fn is_certain(&self, name: &str) -> bool {
        self.is_inside(self.known.get(name).and_then(|known| known.certain_in))
    }

    /// Whether the last value on the way here was a number, whatever the variable's type.
    pub fn was_given_number(&self, name: &str) -> bool {
        self.is_inside(self.known.get(name).and_then(|known| known.number_in))
    }

    fn is_inside(&self, place: Option<(usize, FragmentId)>) -> bool {
        place.is_some_and(|(depth, block)| self.blocks.get(depth) == Some(&block))
    }

    pub fn assign(&mut self, name: &str, to: Possible, is_declaration: bool) {
        let is_certain = self.is_certain(name);
        let here = self.blocks.last().map(|&block| (self.blocks.len() - 1, block));
        let known = self.known.entry(name.into()).or_default();
        if is_declaration && known.certain_in == here {
            known.possible = to;
        } else if is_certain && !is_declaration {
            known.possible = known.possible.given(to);
        } else {
            known.possible = known.possible.or(to);
        }
        if !is_certain {
            known.certain_in = here;
        }
        known.number_in = here.filter(|_| !to.is_other);
    }

    /// Allows for code that may or may not have run.
    pub fn apply(&mut self, effects: &Effects) {
        self.is_open |= effects.is_unbounded;
        self.has_run_fragments |= effects.runs_fragments;
        for (name, change) in &effects.changes {
            if !change.creates && !self.known.contains_key(name) {
                continue;
            }
            let keeps_type = self.is_certain(name) && !change.retypes;
            let known = self.known.entry(name.clone()).or_default();
            if keeps_type {
                known.possible = known.possible.given(change.to);
            } else {
                *known = Known { possible: known.possible.or(change.to), ..Known::default() };
            }
        }
    }
}
