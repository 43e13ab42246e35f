//! The inspector in a 120×40 pseudo-terminal: delays, bytes and memory.

use std::time::{Duration, Instant};

use crate::median;
use crate::pty::{HEARTLINE, Terminal};

fn spawn(track: &str, flags: &str) -> Terminal {
    let args: Vec<&str> = std::iter::once(track).chain(flags.split_whitespace()).collect();
    Terminal::spawn(HEARTLINE, &args, &[], (120, 40))
}

fn peak_memory(terminal: &Terminal) -> String {
    format!(
        "{:.1} MB",
        terminal.status("VmHWM:").trim_end_matches(" kB").parse::<f64>().unwrap() / 1e3
    )
}

pub fn launch_time(track: &str) {
    let first_frame = |_| {
        let start = Instant::now();
        let mut terminal = spawn(track, "");
        terminal.wait_for("tick ");
        start.elapsed().as_secs_f64() * 1e3
    };
    let name = track.rsplit('/').next().unwrap();
    println!("  {name}: first frame {:.0} ms", median((0..41).map(first_frame)));
}

/// Milliseconds from sending `keys` to the first byte of the frame, which is written whole.
fn response_millis(terminal: &mut Terminal, keys: &str) -> f64 {
    terminal.watch(Duration::from_millis(70));
    let start = Instant::now();
    terminal.send(keys);
    // A key that changes nothing gets no frame, and counts as this whole wait.
    terminal.has_output(Duration::from_millis(200));
    start.elapsed().as_secs_f64() * 1e3
}

pub fn key_latency() {
    let rides = ["--laps 2", "--laps 200 --max-time 20000"].map(|flags| {
        let mut terminal = spawn("circuit", flags);
        terminal.wait_until_solved();
        let last = terminal.ticks().unwrap().1.unwrap();
        let mut seeks = (1..).map(|index| index * 7_654_321 % last);
        let mut seek = |terminal: &mut Terminal| {
            terminal.send(&format!(":goto {}", seeks.next().unwrap()));
            response_millis(terminal, "\r")
        };
        let delays = [
            median((0..41).map(|_| seek(&mut terminal))),
            median((0..41).map(|index| response_millis(&mut terminal, ["l", "h"][index % 2]))),
            median((0..48).map(|index| response_millis(&mut terminal, ["i", "o"][index / 12 % 2]))),
        ];
        let [seek, step, zoom] = delays;
        println!(
            "  {last} ticks: seek {seek:.1} ms, step {step:.1} ms, zoom {zoom:.1} ms, memory {}",
            peak_memory(&terminal)
        );
        delays
    });
    let [seek, step, zoom] = [0, 1, 2].map(|index| rides[1][index] / rides[0][index]);
    println!("  ratios: seek {seek:.1}, step {step:.1}, zoom {zoom:.1}");
}

/// Prints the cost of playing ten of each ride's busiest seconds, locally and over a slow link.
pub fn playback_cost(real_track: &str) {
    for (name, track, at, view) in [
        ("circuit", "circuit", "--at 17000", "1"),
        ("real ride", real_track, "--at 60000", "1"),
        ("its Rider view", real_track, "--at 60000", "6"),
    ] {
        for (link, throttle, round_trip) in [("local", None, 0), ("thin", Some(8e3), 150)] {
            let mut terminal = spawn(track, at);
            terminal.throttle = throttle;
            terminal.round_trip = Some(Duration::from_millis(round_trip));
            terminal.send(view);
            terminal.wait_until_solved();
            println!("  {name}, {link}: {}", play(&mut terminal));
        }
    }
}

/// Plays and pauses five times, and describes the bandwidth, frame rate, key delay and memory.
fn play(terminal: &mut Terminal) -> String {
    let mut frames = 0;
    let mut bytes = 0;
    let mut slowest = Duration::ZERO;
    for _ in 0..5 {
        terminal.send(" ");
        terminal.watch(Duration::from_millis(500));
        let before = terminal.frames();
        bytes += terminal.watch(Duration::from_secs(2));
        frames += terminal.frames() - before;
        let pressed = Instant::now();
        terminal.send(" ");
        terminal.wait_for("paused");
        // The key and its frame each take half of a round trip, which this terminal leaves out.
        slowest = slowest.max(pressed.elapsed() + terminal.round_trip.unwrap_or_default());
        while terminal.read(Duration::from_millis(300)) > 0 {}
    }
    format!(
        "{:.1} kB/s, {:.1} frames a second, a key within {} ms, memory {}",
        bytes as f64 / 10e3,
        frames as f64 / 10.0,
        slowest.as_millis(),
        peak_memory(terminal)
    )
}

pub fn headless_memory() {
    let mut terminal = spawn("run", "circuit --laps 2000 --max-time 100000");
    for percent in [1, 10] {
        terminal.wait_for(&format!("] {percent}%"));
        println!("  run, after {percent} million ticks: {}", peak_memory(&terminal));
    }
}

/// Seconds that a headless command takes, and its peak memory when last seen.
fn run_to_exit(command: &str, arguments: &str) -> (f64, String) {
    let start = Instant::now();
    let mut terminal = spawn(command, arguments);
    let mut memory = String::new();
    while terminal.child.try_wait().unwrap().is_none() {
        // A process that has just ended has no memory figure.
        let status = std::fs::read_to_string(format!("/proc/{}/status", terminal.child.id()));
        let peak = status
            .iter()
            .flat_map(|text| text.lines())
            .find_map(|line| line.strip_prefix("VmHWM:"));
        memory = peak.map_or(memory, |peak| peak.trim().into());
        terminal.read(Duration::from_millis(10));
    }
    assert!(terminal.wait_for_exit().success(), "{}", terminal.screen());
    (start.elapsed().as_secs_f64(), memory)
}

pub fn trace_cost(folder: &std::path::Path) {
    let path = folder.join("trace.csv").display().to_string();
    for laps in [2, 20] {
        let ride = format!("circuit --laps {laps} --max-time 2000");
        let (write_seconds, _) = run_to_exit("run", &format!("{ride} --csv {path}"));
        print!("  {laps} laps: run --csv {write_seconds:.1} s");
        for (name, command, arguments) in [
            ("audit", "audit", format!("{ride} {path}")),
            ("audit with no track", "audit", path.clone()),
            ("diff with the track", "diff", format!("{path} {ride}")),
            ("diff with itself", "diff", format!("{path} {path}")),
        ] {
            let (seconds, memory) = run_to_exit(command, &arguments);
            print!("; {name} {:.1} × in {memory}", seconds / write_seconds);
        }
        let mut terminal = spawn("--trace", &format!("{path} {ride}"));
        terminal.wait_until_solved();
        println!("; the inspector has {:?} in {}", terminal.ticks(), peak_memory(&terminal));
    }
}
