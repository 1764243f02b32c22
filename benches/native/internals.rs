//! The internals that these benchmarks measure.

use ule_core::delay::{Chain, Network, Resource};
use ule_core::formats::source::Location;
use ule_core::model::{Design, Technology};
use ule_core::solve::circuit::lagrangian;
use ule_core::solve::{Frontier, flat_start, relaxed_size};
use ule_core::timing::Graph;
use ule_report::analysis::Analysis;
use ule_report::plans::PlanSettings;
use ule_sta::formats::liberty;
use ule_sta::library::Library;
use ule_sta::netlist;

/// A path in the form that the solvers take.
pub struct Path(Chain);

impl Path {
    pub fn new(design: &Design) -> Self {
        Self(Chain::new(design))
    }

    pub fn delay_ps(&self, sizes: &[f64]) -> f64 {
        self.0.delay_ps(sizes)
    }

    pub fn ule_sizes(&self) -> Vec<f64> {
        ule_core::solve::sizing::ule_sizes(&self.0)
    }

    /// The paper's relaxation, until no size moves by more than `step` in a pass. Gives the sizes
    /// and the passes.
    pub fn relax(&self, step: f64) -> (Vec<f64>, usize) {
        let mut sizes = flat_start(&self.0);
        for passes in 1.. {
            let mut moved = 0f64;
            for stage in 1..sizes.len() {
                let size = relaxed_size(&self.0, &sizes, stage);
                moved = moved.max((size / sizes[stage] - 1.0).abs());
                sizes[stage] = size;
            }
            if moved <= step {
                return (sizes, passes);
            }
        }
        unreachable!("the loop ends only by returning")
    }
}

/// Every strategy's plan. Gives the joint one's number of gates.
pub fn plan(design: &Design) -> usize {
    let plans = PlanSettings::default()
        .plans(&Analysis::new(design.clone()), &|_| {})
        .expect("a route that can be planned");
    plans[plans.len() - 1].sizes.len()
}

/// The energy curve out to twice the least delay. Gives the number of points.
pub fn energy_curve(design: &Design, points: usize) -> usize {
    let frontier = Frontier::new(design, Resource::Energy);
    frontier.curve(2.0 * frontier.fastest.delay_ps, points).len()
}

/// Reads a library and fits its families. Gives the number of cells.
pub fn read_library(bytes: &[u8]) -> usize {
    liberty::read(bytes, Location::nowhere(), &|_| {})
        .and_then(Library::new)
        .expect("a valid library")
        .liberty
        .cells
        .len()
}

pub struct Circuit(ule_core::model::Circuit);

impl Circuit {
    pub fn read(bytes: &[u8]) -> Self {
        Self(
            netlist::read(
                bytes,
                "",
                None,
                &Technology::ule_65nm(),
                Default::default(),
                &Default::default(),
            )
            .expect("a valid circuit"),
        )
    }

    pub fn to_json(&self) -> serde_json::Value {
        ule_core::formats::circuit::write(&self.0)
    }

    /// The least delay that is found, and the lower bound, which must be within `tolerance` of it.
    pub fn optimum_ps(&self, tolerance: f64) -> (f64, f64) {
        let network = Network::new(&self.0);
        let result = lagrangian::optimum(&network, &self.0.sizes(), tolerance, &mut |_| {}).result;
        assert!(result.delay_ps <= result.lower_bound_ps * (1.0 + tolerance), "{result:?}");
        (result.delay_ps, result.lower_bound_ps)
    }
}

/// A circuit that stays timed while its gates are resized.
pub struct TimedCircuit {
    graph: Graph,
    sizes: Vec<f64>,
    /// The nets that gates drive.
    pub gates: std::ops::Range<usize>,
}

impl TimedCircuit {
    /// A `.bench` file at its best sizes, timed by the best model that the preset has.
    pub fn new(bytes: &[u8], preset: &str) -> Self {
        let technology = ule_core::formats::presets::by_name(preset).expect("a preset");
        let circuit =
            netlist::read(bytes, "", None, &technology, Default::default(), &Default::default())
                .expect("a circuit");
        let network = Network::new(&circuit);
        let sizes =
            lagrangian::optimum(&network, &circuit.sizes(), lagrangian::TOLERANCE, &mut |_| {})
                .sizes;
        let sized = circuit.pinned_at(&sizes, ule_core::model::PinnedSize::Size);
        let graph = ule_core::timing::TimedCircuit::new(&sized, &network).graph;
        Self { graph, gates: sized.inputs.len()..sizes.len(), sizes }
    }

    pub fn time_all(&mut self) {
        self.graph.time_all();
    }

    /// Gives a gate this many times its best size, and times what that touches.
    pub fn resize(&mut self, gate: usize, factor: f64) {
        self.graph.set_size(ule_core::model::NetId::new(gate), factor * self.sizes[gate]);
        self.graph.update();
    }
}
