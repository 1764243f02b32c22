//! Studies that may take longer than a frame. A job and its result are plain data, so a worker can run it.

use super::{compare, sweep};
use crate::charts::{Chart, Theme};
use crate::editor::settings::SweepSettings;
use crate::error::Result;
use crate::formats::table::Table;
use crate::formats::units::{UnitSystem, Units};
use crate::model::Design;
use crate::report::Analysis;
use serde::{Deserialize, Serialize};
use std::sync::Arc;

/// A few milliseconds of work, counted in stages sized.
const QUICK_WORK: usize = 12_000;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) enum Task {
    Sweep(SweepSettings),
    Compare { rivals: Vec<Arc<Design>> },
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Job {
    pub task: Task,
    pub design: Arc<Design>,
    pub units: UnitSystem,
    pub theme: Theme,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub(crate) struct Sheet {
    /// Rich text.
    pub notes: Vec<String>,
    pub charts: Vec<Chart>,
    pub tables: Vec<Table>,
    /// Designs that a table's buttons apply, by the buttons' numbers.
    pub offers: Vec<Design>,
}

/// What every study is given.
pub(crate) struct Context<'a> {
    pub analysis: &'a Analysis,
    pub units: Units,
    pub theme: Theme,
    /// Told the share that is done.
    pub progress: &'a dyn Fn(f64),
}

impl Job {
    /// None if the job belongs in a worker. The page calls only this, so the heavy studies stay out of its download.
    pub fn run_if_quick(&self) -> Option<Result<Sheet>> {
        let stages = self.design.stages.len();
        let work = match &self.task {
            Task::Sweep(_) => stages * sweep::SOLVES,
            Task::Compare { rivals } => {
                stages * compare::SOLVES + rivals.iter().map(|rival| rival.stages.len()).sum::<usize>()
            }
        };
        (work <= QUICK_WORK).then(|| self.within_context(&|_| {}, |context| self.light(context)))
    }

    pub fn run(&self, progress: &dyn Fn(f64)) -> Result<Sheet> {
        self.within_context(progress, |context| self.light(context))
    }

    fn light(&self, context: &Context) -> Result<Sheet> {
        match &self.task {
            Task::Sweep(settings) => sweep::sheet(context, settings),
            Task::Compare { rivals } => Ok(compare::sheet(context, rivals)),
        }
    }

    fn within_context(&self, progress: &dyn Fn(f64), study: impl FnOnce(&Context) -> Result<Sheet>) -> Result<Sheet> {
        let (analysis, units) = (Analysis::new(self.design.clone()), Units::new(self.units, &self.design.technology));
        study(&Context { analysis: &analysis, units, theme: self.theme, progress })
    }

    #[cfg(test)]
    pub fn sheet_of(design: Design, task: Task) -> Result<Sheet> {
        let units = UnitSystem::natural_for(&design.technology);
        Self { task, design: design.into(), units, theme: Theme::Light }.run(&|_| {})
    }
}
