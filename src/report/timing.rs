//! A model's timing in a table, and what to doubt about it.

use crate::delay::tables::CellPath;
use crate::delay::timing::{Loading, Model, Timer, Timing};
use crate::error::Result;
use crate::formats::number::short;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::Units;
use crate::model::Design;
use crate::model::fit::Edge;

impl Model {
    pub fn label(self) -> &'static str {
        match self {
            Self::Ule => "plain ULE",
            Self::Xle => "XLE",
            Self::Physical => "the physical model",
            Self::Tables => "the cell tables",
        }
    }
}

/// A design's timing by any model, with what to doubt about it. The tables take the cells as they are, not `sizes`.
pub(crate) fn timed(design: &Design, model: Model, sizes: &[f64], units: &Units) -> Result<(Timing, Vec<String>)> {
    if model == Model::Tables {
        return CellPath::new(design).map(|path| (path.timing(), super::cells::warnings(&path, units)));
    }
    let timer = Timer::new(design, model)?;
    let timing = timer.timing(sizes);
    let warnings = warnings(&timer, sizes, &timing, units);
    Ok((timing, warnings))
}

pub(crate) fn summary(timing: &Timing, units: &Units) -> String {
    let delays_ps = timing.delays_ps();
    format!(
        "**{}** for a rising input and **{}** for a falling one",
        units.delay(delays_ps.rise),
        units.delay(delays_ps.fall)
    )
}

/// Each stage's delay and far-end slew, for a rising and a falling input to the path.
pub(crate) fn timing_table(design: &Design, timing: &Timing, model: Model, units: &Units) -> Table {
    let time = units.time();
    let headings = [
        "stage".into(),
        "gate".into(),
        heading("rising", time),
        heading("slew", time),
        heading("falling", time),
        heading("slew", time),
    ];
    let row = |(index, stage): (usize, &crate::model::Stage)| {
        let figures = Edge::BOTH.map(|edge| timing[edge][index]).into_iter().flat_map(|step| {
            [
                Cell::Figure(time.of(step.delay_ps)),
                if model == Model::Ule { Cell::Empty } else { Cell::Figure(time.of(step.output.slew_ps)) },
            ]
        });
        [Cell::Count(index + 1), Cell::Text(stage.gate.label())].into_iter().chain(figures).collect()
    };
    Table::new(&format!("Stages by {}", model.label()), headings).with_rows(design.stages.iter().enumerate().map(row))
}

/// Where the design lies outside what the model was fitted to.
fn warnings(timer: &Timer, sizes: &[f64], timing: &Timing, units: &Units) -> Vec<String> {
    let technology = &timer.design.technology;
    let Some(fit) = technology.fit.as_ref().filter(|_| timer.model != Model::Ule) else { return Vec::new() };
    let mut warnings = Vec::new();
    if timer.model == Model::Xle && (technology.vdd_v != fit.vdd_v || technology.vt_v != Default::default()) {
        warnings.push(format!(
            "XLE was fitted at {} V, and follows neither the supply nor the thresholds. The physical model does.",
            short(fit.vdd_v)
        ));
    } else if !(0.7..=1.25).contains(&(technology.vdd_v / fit.vdd_v)) {
        warnings.push(format!("The supply is outside the fitted range, which is around {} V.", short(fit.vdd_v)));
    }
    if [technology.r0_ohm, technology.c0_ff, technology.p_inv, technology.pn_ratio]
        != [fit.r0_ohm, fit.c0_ff, fit.p_inv, fit.pn_ratio]
    {
        warnings.push(
            "The unit inverter has been edited since the fit, so these figures no longer describe the fitted process."
                .into(),
        );
    }
    let slew_into = |stage: usize| match stage.checked_sub(1) {
        None => timer.design.slew_ps(),
        Some(before) => timing.rise[before].output.slew_ps.max(timing.fall[before].output.slew_ps),
    };
    let loading = |stage: usize| Loading::of(&timer.chain, sizes, stage);
    let mut check = |what: &str, most_tau: f64, value_ps: &dyn Fn(usize) -> f64| {
        let most_ps = most_tau * technology.tau_ps();
        if let Some(stage) = (0..sizes.len()).find(|&stage| value_ps(stage) > most_ps) {
            let (value, most) = (units.delay(value_ps(stage)), units.delay(most_ps));
            warnings.push(format!(
                "Stage {} is outside the fitted range: its {what} is {value}, and the fit reaches {most}.",
                stage + 1
            ));
        }
    };
    check("input slew", fit.range.slew, &slew_into);
    check("effort delay", fit.range.effort, &|stage| loading(stage).effort_ps);
    check("wire delay", fit.range.wire, &|stage| loading(stage).wire_ps);
    warnings
}
