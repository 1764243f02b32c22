//! Groups cells by their pins and their logic, so that any member of a family can replace any other.

use super::effort::{effort_line, effort_points};
use crate::formats::liberty::{Cell, Liberty, Pin, TimingArc, Truth};
use crate::model::Topology;
use crate::model::cells::{Family, Member, short_name};
use crate::model::fit::Edges;
use std::collections::BTreeMap;
use std::sync::Arc;

/// An output that feeds another has no capacitance to speak of, but a size needs one.
const LEAST_CIN_FF: f64 = 1e-3;
/// A buffer whose own delay is this many times the fastest buffer's is there to delay.
const DELAY_CELL_RATIO: f64 = 2.5;

/// A function by its truth table, or by its text where it has none.
type Logic = Result<Truth, String>;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Signature {
    pins: BTreeMap<String, (bool, Option<Logic>)>,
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

/// A buffer's delay with a fast input and no load; None for any other cell.
fn buffer_delay_ps(cell: &Cell) -> Option<f64> {
    let arc = cell.arcs.first().filter(|_| cell.pins.len() == 2 && cell.state.is_empty() && cell.purpose.is_none())?;
    let delays_ps = arc.transitions.iter().map(|transition| transition.delay.values_ps[0]);
    (truth(&cell.pins[arc.to])?.shape() == Some((Topology::Inv, true)))
        .then(|| delays_ps.sum::<f64>() / arc.transitions.len() as f64)
}

/// Liberty has no mark for a delay cell, so it is told by its slowness, or by what its maker calls it.
fn special_use(cell: &Cell, fastest_buffer_ps: f64) -> Option<&'static str> {
    let names = format!("{} {}", short_name(&cell.name), cell.footprint).to_ascii_lowercase();
    let is_hold_buffer = names.strip_prefix("hb").is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()));
    match buffer_delay_ps(cell) {
        _ if cell.pins.len() != 2 => None,
        _ if is_hold_buffer
            || names.starts_with("del")
            || ["dly", "delay", "hold"].iter().any(|mark| names.contains(mark)) =>
        {
            Some("a delay cell")
        }
        _ if names.contains("probe") => Some("a probe"),
        Some(delay_ps) if fastest_buffer_ps > 0.0 && delay_ps > DELAY_CELL_RATIO * fastest_buffer_ps => {
            Some("as slow as a delay cell")
        }
        _ => None,
    }
}

