//! The flags that name a model card and its transistors.

use super::input;
use crate::error::{Error, Result, quoted};
use crate::formats::spice::Process;
use crate::formats::text::decode;
use crate::model::Technology;
use std::path::PathBuf;

const MAX_BYTES: usize = 64 << 20;

#[derive(clap::Args)]
pub(super) struct Card {
    /// A SPICE model card
    #[arg(long, value_name = "CARD")]
    pub card: Option<PathBuf>,
    /// The NMOS model's name [default: the technology's, or nmos]
    #[arg(long, value_name = "NAME")]
    nmos: Option<String>,
    /// The PMOS model's name [default: the technology's, or pmos]
    #[arg(long, value_name = "NAME")]
    pmos: Option<String>,
    /// The channel length [default: the technology's, or 65]
    #[arg(long, value_name = "L")]
    length_nm: Option<f64>,
    /// The unit inverter's NMOS width [default: the technology's, or twice the length]
    #[arg(long, value_name = "W")]
    width_nm: Option<f64>,
    /// [default: the technology's, or 27]
    #[arg(long, value_name = "T", allow_negative_numbers = true)]
    temperature_c: Option<f64>,
}

impl Card {
    pub fn process(&self, technology: &Technology) -> Result<Process> {
        // ngspice may run in another folder.
        let absolute =
            |card: &PathBuf| std::path::absolute(card).unwrap_or_else(|_| card.clone()).to_string_lossy().into_owned();
        let mut process = Process::new(technology, self.card.as_ref().map(absolute));
        let devices = &mut process.devices;
        devices.length_nm = self.length_nm.unwrap_or(devices.length_nm);
        devices.nmos_width_nm =
            self.width_nm.or(self.length_nm.map(|length_nm| 2.0 * length_nm)).unwrap_or(devices.nmos_width_nm);
        devices.temperature_c = self.temperature_c.unwrap_or(devices.temperature_c);
        devices.nmos = self.nmos.clone().unwrap_or(devices.nmos.clone());
        devices.pmos = self.pmos.clone().unwrap_or(devices.pmos.clone());
        devices.validate()?;
        if let Some(card) = &self.card {
            input::read(card, MAX_BYTES, |bytes| {
                check_models(bytes, [("nmos", &devices.nmos), ("pmos", &devices.pmos)])
            })?;
        }
        Ok(process)
    }
}

fn check_models(bytes: &[u8], wanted: [(&str, &str); 2]) -> Result<()> {
    if bytes.contains(&0) || bytes.starts_with("\u{feff}".as_bytes()) {
        return Err(Error::new("ngspice cannot read UTF-16 or a byte-order mark; save the card as plain text"));
    }
    let text = decode(bytes)?.to_ascii_lowercase();
    let lines: Vec<Vec<_>> = text
        .lines()
        .map(|line| line.split([' ', '\t', '(']).filter(|word| !word.is_empty()).take(3).collect())
        .collect();
    // The models may be in another file, and then only ngspice can tell.
    if lines.iter().any(|words| words.first().is_some_and(|word| word.starts_with(".inc") || *word == ".lib")) {
        return Ok(());
    }
    for (kind, name) in wanted {
        let of_kind = lines.iter().filter(|words| {
            words.len() >= 2 && words[0] == ".model" && words.get(2).is_none_or(|found| *found == kind)
        });
        // The bins of one model are named name.1, name.2 and so on.
        let mut names: Vec<_> = of_kind
            .map(|words| {
                words[1]
                    .rsplit_once('.')
                    .filter(|(_, bin)| bin.parse::<u32>().is_ok())
                    .map_or(words[1], |(name, _)| name)
            })
            .collect();
        names.dedup();
        if !names.contains(&name.to_ascii_lowercase().as_str()) {
            let known: Vec<_> = names.iter().take(10).map(|name| quoted(name)).collect();
            let advice = if known.is_empty() {
                "it has none".into()
            } else {
                format!("choose from {} with --{kind}", known.join(", "))
            };
            return Err(Error::new(format!(
                "there is no {} model called {}; {advice}",
                kind.to_ascii_uppercase(),
                quoted(name)
            )));
        }
    }
    Ok(())
}
