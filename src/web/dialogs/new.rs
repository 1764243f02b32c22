//! Ways to start a path.

use crate::web::workbench::workbench;
use leptos::prelude::*;
use ule_app::editor::Document;

const SAMPLES: [(&str, &str); 8] = [
    ("nand2 nor3 inv, cin 8, load 45", "cin is the first gate’s input capacitance"),
    (
        "nand2 b 2, 3 inv, cin 1, load 60, fo4 80 ps",
        "with branching, a count of gates, and a process",
    ),
    ("b 2, !(AB + C), inv, cin 6, load 40", "an input that branches, and a gate by its function"),
    ("ring of 5 inv, tau 4 ps", "a ring oscillator"),
    ("inv x4, wire 400 um, nand2, load 10 fF", "with a wire, in the 65 nm process"),
    (
        "driver 1k, wire 2 mm 0.4 ohm/um 0.2 fF/um, load 5 fF",
        "a bare resistance that drives a wire",
    ),
    (
        "source r 2k c 8 [r 1k c 3] r 4k c 6",
        "an RC tree in Ω and fF, with a side branch in brackets",
    ),
    (
        "source, wire 2 mm, 0.5 um wide, 0.1 ohm/sq, 30 aF/um2, 40 aF/um",
        "a wire by its geometry, with the fringe on each edge",
    ),
];

pub(super) fn content() -> AnyView {
    let bench = workbench();
    let input = NodeRef::<leptos::html::Input>::new();
    let refusal = RwSignal::new(None);
    let draw = move |event: leptos::ev::SubmitEvent| {
        event.prevent_default();
        let text = input.get_untracked().map(|input| input.value()).unwrap_or_default();
        match Document::typed(&text) {
            Ok(document) => bench.open(document),
            Err(error) => refusal.set(Some(error.sentence())),
        }
    };
    let sample = move |(text, meaning): (&'static str, &'static str)| {
        let fill = move |_| {
            if let Some(input) = input.get_untracked() {
                input.set_value(text);
                input.focus().ok();
            }
        };
        view! { <li><button type="button" class="link" on:click=fill><code>{text}</code></button> <span class="muted">{meaning}</span></li> }
    };
    view! {
        <div class="starts">
            <button on:click=move |_| bench.open(Document::textbook())>
                <strong>"A textbook path"</strong>
                <span class="muted">"Gates and a load, with delay in τ. A gate may have any size."</span>
            </button>
            <button on:click=move |_| bench.open(Document::with_wires())>
                <strong>"A path with wires"</strong>
                <span class="muted">"In a 65 nm process, with delay in ps."</span>
            </button>
            <button on:click=move |_| bench.draw_circuit()>
                <strong>"A circuit"</strong>
                <span class="muted">"Gates that fork and join."</span>
            </button>
            <button on:click=move |_| bench.open(Document::of_block(Default::default()))>
                <strong>"A routed block"</strong>
                <span class="muted">"From its Verilog, Liberty, SDC and SPEF, or our example."</span>
            </button>
        </div>
        <form class="typed" on:submit=draw>
            <label for="typed-path"><strong>"Or type a path"</strong></label>
            <input
                id="typed-path"
                node_ref=input
                type="text"
                data-first=""
                autocomplete="off"
                autocapitalize="off"
                spellcheck="false"
                placeholder=SAMPLES[0].0
                aria-describedby="typed-refusal"
                aria-invalid=move || refusal.read().is_some().to_string()
            />
            <button class="primary" type="submit">"Draw it"</button>
            <p id="typed-refusal" class="problem" role="status">{refusal}</p>
            <ul>{SAMPLES.map(sample)}</ul>
        </form>
    }
    .into_any()
}
