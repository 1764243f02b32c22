//! What a tab shows of a study: plain data, in the order in which the page lays it out.

use super::download::Download;
use crate::charts::Chart;
use serde::{Deserialize, Serialize};
use ule_core::formats::Table;
use ule_core::model::Design;
use ule_core::warning::Warning;

#[derive(Debug, Clone, PartialEq, Default, Serialize, Deserialize)]
pub struct Sheet {
    /// Plain text.
    pub verdict: Option<String>,
    pub warnings: Vec<Warning>,
    pub charts: Vec<Chart>,
    pub tables: Vec<Table>,
    /// Designs that a table's buttons apply, by the buttons' numbers.
    pub offers: Vec<Design>,
    pub downloads: Vec<Download>,
    /// Rich text.
    pub notes: Vec<String>,
}
