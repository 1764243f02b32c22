//! The Sweep tab: the ULE paper's Fig. 5 and Fig. 6 for any path, and delay against any one value.

use super::curves::{profile, stage_axis};
use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Mark, Series, Stroke};
use crate::editor::settings::{SweepSettings, Swept};
use crate::editor::{Edit, Parameter, PieceValue, WireValue};
use ule_core::delay::Chain;
use ule_core::error::{Error, Result};
use ule_core::formats::number::{rounded, short};
use ule_core::formats::units::Quantity;
use ule_core::model::{Design, Stage, Wire};
use ule_core::solve::log_spaced;
use ule_core::solve::sizing::ule_sizes;
use ule_report::analysis::Analysis;

/// Enough for a smooth curve. It is odd, so that one is at the middle of the range.
const POINTS: usize = 33;
/// Of a forked wire, that are offered. Each adds several choices to one menu.
const MOST_PIECES: usize = 12;
/// Steps of a ternary search for the best value. Each leaves two thirds of the interval, so these
/// leave 6e-5 of it, which is past the digits that are shown.
const NARROWINGS: usize = 24;
/// From nearly LE's sizes to nearly the long-wire limit.
const FAMILY_LENGTHS_UM: [f64; 6] = [10.0, 30.0, 100.0, 300.0, 1000.0, 10_000.0];
const FAMILY_SCALES: [f64; 5] = [0.01, 0.1, 1.0, 10.0, 100.0];
pub(super) const SOLVES: usize = 2 * (POINTS + NARROWINGS) + FAMILY_LENGTHS_UM.len();

impl Swept {
    pub fn name(self) -> String {
        match self {
            Self::EqualWires => "length of every wire".into(),
            Self::WireScale => "scale of the drawn wires".into(),
            Self::One(parameter) => parameter.name(),
        }
    }

    pub fn quantity(self) -> Quantity {
        match self {
            Self::EqualWires => Quantity::Length,
            Self::WireScale => Quantity::Ratio,
            Self::One(parameter) => parameter.quantity(),
        }
    }

    /// What can be swept in this design, with `stage` selected.
    pub fn choices(design: &Design, stage: usize) -> Vec<Self> {
        use Parameter::*;
        let wires = [
            (
                design.usual_layer().is_some()
                    && design.stages.iter().all(|stage| stage.tree.is_none()),
                Self::EqualWires,
            ),
            (design.stages.iter().any(Stage::has_wire), Self::WireScale),
        ];
        let always = [
            Load,
            Size(0),
            Size(stage),
            MaxSize(stage),
            NearLoad(stage),
            FarLoad(stage),
            Branching(stage),
            PInv,
            PnRatio,
            R0,
            C0,
        ];
        let stated = [Length, Width, WireResistance, WireCapacitance, LogicalEffort, Parasitic]
            .map(|parameter| parameter(stage));
        let layers = (0..design.technology.layers.len())
            .flat_map(|layer| [LayerResistance(layer), LayerCapacitance(layer)]);
        let pieces =
            design.stages[stage].tree.iter().flat_map(|tree| 0..tree.pieces.len().min(MOST_PIECES));
        let of_pieces = pieces.flat_map(|piece| {
            WireValue::ALL.map(|value| Piece(PieceValue { stage, piece, value }))
        });
        let parameters = stated
            .into_iter()
            .chain(of_pieces)
            .filter(|parameter| parameter.get(design).is_some())
            .chain(always)
            .chain(layers);
        let mut choices: Vec<_> = wires
            .into_iter()
            .filter(|wire| wire.0)
            .map(|wire| wire.1)
            .chain(parameters.map(Self::One))
            .collect();
        choices.dedup();
        choices
    }

    pub(super) fn apply(self, design: &Design, value: f64) -> Result<Design> {
        let mut design = design.clone();
        match self {
            Self::One(parameter) => return Edit::Set(parameter, Some(value)).apply(&design),
            Self::WireScale => {
                for wire in design.stages.iter_mut().flat_map(Stage::wires_mut) {
                    *wire = wire.scaled(value);
                }
            }
            Self::EqualWires => {
                let usual = design
                    .usual_layer()
                    .ok_or_else(|| Error::new("the technology has no wire layers"))?;
                for stage in &mut design.stages {
                    let routed = stage.wire.filter(|wire| wire.layer().is_some());
                    stage.wire =
                        Some(routed.unwrap_or(Wire::routed(value, usual)).with_length(value));
                }
            }
        }
        design.validated()
    }
}

impl SweepSettings {
    /// These settings, or the first that the design allows if it does not allow them.
    pub fn suited_to(self, design: &Design) -> Self {
        let is_possible = match self.swept {
            Swept::One(parameter) => parameter.set(&mut design.clone(), Some(1.0)).is_some(),
            wires => Swept::choices(design, 0).contains(&wires),
        };
        if is_possible {
            self
        } else {
            Self { swept: Swept::choices(design, 0)[0], from: None, to: None }
        }
    }

