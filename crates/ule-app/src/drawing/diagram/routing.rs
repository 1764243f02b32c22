//! Wires with square corners, which keep clear of the gates.
//!
//! Before each column is a *channel*, in which each net has a vertical *track* of its own. A wire
//! that must pass other gates runs in a *lane*, under the row of the gate that it leads to. The
//! scheme is our own. Lanes are given out in the order of their left ends, as in the left-edge
//! method of channel routing.

use super::measures::{GATE_ZONE, Spot, pin_offset, row_y};
use super::placement::Cell;
use std::collections::{BTreeMap, BTreeSet};
use ule_core::delay::Network;
use ule_core::model::NetId;

const PITCH: i32 = 7;
/// Past this, nets share tracks, so that a channel is at most about two gates wide.
const MOST_TRACKS: usize = 40;
/// As many as fit between one row's words and the next row's.
const LANES: usize = 5;
const FIRST_LANE: i32 = 57;
const CHANNEL_MARGIN: i32 = 8;
/// From a column's left edge to the middle of its gates.
const TO_CENTRE: i32 = 54;

/// From a net's driver to one pin.
struct Connection {
    net: NetId,
    from: Cell,
    to: Cell,
    pin_y: i32,
    /// No gate is in the way along its driver's row.
    is_direct: bool,
}

impl Connection {
    fn channels(&self) -> impl Iterator<Item = usize> {
        (!self.is_direct).then_some(self.from.column + 1).into_iter().chain([self.to.column])
    }
}

pub(super) struct Routes {
    /// The x of the middle of each column's gates.
    pub centres: Vec<i32>,
    pub width: i32,
    /// For each pin of the network, from its driver on. It is empty for a side input.
    pub wires: Vec<Vec<Spot>>,
    /// Where a net forks.
    pub dots: Vec<Spot>,
}

/// With `has_wires` false, only the columns are laid out.
pub(super) fn route(network: &Network, cells: &[Option<Cell>], has_wires: bool) -> Routes {
    let by_row: BTreeSet<_> = cells.iter().flatten().map(|cell| (cell.row, cell.column)).collect();
    let mut connections = Vec::new();
    for gate in network.nets() {
        let pins = network.pins_of(gate);
        connections.extend(pins.iter().enumerate().map(|(place, pin)| {
            let (from, to) = cells[pin.net].zip(cells[gate]).filter(|_| has_wires)?;
            let is_direct = from.column < to.column
                && by_row
                    .range((from.row, from.column + 1)..(from.row, to.column))
                    .next()
                    .is_none();
            Some(Connection {
                net: pin.net,
                from,
                to,
                pin_y: row_y(to.row) + pin_offset(place, pins.len()),
                is_direct,
            })
        }));
    }
    let columns = cells.iter().flatten().map(|cell| cell.column + 1).max().unwrap_or(1);
    let (tracks, counts) = tracks(connections.iter().flatten(), columns + 1);
    let lanes = lanes(connections.iter().flatten());
    let mut lefts = vec![0];
    for &count in &counts {
        lefts.push(lefts[lefts.len() - 1] + 2 * CHANNEL_MARGIN + PITCH * count as i32 + GATE_ZONE);
    }
    let centres: Vec<_> =
        lefts[1..=columns].iter().map(|next| next - GATE_ZONE + TO_CENTRE).collect();
    let wire = |connection: &Connection| {
        let track_x = |channel: usize| {
            lefts[channel] + CHANNEL_MARGIN + PITCH * tracks[&(channel, connection.net)] as i32
        };
        let mut y = row_y(connection.from.row);
        let mut spots = vec![(centres[connection.from.column], y)];
        for channel in connection.channels() {
            let is_last = spots.len() > 1 || connection.is_direct;
            let next_y = if is_last {
                connection.pin_y
            } else {
                row_y(connection.to.row)
                    + FIRST_LANE
                    + 5 * lanes[&(connection.to.row, connection.net)] as i32
            };
            spots.extend([(track_x(channel), y), (track_x(channel), next_y)]);
            y = next_y;
        }
        spots.push((centres[connection.to.column] - 8, y));
        spots
    };
    let wires: Vec<_> = connections
        .iter()
        .map(|connection| connection.as_ref().map(wire).unwrap_or_default())
        .collect();
    let mut by_net: BTreeMap<NetId, Vec<&[Spot]>> = BTreeMap::new();
    for (pin, wire) in network.pins.iter().zip(&wires) {
        by_net.entry(pin.net).or_default().push(wire);
    }
    let dots =
        by_net.values().filter(|wires| wires.len() > 1).flat_map(|wires| forks(wires)).collect();
    Routes { centres, width: lefts[columns + 1] - GATE_ZONE, wires, dots }
}

