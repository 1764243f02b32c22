//! A circuit before and after each way to size it.

use super::timed::OpenCircuit;
use crate::delay::Model;
use crate::delay::network::Network;
use crate::error::Result;
use crate::library::Library;
use crate::model::PinnedSize;
use crate::model::circuit::{Circuit, Input};
use crate::model::freedom::Freedom;
use crate::solve::circuit::critical_loop::CriticalLoop;
use crate::solve::circuit::{Milestone, Outcome, lagrangian, mapping};
use crate::solve::ending::{Ending, Status};
use crate::timing::circuit::best_model;
use crate::timing::slack::Times;

pub(crate) struct SizedCircuit {
    pub given: OpenCircuit,
    pub freedom: Freedom,
    /// With the gates free that the methods may change.
    pub free: Circuit,
    pub looped: Outcome,
    pub optimum: Outcome,
    /// With real cells near the optimum if it is a netlist of cells, or else at the optimum.
    pub best: OpenCircuit,
    /// Of the search for those cells.
    pub search_ending: Option<Ending>,
}

impl OpenCircuit {
    pub fn by_plain_ule(&self) -> Milestone {
        let sizes = self.circuit.sizes();
        Milestone { delay_ps: self.network.delay_ps(&sizes), area: self.network.area(&sizes), lower_bound_ps: 0.0 }
    }
}

/// With the sizes that suggestions chose set free, and with the cells that advice leaves alone pinned.
pub(crate) fn freed(circuit: &Circuit, freedom: Freedom) -> Circuit {
    let mut free = circuit.clone().released();
    for gate in &mut free.gates {
        if gate.stage.gate.cell().is_some_and(|cell| freedom.keeps(cell).is_some()) {
            gate.stage.pinned = gate.stage.cell_size(&free.technology).map(PinnedSize::Size);
        }
    }
    free
}

/// With each free gate at the optimum, and how the search for that ended.
pub(crate) fn at_best_sizes(circuit: &Circuit) -> (OpenCircuit, Ending) {
    let free = circuit.clone().released();
    let optimum = close_optimum(&free, &Network::new(&free), &free.sizes(), &mut |_| {});
    (OpenCircuit::new(free.pinned_at(&optimum.sizes, PinnedSize::Applied)), optimum.ending)
}

/// The delay is flat near its least, so a small circuit's is sought far more closely, for sizes that are good to three
/// digits. The search has converged all the same if it is within the usual tolerance.
fn close_optimum(circuit: &Circuit, network: &Network, start: &[f64], watch: &mut dyn FnMut(&[Milestone])) -> Outcome {
    const FEW_GATES: usize = 40;
    let tolerance = if circuit.gates.len() <= FEW_GATES { 1e-7 } else { lagrangian::TOLERANCE };
    let mut optimum = lagrangian::optimum(network, start, tolerance, watch);
    if optimum.ending.residual <= lagrangian::TOLERANCE {
        optimum.ending.status = Status::Converged;
    }
    optimum
}

impl SizedCircuit {
    /// `watch` sees the loop's history so far, and the optimum's.
    pub fn new(
        mut circuit: Circuit,
        library: Option<&Library>,
        freedom: Freedom,
        watch: &dyn Fn(&[Milestone], &[Milestone]),
    ) -> Result<Self> {
        if freedom.hold {
            let gates = circuit.gates.iter_mut();
            Library::free_delay_cells(
                library,
                gates.flat_map(|gate| gate.stage.gate.cell_mut().into_iter().chain(&mut gate.cell_arcs)),
            )?;
        }
        let mut start = circuit.sizes();
        let model = best_model(&circuit);
        let free = freed(&circuit, freedom);
        free.fit_to_budget(&mut start);
        let network = Network::new(&free);
        let looped = CriticalLoop::new(&free, &network, &start).run(&mut |history| watch(history, &[]));
        let watch = &mut |history: &[Milestone]| watch(&looped.history, history);
        let optimum = match free.inputs.iter().any(Input::is_ideal) {
            true => close_optimum(&free, &network, &start, watch),
            false => lagrangian::optimum(&network, &start, lagrangian::TOLERANCE, watch),
        };
        let (best, search_ending) = if model == Model::TABLES {
            let (mapped, ending) = mapping::to_cells(&circuit.clone().released(), &optimum.sizes, freedom);
            (mapped, Some(ending))
        } else {
            (free.clone().pinned_at(&optimum.sizes, PinnedSize::Applied), None)
        };
        let given = OpenCircuit::new(circuit);
        Ok(Self { given, freedom, free, looped, optimum, best: OpenCircuit::new(best), search_ending })
    }

    /// For a netlist of cells: real ones, near the optimum.
    pub fn mapped(&self) -> Option<&Circuit> {
        self.search_ending.map(|_| &self.best.circuit)
    }

    /// The model with slew that the circuit has data for, with its times as given and at the end.
    pub fn with_slew(&self) -> Option<(Model, [Times; 2])> {
        let model = self.given.timed.graph.model();
        model.about().has_slew.then(|| (model, [self.given.timed.times(), self.best.timed.times()]))
    }
}
