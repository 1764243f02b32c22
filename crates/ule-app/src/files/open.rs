//! Tells what the files of one drop are: any number of libraries, and one report, netlist or
//! design; or a block's files; or a model card.

use super::block_files::{FoundFiles, NetlistMark};
use super::library::{DroppedLibrary, read_dropped};
use crate::editor::StoredCircuit;
use crate::handles::{FileId, LibrarySource, NamedBytes};
use crate::jobs::Host;
use crate::studies::OwnCard;
use serde::{Deserialize, Serialize};
use serde_json::Value;
use std::sync::Arc;
use ule_core::error::{Error, Result, listed};
use ule_core::formats::number::{counted, signed};
use ule_core::formats::{circuit, design, json, source, technology, text};
use ule_core::model::Design;
use ule_sta::block::{LinkedNetlist, Source};
use ule_sta::formats::detect::{FileKind, JsonKind};
use ule_sta::formats::timing_report;
use ule_sta::library::Library;
use ule_sta::netlist::{self, Conditions};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OpenRequest {
    pub dropped: Vec<FileId>,
    /// An earlier file that could not be opened without a library, in case one is among these.
    pub waiting: Option<FileId>,
    /// The one that is loaded.
    pub library: Option<LibrarySource>,
    /// Of a report's paths.
    pub path: usize,
    /// The path on screen. A `.bench` file or a card takes its technology.
    pub design: Arc<Design>,
    pub conditions: Conditions,
    /// The name of the block on screen, which is empty until its netlist has come.
    pub shown_block: Option<String>,
}

impl OpenRequest {
    pub(crate) fn files(&self) -> Vec<FileId> {
        self.waiting.iter().chain(&self.dropped).copied().collect()
    }
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Opened {
    /// With its name, if the drop had one. It is kept whatever became of the other files.
    pub(super) library: Option<(LibrarySource, String)>,
    /// A netlist is noted here even if it is opened as a circuit, since its SDC may follow.
    pub(super) block_files: FoundFiles,
    pub content: Content,
    /// What to tell the user, in sentences.
    pub words: Vec<String>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Content {
    LibraryAlone,
    Card(OwnCard, Vec<FileId>),
    Block,
    AwaitsLibrary(FileId),
    Path(Design),
    Circuit(StoredCircuit),
    /// As its file has it.
    Technology(Value),
    /// The names of its paths, the place of the one that was asked for, and that one.
    Report {
        file: FileId,
        paths: Vec<String>,
        path: usize,
        design: Result<Design>,
    },
    /// The file is tried again with the next drop, since another library may suit it.
    Refused(Option<FileId>, Error),
}

/// The reply, and what the worker keeps so that it need not read it again.
pub(crate) struct Reading {
    pub opened: Opened,
    pub library: Option<(LibrarySource, Library)>,
    pub netlist: Option<(FileId, LinkedNetlist)>,
}

type File<'a> = (FileId, &'a NamedBytes);

pub(super) fn refused(name: &str, error: Error) -> Error {
    error.in_file(format!("{name} was not opened"))
}

/// `make_room` is called before a netlist is linked, since two blocks may not fit in memory.
pub(crate) fn open(
    request: &OpenRequest,
    loaded: Option<&Library>,
    host: Host,
    make_room: &mut dyn FnMut(),
) -> Result<Reading> {
    let ids = request.files();
    let files = host.read_all(&ids)?;
    let mut opened = Opened {
        library: None,
        block_files: FoundFiles::default(),
        content: Content::LibraryAlone,
        words: Vec::new(),
    };
    if let Some(card) = OwnCard::open(&files).transpose()? {
        let card = card.set_as_fitted_in(&request.design.technology);
        opened.words.push(card.words.clone());
        opened.content = Content::Card(card, ids);
        return Ok(Reading { opened, library: None, netlist: None });
    }

    let dropped = read_dropped(&ids, &files, request.library.as_ref().zip(loaded), host.progress)?;
    let of_library = dropped.as_ref().map(|dropped| dropped.source.files()).unwrap_or_default();
    let others: Vec<File> =
        ids.into_iter().zip(&files).filter(|(id, _)| !of_library.contains(id)).collect();
    if let Some(dropped) = &dropped {
        opened.library = Some((dropped.source.clone(), listed(&dropped.library.liberty.names)));
    }

    let library = dropped.as_ref().map(|dropped| &dropped.library).or(loaded);
    let mut reader = Reader { request, library, make_room, words: Vec::new(), netlist: None };
    match reader.find_block(&others) {
        Ok(found) => {
            opened.content = reader.content(&others, &found);
            opened.block_files = found;
        }
        Err(error) => opened.content = Content::Refused(None, error),
    }
    let Reader { words, netlist, .. } = reader;
    opened.words.extend(words);
    if let Some(DroppedLibrary { words, .. }) =
        dropped.as_ref().filter(|_| opened.content == Content::LibraryAlone)
    {
        opened.words.push(format!(
            "{words} Now drop a timing report or a netlist, or see them under Technology."
        ));
    }
    let netlist = netlist.filter(|_| opened.content == Content::Block);
    Ok(Reading {
        opened,
        library: dropped.map(|dropped| (dropped.source, dropped.library)),
        netlist,
    })
}

/// Reads the files that are no part of a library.
struct Reader<'a> {
    request: &'a OpenRequest,
    library: Option<&'a Library>,
    make_room: &'a mut dyn FnMut(),
    words: Vec<String>,
    netlist: Option<(FileId, LinkedNetlist)>,
}

