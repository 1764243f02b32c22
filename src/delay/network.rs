//! A circuit as bare numbers, under the ULE model. An input is a pinned driver with no pins of its own.

use super::{Chain, Link};
use crate::model::circuit::Circuit;
use crate::model::{Effort, Gate, PinnedSize, Stage};
use std::collections::HashMap;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Pin {
    pub net: usize,
    pub unit_cin_ff: f64,
    /// What this pin's parasitic delay has over the gate's own.
    pub extra_ps: f64,
}

/// Everything is by net, and a net comes after those that its driver reads.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Network {
    pub links: Vec<Link>,
    pub unit_areas: Vec<f64>,
    pub pins: Vec<Pin>,
    /// Where each driver's pins start, and then where the last one's end.
    starts: Vec<usize>,
    /// Each output's net, once, and the loads that outputs put on each net.
    pub ends: Vec<usize>,
    pub output_ff: Vec<f64>,
}

/// The nets from an input to an output, each with the pin of its driver that the path enters by.
pub(crate) type Route = Vec<(usize, Option<usize>)>;

pub(crate) fn driver_stage(size: f64) -> Stage {
    Stage {
        pinned: Some(PinnedSize::Size(size)),
        ..Stage::new(Gate::Custom { name: "input".into(), effort: Effort { g: 1.0, p: 0.0 } })
    }
}

impl Network {
    pub fn new(circuit: &Circuit) -> Self {
        let technology = &circuit.technology;
        let mut links: Vec<_> =
            circuit.inputs.iter().map(|input| Link::new(&driver_stage(input.driver_size), technology)).collect();
        let (mut starts, mut unit_areas, mut pins) = (vec![0; links.len() + 1], vec![0.0; links.len()], Vec::new());
        // A cell with several outputs is a gate for each, and they share its pins and its area.
        let mut outputs_of = HashMap::new();
        circuit
            .gates
            .iter()
            .filter_map(|gate| gate.stage.gate.cell()?.instance.as_deref())
            .for_each(|instance| *outputs_of.entry(instance).or_insert(0.0) += 1.0);
        for gate in &circuit.gates {
            let (link, cell) = (Link::new(&gate.stage, technology), gate.stage.gate.cell());
            let share = 1.0 / cell.and_then(|cell| outputs_of.get(cell.instance.as_deref()?)).unwrap_or(&1.0);
            let cell_size = gate.stage.cell_size(technology);
            pins.extend(gate.inputs.iter().enumerate().map(|(input, &net)| {
                let (way, pin) = gate.way(input);
                let (effort, unit_cin_ff) = technology.input(&way, pin);
                let unit_cin_ff = way
                    .cell()
                    .zip(cell_size)
                    .map_or(unit_cin_ff, |(way, size)| share * way.cell().cin_ff.mean() / size);
                Pin { net, unit_cin_ff, extra_ps: effort.p * technology.tau_ps() - link.parasitic_ps }
            }));
            unit_areas.push(cell.zip(cell_size).map_or_else(
                || technology.unit_area(&gate.stage.gate),
                |(cell, size)| {
                    (share * cell.cell().area + gate.other_drivers().map(|other| other.cell().area).sum::<f64>()) / size
                },
            ));
            links.push(link);
            starts.push(pins.len());
        }
        let (mut output_ff, mut ends) =
            (vec![0.0; links.len()], circuit.outputs.iter().map(|output| output.net).collect::<Vec<_>>());
        circuit.outputs.iter().for_each(|output| output_ff[output.net] += output.load_ff);
        ends.sort_unstable();
        ends.dedup();
        Self { links, unit_areas, pins, starts, ends, output_ff }
    }

    pub fn len(&self) -> usize {
        self.links.len()
    }

    pub fn pin_range(&self, net: usize) -> std::ops::Range<usize> {
        self.starts[net]..self.starts[net + 1]
    }

    pub fn pins_of(&self, net: usize) -> &[Pin] {
        &self.pins[self.pin_range(net)]
    }

    /// Each pin of a net's driver, with the net that it reads. A driver with no pins has one way, with neither.
    pub fn ways_into(&self, net: usize) -> impl Iterator<Item = (Option<usize>, Option<usize>)> {
        let pins = self.pins_of(net);
        (0..pins.len().max(1)).map(|index| pins.get(index).map(|pin| (index, pin.net)).unzip())
    }

    pub fn area(&self, sizes: &[f64]) -> f64 {
        self.unit_areas.iter().zip(sizes).map(|(area, size)| area * size).sum()
    }

    /// What each net's readers and outputs put on it: a path's C_next.
    pub fn loads_ff(&self, sizes: &[f64]) -> Vec<f64> {
        let mut loads_ff = self.output_ff.clone();
        (0..self.len())
            .for_each(|net| self.pins_of(net).iter().for_each(|pin| loads_ff[pin.net] += pin.unit_cin_ff * sizes[net]));
        loads_ff
    }

    /// When the last of a gate's inputs has arrived.
    pub fn ready_ps(&self, net: usize, arrivals_ps: &[f64]) -> f64 {
        self.pins_of(net).iter().map(|pin| arrivals_ps[pin.net] + pin.extra_ps).reduce(f64::max).unwrap_or(0.0)
    }

    pub fn arrivals_ps(&self, sizes: &[f64]) -> Vec<f64> {
        let mut times = self.loads_ff(sizes);
        (0..self.len())
            .for_each(|net| times[net] = self.ready_ps(net, &times) + self.links[net].delay_ps(sizes[net], times[net]));
        times
    }

    pub fn latest_ps(&self, arrivals_ps: &[f64]) -> f64 {
        self.ends.iter().map(|&end| arrivals_ps[end]).fold(0.0, f64::max)
    }

    pub fn delay_ps(&self, sizes: &[f64]) -> f64 {
        self.latest_ps(&self.arrivals_ps(sizes))
    }

    /// For each net of a route: the load that is off it, and how many times the route's next pin the next gate puts on it.
    pub fn side_loads(&self, route: &Route, sizes: &[f64]) -> Vec<(f64, f64)> {
        let loads_ff = self.loads_ff(sizes);
        let of = |(index, &(net, _)): (usize, &(usize, Option<usize>))| match route.get(index + 1) {
            Some(&(next, Some(pin))) => {
                let unit_ff: f64 =
                    self.pins_of(next).iter().filter(|pin| pin.net == net).map(|pin| pin.unit_cin_ff).sum();
                ((loads_ff[net] - unit_ff * sizes[next]).max(0.0), unit_ff / self.pins_of(next)[pin].unit_cin_ff)
            }
            _ => (loads_ff[net], 1.0),
        };
        route.iter().enumerate().map(of).collect()
    }

    /// A route as a path, with the gates off it as fixed loads.
    pub fn chain(&self, route: &Route, sizes: &[f64]) -> Chain {
        let link = |(&(net, pin), (side_ff, copies)): (&(usize, Option<usize>), (f64, f64))| {
            let (own, pin) = (self.links[net], pin.map(|pin| self.pins_of(net)[pin]));
            let (min_size, max_size) =
                if pin.is_some() { (own.min_size, own.max_size) } else { (sizes[net], sizes[net]) };
            let unit_cin_ff = pin.map_or(own.unit_cin_ff, |pin| pin.unit_cin_ff);
            Link {
                unit_cin_ff,
                far_ff: own.end_ff(side_ff),
                branching: own.branching * copies,
                min_size,
                max_size,
                ..own
            }
        };
        Chain { links: route.iter().zip(self.side_loads(route, sizes)).map(link).collect(), load_ff: 1e-9 }
    }
}
