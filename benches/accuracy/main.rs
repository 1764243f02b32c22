//! The accuracy figures in docs/accuracy.md, measured through the `ule` command against ngspice and
//! OpenSTA. Give a section's name to run it alone.

#[path = "../../tests/common/mod.rs"]
mod common;

mod adders;
mod blocks;
mod models;
mod results;

fn main() {
    let sections = [
        ("paths", models::paths as fn()),
        ("processes", models::processes),
        ("range", models::range),
        ("pins", models::pins),
        ("supplies", models::supplies),
        ("adders", adders::run),
        ("plans", results::long_wires),
        ("tables", results::tables),
        ("imports", blocks::imports),
        ("advice", blocks::advice),
        ("circuits", results::circuits),
    ];
    let wanted: Vec<String> =
        std::env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    for (name, run) in sections {
        if wanted.is_empty() || wanted.iter().any(|wanted| wanted == name) {
            run();
        }
    }
}

fn card() -> String {
    common::data("spice/ptm_65nm_bulk.pm")
}
