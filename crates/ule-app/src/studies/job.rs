//! Studies that may take longer than a frame. A job and its result are plain data, so a worker can
//! run it.

use super::block::BlockTask;
use super::circuit::CircuitTask;
use super::inputs::{Context, JobInputs};
use super::simulation::SimulationTask;
use super::{
    Download, Sheet, block, cells, circuit, compare, energy, library, long_wires, measured, open,
    simulation, sweep, timing,
};
use crate::charts::Theme;
use crate::editor::StoredCircuit;
use crate::editor::settings::SweepSettings;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ule_core::delay::{Model, Resource};
use ule_core::error::Result;
use ule_core::formats::number::short;
use ule_core::formats::rich::literal;
use ule_core::formats::units::{UnitSystem, Units};
use ule_core::model::{Design, Devices, OutputEdge};
use ule_core::solve::HALVINGS;
use ule_core::solve::cells::Rules;
use ule_report::analysis::Analysis;
use ule_report::plans::PlanSettings;
use ule_spice::deck;
use ule_spice::deck::Process;
use ule_sta::netlist::Conditions;

/// A few milliseconds of work, counted in stages sized.
const QUICK_WORK: usize = 12_000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Task {
    Sweep(SweepSettings),
    Compare {
        rivals: Vec<Arc<Design>>,
    },
    Energy(Resource),
    Plan(PlanSettings),
    /// With the selected stage.
    Timing(Model, usize),
    /// A pasted table of delays.
    Measured(String),
    /// With the name of a model card, or none.
    Deck(String),
    Cells {
        with_buffers: bool,
        rules: Rules,
        /// The path is from the example block, which has a library of its own.
        is_of_example: bool,
    },
    /// The library's families that match a filter, and the one of them to plot.
    Library {
        filter: String,
        shown: usize,
    },
    /// The files that come with the job; of a report, this path.
    Open {
        path: usize,
        conditions: Conditions,
        /// The name of the block on screen, which is empty until its netlist has come.
        block: Option<String>,
    },
    Block(BlockTask),
    Circuit(CircuitTask),
    Simulate(SimulationTask),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job {
    pub task: Task,
    pub design: Arc<Design>,
    pub units: UnitSystem,
    pub theme: Theme,
}

impl Job {
    /// None if the job belongs in a worker. The page calls only this, so the heavy studies stay out
    /// of its download.
    pub fn run_if_quick(&self) -> Option<Result<Sheet>> {
        self.run_light(QUICK_WORK, &|_| {})
    }

    /// The circuit that must be parsed for it.
    pub fn circuit(&self) -> Option<&StoredCircuit> {
        if let Task::Circuit(task) = &self.task { task.stored.as_ref() } else { None }
    }

    pub fn run(&self, inputs: JobInputs) -> Result<Sheet> {
        self.run_light(usize::MAX, inputs.progress).unwrap_or_else(|| {
            self.within_context(inputs.progress, |context| match &self.task {
                Task::Plan(settings) => long_wires::sheet(context, *settings),
                Task::Measured(text) => measured::sheet(context, text),
                Task::Deck(card) => deck(context, card),
                Task::Cells { with_buffers, rules, is_of_example } => {
                    let own = is_of_example.then(ule_sta::block::example::library).transpose()?;
                    cells::sheet(context, own.as_deref().or(inputs.library), *with_buffers, *rules)
                }
                Task::Library { filter, shown } => Ok(inputs
                    .library
                    .map(|library| library::sheet(context, library, filter, *shown))
                    .unwrap_or_default()),
                Task::Open { path, conditions, block } => {
                    Ok(open::files(context, inputs, *path, *conditions, block.as_deref()).into())
                }
                Task::Block(task) => block::sheet(context, inputs, task),
                Task::Circuit(task) => circuit::sheet(context, inputs, task),
                Task::Simulate(task) => simulation::sheet(context, inputs, task),
                Task::Sweep(_) | Task::Compare { .. } | Task::Energy(_) | Task::Timing(..) => {
                    unreachable!("a light study")
                }
            })
        })
    }

    /// Runs a light study that takes no more than `most_work`.
    fn run_light(&self, most_work: usize, progress: &dyn Fn(f64)) -> Option<Result<Sheet>> {
        let blends = if self.design.output_edge == OutputEdge::Slower { HALVINGS } else { 1 };
        let stages = self.design.stages.len() * blends;
        let run = |work: usize, study: &dyn Fn(&Context) -> Result<Sheet>| {
            (work <= most_work).then(|| self.within_context(progress, study))
        };
        match &self.task {
            Task::Sweep(settings) => {
                run(stages * sweep::SOLVES, &|context| sweep::sheet(context, settings))
            }
            Task::Energy(resource) => {
                run(stages * energy::SOLVES, &|context| Ok(energy::sheet(context, *resource)))
            }
            Task::Timing(model, stage) => {
                run(stages * timing::SOLVES, &|context| timing::sheet(context, *model, *stage))
            }

            Task::Compare { rivals } => {
                let work = stages * compare::SOLVES
                    + rivals.iter().map(|rival| rival.stages.len()).sum::<usize>();
                run(work, &|context| Ok(compare::sheet(context, rivals)))
            }
            _ => None,
        }
    }

    fn within_context(
        &self,
        progress: &dyn Fn(f64),
        study: impl FnOnce(&Context) -> Result<Sheet>,
    ) -> Result<Sheet> {
        let analysis = Analysis::new(self.design.clone());
        let units = Units::new(self.units, &self.design.technology);
        study(&Context { analysis: &analysis, units, theme: self.theme, progress })
    }

    #[cfg(test)]
    pub(crate) fn sheet_of(design: Design, task: Task) -> Result<Sheet> {
        let units = UnitSystem::natural_for(&design.technology);
        Self { task, design: design.into(), units, theme: Theme::Light }.run(JobInputs {
            library: None,
            circuit: None,
            block: None,
            lab: None,
            files: &[],
            progress: &|_| {},
            preview: &|_| {},
        })
    }
}

fn deck(context: &Context, card: &str) -> Result<Sheet> {
    let Analysis { design, ule_sizes, .. } = context.analysis;
    let process = Process::new(&design.technology, (!card.is_empty()).then(|| card.into()));
    let text = deck::write(design, ule_sizes, &process)?;
    let Devices { nmos, pmos, length_nm, .. } = &process.devices;
    let note = match card {
        "" => {
            "With no card, the deck has a simple built-in model, which is no real process.".into()
        }
        _ => format!(
            "The deck asks the card for {nmos} and {pmos}, {} nm long. For other transistors, drop the card on the page and simulate.",
            short(*length_nm)
        ),
    };
    let download = Download { label: "SPICE".into(), extension: "sp".into(), text };
    Ok(Sheet { downloads: vec![download], notes: vec![literal(&note)], ..Sheet::default() })
}