    pub fn range(self) -> (f64, f64) {
        let (from, to) = match self.swept {
            Swept::EqualWires => (1.0, 3000.0),
            Swept::WireScale => (0.01, 10.0),
            Swept::One(parameter) => parameter.usual_range(),
        };
        (self.from.unwrap_or(from), self.to.unwrap_or(to))
    }

    pub fn validated(self) -> Result<Self> {
        match self.range() {
            (from, to) if from > 0.0 && from < to && to.is_finite() => Ok(self),
            _ => Err(Error::new("the sweep must start above zero and end above its start")),
        }
    }
}

pub(super) fn sheet(context: &Context, settings: &SweepSettings) -> Result<Sheet> {
    let design = &context.analysis.design;
    let settings = settings.suited_to(design).validated()?;
    let mut sheet = Sheet::default();
    let wires = if settings.swept == Swept::WireScale {
        Swept::WireScale
    } else {
        Swept::choices(design, 0)[0]
    };
    match wires {
        Swept::One(_) => sheet.notes.push(
            "Add a wire, or choose a technology with wire layers, to see sizes over wire length."
                .into(),
        ),
        _ if !context.analysis.has_free_gates() => {}
        wires => sheet.charts.push(family(context, wires, &family_values(wires, settings))?),
    }
    sheet.charts.push(delay_against(context, settings)?);
    Ok(sheet)
}

/// Equation 19: the size at which a gate's two wires balance, once they dwarf the gates.
fn long_wire_size(chain: &Chain, stage: usize) -> Option<f64> {
    let driver = &chain.links[stage.checked_sub(1)?];
    let link = &chain.links[stage];
    let size = (link.unit_kohm * link.wire_ff
        / (driver.wire_kohm * driver.branching * link.unit_cin_ff))
        .sqrt();
    (size > 0.0 && size.is_finite()).then(|| link.clamp(size))
}

/// The paper's, unless a range has been given for these wires.
fn family_values(wires: Swept, settings: SweepSettings) -> Vec<f64> {
    if settings.swept == wires && settings.from.or(settings.to).is_some() {
        let (from, to) = settings.range();
        return log_spaced(from, to, FAMILY_SCALES.len()).map(|value| rounded(value, 3)).collect();
    }
    if wires == Swept::EqualWires { FAMILY_LENGTHS_UM.into() } else { FAMILY_SCALES.into() }
}

fn family(context: &Context, wires: Swept, values: &[f64]) -> Result<Chart> {
    let Analysis { design, chain, le_sizes, .. } = context.analysis;
    let over_c0 =
        |stage: usize, size: f64| size * chain.links[stage].unit_cin_ff / design.technology.c0_ff;
    let line = |name: String, ink, sizes: &[f64]| {
        profile(name, ink, sizes.iter().enumerate().map(|(i, &size)| over_c0(i, size)))
    };
    let mut series = vec![line("LE".into(), Ink::Le, le_sizes)];
    for (index, &value) in values.iter().enumerate() {
        let name = if wires == Swept::EqualWires {
            context.units.length(value)
        } else {
            format!("wires ×{}", short(value))
        };
        // A range may reach past what a wire can be.
        let Ok(design) = wires.apply(design, value) else { continue };
        let sizes = ule_sizes(&Chain::new(&design));
        series.push(line(name, Ink::Ramp(index as f64 / (values.len() - 1) as f64), &sizes));
    }
    let long = Chain::new(&wires.apply(design, 1.0)?);
    let limit = (0..le_sizes.len()).filter_map(|stage| {
        Some((stage as f64 + 1.0, over_c0(stage, long_wire_size(&long, stage)?)))
    });
    series.push(Series::new("long-wire limit", Ink::Text, limit).stroked(Stroke::Guide));
    let summary = format!(
        "ULE's sizes for {} wire lengths, between LE's sizes and the long-wire limit.",
        values.len()
    );
    let y = Axis::over("C_{in}/C₀", "", &series);
    Ok(Chart::new("Sizes as the wires lengthen", stage_axis(context.analysis), y, series)
        .with_legend()
        .summarised(summary))
}

