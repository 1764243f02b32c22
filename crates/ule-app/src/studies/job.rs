//! The studies of a path that may take longer than a frame.

use super::inputs::{Context, JobInputs};
use super::{
    Download, Sheet, cells, compare, energy, library, long_wires, measured, sweep, timing,
};
use crate::charts::Theme;
use crate::editor::settings::SweepSettings;
use crate::handles::LibrarySource;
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

/// Counted in stages sized, at under a microsecond each. It leaves most of a frame for painting.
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
        library: Option<LibrarySource>,
    },
    /// The library's families that match a filter, and the one of them to plot.
    Library {
        library: LibrarySource,
        filter: String,
        shown: usize,
    },
}

/// A task, with the path that it is for and the way that the page shows figures.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Job<T> {
    pub task: T,
    pub design: Arc<Design>,
    pub units: UnitSystem,
    pub theme: Theme,
}

impl<T> Job<T> {
    pub(super) fn within_context<R>(
        &self,
        progress: &dyn Fn(f64),
        study: impl FnOnce(&Context) -> R,
    ) -> R {
        let analysis = Analysis::new(self.design.clone());
        let units = Units::new(self.units, &self.design.technology);
        study(&Context { analysis: &analysis, units, theme: self.theme, progress })
    }
}

impl Job<Task> {
    /// None if the study would not use it. A path holds its own cells' tables.
    pub(crate) fn library(&self) -> Option<&LibrarySource> {
        match &self.task {
            Task::Cells { library, with_buffers, rules } => {
                let lacks_cells =
                    self.design.stages.iter().any(|stage| stage.gate.cell().is_none());
                library.as_ref().filter(|_| *with_buffers || rules.freedom.hold || lacks_cells)
            }
            Task::Library { library, .. } => Some(library),
            _ => None,
        }
    }

    /// None if it would take longer than a frame. It runs only the light studies, so the page's
    /// module needs no others.
    pub(crate) fn run_if_quick(&self) -> Option<Result<Sheet>> {
        self.run_light(QUICK_WORK, &|_| {})
    }

    pub(crate) fn run(&self, inputs: JobInputs) -> Result<Sheet> {
        self.run_light(usize::MAX, inputs.progress).unwrap_or_else(|| {
            self.within_context(inputs.progress, |context| match &self.task {
                Task::Plan(settings) => long_wires::sheet(context, *settings),
                Task::Measured(text) => measured::sheet(context, text),
                Task::Deck(card) => deck(context, card),
                Task::Cells { with_buffers, rules, .. } => {
                    cells::sheet(context, inputs.library, *with_buffers, *rules)
                }
                Task::Library { filter, shown, .. } => {
                    let library = inputs.library.expect("the task names a library");
                    Ok(library::sheet(context, library, filter, *shown))
                }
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

    #[cfg(test)]
    pub(crate) fn sheet_of(design: Design, task: Task) -> Result<Sheet> {
        let units = UnitSystem::natural_for(&design.technology);
        let request = crate::jobs::Request::Study(Self {
            task,
            design: design.into(),
            units,
            theme: Theme::Light,
        });
        let reply = crate::jobs::tests::Rig::default().ask(&request)?;
        Ok(Sheet::clone(reply.sheet().unwrap()))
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
