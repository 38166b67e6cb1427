//! Times the language server.

fn main() {}
