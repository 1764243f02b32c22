//! Fig. 3 of the XLE paper: find the critical path, take the gates off it as loads, size it, and repeat.

use super::{Milestone, Outcome};
use crate::delay::network::{Network, Route};
use crate::delay::slack::Slacks;
use crate::solve::sizing::ule_sizes;

/// The paper stops when a path is critical twice running, which may never happen. This many rounds with no new best
/// end it too, and so does a budget of gates timed.
const PATIENCE: usize = 60;
const MOST_WORK: usize = 2_000_000;

/// Sizes the critical path, and gives it.
pub(crate) fn round(network: &Network, sizes: &mut [f64]) -> Route {
    let route = Slacks::by_ule(network, sizes).critical_route();
    route.iter().zip(ule_sizes(&network.chain(&route, sizes))).for_each(|(&(net, _), size)| sizes[net] = size);
    route
}

/// The best sizes that the loop meets.
pub(crate) fn run(network: &Network, start: &[f64], watch: &mut dyn FnMut(&[Milestone])) -> Outcome {
    let measure =
        |sizes: &[f64]| Milestone { delay_ps: network.delay_ps(sizes), area: network.area(sizes), lower_bound_ps: 0.0 };
    let (mut sizes, mut last_route, mut best_round) = (start.to_vec(), Route::new(), 0);
    let mut best = Outcome { sizes: sizes.clone(), result: measure(start), history: vec![measure(start)] };
    for count in 1..=(MOST_WORK / network.len()).min(2000) {
        let route = round(network, &mut sizes);
        if route == last_route || count > best_round + PATIENCE {
            break;
        }
        let now = measure(&sizes);
        if now.delay_ps < best.result.delay_ps * (1.0 - 1e-9) {
            (best.sizes, best.result, best_round) = (sizes.clone(), now, count);
        }
        best.history.push(now);
        watch(&best.history);
        last_route = route;
    }
    best
}
