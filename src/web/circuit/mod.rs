//! The Circuit workspace.

mod editing;
mod fields;
mod viewer;

use super::commands::commands;
use super::components::{
    Allowances, Choice, FillButton, Progress, Prose, QuantityField, SheetView, Switch, TextField,
};
use super::jobs::Study;
use super::lesson::Lesson;
use super::settings::Settings;
use super::workbench::{Exhibit, workbench};
use editing::Editing;
use leptos::prelude::*;
use ule_app::editor::{CircuitTab, Document, Workspace};
use ule_app::jobs::{Reply, Request};
use ule_app::studies::{Action, CircuitReply};
use ule_core::error::{Error, Result};
use ule_core::formats::units::Quantity;
use ule_core::model::limits::{NON_NEGATIVE, POSITIVE};
use ule_sta::netlist::Conditions;
use ule_sta::netlist::generators::Generator;
use viewer::Viewer;

/// A study of the circuit that runs again only when something that it reads has changed.
fn following(action: Action) -> Study {
    let bench = workbench();
    let task = Memo::new(move |_| {
        let mut task = bench.circuit_task(action);

        task.settings.tab = CircuitTab::default();
        if action != Action::Size {
            task.freedom = Default::default();
        }
        task.settings.selected.take_if(|_| action != Action::Draw);
        task
    });
    Study::asking(move || Request::Circuit(bench.job(task.get())))
}

fn part_of_reply<T>(study: Study, part: impl FnOnce(&CircuitReply) -> Option<T>) -> Option<T> {
    let Reply::Circuit(reply) = &*study.reply.get()? else { return None };
    part(reply)
}

#[component]
pub(super) fn CircuitWorkspace() -> impl IntoView {
    let bench = workbench();
    let commands = commands();
    let drawn = following(Action::Draw);
    let drawing = Signal::derive(move || {
        part_of_reply(drawn, |reply| match reply {
            CircuitReply::Drawing(_, drawing) => Some(drawing.clone()),
            _ => None,
        })
    });
    let editing = Editing::new(bench, drawing);
    let tab = bench.viewing(|view| view.circuit.tab);
    bench.exhibit(Exhibit::Circuit(drawing));
    let has_cells = Memo::new(move |_| {
        bench.editor.read().document().circuit.as_ref().is_some_and(|circuit| circuit.has_cells)
    });
    let is_stored = Memo::new(move |_| bench.editor.read().document().circuit.is_some());
    let selected = editing.selected;
    let select = move |name: String| -> Result<()> {
        bench.set_view(|view| {
            view.circuit.selected = Some(name.trim().to_owned()).filter(|name| !name.is_empty())
        });
        Ok(())
    };
    let panel = move || match tab.get() {
        CircuitTab::Timing => {
            let open = Callback::new(move |button| commands.act(Action::of_button(button)));
            view! { <SheetView study=following(Action::Time) on_button=open /> }.into_any()
        }
        CircuitTab::Sizing => view! { <Sizing /> }.into_any(),
        CircuitTab::Power => {
            view! { {editing.power_fields()} <SheetView study=following(Action::Power) /> }
                .into_any()
        }
        CircuitTab::Clusters => view! { <Clusters /> }.into_any(),
    };
    view! {
        <main class="path circuit" class:roomy=move || tab.get() == CircuitTab::Timing>
            <section class="card drawing" aria-label="Circuit">
                <Viewer drawing editing />
                <Progress study=drawn />
                <FillButton name="the circuit" />
            </section>
            <section class="card delays" aria-label="Result" role="status">
                <Prose class="by-model" text=Signal::derive(move || drawn.sheet.read().notes.join(" ")) />
                {move || drawn.sheet.get().warnings.iter().map(|warning| view! { <p class="warning by-model">{warning.text.clone()}</p> }).collect_view()}
            </section>
            <div class="side">
                <Lesson />
                <aside class="card inspector" aria-label="Inspector">
                    <Show when=move || !is_stored.get()><Source /></Show>
                    <section>
                        <h2>"A gate"</h2>
                        <TextField label="Find a net" value=Signal::derive(move || selected.get().unwrap_or_default()) placeholder="or click a gate" on_commit=select />
                        {editing.net_fields()}
                        <button hidden=move || selected.read().is_none() on:click=move |_| commands.act(Action::OpenPath(None))>
                            "Open its worst path"
                        </button>
                        <button hidden=move || has_cells.get() || selected.read().is_none() on:click=move |_| commands.act(Action::SimulatePath(None))>
                            "Simulate its worst path"
                        </button>
                    </section>
                    <section><h2>"The whole circuit"</h2> <Settings is_row=true hides_technology=has_cells /> {editing.whole_fields()}</section>
                    <Show when=move || is_stored.get()><Source /></Show>
                </aside>
            </div>
            <section class="card tabs" aria-label="Views">
                <div class="panel" tabindex="0">
                    <div class="controls">
                        <Switch
                            label="View"
                            options=[("Timing", CircuitTab::Timing), ("Sizing", CircuitTab::Sizing), ("Power", CircuitTab::Power), ("Clusters", CircuitTab::Clusters)]
                            chosen=tab
                            on_choose=move |tab| bench.set_view(|view| view.circuit.tab = tab)
                        />
                        <Show when=move || tab.get() == CircuitTab::Sizing && !has_cells.get()>
                            <button on:click=move |_| commands.act(Action::Step)>"Step the loop"</button>
                        </Show>
                        <Show when=move || tab.get() == CircuitTab::Sizing && has_cells.get()>
                            <Allowances />
                        </Show>
                    </div>
                    {panel}
                </div>
                <FillButton name="the views" />
            </section>
        </main>
    }
}

