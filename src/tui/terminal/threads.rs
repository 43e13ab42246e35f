//! The threads that wait on the terminal, so that the main loop never has to.
//!
//! No thread is ever joined: a read or write on a dead terminal may never return.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::thread::Builder;

use super::{keyboard, modes};
use crate::live::Waker;

#[derive(Debug, PartialEq)]
pub enum TerminalEvent {
    Input(crossterm::event::Event),
    /// The terminal has answered a query, and so has drawn all that came before it.
    QueryAnswered,
    /// The writer has finished its last job.
    Written,
    /// The terminal is gone.
    HungUp,
    /// The program is asked to stop, by this signal.
    Terminate(i32),
    Suspend,
    Resumed,
    Resized,
    /// A solver has printed or ended, or a watched file has changed.
    Woken,
}

pub enum WriterCommand {
    Frame(Vec<u8>),
    /// Restores the terminal, prints the text, and then signals on the channel.
    Restore(String, Sender<()>),
}

/// Starts the reader, writer and signal threads. Their events, and the waker's, all arrive on one
/// channel.
pub fn spawn_io_threads() -> io::Result<(Receiver<TerminalEvent>, Sender<WriterCommand>, Waker)> {
    let (notify, events) = channel();
    let woken = notify.clone();
    let waker = Arc::new(move || _ = woken.send(TerminalEvent::Woken));
    let (submit, jobs) = channel();
    #[cfg(unix)]
    forward_signals(notify.clone())?;
    keyboard::start(notify.clone())?;
    Builder::new().spawn(move || {
        // A closed channel means that the main loop has ended, so send errors are ignored.
        for job in jobs {
            match job {
                WriterCommand::Frame(bytes) => {
                    let written = modes::write_frame(&bytes);
                    _ = notify
                        .send(written.map_or(TerminalEvent::HungUp, |()| TerminalEvent::Written));
                }
                WriterCommand::Restore(exit_text, done) => {
                    modes::restore_terminal(&exit_text);
                    _ = done.send(());
                }
            }
        }
    })?;
    Ok((events, submit, waker))
}

#[cfg(unix)]
fn forward_signals(notify: Sender<TerminalEvent>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

    let mut signals = signal_hook::iterator::Signals::new([
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH,
    ])?;
    let event = |signal| match signal {
        SIGTSTP => TerminalEvent::Suspend,
        SIGCONT => TerminalEvent::Resumed,
        SIGWINCH => TerminalEvent::Resized,
        other => TerminalEvent::Terminate(other),
    };
    Builder::new()
        .spawn(move || signals.forever().try_for_each(|signal| notify.send(event(signal))).ok())?;
    Ok(())
}
