//! Following a running solver: the delay of a row and of a key, and what a minute of rows takes.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use crate::median;
use crate::pty::{HEARTLINE, Terminal};

/// The rows of a pendulum that swings for ever, by semi-implicit Euler.
fn pendulum_rows() -> impl Iterator<Item = String> {
    let dt = 1.0 / 60.0;
    let mut angle: f64 = 1.2;
    let mut rate = 0.0;
    (0_u32..).map(move |tick| {
        let [t, x, y] = [f64::from(tick) * dt, 10.0 * angle.sin(), -10.0 * angle.cos()];
        let row = format!("{t:.6},{x:.6},{y:.6},0,{:.6}\n", 10.0 * rate);
        rate -= 0.981 * angle.sin() * dt;
        angle += rate * dt;
        row
    })
}

/// Starts the inspector on a trace from a pipe. Returns it and the pipe, with the header written.
fn spawn_on_pipe(folder: &Path) -> (Terminal, File) {
    let path = folder.join("pipe");
    let _ = fs::remove_file(&path);
    let line = r#"mkfifo "$1" && exec "$0" --trace - < "$1""#;
    let args = ["-c", line, HEARTLINE, path.to_str().unwrap()];
    let mut terminal = Terminal::spawn("sh", &args, &[], (120, 40));
    terminal.wait_until("the pipe", |_| path.exists());
    let mut pipe = File::options().write(true).open(path).unwrap();
    terminal.wait_for("Waiting");
    pipe.write_all(b"t,x,y,z,speed\n").unwrap();
    (terminal, pipe)
}

/// The last tick that the status line shows.
fn newest_tick(terminal: &Terminal) -> Option<usize> {
    terminal.screen().rsplit("tick ").find_map(|rest| {
        rest.split(' ').next()?.split_once('/')?.1.trim_end_matches('…').parse().ok()
    })
}

fn describe_delays(milliseconds: &[f64]) -> String {
    let max = milliseconds.iter().copied().fold(0.0, f64::max);
    format!("median {:.0} ms, at most {max:.0} ms", median(milliseconds.iter().copied()))
}

pub fn measure(folder: &Path) {
    row_delay(folder);
    flood(folder);
}

/// Prints 60 rows a second for 20 s, and then nothing.
fn row_delay(folder: &Path) {
    let (mut terminal, mut pipe) = spawn_on_pipe(folder);
    let mut rows = pendulum_rows();
    let mut printed_at = Vec::new();
    let mut delays = Vec::new();
    let start = Instant::now();
    while delays.len() < 1200 {
        if printed_at.len() < 1200 && start.elapsed().as_secs_f64() * 60.0 > printed_at.len() as f64
        {
            pipe.write_all(rows.next().unwrap().as_bytes()).unwrap();
            printed_at.push(Instant::now());
        }
        if terminal.read(Duration::from_millis(1)) > 0 {
            let shown = newest_tick(&terminal).map_or(0, |tick| tick + 1).min(printed_at.len());
            let arrived = printed_at.iter().take(shown).skip(delays.len());
            delays.extend(arrived.map(|printed| printed.elapsed().as_secs_f64() * 1e3));
        }
    }
    println!("  a row to the screen: {}", describe_delays(&delays));
    let rate = terminal.output.len() as f64 / 20e3;
    println!("  at 60 rows a second: {}% of a core, {rate:.1} kB/s", terminal.cpu_time() / 20);

    terminal.watch(Duration::from_secs(5));
    let before = terminal.cpu_time();
    let bytes = terminal.watch(Duration::from_secs(10));
    let cpu_millis = 10 * (terminal.cpu_time() - before);
    println!("  10 s of silence: {cpu_millis} ms of processor time, {bytes} bytes");
}

/// Prints as fast as the pipe takes it for a minute, while keys switch between two views.
fn flood(folder: &Path) {
    let (mut terminal, pipe) = spawn_on_pipe(folder);
    std::thread::spawn(move || {
        let mut pipe = BufWriter::new(pipe);
        // The pipe breaks when the inspector is gone.
        pendulum_rows().try_for_each(|row| pipe.write_all(row.as_bytes())).ok()
    });
    terminal.wait_for("tick ");
    let start = Instant::now();
    let mut delays = Vec::new();
    for (key, hint) in [("3", "Ledger"), ("1", "Track")].into_iter().cycle() {
        if start.elapsed() > Duration::from_secs(60) {
            break;
        }
        terminal.watch(Duration::from_millis(130));
        let pressed = Instant::now();
        terminal.send(key);
        terminal.wait_for(hint);
        delays.push(pressed.elapsed().as_secs_f64() * 1e3);
        // A finding would stop the cursor, and with it the rows.
        terminal.send("G");
    }
    println!("  a key in a flood: {}", describe_delays(&delays));
    println!(
        "  after a minute of it: {} rows, memory {}, disk {:.0} MB",
        newest_tick(&terminal).unwrap(),
        terminal.status("VmHWM:"),
        temporary_bytes(&terminal) as f64 / 1e6
    );
}

/// The size of the unnamed temporary files that the program holds open.
fn temporary_bytes(terminal: &Terminal) -> u64 {
    let open = fs::read_dir(format!("/proc/{}/fd", terminal.child.id())).unwrap();
    let files = open.flatten().filter_map(|entry| fs::metadata(entry.path()).ok());
    files.filter(|metadata| metadata.is_file()).map(|metadata| metadata.len()).sum()
}
