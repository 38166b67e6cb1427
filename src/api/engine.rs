//! The engine: the public face of one machine.

use ref_cast::{RefCastCustom, ref_cast_custom};

use crate::compile::Backend;
use crate::runtime::Machine;

/// An ELI interpreter.
///
/// Procedures, classes, objects, decorations, functions and parameters last from one run to the
/// next. Variables, triggers and messages start afresh. Engines share nothing.
///
/// ```
/// let mut engine = eli::Engine::new();
/// engine.run_text(r#"#begin; &door.Create(Door, ""); &door.Add(State, open); #end;"#)?;
/// let state = engine.run_text("#begin; _return(&door.State); #end;")?;
/// assert_eq!(state.as_deref(), Some("open"));
/// # Ok::<(), eli::Error>(())
/// ```
#[derive(RefCastCustom)]
#[repr(transparent)]
pub struct Engine {
    pub(crate) machine: Machine,
}

impl Engine {
    /// An engine with the built-in functions, that has yet to be told how to bind plug-ins.
    ///
    /// A debug build turns the fast paths off if `ELI_PLAIN` is set, so that tests can run both ways.
    pub(crate) fn bare() -> Self {
        Self::with_fast_paths(!cfg!(debug_assertions) || std::env::var_os("ELI_PLAIN").is_none())
    }

    pub(crate) fn with_fast_paths(is_quick: bool) -> Self {
        let backend =
            if is_quick { &Backend { is_quick: true } } else { &Backend { is_quick: false } };
        Self { machine: Machine::new(backend, crate::builtins::install) }
    }

    /// The engine that a running machine is, for a host's function or front end to call back into.
    #[ref_cast_custom]
    pub(crate) fn of(machine: &mut Machine) -> &mut Self;
}
