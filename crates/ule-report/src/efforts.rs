//! The quantities of classic logical effort for a whole path, with its wires and side loads left
//! out.

use crate::analysis::Analysis;
use ule_core::delay::EffortTerms;
use ule_core::solve::StageCount;

/// A longer path is not searched for its best number of stages on every edit, since that sizes it
/// many times. A judgement: no textbook's path is near it.
const MOST_STAGES_SEARCHED: usize = 60;

/// The products are held as logarithms, since a long path's are too large for a double.
pub struct PathEfforts {
    /// For each stage, at LE's sizes.
    pub terms: Vec<EffortTerms>,
    pub log_g: f64,
    pub log_b: f64,
    pub log_h: f64,
    /// P, in τ.
    pub parasitic: f64,
}

impl PathEfforts {
    pub fn new(analysis: &Analysis) -> Self {
        let bare = analysis.chain.without_wires();
        let tau_ps = analysis.design.technology.tau_ps();
        let terms: Vec<_> = (0..analysis.stage_count())
            .map(|stage| EffortTerms::of(&bare, &analysis.le_sizes, stage, tau_ps))
            .collect();
        Self {
            log_g: terms.iter().map(|terms| terms.g.ln()).sum(),
            log_b: bare.links.iter().map(|link| link.branching.ln()).sum(),
            log_h: (bare.load_ff / analysis.sizing.le.stages[0].cin_ff).ln(),
            parasitic: terms.iter().map(|terms| terms.p).sum(),
            terms,
        }
    }

    /// F = G·B·H.
    pub fn log_path_effort(&self) -> f64 {
        self.log_g + self.log_b + self.log_h
    }

    /// f = F^(1/N).
    pub fn stage_effort(&self, stages: usize) -> f64 {
        (self.log_path_effort() / stages as f64).exp()
    }

    /// The first gate whose pin or limit keeps the stages from bearing equal efforts, and what
    /// holds it.
    pub fn held_gate(&self, analysis: &Analysis) -> Option<(usize, &'static str)> {
        let even = self.stage_effort(self.terms.len());
        let is_uneven =
            self.terms.iter().any(|terms| (terms.g * terms.h / even - 1.0).abs() > 1e-6);
        let mut stages = (1..self.terms.len()).filter(|_| is_uneven);
        stages.find_map(|stage| Some((stage, analysis.restraint(&analysis.le_sizes, stage)?)))
    }
}

impl Analysis {
    /// Empty for a long path, and for one of library cells.
    pub fn stage_counts(&self) -> Vec<StageCount> {
        let is_searched = self.stage_count() <= MOST_STAGES_SEARCHED && !self.design.has_cells();
        if is_searched { StageCount::around_best(&self.design) } else { Vec::new() }
    }
}
