//! τ, g and p from a student's own measurements, by the straight-line method.

use super::{Context, Sheet};
use crate::charts::{Axis, Chart, Ink, Series, Stroke};
use crate::error::{Error, Result, quoted};
use crate::formats::number::{figure, rounded};
use crate::formats::pasted;
use crate::formats::rich::literal;
use crate::formats::table::{Cell, Table};
use crate::model::Design;
use crate::solve::regression::Line;

pub(super) fn sheet(context: &Context, text: &str) -> Result<Sheet> {
    if text.trim().is_empty() {
        return Ok(Sheet::default());
    }
    let columns = pasted::read(text, &context.units)?;
    let fit = |column: &pasted::Column| {
        let line = Line::through(&column.points).filter(|line| line.slope > 0.0);
        line.ok_or_else(|| Error::at(quoted(&column.name), "needs delays that rise over at least two fan-outs"))
    };
    let lines = columns.iter().map(fit).collect::<Result<Vec<_>>>()?;
    let inverter = columns.iter().position(|column| column.name.to_ascii_lowercase().contains("inv")).unwrap_or(0);
    let (tau_ps, p_inv) = (lines[inverter].slope, lines[inverter].intercept / lines[inverter].slope);
    let widest = columns.iter().flat_map(|column| &column.points).fold(0.0, |most, point| point.0.max(most));
    let series = columns.iter().zip(&lines).enumerate().flat_map(|(index, (column, line))| {
        let dots = Series::new(literal(&column.name), Ink::nth(index), column.points.clone()).stroked(Stroke::None);
        [Series::new("", Ink::nth(index), [0.0, widest].map(|h| (h, line.at(h)))), dots]
    });
    let series: Vec<_> = series.collect();
    let summary = format!(
        "Taking {} as the inverter, its slope is **τ = {} ps** and its intercept gives **p_{{inv}} = {}**. Each other slope over τ is that gate’s g.",
        literal(&columns[inverter].name),
        figure(tau_ps),
        figure(p_inv),
    );
    let (x, y) = (
        Axis::linear("fan-out h", "", 0.0, widest * 1.05),
        Axis::linear("delay", "ps", 0.0, lines.iter().fold(0.0, |most, line| line.at(widest * 1.1).max(most))),
    );
    let row = |(index, (column, line)): (usize, (&pasted::Column, &Line))| {
        let figures = [line.slope, line.intercept, line.slope / tau_ps, line.intercept / tau_ps, line.r_squared]
            .map(Cell::Figure);
        let apply = if index == inverter { Cell::Button("Use τ and p".into(), 0) } else { Cell::Empty };
        [Cell::text(&column.name)].into_iter().chain(figures).chain([apply]).collect()
    };
    let mut design = Design::clone(&context.analysis.design);
    (design.technology.r0_ohm, design.technology.p_inv) =
        (rounded(1000.0 * tau_ps / design.technology.c0_ff, 5), rounded(p_inv.max(0.0), 4));
    Ok(Sheet {
        charts: vec![Chart::new("Measured delays and their lines", x, y, series).with_legend().summarised(&summary)],
        tables: vec![
            Table::new("Fitted lines", ["gate", "slope (ps)", "intercept (ps)", "g", "p", "R²", "apply"])
                .with_rows(columns.iter().zip(&lines).enumerate().map(row)),
        ],
        notes: vec![summary],
        offers: vec![design],
        ..Sheet::default()
    })
}
