//! A path in one line of text: `nand2 nor3 inv, cin 8, load 45`.

mod wire;
mod words;

use super::units::{Quantity, Units};
use super::{function, presets, quantity};
use crate::error::{Error, Result, quoted};
use crate::model::limits::{BRANCHING, MAX_STAGES, POSITIVE};
use crate::model::{Design, Effort, Gate, PinnedSize, Rc, Stage, Technology, Wire};
use wire::Wiring;
use words::{Key, Word};

/// Far more than anyone types on one line. The message quotes it.
const MAX_CHARS: usize = 2000;
/// The load of a path that names none, over its input capacitance. Two inverters then have the
/// books' stage effort of 4.
const USUAL_GAIN: f64 = 16.0;

/// `like` gives the technology, the input capacitance and the load, where the text does not.
pub fn read(text: &str, like: Option<&Design>) -> Result<Design> {
    if text.chars().nth(MAX_CHARS).is_some() {
        return Err(Error::new("a typed path can have at most 2,000 characters"));
    }
    let words = words::words(text);
    let technology = technology_for(&words, like)?;
    let layer = like.and_then(Design::usual_layer).filter(|&layer| layer < technology.layers.len());
    let layer = layer.or((!technology.layers.is_empty()).then_some(0));
    let mut path =
        Path { technology, layer, stages: Vec::new(), wirings: Vec::new(), given: Vec::new() };
    let mut rest = &words[..];
    while !rest.is_empty() {
        rest = path.take(rest)?;
    }
    path.finish(like)
}

/// One gate: its name, or its g and p.
pub fn read_gate(text: &str, technology: &Technology) -> Result<Gate> {
    let words = words::words(&text.chars().take(MAX_CHARS).collect::<String>());
    let mut path = Path {
        technology: technology.clone(),
        layer: None,
        stages: Vec::new(),
        wirings: Vec::new(),
        given: Vec::new(),
    };
    let mut rest = &words[..];
    while !rest.is_empty() {
        rest = path.take(rest)?;
    }
    match &path.stages[..] {
        [only]
            if *only == Stage::new(only.gate.clone())
                && path.given.is_empty()
                && path.wirings.is_empty() =>
        {
            Ok(only.gate.clone())
        }
        _ => Err(Error::new(
            "type one inverting gate, such as inv, nand3, nor2 or aoi22, or else “g 2 p 4”",
        )),
    }
}

/// Whether a path was typed in real units, though its technology is the textbook's.
pub fn has_real_units(design: &Design) -> bool {
    design.stages.iter().any(|stage| stage.has_wire() || stage.gate.is_driver())
}

/// The textbook's, unless the first wire is only a length, which needs a process to mean anything.
fn technology_for(words: &[Word], like: Option<&Design>) -> Result<Technology> {
    if let Some(Word::Preset(name)) = words.iter().find(|word| matches!(word, Word::Preset(_))) {
        return presets::by_name(name);
    }
    let first_wire = words.iter().position(|word| *word == Word::Key(Key::Wire));
    let values = first_wire.map(|place| wire_values(&words[place + 1..])).unwrap_or_default();
    let needs_process = matches!(values[..], [only] if wire::quantity_of(only) == Quantity::Length);
    Ok(match like {
        Some(design) => design.technology.clone(),
        None if needs_process => Technology::ule_65nm(),
        None => Technology::textbook(),
    })
}

/// After the first, a bare number is the count of the next gates.
fn wire_values(words: &[Word]) -> Vec<&str> {
    let mut values = Vec::new();
    while let Some(Word::Value(value)) = words.get(values.len()) {
        if !values.is_empty() && count(value).is_some() {
            break;
        }
        values.push(value.as_str());
    }
    values
}

/// The 3 of `3 inv` or `3x inv`.
fn count(value: &str) -> Option<usize> {
    value.trim_end_matches(['x', 'X', '×', '*', ' ']).parse().ok()
}

struct Path {
    technology: Technology,
    /// For a wire that names none: that of the wire before it.
    layer: Option<usize>,
    stages: Vec<Stage>,
    /// For each stage, as far as any has one.
    wirings: Vec<Wiring>,
    /// Values that belong to the whole path.
    given: Vec<(Key, f64)>,
}

