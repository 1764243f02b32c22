//! The Gate tab: the selected gate's transistors, and its efforts.

use crate::web::browser;
use crate::web::components::{Choice, ParameterField, Prose, Switch, TableView, TextField};
use crate::web::workbench::{Workbench, workbench};
use leptos::prelude::*;
use std::sync::Arc;
use ule_app::drawing::transistor_drawing;
use ule_app::editor::{Edit, Parameter};
use ule_core::error::{Error, Result};
use ule_core::formats::function::Offer;
use ule_core::formats::number::effort;
use ule_core::formats::units::Quantity;
use ule_core::formats::{function, quantity, rich};
use ule_core::model::{BuiltGate, Edge, Edges, OutputEdge, Skew, Style, Topology, WidthRule};
use ule_report::gate::{STACK_UNITS, effort_table, stack_table, why};
use ule_report::stack::stack_delays;

#[derive(Clone, Copy, PartialEq)]
enum Part {
    Efforts,
    Stacks,
    Networks,
}

/// The selected gate and its switching input. An inverter stands in while its transistors are not
/// known.
#[derive(Clone, Copy)]
struct Shown {
    bench: Workbench,
    gate: Memo<Arc<BuiltGate>>,
    input: Memo<u8>,
}

impl Shown {
    fn build(self, gate: BuiltGate, input: u8, adds_inverter: bool) -> Result<()> {
        self.bench.try_apply(&Edit::Build {
            stage: self.bench.stage.get_untracked(),
            gate: gate.into(),
            input,
            adds_inverter,
        })
    }

    fn try_change(self, change: impl FnOnce(&BuiltGate) -> Result<BuiltGate>) -> Result<()> {
        self.build(change(&self.gate.get_untracked())?, self.input.get_untracked(), false)
    }

    fn change(self, change: impl FnOnce(&BuiltGate) -> BuiltGate) {
        if let Err(error) = self.try_change(|gate| Ok(change(gate))) {
            self.bench.complain(format!("Nothing changed: {error}."));
        }
    }

    /// A new function keeps the style and the skew, and its slowest input switches.
    fn rebuild(self, gate: BuiltGate, adds_inverter: bool) -> Result<()> {
        let old = self.gate.get_untracked();
        let gate = BuiltGate { style: old.style, skew: old.skew, ..gate };
        let input = gate.figures(&self.bench.design.get_untracked().technology).slowest_input();
        self.build(gate, input, adds_inverter)
    }
}

pub(super) fn panel() -> AnyView {
    let bench = workbench();
    let built = Memo::new(move |_| {
        let stage = &bench.design.get().stages[bench.stage.get()];
        stage.gate.built(stage.pin)
    });
    let has_transistors = Memo::new(move |_| built.read().is_some());
    let inverter = || Arc::new(BuiltGate::standard(Topology::Inv));
    let gate = Memo::new(move |_| built.get().map_or_else(inverter, |(gate, _)| gate));
    let shown =
        Shown { bench, gate, input: Memo::new(move |_| built.get().map_or(0, |(_, input)| input)) };
    let offers = RwSignal::new(Vec::<Offer>::new());
    Effect::new(move || {
        built.track();
        offers.set(Vec::new());
    });
    let typed = move |text: String| {
        let read = Topology::parse(&text)
            .map(BuiltGate::standard)
            .or_else(|_| function::read(&text, false));
        offers.set(if read.is_ok() { Vec::new() } else { function::offers(&text) });
        shown.rebuild(read?, false)
    };
    let offer = move |offer: Offer| {
        let label = if offer.adds_inverter { "Add an inverter" } else { "Use complemented inputs" };
        let take = move |_| {
            if let Err(error) = shown.rebuild(offer.gate.clone(), offer.adds_inverter) {
                bench.complain(format!("Nothing changed: {error}."));
            }
        };
        view! { <button class="primary" on:click=take>{label}</button> }
    };
    let text = Signal::derive(move || {
        if has_transistors.get() { function::text(&gate.read()) } else { String::new() }
    });
    view! {
        <div class="controls">
            <div class="roomy function"><TextField label="Y =" value=text placeholder="such as NOT(AB + C)" on_commit=typed /></div>
            {move || offers.get().into_iter().map(offer).collect_view()}
            {move || has_transistors.get().then(|| untrack(|| choices(shown)))}
        </div>
        {move || match has_transistors.get() {
            true => untrack(|| transistors(shown)),
            false => view! { <p class="muted">"This gate’s transistors are not known. Type a function to build it from them."</p> }.into_any(),
        }}
    }
    .into_any()
}

