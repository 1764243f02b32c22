//! The transistors that a deck is made of.

use crate::card::Card;
use crate::numbers::number;
use crate::subcircuit::{GEOMETRY, Subcircuit};
use std::sync::Arc;
use ule_core::error::{Error, Result, quoted};
use ule_core::formats::number::trimmed;
use ule_core::formats::text::one_line;
use ule_core::model::{Devices, Technology};

/// Drains and sources are this many channel lengths long. That is 5λ, a contacted diffusion in the
/// λ rules of Weste and Harris, CMOS VLSI Design. The presets were fitted with it.
const DIFFUSION_LENGTHS: f64 = 2.5;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Polarity {
    N,
    P,
}

#[derive(Debug, Clone)]
pub struct Process {
    pub devices: Devices,
    /// The model card's path. Without one, a simple model is built in.
    pub card: Option<String>,
    /// Multiplies the simulated time, for transistors that are slower than expected.
    pub patience: f64,
    /// What the card holds, where it has been read.
    contents: Arc<Card>,
    /// The NMOS and the PMOS, if they are not plain models.
    subcircuits: [Option<Subcircuit>; 2],
}

impl Process {
    /// The transistors that the technology was fitted to, or else those of a 65 nm process.
    pub fn new(technology: &Technology, card: Option<String>) -> Self {
        Self::with_devices(
            technology.fit.as_ref().map(|fit| fit.devices.clone()).unwrap_or_default(),
            card,
        )
    }

    pub fn with_devices(devices: Devices, card: Option<String>) -> Self {
        Self { devices, card, patience: 1.0, contents: Arc::default(), subcircuits: [None, None] }
    }

    /// An error lists the transistors that the card does have.
    pub fn use_card(&mut self, card: Card) -> Result<()> {
        self.subcircuits = [
            card.transistor("nmos", &self.devices.nmos)?,
            card.transistor("pmos", &self.devices.pmos)?,
        ];
        self.devices.section.clone_from(&card.section);
        self.contents = card.into();
        Ok(())
    }

    /// The width of one PMOS over that of one NMOS. A card with bins may hold only the width that
    /// was fitted, and another P/N ratio then takes more copies of that.
    pub fn pmos_ratio(&self, technology: &Technology) -> f64 {
        technology
            .fit
            .as_ref()
            .filter(|_| self.contents.has_bins)
            .map_or(technology.pn_ratio, |fit| fit.pn_ratio)
    }

    /// The lines that define the models and the conditions.
    pub(crate) fn models(&self, technology: &Technology) -> Result<String> {
        let models = match (&self.card, &self.contents.text, &self.devices.section) {
            (None, ..) => built_in_models(&self.devices, technology),
            (Some(card), Some(text), section) => {
                let section = section
                    .as_ref()
                    .map(|section| format!(", section {section}"))
                    .unwrap_or_default();
                let name = one_line(&format!("{card}{section}")).replace('\\', "/");
                format!(
                    "* A copy of the models in {name}. Check that you may share them.\n{text}\n"
                )
            }
            (Some(card), ..) if card.contains(|c: char| c.is_control() || "\"';$".contains(c)) => {
                return Err(Error::new(format!(
                    "SPICE cannot include {}; take quotes, ; and $ out of the path",
                    quoted(card)
                )));
            }
            (Some(card), None, Some(section)) => format!(".lib \"{card}\" {}\n", one_line(section)),
            (Some(card), None, None) => format!(".include \"{card}\"\n"),
        };
        Ok(format!(
            "{models}.temp {}\nvdd vdd 0 {}\n",
            number(self.devices.temperature_c),
            number(technology.vdd_v)
        ))
    }

    /// The lines of some copies of a transistor in parallel. `nodes` are its drain, gate, source
    /// and body.
    pub fn transistor(
        &self,
        polarity: Polarity,
        label: &str,
        nodes: [&str; 4],
        width_nm: f64,
        copies: &str,
    ) -> String {
        if self.subcircuits[polarity as usize].is_none() || !self.contents.declares_m {
            return format!(
                "{} m={{{copies}}}\n",
                self.one_transistor(polarity, label, nodes, width_nm)
            );
        }
        // A card's own `m` may do nothing. So one copy's currents are measured, and sources draw
        // those of the others.
        let [drain, gate, source] = ["d", "g", "s"].map(|pin| format!("{pin}{label}"));
        let multiplied = |(inner, outer): (&String, &str)| {
            format!("v{inner} {outer} {inner} 0\nf{inner} {outer} 0 v{inner} {{{copies}-1}}\n")
        };
        let sources: String =
            [&drain, &gate, &source].into_iter().zip(nodes).map(multiplied).collect();
        format!(
            "{}\n{sources}",
            self.one_transistor(polarity, label, [&drain, &gate, &source, nodes[3]], width_nm)
        )
    }

