//! A chart on a canvas, with values read off under the pointer or the arrow keys.

use super::brush::Brush;
use super::fill::FillButton;
use crate::web::browser;
use crate::web::workbench::{Exhibit, workbench};
use leptos::prelude::*;
use leptos::{ev, html};
use plotters_canvas::CanvasBackend;
use ule_app::charts::paint::{SUBPIXELS, paint};
use ule_app::charts::{Chart, Frame, Theme};
use ule_core::formats::rich;
use wasm_bindgen::JsCast;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement};

/// A finger must move this far across before it is taken to drag on the chart.
const SWIPE_PX: i32 = 12;

/// An x that has been chosen on a chart.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pick {
    pub x: f64,
    /// False while the pointer is still down.
    pub is_final: bool,
}

/// `scale` is the number of buffer pixels for each of the chart's own.
fn draw(
    canvas: HtmlCanvasElement,
    chart: &Chart,
    size: (f64, f64),
    scale: f64,
    theme: Theme,
) -> Option<()> {
    let columns = (size.0 * scale).round() as u32;
    let rows = (size.1 * scale).round() as u32;
    if (canvas.width(), canvas.height()) != (columns, rows) {
        canvas.set_width(columns);
        canvas.set_height(rows);
    }
    let context: CanvasRenderingContext2d = canvas.get_context("2d").ok()??.unchecked_into();
    context.reset_transform().ok()?;
    context.clear_rect(0.0, 0.0, columns.into(), rows.into());
    context.scale(scale / SUBPIXELS, scale / SUBPIXELS).ok()?;
    context.set_line_join("round");
    paint(Brush::new(CanvasBackend::with_canvas_object(canvas)?, context), chart, size, theme).ok()
}

#[component]
pub(crate) fn ChartView(
    #[prop(into)] chart: Signal<Chart>,
    /// Called while the pointer is dragged over the chart, and on Enter.
    #[prop(optional_no_strip)]
    on_pick: Option<Callback<Pick>>,
    /// Shown beside the title.
    #[prop(optional)]
    children: Option<Children>,
) -> impl IntoView {
    let bench = workbench();
    let holder = NodeRef::<html::Div>::new();
    let canvas = NodeRef::<html::Canvas>::new();
    let css_size = browser::size_of(holder);
    let size = move || {
        (css_size.get().0 / bench.magnification(), css_size.get().1 / bench.magnification())
    };
    bench.exhibit(Exhibit::Chart(chart));
    Effect::new(move |_| {
        let canvas = canvas.get().filter(|_| size().0 > 0.0)?;
        draw(
            canvas,
            &chart.read(),
            size(),
            window().device_pixel_ratio() * bench.magnification(),
            bench.theme.get(),
        )
    });

    let pointed_x = RwSignal::new(None::<f64>);
    let is_down = RwSignal::new(false);
    let pick = move |is_final: bool| {
        if let (Some(on_pick), Some(x)) = (on_pick, pointed_x.get_untracked()) {
            on_pick.run(Pick { x, is_final });
        }
    };
    // Where a finger came down, until it has shown whether it means the chart or is scrolling the
    // page.
    let touched_at = StoredValue::new(None::<(i32, i32)>);
    let point = move |event: &ev::PointerEvent| {
        if let Some((x, y)) = touched_at.get_value() {
            let across = (event.client_x() - x).abs();
            if across < SWIPE_PX || across < 2 * (event.client_y() - y).abs() {
                return;
            }
            touched_at.set_value(None);
        }
        pointed_x.set(Some(untrack(|| {
            Frame::new(&chart.read(), size())
                .x_at(f64::from(event.offset_x()) / bench.magnification())
        })));
        if is_down.get_untracked() {
            pick(false);
        }
    };
    let pressed = move |event: ev::PointerEvent| {
        browser::capture(&event);
        is_down.set(event.button() == 0);
        touched_at.set_value(
            (event.pointer_type() == "touch").then(|| (event.client_x(), event.client_y())),
        );
        point(&event);
    };
    let released = move |event: ev::PointerEvent| {
        let touch = touched_at.write_value().take();
        let has_scrolled = touch.is_some_and(|(_, y)| (event.client_y() - y).abs() >= SWIPE_PX);
        if is_down.get_untracked() && !has_scrolled {
            point(&event);
            pick(true);
        }
        is_down.set(false);
    };
    let keyed = move |event: ev::KeyboardEvent| {
        let axis = chart.read_untracked().x.clone();
        let share = pointed_x.get_untracked().map_or(0.5, |x| axis.share(x));
        let step = |by: f64| pointed_x.set(Some(axis.value((share + by).clamp(0.0, 1.0))));
        match event.key().as_str() {
            "ArrowLeft" => step(-0.025),
            "ArrowRight" => step(0.025),
            "Enter" | " " => pick(true),
            _ => return,
        }
        event.prevent_default();
    };
    let readout = move || {
        let x = pointed_x.get().filter(|_| !(on_pick.is_some() && is_down.get()))?;
        let reading = Frame::new(&chart.read(), size()).read(x)?;
        let theme = bench.theme.get();
        let values = reading.values.into_iter().map(|(ink, name, value)| {
            view! { <dt style:color=theme.css(ink) inner_html=rich::html(&name)></dt> <dd>{value}</dd> }
        });
        Some(view! {
            <div class="crosshair" style:left=format!("{}px", reading.pixel_x * bench.magnification())>
                <div class="readout" class:leftward={ reading.pixel_x > size().0 / 2.0 }>
                    <strong inner_html=rich::html(&reading.heading)></strong>
                    <dl>{values.collect_view()}</dl>
                </div>
            </div>
        })
    };
    let title = Memo::new(move |_| chart.read().title.clone());
    view! {
        <section class="chart">
            <div class="caption">
                <h3 inner_html=move || rich::html(&title.read())></h3>
                {children.map(|children| children())}
            </div>
            <div class="plot" node_ref=holder>
                <canvas
                    node_ref=canvas
                    class:pickable=on_pick.is_some()
                    tabindex="0"
                    role="img"
                    aria-label=move || rich::plain(&format!("{}. {}", title.read(), chart.read().summary))
                    on:pointerdown=pressed
                    on:pointermove=move |event| point(&event)
                    on:pointerup=released
                    on:pointercancel=move |_| {
                        is_down.set(false);
                        bench.commit();
                    }
                    on:pointerleave=move |event| if event.pointer_type() != "touch" { pointed_x.set(None) }
                    on:blur=move |_| pointed_x.set(None)
                    on:keydown=keyed
                ></canvas>
                <div aria-live="polite">{readout}</div>
            </div>
            <FillButton name="this chart" />
        </section>
    }
    .into_any()
}