fn choices(shown: Shown) -> AnyView {
    let Shown { bench, gate, input } = shown;
    let skews = [None, Some(Skew::Hi), Some(Skew::Lo)]
        .map(|skew| (skew.map_or("none", Skew::label).to_owned(), skew))
        .to_vec();
    let inputs = move || {
        let gate = gate.get();
        gate.input_order()
            .into_iter()
            .map(|input| (gate.inputs[usize::from(input)].clone(), input))
            .collect()
    };
    view! {
        <Choice
            label="Style"
            is_row=true
            options=Style::ALL.map(|style| (style.label().to_owned(), style)).to_vec()
            chosen=Signal::derive(move || gate.read().style)
            on_choose=move |style| shown.change(|gate| gate.with_style(style))
        />
        <Choice
            label="Skew"
            is_row=true
            options=skews
            chosen=Signal::derive(move || gate.read().skew)
            on_choose=move |skew| shown.change(|gate| BuiltGate { skew, ..gate.with_style(Style::Static) })
        />
        <Choice
            label="Input"
            is_row=true
            options=Signal::derive(inputs)
            chosen=input
            on_choose=move |input| drop(shown.build(BuiltGate::clone(&gate.get_untracked()), input, false))
        />
        <Choice
            label="Size for"
            is_row=true
            options=OutputEdge::ALL.map(|edge| (edge.label().trim_start_matches("the ").to_owned(), edge)).to_vec()
            chosen=Signal::derive(move || bench.design.read().output_edge)
            on_choose=move |edge| bench.apply(&Edit::SetOutputEdge(edge))
        />
    }
    .into_any()
}

fn transistors(shown: Shown) -> AnyView {
    let Shown { bench, gate, input } = shown;
    let figures = Memo::new(move |_| gate.read().figures(&bench.design.read().technology));
    let wanted = RwSignal::new((Edge::Fall, 0));
    let selected = Memo::new(move |_| {
        Some(wanted.get())
            .filter(|&(edge, number)| number < figures.read().widths[edge].len())
            .unwrap_or((Edge::Fall, 0))
    });
    let drawn = move || {
        transistor_drawing(
            &gate.read(),
            &figures.read(),
            input.get(),
            Some(selected.get()),
            bench.theme.get(),
        )
    };
    let clicked = move |event: leptos::ev::MouseEvent| {
        let key = browser::closest(&event, "[data-edit]")
            .and_then(|value| value.get_attribute("data-edit"))
            .unwrap_or_default();
        let Some((kind, Ok(number))) =
            key.split_once('-').map(|(kind, number)| (kind, number.parse()))
        else {
            return;
        };
        wanted.set((if kind == "p" { Edge::Rise } else { Edge::Fall }, number));
        browser::select_field(".transistor input");
    };
    let all = move || {
        let (gate, figures) = (gate.get(), figures.get());
        let of = |edge: Edge, kind: &'static str| {
            let named = figures.transistors[edge].iter().enumerate();
            named
                .map(|(number, transistor)| {
                    (format!("{kind} {}", gate.name_of(transistor.control)), (edge, number))
                })
                .collect::<Vec<_>>()
        };
        [of(Edge::Rise, "PMOS"), of(Edge::Fall, "NMOS")].concat()
    };
    let width = Signal::derive(move || {
        figures.read().widths[selected.get().0]
            .get(selected.get().1)
            .map(|&width| effort(width))
            .unwrap_or_default()
    });
    let set_width = move |text: String| {
        let (edge, number) = selected.get_untracked();
        let parse = |text| quantity::parse(text, Quantity::Ratio, &bench.units.get_untracked());
        let width = Some(text.trim()).filter(|text| !text.is_empty()).map(parse).transpose()?;
        shown.try_change(|gate| Ok(gate.with_width(edge, number, width)))
    };
    let raised = move || gate.read().with_raised(selected.get().0, selected.get().1);
    let raise = move |_| {
        let (edge, number) = selected.get_untracked();
        let control = figures.get_untracked().transistors[edge][number].control;
        shown
            .try_change(|_| untrack(raised).ok_or_else(|| Error::new("it is next to the output")))
            .ok();
        let now = figures.get_untracked().transistors[edge]
            .iter()
            .take(number + 1)
            .rposition(|transistor| transistor.control == control);
        wanted.set((edge, now.unwrap_or(number)));
    };
    let part = RwSignal::new(Part::Efforts);
    let parts = [
        ("Efforts", Part::Efforts),
        ("Elmore delay", Part::Stacks),
        ("Networks and ratios", Part::Networks),
    ];
    view! {
        <div class="gate-view">
            <div class="networks" tabindex="0" role="img" aria-label="The gate’s transistors, with their widths" on:click=clicked inner_html=drawn></div>
            <div class="stack">
                <div class="controls transistor">
                    <Choice label="Transistor" options=Signal::derive(all) chosen=selected on_choose=move |transistor| wanted.set(transistor) />
                    <TextField label="Width" value=width on_commit=set_width />
                    <label class="tick" title="The other widths make up for those that you give">
                        <input
                            type="checkbox"
                            prop:checked=move || gate.read().keeps_drive
                            on:change=move |event| shown.change(|gate| BuiltGate { keeps_drive: event_target_checked(&event), ..gate.clone() })
                        />
                        "Keep the drive"
                    </label>
                    <button disabled=move || raised().is_none() on:click=raise>"Move towards the output"</button>
                </div>
                <Switch label="Show" options=parts chosen=Memo::new(move |_| part.get()) on_choose=move |shown_part| part.set(shown_part) />
                {move || {
                    let part = part.get();
                    untrack(|| match part {
                        Part::Efforts => efforts(shown),
                        Part::Stacks => stacks(shown),
                        Part::Networks => networks(shown),
                    })
                }}
            </div>
        </div>
    }
    .into_any()
}

