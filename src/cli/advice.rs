//! The flag that lets advice change more cells, and advice as lines of text.

use ule_core::formats::text::one_line;
use ule_core::model::freedom::Freedom;
use ule_report::advice::{Advice, Relaxation};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Allowed {
    /// Hold buffers, delay cells, and cells on a hold path
    Hold,
    /// The clock network
    Clock,
    /// A cell's threshold (Vt)
    #[value(alias = "flavor", alias = "flavour")]
    Vt,
}

#[derive(clap::Args)]
pub(super) struct Allow {
    /// Allow changes to what advice otherwise leaves alone; part several with commas
    #[arg(long, value_enum, value_name = "WHAT", value_delimiter = ',')]
    allow: Vec<Allowed>,
}

impl Allow {
    pub fn freedom(&self) -> Freedom {
        let has = |what: Allowed| self.allow.contains(&what);
        Freedom { hold: has(Allowed::Hold), clock: has(Allowed::Clock), vt: has(Allowed::Vt) }
    }
}

pub(super) fn lines(sentences: &[String]) -> String {
    sentences.iter().map(|sentence| one_line(sentence) + "\n").collect()
}

/// The notes and the warnings, with the flag that they speak of.
pub(super) fn text(advice: &Advice) -> String {
    let mut text = lines(&advice.notes) + &super::output::warning_lines(&advice.warnings);
    if advice.relaxations.contains(&Relaxation::KeptCells) {
        text += "To allow such changes, give --allow hold, clock or vt.\n";
    }
    text
}
