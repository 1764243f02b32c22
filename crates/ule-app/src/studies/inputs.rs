//! What a study is given beside its task, and the parsed files that a worker keeps from one job to
//! the next.

use super::block::BlockSession;
use super::sheet::Sheet;
use crate::charts::Theme;
use std::cell::RefCell;
use ule_core::error::Result;
use ule_core::formats::units::Units;
use ule_core::formats::{circuit, json};
use ule_report::analysis::Analysis;
use ule_report::timing::OpenCircuit;
use ule_spice::Simulator;
use ule_sta::library::Library;

/// What every study is given.
pub struct Context<'a> {
    pub analysis: &'a Analysis,
    pub units: Units,
    pub theme: Theme,
    pub progress: &'a dyn Fn(f64),
}

/// The simulator, and what comes with it.
pub trait Lab: Simulator {
    /// The model card of a fitted preset.
    fn card_of(&self, preset: &str) -> Result<String>;

    fn now_ms(&self) -> f64;
}

/// What a worker gives a job beside its own data.
#[derive(Clone, Copy)]
pub struct JobInputs<'a> {
    pub library: Option<&'a Library>,
    /// The document's circuit, if the job is about one.
    pub circuit: Option<&'a OpenCircuit>,
    /// Where the worker keeps a block.
    pub block: Option<&'a RefCell<Option<BlockSession>>>,
    /// For a job that simulates.
    pub lab: Option<&'a dyn Lab>,
    /// Names and contents.
    pub files: &'a [(String, Vec<u8>)],
    /// Told the share that is done.
    pub progress: &'a dyn Fn(f64),
    /// Offered a way to make the sheet so far, which it uses as often as is worth showing.
    pub preview: &'a dyn Fn(&dyn Fn() -> Sheet),
}

/// Each file is known by a handle, and its text is asked for only when the handle changes.
#[derive(Default)]
pub struct ParsedFiles {
    library: Option<(u64, Option<Library>)>,
    circuit: Option<(u64, OpenCircuit)>,
    pub block: RefCell<Option<BlockSession>>,
}

impl ParsedFiles {
    pub fn hold_library(&mut self, handle: u64, text: impl FnOnce() -> Option<String>) {
        if self.library.as_ref().is_none_or(|(held, _)| *held != handle) {
            let liberty = text().and_then(|text| serde_json::from_str(&text).ok());
            self.library = Some((handle, liberty.and_then(|liberty| Library::new(liberty).ok())));
        }
    }

    pub fn hold_circuit(&mut self, handle: u64, text: impl FnOnce() -> String) -> Result<()> {
        // The old one goes first, since two may not fit in memory.
        self.circuit.take_if(|(held, _)| *held != handle);
        if self.circuit.is_none() {
            let circuit = circuit::read(&json::parse_within(&text(), circuit::MAX_BYTES)?, None)?;
            self.circuit = Some((handle, OpenCircuit::new(circuit)));
        }
        Ok(())
    }

    pub fn library(&self) -> Option<&Library> {
        self.library.as_ref()?.1.as_ref()
    }

    pub fn circuit(&self) -> Option<&OpenCircuit> {
        self.circuit.as_ref().map(|(_, open)| open)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::StoredCircuit;
    use ule_core::model::Technology;
    use ule_sta::netlist::generators::Generator;

    #[test]
    fn a_circuit_is_parsed_once_until_it_changes() {
        let adder = |bits| {
            Generator::Ripple.make(bits, &Technology::ule_65nm(), Default::default()).unwrap()
        };
        let mut files = ParsedFiles::default();
        let mut times_parsed = 0;
        for bits in [2, 2, 3, 3, 2] {
            let stored = StoredCircuit::of(&adder(bits));
            let text = || {
                times_parsed += 1;
                stored.json.to_string()
            };
            files.hold_circuit(stored.handle, text).unwrap();
            assert_eq!(files.circuit().unwrap().circuit, adder(bits));
        }
        assert_eq!(times_parsed, 3);
    }
}
