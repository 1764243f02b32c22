//! Tests of the command and of the library, from outside. They are one program, so that they build
//! once and share the cores.

mod advice;
mod blocks;
mod cells;
mod circuits;
mod cli;
mod compatibility;
mod gates;
mod liberty;
mod plans;
mod readings;
mod reports;
mod sizing;
mod spice;
mod verilog;
mod wires;

#[path = "../common/mod.rs"]
mod common;
#[path = "../../fuzz/readers.rs"]
mod fuzz_seeds;
