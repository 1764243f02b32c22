//! The Curves tab: the ULE paper's Fig. 4, and the sizes along the path.

use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke, Ticks};
use ule_core::formats::number::signed_percent;
use ule_core::formats::rich::literal;
use ule_core::formats::text::shortened;
use ule_core::formats::units::{SizeStyle, Units};
use ule_core::solve::log_spaced;
use ule_report::analysis::Analysis;

/// The curve is shown this many times either way from its least point. The total is about three
/// times its least there.
const USUAL_SPAN: f64 = 6.0;
/// LE's size is brought into view if it is no further off than this; beyond, an arrow points to it.
/// It is set by eye: on a wider chart the least point is too flat to see.
const WIDEST_SPAN: f64 = 9.0;

/// What a size of 1 is on a chart's axis, which has Cin for any style but x.
pub fn axis_scale(analysis: &Analysis, stage: usize, units: &Units) -> f64 {
    if units.sizes == SizeStyle::Drive {
        1.0
    } else {
        units.capacitance().of(analysis.cin_ff(stage, 1.0))
    }
}

/// Fig. 4 for one gate. `trial` is a size that is being tried.
pub fn delay_against_size(
    analysis: &Analysis,
    stage: usize,
    trial: Option<f64>,
    units: &Units,
) -> Chart {
    let curve = analysis.curve(stage);
    let time = units.time();
    let scale = axis_scale(analysis, stage, units);
    let le_size = analysis.le_sizes[stage];
    let centre = curve.balanced_size().unwrap_or(curve.size);
    let off = |size: f64| (size / centre).max(centre / size) * 1.2;
    let span = USUAL_SPAN
        .max(off(curve.size))
        .max(Some(off(le_size)).filter(|&off| off <= WIDEST_SPAN).unwrap_or(0.0));
    let sizes: Vec<_> = log_spaced(centre / span, centre * span, 121).collect();
    let total_ps = |size: f64| curve.at(size).dc_ps + curve.at(size).dr_ps;
    let line = |name: &str, ink, delay_ps: &dyn Fn(f64) -> f64| {
        Series::new(name, ink, sizes.iter().map(|&size| (size * scale, time.of(delay_ps(size)))))
    };
    let mut series = vec![line("driving what follows", Ink::Violet, &|size| curve.at(size).dr_ps)];
    if curve.balanced_size().is_some() {
        series.push(line("loading the gate before", Ink::Teal, &|size| curve.at(size).dc_ps));
        series.push(line("the two together", Ink::Text, &total_ps).stroked(Stroke::Heavy));
        series.push(
            line("where they cross", Ink::Muted, &|_| curve.balance.geometric_mean_ps())
                .stroked(Stroke::Guide),
        );
    }

    let mark = |name: &str, ink, size: f64| {
        let label = format!("{name} {}", analysis.size_words(stage, size, units));
        Mark::new(label, ink, (size * scale, time.of(total_ps(size))))
    };
    let mut marks =
        match (analysis.chain.links[stage].is_free(), (le_size / curve.size - 1.0).abs() < 1e-3) {
            (false, _) => vec![mark("pinned", Ink::Text, curve.size)],
            (true, true) => vec![mark("LE and ULE", Ink::Ule, curve.size)],
            (true, false) => vec![mark("ULE", Ink::Ule, curve.size), mark("LE", Ink::Le, le_size)],
        };
    let labels: Vec<_> = marks.iter().map(|mark| mark.label.as_str()).collect();
    let summary = format!(
        "A larger gate loads the gate before it more, and drives what follows faster. At {} the two cost {} and {}. Marked: {}.",
        analysis.size_words(stage, curve.size, units),
        units.delay(curve.balance.dc_ps),
        units.delay(curve.balance.dr_ps),
        labels.join("; "),
    );
    marks.extend(trial.map(|trial| mark("trying", Ink::Trial, trial)));

    let (from, to) = (centre / span * scale, centre * span * scale);
    let x = match units.sizes {
        SizeStyle::Drive => {
            Axis::log(&format!("size of gate {}", stage + 1), "", from, to).with_ticks(Ticks::Sizes)
        }
        _ => Axis::log(
            &format!("input capacitance of gate {}", stage + 1),
            units.capacitance().symbol,
            from,
            to,
        ),
    };
    let y = Axis::linear("delay", time.symbol, 0.0, time.of(total_ps(centre / span)) * 1.02);
    Chart::new(format!("Delay against the size of gate {}", stage + 1), x, y, series)
        .marked(marks)
        .summarised(summary)
}

