//! The schematic that people draw on.

use super::components::{FillButton, Prose, patched};
use super::gestures::Gestures;
use super::in_place::InPlace;
use super::palette::Palette;
use super::settings::Settings;
use super::surface::{Surface, ZOOM_STEP};
use super::throttle::{throttle, throttled};
use super::workbench::workbench;
use leptos::ev;
use leptos::prelude::*;
use ule_app::drawing::{Blanks, LEAST_ZOOM_FOR_WORDS, Schematic, USUAL_HEIGHT, drawing_legend};

#[component]
pub(super) fn Drawing() -> impl IntoView {
    let bench = workbench();
    let surface = Surface::new(bench);
    let blanks = Memo::new(move |_| {
        let (editor, analysis) = (bench.editor.read(), bench.analysis.get());
        Blanks::of(editor.document(), &analysis)
    });
    let in_place = InPlace::new(bench, surface, blanks);
    let gestures = Gestures::new(bench, surface, in_place);
    let with_schematic = move |words: &dyn Fn(&Schematic) -> String| {
        let analysis = bench.analysis.get();
        let layout = surface.layout.get();
        let units = bench.units.get();
        let overlay = bench.overlay.get().and_then(|overlay| overlay.get());
        let blanks = blanks.get();
        words(&Schematic {
            selection: Some(bench.selection.get()),
            overlay: overlay.as_ref(),
            blanks: blanks.as_ref(),
            marker: surface.marker.get(),
            ..Schematic::still(&analysis, &layout, &units, bench.theme.get())
        })
    };
    let drawn = move || {
        with_schematic(&|schematic| {
            schematic.window(surface.left(), surface.size.get().0 / surface.zoom(), surface.zoom())
        })
    };
    let described = Memo::new(move |last: Option<&String>| match last {
        Some(last) if bench.is_dragging.get() => last.clone(),
        _ => bench
            .is_dragging
            .with(|_| with_schematic(&|schematic| schematic.describe(bench.stage.get()))),
    });
    let has_words = Memo::new(move |_| {
        surface.chosen_zoom.get().is_none_or(|zoom| zoom >= LEAST_ZOOM_FOR_WORDS)
    });
    let legend = throttled().derive(move |analysis, units| {
        drawing_legend(bench.editor.read().document(), analysis, units, has_words.get())
    });
    let tallness =
        Memo::new(move |_| (surface.layout.read().height / USUAL_HEIGHT).min(1.6).to_string());
    let followed = Memo::new(move |_| {
        let active = bench.overlay.get().and_then(|overlay| overlay.get()?.active);
        (
            active.unwrap_or_else(|| bench.stage.get()),
            bench.design.read().stages.len(),
            surface.size.get(),
        )
    });
    Effect::new(move || {
        let (stage, ..) = followed.get();
        if !gestures.is_pressed() {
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
                <div class="settings">{throttle(|| view! { <Settings /> }.into_any())}</div>
            </div>
            <div class="window-frame">
                <div
                    class="surface"
                    data-testid="schematic"
                    node_ref=surface.node
                    tabindex="0"
                    role="application"
                    aria-label="The path. Left and right select a gate, and up and down stretch its wire. Enter types over a value, and Tab then goes to the next."
                    style=("--tall", move || tallness.get())
                    style:cursor=move || gestures.cursor.get()
                    on:scroll=move |event| surface.scroll.set(event_target::<web_sys::Element>(&event).scroll_left().into())
                    on:wheel=wheeled
                    on:pointerdown=move |event| gestures.pressed(&event)
                    on:pointermove=move |event| gestures.moved(&event)
                    on:pointerup=move |_| gestures.released()
                    on:pointercancel=move |_| gestures.cancel()
                    on:click=move |_| gestures.clicked()
                    on:dblclick=move |event| gestures.pin_at(&event)
                    on:keydown=move |event| gestures.keyed(&event)
                >
                    <div class="extent" style:width=move || format!("{}px", surface.scroll_width())>
                        <div class="window" aria-hidden="true" node_ref=patched(drawn)></div>
                    </div>
                </div>
                {in_place.view()}
            </div>
            <div class="legend">
                <Prose class="muted" text=legend />
                <div class="switch zoom" role="group" aria-label="Zoom">
                    <button aria-label="Zoom out" on:click=move |_| surface.zoom_by(1.0 / ZOOM_STEP)>"−"</button>
                    <button on:click=move |_| surface.fit()>"Fit"</button>
                    <button aria-label="Zoom in" on:click=move |_| surface.zoom_by(ZOOM_STEP)>"+"</button>
                </div>
            </div>
            <FillButton name="the drawing" />
            <p class="unseen" aria-live="polite">{described}</p>
        </section>
    }
}
