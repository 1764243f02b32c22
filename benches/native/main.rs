//! Native benchmarks, each beside its peer. Give a section's name to run it alone.

mod measure;
mod paths;
mod peer;
mod plans;
mod sizing;

fn main() {
    let sections = [("sizing", sizing::run as fn()), ("plans", plans::run)];
    let wanted: Vec<String> = std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            run();
        }
    }
}
