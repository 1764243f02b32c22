//! The Circuit workspace: its drawing, its three tabs, and the commands that change a circuit or take a path from it.

mod commands;
mod drawing;
mod sizing;
mod spreading;
mod timing;

use super::inputs::{Context, JobInputs};
use super::sheet::Sheet;
use crate::analysis::timed::OpenCircuit;
use crate::editor::StoredCircuit;
use crate::editor::settings::CircuitSettings;
use crate::error::Result;
use crate::formats::units::Units;
use crate::model::freedom::Freedom;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) enum Action {
    Draw,
    Time,
    Size,
    Spread,
    /// One round of the critical-path loop.
    Step,
    /// The path in this row of the worst ones, or else that through the selected gate.
    OpenPath(Option<usize>),
    WriteBack,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct CircuitTask {
    pub action: Action,
    /// It travels beside the job, and reaches the study parsed, among its inputs. Without one, the generator is used.
    #[serde(skip)]
    pub stored: Option<StoredCircuit>,
    pub settings: CircuitSettings,
    pub freedom: Freedom,
}

pub(super) fn sheet(context: &Context, inputs: JobInputs, task: &CircuitTask) -> Result<Sheet> {
    let settings = &task.settings;
    let design = &context.analysis.design;
    let generated;
    let open = match inputs.circuit {
        Some(open) => open,
        None => {
            generated =
                OpenCircuit::new(settings.generator.make(settings.bits, &design.technology, settings.conditions)?);
            &generated
        }
    };
    let units = &Units::new(context.units.system, &open.circuit.technology);
    let selected = settings.selected.as_deref();
    match task.action {
        Action::Draw => {
            let to_save = inputs.circuit.is_none().then(|| StoredCircuit::of(&open.circuit));
            Ok(Sheet { circuits: Vec::from_iter(to_save), ..drawing::sheet(open, selected, context.theme, units) })
        }
        Action::Time => Ok(timing::sheet(open, units)),
        Action::Size => sizing::sheet(open.circuit.clone(), task.freedom, inputs, units),
        Action::Spread => spreading::sheet(&open.circuit, settings.block_um, inputs, units),
        Action::Step => Ok(commands::step(&open.circuit, units).into()),
        Action::OpenPath(row) => commands::open_path(open, row, selected).map(Sheet::from),
        Action::WriteBack => Ok(commands::write_back(open, design, units).into()),
    }
}
