//! All of a game in progress, as plain data. The large parts are shared between copies until one changes them.

use std::collections::BTreeMap;
use std::rc::Rc;

use compact_str::CompactString;

use super::events::{Events, Waiter};
use super::lists::List;
use super::objects::Object;
use crate::e1p::ast::Type;
use crate::e1p::game::{Game, Variable};
use crate::e1p::program::Address;
use crate::e1p::value::Value;
use crate::value::Text;

#[derive(Clone)]
pub struct State {
    pub world: World,
    /// The call that is running, and those that wait for it, outermost first.
    pub frame: Frame,
    pub callers: Vec<Frame>,
    /// What has been evaluated and not yet used.
    pub stack: Vec<Value>,
    pub phase: Phase,
    /// The first `stop chat` that ran, and the conversation that ran it.
    pub stop: Option<(Address, Option<usize>)>,
    pub is_over: bool,
    /// The last conversation to begin.
    pub conversation: Option<usize>,
    /// The world as that began, to go back to if an edit leaves no way to resume it.
    pub opening: Option<Rc<World>>,
}

/// What lasts from one conversation to the next.
#[derive(Clone)]
pub struct World {
    pub slots: Slots,
    /// A copy of the external flags, where the host's own are not to be used.
    pub externals: Rc<Externals>,
    pub objects: Vec<Rc<Object>>,
    pub lists: Vec<Rc<List>>,
    /// A bit for each routine.
    pub disabled: Rc<[u64]>,
    pub room: Option<usize>,
    pub timer: i64,
    pub events: Rc<Events>,
    /// The phrase and the choice info.
    pub pages: [String; 2],
    /// Whether `pages` have changed since they were shown.
    pub has_news: bool,
    pub choices: Vec<Choice>,
}

/// Under each parameter's name in lower case, its variable and value.
pub type Externals = BTreeMap<CompactString, (usize, Value)>;

#[derive(Clone)]
pub struct Choice {
    pub text: Text,
    pub number: Value,
    /// The `userchoice` that made it.
    pub offer: usize,
}

#[derive(Clone, Default, PartialEq)]
pub struct Frame {
    /// The op under way.
    pub at: Address,
    /// Where its part of the stack starts.
    pub base: usize,
    /// How many calls of phrases are under way, with this one.
    pub depth: usize,
    pub this: Option<usize>,
    /// The object that a `room check` is trying, which stands in for `this`.
    pub candidate: Option<usize>,
    /// What `enter` or `room check`, or an event, has yet to get to; the next is last.
    pub objects: Vec<usize>,
    pub reactions: Vec<Waiter>,
    /// Whether one of those reactions said `next conversation`.
    pub leaves: bool,
}

/// How much the op under way has told the host.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    Untold,
    Shown,
    Waited,
}

const CHUNK: usize = 16;

/// The values of all flags and internal variables.
#[derive(Clone, Default, PartialEq)]
pub struct Slots(Vec<Rc<[Value; CHUNK]>>);

impl Slots {
    pub fn new(game: &Game) -> Self {
        let zeros = Rc::new([const { Value::Integer(0) }; CHUNK]);
        let mut slots = Self(vec![zeros; game.slots.div_ceil(CHUNK)]);
        game.variables.iter().filter(|it| it.kind == Type::String).for_each(|it| slots.clear(it));
        slots
    }

