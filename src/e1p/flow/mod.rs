//! Which parts of a game's state can decide what it does, and which are only ever shown.
//!
//! Each variable, attribute, list and operand is a node, which depends on those that its value may
//! come from. What a condition, an index, a divisor, a weight or a delay depends on is *decisive*.
//! The order of statements is ignored, which errs only towards calling too much decisive.

mod trace;

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Address, Key, Op, Owner, Program};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Node {
    /// Depends on all that is decisive. It also stands for values that depend on nothing.
    Decision,
    Variable(usize),
    /// Of one object, or of one that is known only in play. The same goes for lists.
    Attribute(Option<usize>, Key),
    AllAttributes,
    /// A list's length and pointer, and the types of its elements.
    Shape(Option<usize>),
    Elements(Option<usize>),
    Timer,
    /// The numbers of the choices.
    Answer,
    /// A routine's result; `None` is any method's.
    Result(Option<usize>),
    MethodArgument(usize),
    /// What an op leaves on the stack.
    Operand(Address),
}

pub struct Flow {
    decisive: FxHashSet<Node>,
    /// For each op that a frame can rest at, whether each value on its stack is decisive.
    stacks: Vec<Option<Box<[bool]>>>,
    /// The same for what each reaction holds while it waits.
    reactions: Vec<Box<[bool]>>,
}

/// A value on the stack.
#[derive(Clone, Copy)]
struct Item {
    node: Node,
    known: Known,
}

#[derive(Clone, Copy, PartialEq)]
enum Known {
    /// An integer or a string.
    Scalar,
    Variable,
    Object(usize),
    List(usize),
    /// A `ref` that is about to be stored.
    Reference,
    Nothing,
}

const FIXED: Item = Item { node: Node::Decision, known: Known::Scalar };

impl Item {
    fn object(self) -> Option<usize> {
        if let Known::Object(object) = self.known { Some(object) } else { None }
    }

    fn list(self) -> Option<usize> {
        if let Known::List(list) = self.known { Some(list) } else { None }
    }
}

struct Tracer<'a> {
    program: &'a Program,
    sources: FxHashMap<Node, Vec<Node>>,
    stack: Vec<Item>,
    /// What each reaction holds.
    held: Vec<Vec<Item>>,
    attributes: Vec<(Option<usize>, Key)>,
    copies_objects: bool,
}

impl Flow {
    pub fn of(program: &Program) -> Self {
        let (sources, held) = (FxHashMap::default(), vec![Vec::new(); program.reactions.len()]);
        let mut tracer = Tracer {
            program,
            sources,
            stack: Vec::new(),
            held,
            attributes: Vec::new(),
            copies_objects: false,
        };
        let (mut arriving, mut stacks) = (FxHashMap::default(), Vec::new());
        for (at, op) in program.ops.iter().enumerate() {
            if let Some(stack) = arriving.remove(&at) {
                tracer.stack = stack;
            } else if let Op::Step | Op::AwaitResult(_) = op {
                tracer.stack.clear();
            } else if let Owner::Reaction(reaction) = program.owner(at)
                && program.reactions[reaction].entry == at
            {
                tracer.stack = tracer.held[reaction].clone();
            }
            stacks.push(tracer.resting(op));
            tracer.trace(op, at);
            if let Some(to) = op.clone().target().map(|to| *to).filter(|&to| to > at) {
                let kept = matches!(op, Op::Kept(..)).then_some(FIXED);
                arriving.insert(to, tracer.stack.iter().copied().chain(kept).collect());
            }
        }
        let decisive = tracer.decisive();
        let judge =
            |items: &Vec<Item>| items.iter().map(|it| decisive.contains(&it.node)).collect();
        let (stacks, reactions) = (
            stacks.iter().map(|it| it.as_ref().map(judge)).collect(),
            tracer.held.iter().map(judge).collect(),
        );
        Self { decisive, stacks, reactions }
    }

    pub fn is_decisive(&self, node: Node) -> bool {
        self.decisive.contains(&node)
    }

    pub fn decisive(&self) -> impl Iterator<Item = Node> {
        self.decisive.iter().copied()
    }

    pub fn stack_at(&self, at: Address) -> Option<&[bool]> {
        self.stacks[at].as_deref()
    }

    pub fn reaction(&self, reaction: usize) -> &[bool] {
        &self.reactions[reaction]
    }
}
