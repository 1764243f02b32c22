//! The flags that name a model card and its transistors.

use super::input;
use super::output::tell;
use std::path::PathBuf;
use ule_core::error::{Result, listed, quoted};
use ule_core::model::Technology;
use ule_spice::card;
use ule_spice::deck::Process;

#[derive(clap::Args)]
pub(super) struct Card {
    /// A SPICE model card
    #[arg(long, value_name = "CARD")]
    pub card: Option<PathBuf>,
    /// The card's .lib section [default: the technology's, or the card's only or typical one]
    #[arg(long, value_name = "NAME", requires = "card")]
    section: Option<String>,
    /// The NMOS model's or subcircuit's name [default: the technology's, or nmos]
    #[arg(long, value_name = "NAME")]
    nmos: Option<String>,
    /// The PMOS model's or subcircuit's name [default: the technology's, or pmos]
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
        let absolute = |card: &PathBuf| {
            std::path::absolute(card)
                .unwrap_or_else(|_| card.clone())
                .to_string_lossy()
                .into_owned()
        };
        let mut process = Process::new(technology, self.card.as_ref().map(absolute));
        let devices = &mut process.devices;
        devices.length_nm = self.length_nm.unwrap_or(devices.length_nm);
        devices.nmos_width_nm = self
            .width_nm
            .or(self.length_nm.map(|length_nm| 2.0 * length_nm))
            .unwrap_or(devices.nmos_width_nm);
        devices.temperature_c = self.temperature_c.unwrap_or(devices.temperature_c);
        devices.nmos = self.nmos.clone().unwrap_or(devices.nmos.clone());
        devices.pmos = self.pmos.clone().unwrap_or(devices.pmos.clone());
        devices.validate()?;
        if let Some(path) = &self.card {
            let usual = devices.section.clone();
            let read = |bytes: Vec<u8>| {
                input::with_location(absolute(path).as_ref(), card::MAX_BYTES, |location| {
                    card::Card::read(&bytes, location, self.section.as_deref(), usual.as_deref())
                })
            };
            let contents = input::as_stored(path, card::MAX_BYTES).and_then(read);
            let contents = contents.map_err(|error| input::in_file(path, &error))?;
            if !contents.left_out.is_empty() {
                let lines = listed(&contents.left_out);
                tell(&format!(
                    "Only the card's models are used. Its lines that start with these are left out: {lines}."
                ));
            }
            process.use_card(contents).map_err(|error| input::in_file(path, &error))?;
            if let Some(section) =
                process.devices.section.as_ref().filter(|_| self.section.is_none())
            {
                tell(&format!(
                    "Using the card's section {}; --section chooses another.",
                    quoted(section)
                ));
            }
        }
        Ok(process)
    }
}
