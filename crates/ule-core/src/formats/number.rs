//! Numbers for people to read.

/// `digits` significant digits, trailing zeros kept; with an exponent only far from 1.
pub(crate) fn significant(value: f64, digits: usize) -> String {
    if value == 0.0 {
        return "0".into();
    }
    let scientific = format!("{value:.*e}", digits - 1);
    let exponent: i32 =
        scientific.rsplit('e').next().and_then(|exponent| exponent.parse().ok()).unwrap_or(0);
    if !(-4..7).contains(&exponent) {
        return scientific;
    }
    let decimals = (digits as i32 - 1 - exponent).max(0) as usize;
    format!("{:.decimals$}", scientific.parse().unwrap_or(value))
}

/// At most `digits` significant digits, with no trailing zeros.
pub fn trimmed(value: f64, digits: usize) -> String {
    let text = significant(value, digits);
    let (mantissa, exponent) = text.split_at(text.find('e').unwrap_or(text.len()));
    let mantissa = if mantissa.contains('.') {
        mantissa.trim_end_matches('0').trim_end_matches('.')
    } else {
        mantissa
    };
    format!("{mantissa}{exponent}")
}

/// A computed figure: three digits, or four where the first is a 1.
pub fn figure(value: f64) -> String {
    let starts_with_one = format!("{:.3e}", value.abs()).starts_with('1');
    significant(
        value,
        if starts_with_one || (1000.0..10_000.0).contains(&value.abs()) { 4 } else { 3 },
    )
}

/// A value that someone chose, or a term in a formula: up to four digits.
pub fn short(value: f64) -> String {
    trimmed(value, 4)
}

/// The fraction that a book would print for an effort whose decimals do not end, such as `4/3`.
pub fn fraction(value: f64) -> Option<String> {
    let is_whole = |value: f64| (value - value.round()).abs() < 1e-9;
    // The denominators that the usual gates' efforts have, and products of a few of those.
    let below = [1.0, 3.0, 6.0, 7.0, 9.0, 12.0, 18.0, 27.0, 81.0]
        .into_iter()
        .find(|below| is_whole(value * below))?;
    let above = (value * below).round();
    (!is_whole(4.0 * value) && above < 1000.0).then(|| format!("{above}/{below}"))
}

/// A g, a p, or a product of those.
pub fn effort(value: f64) -> String {
    fraction(value).unwrap_or_else(|| short(value))
}

/// e^log as digits and a power of ten. The power is 0 unless the number is far from 1.
pub fn from_log(log: f64) -> (f64, i64) {
    let power = (log / std::f64::consts::LN_10).floor();
    if power.abs() < 7.0 {
        (log.exp(), 0)
    } else {
        ((log - power * std::f64::consts::LN_10).exp(), power as i64)
    }
}

/// A size x, as in `×19.7`.
pub fn size(value: f64) -> String {
    format!(
        "×{}",
        if (100.0..10_000.0).contains(&value) {
            significant(value, 4)
        } else {
            significant(value, 3)
        }
    )
}

/// A share, as in `60%` or `0.74%`.
pub fn percent(share: f64) -> String {
    let percent = share * 100.0;
    match percent.abs() {
        0.0..0.005 => "0%".into(),
        // Two digits would round this up to the whole.
        99.5..100.0 => format!("{}%", trimmed((percent * 100.0).trunc() / 100.0, 4)),
        100.0.. => format!("{}%", trimmed(percent, 3)),
        _ => format!("{}%", trimmed(percent, 2)),
    }
}

/// A change, as in `+12%` or `−3.4%`.
pub fn signed_percent(share: f64) -> String {
    let text = percent(share.abs());
    if text == "0%" { text } else { format!("{}{text}", if share < 0.0 { '−' } else { '+' }) }
}

/// `1 gate`, `2 gates`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

pub fn rounded(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits - 1).parse().unwrap_or(value)
}

/// To a tenth, or a whole number from 1000 up. Rounding never hides its sign.
pub fn signed(value: f64) -> String {
    let digits = usize::from(value.abs() < 1000.0);
    let sign = if value < 0.0 {
        "−"
    } else if value > 0.0 {
        "+"
    } else {
        ""
    };
    format!("{sign}{:.digits$}", value.abs())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_have_three_or_four_digits() {
        for (value, text) in [
            (680.62, "681"),
            (112.58, "112.6"),
            (9.9996, "10.00"),
            (2240.85, "2241"),
            (0.04, "0.0400"),
        ] {
            assert_eq!(figure(value), text);
        }
        assert_eq!(
            (figure(74845.6), figure(2.5e-9), short(1500.0)),
            ("74800".into(), "2.50e-9".into(), "1500".into())
        );
        assert_eq!(
            (size(107.43), size(4.0), short(1e10)),
            ("×107.4".into(), "×4.00".into(), "1e10".into())
        );
    }

    #[test]
    fn efforts_are_fractions_only_where_decimals_would_not_end() {
        let shown = [4.0 / 3.0, 64.0 / 27.0, 5.0 / 6.0, 2.0, 1.5, 1.25, 1.333, 0.0].map(effort);
        assert_eq!(shown, ["4/3", "64/27", "5/6", "2", "1.5", "1.25", "1.333", "0"]);
    }

    #[test]
    fn a_share_short_of_the_whole_never_reads_as_100_percent() {
        assert_eq!(
            (percent(0.6043), percent(0.99999), percent(1.527)),
            ("60%".into(), "99.99%".into(), "153%".into())
        );
    }
}
