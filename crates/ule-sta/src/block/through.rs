//! The worst paths through some pins, whether or not they are the worst to their endpoints.

use super::design::Block;
use super::ids::PinId;
use super::paths::{PathPoint, cone_of};
use super::timer::{ArcKind, Arrival, Timer, TimingArc, TimingCheck};
use crate::formats::tcl;
use ule_core::model::EarlyLate;

/// A path to an endpoint, and its check there.
pub struct Found {
    pub endpoint: PinId,
    pub check: TimingCheck,
    pub path: Vec<PathPoint>,
}

/// An arrival, with the arc that it came by and its place among those before that. One at a wanted
/// pin has neither.
type Trace = (Arrival, Option<(TimingArc, usize)>);

impl Block {
    /// Those whose own name, or whose net's, has this text in it, in any case. `*` stands for any
    /// text.
    pub fn pins_like(&self, text: &str) -> Vec<PinId> {
        let pattern = format!("*{}*", text.to_ascii_lowercase());
        let fits = |name: &str| tcl::matches(&pattern, &name.to_ascii_lowercase());
        let nets = self.net_ids().filter(|&net| fits(&self.labels[net].name));
        let drivers = nets.flat_map(|net| &self.nets[net].drivers).map(|tap| tap.pin);
        self.pin_ids().filter(|&pin| fits(&self.pin_name(pin))).chain(drivers).collect()
    }
}

impl Timer {
    /// For the `most` endpoints whose paths through these pins are worst.
    pub fn paths_through(
        &self,
        pins: Vec<PinId>,
        early_late: EarlyLate,
        most: usize,
    ) -> Vec<Found> {
        let mut traces: Vec<Vec<Trace>> = vec![Vec::new(); self.pins.len()];
        for &pin in &pins {
            traces[pin] = self.pins[pin]
                .arrivals
                .iter()
                .filter(|arrival| arrival.early_late == early_late)
                .map(|arrival| (*arrival, None))
                .collect();
        }
        let launched = pins.iter().flat_map(|&pin| self.block().outputs_after(pin));
        let cone = cone_of(self, pins.iter().copied().chain(launched).collect());
        let mut endpoints = Vec::new();
        for pin in cone {
            if traces[pin].is_empty() {
                traces[pin] = self.traced_to(pin, early_late, &traces);
            }
            let Some(endpoint) = self.endpoint_at(pin) else { continue };
            let arrivals: Vec<_> = traces[pin].iter().map(|(arrival, _)| *arrival).collect();
            let mut checks = Vec::new();
            self.check_arrivals(endpoint, &arrivals, |place, check| {
                checks.push((pin, place, check))
            });
            endpoints
                .extend(checks.into_iter().min_by(|a, b| a.2.slack_ps.total_cmp(&b.2.slack_ps)));
        }
        endpoints.sort_by(|a, b| a.2.slack_ps.total_cmp(&b.2.slack_ps));
        let found = |(endpoint, place, check)| Found {
            endpoint,
            check,
            path: self.traced_path(endpoint, place, &traces),
        };
        endpoints.into_iter().take(most).map(found).collect()
    }

    fn traced_to(&self, pin: PinId, early_late: EarlyLate, traces: &[Vec<Trace>]) -> Vec<Trace> {
        let mut kept: Vec<Trace> = Vec::new();
        for arc in self.pins[pin].arcs.iter().filter(|arc| arc.kind != ArcKind::Source) {
            for (place, (before, _)) in traces[arc.from.index()].iter().enumerate() {
                let Some(new) = self.carried(before, arc, pin) else { continue };
                let trace = (new, Some((*arc, place)));
                match kept.iter_mut().find(|(known, _)| {
                    (known.tag, known.edge, known.crpr_node) == (new.tag, new.edge, new.crpr_node)
                }) {
                    Some(twin) if early_late.sign() * (new.time_ps - twin.0.time_ps) > 0.0 => {
                        *twin = trace
                    }
                    Some(_) => {}
                    None => kept.push(trace),
                }
            }
        }
        kept
    }

    fn traced_path(
        &self,
        mut pin: PinId,
        mut place: usize,
        traces: &[Vec<Trace>],
    ) -> Vec<PathPoint> {
        let mut rest = Vec::new();
        loop {
            match traces[pin.index()][place] {
                (arrival, Some((arc, before))) if arc.kind != ArcKind::Launch => {
                    rest.push(PathPoint {
                        pin,
                        edge: arrival.edge,
                        time_ps: arrival.time_ps,
                        arc: Some(arc),
                    });
                    (pin, place) = (arc.from, before);
                }
                (arrival, _) => {
                    return self
                        .path_to(pin, arrival)
                        .into_iter()
                        .chain(rest.into_iter().rev())
                        .collect();
                }
            }
        }
    }
}
