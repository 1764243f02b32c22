//! The Simulation tab.

mod fields;

use crate::web::components::{Choice, SheetView};
use crate::web::jobs::Study;
use crate::web::workbench::{Workbench, workbench};
use crate::web::worker;
use leptos::prelude::*;
use std::time::Duration;
use ule_app::charts::Theme;
use ule_app::drawing::Overlay;
use ule_app::editor::{Edit, Experiment};
use ule_app::jobs::{Reply, Request};
use ule_app::studies::{Job, Readiness, SimulationReply, SimulationTask};
use ule_core::error::Error;
use ule_core::formats::technology;
use ule_core::model::Edge;

/// An edit is simulated once no other has followed it for this long.
const PAUSE: Duration = Duration::from_millis(200);
/// For one deck, or for the next part of the download.
const TIME_LIMIT_S: f64 = 90.0;
const LACKS_SIMULATOR: &str = "This page is a single file, and has no simulator. Open the whole site to simulate, or save a SPICE deck from Export and run ngspice yourself.";

pub(super) fn panel() -> AnyView {
    let Some(folder) = worker::simulator_folder() else {
        return view! { <p role="status">{LACKS_SIMULATOR}</p> }.into_any();
    };
    let bench = workbench();
    let experiment = bench.viewing(|view| view.simulation.experiment);
    let readiness = Memo::new(move |_| {
        Readiness::of(&bench.design.read(), &bench.units.get(), bench.has_own_card())
    });
    let is_ready = Memo::new(move |_| *readiness.read() == Readiness::Ready);
    view! {
        {move || if is_ready.get() { untrack(|| results(experiment)) } else { untrack(|| offer(experiment, readiness)) }}
        <p class="muted small credit">
            "To use your own transistors, drop their model card on the page. ngspice and the cards have "
            <a href=format!("{folder}notices.txt") target="_blank">"licences of their own"</a> "."
        </p>
    }
    .into_any()
}

/// `study` is None while there is nothing to simulate.
fn controls(experiment: Memo<Experiment>, study: Option<Study>) -> AnyView {
    let bench = workbench();
    let choose = move |chosen: Experiment| {
        bench.set_view(|view| view.simulation.experiment = chosen);
        if chosen.follows_edits() {
            bench.ask_to_simulate();
        }
    };
    let is_ready = study.is_some();
    view! {
        <div class="controls simulation">
            <Choice
                label="Experiment"
                options=Experiment::ALL.map(|experiment| (experiment.label().to_owned(), experiment)).to_vec()
                chosen=experiment
                on_choose=choose
            />
            {study.map(run_button)}
            {move || (is_ready && experiment.get() == Experiment::Waveforms).then(|| untrack(fields::of_waveforms))}
            {move || (is_ready && experiment.get() != Experiment::Processes).then(|| untrack(fields::conditions))}
        </div>
        {fields::own_card()}
    }
    .into_any()
}

/// One button starts and stops, so that it keeps the keyboard's focus.
fn run_button(study: Study) -> impl IntoView {
    let bench = workbench();
    let is_running = Memo::new(move |_| study.progress.get().is_some());
    let press =
        move |_| if is_running.get_untracked() { study.stop() } else { bench.ask_to_simulate() };
    view! {
        <button class="run" class:primary=move || !is_running.get() && !study.is_current() on:click=press>
            {move || if is_running.get() { "Stop" } else { "Run" }}
        </button>
        <Show when=move || is_running.get()>
            <progress aria-label="Simulating" aria-busy="true" value=move || study.progress.get()></progress>
        </Show>
    }
}

fn offer(experiment: Memo<Experiment>, readiness: Memo<Readiness>) -> AnyView {
    let bench = workbench();
    let take = move |_| {
        bench.take_process();
        bench.ask_to_simulate();
    };
    let button = move || match *readiness.read() {
        Readiness::Offer(label, _) => Some(
            view! { <button class="primary" on:click=take>"Move the design to " {label} ", and run"</button> },
        ),
        _ => None,
    };
    view! {
        {controls(experiment, None)}
        <div class="start"><p>{move || readiness.read().words(&bench.design.read().technology)}</p> {button}</div>
    }
    .into_any()
}

