//! One net of a SPEF file: its pins, capacitors and resistors.

use super::header::{Header, NodeName};
use super::words::Words;
use std::collections::HashMap;
use ule_core::error::Result;
use ule_core::model::{EarlyAndLate, EarlyLate};

/// Of one net. Far above a signal net's; it only bounds the memory that a hostile file can take.
const MAX_NODES: usize = 1_000_000;

/// Nodes are numbered from 0.
#[derive(Default)]
pub struct SpefNet<'a> {
    pub name: &'a str,
    /// The pins and the ports that it joins, each with its node.
    pub ends: Vec<(NodeName<'a>, usize)>,
    /// From each node to ground, with the coupling capacitors.
    pub capacitors_ff: Vec<EarlyAndLate<f64>>,
    pub resistors_kohm: Vec<(usize, usize, EarlyAndLate<f64>)>,
    /// It was given as a π model, of which only the total capacitance is read.
    pub(super) is_reduced: bool,
    pub(super) has_inductors: bool,
    numbers: HashMap<NodeName<'a>, usize>,
}

impl<'a> SpefNet<'a> {
    fn number(&mut self, node: NodeName<'a>) -> usize {
        *self.numbers.entry(node).or_insert_with(|| {
            self.capacitors_ff.push(EarlyAndLate::default());
            self.capacitors_ff.len() - 1
        })
    }

    fn ground(&mut self, node: NodeName<'a>, load_ff: EarlyAndLate<f64>) {
        let number = self.number(node);
        for side in EarlyLate::BOTH {
            self.capacitors_ff[number][side] += load_ff[side];
        }
    }

    /// After its keyword, and up to its `*END`.
    pub(super) fn read(words: &mut Words<'a>, header: &Header<'a>) -> Result<Self> {
        let Some((unit_ff, unit_kohm)) = header.unit_ff.zip(header.unit_kohm) else {
            return Err(words.fault("the file has not given its *C_UNIT and its *R_UNIT"));
        };
        let mut net = Self { name: header.net(words)?, ..Self::default() };
        let total_ff = words.value(unit_ff)?;
        let mut couplings = Vec::new();
        while !words.next.eq_ignore_ascii_case("*END") {
            let keyword = words.next;
            let is_known = net.part(words, header, (unit_ff, unit_kohm), &mut couplings)?;
            if !is_known {
                return Err(words.unexpected(if keyword.ends_with("_NET") {
                    "*END"
                } else {
                    "a part of a net"
                }));
            }
        }
        words.take();
        // The nodes that are this net's are known only now.
        for (one, other, load_ff) in couplings {
            let is_on_net = |node: &NodeName| net.numbers.contains_key(node) || node.0 == net.name;
            net.ground(if is_on_net(&one) || !is_on_net(&other) { one } else { other }, load_ff);
        }
        if net.capacitors_ff.iter().all(|load_ff| load_ff.late == 0.0) {
            net.ground(net.ends.first().map_or((net.name, None), |(first, _)| *first), total_ff);
        }
        Ok(net)
    }

    /// False if what comes next is no part of a net.
    fn part(
        &mut self,
        words: &mut Words<'a>,
        header: &Header<'a>,
        (unit_ff, unit_kohm): (f64, f64),
        couplings: &mut Vec<(NodeName<'a>, NodeName<'a>, EarlyAndLate<f64>)>,
    ) -> Result<bool> {
        const KEYWORDS: [&str; 19] = [
            "*CAP",
            "*RES",
            "*I",
            "*P",
            "*CONN",
            "*V",
            "*N",
            "*C",
            "*L",
            "*S",
            "*D",
            "*INDUC",
            "*DRIVER",
            "*CELL",
            "*C2_R1_C1",
            "*LOADS",
            "*RC",
            "*Q",
            "*K",
        ];
        let Some(keyword) =
            KEYWORDS.into_iter().find(|keyword| words.next.eq_ignore_ascii_case(keyword))
        else {
            return Ok(false);
        };
        words.take();
        self.is_reduced |= keyword == "*DRIVER";
        self.has_inductors |= keyword == "*INDUC";
        if ["*I", "*P", "*DRIVER", "*RC"].contains(&keyword) {
            let end = header.node(words)?;
            let number = self.number(end);
            self.ends.push((end, number));
        }
        while ["*CAP", "*RES"].contains(&keyword)
            && !words.is_at_keyword()
            && self.numbers.len() <= MAX_NODES
        {
            if !words.next.bytes().all(|byte| byte.is_ascii_digit()) {
                return Err(words.unexpected("the number of a capacitor or a resistor"));
            }
            words.take();
            let one = header.node(words)?;
            if keyword == "*RES" {
                let resistor =
                    (self.number(one), self.number(header.node(words)?), words.value(unit_kohm)?);
                self.resistors_kohm.push(resistor);
            } else if words.peek_value().is_some() {
                self.ground(one, words.value(unit_ff)?);
            } else {
                couplings.push((one, header.node(words)?, words.value(unit_ff)?));
            }
            skip_sensitivities(words);
        }
        if self.numbers.len() > MAX_NODES {
            return Err(words.fault("this net has more than the limit of 1,000,000 nodes"));
        }
        words.skip_to_keyword();
        Ok(true)
    }
}

/// `*SC 1:0.05 2:0.1` tells how a value would vary with the process.
fn skip_sensitivities(words: &mut Words) {
    if words.next == "*SC" {
        words.take();
        while words.next.contains(':') {
            words.take();
        }
    }
}
