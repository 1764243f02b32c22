//! A path's delay as a bar that is split by stage.

use crate::formats::units::Units;

/// More pieces than this could not be told apart, so neighbours are joined.
const MOST_PIECES: usize = 120;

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
