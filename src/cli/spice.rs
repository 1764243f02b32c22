//! `ule spice`.

use super::card::Card;
use super::input::DesignFile;
use super::output::Output;
use ule_core::error::Result;
use ule_spice::deck;

#[derive(clap::Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    pub design: DesignFile,
    #[command(flatten)]
    pub card: Card,
}

pub(super) fn run(arguments: &Arguments) -> Result<Output> {
    let design = arguments.design.read()?;
    let process = arguments.card.process(&design.technology)?;
    let text = deck::write(&design, &design.size().ule.sizes(), &process)
        .map_err(|error| arguments.design.blame(error))?;
    Ok(Output { json: serde_json::json!({"deck": text}), text })
}