pub(super) fn group(liberty: &Liberty, unused: &mut Vec<(String, String)>) -> Vec<Arc<Family>> {
    let fastest_buffer_ps = liberty.cells.iter().filter_map(buffer_delay_ps).fold(f64::INFINITY, f64::min);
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
        let special = special_use(cell, fastest_buffer_ps);
        let reason = cell.is_dont_use.then_some("marked dont_use").or(special).or(cell.purpose.as_deref());
        reason.inspect(|reason| note(format!("it is {reason}, so it is timed but never offered")));
        let lacks_function = cell.pins.iter().any(|pin| pin.is_output && pin.function.is_none());
        let signature = Signature {
            pins: cell
                .pins
                .iter()
                .map(|pin| (pin.name.clone(), (pin.is_output, pin.function.as_deref().map(logic))))
                .collect(),
            state: cell.state.iter().map(|(key, function)| (key.clone(), logic(function))).collect(),
            supplies: cell.supplies.iter().cloned().collect::<std::collections::BTreeSet<_>>().into_iter().collect(),
            purpose: cell.purpose.clone(),
            alone: (special.is_some() || lacks_function).then(|| cell.name.clone()),
        };
        groups.entry(signature).or_default().push(cell);
    }
    let mut families = Vec::new();
    for (signature, cells) in groups {
        let ends = |cell: &Cell, arc: &TimingArc| {
            (cell.pins[arc.from].is_output, cell.pins[arc.from].name.clone(), cell.pins[arc.to].name.clone())
        };
        let ways: std::collections::BTreeSet<_> =
            cells.iter().flat_map(|cell| cell.arcs.iter().map(|arc| ends(cell, arc))).collect();
        let is_ordinary = signature.purpose.is_none() && signature.alone.is_none();
        for family in ways.iter().filter_map(|(_, input, output)| family(&cells, input, output, is_ordinary)) {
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
    let is_on_way =
        |cell: &Cell, arc: &TimingArc| cell.pins[arc.from].name == input && cell.pins[arc.to].name == output;
    let member = |cell: &&Cell| {
        let arcs: Vec<_> = cell.arcs.iter().filter(|arc| is_on_way(cell, arc)).collect();
        let (from, to) = (&cell.pins[arcs.first()?.from], &cell.pins[arcs[0].to]);
        let mut member = Member {
            name: cell.name.clone(),
            area: cell.area,
            cin_ff: Edges::new(|edge| if from.is_output { LEAST_CIN_FF } else { from.cin_ff[edge].max(LEAST_CIN_FF) }),
            max_load_ff: to.max_load_ff,
            is_offered: is_ordinary && !cell.is_dont_use,
            line: effort_line(&[]),
            transitions: arcs.iter().flat_map(|arc| arc.transitions.clone()).collect(),
        };
        member.line = effort_line(&effort_points(&member));
        Some(member)
    };
    let mut members: Vec<_> = cells.iter().filter_map(member).collect();
    members.sort_by(|a, b| b.kohm().total_cmp(&a.kohm()));
    let cell = cells.iter().find(|cell| Some(&cell.name) == members.first().map(|member| &member.name))?;
    let arcs: Vec<_> = cell.arcs.iter().filter(|arc| is_on_way(cell, arc)).collect();
    let function = truth(&cell.pins[arcs[0].to]).filter(|_| cell.state.is_empty());
    let is_plain = cell.pins.iter().filter(|pin| !pin.is_output).count() + 1 == cell.pins.len();
    let shape = function
        .as_ref()
        .filter(|function| is_plain && function.variables.len() + 1 == cell.pins.len())
        .and_then(Truth::shape);
    let has_any_offered = members.iter().any(|member| member.is_offered);
    let mut fitted: Vec<_> = members.iter().filter(|member| member.is_offered || !has_any_offered).collect();
    fitted.sort_by(|a, b| a.line.slope_ps.total_cmp(&b.line.slope_ps));
    let median = fitted[fitted.len() / 2].line;
    let fitted = fitted.into_iter().filter(|member| member.line.is_like(median));
    Some(Family {
        input: input.into(),
        output: output.into(),
        shape: shape.map(|(shape, _)| shape),
        is_complement: shape.is_some_and(|(_, is_complement)| is_complement),
        is_clocked: arcs.iter().all(|arc| arc.is_clocked),
        has_two_stages: members[0].transitions.iter().any(|transition| transition.from == transition.to),
        ties: ties(cell, &arcs, function.as_ref()),
        thresholds: cell.thresholds,
        line: effort_line(&fitted.flat_map(effort_points).collect::<Vec<_>>()),
        members,
    })
}

fn ties(cell: &Cell, arcs: &[&TimingArc], function: Option<&Truth>) -> Vec<(String, Option<bool>)> {
    let input = &cell.pins[arcs[0].from].name;
    let conditions: Vec<_> =
        arcs.iter().filter_map(|arc| Some((Truth::parse(arc.when.as_deref()?).ok()?, arc))).collect();
    let level = |function: &Truth, row: usize, name: &str| {
        function.variables.iter().position(|variable| variable == name).map(|bit| row >> bit & 1 == 1)
    };
    let slowest = function.filter(|function| function.inverts(input).is_some()).and_then(|function| {
        let delay_ps = |row: &usize| {
            let holding =
                conditions.iter().filter(|(when, _)| when.at(|name| level(function, *row, name) == Some(true)));
            holding
                .flat_map(|(_, arc)| &arc.transitions)
                .map(|transition| transition.delay.values_ps[transition.delay.values_ps.len() / 2])
                .sum::<f64>()
        };
        Some((function, function.sensitive_rows(input).max_by(|a, b| delay_ps(a).total_cmp(&delay_ps(b)))?))
    });
    let others = cell.pins.iter().filter(|pin| !pin.is_output && pin.name != *input);
    others.map(|pin| (pin.name.clone(), slowest.and_then(|(function, row)| level(function, row, &pin.name)))).collect()
}
