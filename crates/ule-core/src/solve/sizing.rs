//! LE's sizes and ULE's, both judged by the ULE delay model.

use super::ending::Ending;
use super::newton::Newton;
use super::relaxation::flat_start;
use crate::delay::Chain;

/// A path sized twice: by classic logical effort and by unified logical effort.
#[derive(Debug, Clone, PartialEq)]
pub struct Sizing {
    /// The sizes that are best with wires and fixed side loads left out, and the delay they really
    /// give.
    pub le: SizedPath,
    /// The delay that LE expects of its sizes, with wires and fixed side loads left out.
    pub le_predicted_delay_ps: f64,
    /// The sizes that give the least delay.
    pub ule: SizedPath,
    /// The largest |D_C − D_R| / (D_C + D_R) among the gates that could move. It is zero at the
    /// optimum.
    pub imbalance: f64,
    /// Of the search for ULE's sizes.
    pub ending: Ending,
}

/// A size for each gate, and the delay that results.
#[derive(Debug, Clone, PartialEq)]
pub struct SizedPath {
    /// The sum of the stage delays.
    pub delay_ps: f64,
    /// From input to output.
    pub stages: Vec<SizedStage>,
}

/// One gate's size, and the delay through it and its wire.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct SizedStage {
    /// x: the gate drives like x unit inverters.
    pub size: f64,
    /// The input capacitance, g·C0·x.
    pub cin_ff: f64,
    /// From the gate's input to its wire's far end.
    pub delay_ps: f64,
}

impl SizedPath {
    pub(super) fn new(chain: &Chain, sizes: &[f64]) -> Self {
        let stage = |(index, &size): (usize, &f64)| SizedStage {
            size,
            cin_ff: chain.links[index].unit_cin_ff * size,
            delay_ps: chain.stage_delay_ps(sizes, index),
        };
        let stages: Vec<_> = sizes.iter().enumerate().map(stage).collect();
        Self { delay_ps: stages.iter().map(|stage| stage.delay_ps).sum(), stages }
    }

    pub fn sizes(&self) -> Vec<f64> {
        self.stages.iter().map(|stage| stage.size).collect()
    }
}

pub(super) fn size_chain(chain: &Chain) -> Sizing {
    let mut newton = Newton::default();
    let bare = chain.without_wires();
    let mut sizes = equal_effort_sizes(&bare);
    let mut ending = newton.minimise(&bare, &mut sizes);
    let le_predicted_delay_ps = bare.delay_ps(&sizes);
    let le = SizedPath::new(chain, &sizes);
    if bare != *chain {
        sizes = better_start(chain, sizes);
        ending = newton.minimise(chain, &mut sizes);
    }
    let ule = SizedPath::new(chain, &sizes);
    Sizing { le, le_predicted_delay_ps, ule, imbalance: chain.imbalance(&sizes), ending }
}

/// ULE's sizes alone.
pub fn ule_sizes(chain: &Chain) -> Vec<f64> {
    ule_sizes_and_ending(chain).0
}

pub(crate) fn ule_sizes_and_ending(chain: &Chain) -> (Vec<f64>, Ending) {
    let mut sizes = better_start(chain, equal_effort_sizes(chain));
    let ending = Newton::default().minimise(chain, &mut sizes);
    (sizes, ending)
}

/// Along many unlike gates LE's sizes wander far from any that suit a wire, and equal sizes are
/// nearer.
fn better_start(chain: &Chain, le_sizes: Vec<f64>) -> Vec<f64> {
    let flat = flat_start(chain);
    if chain.delay_ps(&flat) < chain.delay_ps(&le_sizes) { flat } else { le_sizes }
}

/// f = F^(1/N), from Sutherland, Sproull and Harris, "Logical Effort" (1999), worked from the
/// output backwards between each two pinned gates. That is LE's answer unless a limit interferes,
/// and a good start if one does.
fn equal_effort_sizes(chain: &Chain) -> Vec<f64> {
    let links = &chain.links;
    let mut sizes: Vec<f64> = links.iter().map(|link| link.min_size).collect();
    let mut end = links.len();
    for start in (0..links.len()).rev().filter(|&stage| !links[stage].is_free()) {
        let span_ff =
            chain.next_cin_ff(&sizes, end - 1) / (links[start].unit_cin_ff * sizes[start]);
        // In groups, so that the product cannot overflow and few logarithms are needed.
        let log_efforts = links[start..end].chunks(8).map(|group| {
            group
                .iter()
                .map(|link| link.unit_kohm * link.unit_cin_ff * link.branching)
                .product::<f64>()
                .ln()
        });
        let stage_effort_ps =
            ((log_efforts.sum::<f64>() + span_ff.ln()) / (end - start) as f64).exp();
        for stage in (start + 1..end).rev() {
            let link = &links[stage];
            sizes[stage] = link.clamp(
                link.unit_kohm * link.branching / stage_effort_ps
                    * chain.next_cin_ff(&sizes, stage),
            );
        }
        end = start;
    }
    sizes
}
