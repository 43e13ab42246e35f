//! Progress bars.

use std::io::{self, IsTerminal};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that is over sooner than this shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);
/// A full bar is this many steps long.
const STEPS: u64 = 1000;

/// A bar on standard error, if that is a terminal and the work takes a while. Dropping clears it.
pub struct Progress {
    /// When the bar is due, if there is a terminal for it.
    due: Option<Instant>,
    bar: Option<ProgressBar>,
    verb: &'static str,
}

impl Progress {
    pub fn new(verb: &'static str, wanted: bool) -> Self {
        Self {
            verb,
            due: (wanted && io::stderr().is_terminal()).then(|| Instant::now() + PATIENCE),
            bar: None,
        }
    }

    /// Shows the `share`, for work that asks whether to go on. Here only a signal stops it.
    pub fn goes_on(&mut self, share: f64) -> bool {
        self.show(share);
        true
    }

    /// Shows a count in place of a bar, for work whose end is not known.
    pub fn count(&mut self, done: u64) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let template = format!("{{human_pos}} {}", self.verb);
            self.bar.get_or_insert_with(|| new_bar(&template)).set_position(done);
        }
    }

    /// `share` is how much of the work is done, from 0 to 1.
    pub fn show(&mut self, share: f64) {
        if self.due.is_some_and(|due| Instant::now() >= due) {
            let template = || format!("{} [{{bar:40}}] {{percent}}%", self.verb);
            let bar = self.bar.get_or_insert_with(|| new_bar(&template()));
            bar.set_position(bar.position().max((STEPS as f64 * share) as u64));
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
