//! What a gate drives: its net's wiring, and the pins that read it.

use super::effective_load::PiModel;
use super::pin::GatePin;
use crate::model::fit::{Edge, Edges, Weights};
use crate::model::rc_tree::{NodeId, RcTree};
use crate::model::{Stage, Technology};

/// The part of a net's load that no gate's size changes.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Wiring {
    tree: RcTree,
    /// Where the readers are.
    far_end: NodeId,
    /// The far end feeds this many copies of the readers and the outputs.
    branching: f64,
    /// What ports and registers put on the net.
    pub output_ff: f64,
    /// The tightest `max_transition` among those.
    pub output_slew_limit_ps: Option<f64>,
    // What the tree gives, with nothing on it.
    tree_ff: f64,
    tree_elmore_ps: f64,
    tree_kohm: f64,
}

/// One pin on a net.
#[derive(Clone, Copy)]
pub(crate) struct Reader<'a> {
    pub pin: &'a GatePin,
    /// Of its gate.
    pub size: f64,
    /// A cell with several outputs is a gate for each, and only the first counts a pin that they share.
    pub is_repeat: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Default)]
pub(crate) struct Load {
    /// All that the gate charges, its own diffusion apart.
    pub total_ff: f64,
    /// The part of that which is the next gates' inputs.
    pub gates_ff: f64,
    /// Elmore's delay to the far end, and the resistance on the way there.
    pub elmore_ps: f64,
    pub wire_kohm: f64,
    /// For each edge: how the next gates' inputs act as they switch, by the technology's fit.
    pub switching: Edges<Weights<[f64; 2]>>,
    /// For each edge: the net with its cells' own pins, whose capacitance does not follow their sizes.
    pub of_cells: Edges<PiModel>,
    /// The slowest ramp from rail to rail that every cell on it allows.
    pub ramp_limit_ps: Option<f64>,
    pub output_slew_limit_ps: Option<f64>,
}

impl Wiring {
    pub fn new(stage: &Stage, technology: &Technology) -> Self {
        let (tree, far_end) = stage.rc_tree(technology);
        Self {
            far_end,
            branching: stage.branching,
            output_ff: 0.0,
            output_slew_limit_ps: None,
            tree_ff: tree.total_ff(),
            tree_elmore_ps: tree.elmore_ps(far_end),
            tree_kohm: tree.resistance_kohm(far_end),
            tree,
        }
    }

    /// With the readers as gates of their sizes.
    pub fn load<'a>(&self, readers: impl Iterator<Item = Reader<'a>> + Clone, technology: &Technology) -> Load {
        let gates_ff: f64 = readers.clone().map(|reader| reader.pin.unit_cin_ff * reader.size).sum();
        let end_ff = self.branching * (self.output_ff + gates_ff);
        let mut load = Load {
            total_ff: self.tree_ff + end_ff,
            gates_ff: self.branching * gates_ff,
            elmore_ps: self.tree_elmore_ps + self.tree_kohm * end_ff,
            wire_kohm: self.tree_kohm,
            ..Load::default()
        };
        for Reader { pin, size, .. } in readers {
            let Some(fit) = pin.fitted(technology) else { continue };
            let share = pin.unit_cin_ff * size / gates_ff;
            for edge in Edge::BOTH {
                load.switching[edge].add(share, fit.edges[edge].as_load);
            }
        }
        load
    }

    /// With the readers as library cells.
    pub fn load_of_cells<'a>(&self, readers: impl Iterator<Item = Reader<'a>>) -> Load {
        let mut pins_ff = Edges::new(|_| self.output_ff);
        let mut ramp_limit_ps = None::<f64>;
        for reader in readers {
            let Some(pin) = &reader.pin.cell else { continue };
            if !reader.is_repeat {
                pins_ff = Edges::new(|edge| pins_ff[edge] + pin.cell().cin_ff[edge]);
            }
            let own_limit_ps = pin.cell().max_input_slew_ps.map(|slew_ps| pin.thresholds().ramp_ps(slew_ps));
            ramp_limit_ps = ramp_limit_ps.into_iter().chain(own_limit_ps).reduce(f64::min);
        }
        let reduced = |edge: Edge| {
            let end_ff = self.branching * pins_ff[edge];
            PiModel::new(self.tree.admittance(self.far_end, end_ff), self.tree_elmore_ps + self.tree_kohm * end_ff)
        };
        let of_cells = Edges::new(reduced);
        Load {
            total_ff: (of_cells.rise.total_ff + of_cells.fall.total_ff) / 2.0,
            of_cells,
            ramp_limit_ps,
            output_slew_limit_ps: self.output_slew_limit_ps,
            ..Load::default()
        }
    }
}
