//! The `ule` command: one file for each subcommand.

mod advice;
mod calibrate;
mod card;
mod cells;
mod circuit;
mod curve;
mod elmore;
mod energy;
mod gate;
mod import;
mod input;
mod library;
mod options;
mod output;
mod plan;
mod power;
mod repair;
mod size;
mod slack;
mod spice;
mod time;
mod verify;

use clap::{Parser, Subcommand};
use output::{Output, tell};
use std::io::{ErrorKind, Write};
use std::process::ExitCode;
use ule_core::error::Result;
use ule_core::formats::json;

const EXAMPLES: &str = "Examples:
  ule size path.json                              LE against ULE, stage by stage
  ule size - --json < path.json                   the same as one JSON object, from standard input
  ule curve path.json --stage 4                   delay against the size of gate 4
  ule gate '!(A&B | C)'                           its transistors, g and p
  ule plan path.json                              gates and repeaters along the wires
  ule energy path.json --max-delay-ps 300         the least energy within 300 ps
  ule time path.json --technology ptm-65nm --model xle
  ule spice path.json --card models.pm > path.sp  a deck for ngspice
  ule calibrate --card models.pm -o mine.json     fit a technology
  ule import sta.rpt --liberty cells.lib -o path.json
  ule cells path.json --tcl changes.tcl           which cells to change
  ule circuit c432.bench                          size a whole circuit
  ule slack top.v --liberty cells.lib --sdc top.sdc --spef top.spef
  ule repair top.v --liberty cells.lib --sdc top.sdc --spef top.spef --tcl changes.tcl";

/// Size CMOS logic paths with wires: logical effort (LE) against unified logical effort (ULE).
#[derive(Parser)]
#[command(name = "ule", version, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object instead of a table
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Size a path by LE and by ULE
    Size(size::Arguments),
    /// Delay against one gate's size, with the others at their ULE sizes
    Curve(curve::Arguments),
    /// A gate's transistors, logical efforts and parasitic delay, from its function
    Gate(gate::Arguments),
    /// The delay to every point of each wire, and what repeaters cost on each layer
    Elmore(elmore::Arguments),
    /// Each node's activity and switching power
    Power(power::Arguments),
    /// Place and size gates along long wires, with repeaters where they help
    Plan(plan::Arguments),
    /// The least energy within a delay limit
    Energy(energy::Arguments),
    /// Write the sized path as an ngspice deck
    Spice(spice::Arguments),
    /// Delay for a rising and a falling input, by a model with slew or by cell tables
    Time(time::Arguments),
    /// Simulate the sized path with ngspice, and print each model beside it
    Verify(spice::Arguments),
    /// Fit a technology to a SPICE model card, with ngspice
    Calibrate(calibrate::Arguments),
    /// Group a Liberty library's cells into families, and fit τ, g and p
    Library(library::Arguments),
    /// Load a path from a timing report
    Import(import::Arguments),
    /// Choose the best library cell for each stage
    Cells(cells::Arguments),
    /// Size a whole circuit, with a proven lower bound
    Circuit(circuit::Arguments),
    /// Time a whole block, with its wires and its constraints
    Slack(slack::Arguments),
    /// Choose cells and buffers for a whole block
    Repair(repair::Arguments),
}

fn run(command: &Command) -> Result<Output> {
    match command {
        Command::Size(arguments) => size::run(arguments),
        Command::Curve(arguments) => curve::run(arguments),
        Command::Gate(arguments) => gate::run(arguments),
        Command::Elmore(arguments) => elmore::run(arguments),
        Command::Power(arguments) => power::run(arguments),
        Command::Plan(arguments) => plan::run(arguments),
        Command::Energy(arguments) => energy::run(arguments),
        Command::Spice(arguments) => spice::run(arguments),
        Command::Time(arguments) => time::run(arguments),
        Command::Verify(arguments) => verify::run(arguments),
        Command::Calibrate(arguments) => calibrate::run(arguments),
        Command::Library(arguments) => library::run(arguments),
        Command::Import(arguments) => import::run(arguments),
        Command::Cells(arguments) => cells::run(arguments),
        Command::Circuit(arguments) => circuit::run(arguments),
        Command::Slack(arguments) => slack::run(arguments),
        Command::Repair(arguments) => repair::run(arguments),
    }
}

/// Exits with 2 on bad input, and with 1 if the result cannot be written.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let text = match run(&arguments.command) {
        Ok(output) if arguments.json => json::layout(&output.json),
        Ok(output) => output.text,
        Err(error) => return fail(2, &error),
    };
    let mut stdout = std::io::stdout().lock();
    match stdout.write_all(text.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            fail(1, &format!("cannot write the result: {error}"))
        }
        _ => ExitCode::SUCCESS,
    }
}

fn fail(code: u8, message: &dyn std::fmt::Display) -> ExitCode {
    tell(&format!("ule: {message}"));
    ExitCode::from(code)
}
