//! The selected stage's wire as resistors and capacitors, with Elmore's sum term by term.

use crate::web::browser;
use crate::web::components::{Choice, TableView, patched};
use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::drawing::rc_circuit;
use ule_app::editor::{MOST_PIECES_DRAWN, Part};
use ule_core::model::Point;
use ule_report::elmore::{Convention, StageCircuit};

pub(super) fn view() -> AnyView {
    let bench = workbench();
    let circuit = bench.derive(move |analysis, _| StageCircuit::new(analysis, bench.stage.get()));
    let convention = bench.viewing(|view| view.convention);
    let units = move || bench.units.get().absolute();
    let target = Memo::new(move |_| match bench.selection.get().part {
        Part::Piece(piece) if piece < circuit.read().lines.len() => Some(piece),
        _ => circuit.read().tree.next(),
    });
    let aim = move |piece: usize| bench.set_view(|view| view.selection.part = Part::Piece(piece));
    let terms = Memo::new(move |_| circuit.read().terms(target.get(), convention.get()));
    let pointed = RwSignal::new(None::<usize>);
    let lit =
        Memo::new(move |_| -> Option<Point> { Some(terms.read().get(pointed.get()?)?.resistor) });
    let point = move |event: &web_sys::Event| pointed.set(browser::index_at(event, "data-term"));
    let sum = move || {
        let units = units();
        let terms = terms.get();
        let shown = terms.iter().enumerate().take(MOST_PIECES_DRAWN + 1).map(|(index, term)| {
            let [product, delay] = [term.product(&units), units.delay(term.delay_ps())];
            format!(
                "<button data-term=\"{index}\"><span>{product}</span><span>{delay}</span></button>"
            )
        });
        let total_ps = terms.iter().map(|term| term.delay_ps()).sum::<f64>() + 0.0;
        let name = if terms.len() > MOST_PIECES_DRAWN + 1 {
            "With the terms that are not shown"
        } else {
            "In all"
        };
        let total = format!(
            "<p><span>{name}</span><strong data-testid=\"wire-delay\" data-ps=\"{total_ps}\">{}</strong></p>",
            units.delay(total_ps)
        );
        shown.chain([total]).collect::<String>()
    };
    let is_forked = Memo::new(move |_| circuit.read().lines.len() > 1);
    let points = move || {
        (0..)
            .zip(&circuit.read().tree.pieces)
            .take(1000)
            .map(|(index, piece)| (piece.to.clone(), index))
            .collect()
    };
    view! {
        <div class="elmore">
            <div class="controls">
                <h3>{move || format!("Stage {} in ohms and farads", bench.stage.get() + 1)}</h3>
                <Show when=move || is_forked.get()>
                    <Choice label="Delay to" is_row=true options=Signal::derive(points) chosen=Signal::derive(move || target.get().unwrap_or(0)) on_choose=aim />
                </Show>
                <Choice
                    label="Convention"
                    options=Convention::ALL.map(|convention| (convention.label().to_owned(), convention)).to_vec()
                    chosen=convention
                    on_choose=move |convention| bench.set_view(|view| view.convention = convention)
                />
            </div>
            <div
                class="rc"
                role="img"
                aria-label="The stage as resistors and capacitors"
                node_ref=patched(move || rc_circuit(&circuit.read(), target.get(), lit.get(), &units(), bench.theme.get()).unwrap_or_default())
            ></div>
            <div
                class="terms"
                role="group"
                aria-label="Terms of the delay"
                on:pointerover=move |event| point(&event)
                on:focusin=move |event| point(&event)
                on:pointerleave=move |event| if event.pointer_type() == "mouse" { pointed.set(None) }
                on:focusout=move |_| pointed.set(None)
                node_ref=patched(sum)
            ></div>
            <p class="muted">{move || convention.get().meaning()} " Point at a term to light it."</p>
            <Show when=move || is_forked.get() && !bench.is_presenting.get()>
                <TableView table=Signal::derive(move || circuit.read().table(convention.get(), &units())) marked=target on_row=Callback::new(aim) />
            </Show>
        </div>
    }
    .into_any()
}
