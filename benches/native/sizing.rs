//! Path sizing against Clarabel and against the paper's relaxation.

use crate::internals::Path;
use crate::measure::{peak_megabytes, seconds, shown, verdict};
use crate::{paths, peer};
use std::hint::black_box;

pub fn run() {
    against_clarabel();
    against_relaxation();
    scaling();
}

fn against_clarabel() {
    println!(
        "\nULE sizes of mixed gates with wires of 1 µm to 2 mm (target: 100 times Clarabel's speed)"
    );
    println!(
        "stages        ule  evaluations    clarabel  speed-up  delays differ by  target  with LE too"
    );
    for count in [9, 100, 1000] {
        let stages = paths::mixed(count);
        let design = paths::design(&stages);
        let (path, ours) =
            (Path::new(&design), seconds(|| Path::new(black_box(&design)).ule_sizes()));
        let sizes = path.ule_sizes();
        let difference = (peer::least_path_delay_ps(&stages) / path.delay_ps(&sizes) - 1.0).abs();
        assert!(difference < 1e-6, "Clarabel disagrees by {difference:e}");
        let theirs = seconds(|| peer::least_path_delay_ps(black_box(&stages)));
        println!(
            "{count:6} {:>10} {:12.0} {:>11} {:9.0} {difference:17.0e} {:>7} {:>12}",
            shown(ours),
            ours / seconds(|| path.delay_ps(black_box(&sizes))),
            shown(theirs),
            theirs / ours,
            verdict(theirs / ours >= 100.0),
            shown(seconds(|| black_box(&design).size())),
        );
    }
}

fn against_relaxation() {
    println!("\nThe paper's relaxation, stopped when no size moves by 0.1%");
    println!("stages  wires        ule  relaxation  passes  evaluations  worst size error");
    for count in [9, 100, 1000] {
        for (wires, stages) in
            [("mixed", paths::mixed(count)), ("none", paths::random(count, |_| 0.0))]
        {
            let path = Path::new(&paths::design(&stages));
            let (exact, (relaxed, passes)) = (path.ule_sizes(), path.relax(1e-3));
            let error = exact
                .iter()
                .zip(&relaxed)
                .map(|(exact, relaxed)| (relaxed / exact - 1.0).abs())
                .fold(0.0, f64::max);
            let time = seconds(|| path.relax(1e-3));
            println!(
                "{count:6} {wires:>6} {:>10} {:>11} {passes:7} {:12.0} {:16.2}%",
                shown(seconds(|| path.ule_sizes())),
                shown(time),
                time / seconds(|| path.delay_ps(black_box(&exact))),
                error * 100.0,
            );
        }
    }
}

fn scaling() {
    let (small, large) = (paths::design(&paths::mixed(1000)), paths::design(&paths::mixed(10_000)));
    let time = |design| seconds(|| Path::new(black_box(design)).ule_sizes());
    let (small_time, large_time) = (time(&small), time(&large));
    let file = large.to_json();
    let megabytes =
        peak_megabytes(|| ule_core::model::Design::from_json(&file).map(|design| design.size()));
    println!(
        "\n10,000 stages: {}, {:.1} times 1,000 (target 12: {}); {:.1} MB to solve, {megabytes:.1} MB with reading the file (target 20: {})",
        shown(large_time),
        large_time / small_time,
        verdict(large_time / small_time <= 12.0),
        peak_megabytes(|| large.size()),
        verdict(megabytes < 20.0),
    );
}
