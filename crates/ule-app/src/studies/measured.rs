//! τ, g and p from a student's own measurements, by the straight-line method. In logical effort,
//! delay = g·τ·h + p·τ, so a line through delays against the fan-out h gives both: Sutherland,
//! Sproull and Harris, *Logical Effort* (1999), on calibrating the model.

use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Series, Stroke};
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::number::{figure, rounded, short};
use ule_core::formats::pasted::Pasted;
use ule_core::formats::rich::literal;
use ule_core::formats::{Cell, Table, pasted};
use ule_core::model::{Design, Edge, GOOD_FIT};
use ule_core::solve::Line;
use ule_core::warning::WarningKind;

pub(super) fn sheet(context: &Context, text: &str) -> Result<Sheet> {
    if text.trim().is_empty() {
        return Ok(Sheet::default());
    }
    let mut pasted = pasted::read(text)?;
    add_mean_of_edges(&mut pasted.columns);
    let columns = &pasted.columns;
    let fit = |column: &pasted::Column| {
        let line = Line::through(&column.points).filter(|line| line.slope > 0.0);
        line.ok_or_else(|| {
            Error::at(quoted(&column.name), "needs delays that rise over at least two fan-outs")
        })
    };
    let lines = columns.iter().map(fit).collect::<Result<Vec<_>>>()?;
    let likelihood = |&index: &usize| {
        (is_inverter(&columns[index].name), edge_of(&columns[index].name).is_none())
    };
    let inverter = (0..columns.len()).rev().max_by_key(likelihood).unwrap_or(0);
    let tau_ps = lines[inverter].slope;
    let p_inv = lines[inverter].intercept / lines[inverter].slope;
    let widest =
        columns.iter().flat_map(|column| &column.points).fold(0.0, |most, point| point.0.max(most));
    let series = columns.iter().zip(&lines).enumerate().flat_map(|(index, (column, line))| {
        let dots = Series::new(literal(&column.name), Ink::nth(index), column.points.clone())
            .stroked(Stroke::None);
        [Series::new("", Ink::nth(index), [0.0, widest].map(|h| (h, line.at(h)))), dots]
    });
    let series: Vec<_> = series.collect();
    let summary = format!(
        "Taking {} as the inverter, its slope is **τ = {} ps** and its intercept gives **p_{{inv}} = {}**. Each other slope over τ is that gate’s g.",
        literal(&columns[inverter].name),
        figure(tau_ps),
        figure(p_inv),
    );
    let x = Axis::linear("fan-out h", "", 0.0, widest * 1.05);
    let y = Axis::linear(
        "delay",
        "ps",
        0.0,
        lines.iter().fold(0.0, |most, line| line.at(widest * 1.1).max(most)),
    );
    let row = |(index, (column, line)): (usize, (&pasted::Column, &Line))| {
        let figures = [
            line.slope,
            line.intercept,
            line.slope / tau_ps,
            line.intercept / tau_ps,
            line.r_squared,
        ]
        .map(Cell::Figure);
        let apply =
            if index == inverter { Cell::Button("Use τ and p".into(), 0) } else { Cell::Empty };
        [Cell::text(&column.name)].into_iter().chain(figures).chain([apply]).collect()
    };
    let mut design = Design::clone(&context.analysis.design);
    design.technology.r0_ohm = rounded(1000.0 * tau_ps / design.technology.c0_ff, 5);
    design.technology.p_inv = rounded(p_inv.max(0.0), 4);
    let design = design
        .validated()
        .map_err(|error| Error::new(format!("these delays give no usable technology ({error})")))?;
    let mut warnings: Vec<_> = doubts(columns, &lines)
        .into_iter()
        .map(|doubt| WarningKind::Caveat.saying(doubt))
        .collect();
    let name = quoted(&columns[inverter].name);
    let rivals = (0..columns.len()).filter(|index| likelihood(index) == likelihood(&inverter));
    match (likelihood(&inverter).0, rivals.count()) {
        (false, _) if columns.len() > 1 => {
            warnings.push(
                WarningKind::Assumed.saying(format!(
                    "No column is called INV, so {name} is taken as the inverter."
                )),
            );
        }
        (true, 2..) => warnings.push(
            WarningKind::Assumed
                .saying(format!("Several columns could be the inverter’s, and {name} is taken.")),
        ),
        _ => {}
    }
    if p_inv < 0.0 {
        warnings
            .push(WarningKind::Caveat.saying("The inverter’s line starts below zero, which no gate’s does. Its p would be applied as 0."));
    }
    let fitted = Table::new(
        "Fitted lines",
        ["gate", "slope (ps)", "intercept (ps)", "g", "p", "R²", "apply"],
    );
    Ok(Sheet {
        charts: vec![
            Chart::new("Measured delays and their lines", x, y, series)
                .with_legend()
                .summarised(&summary),
        ],
        tables: vec![
            understood(&pasted),
            fitted.with_rows(columns.iter().zip(&lines).enumerate().map(row)),
        ],
        notes: vec![literal(&pasted.layout), summary],
        warnings,
        offers: vec![design],
        ..Sheet::default()
    })
}

