//! The arcs of a circuit of cells, by their tables.

use super::network::Network;
use super::wired::{Excess, Net};
use crate::model::cells::CellGate;
use crate::model::circuit::Circuit;
use crate::model::fit::{Edge, Edges};
use std::collections::HashSet;

/// Told each arc's edges at the input and at the output, its delay, and the slew at the far end of its net.
pub(super) type Found<'f> = dyn FnMut(Edge, Edge, (f64, f64)) + 'f;

#[derive(Clone, Copy)]
pub(crate) struct Reader {
    /// The net that its gate drives.
    pub net: usize,
    pub pin: usize,
    /// A cell with several outputs is a gate for each, and only the first counts a pin that they share.
    is_load: bool,
}

/// What stays the same while the circuit's cells are changed.
pub(crate) struct CellArcs<'a> {
    pub network: &'a Network,
    pub readers: Vec<Vec<Reader>>,
    /// For each net, the tightest `max_transition` among the ends on it.
    end_limits_ps: Vec<Option<f64>>,
}

fn driver(circuit: &Circuit, net: usize) -> Option<&CellGate> {
    circuit.gate(net)?.stage.gate.cell()
}

impl<'a> CellArcs<'a> {
    pub fn new(circuit: &Circuit, network: &'a Network) -> Self {
        let mut readers = vec![Vec::new(); network.len()];
        let mut counted = HashSet::new();
        for (net, gate) in (circuit.inputs.len()..).zip(&circuit.gates) {
            let own = driver(circuit, net).and_then(|cell| cell.instance.as_deref());
            for (pin, (&read, way)) in gate.inputs.iter().zip(&gate.ways).enumerate() {
                let instance = way.instance.as_deref().or(own);
                let is_load = instance.is_none_or(|instance| counted.insert((instance, &way.family.input, read)));
                readers[read].push(Reader { net, pin, is_load });
            }
        }
        let mut end_limits_ps = vec![None::<f64>; network.len()];
        for output in &circuit.outputs {
            let limit_ps = &mut end_limits_ps[output.net];
            *limit_ps = limit_ps.iter().copied().chain(output.max_slew_ps).reduce(f64::min);
        }
        Self { network, readers, end_limits_ps }
    }

    fn way(circuit: &Circuit, reader: Reader) -> &CellGate {
        &circuit.gates[reader.net - circuit.inputs.len()].ways[reader.pin]
    }

    /// What a net's driver sees, for each edge on it.
    pub fn nets(&self, circuit: &Circuit, net: usize) -> Edges<Net> {
        let mut next_ff = Edges::new(|_| self.network.output_ff[net]);
        for &reader in self.readers[net].iter().filter(|reader| reader.is_load) {
            let cin_ff = Self::way(circuit, reader).cell().cin_ff;
            next_ff = Edges::new(|edge| next_ff[edge] + cin_ff[edge]);
        }
        let cout_ff = driver(circuit, net).map_or_else(Edges::default, |gate| gate.cell().cout_ff);
        Edges::new(|edge| Net::new(&self.network.links[net], next_ff[edge]).with_near(cout_ff[edge]))
    }

    /// The arcs from one pin of a net's driver, given the slews there. Gives how far past its limits the driver is.
    pub(super) fn each(
        &self,
        circuit: &Circuit,
        (net, pin): (usize, Option<usize>),
        nets: &Edges<Net>,
        slews_ps: Edges<f64>,
        found: &mut Found,
    ) -> Excess {
        let mut excess = Excess::default();
        let Some(gate) = circuit.gate(net) else {
            // An input switches at once, after its driver's delay.
            let kohm = self.network.links[net].unit_kohm / circuit.inputs[net].driver_size;
            let delay_ps = kohm * (nets.rise.total_ff + nets.fall.total_ff) / 2.0;
            Edge::BOTH.into_iter().for_each(|edge| found(edge, edge, (delay_ps, 0.0)));
            return excess;
        };
        let Some(way) = pin.map_or(gate.stage.gate.cell(), |pin| gate.ways.get(pin)) else { return excess };
        let thresholds = way.thresholds();
        let before = pin.and_then(|pin| driver(circuit, gate.inputs[pin])).map_or(thresholds, CellGate::thresholds);
        let seen = Edges::new(|edge| before.seen_by(thresholds, edge, slews_ps[edge]));
        for transition in &way.cell().transitions {
            let (later_ps, slew_ps) = seen[transition.from];
            let drive = nets[transition.to].driven(transition, slew_ps, thresholds);
            excess.note_driver(way.cell(), &nets[transition.to], drive);
            found(transition.from, transition.to, (later_ps + drive.delay_ps(), drive.far_slew_ps));
        }
        excess
    }

    /// Adds the limits of the pins that read a net.
    pub(super) fn note_readers(&self, circuit: &Circuit, net: usize, slews_ps: Edges<f64>, excess: &mut Excess) {
        let Some(thresholds) = driver(circuit, net).map(CellGate::thresholds) else { return };
        excess.note_slew(slews_ps.most(), self.end_limits_ps[net]);
        for &reader in &self.readers[net] {
            let way = Self::way(circuit, reader);
            let (_, slew_ps) = thresholds.seen_by(way.thresholds(), Edge::Rise, slews_ps.most());
            excess.note_slew(slew_ps, way.cell().max_input_slew_ps);
        }
    }
}
