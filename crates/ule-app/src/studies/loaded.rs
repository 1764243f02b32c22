//! The user's files that the page has in hand. None of them is ever stored.

use super::block_files::BlockFiles;
use super::sheet::PageChanges;
use super::simulation::OwnCard;
use std::sync::Arc;

/// A cell library as JSON, which goes with each job.
#[derive(Debug, Clone, PartialEq)]
pub struct HeldLibrary {
    /// No two libraries of one visit have the same, so a worker knows the one that it has parsed.
    pub handle: u64,
    pub name: String,
    pub json: Arc<str>,
}

/// The last report, netlist or design that was opened.
struct Subject<File> {
    file: File,
    needs_library: bool,
}

/// `File` is whatever the front end reads bytes from.
pub struct LoadedFiles<File> {
    /// Those of the command that is running; none for a command on a circuit.
    sent: Vec<File>,
    subject: Option<Subject<File>>,
    libraries_so_far: u64,
    pub library: Option<HeldLibrary>,
    pub block: BlockFiles<File>,
    /// A model card, and the files that it is in.
    pub card: Option<(OwnCard, Vec<File>)>,
    /// It tells one card from the next of the same name.
    pub cards_so_far: u64,
    /// The names of the last report's paths, and the one that was asked for.
    pub paths: Vec<String>,
    pub path: usize,
}

impl<File: Clone> LoadedFiles<File> {
    pub fn new() -> Self {
        Self {
            sent: Vec::new(),
            subject: None,
            libraries_so_far: 0,
            library: None,
            block: BlockFiles::new(),
            card: None,
            cards_so_far: 0,
            paths: Vec::new(),
            path: 0,
        }
    }

    /// New files, after the one that is waiting for a library, in case one of them is that library.
    pub fn with_waiting(&self, files: Vec<File>) -> Vec<File> {
        let waiting = self.subject.iter().filter(|subject| subject.needs_library);
        waiting.map(|subject| subject.file.clone()).chain(files).collect()
    }

    /// The report to read again for another of its paths.
    pub fn subject(&self) -> Option<File> {
        self.subject.as_ref().map(|subject| subject.file.clone())
    }

    pub fn forget_subject(&mut self) {
        self.subject = None;
    }

    pub fn forget_library(&mut self) {
        self.library = None;
        self.paths.clear();
    }

    /// Notes what a command is given as it starts.
    pub fn send(&mut self, files: Vec<File>) {
        self.sent = files;
    }

    pub fn is_opening(&self) -> bool {
        !self.sent.is_empty()
    }

    /// Takes in what a finished command found in its files.
    pub fn receive(&mut self, changes: &PageChanges) {
        if let Some((name, json)) = &changes.library {
            self.libraries_so_far += 1;
            self.library = Some(HeldLibrary {
                handle: self.libraries_so_far,
                name: name.clone(),
                json: json.as_str().into(),
            });
        }
        self.block.receive(&changes.block_files, &self.sent);
        self.subject.take_if(|_| changes.block_files.is_wanted);
        if let Some(card) = &changes.card {
            self.cards_so_far += 1;
            self.card = Some((card.clone(), self.sent.clone()));
        }
        if let Some((index, needs_library)) = changes.subject {
            self.subject =
                self.sent.get(index).map(|file| Subject { file: file.clone(), needs_library });
            self.paths.clone_from(&changes.paths);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_waits_for_its_library_and_is_then_kept_for_its_other_paths() {
        let mut files = LoadedFiles::new();
        files.send(files.with_waiting(vec!["report"]));
        files.receive(&PageChanges { subject: Some((0, true)), ..PageChanges::default() });
        assert_eq!(files.with_waiting(vec!["library"]), ["report", "library"]);

        files.send(vec!["report", "library"]);
        let library = Some(("tiny".to_owned(), "{}".to_owned()));
        let found = PageChanges {
            subject: Some((0, false)),
            library,
            paths: vec!["a".into()],
            ..PageChanges::default()
        };
        files.receive(&found);
        assert_eq!(
            (files.with_waiting(vec!["other"]), files.subject()),
            (vec!["other"], Some("report"))
        );

        let first = files.library.clone().unwrap();
        files.forget_library();
        assert!(files.library.is_none() && files.paths.is_empty());
        files.receive(&found);
        assert_ne!(files.library.unwrap().handle, first.handle);
    }
}
