//! TILOS on a set of sizes, in the form that lecture courses give it.
//!
//! All gates start at their smallest. With the last gate as the current one, try the next size up
//! for it and for its driver, and keep whichever helps more. When neither helps, the driver becomes
//! the current gate.
//!
//! The original is Fishburn and Dunlop, "TILOS: A Posynomial Programming Approach to Transistor
//! Sizing" (ICCAD 1985), which grows the most sensitive transistor of the whole critical path.

use crate::delay::Chain;

/// One comparison: the path's delay with each of the two gates one size larger, where it can be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Round {
    pub current: usize,
    pub current_ps: Option<f64>,
    pub driver_ps: Option<f64>,
    /// The gate that grew, and its new size.
    pub grown: Option<(usize, f64)>,
}

pub struct Tilos<'a> {
    chain: &'a Chain,
    /// In rising order.
    choices: Vec<f64>,
    pub sizes: Vec<f64>,
    delay_ps: f64,
    current: usize,
}

impl<'a> Tilos<'a> {
    /// A gate whose limits allow none of the choices stays at the limit nearest to them.
    pub fn new(chain: &'a Chain, choices: &[f64]) -> Self {
        let mut choices = choices.to_vec();
        choices.sort_unstable_by(f64::total_cmp);
        let least = |link: &crate::delay::Link| {
            link.clamp(choices.iter().copied().find(|&size| size >= link.min_size).unwrap_or(0.0))
        };
        let sizes: Vec<_> = chain.links.iter().map(least).collect();
        Self { chain, delay_ps: chain.delay_ps(&sizes), current: sizes.len() - 1, choices, sizes }
    }

    /// A gate's next size, and the path's delay with it.
    fn larger(&self, stage: usize) -> Option<(usize, f64, f64)> {
        let size = self.choices.iter().copied().find(|&size| size > self.sizes[stage])?;
        let balance = self.chain.balance(&self.sizes, stage);
        let change_ps = balance.scaled(size / self.sizes[stage]).total_ps() - balance.total_ps();
        (size <= self.chain.links[stage].max_size).then_some((
            stage,
            size,
            self.delay_ps + change_ps,
        ))
    }
}

impl Iterator for Tilos<'_> {
    type Item = Round;

    fn next(&mut self) -> Option<Round> {
        let current = self.current;
        let tries = [self.larger(current), self.larger(current.checked_sub(1)?)];
        let best = tries.into_iter().flatten().min_by(|a, b| a.2.total_cmp(&b.2));
        let best = best.filter(|&(.., delay_ps)| delay_ps < self.delay_ps * (1.0 - 1e-12));
        match best {
            Some((stage, size, delay_ps)) => (self.sizes[stage], self.delay_ps) = (size, delay_ps),
            None => self.current -= 1,
        }
        let [current_ps, driver_ps] = tries.map(|tried| tried.map(|(.., delay_ps)| delay_ps));
        Some(Round {
            current,
            current_ps,
            driver_ps,
            grown: best.map(|(stage, size, _)| (stage, size)),
        })
    }
}

/// The same method for any cost. Each gate has `counts[stage]` choices in rising order; this gives
/// the one taken.
pub(crate) fn on_choices(counts: &[usize], cost: impl Fn(&[usize]) -> f64) -> Vec<usize> {
    let mut taken = vec![0; counts.len()];
    for current in (1..counts.len()).rev() {
        loop {
            let larger = |stage: usize| {
                let mut trial = taken.clone();
                trial[stage] += 1;
                (trial[stage] < counts[stage]).then(|| (cost(&trial), trial))
            };
            match [current, current - 1]
                .into_iter()
                .filter_map(larger)
                .min_by(|a, b| a.0.total_cmp(&b.0))
            {
                Some((trial_cost, trial)) if trial_cost < cost(&taken) => taken = trial,
                _ => break,
            }
        }
    }
    taken
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::path;
    use serde_json::json;

    /// Three inverters, the first of size 1, drive 32 C: the delay is x₂ + x₃/x₂ + 32/x₃ + 3, and
    /// starts at 37.
    #[test]
    fn it_follows_a_run_worked_out_on_paper() {
        let chain = Chain::new(&path(
            "textbook",
            json!([{"gate": "inv", "size": 1}, {"gate": "inv"}, {"gate": "inv"}]),
            32.0,
        ));
        let expected = [
            (2, Some(22.0), Some(37.5), Some((2, 2.0))), // 1 + 2 + 16 + 3, against 2 + ½ + 32 + 3
            (2, Some(16.0), Some(22.0), Some((2, 4.0))), // 1 + 4 + 8 + 3, against 2 + 1 + 16 + 3
            (2, Some(16.0), Some(15.0), Some((1, 2.0))), // 1 + 8 + 4 + 3, against 2 + 2 + 8 + 3
            (2, Some(13.0), Some(16.0), Some((2, 8.0))), // 2 + 4 + 4 + 3, against 4 + 1 + 8 + 3
            (2, None, Some(13.0), None), // No size above 8; 4 + 2 + 4 + 3 is no gain
            (1, Some(13.0), None, None), // The same try again, and the first gate is fixed
        ];
        let mut tilos = Tilos::new(&chain, &[8.0, 1.0, 4.0, 2.0]);
        let rounds: Vec<_> = tilos
            .by_ref()
            .map(|round| (round.current, round.current_ps, round.driver_ps, round.grown))
            .collect();
        assert_eq!((rounds, tilos.sizes), (expected.to_vec(), vec![1.0, 2.0, 8.0]));
    }

    #[test]
    fn pins_and_limits_hold() {
        let stages = json!([{"gate": "inv", "size": 1}, {"gate": "inv", "size": 3}, {"gate": "inv", "min_size": 1.5, "max_size": 5}]);
        let chain = Chain::new(&path("textbook", stages, 500.0));
        let mut tilos = Tilos::new(&chain, &[1.0, 2.0, 4.0, 8.0]);
        assert_eq!(tilos.sizes, [1.0, 3.0, 2.0]);
        tilos.by_ref().for_each(drop);
        assert_eq!(tilos.sizes, [1.0, 3.0, 4.0]);
    }
}
