//! A gate from its Boolean function, and its networks as text.

mod syntax;

use crate::error::{Error, Result, listed, quoted};
use crate::model::built::{Basis, BuiltGate, MAX_TRANSISTORS, truth};
use crate::model::fit::Edge;
use crate::model::transistors::Network;

/// Without the `Y =` that may start it.
fn body(text: &str) -> &str {
    text.split_once('=').map_or(text, |(_, body)| body).trim()
}

/// A function that is not one inverting stage is refused with the reason, unless its inputs'
/// complements may be used.
pub fn read(text: &str, may_use_complements: bool) -> Result<BuiltGate> {
    let (inputs, pull_down) = as_written(text, may_use_complements)?;
    Ok(BuiltGate::of_function(body(text).into(), inputs, &pull_down))
}

/// A function's inputs, and its pull-down with each stack in the order of the text.
pub(super) fn as_written(text: &str, may_use_complements: bool) -> Result<(Vec<String>, Network)> {
    let text = body(text);
    refuse_gate_name(text)?;
    let mut inputs = Vec::new();
    let mut pull_down =
        syntax::parse(text, syntax::has_whole_words(text), &mut inputs)?.network(false)?;
    let count = inputs.len();
    let has_complements =
        pull_down.transistors().iter().any(|transistor| transistor.control.is_complement);
    // The inputs which, as they rise, can make the output rise.
    let mut raising = Vec::new();
    for (input, name) in (0..).zip(&inputs) {
        if has_complements && truth::can_turn(&pull_down, count, input, false) {
            raising.push(name.as_str());
        } else if pull_down.count() > count && !truth::can_turn(&pull_down, count, input, true) {
            return Err(Error::new(format!("{name} has no effect on the output; leave it out")));
        }
    }
    if has_complements && raising.is_empty() {
        pull_down = Some(truth::without_complements(&pull_down, count))
            .filter(|network| network.count() <= MAX_TRANSISTORS)
            .ok_or_else(syntax::too_large)?;
    } else if has_complements && !may_use_complements {
        let always_follows =
            (0..count as u8).all(|input| !truth::can_turn(&pull_down, count, input, true));
        let way =
            if always_follows { "Build its complement and add an inverter, or use" } else { "Use" };
        return Err(Error::new(format!(
            "one CMOS stage always inverts, but this output can rise as {} rises. {way} complemented inputs",
            listed(raising).replace(", ", " or "),
        )));
    }
    Ok((inputs, pull_down))
}

/// Such as `and2` or `NOR(A + B)`, which would read as a product of single letters.
fn refuse_gate_name(text: &str) -> Result<()> {
    const NAMES: [&str; 13] = [
        "and", "or", "xor", "xnor", "nand", "nor", "buf", "buffer", "inv", "inverter", "mux",
        "aoi", "oai",
    ];
    let (word, rest) =
        text.split_at(text.find(|c: char| !c.is_ascii_alphanumeric()).unwrap_or(text.len()));
    let family = word.trim_end_matches(|c: char| c.is_ascii_digit()).to_ascii_lowercase();
    if NAMES.contains(&family.as_str()) && (rest.is_empty() || rest.trim_start().starts_with('(')) {
        let advice = "write it with !, & and |, as in !(A | B), or name a standard gate such as nand2, nor3 or aoi21";
        return Err(Error::new(format!(
            "{} is neither a function nor a standard gate; {advice}",
            quoted(text)
        )));
    }
    Ok(())
}

/// A way to build a function that is not one inverting stage.
#[derive(Debug, Clone, PartialEq)]
pub struct Offer {
    pub gate: BuiltGate,
    /// An inverter must follow the gate. Otherwise it takes complemented inputs.
    pub adds_inverter: bool,
}

pub fn offers(text: &str) -> Vec<Offer> {
    let with_inverter =
        read(&format!("!({})", body(text)), false).map(|gate| Offer { gate, adds_inverter: true });
    let with_complements = read(text, true).map(|gate| Offer { gate, adds_inverter: false });
    if read(text, false).is_ok() {
        Vec::new()
    } else {
        [with_inverter, with_complements].into_iter().flatten().collect()
    }
}

/// Gives a gate one network as it is typed: a product is a stack from the output on, and a sum is
/// in parallel.
pub fn with_network(gate: &BuiltGate, edge: Edge, text: &str) -> Result<BuiltGate> {
    let has_long_names =
        gate.inputs.iter().any(|name| name[1..].contains(|c: char| !c.is_ascii_digit()));
    let mut inputs = gate.inputs.clone();
    let network =
        syntax::parse(text, has_long_names || syntax::has_whole_words(text), &mut inputs)?
            .network(true)?;
    match inputs.get(gate.inputs.len()) {
        None => gate.with_network(edge, network),
        Some(name) => Err(Error::new(format!(
            "{} is not one of the inputs, which are {}",
            quoted(name),
            listed(&gate.inputs)
        ))),
    }
}

