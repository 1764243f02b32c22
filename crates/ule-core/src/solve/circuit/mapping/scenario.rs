//! One guess at a netlist's surroundings, under which each change of cells is judged.

use crate::delay::Model;
use crate::delay::ceff::Excess;
use crate::delay::network::Network;
use crate::model::NetId;
use crate::model::circuit::{Circuit, Output, usual_load_ff};
use crate::timing::circuit::TimedCircuit;
use crate::timing::clocking::{Clocking, MAX_DOMAINS};
use std::collections::HashMap;

/// The cost is this norm of the endpoints' arrivals, so that the search can work on one of several
/// critical paths. A judgement: a path that is 10% shorter counts a seventieth as much.
const NORM: i32 = 40;
/// A wire that is not known is taken to bring its driver's load up to this fan-out, in inverters of
/// the driver's strength. It is about logical effort's best stage effort.
const USUAL_FANOUT: f64 = 4.0;
/// With guessed wires, arrivals are in doubt by this share of the longest path. A judgement: more
/// refuses good changes, and less lets a path that is nearly critical be slowed.
const DOUBT: f64 = 0.1;
/// A path may get this much slower, as a share, before that counts as harm. It only absorbs
/// rounding.
const ROUNDING: f64 = 1e-9;

/// The longest path, by the domains that launch and capture it.
type Longest = [[f64; MAX_DOMAINS]; MAX_DOMAINS];

/// The same netlist with a guess at the wires that it does not have, or None if it has them all.
///
/// A strong cell with few sinks was most likely chosen for a long wire. Each sink also brings some
/// wire of its own.
pub(super) fn with_likely_wires(circuit: &Circuit, network: &Network) -> Option<Circuit> {
    let sizes = circuit.sizes();
    let c0_ff = circuit.technology.c0_ff;
    let loads_ff = network.loads_ff(&sizes);
    let mut fanouts = circuit.fanouts();
    // A load that was given for a port is taken to have the port's wire in it.
    let is_port =
        |output: &&Output<NetId>| !output.port.as_deref().is_some_and(|port| port.contains('/'));
    for output in circuit
        .outputs
        .iter()
        .filter(is_port)
        .filter(|port| port.load_ff != usual_load_ff(&circuit.technology))
    {
        fanouts[output.net] -= 1;
    }
    let mut wired = circuit.clone();
    for (net, gate) in circuit.nets().skip(circuit.inputs.len()).zip(&mut wired.gates) {
        let is_from_netlist = gate.stage.gate.cell().is_some_and(|cell| cell.was.is_some());
        if is_from_netlist && !gate.stage.has_wire() && fanouts[net] > 0 {
            let suited_ff = USUAL_FANOUT * sizes[net] * c0_ff - loads_ff[net];
            gate.stage.near_load_ff += suited_ff.max(fanouts[net] as f64 * c0_ff);
        }
    }
    (wired != *circuit).then_some(wired)
}

fn registers(circuit: &Circuit) -> Vec<Option<NetId>> {
    let launching = circuit.numbered_gates().filter(|(_, gate)| gate.stage.is_clocked());
    let nets: HashMap<_, _> =
        launching.filter_map(|(net, gate)| Some((gate.instance()?, net))).collect();
    circuit
        .outputs
        .iter()
        .map(|end| nets.get(end.port.as_deref()?.rsplit_once('/')?.0).copied())
        .collect()
}

fn with_doubt(TimedCircuit { graph, clocking }: TimedCircuit, doubt_ps: f64) -> TimedCircuit {
    TimedCircuit { graph: graph.with_doubt(doubt_ps), clocking }
}

pub(super) struct Scenario<'a> {
    pub circuit: Circuit,
    network: &'a Network,
    pub timed: TimedCircuit,
    doubt_ps: f64,
    /// For each endpoint, the net that its register drives.
    registers: Vec<Option<NetId>>,
    /// As they were with the given cells.
    given_longest_ps: Longest,
    given_delay_ps: f64,
    /// None for a guess, whose loads say nothing about limits.
    given_excess: Option<Vec<Excess>>,
}