impl Path {
    /// Takes one phrase, and gives the words after it.
    fn take<'a>(&mut self, words: &'a [Word]) -> Result<&'a [Word]> {
        match words {
            [Word::Key(Key::Wire), rest @ ..] => self.take_wire(rest),
            // “To a load of 45” says it twice.
            [Word::Key(first), Word::Key(second), ..] if first == second => Ok(&words[1..]),
            [Word::Key(Key::SideLoad), Word::Key(Key::Load), Word::Value(value), rest @ ..] => {
                self.set(Key::SideLoad, value).map(|()| rest)
            }
            [Word::Key(key), Word::Value(value), rest @ ..] => self.set(*key, value).map(|()| rest),
            [Word::Value(value), Word::Key(Key::Driver), rest @ ..] => {
                self.set(Key::Driver, value).map(|()| rest)
            }
            [Word::Key(Key::Size), rest @ ..] if self.stages.is_empty() => Ok(rest),
            [Word::Key(_), ..] => {
                Err(Error::new("a word such as cin, load or b needs a number after it"))
            }
            [Word::Value(value), Word::Gates(gates), rest @ ..] if count(value).is_some() => {
                let count = count(value).unwrap_or(1).min(MAX_STAGES + 1);
                Design::check_stage_count(self.stages.len() + count * gates.len())?;
                self.stages
                    .extend(gates.repeat(count).into_iter().map(Gate::Standard).map(Stage::new));
                Ok(rest)
            }
            [Word::Gates(gates), rest @ ..] => {
                self.stages.extend(gates.iter().copied().map(Gate::Standard).map(Stage::new));
                Ok(rest)
            }
            [Word::Function(text), rest @ ..] => {
                let gate =
                    function::read(text, false).map_err(|error| error.within(quoted(text)))?;
                let pin = gate.figures(&self.technology).slowest_input();
                self.stages.push(Stage { pin, ..Stage::new(Gate::Built(gate.into())) });
                Ok(rest)
            }
            // A ring's load is its own input.
            [Word::Ring, rest @ ..] => self.set(Key::ElectricalEffort, "1").map(|()| rest),
            [Word::Source, rest @ ..] => {
                self.stages.push(Stage::new(Gate::Source));
                Ok(rest)
            }
            [Word::Fork, rest @ ..] => self.wiring().map(Wiring::fork).map(|()| rest),
            [Word::Back, rest @ ..] => self.wiring()?.go_back().map(|()| rest),
            [Word::Preset(_), rest @ ..] => Ok(rest),
            [Word::Value(value), ..] => Err(Error::new(format!(
                "say what {} is, with a word such as cin or load before it",
                quoted(value)
            ))),
            [Word::Unknown(word), ..] => Err(Error::new(format!(
                "{} is not a gate such as inv, nand3, nor2 or aoi22, nor a word such as cin, load, b or wire",
                quoted(word)
            ))),
            [] => Ok(words),
        }
    }

    fn take_wire<'a>(&mut self, words: &'a [Word]) -> Result<&'a [Word]> {
        let values = wire_values(words);
        let mut rest = &words[values.len()..];
        if let [Word::Unknown(name), after @ ..] = rest
            && !values.is_empty()
        {
            self.layer = Some(self.technology.find_layer(name)?);
            rest = after;
        }
        let wire =
            wire::read(&values, self.layer, &mut self.technology).map_err(|e| e.within("wire"))?;
        self.layer = wire.layer().or(self.layer);
        self.wiring()?.extend(wire);
        Ok(rest)
    }

    fn wiring(&mut self) -> Result<&mut Wiring> {
        self.last_stage()?;
        self.wirings.resize_with(self.stages.len(), Wiring::default);
        Ok(&mut self.wirings[self.stages.len() - 1])
    }

    fn last_stage(&mut self) -> Result<&mut Stage> {
        self.stages.last_mut().ok_or_else(|| {
            Error::new("start with a gate, such as inv, or with “driver 2k” or “source”")
        })
    }

    fn set(&mut self, key: Key, text: &str) -> Result<()> {
        let units = Units::natural(&self.technology);
        let value = match key {
            Key::Cin | Key::Load | Key::SideLoad | Key::Capacitor => {
                quantity::parse(text, Quantity::Capacitance, &units)
            }
            Key::Driver | Key::Resistor => quantity::parse(text, Quantity::Resistance, &units),
            Key::Fo4 | Key::Tau => quantity::parse(text, Quantity::Time, &units.absolute()),
            _ => quantity::parse(text, Quantity::Ratio, &units),
        }?;
        match key {
            Key::Size => self.last_stage()?.pinned = Some(PinnedSize::Size(value)),
            Key::Branching if !self.stages.is_empty() => self.last_stage()?.branching = value,
            Key::Resistor => self.wiring()?.extend(Wire::Lumped(Rc { r_ohm: value, c_ff: 0.0 })),
            Key::SideLoad | Key::Capacitor => {
                if !self.wiring()?.load(value) {
                    let stage = self.last_stage()?;
                    *(if key == Key::Capacitor {
                        &mut stage.near_load_ff
                    } else {
                        &mut stage.far_load_ff
                    }) += value;
                }
            }
            Key::LogicalEffort | Key::Parasitic => self.set_effort(key, value),
            Key::Driver if !self.stages.is_empty() => {
                return Err(Error::new("a driver can only start the path"));
            }
            _ if self.given(key).is_some() => {
                return Err(Error::new(format!(
                    "{} is a second value for one thing",
                    quoted(text)
                )));
            }
            _ => self.given.push((key, value)),
        }
        if key == Key::Driver {
            self.stages.push(Stage::new(Gate::driver()));
        }
        Ok(())
    }

    /// Of the gate before it. With none before it, it makes one.
    fn set_effort(&mut self, key: Key, value: f64) {
        let custom = || {
            Stage::new(Gate::Custom { name: "Custom".into(), effort: Effort { g: 1.0, p: 1.0 } })
        };
        let mut stage = self.stages.pop().unwrap_or_else(custom);
        let mut effort = self.technology.effort(&stage.gate);
        *(if key == Key::Parasitic { &mut effort.p } else { &mut effort.g }) = value;
        stage.gate = Gate::Custom { name: stage.gate.label(), effort };
        self.stages.push(stage);
    }

    fn given(&self, key: Key) -> Option<f64> {
        self.given.iter().find(|(known, _)| *known == key).map(|(_, value)| *value)
    }

    fn finish(mut self, like: Option<&Design>) -> Result<Design> {
        self.last_stage()?;
        for (wiring, stage) in std::mem::take(&mut self.wirings).into_iter().zip(&mut self.stages) {
            wiring.give_to(stage)?;
        }
        // With an ideal source, cin is that of the first real gate.
        if let [Stage { gate: Gate::Source, .. }, first, ..] = &mut self.stages[..] {
            let cin_ff = self
                .given
                .iter()
                .find(|(key, _)| *key == Key::Cin)
                .map(|(_, cin_ff)| PinnedSize::CinFf(*cin_ff));
            first.pinned = first.pinned.or(cin_ff);
        }
        self.technology.p_inv = self.given(Key::PInv).unwrap_or(self.technology.p_inv);
        let by_fo4_ps = self.given(Key::Fo4).map(|fo4_ps| fo4_ps / (4.0 + self.technology.p_inv));
        if let Some(tau_ps) = self.given(Key::Tau).or(by_fo4_ps) {
            self.technology.r0_ohm = 1000.0 * tau_ps / self.technology.c0_ff;
        }
        let by_resistance = match self.given(Key::Driver) {
            Some(r_ohm) => {
                POSITIVE.check("driver", r_ohm).map(|()| Some(self.technology.r0_ohm / r_ohm))?
            }
            None => None,
        };
        let pins = [
            self.given(Key::Cin).map(PinnedSize::CinFf),
            by_resistance.map(PinnedSize::Size),
            self.stages[0].pinned,
        ];
        if pins.iter().flatten().count() > 1 {
            return Err(Error::new("the first gate's size is given twice"));
        }
        let usual = PinnedSize::CinFf(like.map_or(self.technology.c0_ff, Design::input_ff));
        self.stages[0].pinned = pins.into_iter().flatten().next().or(Some(usual));
        let gain = self.given(Key::ElectricalEffort);
        let load_ff = self.given(Key::Load);
        let input_branching = self.given(Key::Branching);
        let mut design = Design::new(self.technology, self.stages, 0.0);
        design.load_ff = match (load_ff, gain) {
            (Some(_), Some(_)) => return Err(Error::new("give the load or h, not both")),
            (Some(load_ff), None) => load_ff,
            (None, Some(gain)) => gain * design.input_ff(),
            (None, None)
                if like.is_none()
                    && design
                        .stages
                        .iter()
                        .all(|stage| stage.gate.is_driver() && stage.has_wire()) =>
            {
                0.0
            }
            (None, None) => like.map_or(USUAL_GAIN * design.input_ff(), |like| like.load_ff),
        };
        // Where the input itself branches, the first gate has only its share of what is given.
        if let Some(copies) = input_branching {
            BRANCHING.check("b", copies)?;
            design.stages[0].pinned = Some(PinnedSize::CinFf(design.input_ff() / copies));
        }
        if design.has_source() && design.stages[0].branching > 1.0 && !design.stages[0].has_wire() {
            return Err(Error::new(
                "no branch slows an ideal source; to share cin between branches, start with the b",
            ));
        }
        design.validated()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::samples::assert_close;

    fn delay(text: &str) -> f64 {
        read(text, None).unwrap().size().ule.delay_ps
    }

    #[test]
    fn a_path_reads_alike_however_it_is_put() {
        let expected = read("nand2 nor3 inv, cin 8, load 45", None).unwrap();
        for text in [
            "Size NAND2, NOR3, INV from 8 to 45.",
            "NAND2–NOR3–inverter; Cin = 8 λ; Cout = 45 λ",
            "nand -> nor3 -> not  cin=8,load=45",
            "nand2-nor3-inv with an input of 8 C0 to a load of 45",
            "nand2,nor3,1 inv cin 8 h 45/8",
        ] {
            assert_eq!(read(text, None).as_ref(), Ok(&expected), "{text}");
        }
    }

    /// G1, G2, G3 and E2 are from Weste and Harris, and from Sutherland, Sproull and Harris.
    #[test]
    fn typed_problems_have_their_published_answers() {
        assert_close(delay("nand2 nand2, cin 20, load 100"), 10.0, 5e-3);
        assert_close(delay("aoi22 inv, cin 20, load 100"), 11.3, 5e-3);
        assert_close(delay("inv g 2 p 4, inv, cin 20, load 100"), 11.3, 5e-3);
        assert_close(delay("6 inverters, cin 7.2 µm, load 20000 µm"), 28.5, 2e-3);
        assert_close(delay("inv b 32, 5 and2, cin 1, load 1"), 33.2, 2e-3);
        assert_close(
            delay("b 2, inv, and2 b 2, and2 b 2, and2 b 2, and2 b 2, and2, cin 1, load 1"),
            33.2,
            2e-3,
        );
        assert_close(delay("NOT(AB + (CD)), inv, cin 20, load 100"), 11.3, 5e-3);
        assert_close(delay("driver 2k, wire 1.5 mm 0.5 Ω/µm 0.2 fF/µm, load 1 fF"), 715.0, 1e-3);
        assert_close(delay("a 2 kΩ driver, wire 750 ohm 300fF, load 1f"), 715.25, 1e-12);
        assert_close(
            delay("2 kΩ driver, 1.5 mm of wire 0.5 Ω/µm 0.2 fF/µm, load 1 fF"),
            715.25,
            1e-12,
        );
        assert_close(delay("inv, cin 1, load 4, fo4 80 ps"), 80.0, 1e-12);
        assert_close(
            delay("inv x1 wire 1mm, nand2 wire 100 um intermediate, load 7.4"),
            1503.34,
            1e-5,
        );
    }

    /// D1, E1 and G4 are from courses on Weste and Harris.
    #[test]
    fn trees_geometry_and_rings_can_be_typed() {
        assert_close(delay("source r 1k c 10 r 2k c 5"), 25.0, 1e-12);
        assert_close(delay("ideal source, R 1k, C 10 fF [r 9k c 4] r 2k, load 5"), 29.0, 1e-12);
        assert_close(
            delay(
                "source, wire 1 mm long, 1 µm wide, 10 Ω/square, 58 aF/µm² area, 43 aF/µm fringe",
            ),
            720.0,
            1e-12,
        );
        assert_eq!(
            delay("inv wire 1mm wire 2mm, load 9"),
            delay("inv wire 1mm [r 0] wire 2mm, load 9")
        );
        // An edge goes round twice in each period, and the answer is 1,225 MHz.
        assert_close(1e6 / (2.0 * delay("ring of 51 inverters, tau 4 ps")), 1225.0, 5e-4);
    }

    #[test]
    fn what_is_not_understood_is_named() {
        for (text, cause) in [
            ("", "start with a gate"),
            ("nandy, cin 8", "\"nandy\" is not a gate"),
            ("inv 8", "say what \"8\" is"),
            ("inv, load", "needs a number"),
            ("inv, load 20,000", "20000 or 20.000"),
            ("inv, cin 2, cin 3", "second value"),
            ("inv x2, cin 3", "given twice"),
            ("inv wire 1mm 3 ohm", "write it as in"),
            ("inv wire 1mm poly", "unknown layer"),
            ("inv [wire 1mm nand2]", "no [ before"),
            ("inv [wire 1mm", "must be closed"),
            ("!(A", "never closed"),
            ("source b 2 inv x1", "start with the b"),
            ("inv source", "can only start"),
            ("source r 5 inv", "must have its size given"),
            ("99999999999 inv", "at most 10,000"),
            ("inv, load -3", "more than zero"),
            ("driver 0", "more than zero"),
        ] {
            let message = read(text, None).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
