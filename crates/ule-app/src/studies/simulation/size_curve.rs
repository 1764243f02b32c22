//! The ULE paper's Fig. 4, with simulated points.

use super::setup::Setup;
use crate::charts::{Axis, Chart, Ink, Series, Stroke};
use crate::studies::Sheet;
use crate::studies::curves::{axis_scale, delay_against_size};
use ule_core::delay::Model;
use ule_core::error::{Error, Result};
use ule_core::formats::number::percent;
use ule_core::solve::log_spaced;
use ule_core::timing::Graph;
use ule_spice::counted_delay_ps;

/// Odd, so that the middle one is ULE's size. Each is a simulation.
const POINTS: usize = 9;
/// Either way from it. The least is flat, so it takes this much to show both sides rising.
const SPAN: f64 = 5.0;
/// Enough for a model's curve to look smooth.
const CURVE_POINTS: usize = 61;

pub(super) fn sheet(setup: &Setup, stage: usize) -> Result<Sheet> {
    let analysis = setup.context.analysis;
    let units = &setup.context.units;
    let design = setup.design();
    let stage = stage.min(analysis.stage_count() - 1);
    if stage == 0 && design.has_source() {
        return Err(Error::new("an ideal source has no size to vary; select a gate"));
    }
    let curve = analysis.curve(stage);
    let with_size = |size: f64| {
        let mut sizes = analysis.ule_sizes.clone();
        sizes[stage] = size;
        sizes
    };
    setup.foresee(POINTS);
    let tried = |count: usize| log_spaced(curve.size / SPAN, curve.size * SPAN, count);
    let simulate = |size: f64| Ok((size, setup.delay_ps(design, &with_size(size))?));
    let simulated = tried(POINTS).map(simulate).collect::<Result<Vec<_>>>()?;

    let time = units.time();
    let scale = axis_scale(analysis, stage, units);
    let shown = |(size, delay_ps): (f64, f64)| (size * scale, time.of(delay_ps));
    let dots = |less_ps: f64| {
        let points = simulated.iter().map(|&(size, delay_ps)| shown((size, delay_ps - less_ps)));
        Series::new("ngspice", Ink::Trial, points).stroked(Stroke::None)
    };
    let at_ule_ps = simulated[POINTS / 2].1;
    let rest_ps = at_ule_ps - curve.balance.total_ps();
    let mut figure = delay_against_size(analysis, stage, None, units);
    figure.series.push(dots(rest_ps));

    let by_xle = |size: f64| {
        let timing = Graph::of_path(design, Model::XLE, &with_size(size)).ok()?.timed_arcs();
        Some(shown((size, counted_delay_ps(design, &timing))))
    };
    let mut series = vec![
        Series::new(
            "ULE",
            Ink::Ule,
            tried(CURVE_POINTS).map(|size| shown((size, curve.at(size).path_ps))),
        ),
        Series::new("XLE", Ink::Teal, tried(CURVE_POINTS).filter_map(by_xle)),
        dots(0.0),
    ];
    series.retain(|series| !series.points.is_empty());
    let (best, least_ps) =
        simulated.iter().copied().fold((0.0, f64::INFINITY), |a, b| if b.1 < a.1 { b } else { a });
    let words = |size: f64| analysis.size_words(stage, size, units);
    let verdict = match at_ule_ps <= least_ps {
        true => format!(
            "Of {POINTS} sizes, ngspice finds {} the fastest, as ULE does.",
            words(curve.size)
        ),
        false => format!(
            "Of {POINTS} sizes, ngspice finds {} the fastest. The path is {} slower at {}.",
            words(best),
            percent(at_ule_ps / least_ps - 1.0),
            words(curve.size)
        ),
    };
    let y = Axis::around(
        "delay",
        time.symbol,
        series.iter().flat_map(|series| &series.points).map(|point| point.1),
    );
    let whole = Chart::new("The whole path", figure.x.clone(), y, series)
        .with_legend()
        .summarised(&verdict);
    let note = format!(
        "{} ngspice times only the whole path. So on the first chart {} is taken from every point, which makes the middle one meet the curve; the second has them as they are.",
        setup.footnote(),
        units.delay(rest_ps),
    );
    Ok(Sheet {
        charts: vec![figure, whole],
        verdict: Some(verdict),
        notes: vec![note],
        warnings: Vec::from_iter(setup.mismatch()),
        ..Sheet::default()
    })
}
