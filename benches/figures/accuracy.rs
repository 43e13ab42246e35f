//! What it costs to get a ride's duration right, with its limits and events.

use std::process::Command;
use std::time::Instant;

use crate::headless::HEARTLINE;
use crate::median;

/// Seconds by which a duration may be off.
const TOLERANCE: f64 = 0.01;
/// Longest first.
const STEPS: [f64; 10] = [0.05, 0.04, 0.03, 0.02, 0.01, 0.005, 0.002, 0.001, 0.0005, 0.00025];
/// The step whose ride is taken as right.
const FINEST: f64 = 0.00005;
const ROUNDS: usize = 41;
/// These are what would be assumed for an import or a park.
const GIVEN: [&str; 6] =
    ["--friction", "0.025", "--friction-model", "weight", "--car-spacing", "2.5"];

/// One build on one track.
struct Rider<'a> {
    program: &'a str,
    track: &'a str,
}

impl Rider<'_> {
    /// The seconds that a `verlet` run takes, and its summary.
    fn run(&self, dt: f64, flags: &[&str]) -> (f64, serde_json::Value) {
        let mut command = Command::new(self.program);
        command.args(["run", self.track, "--json", "--solver", "verlet", "--dt", &dt.to_string()]);
        // A sample has its own settings, and a file's are given so that no trial ride is timed.
        if self.track.contains('/') {
            command.args(GIVEN);
        }
        let start = Instant::now();
        let output = command.args(flags).output().unwrap();
        let seconds = start.elapsed().as_secs_f64();
        (seconds, serde_json::from_slice(&output.stdout).unwrap())
    }

    /// The longest step that is within the tolerance, as is every shorter one.
    fn adequate_dt(&self) -> f64 {
        let duration = |dt: f64| self.run(dt, &[]).1["duration"].as_f64().unwrap();
        let right = duration(FINEST);
        let is_adequate = |dt: &f64| (duration(*dt) - right).abs() <= TOLERANCE;
        STEPS.into_iter().rev().take_while(is_adequate).last().unwrap_or(FINEST)
    }

    /// Milliseconds of riding, without those of starting and loading.
    fn riding(&self, dt: f64) -> f64 {
        1e3 * (self.run(dt, &[]).0 - self.run(dt, &["--max-time", "0.001"]).0)
    }
}

/// `HEARTLINE_BASELINE` names another build, which is timed in the same rounds at its own step.
pub fn time_to_ride(real: &str, park: Option<&str>) {
    let baseline = std::env::var("HEARTLINE_BASELINE").ok();
    for track in ["circuit", "launch", real].into_iter().chain(park) {
        let programs = [HEARTLINE].into_iter().chain(baseline.as_deref());
        let riders: Vec<_> = programs.map(|program| Rider { program, track }).collect();
        let steps: Vec<_> = riders.iter().map(Rider::adequate_dt).collect();
        let round = |_| riders.iter().zip(&steps).map(|(rider, dt)| rider.riding(*dt)).collect();
        let rounds: Vec<Vec<f64>> = (0..ROUNDS).map(round).collect();
        let time = |rider: usize| median(rounds.iter().map(|round| round[rider]));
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
pub fn trial_rides(park: &str) {
    let seconds = |flags: &[&str]| {
        let start = Instant::now();
        Command::new(HEARTLINE).args(["run", park]).args(flags).output().unwrap();
        start.elapsed().as_secs_f64()
    };
    let ratio = median((0..11).map(|_| seconds(&[]) / seconds(&GIVEN)));
    println!("  with trial rides, run takes {ratio:.2} × as long");
}
