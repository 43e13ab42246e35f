//! What it costs to get a ride's duration right, with its limits and events.

use std::process::Command;
use std::time::Instant;

use crate::headless::HEARTLINE;
use crate::median;

/// Seconds by which a duration may be off.
const TOLERANCE: f64 = 0.01;
/// The time steps to try, from the longest, s.
const TIME_STEPS: [f64; 10] = [0.05, 0.04, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.00025];
/// The time step whose ride is the reference, s.
const REFERENCE_DT: f64 = 0.00005;
const ROUNDS: usize = 41;
/// Flags for the settings that would otherwise be assumed for an import or a park.
const EXPLICIT_SETTINGS: [&str; 6] =
    ["--friction", "0.025", "--friction-model", "weight", "--car-spacing", "2.5"];

/// A build of the program, and the track that it is timed on.
struct BuildOnTrack<'a> {
    program: &'a str,
    track: &'a str,
}

impl BuildOnTrack<'_> {
    /// The seconds that a `verlet` run takes, and its summary.
    fn run(&self, dt: f64, flags: &[&str]) -> (f64, serde_json::Value) {
        let mut command = Command::new(self.program);
        command.args(["run", self.track, "--json", "--solver", "verlet", "--dt", &dt.to_string()]);
        // A sample has its own settings, and a file's are given so that no trial ride is timed.
        if self.track.contains('/') {
            command.args(EXPLICIT_SETTINGS);
        }
        let start = Instant::now();
        let output = command.args(flags).output().unwrap();
        let seconds = start.elapsed().as_secs_f64();
        (seconds, serde_json::from_slice(&output.stdout).unwrap())
    }

    /// The longest step that is within the tolerance, as is every shorter one.
    fn adequate_dt(&self) -> f64 {
        let duration = |dt: f64| self.run(dt, &[]).1["duration"].as_f64().unwrap();
        let reference = duration(REFERENCE_DT);
        let is_adequate = |dt: &f64| (duration(*dt) - reference).abs() <= TOLERANCE;
        TIME_STEPS.into_iter().rev().take_while(is_adequate).last().unwrap_or(REFERENCE_DT)
    }

    /// Milliseconds of riding, without those of starting and loading.
    fn ride_millis(&self, dt: f64) -> f64 {
        1e3 * (self.run(dt, &[]).0 - self.run(dt, &["--max-time", "0.001"]).0)
    }
}

/// Prints the time to simulate each track at the longest time step that is accurate enough.
///
/// `HEARTLINE_BASELINE` names another build, which is timed in the same rounds at its own step.
pub fn time_to_ride(real_track: &str, park: Option<&str>) {
    let baseline = std::env::var("HEARTLINE_BASELINE").ok();
    for track in ["circuit", "launch", real_track].into_iter().chain(park) {
        let programs = [HEARTLINE].into_iter().chain(baseline.as_deref());
        let builds: Vec<_> = programs.map(|program| BuildOnTrack { program, track }).collect();
        let steps: Vec<_> = builds.iter().map(BuildOnTrack::adequate_dt).collect();
        let round =
            |_| builds.iter().zip(&steps).map(|(build, dt)| build.ride_millis(*dt)).collect();
        let rounds: Vec<Vec<f64>> = (0..ROUNDS).map(round).collect();
        let time = |build: usize| median(rounds.iter().map(|round| round[build]));
        let name = track.rsplit('/').next().unwrap();
        print!("  {name}: {:.2} ms at dt {}", time(0), steps[0]);
        if baseline.is_some() {
            print!(
                "; the baseline {:.2} ms at dt {}; ratio {:.2}",
                time(1),
                steps[1],
                time(0) / time(1)
            );
        }
        println!();
    }
}

/// What the rides that test a verdict add to `run`. With its settings given, a park has none.
pub fn trial_ride_cost(park: &str) {
    let seconds = |flags: &[&str]| {
        let start = Instant::now();
        Command::new(HEARTLINE).args(["run", park]).args(flags).output().unwrap();
        start.elapsed().as_secs_f64()
    };
    let ratio = median((0..11).map(|_| seconds(&[]) / seconds(&EXPLICIT_SETTINGS)));
    println!("  with trial rides, run takes {ratio:.2} × as long");
}
