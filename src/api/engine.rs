//! The engine: the public face of one machine.

use ref_cast::{RefCastCustom, ref_cast_custom};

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
    pub(crate) fn bare() -> Self {
        let mut machine = Machine::without_functions();
        crate::builtins::install(&mut machine);
        Self { machine }
    }

    /// The engine that a running machine is, for a host's function or front end to call back into.
    #[ref_cast_custom]
    pub(crate) fn of(machine: &mut Machine) -> &mut Self;
}
