//! Where the reading of one module has got to.

use crate::formats::verilog::module::Module;
use crate::formats::verilog::tokens::Tokens;
use ule_core::error::Result;

pub(super) struct Parser<'a, 't> {
    pub tokens: &'t mut Tokens<'a>,
    pub module: Module<'a>,
    pub instances_left: usize,
}

impl Parser<'_, '_> {
    pub(super) fn list(&mut self, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.tokens.accept(",")? {
            item(self)?;
        }
        Ok(())
    }

    /// A list in round brackets, which may be empty.
    pub(super) fn bracketed(&mut self, item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        self.tokens.expect("(")?;
        if self.tokens.next != ")" {
            self.list(item)?;
        }
        self.tokens.expect(")")
    }
}
