//! Finding a root or a minimum within a bracket.

/// A zero of `f` between two `(x, f(x))` pairs, in either order, whose values differ in sign.
///
/// Uses false position with the Illinois rule, and a bisection at every fourth iteration, so it
/// converges even on a jump. The search never leaves the bracket, and stops once `|f| ≤ tolerance`
/// or the bracket cannot shrink. Across a discontinuity it returns the place of the jump, so the
/// caller must check the residual.
pub fn find_root(
    (mut a, mut fa): (f64, f64),
    (mut b, mut fb): (f64, f64),
    tolerance: f64,
    mut f: impl FnMut(f64) -> f64,
) -> f64 {
    if fa.abs() <= tolerance {
        return a;
    }
    for iteration in 1..=200 {
        if fb.abs() <= tolerance {
            break;
        }
        let is_inside = |x: f64| a.min(b) < x && x < a.max(b);
        let secant = b - fb * (b - a) / (fb - fa);
        let x = if iteration % 4 != 0 && is_inside(secant) { secant } else { 0.5 * (a + b) };
        if !is_inside(x) {
            break;
        }
        let fx = f(x);
        if (fx < 0.0) == (fb < 0.0) {
            fa *= 0.5;
        } else {
            a = b;
            fa = fb;
        }
        b = x;
        fb = fx;
    }
    b
}

/// Where the increasing function `f` reaches `value` on `from..=to`, or the nearer end if it
/// doesn't.
pub fn invert_increasing(from: f64, to: f64, value: f64, f: impl Fn(f64) -> f64) -> f64 {
    let low = f(from) - value;
    let high = f(to) - value;
    if low >= 0.0 {
        from
    } else if high <= 0.0 {
        to
    } else {
        find_root((from, low), (to, high), f64::EPSILON * value.abs(), |x| f(x) - value)
    }
}

/// A local minimum of `f` between `low` and `high`, by golden section, to a part in 100,000.
pub fn find_minimum(mut low: f64, mut high: f64, f: impl Fn(f64) -> f64) -> f64 {
    const INVERSE_GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    let mut best = low + INVERSE_GOLDEN_RATIO * (high - low);
    let mut best_value = f(best);
    for _ in 0..24 {
        let mirrored = low + high - best;
        let value = f(mirrored);
        let dropped = if value < best_value {
            best_value = value;
            std::mem::replace(&mut best, mirrored)
        } else {
            mirrored
        };
        if dropped < best {
            low = dropped;
        } else {
            high = dropped;
        }
    }
    best
}
