//! The ring where the sphere meets the tube, and the search along it for the best normal.

use super::PhysicsStateV3;
use super::aim::Aim;
use super::float::{Float, narrow, wide};
use super::pose::{Pose, Spot};
use super::sphere::Sphere;
use crate::curve::{Curve, Plain, roll_between};

/// Places tried on each side of the ring before the best of them is refined.
const SCAN: i32 = 6;
/// Golden-section steps, which narrow the best stretch to a part in 100,000.
const REFINE: usize = 24;

impl<T: Float> PhysicsStateV3<T> {
    /// Metres from the car to the farthest circle of the tube that the sphere touches.
    pub(super) fn farthest(&self, curve: &Curve, sphere: &Sphere<T>, room: f64) -> Option<f64> {
        self.first_exit(sphere, room, |metres| {
            let at = curve.at(self.ahead(metres), self.pose.place.cell);
            sphere.circle_clearance(&Spot::from(&at), self.model.offset)
        })
    }

    /// The point of the ring whose normal is closest to `aim`'s.
    ///
    /// The ring is walked by an angle that is 0 at its farthest point, `reach` metres on, and ±90°
    /// beside the car. The walk stops at ±`widest`, so that every step gains some ground.
    pub(super) fn search_ring(
        &self,
        curve: &Curve,
        aim: &Aim,
        sphere: &Sphere<T>,
        reach: f64,
        widest: f64,
    ) -> Option<Pose<T>> {
        let offset = self.model.offset;
        let mut cursor = self.cursor(curve);
        let mut visit = |angle: f64| {
            let (target, _) = self.target_at(&mut cursor, aim, self.ahead(reach * angle.cos()));
            let (point, at) = (cursor.point, Spot::from(&cursor.point));
            let position = sphere.cut(&at, offset)?[usize::from(angle > 0.0)];
            let up = (at.position - position).try_normalize(T::zero())?;
            let up = (up - at.tangent * up.dot(&at.tangent)).normalize();
            Some(((point, up), roll_between(&up, &narrow(&target), &at.tangent).abs()))
        };
        let mut error = |angle: f64| visit(angle).map_or(f64::INFINITY, |(_, error)| error.into());
        let spacing = widest / f64::from(SCAN);
        let scanned =
            (-SCAN..=SCAN).map(|i| f64::from(i) * spacing).map(|angle| (angle, error(angle)));
        let (best, least) = scanned.min_by(|a, b| a.1.total_cmp(&b.1))?;
        let refined =
            golden_section((best - spacing).max(-widest), (best + spacing).min(widest), &mut error);
        let best = if error(refined) < least { refined } else { best };
        visit(best).map(|((at, up), _)| Pose::new(Plain, &at, &wide(&up), [0.0; 2]))
    }
}

/// A local minimum of `f` between `low` and `high`.
fn golden_section(mut low: f64, mut high: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    const RATIO: f64 = 0.618_033_988_749_895;
    let mut best = low + RATIO * (high - low);
    let mut least = f(best);
    for _ in 0..REFINE {
        let mirrored = low + high - best;
        let value = f(mirrored);
        let dropped = if value < least {
            least = value;
            std::mem::replace(&mut best, mirrored)
        } else {
            mirrored
        };
        *(if dropped < best { &mut low } else { &mut high }) = dropped;
    }
    best
}
