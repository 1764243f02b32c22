//! Sizing by hand: how near the least delay a student's own sizes come.

use crate::editor::typed_size;
use ule_core::error::Result;
use ule_core::formats::number::percent;
use ule_core::formats::units::Units;
use ule_core::model::PinnedSize;
use ule_core::model::limits::{POSITIVE, Range};
use ule_report::analysis::Analysis;

/// The size x that a student has typed for a gate.
pub(super) fn size(text: &str, stage: usize, analysis: &Analysis, units: &Units) -> Result<f64> {
    let link = &analysis.chain.links[stage];
    let size = match typed_size(text, stage, analysis, units)? {
        PinnedSize::CinFf(cin_ff) => cin_ff / link.unit_cin_ff,
        PinnedSize::Size(size) | PinnedSize::Applied(size) => size,
    };
    POSITIVE.check("", size)?;
    Range { least: link.min_size, most: link.max_size }.check("its size x", size).map(|()| size)
}

/// Whether the sizes are near enough, and what to say of them in rich text.
pub(super) fn judge(
    sizes: &[f64],
    tolerance: f64,
    analysis: &Analysis,
    units: &Units,
) -> (bool, String) {
    let delay_ps = analysis.design.delay_ps(sizes);
    let excess = (delay_ps / analysis.sizing.ule.delay_ps - 1.0).max(0.0);
    let words = format!(
        "Your sizes take **{}**, which is **{}** above the least.",
        units.delay(delay_ps),
        percent(excess)
    );
    if excess <= tolerance {
        return (true, format!("{words} That is within {}.", percent(tolerance)));
    }
    let off = |stage: &usize| (sizes[*stage] / analysis.ule_sizes[*stage]).ln();
    let furthest =
        (0..sizes.len()).max_by(|a, b| off(a).abs().total_cmp(&off(b).abs())).unwrap_or(0);
    let way = if off(&furthest) > 0.0 { "large" } else { "small" };
    (
        false,
        format!(
            "{words} Get within {}. Gate {} is furthest off: it is too {way}.",
            percent(tolerance),
            furthest + 1
        ),
    )
}
