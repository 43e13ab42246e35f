//! Formatting numbers for people to read.

/// About `digits` significant digits, with an exponent only where plain digits would run long.
pub fn format_significant(value: f64, digits: i32) -> String {
    if value == 0.0 {
        return "0".into();
    } else if !(1e-4..1e7).contains(&value.abs()) {
        return format!("{value:.*e}", (digits - 2).max(0) as usize);
    }
    let decimals = digits - 1 - libm::log10(value.abs()).floor() as i32;
    format!("{value:.*}", decimals.max(0) as usize)
}

/// Like [`format_significant`], without trailing zeros in the decimals.
pub fn format_compact(value: f64, digits: i32) -> String {
    let text = format_significant(value, digits);
    let (number, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let number = if number.contains('.') {
        number.trim_end_matches('0').trim_end_matches('.')
    } else {
        number
    };
    format!("{number}{exponent}")
}

/// The number with its sign, and never `-0.00`.
pub fn format_signed(value: f64, decimals: usize) -> String {
    let text = format!("{value:+.decimals$}");
    if text.contains(|c| ('1'..='9').contains(&c)) { text } else { text.replace('-', "+") }
}

/// A length in the unit that suits it.
pub fn format_length(metres: f64) -> String {
    let units = [(1.0, "m"), (1e-2, "cm"), (1e-3, "mm"), (1e-6, "µm"), (1e-9, "nm")];
    let (size, unit) =
        units.into_iter().find(|(size, _)| metres.abs() >= *size * 0.9995).unwrap_or(units[0]);
    format!("{} {unit}", format_compact(metres / size, 3))
}

/// A short time in the unit that suits it.
pub fn format_duration(seconds: f64) -> String {
    let (size, unit) = [(1.0, "s"), (1e-3, "ms")]
        .into_iter()
        .find(|(size, _)| seconds >= *size)
        .unwrap_or((1e-6, "µs"));
    format!("{} {unit}", format_compact(seconds / size, 4))
}

/// The number with only its first `digits` significant digits.
pub fn round_to_significant(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}
