//! The states that a search has found, and the moves between them.

use std::hash::BuildHasher;

use hashbrown::HashTable;
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

/// A point where a game can go more than one way.
#[derive(Clone, Copy, PartialEq)]
pub enum Fork {
    /// It has one move.
    Start,
    Choice,
    /// With the index of its weights' running totals.
    Chance(u32),
    /// Of this `UserFunc`.
    Result(u32),
}

/// Where a move leads.
#[derive(Clone, Copy, PartialEq)]
pub enum Goal {
    Node(u32),
    /// The index of an ending or a failure.
    Outcome(u32),
    /// A weight of 0.
    Impossible,
}

/// A node, and the index of one of its moves.
pub type Move = (u32, u32);

pub struct Node {
    pub fork: Fork,
    /// The first that reached it, which lies on a way with the fewest answers.
    pub from: Move,
    /// The op that it waits at, and the conversation under way.
    pub at: u32,
    pub conversation: u32,
    /// Among the graph's; none until it is expanded.
    moves: std::ops::Range<u32>,
    key_end: usize,
}

#[derive(Default)]
pub struct Graph {
    pub nodes: Vec<Node>,
    moves: Vec<Goal>,
    pub totals: IndexSet<Vec<u128>, FxBuildHasher>,
    /// The nodes' keys, one after another, and then the one being looked up.
    pub keys: Vec<u8>,
    /// Each node with its key's hash, which spares a look at the node itself.
    table: HashTable<(u32, u32)>,
}

fn spread(hash: u32) -> u64 {
    u64::from(hash).wrapping_mul(0x9e37_79b9_7f4a_7c15)
}

impl Graph {
    /// The node whose key was just added to `keys`, and whether it is new.
    pub fn find_or_add(
        &mut self,
        fork: Fork,
        from: Move,
        at: usize,
        conversation: usize,
    ) -> (u32, bool) {
        let Self { nodes, keys, table, .. } = self;
        let start = |node: usize| node.checked_sub(1).map_or(0, |before| nodes[before].key_end);
        let (new, key) = (nodes.len(), &keys[start(nodes.len())..]);
        let hash = FxBuildHasher.hash_one(key) as u32;
        let is_same = |&(node, its_hash): &(u32, u32)| {
            its_hash == hash && keys[start(node as usize)..nodes[node as usize].key_end] == *key
        };
        if let Some(&(node, _)) = table.find(spread(hash), is_same) {
            keys.truncate(start(new));
            return (node, false);
        }
        nodes.push(Node {
            fork,
            from,
            at: at as u32,
            conversation: conversation as u32,
            moves: 0..0,
            key_end: keys.len(),
        });
        table.insert_unique(spread(hash), (new as u32, hash), |&(_, hash)| spread(hash));
        (new as u32, true)
    }

    pub fn set_moves(&mut self, node: u32, goals: &[Goal]) {
        let first = self.moves.len() as u32;
        self.moves.extend(goals);
        self.nodes[node as usize].moves = first..self.moves.len() as u32;
    }

    pub fn moves(&self, node: u32) -> &[Goal] {
        let moves = &self.nodes[node as usize].moves;
        &self.moves[moves.start as usize..moves.end as usize]
    }

    /// With room for going through it backwards.
    pub fn bytes(&self) -> usize {
        self.nodes.len() * (size_of::<Node>() + 8)
            + self.moves.len() * 12
            + self.keys.len()
            + 12 * self.table.capacity()
            + 128 * self.totals.len()
    }

    /// The moves from the start, up to and with this one.
    pub fn way(&self, last: Move) -> Vec<Move> {
        let mut way: Vec<_> = std::iter::successors(Some(last), |&(node, _)| {
            (node > 0).then(|| self.nodes[node as usize].from)
        })
        .collect();
        way.reverse();
        way
    }

    /// For each node, whether it leads to one that is marked, or is itself.
    pub fn leading_to(&self, mut marked: Vec<bool>) -> Vec<bool> {
        let links = || {
            (0..self.nodes.len() as u32).flat_map(|node| {
                self.moves(node).iter().filter_map(move |goal| {
                    if let Goal::Node(to) = goal { Some((node, *to as usize)) } else { None }
                })
            })
        };
        // The sources of each node's links stand together, from its start to the next one's.
        let mut starts = vec![0_u32; self.nodes.len() + 1];
        links().for_each(|(_, to)| starts[to] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut sources = vec![0; starts[self.nodes.len()] as usize];
        for (from, to) in links() {
            starts[to] -= 1;
            sources[starts[to] as usize] = from;
        }
        let mut pending: Vec<_> = (0..marked.len()).filter(|&node| marked[node]).collect();
        while let Some(node) = pending.pop() {
            for &source in &sources[starts[node] as usize..starts[node + 1] as usize] {
                if !std::mem::replace(&mut marked[source as usize], true) {
                    pending.push(source as usize);
                }
            }
        }
        marked
    }
}
