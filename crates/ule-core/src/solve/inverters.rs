//! The best number of stages: more inverters at the end of a path, or fewer.
//!
//! The question is that of Sutherland, Sproull and Harris, "Logical Effort" (1999), chapter 3. With
//! wires it has no formula, so each number is sized and timed.

use crate::error::Result;
use crate::model::{Design, Gate, OutputEdge, Stage};

/// Either way from the path as it is. At a stage effort of 4, this many span a path effort of 10³⁶.
const MOST_INVERTERS: usize = 60;

/// The path with `count` more inverters, which take over its last wire and its load.
pub(crate) fn with_inverters(design: &Design, count: usize) -> Result<Design> {
    let mut design = design.clone();
    for _ in 0..count {
        let last = design.stages.len() - 1;
        let inverter = design.stages[last].split(Gate::INVERTER, 0.0);
        design.stages.push(inverter);
        keep_the_edge(&mut design);
    }
    design.validated()
}

/// With one inverter more or fewer, the same event at the input is the other edge at the output.
fn keep_the_edge(design: &mut Design) {
    if let OutputEdge::One(edge) = &mut design.output_edge {
        *edge = edge.inverted();
    }
}

/// None unless the last gate is an inverter that could have been added so.
pub fn without_last_inverter(design: &Design) -> Option<Design> {
    let [.., before, last] = &design.stages[..] else { return None };
    let Stage { wire, far_load_ff, branching, .. } = *last;
    let joined = Stage { wire, tree: last.tree.clone(), far_load_ff, branching, ..before.clone() };
    let is_added = joined.clone().split(Gate::INVERTER, 0.0) == *last
        && (before.has_wire(), before.far_load_ff, before.branching) == (false, 0.0, 1.0);
    is_added.then(|| {
        let mut design = design.clone();
        design.stages.splice(design.stages.len() - 2.., [joined]);
        keep_the_edge(&mut design);
        design
    })
}

/// A path with some number of stages, at ULE's sizes.
pub struct StageCount {
    pub design: Design,
    pub delay_ps: f64,
    /// The search stopped here at its limit, so a number beyond this one may be faster.
    pub is_at_limit: bool,
}

impl StageCount {
    fn new(design: Design) -> Self {
        Self { delay_ps: design.size().ule.delay_ps, design, is_at_limit: false }
    }

    pub fn stages(&self) -> usize {
        self.design.stages.len()
    }

    /// In order, from short of the best number to past it. The path as it is lies among them.
    pub fn around_best(design: &Design) -> Vec<Self> {
        let mut counts = vec![Self::new(design.clone())];
        extend_past_best(&mut counts, without_last_inverter);
        counts.reverse();
        extend_past_best(&mut counts, |design| with_inverters(design, 1).ok());
        counts
    }

    /// Of equals, the one with fewest stages.
    pub fn best<'a>(counts: impl IntoIterator<Item = &'a Self>) -> Option<&'a Self> {
        counts.into_iter().reduce(|best, next| {
            if next.delay_ps < best.delay_ps * (1.0 - 1e-12) { next } else { best }
        })
    }
}

/// Goes on until the delay has risen twice, so that the best of each polarity has been seen.
fn extend_past_best(counts: &mut Vec<StageCount>, next: impl Fn(&Design) -> Option<Design>) {
    for step in 0..=MOST_INVERTERS {
        let has_turned = match &counts[..] {
            [.., a, b, c] => step >= 2 && a.delay_ps <= b.delay_ps && b.delay_ps <= c.delay_ps,
            _ => false,
        };
        let Some(last) = counts.last_mut().filter(|_| !has_turned) else { return };
        let Some(design) = next(&last.design) else { return };
        if step == MOST_INVERTERS {
            last.is_at_limit = true;
        } else {
            counts.push(StageCount::new(design));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::{assert_close, path};
    use serde_json::json;

    /// Example 1.9 of Sutherland, Sproull and Harris.
    #[test]
    fn the_best_number_of_stages_is_found_from_too_few_and_from_too_many() {
        let pad = path("textbook", json!([{"gate": "inv", "cin_ff": 7.2}]), 20_000.0);
        for added in [0, 5, 55] {
            let counts = StageCount::around_best(&with_inverters(&pad, added).unwrap());
            let best = StageCount::best(&counts).unwrap();
            assert_eq!((best.stages(), best.is_at_limit), (6, false));
            assert_close(best.delay_ps, 28.5, 1e-3);
        }
        let counts = StageCount::around_best(&with_inverters(&pad, 80).unwrap());
        let best = StageCount::best(&counts).unwrap();
        assert_eq!((best.stages(), best.is_at_limit), (81 - MOST_INVERTERS, true));
    }
}
