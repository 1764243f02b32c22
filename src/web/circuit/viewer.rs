//! The circuit's drawing: pan and zoom, and the gestures that edit it.

use super::editing::Editing;
use crate::web::browser;
use crate::web::palette::DRAG_THRESHOLD;
use leptos::prelude::*;
use leptos::{ev, html};
use std::sync::Arc;
use ule_app::drawing::{Camera, Grip};
use ule_app::editor::{CircuitEdit, PALETTE, Piece};
use ule_app::studies::CircuitDrawing;
use ule_core::model::Gate;

const ZOOM_STEP: f64 = 1.5;
const REACH_PX: f64 = 6.0;
const KEY_PAN_PX: f64 = 60.0;

/// A pointer that is down.
#[derive(Clone)]
struct Press {
    last: (f64, f64),
    gone: f64,
    hit: Option<Grip>,
    /// Otherwise moving pans.
    is_dragging: bool,
}

#[component]
pub(super) fn Viewer(
    drawing: Signal<Option<Arc<CircuitDrawing>>>,
    editing: Editing,
) -> impl IntoView {
    let bench = editing.bench;
    let node = NodeRef::<html::Div>::new();
    let camera = RwSignal::new(Camera::WHOLE);
    let window = browser::size_of(node);
    let size = Memo::new(move |_| drawing.get().map_or((1.0, 1.0), |drawing| drawing.diagram.size));
    let shot = Memo::new(move |_| camera.get().on(size.get(), window.get()));
    let tile = Memo::new(move |_| shot.get().tile());
    let drawn = move || {
        drawing.get().map(|drawing| {
            drawing.diagram.tile(&tile.get(), editing.selected.get().as_deref(), bench.theme.get())
        })
    };
    let pan = move |by: (f64, f64)| camera.set(shot.get_untracked().panned(by));
    let zoom = move |factor: f64, about: Option<(f64, f64)>| {
        camera.set(shot.get_untracked().zoomed(factor, about))
    };
    let selected_at =
        Memo::new(move |_| drawing.get()?.diagram.centre_of(&editing.selected.get()?));
    Effect::new(move || {
        if let Some(next) = selected_at.get().and_then(|point| shot.get_untracked().showing(point))
        {
            camera.set(next);
        }
    });
    let document = Memo::new(move |_| {
        let editor = bench.editor.read();
        (
            editor.document().id.clone(),
            editor.document().view.circuit.generator,
            editor.document().view.circuit.bits,
        )
    });
    Effect::new(move || {
        document.track();
        camera.set(Camera::WHOLE);
    });

    let place = |event: &ev::MouseEvent| (f64::from(event.offset_x()), f64::from(event.offset_y()));
    let grip_at = move |point: (f64, f64)| {
        let shot = shot.get_untracked();
        let grip = drawing
            .get_untracked()?
            .diagram
            .grip(shot.in_drawing(point), REACH_PX / shot.scale.0.min(shot.scale.1))?;
        Some(Grip { is_handle: grip.is_handle && shot.is_near(), ..grip })
    };
    let outcome = move |grip: &Grip, point: (f64, f64)| {
        Some(drawing.get_untracked()?.diagram.drop(grip, shot.get_untracked().in_drawing(point)))
    };
    let press = StoredValue::new(None::<Press>);
    // The line of a drag, in the window.
    let trail = RwSignal::new(None::<[(f64, f64); 2]>);
    let cancel = move || {
        trail.set(None);
        press.write_value().take()
    };
    let pressed = move |event: ev::PointerEvent| {
        browser::blur_field();
        browser::capture(&event);
        let hit = grip_at(place(&event));
        // A finger pans from any gate but the selected one.
        let may_drag = |grip: &Grip| {
            event.pointer_type() != "touch"
                || editing.selected.get_untracked().as_ref() == Some(&grip.net)
        };
        let is_dragging = shot.get_untracked().is_near() && hit.as_ref().is_some_and(may_drag);
        press.set_value((event.is_primary() && event.button() == 0).then(|| Press {
            last: place(&event),
            gone: 0.0,
            hit,
            is_dragging,
        }));
    };
    let moved = move |event: ev::PointerEvent| {
        let Some(before) = press.get_value() else { return };
        let now = place(&event);
        let by = (now.0 - before.last.0, now.1 - before.last.1);
        let gone = before.gone + by.0.hypot(by.1);
        match before.hit.as_ref().filter(|_| before.is_dragging) {
            _ if gone < DRAG_THRESHOLD => {}
            Some(grip) => trail.set(
                outcome(grip, now)
                    .map(|(_, to)| [grip.from, to].map(|end| shot.get_untracked().in_window(end))),
            ),
            None => pan(by),
        }
        press.set_value(Some(Press { last: now, gone, ..before }));
    };
    let released = move |_| match cancel() {
        Some(Press { gone, hit, .. }) if gone < DRAG_THRESHOLD => {
            editing.select(hit.map(|grip| grip.net))
        }
        Some(Press { last, hit: Some(grip), is_dragging: true, .. }) => {
            editing.select(Some(grip.net.clone()));
            outcome(&grip, last).inspect(|(edit, _)| editing.apply(edit));
        }
        _ => {}
    };
    let close_in = move |point: Option<(f64, f64)>| {
        if let Some(point) = point {
            camera.set(shot.get_untracked().closer_to(point));
        }
    };
    let add = move |piece: Piece| {
        piece.gate().inspect(|gate| editing.apply(&CircuitEdit::AddAfter(gate.clone())))
    };
    let keyed = move |event: ev::KeyboardEvent| {
        let step = |is_forward| {
            let next = drawing.get_untracked().and_then(|drawing| {
                drawing
                    .diagram
                    .beside(editing.selected.get_untracked().as_deref(), is_forward)
                    .map(String::from)
            });
            editing.select(next);
        };
        match &*event.key().to_ascii_lowercase() {
            _ if event.ctrl_key() || event.meta_key() || event.alt_key() => return,
            "arrowleft" => pan((KEY_PAN_PX, 0.0)),
            "arrowright" => pan((-KEY_PAN_PX, 0.0)),
            "arrowup" => pan((0.0, KEY_PAN_PX)),
            "arrowdown" => pan((0.0, -KEY_PAN_PX)),
            "+" | "=" => zoom(ZOOM_STEP, None),
            "-" => zoom(1.0 / ZOOM_STEP, None),
            "0" => camera.set(Camera::WHOLE),
            "." => step(true),
            "," => step(false),
            "enter" => close_in(selected_at.get_untracked()),
            "delete" | "backspace" => editing.apply(&CircuitEdit::Delete),
            "b" => editing.apply(&CircuitEdit::AddBeside(Gate::INVERTER)),
            "escape" if cancel().is_some() => {}
            other if Piece::for_key(other).and_then(add).is_some() => {}
            _ => return,
        }
        event.prevent_default();
    };
    let wheeled = move |event: ev::WheelEvent| {
        if event.ctrl_key() {
            event.prevent_default();
            zoom((-event.delta_y() / 300.0).clamp(-0.3, 0.3).exp(), Some(place(&event)));
        }
    };
    let gates = PALETTE.into_iter().filter(|(_, piece)| piece.gate().is_some());
    let gates = gates.map(
        |(name, piece)| view! { <button title=piece.meaning() on:click=move |_| drop(add(piece))>{name}</button> },
    );
    let is_fixed = move || editing.circuit.get().is_none_or(|circuit| circuit.has_cells());
    view! {
        <div class="caption">
            <div class="palette" role="group" aria-label="Parts to add" hidden=is_fixed>
                {gates.collect_view()}
                <button class="starts-group" title="Add a second sink to the selected net" on:click=move |_| editing.apply(&CircuitEdit::AddBeside(Gate::INVERTER))>"Fork"</button>
                <button on:click=move |_| editing.apply(&CircuitEdit::Delete)>"Delete"</button>
            </div>
            <div class="switch zoom" role="group" aria-label="Zoom">
                <button aria-label="Zoom out" on:click=move |_| zoom(1.0 / ZOOM_STEP, None)>"−"</button>
                <button on:click=move |_| camera.set(Camera::WHOLE)>"Fit"</button>
                <button aria-label="Zoom in" on:click=move |_| zoom(ZOOM_STEP, None)>"+"</button>
            </div>
        </div>
        <div
            class="diagram"
            data-testid="diagram"
            node_ref=node
            tabindex="0"
            role="application"
            aria-label="The circuit. Comma and full stop select a gate, and Enter zooms to it. Arrows pan, plus and minus zoom. The table of gates has the same figures."
            on:pointerdown=pressed
            on:pointermove=moved
            on:pointerup=released
            on:pointercancel=move |_| drop(cancel())
            on:dblclick=move |event| close_in(Some(shot.get_untracked().in_drawing(place(&event))))
            on:keydown=keyed
            on:wheel=wheeled
        >
            <div
                class="tile"
                aria-hidden="true"
                style:transform=move || format!("translate({}px, {}px)", shot.get().tile_offset().0, shot.get().tile_offset().1)
                inner_html=move || drawn().unwrap_or_default()
            ></div>
            {move || trail.get().map(|[from, to]| view! {
                <svg class="trail" aria-hidden="true">
                    <path d=format!("M{} {}L{} {}", from.0, from.1, to.0, to.1)></path>
                    <circle cx=to.0 cy=to.1 r="7"></circle>
                </svg>
            })}
        </div>
        <p class="legend key muted">
            <span>"Slack: none" <span class="ramp"></span> "most. The pink wire is a critical path. "</span>
            {move || match (shot.get().is_near(), is_fixed()) {
                (false, _) => "Double-click to zoom in.",
                (true, false) => "Drag a gate to move it, or its ring to another gate to join them.",
                (true, true) => "",
            }}
        </p>
    }
}
