//! Each gate as a subcircuit, with its side inputs tied so that it inverts the switching one.

use super::{Polarity, Process};
use crate::model::Topology;
use crate::model::transistors::{Control, OUTPUT_NODE, RAIL_NODE};

/// The prefix keeps it apart from any gates that the model card defines.
pub(super) fn name(topology: Topology, pin: u8) -> String {
    if pin == 0 { format!("ule_{}", topology.name()) } else { format!("ule_{}_pin{}", topology.name(), pin + 1) }
}

/// Size is a number of copies, never a width: model cards give one wide finger a large gate resistance.
pub(super) fn subcircuit(topology: Topology, pin: u8, process: &Process, pn_ratio: f64) -> String {
    let networks = topology.networks();
    let switching = networks.slowest_input + pin;
    let ties = networks.ties(switching);
    let gate_node = |control: Control| match ties[usize::from(control.input)] {
        // An XOR's g counts both rails of its input, so the idle one loads it too.
        _ if control.input == switching => "in",
        Some(level) if level != control.is_complement => "vdd",
        _ => "0",
    };
    let mut text = format!(".subckt {} in out vdd x=1\n", name(topology, pin));
    let halves =
        [(Polarity::N, &networks.pull_down, "n", "0", 1.0), (Polarity::P, &networks.pull_up, "p", "vdd", pn_ratio)];
    for (polarity, network, letter, rail, ratio) in halves {
        let node = |node: usize| match node {
            OUTPUT_NODE => "out".to_owned(),
            RAIL_NODE => rail.to_owned(),
            _ => format!("{letter}{node}"),
        };
        for (number, transistor) in (1..).zip(network.transistors()) {
            let nodes = [&node(transistor.drain), gate_node(transistor.control), &node(transistor.source), rail];
            let copies = format!("{}*x", transistor.width);
            let width_nm = process.devices.nmos_width_nm * ratio;
            text += &process.transistor(polarity, &format!("{letter}{number}"), nodes, width_nm, &copies);
        }
    }
    text + ".ends\n"
}
