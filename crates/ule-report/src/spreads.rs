//! A circuit's delay with its clusters spread along a block, for a sweep of β.

use crate::circuit::freed;
use ule_core::delay::Network;
use ule_core::error::{Error, Result};
use ule_core::model::freedom::Freedom;
use ule_core::model::limits::POSITIVE;
use ule_core::model::{Circuit, Wire};
use ule_core::solve::circuit::{Clusters, lagrangian, merged, total_wire};

const MOST_BETAS: usize = 12;
const MOST_CLUSTERS: usize = 5000;

/// One way to lay a block's clusters along its length.
pub struct Spread {
    /// None has every gate at the inputs.
    pub beta: Option<usize>,
    pub segments: usize,
    /// In lengths of the block.
    pub wire: f64,
    /// With the best sizes for it.
    pub delay_ps: f64,
}

/// The wires after each cluster, and a sweep of β for a block of this length on the first layer.
pub fn spreads(
    circuit: &Circuit,
    length_um: f64,
    progress: &dyn Fn(f64),
) -> Result<(Vec<usize>, Vec<Spread>)> {
    POSITIVE.check("the block's length", length_um)?;
    let network = Network::new(&freed(circuit, Freedom::default()));
    let start = circuit.sizes();
    let clusters = Clusters::new(&network);
    let counts = &clusters.counts;
    if circuit.technology.layers.is_empty() || counts.len() > MOST_CLUSTERS {
        return Err(Error::new(
            "spreading needs a technology with wire layers, and at most 5,000 levels of logic",
        ));
    }
    let block = circuit.technology.wire_rc(Some(Wire::routed(length_um, 0)));
    let greatest = counts.windows(2).map(|pair| pair[0].abs_diff(pair[1])).max().unwrap_or(0);
    let betas = (0..MOST_BETAS).map(|step| {
        ((greatest + 1) as f64).powf(step as f64 / (MOST_BETAS - 1) as f64).round() as usize - 1
    });
    let mut layouts: Vec<_> = betas.map(|beta| (Some(beta), merged(counts, beta))).collect();
    layouts.dedup_by(|a, b| a.1 == b.1);
    layouts.insert(0, (None, vec![counts.len() - 1]));
    let spread = |(index, (beta, segments)): (usize, &(Option<usize>, Vec<usize>))| {
        progress(index as f64 / layouts.len() as f64);
        let delay_ps = lagrangian::optimum(
            &clusters.wired(&network, segments, block),
            &start,
            5e-3,
            &mut |_| {},
        )
        .result
        .delay_ps;
        Spread {
            beta: *beta,
            segments: segments.len(),
            wire: total_wire(counts, segments),
            delay_ps,
        }
    };
    Ok((counts.clone(), layouts.iter().enumerate().map(spread).collect()))
}
