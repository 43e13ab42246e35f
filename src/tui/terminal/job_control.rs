//! Suspending the program on Ctrl-Z, which in raw mode arrives as a key and sends no signal.

#[cfg(unix)]
use rustix::process::{self, Signal};

/// Whether a shell can resume the process. Under `ssh -t host heartline` there is none.
#[cfg(unix)]
pub fn can_suspend() -> bool {
    let leads_session = process::getsid(None) == Ok(process::getpid());
    !(leads_session && std::env::var_os("SSH_TTY").is_some())
}

/// Stops until resumed. Like the terminal's own Ctrl-Z, the signal goes to the whole foreground
/// job, or else a script that started the program would keep the shell waiting.
#[cfg(unix)]
pub fn suspend() {
    let in_foreground = rustix::termios::tcgetpgrp(std::io::stdout()) == Ok(process::getpgrp());
    // If the process cannot be stopped, it carries on.
    let _ = if in_foreground {
        process::kill_current_process_group(Signal::STOP)
    } else {
        process::kill_process(process::getpid(), Signal::STOP)
    };
}

#[cfg(not(unix))]
pub fn can_suspend() -> bool {
    false
}

#[cfg(not(unix))]
pub fn suspend() {}
