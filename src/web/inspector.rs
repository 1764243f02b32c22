//! Exact values for the selected stage.

use super::components::{Choice, ParameterField, Prose, TextField, selected};
use super::wire_fields::WireFields;
use super::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::{Edit, Parameter, Selection, gate_choices};
use ule_core::formats::number::{effort, short, size};
use ule_core::formats::units::Quantity;
use ule_core::model::{Effort, Gate, Topology};
use ule_report::verdict::why_this_size;

#[component]
pub(super) fn Inspector() -> impl IntoView {
    let bench = workbench();
    let why =
        bench.derive(move |analysis, units| why_this_size(analysis, bench.stage.get(), units));
    view! {
        <aside class="card inspector" aria-label="Inspector">
            <section>
                <ParameterField label="Load" parameter=Parameter::Load slider=Signal::stored(0.0) />
            </section>
            <GateFields />
            <WireFields />
            <section>
                <h2>"Why this size"</h2>
                <Prose class="muted" text=why />
            </section>
            <section>
                <h2>"Side loads and branching"</h2>
                <ParameterField label="At the gate" parameter=selected(Parameter::NearLoad) />
                <ParameterField label="At wire’s end" parameter=selected(Parameter::FarLoad) />
                <ParameterField label="Branching" parameter=selected(Parameter::Branching) />
                <button title="Open the path as a circuit, with a second leg from this gate’s input" on:click=move |_| bench.fork_path()>"Fork before this gate"</button>
            </section>
            <section>
                <h2>"The whole path"</h2>
                <TextField
                    label="Name"
                    value=Signal::derive(move || bench.design.read().name.clone())
                    on_commit=move |name| bench.try_apply(&Edit::Rename(name))
                />
            </section>
        </aside>
    }
}

