//! Reshaping a track, within bounds, until it finishes, keeps within the limits and costs less.
//!
//! `cost` is a sum of squares, so the search is Levenberg–Marquardt with a Jacobian by finite
//! differences. Quick rides guide it, and only a ride with the track's own settings judges it.
//!
//! | Files | What they hold |
//! |---|---|
//! | `options`, `outcome` | What is asked for, and what comes of it |
//! | `scale`, `field`, `bounds` | The search's lengths, its variables, and where the track may go |
//! | `assist`, `measure`, `objective` | A quick ride that cannot stall, its forces, and their residuals |
//! | `model`, `step`, `search` | The linear model, one bounded step on it, and the loop of steps |
//! | `judged`, `runner`, `workload` | Which ride is better, taking rides, and how many are too many |

mod assist;
mod bounds;
mod field;
mod judged;
mod measure;
mod model;
mod objective;
mod options;
mod outcome;
mod runner;
mod scale;
mod search;
mod step;
#[cfg(test)]
mod tests;
mod workload;

pub use options::{Options, parse_keep, parse_within};
pub use outcome::{Move, Obstacle, OptimiseError, Optimised};
pub use runner::{Observer, Update};
pub use workload::{MAX_BYTES, MAX_SECONDS, Workload};

use crate::tick::End;
use crate::track::Track;
use judged::Judged;
use model::Model;
use runner::Runner;
use scale::Scale;
use search::Search;

/// The best track near `track` that the search finds, or `track` itself if it finds none better.
///
/// The call blocks, and tells the `observer` how it is going. If that cancels, the result is the
/// best so far. The result is the same on any number of cores.
pub fn optimise(
    track: &Track,
    options: &Options,
    observer: Observer,
) -> Result<Optimised, OptimiseError> {
    options.check(track)?;
    let scale = Scale::of(track);
    let within = options.within.unwrap_or(scale.default_within());
    let mut runner = Runner::new(track, observer);
    // No moved point mends a gap or a corner, and sampling would hide one.
    let search = match track.curve.barrier() {
        Some(_) => None,
        None => Some(Model::new(track, scale, within, &options.keep, &mut runner)?),
    };
    let original = Judged::of(runner.finish(track.clone())?);
    let found = match search {
        Some(model) => Search::run(model, &original, options.until_pass, &mut runner),
        None => search::Found::default(),
    };

    let after = match found.best {
        Some(best) => best,
        None => original.clone(),
    };
    let obstacle = match after.summary.end {
        Some(End::FINISHED) if !after.summary.limits.unmodelled.is_empty() => {
            Some(Obstacle::NoVerdict)
        }
        Some(End::FINISHED) if after.passes() => None,
        Some(End::FINISHED) => Some(found.obstacle.unwrap_or(Obstacle::Limits)),
        _ => Some(found.obstacle.unwrap_or(Obstacle::Ending)),
    };
    Ok(Optimised {
        before: original.ride,
        after: after.ride,
        within,
        largest_move: found.largest_move,
        obstacle,
        rides: runner.rides,
        was_cancelled: runner.is_cancelled,
    })
}
