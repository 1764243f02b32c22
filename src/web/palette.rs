//! The parts to add. A click adds one to the selected stage; a drag puts it where it is dropped.

use super::browser;
use super::surface::Surface;
use super::workbench::workbench;
use leptos::ev;
use leptos::prelude::*;
use ule_app::drawing::drop_piece;
use ule_app::editor::{PALETTE, Piece};

/// A pointer must move this many pixels before a press becomes a drag.
pub(super) const DRAG_THRESHOLD: f64 = 5.0;

#[component]
pub(super) fn Palette(surface: Surface) -> impl IntoView {
    view! {
        <div class="palette" role="group" aria-label="Parts to add">
            {PALETTE.map(|(name, piece)| view! { <PieceButton name piece surface /> })}
        </div>
    }
}

#[component]
fn PieceButton(name: &'static str, piece: Piece, surface: Surface) -> impl IntoView {
    let bench = workbench();
    let pressed_at = StoredValue::new(None::<(i32, i32)>);
    let was_dragged = StoredValue::new(false);
    let ghost = RwSignal::new(None::<(i32, i32)>);
    let outcome = move |event: &ev::PointerEvent| {
        drop_piece(
            &bench.design.read_untracked(),
            &surface.layout.read_untracked(),
            piece,
            surface.locate(event, true)?,
        )
    };
    let finish = move || {
        pressed_at.set_value(None);
        ghost.set(None);
        surface.marker.set(None);
    };
    let pressed = move |event: ev::PointerEvent| {
        browser::capture(&event);
        pressed_at.set_value((event.button() == 0).then(|| (event.client_x(), event.client_y())));
        was_dragged.set_value(false);
    };
    let moved = move |event: ev::PointerEvent| {
        let (Some(start), now) = (pressed_at.get_value(), (event.client_x(), event.client_y()))
        else {
            return;
        };
        if was_dragged.get_value()
            || f64::from(now.0 - start.0).hypot(f64::from(now.1 - start.1)) > 2.0 * DRAG_THRESHOLD
        {
            was_dragged.set_value(true);
            ghost.set(Some(now));
            surface.marker.set(outcome(&event).and_then(|outcome| outcome.marker));
        }
    };
    let released = move |event: ev::PointerEvent| {
        if let Some(outcome) = ghost.get_untracked().and_then(|_| outcome(&event)) {
            bench.apply(&outcome.edit);
        }
        finish();
    };
    let clicked = move |event: ev::MouseEvent| {
        // A click from the keyboard has a detail of 0, and follows no drag.
        if event.detail() == 0 || !was_dragged.get_value() {
            bench.add(piece, false);
        }
    };
    view! {
        <button
            title=piece.meaning()
            class:starts-group={ piece == Piece::Wire }
            on:pointerdown=pressed
            on:pointermove=moved
            on:pointerup=released
            on:pointercancel=move |_| finish()
            on:keydown=move |event| if event.key() == "Escape" { finish() }
            on:click=clicked
        >
            {name}
        </button>
        {move || ghost.get().map(|(x, y)| view! { <span class="ghost" style=format!("left:{x}px;top:{y}px")>{name}</span> })}
    }
}
