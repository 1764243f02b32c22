//! ULE's balance at one gate of a block, and what it says about the gate's size.
//!
//! At the best size, a gate's resistance and its input capacitance cost the same (Morgenshtein,
//! Friedman, Ginosar and Kolodny, "Unified logical effort", IEEE Trans. VLSI 18(5), 2010).

use ule_core::formats::number::{figure, percent, rounded};
use ule_core::model::EarlyLate;
use ule_sta::block::{ArcKind, InstanceId, PathPoint, PinId, Timer, TimingArc, hops, slopes};

/// A size within these ratios of the best is said to suit. The sum of the two costs, x + 1/x, is
/// then within 2% of its least.
const WANTS_LARGER: f64 = 1.2;
const WANTS_SMALLER: f64 = 0.83;

/// A cell x times as large has 1/x of the one cost, and x times the other.
struct Balance {
    driving_ps: f64,
    loading_ps: f64,
}

impl Balance {
    fn of(timer: &Timer, output: PinId, arc: &TimingArc) -> Self {
        let block = timer.block();
        let before_kohm = block.pins[arc.from].net.map_or(0.0, |net| {
            let (wiring, net) = (timer.graph.wiring(net), &block.nets[net]);
            let node = net
                .sinks
                .iter()
                .position(|tap| tap.pin == arc.from)
                .map(|place| wiring.nodes[place]);
            let arcs = net
                .drivers
                .iter()
                .flat_map(|tap| timer.pins[tap.pin].arcs.iter().map(|before| (tap.pin, before)));
            let arcs = arcs.filter(|(_, before)| before.to_edge == arc.from_edge);
            let driver_kohm =
                arcs.map(|(pin, before)| slopes(timer, pin, before).delay_kohm).fold(0.0, f64::max);
            driver_kohm + node.map_or(0.0, |node| wiring.tree.kohm_to(node))
        });
        Self {
            driving_ps: slopes(timer, output, arc).delay_kohm * arc.ceff_ff,
            loading_ps: before_kohm
                * timer.graph.pin_load_ff(arc.from, EarlyLate::Late, arc.from_edge),
        }
    }

    /// At the best x, their sum falls by this.
    fn gain_ps(&self) -> f64 {
        (self.driving_ps.max(0.0).sqrt() - self.loading_ps.max(0.0).sqrt()).powi(2)
    }
}

/// The gate of a path that has most to gain from another size.
pub(super) fn most_promising(timer: &Timer, path: &[PathPoint]) -> Option<InstanceId> {
    let block = timer.block();
    let gains = hops(path).filter_map(|hop| {
        let id =
            block.pins[hop.output.pin].instance.filter(|&id| block.kind(id).sizes.len() > 1)?;
        Some((id, Balance::of(timer, hop.output.pin, &hop.output.arc?).gain_ps()))
    });
    gains.max_by(|a, b| a.1.total_cmp(&b.1)).map(|(id, _)| id)
}

/// For the path on show, or else for the gate's latest signal.
pub(super) fn why(timer: &Timer, id: InstanceId, path: &[PathPoint]) -> String {
    let block = timer.block();
    let on_path =
        hops(path).map(|hop| *hop.output).find(|point| block.pins[point.pin].instance == Some(id));
    let latest = || {
        let arrivals = block
            .outputs_of(id)
            .flat_map(|pin| timer.pins[pin].arrivals.iter().map(move |arrival| (pin, *arrival)));
        let (pin, arrival) = arrivals.max_by(|a, b| a.1.time_ps.total_cmp(&b.1.time_ps))?;
        timer.path_to(pin, arrival).pop()
    };
    let Some((output, arc)) =
        on_path.or_else(latest).and_then(|point| Some((point.pin, point.arc?)))
    else {
        return "No timed path goes through it.".into();
    };
    let Balance { driving_ps, loading_ps } = Balance::of(timer, output, &arc);
    let wire_ff = block.pins[output].net.map_or(0.0, |net| timer.graph.wiring(net).tree.total_ff());
    let wire_share = percent(wire_ff / timer.pins[output].load_ff[arc.to_edge].max(1e-9));
    let driving = format!(
        "Its resistance costs **{} ps** driving its Ceff, the load that it feels. Its wire is {wire_share} of the whole load.",
        figure(driving_ps)
    );
    let whose = if on_path.is_some() { "this path" } else { "its own latest path" };
    let sizes = &block.kind(id).sizes;
    let least_kohm = sizes.last().and_then(|&largest| block.cells.types[largest].kohm);
    // How many times as strong the library's largest is.
    let room = block.kind(id).kohm.zip(least_kohm).map_or(1.0, |(kohm, least)| kohm / least);
    let advice = match (driving_ps / loading_ps.max(1e-9)).sqrt() {
        ratio if ratio > WANTS_LARGER && room <= 1.0 => {
            format!("{whose} wants more drive than any cell gives: try a buffer")
        }
        ratio if ratio > room.max(WANTS_LARGER) => {
            format!("the library’s largest cell would suit {whose}")
        }
        ratio if ratio > WANTS_LARGER => {
            format!("a cell about {} times as large would suit {whose}", rounded(ratio, 2))
        }
        ratio if ratio < WANTS_SMALLER => format!("a smaller cell would suit {whose}"),
        _ => format!("its size suits {whose}"),
    };
    let balance = match arc.kind {
        ArcKind::Launch => {
            format!(
                "{driving} A larger register drives that faster, and loads the clock about the same."
            )
        }
        _ => format!(
            "Its input capacitance costs the stage before it **{} ps**. {driving} By ULE the two should be equal, so {advice}.",
            figure(loading_ps)
        ),
    };
    let remarks = [
        (
            block.kind(id).has_two_stages && arc.kind != ArcKind::Launch,
            " But it has two stages inside, which this balance does not see, so go by the table.",
        ),
        (sizes.len() <= 1, " The library offers no other size of it."),
        (
            timer.carries_clock(output),
            " It carries a clock, so a change moves every register after it.",
        ),
    ];
    let is_off_the_path = path.iter().all(|point| block.pins[point.pin].instance != Some(id));
    let start = if is_off_the_path { "**The drawn path does not go through it.** " } else { "" };
    remarks
        .into_iter()
        .filter(|(applies, _)| *applies)
        .fold(start.to_owned() + &balance, |text, (_, remark)| text + remark)
}
