//! The page's files and a worker, joined as they are in the browser.

use super::*;
use crate::charts::Theme;
use crate::editor::settings::BlockSettings;
use crate::editor::{Document, StoredBlock};
use crate::files::{Content, UserFiles};
use crate::handles::{BlockSource, NamedBytes};
use crate::studies::{Action, BlockAction};
use std::cell::{Cell, RefCell};
use ule_core::error::Error;
use ule_core::formats::units::UnitSystem;
use ule_core::model::Technology;
use ule_sta::block::example;
use ule_sta::netlist::generators::Generator;

#[derive(Default)]
pub(crate) struct Rig {
    files: UserFiles<NamedBytes>,
    worker: Worker,
    /// The name of each file that the worker has read.
    reads: RefCell<Vec<String>>,
    circuits_parsed: Cell<usize>,
}

fn sent<T: Serialize + serde::de::DeserializeOwned>(value: &T) -> T {
    serde_json::from_str(&serde_json::to_string(value).unwrap()).unwrap()
}

pub(crate) fn block_request(
    source: BlockSource,
    block: &StoredBlock,
    settings: &BlockSettings,
) -> BlockRequest {
    BlockRequest {
        source,
        changes: block.changes.clone(),
        settings: settings.clone(),
        theme: Theme::Light,
        action: BlockAction::Show,
    }
}

impl Rig {
    /// The worker gets only the files that the request names.
    pub fn ask(&mut self, request: &Request) -> Result<Reply> {
        let read = |id: FileId| {
            let file = self.files.blob(id).filter(|_| request.files().contains(&id));
            let file = file.ok_or_else(|| Error::new("no such file"))?;
            self.reads.borrow_mut().push(file.0.clone());
            Ok(file.clone())
        };
        let text = || {
            self.circuits_parsed.set(self.circuits_parsed.get() + 1);
            request.circuit().unwrap().json.to_string()
        };
        let circuit =
            request.circuit().map(|circuit| (circuit.handle, &text as &dyn Fn() -> String));
        let host = Host { read: &read, circuit, lab: None, progress: &|_| {}, preview: &|_| {} };
        sent(&self.worker.answer(&sent(request), host))
    }

    pub fn ask_of_block(&mut self, request: BlockRequest) -> Result<BlockReply> {
        let Reply::Block(reply) = self.ask(&Request::Block(request))? else {
            panic!("another kind of reply")
        };
        Ok(*reply)
    }

    fn open(&mut self, request: OpenRequest) -> Opened {
        let Reply::Open(opened) = self.ask(&Request::Open(request)).unwrap() else {
            panic!("another kind of reply")
        };
        self.files.receive(&opened);
        self.files.end_drop();
        *opened
    }

    fn drop_files(&mut self, files: &[NamedBytes]) -> Opened {
        let request = self.files.add(files.to_vec(), &Document::textbook());
        self.open(request)
    }

    pub fn drop_block(&mut self, files: &[NamedBytes]) -> BlockSource {
        assert_eq!(self.drop_files(files).content, Content::Block);
        self.block_source()
    }

    fn block_source(&self) -> BlockSource {
        let (document, _) = self.files.block.document(&Document::textbook(), std::iter::empty());
        self.files.block_source(&document.block.unwrap()).unwrap()
    }

    fn wns_ps(&mut self, source: BlockSource) -> f64 {
        let request = block_request(source, &StoredBlock::default(), &BlockSettings::default());
        self.ask_of_block(request).unwrap().view.now.summary.wns_ps.late.unwrap()
    }
}

fn case(path: &str) -> NamedBytes {
    let bytes =
        std::fs::read(format!("{}/../../tests/data/cases/{path}", env!("CARGO_MANIFEST_DIR")))
            .unwrap();
    (path.rsplit('/').next().unwrap().into(), bytes)
}