impl<'a> Scenario<'a> {
    pub fn told(circuit: Circuit, network: &'a Network) -> Self {
        let mut scenario = Self::new(circuit, network, 0.0);
        let graph = &scenario.timed.graph;
        scenario.given_excess = Some(graph.nets().map(|net| graph.excess(net)).collect());
        scenario
    }

    /// With guessed wires, a path that is nearly critical may be the critical one, so it must not
    /// be slowed for free.
    pub fn guessed(circuit: Circuit, network: &'a Network) -> Self {
        Self::new(circuit, network, DOUBT)
    }

    /// `doubt` is a share of the longest path.
    fn new(circuit: Circuit, network: &'a Network, doubt: f64) -> Self {
        let timed = TimedCircuit::new(&circuit, network);
        let doubt_ps = doubt * timed.times().delay_ps;
        let mut scenario = Self {
            timed: with_doubt(timed, doubt_ps),
            registers: registers(&circuit),
            circuit,
            network,
            doubt_ps,
            given_longest_ps: Longest::default(),
            given_delay_ps: 0.0,
            given_excess: None,
        };
        let mut longest_ps = [[f64::NEG_INFINITY; MAX_DOMAINS]; MAX_DOMAINS];
        let mut slowest_ps = f64::MIN_POSITIVE;
        scenario.each_endpoint(|launch, capture, delay_ps| {
            longest_ps[launch][capture] = longest_ps[launch][capture].max(delay_ps);
            slowest_ps = slowest_ps.max(delay_ps);
        });
        scenario.given_longest_ps = longest_ps;
        scenario.given_delay_ps = slowest_ps;
        scenario
    }

    /// Visits the longest path from each domain to each endpoint: its two domains, and its delay
    /// with any growth in setup time.
    fn each_endpoint(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let clocking = &self.timed.clocking;
        for (&(tap, capture), register) in clocking.captures.iter().zip(&self.registers) {
            let register = register.and_then(|net| self.circuit.cell(net));
            let setup_ps = register.map_or(0.0, |register| register.more_setup_ps(register.member));
            for launch in clocking.domains() {
                let delay_ps = self.timed.graph.signals_at(tap).arrivals_ps[launch].most();
                if delay_ps.is_finite() {
                    visit(launch, capture, delay_ps + setup_ps);
                }
            }
        }
    }

    /// About the longest path, over what it was. None if the longest path between some two domains
    /// has become slower: with no constraints, any of those may be the one that fails.
    pub fn cost(&self) -> Option<f64> {
        let mut sum = 0.0;
        let mut does_harm = false;
        self.each_endpoint(|launch, capture, delay_ps| {
            let given_ps = self.given_longest_ps[launch][capture];
            does_harm |= delay_ps > given_ps + ROUNDING * given_ps.abs();
            sum += (delay_ps.max(0.0) / self.given_delay_ps).powi(NORM);
        });
        (!does_harm).then(|| f64::powf(sum, 1.0 / f64::from(NORM)))
    }

    /// The share by which the longest path has become shorter.
    pub fn gain(&self) -> f64 {
        let mut longest_ps = 0f64;
        self.each_endpoint(|_, _, delay_ps| longest_ps = longest_ps.max(delay_ps));
        1.0 - longest_ps / self.given_delay_ps
    }

    /// Whether a net is further past a limit than it was with the given cells.
    pub fn breaks_limit(&self, net: NetId) -> bool {
        self.given_excess
            .as_ref()
            .is_some_and(|given| self.timed.graph.excess(net).over(given[net]) > ROUNDING)
    }

    /// With no doubt, and with a whole period for every path: for telling which gates are worth
    /// trying.
    pub fn timed_plainly(&self) -> TimedCircuit {
        TimedCircuit::by(
            Model::TABLES,
            &self.circuit,
            self.network,
            &self.circuit.sizes(),
            Clocking::none(&self.circuit),
        )
    }

    /// After many of the circuit's cells have been set.
    pub fn time_anew(&mut self) {
        self.timed = with_doubt(TimedCircuit::new(&self.circuit, self.network), self.doubt_ps);
    }
}
