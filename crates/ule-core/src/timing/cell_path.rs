//! A path of library cells, to be timed with other members of their families in the places of its
//! own.

use super::graph::Graph;
use super::ids::{PinId, TapId};
use super::path::{DOMAINS, net_of};
use super::signals::{Passage, Signals};
use crate::delay::Model;
use crate::delay::load::{Load, Sink};
use crate::delay::pin::GatePin;
use crate::error::Result;
use crate::model::cells::{CellGate, Member};
use crate::model::{Design, NetId};

pub struct CellPath<'a> {
    pub design: &'a Design,
    pub gates: Vec<&'a CellGate>,
    /// With the design's own cells.
    pub graph: Graph,
}

impl<'a> CellPath<'a> {
    pub fn new(design: &'a Design) -> Result<Self> {
        let graph = Graph::of_path(design, Model::TABLES, &[])?;
        Ok(Self {
            design,
            gates: design.stages.iter().filter_map(|stage| stage.gate.cell()).collect(),
            graph,
        })
    }

    /// Whether a stage has been put among cells that were imported.
    pub fn is_added(&self, stage: usize) -> bool {
        let gate = self.gates[stage];
        gate.was.is_none() && gate.instance.is_none() && self.gates[0].was.is_some()
    }

    pub fn members(&self) -> Vec<usize> {
        self.gates.iter().map(|gate| gate.member).collect()
    }

    pub fn cell(&self, stage: usize, member: usize) -> &'a Member {
        &self.gates[stage].family.members[member]
    }

    pub fn start(&self) -> &Signals {
        self.graph.signals(NetId::new(0))
    }

    /// At the far end of a stage, with the design's own cells.
    pub fn signals(&self, stage: usize) -> &Signals {
        self.graph.signals(net_of(stage))
    }

    pub(crate) fn end(&self) -> &Signals {
        self.signals(self.gates.len() - 1)
    }

    pub fn delay_ps(&self) -> f64 {
        self.end().path_delay_ps(self.design)
    }

    fn pin(&self, stage: usize, member: usize) -> GatePin {
        let mut pin = self.graph.input(PinId { gate: net_of(stage), place: 0 }).pin.clone();
        if let Some(cell) = &mut pin.cell {
            cell.member = member;
        }
        pin
    }

    /// What a stage would drive. `next` is the member that the next stage has, if there is such a
    /// stage.
    pub fn load(&self, stage: usize, next: Option<usize>) -> Load {
        let next = next.map(|member| self.pin(stage + 1, member));
        let sink = next.iter().map(|pin| Sink { pin, size: 1.0, tap: 0, is_repeat: false });
        let mut load = [Load::default()];
        self.graph.wiring(net_of(stage)).set_loads_of_cells(sink, &mut load);
        load[0]
    }

    /// What one member would make of an input, in a stage's place.
    pub fn output(&self, stage: usize, member: usize, load: &Load, input: &Signals) -> Signals {
        let gate = net_of(stage);
        let drawn = self.graph.passage(PinId { gate, place: 0 }, TapId::first(gate));
        Passage { pin: &self.pin(stage, member), load, input, ..drawn }.output(DOMAINS)
    }

    /// The signals at the far end of each stage, if the stages had these members.
    pub(crate) fn signals_with(&self, members: &[usize]) -> impl Iterator<Item = Signals> {
        members.iter().enumerate().scan(*self.start(), move |signals, (stage, &member)| {
            *signals = self.output(
                stage,
                member,
                &self.load(stage, members.get(stage + 1).copied()),
                signals,
            );
            Some(*signals)
        })
    }

    pub fn delay_with_ps(&self, members: &[usize]) -> f64 {
        self.signals_with(members).last().unwrap_or(*self.start()).path_delay_ps(self.design)
    }
}
