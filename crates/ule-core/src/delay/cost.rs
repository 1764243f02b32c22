//! Energy and area. Both are linear in the sizes.

use super::{Chain, activity};
use crate::model::Design;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum Resource {
    /// In fJ: Vdd²·Σ α·(Cin·p/g + near + Cw + C_end) for a cycle. With no activity, α is ½: one
    /// transition.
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
pub struct Cost {
    pub fixed: f64,
    pub weights: Vec<f64>,
}

impl Cost {
    pub fn new(resource: Resource, design: &Design, chain: &Chain) -> Self {
        if resource == Resource::Area {
            let weights =
                design.stages.iter().map(|stage| design.technology.unit_area(&stage.gate));
            return Self { fixed: 0.0, weights: weights.collect() };
        }
        let links = &chain.links;
        let has_activity = design.has_activity();
        let rises = if has_activity {
            activity::of_path(design).iter().map(|node| node.rises).collect()
        } else {
            vec![0.5; links.len()]
        };
        let volts_squared = design.technology.vdd_v.powi(2);
        // The path's source charges the first gate's input.
        let inputs = std::iter::once(0.0)
            .chain(links.iter().zip(&rises).map(|(link, rises)| rises * link.branching));
        let nodes = links.iter().zip(&rises);
        let weights = nodes.clone().zip(inputs).map(|((link, rises), input)| {
            rises * link.unit_diffusion_ff() + input * link.unit_cin_ff
        });
        let last = links.len() - 1;
        let fixed_ff = nodes.map(|(link, rises)| rises * link.load_ff(0.0)).sum::<f64>()
            + rises[last] * links[last].branching * chain.load_ff;
        Self {
            fixed: volts_squared * fixed_ff,
            weights: weights.map(|weight_ff| volts_squared * weight_ff).collect(),
        }
    }

    pub fn of(&self, sizes: &[f64]) -> f64 {
        self.fixed + self.weights.iter().zip(sizes).map(|(weight, size)| weight * size).sum::<f64>()
    }
}
