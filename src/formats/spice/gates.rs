//! Each gate as transistors, with its side inputs tied so that it inverts the switching one.

use super::{Polarity, Process};
use crate::model::Topology;

impl Polarity {
    fn rail(self) -> &'static str {
        if self == Self::N { "0" } else { "vdd" }
    }

    fn other(self) -> Self {
        if self == Self::N { Self::P } else { Self::N }
    }

    /// The gate voltages that turn it on, and off.
    fn on_off(self) -> (&'static str, &'static str) {
        (self.other().rail(), self.rail())
    }
}

/// Levels in series from the output to a rail. A level is the gate nets of transistors in parallel.
type Stack = (Polarity, Vec<Vec<&'static str>>);

/// `polarity` has each group in series, and the other has each group in parallel.
fn complementary(polarity: Polarity, group_sizes: &[u8], switching: (usize, usize)) -> Vec<Stack> {
    let (on, off) = polarity.on_off();
    let net = |place: (usize, usize)| match place {
        _ if place == switching => "in",
        (group, _) if group == switching.0 => on,
        _ => off,
    };
    let group =
        |(group, &inputs): (usize, &u8)| (0..usize::from(inputs)).map(|input| net((group, input))).collect::<Vec<_>>();
    let groups: Vec<_> = group_sizes.iter().enumerate().map(group).collect();
    let in_series = groups.iter().map(|group| (polarity, group.iter().map(|&net| vec![net]).collect()));
    in_series.chain([(polarity.other(), groups.clone())]).collect()
}

/// Tri-state inverters on one output, of which the first is selected.
fn selected(data: impl Iterator<Item = &'static str>) -> Vec<Stack> {
    let arm = |(index, data): (usize, &'static str)| {
        [Polarity::N, Polarity::P].map(|polarity| {
            let (on, off) = polarity.on_off();
            (polarity, vec![vec![if index == 0 { on } else { off }], vec![data]])
        })
    };
    data.enumerate().flat_map(arm).collect()
}

fn stacks(topology: Topology, pin: u8) -> Vec<Stack> {
    let two_level = |polarity, mut groups: Vec<u8>| {
        groups.sort_unstable();
        complementary(polarity, &groups, (groups.len() - 1, 0))
    };
    match topology {
        Topology::Inv => complementary(Polarity::N, &[1], (0, 0)),
        Topology::Nand(inputs) => complementary(Polarity::N, &[inputs], (0, pin.into())),
        Topology::Nor(inputs) => complementary(Polarity::P, &[inputs], (0, pin.into())),
        Topology::Aoi(groups) => two_level(Polarity::N, groups.sizes().collect()),
        Topology::Oai(groups) => two_level(Polarity::P, groups.sizes().collect()),
        Topology::Mux(inputs) => selected((0..inputs).map(|input| if input == 0 { "in" } else { "0" })),
        // g = 4 counts both rails of the input, so the idle arm loads it too.
        Topology::Xor | Topology::Xnor => selected(["in", "in"].into_iter()),
    }
}

/// The prefix keeps it apart from any gates that the model card defines.
pub(super) fn name(topology: Topology, pin: u8) -> String {
    if pin == 0 { format!("ule_{}", topology.name()) } else { format!("ule_{}_pin{}", topology.name(), pin + 1) }
}

/// Size is a number of copies, never a width: model cards give one wide finger a large gate resistance.
pub(super) fn subcircuit(topology: Topology, pin: u8, process: &Process, pn_ratio: f64) -> String {
    let (mut text, mut count) = (format!(".subckt {} in out vdd x=1\n", name(topology, pin)), 0);
    for (index, (polarity, levels)) in stacks(topology, pin).into_iter().enumerate() {
        let node = |level: usize| match level {
            0 => "out".to_owned(),
            _ if level == levels.len() => polarity.rail().to_owned(),
            _ => format!("s{index}_{level}"),
        };
        let width_nm = process.devices.nmos_width_nm * if polarity == Polarity::N { 1.0 } else { pn_ratio };
        for (level, gate) in
            levels.iter().enumerate().flat_map(|(level, gates)| gates.iter().map(move |gate| (level, gate)))
        {
            count += 1;
            let nodes = [&node(level), *gate, &node(level + 1), polarity.rail()];
            text += &process.transistor(polarity, &count.to_string(), nodes, width_nm, &format!("{}*x", levels.len()));
        }
    }
    text + ".ends\n"
}
