//! Logic functions as static CMOS stages of at most four inputs.

use super::Conditions;
use std::collections::HashSet;
use ule_core::error::Result;
use ule_core::model::{
    Circuit, Draft, Gate, Input, Node, Output, Stage, Technology, Topology, Wire,
};

/// The usual limit on a static CMOS stack, whose parasitic delay grows as the square of its height.
const WIDEST: usize = 4;
/// Where none is given. They are only round, plausible values: a short wire between cells, and a
/// load that makes the last gate worth sizing.
const USUAL_WIRE_UM: f64 = 20.0;
const USUAL_LOAD_FF: f64 = 20.0;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Function {
    And,
    Nand,
    Or,
    Nor,
    Xor,
    Xnor,
}

pub(super) struct Builder {
    pub draft: Draft,
    conditions: Conditions,
    wire: Option<Wire>,
    /// Names that an inner net must not take.
    pub reserved: HashSet<String>,
    inner_nets: usize,
}

impl Builder {
    pub fn new(name: &str, technology: &Technology, conditions: Conditions) -> Result<Self> {
        let wire = conditions.wire(USUAL_WIRE_UM, technology)?;
        Ok(Self {
            draft: Draft::new(name, technology.clone()),
            conditions,
            wire,
            reserved: HashSet::new(),
            inner_nets: 0,
        })
    }

    pub fn input(&mut self, name: String) -> String {
        self.draft.inputs.push(Input::new(name.clone(), self.conditions.driver()));
        name
    }

    pub fn output(&mut self, net: String, port: Option<String>) {
        self.draft.outputs.push(Output::new(
            net,
            self.conditions.load_ff.unwrap_or(USUAL_LOAD_FF),
            port,
        ));
    }

    /// Adds the stages of a function of one or more inputs. Only the last, called `name`, has a
    /// wire.
    pub fn add(
        &mut self,
        name: impl Into<String>,
        function: Function,
        inputs: &[String],
    ) -> String {
        let name = name.into();
        self.inner_nets = 0;
        self.stages(&name, function, inputs);
        let last = self.draft.gates.last_mut().expect("every function has a stage");
        (last.stage.name, last.stage.wire) = (Some(name.clone()), self.wire);
        name
    }

    fn stages(&mut self, name: &str, function: Function, inputs: &[String]) -> String {
        use Function::*;
        let count = inputs.len();
        let (topology, inputs) = match function {
            Nand | Nor | Xnor if count == 1 => (Topology::Inv, inputs.to_vec()),
            Nand if count <= WIDEST => (Topology::Nand(count as u8), inputs.to_vec()),
            Nor if count <= WIDEST => (Topology::Nor(count as u8), inputs.to_vec()),
            Xor | Xnor if count > 1 => {
                let half = |half: &[String]| {
                    if let [only] = half { only.clone() } else { self.stages(name, Xor, half) }
                };
                (
                    if function == Xor { Topology::Xor } else { Topology::Xnor },
                    inputs.chunks(count.div_ceil(2)).map(half).collect(),
                )
            }
            // A wide AND is a NOR of NANDs, and a wide OR a NAND of NORs.
            And | Or if count > WIDEST => {
                let (first, second) = if function == And { (Nand, Nor) } else { (Nor, Nand) };
                let groups: Vec<_> = inputs
                    .chunks(count.div_ceil(count.div_ceil(WIDEST)))
                    .map(|group| self.stages(name, first, group))
                    .collect();
                return self.stages(name, second, &groups);
            }
            _ => {
                let complement = [(And, Nand), (Nand, And), (Or, Nor), (Nor, Or)]
                    .into_iter()
                    .find(|pair| pair.0 == function)
                    .map_or(Xnor, |pair| pair.1);
                (Topology::Inv, vec![self.stages(name, complement, inputs)])
            }
        };
        let net = loop {
            self.inner_nets += 1;
            let net = format!("{name}~{}", self.inner_nets);
            if !self.reserved.contains(&net) {
                break net;
            }
        };
        self.draft.gates.push(Node::new(
            Stage { name: Some(net.clone()), ..Stage::new(Gate::Standard(topology)) },
            inputs,
        ));
        net
    }

    pub fn finish(self) -> Result<Circuit> {
        self.draft.link()
    }
}
