//! ngspice as WebAssembly, inside the worker. `public/engine.js` is the other side.

use super::now;
use std::cell::RefCell;
use ule_app::studies::Lab;
use ule_core::error::{Error, Result};
use ule_spice::{Log, Simulator};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;

/// The other edge, or other units, then need no second run.
const WAVEFORMS_KEPT: usize = 4;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = importScripts, catch)]
    fn import_script(url: &str) -> std::result::Result<(), JsValue>;

    #[wasm_bindgen(js_name = uleLoadEngine)]
    fn load_engine(folder: &str, progress: &JsValue) -> js_sys::Promise;

    /// Gives whether it succeeded, its results and its messages.
    #[wasm_bindgen(js_name = uleRunDeck, catch)]
    fn run_deck(deck: &str) -> std::result::Result<js_sys::Array, JsValue>;

    #[wasm_bindgen(js_name = uleCard)]
    fn card(preset: &str) -> Option<String>;
}

thread_local! {
    static KEPT: RefCell<Vec<(String, Log)>> = const { RefCell::new(Vec::new()) };
}

pub(super) struct Engine {
    /// Called before each deck.
    on_deck: fn(),
}

impl Engine {
    /// At once, if it has been loaded before. `progress` is told the share that has been fetched.
    pub async fn load(folder: &str, progress: fn(f64), on_deck: fn()) -> Result<Self> {
        let failed = |_| {
            Error::new(
                "the simulator could not be loaded; check the connection, or reload if the site has been updated",
            )
        };
        if js_sys::Reflect::has(&js_sys::global(), &"uleLoadEngine".into()) != Ok(true) {
            import_script(&format!("{folder}engine.js")).map_err(failed)?;
        }
        let progress = Closure::<dyn Fn(f64)>::new(progress).into_js_value();
        JsFuture::from(load_engine(folder, &progress)).await.map_err(failed)?;
        Ok(Self { on_deck })
    }
}

impl Simulator for Engine {
    fn run(&self, deck: &str) -> Result<Log> {
        if let Some(log) = KEPT.with_borrow(|kept| {
            kept.iter().find(|(kept_deck, _)| kept_deck == deck).map(|(_, log)| log.clone())
        }) {
            return Ok(log);
        }
        (self.on_deck)();
        let outcome = run_deck(deck).map_err(|_| {
            Error::new("ngspice could not be started; the browser may be short of memory")
        })?;
        let [results, messages] =
            [1, 2].map(|index| outcome.get(index).as_string().unwrap_or_default());
        let log = Log { results, messages }.checked(outcome.get(0).is_truthy())?;
        if deck.contains("\n.print ") {
            KEPT.with_borrow_mut(|kept| {
                kept.insert(0, (deck.into(), log.clone()));
                kept.truncate(WAVEFORMS_KEPT);
            });
        }
        Ok(log)
    }
}

impl Lab for Engine {
    fn card_of(&self, preset: &str) -> Result<String> {
        card(preset).ok_or_else(|| Error::new(format!("the site has no model card for {preset}")))
    }

    fn now_ms(&self) -> f64 {
        now()
    }
}
