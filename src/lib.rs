//! An interpreter for ELI, the Extern Logic Interpreter: a small scripting language that lets an
//! application's logic change without a rebuild.
//!
//! ```
//! let mut engine = eli::Engine::new();
//! let result = engine.run_text("#begin; $area = 6 * 7; _return($area); #end;")?;
//! assert_eq!(result.as_deref(), Some("42"));
//!
//! let error = engine.run_text("#begin;\n$area = 6 * $side;\n#end;").unwrap_err();
//! let diagnostic = error.diagnostic().unwrap();
//! assert_eq!(diagnostic.code(), "unknown-variable");
//! assert_eq!(diagnostic.location().unwrap().line, 2);
//! # Ok::<(), eli::Error>(())
//! ```
//!
//! Start at [`Engine`].

// The browser build leaves out the C interface, which alone uses some of the rest.
#![cfg_attr(not(any(unix, windows)), allow(dead_code))]

#[cfg(test)]
mod agreement;
mod api;
mod assembly;
mod builtins;
mod check;
mod compile;
mod e1p;
mod eval;
mod ffi;
mod os;
mod report;
mod runtime;
mod source;
mod syntax;
mod value;

pub use api::*;
pub use report::{Diagnostic, Location, Severity};
pub use runtime::dump::Stack;
