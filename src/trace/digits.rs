//! How many digits a trace's columns have, and so how far rounding may have moved each number.

/// A column with no more significant digits than this may just hold round numbers.
const FEW: i32 = 3;
/// With this many, a number was printed in full.
const ALL: i32 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Digits {
    /// The most that any cell has had. Fixed formats bound the first, and `%g` the second.
    decimals: i32,
    significant: i32,
    /// Whether every value so far is an `f32`.
    is_single: bool,
    last: f64,
    /// Cells seen, and those that differed from the one above.
    cells: u64,
    changes: u64,
    /// Whether a cell has had a needless last zero, as a fixed format gives.
    is_padded: bool,
}

impl Digits {
    pub const NONE: Self = Self {
        decimals: i32::MIN / 2,
        significant: 0,
        is_single: true,
        last: 0.0,
        cells: 0,
        changes: 0,
        is_padded: false,
    };

    pub fn see(&mut self, text: &str, value: f64) {
        self.is_single &= f64::from(value as f32) == value;
        self.changes += u64::from(self.cells > 0 && self.last != value);
        (self.last, self.cells) = (value, self.cells + 1);
        if self.significant >= ALL {
            return;
        }
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let count = |digits: &str| digits.bytes().filter(u8::is_ascii_digit).count() as i32;
        let decimals = mantissa.rsplit_once(['.', ',']).map_or(0, |(_, after)| count(after));
        self.is_padded |= decimals > 1 && mantissa.ends_with('0');
        self.decimals = self.decimals.max(decimals - exponent.parse::<i16>().map_or(0, i32::from));
        self.significant =
            self.significant.max(count(mantissa.trim_start_matches(['-', '+', '0', '.', ','])));
    }

    /// A column of round numbers, such as a steady `5.0`, tells nothing of how it was printed. It
    /// is taken to have as many digits as the best of the `others`.
    pub fn or_as_good_as(self, others: &[Self]) -> Self {
        let is_steady = !self.is_padded && 10 * self.changes < self.cells;
        let is_round =
            is_steady || self.significant <= FEW && (self.changes == 0 || self.decimals < FEW);
        let best = |of: fn(&Self) -> i32| others.iter().map(of).fold(of(&self), i32::max);
        if is_round {
            Self {
                decimals: best(|it| it.decimals),
                significant: best(|it| it.significant),
                ..self
            }
        } else {
            self
        }
    }

    /// The most that printing can have moved `value`.
    pub fn rounding(&self, value: f64) -> f64 {
        if self.significant >= ALL {
            return 0.0;
        }
        let decade = libm::log10(value.abs().max(1e-300)).floor() as i32;
        0.500_000_1 * libm::exp10(f64::from((-self.decimals).max(decade + 1 - self.significant)))
    }

    /// Whether the solver seems to have worked in `f32`, and printed more digits than that has.
    pub fn is_single(&self) -> bool {
        self.is_single && self.changes > 0 && self.significant >= 9
    }
}
