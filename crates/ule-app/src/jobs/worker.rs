//! What a worker does with a request, and what it keeps from one to the next.

use super::{Duty, Reply, Request};
use crate::files::{self, OpenRequest};
use crate::handles::{BlockSource, ConstraintSource, FileId, LibrarySource, NamedBytes};
use crate::studies::{self, BlockRequest, BlockSession, JobInputs, Lab, Sheet};
use std::rc::Rc;
use ule_core::error::Result;
use ule_core::formats::{circuit, json};
use ule_report::timing::OpenCircuit;
use ule_sta::block::{ConstraintInput, LinkedNetlist, OpenBlock, Source, example};
use ule_sta::library::Library;

/// What comes with a request, and where its progress goes.
#[derive(Clone, Copy)]
pub struct Host<'a> {
    /// Reads one of [`Request::files`].
    pub read: &'a dyn Fn(FileId) -> Result<NamedBytes>,
    /// The handle of [`Request::circuit`], and a way to get its text.
    pub circuit: Option<(u64, &'a dyn Fn() -> String)>,
    pub lab: Option<&'a dyn Lab>,
    /// Told the share that is done.
    pub progress: &'a dyn Fn(f64),
    /// Offered a way to make the sheet so far.
    pub preview: &'a dyn Fn(&dyn Fn() -> Sheet),
}

impl Host<'_> {
    pub(crate) fn read_all(&self, files: &[FileId]) -> Result<Vec<NamedBytes>> {
        files.iter().map(|&file| (self.read)(file)).collect()
    }
}

/// Each thing is kept with the handles that it was made from. All of it can be made again from the
/// page's files, so a worker may be ended at any time.
#[derive(Default)]
pub struct Worker {
    library: Option<(LibrarySource, Rc<Library>)>,
    circuit: Option<(u64, OpenCircuit)>,
    /// Linked when it was dropped, and waiting to be timed.
    netlist: Option<(FileId, LinkedNetlist)>,
    block: Option<BlockSession>,
}

impl Worker {
    pub fn answer(&mut self, request: &Request, host: Host) -> Result<Reply> {
        // The page takes progress as a chance to start an outdated study afresh, which would parse
        // it all again.
        let quiet = Host { progress: &|_| {}, ..host };
        let loading = if request.duty() == Duty::Files { host } else { quiet };
        let library = request.library().map(|source| self.library(source, loading)).transpose()?;
        let inputs = JobInputs {
            library: library.as_deref(),
            lab: host.lab,
            files: &[],
            progress: host.progress,
            preview: host.preview,
        };
        Ok(match request {
            Request::Study(job) => Reply::Study(job.run(inputs)?.into()),
            Request::Circuit(job) => {
                let circuit = self.circuit(host)?;
                Reply::Circuit(studies::run_on_circuit(job, circuit, inputs)?.into())
            }
            Request::Simulation(job) => {
                let files = &host.read_all(&job.task.card_files)?;
                Reply::Simulation(studies::simulate(job, JobInputs { files, ..inputs })?)
            }
            Request::Open(request) => Reply::Open(self.open(request, inputs.library, host)?.into()),
            Request::Block(request) => {
                let library = library.expect("every block names a library");
                Reply::Block(
                    self.block(request, library, host)?.answer(request, host.progress).into(),
                )
            }
        })
    }

    fn library(&mut self, source: &LibrarySource, host: Host) -> Result<Rc<Library>> {
        let LibrarySource::Parts(parts) = source else { return example::library() };
        if let Some((_, library)) = self.library.as_ref().filter(|(held, _)| held == source) {
            return Ok(library.clone());
        }
        self.hold_library(None);
        let library = Rc::new(files::read_library(parts, host)?);
        self.hold_library(Some((source.clone(), library.clone())));
        Ok(library)
    }

    /// A linked netlist is of no use with another library.
    fn hold_library(&mut self, library: Option<(LibrarySource, Rc<Library>)>) {
        self.library = library;
        self.netlist = None;
    }

    fn circuit(&mut self, host: Host) -> Result<Option<&OpenCircuit>> {
        let Some((handle, text)) = host.circuit else { return Ok(None) };
        self.circuit.take_if(|(held, _)| *held != handle);
        if self.circuit.is_none() {
            let circuit = circuit::read(&json::parse_within(&text(), circuit::MAX_BYTES)?, None)?;
            self.circuit = Some((handle, OpenCircuit::new(circuit)));
        }
        Ok(self.circuit.as_ref().map(|(_, circuit)| circuit))
    }

    fn open(
        &mut self,
        request: &OpenRequest,
        library: Option<&Library>,
        host: Host,
    ) -> Result<files::Opened> {
        let reading = files::open(request, library, host, &mut || self.block = None)?;
        if let Some((source, library)) = reading.library {
            self.hold_library(Some((source, library.into())));
        }
        self.netlist = reading.netlist.or(self.netlist.take());
        Ok(reading.opened)
    }

    fn block(
        &mut self,
        request: &BlockRequest,
        library: Rc<Library>,
        host: Host,
    ) -> Result<&mut BlockSession> {
        let session = match self.block.take().filter(|session| session.source == request.source) {
            Some(session) => session,
            None => {
                let open = self.time_block(&request.source, &library, host)?;
                BlockSession::new(request.source.clone(), open, library)
            }
        };
        Ok(self.block.insert(session))
    }

    fn time_block(
        &mut self,
        source: &BlockSource,
        library: &Library,
        host: Host,
    ) -> Result<OpenBlock> {
        let link =
            |file: &NamedBytes| LinkedNetlist::read(Source::of(file), library, Default::default());
        let &BlockSource::Files { netlist, constraints, spef, .. } = source else {
            let [_, netlist, sdc, spef] = example::files(1);
            return link(&netlist)?.time(
                ConstraintInput::Sdc(Source::of(&sdc)),
                Some(Source::of(&spef)),
                host.progress,
            );
        };
        let linked = match self.netlist.take().filter(|(held, _)| *held == netlist) {
            Some((_, linked)) => linked,
            None => link(&(host.read)(netlist)?)?,
        };
        let sdc;
        let constraint_input = match constraints {
            ConstraintSource::Period { period_ps } => ConstraintInput::Period { period_ps },
            ConstraintSource::Sdc(file) => {
                sdc = (host.read)(file)?;
                ConstraintInput::Sdc(Source::of(&sdc))
            }
        };
        let spef = spef.map(host.read).transpose()?;
        linked.time(constraint_input, spef.as_ref().map(Source::of), host.progress)
    }
}
