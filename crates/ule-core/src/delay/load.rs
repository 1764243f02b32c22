//! What a gate drives: its net's wiring, and its sinks.

use super::ceff::PiModel;
use super::forked_net::ForkedNet;
use super::pin::GatePin;
use crate::model::fit::{Edge, Edges, Weights};
use crate::model::rc_tree::{NodeId, RcTree};
use crate::model::{Stage, Technology};

/// The part of a net's load that no gate's size changes.
#[derive(Debug, Clone, PartialEq)]
pub struct Wiring {
    tree: RcTree,
    tree_ff: f64,
    /// The resistance on the way to its tap, if it has only one.
    only_tap_kohm: Option<f64>,
    /// At least one. On a path, the first is where the next gate is.
    pub taps: Vec<Tap>,
}

/// A place on a net that has sinks or outputs. Each has its own arrival.
#[derive(Debug, Clone, PartialEq)]
pub struct Tap {
    node: NodeId,
    /// It feeds this many copies of its sinks and outputs.
    branching: f64,
    /// Elmore's delay to it, with nothing on the tree.
    bare_elmore_ps: f64,
    /// What ports and registers put on it.
    pub output_ff: f64,
    /// The tightest `max_transition` among those.
    pub output_slew_limit_ps: Option<f64>,
}

/// One pin on a net.
#[derive(Clone, Copy)]
pub struct Sink<'a> {
    pub pin: &'a GatePin,
    /// Of its gate.
    pub size: f64,
    /// Its place among the net's taps.
    pub tap: usize,
    /// A cell with several outputs is a gate for each, and only the first counts a pin that they
    /// share.
    pub is_repeat: bool,
}

/// A net, as it bears on the delay to one of its taps.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub struct Load {
    /// All that the gate charges, its own diffusion apart.
    pub total_ff: f64,
    /// The part of that which is the next gates' inputs.
    pub gates_ff: f64,
    /// Elmore's delay to the tap, and the part of that which is the next gates'.
    pub elmore_ps: f64,
    pub gates_elmore_ps: f64,
    /// For each edge: how the next gates' inputs act as they switch, by the technology's fit.
    pub switching: Edges<Weights<[f64; 2]>>,
    /// For each edge: the net with its cells' own pins, whose capacitance does not follow their
    /// sizes.
    pub of_cells: Edges<PiModel>,
    /// The slowest ramp from rail to rail that every cell at the tap allows.
    pub ramp_limit_ps: Option<f64>,
    pub output_slew_limit_ps: Option<f64>,
}

impl Wiring {
    pub fn new(stage: &Stage, technology: &Technology) -> Self {
        let (tree, far_end) = stage.rc_tree(technology);
        Self::of_tree(tree, &[(far_end, stage.branching)])
    }

    pub(crate) fn of_fork(fork: &ForkedNet) -> Self {
        Self::of_tree(
            fork.tree.clone(),
            &fork.taps.iter().map(|&node| (node, fork.branching)).collect::<Vec<_>>(),
        )
    }

    /// Each tap is given as its node and its branching.
    pub(crate) fn of_tree(tree: RcTree, taps: &[(NodeId, f64)]) -> Self {
        let elmore_ps = tree.elmore_ps();
        let tap = |&(node, branching): &(NodeId, f64)| Tap {
            node,
            branching,
            bare_elmore_ps: elmore_ps[node],
            output_ff: 0.0,
            output_slew_limit_ps: None,
        };
        let only_tap_kohm = match *taps {
            [(node, _)] => Some(tree.kohm_to(node)),
            _ => None,
        };
        Self { taps: taps.iter().map(tap).collect(), tree_ff: tree.total_ff(), only_tap_kohm, tree }
    }

