//! Plotters' canvas back end, with fewer calls to the browser. A chart has hundreds of dashes and
//! dots, and few styles.

use plotters::backend::DrawingBackend;
use plotters_backend::text_anchor::HPos;
use plotters_backend::{
    BackendColor, BackendCoord, BackendStyle, BackendTextStyle, DrawingErrorKind,
};
use plotters_canvas::CanvasBackend;
use ule_app::charts::css_colour;
use web_sys::CanvasRenderingContext2d;

type Drawn = Result<(), DrawingErrorKind<<CanvasBackend as DrawingBackend>::ErrorType>>;
type Rgb = (u8, u8, u8);

pub(super) struct Brush {
    backend: CanvasBackend,
    context: CanvasRenderingContext2d,
    /// The colour of the path that is being gathered, and its width unless it is filled.
    open_path: Option<(Rgb, Option<u32>)>,
    /// What the context has been told.
    fill: Option<Rgb>,
    font: Option<(f64, &'static str)>,
    align: &'static str,
}

impl Brush {
    pub fn new(backend: CanvasBackend, context: CanvasRenderingContext2d) -> Self {
        context.set_text_baseline("middle");
        Self { backend, context, open_path: None, fill: None, font: None, align: "" }
    }

    fn fill_with(&mut self, colour: Rgb) {
        if self.fill.replace(colour) != Some(colour) {
            self.context.set_fill_style_str(&css_colour(colour.into()));
        }
    }

    fn gather(&mut self, colour: Rgb, width: Option<u32>) {
        if self.open_path != Some((colour, width)) {
            self.finish_path();
            self.context.begin_path();
            self.open_path = Some((colour, width));
        }
    }

    fn finish_path(&mut self) {
        match self.open_path.take() {
            Some((colour, Some(width))) => {
                self.context.set_stroke_style_str(&css_colour(colour.into()));
                self.context.set_line_width(width.into());
                self.context.stroke();
            }
            Some((colour, None)) => {
                self.fill_with(colour);
                self.context.fill();
            }
            None => {}
        }
    }

    fn plain(&mut self) -> &mut CanvasBackend {
        self.finish_path();
        self.fill = None;
        &mut self.backend
    }
}

impl Drop for Brush {
    fn drop(&mut self) {
        self.finish_path();
    }
}

impl DrawingBackend for Brush {
    type ErrorType = <CanvasBackend as DrawingBackend>::ErrorType;

    fn get_size(&self) -> (u32, u32) {
        self.backend.get_size()
    }

    fn ensure_prepared(&mut self) -> Drawn {
        Ok(())
    }

    fn present(&mut self) -> Drawn {
        self.plain().present()
    }

    fn draw_pixel(&mut self, point: BackendCoord, colour: BackendColor) -> Drawn {
        self.plain().draw_pixel(point, colour)
    }

    fn draw_rect<S: BackendStyle>(
        &mut self,
        corner: BackendCoord,
        other: BackendCoord,
        style: &S,
        fills: bool,
    ) -> Drawn {
        self.plain().draw_rect(corner, other, style, fills)
    }

    fn fill_polygon<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        corners: I,
        style: &S,
    ) -> Drawn {
        self.plain().fill_polygon(corners, style)
    }

    fn draw_path<S: BackendStyle, I: IntoIterator<Item = BackendCoord>>(
        &mut self,
        points: I,
        style: &S,
    ) -> Drawn {
        self.gather(style.color().rgb, Some(style.stroke_width()));
        for (index, (x, y)) in points.into_iter().enumerate() {
            match index {
                0 => self.context.move_to(x.into(), y.into()),
                _ => self.context.line_to(x.into(), y.into()),
            }
        }
        Ok(())
    }

    fn draw_circle<S: BackendStyle>(
        &mut self,
        (x, y): BackendCoord,
        radius: u32,
        style: &S,
        fills: bool,
    ) -> Drawn {
        self.gather(style.color().rgb, (!fills).then(|| style.stroke_width()));
        let [x, y, radius] = [f64::from(x), f64::from(y), f64::from(radius)];
        self.context.move_to(x + radius, y);
        self.context.arc(x, y, radius, 0.0, std::f64::consts::TAU).ok();
        Ok(())
    }

    /// Our charts' text is level, in one family, and centred on its line.
    fn draw_text<S: BackendTextStyle>(
        &mut self,
        text: &str,
        style: &S,
        (x, y): BackendCoord,
    ) -> Drawn {
        self.finish_path();
        self.fill_with(style.color().rgb);
        let weight = if style.style().as_str() == "bold" { "bold" } else { "normal" };
        if self.font.replace((style.size(), weight)) != Some((style.size(), weight)) {
            self.context.set_font(&format!(
                "{weight} {}px {}",
                style.size(),
                style.family().as_str()
            ));
        }
        let align = match style.anchor().h_pos {
            HPos::Left => "start",
            HPos::Center => "center",
            HPos::Right => "end",
        };
        if std::mem::replace(&mut self.align, align) != align {
            self.context.set_text_align(align);
        }
        self.context.fill_text(text, x.into(), y.into()).ok();
        Ok(())
    }
}
