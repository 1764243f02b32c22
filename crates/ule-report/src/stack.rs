//! A static gate's Elmore delay with the capacitance inside its stacks, which p leaves out.
//!
//! A transistor of width w has the resistance R/w, or μR/w for a PMOS, and the capacitance w·C on
//! its gate and p_inv·w·C on each diffusion. Elmore's delay at the output is Σ R_k·C_k over the
//! nodes that switch, where R_k is the voltage at node k for a unit current into the output. In a
//! tree, that is the resistance which the two share. The form for any network is that of Lin and
//! Mead, "Signal Delay in General RC Networks" (IEEE Trans. CAD, 1984).
//!
//! The Gate tab and `ule gate` show these delays, in a table that `gate` makes.

use ule_core::model::{
    BuiltGate, Control, Edge, Edges, Figures, OUTPUT_NODE, RAIL_NODE, Style, Technology,
};

/// Every level of the other inputs is tried, so the work doubles with each. An edit must stay
/// quick.
pub const MOST_INPUTS: usize = 8;

/// The worst case is chosen at so large an h that the resistance decides, and the capacitance
/// inside only breaks a tie.
const HEAVY_FANOUT: f64 = 1e3;

/// (`unloaded` + `per_copy`·h)·RC, for a gate that drives h copies of its own input.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StackDelay {
    pub unloaded: f64,
    pub per_copy: f64,
}

/// A transistor between two nodes. Node 0 is the output, 1 the ground and 2 the supply.
struct Switch {
    nodes: [usize; 2],
    control: Control,
    is_pmos: bool,
    conductance: f64,
}

const RAILS: Edges<usize> = Edges { fall: 1, rise: 2 };

struct Stacks {
    switches: Vec<Switch>,
    capacitances: Vec<f64>,
}

/// For each input, its worst delay for each edge at the output. None for a gate that is not static,
/// or is too large.
pub fn stack_delays(
    gate: &BuiltGate,
    technology: &Technology,
    shares_diffusion: bool,
) -> Option<Vec<Edges<Option<StackDelay>>>> {
    if gate.style != Style::Static || gate.inputs.len() > MOST_INPUTS {
        return None;
    }
    let figures = gate.figures(technology);
    let stacks = Stacks::new(&figures, technology.p_inv, shares_diffusion);
    let worst = |input: usize, edge: Edge| {
        let load = figures.cin(input as u8) * figures.inverter_width;
        let cases =
            (0..1 << gate.inputs.len()).filter_map(|row| stacks.delay(row, row ^ 1 << input, edge));
        let delays = cases
            .map(|(unloaded, resistance)| StackDelay { unloaded, per_copy: resistance * load });
        let loaded = |delay: &StackDelay| HEAVY_FANOUT * delay.per_copy + delay.unloaded;
        delays.max_by(|a, b| loaded(a).total_cmp(&loaded(b)))
    };
    Some((0..gate.inputs.len()).map(|input| Edges::new(|edge| worst(input, edge))).collect())
}

impl Stacks {
    fn new(figures: &Figures, p_inv: f64, shares_diffusion: bool) -> Self {
        let mut switches = Vec::new();
        let mut diffusions = vec![Vec::new(); 3];
        for edge in Edge::BOTH {
            let first_inner = diffusions.len();
            let node = |node: usize| match node {
                OUTPUT_NODE => 0,
                RAIL_NODE => RAILS[edge],
                inner => first_inner + inner - 2,
            };
            for (transistor, &width) in figures.transistors[edge].iter().zip(&figures.widths[edge])
            {
                let nodes = [transistor.drain, transistor.source].map(node);
                let is_pmos = edge == Edge::Rise;
                let conductance = if is_pmos { width / figures.mobility } else { width };
                switches.push(Switch { nodes, control: transistor.control, is_pmos, conductance });
                for node in nodes {
                    diffusions.resize(diffusions.len().max(node + 1), Vec::new());
                    diffusions[node].push(width);
                }
            }
        }
        // Two transistors in series can have one diffusion between them. The output's are all
        // counted, as in p.
        let capacitance = |(node, widths): (usize, &Vec<f64>)| match widths[..] {
            [one, other] if shares_diffusion && node > 0 => p_inv * one.max(other),
            _ => p_inv * widths.iter().sum::<f64>(),
        };
        Self { switches, capacitances: diffusions.iter().enumerate().map(capacitance).collect() }
    }

    /// In a row's number, bit k is the level of input k.
    fn conducting(&self, row: usize) -> impl Iterator<Item = &Switch> + Clone {
        self.switches.iter().filter(move |switch| {
            ((row >> switch.control.input & 1 == 1) != switch.control.is_complement)
                != switch.is_pmos
        })
    }

    /// The nodes that are joined to one.
    fn joined_to(&self, node: usize, row: usize) -> Vec<bool> {
        let mut is_joined = vec![false; self.capacitances.len()];
        is_joined[node] = true;
        while let Some(switch) = self
            .conducting(row)
            .find(|switch| is_joined[switch.nodes[0]] != is_joined[switch.nodes[1]])
        {
            for node in switch.nodes {
                is_joined[node] = true;
            }
        }
        is_joined
    }

    /// The delay with no load, and the output's resistance. None unless the change of row makes
    /// this edge.
    fn delay(&self, before: usize, after: usize, edge: Edge) -> Option<(f64, f64)> {
        let rail = RAILS[edge];
        let was_there = self.joined_to(rail, before);
        let ends_there = self.joined_to(rail, after);
        let was_driven = self.joined_to(RAILS[edge.inverted()], before)[0];
        if was_there[0] || !was_driven || !ends_there[0] || ends_there[RAILS[edge.inverted()]] {
            return None;
        }
        let nodes: Vec<_> =
            (0..ends_there.len()).filter(|&node| ends_there[node] && node != rail).collect();
        let mut matrix = vec![vec![0.0; nodes.len() + 1]; nodes.len()];
        matrix[0][nodes.len()] = 1.0;
        for switch in self.conducting(after) {
            let [one, other] =
                switch.nodes.map(|node| nodes.iter().position(|&known| known == node));
            for (near, far) in [(one, other), (other, one)] {
                let Some(near) = near else { continue };
                matrix[near][near] += switch.conductance;
                if let Some(far) = far {
                    matrix[near][far] -= switch.conductance;
                }
            }
        }
        let resistances = solve(matrix);
        // A node that was floating is taken to have the whole way to go.
        let switching = nodes.iter().zip(&resistances).filter(|(node, _)| !was_there[**node]);
        Some((
            switching.map(|(&node, resistance)| self.capacitances[node] * resistance).sum(),
            resistances[0],
        ))
    }
}

/// Gauss-Jordan elimination, with the right-hand side as the last column. A conductance matrix
/// needs no pivoting.
fn solve(mut matrix: Vec<Vec<f64>>) -> Vec<f64> {
    for pivot in 0..matrix.len() {
        let scaled: Vec<_> =
            matrix[pivot].iter().map(|value| value / matrix[pivot][pivot]).collect();
        for row in &mut matrix {
            let factor = row[pivot];
            for (value, part) in row.iter_mut().zip(&scaled) {
                *value -= factor * part;
            }
        }
        matrix[pivot] = scaled;
    }
    matrix.iter().map(|row| row[row.len() - 1]).collect()
}
