//! Warnings for a path or a circuit that is timed by NLDM tables: design-rule violations, look-ups
//! beyond a table, wires beyond the checked range of Ceff, and disagreement with an imported
//! report. The Cells and Models tabs show them, as do `ule time`, `ule import`, `ule cells` and
//! `ule circuit`.

use ule_core::delay::{CellArc, SLOW_WIRE_DOUBT};
use ule_core::error::listed;
use ule_core::formats::number::signed_percent;
use ule_core::formats::units::Units;
use ule_core::model::{Design, Edge, NetId, Origin};
use ule_core::timing::{CellPath, Graph, net_of};
use ule_core::warning::{Warning, WarningKind};

/// A report whose path delay is further than this share from our tables' was made in some other way
/// than they know. It is a judgement: with less, the slews and forks that a report does not show
/// would set off the warning.
const MOST_DIFFERENCE: f64 = 0.05;

/// A fault in words, and whether a net's driver has it.
type Fault = (WarningKind, &'static str, fn(&Graph, NetId) -> bool);

const FAULTS: [Fault; 6] = [
    (WarningKind::Violation, "drives more than its cell’s max_capacitance", |graph, net| {
        graph.excess(net).load > 0.0
    }),
    (WarningKind::Violation, "has a slew past a max_transition on its net", |graph, net| {
        graph.excess(net).slew > 0.0
    }),
    (
        WarningKind::OutOfRange,
        "is beyond the end of its tables, which are continued in a straight line",
        is_beyond_tables,
    ),
    (WarningKind::OutOfRange, SLOW_WIRE_DOUBT, is_beyond_wire_model),
    (
        WarningKind::NotConverged,
        "is timed with its whole load, since the search for Ceff, the load that it feels through its wire, did not converge",
        is_ceff_unsettled,
    ),
    (
        WarningKind::Assumed,
        "has no transition table, so its slew is taken as zero and the next cell seems too fast",
        lacks_slew,
    ),
];

fn cell_arcs(graph: &Graph, net: NetId) -> impl Iterator<Item = CellArc<'_>> {
    graph.arcs(net).filter_map(|arc| CellArc::new(&arc))
}

fn is_beyond_tables(graph: &Graph, net: NetId) -> bool {
    cell_arcs(graph, net).any(|arc| {
        arc.transitions()
            .any(|transition| transition.delay.is_beyond(arc.input_slew_ps, arc.net.total_ff))
    })
}

fn is_beyond_wire_model(graph: &Graph, net: NetId) -> bool {
    cell_arcs(graph, net).any(|arc| {
        let mut transitions = arc.transitions().filter(|transition| !transition.slew.is_zero());
        transitions.any(|transition| {
            arc.net.is_beyond_model(transition, arc.input_slew_ps, arc.pin.thresholds())
        })
    })
}

fn is_ceff_unsettled(graph: &Graph, net: NetId) -> bool {
    cell_arcs(graph, net).any(|arc| {
        let felt = arc.net.shielded(arc.pin.shielded_ff);
        arc.transitions().any(|transition| {
            felt.output(transition, arc.input_slew_ps, arc.pin.thresholds()).is_ceff_unsettled
        })
    })
}

/// A tri-state cell lets go of its net with no slew, but has another arc that drives it.
fn lacks_slew(graph: &Graph, net: NetId) -> bool {
    let transitions = || cell_arcs(graph, net).flat_map(|arc| arc.transitions());
    Edge::BOTH.into_iter().any(|edge| {
        let mut making = transitions().filter(|transition| transition.to == edge).peekable();
        making.peek().is_some() && making.all(|transition| transition.slew.is_zero())
    })
}

/// Each fault names the first cell that has it, and then the others.
pub(crate) fn doubts(graph: &Graph, name: &dyn Fn(NetId) -> String) -> Vec<Warning> {
    let sentence = |(kind, fault, holds): Fault| {
        let mut names = graph.nets().filter(|&net| holds(graph, net)).map(name);
        let first = names.next()?;
        let others = listed(names);
        let others =
            if others.is_empty() { others } else { format!(" The same holds for {others}.") };
        Some(kind.saying(format!("{first} {fault}.{others}")))
    };
    FAULTS.into_iter().filter_map(sentence).collect()
}

pub(crate) fn instance_name(path: &CellPath, stage: usize) -> String {
    path.gates[stage].instance.clone().unwrap_or_else(|| format!("u{}", stage + 1))
}

pub fn warnings(design: &Design, graph: &Graph, units: &Units) -> Vec<Warning> {
    let name = |net: NetId| match design.stages[net.number() - 1]
        .gate
        .cell()
        .and_then(|cell| cell.instance.as_ref())
    {
        Some(instance) => format!("Stage {} ({instance})", net.number()),
        None => format!("Stage {}", net.number()),
    };
    let mut warnings = doubts(graph, &name);
    let delays_ps = graph.signals(net_of(design.stages.len() - 1)).delays_ps();
    let blocked = Edge::BOTH.into_iter().find(|&edge| !delays_ps[edge].is_finite());
    warnings.extend(blocked.map(|edge| {
        WarningKind::NotTimed.saying(format!(
            "No arc carries a {} through the path, so both figures are the other edge’s: {}.",
            edge.name(),
            units.delay(delays_ps.most())
        ))
    }));
    warnings
}

/// Our delay over the report's, less one.
fn difference(origin: &Origin) -> Option<f64> {
    (origin.reported_delay_ps > 0.0)
        .then(|| origin.imported_delay_ps / origin.reported_delay_ps - 1.0)
}

/// In rich text.
pub fn beside_the_report(origin: &Origin, units: &Units) -> String {
    format!(
        "The report gives **{}**; with its cells, our tables give **{}**{}.",
        units.delay(origin.reported_delay_ps),
        units.delay(origin.imported_delay_ps),
        difference(origin).map(|share| format!(" ({})", signed_percent(share))).unwrap_or_default()
    )
}

pub fn disagreement(origin: &Origin) -> Option<Warning> {
    difference(origin).filter(|share| share.abs() > MOST_DIFFERENCE).map(|share| {
        WarningKind::Mismatch.saying(format!(
            "Our tables differ from the report by {}. It may be for another corner or library, or have derating, crosstalk or slews from other inputs, which we cannot see. Gains are rough.",
            signed_percent(share)
        ))
    })
}
