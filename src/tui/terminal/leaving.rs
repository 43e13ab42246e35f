//! Handing the terminal back without leaving its answers for the shell to read.

use std::io::{self, IsTerminal};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyModifiers};

use super::Session;
use super::threads::{Job, TerminalEvent};

/// How long to wait for a clogged terminal's answers, and again for it to take its restoring: after
/// a signal, and after a key.
pub const HASTY_LEAVE: Duration = Duration::from_millis(500);
pub const PATIENT_LEAVE: Duration = Duration::from_secs(10);
/// A terminal that has never answered may never do so. It has this long from the first query.
const FIRST_ANSWER: Duration = Duration::from_secs(5);

impl Session {
    pub(super) fn leave(&mut self, farewell: String, patience: Duration) {
        self.await_answers(patience);
        let (done, left) = channel();
        if self.jobs.send(Job::Leave(farewell, done)).is_err()
            || left.recv_timeout(patience).is_err()
        {
            // The writer is stuck, but raw mode needs no writing to undo.
            let _ = crossterm::terminal::disable_raw_mode();
        }
    }

    /// An answer that came after the terminal was handed back would be typed into the shell.
    /// Ctrl-C or a signal ends the wait.
    fn await_answers(&mut self, patience: Duration) {
        let deadline = Instant::now() + patience;
        while let Some(asked) = self.pacing.link.unanswered_since() {
            let lost_after =
                if self.pacing.link.has_answered() { PATIENT_LEAVE } else { FIRST_ANSWER };
            let left = deadline.min(asked + lost_after).saturating_duration_since(Instant::now());
            if left.is_zero() || has_hung_up() {
                return;
            }
            match self.events.recv_timeout(left) {
                Ok(TerminalEvent::Answered) => self.pacing.link.answered(Instant::now()),
                Ok(TerminalEvent::Written) => self.writing = false,
                Ok(TerminalEvent::Input(event)) if is_ctrl_c(&event) => return,
                Ok(TerminalEvent::HungUp | TerminalEvent::Terminate(_)) | Err(_) => return,
                Ok(_) => {}
            }
        }
    }
}

/// Once its far end is closed, a terminal fails the query that tells it from a file.
pub fn has_hung_up() -> bool {
    !io::stdout().is_terminal()
}

fn is_ctrl_c(event: &Event) -> bool {
    let Event::Key(key) = event else { return false };
    key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL)
}
