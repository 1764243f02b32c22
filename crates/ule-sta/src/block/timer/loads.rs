//! Parasitics: each net's π model, which its driver feels, and its Elmore delay to each sink
//! (Elmore, J. Appl. Phys., 1948; for trees, Rubinstein, Penfield and Horowitz, IEEE Trans. CAD,
//! 1983).

use super::graph::Graph;
use crate::block::ids::{NetId, PinId};
use crate::formats::liberty::TreeShape;
use std::borrow::Cow;
use ule_core::delay::PiModel;
use ule_core::model::{EarlyAndLate, EarlyLate, Edge, Edges, NodeId, Rc, RcTree};

/// A net's wire as it is timed.
pub struct Wiring<'a> {
    pub tree: Cow<'a, RcTree>,
    /// Where each sink is.
    pub nodes: Vec<NodeId>,
    /// It is from a wire-load model.
    pub is_guessed: bool,
}

#[derive(Clone, Default)]
pub(super) struct Load {
    /// Its Elmore delay is the farthest sink's.
    pub net: PiModel,
    /// To each sink.
    pub elmores_ps: Vec<f64>,
}

impl Graph {
    pub fn pin_load_ff(&self, pin: PinId, early_late: EarlyLate, edge: Edge) -> f64 {
        let outside_ff = || {
            let port = &self.constraints.port_constraints[pin];
            port.pin_load_ff[early_late][edge].unwrap_or(0.0)
                + port.wire_load_ff[early_late][edge].unwrap_or(0.0)
        };
        self.block
            .library_pin(pin)
            .map_or_else(outside_ff, |library_pin| library_pin.cin_range_ff[early_late][edge])
    }

    /// A constraint's load comes first, then the SPEF's wire, and then the library's guess.
    pub fn wiring(&self, id: NetId) -> Wiring<'_> {
        let net = &self.block.nets[id];
        let count = net.sinks.len();
        let stated_ff = self.constraints.net_loads_ff.get(&id);
        if let Some(wire) = net.wire.as_ref().filter(|_| stated_ff.is_none()) {
            let nodes = net.sinks.iter().map(|tap| tap.node).collect();
            return Wiring { tree: Cow::Borrowed(&wire.tree), nodes, is_guessed: false };
        }
        let mut tree = RcTree::new(stated_ff.copied().unwrap_or(0.0));
        let mut nodes = vec![RcTree::ROOT; count];
        let model =
            self.block.cells.wire_load.as_ref().filter(|_| stated_ff.is_none() && count > 0);
        if let Some(model) = model {
            let (kohm, wire_ff) = model.for_sinks(count);
            let mut branch = |share: f64| {
                tree.add_branch(
                    RcTree::ROOT,
                    Rc { r_ohm: 1000.0 * kohm * share, c_ff: 0.0 },
                    wire_ff * share,
                )
            };
            match model.shape {
                TreeShape::Balanced => nodes.fill_with(|| branch(1.0 / count as f64)),
                TreeShape::Worst => nodes.fill(branch(1.0)),
                TreeShape::Best => tree.add_load(RcTree::ROOT, wire_ff),
            }
        }
        Wiring { tree: Cow::Owned(tree), nodes, is_guessed: model.is_some() }
    }

    pub(crate) fn late_loads(&self, driver: PinId) -> Edges<PiModel> {
        let (late, ..) = self.loads(driver);
        Edges::new(|edge| late[edge].net)
    }

    /// The late ones; the early ones, unless they are the same; and whether the wire is guessed.
    pub(super) fn loads(&self, driver: PinId) -> (Edges<Load>, Option<Edges<Load>>, bool) {
        let Some(id) = self.block.pins[driver].net else {
            let alone = |edge| Load {
                net: PiModel::default().with_near(self.pin_load_ff(driver, EarlyLate::Late, edge)),
                ..Load::default()
            };
            return (Edges::new(alone), None, false);
        };
        let net = &self.block.nets[id];
        let Wiring { tree, nodes, is_guessed } = self.wiring(id);
        let taps = || {
            let drivers = net.drivers.iter().map(|tap| (RcTree::ROOT, tap.pin));
            nodes.iter().copied().zip(net.sinks.iter().map(|tap| tap.pin)).chain(drivers)
        };
        let loads_of = |tree: &RcTree, early_late: EarlyLate| {
            let bare_ps = tree.elmore_ps();
            Edges::new(|edge| {
                let pins_ff =
                    || taps().map(|(node, pin)| (node, self.pin_load_ff(pin, early_late, edge)));
                let added_ps = tree.elmore_of_ps(pins_ff());
                let elmores_ps: Vec<_> =
                    nodes.iter().map(|&node| bare_ps[node] + added_ps[node]).collect();
                let farthest_ps = elmores_ps.iter().copied().fold(0.0, f64::max);
                Load { net: PiModel::new(tree.admittance(pins_ff()), farthest_ps), elmores_ps }
            })
        };
        let (ohms, farads) = net.wire.as_ref().map_or((1.0, 1.0), |wire| wire.early_shares);
        let has_range = |pin: PinId| {
            let EarlyAndLate { early, late } = EarlyAndLate::new(|early_late| {
                Edges::new(|edge| self.pin_load_ff(pin, early_late, edge))
            });
            early != late
        };
        let differs = (ohms, farads) != (1.0, 1.0) || taps().any(|(_, pin)| has_range(pin));
        (
            loads_of(&tree, EarlyLate::Late),
            differs.then(|| loads_of(&tree.scaled(ohms, farads), EarlyLate::Early)),
            is_guessed,
        )
    }
}
