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
    /// The writer thread has finished writing a frame.
    Written,
    /// The terminal is gone.
    HungUp,
    /// The program is asked to stop, by this signal.
    Terminate(i32),
    /// SIGTSTP has arrived.
    Suspend,
    /// SIGCONT has arrived.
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
    let (event_sender, events) = channel();
    let wake_sender = event_sender.clone();
    let waker = Arc::new(move || _ = wake_sender.send(TerminalEvent::Woken));
    let (command_sender, commands) = channel();
    #[cfg(unix)]
    forward_signals(event_sender.clone())?;
    keyboard::start(event_sender.clone())?;
    Builder::new().spawn(move || {
        // A closed channel means that the main loop has ended, so send errors are ignored.
        for command in commands {
            match command {
                WriterCommand::Frame(bytes) => {
                    let written = modes::write_frame(&bytes);
                    _ = event_sender
                        .send(written.map_or(TerminalEvent::HungUp, |()| TerminalEvent::Written));
                }
                WriterCommand::Restore(exit_text, done) => {
                    modes::restore_terminal(&exit_text);
                    _ = done.send(());
                }
            }
        }
    })?;
    Ok((events, command_sender, waker))
}

#[cfg(unix)]
fn forward_signals(event_sender: Sender<TerminalEvent>) -> io::Result<()> {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGWINCH};

    let mut signals = signal_hook::iterator::Signals::new([
        SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGWINCH,
    ])?;
    let event_for_signal = |signal| match signal {
        SIGTSTP => TerminalEvent::Suspend,
        SIGCONT => TerminalEvent::Resumed,
        SIGWINCH => TerminalEvent::Resized,
        other => TerminalEvent::Terminate(other),
    };
    Builder::new().spawn(move || {
        signals.forever().try_for_each(|signal| event_sender.send(event_for_signal(signal))).ok()
    })?;
    Ok(())
}
