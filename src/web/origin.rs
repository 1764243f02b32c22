//! The way back from a path to the block or the circuit that it was opened from.

use super::commands::commands;
use super::workbench::{Workbench, workbench};
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::editor::{Document, Workspace};
use ule_app::studies::{Action, Origin, how_to_open_a_path, in_words};

fn write_to_block(bench: Workbench) {
    let mut outcome = None;
    let write = |document: &mut Document| {
        outcome = document
            .block
            .as_mut()
            .map(|block| block.take_cells_of(Arc::make_mut(&mut document.design)));
        document.view.workspace = Workspace::Circuit;
    };
    bench.change(|editor| editor.revise(write));
    outcome.into_iter().for_each(|outcome| bench.inform_briefly(in_words(outcome)));
}

pub(super) fn card(origin: Origin) -> AnyView {
    let (bench, commands) = (workbench(), commands());
    let content = match origin {
        Origin::Block => view! { <button class="primary" on:click=move |_| write_to_block(bench)>"Write the cells back to the block"</button> }.into_any(),
        Origin::Circuit => view! { <button class="primary" on:click=move |_| commands.act(Action::WriteBack)>"Write sizes back to the circuit"</button> }.into_any(),
        Origin::Unrelated => view! { <p>{move || how_to_open_a_path(bench.editor.read().document())}</p> }.into_any(),
    };
    view! { <div class="card origin">{content}</div> }.into_any()
}
