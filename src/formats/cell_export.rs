//! A path of cells for other tools: Tcl that makes the changes, and Verilog with SPEF that stands alone.

use super::number::trimmed;
use super::text::one_line;
use crate::delay::tables::CellPath;
use crate::delay::{Chain, Link};
use crate::model::circuit::Circuit;

const WIRE_SECTIONS: usize = 8;
const TCL_HEADING: &str = "# Cell changes from ULE Workbench, for OpenSTA or OpenROAD.\n";

/// One Tcl word that nothing is substituted in.
fn tcl_word(text: &str) -> String {
    let text = one_line(text);
    match text.contains(['{', '}', '\\']) {
        false => format!("{{{text}}}"),
        true => text.chars().flat_map(|c| (!c.is_alphanumeric()).then_some('\\').into_iter().chain([c])).collect(),
    }
}

/// A name for each stage that is its own, and has nothing in it that would end a name.
fn instances(path: &CellPath) -> Vec<String> {
    let mut taken = std::collections::BTreeSet::new();
    let name = |(index, gate): (usize, &&crate::model::cells::CellGate)| {
        let mut name = gate
            .instance
            .as_deref()
            .filter(|name| !name.is_empty())
            .map_or_else(|| format!("u{}", index + 1), unbroken);
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        name
    };
    path.gates.iter().enumerate().map(name).collect()
}

fn unbroken(name: &str) -> String {
    name.chars().map(|c| if c.is_ascii_graphic() && c != '\\' { c } else { '_' }).collect()
}

/// From the cells as imported, or else as `drawn` has them. `drawn` has no stage for an added buffer.
pub(crate) fn tcl(drawn: &CellPath, chosen: &CellPath, is_added: &[bool]) -> String {
    let mut text = String::from(TCL_HEADING);
    let (mut before, mut driver) = (drawn.gates.iter().zip(instances(drawn)), String::new());
    for (gate, &is_added) in chosen.gates.iter().zip(is_added) {
        let cell = &gate.cell().name;
        match (!is_added).then(|| before.next()).flatten() {
            None => text += &format!("# Also buffer the wire after {} with {}.\n", unbroken(&driver), unbroken(cell)),
            Some((old, name)) => {
                driver = old.instance.clone().unwrap_or(name);
                if old.was.as_ref().unwrap_or(&old.cell().name) != cell {
                    text += &replacement(&driver, cell);
                }
            }
        }
    }
    text
}

fn replacement(instance: &str, cell: &str) -> String {
    format!("replace_cell {} {}\n", tcl_word(instance), tcl_word(cell))
}

/// From the cells that a netlist had when it was read.
pub(crate) fn circuit_tcl(circuit: &Circuit) -> String {
    let changed = circuit
        .gates
        .iter()
        .filter_map(|gate| gate.stage.gate.cell())
        .filter(|gate| gate.was.as_ref().is_some_and(|was| *was != gate.cell().name));
    changed
        .filter_map(|gate| Some(replacement(gate.instance.as_ref()?, &gate.cell().name)))
        .fold(TCL_HEADING.into(), |text, line| text + &line)
}

fn net(stage: usize, stages: usize) -> String {
    match stage {
        0 => "path_in".into(),
        _ if stage == stages => "path_out".into(),
        _ => format!("path_net{stage}"),
    }
}

/// Side inputs are tied, or are ports where their level would decide the polarity. Every name is escaped.
pub(crate) fn verilog(path: &CellPath) -> String {
    let (stages, mut inputs, mut body) = (path.gates.len(), vec![net(0, 1)], String::new());
    let escaped = |name: &str| format!("\\{} ", unbroken(name));
    for (stage, (gate, instance)) in path.gates.iter().zip(instances(path)).enumerate() {
        let mut pins = vec![(&gate.family.input, net(stage, stages)), (&gate.family.output, net(stage + 1, stages))];
        for (pin, level) in &gate.family.ties {
            inputs.extend(level.is_none().then(|| format!("path_side{}", inputs.len())));
            pins.push((
                pin,
                level.map_or_else(|| inputs[inputs.len() - 1].clone(), |level| format!("1'b{}", u8::from(level))),
            ));
        }
        let pins: Vec<_> = pins.iter().map(|(pin, net)| format!(".{}({net})", escaped(pin))).collect();
        body += &format!("  {} {} ({});\n", escaped(&gate.cell().name), escaped(&instance), pins.join(", "));
    }
    let wires: String = (1..stages).map(|stage| format!("  wire {};\n", net(stage, stages))).collect();
    format!(
        "module path ({0}, path_out);\n  input {0};\n  output path_out;\n{wires}{body}endmodule\n",
        inputs.join(", ")
    )
}

/// Wires are ladders. Side loads, branches and the path's load are capacitors, so no `set_load` is needed.
pub(crate) fn spef(path: &CellPath) -> String {
    let mut text = String::from(
        "*SPEF \"IEEE 1481-1998\"\n*DESIGN \"path\"\n*DATE \"\"\n*VENDOR \"\"\n*PROGRAM \"ULE Workbench\"\n*VERSION \"1\"\n\
         *DESIGN_FLOW \"PIN_CAP NONE\"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n\
         \n*PORTS\npath_in I\npath_out O\n",
    );
    let escaped = |name: &str| {
        unbroken(name)
            .chars()
            .flat_map(|c| (!c.is_alphanumeric() && c != '_').then_some('\\').into_iter().chain([c]))
            .collect::<String>()
    };
    let (names, stages) = (instances(path), path.gates.len());
    // Without an entry of its own, the input would get the library's wire-load model.
    let first = format!("{}:{}", escaped(&names[0]), escaped(&path.gates[0].family.input));
    text += &format!("\n*D_NET path_in 0\n*CONN\n*P path_in I\n*I {first} I\n*RES\n1 path_in {first} 0.001\n*END\n");
    for (stage, link) in Chain::new(path.design).links.iter().enumerate() {
        let driver = format!("{}:{}", escaped(&names[stage]), escaped(&path.gates[stage].family.output));
        let (kind, sink, end_ff) = match path.gates.get(stage + 1) {
            Some(next) => {
                let cin_ff = next.cell().cin_ff.mean();
                (
                    "*I",
                    format!("{}:{}", escaped(&names[stage + 1]), escaped(&next.family.input)),
                    link.end_ff(cin_ff) - cin_ff,
                )
            }
            None => ("*P", net(stages, stages), link.end_ff(path.design.load_ff)),
        };
        let (name, total) = (net(stage + 1, stages), trimmed(link.near_ff + link.wire_ff + end_ff, 7));
        text += &format!(
            "\n*D_NET {name} {total}\n*CONN\n*I {driver} O\n{kind} {sink} {}\n",
            if kind == "*P" { "O" } else { "I" }
        );
        text += &ladder(link, end_ff, &name, [&driver, &sink]);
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_stays_one_word_in_tcl() {
        assert_eq!(tcl_word("a/b$c[0]"), "{a/b$c[0]}");
        assert_eq!(tcl_word("x} [exit]\n{"), r"x\}\ \[exit\]\ \{");
    }
}
