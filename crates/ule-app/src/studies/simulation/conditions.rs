//! Delay across supplies, temperatures and process corners.

use super::offer::site_corners;
use super::own_card;
use super::setup::{Setup, Source, degrees};
use crate::charts::{Axis, Chart, Ink, Series, Stroke};
use crate::studies::Sheet;
use ule_core::error::Result;
use ule_core::formats::number::{rounded, short};
use ule_core::formats::rich::literal;
use ule_core::formats::{Cell, Table};
use ule_core::model::Devices;
use ule_core::warning::WarningKind;

/// As shares of the chosen supply, which is the middle one: twice the usual tolerance of 10%.
const SUPPLIES: [f64; 5] = [0.8, 0.9, 1.0, 1.1, 1.2];
/// The ends of the usual range for industrial and automotive parts.
const TEMPERATURES_C: [f64; 2] = [-40.0, 125.0];
/// As many as ff, ss, fs and sf.
const MOST_CORNERS: usize = 4;
/// Each means reading the card again, so a card of hundreds is not searched to its end.
const MOST_SECTIONS_TRIED: usize = 40;

/// The chosen conditions first, then other temperatures, then other corners.
fn cases(setup: &Setup) -> Result<Vec<(String, Devices)>> {
    let chosen = &setup.process.devices;
    let corners = match setup.source {
        Source::Preset(_) => site_corners(&setup.design().technology),
        Source::Own(name) => own_card::corners(setup.inputs.files, name)?,
    };
    let temperatures =
        TEMPERATURES_C.into_iter().filter(|&celsius| celsius != chosen.temperature_c);
    let temperatures = [chosen.temperature_c].into_iter().chain(temperatures);
    let by_temperature =
        temperatures.map(|temperature_c| Devices { temperature_c, ..chosen.clone() });
    let others = corners.into_iter().map(Some).filter(|section| *section != chosen.section);
    let by_corner = others.map(|section| Devices { section, ..chosen.clone() });
    // A foundry's card also has sections for other devices.
    let by_corner = by_corner
        .take(MOST_SECTIONS_TRIED)
        .filter(|devices| setup.source.process(setup.lab, setup.inputs, devices.clone()).is_ok());
    let named = |devices: Devices| {
        let corner =
            devices.section.as_ref().map(|section| format!("{section}, ")).unwrap_or_default();
        (format!("{corner}{} °C", degrees(devices.temperature_c)), devices)
    };
    Ok(by_temperature.chain(by_corner.take(MOST_CORNERS)).map(named).collect())
}

pub(super) fn sheet(setup: &Setup) -> Result<Sheet> {
    let units = &setup.context.units;
    let time = units.time();
    let sizes = &setup.context.analysis.ule_sizes;
    let mut design = setup.supplied(setup.design())?;
    let cases = cases(setup)?;
    let supplies = SUPPLIES.map(|share| rounded(share * setup.vdd_v, 4));
    setup.foresee(cases.len() * supplies.len());
    let mut warnings = Vec::new();
    let mut rows = Vec::new();
    for (name, devices) in &cases {
        let process = setup.source.process(setup.lab, setup.inputs, devices.clone())?;
        let delays = supplies.map(|vdd_v| {
            design.technology.vdd_v = vdd_v;
            setup.delay_in(&process, &design, sizes).map(|delay_ps| time.of(delay_ps))
        });
        // With no delay at the chosen conditions there is nothing to compare with.
        if rows.is_empty() {
            delays[SUPPLIES.len() / 2].clone()?;
        }
        let first_failure = supplies
            .iter()
            .zip(&delays)
            .find_map(|(vdd_v, delay)| Some((vdd_v, delay.as_ref().err()?)));
        if let Some((vdd_v, error)) = first_failure {
            let text = format!("At {name} and {vdd_v} V, {error}.");
            warnings.push(WarningKind::NotTimed.saying(text));
        }
        rows.push((name, delays.map(Result::ok)));
    }

    let line = |(index, (name, delays)): (usize, &(&String, [Option<f64>; 5]))| {
        let points =
            supplies.into_iter().zip(delays).filter_map(|(vdd_v, delay)| Some((vdd_v, (*delay)?)));
        let ink = if index == 0 { Ink::Text } else { Ink::of_stage(index - 1) };
        Series::new(literal(name), ink, points)
            .stroked(if index == 0 { Stroke::Heavy } else { Stroke::Solid })
            .dotted()
    };
    let series: Vec<_> = rows.iter().enumerate().map(line).collect();
    let delays = || rows.iter().flat_map(|(_, delays)| delays.iter().flatten().copied());
    let [least, most] = [delays().fold(f64::INFINITY, f64::min), delays().fold(0.0, f64::max)]
        .map(|delay| units.delay(delay * time.scale));
    let verdict = format!("With the same sizes, the path takes from {least} to {most}.");
    let headings = ["conditions".to_owned()]
        .into_iter()
        .chain(supplies.map(|vdd_v| format!("{} V", short(vdd_v))));
    let row = |(name, delays): &(&String, [Option<f64>; 5])| {
        [Cell::text(*name)]
            .into_iter()
            .chain(delays.map(|delay| delay.map_or(Cell::Empty, Cell::Figure)))
            .collect()
    };
    let corners = match cases
        .iter()
        .any(|(_, devices)| devices.section != setup.process.devices.section)
    {
        true => {
            "A corner is a batch of chips whose transistors came out fast or slow: ff has both kinds fast, and fs a fast NMOS with a slow PMOS."
        }
        false => {
            "This card has only typical transistors. gf180 has fast and slow corners too, and so may a card of your own."
        }
    };
    let x = Axis::around("supply", "V", supplies);
    let y = Axis::around("delay", time.symbol, delays());
    Ok(Sheet {
        charts: vec![
            Chart::new("Delay against the supply", x, y, series).with_legend().summarised(&verdict),
        ],
        tables: vec![
            Table::new(&format!("Delay in {}", time.symbol), headings)
                .with_rows(rows.iter().map(row)),
        ],
        verdict: Some(verdict),
        notes: vec![format!("{} {corners}", setup.footnote())],
        warnings,
        ..Sheet::default()
    })
}
