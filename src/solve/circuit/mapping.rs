//! From continuous sizes to a library's cells, judged by the tables.

use crate::delay::network::Network;
use crate::delay::slack::Slacks;
use crate::model::circuit::Circuit;

/// Gates timed, which bounds the search on a large circuit.
const MOST_WORK: usize = 600_000;
/// The search lowers this norm of the outputs' arrivals, so that it can work on one of several critical paths.
const NORM: i32 = 40;

struct Judged {
    cost_ps: f64,
    delay_ps: f64,
    critical: Vec<usize>,
}

fn judge(circuit: &Circuit) -> Judged {
    let network = Network::new(circuit);
    let slacks = Slacks::of(circuit, &network, &circuit.sizes());
    let sum: f64 = network.ends.iter().map(|&end| (slacks.arrival_ps(end).max(0.0) / slacks.delay_ps).powi(NORM)).sum();
    let critical =
        slacks.critical_route().iter().filter_map(|(net, _)| net.checked_sub(circuit.inputs.len())).collect();
    Judged { cost_ps: slacks.delay_ps * sum.powf(1.0 / f64::from(NORM)), delay_ps: slacks.delay_ps, critical }
}

/// The nearest cells, or the given ones if those are faster; then other cells along the critical path while they help.
pub(crate) fn to_cells(given: &Circuit, sizes: &[f64]) -> Circuit {
    let mut rounded = given.clone();
    for (gate, &size) in
        rounded.gates.iter_mut().zip(&sizes[given.inputs.len()..]).filter(|(gate, _)| gate.stage.pinned.is_none())
    {
        let nearest = gate.stage.gate.cell().and_then(|cell| {
            Some(
                cell.family.members[cell.family.nearest(cell.family.offered(), size, given.technology.r0_ohm)?]
                    .name
                    .clone(),
            )
        });
        nearest.inspect(|name| gate.set_cell(name));
    }
    let searched = [rounded, given.clone()].map(improved);
    let all = [(judge(given).delay_ps, given.clone())].into_iter().chain(searched);
    all.min_by(|a, b| a.0.total_cmp(&b.0)).map_or_else(|| given.clone(), |(_, circuit)| circuit)
}

fn improved(mut circuit: Circuit) -> (f64, Circuit) {
    let (mut best, mut trials_left, mut last_cost_ps) =
        (judge(&circuit), MOST_WORK / 2 / circuit.gates.len().max(1), f64::INFINITY);
    while std::mem::replace(&mut last_cost_ps, best.cost_ps) > best.cost_ps {
        for index in best.critical.clone() {
            let stage = &circuit.gates[index].stage;
            let Some(own) = stage.gate.cell().filter(|_| stage.pinned.is_none()).cloned() else { continue };
            let mut kept = own.member;
            for member in own.family.offered().filter(|&member| member != own.member).take(trials_left) {
                circuit.gates[index].set_cell(&own.family.members[member].name);
                let trial = judge(&circuit);
                if trial.cost_ps < best.cost_ps * (1.0 - 1e-5) {
                    (best, kept) = (trial, member);
                }
                trials_left -= 1;
            }
            circuit.gates[index].set_cell(&own.family.members[kept].name);
        }
    }
    (best.delay_ps, circuit)
}
