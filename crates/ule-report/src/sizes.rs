//! A gate's size in each of the ways that books give it: x, Cin or widths. The schematic, its
//! legend and the tabs' words use them.

use crate::analysis::Analysis;
use ule_core::formats::number;
use ule_core::formats::number::trimmed;
use ule_core::formats::units::{Quantity, SizeStyle, Units};
use ule_core::model::{Gate, Width};

impl Analysis {
    /// Of the transistors on the path's input, if the gate's transistors are known.
    ///
    /// In a textbook, width is capacitance, so the two add up to Cin. In a process they are in unit
    /// NMOS widths, or in µm if that unit's is known.
    pub fn widths(&self, stage: usize, size: f64) -> Option<Width> {
        let technology = &self.design.technology;
        let drawn = &self.design.stages[stage];
        let (nmos, pmos) = match &drawn.gate {
            Gate::Built(gate) => {
                let widths = gate.figures(technology).inputs[usize::from(drawn.pin)].widths;
                (widths.fall, widths.rise)
            }
            gate => gate.topology()?.pin_widths(technology.pn_ratio),
        };
        let scale = if technology.has_textbook_scale() {
            size / (1.0 + technology.pn_ratio)
        } else {
            size * technology.unit_width_um.unwrap_or(1.0)
        };
        Some(Width { nmos: nmos * scale, pmos: pmos * scale })
    }

    pub fn cin_ff(&self, stage: usize, size: f64) -> f64 {
        size * self.chain.links[stage].unit_cin_ff
    }

    /// `×19.7`, `12.00 C₀` or `8 / 4`. A gate with no known transistors has its Cin in place of
    /// widths.
    pub fn size_words(&self, stage: usize, size: f64, units: &Units) -> String {
        let is_given = !self.chain.links[stage].is_free() && size == self.ule_sizes[stage];
        match (units.sizes, self.widths(stage, size)) {
            (SizeStyle::Drive, _) => number::size(size),
            (SizeStyle::Widths, Some(Width { nmos, pmos })) => {
                format!("{} / {}", trimmed(pmos, 3), trimmed(nmos, 3))
            }
            _ if is_given => units.load(self.cin_ff(stage, size)),
            _ => units.figure(Quantity::Capacitance, self.cin_ff(stage, size)),
        }
    }
}

/// The unit of [`Analysis::widths`].
pub fn width_unit(units: &Units) -> &'static str {
    if units.has_textbook_scale {
        "which add up to C_{in}"
    } else if units.has_real_widths {
        "in µm"
    } else {
        "in unit NMOS widths"
    }
}

/// What the figure under each gate means, in rich text.
pub fn size_legend(units: &Units) -> String {
    match (units.sizes, units.capacitance().symbol) {
        (SizeStyle::Drive, _) => "×4 is as strong as four unit (smallest) inverters.".into(),
        (SizeStyle::Widths, _) => format!("Sizes are PMOS / NMOS widths, {}.", width_unit(units)),
        (SizeStyle::Cin, "C₀") if units.has_textbook_scale => {
            "Sizes are input capacitances, C_{in}. C₀ stands for any unit: C, λ or µm of gate."
                .into()
        }
        (SizeStyle::Cin, "C₀") => {
            "Sizes are input capacitances, C_{in}. C₀ is the unit (smallest) inverter’s.".into()
        }
        (SizeStyle::Cin, _) => "Sizes are input capacitances, C_{in}.".into(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::analysed;
    use ule_core::formats::typed_path;

    /// Example 9.2 of Weste and Harris.
    #[test]
    fn widths_are_those_of_the_book() {
        for (text, expected) in [
            ("nand2 nand2, cin 20, load 100", ["10 / 10", "22.4 / 22.4"]),
            ("aoi22 inv, cin 20, load 100", ["13.3 / 6.67", "21.1 / 10.5"]),
            ("inv x1, nand2 x3, 65nm", ["2 / 1", "6 / 6"]),
        ] {
            let (analysis, units) = analysed(typed_path::read(text, None).unwrap());
            let units = Units { sizes: SizeStyle::Widths, ..units };
            assert_eq!(
                [0, 1].map(|stage| analysis.size_words(stage, analysis.ule_sizes[stage], &units)),
                expected
            );
        }
    }
}
