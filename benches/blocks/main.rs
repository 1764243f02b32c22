//! Whole blocks, through the `ule` command and beside OpenSTA, a greedy search and ABC. Give a
//! section's name to run it alone.

#[path = "../../tests/common/mod.rs"]
mod common;

mod abc;
mod growth;
mod routed;

use std::time::Instant;

fn main() {
    let sections = [
        ("slack", routed::slack as fn()),
        ("repair", routed::repair),
        ("abc", abc::run),
        ("growth", growth::run),
    ];
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    sections
        .iter()
        .filter(|(name, _)| wanted.is_empty() || wanted.iter().any(|own| own == name))
        .for_each(|(_, run)| run());
}

/// The result of the last of some runs, and the median of their seconds.
fn timed<T>(runs: usize, mut work: impl FnMut() -> T) -> (T, f64) {
    let run = |_| {
        let start = Instant::now();
        (work(), start.elapsed().as_secs_f64())
    };
    let (mut results, mut seconds): (Vec<T>, Vec<f64>) = (0..runs).map(run).unzip();
    seconds.sort_by(f64::total_cmp);
    (results.pop().expect("at least one run"), seconds[runs / 2])
}

fn verdict(is_met: bool) -> &'static str {
    if is_met { "met" } else { "MISSED" }
}
