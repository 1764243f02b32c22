//! The Curves tab: the ULE paper's Fig. 4, and the sizes along the path.

use crate::analysis::Analysis;
use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke, Ticks};
use crate::formats::number::{signed_percent, size};
use crate::formats::rich::literal;
use crate::formats::text::shortened;
use crate::formats::units::Units;
use crate::solve::curve::log_spaced;

/// The curve is shown this many times either way from its least point.
const USUAL_SPAN: f64 = 6.0;
/// LE's size is brought into view if it is no further off than this; beyond, an arrow points to it.
const WIDEST_SPAN: f64 = 9.0;

/// Fig. 4 for one gate. `trial` is a size that is being tried.
pub(crate) fn delay_against_size(analysis: &Analysis, stage: usize, trial: Option<f64>, units: &Units) -> Chart {
    let curve = analysis.curve(stage);
    let time = units.time();
    let le_size = analysis.le_sizes[stage];
    let centre = curve.balanced_size().unwrap_or(curve.size);
    let off = |size: f64| (size / centre).max(centre / size) * 1.2;
    let span = USUAL_SPAN.max(off(curve.size)).max(Some(off(le_size)).filter(|&off| off <= WIDEST_SPAN).unwrap_or(0.0));
    let points: Vec<_> = log_spaced(centre / span, centre * span, 121).map(|size| curve.at(size)).collect();
    let total_ps = |size: f64| curve.at(size).dc_ps + curve.at(size).dr_ps;
    let line = |name: &str, ink, delay_ps: &dyn Fn(f64) -> f64| {
        Series::new(name, ink, points.iter().map(|point| (point.size, time.of(delay_ps(point.size)))))
    };
    let mut series = vec![line("its resistance, D_{R}", Ink::Violet, &|size| curve.at(size).dr_ps)];
    if curve.balanced_size().is_some() {
        series.push(line("its input capacitance, D_{C}", Ink::Teal, &|size| curve.at(size).dc_ps));
        series.push(line("total", Ink::Text, &total_ps).stroked(Stroke::Heavy));
        series.push(line("geometric mean", Ink::Muted, &|_| curve.balance.geometric_mean_ps()).stroked(Stroke::Guide));
    }

    let mark = |label: String, ink, size: f64| Mark::new(label, ink, (size, time.of(total_ps(size))));
    let mut marks = match (analysis.chain.links[stage].is_free(), (le_size / curve.size - 1.0).abs() < 1e-3) {
        (false, _) => vec![mark(format!("pinned {}", size(curve.size)), Ink::Text, curve.size)],
        (true, true) => vec![mark(format!("LE and ULE {}", size(curve.size)), Ink::Ule, curve.size)],
        (true, false) => vec![
            mark(format!("ULE {}", size(curve.size)), Ink::Ule, curve.size),
            mark(format!("LE {}: {}", size(le_size), units.delay(total_ps(le_size))), Ink::Le, le_size),
        ],
    };
    let labels: Vec<_> = marks.iter().map(|mark| mark.label.as_str()).collect();
    let summary = format!(
        "D_{{C}} rises with the gate's size and D_{{R}} falls. At {} they are {} and {}. Marked: {}.",
        size(curve.size),
        units.delay(curve.balance.dc_ps),
        units.delay(curve.balance.dr_ps),
        labels.join("; "),
    );
    marks.extend(trial.map(|trial| mark(format!("trying {}", size(trial)), Ink::Trial, trial)));

    let x =
        Axis::log(&format!("size x of gate {}", stage + 1), "", centre / span, centre * span).with_ticks(Ticks::Sizes);
    let y = Axis::linear("delay", time.symbol, 0.0, time.of(total_ps(centre / span)) * 1.02);
    Chart::new(format!("Delay against the size of gate {}", stage + 1), x, y, series).marked(marks).summarised(summary)
}

/// What a tried size does to the whole path.
pub(crate) fn trial_cost(analysis: &Analysis, stage: usize, trial: f64, units: &Units) -> String {
    let path_ps = analysis.curve(stage).at(trial).path_ps;
    let best_ps = analysis.sizing.ule.delay_ps;
    format!("At {} the path takes {} ({})", size(trial), units.delay(path_ps), signed_percent(path_ps / best_ps - 1.0))
}

pub(super) fn stage_axis(analysis: &Analysis) -> Axis {
    let stages = analysis.design.stages.iter().enumerate();
    let names = stages.map(|(index, stage)| format!("{} {}", index + 1, literal(&shortened(&stage.gate.label(), 12))));
    Axis::linear("stage", "", 0.6, analysis.stage_count() as f64 + 0.4).with_ticks(Ticks::Named(names.collect()))
}

/// A value for each stage.
pub(super) fn profile(name: impl Into<String>, ink: Ink, values: impl IntoIterator<Item = f64>) -> Series {
    Series::new(name, ink, values.into_iter().enumerate().map(|(index, value)| (index as f64 + 1.0, value))).dotted()
}

pub(super) fn size_profiles(title: &str, analysis: &Analysis, series: Vec<Series>) -> Chart {
    Chart::new(title, stage_axis(analysis), Axis::over("size x", "", &series).with_ticks(Ticks::Sizes), series)
}

pub(crate) fn sizes_along_the_path(analysis: &Analysis, selected: usize) -> Chart {
    let series =
        vec![profile("ULE", Ink::Ule, analysis.ule_sizes.clone()), profile("LE", Ink::Le, analysis.le_sizes.clone())];
    let largest = |sizes: &[f64]| {
        let (index, most) =
            sizes.iter().enumerate().fold((0, 0.0), |best, (i, &size)| if size > best.1 { (i, size) } else { best });
        format!("gate {} at {}", index + 1, size(most))
    };
    size_profiles("Sizes along the path", analysis, series)
        .marked([Mark::new("", Ink::Ule, (selected as f64 + 1.0, analysis.ule_sizes[selected]))])
        .summarised(format!(
            "ULE's largest is {}; LE's is {}.",
            largest(&analysis.ule_sizes),
            largest(&analysis.le_sizes)
        ))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::charts::{Theme, paint};
    use crate::samples::{analysed, assert_close, sketch};

    #[test]
    fn fig_4_has_the_sketchs_figures_and_three_curves_that_meet() {
        let (analysis, units) = analysed(sketch());
        let chart = delay_against_size(&analysis, 3, None, &units);
        for (index, expected) in [(0, 31.3), (1, 31.3), (2, 62.6), (3, 31.3)] {
            assert_close(chart.series[index].points[60].0, 107.4, 1e-3);
            assert_close(chart.series[index].points[60].1, expected, 2e-3);
        }
        let svg = paint::svg(&chart, (600.0, 300.0), Theme::Light);
        assert!(svg.contains("ULE ×107.4") && svg.contains("412 ps") && !svg.contains("NaN"));
    }
}
