//! Runs decks and reads their measurements.

use crate::delay::arc::Signal;
use crate::error::{Error, Result};
use crate::formats::spice::{Process, deck};
use crate::formats::text::{one_line, shortened};
use crate::model::Design;
use crate::model::fit::Edge;
use crate::timing::path::{Step, Timing};
use std::collections::HashMap;
use std::io::{ErrorKind, Write};
use std::process::{Command, Stdio};
use std::sync::atomic::{AtomicUsize, Ordering};

/// Each `.meas` that succeeded, by its name.
pub(super) fn measure(deck: &str) -> Result<HashMap<String, f64>> {
    let failed = |error: std::io::Error| match error.kind() {
        ErrorKind::NotFound => {
            Error::new("ngspice is not installed, or not on the PATH; on Debian, install the package ngspice")
        }
        _ => Error::new(format!("ngspice could not be run: {error}")),
    };
    let mut command = Command::new("ngspice");
    // Its own threads only spin against each other on circuits this small. It leaves check logs where it runs.
    command.args(["-b", "-n"]).env("OMP_THREAD_LIMIT", "1").current_dir(std::env::temp_dir());
    let mut child =
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().map_err(failed)?;
    // If it stops reading early, its own message says why.
    child.stdin.take().map(|mut stdin| stdin.write_all(deck.as_bytes()));
    let output = child.wait_with_output().map_err(failed)?;
    let [results, log] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    if output.status.success() && !log.lines().any(is_fatal) {
        return Ok(results.lines().filter_map(measurement).collect());
    }
    let causes = log.lines().chain(results.lines()).filter(|line| tells_a_cause(line)).take(3);
    let causes: Vec<_> = causes.map(|line| shortened(&one_line(line.trim()), 120)).collect();
    let cause = if causes.is_empty() { output.status.to_string() } else { causes.join(" ") };
    Err(Error::new(format!("ngspice failed: {cause}")))
}

/// A line such as `rise_at1 = 1.2e-11 targ= …`.
fn measurement(line: &str) -> Option<(String, f64)> {
    let (name, rest) = line.split_once('=')?;
    let value: f64 = rest.split_whitespace().next()?.parse().ok()?;
    value.is_finite().then(|| (name.trim().to_owned(), value))
}

/// It can give up on a circuit and still exit with success. A failed measurement is the caller's to judge.
fn is_fatal(line: &str) -> bool {
    line.to_ascii_lowercase().contains("error") && !line.contains("measure") || line.contains("aborted")
}

fn tells_a_cause(line: &str) -> bool {
    let words = ["error", "model", "too small", "singular", "undefined", "already exists", "line no", "unknown"];
    words.iter().any(|word| line.to_ascii_lowercase().contains(word)) && !line.contains("fatal error in ngspice")
}

/// None if some stage did not switch in the time that was simulated.
fn steps(design: &Design, edge: Edge, measured: &HashMap<String, f64>) -> Option<Vec<Step>> {
    let mut steps = Vec::new();
    let mut signal = Signal::input(design, edge);
    let mut before_ps = 0.0;
    for stage in 1..=design.stages.len() {
        let read_ps = |what: &str| Some(1e12 * measured.get(&format!("{}_{what}{stage}", edge.name()))?);
        let arrival_ps = read_ps("at")?;
        signal = signal.inverted(read_ps("slew")?);
        steps.push(Step { delay_ps: arrival_ps - before_ps, output: signal });
        before_ps = arrival_ps;
    }
    Some(steps)
}

/// A path that is slower than foreseen is run again for longer.
pub(crate) fn simulate(design: &Design, sizes: &[f64], process: &Process) -> Result<Timing> {
    for patience in [1.0, 5.0, 25.0] {
        let mut process = process.clone();
        process.patience = patience;
        let measured = measure(&deck(design, sizes, &process)?)?;
        if let Some((rise, fall)) = steps(design, Edge::Rise, &measured).zip(steps(design, Edge::Fall, &measured)) {
            return Ok(Timing { rise, fall });
        }
    }
    Err(Error::new(
        "the simulated path does not switch fully; check the supply, the channel length and the model names",
    ))
}

/// Simulates designs whose sizes are all pinned, on every core. `progress` is told how many are done.
pub(super) fn simulate_all(
    designs: &[Design],
    process: &Process,
    progress: &(dyn Fn(usize) + Sync),
) -> Result<Vec<Timing>> {
    let next = AtomicUsize::new(0);
    let done = AtomicUsize::new(0);
    let work = || {
        let mut results = Vec::new();
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(design) = designs.get(index)
        {
            let timing = simulate(design, &design.size().ule.sizes(), process);
            results.push((index, timing.inspect_err(|_| next.store(designs.len(), Ordering::Relaxed))?));
            progress(done.fetch_add(1, Ordering::Relaxed) + 1);
        }
        Ok(results)
    };
    let parts = std::thread::scope(|scope| {
        let threads: Vec<_> =
            (0..std::thread::available_parallelism().map_or(1, usize::from)).map(|_| scope.spawn(work)).collect();
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
            .collect::<Result<Vec<_>>>()
    })?;
    let mut results = parts.concat();
    results.sort_by_key(|(index, _)| *index);
    Ok(results.into_iter().map(|(_, timing)| timing).collect())
}