fn delay_against(context: &Context, settings: SweepSettings) -> Result<Chart> {
    let (swept, (from, to), units) = (settings.swept, settings.range(), &context.units);
    // A sweep of R0 or C0 changes τ itself, so the axes keep the drawn design's units.
    let unit = units.base(swept.quantity());
    let time = units.time();
    let mut results = Vec::new();
    let mut refusal = None;
    for (index, value) in log_spaced(from, to, POINTS).enumerate() {
        (context.progress)(index as f64 / POINTS as f64);
        match swept.apply(&context.analysis.design, value) {
            Ok(design) => results.push((value, design.size())),
            Err(error) => refusal = Some(error),
        }
    }
    let Some((last_value, last)) = results.last() else {
        return Err(refusal.unwrap_or_else(|| Error::new("nothing to sweep")));
    };
    let line = |name: &str, ink, delay_ps: fn(&ule_core::solve::sizing::Sizing) -> f64| {
        Series::new(
            name,
            ink,
            results.iter().map(|(value, sizing)| (unit.of(*value), time.of(delay_ps(sizing)))),
        )
    };
    let mut series = vec![
        line("ULE", Ink::Ule, |sizing| sizing.ule.delay_ps),
        line("LE’s sizes", Ink::Le, |sizing| sizing.le.delay_ps),
        line("LE’s formula, with no wires", Ink::Muted, |sizing| sizing.le_predicted_delay_ps)
            .stroked(Stroke::Guide),
    ];
    if !context.analysis.has_free_gates() {
        series = vec![line("delay", Ink::Ule, |sizing| sizing.ule.delay_ps)];
    }
    let le = units.delay(last.le.delay_ps);
    let ule = units.delay(last.ule.delay_ps);
    let mut summary = format!(
        "At {}, LE's sizes take {le} and ULE's {ule}.",
        units.short(swept.quantity(), *last_value)
    );
    let best = best_between(&context.analysis.design, swept, &results).map(|(value, delay_ps)| {
        let words =
            format!("best: {}, {}", units.figure(swept.quantity(), value), units.delay(delay_ps));
        summary += &format!(" The {words}.");
        Mark::new(words, Ink::Ule, (unit.of(value), time.of(delay_ps)))
    });
    let x = Axis::log(&swept.name(), unit.symbol, unit.of(from), unit.of(to));
    let y = Axis::over("delay", time.symbol, &series);
    Ok(Chart::new(format!("Delay against the {}", swept.name()), x, y, series)
        .marked(best)
        .summarised(summary))
}

/// The value with the least delay, and that delay, if it lies inside the sweep.
fn best_between(
    design: &Design,
    swept: Swept,
    results: &[(f64, ule_core::solve::sizing::Sizing)],
) -> Option<(f64, f64)> {
    let at = |point: usize| results[point].1.ule.delay_ps;
    let least = (0..results.len()).min_by(|&a, &b| at(a).total_cmp(&at(b)))?;
    let mut low = results[least.checked_sub(1)?].0;
    let mut high = results
        .get(least + 1)
        .filter(|_| at(least - 1).min(at(least + 1)) > at(least) * (1.0 + 1e-9))?
        .0;
    let delay_ps = |value: f64| {
        swept.apply(design, value).map_or(f64::INFINITY, |design| design.size().ule.delay_ps)
    };
    for _ in 0..NARROWINGS {
        let third = (high - low) / 3.0;
        if delay_ps(low + third) < delay_ps(high - third) { high -= third } else { low += third }
    }
    Some((low, delay_ps(low)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::storage::gallery;
    use crate::studies::{Job, Task};
    use ule_core::samples::{assert_close, sketch};

    /// The figures are those of `tests/data/chains.json`, and of equation 21.
    #[test]
    fn fig_6_lies_between_its_two_limits() {
        let design = (*gallery::open("fig-6").unwrap().design).clone();
        let settings =
            SweepSettings { swept: Swept::EqualWires, from: Some(100.0), to: Some(10_000.0) };
        let charts = Job::sheet_of(design, Task::Sweep(settings)).unwrap().charts;
        let at_gate_5 = |name: &str| {
            let series = charts[0].series.iter().find(|series| series.name == name).unwrap();
            series.points.iter().find(|point| point.0 == 5.0).unwrap().1
        };
        assert_close(at_gate_5("LE"), 10.0, 1e-9);
        assert_close(at_gate_5("100 µm"), 32.8047409 / 0.74, 1e-6);
        assert_close(at_gate_5("long-wire limit"), 48.77, 1e-4);
        assert_close(charts[1].series[0].points[16].1, 1484.03263, 1e-6);
        assert_close(charts[1].series[1].points[32].1, 74845.6533, 1e-6);
    }

    #[test]
    fn every_choice_sweeps() {
        for design in [sketch(), (*gallery::open("fo4").unwrap().design).clone()] {
            for swept in Swept::choices(&design, design.stages.len() - 1)
                .into_iter()
                .chain([Swept::One(Parameter::Length(99))])
            {
                let sheet = Job::sheet_of(
                    design.clone(),
                    Task::Sweep(SweepSettings { swept, ..Default::default() }),
                )
                .unwrap();
                assert!(sheet.charts.last().unwrap().series[0].points.len() > 20, "{swept:?}");
            }
        }
    }

    #[test]
    fn the_sizes_are_shown_for_the_range_that_is_given() {
        let settings =
            SweepSettings { swept: Swept::EqualWires, from: Some(10.0), to: Some(160.0) };
        let sheet = Job::sheet_of(ule_core::samples::sketch(), Task::Sweep(settings)).unwrap();
        let names: Vec<_> =
            sheet.charts[0].series[1..6].iter().map(|series| &series.name).collect();
        assert_eq!(names, ["10 µm", "20 µm", "40 µm", "80 µm", "160 µm"]);
    }
}
