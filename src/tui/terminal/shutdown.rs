//! Restoring the terminal without leaving its query replies for the shell to read.

use std::io::{self, IsTerminal};
use std::sync::mpsc::channel;
use std::time::{Duration, Instant};

use crossterm::event::{Event, KeyCode, KeyModifiers};

use super::TerminalSession;
use super::threads::{TerminalEvent, WriterCommand};

/// How long to wait for a congested terminal's replies, and again for it to be restored. The first
/// timeout applies after a signal, and the second after a key.
pub const SIGNAL_EXIT_TIMEOUT: Duration = Duration::from_millis(500);
pub const NORMAL_EXIT_TIMEOUT: Duration = Duration::from_secs(10);
/// How long after the first query to wait for a terminal that has not replied yet, and may not
/// support the query.
const FIRST_REPLY_TIMEOUT: Duration = Duration::from_secs(5);

impl TerminalSession {
    pub(super) fn restore_terminal(&mut self, exit_text: String, timeout: Duration) {
        self.await_query_replies(timeout);
        let (done, restored) = channel();
        if self.writer.send(WriterCommand::Restore(exit_text, done)).is_err()
            || restored.recv_timeout(timeout).is_err()
        {
            // The writer is stuck, but raw mode needs no writing to undo.
            let _ = crossterm::terminal::disable_raw_mode();
        }
    }

    /// Waits for outstanding replies, which would otherwise be typed into the shell. Ctrl-C or a
    /// signal ends the wait.
    fn await_query_replies(&mut self, timeout: Duration) {
        let deadline = Instant::now() + timeout;
        while let Some(sent_at) = self.pacer.link.oldest_pending_query_time() {
            let reply_timeout = if self.pacer.link.has_answered() {
                NORMAL_EXIT_TIMEOUT
            } else {
                FIRST_REPLY_TIMEOUT
            };
            let remaining =
                deadline.min(sent_at + reply_timeout).saturating_duration_since(Instant::now());
            if remaining.is_zero() || has_hung_up() {
                return;
            }
            match self.events.recv_timeout(remaining) {
                Ok(TerminalEvent::QueryAnswered) => self.pacer.link.record_reply(Instant::now()),
                Ok(TerminalEvent::Written) => self.is_writing = false,
                Ok(TerminalEvent::Input(event)) if is_ctrl_c(&event) => return,
                Ok(TerminalEvent::HungUp | TerminalEvent::Terminate(_)) | Err(_) => return,
                Ok(_) => {}
            }
        }
    }
}

/// Whether the terminal has gone. Once its far end is closed, a terminal fails `isatty`.
pub fn has_hung_up() -> bool {
    !io::stdout().is_terminal()
}

fn is_ctrl_c(event: &Event) -> bool {
    let Event::Key(key) = event else { return false };
    key.code == KeyCode::Char('c') && key.modifiers.contains(KeyModifiers::CONTROL)
}
