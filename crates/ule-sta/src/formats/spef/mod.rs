//! SPEF (IEEE 1481): the resistors and capacitors of a routed design's wires.

mod header;
mod net;
mod words;
pub(crate) mod write;

pub use header::Header;
pub use net::SpefNet;
use ule_core::error::{Error, Result};
use ule_core::formats::number::counted;
use words::Words;

/// A judgement. SPEF is by far a block's largest file, and its text is held whole.
pub const MAX_BYTES: usize = 800 << 20;

pub(super) fn is_spef(text: &str) -> bool {
    Words::new(text).next.eq_ignore_ascii_case("*SPEF")
}

/// Hands over one net at a time, with the share of the text that has been read. Gives what was left
/// out, in sentences.
pub fn read<'a>(
    text: &'a str,
    mut take: impl FnMut(&Header<'a>, SpefNet<'a>, f64),
) -> Result<Vec<String>> {
    if !is_spef(text) {
        return Err(Error::new("this is not SPEF: it does not start with *SPEF"));
    }
    let mut words = Words::new(text);
    let mut header = Header::default();
    let mut reduced = 0;
    let mut inductive = 0;
    let mut defined = 0;
    while !words.next.is_empty() {
        let stray = words.clone();
        match words.take().to_ascii_uppercase().as_str() {
            "*D_NET" | "*R_NET" => {
                let net = SpefNet::read(&mut words, &header)?;
                reduced += usize::from(net.is_reduced);
                inductive += usize::from(net.has_inductors);
                take(&header, net, words.offset as f64 / text.len() as f64);
            }
            // Physical nets are not in the netlist.
            "*D_PNET" | "*R_PNET" => while !["*END", ""].contains(&words.take()) {},
            "*DEFINE" | "*PDEFINE" => {
                defined += 1;
                words.skip_to_keyword();
            }
            keyword if header.read(keyword, &mut words)? => {}
            _ => return Err(stray.unexpected("a keyword such as *D_NET")),
        }
    }
    let notes = [
        (
            reduced > 0,
            format!(
                "The SPEF gives {} in reduced form. Only their capacitance is read.",
                counted(reduced, "net")
            ),
        ),
        (inductive > 0, format!("The inductance of {} is left out.", counted(inductive, "net"))),
        (defined > 0, "The SPEF leaves some modules to other files, which are not read.".into()),
        (
            header.includes_pins,
            "The SPEF says that it includes the pins’ capacitance, which is then counted twice."
                .into(),
        ),
    ];
    Ok(notes.into_iter().filter_map(|(applies, note)| applies.then_some(note)).collect())
}
