//! Quantities as engineers type them: `1.5mm`, `1,5 mm`, `7.4f`, `8.8k`, `1e-15 F`, `4/3`, `16
//! 1/3`, `10 C0`.

use super::number::rounded;
use super::units::{Quantity, Units};
use crate::error::{Error, Result, quoted};

impl Quantity {
    fn examples(self) -> &'static str {
        match self {
            Self::Length => "a length, such as 400 µm or 1.5 mm",
            Self::Capacitance => "a capacitance, such as 7.4 fF or 10 C0",
            Self::Resistance => "a resistance, such as 60 Ω or 8.8k",
            Self::Time => "a time, such as 250 ps or 12 FO4",
            Self::Energy => "an energy, such as 250 fJ",
            Self::Voltage => "a voltage, such as 1.1 V",
            Self::ResistancePerLength => "a resistance for each length, such as 1 Ω/µm",
            Self::CapacitancePerLength => "a capacitance for each length, such as 0.15 fF/µm",
            Self::SheetResistance => "a sheet resistance, such as 0.08 Ω/sq",
            Self::CapacitancePerArea => "a capacitance for each area, such as 58 aF/µm²",
            Self::ResistanceTimesWidth => "a resistance times a width, such as 2 kΩ·µm",
            Self::Frequency => "a frequency, such as 450 MHz",
            Self::Power => "a power, such as 25 µW",
            Self::Size => "a size, such as 8 or ×8",
            Self::Ratio => "a plain number, such as 2 or 4/3",
        }
    }

    /// Spellings of the SI unit, and how many of our units it is.
    fn si_unit(self) -> (&'static [&'static str], f64) {
        match self {
            Self::Length => (&["m"], 1e6),
            Self::Capacitance => (&["F"], 1e15),
            Self::Resistance => (&["ohms", "ohm", "Ω", "\u{2126}", "R"], 1.0),
            Self::Time => (&["s"], 1e12),
            Self::Energy => (&["J"], 1e15),
            Self::Voltage => (&["V"], 1.0),
            Self::Power => (&["W"], 1e6),
            _ => (&[], 1.0),
        }
    }
}

/// The value in µm, fF, Ω, ps, fJ or V. A bare number is in the base unit of `units`.
pub fn parse(text: &str, quantity: Quantity, units: &Units) -> Result<f64> {
    let typed = text.trim();
    let not_understood = || match typed {
        "" => Error::new(format!("type {}", quantity.examples())),
        _ => Error::new(format!("{} is not {}", quoted(typed), quantity.examples())),
    };
    let text = typed.replace('−', "-");
    let text =
        if quantity == Quantity::Size { text.trim_matches(['x', 'X', '×', ' ']) } else { &text };
    let (mut value, mut rest) = leading_number(text)?.ok_or_else(not_understood)?;
    if let Some(after) = rest.strip_prefix('/')
        && let Some((divisor, after)) = leading_number(after.trim_start())?
    {
        (value, rest) = (value / divisor, after);
    } else if let Some((part, after)) =
        leading_fraction(rest).filter(|_| value.fract() == 0.0 && value >= 0.0)
    {
        (value, rest) = (value + part, after.trim_start());
    }
    if quantity == Quantity::Length && rest == "m" {
        return Err(Error::new(format!(
            "{} could mean metres or millimetres; write it in mm",
            quoted(typed)
        )));
    }
    let value = match unit_scale(rest, quantity, units).ok_or_else(not_understood)? {
        1.0 => value,
        // Scaling by a power of ten leaves a speck in the last digit.
        scale => rounded(value * scale, 15),
    };
    if value.is_finite() {
        Ok(value + 0.0)
    } else {
        Err(Error::new(format!("{} is not a finite number", quoted(typed))))
    }
}

/// `85`, `85 C` or `−40 °C`.
pub fn parse_celsius(text: &str) -> Result<f64> {
    let plain = text.trim().replace('−', "-");
    let value = leading_number(plain.trim_end_matches(['C', 'c', '°', 'º', ' ']))?
        .filter(|(_, rest)| rest.is_empty());
    value
        .map(|(celsius, _)| celsius)
        .ok_or_else(|| Error::new(format!("{} is not a temperature, such as 85 °C", quoted(text))))
}

/// A transistor's length or width. A bare number is in nm.
pub fn parse_nanometres(text: &str, units: &Units) -> Result<f64> {
    let to_nm = if text.trim_end().ends_with(|c: char| c.is_ascii_digit()) { 1.0 } else { 1000.0 };
    Ok(rounded(to_nm * parse(text, Quantity::Length, units)?, 12))
}

/// Several values, with spaces, semicolons or commas between them. A comma between two digits is a
/// decimal one.
pub fn parse_list(text: &str, quantity: Quantity, units: &Units) -> Result<Vec<f64>> {
    let parts = text.split([' ', ';']).flat_map(|part| {
        if part.contains('.') {
            part.split(',').collect()
        } else {
            vec![part.trim_end_matches(',')]
        }
    });
    parts.filter(|part| !part.is_empty()).map(|part| parse(part, quantity, units)).collect()
}

