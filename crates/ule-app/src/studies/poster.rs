//! The first screen's drawing and result, as HTML that a first visit shows until the solver has
//! come.

use crate::charts::Theme;
use crate::drawing::{BAR_NAMES, Layout, Schematic, bar_length, delay_bar, drawing_legend};
use crate::storage::gallery;
use ule_core::formats::rich;
use ule_report::analysis::{Analysis, Method};
use ule_report::verdict::verdict;

pub fn poster() -> String {
    let document = gallery::first_screen();
    let (analysis, units) = (Analysis::new(document.design.clone()), document.units());
    let layout = Layout::new(&analysis.design);
    let [light, dark] = [Theme::Light, Theme::Dark].map(|theme| {
        Schematic::still(&analysis, &layout, &units, theme).window(0.0, layout.width, 1.0)
    });
    let bar = |(method, id, name): (Method, &str, &str)| {
        let sized = analysis.sized(method);
        let (length, pieces) = (
            bar_length(&analysis, method),
            delay_bar(sized, document.view.selection.stage, &units),
        );
        let delay = units.delay(sized.delay_ps);
        format!(
            "<span class=\"{id}\">{name}</span><strong class=\"{id}\">{delay}</strong><div class=\"bar {id}\" style=\"scale:{length}\">{pieces}</div>"
        )
    };
    let verdict = verdict(&analysis, &units);
    format!(
        "<style>.poster{{{light_inks}}}.dark .poster{{{dark_inks}}}</style>\
         <div class=\"poster\"><header><h1>ULE Workbench</h1><p class=\"muted\" role=\"status\">Loading the solver…</p></header>\
         <section class=\"card\"><div class=\"themes\">{light}{dark}</div><p class=\"legend muted\">{legend}</p></section>\
         <section class=\"card delays\"><div class=\"bars\">{bars}</div><div class=\"verdict\"><h2>{}</h2><p>{}</p></div></section></div>",
        verdict.headline,
        verdict.detail,
        light_inks = Theme::Light.css_variables(),
        dark_inks = Theme::Dark.css_variables(),
        legend = rich::html(&drawing_legend(&document, &analysis, &units, true)),
        bars = BAR_NAMES.map(bar).concat(),
    )
}
