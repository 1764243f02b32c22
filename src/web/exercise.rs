//! An exercise as a student meets it.

use super::components::{FillButton, Prose};
use super::lesson;
use super::workbench::{Workbench, workbench};
use leptos::prelude::*;
use ule_app::editor::{Exercise, Tab};
use ule_app::exercises::numbers::{changes, question, with_new_numbers};
use ule_app::exercises::{Mark, Marked, Row, givens, rows};
use ule_core::formats::number::percent;
use ule_core::formats::rich;

#[component]
pub(super) fn ExerciseCard() -> impl IntoView {
    let bench = workbench();
    let exercise = Memo::new(move |_| {
        let editor = bench.editor.read();
        editor.document().exercise.clone().map(|exercise| (exercise, editor.document().id.clone()))
    });
    // Held here, so that New numbers leaves its own button in place.
    let shown = Memo::new(move |last: Option<&Option<Exercise>>| {
        exercise.get().map(|(exercise, _)| exercise).or_else(|| last?.clone())
    });
    let id = Memo::new(move |_| exercise.get().map(|(_, id)| id));
    move || id.get().map(|_| untrack(|| card(bench, shown)))
}

/// Shows the results, with their working.
fn reveal(bench: Workbench, is_revealed: bool) {
    bench.set_view(|view| {
        view.attempt.is_revealed = is_revealed;
        view.tab = Tab::Working;
    });
}

fn card(bench: Workbench, exercise: Memo<Option<Exercise>>) -> AnyView {
    let attempt = bench.viewing(|view| view.attempt.clone());
    let is_in_course = bench.viewing(|view| view.lesson.is_some());
    let rows = bench.derive(move |analysis, _| {
        exercise.read().as_ref().map(|exercise| rows(exercise, analysis)).unwrap_or_default()
    });
    let words = move |of: fn(&Exercise, &_, &_) -> Option<String>| {
        bench.derive(move |analysis, units| of(exercise.read().as_ref()?, analysis, units))
    };
    // The answers as they were checked, which count only for the design that they were checked on.
    let checked = RwSignal::new(None);
    let marked = Memo::new(move |_| {
        let (design, answers, marked): (_, Vec<String>, Marked) = checked.get()?;
        (design == bench.design.get()).then_some((answers, marked))
    });
    let check = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let Some(exercise) = exercise.get_untracked() else { return };
        let attempt = attempt.get_untracked();
        let result = Marked::new(
            &exercise,
            &attempt,
            &bench.analysis.get_untracked(),
            &bench.units.get_untracked(),
        );
        if result.is_all_right() {
            reveal(bench, true);
        }
        checked.set(Some((bench.design.get_untracked(), attempt.answers, result)));
    };
    let row = move |(index, row): (usize, Row)| {
        let mark = Memo::new(move |_| {
            let (answers, marked) = marked.get()?;
            marked.marks.get(index).cloned().filter(|_| {
                answers.get(index).map(String::as_str) == Some(attempt.read().answer(index))
            })
        });
        let note = bench.derive(move |analysis, units| {
            let answer = (!bench.hides_answers.get())
                .then(|| format!("The answer is **{}**.", row.answer(analysis, units)));
            match mark.get() {
                Some(Mark::Right) => format!("✓ Right. {}", answer.unwrap_or_default()),
                Some(Mark::Wrong(hint)) => format!("✗ {hint} {}", answer.unwrap_or_default()),
                _ => answer.unwrap_or_default(),
            }
        });
        view! {
            <div class="field" class:right=move || mark.get() == Some(Mark::Right)>
                <label for=format!("answer-{index}") inner_html=bench.derive(move |analysis, units| rich::html(&row.label(analysis, units)))></label>
                <input
                    id=format!("answer-{index}")
                    type="text"
                    autocomplete="off"
                    autocapitalize="off"
                    spellcheck="false"
                    maxlength="60"
                    placeholder=move || row.unit(&bench.units.get())
                    prop:value=move || attempt.read().answer(index).to_owned()
                    aria-invalid=move || matches!(mark.get(), Some(Mark::Wrong(_))).to_string()
                    aria-describedby=format!("mark-{index}")
                    on:input=move |event| bench.set_view(|view| view.attempt.set_answer(index, event_target_value(&event)))
                />
                <p id=format!("mark-{index}") class="mark" inner_html=move || rich::html(&note.read())></p>
            </div>
        }
    };
    let vary = move |_| {
        if let Err(error) = bench.revise(with_new_numbers) {
            bench.complain(format!("These numbers cannot be varied: {error}."));
        }
    };
    let tolerance = move || exercise.read().as_ref().map(|exercise| percent(exercise.tolerance));
    view! {
        <form class="card exercise" aria-label="Exercise" on:submit=check>
            <h2>{move || Some(bench.design.read().name.clone()).filter(|name| !name.is_empty()).unwrap_or_else(|| "Exercise".into())}</h2>
            <p class="question">{words(|exercise, analysis, units| Some(question(exercise, analysis, units)))}</p>
            <p class="changes">{words(changes)}</p>
            {move || rows.get().into_iter().enumerate().map(row).collect_view()}
            <div role="status"><Prose text=Signal::derive(move || marked.get().map(|(_, marked)| marked.summary).unwrap_or_default()) /></div>
            <div class="downloads">
                <button class="primary" type="submit">"Check"</button>
                <button type="button" on:click=vary>"New numbers"</button>
                <button type="button" on:click=move |_| reveal(bench, bench.hides_answers.get_untracked())>
                    {move || if bench.hides_answers.get() { "Show the answers" } else { "Hide the answers" }}
                </button>
                {move || is_in_course.get().then(|| view! { <button type="button" on:click=move |_| lesson::step(bench, true)>"Next"</button> })}
            </div>
            <p class="muted small">
                "Within " {tolerance} " counts, and fractions and units are fine. This is practice, not an exam: the answers are worked out in your browser, and nothing is recorded."
            </p>
        </form>
    }
    .into_any()
}

/// In place of the tabs, while their results are hidden.
#[component]
pub(super) fn Givens() -> impl IntoView {
    let lines = workbench().derive(givens);
    view! {
        <section class="card tabs givens" aria-label="What is given">
            <div class="panel" tabindex="0">
                <h2>"What is given"</h2>
                {move || lines.get().into_iter().map(|text| view! { <Prose text /> }).collect_view()}
            </div>
            <FillButton name="what is given" />
        </section>
    }
}
