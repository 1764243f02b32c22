//! Groups cells by their pins and their logic, so that any member of a family can replace any
//! other.

use super::effort::{effort_line, effort_points};
use super::special::{Buffers, Special};
use super::vt;
use crate::formats::liberty::{Cell, Liberty, Pin, TimingArc, Truth};
use std::collections::BTreeMap;
use std::sync::Arc;
use ule_core::model::{Edges, Family, Member};

/// An output that feeds another has no capacitance to speak of, but a size needs one. This is far
/// below any real pin's.
const LEAST_CIN_FF: f64 = 1e-3;

/// A function by its truth table, or by its text where it has none.
type Logic = Result<Truth, String>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Signature {
    /// Whether each is an output, its function, and when it lets go of its net.
    pins: BTreeMap<String, (bool, Option<Logic>, Option<Logic>)>,
    state: Vec<(String, Logic)>,
    supplies: Vec<String>,
    purpose: Option<String>,
    /// Set for a cell that nothing can replace.
    alone: Option<String>,
}

fn logic(function: &str) -> Logic {
    Truth::parse(function).map_err(|_| function.to_owned())
}

fn truth(pin: &Pin) -> Option<Truth> {
    Truth::parse(pin.function.as_deref()?).ok()
}

pub(super) fn group(liberty: &Liberty, unused: &mut Vec<(String, String)>) -> Vec<Arc<Family>> {
    let buffers = Buffers::of(liberty);
    let mut groups = BTreeMap::<Signature, Vec<&Cell>>::new();
    for cell in &liberty.cells {
        let mut note = |reason: String| unused.push((cell.name.clone(), reason));
        if cell.arcs.is_empty() {
            note(
                if cell.pins.iter().any(|pin| pin.is_output) {
                    "it has no delay tables from an input"
                } else {
                    "it has no output"
                }
                .into(),
            );
            continue;
        }
        let special = buffers.special_use(cell);
        let reason = cell
            .is_dont_use
            .then_some("marked dont_use")
            .or(special.map(Special::words))
            .or(cell.purpose.as_deref());
        if let Some(reason) = reason {
            note(format!("it is {reason}, so it is timed but never offered"));
        }
        let lacks_function = cell.pins.iter().any(|pin| pin.is_output && pin.function.is_none());
        let signature = Signature {
            pins: cell
                .pins
                .iter()
                .map(|pin| {
                    let [function, three_state] =
                        [&pin.function, &pin.three_state].map(|text| text.as_deref().map(logic));
                    (pin.name.clone(), (pin.is_output, function, three_state))
                })
                .collect(),
            state: cell
                .state
                .iter()
                .map(|(key, function)| (key.clone(), logic(function)))
                .collect(),
            supplies: cell
                .supplies
                .iter()
                .cloned()
                .collect::<std::collections::BTreeSet<_>>()
                .into_iter()
                .collect(),
            purpose: cell.purpose.clone(),
            alone: (special.is_some() || lacks_function).then(|| cell.name.clone()),
        };
        groups.entry(signature).or_default().push(cell);
    }
    let mut families = Vec::new();
    for (signature, cells) in groups {
        let ends = |cell: &Cell, arc: &TimingArc| {
            (
                cell.pins[arc.from].is_output,
                cell.pins[arc.from].name.clone(),
                cell.pins[arc.to].name.clone(),
            )
        };
        let cell_arcs: std::collections::BTreeSet<_> =
            cells.iter().flat_map(|cell| cell.arcs.iter().map(|arc| ends(cell, arc))).collect();
        let is_ordinary = signature.purpose.is_none() && signature.alone.is_none();
        let is_delay_cell =
            buffers.special_use(cells[0]).is_some_and(|special| special != Special::Probe);
        for mut family in cell_arcs
            .iter()
            .filter_map(|(_, input, output)| family(&cells, input, output, is_ordinary))
        {
            family.members[0].is_delay_cell = is_delay_cell;
            match family.validate() {
                Ok(()) => families.push(Arc::new(family)),
                Err(error) => unused.push((family.members[0].name.clone(), error.to_string())),
            }
        }
    }
    families.sort_by(|a, b| a.members[0].name.cmp(&b.members[0].name));
    families
}

