//! The lines that a solver prints besides its rows, in bounded memory.

use std::collections::VecDeque;
use std::sync::{Mutex, MutexGuard, PoisonError};

use crate::text::{escape_control_chars, truncate_with_ellipsis};

/// The number of messages that are kept with their rows. Later ones are only counted.
const MAX_KEPT: usize = 10_000;
/// A message is cut to this many characters.
const MAX_MESSAGE_CHARS: usize = 300;
/// The number of most recent messages that are also kept, to show how a solver failed.
const MAX_RECENT: usize = 18;

#[derive(Debug, Default)]
pub struct MessageLog(Mutex<StoredMessages>);

#[derive(Debug, Default)]
struct StoredMessages {
    /// Messages, each with the index of the preceding row, or 0 if it came before any.
    kept: Vec<(u64, String)>,
    latest: VecDeque<String>,
    count: u64,
}

impl MessageLog {
    fn lock(&self) -> MutexGuard<'_, StoredMessages> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Adds a line that was printed after this many `rows`.
    pub(super) fn add(&self, rows: u64, line: &str) {
        let line = truncate_with_ellipsis(line.trim_end(), MAX_MESSAGE_CHARS).replace('\t', " ");
        let line = escape_control_chars(&line).into_owned();
        let mut stored = self.lock();
        stored.count += 1;
        if stored.kept.len() < MAX_KEPT {
            stored.kept.push((rows.saturating_sub(1), line.trim_start().into()));
        }
        if stored.latest.len() == MAX_RECENT {
            stored.latest.pop_front();
        }
        stored.latest.push_back(line);
    }

    /// The count of all messages, kept or not.
    #[cfg(feature = "cli")]
    pub fn count(&self) -> u64 {
        self.lock().count
    }

    /// The messages that belong to the row at `index`, safe to print.
    pub fn messages_at_row(&self, index: u64) -> Vec<String> {
        let kept = &self.lock().kept;
        let start = kept.partition_point(|(row, _)| *row < index);
        let at_row = kept[start..].iter().take_while(|(row, _)| *row == index);
        at_row.map(|(_, line)| line.clone()).collect()
    }

    /// The last few messages, safe to print.
    #[cfg(feature = "cli")]
    pub fn latest(&self) -> Vec<String> {
        self.lock().latest.iter().cloned().collect()
    }
}
