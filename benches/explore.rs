//! Times exploring a game.

fn main() {}
