//! How many digits a column has, and so how far rounding may have moved each of its numbers.

/// With this many significant digits, a number was printed in full.
const FULL_PRECISION_DIGITS: i32 = 16;

/// Statistics of one column's cells, from which its print format is inferred.
#[derive(Clone, Copy, Debug)]
pub struct PrintedPrecision {
    /// The most decimals and significant digits in any cell. Fixed formats bound the first, and
    /// `%g` the second.
    decimals: i32,
    significant_digits: i32,
    /// Whether any cell has had a trailing zero, as a fixed format prints.
    has_trailing_zeros: bool,
    /// Whether every value so far is an `f32`.
    fits_f32: bool,
    last_value: f64,
    /// The number of cells seen, and of those that differed from the one above.
    cell_count: u64,
    change_count: u64,
    /// The smallest and largest magnitudes of those differences.
    min_change: f64,
    max_change: f64,
}

impl PrintedPrecision {
    /// The state before any cell has been recorded.
    pub const EMPTY: Self = Self {
        decimals: i32::MIN / 2,
        significant_digits: 0,
        has_trailing_zeros: false,
        fits_f32: true,
        last_value: 0.0,
        cell_count: 0,
        change_count: 0,
        min_change: f64::INFINITY,
        max_change: 0.0,
    };

    /// Records one cell: a finite `value`, and the `text` that it was parsed from.
    pub fn record_cell(&mut self, text: &str, value: f64) {
        self.fits_f32 &= f64::from(value as f32) == value;
        if self.cell_count > 0 && self.last_value != value {
            let change = (value - self.last_value).abs();
            self.change_count += 1;
            self.min_change = self.min_change.min(change);
            self.max_change = self.max_change.max(change);
        }
        self.last_value = value;
        self.cell_count += 1;
        if self.significant_digits < FULL_PRECISION_DIGITS {
            self.count_digits(text);
        }
    }

    fn count_digits(&mut self, text: &str) {
        let mantissa_end =
            text.bytes().position(|byte| matches!(byte, b'e' | b'E')).unwrap_or(text.len());
        let mut significant_digits = 0;
        let mut decimals = None;
        for byte in text[..mantissa_end].bytes() {
            if byte.is_ascii_digit() {
                significant_digits += i32::from(significant_digits > 0 || byte != b'0');
                decimals = decimals.map(|count| count + 1);
            } else if matches!(byte, b'.' | b',') {
                decimals = Some(0);
            }
        }
        let decimals = decimals.unwrap_or(0);
        let exponent: i16 =
            text.get(mantissa_end + 1..).and_then(|digits| digits.parse().ok()).unwrap_or(0);
        self.has_trailing_zeros |= decimals > 1 && text[..mantissa_end].ends_with('0');
        self.decimals = self.decimals.max(decimals - i32::from(exponent));
        self.significant_digits = self.significant_digits.max(significant_digits);
    }

    /// The effective precision of each column. A column of round numbers, such as a constant `5.0`,
    /// reveals nothing about its format, so it is given the best precision of any column.
    pub fn resolve_columns(columns: &[Self], time_column: Option<usize>) -> Vec<Self> {
        let decimals = columns.iter().map(|column| column.decimals).max().unwrap_or(0);
        let significant_digits =
            columns.iter().map(|column| column.significant_digits).max().unwrap_or(0);
        let is_fixed_format =
            columns.iter().any(|column| column.has_trailing_zeros && column.decimals == decimals);
        let resolve = |(index, column): (usize, &Self)| {
            let is_round = column.has_exact_values(is_fixed_format)
                || (time_column == Some(index) && column.has_even_steps());
            if is_round { Self { decimals, significant_digits, ..*column } } else { *column }
        };
        columns.iter().enumerate().map(resolve).collect()
    }

    /// Whether the column holds steady values that are exact. `is_fixed_format` means that the
    /// table's most precise column has a fixed format, in which case a shorter fraction implies a
    /// separate format.
    fn has_exact_values(&self, is_fixed_format: bool) -> bool {
        let is_steady = self.change_count == 0 || 10 * self.change_count < self.cell_count;
        // A smoothly changing value, once rounded, steps by one in its last place. A single step
        // there and back is not evidence of that.
        let last_place = libm::exp10(f64::from(-self.decimals));
        let steps_by_last_digit = self.change_count > 2 && self.min_change < 1.5 * last_place;
        let is_zero = self.significant_digits == 0;
        let has_own_format = self.has_trailing_zeros || (is_fixed_format && self.decimals > 0);
        is_zero || (is_steady && !steps_by_last_digit && !has_own_format)
    }

    /// Whether the column rises in equal steps with few digits, like a clock of 0.01, 0.02, 0.03.
    fn has_even_steps(&self) -> bool {
        let is_even = self.max_change - self.min_change <= 1e-6 * self.max_change;
        is_even
            && self.change_count + 1 == self.cell_count
            && self.decimals < 3
            && self.significant_digits <= 3
    }

    /// The largest error that rounding for printing can have caused in `value`.
    pub fn max_rounding_error(&self, value: f64) -> f64 {
        if self.significant_digits >= FULL_PRECISION_DIGITS {
            return 0.0;
        }
        let decade = libm::log10(value.abs().clamp(1e-300, 1e300)).floor() as i32;
        0.500_000_1
            * libm::exp10(f64::from((-self.decimals).max(decade + 1 - self.significant_digits)))
    }

    /// The largest rounding error in a `value` that was computed as `(written - origin) * factor`.
    pub fn max_converted_rounding_error(&self, value: f64, origin: f64, factor: f64) -> f64 {
        let print_error = self.max_rounding_error(value / factor + origin);
        print_error.max(f64::EPSILON * origin.abs()) * factor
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
        self.fits_f32 && self.change_count > 0 && self.significant_digits >= 9
    }
}