/// Why the curve's least is less than the path's delay.
pub fn rest_of_path(analysis: &Analysis, stage: usize, units: &Units) -> String {
    let curve = analysis.curve(stage);
    let decided_ps = curve.balance.total_ps();
    format!(
        "This size decides {} of the path’s {}. Drag to try one.",
        units.delay(decided_ps),
        units.delay(curve.path_ps)
    )
}

/// What a tried size does to the whole path.
pub fn trial_cost(analysis: &Analysis, stage: usize, trial: f64, units: &Units) -> String {
    let path_ps = analysis.curve(stage).at(trial).path_ps;
    let change = signed_percent(path_ps / analysis.sizing.ule.delay_ps - 1.0);
    format!(
        "At {} the path takes {} ({change})",
        analysis.size_words(stage, trial, units),
        units.delay(path_ps)
    )
}

pub(super) fn stage_axis(analysis: &Analysis) -> Axis {
    /// Past this, one stage is too narrow to point at.
    const MOST_NAMED: usize = 500;
    let stages = analysis.design.stages.iter().enumerate();
    let names = stages.map(|(index, stage)| {
        format!("{} {}", index + 1, literal(&shortened(&stage.gate.label(), 12)))
    });
    let ticks = if analysis.stage_count() <= MOST_NAMED {
        Ticks::Named(names.collect())
    } else {
        Ticks::Whole
    };
    Axis::linear("stage", "", 0.6, analysis.stage_count() as f64 + 0.4).with_ticks(ticks)
}

/// A value for each stage.
pub(super) fn profile(
    name: impl Into<String>,
    ink: Ink,
    values: impl IntoIterator<Item = f64>,
) -> Series {
    Series::new(
        name,
        ink,
        values.into_iter().enumerate().map(|(index, value)| (index as f64 + 1.0, value)),
    )
    .dotted()
}

pub(super) fn size_profiles(title: &str, analysis: &Analysis, series: Vec<Series>) -> Chart {
    Chart::new(
        title,
        stage_axis(analysis),
        Axis::over("size x", "", &series).with_ticks(Ticks::Sizes),
        series,
    )
}

pub fn sizes_along_the_path(analysis: &Analysis, selected: usize, units: &Units) -> Chart {
    let on_axis = |stage: usize, size: f64| size * axis_scale(analysis, stage, units);
    let line = |name: &str, ink, sizes: &[f64]| {
        profile(name, ink, (0..).zip(sizes).map(|(stage, &size)| on_axis(stage, size)))
    };
    let series = match analysis.is_classic() {
        true => vec![line("LE and ULE", Ink::Ule, &analysis.ule_sizes)],
        false => vec![
            line("ULE", Ink::Ule, &analysis.ule_sizes),
            line("LE", Ink::Le, &analysis.le_sizes),
        ],
    };
    let largest = |sizes: &[f64]| {
        let stage = (0..sizes.len())
            .max_by(|&a, &b| on_axis(a, sizes[a]).total_cmp(&on_axis(b, sizes[b])))
            .unwrap_or(0);
        format!("gate {} at {}", stage + 1, analysis.size_words(stage, sizes[stage], units))
    };
    let y = match units.sizes {
        SizeStyle::Drive => Axis::over("size", "", &series).with_ticks(Ticks::Sizes),
        _ => Axis::over("input capacitance", units.capacitance().symbol, &series),
    };
    let summary = format!(
        "ULE's largest is {}; LE's is {}.",
        largest(&analysis.ule_sizes),
        largest(&analysis.le_sizes)
    );
    Chart::new("Sizes along the path", stage_axis(analysis), y, series)
        .marked([Mark::new(
            "",
            Ink::Ule,
            (selected as f64 + 1.0, on_axis(selected, analysis.ule_sizes[selected])),
        )])
        .summarised(summary)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charts::{Theme, paint};
    use ule_core::samples::{assert_close, sketch};
    use ule_report::samples::analysed;

    #[test]
    fn fig_4_has_the_sketchs_figures_and_three_curves_that_meet() {
        let (analysis, units) = analysed(sketch());
        let chart = delay_against_size(&analysis, 3, None, &units);
        for (index, expected) in [(0, 31.3), (1, 31.3), (2, 62.6), (3, 31.3)] {
            assert_close(chart.series[index].points[60].0, 107.4, 1e-3);
            assert_close(chart.series[index].points[60].1, expected, 2e-3);
        }
        let svg = paint::svg(&chart, (600.0, 300.0), Theme::Light);
        assert!(svg.contains("ULE ×107.4") && svg.contains("LE ×8.20") && !svg.contains("NaN"));
        assert!(rest_of_path(&analysis, 3, &units).contains("62.6 ps of the path’s 269 ps"));
    }
}
