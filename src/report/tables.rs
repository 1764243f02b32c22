//! Where a library's tables are stretched or its limits broken, on a path or in a circuit.

use crate::delay::tables::CellPath;
use crate::delay::wired::{Excess, Net};
use crate::formats::number::signed_percent;
use crate::formats::text::listed;
use crate::formats::units::Units;
use crate::model::cells::{CellGate, Origin};
use crate::model::fit::{Edge, Edges};

/// A report that is further than this share from our tables was made in some other way than they know.
const MOST_DIFFERENCE: f64 = 0.05;

/// One cell as it is timed.
pub(super) struct TimedCell<'a> {
    pub name: String,
    pub gate: &'a CellGate,
    pub input_slews_ps: Edges<f64>,
    pub nets: Edges<Net>,
    pub excess: Excess,
}

impl TimedCell<'_> {
    fn is_beyond_tables(&self) -> bool {
        let mut transitions = self.gate.cell().transitions.iter();
        transitions.any(|t| t.delay.is_beyond(self.input_slews_ps[t.from], self.nets[t.to].total_ff))
    }

    fn is_beyond_wire_model(&self) -> bool {
        let mut transitions = self.gate.cell().transitions.iter().filter(|t| !t.slew.is_zero());
        transitions.any(|t| self.nets[t.to].is_beyond_model(t, self.input_slews_ps[t.from], self.gate.thresholds()))
    }

    /// A tri-state cell lets go of its net with no slew, but has another arc that drives it.
    fn lacks_slew(&self) -> bool {
        let transitions = &self.gate.cell().transitions;
        transitions.iter().any(|t| transitions.iter().all(|other| other.to != t.to || other.slew.is_zero()))
    }
}

/// Each fault names the first cell that has it, and then the others.
pub(super) fn doubts(cells: &[TimedCell]) -> Vec<String> {
    type Fault = (&'static str, fn(&TimedCell) -> bool);
    let faults: [Fault; 5] = [
        ("drives more than its cell’s max_capacitance", |cell| cell.excess.load > 0.0),
        ("has a slew past a max_transition on its net", |cell| cell.excess.slew > 0.0),
        ("is beyond the end of its tables, which are continued in a straight line", |cell| cell.is_beyond_tables()),
        (
            "drives a wire that is slow beside its own edge. That is outside the range in which the wire model is checked, and its delay may be 25% off",
            |cell| cell.is_beyond_wire_model(),
        ),
        ("has no transition table, so its slew is taken as zero and the next cell seems too fast", |cell| {
            cell.lacks_slew()
        }),
    ];
    let sentence = |(fault, holds): Fault| {
        let mut names = cells.iter().filter(|cell| holds(cell)).map(|cell| &cell.name);
        let (first, others) = (names.next()?, listed(names));
        let others = if others.is_empty() { others } else { format!(" The same holds for {others}.") };
        Some(format!("{first} {fault}.{others}"))
    };
    faults.into_iter().filter_map(sentence).collect()
}

pub(super) fn instance_name(path: &CellPath, stage: usize) -> String {
    path.gates[stage].instance.clone().unwrap_or_else(|| format!("u{}", stage + 1))
}

pub(crate) fn warnings(path: &CellPath, units: &Units) -> Vec<String> {
    let members = path.members();
    let fronts: Vec<_> = [path.start()].into_iter().chain(path.fronts(&members)).collect();
    let timed = |(stage, &gate): (usize, &&'_ CellGate)| TimedCell {
        name: format!(
            "Stage {}{}",
            stage + 1,
            gate.instance.as_ref().map(|name| format!(" ({name})")).unwrap_or_default()
        ),
        gate: path.gates[stage],
        input_slews_ps: fronts[stage].slews_ps,
        nets: path.nets(stage, &members),
        excess: fronts[stage + 1].excess,
    };
    let mut warnings = doubts(&path.gates.iter().enumerate().map(timed).collect::<Vec<_>>());
    let delays_ps = path.delays_ps(&members);
    let blocked = Edge::BOTH.into_iter().find(|&edge| !delays_ps[edge].is_finite());
    warnings.extend(blocked.map(|edge| {
        format!(
            "No arc carries a {} through the path, so both figures are the other edge’s: {}.",
            edge.name(),
            units.delay(delays_ps.most())
        )
    }));
    warnings
}

/// Our delay over the report's, less one.
fn difference(origin: &Origin) -> Option<f64> {
    (origin.reported_delay_ps > 0.0).then(|| origin.imported_delay_ps / origin.reported_delay_ps - 1.0)
}

/// In rich text.
pub(crate) fn beside_the_report(origin: &Origin, units: &Units) -> String {
    format!(
        "The report gives **{}**; with its cells, our tables give **{}**{}.",
        units.delay(origin.reported_delay_ps),
        units.delay(origin.imported_delay_ps),
        difference(origin).map(|share| format!(" ({})", signed_percent(share))).unwrap_or_default()
    )
}

pub(crate) fn disagreement(origin: &Origin) -> Option<String> {
    difference(origin).filter(|share| share.abs() > MOST_DIFFERENCE).map(|share| {
        format!(
            "Our tables differ from the report by {}. It may be for another corner or library, or have derating, crosstalk or slews from other inputs, which we cannot see. Gains are rough.",
            signed_percent(share)
        )
    })
}
