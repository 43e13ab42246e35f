//! The output of a solver subprocess: rows on standard output, and messages on standard error.

use std::fs::File;
use std::io::{self, PipeReader, Read};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::trace::TraceFeed;

/// Standard error is cut into lines of at most this many bytes.
const MAX_LINE: usize = 4096;

/// Reads standard output with escape sequences removed, and forwards standard error to the feed.
pub struct SolverOutput {
    stdout: File,
    /// Standard error, until that ends.
    stderr: Option<PipeReader>,
    feed: Arc<TraceFeed>,
    /// Bytes of standard error that have not been forwarded yet.
    pending_stderr: Vec<u8>,
    escapes: [EscapeFilter; 2],
    /// Set once standard output has been read to its end.
    pub is_at_end: Arc<AtomicBool>,
}

impl SolverOutput {
    /// Creates the reader, and also returns the solver's ends of standard output and standard
    /// error.
    pub fn open(feed: Arc<TraceFeed>) -> io::Result<(Self, [Stdio; 2])> {
        let (stdout, stderr, solver_ends) = platform::channels()?;
        let escapes = Default::default();
        let is_at_end = Arc::default();
        Ok((
            Self { stdout, stderr, feed, pending_stderr: Vec::new(), escapes, is_at_end },
            solver_ends,
        ))
    }

    fn read_stderr(&mut self) {
        let mut chunk = vec![0; 1 << 16];
        match self.stderr.as_mut().map(|stderr| stderr.read(&mut chunk)) {
            Some(Ok(count @ 1..)) => {
                let kept = self.escapes[1].strip(&mut chunk[..count]);
                self.pending_stderr.extend(&chunk[..kept]);
            }
            Some(Err(error)) if error.kind() == io::ErrorKind::Interrupted => {}
            _ => {
                self.stderr = None;
                self.pending_stderr.push(b'\n');
            }
        }
    }

    fn forward_stderr_lines(&mut self) {
        let is_ending = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let whole = self.pending_stderr.iter().rposition(is_ending).map_or(0, |last| last + 1);
        let taken = if self.pending_stderr.len() - whole > MAX_LINE {
            self.pending_stderr.len()
        } else {
            whole
        };
        let lines = self.pending_stderr[..taken].split(is_ending);
        for line in lines.filter(|line| !line.trim_ascii().is_empty()) {
            self.feed.add_message(&String::from_utf8_lossy(line));
        }
        self.pending_stderr.drain(..taken);
    }

    fn drain_stderr(&mut self) {
        while self.stderr.is_some() {
            self.read_stderr();
            self.forward_stderr_lines();
        }
        self.is_at_end.store(true, Ordering::Relaxed);
    }
}

impl Read for SolverOutput {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            // The rows that were read together with these messages have been taken by now.
            self.forward_stderr_lines();
            let [has_stdout, has_stderr] = platform::wait(&self.stdout, self.stderr.as_ref())?;
            if has_stderr {
                self.read_stderr();
            }
            if !has_stdout {
                continue;
            }
            match self.stdout.read(buffer) {
                Ok(count @ 1..) => match self.escapes[0].strip(&mut buffer[..count]) {
                    0 => {}
                    kept => return Ok(kept),
                },
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                // On Linux, a pseudo-terminal ends with an error.
                _ => {
                    self.forward_stderr_lines();
                    self.drain_stderr();
                    return Ok(0);
                }
            }
        }
    }
}

/// Removes the escape sequences with which a program colours its text on a terminal.
#[derive(Clone, Copy, Default, PartialEq)]
enum EscapeFilter {
    #[default]
    Text,
    AfterEscape,
    /// In `ESC [`, which ends with a letter.
    Control,
    /// In `ESC ]`, such as a title or a link, which ends with a bell or another escape.
    Command,
}