#[component]
fn GateFields() -> impl IntoView {
    let bench = workbench();
    let stage = bench.stage;
    let analysis = bench.analysis;
    let gate = Memo::new(move |_| bench.design.get().stages[stage.get()].gate.clone());
    // A drag of a wire changes none of what they depend on.
    let basis = Memo::new(move |_| {
        let design = bench.design.get();
        (
            stage.get(),
            gate.get(),
            design.technology.input(&gate.get(), design.stages[stage.get()].pin).0,
        )
    });
    let choices = Memo::new(move |_| gate_choices(&bench.design.get_untracked(), basis.read().0));
    let retype = move |gate| bench.try_apply(&Edit::Retype(stage.get_untracked(), gate));
    let sized = Memo::new(move |_| analysis.get().sizing.ule.stages[stage.get()]);
    let is_custom = Memo::new(move |_| matches!(gate.get(), Gate::Custom { .. }));
    let is_pinned = Memo::new(move |_| bench.design.get().stages[stage.get()].pinned.is_some());
    let inputs = Memo::new(move |_| gate.get().topology().and_then(Topology::variable_part));
    // Pins differ only once they have been measured.
    let pins = Memo::new(move |_| {
        let count =
            if bench.design.read().technology.fit.is_some() && gate.read().topology().is_some() {
                gate.get().stacked_pins()
            } else {
                0
            };
        (0..count)
            .map(|pin| (format!("{}{}", pin + 1, if pin == 0 { ", at output" } else { "" }), pin))
            .collect::<Vec<_>>()
    });
    let usual = move |part: fn(Effort) -> f64| {
        Signal::derive(move || {
            let design = bench.design.get();
            let shown = &design.stages[stage.get()];
            effort(part(design.technology.input(&shown.gate, shown.pin).0))
        })
    };
    let resistance = bench.derive(move |analysis, units| {
        let r_ohm =
            1000.0 * analysis.chain.links[stage.get()].unit_kohm / analysis.ule_sizes[stage.get()];
        format!("best: {}", units.figure(Quantity::Resistance, r_ohm))
    });
    let is_last = move || stage.get() + 1 == bench.design.read().stages.len();
    let moved = move |by: isize| {
        let from = stage.get_untracked();
        bench.apply(&Edit::Move { from, to: from.saturating_add_signed(by) });
    };
    let rename = move |name: String| match gate.get_untracked() {
        Gate::Custom { effort, .. } => retype(Gate::Custom { name: name.trim().into(), effort }),
        _ => Ok(()),
    };
    let set_inputs = move |digits: String| {
        let family = inputs.get_untracked().map(|(family, _)| family).unwrap_or_default();
        retype(Gate::Standard(Topology::parse(&format!("{family}{}", digits.trim()))?))
    };
    let is_driver = Memo::new(move |_| stage.get() == 0 && gate.read().is_driver());
    let sizes = move || {
        view! {
            <ParameterField
                label="Size x"
                parameter=selected(Parameter::Size)
                placeholder=Signal::derive(move || format!("best: {}", size(sized.get().size)))
                slider=Signal::derive(move || sized.get().size)
            />
            <ParameterField
                label="Input C_{in}"
                parameter=selected(Parameter::Cin)
                placeholder=Signal::derive(move || format!("best: {}", bench.units.get().figure(Quantity::Capacitance, sized.get().cin_ff)))
            />
            <details open=is_custom>
                <summary>"Resistance, efforts and limits"</summary>
                <ParameterField label="Gate’s R" parameter=selected(Parameter::DriveResistance) placeholder=resistance />
                <ParameterField label="Effort g" parameter=selected(Parameter::LogicalEffort) placeholder=usual(|effort| effort.g) />
                <ParameterField label="Parasitic p" parameter=selected(Parameter::Parasitic) placeholder=usual(|effort| effort.p) />
                <div class="pair">
                    <ParameterField
                        label="Min x"
                        parameter=selected(Parameter::MinSize)
                        placeholder=Signal::derive(move || short(bench.design.read().technology.min_size))
                    />
                    <ParameterField label="Max x" parameter=selected(Parameter::MaxSize) placeholder="none" />
                </div>
            </details>
        }
        .into_any()
    };
    view! {
        <section>
            <div class="caption">
                <h2>{move || format!("Gate {}", stage.get() + 1)}</h2>
                <div class="switch">
                    <button aria-label="Move earlier" title="Move earlier" disabled=move || stage.get() == 0 on:click=move |_| moved(-1)>"←"</button>
                    <button aria-label="Move later" title="Move later" disabled=is_last on:click=move |_| moved(1)>"→"</button>
                    <button
                        title="Keep this size as it is given, or let the solver choose it"
                        disabled=move || stage.get() == 0
                        on:click=move |_| bench.apply(&Edit::toggle_pin(&analysis.get_untracked(), stage.get_untracked()))
                    >
                        {move || if is_pinned.get() { "Free" } else { "Pin" }}
                    </button>
                    <button on:click=move |_| bench.apply(&Edit::Remove(Selection::gate(stage.get_untracked())))>"Delete"</button>
                </div>
            </div>
            <Choice
                label="Type"
                is_row=true
                options=choices
                chosen=gate
                on_choose=move |gate| bench.apply(&Edit::Retype(stage.get_untracked(), gate))
            />
            <Show when=move || inputs.read().is_some()>
                <TextField
                    label="Inputs"
                    value=Signal::derive(move || inputs.get().map(|(_, digits)| digits).unwrap_or_default())
                    on_commit=set_inputs
                />
            </Show>
            <Show when=move || { pins.read().len() > 1 }>
                <Choice
                    label="Switching input"
                    is_row=true
                    options=pins
                    chosen=Signal::derive(move || bench.design.get().stages[stage.get()].pin)
                    on_choose=move |pin| bench.apply(&Edit::SetPin(stage.get_untracked(), pin))
                />
            </Show>
            <Show when=move || is_custom.get()>
                <TextField label="Label" value=Signal::derive(move || gate.get().label()) on_commit=rename />
            </Show>
            {move || if is_driver.get() { view! { <ParameterField label="Driver’s R" parameter=selected(Parameter::DriveResistance) /> }.into_any() } else { sizes() }}
        </section>
    }
}
