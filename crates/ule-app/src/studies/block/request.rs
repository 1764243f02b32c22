//! What the page asks about a block, and what it is told.

use crate::charts::Theme;
use crate::editor::settings::BlockSettings;
use crate::handles::BlockSource;
use crate::studies::{Download, Sheet};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ule_core::formats::Table;
use ule_core::model::Design;
use ule_sta::block::Figures;
use ule_sta::block::changes::Change;
use ule_sta::block::repair::RepairOptions;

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

/// Each request holds all that the page wants, so it means the same to a new worker as to the last
/// one.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BlockRequest {
    pub source: BlockSource,
    /// The ECO so far.
    pub changes: Arc<Vec<Change>>,
    pub settings: BlockSettings,
    pub theme: Theme,
    pub action: BlockAction,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct BlockReply {
    pub view: BlockView,
    /// Of the open tab.
    pub sheet: Arc<Sheet>,
    pub outcome: BlockOutcome,
}

/// What has come of the request's action.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum BlockOutcome {
    Shown,
    /// The whole new ECO, and a sentence about it.
    Changed(Arc<Vec<Change>>, String),
    Path(Box<Design>),
    Export(Download),
    /// Why nothing was done, in a sentence.
    Refused(String),
}

/// The selected gate.
#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct GateView {
    pub name: String,
    /// A row for each cell that it could have, and which of them it has.
    pub table: Table,
    pub cells: Vec<String>,
    pub current: usize,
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
    /// Some details have not been timed yet, so the same request should be sent again.
    pub is_unfinished: bool,
    /// Each change that does not fit these files, and why.
    pub misfits: Vec<String>,
}
