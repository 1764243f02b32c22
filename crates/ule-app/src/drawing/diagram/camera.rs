//! Which part of a circuit's drawing is in its window. The magnifications are set by eye.

/// Below this magnification a gate is a dot, and the drawing may be stretched one way to fill the
/// window.
const LEAST_FOR_SYMBOLS: f64 = 0.14;
/// A small circuit is not blown up past this to fill the window.
const MOST_FITTED: f64 = 1.25;
/// The closest that one can zoom.
const MOST: f64 = 3.0;
/// A symbol is then about 15 pixels high.
const LEAST_FOR_DRAGS: f64 = 0.35;
/// Where going to a gate zooms to.
const READABLE: f64 = 0.9;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Camera {
    /// The middle of the window, in the drawing's units. None is the middle of the drawing.
    middle: Option<(f64, f64)>,
    /// None fits the whole.
    zoom: Option<f64>,
}

/// A camera with its drawing and its window.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Shot {
    size: (f64, f64),
    window: (f64, f64),
    middle: (f64, f64),
    zoom: f64,
    whole_zoom: f64,
    /// Pixels for each unit, across and down.
    pub scale: (f64, f64),
}

/// A part that is somewhat larger than the window. A pan only slides it, until the window leaves
/// it.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tile {
    /// In pixels.
    pub(super) corner: (f64, f64),
    pub(super) size: (f64, f64),
    pub(super) scale: (f64, f64),
}

impl Tile {
    pub(super) fn has_symbols(&self) -> bool {
        self.scale.0.min(self.scale.1) >= LEAST_FOR_SYMBOLS
    }
}

impl Camera {
    pub const WHOLE: Self = Self { middle: None, zoom: None };

    pub fn on(self, size: (f64, f64), window: (f64, f64)) -> Shot {
        let window = (window.0.max(1.0), window.1.max(1.0));
        let fits = (window.0 / size.0, window.1 / size.1);
        let whole_zoom = fits.0.min(fits.1).min(MOST_FITTED);
        let zoom = self.zoom.unwrap_or(whole_zoom);
        let scale =
            (zoom.max(fits.0.min(LEAST_FOR_SYMBOLS)), zoom.max(fits.1.min(LEAST_FOR_SYMBOLS)));
        let middle = self.middle.unwrap_or((size.0 / 2.0, size.1 / 2.0));
        Shot {
            size,
            window,
            middle: (middle.0.clamp(0.0, size.0), middle.1.clamp(0.0, size.1)),
            zoom,
            whole_zoom,
            scale,
        }
    }
}

impl Shot {
    /// The window's corner, in pixels from the drawing's.
    fn corner(&self) -> (f64, f64) {
        (
            (self.middle.0 * self.scale.0 - self.window.0 / 2.0).round(),
            (self.middle.1 * self.scale.1 - self.window.1 / 2.0).round(),
        )
    }

    pub fn in_drawing(&self, (x, y): (f64, f64)) -> (f64, f64) {
        ((self.corner().0 + x) / self.scale.0, (self.corner().1 + y) / self.scale.1)
    }

    pub fn in_window(&self, (x, y): (f64, f64)) -> (f64, f64) {
        (x * self.scale.0 - self.corner().0, y * self.scale.1 - self.corner().1)
    }

    pub fn tile(&self) -> Tile {
        let step = ((self.window.0 / 2.0).ceil(), (self.window.1 / 2.0).ceil());
        let corner = (
            (self.corner().0 / step.0).floor() * step.0,
            (self.corner().1 / step.1).floor() * step.1,
        );
        Tile { corner, size: (3.0 * step.0, 3.0 * step.1), scale: self.scale }
    }

    /// Where the tile's corner is in the window.
    pub fn tile_offset(&self) -> (f64, f64) {
        (self.tile().corner.0 - self.corner().0, self.tile().corner.1 - self.corner().1)
    }

    /// Whether gates are large enough to be dragged.
    pub fn is_near(&self) -> bool {
        self.zoom >= LEAST_FOR_DRAGS
    }

    fn moved_to(&self, middle: (f64, f64)) -> Camera {
        Camera { middle: Some(middle), zoom: Some(self.zoom) }
    }

    /// By this many pixels.
    pub fn panned(&self, (x, y): (f64, f64)) -> Camera {
        self.moved_to((self.middle.0 - x / self.scale.0, self.middle.1 - y / self.scale.1))
    }

    /// A point of the window stays where it is; with none, its middle does.
    pub fn zoomed(&self, factor: f64, about: Option<(f64, f64)>) -> Camera {
        let zoom = (self.zoom * factor).min(MOST);
        if zoom <= self.whole_zoom / 2.0 {
            return self.moved_to(self.middle);
        }
        let about = about.unwrap_or((self.window.0 / 2.0, self.window.1 / 2.0));
        let next =
            Camera { middle: Some(self.middle), zoom: Some(zoom) }.on(self.size, self.window);
        let drifted = next.in_window(self.in_drawing(about));
        next.panned((about.0 - drifted.0, about.1 - drifted.1))
    }

    /// Near enough to read what is at a point.
    pub fn closer_to(&self, point: (f64, f64)) -> Camera {
        Camera { middle: Some(point), zoom: Some(self.zoom.max(READABLE)) }
    }

    /// None if the point is in view already.
    pub fn showing(&self, point: (f64, f64)) -> Option<Camera> {
        let (x, y) = self.in_window(point);
        let is_in_view = (0.0..self.window.0).contains(&x) && (0.0..self.window.1).contains(&y);
        (!is_in_view).then(|| self.moved_to(point))
    }
}
