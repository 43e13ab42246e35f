//! Why a command or a key could not do what the user asked.

use crate::files::FileError;
use crate::optimise::OptimiseOptionError;
use crate::ride::diff::{DiffError, ParseToleranceError};
use crate::ride::{ExpressionError, ParsePositionError};
use crate::text::UnitMismatch;
use crate::track::{SettingError, ZoneRequestError};
use crate::tui::state::{SpawnError, UnknownSeries};

/// An error that the inspector shows as a message, and then carries on.
#[derive(Debug, thiserror::Error)]
pub enum CommandError {
    /// The command does not apply as it was typed. The text says what to type instead.
    #[error("{0}")]
    Usage(String),
    #[error("{0}")]
    Diff(DiffError),
    #[error(transparent)]
    Expression(#[from] ExpressionError),
    #[error(transparent)]
    File(#[from] FileError),
    #[error(transparent)]
    OptimiseOption(#[from] OptimiseOptionError),
    #[error(transparent)]
    Position(#[from] ParsePositionError),
    #[error(transparent)]
    Series(#[from] UnknownSeries),
    #[error(transparent)]
    Setting(#[from] SettingError),
    #[error(transparent)]
    Spawn(#[from] SpawnError),
    #[error(transparent)]
    Tolerance(#[from] ParseToleranceError),
    #[error(transparent)]
    Unit(#[from] UnitMismatch),
    #[error(transparent)]
    Zone(#[from] ZoneRequestError),
}

impl From<String> for CommandError {
    fn from(usage: String) -> Self {
        Self::Usage(usage)
    }
}

impl From<&str> for CommandError {
    fn from(usage: &str) -> Self {
        Self::Usage(usage.into())
    }
}