/// An SDC may have nothing but its name to show for it.
fn kind_of((name, bytes): &NamedBytes) -> FileKind {
    let is_named_sdc = name.to_ascii_lowercase().trim_end_matches(".gz").ends_with(".sdc");
    match FileKind::of_start(bytes) {
        FileKind::Unknown | FileKind::Empty | FileKind::Bench if is_named_sdc => FileKind::Sdc,
        kind => kind,
    }
}

impl Reader<'_> {
    fn find_block(&mut self, files: &[File]) -> Result<FoundFiles> {
        let kinds: Vec<_> = files.iter().map(|(_, file)| kind_of(file)).collect();
        let last = |wanted: FileKind| {
            kinds.iter().rposition(|kind| *kind == wanted).map(|place| files[place])
        };
        let sdc = last(FileKind::Sdc).map(|(id, _)| id);
        let spef = last(FileKind::Spef).map(|(id, _)| id);
        let may_be_timed = sdc.is_some() || spef.is_some() || self.request.shown_block.is_some();
        let netlist =
            last(FileKind::Verilog).map(|file| self.mark(file, may_be_timed)).transpose()?;
        Ok(FoundFiles { netlist, sdc, spef })
    }

    /// A netlist that may be timed next is linked now, and that gives its name. Why it does not
    /// link is told when it is timed, by which time another library may have come.
    fn mark(&mut self, (id, file): File, may_be_timed: bool) -> Result<(FileId, NetlistMark)> {
        let link = |library| {
            (self.make_room)();
            LinkedNetlist::read(Source::of(file), library, Default::default()).ok()
        };
        if let Some(linked) = self.library.filter(|_| may_be_timed).and_then(link) {
            let mark = NetlistMark::new(linked.top().into(), linked.text());
            self.netlist = Some((id, linked));
            return Ok((id, mark));
        }
        let (name, bytes) = file;
        let mark = source::unpacked(bytes, netlist::MAX_BYTES).and_then(|bytes| {
            let text = text::decode(&bytes)?;
            Ok(NetlistMark::new(netlist::verilog::top_name(&text, self.library)?, &text))
        });
        mark.map(|mark| (id, mark)).map_err(|error| refused(name, error))
    }

    fn content(&mut self, files: &[File], found: &FoundFiles) -> Content {
        // A netlist alone is a circuit, unless the block on screen is waiting for it.
        let is_awaited = |shown: &String| match &found.netlist {
            Some((_, mark)) => shown.is_empty() || shown == mark.top(),
            None => files.is_empty(),
        };
        if found.sdc.is_some()
            || found.spef.is_some()
            || self.request.shown_block.as_ref().is_some_and(is_awaited)
        {
            self.name_the_rest(
                files,
                &found.files(),
                "A block has one netlist, one SDC and one SPEF",
            );
            return Content::Block;
        }
        let Some(&(id, file)) = files.last() else { return Content::LibraryAlone };
        self.name_the_rest(files, &[id], "One report, netlist or design is opened at a time");
        self.read(id, file)
            .unwrap_or_else(|error| Content::Refused(Some(id), refused(&file.0, error)))
    }

    fn name_the_rest(&mut self, files: &[File], used: &[FileId], reason: &str) {
        let rest =
            files.iter().filter(|(id, _)| !used.contains(id) && self.request.dropped.contains(id));
        let names = listed(rest.map(|(_, (name, _))| name));
        if !names.is_empty() {
            self.words.push(format!("{reason}, so these were not opened: {names}."));
        }
    }

    fn read(&mut self, id: FileId, (name, bytes): &NamedBytes) -> Result<Content> {
        let bytes = source::unpacked(bytes, netlist::MAX_BYTES)?;
        let text = text::decode(&bytes)?;
        match FileKind::of(&text) {
            FileKind::Json => self.read_json(&json::parse_within(&text, netlist::MAX_BYTES)?),
            FileKind::Verilog if self.library.is_none() => {
                self.words.push(format!("{name} is a netlist. Now drop its Liberty library."));
                Ok(Content::AwaitsLibrary(id))
            }
            FileKind::Verilog | FileKind::Bench => {
                let OpenRequest { design, conditions, .. } = self.request;
                let name = source::stem(name);
                let circuit = netlist::read(
                    &bytes,
                    name,
                    self.library,
                    &design.technology,
                    *conditions,
                    &Default::default(),
                )?;
                Ok(Content::Circuit(StoredCircuit::of(&circuit)))
            }
            FileKind::Card => {
                Err(Error::new("it is a model card, so open it apart from any library"))
            }
            FileKind::Sdc | FileKind::Spef => {
                Err(Error::new("its first commands come too far in to tell what it is"))
            }
            FileKind::Empty => Err(Error::new("the file is empty")),
            FileKind::Liberty => {
                Err(Error::new("its library starts too far in; end the file's name in .lib"))
            }
            FileKind::TimingReport | FileKind::Unknown => self.read_report(id, name, &text),
        }
    }

    fn read_json(&self, value: &Value) -> Result<Content> {
        let cells = self.library.map(Library::cells);
        Ok(match JsonKind::of(value) {
            JsonKind::Circuit => Content::Circuit(StoredCircuit::of(&circuit::read(value, cells)?)),
            JsonKind::Technology => {
                Content::Technology(technology::write(&technology::read(value)?))
            }
            JsonKind::Path => Content::Path(design::read_with(value, cells)?),
            JsonKind::Collection => {
                return Err(Error::new("it holds many designs, so open it by itself and unpacked"));
            }
            JsonKind::Document if value.get("exercise").is_some() => {
                return Err(Error::new("it is an exercise, so open it by itself and unpacked"));
            }
            JsonKind::Document => Content::Path(design::read_with(&value["design"], cells)?),
        })
    }

    fn read_report(&mut self, file: FileId, name: &str, text: &str) -> Result<Content> {
        text::check_length(text.len(), timing_report::MAX_BYTES)?;
        let reported = timing_report::read(text)?;
        let Some(library) = self.library else {
            self.words.push(format!(
                "{name} has {}. Now drop its Liberty library.",
                counted(reported.len(), "path")
            ));
            return Ok(Content::AwaitsLibrary(file));
        };
        let path = self.request.path.min(reported.len() - 1);
        let imported = library.import(&reported, path);
        let time_unit_ps = imported
            .as_ref()
            .map_or(library.liberty.time_unit_ps, |imported| imported.time_unit_ps);
        let name_of = |(index, path): (usize, &timing_report::ReportedPath)| {
            let slack_ps =
                path.slack.map(|slack| slack * path.time_unit_ps.unwrap_or(time_unit_ps));
            let slack = slack_ps
                .map(|slack_ps| format!(", slack {} ps", signed(slack_ps)))
                .unwrap_or_default();
            let check = if path.is_hold { " (hold)" } else { "" };
            format!("{}: {} to {}{slack}{check}", index + 1, path.start, path.end)
        };
        let paths = reported.iter().enumerate().map(name_of).collect();
        let design = imported
            .map(|imported| imported.design)
            .map_err(|error| refused(name, error.within(format!("path {}", path + 1))));
        Ok(Content::Report { file, paths, path, design })
    }
}
