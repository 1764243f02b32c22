//! A stage's delay in the dimensionless terms of the ULE paper, which `chain` cites.

use super::Chain;

/// d = g·(h + h_w) + p + p_w, in τ (equation 6).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct EffortTerms {
    pub g: f64,
    /// b·C_next/Cin: the load that grows with the next gate.
    pub h: f64,
    /// (Cw + side loads)/Cin: the load that does not (equations 4 and 31).
    pub h_w: f64,
    pub p: f64,
    /// Rw·(Cw/2 + C_end)/τ (equations 5 and 26).
    pub p_w: f64,
}

impl EffortTerms {
    pub fn of(chain: &Chain, sizes: &[f64], stage: usize, tau_ps: f64) -> Self {
        let link = &chain.links[stage];
        let cin_ff = link.unit_cin_ff * sizes[stage];
        let next_cin_ff = chain.next_cin_ff(sizes, stage);
        Self {
            g: link.unit_kohm * link.unit_cin_ff / tau_ps,
            h: link.branching * next_cin_ff / cin_ff,
            h_w: link.load_ff(0.0) / cin_ff,
            p: link.parasitic_ps / tau_ps,
            p_w: link.wire_delay_ps(next_cin_ff) / tau_ps,
        }
    }

    pub fn delay_tau(self) -> f64 {
        self.g * (self.h + self.h_w) + self.p + self.p_w
    }
}
