//! The Converge tab: relaxation and TILOS a step at a time, against the exact optimum.
//!
//! Relaxation is the ULE paper's iteration. TILOS is after Fishburn and Dunlop (ICCAD 1985).
//! `ule_core::solve` has both.

use super::curves::{profile, size_profiles};
use crate::charts::{Axis, Chart, Ink, Mark, Series, Ticks};
use crate::drawing::Overlay;
use crate::editor::settings::{Algorithm, ConvergeSettings};
use ule_core::error::{Error, Result};
use ule_core::formats::number::{counted, percent, size};
use ule_core::formats::quantity;
use ule_core::formats::units::{Quantity, Units};
use ule_core::model::limits::POSITIVE;
use ule_core::solve::{Round, Tilos, flat_start, relaxed_size};
use ule_report::analysis::Analysis;

/// Every step is kept, and relaxation crawls on a long path with no wires. A run that reaches this
/// says that it is cut short.
const MOST_STEPS: usize = 20_000;
/// More sizes than a library's family has.
const MOST_CHOICES: usize = 100;
/// The ULE paper's precision of 0.1%: relaxation stops when no size moves by more in a pass.
const SETTLED: f64 = 1e-3;
/// On the chart of delay, which is drawn again at each step.
const MOST_POINTS: usize = 200;

/// Reads TILOS's sizes: `1, 2, 4` or `1; 1,5; 2` or `1 2 4`.
pub fn parse_choices(text: &str, units: &Units) -> Result<Vec<f64>> {
    // With semicolons or bare spaces between the sizes, a comma is a decimal one.
    let commas_separate =
        !text.contains(';') && (text.contains(", ") || !text.trim().contains(' '));
    let words =
        text.split(|c: char| c == ';' || c.is_whitespace() || (commas_separate && c == ','));
    let read = |word| quantity::parse(word, Quantity::Size, units);
    let mut sizes = words.filter(|word| !word.is_empty()).map(read).collect::<Result<Vec<_>>>()?;
    sizes.sort_unstable_by(f64::total_cmp);
    sizes.dedup();
    check_choices(&sizes)?;
    Ok(sizes)
}