/// The `1/3` or `⅓` of a mixed number, and what follows it.
fn leading_fraction(text: &str) -> Option<(f64, &str)> {
    const GLYPHS: [(char, f64); 5] =
        [('⅓', 1.0 / 3.0), ('⅔', 2.0 / 3.0), ('½', 0.5), ('¼', 0.25), ('¾', 0.75)];
    if let Some(found) =
        GLYPHS.iter().find_map(|&(glyph, part)| Some((part, text.strip_prefix(glyph)?)))
    {
        return Some(found);
    }
    let (above, rest) = text.split_once('/')?;
    let (below, rest) = leading_number(rest).ok()??;
    let above = f64::from(above.parse::<u16>().ok()?);
    (above < below).then_some((above / below, rest))
}

/// The number that starts `text`, with a decimal point or comma, and what follows it.
fn leading_number(text: &str) -> Result<Option<(f64, &str)>> {
    let digits_end = |text: &str, also: &[char]| {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        text.len()
            - unsigned.trim_start_matches(|c: char| c.is_ascii_digit() || also.contains(&c)).len()
    };
    let mut end = digits_end(text, &['.', ',']);
    let mantissa = &text[..end];
    if let Some((whole, fraction)) = mantissa.trim_start_matches(['+', '-']).split_once(',') {
        if whole.contains('.') || fraction.contains(['.', ',']) {
            return Err(Error::new(format!(
                "write {} without thousands separators",
                quoted(mantissa)
            )));
        }
        if fraction.len() == 3 && (1..=3).contains(&whole.len()) && !whole.starts_with('0') {
            let cause = format!(
                "{} could mean {whole}{fraction} or {whole}.{fraction}; write one of those",
                quoted(mantissa)
            );
            return Err(Error::new(cause));
        }
    }
    if let Some(exponent) = text[end..].strip_prefix(['e', 'E']) {
        end += 1 + digits_end(exponent, &[]);
    }
    Ok(text[..end].replace(',', ".").parse().ok().map(|value| (value, text[end..].trim_start())))
}

fn unit_scale(unit: &str, quantity: Quantity, units: &Units) -> Option<f64> {
    let per_length = |above: Quantity| {
        let (unit, length) = unit.split_once('/').unwrap_or((unit, "um"));
        let length = Some(length.trim()).filter(|length| !length.is_empty())?;
        Some(
            unit_scale(unit.trim(), above, &units.absolute())?
                / unit_scale(length, Quantity::Length, units)?,
        )
    };
    match (quantity, unit.to_ascii_lowercase().as_str()) {
        (_, "") => Some(units.base(quantity).scale),
        (Quantity::Ratio, "%") => Some(0.01),
        (Quantity::Size | Quantity::Ratio, _) => None,
        (Quantity::ResistancePerLength, _) => per_length(Quantity::Resistance),
        (Quantity::CapacitancePerLength, _) => per_length(Quantity::Capacitance),
        (Quantity::SheetResistance, _) => {
            let (above, below) = unit.split_once('/').unwrap_or((unit, "sq"));
            unit_scale(above.trim(), Quantity::Resistance, units)
                .filter(|_| ["sq", "square", "□"].contains(&below.trim()))
        }
        (Quantity::CapacitancePerArea, _) => {
            let (above, below) = unit.split_once('/').unwrap_or((unit, "um2"));
            let side = Some(below.trim().strip_suffix(['2', '²'])?.trim_end_matches('^'))
                .filter(|side| !side.is_empty())?;
            Some(
                unit_scale(above.trim(), Quantity::Capacitance, &units.absolute())?
                    / unit_scale(side, Quantity::Length, units)?.powi(2),
            )
        }
        (Quantity::ResistanceTimesWidth, _) => {
            let (resistance, width) =
                unit.rsplit_once(['·', '*', '-', '.', ' ']).unwrap_or((unit, "um"));
            Some(
                unit_scale(resistance.trim(), Quantity::Resistance, units)?
                    * unit_scale(width.trim(), Quantity::Length, units)?,
            )
        }
        (Quantity::Frequency, lower) => {
            let scales = [("", 1e-6), ("k", 1e-3), ("m", 1.0), ("g", 1e3)];
            scales
                .iter()
                .find(|(prefix, _)| *prefix == lower.trim_end_matches("hz"))
                .map(|(_, scale)| *scale)
        }
        (Quantity::Capacitance, "c0" | "c₀" | "c") => Some(units.c0_ff),
        // A textbook gives a capacitance as the width of transistor that has it.
        (Quantity::Capacitance, "λ" | "lambda" | "µm" | "μm" | "um")
            if units.has_textbook_scale =>
        {
            Some(units.c0_ff)
        }
        (Quantity::Resistance, "r0" | "r₀") => Some(units.r0_ohm),
        (Quantity::Time, "τ" | "tau" | "t") => Some(units.tau_ps),
        (Quantity::Time, "fo4") => Some(units.fo4_ps),
        (Quantity::Length, "micron" | "microns") => Some(1.0),
        (Quantity::Length, "cm") => Some(1e4),
        // As in SPICE, a lone f is femto. A lone F is farads.
        (Quantity::Capacitance, _) if unit == "f" => Some(1.0),
        _ => {
            let (spellings, scale) = quantity.si_unit();
            let without = |spelling: &&str| {
                let (prefix, tail) =
                    unit.split_at_checked(unit.len().checked_sub(spelling.len())?)?;
                tail.eq_ignore_ascii_case(spelling).then_some(prefix)
            };
            Some(
                prefix_scale(spellings.iter().find_map(without).unwrap_or(unit).trim(), quantity)?
                    * scale,
            )
        }
    }
}

