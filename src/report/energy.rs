//! What a slower path saves.

use super::ending;
use crate::delay::Resource;
use crate::formats::number::figure;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::{Quantity, Unit, Units};
use crate::model::Design;
use crate::solve::frontier::{Frontier, Point};

impl Resource {
    /// For a column or an axis. Books differ by a factor of two, so it says which energy is meant.
    pub fn label(self, design: &Design) -> &'static str {
        match self {
            Self::Energy if design.has_activity() => "energy per cycle",
            Self::Energy => "energy ½CV²",
            Self::Area => "area",
        }
    }

    pub fn unit(self, units: &Units) -> Unit {
        if self == Self::Energy { units.base(Quantity::Energy) } else { Unit::new("unit inverters", 1.0) }
    }

    pub fn shown(self, cost: f64, units: &Units) -> String {
        format!("{} {}", figure(self.unit(units).of(cost)), self.unit(units).symbol)
    }
}

pub(crate) fn savings_table(
    points: &[(String, Point)],
    frontier: &Frontier,
    resource: Resource,
    design: &Design,
    units: &Units,
) -> Table {
    let time = units.time();
    let unit = resource.unit(units);
    let cost = if resource == Resource::Energy { heading(resource.label(design), unit) } else { "area".into() };
    let row = |(name, point): &(String, Point)| {
        let saved =
            if point.cost == frontier.fastest.cost { 0.0 } else { 100.0 * (1.0 - point.cost / frontier.fastest.cost) };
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
pub(crate) fn unfinished(points: &[(String, Point)]) -> Vec<String> {
    let warning =
        |(name, point): &(String, Point)| ending::warning(point.ending?, &format!("The search for {name}"), "to go");
    points.iter().filter_map(warning).collect()
}
