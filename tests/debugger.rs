//! `eli dap`, and hosts that let it attach. `.ci/debugger` drives it with a client that is not ours.

#[path = "debugger/attaching.rs"]
mod attaching;
#[path = "debugger/editor.rs"]
mod editor;
#[path = "debugger/games.rs"]
mod games;
#[path = "debugger/launching.rs"]
mod launching;
#[path = "debugger/stepping.rs"]
mod stepping;
mod support;
#[path = "debugger/values.rs"]
mod values;
