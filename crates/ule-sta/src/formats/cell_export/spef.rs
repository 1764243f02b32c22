//! The wires and loads of a path's Verilog, as SPEF.

use super::names::{INPUT, Names, OUTPUT, unbroken};
use crate::formats::escape;
use crate::formats::spef::write::{Connection, Net, header, ohms};
use ule_core::formats::number::trimmed;
use ule_core::model::{Ladder, LadderPoint};
use ule_core::timing::CellPath;

/// Any number of π sections has a line's Elmore delay, and the error in its higher moments falls as
/// the square of their number. Eight is a judgement: more only lengthen the file.
const WIRE_SECTIONS: usize = 8;

/// Wires are ladders. Side loads, branches and the path's load are capacitors, so no `set_load` is
/// needed.
pub fn spef(path: &CellPath) -> String {
    let mut text = header(1998, "path") + &format!("\n*PORTS\n{INPUT} I\n{OUTPUT} O\n");
    let Names { instances, nets, .. } = Names::new(path);
    let port = |name: &str, is_driver| Connection { name: name.into(), is_port: true, is_driver };
    let pin = |stage: usize, is_driver| {
        let family = &path.gates[stage].family;
        let pin = unbroken(if is_driver { &family.output } else { &family.input });
        let name = format!("{}:{}", escape::spef(&instances[stage]), escape::spef_bit(&pin));
        Connection { name, is_port: false, is_driver }
    };
    // Without an entry of its own, the input would get the library's wire-load model.
    let input = Net {
        connections: vec![port(INPUT, true), pin(0, false)],
        resistors: vec![[INPUT.into(), pin(0, false).name, trimmed(ohms(0.0), 7)]],
        ..Net::default()
    };
    input.write(&mut text, INPUT, "0");
    for (index, stage) in path.design.stages.iter().enumerate() {
        let name = &nets[index + 1];
        let (sink, end_ff) = match path.gates.get(index + 1) {
            Some(next) => {
                (pin(index + 1, false), (stage.branching - 1.0) * next.cell().cin_ff.mean())
            }
            None => (port(name, false), stage.branching * path.design.load_ff),
        };
        let (tree, far_end) = stage.rc_tree(&path.design.technology);
        let mut ladder = tree.ladder(WIRE_SECTIONS);
        let sink_point = ladder.point_of(far_end);
        ladder.points[sink_point].load_ff += end_ff;
        let net = parasitics(ladder, sink_point, name, [pin(index, true), sink]);
        net.write(&mut text, name, &trimmed(tree.total_ff() + end_ff, 7));
    }
    text
}

fn parasitics(
    mut ladder: Ladder,
    mut sink_point: usize,
    name: &str,
    [driver, sink]: [Connection; 2],
) -> Net {
    // Two pins cannot be one node. All the load goes on the second, or OpenSTA would find some of
    // it shielded.
    if sink_point == 0 {
        let load = std::mem::take(&mut ladder.points[0]);
        ladder.points.push(LadderPoint { resistor: Some((0, 0.0)), ..load });
        sink_point = ladder.points.len() - 1;
    }
    let node = |point: usize| match point {
        0 => driver.name.clone(),
        _ if point == sink_point => sink.name.clone(),
        _ => format!("{name}:{point}"),
    };
    let mut net = Net::default();
    for (index, point) in ladder.points.iter().enumerate() {
        net.capacitors.push([node(index), format!("{:.6}", point.wire_ff + point.load_ff)]);
        if let Some((from, kohm)) = point.resistor {
            net.resistors.push([node(from), node(index), format!("{:.6}", ohms(kohm))]);
        }
    }
    Net { connections: vec![driver, sink], ..net }
}
