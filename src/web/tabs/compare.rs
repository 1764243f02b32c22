//! The Compare tab.

use crate::web::components::{SheetView, TextField};
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::Document;
use ule_app::studies::{Task, compare};

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let rivals = Memo::new(move |_| bench.editor.read().document().rivals.clone());
    let cannot_keep = move || {
        rivals.read().len() >= Document::MAX_RIVALS || rivals.read().contains(&bench.design.get())
    };
    let pressed = move |button| {
        bench.change(|editor| editor.revise(|document| compare::press(document, button)))
    };
    let add_typed = move |text: String| {
        bench.revise(|document| {
            let mut revised = document.clone();
            revised.rivals.push(compare::typed_rival(document, &text)?);
            Ok(revised)
        })
    };
    view! {
        <div class="controls">
            <div class="roomy">
                <TextField label="Compare with" value="" placeholder="other gates: aoi22 inv" on_commit=add_typed />
            </div>
            <button disabled=cannot_keep on:click=move |_| bench.change(|editor| editor.revise(compare::keep))>"Keep this structure"</button>
            <p class="muted">"Once it is kept, draw another to compare."</p>
        </div>
        <SheetView study=Study::following(move || Task::Compare { rivals: rivals.get() }) on_button=Callback::new(pressed) />
    }
    .into_any()
}
