//! The page's state. Data goes one way: gesture, edit, design, analysis, views.

use super::{browser, store};
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::charts::{Chart, Theme};
use ule_app::drawing::Overlay;
use ule_app::editor::{Document, Edit, Editor, Piece, Selection, View};
use ule_app::files::UserFiles;
use ule_app::handles::LibrarySource;
use ule_app::studies::CircuitDrawing;
use ule_core::error::Result;
use ule_core::formats::Table;
use ule_core::formats::units::Units;
use ule_core::model::Design;
use ule_report::analysis::Analysis;

#[derive(Debug, Clone, PartialEq)]
pub(super) struct Notice {
    pub text: String,
    pub is_error: bool,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Dialog {
    New,
    Examples,
    Exercise,
    Designs,
    Export,
    Share,
    Shortcuts,
}

/// Something on screen that can be exported.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Exhibit {
    Chart(Signal<Chart>),
    Table(Signal<Table>),
    /// The circuit on screen, and its drawing.
    Circuit(Signal<Option<Arc<CircuitDrawing>>>),
}

#[derive(Clone, Copy)]
pub(super) struct Workbench {
    pub editor: RwSignal<Editor>,
    /// Tells `design` of a step of a drag, which the editor's other readers are spared.
    pub design_moved: Trigger,
    pub design: Memo<Arc<Design>>,
    pub analysis: Memo<Arc<Analysis>>,
    pub selection: Memo<Selection>,
    pub stage: Memo<usize>,
    pub units: Memo<Units>,
    pub theme: RwSignal<Theme>,
    /// Set by the open tab, and drawn on the schematic.
    pub overlay: RwSignal<Option<ArcSignal<Option<Overlay>>>>,
    pub notice: RwSignal<Option<Notice>>,
    pub dialog: RwSignal<Option<Dialog>>,
    pub exhibits: RwSignal<Vec<Exhibit>>,
    pub is_presenting: RwSignal<bool>,
    /// The number of the button whose panel fills the screen.
    pub filled: RwSignal<Option<usize>>,
    /// See [`Document::hides_answers`].
    pub hides_answers: Memo<bool>,
    /// The browser has refused to promise that stored designs are kept.
    pub may_lose_work: RwSignal<bool>,
    /// A gate is being dragged along its wire.
    pub is_sliding: RwSignal<bool>,
    /// Anything is being dragged on the drawing.
    pub is_dragging: RwSignal<bool>,
    /// An analysis that has been made ahead, for a long path that is about to be opened.
    pub prepared: StoredValue<Option<Arc<Analysis>>>,
    pub files: RwSignal<UserFiles<web_sys::File>, LocalStorage>,
    /// How often the user has asked for a simulation. Until they have, the simulator is not
    /// fetched.
    pub simulations_asked: RwSignal<usize>,
    pub is_ask_open: StoredValue<bool>,
    /// The cell library, if one is loaded.
    pub library: Memo<Option<LibrarySource>>,
}

pub(super) fn workbench() -> Workbench {
    expect_context()
}

/// Runs a change of the design, and records an `edit` measure that lasts until its frame has been
/// painted.
fn measured<T>(change: impl FnOnce() -> T) -> T {
    browser::measure_until_painted("edit", browser::now());
    change()
}

impl Workbench {
    pub fn new(document: Document) -> Self {
        let editor = RwSignal::new(Editor::new(document));
        let design_moved = Trigger::new();
        let design = Memo::new(move |_| {
            design_moved.track();
            editor.read().document().design.clone()
        });
        let selection = Memo::new(move |_| editor.read().document().view.selection);
        let units = Memo::new(move |_| editor.read().document().units());
        let files = RwSignal::new_local(UserFiles::default());
        let prepared = StoredValue::new(None::<Arc<Analysis>>);
        let analyse = move |design: Arc<Design>| {
            let made = prepared
                .write_value()
                .take()
                .filter(|analysis| Arc::ptr_eq(&analysis.design, &design));
            made.unwrap_or_else(|| Arc::new(Analysis::new(design)))
        };
        Self {
            editor,
            design_moved,
            design,
            analysis: Memo::new(move |_| analyse(design.get())),
            prepared,
            is_dragging: RwSignal::new(false),
            selection,
            stage: Memo::new(move |_| selection.get().stage),
            units,
            theme: RwSignal::default(),
            overlay: RwSignal::new(None),
            notice: RwSignal::new(None),
            dialog: RwSignal::new(None),
            exhibits: RwSignal::default(),
            is_presenting: RwSignal::new(false),
            filled: RwSignal::new(None),
            hides_answers: Memo::new(move |_| editor.read().document().hides_answers()),
            may_lose_work: RwSignal::new(false),
            is_sliding: RwSignal::new(false),
            files,
            simulations_asked: RwSignal::new(0),
            is_ask_open: StoredValue::new(false),
            library: Memo::new(move |_| files.read().library().cloned()),
        }
    }

    pub fn has_library(self) -> bool {
        self.library.read().is_some()
    }

