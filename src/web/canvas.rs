//! The schematic that people draw on.

use super::browser;
use super::palette::{DRAG_THRESHOLD, Palette};
use super::surface::Surface;
use super::workbench::{Workbench, workbench};
use crate::drawing::{Drag, Hit, KeyAction, Outcome, Schematic, key_action};
use crate::editor::{Edit, Editor, Part, Selection};
use leptos::ev;
use leptos::prelude::*;

const ZOOM_STEP: f64 = 1.25;

#[component]
pub(super) fn Drawing() -> impl IntoView {
    let bench = workbench();
    let surface = Surface::new(bench);
    let pointers = Pointers { bench, surface, press: StoredValue::new(None), cursor: RwSignal::new("default") };
    let drawn = move || {
        let analysis = bench.analysis.get();
        let layout = surface.layout.get();
        let units = bench.units.get();
        let overlay = bench.overlay.get().and_then(|overlay| overlay.get());
        let schematic = Schematic {
            selection: Some(bench.selection.get()),
            overlay: overlay.as_ref(),
            marker: surface.marker.get(),
            ..Schematic::still(&analysis, &layout, &units, bench.theme.get())
        };
        schematic.window(surface.left(), surface.size.get().0 / surface.zoom(), surface.zoom())
    };
    let described = bench.derive(move |analysis, units| {
        Schematic::still(analysis, &surface.layout.get(), units, Default::default()).describe(bench.stage.get())
    });
    let followed = Memo::new(move |_| {
        let active = bench.overlay.get().and_then(|overlay| overlay.get()?.active);
        (active.unwrap_or_else(|| bench.stage.get()), bench.design.read().stages.len(), surface.size.get())
    });
    Effect::new(move || {
        let (stage, ..) = followed.get();
        if pointers.press.read_value().is_none() {
            request_animation_frame(move || surface.bring_into_view(stage));
        }
    });
    let wheeled = move |event: ev::WheelEvent| {
        if event.ctrl_key() {
            event.prevent_default();
            surface.zoom_by((-event.delta_y() / 300.0).clamp(-0.3, 0.3).exp());
        }
    };
    view! {
        <section class="card drawing" aria-label="Drawing">
            <div class="caption">
                <Palette surface />
                <p class="hint">"Drag a part onto the path. Drag a wire’s handle to stretch it."</p>
                <div class="switch zoom" role="group" aria-label="Zoom">
                    <button aria-label="Zoom out" on:click=move |_| surface.zoom_by(1.0 / ZOOM_STEP)>"−"</button>
                    <button on:click=move |_| surface.fit()>"Fit"</button>
                    <button aria-label="Zoom in" on:click=move |_| surface.zoom_by(ZOOM_STEP)>"+"</button>
                </div>
            </div>
            <div
                class="surface"
                data-testid="schematic"
                node_ref=surface.node
                tabindex="0"
                role="application"
                aria-label="Schematic. Left and right select a gate, up and down stretch its wire."
                style:cursor=move || pointers.cursor.get()
                on:scroll=move |event| surface.scroll.set(event_target::<web_sys::Element>(&event).scroll_left().into())
                on:wheel=wheeled
                on:pointerdown=move |event| pointers.pressed(&event)
                on:pointermove=move |event| pointers.moved(&event)
                on:pointerup=move |_| pointers.released()
                on:pointercancel=move |_| pointers.cancel()
                on:dblclick=move |event| pointers.pin_at(&event)
                on:keydown=move |event| pointers.keyed(&event)
            >
                <div class="extent" style:width=move || format!("{}px", surface.scroll_width())>
                    <div class="window" aria-hidden="true" inner_html=drawn></div>
                </div>
            </div>
            <p class="unseen" aria-live="polite">{described}</p>
        </section>
    }
}

/// A pointer that is down on the schematic.
#[derive(Clone)]
struct Press {
    id: i32,
    start_x: f64,
    last_x: f64,
    start_scroll: f64,
    hit: Option<Hit>,
    /// Without a drag, moving pans.
    drag: Option<Drag>,
    has_moved: bool,
    outcome: Option<Outcome>,
    /// The x of a second finger, which makes it a pinch.
    other_x: Option<f64>,
}

#[derive(Clone, Copy)]
struct Pointers {
    bench: Workbench,
    surface: Surface,
    press: StoredValue<Option<Press>>,
    cursor: RwSignal<&'static str>,
}

impl Pointers {
    fn hit(self, event: &ev::MouseEvent, reach_px: f64) -> Option<(Hit, f64)> {
        let point = self.surface.locate(event, true)?;
        let reach = reach_px / untrack(|| self.surface.zoom()).max(0.6);
        Some((self.surface.layout.read_untracked().hit(point, reach)?, point.0))
    }

