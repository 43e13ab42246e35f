//! Measures the figures in `docs/performance.md`, on the real binary.
//!
//! `cargo bench` runs all of it, and `cargo bench -- tick` one part. With `HEARTLINE_REAL_TRACKS`
//! set, the real ride is Two Arrows; otherwise it is a generated export of the same size.

#![allow(clippy::unwrap_used, reason = "a benchmark that cannot run should say so loudly")]

mod accuracy;
mod bead;
mod headless;
#[cfg(target_os = "linux")]
mod inspector;
#[cfg(target_os = "linux")]
mod live;
mod optimise;
#[cfg(target_os = "linux")]
#[path = "../../tests/support/pty.rs"]
mod pty;
mod scores;

fn main() {
    let only = std::env::args().skip(1).find(|arg| !arg.starts_with('-'));
    let folder = tempfile::tempdir().unwrap();
    let real_track = match std::env::var("HEARTLINE_REAL_TRACKS") {
        Ok(tracks) => format!("{tracks}/nl2-csv/two-arrows-0.1m.csv"),
        Err(_) => headless::write_export(folder.path(), 11_469),
    };
    let park = std::env::var("HEARTLINE_REAL_TRACKS")
        .ok()
        .map(|tracks| format!("{tracks}/nl2park/hydra.nl2park"));
    let parts: &[(&str, &dyn Fn())] = &[
        ("tick", &|| headless::tick_cost(&real_track)),
        ("accuracy", &|| accuracy::time_to_ride(&real_track, park.as_deref())),
        ("trials", &|| park.iter().for_each(|park| accuracy::trial_ride_cost(park))),
        ("train", &|| headless::train_cost(&real_track)),
        ("scores", &scores::print_scores),
        ("load", &|| headless::load_time(folder.path())),
        ("optimise", &|| optimise::search_cost(folder.path())),
        #[cfg(target_os = "linux")]
        ("launch", &|| {
            [Some(&real_track), park.as_ref()]
                .into_iter()
                .flatten()
                .for_each(|track| inspector::launch_time(track))
        }),
        #[cfg(target_os = "linux")]
        ("keys", &inspector::key_latency),
        #[cfg(target_os = "linux")]
        ("play", &|| inspector::playback_cost(&real_track)),
        #[cfg(target_os = "linux")]
        ("memory", &inspector::headless_memory),
        #[cfg(target_os = "linux")]
        ("traces", &|| inspector::trace_cost(folder.path())),
        #[cfg(target_os = "linux")]
        ("live", &|| live::measure(folder.path())),
    ];
    for (name, measure) in
        parts.iter().filter(|(name, _)| only.as_deref().is_none_or(|only| only == *name))
    {
        println!("{name}");
        measure();
    }
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}