impl EscapeFilter {
    /// Moves the text to the start of `bytes`, and gives its length.
    fn strip(&mut self, bytes: &mut [u8]) -> usize {
        let mut kept = 0;
        for index in 0..bytes.len() {
            let byte = bytes[index];
            // An unterminated sequence must not swallow the following rows.
            let is_text = byte == b'\n' || (*self == Self::Text && byte != 0x1b);
            *self = match (*self, byte) {
                _ if is_text => Self::Text,
                (_, 0x1b) | (Self::AfterEscape, 0x20..=0x2f) => Self::AfterEscape,
                (Self::AfterEscape, b'[') | (Self::Control, ..0x40) => Self::Control,
                (Self::Command, 0x07) => Self::Text,
                (Self::AfterEscape, b']') | (Self::Command, _) => Self::Command,
                _ => Self::Text,
            };
            bytes[kept] = byte;
            kept += usize::from(is_text);
        }
        kept
    }
}

/// Our end of standard output, our end of standard error if that is apart, and the solver's ends.
type Channels = (File, Option<PipeReader>, [Stdio; 2]);

#[cfg(unix)]
mod platform {
    use std::fs::File;
    use std::io::{self, PipeReader};
    use std::os::fd::OwnedFd;

    use rustix::event::{PollFd, PollFlags, poll};
    use rustix::fs::{Mode, OFlags};
    use rustix::io::{FdFlags, fcntl_setfd, retry_on_intr};
    use rustix::pty::{OpenptFlags, grantpt, openpt, ptsname, unlockpt};
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};

    /// Opens the channels. Standard output is a pseudo-terminal if possible, because C and Python
    /// buffer their output to a pipe.
    pub fn channels() -> io::Result<super::Channels> {
        let pipe = || io::pipe().map(|(reader, writer)| (reader.into(), writer.into()));
        let (ours, solvers) = pseudo_terminal().or_else(|_| pipe())?;
        let (stderr, solvers_stderr) = io::pipe()?;
        Ok((ours.into(), Some(stderr), [solvers.into(), solvers_stderr.into()]))
    }

    fn pseudo_terminal() -> io::Result<(OwnedFd, OwnedFd)> {
        let ours = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        fcntl_setfd(&ours, FdFlags::CLOEXEC)?;
        grantpt(&ours)?;
        unlockpt(&ours)?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let solvers = rustix::fs::open(ptsname(&ours, Vec::new())?, flags, Mode::empty())?;
        let mut modes = tcgetattr(&solvers)?;
        modes.make_raw();
        tcsetattr(&solvers, OptionalActions::Now, &modes)?;
        Ok((ours, solvers))
    }

    /// Waits until either can be read, and says which can.
    pub fn wait(stdout: &File, stderr: Option<&PipeReader>) -> io::Result<[bool; 2]> {
        let mut polled = vec![PollFd::new(stdout, PollFlags::IN)];
        polled.extend(stderr.map(|stderr| PollFd::new(stderr, PollFlags::IN)));
        retry_on_intr(|| poll(&mut polled, None))?;
        Ok([0, 1].map(|index| polled.get(index).is_some_and(|one| !one.revents().is_empty())))
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::File;
    use std::io::{self, PipeReader};
    use std::os::windows::io::OwnedHandle;

    /// Two pipes cannot be waited on together here, so standard error shares the one.
    pub fn channels() -> io::Result<super::Channels> {
        let (reader, writer) = io::pipe()?;
        Ok((OwnedHandle::from(reader).into(), None, [writer.try_clone()?.into(), writer.into()]))
    }

    pub fn wait(_: &File, _: Option<&PipeReader>) -> io::Result<[bool; 2]> {
        Ok([true, false])
    }
}

#[cfg(test)]
mod tests {
    use super::EscapeFilter;

    #[test]
    fn colours_are_removed_wherever_a_read_ends() {
        let printed = b"\x1b[1;32m0.5\x1b(B\x1b[m,\x1b]0;title\x071\x1b]8;;\x1b\\,2\x1b]open\n3\n";
        for size in 1..printed.len() {
            let mut filter = EscapeFilter::default();
            let mut text = Vec::new();
            for chunk in printed.to_vec().chunks_mut(size) {
                let kept = filter.strip(chunk);
                text.extend_from_slice(&chunk[..kept]);
            }
            assert_eq!(text, b"0.5,1,2\n3\n");
        }
    }
}
