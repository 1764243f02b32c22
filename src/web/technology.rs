//! The Technology workspace.

use super::components::{ParameterField, Prose, SheetView, TableView, TextField};
use super::delays::Delays;
use super::drops::drops;
use super::files;
use super::jobs::Study;
use super::settings::Settings;
use super::wire_fields::layer_numbers;
use super::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::{Edit, Parameter};
use ule_app::handles::LibrarySource;
use ule_app::studies::{FIRST_FAMILY_BUTTON, Task};
use ule_core::formats::pasted;
use ule_report::repeated_wires::repeated_wire_table;
use ule_report::technology::{fit_table, gate_table, time_constants};

#[component]
pub(super) fn TechnologyWorkspace() -> impl IntoView {
    let bench = workbench();
    let layer_count = Memo::new(move |_| bench.design.read().technology.layers.len());
    let fit = Memo::new(move |_| bench.design.read().technology.fit.clone());
    let has_width = Memo::new(move |_| bench.units.get().has_real_widths);
    let lacks_a_path = Memo::new(move |_| bench.editor.read().document().lacks_a_path());
    let has_block = Memo::new(move |_| bench.editor.read().document().block.is_some());
    let slider = Signal::stored(0.0);
    view! {
        <main class="technology">
            <Show when=move || !lacks_a_path.get()><Delays /></Show>
            <Show when=move || has_block.get()>
                <p class="card origin wide">"The block is timed by its own library and wires, so nothing here changes it."</p>
            </Show>
            <section class="card form">
                <h2>"The unit inverter"</h2>
                <Settings is_row=true />
                <ParameterField label="FO4 delay" parameter=Parameter::Fo4 />
                <ParameterField label="Resistance R_{0}" parameter=Parameter::R0 slider />
                <ParameterField label="Capacitance C_{0}" parameter=Parameter::C0 slider />
                <ParameterField label="Parasitic delay p_{inv}" parameter=Parameter::PInv slider />
                <ParameterField label="P/N width ratio" parameter=Parameter::PnRatio slider />
                <ParameterField label="Mobility ratio" parameter=Parameter::Mobility placeholder="as the P/N ratio" />
                <ParameterField label="Supply V_{dd}" parameter=Parameter::Vdd />
                <ParameterField label="Least size x" parameter=Parameter::LeastSize />
                <details open=has_width>
                    <summary>"Or for each µm of width"</summary>
                    <ParameterField label="NMOS resistance" parameter=Parameter::ResistanceTimesWidth placeholder="such as 2 kΩ·µm" />
                    <ParameterField label="Gate capacitance" parameter=Parameter::CapacitancePerWidth placeholder="such as 1 fF/µm" />
                    <ParameterField label="Unit NMOS’s width" parameter=Parameter::UnitWidth placeholder="1 µm" />
                </details>
                <Prose class="muted" text=bench.derive(|analysis, _| time_constants(&analysis.design.technology)) />
            </section>
            <section class="card form">
                <div class="caption">
                    <h2>"Wire layers"</h2>
                    <button on:click=move |_| bench.apply(&Edit::AddLayer)>"Add a layer"</button>
                </div>
                <For each=move || 0..layer_count.get() key=|layer| *layer children=|layer| view! { <LayerFields layer /> } />
                <Show when=move || layer_count.get() == 0>
                    <p class="muted">"With no layers, a wire is given by its resistance and capacitance."</p>
                </Show>
            </section>
            <div class="card form">
                <TableView table=bench.derive(|analysis, units| gate_table(&analysis.design.technology, units)) />
            </div>
            <Show when=move || { layer_count.get() > 0 }>
                <div class="card form wide"><TableView table=bench.derive(|analysis, _| repeated_wire_table(&analysis.design)) /></div>
            </Show>
            <CellLibrary />
            <section class="card form wide">
                <h2>"Your transistors"</h2>
                <p class="muted">"Drop a SPICE model card on the page, or open it. Then calibrate in the Simulation tab, which fits a technology to it."</p>
            </section>
            <Measured />
            {move || fit.get().map(|fit| view! {
                <section class="card form wide">
                    <TableView table=fit_table(&fit) />
                    <p class="muted">"Made by " <code>{fit.command.clone()}</code></p>
                </section>
            })}
        </main>
    }
}

#[component]
fn LayerFields(layer: usize) -> impl IntoView {
    let bench = workbench();
    let name = Signal::derive(move || {
        bench
            .design
            .read()
            .technology
            .layers
            .get(layer)
            .map(|layer| layer.name.clone())
            .unwrap_or_default()
    });
    view! {
        <div class="layer" role="group" aria-label=name>
            <TextField label="Layer name" value=name on_commit=move |name| bench.try_apply(&Edit::RenameLayer(layer, name)) />
            {layer_numbers(layer)}
            <button on:click=move |_| bench.apply(&Edit::RemoveLayer(layer))>"Remove"</button>
        </div>
    }
}

#[component]
fn Measured() -> impl IntoView {
    let bench = workbench();
    let text = bench.viewing(|view| view.measured.clone());
    view! {
        <section class="card form wide">
            <h2>"Fit your own measurements"</h2>
            <textarea
                rows="4"
                aria-label="Measured delays"
                maxlength=pasted::MAX_CHARS + 1
                placeholder="Paste from a spreadsheet: a column of fan-outs, then delays in ps for the inverter and for any other gates."
                prop:value=text
                on:input=move |event| bench.set_view(|view| view.measured = event_target_value(&event))
            ></textarea>
            <Show when=move || !text.read().is_empty()>
                <SheetView study=Study::following(move || Task::Measured(text.get())) />
            </Show>
        </section>
    }
}

#[component]
fn CellLibrary() -> impl IntoView {
    let bench = workbench();
    let drops = drops();
    let filter = RwSignal::new(String::new());
    let shown = RwSignal::new(0);
    let pasted = move |event| {
        let area = event_target::<web_sys::HtmlTextAreaElement>(&event);
        files::open_pasted(drops, &area.value());
        area.set_value("");
    };
    let set_filter = move |text: String| -> ule_core::error::Result<()> {
        filter.set(text);
        shown.set(0);
        Ok(())
    };
    let families = move |library: LibrarySource| {
        let study = Study::following(move || Task::Library {
            library: library.clone(),
            filter: filter.get(),
            shown: shown.get(),
        });
        let show = Callback::new(move |button: usize| {
            shown.set(button.saturating_sub(FIRST_FAMILY_BUTTON))
        });
        view! {
            <div class="controls"><TextField label="Find a cell" value=filter on_commit=set_filter /></div>
            <SheetView study on_button=show />
        }
    };
    view! {
        <section class="card form wide library">
            <div class="caption">
                <h2>"Your cell library"</h2>
                <Show when=move || bench.has_library()>
                    <button on:click=move |_| bench.files.write().close_library()>"Close the library"</button>
                </Show>
            </div>
            <p class="muted">"Drop Liberty files on the page, or open them, along with a timing report or a netlist. They never leave this browser."</p>
            <textarea rows="1" aria-label="Timing report" placeholder="Or paste a timing report here" on:change=pasted></textarea>
            {move || bench.library.get().map(|library| untrack(|| families(library)))}
        </section>
    }
}
