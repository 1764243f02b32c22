//! A document's circuit. It is held as text, which is cheap to copy for undo, to store and to send
//! to a worker.

use std::hash::{DefaultHasher, Hasher};
use std::sync::Arc;
use ule_core::error::Result;
use ule_core::formats::{circuit, json};
use ule_core::model::Circuit;

#[derive(Debug, Clone, serde::Serialize, serde::Deserialize)]
pub struct StoredCircuit {
    pub name: String,
    pub has_cells: bool,
    pub json: Arc<str>,
    /// Stands for the text, by which a worker knows a circuit that it has parsed. A JavaScript
    /// number holds it exactly.
    pub handle: u64,
}

impl StoredCircuit {
    pub fn new(name: String, has_cells: bool, json: Arc<str>) -> Self {
        let mut hasher = DefaultHasher::new();
        hasher.write(json.as_bytes());
        // A JavaScript number has 53 bits.
        Self { name, has_cells, json, handle: hasher.finish() >> 11 }
    }

    pub fn read(&self) -> Result<Circuit> {
        circuit::read(&json::parse(&self.json)?, None)
    }

    pub fn of(circuit: &Circuit) -> Self {
        Self::new(
            circuit.name.clone(),
            circuit.has_cells(),
            circuit::write(circuit).to_string().into(),
        )
    }
}

/// It is compared on every edit, and its text may be many megabytes.
impl PartialEq for StoredCircuit {
    fn eq(&self, other: &Self) -> bool {
        self.handle == other.handle && self.name == other.name
    }
}
