//! The units, thresholds and templates that each cell is read with.

use super::scaling;
use super::syntax::Group;
use std::collections::BTreeMap;
use ule_core::model::Thresholds;

/// What a library's cells share.
pub(super) struct Context<'a> {
    pub time_unit_ps: f64,
    pub load_unit_ff: f64,
    /// None if the library does not say.
    pub leakage_unit_nw: Option<f64>,
    pub thresholds: Thresholds,
    pub corner: scaling::Corner,
    pub library: &'a Group<'a>,
    pub templates: BTreeMap<&'a str, &'a Group<'a>>,
}
