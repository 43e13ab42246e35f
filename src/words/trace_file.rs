//! User-facing text for what reading a trace noticed.

use std::fmt;

use super::files::{format_list, format_quoted_list};
use crate::text::quote_for_message;
use crate::trace::{CrashCause, TraceCrash, TraceReadNotice};

impl fmt::Display for TraceReadNotice {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::File(notice) => notice.fmt(f),
            Self::UnmatchedMapping(name) => {
                write!(
                    f,
                    "the header lacks the column {}, which was to be renamed",
                    quote_for_message(name)
                )
            }
            Self::Aliased(pairs) => {
                let headings: Vec<String> = pairs.iter().map(|(text, _)| text.clone()).collect();
                let names: Vec<&str> = pairs.iter().map(|(_, column)| column.name()).collect();
                write!(f, "read {} as {}", format_quoted_list(&headings), format_list(&names))
            }
            Self::UnitConverted { heading, column } => {
                let heading = quote_for_message(heading);
                write!(f, "read {heading} as {}, converted to {}", column.name(), column.unit())
            }
            Self::UnknownUnit { heading, column } => {
                let heading = quote_for_message(heading);
                write!(f, "the unit of {heading} is not known, and is taken as {}", column.unit())
            }
            Self::UnixTimestamps(unit) => {
                write!(
                    f,
                    "its clock counts {unit} from 1970, so time is counted from its first row"
                )
            }
            Self::MissingInFirstRow(columns) => {
                let names: Vec<&str> = columns.iter().map(|column| column.name()).collect();
                write!(
                    f,
                    "the first row has no number for {}, so only a diff uses it: a column is shown \
                     and audited only if every row has it",
                    format_list(&names)
                )
            }
            Self::NonNumericColumns(labels) => {
                write!(
                    f,
                    "left out the cells of {} that are not numbers",
                    format_quoted_list(labels)
                )
            }
        }
    }
}

impl fmt::Display for TraceCrash {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let line = self.line;
        match &self.cause {
            CrashCause::NotFinite { column, text } => {
                let text = quote_for_message(text);
                write!(f, "{} is {text} on line {line}, and no later row is read", column.name())
            }
            CrashCause::CutOff => {
                write!(f, "line {line} is cut off, as if the solver crashed while printing it")
            }
        }
    }
}
