//! Properties of the graph, on random circuits and paths.

use super::circuit::{TimedCircuit, nets};
use super::clocking::Clocking;
use super::graph::Driver;
use super::ids::TapId;
use super::path::{DOMAINS, net_of};
use super::slack::Slacks;
use super::{Graph, Signals};
use crate::delay::load::Wiring;
use crate::delay::network::Network;
use crate::delay::{Chain, Model, Needs};
use crate::formats::{circuit, design};
use crate::model::circuit::Circuit;
use crate::model::fit::Edge;
use crate::model::rc_tree::RcTree;
use crate::model::{Design, NetId, Rc};
use crate::samples::{assert_close, dice};
use proptest::prelude::*;
use serde_json::{Value, json};

const GATES: [(&str, usize); 5] =
    [("inv", 1), ("nand2", 2), ("nor2", 2), ("nand3", 3), ("xor2", 2)];

/// The tables of `tests/data/cases/side_slew/tiny.lib`, as a design file holds them.
fn cells() -> Value {
    serde_json::from_str(include_str!("../../../../tests/data/tiny-cells.json")).unwrap()
}

/// A stage's keys, and how many inputs its gate has.
fn stage(model: Model, kinds: usize, roll: &mut impl FnMut(usize) -> usize) -> (Value, usize) {
    let wire = json!({"r_ohm": 40 * roll(20), "c_ff": roll(30)});
    let mut stage = json!({"wire": wire, "near_load_ff": roll(3), "far_load_ff": roll(3), "size": 1 + roll(20)});
    let (gate, inputs) = match model.needs() {
        Needs::Cells => {
            let (cell, inputs) = [("INV1", 1), ("INV4", 1), ("ND1", 2), ("ND4", 2)][roll(4)];
            (json!({"cell": cell, "pin": "A"}), inputs)
        }
        _ => Some(GATES[roll(kinds)]).map(|(name, inputs)| (json!(name), inputs)).unwrap(),
    };
    stage["gate"] = gate;
    (stage, inputs)
}

fn gate(stage: &Value, name: usize, inputs: &[String]) -> Value {
    let mut gate = stage.clone();
    gate["name"] = format!("n{name}").into();
    gate["inputs"] = json!(inputs);
    if stage["gate"].is_object() {
        gate["pins"] = json!(["A", "B"][..inputs.len()]);
    }
    gate
}

/// Its gates are listed in a random order.
fn circuit_of(mut gates: Vec<Value>, inputs: usize, outputs: &[usize], seed: u64) -> Circuit {
    let mut roll = dice(seed);
    for place in 1..gates.len() {
        gates.swap(place, roll(place + 1));
    }
    let inputs: Vec<_> =
        (0..inputs).map(|net| json!({"name": format!("n{net}"), "driver_size": 4})).collect();
    let outputs: Vec<_> =
        outputs.iter().map(|net| json!({"name": format!("n{net}"), "load_ff": 9})).collect();
    let file = json!({"version": 1, "technology": "ptm-65nm", "inputs": inputs, "gates": gates, "outputs": outputs, "cells": cells()});
    circuit::read(&file, None).unwrap()
}

fn random_circuit(model: Model, seed: u64, order: u64) -> Circuit {
    let mut roll = dice(seed);
    let mut gates = Vec::new();
    for net in 3..30 {
        let (stage, inputs) = stage(model, GATES.len(), &mut roll);
        gates.push(gate(
            &stage,
            net,
            &(0..inputs).map(|_| format!("n{}", roll(net))).collect::<Vec<_>>(),
        ));
    }
    circuit_of(gates, 3, &[15, 27, 28, 29], order)
}

fn timed(model: Model, circuit: &Circuit, sizes: &[f64]) -> TimedCircuit {
    TimedCircuit::by(model, circuit, &Network::new(circuit), sizes, Clocking::none(circuit))
}