    /// Makes a variable, or all of an array, 0 or empty.
    pub fn clear(&mut self, variable: &Variable) {
        let zero = Value::zero(variable.kind);
        for slot in variable.slot..variable.slot + variable.length() {
            if *self.get(slot) != zero {
                *self.get_mut(slot) = zero.clone();
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    #[inline]
    pub fn get(&self, slot: usize) -> &Value {
        &self.0[slot / CHUNK][slot % CHUNK]
    }

    #[inline]
    pub fn get_mut(&mut self, slot: usize) -> &mut Value {
        &mut Rc::make_mut(&mut self.0[slot / CHUNK])[slot % CHUNK]
    }
}

impl World {
    /// Before anything has its first value, and with no room for the variables yet.
    pub fn new(game: &Game) -> Self {
        Self {
            slots: Slots::default(),
            externals: Rc::default(),
            objects: game.objects.iter().map(|it| Rc::new(Object::new(&it.name.text))).collect(),
            lists: game.lists.iter().map(|_| Rc::default()).collect(),
            disabled: vec![0; game.routines.len().div_ceil(64)].into(),
            room: None,
            timer: 0,
            events: Rc::default(),
            pages: Default::default(),
            has_news: false,
            choices: Vec::new(),
        }
    }

    #[inline]
    pub fn is_disabled(&self, routine: usize) -> bool {
        self.disabled[routine / 64] >> (routine % 64) & 1 == 1
    }

    pub fn set_disabled(&mut self, routine: usize, is_disabled: bool) {
        if self.is_disabled(routine) != is_disabled {
            Rc::make_mut(&mut self.disabled)[routine / 64] ^= 1 << (routine % 64);
        }
    }
}

/// What a text adds to a count of bytes.
pub type TextCost = fn(&Text) -> usize;

/// For the engine's memory limit: a text is charged where it is allocated.
pub const ALREADY_METERED: TextCost = |_| 0;

pub fn bytes<'a>(values: impl IntoIterator<Item = &'a Value>, texts: TextCost) -> usize {
    let held = |value: &Value| if let Value::String(text) = value { texts(text) } else { 0 };
    values.into_iter().map(|value| size_of::<Value>() + held(value)).sum()
}

impl State {
    pub fn new(game: &Game) -> Self {
        Self::of(World::new(game), 0)
    }

    /// Outside any conversation, at an op of the main code.
    pub fn of(world: World, at: Address) -> Self {
        Self {
            world,
            frame: Frame { at, ..Frame::default() },
            callers: Vec::new(),
            stack: Vec::new(),
            phase: Phase::Untold,
            stop: None,
            is_over: false,
            conversation: None,
            opening: None,
        }
    }

    /// Outermost first.
    pub fn frames(&self) -> impl DoubleEndedIterator<Item = &Frame> {
        self.callers.iter().chain([&self.frame])
    }

    /// Each frame with its part of the stack.
    pub fn calls(&self) -> impl Iterator<Item = (&Frame, &[Value])> {
        let ends = self.frames().skip(1).map(|frame| frame.base).chain([self.stack.len()]);
        self.frames()
            .zip(ends)
            .map(|(frame, end)| (frame, self.stack.get(frame.base..end).unwrap_or_default()))
    }

    /// What it holds, as if nothing were shared with a copy.
    pub fn bytes(&self) -> usize {
        self.bytes_where(|_| true, text_share)
    }

    /// What it holds that the engine's meter does not see.
    pub fn unmetered_bytes(&self) -> usize {
        self.bytes_where(|_| true, ALREADY_METERED)
    }

    /// What it holds that no copy shares.
    pub fn own_bytes(&self) -> usize {
        self.bytes_where(|owners| owners == 1, text_share)
    }

    fn bytes_where(&self, counts: impl Fn(usize) -> bool, texts: TextCost) -> usize {
        fn parts<T>(
            all: &[Rc<T>],
            counts: impl Fn(usize) -> bool,
            size: impl Fn(&T) -> usize,
        ) -> usize {
            size_of_val(all)
                + all
                    .iter()
                    .filter(|it| counts(Rc::strong_count(it)))
                    .map(|it| 64 + size(it))
                    .sum::<usize>()
        }
        let world = &self.world;
        let waiting = self.frames().map(|it| {
            size_of::<Frame>() + it.reactions.iter().map(|it| it.bytes(texts)).sum::<usize>()
        });
        size_of::<Self>()
            + parts(&world.slots.0, &counts, |chunk| bytes(chunk, texts))
            + parts(&world.objects, &counts, |object| object.bytes(texts))
            + parts(&world.lists, &counts, |list| bytes(&list.elements, texts))
            + parts(std::slice::from_ref(&world.events), &counts, |events| events.bytes(texts))
            + parts(std::slice::from_ref(&world.externals), &counts, |all| 96 * all.len())
            + world.choices.iter().map(|it| size_of::<Choice>() + texts(&it.text)).sum::<usize>()
            + world.pages.iter().map(String::capacity).sum::<usize>()
            + waiting.sum::<usize>()
            + bytes(&self.stack, texts)
    }
}

impl PartialEq for Choice {
    fn eq(&self, other: &Self) -> bool {
        self.text.is_equal(&other.text) && self.number == other.number
    }
}

impl PartialEq for World {
    fn eq(&self, other: &Self) -> bool {
        // An external flag that is unset reads as 0 or empty.
        let [mine, theirs] =
            [self, other].map(|world| world.externals.iter().filter(|(_, (_, it))| !it.is_zero()));
        (&self.slots, &self.objects, &self.lists) == (&other.slots, &other.objects, &other.lists)
            && (&self.disabled, self.room, self.timer, &self.events)
                == (&other.disabled, other.room, other.timer, &other.events)
            && (&self.pages, self.has_news, &self.choices)
                == (&other.pages, other.has_news, &other.choices)
            && mine.eq(theirs)
    }
}

/// Whether the two go on alike, however each came to where it is.
impl PartialEq for State {
    fn eq(&self, other: &Self) -> bool {
        (&self.frame, &self.callers, &self.stack) == (&other.frame, &other.callers, &other.stack)
            && (self.stop, self.is_over) == (other.stop, other.is_over)
            && self.world == other.world
    }
}

/// A text's share of its bytes, so that one with many owners is counted once.
fn text_share(text: &Text) -> usize {
    (text.len() + Text::OVERHEAD).div_ceil(text.owners())
}
