//! The Cells tab.

use crate::studies::Task;
use crate::web::commands::commands;
use crate::web::components::{Choice, SheetView};
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;

pub(super) fn panel() -> AnyView {
    let (bench, commands) = (workbench(), commands());
    let buffers = bench.viewing(|view| view.buffers);
    let with_buffers = move || buffers.get() && bench.library.get();
    view! {
        <div class="controls">
            <Show when=move || !commands.paths.read().is_empty()>
                <Choice
                    label="Reported path"
                    is_row=true
                    options=Signal::derive(move || commands.paths.get().into_iter().zip(0..).collect())
                    chosen=commands.path
                    on_choose=move |path| commands.open_path(path)
                />
            </Show>
            <label class="tick">
                <input
                    type="checkbox"
                    disabled=move || !bench.library.get()
                    prop:checked=with_buffers
                    on:change=move |event| bench.look(|view| view.buffers = event_target_checked(&event))
                />
                {move || if bench.library.get() { "Add buffers on long wires" } else { "Add buffers (open the library first)" }}
            </label>
        </div>
        <div class="cells"><SheetView study=Study::following(move || Task::Cells(with_buffers())) /></div>
    }
    .into_any()
}
