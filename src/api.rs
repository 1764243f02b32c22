//! The stable interface. Its types are its own, so that nothing else in `ule-core` is released with
//! them.

use serde::{Deserialize, Serialize};
use std::fmt;
use ule_core::solve::sizing;

/// A chain of gates and wires that ends in a load. Make one with [`Design::from_json`].
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Design(ule_core::model::Design);

impl Design {
    /// Reads a design file.
    ///
    /// # Errors
    /// If the text is not JSON or not a valid design. The message names the place and the cause.
    pub fn from_json(text: &str) -> Result<Self, Error> {
        ule_core::model::Design::from_json(text).map(Self).map_err(Error)
    }

    /// Writes a design file that [`Design::from_json`] reads back as the same design.
    pub fn to_json(&self) -> String {
        self.0.to_json()
    }

    /// Sizes the path by LE and by ULE, under its pins and limits, in time linear in the number of
    /// stages.
    pub fn size(&self) -> Sizing {
        let sizing::Sizing { le, le_predicted_delay_ps, ule, imbalance, .. } = self.0.size();
        Sizing {
            le: SizedPath::new(le),
            le_predicted_delay_ps,
            ule: SizedPath::new(ule),
            imbalance,
        }
    }
}

/// Why some input was refused, and where in it the fault lies.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Error(ule_core::error::Error);

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        self.0.fmt(formatter)
    }
}

impl std::error::Error for Error {}

/// A path sized twice: by classic logical effort and by unified logical effort.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Sizing {
    /// The sizes that are best with wires and fixed side loads left out, and the delay they really
    /// give.
    pub le: SizedPath,
    /// The delay that LE expects of its sizes, with wires and fixed side loads left out.
    pub le_predicted_delay_ps: f64,
    /// The sizes that give the least delay.
    pub ule: SizedPath,
    /// The largest |D_C − D_R| / (D_C + D_R) among the gates that could move. It is zero at the
    /// optimum.
    pub imbalance: f64,
}

/// A size for each gate, and the delay that results.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct SizedPath {
    /// The sum of the stage delays.
    pub delay_ps: f64,
    /// From input to output.
    pub stages: Vec<SizedStage>,
}

/// One gate's size, and the delay through it and its wire.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct SizedStage {
    /// x: the gate drives like x unit inverters.
    pub size: f64,
    /// The input capacitance, g·C0·x.
    pub cin_ff: f64,
    /// From the gate's input to its wire's far end.
    pub delay_ps: f64,
}

impl SizedPath {
    fn new(path: sizing::SizedPath) -> Self {
        let stage =
            |sizing::SizedStage { size, cin_ff, delay_ps }| SizedStage { size, cin_ff, delay_ps };
        Self { delay_ps: path.delay_ps, stages: path.stages.into_iter().map(stage).collect() }
    }
}
