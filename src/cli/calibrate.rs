//! `ule calibrate`.

use super::card::Card;
use super::input;
use super::output::{Output, tell, warning_lines};
use std::path::PathBuf;
use ule_core::error::{Error, Result};
use ule_core::formats::number::figure;
use ule_core::formats::{json, technology};
use ule_core::model::{Technology, Topology};
use ule_report::technology::fit_table;
use ule_spice::{Calibrated, Calibration, Program};

/// The gates that the presets were fitted with.
const USUAL_GATES: &str = "nand2,nand3,nand4,nor2,nor3,nor4,xor2,mux2,aoi21,aoi22,oai21,oai22";

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    card: Card,
    /// The supply
    #[arg(long, value_name = "V", default_value_t = 1.1)]
    vdd: f64,
    /// The unit inverter's PMOS width over its NMOS width
    #[arg(long, value_name = "K", default_value_t = 2.0)]
    pn_ratio: f64,
    /// The gates to fit beside the inverter
    #[arg(long, value_name = "LIST", default_value = USUAL_GATES)]
    gates: String,
    /// Write the technology here, and print a table of the fit instead
    #[arg(short, long, value_name = "FILE")]
    out: Option<PathBuf>,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let Arguments { vdd, pn_ratio, gates, out, .. } = arguments;
    let card = arguments
        .card
        .card
        .as_ref()
        .ok_or_else(|| Error::at("--card", "is needed, to name a SPICE model card"))?;
    if let Some(out) = out.as_ref().filter(|out| {
        out.parent().is_some_and(|folder| !folder.as_os_str().is_empty() && !folder.is_dir())
    }) {
        return Err(input::in_file(out, &Error::new("cannot be written: there is no such folder")));
    }
    let process = arguments.card.process(&Technology::textbook())?;
    let card_name = card.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let gates = gates
        .split(',')
        .map(Topology::parse)
        .collect::<Result<_>>()
        .map_err(|e| e.within("--gates"))?;
    tell(&format!(
        "Calibrating at {vdd} V, with a channel length of {} nm",
        process.devices.length_nm
    ));
    // At each tenth.
    let progress = |done: usize, total: usize| {
        if done * 10 / total > (done - 1) * 10 / total {
            tell(&format!("{done} of {total} simulations"));
        }
    };
    let calibration = Calibration { process, vdd_v: *vdd, pn_ratio: *pn_ratio, gates, card_name };
    let Calibrated { technology: fitted, warnings, .. } =
        calibration.run(&Program, &progress).map_err(|e| input::in_file(card, &e))?;
    // Standard output may be the technology's file, which has no place for them.
    for line in warning_lines(&warnings).lines() {
        tell(line);
    }
    let json = technology::write_in_full(&fitted);
    let Some((out, fit)) = out.as_ref().zip(fitted.fit.as_ref()) else {
        return Ok(Output { text: json::layout(&json), json });
    };
    input::write(out, &json::layout(&json))?;
    let [tau, fo4, c0] = [fitted.tau_ps(), fitted.fo4_ps(), fitted.c0_ff].map(figure);
    Ok(Output {
        text: format!("τ = {tau} ps, FO4 = {fo4} ps, C0 = {c0} fF\n\n{}", fit_table(fit).to_text()),
        json,
    })
}
