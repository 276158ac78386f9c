//! Numbers as people read and type them.

const RAISED: [char; 10] = ['⁰', '¹', '²', '³', '⁴', '⁵', '⁶', '⁷', '⁸', '⁹'];

/// Three significant digits: `0.0123`, `12.8`, `95,800`, `6.75 × 10⁻⁶`.
pub(crate) fn short(value: f64) -> String {
    significant(value, 3)
}

pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".to_owned();
    }
    if !value.is_finite() {
        return value.to_string();
    }
    if value < 0.0 {
        return format!("−{}", significant(-value, digits));
    }
    let (mantissa, exponent) = scientific(value, digits);
    if !(-3..7).contains(&exponent) {
        return format!("{mantissa} × {}", power_of_ten(exponent));
    }
    match usize::try_from(digits as i32 - 1 - exponent) {
        Ok(decimals) if exponent < 3 => format!("{value:.decimals$}"),
        _ => {
            let rounded = format!("{mantissa}e{exponent}").parse().unwrap_or(value);
            grouped(rounded.round() as u64)
        }
    }
}

/// The rounded mantissa, as text, and the exponent of a positive number.
pub(crate) fn scientific(value: f64, digits: usize) -> (String, i32) {
    let text = format!("{value:.*e}", digits - 1);
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    (mantissa.to_owned(), exponent.parse().unwrap_or(0))
}

/// Like [`short`] for a number given by its logarithm, which may be too small for a float.
pub(crate) fn short_from_ln(ln_value: f64) -> String {
    if ln_value > -700.0 || ln_value == f64::NEG_INFINITY {
        return short(ln_value.exp());
    }
    let decades = ln_value / std::f64::consts::LN_10;
    let (mantissa, carry) = scientific(10f64.powf(decades - decades.floor()), 3);
    format!("{mantissa} × {}", power_of_ten(decades.floor() as i32 + carry))
}

/// `10⁻³`
pub(crate) fn power_of_ten(exponent: i32) -> String {
    format!("10{}", raised(exponent))
}

/// `⁻³`
pub(crate) fn raised(exponent: i32) -> String {
    let raise = |symbol: char| symbol.to_digit(10).map_or('⁻', |digit| RAISED[digit as usize]);
    exponent.to_string().chars().map(raise).collect()
}

/// `1,234,567`
pub(crate) fn grouped(value: u64) -> String {
    let digits = value.to_string();
    let mut text = String::new();
    for (index, digit) in digits.chars().enumerate() {
        if index > 0 && (digits.len() - index).is_multiple_of(3) {
            text.push(',');
        }
        text.push(digit);
    }
    text
}

/// A count in full while that is easy to read, then to three digits.
pub(crate) fn count(value: u64) -> String {
    if value < 100_000_000 { grouped(value) } else { short(value as f64) }
}

/// `1 loop`, `2 loops`
pub(crate) fn counted(value: u64, noun: &str) -> String {
    format!("{} {noun}{}", grouped(value), if value == 1 { "" } else { "s" })
}

pub(crate) fn percent(fraction: f64) -> String {
    match fraction * 100.0 {
        0.0 => "0 %".to_owned(),
        percent if percent < 0.01 => "< 0.01 %".to_owned(),
        percent if percent < 1.0 => format!("{percent:.2} %"),
        percent => format!("{} %", short(percent)),
    }
}

pub(crate) fn bytes(bytes: f64) -> String {
    let (unit, name) = match bytes {
        ..1e9 => (1e6, "MB"),
        ..1e12 => (1e9, "GB"),
        _ => (1e12, "TB"),
    };
    format!("{} {name}", short(bytes / unit))
}

/// Reads a finite number as typed or as [`short`] wrote it: `0.5`, `0,5`, `1/3`, `15,000`, `2 × 10⁻³`.
pub(crate) fn parse_typed(text: &str) -> Option<f64> {
    if let Some((above, below)) = text.split_once('/') {
        let quotient = parse_plain(above)? / parse_plain(below)?;
        return quotient.is_finite().then_some(quotient);
    }
    parse_plain(text)
}

fn parse_plain(text: &str) -> Option<f64> {
    let lower = |symbol: char| match RAISED.iter().position(|raised| *raised == symbol) {
        Some(digit) => char::from(b'0' + digit as u8),
        None if "⁻−".contains(symbol) => '-',
        None => symbol,
    };
    let text: String = text.chars().filter(|c| !c.is_whitespace() && *c != '_').map(lower).collect();
    let text = text.replace("×10", "e").replace("e^", "e");
    let text = text.strip_prefix("10^").map_or(text.clone(), |exponent| format!("1e{exponent}"));
    let whole = text.split('.').next().unwrap_or_default();
    let is_grouped = !whole.starts_with('0') && whole.split(',').skip(1).all(|group| group.len() == 3);
    let value: f64 = text.replace(',', if is_grouped { "" } else { "." }).parse().ok()?;
    value.is_finite().then_some(value)
}

/// Reads a whole number exactly, also when it is written like `1e6` or `15,000`.
pub(crate) fn parse_whole(text: &str) -> Option<u64> {
    text.trim().parse().ok().or_else(|| whole(parse_typed(text)?))
}

pub(crate) fn whole(value: f64) -> Option<u64> {
    (value.fract() == 0.0 && (0.0..u64::MAX as f64).contains(&value)).then_some(value as u64)
}

/// [`parse_whole`] for a flag's value. It takes `1e6` and `1,000,000` as well as `1000000`.
pub(crate) fn whole_argument(text: &str) -> Result<u64, String> {
    parse_whole(text).ok_or_else(|| "expected a whole number from 0 up".to_owned())
}

pub(crate) fn whole_argument_within(least: u64, most: u64) -> impl Fn(&str) -> Result<u64, String> + Clone {
    move |text| {
        parse_whole(text)
            .filter(|value| (least..=most).contains(value))
            .ok_or_else(|| format!("expected a whole number from {least} to {}", grouped(most)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_three_significant_digits() {
        let cases = [
            (0.36, "0.360"),
            (0.0039149, "0.00391"),
            (12.849, "12.8"),
            (999.7, "1,000"),
            (95_768.0, "95,800"),
            (6.749e-6, "6.75 × 10⁻⁶"),
            (-0.21, "−0.210"),
            (1.1e15, "1.10 × 10¹⁵"),
        ];
        for (value, text) in cases {
            assert_eq!(short(value), text);
        }
        assert_eq!(short_from_ln(40.0 * 2e-10f64.ln()), "1.10 × 10⁻³⁸⁸");
    }

    #[test]
    fn reads_what_people_type() {
        let cases =
            [("0,5", 0.5), ("0,125", 0.125), ("15,000", 15e3), ("1/4", 0.25), ("2.50 × 10⁻³", 2.5e-3), ("10^6", 1e6)];
        for (text, value) in cases {
            assert_eq!(parse_typed(text), Some(value), "{text}");
        }
        for text in ["", "nan", "inf", "1/0", "1e999", "half"] {
            assert_eq!(parse_typed(text), None, "{text}");
        }
        assert_eq!(parse_whole("999999999999999999"), Some(999_999_999_999_999_999));
        assert_eq!(parse_whole("2.5"), None);
    }
}