#[component]
fn Sizing() -> impl IntoView {
    let bench = workbench();
    let study = following(Action::Size);
    let apply = move |offer: usize| {
        let circuit = untrack(|| {
            part_of_reply(study, |reply| match reply {
                CircuitReply::Sizing(_, circuits) => circuits.get(offer).cloned(),
                _ => None,
            })
        });
        bench.change(|editor| {
            editor.revise(|document| {
                document.circuit = circuit.or(document.circuit.take());
                document.view.circuit.is_live = false;
            });
        });
    };
    view! { <div class="sizing"><SheetView study on_button=Callback::new(apply) /></div> }
}

#[component]
fn Clusters() -> impl IntoView {
    let bench = workbench();
    let set_length = move |length_um: Option<f64>| {
        let length_um = length_um.unwrap_or(0.0);
        POSITIVE
            .check("the length", length_um)
            .map(|()| bench.set_view(|view| view.circuit.block_um = length_um))
    };
    view! {
        <div class="controls">
            <QuantityField
                label="Block length L"
                quantity=Signal::stored(Quantity::Length)
                value=bench.viewing(|view| Some(view.circuit.block_um))
                on_commit=set_length
            />
        </div>
        <SheetView study=following(Action::Spread) />
    }
}

/// The generator's settings, or the name of the circuit that has taken its place.
#[component]
fn Source() -> impl IntoView {
    let bench = workbench();
    let settings = bench.viewing(|view| view.circuit.clone());
    let stored = Memo::new(move |_| {
        bench.editor.read().document().circuit.as_ref().map(|circuit| circuit.name.clone())
    });
    let generate = move |_| {
        let mut document = Document::blank(&bench.design.get_untracked().technology);
        (document.view.workspace, document.view.circuit) =
            (Workspace::Circuit, settings.get_untracked());
        bench.open(document);
    };
    let is_netlist = move || {
        stored.read().is_some() && bench.files.read().block.top() == stored.read().as_deref()
    };
    let open_block = move |_| {
        if untrack(is_netlist) {
            bench.inform_of(&bench.show_block())
        } else {
            bench.open(Document::of_block(Default::default()))
        }
    };
    let set_bits = move |text: String| {
        let bits = text.trim().parse().map_err(|_| Error::new("type a whole number, such as 8"));
        bits.map(|bits| bench.set_view(|view| view.circuit.bits = bits))
    };
    let condition = move |label,
                          quantity,
                          usual: &'static str,
                          of: fn(&mut Conditions) -> &mut Option<f64>| {
        let set = move |value: Option<f64>| {
            NON_NEGATIVE
                .check("it", value.unwrap_or(0.0))
                .map(|()| bench.set_view(|view| *of(&mut view.circuit.conditions) = value))
        };
        let value = Signal::derive(move || *of(&mut settings.get().conditions));
        let placeholder = Signal::derive(move || {
            if stored.read().is_none() { usual } else { "usual" }.to_owned()
        });
        view! { <QuantityField label quantity=Signal::stored(quantity) value placeholder on_commit=set /> }
    };
    let conditions = move || {
        view! {
            {condition("Each wire", Quantity::Length, "20 µm", |conditions| &mut conditions.wire_um)}
            {condition("Input drivers", Quantity::Size, "×8", |conditions| &mut conditions.driver_size)}
            {condition("Output loads", Quantity::Capacitance, "20 fF", |conditions| &mut conditions.load_ff)}
        }
    };
    let generator = move || {
        view! {
            <Choice
                label="Generator"
                options=Generator::ALL.map(|generator| (generator.label().to_owned(), generator)).to_vec()
                chosen=Signal::derive(move || settings.read().generator)
                on_choose=move |generator| bench.set_view(|view| view.circuit.generator = generator)
            />
            <TextField label="Bits" value=Signal::derive(move || settings.read().bits.to_string()) on_commit=set_bits />
        }
    };
    view! {
        <section>
            <h2>{move || stored.get().unwrap_or_else(|| "Generate a circuit".into())}</h2>
            <Show when=move || stored.read().is_some() fallback=move || (generator(), conditions())>
                <button on:click=generate>"Generate another circuit"</button>
                <details><summary>"For the next netlist that you open"</summary> {conditions()}</details>
            </Show>
            <button on:click=move |_| bench.draw_circuit()>"Draw a new circuit"</button>
            <button on:click=open_block>{move || if is_netlist() { "Time it as a block" } else { "Open a routed block" }}</button>
            <p class="muted">"Or open a circuit file, an ISCAS .bench file, or Verilog with its Liberty library."</p>
        </section>
    }
}
