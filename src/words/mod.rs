//! The one layer that puts results into words, for the command line, the inspector and the report.
//!
//! Every lower layer returns its results as data. Each file here formats the data of
//! the module of the same name, mostly as a `Display` impl with one exhaustive `match`.

mod audit;
mod charts;
mod diff;
mod energy;
mod events;
mod export;
mod expression;
mod files;
mod findings;
mod limits;
#[cfg(feature = "cli")]
mod live;
mod optimise;
mod recording;
mod runs;
mod settings;
mod summary;
mod trace_file;
mod track;
mod trials;
mod verdict;

pub use charts::{ChartKind, ChartSeries, ChartSpec};
pub use events::EventRow;
pub use summary::{SummaryRow, SummaryTopic};
pub use verdict::Headline;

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