/// Each net's track in each channel that it uses, and how many each channel has.
fn tracks<'a>(
    connections: impl Iterator<Item = &'a Connection>,
    channels: usize,
) -> (BTreeMap<(usize, NetId), usize>, Vec<usize>) {
    // In this order, the wire out of one gate ends before that of another net starts into the gate
    // beside it.
    let mut order = BTreeMap::new();
    for connection in connections {
        let row = connection.from.row as i64;
        for channel in connection.channels() {
            let comes_by_lane = !connection.is_direct && channel != connection.from.column + 1;
            order.entry((channel, connection.net)).or_insert((
                comes_by_lane,
                if connection.to.row > connection.from.row { -row } else { row },
            ));
        }
    }
    let mut counts = vec![0; channels];
    let mut tracks = BTreeMap::new();
    for (channel, _, net) in
        order.into_iter().map(|((channel, net), key)| (channel, key, net)).collect::<BTreeSet<_>>()
    {
        tracks.insert((channel, net), counts[channel] % MOST_TRACKS);
        counts[channel] += 1;
    }
    (tracks, counts.into_iter().map(|count| count.min(MOST_TRACKS)).collect())
}

/// Each net's lane under each row that it runs along: the one that has been free the longest.
fn lanes<'a>(connections: impl Iterator<Item = &'a Connection>) -> BTreeMap<(usize, NetId), usize> {
    let mut spans: BTreeMap<_, (usize, usize)> = BTreeMap::new();
    for connection in connections.filter(|connection| !connection.is_direct) {
        let span = spans.entry((connection.to.row, connection.net)).or_insert((usize::MAX, 0));
        *span = connection
            .channels()
            .fold(*span, |(first, last), channel| (first.min(channel), last.max(channel)));
    }
    let mut busy_until: BTreeMap<usize, [Option<usize>; LANES]> = BTreeMap::new();
    let in_order: BTreeSet<_> =
        spans.into_iter().map(|((row, net), span)| (row, span, net)).collect();
    let lane = |(row, (_, last), net): (usize, (usize, usize), NetId)| {
        let busy = busy_until.entry(row).or_default();
        let lane = (0..LANES).min_by_key(|&lane| busy[lane]).unwrap_or(0);
        busy[lane] = Some(last);
        ((row, net), lane)
    };
    in_order.into_iter().map(lane).collect()
}

/// The corners of one net's wires from which it leaves in three ways or more.
fn forks(wires: &[&[Spot]]) -> Vec<Spot> {
    /// The work grows with the square of the count, so a larger net lacks some of its dots.
    const MOST_WIRES: usize = 64;
    let wires = &wires[..wires.len().min(MOST_WIRES)];
    let passes = |(x, y): Spot| {
        let holds = |pair: &[Spot]| {
            (pair[0].0.min(pair[1].0)..=pair[0].0.max(pair[1].0)).contains(&x)
                && (pair[0].1.min(pair[1].1)..=pair[0].1.max(pair[1].1)).contains(&y)
        };
        wires.iter().flat_map(|wire| wire.windows(2)).any(holds)
    };
    let corners: BTreeSet<_> = wires.iter().flat_map(|wire| wire.iter().copied()).collect();
    let ways = |(x, y): Spot| {
        [(x - 1, y), (x + 1, y), (x, y - 1), (x, y + 1)]
            .into_iter()
            .filter(|&spot| passes(spot))
            .count()
    };
    corners.into_iter().filter(|&corner| ways(corner) >= 3).collect()
}
