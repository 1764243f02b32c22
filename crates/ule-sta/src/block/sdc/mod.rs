//! SDC: a Tcl script whose commands constrain a block.

mod clocks;
mod exceptions;
mod objects;
mod options;
mod ports;
mod queries;
mod reader;
mod settings;

use super::constraints::{Constraints, PortConstraints};
use super::design::Block;
use crate::formats::tcl;
use crate::formats::tcl::{Budget, Host};
use reader::Reader;
pub use reader::Skipped;
use ule_core::error::{Error, Result};

/// It is a judgement: room for the SDC that a tool writes out pin by pin, within a browser's
/// memory.
pub const MAX_BYTES: usize = 64 << 20;

pub(super) fn read(text: &str, block: &Block) -> Result<(Constraints, Vec<Skipped>)> {
    let mut reader = Reader {
        block,
        constraints: Constraints {
            port_constraints: vec![PortConstraints::default(); block.ports.len()],
            ..Constraints::default()
        },
        recipes: Vec::new(),
        unit_ps: block.cells.unit_ps,
        unit_ff: block.cells.unit_ff,
        unit_kohm: block.cells.unit_kohm,
        line: 0,
        command: String::new(),
        steps: 0,
        skipped: Vec::new(),
    };
    tcl::run(text, &mut reader)?;
    reader.make_generated_clocks();
    reader.skipped.sort_by_key(|skipped| skipped.line);
    Ok((reader.constraints, reader.skipped))
}

impl Host for Reader<'_> {
    fn call(
        &mut self,
        line: usize,
        name: &str,
        words: &[&str],
        budget: &mut Budget,
    ) -> Option<Result<String>> {
        let name = name.strip_prefix("sta::").unwrap_or(name);
        (self.line, self.command, self.steps) = (line, name.into(), 0);
        let outcome = self.query(name, words).or_else(|| {
            let done = (self.clock_command(name, words))
                .or_else(|| self.port_command(name, words))
                .or_else(|| self.exception_command(name, words))
                .or_else(|| self.setting_command(name, words));
            done.map(|done| done.map(|()| String::new()))
        });
        outcome.map(|outcome| budget.spend(self.steps).and(outcome))
    }

    fn skip(&mut self, line: usize, command: &str, cause: &Error) {
        (self.line, self.command) = (line, command.into());
        self.note(cause.to_string());
    }
}
