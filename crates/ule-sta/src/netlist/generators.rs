//! Adders, decoders and multiplexers of a chosen width. They are the textbook structures, as in
//! Weste and Harris, *CMOS VLSI Design*.

use super::Conditions;
use super::builder::Builder;
use super::builder::Function::{And, Nand, Xor};
use ule_core::error::{Error, Result};
use ule_core::model::{Circuit, Technology};

/// Bits in a lookahead group or a skip block. Four is the textbook size: a group's gates widen with
/// each bit.
const GROUP: usize = 4;
/// A decoder or a multiplexer doubles with each bit, and an adder only grows by a few gates. Both
/// are round numbers that stay under the limit on a circuit's gates.
const MOST_ADDRESS_BITS: usize = 12;
const MOST_ADDER_BITS: usize = 1024;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Default, serde::Serialize, serde::Deserialize)]
pub enum Generator {
    Ripple,
    Lookahead,
    #[default]
    Skip,
    Decoder,
    Multiplexer,
}

impl Generator {
    pub const ALL: [Self; 5] =
        [Self::Ripple, Self::Lookahead, Self::Skip, Self::Decoder, Self::Multiplexer];

    pub fn label(self) -> &'static str {
        match self {
            Self::Ripple => "ripple-carry adder",
            Self::Lookahead => "carry-lookahead adder",
            Self::Skip => "carry-skip adder",
            Self::Decoder => "decoder",
            Self::Multiplexer => "multiplexer",
        }
    }

    /// `bits` is the width of an adder's operands, or of an address.
    pub fn make(
        self,
        bits: usize,
        technology: &Technology,
        conditions: Conditions,
    ) -> Result<Circuit> {
        let most = if matches!(self, Self::Decoder | Self::Multiplexer) {
            MOST_ADDRESS_BITS
        } else {
            MOST_ADDER_BITS
        };
        if !(1..=most).contains(&bits) {
            return Err(Error::new(format!(
                "a {} can have 1 to {most} bits, not {bits}",
                self.label()
            )));
        }
        let mut builder =
            Builder::new(&format!("{bits}-bit {}", self.label()), technology, conditions)?;
        match self {
            Self::Decoder => decoder(&mut builder, bits),
            Self::Multiplexer => multiplexer(&mut builder, bits),
            _ => adder(&mut builder, self, bits),
        }
        builder.finish()
    }
}

fn bus(builder: &mut Builder, name: &str, bits: usize) -> Vec<String> {
    (0..bits).map(|bit| builder.input(format!("{name}{bit}"))).collect()
}

/// Inputs a, b and c0; outputs s and the last carry.
fn adder(builder: &mut Builder, kind: Generator, bits: usize) {
    let a = bus(builder, "a", bits);
    let b = bus(builder, "b", bits);
    let mut carry = builder.input("c0".into());
    for first in (0..bits).step_by(GROUP) {
        let group_carry = carry.clone();
        let last = (first + GROUP).min(bits) - 1;
        let mut propagates = Vec::new();
        let mut generates = Vec::new();
        for bit in first..=last {
            let operands = [a[bit].clone(), b[bit].clone()];
            let propagate = builder.add(format!("p{bit}"), Xor, &operands);
            let not_generate = builder.add(format!("ng{bit}"), Nand, &operands);
            let sum = builder.add(format!("s{bit}"), Xor, &[carry.clone(), propagate.clone()]);
            builder.output(sum, None);
            propagates.push(propagate.clone());
            // The carry is a NAND of terms, each of which is low for one way in which a carry
            // arises.
            let mut terms = vec![not_generate.clone()];
            let mut passing = |from: usize, source: &String| {
                builder.add(
                    format!("t{bit}_{from}"),
                    Nand,
                    &[std::slice::from_ref(source), &propagates[from - first..]].concat(),
                )
            };
            if kind == Generator::Lookahead {
                terms.extend(
                    [&group_carry]
                        .into_iter()
                        .chain(&generates)
                        .zip(first..)
                        .map(|(source, from)| passing(from, source)),
                );
                if bit < last {
                    generates.push(builder.add(format!("g{bit}"), Nand, &[not_generate]));
                }
            } else {
                terms.push(passing(bit, &carry));
                if kind == Generator::Skip && bit == last && bit > first {
                    terms.push(passing(first, &group_carry));
                }
            }
            carry = builder.add(format!("c{}", bit + 1), Nand, &terms);
        }
    }
    builder.output(carry, None);
}

/// Inputs a; output k is high for the address k. A wide one decodes pairs of bits first.
fn decoder(builder: &mut Builder, bits: usize) {
    let address = bus(builder, "a", bits);
    let both_ways = |bit: String| {
        let low = builder.add(format!("n{bit}"), Nand, std::slice::from_ref(&bit));
        [low.clone(), builder.add(format!("t{bit}"), Nand, &[low])]
    };
    let literals: Vec<_> = address.into_iter().map(both_ways).collect();
    let predecode = |(pair, literals): (usize, &[[String; 2]])| match literals {
        [low, high] if bits > 3 => vec![
            (0..4)
                .map(|value| {
                    builder.add(
                        format!("d{pair}_{value}"),
                        And,
                        &[low[value & 1].clone(), high[value >> 1].clone()],
                    )
                })
                .collect(),
        ],
        _ => literals.iter().map(|literal| literal.to_vec()).collect(),
    };
    let digits: Vec<Vec<String>> = literals.chunks(2).enumerate().flat_map(predecode).collect();
    for word in 0..1 << bits {
        let lines = digits.iter().scan(word, |rest, lines| {
            Some(lines[std::mem::replace(rest, *rest / lines.len()) % lines.len()].clone())
        });
        let line = builder.add(format!("y{word}"), And, &lines.collect::<Vec<_>>());
        builder.output(line, None);
    }
}

/// Inputs d and s; the output y is the d that s numbers. A tree of two-way multiplexers.
fn multiplexer(builder: &mut Builder, bits: usize) {
    let mut data = bus(builder, "d", 1 << bits);
    for (level, select) in bus(builder, "s", bits).into_iter().enumerate() {
        let selects =
            [builder.add(format!("n{select}"), Nand, std::slice::from_ref(&select)), select];
        let choose = |(index, pair): (usize, &[String])| {
            let terms = [0, 1].map(|side| {
                builder.add(
                    format!("m{level}_{index}_{side}"),
                    Nand,
                    &[pair[side].clone(), selects[side].clone()],
                )
            });
            builder.add(
                if level + 1 == bits { "y".into() } else { format!("m{level}_{index}") },
                Nand,
                &terms,
            )
        };
        data = data.chunks(2).enumerate().map(choose).collect();
    }
    builder.output(data.remove(0), None);
}