    fn pressed(self, event: &ev::PointerEvent) {
        let bench = self.bench;
        let surface = self.surface;
        let x = f64::from(event.client_x());
        let Some(node) = surface.node.get_untracked() else { return };
        let is_on_scroll_bar =
            f64::from(event.client_y()) - node.get_bounding_client_rect().top() > surface.size.get_untracked().1;
        if event.button() != 0 || is_on_scroll_bar {
            return;
        }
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
        let pans = |hit: &Hit| is_touch && matches!(hit, Hit::Part(part) if *part != bench.selection.get_untracked());
        let drag = (hit.filter(|(hit, _)| !pans(hit)))
            .and_then(|(hit, x)| Drag::begin(bench.design.get_untracked(), surface.layout.get_untracked(), hit, x));
        let id = event.pointer_id();
        let start_scroll = surface.scroll.get_untracked();
        let hit = hit.map(|(hit, _)| hit);
        let press = Press {
            id,
            start_x: x,
            last_x: x,
            start_scroll,
            hit,
            drag,
            has_moved: false,
            outcome: None,
            other_x: None,
        };
        self.press.set_value(Some(press));
    }

    fn moved(self, event: &ev::PointerEvent) {
        let surface = self.surface;
        let x = f64::from(event.client_x());
        let Some(mut press) = self.press.get_value() else { return self.hover(event) };
        if let Some(other_x) = press.other_x {
            let (first, other) = if event.pointer_id() == press.id { (x, other_x) } else { (press.last_x, x) };
            surface.zoom_by((first - other).abs().max(30.0) / (press.last_x - other_x).abs().max(30.0));
            return self.press.set_value(Some(Press { last_x: first, other_x: Some(other), ..press }));
        }
        if !press.has_moved && (x - press.start_x).abs() < DRAG_THRESHOLD {
            return;
        }
        match &press.drag {
            None => surface.scroll_to(press.start_scroll + press.start_x - x),
            Some(drag) => {
                if !press.has_moved {
                    surface.hold();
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
        self.surface.marker.set(outcome.and_then(|outcome| outcome.marker));
        self.bench.is_sliding.set(matches!(outcome, Some(Outcome { edit: Edit::Slide(..), .. })));
        match outcome {
            Some(Outcome { edit, marker: None }) => self.bench.preview(edit),
            _ => self.bench.editor.update(Editor::cancel),
        }
    }

    fn hover(self, event: &ev::PointerEvent) {
        self.cursor.set(match self.hit(event, 11.0) {
            Some((Hit::Handle(_), _)) => "ew-resize",
            Some((Hit::Part(Selection { part: Part::Gate, .. }), _)) => "grab",
            Some(_) => "pointer",
            None => "default",
        });
    }

    fn released(self) {
        match self.press.get_value() {
            Some(Press { has_moved: false, hit, .. }) => self.select(hit),
            Some(Press { outcome: Some(Outcome { edit, marker: Some(_) }), .. }) => self.bench.apply(&edit),
            Some(_) => self.bench.commit(),
            None => {}
        }
        self.cancel();
    }

    fn cancel(self) {
        if self.press.write_value().take().is_some() {
            self.show(None);
            self.surface.held.set(None);
        }
    }

    fn select(self, hit: Option<Hit>) {
        match hit {
            Some(Hit::Part(selection)) => self.bench.select(selection),
            Some(Hit::Handle(stage)) => self.bench.select(Selection { stage, part: Part::Wire }),
            Some(Hit::Load) => super::inspector::focus_load(),
            None => {}
        }
    }

    fn pin_at(self, event: &ev::MouseEvent) {
        if let Some((Hit::Part(Selection { stage, part: Part::Gate }), _)) = self.hit(event, 0.0) {
            self.bench.apply(&Edit::toggle_pin(&self.bench.analysis.get_untracked(), stage));
        }
    }

    fn keyed(self, event: &ev::KeyboardEvent) {
        let bench = self.bench;
        let key = event.key();
        if event.ctrl_key() || event.meta_key() || event.alt_key() {
            return;
        }
        self.cancel();
        match (
            key_action(&key, event.shift_key(), &bench.analysis.get_untracked(), bench.selection.get_untracked()),
            &*key,
        ) {
            (Some(KeyAction::Select(stage)), _) => bench.select(Selection::gate(stage)),
            (Some(KeyAction::Edit(edit)), _) => bench.apply(&edit),
            (None, "+" | "=") => self.surface.zoom_by(ZOOM_STEP),
            (None, "-") => self.surface.zoom_by(1.0 / ZOOM_STEP),
            (None, "0") => self.surface.fit(),
            _ => return,
        }
        event.prevent_default();
    }
}
