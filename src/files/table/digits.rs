//! How many digits a column has, and so how far rounding may have moved each of its numbers.

/// With this many significant digits, a number was printed in full.
const FULL_PRECISION_DIGITS: i32 = 16;

#[derive(Clone, Copy, Debug)]
pub struct PrintedPrecision {
    /// The most decimals and significant digits in any cell. Fixed formats bound the first, and
    /// `%g` the second.
    decimals: i32,
    significant: i32,
    /// Whether any cell has had a trailing zero, as a fixed format prints.
    is_padded: bool,
    /// Whether every value so far is an `f32`.
    fits_f32: bool,
    last: f64,
    /// Cells seen, and those that differed from the one above.
    cells: u64,
    changes: u64,
    /// The smallest and largest magnitudes of those differences.
    least_change: f64,
    most_change: f64,
}

impl PrintedPrecision {
    pub const NONE: Self = Self {
        decimals: i32::MIN / 2,
        significant: 0,
        is_padded: false,
        fits_f32: true,
        last: 0.0,
        cells: 0,
        changes: 0,
        least_change: f64::INFINITY,
        most_change: 0.0,
    };

    /// Records one cell: a finite `value`, and the `text` that it was parsed from.
    pub fn record_cell(&mut self, text: &str, value: f64) {
        self.fits_f32 &= f64::from(value as f32) == value;
        if self.cells > 0 && self.last != value {
            let change = (value - self.last).abs();
            self.changes += 1;
            self.least_change = self.least_change.min(change);
            self.most_change = self.most_change.max(change);
        }
        self.last = value;
        self.cells += 1;
        if self.significant < FULL_PRECISION_DIGITS {
            self.count_digits(text);
        }
    }

    fn count_digits(&mut self, text: &str) {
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
        let exponent: i16 = text.get(end + 1..).and_then(|digits| digits.parse().ok()).unwrap_or(0);
        self.is_padded |= decimals > 1 && text[..end].ends_with('0');
        self.decimals = self.decimals.max(decimals - i32::from(exponent));
        self.significant = self.significant.max(significant);
    }

    /// The effective precision of each column. A column of round numbers, such as a constant `5.0`,
    /// reveals nothing about its format, so it is given the best precision of any column.
    pub fn resolve_columns(all: &[Self], clock: Option<usize>) -> Vec<Self> {
        let decimals = all.iter().map(|column| column.decimals).max().unwrap_or(0);
        let significant = all.iter().map(|column| column.significant).max().unwrap_or(0);
        let is_fixed = all.iter().any(|column| column.is_padded && column.decimals == decimals);
        let settled = |(index, own): (usize, &Self)| {
            let is_round =
                own.has_exact_values(is_fixed) || (clock == Some(index) && own.has_even_steps());
            if is_round { Self { decimals, significant, ..*own } } else { *own }
        };
        all.iter().enumerate().map(settled).collect()
    }

    /// Whether the column holds steady values that are exact. `is_fixed` means that the table's
    /// most precise column has a fixed format, in which case a shorter fraction implies a separate
    /// format.
    fn has_exact_values(&self, is_fixed: bool) -> bool {
        let is_steady = self.changes == 0 || 10 * self.changes < self.cells;
        // A smoothly changing value, once rounded, steps by one in its last place. A single step
        // there and back is not evidence of that.
        let last_place = libm::exp10(f64::from(-self.decimals));
        let creeps = self.changes > 2 && self.least_change < 1.5 * last_place;
        let is_zero = self.significant == 0;
        let has_own_format = self.is_padded || (is_fixed && self.decimals > 0);
        is_zero || (is_steady && !creeps && !has_own_format)
    }

    /// Whether the column rises in equal steps with few digits, like a clock of 0.01, 0.02, 0.03.
    fn has_even_steps(&self) -> bool {
        let is_even = self.most_change - self.least_change <= 1e-6 * self.most_change;
        is_even && self.changes + 1 == self.cells && self.decimals < 3 && self.significant <= 3
    }

    /// The largest error that rounding for printing can have caused in `value`.
    pub fn max_rounding_error(&self, value: f64) -> f64 {
        if self.significant >= FULL_PRECISION_DIGITS {
            return 0.0;
        }
        let decade = libm::log10(value.abs().clamp(1e-300, 1e300)).floor() as i32;
        0.500_000_1 * libm::exp10(f64::from((-self.decimals).max(decade + 1 - self.significant)))
    }

    /// The largest rounding error in a `value` that was computed as `(written - origin) * factor`.
    pub fn max_converted_rounding_error(&self, value: f64, origin: f64, factor: f64) -> f64 {
        let printed = self.max_rounding_error(value / factor + origin);
        printed.max(f64::EPSILON * origin.abs()) * factor
    }

    /// `written - origin`, rounded to the column's decimals to remove floating-point noise.
    pub fn subtract_origin(&self, origin: f64, written: f64) -> f64 {
        if origin == 0.0 {
            return written;
        }
        let scale = libm::exp10(f64::from(self.decimals.clamp(0, 9)));
        ((written - origin) * scale).round() / scale
    }

    /// Whether the solver seems to have worked in `f32`, and printed more digits than that has.
    pub fn is_single_precision(&self) -> bool {
        self.fits_f32 && self.changes > 0 && self.significant >= 9
    }
}