/// Each net's wire is a random tree instead, and each pin reads it at a random one of its three
/// taps.
fn timed_with_forks(model: Model, circuit: &Circuit, sizes: &[f64], seed: u64) -> TimedCircuit {
    let mut roll = dice(seed);
    let mut clocking = Clocking::none(circuit);
    let mut nets = nets(circuit, &Network::new(circuit), sizes, &clocking);
    for net in &mut nets {
        let mut tree = RcTree::new(0.0);
        let mut nodes = vec![RcTree::ROOT];
        for _ in 0..4 {
            let line = Rc { r_ohm: 40.0 * roll(20) as f64, c_ff: roll(10) as f64 };
            nodes.push(tree.add_branch(nodes[roll(nodes.len())], line, 1.0));
        }
        net.wiring = Wiring::of_tree(tree, &[2, 3, 4].map(|node| (nodes[node], 1.0)));
        if let Driver::Gate { inputs, .. } = &mut net.driver {
            for tap in inputs.iter_mut().flat_map(|input| &mut input.from) {
                tap.place = roll(3);
            }
        }
    }
    for (tap, _) in &mut clocking.captures {
        tap.place = roll(3);
    }
    TimedCircuit { graph: Graph::new(model, &circuit.technology, nets, 1), clocking }
}

fn assert_same(found: &Graph, expected: &Graph) {
    for tap in expected.nets().flat_map(|net| expected.taps(net)) {
        let (found, expected) = (found.signals_at(tap), expected.signals_at(tap));
        for edge in Edge::BOTH {
            assert_close(found.arrivals_ps[0][edge], expected.arrivals_ps[0][edge], 1e-7);
            assert_close(found.slews.times_ps[edge], expected.slews.times_ps[edge], 1e-7);
        }
        assert_close(1.0 + found.excess.total(), 1.0 + expected.excess.total(), 1e-7);
    }
}

#[test]
fn each_tap_of_a_fork_has_the_arrival_of_a_hand_calculation() {
    let inverter = |name: &str, size: f64| json!({"name": name, "gate": "inv", "size": size, "inputs": ["in"]});
    let file = json!({
        "version": 1,
        "technology": {"r0_ohm": 8000, "c0_ff": 1},
        "inputs": [{"name": "in", "driver_size": 4}],
        "gates": [inverter("left", 3.0), inverter("right", 5.0)],
        "outputs": [{"name": "left", "load_ff": 9}, {"name": "right", "load_ff": 9}],
    });
    let circuit = circuit::read(&file, None).unwrap();
    let mut nets =
        nets(&circuit, &Network::new(&circuit), &circuit.sizes(), &Clocking::none(&circuit));
    let mut tree = RcTree::new(0.0);
    let fork = tree.add_branch(RcTree::ROOT, Rc { r_ohm: 1000.0, c_ff: 10.0 }, 0.0);
    let left = tree.add_branch(fork, Rc { r_ohm: 2000.0, c_ff: 4.0 }, 0.0);
    let right = tree.add_branch(fork, Rc { r_ohm: 500.0, c_ff: 8.0 }, 0.0);
    nets[0].wiring = Wiring::of_tree(tree, &[(left, 1.0), (right, 1.0)]);
    let [on_left, on_right] = [0, 1].map(|place| TapId { net: NetId::new(0), place });
    let Driver::Gate { inputs, .. } = &mut nets[circuit.outputs[1].net].driver else {
        unreachable!()
    };
    inputs[0].from = Some(on_right);
    let graph = Graph::new(Model::ULE, &circuit.technology, nets, 1);
    let at_fork_ps = 2.0 * 30.0 + 1.0 * 25.0;
    assert_close(
        graph.signals_at(on_left).arrivals_ps[0].rise,
        at_fork_ps + 2.0 * (2.0 + 3.0),
        1e-12,
    );
    assert_close(
        graph.signals_at(on_right).arrivals_ps[0].rise,
        at_fork_ps + 0.5 * (4.0 + 5.0),
        1e-12,
    );
}

