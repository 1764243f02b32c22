//! The line between the page and its workers: the page sends a [`Request`], and a [`Worker`] gives
//! the [`Reply`] of the same name. Both are plain data, so all of this runs in a test as it does in
//! the browser.

mod worker;

use crate::editor::StoredCircuit;
use crate::files::{OpenRequest, Opened};
use crate::handles::{FileId, LibrarySource};
use crate::studies::{
    BlockReply, BlockRequest, CircuitReply, CircuitTask, Job, Sheet, SimulationReply,
    SimulationTask, Task,
};
use serde::{Deserialize, Serialize};
use std::sync::Arc;
use ule_core::error::Result;
pub use worker::{Host, Worker};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Request {
    /// What a tab shows of the path.
    Study(Job<Task>),
    Circuit(Job<CircuitTask>),
    Simulation(Job<SimulationTask>),
    /// What some dropped files are.
    Open(OpenRequest),
    Block(BlockRequest),
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Reply {
    Study(Arc<Sheet>),
    Circuit(Box<CircuitReply>),
    Simulation(SimulationReply),
    Open(Box<Opened>),
    Block(Box<BlockReply>),
}

/// All that a worker says. It ends each request with one `Done`.
#[derive(Debug, Serialize, Deserialize)]
pub enum Message {
    /// A request that was sent before this would be lost.
    Ready,
    /// The share of the simulator that has been fetched.
    Fetching(f64),
    /// The simulator has begun another deck.
    Simulating,
    /// The share that is done.
    Progress(f64),
    /// The sheet so far.
    Preview(Arc<Sheet>),
    Done(Result<Reply>),
}

/// Which worker takes a request. Stopping a job ends its worker, and with it all that the worker
/// holds, so work that is often stopped is kept apart from what is slow to load again.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Duty {
    /// It parses the library for itself, for the few studies that need it.
    Studies,
    /// It holds ngspice.
    Simulations,
    /// It holds the library and the timed block.
    Files,
}

impl Request {
    pub fn duty(&self) -> Duty {
        match self {
            Self::Simulation(_) => Duty::Simulations,
            Self::Open(_) | Self::Block(_) => Duty::Files,
            Self::Study(_) | Self::Circuit(_) => Duty::Studies,
        }
    }

    /// None if it belongs in a worker.
    pub fn answer_if_quick(&self) -> Option<Result<Reply>> {
        let Self::Study(job) = self else { return None };
        Some(job.run_if_quick()?.map(|sheet| Reply::Study(sheet.into())))
    }

    fn library(&self) -> Option<&LibrarySource> {
        match self {
            Self::Study(job) => job.library(),
            Self::Circuit(job) => job.task.library.as_ref(),
            Self::Simulation(_) => None,
            Self::Open(request) => request.library.as_ref(),
            Self::Block(request) => Some(request.source.library()),
        }
    }

    /// Every file that a new worker would need for it.
    pub fn files(&self) -> Vec<FileId> {
        let of_library = self.library().map(LibrarySource::files).unwrap_or_default();
        match self {
            Self::Study(_) | Self::Circuit(_) => of_library,
            Self::Simulation(job) => job.task.card_files.clone(),
            Self::Open(request) => of_library.into_iter().chain(request.files()).collect(),
            Self::Block(request) => request.source.files(),
        }
    }

    /// The document's circuit, whose text travels beside the request.
    pub fn circuit(&self) -> Option<&StoredCircuit> {
        let Self::Circuit(job) = self else { return None };
        job.task.stored.as_ref()
    }
}

impl Reply {
    /// Its charts, tables and sentences. None if it is only for the page to act on.
    pub fn sheet(&self) -> Option<&Arc<Sheet>> {
        match self {
            Self::Study(sheet) => Some(sheet),
            Self::Circuit(reply) => reply.sheet(),
            Self::Simulation(reply) => Some(reply.sheet()),
            Self::Open(_) => None,
            Self::Block(reply) => Some(&reply.sheet),
        }
    }
}

#[cfg(test)]
pub(crate) mod tests;
