//! The Simulate button of the first screen. For a technology with no transistors, it is itself the
//! offer of a process.

use super::workbench::{Workbench, workbench};
use super::{browser, worker};
use leptos::prelude::*;
use ule_app::editor::{Experiment, Tab, Workspace};
use ule_app::studies::{Readiness, usual_process};

impl Workbench {
    pub fn has_own_card(self) -> bool {
        self.files.read().card.is_some()
    }

    /// Moves the design to the process that is on offer, if one is.
    pub fn take_process(self) {
        if let Readiness::Offer(label, edit) =
            untrack(|| Readiness::of(&self.design.get(), &self.units.get(), self.has_own_card()))
        {
            self.apply(&edit);
            self.inform_briefly(format!(
                "The design is now in {label}, which has transistors, and is sized again. Undo takes it back."
            ));
        }
    }
}

/// On a phone it lies below the screen.
fn reveal_the_tab() {
    let (_, height) = browser::window_size();
    let panel = document().query_selector("[role=tabpanel]").ok().flatten();
    panel
        .filter(|panel| panel.get_bounding_client_rect().top() > 0.7 * height)
        .inspect(|panel| panel.scroll_into_view());
}

#[component]
pub(super) fn SimulateButton() -> impl IntoView {
    let bench = workbench();
    let has_cells = Memo::new(move |_| bench.design.read().has_cells());
    let has_simulator = worker::simulator_folder().is_some();
    let offered = Memo::new(move |_| {
        let usual = usual_process(&bench.design.read().technology).map(|preset| preset.label);
        usual.filter(|_| !bench.has_own_card())
    });
    let simulate = move |_| {
        if offered.get_untracked().is_some() {
            bench.take_process();
        }
        bench.set_view(|view| {
            if view.tab != Tab::Simulate {
                view.simulation.experiment = Experiment::Waveforms;
            }
            (view.workspace, view.tab) = (Workspace::Path, Tab::Simulate);
        });
        bench.ask_to_simulate();
        request_animation_frame(reveal_the_tab);
    };
    view! {
        <button
            class="primary simulate"
            data-testid="simulate"
            title="Check the delay with ngspice, a circuit simulator, in this browser"
            hidden=move || has_cells.get() || !has_simulator
            on:click=simulate
        >
            "Simulate" {move || offered.get().map(|label| view! { " " <small>"in " {label}</small> })}
        </button>
    }
}
