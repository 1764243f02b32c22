//! The scrolled, zoomed window on the schematic, and the mapping from the screen to the drawing.

use super::browser;
use super::workbench::Workbench;
use leptos::prelude::*;
use leptos::{ev, html};
use std::sync::Arc;
use ule_app::drawing::Layout;

pub(super) const ZOOM_STEP: f64 = 1.25;
const SCROLL_STRIDE: f64 = 128.0;
const ZOOM_RANGE: (f64, f64) = (0.1, 2.5);

#[derive(Clone, Copy)]
pub(super) struct Surface {
    /// The element that scrolls.
    pub node: NodeRef<html::Div>,
    pub size: ReadSignal<(f64, f64)>,
    pub scroll: RwSignal<f64>,
    pub layout: Memo<Arc<Layout>>,
    /// None follows the path.
    pub chosen_zoom: RwSignal<Option<f64>>,
    /// The zoom and the drawing's width when a drag began: the view holds still under the pointer.
    pub held: RwSignal<Option<(f64, f64)>>,
    pub marker: RwSignal<Option<f64>>,
}

impl Surface {
    pub fn new(bench: Workbench) -> Self {
        let node = NodeRef::new();
        // A zoom was chosen for one design.
        let (chosen_zoom, id) =
            (RwSignal::new(None), Memo::new(move |_| bench.editor.read().document().id.clone()));
        Effect::new(move || id.with(|_| chosen_zoom.set(None)));
        Self {
            node,
            size: browser::size_of(node),
            scroll: RwSignal::new(0.0),
            layout: Memo::new(move |_| Arc::new(Layout::new(&bench.design.read()))),
            chosen_zoom,
            held: RwSignal::new(None),
            marker: RwSignal::new(None),
        }
    }

    pub fn zoom(self) -> f64 {
        let natural = || self.layout.read().natural_zoom(self.size.get()).max(ZOOM_RANGE.0);
        self.held.get().map(|(zoom, _)| zoom).or(self.chosen_zoom.get()).unwrap_or_else(natural)
    }

    /// In CSS pixels. During a drag it grows in strides, since each change is laid out.
    pub fn scroll_width(self) -> f64 {
        let held = self.held.get().map(|(_, width)| width);
        let width = (self.layout.read().width.max(held.unwrap_or(0.0)) * self.zoom()).floor();
        match held {
            _ if width <= self.size.get().0 => 0.0,
            Some(_) => (width / SCROLL_STRIDE).ceil() * SCROLL_STRIDE,
            None => width,
        }
    }

    /// The drawing's x at the window's left edge. A short path sits in the middle.
    pub fn left(self) -> f64 {
        let width = self.held.get().map_or_else(|| self.layout.read().width, |(_, width)| width);
        (self.scroll.get() - (self.size.get().0 - width * self.zoom()).max(0.0) / 2.0) / self.zoom()
    }

    /// Where a pointer is in the drawing. None if it is outside the window and `must_be_inside`.
    pub fn locate(self, event: &ev::MouseEvent, must_be_inside: bool) -> Option<(f64, f64)> {
        let node = self.node.get_untracked()?;
        let bounds = node.get_bounding_client_rect();
        let x = f64::from(event.client_x()) - bounds.left();
        let y = f64::from(event.client_y()) - bounds.top();
        let is_inside = (0.0..=bounds.width()).contains(&x) && (0.0..=bounds.height()).contains(&y);
        let (left, zoom, height) = untrack(|| (self.left(), self.zoom(), self.size.get().1));
        let top = (height - self.layout.read_untracked().height * zoom).max(0.0) / 2.0
            - f64::from(node.scroll_top());
        (is_inside || !must_be_inside).then_some((left + x / zoom, (y - top) / zoom))
    }

    /// Where a point of the drawing is in the window, in CSS pixels.
    pub fn on_screen(self, (x, y): (f64, f64)) -> (f64, f64) {
        let top = (self.size.get().1 - self.layout.read().height * self.zoom()).max(0.0) / 2.0;
        ((x - self.left()) * self.zoom(), top + y * self.zoom())
    }

    pub fn hold(self) {
        self.held.set(Some(untrack(|| (self.zoom(), self.layout.read().width))));
    }

    pub fn scroll_to(self, pixels: f64) {
        self.node.get_untracked().inspect(|node| node.set_scroll_left(pixels.round() as i32));
    }

    /// Zooms about the middle of the window.
    pub fn zoom_by(self, factor: f64) {
        let (zoom, left, width) = untrack(|| (self.zoom(), self.left(), self.size.get().0));
        let next = (zoom * factor).clamp(ZOOM_RANGE.0, ZOOM_RANGE.1);
        self.chosen_zoom.set(Some(next));
        request_animation_frame(move || {
            self.scroll_to((left + width / zoom / 2.0) * next - width / 2.0)
        });
    }

    /// Shows the whole path, or as much as can be; a second call goes back to the usual zoom.
    pub fn fit(self) {
        let layout = self.layout.get_untracked();
        let (whole, usual) = untrack(|| {
            (
                layout.fitting_zoom(self.size.get()).max(ZOOM_RANGE.0),
                layout.natural_zoom(self.size.get()),
            )
        });
        self.chosen_zoom
            .update(|zoom| *zoom = (whole < usual && *zoom != Some(whole)).then_some(whole));
    }

    pub fn bring_into_view(self, stage: usize) {
        // It is called a frame later, when another workspace may be open.
        if self.node.is_disposed() {
            return;
        }
        let (zoom, scroll, width) = untrack(|| (self.zoom(), self.scroll.get(), self.size.get().0));
        if let Some((start, end)) = self.layout.read_untracked().span(stage) {
            self.scroll_to(scroll.max(end * zoom + 50.0 - width).min(start * zoom - 30.0));
        }
    }
}
