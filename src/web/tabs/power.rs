//! The Power tab.

use crate::web::components::{Choice, ParameterField, Prose, TableView, TextField};
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::{Edit, Parameter, Selection};
use ule_core::formats::number::short;
use ule_core::formats::quantity;
use ule_core::formats::units::Quantity;
use ule_core::model::Counted;
use ule_report::power::Power;

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let stage = bench.stage;
    let power = bench.derive(|analysis, _| Power::of_path(analysis));
    let has_side_inputs =
        Memo::new(move |_| bench.design.get().stages[stage.get()].side_input_count() > 0);
    let sides = Signal::derive(move || {
        bench.design.get().stages[stage.get()]
            .side_probabilities
            .iter()
            .map(|&probability| short(probability))
            .collect::<Vec<_>>()
            .join(" ")
    });
    let set_sides = move |text: String| {
        let probabilities =
            quantity::parse_list(&text, Quantity::Ratio, &bench.units.get_untracked())?;
        bench.try_apply(&Edit::SetSideProbabilities(stage.get_untracked(), probabilities))
    };
    view! {
        <div class="columns power">
            <div class="stack">
                <div class="form pairs">
                    <ParameterField label="Frequency" parameter=Parameter::Frequency placeholder="say, 1 GHz" />
                    <ParameterField label="Supply" parameter=Parameter::Vdd />
                    <ParameterField label="Input’s chance of 1" parameter=Parameter::InputProbability placeholder="0.5" />
                    <ParameterField label="α of every node" parameter=Parameter::UsualActivity placeholder="worked out" />
                    <Choice
                        label="α counts"
                        is_row=true
                        options=Counted::ALL.map(|counted| (counted.label().to_owned(), counted)).to_vec()
                        chosen=Signal::derive(move || bench.design.read().switching.counted)
                        on_choose=move |counted| bench.apply(&Edit::SetCounted(counted))
                    />
                </div>
                <h3>{move || format!("Gate {}", stage.get() + 1)}</h3>
                <div class="form pairs">
                    <Show when=move || has_side_inputs.get()>
                        <TextField label="Other inputs’ chances" value=sides placeholder="0.5 each" on_commit=set_sides />
                    </Show>
                    <ParameterField label="Its own α" parameter=Signal::derive(move || Parameter::Activity(stage.get())) placeholder="worked out" />
                </div>
                <Prose class="muted small" text=Signal::derive(move || power.read().notes().join(" ")) />
            </div>
            <div class="stack">
                <div role="status"><Prose text=Signal::derive(move || power.read().headline(&bench.units.get())) /></div>
                <TableView
                    table=Signal::derive(move || power.read().table(&bench.units.get()))
                    marked=Signal::derive(move || Some(stage.get()))
                    on_row=Callback::new(move |row| bench.select(Selection::gate(row)))
                />
            </div>
        </div>
    }
    .into_any()
}
