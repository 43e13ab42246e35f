//! Standard output and error for the headless commands.

use std::io::{self, BufWriter, StdoutLock, Write};
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use color_eyre::eyre::{Report, Result, bail};
use signal_hook::consts::SIGINT;

use crate::files::{OutputFile, OutputFormat, write_error};
use crate::text::escape_control_chars;

/// An error that ends the program with the given exit status and no message.
#[derive(Debug, thiserror::Error)]
#[error("stopped")]
pub struct SilentExit(pub u8);

/// Writes one line to standard error, ignoring a failure, which could not be reported anyway.
pub fn print_diagnostic(label: &str, message: &str) {
    let _ = writeln!(io::stderr(), "{label}: {}", escape_control_chars(message));
}

pub fn print_notices(notices: &[impl ToString]) {
    notices.iter().for_each(|notice| print_diagnostic("notice", &notice.to_string()));
}

/// Where a command's output goes: standard output, or a file that is written whole or not at all.
pub enum OutputSink<'a> {
    Stdout(BufWriter<StdoutLock<'static>>),
    /// The atomic holds the number of the signal that asked the program to stop, or 0.
    File(OutputFile, &'a Path, Arc<AtomicUsize>),
}

impl<'a> OutputSink<'a> {
    pub fn stdout() -> Self {
        Self::Stdout(BufWriter::with_capacity(1 << 16, io::stdout().lock()))
    }

    pub fn open(path: &'a Path, format: OutputFormat, inputs: &[&Path]) -> Result<Self> {
        if path == Path::new("-") {
            return Ok(Self::stdout());
        }
        let output = OutputFile::create(path, format, inputs)?;
        // Signals are caught, because exiting at once would leave the temporary file behind.
        let signal = Arc::new(AtomicUsize::new(0));
        for number in terminating_signals().filter(|_| output.uses_temp_file()) {
            signal_hook::flag::register_usize(number, signal.clone(), number as usize)?;
        }
        Ok(Self::File(output, path, signal))
    }

    pub fn write(
        &mut self,
        write: impl FnOnce(&mut &mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        self.check_signals()?;
        let (mut out, path): (&mut dyn Write, _) = match self {
            Self::Stdout(out) => (out, None),
            Self::File(out, path, _) => (out, Some(*path)),
        };
        write(&mut out).map_err(|error| write_error_report(path, &error))
    }

    pub fn check_signals(&self) -> Result<()> {
        match self {
            Self::File(_, _, signal) if signal.load(Ordering::Relaxed) != 0 => {
                Err(SilentExit(128 + signal.load(Ordering::Relaxed) as u8).into())
            }
            _ => Ok(()),
        }
    }

    /// Clears a pending Ctrl-C so that the file can be finished. Any other signal still stops the
    /// write.
    pub fn clear_interrupt(&self) {
        if let Self::File(_, _, signal) = self {
            let relaxed = Ordering::Relaxed;
            let _ = signal.compare_exchange(SIGINT as usize, 0, relaxed, relaxed);
        }
    }

    pub fn finish(self) -> Result<()> {
        self.check_signals()?;
        match self {
            Self::Stdout(mut out) => out.flush().map_err(|error| write_error_report(None, &error)),
            Self::File(out, path, _) => {
                out.finish().map_err(|error| write_error_report(Some(path), &error))
            }
        }
    }
}

/// A Ctrl-C handler for work that can return a partial result when it is stopped early.
pub struct CtrlCWatcher(Arc<AtomicBool>);

impl CtrlCWatcher {
    /// Installs a handler that records Ctrl-C instead of ending the program.
    pub fn install() -> Result<Self> {
        let is_pressed = Arc::new(AtomicBool::new(false));
        if terminating_signals().any(|signal| signal == SIGINT) {
            signal_hook::flag::register(SIGINT, is_pressed.clone())?;
        }
        Ok(Self(is_pressed))
    }

    /// Makes Ctrl-C end the program again.
    pub fn restore_default_handler(self) -> Result<()> {
        if terminating_signals().any(|signal| signal == SIGINT) {
            signal_hook::flag::register_conditional_default(
                SIGINT,
                Arc::new(AtomicBool::new(true)),
            )?;
        }
        Ok(())
    }

    pub fn is_pressed(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// The signals that would end the program, less any that it was told to ignore, as by `nohup`.
fn terminating_signals() -> impl Iterator<Item = i32> {
    use signal_hook::consts::*;
    #[cfg(unix)]
    let others = [SIGHUP, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU, SIGXFSZ];
    #[cfg(not(unix))]
    let others = [];
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:")).unwrap_or_default();
    let ignored = u64::from_str_radix(mask.trim(), 16).unwrap_or(0);
    let is_not_ignored = move |signal: &i32| ignored >> (signal - 1) & 1 == 0;
    TERM_SIGNALS.iter().copied().chain(others).filter(is_not_ignored)
}

/// Whether the error only means that the reader closed the pipe.
pub fn is_broken_pipe(error: &Report) -> bool {
    matches!(error.downcast_ref(), Some(SilentExit(0)))
}

/// Converts a write error to a report. A closed pipe, as `head` leaves, is a silent success.
fn write_error_report(path: Option<&Path>, error: &io::Error) -> Report {
    match error.kind() {
        io::ErrorKind::BrokenPipe => SilentExit(0).into(),
        _ => write_error(path.unwrap_or(Path::new("standard output")), error).into(),
    }
}

/// Prints to standard output. A closed pipe is ignored, so that it cannot change the exit status.
pub fn print(text: &str) -> Result<()> {
    let mut sink = OutputSink::stdout();
    match sink.write(|out| out.write_all(text.as_bytes())).and_then(|()| sink.finish()) {
        Err(error) if is_broken_pipe(&error) => Ok(()),
        other => other,
    }
}

pub fn print_json(value: &serde_json::Value) -> Result<()> {
    print(&format!("{value:#}\n"))
}

/// Whether the rows of `--csv` go to standard output, which they cannot share with JSON.
pub fn are_rows_on_stdout(csv: Option<&Path>, as_json: bool) -> Result<bool> {
    let on_stdout = csv == Some(Path::new("-"));
    if on_stdout && as_json {
        bail!("--json and --csv - would both write to standard output; give --csv a file");
    }
    Ok(on_stdout)
}
