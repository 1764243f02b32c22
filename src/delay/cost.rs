//! Energy and area. Both are linear in the sizes.

use super::Chain;
use crate::model::Design;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub(crate) enum Resource {
    /// For one transition, in fJ: ½·Vdd²·Σ (Cin·p/g + near + Cw + C_end).
    #[default]
    Energy,
    /// The width of all transistors on the path, in unit inverters.
    Area,
}

impl Resource {
    pub fn name(self) -> &'static str {
        if self == Self::Energy { "energy" } else { "area" }
    }
}

/// fixed + Σ weight·x.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Cost {
    pub fixed: f64,
    pub weights: Vec<f64>,
}

impl Cost {
    pub fn new(resource: Resource, design: &Design, chain: &Chain) -> Self {
        if resource == Resource::Area {
            let weights = design.stages.iter().map(|stage| design.technology.unit_area(&stage.gate));
            return Self { fixed: 0.0, weights: weights.collect() };
        }
        let links = &chain.links;
        let fj_per_ff = 0.5 * design.technology.vdd_v.powi(2);
        // The path's source charges the first gate's input.
        let copies = std::iter::once(0.0).chain(links.iter().map(|link| link.branching));
        let weights = links
            .iter()
            .zip(copies)
            .map(|(link, copies)| link.parasitic_ps / link.unit_kohm + copies * link.unit_cin_ff);
        let fixed_ff =
            links.iter().map(|link| link.load_ff(0.0)).sum::<f64>() + links[links.len() - 1].branching * chain.load_ff;
        Self { fixed: fj_per_ff * fixed_ff, weights: weights.map(|weight_ff| fj_per_ff * weight_ff).collect() }
    }

    pub fn of(&self, sizes: &[f64]) -> f64 {
        self.fixed + self.weights.iter().zip(sizes).map(|(weight, size)| weight * size).sum::<f64>()
    }
}
