//! Delay cells and probes. Liberty has no mark for them, so they are told by their slowness or by
//! what they are called.

use crate::formats::liberty::{Cell, Liberty, Truth};
use ule_core::model::{Topology, short_name};

// The rule is our own, and its ratios are judgements. With lower ones an ordinary weak buffer would
// never be offered; with higher ones a delay cell could be replaced, and break a hold check.

/// A buffer whose intrinsic delay is this many times the fastest buffer's is there to delay.
const SLOWER_THAN_ANY: f64 = 2.5;
/// So is one that is this many times slower than another buffer, and no better than that one in any
/// way.
const SLOWER_FOR_NOTHING: f64 = 1.5;
/// Figures within this ratio of each other are alike.
const ALIKE: f64 = 1.1;
/// Leakage varies far more between like cells, so it has a wider ratio.
const ALIKE_LEAKAGE: f64 = 2.0;
/// Each buffer is compared with this many others at most. A real library has far fewer; it bounds
/// the work, which is quadratic.
const MOST_COMPARED: usize = 1000;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Special {
    CalledDelay,
    Slow,
    Probe,
}

impl Special {
    pub fn words(self) -> &'static str {
        match self {
            Self::CalledDelay => "a delay cell",
            Self::Slow => "as slow as a delay cell",
            Self::Probe => "a probe",
        }
    }
}

struct Buffer<'a> {
    cell: &'a Cell,
    /// With a fast input and a light load.
    delay_ps: f64,
    kohm: f64,
    cin_ff: f64,
}

impl<'a> Buffer<'a> {
    fn new(cell: &'a Cell) -> Option<Self> {
        let is_plain = cell.pins.len() == 2 && cell.state.is_empty() && cell.purpose.is_none();
        let arc = cell.arcs.first().filter(|_| is_plain)?;
        let function = Truth::parse(cell.pins[arc.to].function.as_deref()?).ok()?;
        let mut buffer =
            Self { cell, delay_ps: 0.0, kohm: 0.0, cin_ff: cell.pins[arc.from].cin_ff.mean() };
        let share = 1.0 / arc.transitions.len() as f64;
        for table in arc.transitions.iter().map(|transition| &transition.delay) {
            let heaviest = table.loads_ff.len() - 1;
            let span_ff = table.loads_ff[heaviest] - table.loads_ff[0];
            buffer.delay_ps += share * table.values_ps[0];
            buffer.kohm +=
                share * (table.values_ps[heaviest] - table.values_ps[0]) / span_ff.max(1e-9);
        }
        (function.shape() == Some((Topology::Inv, true))).then_some(buffer)
    }

    fn is_delayed_beside(&self, other: &Self) -> bool {
        let has_no_merit = self.cell.area * ALIKE >= other.cell.area
            && self.kohm * ALIKE >= other.kohm
            && self.cin_ff * ALIKE >= other.cin_ff
            && self
                .cell
                .leakage_nw
                .zip(other.cell.leakage_nw)
                .is_none_or(|(leakage_nw, other_nw)| ALIKE_LEAKAGE * leakage_nw >= other_nw);
        let ratio = if has_no_merit { SLOWER_FOR_NOTHING } else { SLOWER_THAN_ANY };
        self.cell.vt == other.cell.vt
            && other.delay_ps > 0.0
            && self.delay_ps > ratio * other.delay_ps
    }
}

/// A library's buffers, fastest first.
pub(super) struct Buffers<'a>(Vec<Buffer<'a>>);

impl<'a> Buffers<'a> {
    pub fn of(liberty: &'a Liberty) -> Self {
        let mut buffers: Vec<_> = liberty.cells.iter().filter_map(Buffer::new).collect();
        buffers.sort_by(|a, b| a.delay_ps.total_cmp(&b.delay_ps));
        buffers.truncate(MOST_COMPARED);
        Self(buffers)
    }

    pub(crate) fn special_use(&self, cell: &Cell) -> Option<Special> {
        if cell.pins.len() != 2 {
            return None;
        }
        let names = format!("{} {}", short_name(&cell.name), cell.footprint).to_ascii_lowercase();
        let is_numbered = |mark: &str| {
            names.strip_prefix(mark).is_some_and(|rest| rest.starts_with(char::is_numeric))
        };
        let is_called_delay = ["hb", "dl"].into_iter().any(is_numbered)
            || names.starts_with("del")
            || ["dly", "delay", "hold"].iter().any(|mark| names.contains(mark));
        if is_called_delay {
            return Some(Special::CalledDelay);
        }
        if names.contains("probe") {
            return Some(Special::Probe);
        }
        let buffer = Buffer::new(cell)?;
        self.0.iter().any(|other| buffer.is_delayed_beside(other)).then_some(Special::Slow)
    }
}
