//! Evaluating a curve at one place after another, each close to the last.

use super::arithmetic::{Arithmetic, Lanes, to_lanes};
use super::cells::Cell;
use super::evaluate::Place;
use super::poly::{Quintic, taylor};
use super::sample::Sample;
use super::{Curve, Frame, Vec3};

/// Sines and cosines are taken from the nearest multiple of this angle, rad.
const NOTCH: f64 = 1.0 / 32.0;

/// A place on a curve, with all that is needed to evaluate the next place quickly.
///
/// Where it has been before saves time, and changes no result.
pub struct Cursor<'c> {
    pub curve: &'c Curve,
    /// The curve where it last went to.
    pub point: Sample,
    /// A frame that, once carried there, has the authored bank, or without one has no twist. It is
    /// found only when asked for.
    pub frame: Frame,
    /// That bank's roll per metre, and that rate's own rate.
    pub twist: [f64; 2],
    span: Span,
    /// The stretch of the authored roll that was last used.
    pub stretch: usize,
    /// A multiple of `NOTCH`, with its sine and cosine.
    notch: [f64; 3],
}

/// One cell on one lap, with its piece laid out for evaluation.
pub(super) struct Span {
    cell: usize,
    laps: f64,
    /// Metres from the start of the ride to the start of this lap.
    lap_start: f64,
    /// Metres along the lap.
    start: f64,
    end: f64,
    per_metre: f64,
    tau: Quintic<f64>,
    terms: [Lanes; 6],
    frame: Frame,
    right: Vec3,
    untwist: f64,
}

impl Span {
    #[inline(always)]
    pub fn new(curve: &Curve, index: usize, laps: f64) -> Self {
        let cell = &curve.cells[index];
        let mut terms = [[0.0; 4]; 6];
        for (lanes, term) in terms.iter_mut().zip(&curve.pieces[cell.piece].poly.0) {
            *lanes = to_lanes(term);
        }
        let Cell { start, end, per_metre, tau, frame, untwist, .. } = *cell;
        Self {
            cell: index,
            laps,
            lap_start: laps * curve.length,
            start,
            end,
            per_metre,
            tau,
            terms,
            frame,
            right: frame.tangent.cross(&frame.up),
            untwist,
        }
    }

    #[inline(always)]
    fn fraction(&self, on_lap: f64) -> f64 {
        (on_lap - self.start) * self.per_metre
    }

    #[inline(always)]
    pub fn place(&self, math: impl Arithmetic, s: f64, on_lap: f64) -> Place {
        let tau = self.tau.value_by(math, self.fraction(on_lap));
        Place { s, on_lap, laps: self.laps, cell: self.cell, tau }
    }

    #[inline(always)]
    pub fn point(&self, math: impl Arithmetic, place: Place) -> Sample {
        let terms = taylor(
            self.terms,
            #[inline(always)]
            |high, low| math.moved_lanes(low, high, place.tau),
        );
        Sample::new(math, place, terms)
    }
}

impl<'c> Cursor<'c> {
    /// Ready for places beside `near`. `stretch` is that of an earlier cursor, or any number.
    #[inline(always)]
    pub fn new(curve: &'c Curve, near: &Place, stretch: usize) -> Self {
        Self {
            curve,
            point: Sample::default(),
            frame: Frame::default(),
            twist: [0.0; 2],
            span: Span::new(curve, near.cell, near.laps),
            stretch,
            notch: [0.0, 0.0, 1.0],
        }
    }

    /// Goes to the place `s` metres from the start, and if `banked`, finds the authored bank there.
    #[inline(always)]
    pub fn go_to(&mut self, math: impl Arithmetic, s: f64, banked: bool) {
        let mut on_lap = s - self.span.lap_start;
        if !(self.span.start < on_lap && on_lap <= self.span.end) {
            on_lap = self.change_cell(s);
        }
        if banked {
            self.find_bank(math, on_lap);
        }
        self.point = self.span.point(math, self.span.place(math, s, on_lap));
    }

    #[cold]
    fn change_cell(&mut self, s: f64) -> f64 {
        let (laps, on_lap, cell) = self.curve.find(s, self.span.cell);
        self.span = Span::new(self.curve, cell, laps);
        on_lap
    }

    /// Whether a place is clear of the joints at both ends of the present cell, where derivatives
    /// may jump.
    #[inline(always)]
    pub fn is_within_cell(&self, place: &Place) -> bool {
        self.span.start < place.on_lap && place.on_lap < self.span.end
    }

    #[inline(always)]
    fn find_bank(&mut self, math: impl Arithmetic, on_lap: f64) {
        let [roll, twist, twist_rate] = match &self.curve.roll {
            Some(roll) => roll.derivatives(math, on_lap, &mut self.stretch),
            None => [0.0; 3],
        };
        self.twist = [twist, twist_rate];
        self.roll_frame(math, on_lap, roll);
    }

    /// Finds the frame that, once carried to `on_lap`, is `roll` radians from the twist-free one.
    #[inline(always)]
    pub(super) fn roll_frame(&mut self, math: impl Arithmetic, on_lap: f64, roll: f64) {
        let x = self.span.fraction(on_lap);
        let (sin, cos) = self.sin_cos(math, math.mul_add(self.span.untwist * x, x * x, roll));
        let Span { frame: Frame { tangent, up }, right, .. } = self.span;
        self.frame = Frame { tangent, up: math.moved(&(up * cos), &right, sin) };
    }

    /// By series from the nearest notch. What they leave out is below round-off.
    #[inline(always)]
    fn sin_cos(&mut self, math: impl Arithmetic, angle: f64) -> (f64, f64) {
        if (angle - self.notch[0]).abs() >= 0.5 * NOTCH {
            self.change_notch(angle);
        }
        let [notch, notch_sin, notch_cos] = self.notch;
        let (rest, squared) = (angle - notch, (angle - notch) * (angle - notch));
        let sin =
            math.mul_add(rest * squared, math.mul_add(squared, 1.0 / 120.0, -1.0 / 6.0), rest);
        let quartic = math.mul_add(squared, -1.0 / 720.0, 1.0 / 24.0);
        let cos = math.mul_add(squared * squared, quartic, math.mul_add(squared, -0.5, 1.0));
        (
            math.mul_add(notch_sin, cos, notch_cos * sin),
            math.mul_add(notch_cos, cos, -(notch_sin * sin)),
        )
    }

    #[cold]
    fn change_notch(&mut self, angle: f64) {
        let notch = (angle / NOTCH).round() * NOTCH;
        self.notch = [notch, notch.sin(), notch.cos()];
    }
}
