//! A path's delay as a bar that is split by stage.

use ule_core::formats::units::Units;
use ule_core::solve::sizing::SizedPath;
use ule_report::analysis::{Analysis, Method};

/// Each with its class in the style sheet.
pub const BAR_NAMES: [(Method, &str, &str); 3] = [
    (Method::Le, "le", "Sized by logical effort (LE)"),
    (Method::LeWithWireC, "le-with-wire-c", "… by LE with wire capacitance"),
    (Method::Ule, "ule", "… by unified logical effort (ULE)"),
];

/// More pieces than this could not be told apart, so neighbours are joined.
const MOST_PIECES: usize = 32;

/// A value for the style `scale`, which needs no layout. The longest bar fills the width.
pub fn bar_length(analysis: &Analysis, method: Method) -> String {
    let longest_ps = analysis.sizing.le.delay_ps.max(analysis.le_with_wire_c.path.delay_ps);
    format!("{:.4} 1", analysis.sized(method).delay_ps / longest_ps)
}

/// A bar's pieces as HTML. Each has its first stage in `data-stage`.
pub fn delay_bar(path: &SizedPath, selected: usize, units: &Units) -> String {
    let stage_delays_ps: Vec<_> = path.stages.iter().map(|stage| stage.delay_ps).collect();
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
            100.0 * delay_ps / path.delay_ps,
            if stages.contains(&selected) { " class=\"marked\"" } else { "" },
        )
    };
    stage_delays_ps.chunks(joined).enumerate().map(piece).collect()
}
