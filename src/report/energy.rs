//! What a slower path saves.

use super::ending;
use crate::delay::Resource;
use crate::formats::number::figure;
use crate::formats::table::{Cell, Table, heading};
use crate::formats::units::{Quantity, Unit, Units};
use crate::model::{Design, OutputEdge};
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
        let saved = 100.0 * (1.0 - point.cost / frontier.fastest.cost);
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

/// For each point whose search did not converge, and for an edge that the search cannot follow.
pub(crate) fn unfinished(points: &[(String, Point)], design: &Design) -> Vec<String> {
    let warning =
        |(name, point): &(String, Point)| ending::warning(point.ending?, &format!("The search for {name}"), "to go");
    let blended = (design.output_edge == OutputEdge::Slower).then(|| {
        "These delays weigh the two edges as the fastest sizes do. At other sizes the slower edge may take longer: size for one edge to be sure.".to_owned()
    });
    points.iter().filter_map(warning).chain(blended).collect()
}
