//! The inspector's fields for the selected stage's wire, or for the selected piece of one that
//! forks.

use super::components::{Choice, ParameterField, TextField, selected};
use super::workbench::{Workbench, workbench};
use leptos::prelude::*;
use ule_app::editor::{
    Dimension, Edit, LayerValue, Parameter, Part, Piece, PieceValue, Selection, Tab, WireValue,
};
use ule_core::model::{Design, NEXT, Wire, WirePiece};

#[derive(Clone, Copy, PartialEq)]
enum WireKind {
    None,
    Layer(usize),
    Lumped,
}

impl WireKind {
    fn of(wire: Option<Wire>) -> Self {
        wire.map_or(Self::None, |wire| wire.layer().map_or(Self::Lumped, Self::Layer))
    }

    fn choices(design: &Design, may_be_none: bool) -> Vec<(String, Self)> {
        let layers = design
            .technology
            .layers
            .iter()
            .enumerate()
            .map(|(index, layer)| (layer.name.clone(), Self::Layer(index)));
        layers
            .chain([("R and C".into(), Self::Lumped)])
            .chain(may_be_none.then(|| ("no wire".into(), Self::None)))
            .collect()
    }

    fn given_to(self, wire: Wire, design: &Design) -> Option<Wire> {
        match self {
            Self::None => None,
            Self::Layer(layer) => Some(wire.on_layer(layer, &design.technology)),
            Self::Lumped => Some(Wire::Lumped(design.technology.wire_rc(Some(wire)))),
        }
    }
}

#[component]
pub(super) fn WireFields() -> impl IntoView {
    let bench = workbench();
    let is_forked = Memo::new(move |_| bench.design.get().stages[bench.stage.get()].tree.is_some());
    move || {
        if is_forked.get() {
            untrack(|| piece_fields(bench))
        } else {
            untrack(|| line_fields(bench))
        }
    }
}

/// A layer's own numbers, in whichever way it is given.
pub(super) fn layer_numbers(layer: usize) -> AnyView {
    let bench = workbench();
    let is_geometry = Memo::new(move |_| {
        bench
            .design
            .read()
            .technology
            .layers
            .get(layer)
            .is_some_and(|layer| layer.geometry().is_some())
    });
    let field = move |dimension: Dimension| view! { <ParameterField label=dimension.label() parameter=Parameter::LayerGeometry(LayerValue { layer, dimension }) /> };
    let numbers = move || match is_geometry.get() {
        true => Dimension::ALL.map(field).into_any(),
        false => view! {
            <ParameterField label="R per length" parameter=Parameter::LayerResistance(layer) />
            <ParameterField label="C per length" parameter=Parameter::LayerCapacitance(layer) />
        }
        .into_any(),
    };
    view! {
        <Choice
            label="Given by"
            is_row=true
            options=vec![("R and C".to_owned(), false), ("geometry".to_owned(), true)]
            chosen=is_geometry
            on_choose=move |is_geometry| bench.apply(&Edit::SetLayerKind(layer, is_geometry))
        />
        {numbers}
    }
    .into_any()
}

fn layer_details(kind: Memo<WireKind>) -> impl IntoView {
    move || {
        let WireKind::Layer(layer) = kind.get() else { return None };
        let is_open = RwSignal::new(false);
        Some(view! {
            <details on:toggle=move |_| is_open.set(true)>
                <summary>"This layer’s R and C"</summary>
                {move || is_open.get().then(|| untrack(|| layer_numbers(layer)))}
            </details>
        })
    }
}

