//! The one layer that puts results into words, for the command line, the inspector and the report.
//!
//! Every lower layer returns its results as data. Each file here formats the data that it is
//! named for, mostly as a `Display` impl with one exhaustive `match`.

mod audit;
mod charts;
mod diff;
mod ending;
mod energy;
mod events;
mod export;
mod expression;
mod files;
mod findings;
mod headline;
mod limits;
#[cfg(feature = "cli")]
mod live;
mod notices;
mod optimise;
mod optimise_error;
mod recording;
mod runs;
mod settings;
mod stall;
mod summary;
mod sweep;
mod trace_file;
mod track;
mod trials;

pub use charts::{ChartKind, ChartSeries, ChartSpec};
pub use events::EventRow;
pub use headline::Headline;
pub use summary::{SummaryRow, SummaryTopic};

/// Who the words are for. A page is read where no flag or command can be typed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Audience {
    Terminal,
    Page,
}

impl Audience {
    /// Returns a hint about what to type, or an empty string for a page.
    fn terminal_only_hint(self, text: &str) -> &str {
        if self == Self::Terminal { text } else { "" }
    }
}
