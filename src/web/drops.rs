//! Opens the files that are dropped, chosen or pasted, one drop at a time. `ule_app::files` has the
//! steps.

use super::components::Progress;
use super::jobs::Study;
use super::workbench::Workbench;
use super::{autosave, own_files, store};
use leptos::prelude::*;
use std::future::poll_fn;
use std::pin::pin;
use std::task::Poll;
use ule_app::editor::{Document, Edit, Tab, Workspace};
use ule_app::files::{Content, DropQueue, OpenRequest, Opened};
use ule_app::jobs::{Reply, Request};
use ule_core::error::{Error, Result};
use ule_core::formats::number::counted;
use ule_core::formats::technology;
use ule_sta::formats::liberty;
use wasm_bindgen_futures::JsFuture;
use web_sys::File;

enum Drop {
    Files(Vec<File>),
    /// Another path of the report that is open.
    ReportedPath(usize),
}

#[derive(Clone, Copy)]
pub(super) struct Drops {
    bench: Workbench,
    study: Study,
    queue: RwSignal<DropQueue<Drop>, LocalStorage>,
    /// How many have ended. It tells a drop that was stopped while the browser was reading it.
    ended: StoredValue<usize>,
}

pub(super) fn drops() -> Drops {
    expect_context()
}

/// A copy that the browser keeps, since a file on disk cannot be read again once a flow has written
/// over it.
async fn snapshot(file: &File) -> Result<File> {
    let refused =
        |cause: String| Error::new(cause).in_file(format!("{} was not opened", file.name()));
    if file.size() > liberty::MAX_BYTES as f64 {
        return Err(refused(format!(
            "it is larger than the limit of {} MB",
            liberty::MAX_BYTES >> 20
        )));
    }
    let bytes = JsFuture::from(file.array_buffer()).await;
    bytes
        .and_then(|bytes| {
            File::new_with_buffer_source_sequence(&js_sys::Array::of1(&bytes), &file.name())
        })
        .map_err(|_| refused("it cannot be read; it may be a folder, or have changed".into()))
}

impl Drops {
    pub fn start(bench: Workbench) -> Self {
        let drops = Self {
            bench,
            study: Study::new(bench),
            queue: RwSignal::new_local(DropQueue::default()),
            ended: StoredValue::new(0),
        };
        drops.study.on_done(move |outcome| {
            drops.end(match outcome {
                Ok(Reply::Open(opened)) => drops.show(*opened),
                Ok(_) => unreachable!("a reply is of its request's kind"),
                Err(error) => Err(error),
            });
        });
        drops
    }

    pub fn open(self, files: Vec<File>) {
        if !files.is_empty() {
            self.add(Drop::Files(files));
        }
    }

    pub fn open_reported_path(self, path: usize) {
        self.add(Drop::ReportedPath(path));
    }

    pub fn is_reading(self) -> bool {
        self.queue.read().is_reading()
    }

    fn add(self, drop: Drop) {
        let ready = self.queue.write().add(drop);
        if let Some(drop) = ready {
            self.bench.withdraw_notice();
            self.begin(drop);
        }
    }

    fn begin(self, drop: Drop) {
        let turn = self.ended.get_value();
        self.study.progress.set(Some(0.0));
        leptos::task::spawn_local(async move {
            // Once it has been stopped, it goes no further than the step that it is waiting at.
            let mut reading = pin!(self.request(drop));
            let unless_stopped = poll_fn(|context| {
                if self.ended.get_value() == turn {
                    reading.as_mut().poll(context).map(Some)
                } else {
                    Poll::Ready(None)
                }
            });
            let Some(request) = unless_stopped.await else { return };
            match request {
                Ok(Some(request)) => self.study.run(Request::Open(request)),
                outcome => {
                    self.study.cancel();
                    self.end(outcome.map(|_| Vec::new()));
                }
            }
        });
    }

    /// None if the page has opened it without a worker.
    async fn request(self, drop: Drop) -> Result<Option<OpenRequest>> {
        let bench = self.bench;
        let shown = || bench.editor.read_untracked().document().clone();
        let files = match drop {
            Drop::ReportedPath(path) => {
                return Ok(bench.files.read_untracked().reported_path(path, &shown()));
            }
            Drop::Files(files) => files,
        };
        if let [only] = &files[..]
            && let Some(outcome) = own_files::open(bench, only).await
        {
            return outcome.map(|()| None);
        }
        let mut snapshots = Vec::new();
        for file in &files {
            snapshots.push(snapshot(file).await?);
        }
        Ok(Some(bench.files.write().add(snapshots, &shown())))
    }

    /// Gives what to tell the user.
    fn show(self, opened: Opened) -> Result<Vec<String>> {
        let bench = self.bench;
        bench.files.write().receive(&opened);
        let mut words = opened.words;
        match opened.content {
            Content::LibraryAlone | Content::AwaitsLibrary(_) => {}
            Content::Card(..) => bench.set_view(|view| {
                view.workspace = Workspace::Path;
                view.tab = Tab::Simulate;
            }),
            Content::Block => words.extend(bench.show_block()),
            Content::Path(design) => bench.open(Document::opened(design)),
            Content::Report { design, .. } => bench.open(Document::opened(design?)),
            Content::Circuit(circuit) => {
                bench.move_on(|document| document.for_dropped_circuit(circuit))
            }
            Content::Technology(file) => {
                bench.apply(&Edit::SetTechnology(technology::read(&file)?.into()))
            }
            Content::Refused(_, error) => return Err(error),
        }
        Ok(words)
    }

    fn end(self, outcome: Result<Vec<String>>) {
        *self.ended.write_value() += 1;
        self.bench.files.write_untracked().end_drop();
        let next = self.queue.write().finish(outcome.as_ref().err());
        let words = outcome.unwrap_or_default();
        match self.queue.read_untracked().refusals() {
            Some(refusals) => self.bench.complain([vec![refusals], words].concat().join(" ")),
            None => self.bench.inform_of(&words),
        }
        if let Some(drop) = next {
            self.begin(drop);
        }
    }

    pub fn view(self) -> impl IntoView {
        let words = Signal::derive(move || match self.queue.read().waiting() {
            0 => "Reading the files".to_owned(),
            count => format!("Reading the files, with {} waiting", counted(count, "more drop")),
        });
        view! { <div class="command"><Progress study=self.study words /></div> }
    }
}

impl Workbench {
    /// Shows the block whose files are in hand, with any changes that were made to it before. Gives
    /// what to tell the user.
    pub fn show_block(self) -> Vec<String> {
        autosave::flush();
        let current = self.editor.read_untracked().document().clone();
        let stored = store::entries().into_iter().filter_map(|entry| entry.document.ok());
        let (document, words) = self.files.read_untracked().block.document(&current, stored);
        if document.id == current.id {
            self.set_view(|view| view.workspace = Workspace::Circuit);
        } else {
            self.open(document);
        }
        words
    }

    pub fn inform_of(self, sentences: &[String]) {
        if !sentences.is_empty() {
            self.inform(sentences.join(" "));
        }
    }
}
