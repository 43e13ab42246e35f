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

pub fn launch(real: &str) {
    let first_frame = |_| {
        let start = Instant::now();
        let mut terminal = spawn(real, "");
        terminal.wait_for("tick ");
        start.elapsed().as_secs_f64() * 1e3
    };
    let name = real.rsplit('/').next().unwrap();
    println!("  {name}: first frame {:.0} ms", median((0..41).map(first_frame)));
}

/// Milliseconds from sending `keys` to the first byte of the frame, which is written whole.
fn answer(terminal: &mut Terminal, keys: &str) -> f64 {
    terminal.watch(Duration::from_millis(70));
    let start = Instant::now();
    terminal.send(keys);
    // A key that changes nothing gets no frame, and counts as this whole wait.
    terminal.has_output(Duration::from_millis(200));
    start.elapsed().as_secs_f64() * 1e3
}

pub fn keys() {
    let rides = ["--laps 2", "--laps 200 --max-time 20000"].map(|flags| {
        let mut terminal = spawn("circuit", flags);
        terminal.wait_until_solved();
        let last = terminal.ticks().unwrap().1.unwrap();
        let mut seeks = (1..).map(|index| index * 7_654_321 % last);
        let mut seek = |terminal: &mut Terminal| {
            terminal.send(&format!(":goto {}", seeks.next().unwrap()));
            answer(terminal, "\r")
        };
        let delays = [
            median((0..41).map(|_| seek(&mut terminal))),
            median((0..41).map(|index| answer(&mut terminal, ["l", "h"][index % 2]))),
            median((0..48).map(|index| answer(&mut terminal, ["i", "o"][index / 12 % 2]))),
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

/// Over twenty of the liveliest seconds of each ride.
pub fn playing(real: &str) {
    for (name, track, at, keys) in [
        ("circuit", "circuit", "--at 15000", " "),
        ("real ride", real, "--at 60000", " "),
        ("its Rider view", real, "--at 60000", "6 "),
    ] {
        let mut terminal = spawn(track, at);
        terminal.wait_until_solved();
        terminal.send(keys);
        let (start, before, mut frames, mut shown) =
            (Instant::now(), terminal.output.len(), 0, None);
        while start.elapsed() < Duration::from_secs(20) {
            if terminal.read(Duration::from_millis(10)) > 0 {
                frames += u32::from(std::mem::replace(&mut shown, terminal.ticks()) != shown);
            }
        }
        let rate = (terminal.output.len() - before) as f64 / 20e3;
        println!(
            "  {name}: {rate:.1} kB/s, {:.1} frames a second, memory {}",
            f64::from(frames) / 20.0,
            peak_memory(&terminal)
        );
    }
}

pub fn headless_memory() {
    let mut terminal = spawn("run", "circuit --laps 2000 --max-time 100000");
    for percent in [1, 10] {
        terminal.wait_for(&format!("] {percent}%"));
        println!("  run, after {percent} million ticks: {}", peak_memory(&terminal));
    }
}

/// Seconds that a headless command takes, and its peak memory when last seen.
fn finish(command: &str, arguments: &str) -> (f64, String) {
    let (start, mut terminal, mut memory) =
        (Instant::now(), spawn(command, arguments), String::new());
    while terminal.child.try_wait().unwrap().is_none() {
        // A process that has just ended has no memory to tell of.
        let status = std::fs::read_to_string(format!("/proc/{}/status", terminal.child.id()));
        let peak = status
            .iter()
            .flat_map(|page| page.lines())
            .find_map(|line| line.strip_prefix("VmHWM:"));
        memory = peak.map_or(memory, |peak| peak.trim().into());
        terminal.read(Duration::from_millis(10));
    }
    assert!(terminal.wait_for_exit().success(), "{}", terminal.screen());
    (start.elapsed().as_secs_f64(), memory)
}

pub fn traces(folder: &std::path::Path) {
    let path = folder.join("trace.csv").display().to_string();
    for laps in [2, 20] {
        let ride = format!("circuit --laps {laps} --max-time 2000");
        let (writing, _) = finish("run", &format!("{ride} --csv {path}"));
        print!("  {laps} laps: run --csv {writing:.1} s");
        for (name, command, arguments) in [
            ("audit", "audit", format!("{ride} {path}")),
            ("diff with the track", "diff", format!("{path} {ride}")),
            ("diff with itself", "diff", format!("{path} {path}")),
        ] {
            let (seconds, memory) = finish(command, &arguments);
            print!("; {name} {:.1} × in {memory}", seconds / writing);
        }
        let mut terminal = spawn("--trace", &format!("{path} {ride}"));
        terminal.wait_until_solved();
        println!("; the inspector has {:?} in {}", terminal.ticks(), peak_memory(&terminal));
    }
}
