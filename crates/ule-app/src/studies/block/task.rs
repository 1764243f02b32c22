//! What the page asks about a block, and what it is told.

use crate::editor::settings::BlockSettings;
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ule_core::formats::Table;
use ule_sta::block::Figures;
use ule_sta::block::changes::Change;
use ule_sta::block::repair::RepairOptions;

/// What a block is read from. A worker reads it again only when this changes.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum BlockSource {
    Example,
    /// The job's files are the netlist, then the SDC unless there is a period, and then any SPEF.
    Files {
        handles: (u64, u64),
        period_ps: Option<f64>,
    },
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum BlockExport {
    Tcl,
    Verilog,
    Spef,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum BlockAction {
    Show,
    /// On the selected gate's wire.
    AddBuffer,
    Repair(RepairOptions),
    Export(BlockExport),
    /// The path on show, as a design.
    OpenPath,
}

impl BlockAction {
    pub fn is_repair(self) -> bool {
        matches!(self, Self::Repair(_))
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BlockTask {
    pub source: BlockSource,
    pub changes: Arc<Vec<Change>>,
    pub settings: BlockSettings,
    pub action: BlockAction,
}

/// The selected gate.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct GateView {
    pub name: String,
    /// A row for each cell that it could have, and which of them it has.
    pub table: Table,
    pub cells: Vec<String>,
    pub own: usize,
    /// Rich text.
    pub why: String,
}

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct BlockView {
    pub given: Figures,
    pub now: Figures,
    /// How many things could make its figures wrong.
    pub doubts: usize,
    /// What the SDC and the SPEF leave undone.
    pub lacks: [Option<String>; 2],
    /// The path on show: in words, and as SVG whose gates are numbered as in `gates`.
    pub caption: String,
    pub drawing: String,
    pub gates: Vec<String>,
    /// The endpoint of each row of the worst paths, and the row on show.
    pub ends: Vec<String>,
    pub shown_row: Option<usize>,
    pub gate: Option<GateView>,
    /// Some details have not been timed yet, so the same job should be run again.
    pub is_unfinished: bool,
    /// Each change that does not fit these files, and why.
    pub misfits: Vec<String>,
    /// What an action has made of the changes, and a sentence about it.
    pub new_changes: Option<Arc<Vec<Change>>>,
    pub message: Option<String>,
    pub download: Option<crate::studies::download::Download>,
}
