//! A lecturer's form for turning the open design into an exercise.

use crate::web::components::Choice;
use crate::web::workbench::{Dialog, workbench};
use leptos::prelude::*;
use ule_app::editor::{Ask, Document, Exercise, Workspace};
use ule_app::exercises::{choices, draft, set};
use ule_core::formats::number::percent;
use ule_core::formats::rich;

const TOLERANCES: [f64; 5] = [0.005, 0.01, 0.02, 0.05, 0.1];

/// A form that was closed before it was set, such as to look at the drawing.
struct Unfinished {
    /// The document's id, its number of stages and its exercise.
    made_for: (String, usize, Option<Exercise>),
    title: String,
    exercise: Exercise,
}

thread_local! {
    static UNFINISHED: std::cell::Cell<Option<Unfinished>> = const { std::cell::Cell::new(None) };
}

pub(super) fn content() -> AnyView {
    let bench = workbench();
    let document = bench.editor.read().document().clone();
    if document.view.workspace == Workspace::Circuit {
        return view! { <p>"An exercise is about one path. Open one of this circuit’s paths, or draw one under Path."</p> }.into_any();
    }
    let analysis = bench.analysis.get();
    let is_set = document.exercise.is_some();
    let fresh = (
        document.design.name.clone(),
        document.exercise.clone().unwrap_or_else(|| draft(&analysis)),
    );
    let made_for = (document.id.clone(), analysis.stage_count(), document.exercise.clone());
    let unfinished = UNFINISHED.take().filter(|draft| draft.made_for == made_for);
    let (title, first) =
        unfinished.map_or_else(|| fresh.clone(), |draft| (draft.title, draft.exercise));
    let question = first.question.clone();
    let (title, exercise) = (RwSignal::new(title), RwSignal::new(first));
    on_cleanup(move || {
        let typed = title
            .try_get_untracked()
            .zip(exercise.try_get_untracked())
            .filter(|typed| *typed != fresh);
        UNFINISHED.set(typed.map(|(title, exercise)| Unfinished { made_for, title, exercise }));
    });
    let refusal = RwSignal::new(None);
    let choices = choices(&analysis, bench.stage.get());
    let order = StoredValue::new(choices.concat());

    let tick = move |ask: Ask| {
        let toggled = move |event| {
            let asks = &mut exercise.write().asks;
            asks.retain(|asked| *asked != ask);
            if event_target_checked(&event) {
                // In the order in which they are offered, which is that of the working.
                let place = |ask: &Ask| order.read_value().iter().position(|other| other == ask);
                asks.insert(
                    asks.iter().take_while(|asked| place(asked) < place(&ask)).count(),
                    ask,
                );
            }
        };
        view! {
            <label class="tick">
                <input type="checkbox" prop:checked=exercise.read_untracked().asks.contains(&ask) on:change=toggled />
                <span inner_html=rich::html(ask.asked.name())></span>
            </label>
        }
    };
    let group = |asks: Vec<Ask>| {
        let stage = asks.first().and_then(|ask| ask.stage);
        let of_gate = |stage: usize| {
            format!("Gate {}, {}", stage + 1, analysis.design.stages[stage].gate.label())
        };
        view! {
            <fieldset>
                <legend>{stage.map_or_else(|| "Ask for these results of the path".to_owned(), of_gate)}</legend>
                {asks.into_iter().map(tick).collect_view()}
            </fieldset>
        }
    };
    let submit = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        match bench
            .revise(|document| set(document, &title.get_untracked(), exercise.get_untracked()))
        {
            Ok(()) => bench.dialog.set(Some(Dialog::Share)),
            Err(error) => refusal.set(Some(error.sentence())),
        }
    };
    let remove = move |_| {
        bench.revise(|document| Ok(Document { exercise: None, ..document.clone() })).ok();
        bench.dialog.set(None);
    };
    view! {
        <form class="form setting" on:submit=submit>
            <label class="field">
                <span>"Title"</span>
                <input type="text" prop:value=title.get_untracked() on:input=move |event| title.set(event_target_value(&event)) />
            </label>
            <label for="question" class="muted">"Question"</label>
            <textarea
                id="question"
                rows="3"
                maxlength=Exercise::MAX_CHARS
                prop:value=question
                on:input=move |event| exercise.write().question = event_target_value(&event)
            ></textarea>
            <p class="muted small">"[cin], [load] and [wire 1] stand for the drawing’s values, and follow them when a student asks for new numbers."</p>
            <label class="tick" hidden=!analysis.has_free_gates()>
                <input
                    type="checkbox"
                    prop:checked=exercise.read_untracked().is_by_hand
                    on:change=move |event| exercise.write().is_by_hand = event_target_checked(&event)
                />
                "Size it by hand, and see how near the least delay you come"
            </label>
            <Choice
                label="Tolerance"
                is_row=true
                options=TOLERANCES.map(|share| (percent(share), share)).to_vec()
                chosen=Signal::derive(move || exercise.read().tolerance)
                on_choose=move |share| exercise.write().tolerance = share
            />
            {choices.into_iter().map(group).collect_view()}
            <p class="muted">"This is for practice, not for an exam. There is no server: a student can always ask for the answers, and nothing is reported to you."</p>
            <div class="downloads last">
                <button class="primary" type="submit">"Set it, and get the link"</button>
                {is_set.then(|| view! { <button type="button" on:click=remove>"Remove the exercise"</button> })}
                <p class="problem" role="status">{refusal}</p>
            </div>
        </form>
    }
    .into_any()
}
