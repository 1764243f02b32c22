//! A circuit before and after each way to size it.

use crate::delay::Model;
use crate::delay::network::Network;
use crate::error::Result;
use crate::library::Library;
use crate::model::PinnedSize;
use crate::model::circuit::Circuit;
use crate::model::freedom::Freedom;
use crate::solve::circuit::critical_loop::CriticalLoop;
use crate::solve::circuit::{Milestone, Outcome, lagrangian, mapping};
use crate::solve::ending::Ending;
use crate::timing::circuit::{TimedCircuit, best_model};
use crate::timing::slack::Times;

pub(crate) struct SizedCircuit {
    pub given_circuit: Circuit,
    pub freedom: Freedom,
    /// With the gates free that the methods may change.
    pub free: Circuit,
    pub given: Milestone,
    pub looped: Outcome,
    pub optimum: Outcome,
    /// For a netlist of cells: real ones, near the optimum.
    pub mapped: Option<Circuit>,
    pub search_ending: Option<Ending>,
    /// The model with slew that the circuit has data for, with its times as given and at the end.
    pub with_slew: Option<(Model, [Times; 2])>,
}

pub(crate) fn by_plain_ule(circuit: &Circuit) -> Milestone {
    let (network, sizes) = (Network::new(circuit), circuit.sizes());
    Milestone { delay_ps: network.delay_ps(&sizes), area: network.area(&sizes), lower_bound_ps: 0.0 }
}

fn by_best_model(circuit: &Circuit) -> Times {
    TimedCircuit::new(circuit, &Network::new(circuit)).times()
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
                gates.flat_map(|gate| gate.stage.gate.cell_mut().into_iter().chain(&mut gate.ways)),
            )?;
        }
        let (start, model) = (circuit.sizes(), best_model(&circuit));
        let free = freed(&circuit, freedom);
        let network = Network::new(&free);
        let looped = CriticalLoop::new(&free, &network, &start).run(&mut |history| watch(history, &[]));
        let optimum = lagrangian::optimum(&network, &start, lagrangian::TOLERANCE, &mut |history| {
            watch(&looped.history, history)
        });
        let (mapped, search_ending) = (model == Model::TABLES)
            .then(|| mapping::to_cells(&circuit.clone().released(), &optimum.sizes, freedom))
            .unzip();
        let given = by_plain_ule(&circuit);
        let mut sized = Self {
            given_circuit: circuit,
            freedom,
            free,
            given,
            looped,
            optimum,
            mapped,
            search_ending,
            with_slew: None,
        };
        if model != Model::ULE {
            sized.with_slew =
                Some((model, [&sized.given_circuit, &sized.best(PinnedSize::Applied)].map(by_best_model)));
        }
        Ok(sized)
    }

    /// The real cells if there are any, or else the optimum.
    pub fn best(&self, pin: fn(f64) -> PinnedSize) -> Circuit {
        self.mapped.clone().unwrap_or_else(|| self.free.clone().pinned_at(&self.optimum.sizes, pin))
    }
}
