//! The accuracy figures in docs/accuracy.md, measured through the `ule` command against ngspice and
//! OpenSTA. Give a section's name to run it alone.

#[path = "../../tests/common/mod.rs"]
mod common;

mod adders;
mod blocks;
mod models;
mod results;
#[path = "../common/sections.rs"]
mod sections;

fn main() {
    sections::run(&[
        ("paths", models::paths),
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
    ]);
}

fn card() -> String {
    common::data("spice/ptm_65nm_bulk.pm")
}
