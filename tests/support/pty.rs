//! A program in a pseudo-terminal, and the screen that a user would see.

#![allow(dead_code, reason = "the tests and the benchmark each use a part")]

use std::collections::VecDeque;
use std::io::{Read, Write};
use std::process::{Child, ExitStatus};
use std::time::{Duration, Instant};

use pty_process::Size;
use pty_process::blocking::{Command, Pty};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Pid, Signal, kill_process};
use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcsetattr};

pub const HEARTLINE: &str = env!("CARGO_BIN_EXE_heartline");
/// Only a failing test ever waits this long.
const TIMEOUT: Duration = Duration::from_secs(30);
/// The Primary Device Attributes query, with which the inspector ends each frame.
const QUERY: &[u8] = b"\x1b[c";

pub struct Terminal {
    pty: Option<Pty>,
    pub child: Child,
    pub parser: vt100::Parser,
    /// All that the program has written.
    pub output: Vec<u8>,
    /// If set, the link carries only this many bytes a second.
    pub throttle: Option<f64>,
    /// Queries are answered after this long. With none, the terminal never answers.
    pub round_trip: Option<Duration>,
    /// The time at which each pending answer is due.
    answers_due: VecDeque<Instant>,
}

impl Terminal {
    pub fn spawn(
        program: &str,
        args: &[&str],
        env: &[(&str, &str)],
        (columns, rows): (u16, u16),
    ) -> Self {
        let (pty, pts) = pty_process::blocking::open().unwrap();
        pty.resize(Size::new(rows, columns)).unwrap();
        let command = Command::new(program)
            .args(args)
            .env_remove("NO_COLOR")
            .env_remove("SSH_TTY")
            .env("LC_ALL", "C.UTF-8")
            .env("TERM", "xterm");
        let child = command.envs(env.iter().copied()).spawn(pts).unwrap();
        Self {
            pty: Some(pty),
            child,
            parser: vt100::Parser::new(rows, columns, 0),
            output: Vec::new(),
            throttle: None,
            round_trip: Some(Duration::ZERO),
            answers_due: VecDeque::new(),
        }
    }

    /// The inspector at 80×24, with its first frame drawn.
    pub fn inspector(args: &[&str]) -> Self {
        let mut terminal = Self::spawn(HEARTLINE, args, &[], (80, 24));
        terminal.wait_for("tick ");
        terminal
    }

    fn pty(&self) -> &Pty {
        self.pty.as_ref().unwrap()
    }

    pub fn send(&mut self, keys: &str) {
        self.pty().write_all(keys.as_bytes()).unwrap();
    }

    /// Waits up to `wait` for something to read.
    pub fn has_output(&self, wait: Duration) -> bool {
        poll(
            &mut [PollFd::new(self.pty(), PollFlags::IN)],
            Some(&Timespec::try_from(wait).unwrap()),
        ) == Ok(1)
    }

    /// Reads what arrives within `wait` onto the screen, and returns the number of bytes.
    pub fn read(&mut self, wait: Duration) -> usize {
        let mut bytes = vec![0; if self.throttle.is_some() { 200 } else { 1 << 16 }];
        let wait =
            if self.answers_due.is_empty() { wait } else { wait.min(Duration::from_millis(2)) };
        // Once the program has exited, reading fails, which is the same as having nothing to read.
        let count =
            if self.has_output(wait) { self.pty().read(&mut bytes).unwrap_or(0) } else { 0 };
        if let Some(rate) = self.throttle {
            std::thread::sleep(Duration::from_secs_f64(count as f64 / rate));
        }
        self.parser.process(&bytes[..count]);
        let unsearched = self.output.len().saturating_sub(QUERY.len() - 1);
        self.output.extend(&bytes[..count]);
        self.answer_queries(unsearched);
        count
    }

    /// Schedules an answer to each query in the output from byte `from` on, and sends those due.
    fn answer_queries(&mut self, from: usize) {
        let queries = self.output[from..].windows(QUERY.len()).filter(|bytes| *bytes == QUERY);
        self.answers_due.extend(queries.filter_map(|_| Some(Instant::now() + self.round_trip?)));
        while self.answers_due.front().is_some_and(|arrival| *arrival <= Instant::now()) {
            self.answers_due.pop_front();
            // The program may have exited.
            let _ = self.pty().write_all(b"\x1b[?62;22c");
        }
    }