#[test]
fn a_dropped_block_is_parsed_once_and_a_new_worker_gives_the_same_figures() {
    let [library, netlist, sdc, spef] = example::files(1).map(|(name, _)| name);
    let mut rig = Rig::default();
    let source = rig.drop_block(&example::files(1));
    rig.reads.take();
    let wns_ps = rig.wns_ps(source.clone());
    // The drop has only looked at the start of these two.
    assert_eq!(rig.reads.take(), [sdc.clone(), spef.clone()]);
    rig.wns_ps(source.clone());
    assert!(rig.reads.take().is_empty());

    rig.worker = Worker::default();
    assert_eq!(rig.wns_ps(source), wns_ps);
    assert_eq!(rig.reads.take(), [library, netlist, sdc, spef]);
    assert_eq!(rig.wns_ps(BlockSource::Example), wns_ps);
}

#[test]
fn the_files_of_a_block_may_come_one_at_a_time_and_one_that_is_replaced_is_freed() {
    let [library, netlist, sdc, spef] = example::files(1);
    let mut rig = Rig::default();
    for file in [spef.clone(), netlist, sdc, library, spef] {
        rig.drop_files(&[file]);
    }
    assert_eq!(rig.wns_ps(rig.block_source()), rig.wns_ps(BlockSource::Example));
    assert!(rig.files.blob(FileId(0)).is_none() && rig.files.blob(FileId(4)).is_some());
}

#[test]
fn a_report_waits_for_its_library_and_is_then_kept_for_its_other_paths() {
    let mut rig = Rig::default();
    assert_eq!(rig.drop_files(&[case("slew/path.rpt")]).content, Content::AwaitsLibrary(FileId(0)));
    let first = rig.drop_files(&[case("slew/tiny.lib")]);
    assert!(matches!(first.content, Content::Report { design: Ok(_), .. }), "{first:?}");
    let again = rig.files.reported_path(0, &Document::textbook()).unwrap();
    assert_eq!(rig.open(again).content, first.content);
    rig.files.close_library();
    assert!(rig.files.library().is_none() && rig.files.report.is_none());
    assert!([0, 1].iter().all(|&id| rig.files.blob(FileId(id)).is_none()));
}

#[test]
fn a_new_worker_finds_the_files_that_a_library_includes() {
    let mut rig = Rig::default();
    rig.drop_files(&[case("include_file/more.lib"), case("include_file/tiny.lib")]);
    rig.worker = Worker::default();
    assert!(matches!(rig.drop_files(&[case("include_file/path.json")]).content, Content::Path(_)));
}

#[test]
fn a_file_that_is_passed_over_is_named() {
    let opened = Rig::default().drop_files(&[case("slew/path.rpt"), case("spice/path.json")]);
    assert!(
        matches!(opened.content, Content::Path(_))
            && opened.words[0].ends_with("not opened: path.rpt.")
    );
}

#[test]
fn a_circuit_is_parsed_once_until_it_changes() {
    let mut rig = Rig::default();
    for bits in [2, 2, 3, 3, 2] {
        let adder =
            Generator::Ripple.make(bits, &Technology::ule_65nm(), Default::default()).unwrap();
        let task = CircuitTask {
            action: Action::Power,
            stored: Some(StoredCircuit::of(&adder)),
            settings: Default::default(),
            freedom: Default::default(),
            sizes: None,
            library: None,
        };
        let design = ule_core::samples::sketch().into();
        let job = Job { task, design, units: UnitSystem::Absolute, theme: Theme::Light };
        let reply = rig.ask(&Request::Circuit(job)).unwrap();
        assert_eq!(reply.sheet().unwrap().tables[0].rows.len(), adder.gates.len());
    }
    assert_eq!(rig.circuits_parsed.get(), 3);
}

#[test]
fn a_library_that_completes_a_block_asks_for_nothing_more() {
    let [library, netlist, sdc, _] = example::files(1);
    let mut rig = Rig::default();
    rig.drop_files(&[netlist, sdc]);
    let (document, _) = rig.files.block.document(&Document::textbook(), std::iter::empty());
    let request = rig.files.add([library], &document);
    let opened = rig.open(request);
    assert_eq!((opened.content, opened.words), (Content::Block, Vec::new()));
}
