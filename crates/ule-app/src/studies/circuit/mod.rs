//! The Circuit workspace: its drawing, its tabs, and the commands that change a circuit or take a
//! path from it.

mod commands;
mod drawing;
mod sizing;
mod spreading;
mod timing;

use super::sheet::Sheet;
use super::{Job, JobInputs};
use crate::drawing::Diagram;
use crate::editor::StoredCircuit;
use crate::editor::settings::CircuitSettings;
use crate::handles::LibrarySource;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ule_core::error::Result;
use ule_core::formats::rich::plain;
use ule_core::formats::units::{SizeStyle, Units};
use ule_core::model::Design;
use ule_core::model::freedom::Freedom;
use ule_report::circuit::at_best_sizes;
use ule_report::power::Power;
use ule_report::timing::OpenCircuit;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Action {
    Draw,
    Time,
    Size,
    Spread,
    Power,
    /// One round of the critical-path loop.
    Step,
    /// The path in this row of the worst ones, or else that through the selected gate.
    OpenPath(Option<usize>),
    /// The same, with the sizes that the circuit has.
    SimulatePath(Option<usize>),
    WriteBack,
}

impl Action {
    /// For a button in the table of worst paths.
    pub fn of_button(button: usize) -> Self {
        let simulated = button.checked_sub(timing::WORST_PATHS);
        simulated.map_or(Self::OpenPath(Some(button)), |row| Self::SimulatePath(Some(row)))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CircuitTask {
    pub action: Action,
    /// Its text travels beside the request, and reaches the study parsed. Without one, the
    /// generator is used.
    #[serde(skip)]
    pub stored: Option<StoredCircuit>,
    pub settings: CircuitSettings,
    pub freedom: Freedom,
    /// None follows the units.
    pub sizes: Option<SizeStyle>,
    /// For a sizing that may replace delay cells.
    pub library: Option<LibrarySource>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CircuitDrawing {
    pub diagram: Diagram,
    /// The circuit itself, if a generator made it.
    pub generated: Option<StoredCircuit>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum CircuitReply {
    Tab(Arc<Sheet>),
    /// With the sentences under it.
    Drawing(Arc<Sheet>, Arc<CircuitDrawing>),
    /// With the circuits that its buttons apply.
    Sizing(Arc<Sheet>, Vec<StoredCircuit>),
    /// The circuit with new sizes, and what that did.
    Resized(StoredCircuit, String),
    Path(Design),
    PathToSimulate(Design),
}

impl CircuitReply {
    pub(crate) fn sheet(&self) -> Option<&Arc<Sheet>> {
        match self {
            Self::Tab(sheet) | Self::Drawing(sheet, _) | Self::Sizing(sheet, _) => Some(sheet),
            Self::Resized(..) | Self::Path(_) | Self::PathToSimulate(_) => None,
        }
    }
}

/// `stored` is the document's circuit, parsed.
pub(crate) fn run(
    job: &Job<CircuitTask>,
    stored: Option<&OpenCircuit>,
    inputs: JobInputs,
) -> Result<CircuitReply> {
    let Job { task, design, .. } = job;
    let settings = &task.settings;
    let generated;
    let open = match stored {
        Some(open) => open,
        None => {
            generated = OpenCircuit::new(settings.generator.make(
                settings.bits,
                &design.technology,
                settings.conditions,
            )?);
            &generated
        }
    };
    let units = &Units::new(job.units, &open.circuit.technology);
    let units = &Units { sizes: task.sizes.unwrap_or(units.sizes), ..*units };
    let selected = settings.selected.as_deref();
    let shows_sizes = matches!(
        task.action,
        Action::Draw | Action::Time | Action::Power | Action::OpenPath(_) | Action::SimulatePath(_)
    );
    let live = (shows_sizes && settings.is_live && !open.circuit.has_cells())
        .then(|| at_best_sizes(&open.circuit));
    let shown = live.as_ref().map_or(open, |(best, _)| best);
    match task.action {
        Action::Draw => {
            let generated = stored.is_none().then(|| StoredCircuit::of(&open.circuit));
            let ending = live.as_ref().map(|(_, ending)| *ending);
            let (sheet, diagram) = drawing::draw(shown, ending, selected, units);
            Ok(CircuitReply::Drawing(sheet.into(), CircuitDrawing { diagram, generated }.into()))
        }
        Action::Time => Ok(CircuitReply::Tab(timing::sheet(shown, units).into())),
        Action::Power => {
            let power = Power::of_circuit(&shown.circuit, &shown.network);
            let verdict = Some(plain(&power.headline(units)));
            let sheet = Sheet {
                verdict,
                tables: vec![power.table(units)],
                notes: power.notes(),
                ..Sheet::default()
            };
            Ok(CircuitReply::Tab(sheet.into()))
        }
        Action::Size => sizing::sheet(open.circuit.clone(), task.freedom, inputs, units),
        Action::Spread => spreading::sheet(&open.circuit, settings.block_um, inputs, units)
            .map(|sheet| CircuitReply::Tab(sheet.into())),
        Action::Step => Ok(commands::step(&open.circuit, units)),
        Action::OpenPath(row) => {
            commands::open_path(shown, row, selected, false).map(CircuitReply::Path)
        }
        Action::SimulatePath(row) => {
            commands::open_path(shown, row, selected, true).map(CircuitReply::PathToSimulate)
        }
        Action::WriteBack => Ok(commands::write_back(open, design, units)),
    }
}