fn check_choices(sizes: &[f64]) -> Result<()> {
    if !(1..=MOST_CHOICES).contains(&sizes.len()) {
        return Err(Error::new(format!("give 1 to {MOST_CHOICES} sizes, such as 1, 2, 4, 8")));
    }
    sizes.iter().try_for_each(|&size| POSITIVE.check("each size", size))
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Reason {
    Relaxed { pass: usize },
    Compared(Round),
}

#[derive(Debug, Clone, Copy, PartialEq)]
struct Step {
    stage: usize,
    size: f64,
    delay_ps: f64,
    reason: Reason,
}

/// A whole run. Position k is the state after k steps.
#[derive(Debug, Clone, PartialEq)]
pub struct Run {
    start: Vec<f64>,
    start_ps: f64,
    steps: Vec<Step>,
}

impl Run {
    pub fn new(analysis: &Analysis, settings: &ConvergeSettings) -> Self {
        let chain = &analysis.chain;
        let choices = check_choices(&settings.sizes)
            .map_or_else(|_| ConvergeSettings::default().sizes, |()| settings.sizes.clone());
        let tilos = (settings.algorithm == Algorithm::Tilos).then(|| Tilos::new(chain, &choices));
        let start = tilos.as_ref().map_or_else(|| flat_start(chain), |tilos| tilos.sizes.clone());
        let mut sizes = start.clone();
        let mut run = Self { start_ps: chain.delay_ps(&start), start, steps: Vec::new() };
        let step = |run: &mut Self, sizes: &mut [f64], stage: usize, size: f64, reason| {
            let balance = chain.balance(sizes, stage);
            let delay_ps = run.delay_ps(run.step_count())
                + balance.scaled(size / sizes[stage]).total_ps()
                - balance.total_ps();
            sizes[stage] = size;
            run.steps.push(Step { stage, size, delay_ps, reason });
        };
        if let Some(tilos) = tilos {
            for round in tilos.take(MOST_STEPS) {
                let (stage, size) = round.grown.unwrap_or((round.current, sizes[round.current]));
                step(&mut run, &mut sizes, stage, size, Reason::Compared(round));
            }
            return run;
        }
        for pass in 1.. {
            let mut moved = 0f64;
            for stage in (0..sizes.len()).filter(|&stage| chain.links[stage].is_free()) {
                let size = relaxed_size(chain, &sizes, stage);
                moved = moved.max((size / sizes[stage] - 1.0).abs());
                step(&mut run, &mut sizes, stage, size, Reason::Relaxed { pass });
            }
            if moved <= SETTLED || run.step_count() >= MOST_STEPS {
                break;
            }
        }
        run
    }

    pub fn step_count(&self) -> usize {
        self.steps.len()
    }

    fn last_step(&self, position: usize) -> Option<&Step> {
        self.steps.get(position.checked_sub(1)?)
    }

    fn delay_ps(&self, position: usize) -> f64 {
        self.last_step(position).map_or(self.start_ps, |step| step.delay_ps)
    }

    fn sizes(&self, position: usize) -> Vec<f64> {
        let mut sizes = self.start.clone();
        for step in self.steps.iter().take(position) {
            sizes[step.stage] = step.size;
        }
        sizes
    }

    pub fn overlay(&self, analysis: &Analysis, position: usize) -> Overlay {
        let sizes = self
            .sizes(position)
            .into_iter()
            .zip(&analysis.chain.links)
            .map(|(size, link)| link.is_free().then_some(size));
        Overlay {
            name: "now",
            sizes: sizes.collect(),
            active: self.last_step(position).map(|step| step.stage),
            colours_stages: false,
        }
    }

    /// What has just happened, and how far the optimum is, in rich text.
    pub fn describe(&self, analysis: &Analysis, position: usize, units: &Units) -> String {
        let event = match self.last_step(position) {
            None => "The start.".to_owned(),
            Some(&Step { stage, size: x, reason: Reason::Relaxed { pass }, .. }) => {
                format!(
                    "Pass {pass}: gate {} goes to {}, where its D_{{C}} equals its D_{{R}}.",
                    stage + 1,
                    size(x)
                )
            }
            Some(Step { reason: Reason::Compared(round), .. }) => describe_round(round, units),
        };
        let ending = match position == self.step_count() {
            false => String::new(),
            true if self.step_count() >= MOST_STEPS => " The run is cut short here.".into(),
            true => {
                let errors = self
                    .sizes(position)
                    .into_iter()
                    .zip(&analysis.ule_sizes)
                    .map(|(size, best)| (size / best - 1.0).abs());
                format!(
                    " It stops after {}, with sizes up to {} off.",
                    counted(self.step_count(), "step"),
                    percent(errors.fold(0.0, f64::max))
                )
            }
        };
        let delay_ps = self.delay_ps(position);
        let excess = percent(delay_ps / analysis.sizing.ule.delay_ps - 1.0);
        format!(
            "{event} The path takes **{}**, {excess} above the optimum.{ending}",
            units.delay(delay_ps)
        )
    }

    pub fn delay_chart(&self, analysis: &Analysis, position: usize, units: &Units) -> Chart {
        let time = units.time();
        let end = self.step_count().max(1) as f64;
        let point = |position: usize| (position as f64, time.of(self.delay_ps(position)));
        let so_far = (0..position)
            .step_by(self.step_count().div_ceil(MOST_POINTS).max(1))
            .chain([position])
            .map(point);
        let best = time.of(analysis.sizing.ule.delay_ps);
        let series = vec![
            Series::new("optimum", Ink::Ule, [(0.0, best), (end, best)]),
            Series::new("delay", Ink::Trial, so_far),
        ];
        let x = Axis::linear("step", "", 0.0, end).with_ticks(Ticks::Whole);
        Chart::new(
            "Delay at each step",
            x,
            Axis::around("delay", time.symbol, [best, point(0).1]),
            series,
        )
        .marked([Mark::new("", Ink::Trial, point(position))])
        .summarised(self.describe(analysis, position, units))
    }

    pub fn size_chart(&self, analysis: &Analysis, position: usize) -> Chart {
        let series = vec![
            profile("optimum", Ink::Ule, analysis.ule_sizes.clone()),
            profile("now", Ink::Trial, self.sizes(position)),
        ];
        size_profiles("Sizes against the optimum", analysis, series)
            .summarised(format!("Each gate's size after step {position}."))
    }
}

fn describe_round(round: &Round, units: &Units) -> String {
    let tried = |number: usize, delay_ps: Option<f64>| match delay_ps {
        Some(delay_ps) => format!("a larger gate {number} gives {}", units.delay(delay_ps)),
        None => format!("gate {number} cannot grow"),
    };
    let choice = match round.grown {
        Some((stage, x)) => format!("Gate {} grows to {}.", stage + 1, size(x)),
        None => "Neither helps, so TILOS moves one gate back.".into(),
    };
    format!(
        "Tried: {}; {}. {choice}",
        tried(round.current + 1, round.current_ps),
        tried(round.current, round.driver_ps)
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use ule_core::samples::{assert_close, sketch};
    use ule_report::samples::analysed;

    #[test]
    fn relaxation_falls_at_every_step_to_the_sketchs_optimum() {
        let (analysis, _) = analysed(sketch());
        let run = Run::new(&analysis, &ConvergeSettings::default());
        for position in 1..=run.step_count() {
            assert!(run.delay_ps(position) <= run.delay_ps(position - 1) + 1e-9);
            assert_close(
                run.delay_ps(position),
                analysis.chain.delay_ps(&run.sizes(position)),
                1e-12,
            );
        }
        assert_close(run.delay_ps(run.step_count()), 269.34, 2e-5);
    }

    #[test]
    fn sizes_are_read_however_they_are_separated() {
        let (_, units) = analysed(sketch());
        for text in ["1, 1.5, 4", "4,1,1.5", "1; 1,5; 4", "1 1,5 4", "x1 x1.5 x4 x4"] {
            assert_eq!(parse_choices(text, &units), Ok(vec![1.0, 1.5, 4.0]), "{text}");
        }
        assert!(["", "1, 0", "1, big"].iter().all(|text| parse_choices(text, &units).is_err()));
    }
}
