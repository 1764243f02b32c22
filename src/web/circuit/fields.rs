//! The inspector's fields for a circuit: the selected gate or input, and what belongs to the whole.

use super::editing::Editing;
use crate::web::components::{Choice, TextField};
use leptos::prelude::*;
use ule_app::editor::{CircuitEdit, Edit, Parameter, gate_named, parameter_value};
use ule_core::error::{Error, Result};
use ule_core::formats::quantity;
use ule_core::formats::units::Quantity;
use ule_core::model::{Circuit, Counted, Drive, NetId, Node};

impl Editing {
    /// Follows something about the selected net.
    fn about<T: PartialEq + Send + Sync + 'static>(
        self,
        part: impl Fn(&Circuit, NetId) -> Option<T> + Send + Sync + 'static,
    ) -> Memo<Option<T>> {
        Memo::new(move |_| {
            let circuit = self.circuit.get()?;
            part(&circuit, circuit.net_called(&self.selected.get()?)?)
        })
    }

    /// An empty field gives None.
    fn number(
        self,
        label: &'static str,
        quantity: Quantity,
        empty: &'static str,
        value: Memo<Option<f64>>,
        edit: impl Fn(Option<f64>) -> Option<CircuitEdit> + Send + Sync + 'static,
    ) -> AnyView {
        let text = Signal::derive(move || {
            value.get().map(|value| self.units.get().exact(quantity, value)).unwrap_or_default()
        });
        let commit = move |text: String| {
            let parse = |text| quantity::parse(text, quantity, &self.units.get_untracked());
            let value = Some(text.trim()).filter(|text| !text.is_empty()).map(parse).transpose()?;
            self.try_apply(&edit(value).ok_or_else(|| Error::new("type a value"))?)
        };
        view! { <TextField label value=text placeholder=empty on_commit=commit /> }.into_any()
    }

    fn of_gate(self, label: &'static str, parameter: Parameter, empty: &'static str) -> AnyView {
        let value = self
            .about(move |circuit, net| parameter_value(circuit, circuit.net_name(net), parameter));
        self.number(label, parameter.quantity(), empty, value, move |value| {
            Some(CircuitEdit::Set(parameter, value.or((!parameter.is_optional()).then_some(0.0))))
        })
    }

    fn of_whole(self, label: &'static str, parameter: Parameter, empty: &'static str) -> AnyView {
        let value = Memo::new(move |_| parameter_value(&*self.circuit.get()?, "", parameter));
        self.number(label, parameter.quantity(), empty, value, move |value| {
            Some(CircuitEdit::SetWhole(Edit::Set(parameter, value)))
        })
    }

    fn words(
        self,
        label: &'static str,
        of: fn(&Circuit, &Node<NetId>) -> String,
        edit: impl Fn(&str, &Circuit) -> Result<CircuitEdit> + Send + Sync + 'static,
    ) -> AnyView {
        let value = self.about(move |circuit, net| Some(of(circuit, circuit.gate(net)?)));
        let commit = move |text: String| {
            self.circuit
                .get_untracked()
                .map_or(Ok(()), |circuit| self.try_apply(&edit(&text, &circuit)?))
        };
        view! { <TextField label value=Signal::derive(move || value.get().unwrap_or_default()) on_commit=commit /> }
            .into_any()
    }

    fn gate_fields(self) -> AnyView {
        let names = |text: &str| {
            text.split([',', ' ']).filter(|name| !name.is_empty()).map(String::from).collect()
        };
        let has_layers = Memo::new(move |_| {
            self.circuit.get().is_some_and(|circuit| !circuit.technology.layers.is_empty())
        });
        let wire = move || match has_layers.get() {
            true => self.of_gate("Wire’s length", Parameter::Length(0), "none"),
            false => (
                self.of_gate("Wire’s R", Parameter::WireResistance(0), "none"),
                self.of_gate("Wire’s C", Parameter::WireCapacitance(0), "none"),
            )
                .into_any(),
        };
        // A path or a file may have brought these.
        let if_given = move |label, parameter, usual: f64| {
            let is_given = self.about(move |circuit, net| {
                parameter_value(circuit, circuit.net_name(net), parameter)
                    .filter(|&value| value != usual)
                    .map(drop)
            });
            move || is_given.get().map(|()| untrack(|| self.of_gate(label, parameter, "none")))
        };
        view! {
            {self.words("Type", |_, gate| gate.stage.gate.label(), |text, circuit| gate_named(text, &circuit.technology).map(CircuitEdit::Retype))}
            {self.words(
                "Reads",
                |circuit, gate| gate.inputs.iter().map(|&net| circuit.net_name(net)).collect::<Vec<_>>().join(", "),
                move |text, _| Ok(CircuitEdit::SetInputs(names(text))),
            )}
            {self.of_gate("Size x", Parameter::Size(0), "free")}
            {self.of_gate("Input C_{in}", Parameter::Cin(0), "free")}
            {wire}
            {self.of_gate("Side load", Parameter::FarLoad(0), "none")}
            {if_given("Load at the gate", Parameter::NearLoad(0), 0.0)}
            {if_given("Branching b", Parameter::Branching(0), 1.0)}
        }
        .into_any()
    }

    fn input_fields(self) -> AnyView {
        let drive = self.about(Circuit::drive);
        let size = Memo::new(move |_| {
            if let Some(Drive::Inverter(size)) = drive.get() { Some(size) } else { None }
        });
        let drives = move || {
            let kinds = [
                ("an inverter", Drive::Inverter(size.get().unwrap_or(1.0))),
                ("ideal", Drive::Ideal),
                ("shares the budget", Drive::Budgeted),
            ];
            kinds.map(|(name, drive)| (name.to_owned(), Some(drive))).to_vec()
        };
        let has_driver = Memo::new(move |_| size.get().is_some());
        let choose = move |drive: Option<Drive>| {
            self.apply(&CircuitEdit::SetDrive(drive.unwrap_or(Drive::Ideal)))
        };
        view! {
            <Choice label="Source" is_row=true options=Signal::derive(drives) chosen=drive on_choose=choose />
            {move || has_driver.get().then(|| self.number("Driver’s size", Quantity::Size, "", size, |size| Some(CircuitEdit::SetDrive(Drive::Inverter(size?)))))}
            {self.number("Chance of 1", Quantity::Ratio, "0.5", self.about(|circuit, net| circuit.inputs.get(net.number())?.probability), |probability| Some(CircuitEdit::SetProbability(probability)))}
        }
        .into_any()
    }

    /// Nothing for a netlist of cells.
    pub fn net_fields(self) -> AnyView {
        let is_gate =
            self.about(|circuit, net| (!circuit.has_cells()).then(|| circuit.gate(net).is_some()));
        let load = self.about(|circuit, net| {
            circuit
                .outputs
                .iter()
                .filter(|output| output.net == net)
                .map(|output| output.load_ff)
                .reduce(|a, b| a + b)
        });
        let name = Signal::derive(move || self.selected.get().unwrap_or_default());
        let fields = move |is_gate: bool| {
            view! {
                {if is_gate { self.gate_fields() } else { self.input_fields() }}
                {self.number("Output load", Quantity::Capacitance, "no output", load, |load_ff| Some(CircuitEdit::SetLoad(load_ff)))}
                <TextField label="Rename to" value=name on_commit=move |name| self.try_apply(&CircuitEdit::Rename(name)) />
            }
        };
        (move || is_gate.get().map(|is_gate| untrack(|| fields(is_gate)))).into_any()
    }

    pub fn whole_fields(self) -> AnyView {
        let bench = self.bench;
        let budget = Memo::new(move |_| self.circuit.get()?.budget_ff);
        let has_budget = Memo::new(move |_| budget.get().is_some());
        let is_drawable = move || self.circuit.get().is_some_and(|circuit| !circuit.has_cells());
        let has_other_technology = move || {
            let is_stored = bench.editor.read().document().circuit.is_some();
            is_stored
                && is_drawable()
                && self
                    .circuit
                    .get()
                    .is_some_and(|circuit| circuit.technology != bench.design.read().technology)
        };
        let adopt = move |_| {
            self.apply(&CircuitEdit::SetWhole(Edit::SetTechnology(
                bench.design.get_untracked().technology.clone().into(),
            )))
        };
        let is_live = bench.viewing(|view| view.circuit.is_live);
        view! {
            {move || has_budget.get().then(|| self.number("Inputs’ budget", Quantity::Capacitance, "", budget, |budget_ff| budget_ff.map(CircuitEdit::SetBudget)))}
            <Show when=is_drawable>
                <label class="tick">
                    <input type="checkbox" prop:checked=is_live on:change=move |event| bench.set_view(|view| view.circuit.is_live = event_target_checked(&event)) />
                    "Show the best sizes"
                </label>
            </Show>
            <Show when=has_other_technology>
                <p class="muted">"This circuit has a technology of its own."</p>
                <button on:click=adopt>"Use the one chosen here"</button>
            </Show>
        }
        .into_any()
    }

    pub fn power_fields(self) -> AnyView {
        let is_gate = self
            .about(|circuit, net| circuit.gate(net).filter(|_| !circuit.has_cells()).map(|_| ()));
        view! {
            <div class="controls">
                {self.of_whole("Frequency", Parameter::Frequency, "say, 1 GHz")}
                {self.of_whole("Supply", Parameter::Vdd, "")}
                {self.of_whole("α of every node", Parameter::UsualActivity, "worked out")}
                {move || is_gate.get().map(|()| untrack(|| self.of_gate("This gate’s α", Parameter::Activity(0), "worked out")))}
                <Choice
                    label="α counts"
                    is_row=true
                    options=Counted::ALL.map(|counted| (counted.label().to_owned(), counted)).to_vec()
                    chosen=Signal::derive(move || self.circuit.get().map(|circuit| circuit.switching.counted).unwrap_or_default())
                    on_choose=move |counted| self.apply(&CircuitEdit::SetWhole(Edit::SetCounted(counted)))
                />
            </div>
        }
        .into_any()
    }
}
