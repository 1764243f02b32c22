//! The wires and loads of a path's Verilog, as SPEF.

use super::names::{Names, unbroken};
use ule_core::formats::number::trimmed;
use ule_core::model::{Ladder, LadderPoint, bus_bit};
use ule_core::timing::CellPath;

const WIRE_SECTIONS: usize = 8;

fn escaped(name: &str) -> String {
    unbroken(name)
        .chars()
        .flat_map(|c| (!c.is_alphanumeric() && c != '_').then_some('\\').into_iter().chain([c]))
        .collect()
}

/// The brackets of a bus's bit are not part of a name, so they are not escaped.
fn pin_of(instance: &str, pin: &str) -> String {
    let pin = bus_bit(pin)
        .map_or_else(|| escaped(pin), |(bus, index)| format!("{}[{index}]", escaped(bus)));
    format!("{}:{pin}", escaped(instance))
}

/// Wires are ladders. Side loads, branches and the path's load are capacitors, so no `set_load` is
/// needed.
pub fn spef(path: &CellPath) -> String {
    let mut text = String::from(
        "*SPEF \"IEEE 1481-1998\"\n*DESIGN \"path\"\n*DATE \"\"\n*VENDOR \"\"\n*PROGRAM \"ULE Workbench\"\n*VERSION \"1\"\n\
         *DESIGN_FLOW \"PIN_CAP NONE\"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n\
         \n*PORTS\npath_in I\npath_out O\n",
    );
    let Names { instances, nets, .. } = Names::new(path);
    // Without an entry of its own, the input would get the library's wire-load model.
    let first = pin_of(&instances[0], &path.gates[0].family.input);
    text += &format!(
        "\n*D_NET path_in 0\n*CONN\n*P path_in I\n*I {first} I\n*RES\n1 path_in {first} 0.001\n*END\n"
    );
    for (stage, own) in path.design.stages.iter().enumerate() {
        let net = &nets[stage + 1];
        let driver = pin_of(&instances[stage], &path.gates[stage].family.output);
        let (kind, sink, direction, end_ff) = match path.gates.get(stage + 1) {
            Some(next) => {
                let cin_ff = next.cell().cin_ff.mean();
                (
                    "*I",
                    pin_of(&instances[stage + 1], &next.family.input),
                    "I",
                    (own.branching - 1.0) * cin_ff,
                )
            }
            None => ("*P", net.clone(), "O", own.branching * path.design.load_ff),
        };
        let (tree, far_end) = own.rc_tree(&path.design.technology);
        let mut ladder = tree.ladder(WIRE_SECTIONS);
        let sink_point = ladder.point_of(far_end);
        ladder.points[sink_point].load_ff += end_ff;
        let total = trimmed(tree.total_ff() + end_ff, 7);
        text +=
            &format!("\n*D_NET {net} {total}\n*CONN\n*I {driver} O\n{kind} {sink} {direction}\n");
        text += &parasitics(ladder, sink_point, net, [&driver, &sink]);
    }
    text
}

fn parasitics(
    mut ladder: Ladder,
    mut sink_point: usize,
    net: &str,
    [driver, sink]: [&str; 2],
) -> String {
    // Two pins cannot be one node. All the load goes on the second, or OpenSTA would find some of
    // it shielded.
    if sink_point == 0 {
        let load = std::mem::take(&mut ladder.points[0]);
        ladder.points.push(LadderPoint { resistor: Some((0, 0.0)), ..load });
        sink_point = ladder.points.len() - 1;
    }
    let node = |point: usize| match point {
        0 => driver.to_owned(),
        _ if point == sink_point => sink.to_owned(),
        _ => format!("{net}:{point}"),
    };
    let mut capacitors = String::new();
    let mut resistors = String::new();
    for (index, point) in ladder.points.iter().enumerate() {
        capacitors +=
            &format!("{} {} {:.6}\n", index + 1, node(index), point.wire_ff + point.load_ff);
        if let Some((from, kohm)) = point.resistor {
            resistors += &format!(
                "{index} {} {} {:.6}\n",
                node(from),
                node(index),
                (1000.0 * kohm).max(1e-3)
            );
        }
    }
    format!("*CAP\n{capacitors}*RES\n{resistors}*END\n")
}