    pub fn ask_to_simulate(self) {
        self.is_ask_open.set_value(true);
        *self.simulations_asked.write() += 1;
    }

    /// Whether a simulation has been asked for since this was last called.
    pub fn take_ask(self) -> bool {
        std::mem::take(&mut *self.is_ask_open.write_value())
    }

    /// Follows one part of the view.
    pub fn viewing<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&View) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| part(&self.editor.read().document().view))
    }

    /// A value made from the analysis, in the units on show.
    pub fn derive<T: PartialEq + Send + Sync + 'static>(
        self,
        make: impl Fn(&Analysis, &Units) -> T + Send + Sync + 'static,
    ) -> Memo<T> {
        Memo::new(move |_| make(&self.analysis.get(), &self.units.get()))
    }

    /// Shows `overlay` on the schematic for as long as the calling component lives.
    pub fn show_overlay(self, overlay: impl Fn() -> Option<Overlay> + Send + Sync + 'static) {
        let overlay = ArcSignal::derive(overlay);
        self.overlay.set(Some(overlay.clone()));
        on_cleanup(move || {
            self.overlay.try_update(|shown| shown.take_if(|shown| *shown == overlay));
        });
    }

    /// Offers `exhibit` for export for as long as the calling component lives.
    pub fn exhibit(self, exhibit: Exhibit) {
        self.exhibits.write().push(exhibit);
        on_cleanup(move || {
            self.exhibits.try_update(|exhibits| exhibits.retain(|shown| *shown != exhibit));
        });
    }

    /// How much larger than usual charts are lettered. On a projector it follows the screen, as
    /// `style/present.css` does.
    pub fn magnification(self) -> f64 {
        let size = self.is_presenting.get().then(browser::window_size);
        size.map_or(1.0, |(width, height)| 1.3 * (width / 1280.0).min(height / 720.0).max(0.8))
    }

    pub fn set_view(self, change: impl FnOnce(&mut View)) {
        let workspace = || self.editor.read_untracked().document().view.workspace;
        let left = workspace();
        self.editor.update(|editor| editor.set_view(change));
        if workspace() != left {
            self.withdraw_notice();
        }
    }

    pub fn select(self, selection: Selection) {
        self.set_view(|view| view.selection = selection);
    }

    pub fn change<T>(self, change: impl FnOnce(&mut Editor) -> T) -> T {
        self.withdraw_notice();
        measured(|| change(&mut self.editor.write()))
    }

    /// A notice holds until the next change, other files or another workspace. An error stays.
    pub fn withdraw_notice(self) {
        self.notice.maybe_update(|notice| notice.take_if(|notice| !notice.is_error).is_some());
    }

    pub fn try_apply(self, edit: &Edit) -> Result<()> {
        self.change(|editor| editor.apply(edit))
    }

    /// For edits with no field of their own to show a refusal.
    pub fn apply(self, edit: &Edit) {
        self.report(self.try_apply(edit));
    }

    /// Says why an edit was refused, or else takes any notice away.
    pub fn report(self, outcome: Result<()>) {
        match outcome {
            Ok(()) if self.notice.read_untracked().is_some() => self.notice.set(None),
            Ok(()) => {}
            Err(error) => self.complain(format!("Nothing changed: {error}.")),
        }
    }

    /// Adds a piece at the selected stage.
    pub fn add(self, piece: Piece, at_gate: bool) {
        let outcome = self.change(|editor| editor.add(piece, at_gate));
        self.report(outcome);
    }

    /// One undoable step, to a document that is made from the open one.
    pub fn revise(self, revised: impl FnOnce(&Document) -> Result<Document>) -> Result<()> {
        let revised = revised(self.editor.read_untracked().document())?;
        self.change(|editor| editor.revise(|document| *document = revised));
        Ok(())
    }

    /// Where a drag reaches a value that is refused, the last good one stays.
    pub fn preview(self, edit: &Edit) {
        measured(|| {
            let is_design_alone = self.editor.write_untracked().preview(edit).unwrap_or(true);
            if is_design_alone { self.design_moved.notify() } else { self.editor.notify() }
        });
    }

    pub fn commit(self) {
        self.editor.update(Editor::commit);
    }

    /// What was on screen stays among the user's designs, and one undo away.
    pub fn open(self, document: Document) {
        self.notice.set(None);
        self.dialog.set(None);
        self.change(|editor| editor.open(store::filed(document)));
        window().scroll_to_with_x_and_y(0.0, 0.0);
    }

    pub fn inform(self, text: String) {
        self.notice.set(Some(Notice { text, is_error: false }));
    }

    /// For a notice that needs no answer.
    pub fn inform_briefly(self, text: String) {
        self.inform(text.clone());
        let withdraw = move || {
            if self.notice.read_untracked().as_ref().is_some_and(|notice| notice.text == text) {
                self.notice.set(None);
            }
        };
        set_timeout(withdraw, std::time::Duration::from_secs(7));
    }

    pub fn complain(self, text: String) {
        self.notice.set(Some(Notice { text, is_error: true }));
    }
}
