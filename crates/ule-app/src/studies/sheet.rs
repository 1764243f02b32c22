//! What a study gives back: plain data that the page shows.

use super::block::BlockView;
use super::block_files::FoundFiles;
use super::download::Download;
use super::simulation::OwnCard;
use crate::charts::Chart;
use crate::drawing::Diagram;
use crate::editor::StoredCircuit;
use serde::{Deserialize, Serialize};
use ule_core::formats::Table;
use ule_core::model::{Design, Edges};
use ule_core::warning::Warning;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Sheet {
    /// Rich text.
    pub notes: Vec<String>,
    /// Plain text, shown above all else.
    pub verdict: Option<String>,
    /// Plain text, shown next.
    pub warnings: Vec<Warning>,
    pub charts: Vec<Chart>,
    pub tables: Vec<Table>,
    /// Designs that a table's buttons apply, by the buttons' numbers.
    pub offers: Vec<Design>,
    pub downloads: Vec<Download>,
    /// Circuits that a table's buttons apply.
    pub circuits: Vec<StoredCircuit>,
    pub diagram: Option<Diagram>,
    /// ngspice's delays at ULE's sizes, by the edge at the input, and the conditions in words.
    pub simulated: Option<(Edges<f64>, String)>,
    pub block: Option<std::sync::Arc<BlockView>>,
    pub changes: PageChanges,
}

/// What a command changes on the page.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct PageChanges {
    pub design: Option<Design>,
    pub circuit: Option<StoredCircuit>,
    /// As its file has it.
    pub technology: Option<serde_json::Value>,
    /// The library's name, and it as JSON, for the page to hold and send with later jobs.
    pub library: Option<(String, String)>,
    pub block_files: FoundFiles,
    /// The files were a model card's.
    pub card: Option<OwnCard>,
    /// The design is to be simulated.
    pub is_for_simulation: bool,
    /// The file that is a report, a netlist or a design, and whether it is waiting for a library.
    pub subject: Option<(usize, bool)>,
    /// The names of a report's paths.
    pub paths: Vec<String>,
    pub message: Option<String>,
    pub is_fault: bool,
}

impl From<PageChanges> for Sheet {
    fn from(changes: PageChanges) -> Self {
        Self { changes, ..Self::default() }
    }
}
