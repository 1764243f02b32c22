//! Which of a block's files have come, and what is shown until it is open.

use super::binding::Binding;
use crate::web::components::{Progress, TextField};
use crate::web::files::choose;
use leptos::prelude::*;
use ule_app::editor::{Document, StoredBlock};
use ule_app::studies::BlockAction;
use ule_core::formats::number::counted;
use ule_core::formats::quantity;
use ule_core::formats::units::{Quantity, Units};
use ule_core::model::Technology;
use ule_core::model::limits::Range;

const FILES: [(&str, &str); 4] = [
    ("netlist", "Verilog: its cells, and the nets between them"),
    ("library", "Liberty: the cells’ delay tables"),
    ("constraints", "SDC: its clocks, and when its inputs and outputs are due"),
    ("wires", "SPEF: each wire’s resistance and capacitance. Without it, the wires are unknown"),
];

fn in_hand(binding: Binding) -> Memo<[bool; 4]> {
    Memo::new(move |_| {
        let [netlist, sdc, spef] = binding.bench.files.read().block.has(&binding.block.read());
        [netlist, binding.block.read().is_example || binding.bench.has_library(), sdc, spef]
    })
}

pub(super) fn ticks(binding: Binding) -> AnyView {
    let has = in_hand(binding);
    let lacks = binding.part(|view| view.lacks.clone());
    let lack =
        move |place: usize| place.checked_sub(2).and_then(|place| lacks.get()[place].clone());
    let tick = move |(place, (name, _)): (usize, (&str, _))| match (has.get()[place], place) {
        (true, _) if lack(place).is_some() => {
            view! { <span class="lacking">{lack(place).unwrap_or_default()}</span> }
        }
        (true, _) => view! { <span class="muted">{format!("{name} ✓")}</span> },
        (false, 3) => view! { <span class="lacking">{"wires unknown".to_owned()}</span> },
        (false, _) => view! { <span class="lacking">{format!("no {name}")}</span> },
    };
    view! { <span class="ticks">{move || FILES.into_iter().enumerate().map(tick).collect_view()}</span> }.into_any()
}

/// For a block with no SDC.
pub(super) fn period_field(binding: Binding) -> AnyView {
    let has = in_hand(binding);
    let units = || Units::natural(&Technology::ule_65nm()).absolute();
    let value = Signal::derive(move || {
        binding
            .block
            .read()
            .period_ps
            .map(|period_ps| units().exact(Quantity::Time, period_ps))
            .unwrap_or_default()
    });
    let set = move |text: String| {
        // Libraries differ in their unit of time, and so do their users' habits.
        if text.trim().parse::<f64>().is_ok() {
            return Err(ule_core::error::Error::new("give its unit too, such as 4 ns"));
        }
        let period_ps = quantity::parse(&text, Quantity::Time, &units())?;
        Range { least: 1.0, most: 1e12 }
            .check("the period", period_ps)
            .map(|()| binding.revise(|block| block.period_ps = Some(period_ps)))
    };
    view! {
        <Show when=move || !has.get()[2]>
            <TextField label="Clock period" value placeholder="such as 4 ns" on_commit=set />
        </Show>
    }
    .into_any()
}

pub(super) fn start(binding: Binding) -> AnyView {
    let has = in_hand(binding);
    let item = move |(place, (name, words)): (usize, (&'static str, &'static str))| {
        // The library outlives a block, so it may be another block's.
        let held = move || {
            let name =
                binding.bench.files.read().library_name().filter(|_| name == "library")?.to_owned();
            (!binding.block.read().is_example).then(|| format!(". Loaded: {name}"))
        };
        // Any of the files may be the one that a problem lies in.
        let mark = move || match (has.get()[place], binding.study.problem.read().is_some()) {
            (true, false) => "✓ ",
            (true, true) => "? ",
            (false, _) => "○ ",
        };
        view! { <li class:here=move || mark() == "✓ "><strong>{mark} {name}</strong> " " <span class="muted">{words} {held}</span></li> }
    };
    let title = move || {
        Some(binding.block.read().name.clone())
            .filter(|name| !name.is_empty())
            .unwrap_or("A block of your own".into())
    };
    let kept = move || {
        let count = binding.block.read().changes.len();
        (count > 0).then(|| {
            format!(
                "Kept from before, and applied once the files are here: {}.",
                counted(count, "change")
            )
        })
    };
    view! {
        <main class="block-start">
            <section class="card form">
                <h2>{title}</h2>
                <p>"Drop its files on the page, together or one at a time. They stay on this computer, and are never stored."</p>
                <ul>{FILES.into_iter().enumerate().map(item).collect_view()}</ul>
                <p hidden=move || has.get()[2]>"If you have no SDC, give the period of its clock."</p>
                {period_field(binding)}
                <p>{kept}</p>
                <div class="start">
                    <button class="primary" on:click=|_| choose()>"Choose files"</button>
                    <button on:click=move |_| binding.bench.open(Document::of_block(StoredBlock::example()))>"Try the example block"</button>
                    <button hidden=move || binding.study.problem.read().is_none() on:click=move |_| binding.act(BlockAction::Show)>"Try again"</button>
                </div>
                <Progress study=binding.study words="Reading and timing the block" />
            </section>
        </main>
    }
    .into_any()
}
