//! The one owner of the user's files. Everything else knows them by their handles.

use super::block_files::BlockFiles;
use super::open::{Content, OpenRequest, Opened};
use crate::editor::{Document, StoredBlock};
use crate::handles::{BlockSource, FileId, LibrarySource};
use crate::studies::OwnCard;
use std::collections::BTreeMap;

/// The timing report that the path on screen was taken from.
#[derive(Debug, Clone, PartialEq)]
pub struct Report {
    pub file: FileId,
    /// The names of its paths, and the place of the one that was asked for.
    pub paths: Vec<String>,
    pub path: usize,
}

/// `Blob` is whatever the front end keeps a file's name and bytes in.
pub struct UserFiles<Blob> {
    blobs: BTreeMap<FileId, Blob>,
    next_id: u32,
    /// With its name.
    library: Option<(LibrarySource, String)>,
    /// See [`OpenRequest::waiting`].
    waiting: Option<FileId>,
    /// Those that the drop on its way may come to use.
    of_drop: Vec<FileId>,
    pub block: BlockFiles,
    pub report: Option<Report>,
    /// A model card, and the files that it is in.
    pub card: Option<(OwnCard, Vec<FileId>)>,
}

impl<Blob> Default for UserFiles<Blob> {
    fn default() -> Self {
        Self {
            blobs: BTreeMap::new(),
            next_id: 0,
            library: None,
            waiting: None,
            of_drop: Vec::new(),
            block: BlockFiles::default(),
            report: None,
            card: None,
        }
    }
}

impl<Blob> UserFiles<Blob> {
    /// Takes the files of a drop, and gives the request that asks what they are.
    pub fn add(&mut self, blobs: impl IntoIterator<Item = Blob>, shown: &Document) -> OpenRequest {
        let mut dropped = Vec::new();
        for blob in blobs {
            let id = FileId(self.next_id);
            self.next_id += 1;
            self.blobs.insert(id, blob);
            dropped.push(id);
        }
        self.of_drop = [self.used(), dropped.clone()].concat();
        OpenRequest { waiting: self.waiting, ..self.request(dropped, shown) }
    }

    /// The request for another of the report's paths.
    pub fn reported_path(&self, path: usize, shown: &Document) -> Option<OpenRequest> {
        let report = self.report.as_ref()?;
        Some(OpenRequest { path, ..self.request(vec![report.file], shown) })
    }

    fn request(&self, dropped: Vec<FileId>, shown: &Document) -> OpenRequest {
        let block = shown.shown_block().filter(|block| !block.is_example);
        OpenRequest {
            dropped,
            waiting: None,
            library: self.library().cloned(),
            path: 0,
            design: shown.design.clone(),
            conditions: shown.view.circuit.conditions,
            shown_block: block.map(|block| block.name.clone()),
        }
    }

    /// Takes in what a drop has turned out to be.
    pub fn receive(&mut self, opened: &Opened) {
        if opened.library.is_some() {
            self.library.clone_from(&opened.library);
        }
        self.block.receive(&opened.block_files);
        match &opened.content {
            Content::LibraryAlone | Content::Refused(None, _) => {}
            Content::Card(card, files) => self.card = Some((card.clone(), files.clone())),
            Content::AwaitsLibrary(file) | Content::Refused(Some(file), _) => {
                self.waiting = Some(*file);
                self.report = None;
            }
            Content::Report { file, paths, path, design } => {
                self.waiting = design.is_err().then_some(*file);
                self.report = Some(Report { file: *file, paths: paths.clone(), path: *path });
            }
            Content::Block | Content::Path(_) | Content::Circuit(_) | Content::Technology(_) => {
                self.waiting = None;
                self.report = None;
            }
        }
    }

    /// However it has ended.
    pub fn end_drop(&mut self) {
        self.of_drop.clear();
        self.release_unused();
    }

    fn release_unused(&mut self) {
        let used = self.used();
        self.blobs.retain(|id, _| used.contains(id) || self.of_drop.contains(id));
    }

    fn used(&self) -> Vec<FileId> {
        let mut used = self.block.files();
        used.extend(self.library().map(LibrarySource::files).unwrap_or_default());
        used.extend(self.waiting);
        used.extend(self.report.iter().map(|report| report.file));
        used.extend(self.card.iter().flat_map(|(_, files)| files));
        used
    }

    pub fn blob(&self, id: FileId) -> Option<&Blob> {
        self.blobs.get(&id)
    }

    pub fn library(&self) -> Option<&LibrarySource> {
        self.library.as_ref().map(|(source, _)| source)
    }

    pub fn library_name(&self) -> Option<&str> {
        self.library.as_ref().map(|(_, name)| name.as_str())
    }

    pub fn close_library(&mut self) {
        self.library = None;
        self.report = None;
        self.release_unused();
    }

    pub fn close_card(&mut self) {
        self.card = None;
        self.release_unused();
    }

    /// None while one of the block's files is lacking.
    pub fn block_source(&self, block: &StoredBlock) -> Option<BlockSource> {
        self.block.source(block, self.library())
    }
}
