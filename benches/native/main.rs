//! Native benchmarks, each beside its peer. Give a section's name to run it alone. It fails if a
//! target is missed.

mod circuits;
mod internals;
mod liberty;
mod measure;
mod paths;
mod peer;
mod plans;
mod sizing;

use std::process::ExitCode;

fn main() -> ExitCode {
    let sections = [
        ("sizing", sizing::run as fn()),
        ("plans", plans::run),
        ("liberty", liberty::run),
        ("circuits", circuits::run),
        ("retiming", circuits::retiming),
    ];
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let names = sections.map(|(name, _)| name);
    if let Some(unknown) = wanted.iter().find(|wanted| !names.contains(&wanted.as_str())) {
        eprintln!("There is no section {unknown:?}; the sections are {}.", names.join(", "));
        return ExitCode::FAILURE;
    }
    for (name, run) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            run();
        }
    }
    println!("\nTargets missed: {}", measure::misses());
    if measure::misses() == 0 { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

/// A file from the data folder, or a line that says what is left out.
fn data(name: &str) -> Option<Vec<u8>> {
    let folder = std::env::var("ULE_DATA").unwrap_or_else(|_| "../shared/data".into());
    std::fs::read(format!("{folder}/{name}"))
        .inspect_err(|_| println!("\nLeft out: the benchmark that needs {folder}/{name}"))
        .ok()
}
