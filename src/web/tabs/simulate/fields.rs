//! What a simulation shows, its conditions, and the choices from a card of the user's.

use crate::web::components::{Choice, QuantityField, TextField};
use crate::web::workbench::{Workbench, workbench};
use leptos::prelude::*;
use ule_app::editor::{ShownSizes, SimulationSettings};
use ule_app::studies::{CardChoice, OwnCard, site_corners};
use ule_core::error::Result;
use ule_core::formats::number::trimmed;
use ule_core::formats::quantity;
use ule_core::formats::units::Quantity;
use ule_core::model::Edge;

pub(super) fn of_waveforms() -> AnyView {
    let bench = workbench();
    let sizes = [
        ("ULE’s sizes", ShownSizes::Ule),
        ("LE’s sizes", ShownSizes::Le),
        ("ULE’s and LE’s", ShownSizes::Both),
    ];
    let edges = [("rising input", Edge::Rise), ("falling input", Edge::Fall)];
    let has_free_gates = bench.derive(|analysis, _| analysis.has_free_gates());
    view! {
        <Show when=move || has_free_gates.get()>
            <Choice
                label="Sizes"
                options=sizes.map(|(name, sizes)| (name.to_owned(), sizes)).to_vec()
                chosen=bench.viewing(|view| view.simulation.sizes)
                on_choose=move |sizes| bench.set_view(|view| view.simulation.sizes = sizes)
            />
        </Show>
        <Choice
            label="Edge"
            options=edges.map(|(name, edge)| (name.to_owned(), edge)).to_vec()
            chosen=bench.viewing(|view| view.simulation.edge)
            on_choose=move |edge| bench.set_view(|view| view.simulation.edge = edge)
        />
    }
    .into_any()
}

fn card(bench: Workbench) -> Memo<Option<OwnCard>> {
    Memo::new(move |_| bench.files.read().card.as_ref().map(|(card, _)| card.clone()))
}

fn change_card(bench: Workbench, change: impl FnOnce(&mut CardChoice)) -> Result<()> {
    let Some(mut choice) =
        bench.files.read_untracked().card.as_ref().map(|(card, _)| card.choice.clone())
    else {
        return Ok(());
    };
    change(&mut choice);
    choice.devices().validate()?;
    SimulationSettings::SUPPLY.check("the supply", choice.vdd_v)?;
    if let Some((card, _)) = &mut bench.files.write().card {
        card.choice = choice;
    }
    Ok(())
}

fn change_settings(bench: Workbench, change: impl FnOnce(&mut SimulationSettings)) -> Result<()> {
    let mut settings = bench.editor.read_untracked().document().view.simulation.clone();
    change(&mut settings);
    settings.validated().map(|settings| bench.set_view(|view| view.simulation = settings))
}

fn named(names: Vec<String>) -> Vec<(String, String)> {
    names.into_iter().map(|name| (name.clone(), name)).collect()
}

pub(super) fn conditions() -> AnyView {
    let bench = workbench();
    let card = card(bench);
    let settings = bench.viewing(|view| view.simulation.clone());
    let fitted = Memo::new(move |_| {
        let devices = bench.design.read().technology.fit.as_ref().map(|fit| fit.devices.clone());
        devices.filter(|_| card.read().is_none()).unwrap_or_default()
    });
    let supply = Signal::derive(move || {
        let usual = || settings.read().vdd_v.unwrap_or(bench.design.read().technology.vdd_v);
        Some(card.get().map_or_else(usual, |card| card.choice.vdd_v))
    });
    let set_supply = move |vdd_v: Option<f64>| match card.get_untracked() {
        Some(_) => change_card(bench, |choice| choice.vdd_v = vdd_v.unwrap_or(choice.vdd_v)),
        None => change_settings(bench, |settings| settings.vdd_v = vdd_v),
    };
    let temperature = Signal::derive(move || {
        format!(
            "{} °C",
            trimmed(settings.read().temperature_c.unwrap_or(fitted.read().temperature_c), 7)
        )
    });
    let set_temperature = move |text: String| {
        let celsius = Some(text.trim())
            .filter(|text| !text.is_empty())
            .map(quantity::parse_celsius)
            .transpose()?;
        change_settings(bench, |settings| settings.temperature_c = celsius)
    };
    let corners = Memo::new(move |_| {
        card.get()
            .map_or_else(|| site_corners(&bench.design.read().technology), |card| card.sections)
    });
    let corner = Signal::derive(move || {
        let usual = || {
            settings
                .get()
                .corner
                .filter(|corner| corners.read().contains(corner))
                .or(fitted.get().section)
        };
        card.get().map_or_else(usual, |card| card.choice.section).unwrap_or_default()
    });
    let set_corner = move |name: String| {
        bench.report(match card.get_untracked() {
            Some(_) => change_card(bench, |choice| choice.section = Some(name)),
            None => change_settings(bench, |settings| settings.corner = Some(name)),
        });
    };
    view! {
        <QuantityField label="Supply" quantity=Signal::stored(Quantity::Voltage) value=supply on_commit=set_supply />
        <TextField label="Temperature" value=temperature on_commit=set_temperature />
        <Show when=move || !corners.read().is_empty()>
            <Choice label="Corner" is_row=true options=Signal::derive(move || named(corners.get())) chosen=corner on_choose=set_corner />
        </Show>
    }
    .into_any()
}

pub(super) fn own_card() -> AnyView {
    let bench = workbench();
    let card = card(bench);
    let is_open = Memo::new(move |_| card.read().is_some());
    let transistor = move |label: &'static str,
                           names: fn(OwnCard) -> Vec<String>,
                           of: fn(&mut CardChoice) -> &mut String| {
        view! {
            <Choice
                label
                is_row=true
                options=Signal::derive(move || named(card.get().map(names).unwrap_or_default()))
                chosen=Signal::derive(move || card.get().map(|mut card| of(&mut card.choice).clone()).unwrap_or_default())
                on_choose=move |name: String| {
                    let followed = card.get_untracked().filter(|_| label == "NMOS").map(|card| card.with_nmos(name.clone()));
                    bench.report(change_card(bench, |choice| match followed {
                        Some(followed) => *choice = followed,
                        None => *of(choice) = name,
                    }));
                }
            />
        }
    };
    let dimension = move |label: &'static str, of: fn(&mut CardChoice) -> &mut f64| {
        let value = Signal::derive(move || {
            card.get()
                .map(|mut card| format!("{} nm", trimmed(*of(&mut card.choice), 7)))
                .unwrap_or_default()
        });
        let set = move |text: String| {
            let length_nm = quantity::parse_nanometres(&text, &bench.units.get_untracked())?;
            change_card(bench, |choice| *of(choice) = length_nm)
        };
        view! { <TextField label value on_commit=set /> }
    };
    view! {
        <Show when=move || is_open.get()>
            <div class="controls simulation" role="group" aria-label="Your model card">
                {transistor("NMOS", |card| card.nmos_names, |choice| &mut choice.nmos)}
                {transistor("PMOS", |card| card.pmos_names, |choice| &mut choice.pmos)}
                {dimension("Length", |choice| &mut choice.length_nm)}
                {dimension("NMOS width", |choice| &mut choice.width_nm)}
                <button on:click=move |_| bench.files.write().close_card()>"Close the card"</button>
            </div>
        </Show>
    }
    .into_any()
}
