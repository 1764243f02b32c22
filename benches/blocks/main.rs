//! Whole blocks, through the `ule` command and beside OpenSTA, a greedy search and ABC. Give a
//! section's name to run it alone. It exits with 1 if a target is missed.

#[path = "../../tests/common/mod.rs"]
mod common;

mod abc;
mod growth;
mod routed;
#[path = "../common/sections.rs"]
mod sections;

use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Instant;

static MISSES: AtomicUsize = AtomicUsize::new(0);

fn main() -> ExitCode {
    sections::run(&[
        ("slack", routed::slack),
        ("repair", routed::repair),
        ("abc", abc::run),
        ("growth", growth::run),
    ]);
    let misses = MISSES.load(Ordering::Relaxed);
    println!("\nTargets missed: {misses}");
    if misses == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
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

/// Counts a miss, too.
fn verdict(is_met: bool) -> &'static str {
    MISSES.fetch_add(usize::from(!is_met), Ordering::Relaxed);
    if is_met { "met" } else { "MISSED" }
}
