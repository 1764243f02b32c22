//! What the unit tests share.

use crate::analysis::Analysis;
use ule_core::formats::units::Units;
use ule_core::model::Design;

pub fn analysed(design: Design) -> (Analysis, Units) {
    let units = Units::natural(&design.technology);
    (Analysis::new(design), units)
}
