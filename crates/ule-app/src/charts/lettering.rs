//! The size of a chart's text.

use ule_core::formats::rich::plain;

pub(super) const FONT_SIZE: f64 = 12.5;

/// An estimate that errs wide. Measuring would need the DOM, and a layout for each label.
pub(super) fn text_width(rich: &str) -> f64 {
    let width = |c: char| match c {
        'i' | 'l' | 'j' | 't' | 'f' | 'r' | ' ' | '.' | ',' | ':' | '(' | ')' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' => 0.95,
        _ if c.is_uppercase() => 0.72,
        _ => 0.63,
    };
    plain(rich).chars().map(width).sum::<f64>() * FONT_SIZE
}