fn is_inverter(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    let is_other = ["non", "buf", "tri"].iter().any(|word| name.contains(word));
    !is_other
        && (name.contains("inv")
            || name.split(|c: char| !c.is_alphabetic()).any(|word| word == "not"))
}

/// The edge that a column is for, and its name without the word for that.
fn edge_of(name: &str) -> Option<(Edge, String)> {
    const WORDS: [(Edge, [&str; 5]); 2] = [
        (Edge::Rise, ["rising", "rise", "tplh", "tpdr", "plh"]),
        (Edge::Fall, ["falling", "fall", "tphl", "tpdf", "phl"]),
    ];
    let lower = name.to_ascii_lowercase();
    let mut words =
        WORDS.iter().flat_map(|(edge, words)| words.iter().map(move |word| (*edge, word)));
    let (edge, at, word) = words.find_map(|(edge, word)| Some((edge, lower.find(word)?, word)))?;
    Some((edge, format!("{}{}", &name[..at], &name[at + word.len()..])))
}

/// Logical effort takes the mean of the two edges, so each gate that has a column for both gets one
/// for that.
fn add_mean_of_edges(columns: &mut Vec<pasted::Column>) {
    let mean = |rise: &pasted::Column| {
        let (_, gate) = edge_of(&rise.name).filter(|(edge, _)| *edge == Edge::Rise)?;
        let fall = columns
            .iter()
            .find(|other| edge_of(&other.name) == Some((Edge::Fall, gate.clone())))?;
        let point = |&(fanout, rise_ps): &(f64, f64)| {
            Some((fanout, (rise_ps + fall.points.iter().find(|point| point.0 == fanout)?.1) / 2.0))
        };
        Some(pasted::Column {
            name: format!("{} mean", gate.trim_matches([' ', '_', '-'])).trim().to_owned(),
            points: rise.points.iter().filter_map(point).collect(),
            unit: "ps, as the mean of the two edges".into(),
        })
    };
    let means: Vec<_> =
        columns.iter().filter_map(mean).filter(|mean| mean.points.len() > 1).collect();
    columns.extend(means);
}

/// Each column as it was understood, so that a misreading shows before it is applied.
fn understood(pasted: &Pasted) -> Table {
    let range = |values: &mut dyn Iterator<Item = f64>, unit: &str| {
        let (least, most) = values.fold((f64::INFINITY, f64::NEG_INFINITY), |(least, most), x| {
            (least.min(x), most.max(x))
        });
        Cell::Text(format!("{} to {}{unit}", short(least), short(most)))
    };
    let mut fanouts = pasted.columns.iter().flat_map(|column| &column.points).map(|point| point.0);
    let first = vec![
        Cell::text(&pasted.fanout_name),
        Cell::text("fan-out"),
        range(&mut fanouts, ""),
        Cell::Empty,
    ];
    let row = |column: &pasted::Column| {
        vec![
            Cell::text(&column.name),
            Cell::Text(format!("delay in {}", column.unit)),
            range(&mut column.points.iter().map(|point| point.1), " ps"),
            Cell::Count(column.points.len()),
        ]
    };
    Table::new("What was read", ["column", "read as", "values", "rows"])
        .with_rows([first].into_iter().chain(pasted.columns.iter().map(row)))
}

fn doubts(columns: &[pasted::Column], lines: &[Line]) -> Vec<String> {
    let crooked = columns.iter().zip(lines).filter(|(_, line)| line.r_squared < GOOD_FIT);
    crooked
        .map(|(column, _)| {
            format!(
                "The delays of {} are far from a straight line. Look for a slip in them.",
                quoted(&column.name)
            )
        })
        .collect()
}

#[cfg(test)]
mod tests {
    use crate::studies::{Job, Task};
    use ule_core::samples::{assert_close, sketch};

    #[test]
    fn a_fit_shows_what_it_read_and_offers_its_tau() {
        let text =
            "Input slew 0,1 ns\nh;NAND2;INV\n;ps;ns\n1;14,5;0,0105\n2;21,5;0,0155\n4;35,5;0,0255";
        let sheet = Job::sheet_of(sketch(), Task::Measured(text.into())).unwrap();
        assert_close(sheet.offers[0].technology.tau_ps(), 5.0, 1e-4);
        assert!(
            sheet.tables[0]
                .to_text()
                .contains("delay in ns, from the row of units  10.5 to 25.5 ps")
        );
        assert!(sheet.notes[0].contains("is taken as a title") && sheet.warnings.is_empty());
    }

    #[test]
    fn tau_is_the_inverters_and_the_mean_of_its_edges() {
        for text in [
            "h;Non-inverting buffer;Inverter\n1;14.5;10.5\n2;21.5;15.5",
            "h;INV rise;INV fall\n1;12.6;8.4\n2;18.6;12.4",
            "h;tpHL (ps);tpLH (ps);tpd (ps)\n1;8.4;12.6;10.5\n2;12.4;18.6;15.5",
            ";NAND2;;INV;\nh;rise;fall;rise;fall\n1;16;13;12.6;8.4\n2;24;19;18.6;12.4",
        ] {
            let sheet = Job::sheet_of(sketch(), Task::Measured(text.into())).unwrap();
            assert_close(sheet.offers[0].technology.tau_ps(), 5.0, 1e-4);
        }
    }
}
