//! What pointers and keys do on the schematic.

use super::browser;
use super::in_place::InPlace;
use super::palette::DRAG_THRESHOLD;
use super::surface::{Surface, ZOOM_STEP};
use super::workbench::Workbench;
use leptos::ev;
use leptos::prelude::*;
use ule_app::drawing::{Drag, Hit, KeyAction, Outcome, key_action};
use ule_app::editor::{Edit, Editor, Field, Part, Selection};

/// A pointer that is down on the schematic.
#[derive(Clone)]
struct Press {
    id: i32,
    start_x: f64,
    last_x: f64,
    start_scroll: f64,
    hit: Option<Hit>,
    /// The value under it.
    field: Option<Field>,
    /// Without a drag, moving pans.
    drag: Option<Drag>,
    has_moved: bool,
    outcome: Option<Outcome>,
    /// The x of a second finger, which makes it a pinch.
    other_x: Option<f64>,
}

#[derive(Clone, Copy)]
pub(super) struct Gestures {
    bench: Workbench,
    surface: Surface,
    in_place: InPlace,
    press: StoredValue<Option<Press>>,
    /// The value that the click which is about to come opens.
    tapped: StoredValue<Option<Field>>,
    pub cursor: RwSignal<&'static str>,
}

impl Gestures {
    pub fn new(bench: Workbench, surface: Surface, in_place: InPlace) -> Self {
        let cursor = RwSignal::new("default");
        Self {
            bench,
            surface,
            in_place,
            press: StoredValue::new(None),
            tapped: StoredValue::new(None),
            cursor,
        }
    }

    pub fn is_pressed(self) -> bool {
        self.press.read_value().is_some()
    }

    /// A field opens on the click, which comes after the browser has moved the focus for a tap.
    pub fn clicked(self) {
        if let Some(field) = self.tapped.write_value().take() {
            self.in_place.open(field);
        }
    }

    fn hit(self, event: &ev::MouseEvent, reach_px: f64) -> Option<(Hit, f64)> {
        let point = self.surface.locate(event, true)?;
        let reach = reach_px / untrack(|| self.surface.zoom()).max(0.6);
        Some((self.surface.layout.read_untracked().hit(point, reach)?, point.0))
    }

    pub fn pressed(self, event: &ev::PointerEvent) {
        let bench = self.bench;
        let surface = self.surface;
        let x = f64::from(event.client_x());
        let Some(node) = surface.node.get_untracked() else { return };
        let is_on_scroll_bar = f64::from(event.client_y()) - node.get_bounding_client_rect().top()
            > surface.size.get_untracked().1;
        if event.button() != 0 || is_on_scroll_bar {
            return;
        }
        let field = browser::closest(event, "[data-edit]")
            .and_then(|value| Field::from_key(&value.get_attribute("data-edit")?));
        self.tapped.set_value(None);
        // A field that is being typed in must commit before the selection moves.
        browser::blur_field();
        browser::capture(event);
        if let Some(first) = self.press.get_value().filter(|first| first.id != event.pointer_id()) {
            self.cancel();
            return self.press.set_value(Some(Press {
                other_x: Some(x),
                has_moved: true,
                drag: None,
                outcome: None,
                ..first
            }));
        }
        let is_touch = event.pointer_type() == "touch";
        let hit = self.hit(event, if is_touch { 22.0 } else { 11.0 });
        // A finger pans from any gate but the selected one, or a long path could not be scrolled.
        let pans = |hit: &Hit| {
            is_touch && matches!(hit, Hit::Part(part) if *part != bench.selection.get_untracked())
        };
        let drag = (hit.filter(|(hit, _)| !pans(hit) && !bench.hides_answers.get_untracked()))
            .and_then(|(hit, x)| {
                Drag::begin(bench.design.get_untracked(), surface.layout.get_untracked(), hit, x)
            });
        let id = event.pointer_id();
        let start_scroll = surface.scroll.get_untracked();
        let hit = hit.map(|(hit, _)| hit);
        let press = Press {
            id,
            start_x: x,
            last_x: x,
            start_scroll,
            hit,
            field,
            drag,
            has_moved: false,
            outcome: None,
            other_x: None,
        };
        self.press.set_value(Some(press));
    }

