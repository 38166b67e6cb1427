//! Where a step ends, and what counts as one visit to a line.

use std::sync::Arc;

use crate::source::Site;

/// What a host has started, or a game's conversation. A step never runs past the start of the next.
#[derive(Clone, Copy)]
pub enum Episode {
    Entry(u64),
    Conversation(Option<usize>),
}

/// A statement that is about to run.
#[derive(Clone)]
pub struct Position {
    pub site: Site,
    /// The engine's levels, and within them a game's calls.
    pub depth: (usize, usize),
    pub episode: Episode,
}

#[derive(Clone, Copy)]
pub enum Stride {
    In,
    Over,
    Out,
}

pub struct Step {
    pub stride: Stride,
    pub from: Position,
}

impl Step {
    pub fn ends_at(&self, at: &Position) -> bool {
        let from = &self.from;
        let is_new_episode = match (from.episode, at.episode) {
            (Episode::Entry(one), Episode::Entry(other)) => one != other,
            (Episode::Conversation(one), Episode::Conversation(other)) => one != other,
            _ => false,
        };
        is_new_episode
            || match self.stride {
                Stride::In => true,
                Stride::Over => at.depth <= from.depth && !is_member(&at.site, &from.site),
                Stride::Out => at.depth < from.depth,
            }
    }
}

/// A class's body is run to define it, but nobody wants to step over each of its members.
fn is_member(site: &Site, of: &Site) -> bool {
    ["#class", "#modify"].iter().any(|word| of.text().starts_with(word))
        && Arc::ptr_eq(&site.source, &of.source)
        && (of.span.start + 1..of.span.end).contains(&site.span.start)
}

/// The lines that were stopped on and are not yet left, outermost first.
///
/// Going on along such a line is no reason to stop again; going back on it, as a loop does, is.
#[derive(Default)]
pub struct Visits(Vec<Position>);

impl Visits {
    pub fn begin(&mut self, at: &Position) {
        self.0.retain(|it| it.depth < at.depth);
        self.0.push(at.clone());
    }

    pub fn goes_on(&mut self, at: &Position) -> bool {
        self.0.retain(|it| it.depth <= at.depth);
        let Some(last) = self.0.pop_if(|it| it.depth == at.depth) else { return false };
        let goes_on = Arc::ptr_eq(&last.site.source, &at.site.source)
            && last.site.span.start < at.site.span.start
            && last.site.line() == at.site.line();
        if goes_on {
            self.0.push(at.clone());
        }
        goes_on
    }
}
