//! A curve's shape at one place, in the form that the solver takes at every tick.

use super::arithmetic::{Arithmetic, Lanes, from_lanes};
use super::{Frame, Place, Vec3};

/// The curve at one place.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sample {
    pub place: Place,
    tangent: Lanes,
    /// The first four Taylor coefficients in the piece's parameter.
    terms: [Lanes; 4],
    metres_per_tau: f64,
    tau_per_metre: f64,
}

impl Sample {
    #[inline(always)]
    pub(super) fn new(math: impl Arithmetic, place: Place, terms: [Lanes; 4]) -> Self {
        let [x, y, z, _] = math.mul(terms[1], terms[1]);
        // The root and the quotient are the slow parts, so neither waits for the other.
        let squared = (x + y) + (z + 1e-60);
        let metres_per_tau = squared.sqrt();
        let tau_per_metre = metres_per_tau * (1.0 / squared);
        Self {
            place,
            tangent: math.scaled(terms[1], tau_per_metre),
            terms,
            metres_per_tau,
            tau_per_metre,
        }
    }

    #[inline(always)]
    pub fn position(&self) -> Vec3 {
        from_lanes(self.terms[0])
    }

    #[inline(always)]
    pub fn tangent(&self) -> Vec3 {
        from_lanes(self.tangent)
    }

    /// Toward the centre of the bend, of length 1/radius.
    #[inline(always)]
    pub fn curvature(&self) -> Vec3 {
        let second = from_lanes(self.terms[2]) * (2.0 * self.tau_per_metre * self.tau_per_metre);
        second - self.tangent() * second.dot(&self.tangent())
    }

    /// The parts of the curvature, and of its change per metre, along a unit vector that is across
    /// the tangent.
    #[inline(always)]
    pub fn bend_toward(&self, math: impl Arithmetic, way: &Vec3) -> (f64, f64) {
        let (half_second, sixth_third) = (from_lanes(self.terms[2]), from_lanes(self.terms[3]));
        let (scale, speeding) = (self.tau_per_metre, math.dot(&half_second, &self.tangent()));
        let bend = math.dot(&half_second, way) * (2.0 * (scale * scale));
        let rate = math.mul_add(-speeding, bend, math.dot(&sixth_third, way) * scale);
        (bend, rate * (6.0 * (scale * scale)))
    }

    /// Moves this sample's `place` by a distance so small that its square is lost in round-off.
    #[inline(always)]
    pub fn nudge(&self, place: &mut Place, metres: f64) {
        place.s += metres;
        place.on_lap += metres;
        place.tau += metres * self.tau_per_metre;
    }

    /// The up of `from`, after the least rotation that brings its tangent onto this one.
    ///
    /// It is [`super::transported`], arranged so as not to wait for the unit tangent.
    #[inline(always)]
    pub fn carried(&self, math: impl Arithmetic, from: &Frame) -> Vec3 {
        let slope = from_lanes(self.terms[1]);
        let tilt =
            math.dot(&from.up, &slope) / (self.metres_per_tau + math.dot(&from.tangent, &slope));
        math.moved(&from.up, &(from.tangent + self.tangent()), -tilt)
    }
}
