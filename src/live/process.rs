//! Starting a solver through the shell, and leaving none of its processes behind.

use std::ffi::OsStr;
use std::io;
use std::process::{Child, Command, ExitStatus, Stdio};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A command with all the processes that it starts.
pub struct SolverProcess {
    /// The process through which the others are killed, or `None` once they have been.
    handle: Mutex<Option<Child>>,
    status: OnceLock<Option<ExitStatus>>,
}

impl SolverProcess {
    /// Blocks until the command has ended, and returns its exit status.
    pub fn wait(&self) -> Option<ExitStatus> {
        *self.status.wait()
    }
}

#[cfg(unix)]
impl SolverProcess {
    /// The leader of the process group waits on a pipe that only this program holds, and then kills
    /// the group. So the solver ends even if this program panics or is killed.
    const GUARD_SCRIPT: &str = "trap '' TERM HUP INT; read line; kill -KILL 0";
    /// The milliseconds that a solver has to tidy up, between SIGTERM and SIGKILL.
    const GRACE_MILLIS: u32 = 50;

    pub fn start(command: &OsStr, stdout: Stdio, stderr: Stdio) -> io::Result<Arc<Self>> {
        use std::os::unix::process::CommandExt;

        let shell = |script: &OsStr| {
            let mut shell = Command::new("/bin/sh");
            shell.arg("-c").arg(script).stdout(Stdio::null()).stderr(Stdio::null());
            shell
        };
        let guard =
            shell(Self::GUARD_SCRIPT.as_ref()).stdin(Stdio::piped()).process_group(0).spawn()?;
        let group = guard.id() as i32;
        let mut solver = shell(command);
        solver.stdin(Stdio::null()).stdout(stdout).stderr(stderr).process_group(group);
        let mut child = solver.spawn()?;
        let process = Arc::new(Self { handle: Mutex::new(Some(guard)), status: OnceLock::new() });
        let shared = process.clone();
        std::thread::Builder::new().spawn(move || {
            shared.status.get_or_init(|| child.wait().ok());
            // Whatever the command left running would keep its output open.
            shared.terminate();
        })?;
        Ok(process)
    }

    /// Ends the whole process group.
    pub fn terminate(&self) {
        use rustix::process::{Pid, Signal, kill_process_group};

        let mut handle = self.handle.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(mut guard) = handle.take() else { return };
        // The guard is not reaped until last, so the group's ID cannot have been reused.
        let group = Pid::from_child(&guard);
        let _ = kill_process_group(group, Signal::TERM);
        for _ in (0..Self::GRACE_MILLIS).take_while(|_| self.status.get().is_none()) {
            std::thread::sleep(std::time::Duration::from_millis(1));
        }
        let _ = kill_process_group(group, Signal::KILL);
        let _ = guard.wait();
    }
}

#[cfg(not(unix))]
impl SolverProcess {
    pub fn start(command: &OsStr, stdout: Stdio, stderr: Stdio) -> io::Result<Arc<Self>> {
        let mut solver = Command::new("cmd");
        solver.arg("/C").arg(command).stdin(Stdio::null()).stdout(stdout).stderr(stderr);
        let handle = Mutex::new(Some(solver.spawn()?));
        let process = Arc::new(Self { handle, status: OnceLock::new() });
        let shared = process.clone();
        std::thread::Builder::new().spawn(move || {
            let poll = || {
                let mut handle = shared.handle.lock().unwrap_or_else(PoisonError::into_inner);
                handle.as_mut().map(Child::try_wait)
            };
            let status = loop {
                match poll() {
                    Some(Ok(None)) => std::thread::sleep(std::time::Duration::from_millis(100)),
                    ended => break ended.and_then(Result::ok).flatten(),
                }
            };
            shared.status.get_or_init(|| status);
        })?;
        Ok(process)
    }

    /// Ends the command and its children.
    pub fn terminate(&self) {
        let mut handle = self.handle.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(mut child) = handle.take() else { return };
        let _ =
            Command::new("taskkill").args(["/T", "/F", "/PID", &child.id().to_string()]).output();
        let _ = child.kill().and_then(|()| child.wait());
    }
}
