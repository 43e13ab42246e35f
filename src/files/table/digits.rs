//! How many digits a column has, and so how far rounding may have moved each of its numbers.

/// With this many significant digits, a number was printed in full.
const ALL: i32 = 16;

#[derive(Clone, Copy, Debug)]
pub struct Digits {
    /// The most that any cell has had. Fixed formats bound the first, and `%g` the second.
    decimals: i32,
    significant: i32,
    /// Whether a cell has had a needless last zero, as a fixed format gives.
    is_padded: bool,
    /// Whether every value so far is an `f32`.
    is_single: bool,
    last: f64,
    /// Cells seen, and those that differed from the one above.
    cells: u64,
    changes: u64,
    /// The sizes of the least and the most of those differences.
    least_change: f64,
    most_change: f64,
}

impl Digits {
    pub const NONE: Self = Self {
        decimals: i32::MIN / 2,
        significant: 0,
        is_padded: false,
        is_single: true,
        last: 0.0,
        cells: 0,
        changes: 0,
        least_change: f64::INFINITY,
        most_change: 0.0,
    };

    /// `value` is finite, and `text` is how it was written.
    pub fn see(&mut self, text: &str, value: f64) {
        self.is_single &= f64::from(value as f32) == value;
        if self.cells > 0 && self.last != value {
            let change = (value - self.last).abs();
            self.changes += 1;
            self.least_change = self.least_change.min(change);
            self.most_change = self.most_change.max(change);
        }
        self.last = value;
        self.cells += 1;
        if self.significant < ALL {
            self.count(text);
        }
    }

    fn count(&mut self, text: &str) {
        let end = text.bytes().position(|byte| matches!(byte, b'e' | b'E')).unwrap_or(text.len());
        let mut significant = 0;
        let mut decimals = None;
        for byte in text[..end].bytes() {
            if byte.is_ascii_digit() {
                significant += i32::from(significant > 0 || byte != b'0');
                decimals = decimals.map(|count| count + 1);
            } else if matches!(byte, b'.' | b',') {
                decimals = Some(0);
            }
        }
        let decimals = decimals.unwrap_or(0);
        let exponent: i16 = text.get(end + 1..).and_then(|it| it.parse().ok()).unwrap_or(0);
        self.is_padded |= decimals > 1 && text[..end].ends_with('0');
        self.decimals = self.decimals.max(decimals - i32::from(exponent));
        self.significant = self.significant.max(significant);
    }

    /// What each of a table's columns is good to. One of round numbers, such as a steady `5.0`,
    /// tells nothing of how it was printed, and is taken to be as good as the best.
    pub fn settled(all: &[Self], clock: Option<usize>) -> Vec<Self> {
        let decimals = all.iter().map(|it| it.decimals).max().unwrap_or(0);
        let significant = all.iter().map(|it| it.significant).max().unwrap_or(0);
        let is_fixed = all.iter().any(|it| it.is_padded && it.decimals == decimals);
        let settled = |(index, own): (usize, &Self)| {
            let is_round = own.is_round(is_fixed) || (clock == Some(index) && own.counts_evenly());
            if is_round { Self { decimals, significant, ..*own } } else { *own }
        };
        all.iter().enumerate().map(settled).collect()
    }

    /// Whether the column rests on values that are meant exactly. `is_fixed` says that the table's
    /// best column has a fixed format, beside which a shorter fraction has a format of its own.
    fn is_round(&self, is_fixed: bool) -> bool {
        let is_steady = self.changes == 0 || 10 * self.changes < self.cells;
        // A number that changes smoothly and is rounded creeps by one in its last place. A blip
        // there and back does not show that.
        let last_place = libm::exp10(f64::from(-self.decimals));
        let creeps = self.changes > 2 && self.least_change < 1.5 * last_place;
        let is_zero = self.significant == 0;
        let has_own_format = self.is_padded || (is_fixed && self.decimals > 0);
        is_zero || (is_steady && !creeps && !has_own_format)
    }

    /// Whether it goes up in equal steps of few digits, as a clock of 0.01, 0.02, 0.03 does.
    fn counts_evenly(&self) -> bool {
        let is_even = self.most_change - self.least_change <= 1e-6 * self.most_change;
        is_even && self.changes + 1 == self.cells && self.decimals < 3 && self.significant <= 3
    }

    /// The most that printing can have moved `value`.
    pub fn rounding(&self, value: f64) -> f64 {
        if self.significant >= ALL {
            return 0.0;
        }
        let decade = libm::log10(value.abs().clamp(1e-300, 1e300)).floor() as i32;
        0.500_000_1 * libm::exp10(f64::from((-self.decimals).max(decade + 1 - self.significant)))
    }

    /// The same for a `value` that is what was written, less `origin`, times `factor`.
    pub fn rounding_of_converted(&self, value: f64, origin: f64, factor: f64) -> f64 {
        let printed = self.rounding(value / factor + origin);
        printed.max(f64::EPSILON * origin.abs()) * factor
    }

    /// What was `written`, less `origin`, without the noise of their binary fractions.
    pub fn counted_from(&self, origin: f64, written: f64) -> f64 {
        if origin == 0.0 {
            return written;
        }
        let scale = libm::exp10(f64::from(self.decimals.clamp(0, 9)));
        ((written - origin) * scale).round() / scale
    }

    /// Whether the solver seems to have worked in `f32`, and printed more digits than that has.
    pub fn is_single(&self) -> bool {
        self.is_single && self.changes > 0 && self.significant >= 9
    }
}