fn efforts(Shown { bench, gate, input }: Shown) -> AnyView {
    let words = bench.derive(move |analysis, _| {
        let (technology, stage) = (&analysis.design.technology, &analysis.design.stages[bench.stage.get()]);
        let fitted = technology.fitted(&stage.gate, stage.pin).map(|fit| {
            format!("The path uses the g of {} that SPICE gave for this gate, until you change it here.", effort(fit.g))
        });
        let lines = why(&gate.read(), input.get(), technology).into_iter().chain(fitted);
        lines.map(|line| format!("<p>{}</p>", rich::html(&line))).collect::<String>()
    });
    let marked = Signal::derive(move || {
        gate.read().input_order().iter().position(|&place| place == input.get())
    });
    view! {
        <TableView table=bench.derive(move |analysis, _| effort_table(&gate.read(), &analysis.design.technology)) marked />
        <div class="notes muted" inner_html=words></div>
    }
    .into_any()
}

fn stacks(Shown { bench, gate, .. }: Shown) -> AnyView {
    let is_unshared = bench.viewing(|view| view.has_unshared_diffusion);
    let technology = Memo::new(move |_| bench.design.read().technology.clone());
    let table = move || {
        let table = stack_table(
            &gate.read(),
            &stack_delays(&gate.read(), &technology.read(), !is_unshared.get())?,
        );
        Some(view! { <TableView table /> }.into_any())
    };
    view! {
        {move || table().unwrap_or_else(|| view! { <p>"This is worked out for static gates of up to 8 inputs."</p> }.into_any())}
        <Switch
            label="Diffusion between transistors in series"
            options=[("Shared diffusion", false), ("Unshared", true)]
            chosen=is_unshared
            on_choose=move |is_unshared| bench.set_view(|view| view.has_unshared_diffusion = is_unshared)
        />
        <Prose class="muted" text=STACK_UNITS />
    }
    .into_any()
}

fn networks(shown: Shown) -> AnyView {
    let Shown { bench, gate, .. } = shown;
    let field = move |label: &'static str, edge: Edge| {
        let value = Signal::derive(move || {
            function::network_text(&gate.read(), &gate.read().networks[edge])
        });
        let set =
            move |text: String| shown.try_change(|gate| function::with_network(gate, edge, &text));
        view! { <TextField label value on_commit=set /> }
    };
    let mirrored = move || {
        let gate = gate.get();
        gate.with_network(Edge::Rise, gate.networks.fall.clone())
            .ok()
            .filter(|_| gate.networks.rise != gate.networks.fall)
    };
    let rules = [
        ("equal on the longest stack", WidthRule::Longest),
        ("shared level by level", WidthRule::Levels),
    ];
    let pn_ratio = move || effort(bench.design.read().technology.pn_ratio);
    view! {
        <div class="form pairs">
            {field("Pull-down", Edge::Fall)}
            {field("Pull-up", Edge::Rise)}
            <ParameterField label="P/N ratio" parameter=Parameter::PnRatio />
            <ParameterField label="Mobility ratio" parameter=Parameter::Mobility placeholder=Signal::derive(pn_ratio) />
            <Choice
                label="Widths"
                is_row=true
                options=rules.map(|(name, rule)| (name.to_owned(), rule)).to_vec()
                chosen=Signal::derive(move || gate.read().rule)
                on_choose=move |rule| shown.change(|gate| BuiltGate { rule, ..gate.clone() })
            />
            <div class="downloads">
                <button on:click=move |_| shown.change(|gate| BuiltGate { widths: Edges::default(), ..gate.clone() })>"Reset the widths"</button>
                {move || mirrored().map(|mirror| view! { <button on:click=move |_| shown.change(|_| mirror.clone())>"Mirror the pull-down"</button> })}
            </div>
        </div>
        <p class="muted">"In a network, & is a stack from the output on, and | is in parallel. Both ratios belong to the whole technology."</p>
    }
    .into_any()
}
