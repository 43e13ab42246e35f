//! Reading keys, and the terminal's answers, on threads of their own.

use std::io;
use std::sync::mpsc::Sender;
use std::thread::Builder;

use super::threads::TerminalEvent;

/// Starts the reader threads. Crossterm's reader discards a terminal's query replies, so the bytes
/// go to a `decoder` instead.
#[cfg(unix)]
pub fn start(event_sender: Sender<TerminalEvent>) -> io::Result<()> {
    use std::io::{IsTerminal, Read};
    use std::sync::mpsc::{RecvTimeoutError, channel};

    // Standard input may be a pipe that carries a trace, so the keys then come from `/dev/tty`.
    let mut terminal: Box<dyn Read + Send> = match io::stdin().is_terminal() {
        true => Box::new(io::stdin()),
        false => Box::new(std::fs::File::open("/dev/tty")?),
    };
    let (chunk_sender, chunks) = channel();
    Builder::new().spawn(move || {
        let mut chunk = [0; 4096];
        loop {
            match terminal.read(&mut chunk) {
                Ok(count @ 1..) => _ = chunk_sender.send(chunk[..count].to_vec()),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                _ => return,
            }
        }
    })?;
    Builder::new().spawn(move || {
        let mut decoder = super::decoder::InputDecoder::default();
        loop {
            let events = match chunks.recv_timeout(decoder.read_timeout()) {
                Ok(chunk) => decoder.feed(&chunk),
                Err(RecvTimeoutError::Timeout) => decoder.flush_on_timeout(),
                Err(RecvTimeoutError::Disconnected) => {
                    return event_sender.send(TerminalEvent::HungUp);
                }
            };
            events.into_iter().try_for_each(|event| event_sender.send(event))?;
        }
    })?;
    Ok(())
}

#[cfg(not(unix))]
pub fn start(event_sender: Sender<TerminalEvent>) -> io::Result<()> {
    Builder::new().spawn(move || {
        while let Ok(event) = crossterm::event::read() {
            event_sender.send(TerminalEvent::Input(event))?;
        }
        event_sender.send(TerminalEvent::HungUp)
    })?;
    Ok(())
}
