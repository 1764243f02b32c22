//! How often each node of a design switches. Glitches are not counted, and one cycle does not
//! depend on the last.
//!
//! Signal probabilities are carried from gate to gate as in Parker and McCluskey, "Probabilistic
//! Treatment of General Combinational Networks" (IEEE Trans. Computers, 1975). A node that is 1
//! with probability P has the activity factor α = P·(1 − P), or 1 − P if it is precharged: Weste
//! and Harris, *CMOS VLSI Design*, on dynamic power.

use crate::model::circuit::{Circuit, Node};
use crate::model::switching::{EVEN, Logic, Switching};
use crate::model::{Design, Gate, NetId, Stage};

/// A circuit is worked through for every level of its inputs while that takes no more than this
/// many gates' work. It is a judgement of how long an edit may take; with less, more circuits get
/// the estimate that ignores reconvergent fan-out.
const MOST_WORK: usize = 200_000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Activity {
    /// The probability that the node is 1.
    pub high: f64,
    /// In each cycle.
    pub rises: f64,
}

/// A cycle has two phases: dynamic gates precharge, and then they evaluate. Other inputs hold still
/// through both.
#[derive(Debug, Clone, Copy, Default)]
struct Phases {
    /// The probabilities that a node is 1 in each.
    precharging: f64,
    high: f64,
    /// That it rises from the one to the other.
    rises_within: f64,
}

impl Phases {
    fn new(precharging: f64, high: f64) -> Self {
        Self { precharging, high, rises_within: (high - precharging).max(0.0) }
    }

    /// It may also rise from the end of one cycle into the next.
    fn activity(self, switching: Switching, stage: &Stage) -> Activity {
        let rises = switching
            .given_rises(stage)
            .unwrap_or(self.rises_within + (1.0 - self.high) * self.precharging);
        Activity { high: self.high, rises }
    }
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
pub fn of_path(design: &Design) -> Vec<Activity> {
    let input = design.switching.input_probability.unwrap_or(EVEN);
    let mut node = Phases::new(input, input);
    let next = |stage: &Stage| {
        let logic = Logic::of(&stage.gate);
        let high = |input: f64| logic.high(&path_inputs(stage, input));
        node = Phases::new(
            if stage.gate.is_precharged() { 1.0 } else { high(node.precharging) },
            high(node.high),
        );
        node.activity(design.switching, stage)
    };
    design.stages.iter().map(next).collect()
}

/// The net on each input of a gate's [`Logic`]. A standard gate's nets are listed in the order of
/// its inputs' names.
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

/// At each gate's output, and whether that is exact. If not, each gate's inputs were taken to be
/// independent.
pub fn of_circuit(circuit: &Circuit) -> (Vec<Activity>, bool) {
    let gates: Vec<_> =
        circuit.gates.iter().map(|gate| (Logic::of(&gate.stage.gate), nets_read(gate))).collect();
    let in_phase = |mut highs: Vec<f64>, is_precharging: bool| {
        for ((logic, nets), gate) in gates.iter().zip(&circuit.gates) {
            let high = || logic.high(&nets.iter().map(|&net| highs[net]).collect::<Vec<_>>());
            highs.push(if is_precharging && gate.stage.gate.is_precharged() {
                1.0
            } else {
                high()
            });
        }
        highs.split_off(circuit.inputs.len())
    };
    let has_phases = circuit.gates.iter().any(|gate| gate.stage.gate.is_precharged());
    let carried = |inputs: Vec<f64>| -> Vec<Phases> {
        let highs = in_phase(inputs.clone(), false);
        let precharging = if has_phases { in_phase(inputs, true) } else { highs.clone() };
        precharging
            .into_iter()
            .zip(highs)
            .map(|(precharging, high)| Phases::new(precharging, high))
            .collect()
    };
    let usual = circuit.switching.input_probability.unwrap_or(EVEN);
    let inputs: Vec<_> =
        circuit.inputs.iter().map(|input| input.probability.unwrap_or(usual)).collect();
    let fanouts = circuit.fanouts();
    let never_forks = fanouts.iter().all(|&fanout| fanout <= 1);
    // The first test keeps the shift from overflowing.
    let is_small =
        inputs.len() <= MOST_WORK.ilog2() as usize && (gates.len() << inputs.len()) <= MOST_WORK;
    let mut nodes = carried(inputs.clone());
    if is_small && !never_forks {
        nodes.fill(Phases::default());
        for row in 0..1usize << inputs.len() {
            let levels: Vec<_> = (0..inputs.len()).map(|input| (row >> input & 1) as f64).collect();
            let weight: f64 = levels
                .iter()
                .zip(&inputs)
                .map(|(&level, &high)| if level == 1.0 { high } else { 1.0 - high })
                .product();
            for (node, in_row) in nodes.iter_mut().zip(carried(levels)) {
                node.precharging += weight * in_row.precharging;
                node.high += weight * in_row.high;
                node.rises_within += weight * in_row.rises_within;
            }
        }
    }
    let activity =
        |(gate, node): (&Node<NetId>, Phases)| node.activity(circuit.switching, &gate.stage);
    (circuit.gates.iter().zip(nodes).map(activity).collect(), is_small || never_forks)
}
