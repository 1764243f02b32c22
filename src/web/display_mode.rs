//! Where the page is shown: its theme, a projector, an iframe, paper.

use super::browser::{is_embedded, parameter};
use super::store::BrowserStorage;
use super::workbench::Workbench;
use leptos::ev;
use leptos::prelude::*;
use ule_app::charts::Theme;
use ule_app::storage::Storage;
use ule_app::studies::printout;

const THEME_KEY: &str = "ule.theme";

fn theme_name(theme: Theme) -> &'static str {
    if theme == Theme::Dark { "dark" } else { "light" }
}

pub(super) fn switch_theme(bench: Workbench) {
    let theme = if bench.theme.get_untracked() == Theme::Dark { Theme::Light } else { Theme::Dark };
    bench.theme.set(theme);
    BrowserStorage.set(THEME_KEY, theme_name(theme));
}

pub(super) fn start(bench: Workbench) {
    let prefers_dark = || {
        window()
            .match_media("(prefers-color-scheme: dark)")
            .ok()
            .flatten()
            .is_some_and(|query| query.matches())
    };
    if parameter("theme")
        .or_else(|| BrowserStorage.get(THEME_KEY))
        .map_or_else(prefers_dark, |name| name == "dark")
    {
        bench.theme.set(Theme::Dark);
    }
    Effect::new(move |_| {
        let root = document().document_element()?;
        let theme = bench.theme.get();
        let modes = [
            (true, theme_name(theme)),
            (bench.is_presenting.get(), "presenting"),
            (is_embedded(), "embedded"),
        ];
        root.set_class_name(&modes.map(|(is_on, name)| if is_on { name } else { "" }).join(" "));
        root.set_attribute("style", &theme.css_variables()).ok()
    });
    let title =
        Memo::new(move |_| format!("{} · ULE Workbench", bench.editor.read().document().title()));
    Effect::new(move || document().set_title(&title.read()));
    // The browser lays out the paper before any effect could run, so the report is put in directly.
    let fill = |html: &str| {
        drop(document().get_element_by_id("printout").inspect(|paper| paper.set_inner_html(html)))
    };
    window_event_listener(ev::beforeprint, move |_| {
        let (document, analysis, units) = untrack(|| {
            (bench.editor.read().document().clone(), bench.analysis.get(), bench.units.get())
        });
        fill(&match document.hides_answers() {
            true => printout::question_sheet(&document, &analysis, &units).unwrap_or_default(),
            false => printout::report(&document, &analysis, &units),
        });
    });
    window_event_listener(ev::afterprint, move |_| fill(""));
}