fn line_fields(bench: Workbench) -> AnyView {
    let kind = Memo::new(move |_| WireKind::of(bench.design.get().stages[bench.stage.get()].wire));
    let choose = move |kind: WireKind| {
        let design = bench.design.get_untracked();
        let stage = bench.stage.get_untracked();
        let wire = design.stages[stage].wire.unwrap_or_else(|| Piece::new_wire(&design));
        bench.apply(&Edit::SetWire(stage, kind.given_to(wire, &design)));
    };
    let is_planning = bench.viewing(|view| view.tab == Tab::LongWires);
    let is_fixed = move || bench.design.get().stages[bench.stage.get()].is_fixed_in_place;
    let is_lumped = Memo::new(move |_| {
        kind.get() == WireKind::Lumped || bench.design.read().technology.layers.is_empty()
    });
    let has_width =
        Memo::new(move |_| Parameter::Width(bench.stage.get()).get(&bench.design.read()).is_some());
    let lumped = || {
        view! {
            <ParameterField label="Resistance" parameter=selected(Parameter::WireResistance) placeholder="none" />
            <ParameterField label="Capacitance" parameter=selected(Parameter::WireCapacitance) placeholder="none" slider=Signal::stored(0.0) />
        }
    };
    let routed = || view! { <ParameterField label="Length" parameter=selected(Parameter::Length) placeholder="none" slider=Signal::stored(0.0) /> };
    view! {
        <section>
            <h2>"Its wire"</h2>
            {move || if is_lumped.get() { lumped().into_any() } else { routed().into_any() }}
            {move || has_width.get().then(|| view! { <ParameterField label="Width" parameter=selected(Parameter::Width) slider=Signal::stored(1.0) /> })}
            <Choice label="Layer" is_row=true options=Signal::derive(move || WireKind::choices(&bench.design.read(), true)) chosen=kind on_choose=choose />
            {layer_details(kind)}
            <Show when=move || is_planning.get() || is_fixed()>
                <label class="tick">
                    <input
                        type="checkbox"
                        prop:checked=is_fixed
                        on:change=move |event| bench.apply(&Edit::FixInPlace(bench.stage.get_untracked(), event_target_checked(&event)))
                    />
                    "Fix this gate in place"
                </label>
            </Show>
        </section>
    }
    .into_any()
}

fn piece_fields(bench: Workbench) -> AnyView {
    let tree = Memo::new(move |_| bench.design.get().stages[bench.stage.get()].wire_tree());
    let index = Memo::new(move |_| match bench.selection.get().part {
        Part::Piece(piece) if piece < tree.read().pieces.len() => piece,
        _ => tree.read().next().unwrap_or(0),
    });
    let piece = Memo::new(move |_| tree.get().pieces.swap_remove(index.get()));
    let selection =
        move || untrack(|| Selection { stage: bench.stage.get(), part: Part::Piece(index.get()) });
    let change = move |change: &dyn Fn(&mut WirePiece)| {
        let (mut tree, index) = untrack(|| (tree.get(), index.get()));
        let old_name = tree.pieces[index].to.clone();
        change(&mut tree.pieces[index]);
        if tree.pieces[index].to == NEXT {
            tree.pieces[index].to = old_name;
            tree.set_next(index);
        }
        bench.try_apply(&Edit::SetTree(selection().stage, tree, index))
    };
    let kind = Memo::new(move |_| WireKind::of(Some(piece.read().wire)));
    let choose = move |kind: WireKind| {
        let design = bench.design.get_untracked();
        bench.report(change(&|piece| {
            piece.wire = kind.given_to(piece.wire, &design).unwrap_or(piece.wire)
        }));
    };
    let field = move |(value, label): (WireValue, &'static str)| {
        let parameter = Signal::derive(move || {
            Parameter::Piece(PieceValue { stage: bench.stage.get(), piece: index.get(), value })
        });
        let is_given = Memo::new(move |_| parameter.get().get(&bench.design.read()).is_some());
        move || is_given.get().then(|| view! { <ParameterField label parameter /> })
    };
    let labels = ["Length", "Width", "Resistance", "Capacitance", "Load at its end"];
    let names = move || {
        (0..)
            .zip(&tree.read().pieces)
            .take(1000)
            .map(|(index, piece)| (format!("to {}", piece.to), index))
            .collect()
    };
    view! {
        <section>
            <div class="caption">
                <h2>"Its wire"</h2>
                <div class="switch">
                    <button on:click=move |_| bench.apply(&Edit::Remove(selection()))>"Delete the piece"</button>
                </div>
            </div>
            <Choice label="Piece" is_row=true options=Signal::derive(names) chosen=index on_choose=move |piece| bench.set_view(|view| view.selection.part = Part::Piece(piece)) />
            {WireValue::ALL.into_iter().zip(labels).map(field).collect_view()}
            <Choice label="Layer" is_row=true options=Signal::derive(move || WireKind::choices(&bench.design.read(), false)) chosen=kind on_choose=choose />
            <TextField label="Ends at" value=Signal::derive(move || piece.read().to.clone()) on_commit=move |name: String| change(&|piece| piece.to = name.trim().into()) />
            <p class="muted small">"The path goes on from the point called next. Wire adds a piece at this one’s end, and Stub from its middle."</p>
            {layer_details(kind)}
        </section>
    }
    .into_any()
}