    /// What capacitors at the taps add to Elmore's delay at each. Most nets have one tap, and need
    /// no pass over their tree.
    fn elmore_of_ps(
        &self,
        capacitors: impl Iterator<Item = (NodeId, f64)> + Clone,
    ) -> impl Fn(&Tap) -> f64 {
        let only_ps = self.only_tap_kohm.map(|kohm| kohm * total_ff(capacitors.clone()));
        let by_node_ps =
            if only_ps.is_none() { self.tree.elmore_of_ps(capacitors) } else { Vec::new() };
        move |tap| only_ps.unwrap_or_else(|| by_node_ps[tap.node])
    }

    /// A capacitor at a tap, with its copies.
    fn at(&self, tap: usize, load_ff: f64) -> (NodeId, f64) {
        (self.taps[tap].node, self.taps[tap].branching * load_ff)
    }

    fn outputs_ff(&self) -> impl Iterator<Item = (NodeId, f64)> + Clone {
        self.taps.iter().map(|tap| (tap.node, tap.branching * tap.output_ff))
    }

    /// Fills in a load for each tap, with the sinks as gates of their sizes.
    pub(crate) fn set_loads<'a>(
        &self,
        sinks: impl Iterator<Item = Sink<'a>> + Clone,
        technology: &Technology,
        loads: &mut [Load],
    ) {
        let gates = sinks.clone().map(|sink| self.at(sink.tap, sink.pin.unit_cin_ff * sink.size));
        let gates_ff = total_ff(gates.clone());
        let mut whole = Load {
            total_ff: self.tree_ff + total_ff(self.outputs_ff()) + gates_ff,
            gates_ff,
            ..Load::default()
        };
        for (sink, (_, sink_ff)) in sinks.zip(gates.clone()) {
            let Some(fit) = sink.pin.fitted(technology) else { continue };
            for edge in Edge::BOTH {
                whole.switching[edge].add(sink_ff / gates_ff, fit.edges[edge].as_load);
            }
        }
        let gates_ps = self.elmore_of_ps(gates);
        let outputs_ps = self.elmore_of_ps(self.outputs_ff());
        for (load, tap) in loads.iter_mut().zip(&self.taps) {
            let elmore_ps = tap.bare_elmore_ps + outputs_ps(tap) + gates_ps(tap);
            *load = Load { elmore_ps, gates_elmore_ps: gates_ps(tap), ..whole };
        }
    }

    /// The same with the sinks as library cells.
    pub(crate) fn set_loads_of_cells<'a>(
        &self,
        sinks: impl Iterator<Item = Sink<'a>> + Clone,
        loads: &mut [Load],
    ) {
        for (load, tap) in loads.iter_mut().zip(&self.taps) {
            *load = Load { output_slew_limit_ps: tap.output_slew_limit_ps, ..Load::default() };
        }
        let cells = sinks.filter_map(|sink| Some((sink, sink.pin.cell.as_ref()?)));
        for (sink, pin) in cells.clone() {
            let pin_limit_ps =
                pin.cell().max_input_slew_ps.map(|slew_ps| pin.thresholds().ramp_ps(slew_ps));
            let limit_ps = &mut loads[sink.tap].ramp_limit_ps;
            *limit_ps = limit_ps.iter().copied().chain(pin_limit_ps).reduce(f64::min);
        }
        for edge in Edge::BOTH {
            let counted = cells.clone().filter(|(sink, _)| !sink.is_repeat);
            let pins = counted.map(|(sink, pin)| self.at(sink.tap, pin.cell().cin_ff[edge]));
            let capacitors = self.outputs_ff().chain(pins);
            let admittance = self.tree.admittance(capacitors.clone());
            let added_ps = self.elmore_of_ps(capacitors);
            for (load, tap) in loads.iter_mut().zip(&self.taps) {
                load.of_cells[edge] = PiModel::new(admittance, tap.bare_elmore_ps + added_ps(tap));
                load.total_ff += admittance.y1 / 2.0;
            }
        }
    }
}

fn total_ff(capacitors: impl Iterator<Item = (NodeId, f64)>) -> f64 {
    capacitors.map(|(_, load_ff)| load_ff).sum()
}
