//! `ule circuit`.

use super::advice::Allow;
use super::options::{ConditionFlags, GENERATORS, VerilogFlags, one_of};
use super::output::Output;
use super::{advice, input, power};
use serde_json::{Value, json};
use std::path::PathBuf;
use ule_core::error::Result;
use ule_core::formats::number::counted;
use ule_core::formats::rich::plain;
use ule_core::formats::units::Units;
use ule_core::formats::{circuit, json, source};
use ule_core::model::{Circuit, PinnedSize, Technology};
use ule_core::warning::texts;
use ule_report::cells::Totals;
use ule_report::circuit::{STRUCTURAL, SizedCircuit, spread_table, worst_paths};
use ule_report::ending;
use ule_report::power::Power;
use ule_report::spreads::{precision_note, spreads, unfinished};
use ule_sta::formats::cell_export;
use ule_sta::library::Library;
use ule_sta::netlist;
use ule_sta::netlist::generators::Generator;

#[derive(clap::Args)]
pub(super) struct Arguments {
    /// A circuit file, an ISCAS .bench file or structural Verilog; or - for standard input
    #[arg(required_unless_present = "generate", conflicts_with = "generate")]
    file: Option<PathBuf>,
    /// Make a circuit instead of reading one
    #[arg(long, value_name = "KIND", value_parser = one_of(GENERATORS))]
    generate: Option<Generator>,
    /// The generated adder's width, or the bits of an address
    #[arg(long, value_name = "N", default_value_t = 8)]
    bits: usize,
    /// The Verilog netlist's Liberty library; repeat it for several
    #[arg(long, value_name = "LIB")]
    liberty: Vec<PathBuf>,
    /// For a .bench file or a generator: a preset's name, or a file from ule calibrate [default:
    /// ule-65nm]
    #[arg(long, value_name = "NAME|FILE")]
    technology: Option<PathBuf>,
    #[command(flatten)]
    conditions: ConditionFlags,
    #[command(flatten)]
    verilog: VerilogFlags,
    #[command(flatten)]
    allow: Allow,
    /// Also sweep the LGR paper's β, for a block of this length
    #[arg(long, value_name = "L")]
    spread_um: Option<f64>,
    /// Write a netlist's cell changes as an ECO of replace_cell commands
    #[arg(long, value_name = "FILE", requires = "liberty")]
    tcl: Option<PathBuf>,
}

fn read(arguments: &Arguments, library: Option<&Library>) -> Result<Circuit> {
    let technology = arguments
        .technology
        .as_deref()
        .map_or_else(|| Ok(Technology::ule_65nm()), input::read_technology)?;
    let Some(file) = &arguments.file else {
        return arguments.generate.unwrap_or_default().make(
            arguments.bits,
            &technology,
            arguments.conditions.read(),
        );
    };
    let name = file.to_string_lossy();
    let name = source::stem(&name).trim_start_matches('-');
    input::read(file, netlist::MAX_BYTES, |bytes| {
        netlist::read(
            bytes,
            name,
            library,
            &technology,
            arguments.conditions.read(),
            &arguments.verilog.read(),
        )
    })
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let library = (!arguments.liberty.is_empty())
        .then(|| input::read_library(&arguments.liberty))
        .transpose()?;
    let given = read(arguments, library.as_ref())?;
    let units = Units::natural(&given.technology);
    let spread =
        arguments.spread_um.map(|length_um| spreads(&given, length_um, &|_| {})).transpose()?;
    let sized = SizedCircuit::new(given, library.as_ref(), arguments.allow.freedom(), &|_, _| {})?;
    let result = sized.optimum.result;
    let paths = worst_paths(&sized.best.circuit, &sized.best.timed, 5, &units);
    let mut advice = sized.advice(&units);
    if let Some((_, spreads)) = &spread {
        advice.warnings.extend(unfinished(spreads));
    }
    let mut text = format!(
        "{}\n\n{}\n{}{}\nThe worst paths, once sized:\n{}{STRUCTURAL}\n",
        counted(sized.free.gates.len(), "gate"),
        sized.table(&units).to_text(),
        advice::lines(&sized.notes(&units).iter().map(|note| plain(note)).collect::<Vec<_>>()),
        advice::text(&advice),
        paths.to_text()
    );
    let mut json = json!({
        "delay_ps": result.delay_ps,
        "lower_bound_ps": result.lower_bound_ps,
        "area": result.area,
        "rounds": sized.optimum.history.len() - 1,
        "given_delay_ps": sized.given.by_plain_ule().delay_ps,
        "loop_delay_ps": sized.looped.result.delay_ps,
        "ending": ending::to_json(sized.optimum.ending),
        "loop_ending": ending::to_json(sized.looped.ending),
        "warnings": texts(&advice.warnings),
        "notes": advice.notes,
    });
    if let Some((model, [before, after])) = sized.with_slew() {
        json["with_slew"] = json!({
            "model": model,
            "given_delay_ps": before.delay_ps,
            "delay_ps": after.delay_ps,
            "given_period_ps": before.period_ps,
            "period_ps": after.period_ps,
        });
    }
    if let Some((counts, spreads)) = spread {
        text += &format!(
            "\nWires after each cluster: {}\n{}{}\n",
            json::layout(&json!(counts)).trim(),
            spread_table(&spreads, &units).to_text(),
            precision_note()
        );
        let layouts = spreads.iter().map(|spread| {
            json!({
                "beta": spread.beta,
                "segments": spread.segments,
                "wire": spread.wire,
                "delay_ps": spread.delay_ps,
                "ending": ending::to_json(spread.ending),
            })
        });
        json["clusters"] = json!({"wires": counts, "layouts": layouts.collect::<Value>()});
    }
    if sized.free.has_activity() {
        let power =
            power::describe(&Power::of_circuit(&sized.best.circuit, &sized.best.network), &units);
        text += &format!("\n{}", power.text);
        json["power"] = power.json;
    }
    json["circuit"] =
        circuit::write(&sized.free.clone().pinned_at(&sized.optimum.sizes, PinnedSize::Size));
    if let Some(mapped) = sized.mapped() {
        let [before, after] =
            [&sized.given.circuit, mapped].map(|circuit| Totals::of(circuit.instances()));
        json["cells"] = json!({
            "given_area": before.area,
            "area": after.area,
            "given_leakage_nw": before.leakage_nw,
            "leakage_nw": after.leakage_nw,
            "ending": sized.search_ending.map(ending::to_json),
        });
        json["mapped_circuit"] = circuit::write(mapped);
        if let Some(path) = &arguments.tcl {
            input::write(path, &cell_export::circuit_tcl(mapped, &advice.remarks()))?;
        }
    }
    Ok(Output { text, json })
}
