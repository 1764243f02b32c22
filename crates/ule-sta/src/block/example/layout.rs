//! Cells at places on a chip, as Verilog and as the SPEF of the shortest wires that join them.

use std::collections::BTreeMap;

/// Made up, to be like a middle layer of a 130 nm process.
const OHM_PER_UM: f64 = 0.9;
const FF_PER_UM: f64 = 0.16;
/// A longer wire is cut into π sections, so that a buffer has places along it.
const LONGEST_SECTION_UM: f64 = 80.0;
/// Added to each wire, so that two pins at one place still have some resistance between them.
const STUB_UM: f64 = 2.0;

/// In µm.
pub(super) type Point = (f64, f64);

#[derive(Default)]
pub(super) struct Layout {
    ports: Vec<(String, bool)>,
    instances: Vec<String>,
    /// By a net's name: each pin's name in SPEF and its place, the driver first.
    nets: BTreeMap<String, Vec<(String, Point)>>,
}

impl Layout {
    fn join(&mut self, net: &str, pin: String, at: Point, drives: bool) {
        let pins = self.nets.entry(net.into()).or_default();
        pins.insert(if drives { 0 } else { pins.len() }, (pin, at));
    }

    pub(crate) fn port(&mut self, name: &str, is_input: bool, at: Point) {
        self.ports.push((name.into(), is_input));
        self.join(name, name.into(), at, is_input);
    }

    /// The instance is named after the net that it drives. Gives that name.
    pub fn gate(&mut self, cell: &str, net: String, inputs: &[&str], at: Point) -> String {
        let (names, output) = if cell.starts_with("DFF") {
            (&["D", "CK"][..], "Q")
        } else {
            (&["A", "B", "S"][..], "Y")
        };
        let mut connections = Vec::new();
        for (pin, joined) in
            names.iter().copied().zip(inputs.iter().copied()).chain([(output, net.as_str())])
        {
            connections.push(format!(".{pin}({joined})"));
            self.join(joined, format!("u_{net}:{pin}"), at, pin == output);
        }
        self.instances.push(format!("  {cell} u_{net} ({});\n", connections.join(", ")));
        net
    }

    pub fn verilog(&self, name: &str) -> String {
        let names: Vec<_> = self.ports.iter().map(|(name, _)| name.as_str()).collect();
        let mut text = format!("module {name} ({});\n", names.join(", "));
        text.extend(self.ports.iter().map(|(name, is_input)| {
            format!("  {} {name};\n", if *is_input { "input" } else { "output" })
        }));
        let is_inner = |(_, pins): &(&String, &Vec<(String, Point)>)| {
            pins.iter().all(|(pin, _)| pin.contains(':'))
        };
        text.extend(self.nets.iter().filter(is_inner).map(|(net, _)| format!("  wire {net};\n")));
        text + &self.instances.concat() + "endmodule\n"
    }

    pub fn spef(&self, name: &str) -> String {
        let mut text = format!(
            "*SPEF \"IEEE 1481-1999\"\n*DESIGN \"{name}\"\n*DATE \"\"\n*VENDOR \"\"\n*PROGRAM \"ULE Workbench\"\n*VERSION \"1\"\n\
             *DESIGN_FLOW \"PIN_CAP NONE\"\n*DIVIDER /\n*DELIMITER :\n*BUS_DELIMITER [ ]\n*T_UNIT 1 PS\n*C_UNIT 1 FF\n*R_UNIT 1 OHM\n*L_UNIT 1 HENRY\n"
        );
        text.extend(self.nets.iter().map(|(net, pins)| routed(net, pins)));
        text
    }
}

/// Each pin, the nearest to the driver first, is wired to the nearest point that is wired already.
fn routed(net: &str, pins: &[(String, Point)]) -> String {
    let distance_um = |a: Point, b: Point| (a.0 - b.0).abs() + (a.1 - b.1).abs();
    let mut sinks = pins[1..].to_vec();
    sinks.sort_by(|a, b| distance_um(a.1, pins[0].1).total_cmp(&distance_um(b.1, pins[0].1)));
    let mut nodes = vec![(pins[0].0.clone(), pins[0].1, 0.0)];
    let mut resistors = String::new();
    for (pin, to) in sinks {
        let nearness = |node: &usize| distance_um(nodes[*node].1, to);
        let mut last =
            (0..nodes.len()).min_by(|a, b| nearness(a).total_cmp(&nearness(b))).unwrap_or(0);
        let from = nodes[last].1;
        let length_um = distance_um(from, to) + STUB_UM;
        let sections = (length_um / LONGEST_SECTION_UM).ceil();
        for section in 1..=sections as usize {
            let share = section as f64 / sections;
            let name = if share == 1.0 { pin.clone() } else { format!("{net}:{}", nodes.len()) };
            let half_ff = FF_PER_UM * length_um / sections / 2.0;
            resistors += &format!(
                "{} {} {name} {:.2}\n",
                nodes.len(),
                nodes[last].0,
                OHM_PER_UM * length_um / sections
            );
            nodes[last].2 += half_ff;
            nodes.push((
                name,
                (from.0 + share * (to.0 - from.0), from.1 + share * (to.1 - from.1)),
                half_ff,
            ));
            last = nodes.len() - 1;
        }
    }
    let mut text =
        format!("\n*D_NET {net} {:.3}\n*CONN\n", nodes.iter().map(|node| node.2).sum::<f64>());
    for (place, (pin, _)) in pins.iter().enumerate() {
        let is_port = !pin.contains(':');
        text += &format!(
            "*{} {pin} {}\n",
            if is_port { 'P' } else { 'I' },
            if (place == 0) == is_port { 'I' } else { 'O' }
        );
    }
    text += "*CAP\n";
    text.extend(
        nodes
            .iter()
            .enumerate()
            .map(|(place, (name, _, load_ff))| format!("{} {name} {load_ff:.3}\n", place + 1)),
    );
    text + if resistors.is_empty() { "" } else { "*RES\n" } + &resistors + "*END\n"
}
