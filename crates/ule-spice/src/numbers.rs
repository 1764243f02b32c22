//! Numbers as SPICE writes them.

use ule_core::formats::number::trimmed;

/// Far finer than ngspice's default tolerance of 0.1%, and still short enough to read.
const DIGITS: usize = 7;

pub(crate) fn number(value: f64) -> String {
    trimmed(value, DIGITS)
}

/// `1e-6` or `1.0u`.
pub(crate) fn spice_number(word: &str) -> Option<f64> {
    let scales = [("", 1.0), ("m", 1e-3), ("u", 1e-6), ("um", 1e-6), ("n", 1e-9), ("nm", 1e-9)];
    scales
        .into_iter()
        .find_map(|(suffix, scale)| Some(word.strip_suffix(suffix)?.parse::<f64>().ok()? * scale))
}
