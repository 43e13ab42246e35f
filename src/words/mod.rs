//! The one layer that puts results into words, for the command line, the inspector and the report.
//!
//! Every lower layer returns its results as data. Each file here formats the data that it is
//! named for, mostly as a `Display` impl with one exhaustive `match`.

mod audit;
#[cfg(feature = "cli")]
mod charts;
#[cfg(feature = "cli")]
mod diff;
#[cfg(feature = "cli")]
mod ending;
#[cfg(feature = "cli")]
mod energy;
mod events;
#[cfg(feature = "cli")]
mod export;
#[cfg(feature = "cli")]
mod expression;
mod files;
mod findings;
#[cfg(feature = "cli")]
mod headline;
mod limits;
#[cfg(feature = "cli")]
mod live;
mod notices;
#[cfg(feature = "cli")]
mod optimise;
mod optimise_error;
#[cfg(feature = "cli")]
mod recording;
#[cfg(feature = "cli")]
mod runs;
mod settings;
#[cfg(feature = "cli")]
mod stall;
#[cfg(feature = "cli")]
mod summary;
#[cfg(feature = "cli")]
mod sweep;
mod trace_file;
mod track;
mod trials;

#[cfg(feature = "cli")]
pub use {
    charts::{ChartKind, ChartSeries, ChartSpec},
    events::EventRow,
    headline::Headline,
    summary::{SummaryRow, SummaryTopic},
};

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
