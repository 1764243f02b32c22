//! A path's response to a rising and then a falling input.

use super::log::{Log, Simulator};
use crate::deck::{Deck, Process};
use std::collections::HashMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use ule_core::delay::Signal;
use ule_core::error::{Error, Result};
use ule_core::model::{Design, Edge, Edges, OutputEdge};
use ule_core::timing::{TimedArc, Timing};

/// The simulated time of each try, over the usual. Steps of five reach a very slow card in three
/// runs; a gate that has not switched by then is taken never to.
const PATIENCES: [f64; 3] = [1.0, 5.0, 25.0];
/// ngspice prints rounded times, so an edge's first point may come this share of it too soon.
const TIME_ROUNDING: f64 = 1e-5;

/// A voltage against the time in ps since the input began to move.
pub type Trace = Vec<(f64, f64)>;

/// By the edge at the input.
pub struct Waveforms {
    pub timing: Timing,
    /// The input's, and then one for each stage's far end.
    pub traces: Edges<Vec<Trace>>,
    /// When the input crosses half of the supply.
    pub start_ps: f64,
    /// Drawn from the supply.
    pub energy_fj: Edges<f64>,
}

/// None if some stage did not switch in the time that was simulated.
fn steps(design: &Design, edge: Edge, measured: &HashMap<String, f64>) -> Option<Vec<TimedArc>> {
    let mut steps = Vec::new();
    let mut signal = Signal::input(design, edge);
    let mut before_ps = 0.0;
    for stage in 1..=design.stages.len() {
        let read_ps =
            |what: &str| Some(1e12 * measured.get(&format!("{}_{what}{stage}", edge.name()))?);
        let arrival_ps = read_ps("at")?;
        signal = signal.inverted(read_ps("slew")?);
        steps.push(TimedArc { delay_ps: arrival_ps - before_ps, output: signal });
        before_ps = arrival_ps;
    }
    Some(steps)
}

/// A path that is slower than foreseen is run again for longer.
fn run(
    simulator: &dyn Simulator,
    design: &Design,
    sizes: &[f64],
    process: &Process,
    text_of: fn(&Deck) -> String,
) -> Result<(Timing, Deck, Log)> {
    for patience in PATIENCES {
        let mut process = process.clone();
        process.patience = patience;
        let deck = Deck::new(design, sizes, &process)?;
        let log = simulator.run(&text_of(&deck))?;
        let measured = log.measurements();
        if let Some((rise, fall)) =
            steps(design, Edge::Rise, &measured).zip(steps(design, Edge::Fall, &measured))
        {
            return Ok((Timing { rise, fall }, deck, log));
        }
    }
    Err(Error::new(
        "the simulated path does not switch fully; check the supply, and for a card of your own its length and its transistors",
    ))
}

pub fn simulate(
    simulator: &dyn Simulator,
    design: &Design,
    sizes: &[f64],
    process: &Process,
) -> Result<Timing> {
    run(simulator, design, sizes, process, Deck::text).map(|(timing, ..)| timing)
}

pub fn waveforms(
    simulator: &dyn Simulator,
    design: &Design,
    sizes: &[f64],
    process: &Process,
) -> Result<Waveforms> {
    let (timing, deck, log) = run(simulator, design, sizes, process, Deck::text_with_waveforms)?;
    let times_ps: Vec<_> = log.printed("time").iter().map(|seconds| 1e12 * seconds).collect();
    let columns: Vec<_> = deck.nets().map(|net| log.printed(&format!("v({net})"))).collect();
    let measured = log.measurements();
    let [Some(&rise_c), Some(&fall_c)] =
        ["rise_charge", "fall_charge"].map(|name| measured.get(name))
    else {
        return Err(Error::new("ngspice did not measure the supply's current"));
    };
    if times_ps.is_empty() || columns.iter().any(|column| column.len() != times_ps.len()) {
        return Err(Error::new("ngspice did not print every waveform"));
    }
    let traces = Edges::new(|edge| {
        let from_ps = if edge == Edge::Rise { 0.0 } else { deck.half_ps };
        let trace = |column: &Vec<f64>| {
            let points =
                times_ps.iter().zip(column).map(|(time_ps, &volts)| (time_ps - from_ps, volts));
            points
                .filter(|(time_ps, _)| (-TIME_ROUNDING..=1.0).contains(&(time_ps / deck.half_ps)))
                .collect()
        };
        columns.iter().map(trace).collect()
    });
    // SPICE counts the current into a source.
    let [rise, fall] = [rise_c, fall_c].map(|coulombs| -1e15 * coulombs * design.technology.vdd_v);
    Ok(Waveforms { timing, traces, start_ps: deck.ramp_ps / 2.0, energy_fj: Edges { rise, fall } })
}

/// Simulates designs whose sizes are all pinned, on every core. `progress` is told how many are
/// done.
pub(super) fn simulate_all(
    simulator: &dyn Simulator,
    designs: &[Design],
    process: &Process,
    progress: &dyn Fn(usize),
) -> Result<Vec<Timing>> {
    let next = AtomicUsize::new(0);
    let take_one = || {
        let index = next.fetch_add(1, Ordering::Relaxed);
        let design = designs.get(index)?;
        Some((index, simulate(simulator, design, &design.size().ule.sizes(), process)))
    };
    let gather = |finished: &mut dyn Iterator<Item = (usize, Result<Timing>)>| {
        let mut timings = vec![Timing::default(); designs.len()];
        for (done, (index, timing)) in finished.enumerate() {
            if timing.is_err() {
                // No thread starts another.
                next.store(designs.len(), Ordering::Relaxed);
            }
            timings[index] = timing?;
            progress(done + 1);
        }
        Ok(timings)
    };
    if simulator.threads() == 1 {
        return gather(&mut std::iter::from_fn(take_one));
    }
    std::thread::scope(|scope| {
        let (sender, receiver) = std::sync::mpsc::channel();
        for sender in vec![sender; simulator.threads()] {
            scope.spawn(move || {
                std::iter::from_fn(take_one).try_for_each(|finished| sender.send(finished))
            });
        }
        gather(&mut receiver.into_iter())
    })
}

/// The delay that a design is sized for, from those for each edge at its input.
pub fn counted_delay_ps(design: &Design, timing: &Timing) -> f64 {
    let delays_ps = timing.delays_ps();
    let for_output = |output: Edge| {
        let first = design.stage_edges(output)[0];
        delays_ps[if design.stages[0].gate.is_resistance() { first } else { first.inverted() }]
    };
    match design.output_edge {
        _ if design.has_dynamic_gates() => for_output(Edge::Fall),
        OutputEdge::Mean => delays_ps.mean(),
        OutputEdge::One(edge) => for_output(edge),
        OutputEdge::Slower => delays_ps.most(),
    }
}
