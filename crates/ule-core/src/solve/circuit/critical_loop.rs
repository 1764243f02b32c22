//! Fig. 3 of the XLE paper: find the critical path, take the gates off it as loads, size it, and
//! repeat.

use super::{Milestone, Outcome};
use crate::delay::Model;
use crate::delay::network::{Network, Route};
use crate::model::circuit::Circuit;
use crate::solve::ending::{Ending, Status};
use crate::solve::sizing::ule_sizes;
use crate::timing::circuit::TimedCircuit;
use crate::timing::clocking::Clocking;

/// The paper stops when a path is critical twice running, which may never happen. This many rounds
/// with no new best end it too. The loop is only a rival to compare with, so this and the next two
/// are judgements that bound its time.
const PATIENCE: usize = 60;
/// Rounds times nets, for a large circuit.
const MOST_WORK: usize = 2_000_000;
/// For a small one.
const MOST_ROUNDS: usize = 2000;

pub struct CriticalLoop<'a> {
    network: &'a Network,
    pub timed: TimedCircuit,
    pub sizes: Vec<f64>,
}

impl<'a> CriticalLoop<'a> {
    pub fn new(circuit: &Circuit, network: &'a Network, start: &[f64]) -> Self {
        let timed = TimedCircuit::by(Model::ULE, circuit, network, start, Clocking::none(circuit));
        Self { network, timed, sizes: start.to_vec() }
    }

    /// Sizes the critical path, and gives it.
    pub fn round(&mut self) -> Route {
        let route = self.timed.critical_route();
        for (&(net, _), size) in
            route.iter().zip(ule_sizes(&self.network.chain(&route, &self.sizes)))
        {
            self.sizes[net] = size;
            self.timed.graph.set_size(net, size);
        }
        self.timed.graph.update();
        route
    }

    fn milestone(&self) -> Milestone {
        Milestone {
            delay_ps: self.timed.times().delay_ps,
            area: self.network.area(&self.sizes),
            lower_bound_ps: 0.0,
        }
    }

    /// The best sizes that the loop meets. The residual is how much slower than those its last ones
    /// are.
    pub fn run(mut self, watch: &mut dyn FnMut(&[Milestone])) -> Outcome {
        let start = self.milestone();
        let ending = Ending { status: Status::OutOfSteps, steps: 0, residual: 0.0 };
        let mut best =
            Outcome { sizes: self.sizes.clone(), result: start, history: vec![start], ending };
        let mut last_route = Route::new();
        let mut best_round = 0;
        for count in 1..=(MOST_WORK / self.network.net_count()).min(MOST_ROUNDS) {
            let route = self.round();
            if route == last_route || count > best_round + PATIENCE {
                best.ending.status =
                    if route == last_route { Status::Converged } else { Status::Stalled };
                break;
            }
            let now = self.milestone();
            if now.delay_ps < best.result.delay_ps * (1.0 - 1e-9) {
                best.sizes.clone_from(&self.sizes);
                best.result = now;
                best_round = count;
            }
            best.ending.steps = count;
            best.ending.residual = now.delay_ps / best.result.delay_ps - 1.0;
            best.history.push(now);
            watch(&best.history);
            last_route = route;
        }
        best
    }
}
