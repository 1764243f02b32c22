//! Every plan for a path's long wires.

use super::path::{Analysis, Method};
use crate::delay::Chain;
use crate::error::Result;
use crate::model::Design;
use crate::model::limits::Range;
use crate::solve::plan::{Inverters, Plan, plans};

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub(crate) struct PlanSettings {
    pub inverters: Inverters,
    pub scale_cap: f64,
    /// Whose sizes the simpler strategies start from.
    pub start: Method,
}

impl Default for PlanSettings {
    fn default() -> Self {
        Self { inverters: Inverters::default(), scale_cap: 4.0, start: Method::Ule }
    }
}

impl PlanSettings {
    pub fn validated(self) -> Result<Self> {
        Range { least: 1.0, most: 1e6 }.check("the cap on the scale", self.scale_cap).map(|()| self)
    }

    pub fn plans(self, analysis: &Analysis, progress: &dyn Fn(f64)) -> Result<Vec<Plan>> {
        let design = Design::clone(&analysis.design).released();
        let start = analysis.sized(self.start).sizes();
        // An applied size may lie outside limits that were set since.
        let sizes: Vec<_> = Chain::new(&design).links.iter().zip(start).map(|(link, size)| link.clamp(size)).collect();
        plans(&design, &sizes, self.inverters, self.validated()?.scale_cap, progress)
    }
}