    /// Without its line's end.
    pub(crate) fn one_transistor(
        &self,
        polarity: Polarity,
        label: &str,
        nodes: [&str; 4],
        width_nm: f64,
    ) -> String {
        let model = if polarity == Polarity::N { &self.devices.nmos } else { &self.devices.pmos };
        let subcircuit = self.subcircuits[polarity as usize].as_ref();
        // Lengths are in µm, unless the card scales them itself.
        let scale = self
            .contents
            .scale
            .or(subcircuit.is_some_and(|subcircuit| subcircuit.takes_microns).then_some(1e-6));
        let (unit_nm, length_mark, area_mark) =
            scale.map_or((1000.0, "u", "p"), |scale| (scale * 1e9, "", ""));
        let length = self.devices.length_nm / unit_nm;
        let width = width_nm / unit_nm;
        let diffusion = DIFFUSION_LENGTHS * length;
        let [l, w, perimeter] =
            [length, width, 2.0 * (width + diffusion)].map(|value| number(value) + length_mark);
        let area = number(width * diffusion) + area_mark;
        let values = GEOMETRY.into_iter().zip([&l, &w, &area, &area, &perimeter, &perimeter]);
        let taken = values.filter(|(key, _)| {
            subcircuit.is_none_or(|subcircuit| subcircuit.parameters.contains(key))
        });
        let shape: Vec<_> = taken.map(|(key, value)| format!("{key}={value}")).collect();
        let (letter, order) =
            subcircuit.map_or(('m', vec![0, 1, 2, 3]), |subcircuit| ('x', subcircuit.order()));
        let nodes: Vec<_> = order.into_iter().map(|place| nodes[place]).collect();
        format!("{letter}{label} {} {model} {}", nodes.join(" "), shape.join(" "))
    }
}

/// Square-law transistors (Shichman and Hodges, 1968: SPICE's level 1) whose unit inverter has
/// about the technology's R0, C0 and p_inv.
fn built_in_models(devices: &Devices, technology: &Technology) -> String {
    /// Found by matching the delay of an inverter with a fan-out of four.
    const CURRENT_FACTOR: f64 = 0.95;
    /// A usual Vt for logic, as a share of the supply. `CURRENT_FACTOR` was matched with it.
    const VT_SHARE: f64 = 0.25;
    let Technology { vdd_v, r0_ohm, c0_ff, p_inv, pn_ratio, .. } = *technology;
    let threshold = VT_SHARE * vdd_v;
    let squares = devices.nmos_width_nm / devices.length_nm;
    // R0 is the mean of the two edges' resistances.
    let nmos_ohm = r0_ohm / ((1.0 + technology.mobility() / pn_ratio) / 2.0);
    let gain = 2.0 * CURRENT_FACTOR * vdd_v / nmos_ohm / squares / (vdd_v - threshold).powi(2);
    let farads_per_metre = c0_ff * 1e-6 / (devices.nmos_width_nm * (1.0 + pn_ratio));
    let junction = p_inv * farads_per_metre / (DIFFUSION_LENGTHS * 1e-9 * devices.length_nm);
    let model = |name: &str, kind: &str, threshold: f64, gain: f64| {
        let [vto, kp, cgso, cj] =
            [threshold, gain, farads_per_metre, junction].map(|value| trimmed(value, 4));
        format!(".model {name} {kind} level=1 vto={vto} kp={kp} cgso={cgso} cj={cj} mj=0\n")
    };
    format!(
        "* A simple built-in device model, not a real process: square-law transistors matched to R0 and C0.\n{}{}",
        model(&devices.nmos, "nmos", threshold, gain),
        model(&devices.pmos, "pmos", -threshold, gain / technology.mobility()),
    )
}
