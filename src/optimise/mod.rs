//! Reshaping a track, within bounds, until it finishes, keeps within the limits and costs less.
//!
//! `cost` is a sum of squares, so the search is Levenberg–Marquardt with a Jacobian by finite
//! differences. Fast, approximate rides guide the search, and only a ride with the track's own
//! settings decides whether a result is better.
//!
//! | Files | What they hold |
//! |---|---|
//! | `options`, `parse`, `outcome` | The options and the result |
//! | `scale`, `displacement`, `bounds` | The search's lengths, its variables, and where the track may go |
//! | `hidden_lifts`, `measure`, `objective` | A quick ride that cannot stall, its forces, and their residuals |
//! | `model`, `linearise` | The track as a function of the variables, and its derivatives |
//! | `step`, `search` | One step within the bounds, and the loop of steps |
//! | `ranking`, `diagnose` | Which ride is better, and what holds the best one back |
//! | `runner`, `workload` | Running rides, and limits on time and memory |

mod bounds;
mod diagnose;
mod displacement;
mod hidden_lifts;
mod linearise;
mod measure;
mod model;
mod objective;
mod options;
mod outcome;
#[cfg(feature = "cli")]
mod parse;
mod ranking;
mod runner;
mod scale;
mod search;
mod step;
mod workload;

pub use options::OptimiseOptions;
pub use outcome::{HeartlineDisplacement, OptimiseError, OptimiseObstacle, OptimiseResult};
pub use runner::OptimiseCallback;
pub use workload::{MAX_BYTES, MAX_SECONDS, Workload};

use crate::track::Track;
use model::SearchModel;
use ranking::EvaluatedRide;
use runner::RideRunner;
use scale::TrackScale;
use search::{OptimiserSearch, OptimiserSearchResult};

#[cfg(feature = "cli")]
pub use {
    parse::{OptimiseOptionError, parse_fixed_range, parse_max_move},
    runner::OptimiseUpdate,
};

/// The best track near `track` that the search finds, or `track` itself if it finds none better.
///
/// The call blocks, and reports progress to `observer`. If that cancels, the result is the best so
/// far. The result is the same on any number of cores.
pub fn optimise(
    track: &Track,
    options: &OptimiseOptions,
    observer: OptimiseCallback,
) -> Result<OptimiseResult, OptimiseError> {
    options.validate(track)?;
    let scale = TrackScale::from_track(track);
    let max_move = options.max_move.unwrap_or(scale.default_max_move());
    let mut runner = RideRunner::new(track, observer);
    // Moving points cannot fix a gap or a corner, and sampling would hide one.
    let model = match track.curve.first_barrier() {
        Some(_) => None,
        None => Some(SearchModel::new(track, scale, max_move, &options.fixed_ranges, &mut runner)?),
    };
    let original = EvaluatedRide::from_ride(runner.ride_to_end(track.clone())?);
    let search_result =
        model.map(|model| OptimiserSearch::run(model, &original, options.until_pass, &mut runner));
    let OptimiserSearchResult { best, largest_move, obstacle } = search_result.unwrap_or_default();

    let after = best.unwrap_or_else(|| original.clone());
    Ok(OptimiseResult {
        obstacle: obstacle.or_else(|| after.obstacle()),
        before: original.ride,
        after: after.ride,
        max_move,
        largest_move,
        ride_count: runner.ride_count,
        was_cancelled: runner.is_cancelled,
    })
}