fn any_model() -> impl Strategy<Value = Model> {
    proptest::sample::select(Model::ALL)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 200, failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn edits_leave_the_graph_as_timing_from_scratch_would(model in any_model(), seed: u64) {
        let mut circuit = random_circuit(model, seed, 0);
        let (mut sizes, mut roll) = (circuit.sizes(), dice(!seed));
        let mut graph = timed_with_forks(model, &circuit, &sizes, seed).graph;
        for _ in 0..12 {
            let net = NetId::new(3 + roll(27));
            if let Some(cell) = circuit.gate(net).unwrap().stage.gate.cell() {
                let name = cell.family.members[roll(cell.family.members.len())].name.clone();
                let undo = graph.try_cell(net, &name);
                if roll(3) == 0 { graph.undo(undo) } else { circuit.set_cell(net, &name) }
            } else {
                sizes[net] = 0.5 + roll(30) as f64;
                graph.set_size(net, sizes[net]);
                if roll(3) == 0 {
                    graph.update_through(NetId::new(roll(30)));
                    continue;
                }
                graph.update();
            }
            assert_same(&graph, &timed_with_forks(model, &circuit, &sizes, seed).graph);
        }
    }

    #[test]
    fn the_order_of_a_circuit_s_gates_does_not_matter(model in any_model(), seed: u64, order: u64) {
        let [first, second] = [0, order].map(|order| random_circuit(model, seed, order));
        let [first, second] = [&first, &second].map(|circuit| timed(model, circuit, &circuit.sizes()).times().delay_ps);
        assert_close(first, second, 1e-12);
    }

    #[test]
    fn the_critical_route_has_no_slack_and_no_net_has_less(model in any_model(), seed: u64) {
        let circuit = random_circuit(model, seed, 0);
        let timed = timed_with_forks(model, &circuit, &circuit.sizes(), seed);
        let slacks = Slacks::new(&timed);
        let noise_ps = 1e-9 * slacks.times.delay_ps;
        assert!(timed.graph.nets().all(|net| slacks.slack_ps(net) > -noise_ps));
        assert!(timed.critical_route().iter().all(|&(net, _)| slacks.slack_ps(net) < noise_ps));
        for (net, _) in timed.critical_route() {
            assert!(slacks.route_through(net).iter().all(|&(net, _)| slacks.slack_ps(net) < noise_ps));
        }
    }

    /// The other inputs never switch. An XOR is left out, since a path takes it as inverting and a
    /// circuit does not.
    #[test]
    fn the_same_gates_take_the_same_time_as_a_path_and_as_a_circuit(model in any_model(), seed: u64, order: u64) {
        let mut roll = dice(seed);
        let stages: Vec<_> = (0..1 + roll(8)).map(|_| stage(model, GATES.len() - 1, &mut roll)).collect();
        let reads = |index: usize| if index == 0 { "n0".to_owned() } else { format!("n{}", index + 1) };
        let gates = stages.iter().enumerate().map(|(index, (stage, inputs))| {
            gate(stage, index + 2, &[vec![reads(index)], vec!["n1".into(); inputs - 1]].concat())
        });
        let circuit = circuit_of(gates.collect(), 2, &[stages.len() + 1], order);
        let stages: Vec<_> = stages.into_iter().map(|(stage, _)| stage).collect();
        let file = json!({"version": 1, "technology": "ptm-65nm", "stages": stages, "load_ff": 9, "cells": cells()});
        let design: Design = design::read(&file).unwrap();
        let sizes = design.size().ule.sizes();
        let path = Graph::of_path(&design, model, &sizes).unwrap();

        let mut nets = nets(&circuit, &Network::new(&circuit), &circuit.sizes(), &Clocking::none(&circuit));
        nets[0].driver = Driver::Ideal(Signals::at_input_of(&design, model).into());
        for net in &mut nets {
            if let Driver::Gate { inputs, .. } = &mut net.driver {
                inputs.truncate(1);
            }
        }
        let as_circuit = Graph::new(model, &circuit.technology, nets, DOMAINS);
        let expected_ps = path.signals(net_of(sizes.len() - 1)).delays_ps();
        for edge in Edge::BOTH {
            assert_close(as_circuit.signals(circuit.outputs[0].net).delays_ps()[edge], expected_ps[edge], 1e-12);
        }
        if model == Model::ULE {
            assert_close(Chain::new(&design).delay_ps(&sizes), expected_ps.rise, 1e-12);
        }
    }

    #[test]
    fn the_optimiser_s_own_sums_agree_with_the_graph(seed: u64) {
        let circuit = random_circuit(Model::ULE, seed, 0);
        let sizes = circuit.sizes();
        assert_close(Network::new(&circuit).delay_ps(&sizes), timed(Model::ULE, &circuit, &sizes).times().delay_ps, 1e-12);
    }
}
