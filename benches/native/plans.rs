//! Plans for long wires, and the energy curve.

use crate::measure::{seconds, shown, verdict};
use crate::paths;
use std::hint::black_box;

pub fn run() {
    println!("\nAll plans for mixed gates on intermediate wire");
    let time = |count: usize, length_um: f64| {
        let design = paths::design(&paths::random(count, |_| length_um / count as f64));
        let time = seconds(|| crate::internals::plan(black_box(&design)));
        print!(
            "{count:4} gates on {:3} mm: {:>9}, {:3} gates in the plan",
            length_um / 1000.0,
            shown(time),
            crate::internals::plan(&design)
        );
        time
    };
    let ten = time(10, 15_000.0);
    println!(" (target 50 ms: {})", verdict(ten <= 0.05));
    for length_um in [15_000.0, 150_000.0] {
        let ratio = time(100, length_um) / ten;
        println!(", {ratio:.1} times as long (target 20: {})", verdict(ratio <= 20.0));
    }
    let design = paths::design(&paths::mixed(20));
    let curve = seconds(|| crate::internals::energy_curve(black_box(&design), 50));
    println!(
        "A 50-point energy curve for 20 stages: {} (target 16 ms: {})",
        shown(curve),
        verdict(curve <= 0.016)
    );
}
