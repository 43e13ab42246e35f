//! The output of a solver subprocess: rows on standard output, and messages on standard error.

use std::fs::File;
use std::io::{self, PipeReader, Read};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::trace::TraceFeed;

/// An unterminated line of standard error is forwarded once it is longer than this.
const MAX_LINE_BYTES: usize = 4096;

/// Reads standard output with escape sequences removed, and forwards standard error to the feed.
pub struct SolverOutput {
    stdout: File,
    /// Standard error, or `None` once it has closed or if it shares standard output's pipe.
    stderr: Option<PipeReader>,
    feed: Arc<TraceFeed>,
    /// Bytes of standard error that have not been forwarded yet.
    pending_stderr: Vec<u8>,
    stdout_filter: EscapeFilter,
    stderr_filter: EscapeFilter,
    /// Set once standard output has been read to its end.
    pub is_at_end: Arc<AtomicBool>,
}

impl SolverOutput {
    /// Creates the reader, and also returns the solver's ends of standard output and standard
    /// error.
    pub fn open(feed: Arc<TraceFeed>) -> io::Result<(Self, [Stdio; 2])> {
        let (stdout, stderr, solver_ends) = platform::open_channels()?;
        let output = Self {
            stdout,
            stderr,
            feed,
            pending_stderr: Vec::new(),
            stdout_filter: EscapeFilter::default(),
            stderr_filter: EscapeFilter::default(),
            is_at_end: Arc::default(),
        };
        Ok((output, solver_ends))
    }

    fn read_stderr(&mut self) {
        let mut chunk = vec![0; 1 << 16];
        match self.stderr.as_mut().map(|stderr| stderr.read(&mut chunk)) {
            Some(Ok(count @ 1..)) => {
                let kept = self.stderr_filter.strip(&mut chunk[..count]);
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
        let is_line_ending = |byte: &u8| matches!(byte, b'\n' | b'\r');
        let complete_len =
            self.pending_stderr.iter().rposition(is_line_ending).map_or(0, |last| last + 1);
        let forwarded_len = if self.pending_stderr.len() - complete_len > MAX_LINE_BYTES {
            self.pending_stderr.len()
        } else {
            complete_len
        };
        let lines = self.pending_stderr[..forwarded_len].split(is_line_ending);
        for line in lines.filter(|line| !line.trim_ascii().is_empty()) {
            self.feed.add_message(&String::from_utf8_lossy(line));
        }
        self.pending_stderr.drain(..forwarded_len);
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
            // Messages are forwarded one read late, so that they follow the rows read with them.
            self.forward_stderr_lines();
            let [has_stdout, has_stderr] =
                platform::wait_until_readable(&self.stdout, self.stderr.as_ref())?;
            if has_stderr {
                self.read_stderr();
            }
            if !has_stdout {
                continue;
            }
            match self.stdout.read(buffer) {
                Ok(count @ 1..) => match self.stdout_filter.strip(&mut buffer[..count]) {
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
    ControlSequence,
    /// In `ESC ]`, such as a title or a link, which ends with a bell or another escape.
    OsCommand,
}

impl EscapeFilter {
    /// Removes escape sequences in place, and returns the length of the text that remains.
    fn strip(&mut self, bytes: &mut [u8]) -> usize {
        let mut kept = 0;
        for index in 0..bytes.len() {
            let byte = bytes[index];
            // An unterminated sequence must not swallow the following rows.
            let is_text = byte == b'\n' || (*self == Self::Text && byte != 0x1b);
            *self = match (*self, byte) {
                _ if is_text => Self::Text,
                (_, 0x1b) | (Self::AfterEscape, 0x20..=0x2f) => Self::AfterEscape,
                (Self::AfterEscape, b'[') | (Self::ControlSequence, ..0x40) => {
                    Self::ControlSequence
                }
                (Self::OsCommand, 0x07) => Self::Text,
                (Self::AfterEscape, b']') | (Self::OsCommand, _) => Self::OsCommand,
                _ => Self::Text,
            };
            bytes[kept] = byte;
            kept += usize::from(is_text);
        }
        kept
    }
}

/// Our end of standard output, our end of standard error if it is separate, and the solver's ends.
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
    pub fn open_channels() -> io::Result<super::Channels> {
        let pipe = || io::pipe().map(|(reader, writer)| (reader.into(), writer.into()));
        let (our_end, solver_end) = pseudo_terminal().or_else(|_| pipe())?;
        let (stderr, solver_stderr) = io::pipe()?;
        Ok((our_end.into(), Some(stderr), [solver_end.into(), solver_stderr.into()]))
    }

    fn pseudo_terminal() -> io::Result<(OwnedFd, OwnedFd)> {
        let our_end = openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
        fcntl_setfd(&our_end, FdFlags::CLOEXEC)?;
        grantpt(&our_end)?;
        unlockpt(&our_end)?;
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let solver_end = rustix::fs::open(ptsname(&our_end, Vec::new())?, flags, Mode::empty())?;
        let mut modes = tcgetattr(&solver_end)?;
        modes.make_raw();
        tcsetattr(&solver_end, OptionalActions::Now, &modes)?;
        Ok((our_end, solver_end))
    }

    /// Blocks until standard output or standard error is readable, and returns which of them are.
    pub fn wait_until_readable(
        stdout: &File,
        stderr: Option<&PipeReader>,
    ) -> io::Result<[bool; 2]> {
        let mut polled = vec![PollFd::new(stdout, PollFlags::IN)];
        polled.extend(stderr.map(|stderr| PollFd::new(stderr, PollFlags::IN)));
        retry_on_intr(|| poll(&mut polled, None))?;
        let is_readable = |fd: &PollFd| !fd.revents().is_empty();
        Ok([0, 1].map(|index| polled.get(index).is_some_and(is_readable)))
    }
}

#[cfg(not(unix))]
mod platform {
    use std::fs::File;
    use std::io::{self, PipeReader};
    use std::os::windows::io::OwnedHandle;

    /// Two pipes cannot be waited on together here, so both outputs share one pipe.
    pub fn open_channels() -> io::Result<super::Channels> {
        let (reader, writer) = io::pipe()?;
        Ok((OwnedHandle::from(reader).into(), None, [writer.try_clone()?.into(), writer.into()]))
    }

    pub fn wait_until_readable(_: &File, _: Option<&PipeReader>) -> io::Result<[bool; 2]> {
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
