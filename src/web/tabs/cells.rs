//! The Cells tab.

use crate::solve::cells::Rules;
use crate::studies::Task;
use crate::web::commands::commands;
use crate::web::components::{Allowances, Choice, SheetView, Tick};
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;

pub(super) fn panel() -> AnyView {
    let (bench, commands) = (workbench(), commands());
    let buffers = bench.viewing(|view| view.buffers);
    let with_buffers = move || buffers.get() && bench.library.get();
    let rules = bench.viewing(|view| Rules { freedom: view.freedom, spares_readers: view.spares_readers });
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
            <Tick label="Spare shared nets" hint="No net that has other readers may switch later than it did" of=|view| &mut view.spares_readers />
            <Allowances />
        </div>
        <div class="cells"><SheetView study=Study::following(move || Task::Cells { with_buffers: with_buffers(), rules: rules.get() }) /></div>
    }
    .into_any()
}
