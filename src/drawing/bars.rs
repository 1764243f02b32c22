//! A path's delay as a bar that is split by stage.

use crate::analysis::Method;
use crate::formats::units::Units;

/// Each with its class in the style sheet.
pub(crate) const BAR_NAMES: [(Method, &str, &str); 3] = [
    (Method::Le, "le", "Sized by logical effort (LE)"),
    (Method::LeWithWireC, "le-with-wire-c", "… by LE with wire capacitance"),
    (Method::Ule, "ule", "… by unified logical effort (ULE)"),
];

/// More pieces than this could not be told apart, so neighbours are joined.
const MOST_PIECES: usize = 32;

/// A bar as HTML, on a scale at which `longest_ps` fills the width. Each piece has its first stage in `data-stage`.
pub(crate) fn delay_bar(stage_delays_ps: &[f64], longest_ps: f64, selected: usize, units: &Units) -> String {
    let joined = stage_delays_ps.len().div_ceil(MOST_PIECES);
    let piece = |(index, delays): (usize, &[f64])| {
        let stages = index * joined..index * joined + delays.len();
        let delay_ps = delays.iter().sum::<f64>();
        let name = if delays.len() == 1 {
            format!("Stage {}", stages.end)
        } else {
            format!("Stages {}–{}", stages.start + 1, stages.end)
        };
        format!(
            "<span data-stage=\"{}\" title=\"{name}: {}\" style=\"width:{:.3}%\"{}></span>",
            stages.start,
            units.delay(delay_ps),
            100.0 * delay_ps / longest_ps,
            if stages.contains(&selected) { " class=\"marked\"" } else { "" },
        )
    };
    stage_delays_ps.chunks(joined).enumerate().map(piece).collect()
}
