//! Stage 4, the choice: the point of the ring whose normal is nearest the target.
//!
//! Where the target's normal `n(s)` can be reached, that point is the root of
//!
//! ```text
//! |c(s) − o·n(s) − p| = |v|·dt
//! ```
//!
//! `newton` finds the root in nearly every sub-step. `bracket` takes over near an end, a jump or a
//! fold. If there is no root, `nearest` searches the ring.

mod bracket;
mod nearest;
mod newton;

use super::bank::{BankTarget, RollRateSource};
use super::candidates::CandidateRing;
use super::{Float, Halt, Pose, SubStepError, SubStepStart};

/// The most that the tangent or the authored bank may turn in one sub-step, rad.
pub const MAX_TURN_PER_SUB_STEP: f64 = 0.2;

/// How a pose was chosen. The pose itself is large, and is kept only in the car that takes it.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub struct PoseChoice<T> {
    pub search: PoseSearchMethod,
    /// How far outside the sphere the pose's centre of mass is, m.
    pub residual: f64,
    /// The roll that is left from the pose's normal to the target, rad.
    pub roll_error: T,
    /// How the car rolled on the way, and the rate of any roll that is not the track's, rad/s.
    pub roll: RollRateSource<T>,
    pub free_roll: T,
    /// Why the ride ends at this pose, if it is the last that the car can reach.
    pub arrival: Option<Halt>,
}

/// The search that found a pose.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum PoseSearchMethod {
    /// Newton's method, with its number of iterations. Each evaluates the curve once.
    Newton(u32),
    Bracket,
    /// The target was out of reach.
    Nearest,
    /// The car was too slow for a sphere, and slid there.
    Slide,
}

/// The pose that the car takes, and how it was chosen.
// A pose is large, and returning one copies it unless the call is inlined. Without this hint and
// the one in `newton`, a ride takes about 6% longer.
#[inline]
pub fn choose_pose<T: Float>(
    ring: &CandidateRing<T>,
    target: &BankTarget<T>,
) -> Result<(Pose<T>, PoseChoice<T>), SubStepError> {
    let start = ring.start;
    let mut found = newton::find_pose_by_newton(ring, target);
    let (pose, search) = match &mut found {
        Some(found) => found,
        None => found.insert(fallback_search(ring, target)?),
    };
    let search = *search;
    check_pose(start, pose)?;

    let (roll, roll_error) = if search == PoseSearchMethod::Nearest {
        (
            RollRateSource::Measured,
            pose.roll_angle_to(&pose.point.tangent, &target.pose_at(start, &pose.point).up),
        )
    } else {
        (target.roll, T::zero())
    };
    let free_roll = match roll {
        RollRateSource::WithTrack => T::zero(),
        RollRateSource::Steered(rate, _) => rate,
        RollRateSource::Measured => {
            start.car.pose.roll_angle_to(&pose.point.tangent, &pose.up) / start.dt()
        }
    };
    let residual = ring.sphere.signed_distance(&pose.centre_of_mass(start.model.offset));
    let arrival =
        (start.metres_to(pose.s()) >= start.metres_to_end()).then(|| start.end_of_travel().1);
    pose.update_train_means(start.model, start.speed_at_end());
    Ok((*pose, PoseChoice { search, residual, roll_error, roll, free_roll, arrival }))
}

fn fallback_search<T: Float>(
    ring: &CandidateRing<T>,
    target: &BankTarget<T>,
) -> Result<(Pose<T>, PoseSearchMethod), SubStepError> {
    // Round a long bend the sphere may cut the tube more than once, so ask for a shorter step
    // first.
    let start = ring.start;
    let point_ahead = start
        .curve_point_at(start.s_ahead_by(start.metres_to_end().min(ring.sphere.radius.into())));
    let turn =
        start.curve.turn_angle_between(&start.car.pose.point.location, &point_ahead.location);
    if turn > 2.0 * MAX_TURN_PER_SUB_STEP {
        return Err(SubStepError::TooLong(turn / (2.0 * MAX_TURN_PER_SUB_STEP)));
    }
    let (pose, search) = match bracket::find_pose_by_bracketing(ring, target)? {
        Some(pose) => (pose, PoseSearchMethod::Bracket),
        None => (nearest::nearest_reachable_pose(ring, target)?, PoseSearchMethod::Nearest),
    };
    if passes_a_fold(start, &pose) { Err(Halt::TooTight.into()) } else { Ok((pose, search)) }
}

/// Refuses a pose that is too far round a bend or a roll, or where the tube is folded.
pub fn check_pose<T: Float>(start: &SubStepStart<T>, to: &Pose<T>) -> Result<(), SubStepError> {
    let from = &start.car.pose;
    let twist = 0.5 * (from.twist.abs() + to.twist.abs()).into() * (to.s() - from.s()).abs();
    let turn = start.curve.turn_angle_between(&from.point.location, &to.point.location).max(twist);
    if turn > MAX_TURN_PER_SUB_STEP {
        Err(SubStepError::TooLong(turn / MAX_TURN_PER_SUB_STEP))
    } else if to.is_tube_folded(start.model.offset) {
        Err(Halt::TooTight.into())
    } else {
        Ok(())
    }
}

/// Whether the tube folds between the car and `to`. Near a fold the heart moves much faster than
/// the centre of mass, so one sub-step could skip over the fold.
fn passes_a_fold<T: Float>(start: &SubStepStart<T>, to: &Pose<T>) -> bool {
    let car = start.car;
    let offset = start.model.offset;
    let metres = start.metres_to(to.s());
    let has_outrun_centre_of_mass =
        metres > 2.0 * (to.centre_of_mass(offset) - car.position).norm().into();
    let is_folded = |eighths: u32| {
        let point = start.curve_point_at(start.s_ahead_by(metres * f64::from(eighths) / 8.0));
        Pose::new(&point, car.pose.transport_up(&point.tangent)).is_tube_folded(offset)
    };
    has_outrun_centre_of_mass && (1..8).any(is_folded)
}
