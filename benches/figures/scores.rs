//! The audit's scores in `docs/traces.md`, on generated solvers.

#[path = "../../tests/support/solvers/mod.rs"]
#[allow(unused_imports, reason = "the tests use more of the generator than the scores do")]
mod solvers;

/// The first seed, unless `HEARTLINE_SEED` gives another. The tests' seeds are lower.
const FIRST_SEED: u64 = 5000;

/// Prints the table, and with `HEARTLINE_MISSES` set, each case that it counts against the audit.
pub fn print_scores() {
    let first = std::env::var("HEARTLINE_SEED").map_or(FIRST_SEED, |seed| seed.parse().unwrap());
    let mut scores = solvers::Scores::default();
    scores.add_healthy(first..first + 50);
    scores.add_styles(first..first + 14);
    scores.add_bugs(first..first + 21);
    print!("{scores}");
    if std::env::var_os("HEARTLINE_MISSES").is_some() {
        for (label, tally) in scores.rows() {
            println!("\n{label}: the misses\n{}", tally.misses.join("\n"));
        }
    }
}
