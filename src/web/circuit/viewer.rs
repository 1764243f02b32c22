//! The circuit's drawing, with pan and zoom.

use crate::studies::Sheet;
use crate::web::browser;
use crate::web::palette::DRAG_THRESHOLD;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use leptos::{ev, html};
use std::sync::Arc;

const ZOOM_STEP: f64 = 1.5;
const REACH_PX: f64 = 14.0;

/// The middle of the window as shares of the drawing, and the zoom over that at which it all fits.
#[derive(Clone, Copy)]
struct Camera {
    middle: (f64, f64),
    zoom: f64,
}

const WHOLE: Camera = Camera { middle: (0.5, 0.5), zoom: 1.0 };

#[component]
pub(super) fn Viewer(sheet: RwSignal<Arc<Sheet>>) -> impl IntoView {
    let bench = workbench();
    let node = NodeRef::<html::Div>::new();
    let camera = RwSignal::new(WHOLE);
    let window = browser::size_of(node);
    let size = Memo::new(move |_| sheet.read().diagram.as_ref().map_or((1.0, 1.0), |diagram| diagram.size));
    let scale =
        move || camera.get().zoom * (window.get().0 / size.get().0).min(window.get().1 / size.get().1).max(1e-9);
    let corner = move || {
        (
            camera.get().middle.0 * size.get().0 - window.get().0 / scale() / 2.0,
            camera.get().middle.1 * size.get().1 - window.get().1 / scale() / 2.0,
        )
    };
    let pan = move |(x, y): (f64, f64)| {
        let (scale, (width, height)) = untrack(|| (scale(), size.get()));
        camera.update(|camera| {
            camera.middle = (
                (camera.middle.0 - x / scale / width).clamp(0.0, 1.0),
                (camera.middle.1 - y / scale / height).clamp(0.0, 1.0),
            )
        });
    };
    let zoom = move |factor: f64| camera.update(|camera| camera.zoom = (camera.zoom * factor).clamp(1.0, 2000.0));
    let place = |event: &ev::PointerEvent| (f64::from(event.offset_x()), f64::from(event.offset_y()));
    // Where the pointer last was while down, and how far it has gone.
    let press = StoredValue::new(None::<((f64, f64), f64)>);
    let pressed = move |event: ev::PointerEvent| {
        browser::capture(&event);
        press.set_value(event.is_primary().then(|| (place(&event), 0.0)));
    };
    let moved = move |event: ev::PointerEvent| {
        let (Some((last, gone)), now) = (press.get_value(), place(&event)) else { return };
        pan((now.0 - last.0, now.1 - last.1));
        press.set_value(Some((now, gone + (now.0 - last.0).hypot(now.1 - last.1))));
    };
    let released = move |_| {
        let Some(((x, y), _)) = press.write_value().take().filter(|(_, gone)| *gone < DRAG_THRESHOLD) else { return };
        let (corner, scale) = untrack(|| (corner(), scale()));
        let net = sheet.read_untracked().diagram.as_ref().and_then(|diagram| {
            diagram.net_at((corner.0 + x / scale, corner.1 + y / scale), REACH_PX / scale).map(str::to_owned)
        });
        bench.look(|view| view.circuit.selected = net);
    };
    let keyed = move |event: ev::KeyboardEvent| {
        match event.key().as_str() {
            "ArrowLeft" => pan((60.0, 0.0)),
            "ArrowRight" => pan((-60.0, 0.0)),
            "ArrowUp" => pan((0.0, 60.0)),
            "ArrowDown" => pan((0.0, -60.0)),
            "+" | "=" => zoom(ZOOM_STEP),
            "-" => zoom(1.0 / ZOOM_STEP),
            "0" => camera.set(WHOLE),
            _ => return,
        }
        event.prevent_default();
    };
    let wheeled = move |event: ev::WheelEvent| {
        if event.ctrl_key() {
            event.prevent_default();
            zoom((-event.delta_y() / 300.0).clamp(-0.3, 0.3).exp());
        }
    };
    view! {
        <div class="caption">
            <p class="key muted">"No slack" <span class="ramp"></span> "half the delay or more. The pink line is the critical path."</p>
            <div class="switch zoom" role="group" aria-label="Zoom">
                <button aria-label="Zoom out" on:click=move |_| zoom(1.0 / ZOOM_STEP)>"−"</button>
                <button on:click=move |_| camera.set(WHOLE)>"Fit"</button>
                <button aria-label="Zoom in" on:click=move |_| zoom(ZOOM_STEP)>"+"</button>
            </div>
        </div>
        <div
            class="diagram"
            data-testid="diagram"
            node_ref=node
            tabindex="0"
            role="application"
            aria-label="The circuit by logic level. Arrows pan, plus and minus zoom. The table of gates has the same figures."
            on:pointerdown=pressed
            on:pointermove=moved
            on:pointerup=released
            on:pointercancel=move |_| press.set_value(None)
            on:keydown=keyed
            on:wheel=wheeled
        >
            <svg
                aria-hidden="true"
                class:far=move || { scale() < 0.45 }
                viewBox=move || format!("{} {} {} {}", corner().0, corner().1, window.get().0 / scale(), window.get().1 / scale())
                inner_html=move || sheet.read().diagram.as_ref().map(|diagram| diagram.shapes.clone()).unwrap_or_default()
            ></svg>
        </div>
    }
}
