//! The wires and loads of a path's Verilog, as SPEF.

use super::names::{Names, unbroken};
use crate::delay::{Chain, Link};
use crate::formats::number::trimmed;
use crate::model::cells::bus_bit;
use crate::timing::cell_path::CellPath;

const WIRE_SECTIONS: usize = 8;

fn escaped(name: &str) -> String {
    unbroken(name)
        .chars()
        .flat_map(|c| (!c.is_alphanumeric() && c != '_').then_some('\\').into_iter().chain([c]))
        .collect()
}

/// The brackets of a bus's bit are not part of a name, so they are not escaped.
fn pin_of(instance: &str, pin: &str) -> String {
    let pin = bus_bit(pin).map_or_else(|| escaped(pin), |(bus, index)| format!("{}[{index}]", escaped(bus)));
    format!("{}:{pin}", escaped(instance))
}

/// Wires are ladders. Side loads, branches and the path's load are capacitors, so no `set_load` is needed.
pub(crate) fn spef(path: &CellPath) -> String {
    let mut text = String::from(
        "*SPEF \"IEEE 1481-1998\"\n*DESIGN \"path\"\n*DATE \"\"\n*VENDOR \"\"\n*PROGRAM \"ULE Workbench\"\n*VERSION \"1\"\n\
         *DESIGN_FLOW \"PIN_CAP NONE\"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n\
         \n*PORTS\npath_in I\npath_out O\n",
    );
    let Names { instances, nets, .. } = Names::new(path);
    // Without an entry of its own, the input would get the library's wire-load model.
    let first = pin_of(&instances[0], &path.gates[0].family.input);
    text += &format!("\n*D_NET path_in 0\n*CONN\n*P path_in I\n*I {first} I\n*RES\n1 path_in {first} 0.001\n*END\n");
    for (stage, link) in Chain::new(path.design).links.iter().enumerate() {
        let net = &nets[stage + 1];
        let driver = pin_of(&instances[stage], &path.gates[stage].family.output);
        let (kind, sink, direction, end_ff) = match path.gates.get(stage + 1) {
            Some(next) => {
                let cin_ff = next.cell().cin_ff.mean();
                ("*I", pin_of(&instances[stage + 1], &next.family.input), "I", link.end_ff(cin_ff) - cin_ff)
            }
            None => ("*P", net.clone(), "O", link.end_ff(path.design.load_ff)),
        };
        let total = trimmed(link.near_ff + link.wire_ff + end_ff, 7);
        text += &format!("\n*D_NET {net} {total}\n*CONN\n*I {driver} O\n{kind} {sink} {direction}\n");
        text += &ladder(link, end_ff, net, [&driver, &sink]);
    }
    text
}

fn ladder(link: &Link, end_ff: f64, net: &str, [driver, sink]: [&str; 2]) -> String {
    let sections = if link.wire_kohm > 0.0 { WIRE_SECTIONS } else { 1 };
    let inner = (1..sections).map(|node| format!("{net}:{node}"));
    let nodes: Vec<_> = [driver.to_owned()].into_iter().chain(inner).chain([sink.to_owned()]).collect();
    let (section_ff, section_ohm) =
        (link.wire_ff / sections as f64, (1000.0 * link.wire_kohm / sections as f64).max(1e-3));
    let load_ff = |node: usize| match node {
        // With no resistance all the load goes on one node, or OpenSTA would find some of it shielded.
        _ if link.wire_kohm == 0.0 => node as f64 * (link.near_ff + link.wire_ff + end_ff),
        0 => link.near_ff + section_ff / 2.0,
        _ if node == sections => end_ff + section_ff / 2.0,
        _ => section_ff,
    };
    let capacitors: String =
        nodes.iter().enumerate().map(|(index, node)| format!("{} {node} {:.6}\n", index + 1, load_ff(index))).collect();
    let resistors: String = nodes
        .windows(2)
        .enumerate()
        .map(|(index, ends)| format!("{} {} {} {section_ohm:.6}\n", index + 1, ends[0], ends[1]))
        .collect();
    format!("*CAP\n{capacitors}*RES\n{resistors}*END\n")
}