fn family(cells: &[&Cell], input: &str, output: &str, is_ordinary: bool) -> Option<Family> {
    let joins_the_pins = |cell: &Cell, arc: &TimingArc| {
        cell.pins[arc.from].name == input && cell.pins[arc.to].name == output
    };
    let has_vts = cells.iter().any(|cell| cell.vt != cells[0].vt);
    let member = |cell: &&Cell| {
        let arcs: Vec<_> = cell.arcs.iter().filter(|arc| joins_the_pins(cell, arc)).collect();
        let from = &cell.pins[arcs.first()?.from];
        let to = &cell.pins[arcs[0].to];
        let is_inside = from.is_output && !from.is_inout;
        let mut member = Member {
            name: cell.name.clone(),
            area: cell.area,
            cin_ff: Edges::new(|edge| {
                if is_inside { LEAST_CIN_FF } else { from.cin_ff[edge].max(LEAST_CIN_FF) }
            }),
            cout_ff: to.cin_ff,
            max_load_ff: to.max_load_ff,
            max_input_slew_ps: from.max_slew_ps,
            max_output_slew_ps: to.max_slew_ps,
            leakage_nw: cell.leakage_nw,
            setup_ps: cell.setup_ps,
            vt: cell.vt.clone().filter(|_| has_vts),
            thresholds: Some(cell.thresholds),
            is_delay_cell: false,
            is_offered: is_ordinary && !cell.is_dont_use,
            line: effort_line(&[]),
            transitions: arcs.iter().flat_map(|arc| arc.transitions.clone()).collect(),
        };
        member.line = effort_line(&effort_points(&member));
        Some(member)
    };
    let mut members: Vec<_> = cells.iter().filter_map(member).collect();
    members.sort_by(|a, b| b.kohm().total_cmp(&a.kohm()));
    if cells.iter().all(|cell| cell.vt.is_none()) {
        vt::tell_by_leakage(&mut members);
    }
    let cell =
        cells.iter().find(|cell| Some(&cell.name) == members.first().map(|member| &member.name))?;
    for member in &mut members {
        member.thresholds.take_if(|thresholds| *thresholds == cell.thresholds);
    }
    let arcs: Vec<_> = cell.arcs.iter().filter(|arc| joins_the_pins(cell, arc)).collect();
    let function = truth(&cell.pins[arcs[0].to]).filter(|_| cell.state.is_empty());
    let is_plain = cell.pins.iter().filter(|pin| !pin.is_output).count() + 1 == cell.pins.len();
    let shape = function
        .as_ref()
        .filter(|function| is_plain && function.variables.len() + 1 == cell.pins.len())
        .and_then(Truth::shape);
    let has_any_offered = members.iter().any(|member| member.is_offered);
    let mut fitted: Vec<_> =
        members.iter().filter(|member| member.is_offered || !has_any_offered).collect();
    fitted.sort_by(|a, b| a.line.slope_ps.total_cmp(&b.line.slope_ps));
    let median = fitted[fitted.len() / 2].line;
    let fitted = fitted.into_iter().filter(|member| member.line.is_like(median));
    Some(Family {
        input: input.into(),
        output: output.into(),
        shape: shape.map(|(shape, _)| shape),
        is_complement: shape.is_some_and(|(_, is_complement)| is_complement),
        is_clocked: arcs.iter().all(|arc| arc.clock_edge.is_some()),
        has_two_stages: members[0]
            .transitions
            .iter()
            .any(|transition| transition.from == transition.to),
        ties: ties(cell, &arcs, function.as_ref()),
        other_outputs: cell
            .pins
            .iter()
            .filter(|pin| pin.is_output && pin.name != output)
            .map(|pin| pin.name.clone())
            .collect(),
        buses: buses(cell),
        thresholds: cell.thresholds,
        line: effort_line(&fitted.flat_map(effort_points).collect::<Vec<_>>()),
        members,
    })
}

fn buses(cell: &Cell) -> Vec<Vec<String>> {
    let pins = |port: &str| {
        cell.port_bits(port).into_iter().map(|place| cell.pins[place].name.clone()).collect()
    };
    cell.ports().into_iter().filter(|port| cell.pin(port).is_none()).map(pins).collect()
}

/// The levels of the other inputs that let the signal through by its slowest `when` arc, judged at
/// the middle entry of each table. None where the function does not settle them.
fn ties(cell: &Cell, arcs: &[&TimingArc], function: Option<&Truth>) -> Vec<(String, Option<bool>)> {
    let input = &cell.pins[arcs[0].from].name;
    let conditions: Vec<_> = arcs
        .iter()
        .filter_map(|arc| Some((Truth::parse(arc.when.as_deref()?).ok()?, arc)))
        .collect();
    let level = |function: &Truth, row: usize, name: &str| {
        function
            .variables
            .iter()
            .position(|variable| variable == name)
            .map(|bit| row >> bit & 1 == 1)
    };
    let slowest =
        function.filter(|function| function.inverts(input).is_some()).and_then(|function| {
            let delay_ps = |row: &usize| {
                let holding = conditions
                    .iter()
                    .filter(|(when, _)| when.at(|name| level(function, *row, name) == Some(true)));
                holding
                    .flat_map(|(_, arc)| &arc.transitions)
                    .map(|transition| {
                        transition.delay.values_ps[transition.delay.values_ps.len() / 2]
                    })
                    .sum::<f64>()
            };
            Some((
                function,
                function
                    .sensitive_rows(input)
                    .max_by(|a, b| delay_ps(a).total_cmp(&delay_ps(b)))?,
            ))
        });
    let others = cell.pins.iter().filter(|pin| !pin.is_output && pin.name != *input);
    others
        .map(|pin| {
            (pin.name.clone(), slowest.and_then(|(function, row)| level(function, row, &pin.name)))
        })
        .collect()
}
