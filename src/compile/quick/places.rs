//! Fast paths to objects, their properties, and the methods that only look at them.

use super::MAX_DEPTH;
use super::rows::other;
use crate::compile::Compiler;
use crate::eval::method_call::MethodCall;
use crate::eval::path::{Alias, Part, Path, Receiver, Spelling};
use crate::eval::quick::collections::{Lookup, Query, Question, Size};
use crate::eval::quick::finder::{AnyFinder, Followed, Numbered, Spelled, This, Via, with_finder};
use crate::eval::quick::place::{AnySelector, Dynamic, Field, Reach, with_place};
use crate::eval::quick::probe::{Constant, Leaf};
use crate::eval::quick::{Access, AnyGlance, AnyProbe, Joining, NumberGlance, Pure};
use crate::eval::row::{Form, Row};
use crate::runtime::objects::KeyRef;
use crate::syntax::lexical::{is_name_character, is_space};
use crate::value::Value;

const COLLECTION_METHODS: [&str; 8] =
    ["Get", "GetOr", "Has", "Size", "First", "Last", "Push", "Set"];

/// Evaluates `$body` with `$element` as an `Element` of the finder's and the key's own types.
macro_rules! with_element {
    ($parts:expr, |$element:ident| $body:expr) => {{
        use $crate::eval::quick::{Pure, collections::Element, finder::with_finder};
        let (finder, key) = $parts;
        with_finder!(finder, |finder| match key {
            Pure::Variable(key) => {
                let $element = Element(finder, key);
                $body
            }
            key => {
                let $element = Element(finder, key);
                $body
            }
        })
    }};
}
pub(super) use with_element;

fn joining(parts: &[Part]) -> Option<Joining> {
    let part = |part: &Part| match part {
        Part::Literal(text) => Some(Pure::Constant(Value::text(text))),
        Part::Variable(variable) => variable.near().map(Pure::Variable),
    };
    parts.iter().map(part).collect::<Option<_>>().map(Joining)
}