/// As [`with_network`] reads it.
pub fn network_text(gate: &BuiltGate, network: &Network) -> String {
    let joined = |parts: &[Network], between: &str, in_brackets: bool| {
        let text = |part: &Network| match part {
            Network::Parallel(_) if in_brackets => format!("({})", network_text(gate, part)),
            _ => network_text(gate, part),
        };
        parts.iter().map(text).collect::<Vec<_>>().join(between)
    };
    match network {
        Network::Transistor(control) => gate.name_of(*control).replace('′', "'"),
        Network::Series(parts) => joined(parts, "&", true),
        Network::Parallel(parts) => joined(parts, " | ", false),
    }
}

pub fn text(gate: &BuiltGate) -> String {
    match &gate.basis {
        Basis::Function(text) => text.clone(),
        Basis::Standard(_) => format!("!({})", network_text(gate, &gate.networks.fall)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_same_gate() {
        let expected = read("!(A&B | C)", false).unwrap();
        for text in [
            "NOT(AB + C)",
            "(AB + C)'",
            "Y = ~(A*B+C)",
            "not (A and B or C)",
            "(A' + B')C’",
            "¬[A·B ∨ C]",
            "!(A && B || C)",
        ] {
            let gate = read(text, false).unwrap();
            assert_eq!(
                (&gate.inputs, &gate.networks),
                (&expected.inputs, &expected.networks),
                "{text}"
            );
        }
        assert_eq!(read("!(Cin & a1 | b_2)", false).unwrap().inputs, ["Cin", "a1", "b_2"]);
        assert_eq!(read("NOT(Cin AND Bx)", false).unwrap().inputs, ["Cin", "Bx"]);
        assert_eq!(read("!(A1A12b + Ci)", false).unwrap().inputs, ["A1", "A12", "b", "C", "i"]);
        assert_eq!(
            read("!(A + A'B)", false).unwrap().networks,
            read("!(A + B)", false).unwrap().networks
        );
    }

    #[test]
    fn what_is_not_one_stage_is_explained_with_offers() {
        let inverters =
            |text: &str| offers(text).iter().map(|offer| offer.adds_inverter).collect::<Vec<_>>();
        assert!(
            read("AB + C", false)
                .unwrap_err()
                .to_string()
                .contains("as A or B or C rises. Build its complement")
        );
        assert!(
            read("!(A B')", false)
                .unwrap_err()
                .to_string()
                .contains("as B rises. Use complemented")
        );
        assert_eq!(
            [inverters("AB + C"), inverters("A ^ B"), inverters("!(AB)")],
            [vec![true, false], vec![false], vec![]]
        );
    }

    #[test]
    fn nonsense_and_what_is_too_large_are_refused() {
        let long_xor = ["A", "B"].repeat(200).join("^");
        for (text, cause) in [
            ("", "ends where"),
            ("!(A + )", "input is missing"),
            ("!(A", "never closed"),
            ("!A)", "no ( before"),
            ("!(A + 1)", "no constants"),
            ("and2", "neither a function nor"),
            ("NOR(A + B)", "neither a function nor"),
            ("!(A # B)", "no meaning"),
            ("!(A + AB)", "B has no effect"),
            ("A + A'", "A has no effect"),
            ("!(ABCDEFGHIJKLMNOPQ)", "16 inputs"),
            (&long_xor, "64 transistors"),
            (&"(".repeat(900), "40 deep"),
            (&"A".repeat(2000), "1,000 characters"),
        ] {
            let message = read(text, true).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }

    #[test]
    fn a_network_that_does_something_else_is_refused_with_a_case() {
        let gate = read("!(AB + C)", false).unwrap();
        let refusal = |edge, text| with_network(&gate, edge, text).unwrap_err().to_string();
        assert_eq!(
            refusal(Edge::Fall, "A + C"),
            "with A = 1, B = 0, C = 0, this network conducts, but should not"
        );
        assert_eq!(
            refusal(Edge::Rise, "AC"),
            "with A = 1, B = 0, C = 0, this network should conduct, but does not"
        );
        assert!(refusal(Edge::Rise, "AD").contains("\"D\" is not one of the inputs"));
    }
}
