//! The page as a whole.

use super::canvas::Drawing;
use super::circuit::CircuitWorkspace;
use super::commands::Commands;
use super::delays::Delays;
use super::dialogs::Dialogs;
use super::drops::Drops;
use super::exercise::{ExerciseCard, Givens};
use super::header::Header;
use super::inspector::Inspector;
use super::lesson::Lesson;
use super::tabs::Tabs;
use super::technology::TechnologyWorkspace;
use super::workbench::{Dialog, Workbench, workbench};
use super::{autosave, browser, display_mode, downloads, files, lesson, throttle};
use leptos::ev;
use leptos::prelude::*;
use ule_app::editor::{Document, Editor, Workspace};
use ule_app::studies::Origin;

/// `fault` was met in choosing the first document.
pub(super) fn app(first: Document, fault: Option<String>) -> impl IntoView {
    let bench = Workbench::new(first);
    provide_context(bench);
    throttle::start(bench);
    fault.into_iter().for_each(|fault| bench.complain(fault));
    window_event_listener(ev::keydown, move |event| on_key(bench, &event));
    let commands = Commands::start(bench);
    provide_context(commands);
    let drops = Drops::start(bench);
    provide_context(drops);
    files::accept_drops(drops);
    autosave::start(bench);
    display_mode::start(bench);
    lesson::listen_for_arrows(bench);
    let workspace = bench.viewing(|view| view.workspace);
    let has_block = Memo::new(move |_| bench.editor.read().document().block.is_some());
    view! {
        <div class="app">
            <Header />
            <NoticeBar />
            {move || match workspace.get() {
                Workspace::Path => view! { <PathWorkspace /> }.into_any(),
                Workspace::Circuit if has_block.get() => untrack(super::block::workspace),
                Workspace::Circuit => view! { <CircuitWorkspace /> }.into_any(),
                Workspace::Technology => view! { <TechnologyWorkspace /> }.into_any(),
            }}
            <Dialogs />
            {commands.view()}
            {drops.view()}
        </div>
        <div id="printout"></div>
    }
}

#[component]
fn PathWorkspace() -> impl IntoView {
    let bench = workbench();
    let hides_answers = bench.hides_answers;
    let has_lesson = bench.viewing(|view| view.lesson.is_some());
    let has_exercise = Memo::new(move |_| bench.editor.read().document().exercise.is_some());
    let origin = Memo::new(move |_| Origin::of(bench.editor.read().document()));
    view! {
        <main class="path" class:unanswered=hides_answers>
            <Drawing />
            <Delays />
            <div class="side">
                {move || has_lesson.get().then(|| view! { <Lesson /> })}
                {move || has_exercise.get().then(|| view! { <ExerciseCard /> })}
                {move || origin.get().filter(|_| !hides_answers.get()).map(super::origin::card)}
                {move || (!hides_answers.get()).then(|| throttle::throttle(|| view! { <Inspector /> }.into_any()))}
            </div>
            {move || if hides_answers.get() { view! { <Givens /> }.into_any() } else { view! { <Tabs /> }.into_any() }}
        </main>
    }
}

#[component]
fn NoticeBar() -> impl IntoView {
    let notice = workbench().notice;
    move || {
        notice.get().map(|shown| {
            view! {
                <div class="notice" class:error=shown.is_error role=if shown.is_error { "alert" } else { "status" }>
                    <p>{shown.text}</p>
                    <button on:click=move |_| notice.set(None)>"Dismiss"</button>
                </div>
            }
        })
    }
}

fn on_key(bench: Workbench, event: &ev::KeyboardEvent) {
    let is_command = event.ctrl_key() || event.meta_key();
    match (is_command, event.key().to_ascii_lowercase().as_str()) {
        (true, "s") => downloads::save(bench),
        _ if browser::is_typing(event) || bench.dialog.get_untracked().is_some() => return,
        (true, "z") if !event.shift_key() => bench.change(Editor::undo),
        (true, "z" | "y") => bench.change(Editor::redo),
        (false, "?") => bench.dialog.set(Some(Dialog::Shortcuts)),
        _ if browser::element(":popover-open").is_some() => return,
        (false, "escape") if bench.filled.get_untracked().is_some() => bench.filled.set(None),
        (false, "escape") if bench.is_presenting.get_untracked() => bench.is_presenting.set(false),
        _ => return,
    }
    event.prevent_default();
}
