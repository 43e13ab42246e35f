//! User-facing text for where two runs differ, and for why they cannot be compared.

use std::fmt;

use super::files::format_quoted_list;
use crate::ride::diff::{
    DiffError, RowDifference, RunDiff, RunEnd, StageDifference, UnknownStageReason,
};
use crate::text::format_compact;

impl fmt::Display for DiffError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::MissingKeyColumn(column) => write!(
                f,
                "both runs need a column {} to be paired by it; add it, or pair them another way \
                 with --by",
                column.name()
            ),
            Self::NoSharedColumns => f.write_str(
                "the runs have no physical column in common to compare, and a clock alone shows \
                 nothing; map a trace's column names with --columns",
            ),
            Self::NoNumbers => f.write_str(
                "nothing physical was compared, as no shared column has a number in both runs; \
                 print a position or a speed in both",
            ),
            Self::NoColumnInToleranceUnit => f.write_str(
                "the runs have no physical column in common that is in the tolerance's unit; give \
                 another unit, or none",
            ),
        }
    }
}

impl std::error::Error for DiffError {}

impl RunDiff {
    /// The columns of each file that the other run lacks, and any caution about interpolation.
    /// `names` are those of the two runs.
    pub fn notices(&self, names: [&str; 2]) -> Vec<String> {
        let sides = names
            .into_iter()
            .zip(&self.unshared_columns)
            .filter(|(_, columns)| !columns.is_empty());
        let mut notices: Vec<String> = sides
            .map(|(name, columns)| {
                format!("left out {}, which only {name} has", format_quoted_list(columns))
            })
            .collect();
        if self.interpolates_sparser_run {
            notices.push(format!(
                "{} has fewer rows, so some of the difference comes from interpolating it; \
                 name it first to compare at its own rows",
                names[1]
            ));
        }
        notices
    }
}

impl fmt::Display for StageDifference {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let Self { stage, quantity, unit, values: [a, b] } = self;
        // The fewest digits, from 7, that tell the two apart.
        let digits = (7..17)
            .find(|digits| format_compact(*a, *digits) != format_compact(*b, *digits))
            .unwrap_or(17);
        let [a, b] = [a, b].map(|value| format_compact(*value, digits));
        write!(f, "{stage}, where {quantity} is {a} against {b} {unit}")
    }
}

impl fmt::Display for UnknownStageReason {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::AtStart => "cannot tell, as the runs differ before their first step",
            Self::Tolerance => {
                "cannot tell with a tolerance, as the runs may have diverged earlier"
            }
            Self::NoTrack => "cannot tell without the track; compare a trace with the track itself",
            Self::Thinned => "cannot tell, as a trace lacks the tick before; write every tick",
            Self::OtherMethod => "cannot tell, as a trace does not follow this solver's stages",
            Self::SubSteps => "cannot tell, as a trace does not show this tick's sub-steps",
            Self::TooSmall => "cannot tell, as no stage's result differs by more than rounding",
        })
    }
}

impl RunEnd {
    /// The ending's name in JSON, if the ending is known.
    pub fn name(self) -> Option<&'static str> {
        match self {
            Self::Known(end) => Some(end.name()),
            Self::Crashed => Some("crashed"),
            Self::Unknown => None,
        }
    }
}

impl RowDifference {
    /// Describes the difference. `names` are those of the two runs.
    pub fn describe(&self, names: [&str; 2]) -> String {
        let [a, b] = self.values;
        let column = &self.column;
        let format_value =
            |value: f64| if value.is_nan() { "empty".into() } else { format!("{value:?}") };
        match self.ended_side {
            Some(ended) => {
                format!("{} has no such row, but {} does", names[ended], names[1 - ended])
            }
            None if (a - b).is_finite() => {
                format!(
                    "{column} is {a:?} against {b:?}, a difference of {}",
                    format_compact(a - b, 3)
                )
            }
            None => format!("{column} is {} against {}", format_value(a), format_value(b)),
        }
    }
}