fn results(experiment: Memo<Experiment>) -> AnyView {
    let bench = workbench();
    let study = Study::new(bench);
    keep_in_step(bench, study, experiment);
    watch(study);
    let reply = Signal::derive(move || match study.reply.get().as_deref() {
        Some(Reply::Simulation(reply)) => Some(reply.clone()),
        _ => None,
    });
    let has_waveforms =
        Memo::new(move |_| matches!(reply.get(), Some(SimulationReply::Waveforms { .. })));
    bench.show_overlay(move || {
        has_waveforms.try_get()?.then(|| Overlay { colours_stages: true, ..Overlay::default() })
    });
    let words = Memo::new(move |_| {
        let is_blank = study.sheet.read().tables.len() + study.sheet.read().charts.len() == 0;
        let follows = experiment.get().follows_edits() && bench.simulations_asked.get() > 0;
        match study.is_fetching.get() {
            true => Some("Fetching ngspice, only this once."),
            _ if is_blank => {
                Some(experiment.get().promise()).filter(|_| study.problem.read().is_none())
            }
            _ => (study.is_outdated.get() && !follows)
                .then_some("These results are from before your last change."),
        }
    });
    let show_waveforms = move || {
        bench.set_view(|view| view.simulation.experiment = Experiment::Waveforms);
        bench.ask_to_simulate();
    };
    let use_technology = Callback::new(move |_| {
        if let Some(SimulationReply::Calibration { technology: file, .. }) = reply.get_untracked() {
            let fitted = technology::read(&file);
            bench.report(
                fitted.and_then(|fitted| bench.try_apply(&Edit::SetTechnology(fitted.into()))),
            );
            show_waveforms();
        }
    });
    view! {
        {controls(experiment, Some(study))}
        {move || words.get().map(|words| view! { <p>{words}</p> })}
        {move || has_waveforms.get().then(|| headline(study, reply))}
        <div class="stack simulated">
            <SheetView study on_button=use_technology after_offer=Callback::new(move |()| show_waveforms()) hides_progress=true />
        </div>
    }
    .into_any()
}

/// The figures are marked for scripts only while they belong to the design on screen.
fn headline(study: Study, reply: Signal<Option<SimulationReply>>) -> impl IntoView {
    let units = workbench().units;
    let whose =
        workbench().derive(|analysis, _| if analysis.has_free_gates() { "ULE’s" } else { "these" });
    move || {
        let SimulationReply::Waveforms { delays_ps, conditions, .. } = reply.get()? else {
            return None;
        };
        let is_current = study.is_current();
        let delay = |edge: Edge| {
            let id = is_current.then(|| format!("spice-{}", edge.name()));
            let value = is_current.then(|| delays_ps[edge].to_string());
            view! { <span data-testid=id data-ps=value>{units.get().delay(delays_ps[edge])}</span> }
        };
        Some(view! {
            <p class="first-word" class:stale=!is_current role="status">
                "At " {whose} " sizes, ngspice gives " {delay(Edge::Rise)} " for a rising input and " {delay(Edge::Fall)} " for a falling one"
                <span class="muted">", in " {conditions} "."</span>
            </p>
        })
    }
}

/// Any change outdates the result. A quick experiment then runs again, and a long one waits to be
/// asked.
fn keep_in_step(bench: Workbench, study: Study, experiment: Memo<Experiment>) {
    let job = Memo::new(move |_| {
        let view = bench.editor.read().document().view.clone();
        let task = SimulationTask::new(&view, bench.files.read().card.as_ref());
        let design = experiment.get().subject(bench.design.get());
        Job { design, theme: Theme::default(), ..bench.job(task) }
    });
    let start = move |job: Job<SimulationTask>| {
        study.problem.set(None);
        study.run(Request::Simulation(job));
        study.is_outdated.set(false);
    };
    let timer = StoredValue::new(None::<TimeoutHandle>);
    on_cleanup(move || timer.get_value().into_iter().for_each(|handle| handle.clear()));
    Effect::new(move |before: Option<(usize, Experiment, Job<SimulationTask>)>| {
        let wanted = job.get();
        let now = (bench.simulations_asked.get(), experiment.get_untracked(), wanted.clone());
        let (asked, experiment, _) = now;
        let is_edited = before.as_ref().is_some_and(|before| before.2.design != wanted.design);
        study.is_outdated.set(true);
        timer.get_value().inspect(|handle| handle.clear());
        if before.as_ref().is_some_and(|before| before.1 != experiment) {
            study.finish(Ok(Reply::Study(Default::default())));
        } else if !experiment.follows_edits() {
            study.cancel();
        }
        if bench.take_ask() || asked > 0 && experiment.follows_edits() {
            let pause = if is_edited { PAUSE } else { Duration::ZERO };
            timer.set_value(set_timeout_with_handle(move || start(wanted), pause).ok());
        }
        now
    });
}

/// A deck can keep ngspice busy for ever, and its worker cannot then be told anything.
fn watch(study: Study) {
    let check = move || {
        if study.silence_ms() > 1000.0 * TIME_LIMIT_S {
            let what = if study.is_fetching.get_untracked() {
                "the simulator’s download stalled"
            } else {
                "ngspice gave no answer"
            };
            study.finish(Err(Error::new(format!(
                "{what} for {TIME_LIMIT_S} s, and was stopped. Nothing was changed"
            ))));
        }
    };
    let timer = set_interval_with_handle(check, Duration::from_secs(1)).ok();
    on_cleanup(move || timer.into_iter().for_each(|handle| handle.clear()));
}
