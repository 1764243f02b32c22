//! What a user picks from a model card, and a first guess at it. A card seldom states its least
//! length or its supply.

use serde::{Deserialize, Serialize};
use ule_core::formats::presets;
use ule_core::formats::presets::Preset;
use ule_core::model::{Devices, Fit};

/// The lengths that processes are named after.
const NODES_NM: [f64; 19] = [
    7., 10., 14., 15., 16., 20., 22., 28., 32., 40., 45., 55., 65., 90., 130., 180., 250., 350.,
    500.,
];
/// A card's heading is in its first lines. Later comments are of single parameters, and mislead.
const HEADING_LINES: usize = 40;
/// A number outside these is taken for something else, since hardly any CMOS logic has it.
const LENGTHS_NM: std::ops::RangeInclusive<f64> = 5.0..=5000.0;
const SUPPLIES_V: std::ops::RangeInclusive<f64> = 0.3..=5.5;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct CardChoice {
    /// The name of the file that includes the others.
    pub file: String,
    pub section: Option<String>,
    pub nmos: String,
    pub pmos: String,
    pub length_nm: f64,
    pub width_nm: f64,
    pub vdd_v: f64,
}

impl CardChoice {
    pub(super) fn new(file: &str, devices: Devices, vdd_v: f64) -> Self {
        let Devices { section, nmos, pmos, length_nm, nmos_width_nm, .. } = devices;
        Self { file: file.into(), section, nmos, pmos, length_nm, width_nm: nmos_width_nm, vdd_v }
    }

    pub fn devices(&self) -> Devices {
        let Self { section, nmos, pmos, length_nm, width_nm, .. } = self.clone();
        Devices { length_nm, nmos_width_nm: width_nm, nmos, pmos, section, ..Devices::default() }
    }
}

/// The preset that has an NMOS of this name, unless every card could.
pub(super) fn known_process(nmos: &str) -> Option<(&'static Preset, &'static Fit)> {
    let found = presets::fitted()
        .find(|(.., fit)| fit.devices.nmos == nmos && nmos != Devices::default().nmos);
    found.map(|(preset, _, fit)| (preset, fit))
}

/// What a card's name and its first comments say.
pub(super) struct Heading<'a> {
    file: &'a str,
    length_nm: Option<f64>,
    vdd_v: Option<f64>,
}

impl<'a> Heading<'a> {
    pub fn of(file: &'a str, text: &str) -> Self {
        let comments = text.lines().take(HEADING_LINES).filter(|line| line.starts_with('*'));
        let lines: Vec<_> =
            [file].into_iter().chain(comments).map(str::to_ascii_lowercase).collect();
        let length_nm = lines.iter().find_map(|line| nanometres(line)).or(node_in(file));
        Self { file, length_nm, vdd_v: lines.iter().find_map(|line| supply_v(line)) }
    }

    /// Gives what the guess rests on, too. There must be a PMOS.
    pub fn guess(&self, nmos: &str, pmos_names: &[String]) -> (CardChoice, String) {
        if let Some((preset, fit)) =
            known_process(nmos).filter(|(_, fit)| pmos_names.contains(&fit.devices.pmos))
        {
            return (
                CardChoice::new(self.file, fit.devices.clone(), fit.vdd_v),
                format!("those of {}", preset.label),
            );
        }
        let named_nm = node_in(nmos).or(self.length_nm);
        let length_nm = named_nm.unwrap_or(Devices::default().length_nm);
        let distance = |fit: &&Fit| (fit.devices.length_nm / length_nm).ln().abs();
        let predictive = presets::fitted()
            .map(|(.., fit)| fit)
            .filter(|fit| fit.devices.nmos == Devices::default().nmos);
        let nearest = predictive.min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let vdd_v =
            self.vdd_v.filter(|_| named_nm == self.length_nm).or(nearest.map(|fit| fit.vdd_v));
        let differs_by_letter = |pmos: &&String| {
            pmos.len() == nmos.len()
                && nmos.chars().zip(pmos.chars()).all(|pair| pair.0 == pair.1 || pair == ('n', 'p'))
        };
        let pmos = pmos_names.iter().find(differs_by_letter).unwrap_or(&pmos_names[0]).clone();
        let devices = Devices {
            nmos: nmos.into(),
            pmos,
            length_nm,
            nmos_width_nm: 2.0 * length_nm,
            ..Devices::default()
        };
        let basis = if named_nm.is_some() {
            "guessed from its names or its heading"
        } else {
            "only a guess"
        };
        (CardChoice::new(self.file, devices, vdd_v.unwrap_or(1.0)), basis.into())
    }
}

/// The 45 of `ptm_45nm_hp.pm`.
fn nanometres(line: &str) -> Option<f64> {
    line.match_indices("nm").find_map(|(place, _)| {
        let before = line[..place].trim_end();
        let digits = &before[before.trim_end_matches(|c: char| c.is_ascii_digit()).len()..];
        digits.parse().ok().filter(|length_nm| LENGTHS_NM.contains(length_nm))
    })
}

/// The 90 of `n90`.
fn node_in(name: &str) -> Option<f64> {
    let numbers =
        name.split(|c: char| !c.is_ascii_digit()).filter(|digits| !digits.starts_with('0'));
    numbers.filter_map(|digits| digits.parse().ok()).find(|length_nm| NODES_NM.contains(length_nm))
}

/// The 0.7 of `nominal vdd = 0.7v`.
fn supply_v(line: &str) -> Option<f64> {
    let value = line.split_once("vdd")?.1.trim_start_matches([' ', '=', ':']);
    value
        .split(|c: char| !c.is_ascii_digit() && c != '.')
        .next()?
        .parse()
        .ok()
        .filter(|vdd_v| SUPPLIES_V.contains(vdd_v))
}