impl Compiler<'_> {
    pub(in crate::compile) fn finder(self, receiver: &Receiver, depth: usize) -> Option<AnyFinder> {
        if depth + receiver.via.len() > MAX_DEPTH {
            return None;
        }
        let first = match &receiver.object.spelling {
            Spelling::Fixed(name) => AnyFinder::Named(name.clone()),
            Spelling::Variable(variable) if variable.is_this() => AnyFinder::This(This),
            Spelling::Variable(variable) => AnyFinder::Held(variable.near()?),
            Spelling::Result(call) => {
                AnyFinder::Other(Box::new(Followed(self.glance(call, depth + 1)?)))
            }
            Spelling::Computed(_) => return None,
            Spelling::Joined(parts) => {
                let otherwise = Spelled(joining(parts)?);
                AnyFinder::Other(match &**parts {
                    [Part::Literal(stem), Part::Variable(number)] => Box::new(Numbered {
                        stem: Value::text(stem),
                        number: number.near()?,
                        otherwise,
                    }),
                    [Part::Variable(stem), Part::Variable(number)] => {
                        Box::new(Numbered { stem: stem.near()?, number: number.near()?, otherwise })
                    }
                    _ => Box::new(otherwise),
                })
            }
        };
        receiver.via.iter().try_fold(first, |finder, member| {
            Some(match self.reach(finder, member, depth)? {
                (AnyFinder::This(this), AnySelector::Field(field)) => {
                    AnyFinder::Own(Via(Reach(this, field)))
                }
                parts => via(parts),
            })
        })
    }

    /// For a row that spells an object's name.
    pub(in crate::compile) fn subject_finder(self, row: &Row) -> Option<AnyFinder> {
        if let Form::Constant { sym, .. } = &row.form {
            return sym.held_text().cloned().map(AnyFinder::Named);
        }
        let name = self.spelling(row, 0)?;
        Some(match &*name.0 {
            [Pure::Constant(marker), Pure::Variable(held)] if marker.as_text() == "&" => {
                AnyFinder::Held(*held)
            }
            _ => AnyFinder::Other(Box::new(Spelled(name))),
        })
    }

    /// For a row whose open reading is surely text.
    fn spelling(self, row: &Row, depth: usize) -> Option<Joining> {
        matches!(row.form, Form::Text).then(|| self.joining(row, depth))?
    }

    /// For a map's key or a list's index.
    pub(super) fn key(self, row: &Row, depth: usize) -> Option<Lookup> {
        let spelled = || self.spelling(row, depth).map(Lookup::Spelled);
        self.pure_open(row, depth).map(Lookup::Held).or_else(spelled)
    }

    fn reach(
        self,
        finder: AnyFinder,
        member: &Alias,
        depth: usize,
    ) -> Option<(AnyFinder, AnySelector)> {
        let selector = match &member.spelling {
            Spelling::Fixed(name) => match KeyRef::new(name) {
                KeyRef::Index(index) => AnySelector::Dynamic(Dynamic::Computed(
                    Box::new(Constant::new(index.into())?),
                    None,
                )),
                KeyRef::Name(_) => AnySelector::Field(Field::new(
                    name.clone(),
                    matches!(finder, AnyFinder::This(_)),
                )),
            },
            Spelling::Variable(variable) => AnySelector::Item(variable.near()?),
            Spelling::Joined(parts) => AnySelector::Dynamic(Dynamic::Spelled(joining(parts)?)),
            Spelling::Computed(row) => {
                // Both are built from the same operand, so the depth is spent twice as fast.
                let name = row.single().and_then(|_| self.glance(&row.operands[0], depth + 3));
                AnySelector::Dynamic(Dynamic::Computed(
                    self.open_arithmetic(row, depth + 3)?.into_probe(),
                    name,
                ))
            }
            Spelling::Result(_) => return None,
        };
        Some((finder, selector))
    }

    pub(super) fn place(self, path: &Path, depth: usize) -> Option<(AnyFinder, AnySelector)> {
        self.reach(self.finder(&path.receiver, depth)?, &path.member, depth)
    }

    #[inline(never)]
    pub(in crate::compile) fn access(self, path: &Path) -> Option<Box<dyn Access>> {
        Some(with_place!(self.place(path, 0)?, |place| Box::new(place)))
    }

    pub(super) fn property_leaf(self, path: &Path, depth: usize) -> Option<Leaf> {
        Some(match self.place(path, depth)? {
            (AnyFinder::This(this), AnySelector::Field(field)) => Leaf::Own(Reach(this, field)),
            parts => Leaf::Other(place_probe(parts)),
        })
    }

    pub(super) fn property_glance(self, path: &Path, depth: usize) -> Option<AnyGlance> {
        self.place(path, depth).map(place_glance)
    }

    /// The fixed name of a call, if a method of ours is likely to be behind it. In a text that has a
    /// method of that name and no collections, trying ours first would only waste time.
    pub(super) fn may_be_ours(self, call: &MethodCall) -> Option<&str> {
        let Spelling::Fixed(name) = &call.method.spelling else { return None };
        let own = self.unit.own_methods.get_or_init(|| {
            let text = Some(self.source.text())
                .filter(|text| !text.contains("<collections>"))
                .unwrap_or_default();
            let defined = text.split("method").skip(1).filter_map(|rest| {
                rest.trim_start_matches(is_space).split(|it| !is_name_character(it)).next()
            });
            let defined: rustc_hash::FxHashSet<_> = defined.collect();
            COLLECTION_METHODS.into_iter().filter(|name| defined.contains(name)).collect()
        });
        Some(name.as_str()).filter(|name| !own.contains(name))
    }

    /// For `Get(key)`.
    pub(super) fn element(self, call: &MethodCall, depth: usize) -> Option<(AnyFinder, Pure)> {
        let ("Get", [key]) = (self.may_be_ours(call)?, &*call.arguments) else { return None };
        Some((self.finder(&call.receiver, depth)?, self.pure_open(key, depth + 1)?))
    }

    fn size(self, call: &MethodCall, depth: usize) -> Option<AnyProbe> {
        let ("Size", []) = (self.may_be_ours(call)?, &*call.arguments) else { return None };
        Some(with_finder!(self.finder(&call.receiver, depth)?, |finder| Box::new(Size(finder))))
    }

    fn query(self, call: &MethodCall, depth: usize) -> Option<Query> {
        let open = |row| self.pure_open(row, depth + 1);
        let (spelled, key) = (|row| self.spelling(row, depth + 1), |row| self.key(row, depth + 1));
        let question = match (self.may_be_ours(call)?, &*call.arguments) {
            ("Exist", []) => Question::Exist,
            ("Have", [name]) => Question::Have(match self.pure_sym(name, depth + 1) {
                Some(name) => Lookup::Held(name),
                None => Lookup::Spelled(spelled(name)?),
            }),
            ("Has", [row]) => Question::Has(key(row)?),
            ("Get", [row]) => Question::Get(spelled(row)?),
            ("GetOr", [row, default]) => Question::GetOr(key(row)?, open(default)?),
            ("First", []) => Question::First,
            ("Last", []) => Question::Last,
            _ => return None,
        };
        Some(Query(self.finder(&call.receiver, depth)?, question))
    }

    pub(super) fn method_leaf(self, call: &MethodCall, depth: usize) -> Option<Leaf> {
        let probe = self.element(call, depth).map(element_probe).or_else(|| self.size(call, depth));
        probe.map(Leaf::Other).or_else(|| self.query(call, depth).map(other))
    }

    pub(super) fn method_glance(self, call: &MethodCall, depth: usize) -> Option<AnyGlance> {
        let size =
            || Some(Box::new(NumberGlance { probe: self.size(call, depth)?, is_plain: true }) as _);
        let query = || Some(Box::new(self.query(call, depth)?) as _);
        self.element(call, depth).map(element_glance).or_else(size).or_else(query)
    }
}

// Specialising takes large stack frames, so these stay out of the recursion.

#[inline(never)]
fn via(parts: (AnyFinder, AnySelector)) -> AnyFinder {
    AnyFinder::Other(with_place!(parts, |place| Box::new(Via(place))))
}

#[inline(never)]
fn place_probe(parts: (AnyFinder, AnySelector)) -> AnyProbe {
    with_place!(parts, |place| Box::new(place))
}

#[inline(never)]
fn place_glance(parts: (AnyFinder, AnySelector)) -> AnyGlance {
    with_place!(parts, |place| Box::new(place))
}

#[inline(never)]
fn element_probe(parts: (AnyFinder, Pure)) -> AnyProbe {
    with_element!(parts, |element| Box::new(element))
}

#[inline(never)]
fn element_glance(parts: (AnyFinder, Pure)) -> AnyGlance {
    with_element!(parts, |element| Box::new(element))
}
