//! How often each node of a design switches. Glitches are not counted, and one cycle does not depend on the last.

use crate::model::circuit::{Circuit, Node};
use crate::model::switching::{EVEN, Logic};
use crate::model::{Design, Gate, NetId, Stage};

/// A circuit is worked through for every level of its inputs while that takes no more than this many gates' work.
const MOST_WORK: usize = 200_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Activity {
    /// The probability that the node is 1.
    pub high: f64,
    /// In each cycle.
    pub rises: f64,
}

/// Each input's probability, in the numbering of the gate's [`Logic`].
fn path_inputs(stage: &Stage, high: f64) -> Vec<f64> {
    let Some((gate, switching)) = stage.gate.built(stage.pin) else { return vec![high] };
    let mut inputs = vec![EVEN; gate.inputs.len()];
    let others = gate.input_order().into_iter().filter(|&input| input != switching);
    for (input, &probability) in others.zip(&stage.side_probabilities) {
        inputs[usize::from(input)] = probability;
    }
    inputs[usize::from(switching)] = high;
    inputs
}

/// At each gate's output.
pub(crate) fn of_path(design: &Design) -> Vec<Activity> {
    let mut high = design.switching.input_probability.unwrap_or(EVEN);
    let next = |stage: &Stage| {
        high = Logic::of(&stage.gate).high(&path_inputs(stage, high));
        Activity { high, rises: design.switching.rises(stage, high) }
    };
    design.stages.iter().map(next).collect()
}

/// The net on each input of a gate's [`Logic`]. A standard gate's nets are listed in the order of its inputs' names.
fn nets_read(gate: &Node<NetId>) -> Vec<NetId> {
    let mut nets = gate.inputs.clone();
    if let (Gate::Standard(_), Some((built, _))) = (&gate.stage.gate, gate.stage.gate.built(0))
        && built.inputs.len() == nets.len()
    {
        for (&input, &net) in built.input_order().iter().zip(&gate.inputs) {
            nets[usize::from(input)] = net;
        }
    }
    nets
}

/// At each gate's output, and whether that is exact. If not, each gate's inputs were taken to be independent.
pub(crate) fn of_circuit(circuit: &Circuit) -> (Vec<Activity>, bool) {
    let gates: Vec<_> = circuit.gates.iter().map(|gate| (Logic::of(&gate.stage.gate), nets_read(gate))).collect();
    let carried = |mut highs: Vec<f64>| {
        for (logic, nets) in &gates {
            highs.push(logic.high(&nets.iter().map(|&net| highs[net]).collect::<Vec<_>>()));
        }
        highs.split_off(circuit.inputs.len())
    };
    let usual = circuit.switching.input_probability.unwrap_or(EVEN);
    let inputs: Vec<_> = circuit.inputs.iter().map(|input| input.probability.unwrap_or(usual)).collect();
    let fanouts = circuit.fanouts();
    let never_forks = fanouts.iter().all(|&fanout| fanout <= 1);
    let is_small = inputs.len() < 18 && (gates.len() << inputs.len()) <= MOST_WORK;
    let mut highs = carried(inputs.clone());
    if is_small && !never_forks {
        highs.fill(0.0);
        for row in 0..1usize << inputs.len() {
            let levels: Vec<_> = (0..inputs.len()).map(|input| (row >> input & 1) as f64).collect();
            let weight: f64 = levels
                .iter()
                .zip(&inputs)
                .map(|(&level, &high)| if level == 1.0 { high } else { 1.0 - high })
                .product();
            for (high, own) in highs.iter_mut().zip(carried(levels)) {
                *high += weight * own;
            }
        }
    }
    let activity =
        |(gate, high): (&Node<NetId>, f64)| Activity { high, rises: circuit.switching.rises(&gate.stage, high) };
    (circuit.gates.iter().zip(highs).map(activity).collect(), is_small || never_forks)
}