    /// Whether every query so far has had its answer.
    pub fn owes_no_answer(&self) -> bool {
        self.answers_due.is_empty()
    }

    /// How many frames have come. Each ends with a query, if those are answered.
    pub fn frames(&self) -> usize {
        self.output.windows(QUERY.len()).filter(|bytes| *bytes == QUERY).count()
    }

    /// Reads for `time`, and returns the number of bytes that came.
    pub fn watch(&mut self, time: Duration) -> usize {
        let until = Instant::now() + time;
        let before = self.output.len();
        while let Some(left) = until.checked_duration_since(Instant::now()) {
            self.read(left);
        }
        self.output.len() - before
    }

    pub fn screen(&self) -> String {
        let screen = self.parser.screen();
        screen.rows(0, screen.size().1).collect::<Vec<_>>().join("\n")
    }

    #[track_caller]
    pub fn wait_until(&mut self, what: &str, done: impl Fn(&mut Self) -> bool) {
        let start = Instant::now();
        while !done(self) {
            assert!(start.elapsed() < TIMEOUT, "waited in vain for {what}:\n{}", self.screen());
            self.read(Duration::from_millis(10));
        }
    }

    #[track_caller]
    pub fn wait_for(&mut self, text: &str) {
        self.wait_until(text, |terminal| terminal.screen().contains(text));
    }

    /// The cursor's tick, and the last one if the whole ride has been solved.
    pub fn ticks(&self) -> Option<(u64, Option<u64>)> {
        self.screen().rsplit("tick ").find_map(|rest| {
            let (tick, last) = rest.split(' ').next()?.split_once('/')?;
            Some((tick.parse().ok()?, last.parse().ok()))
        })
    }

    pub fn wait_until_solved(&mut self) {
        self.wait_until("the ride to be solved", |terminal| {
            terminal.ticks().is_some_and(|(_, last)| last.is_some())
        });
        while self.read(Duration::from_millis(300)) > 0 {}
    }

    pub fn resize(&mut self, columns: u16, rows: u16) {
        self.parser.screen_mut().set_size(rows, columns);
        self.pty().resize(Size::new(rows, columns)).unwrap();
    }

    pub fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// Closes the terminal's far end, as a dropped connection does.
    pub fn hang_up(&mut self) {
        self.pty = None;
    }

    #[track_caller]
    pub fn wait_for_exit(&mut self) -> ExitStatus {
        self.wait_until("the program to exit", |terminal| {
            terminal.child.try_wait().unwrap().is_some()
        });
        while self.read(Duration::ZERO) > 0 {}
        self.child.wait().unwrap()
    }

    /// Switches from raw to cooked mode, as a shell does when its job stops.
    pub fn cook(&self) {
        let mut modes = tcgetattr(self.pty()).unwrap();
        modes.local_modes |= LocalModes::ICANON | LocalModes::ECHO;
        tcsetattr(self.pty(), OptionalActions::Now, &modes).unwrap();
    }

    pub fn is_cooked(&self) -> bool {
        tcgetattr(self.pty()).unwrap().local_modes.contains(LocalModes::ICANON | LocalModes::ECHO)
    }

    /// Whether every terminal mode that the inspector changes is back to its default.
    pub fn is_restored(&self) -> bool {
        let screen = self.parser.screen();
        let mouse = screen.mouse_protocol_mode() != vt100::MouseProtocolMode::None;
        self.is_cooked()
            && !screen.bracketed_paste()
            && !screen.alternate_screen()
            && !screen.hide_cursor()
            && !mouse
    }

    /// The value of `field` in the program's `/proc/PID/status`.
    pub fn status(&self, field: &str) -> String {
        let status = std::fs::read_to_string(format!("/proc/{}/status", self.child.id())).unwrap();
        status.lines().find_map(|line| line.strip_prefix(field)).unwrap().trim().to_owned()
    }

    /// Hundredths of a second of processor time so far.
    pub fn cpu_time(&self) -> u64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", self.child.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }
}

impl Drop for Terminal {
    fn drop(&mut self) {
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