fn prefix_scale(prefix: &str, quantity: Quantity) -> Option<f64> {
    let is_resistance = quantity == Quantity::Resistance;
    Some(match prefix.to_ascii_lowercase().as_str() {
        "" => 1.0,
        "a" => 1e-18,
        "f" => 1e-15,
        "p" => 1e-12,
        "n" => 1e-9,
        "u" | "µ" | "μ" => 1e-6,
        "m" if is_resistance && prefix == "M" => 1e6,
        "m" => 1e-3,
        "k" if is_resistance => 1e3,
        "meg" if is_resistance => 1e6,
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::Quantity::*;
    use super::*;
    use crate::formats::units::UnitSystem;
    use crate::model::Technology;

    fn read(text: &str, quantity: Quantity) -> Result<f64> {
        parse(text, quantity, &Units::natural(&Technology::ule_65nm()))
    }

    #[test]
    fn what_engineers_type_is_read() {
        for (quantity, value, texts) in [
            (Length, 1500.0, &["1.5mm", "1500 um", "1,5 mm", "1500", " 1500µm "][..]),
            (Length, 1500.0, &["1500u", "1.5 MM", "0.15cm", "1500\u{a0}μm", "3/2 mm"]),
            (
                Capacitance,
                7.4,
                &["7.4f", "7.4 fF", "7.4ff", "7.4e-15 F", "10 C0", "10C₀", "0,0074 pF", "7400a"],
            ),
            (Capacitance, 1.0, &["1e-15 F", "1E-15F", "0,001p"]),
            (
                Resistance,
                8800.0,
                &["8.8k", "8.8 kΩ", "8.8K", "8800 Ohm", "8.8 kohms", "0.0088M", "1 R0"],
            ),
            (Ratio, 4.0 / 3.0, &["4/3", "4 / 3", "1 1/3", "1⅓"]),
            (Size, 8.0, &["8", "x8", "×8", "8X", "+8.0"]),
            (Time, 65.12, &["10 tau", "2 FO4", "0.06512ns"]),
            (SheetResistance, 0.08, &["0.08", "0.08 Ω/sq", "80 mohm/square"]),
            (CapacitancePerArea, 0.058, &["0.058", "58 aF/µm²", "58 aF/um^2", "58 pF/mm2"]),
            (ResistanceTimesWidth, 2000.0, &["2", "2 kΩ·µm", "2k", "2000 ohm um", "2 ohm*mm"]),
            (Frequency, 450.0, &["450", "450 MHz", "0.45GHz", "450e6 Hz"]),
            (Power, 1500.0, &["1500", "1.5 mW", "0.0015 W"]),
            (Voltage, 1.1, &["1.1", "1,1 V", "1100 mV"]),
            (ResistancePerLength, 0.04, &["0.04", "40 Ω/mm", "0.04 ohm/um", "40 mΩ/µm"]),
            (CapacitancePerLength, 0.15, &["0.15 fF/µm", "150 aF/um", "0.15 pF/mm", "0.15f"]),
        ] {
            for text in texts {
                assert_eq!(read(text, quantity), Ok(value), "{text}");
            }
        }
    }

    #[test]
    fn what_is_ambiguous_or_wrong_says_why() {
        for (text, quantity, cause) in [
            ("1,500", Length, "1500 or 1.500"),
            ("1,500.5", Length, "thousands"),
            ("1.5m", Length, "metres or millimetres"),
            ("5 fF", Length, "not a length"),
            ("5 mm", Capacitance, "not a capacitance"),
            ("", Capacitance, "type a capacitance"),
            ("1/0", Ratio, "finite"),
            ("1e999", Ratio, "finite"),
            ("NaN", Ratio, "not a plain number"),
            ("1.2.3", Ratio, "not a plain number"),
            ("1 500", Length, "not a length"),
            ("3/", Length, "not a length"),
        ] {
            let message = read(text, quantity).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    #[test]
    fn a_fields_own_text_reads_back_in_every_unit_system() {
        for system in UnitSystem::ALL {
            let units = Units::new(system, &Technology::ule_65nm());
            for quantity in
                [Length, Capacitance, Resistance, Time, Energy, Voltage, CapacitancePerLength, Size]
            {
                for value in [1e-6, 0.37, 1480.0, 2.5e7, 1e12] {
                    let back = parse(&units.exact(quantity, value), quantity, &units).unwrap();
                    assert!((back / value - 1.0).abs() < 1e-6, "{quantity:?} {value}");
                }
            }
        }
    }
}
