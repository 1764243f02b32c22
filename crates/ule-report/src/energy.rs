//! The points of the energy frontier that a designer asks about.

use crate::ending;
use ule_core::delay::Resource;
use ule_core::error::{Error, Result};
use ule_core::formats::number::{figure, percent, trimmed};
use ule_core::formats::units::{Quantity, Unit, Units};
use ule_core::formats::{Cell, Table, heading};
use ule_core::model::Design;
use ule_core::solve::{Frontier, Point};
use ule_core::warning::Warning;

/// The shares of extra delay that are tabled: round figures, where the frontier is steep.
const MORE_DELAY: [f64; 3] = [0.02, 0.05, 0.10];

/// The cheapest sizes within a limit, or a message with the least delay that is possible.
pub fn within_limit(frontier: &Frontier, limit_ps: f64, units: &Units) -> Result<Point> {
    frontier.within(limit_ps).ok_or_else(|| {
        let limit = units.exact(Quantity::Time, limit_ps);
        let time = units.time();
        let least = trimmed(time.of(frontier.fastest.delay_ps), 7);
        Error::new(format!(
            "{limit} cannot be met; the least delay possible is {least} {}",
            time.symbol
        ))
    })
}

/// The points that a designer asks about, with their names.
pub fn landmarks(frontier: &Frontier, resource: Resource) -> Vec<(String, Point)> {
    let slower = MORE_DELAY.into_iter().filter_map(|slack| {
        Some((
            format!("{} more delay", percent(slack)),
            frontier.within(frontier.fastest.delay_ps * (1.0 + slack))?,
        ))
    });
    let product = (format!("least {} × delay", resource.name()), frontier.least_product());
    [("least delay (ULE)".to_owned(), frontier.fastest.clone())]
        .into_iter()
        .chain(slower)
        .chain([product])
        .collect()
}

/// For a column or an axis. Books differ by a factor of two, so it says which energy is meant.
pub fn cost_label(resource: Resource, design: &Design) -> &'static str {
    match resource {
        Resource::Energy if design.has_activity() => "energy per cycle",
        Resource::Energy => "energy ½CV²",
        Resource::Area => "area",
    }
}

pub fn cost_unit(resource: Resource, units: &Units) -> Unit {
    if resource == Resource::Energy {
        units.base(Quantity::Energy)
    } else {
        Unit::new("unit inverters", 1.0)
    }
}

pub fn cost_in_words(resource: Resource, cost: f64, units: &Units) -> String {
    format!("{} {}", figure(cost_unit(resource, units).of(cost)), cost_unit(resource, units).symbol)
}

pub fn savings_table(
    points: &[(String, Point)],
    frontier: &Frontier,
    resource: Resource,
    design: &Design,
    units: &Units,
) -> Table {
    let time = units.time();
    let unit = cost_unit(resource, units);
    let cost = if resource == Resource::Energy {
        heading(cost_label(resource, design), unit)
    } else {
        "area".into()
    };
    let row = |(name, point): &(String, Point)| {
        let saved = if point.cost == frontier.fastest.cost {
            0.0
        } else {
            100.0 * (1.0 - point.cost / frontier.fastest.cost)
        };
        vec![
            Cell::text(name),
            Cell::Figure(time.of(point.delay_ps)),
            Cell::Figure(unit.of(point.cost)),
            Cell::Figure(saved),
        ]
    };
    Table::new("What delay buys", ["sizes for", &heading("delay", time), &cost, "saved (%)"])
        .with_rows(points.iter().map(row))
}

/// For each point whose search did not converge.
pub fn unfinished(points: &[(String, Point)]) -> Vec<Warning> {
    let warning = |(name, point): &(String, Point)| {
        ending::warning(point.ending?, &format!("The search for {name}"), "to go")
    };
    points.iter().filter_map(warning).collect()
}
