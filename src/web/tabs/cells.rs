//! The Cells tab.

use crate::web::components::{Allowances, Choice, SheetView};
use crate::web::drops::drops;
use crate::web::jobs::Study;
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::handles::LibrarySource;
use ule_app::studies::Task;
use ule_core::model::Stage;
use ule_core::solve::cells::{Rules, SharedNets};

const SHARED_NETS: [(&str, SharedNets); 3] = [
    ("weigh their delay", SharedNets::Weigh),
    ("never delay them", SharedNets::Spare),
    ("ignore them", SharedNets::Ignore),
];

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let drops = drops();
    let buffers = bench.viewing(|view| view.buffers);
    let is_of_example = Memo::new(move |_| bench.editor.read().document().has_example_block());
    let library = move || {
        if is_of_example.get() { Some(LibrarySource::Example) } else { bench.library.get() }
    };
    let has_library = move || library().is_some();
    let report = Memo::new(move |_| bench.files.read().report.clone());
    let with_buffers = move || buffers.get() && has_library();
    let rules =
        bench.viewing(|view| Rules { freedom: view.freedom, shared_nets: view.shared_nets });
    view! {
        <div class="controls">
            <Show when=move || report.read().is_some()>
                <Choice
                    label="Reported path"
                    is_row=true
                    options=Memo::new(move |_| report.get().into_iter().flat_map(|report| report.paths).zip(0..).collect())
                    chosen=Memo::new(move |_| report.get().map_or(0, |report| report.path))
                    on_choose=move |path| drops.open_reported_path(path)
                />
            </Show>
            <label class="tick">
                <input
                    type="checkbox"
                    disabled=move || !has_library()
                    prop:checked=with_buffers
                    on:change=move |event| bench.set_view(|view| view.buffers = event_target_checked(&event))
                />
                {move || if has_library() { "Add buffers on long wires" } else { "Add buffers (open the library first)" }}
            </label>
            <Show when=move || bench.design.read().stages.iter().any(Stage::may_have_other_sinks)>
                <Choice
                    label="Shared nets"
                    is_row=true
                    options=SHARED_NETS.map(|(label, how)| (label.to_owned(), how)).to_vec()
                    chosen=bench.viewing(|view| view.shared_nets)
                    on_choose=move |how| bench.set_view(|view| view.shared_nets = how)
                />
            </Show>
            <Allowances />
        </div>
        <div class="cells"><SheetView study=Study::following(move || Task::Cells { with_buffers: with_buffers(), rules: rules.get(), library: library() }) /></div>
    }
    .into_any()
}
