//! Progress bars.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that finishes within this time shows no progress bar.
const SHOW_DELAY: Duration = Duration::from_millis(300);
/// The number of steps in a full bar.
const STEPS: u64 = 1000;

/// A bar on standard error, if that is a terminal and the work takes a while. Dropping clears it.
pub struct ProgressIndicator {
    /// The time at which the bar appears, or `None` if it is never shown.
    show_after: Option<Instant>,
    bar: Option<ProgressBar>,
    label: &'static str,
}

impl ProgressIndicator {
    pub fn new(label: &'static str, is_enabled: bool) -> Self {
        Self {
            label,
            show_after: (is_enabled && io::stderr().is_terminal())
                .then(|| Instant::now() + SHOW_DELAY),
            bar: None,
        }
    }

    /// Progress callback that shows the fraction done and never cancels.
    pub fn show_and_continue(&mut self, fraction: f64) -> bool {
        self.show_fraction(fraction);
        true
    }

    /// Shows a count in place of a bar, for work whose end is not known.
    pub fn show_count(&mut self, done: u64) {
        if self.show_after.is_some_and(|due| Instant::now() >= due) {
            let template = format!("{{human_pos}} {}", self.label);
            self.bar.get_or_insert_with(|| new_bar(&template)).set_position(done);
        }
    }

    /// Shows the fraction of the work that is done, from 0 to 1.
    pub fn show_fraction(&mut self, fraction: f64) {
        if self.show_after.is_some_and(|due| Instant::now() >= due) {
            let template = || format!("{} [{{bar:40}}] {{percent}}%", self.label);
            let bar = self.bar.get_or_insert_with(|| new_bar(&template()));
            bar.set_position(bar.position().max((STEPS as f64 * fraction) as u64));
        }
    }
}

fn new_bar(template: &str) -> ProgressBar {
    let style =
        ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(STEPS)
        .with_style(style.progress_chars("=> "))
        .with_finish(ProgressFinish::AndClear)
}