    pub fn moved(self, event: &ev::PointerEvent) {
        let surface = self.surface;
        let x = f64::from(event.client_x());
        let Some(mut press) = self.press.get_value() else { return self.hover(event) };
        if let Some(other_x) = press.other_x {
            let (first, other) =
                if event.pointer_id() == press.id { (x, other_x) } else { (press.last_x, x) };
            surface.zoom_by(
                (first - other).abs().max(30.0) / (press.last_x - other_x).abs().max(30.0),
            );
            return self.press.set_value(Some(Press {
                last_x: first,
                other_x: Some(other),
                ..press
            }));
        }
        if !press.has_moved && (x - press.start_x).abs() < DRAG_THRESHOLD {
            return;
        }
        match &press.drag {
            None => surface.scroll_to(press.start_scroll + press.start_x - x),
            Some(drag) => {
                if !press.has_moved {
                    surface.hold();
                    self.bench.is_dragging.set(true);
                    self.select(press.hit);
                }
                let outcome = surface.locate(event, false).and_then(|(x, _)| drag.to(x));
                if outcome != press.outcome {
                    self.show(outcome.as_ref());
                    press.outcome = outcome;
                }
            }
        }
        self.press.set_value(Some(Press { has_moved: true, last_x: x, ..press }));
    }

    fn show(self, outcome: Option<&Outcome>) {
        let marker = outcome.and_then(|outcome| outcome.marker);
        let is_sliding = matches!(outcome, Some(Outcome { edit: Edit::Slide(..), .. }));
        self.surface.marker.maybe_update(|shown| std::mem::replace(shown, marker) != marker);
        self.bench
            .is_sliding
            .maybe_update(|shown| std::mem::replace(shown, is_sliding) != is_sliding);
        match outcome {
            Some(Outcome { edit, marker: None }) => self.bench.preview(edit),
            _ => self.bench.editor.update(Editor::cancel),
        }
    }

    fn hover(self, event: &ev::PointerEvent) {
        self.cursor.set(
            match self.hit(event, 11.0).filter(|_| !self.bench.hides_answers.get_untracked()) {
                Some((Hit::Handle(_), _)) => "ew-resize",
                Some((Hit::Part(Selection { part: Part::Gate, .. }), _)) => "grab",
                Some(_) => "pointer",
                None => "default",
            },
        );
    }

    pub fn released(self) {
        match self.press.get_value() {
            Some(Press { has_moved: false, field: Some(field), .. }) => {
                self.tapped.set_value(Some(field))
            }
            Some(Press { has_moved: false, hit, .. }) => self.select(hit),
            Some(Press { outcome: Some(Outcome { edit, marker: Some(_) }), .. }) => {
                self.bench.apply(&edit)
            }
            Some(_) => self.bench.commit(),
            None => {}
        }
        self.cancel();
    }

    pub fn cancel(self) {
        if self.press.write_value().take().is_some() {
            self.show(None);
            self.surface.held.set(None);
            self.bench.is_dragging.set(false);
        }
    }

    fn select(self, hit: Option<Hit>) {
        match hit {
            Some(Hit::Part(selection)) => self.bench.select(selection),
            Some(Hit::Handle(stage)) => self.bench.select(Selection { stage, part: Part::Wire }),
            Some(Hit::Load) => self.tapped.set_value(Some(Field::Load)),
            None => {}
        }
    }

    pub fn pin_at(self, event: &ev::MouseEvent) {
        if let Some((Hit::Part(Selection { stage, part: Part::Gate }), _)) = self.hit(event, 0.0)
            && !self.in_place.is_open()
        {
            self.bench.apply(&Edit::toggle_pin(&self.bench.analysis.get_untracked(), stage));
        }
    }

    pub fn keyed(self, event: &ev::KeyboardEvent) {
        let bench = self.bench;
        let key = event.key();
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        self.cancel();
        match (
            key_action(
                &key,
                event.shift_key(),
                &bench.analysis.get_untracked(),
                bench.selection.get_untracked(),
            ),
            &*key,
        ) {
            (Some(KeyAction::Select(stage)), _) => bench.select(Selection::gate(stage)),
            (Some(KeyAction::Edit(edit)), _) => bench.apply(&edit),
            (Some(KeyAction::Add(piece)), _) => bench.add(piece, event.shift_key()),
            (Some(KeyAction::Type(field)), _) => self.in_place.open(field),
            (None, "+" | "=") => self.surface.zoom_by(ZOOM_STEP),
            (None, "-") => self.surface.zoom_by(1.0 / ZOOM_STEP),
            (None, "0") => self.surface.fit(),
            _ => return,
        }
        event.prevent_default();
    }
}
