//! Where a circuit's sinks are on its forked wires, and its ideal inputs with their budget.

use super::{Circuit, Drive, Node};
use crate::error::{Error, Result, quoted};
use crate::model::NetId;
use crate::model::wire_tree::Point;

/// A budget that leaves a gate less than this is taken for a slip. Any size far below 1 would do.
const LEAST_USEFUL_SIZE: f64 = 1e-3;

impl Circuit {
    /// Where a gate reads a net whose wire forks: at the point with its name, or else at `next`, or
    /// else at the driver.
    pub fn point_of_sink(&self, net: NetId, sink: &str) -> Point {
        let tree = self.gate(net)?.stage.tree.as_ref()?;
        tree.point_called(sink).or(tree.next())
    }

    /// The same for a net's outputs, which go by their port's name or by the net's.
    pub fn points_of_outputs(&self, net: NetId) -> impl Iterator<Item = Point> {
        let outputs = self.outputs.iter().filter(move |output| output.net == net);
        outputs.map(move |output| {
            self.point_of_sink(net, output.port.as_deref().unwrap_or(self.net_name(net)))
        })
    }

    fn forked_nets(&self) -> impl Iterator<Item = NetId> {
        self.numbered_gates().filter(|(_, gate)| gate.stage.tree.is_some()).map(|(net, _)| net)
    }

    /// The sinks of forked wires that no piece leads to, each with its net. They sit at the net's
    /// driver.
    pub fn unplaced_sinks(&self) -> Vec<(&str, &str)> {
        let is_forked =
            |net: &&NetId| self.gate(**net).is_some_and(|gate| gate.stage.tree.is_some());
        let pins = self.gates.iter().flat_map(|gate| {
            gate.inputs.iter().filter(is_forked).map(move |&net| (gate.name(), net))
        });
        let outputs = self
            .outputs
            .iter()
            .filter(|end| is_forked(&&end.net))
            .map(|end| (end.port.as_deref().unwrap_or(self.net_name(end.net)), end.net));
        let unplaced =
            pins.chain(outputs).filter(|&(sink, net)| self.point_of_sink(net, sink).is_none());
        unplaced.map(|(sink, net)| (sink, self.net_name(net))).collect()
    }

    pub fn drive(&self, net: NetId) -> Option<Drive> {
        self.inputs.get(net.number()).map(|input| input.drive)
    }

    /// Nothing pays for such a gate's inputs, so it would grow without end. It keeps the size that
    /// it has.
    pub fn reads_only_ideal_inputs(&self, gate: &Node<NetId>) -> bool {
        !gate.inputs.is_empty()
            && gate.inputs.iter().all(|&net| self.drive(net) == Some(Drive::Ideal))
    }

    /// Each gate that draws on the budget, with what it draws at size 1.
    pub fn budget_shares(&self) -> Vec<(NetId, f64)> {
        let share = |(net, gate): (NetId, &Node<NetId>)| {
            let pins = (0..gate.inputs.len())
                .filter(|&pin| self.drive(gate.inputs[pin]) == Some(Drive::Budgeted));
            let unit_ff = pins
                .map(|pin| gate.gate_from(pin))
                .map(|(entered, position)| self.technology.input(&entered, position).1)
                .reduce(|a, b| a + b)?;
            Some((net, unit_ff))
        };
        if self.budget_ff.is_some() {
            self.numbered_gates().filter_map(share).collect()
        } else {
            Vec::new()
        }
    }

    fn size_range(&self, net: NetId) -> (f64, f64) {
        self.gate(net).map_or((0.0, 0.0), |gate| gate.stage.size_range(&self.technology))
    }

    /// Shrinks the free gates on the budget towards their least sizes, if they are over it.
    pub fn fit_to_budget(&self, sizes: &mut [f64]) {
        let Some(budget_ff) = self.budget_ff else { return };
        let shares = self.budget_shares();
        let least_ff: f64 =
            shares.iter().map(|&(net, unit_ff)| unit_ff * self.size_range(net).0).sum();
        let now_ff: f64 = shares.iter().map(|&(net, unit_ff)| unit_ff * sizes[net]).sum();
        if now_ff > budget_ff.max(least_ff) {
            for (net, _) in shares {
                let least = self.size_range(net).0;
                sizes[net] = least
                    + (sizes[net] - least) * (budget_ff - least_ff).max(0.0) / (now_ff - least_ff);
            }
        }
    }

    pub(super) fn with_checked_ends(self) -> Result<Self> {
        if let Some(net) = self
            .forked_nets()
            .find(|&net| self.points_of_outputs(net).min() != self.points_of_outputs(net).max())
        {
            return Err(Error::new(format!(
                "the outputs of {} must all be at one point of its wire",
                quoted(self.net_name(net))
            )));
        }
        let Some(budget_ff) = self.budget_ff else { return Ok(self) };
        if self.has_cells() {
            return Err(Error::at("budget_ff", "is not for a circuit of library cells"));
        }
        let least = |net: NetId| {
            self.gate(net)
                .filter(|gate| !gate.stage.is_applied())
                .map_or(0.0, |_| self.size_range(net).0)
        };
        let least_ff: f64 =
            self.budget_shares().iter().map(|&(net, unit_ff)| unit_ff * least(net)).sum();
        if least_ff > budget_ff * (1.0 + 1e-9) {
            let cause = format!(
                "is {budget_ff} fF, but the gates on it need {least_ff:.4} fF at their least or given sizes"
            );
            return Err(Error::at("budget_ff", cause));
        }
        // With no least size, a gate that is left next to nothing would take next to for ever.
        let starved = self.budget_shares().into_iter().find(|&(net, unit_ff)| {
            let (least, most) = self.size_range(net);
            least < most && least + (budget_ff - least_ff).max(0.0) / unit_ff < LEAST_USEFUL_SIZE
        });
        if let Some((net, _)) = starved {
            let name = quoted(self.net_name(net));
            return Err(Error::at(
                "budget_ff",
                format!("is {budget_ff} fF, which leaves nothing for the gate {name}"),
            ));
        }
        Ok(self)
    }
}
