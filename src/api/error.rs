//! Why a host's call failed.

use std::io;
use std::path::PathBuf;

use crate::report::{Diagnostic, Severity, shown_path};
use crate::runtime::{Fault, Stop};
use crate::value::Text;

/// Why a script could not be run to its end.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The script has a mistake or threw an error, or the host asked for something that is not there.
    #[error(transparent)]
    Script(Diagnostic),
    /// The script exceeded a limit, or was interrupted.
    #[error(transparent)]
    Limit(Diagnostic),
    /// The script's file could not be read.
    #[error("cannot read `{}`: {cause}", shown_path(path))]
    #[non_exhaustive]
    Read {
        /// The file.
        path: PathBuf,
        /// What the system said, or why the file is not text.
        cause: io::Error,
    },
    /// The script's output could not be written.
    #[error("cannot write the script's output: {0}")]
    Output(io::Error),
}

impl Error {
    /// The message, code and place, if the error is about the script's text.
    pub fn diagnostic(&self) -> Option<&Diagnostic> {
        match self {
            Self::Script(diagnostic) | Self::Limit(diagnostic) => Some(diagnostic),
            Self::Read { .. } | Self::Output(_) => None,
        }
    }

    pub(crate) fn of(fault: &Fault) -> Self {
        Self::Script(Diagnostic::new(Severity::Error, fault, None))
    }

    pub(crate) fn into_stop(self) -> Stop {
        match self {
            Self::Script(diagnostic) => Stop::Error(diagnostic),
            Self::Limit(diagnostic) => Stop::Limit(diagnostic),
            Self::Output(cause) => Stop::OutputFailed(cause),
            Self::Read { .. } => Stop::Error(Diagnostic::new(
                Severity::Error,
                &Fault::HostFailed(self.to_string()),
                None,
            )),
        }
    }

    /// What a stop means to the host: the `_return` value if there is one, or an error.
    pub(crate) fn from_stop(stop: Option<Stop>) -> Result<Option<Text>, Self> {
        match stop {
            None => Ok(None),
            Some(Stop::Finished(result)) => Ok(result),
            Some(Stop::Error(diagnostic)) => Err(Self::Script(diagnostic)),
            Some(Stop::Limit(diagnostic)) => Err(Self::Limit(diagnostic)),
            Some(Stop::OutputFailed(cause)) => Err(Self::Output(cause)),
        }
    }
}
