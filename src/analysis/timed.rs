//! A path or a circuit timed by one model, with what its warnings are made from.

use super::size_spread::SizeSpread;
use crate::delay::network::{Network, Route};
use crate::delay::{Chain, Model, Needs};
use crate::error::Result;
use crate::model::Design;
use crate::model::circuit::Circuit;
use crate::timing::Graph;
use crate::timing::circuit::TimedCircuit;

pub(crate) struct TimedPath<'a> {
    pub design: &'a Design,
    pub graph: Graph,
    /// Only for a fitted model.
    pub spread: Option<SizeSpread>,
}

impl<'a> TimedPath<'a> {
    /// A model of cells takes them as they are, and not at `sizes`.
    pub fn new(design: &'a Design, model: Model, sizes: &[f64]) -> Result<Self> {
        let graph = Graph::of_path(design, model, sizes)?;
        let spread =
            (model.needs() == Needs::Fit).then(|| SizeSpread::new(&design.technology, &Chain::new(design), sizes, 0));
        Ok(Self { design, graph, spread })
    }
}

/// A circuit at its own sizes, timed by its best model.
pub(crate) struct OpenCircuit {
    pub circuit: Circuit,
    pub network: Network,
    pub timed: TimedCircuit,
    /// Only for a fitted model: the critical path, and its sizes beside ULE's.
    pub spread: Option<(Route, SizeSpread)>,
}

impl OpenCircuit {
    pub fn new(circuit: Circuit) -> Self {
        let network = Network::new(&circuit);
        let timed = TimedCircuit::new(&circuit, &network);
        let spread = (timed.graph.model().needs() == Needs::Fit).then(|| {
            let route = timed.critical_route();
            let sizes = circuit.sizes();
            let on_route: Vec<_> = route.iter().map(|&(net, _)| sizes[net]).collect();
            let spread = SizeSpread::new(&circuit.technology, &network.chain(&route, &sizes), &on_route, 1);
            (route, spread)
        });
        Self { circuit, network, timed, spread }
    }
}
