//! What a tick and a row cost in `heartline run`.

use std::path::Path;
use std::process::Command;
use std::time::Instant;

use crate::{bead, median};

const ROUNDS: usize = 7;
/// A ride takes no longer than loading it, so timing their difference needs many more rounds.
const TICK_ROUNDS: usize = 41;

/// Writes a winding, gently falling NoLimits 2 export with rows 0.1 m apart, and gives its path.
pub fn write_export(folder: &Path, rows: u32) -> String {
    let row = |index: u32| {
        let x = 0.1 * f64::from(index);
        let y = 5.0 * (x / 25.0).cos() - 0.06 * x;
        let z = 12.0 * (x / 40.0).sin();
        let lean = -0.3 * (x / 40.0).sin();
        format!("{index}\t{x:.6}\t{y:.6}\t{z:.6}\t0\t0\t0\t0\t0\t0\t0\t1\t{lean:.6}\n")
    };
    let header =
        "No.\tPosX\tPosY\tPosZ\tFrontX\tFrontY\tFrontZ\tLeftX\tLeftY\tLeftZ\tUpX\tUpY\tUpZ\n";
    let path = folder.join(format!("{rows}.csv"));
    std::fs::write(&path, header.to_owned() + &(0..rows).map(row).collect::<String>()).unwrap();
    path.to_str().unwrap().into()
}

pub const HEARTLINE: &str = env!("CARGO_BIN_EXE_heartline");

/// Seconds taken and ticks ridden by one `run`.
fn time_run(program: &str, track: &str, flags: &str) -> (f64, f64) {
    let start = Instant::now();
    let output = Command::new(program)
        .args(["run", track, "--json"])
        .args(flags.split_whitespace())
        .output();
    let seconds = start.elapsed().as_secs_f64();
    let summary: serde_json::Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    (seconds, summary["ticks"].as_f64().unwrap())
}

/// Seconds to start, load and ride one tick.
fn load_seconds(program: &str, track: &str) -> f64 {
    time_run(program, track, "--max-time 0.001").0
}

/// Prints the time of a tick, alone and relative to the reference RK4 step in [`bead`].
///
/// Each round times the reference and the ride back to back, as a shared machine's speed varies.
/// `HEARTLINE_BASELINE` names another build, to be timed in the same rounds.
pub fn tick_cost(real_track: &str) {
    let rides = [
        ("authored bank, real ride", real_track, "--friction 0.025 --drag 2e-5"),
        ("auto bank, circuit", "circuit", "--laps 4"),
        (
            "auto bank, circuit, dt 0.05",
            "circuit",
            "--laps 40 --max-time 9000 --dt 0.05 --solver verlet",
        ),
        ("instant bank, shake", "shake", ""),
    ];
    let baseline = std::env::var("HEARTLINE_BASELINE").ok();
    for (name, track, flags) in rides {
        let tick = |program: &str| {
            let (seconds, ticks) = time_run(program, track, flags);
            (seconds - load_seconds(program, track)) * 1e9 / ticks
        };
        let round = |_| (tick(HEARTLINE), bead::step_nanoseconds(), baseline.as_deref().map(tick));
        let rounds: Vec<_> = (0..TICK_ROUNDS).map(round).collect();
        print!(
            "  {name}: {:.0} ns, {:.1} × RK4",
            median(rounds.iter().map(|(tick, ..)| *tick)),
            median(rounds.iter().map(|(tick, step, _)| tick / step))
        );
        if baseline.is_some() {
            let ratios = rounds.iter().filter_map(|(tick, _, other)| Some(tick / (*other)?));
            print!(", {:.2} × the baseline", median(ratios));
        }
        println!();
    }
}

pub fn load_time(folder: &Path) {
    let [small, large] = [24_000, 240_000]
        .map(|rows| write_export(folder, rows))
        .map(|path| median((0..ROUNDS).map(|_| 1e3 * load_seconds(HEARTLINE, &path))));
    println!("  24,000 rows {small:.0} ms, 240,000 rows {large:.0} ms, ratio {:.1}", large / small);
}

/// Prints the time of a train's tick relative to one car's. The back seat is the slowest to
/// simulate, as the ends of the ride must be found for it.
pub fn train_cost(real_track: &str) {
    let tick = |cars: u32| {
        let flags = format!("--cars {cars} --seat back");
        let (seconds, ticks) = time_run(HEARTLINE, real_track, &flags);
        (seconds - time_run(HEARTLINE, real_track, &format!("{flags} --max-time 0.001")).0) / ticks
    };
    for cars in [2, 8, 50] {
        let ratio = median((0..2 * ROUNDS).map(|_| tick(cars) / tick(1)));
        println!("  {cars} cars: {ratio:.1} × one car's tick");
    }
}
