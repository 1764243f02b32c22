//! A stage's wire in a file: one line, or the pieces of a tree.

use super::json;
use super::json::{Object, number, string, write_number, write_object};
use crate::error::{Error, Result, quoted};
use crate::model::wire_tree::{WirePiece, WireTree};
use crate::model::{Rc, Stage, Technology, Wire};
use serde_json::Value;
use std::collections::BTreeMap;

const LINE_KEYS: &[&str] = &["length_um", "layer", "width_um", "r_ohm", "c_ff"];

/// One of the two is given.
pub(super) fn read(
    value: &Value,
    technology: &Technology,
) -> Result<(Option<Wire>, Option<WireTree>)> {
    if value.get("pieces").is_none() {
        return Ok((Some(read_line(&Object::new(value, LINE_KEYS)?, technology)?), None));
    }
    let pieces = Object::new(value, &["pieces"])?.required("pieces", json::list)?;
    WireTree::check_count(pieces.len())?;
    let keys = [&["from", "to", "load_ff"], LINE_KEYS].concat();
    let one = |(index, piece)| {
        Object::new(piece, &keys)
            .and_then(|piece| read_piece(&piece, technology))
            .map_err(|e| in_piece(e, index))
    };
    Ok((None, Some(linked(pieces.iter().enumerate().map(one).collect::<Result<_>>()?)?)))
}

fn in_piece(error: Error, index: usize) -> Error {
    error.within(format!("piece {}", index + 1))
}

fn read_line(object: &Object, technology: &Technology) -> Result<Wire> {
    let is_routed = ["length_um", "layer", "width_um"].iter().any(|key| object.has(key));
    match (is_routed, object.has("r_ohm") || object.has("c_ff")) {
        (true, false) => Ok(Wire::Routed {
            length_um: object.required("length_um", number)?,
            layer: object.required("layer", |layer| technology.find_layer(string(layer)?))?,
            width_um: object.optional("width_um", number)?,
        }),
        (false, true) => Ok(Wire::Lumped(Rc {
            r_ohm: object.required("r_ohm", number)?,
            c_ff: object.required("c_ff", number)?,
        })),
        _ => Err(Error::new("give either length_um and layer, or r_ohm and c_ff")),
    }
}

/// With the name of the point that it starts from.
fn read_piece(object: &Object, technology: &Technology) -> Result<(Option<String>, WirePiece)> {
    let name = |value: &Value| string(value).map(|name| name.trim().to_owned());
    let to = object.required("to", name)?;
    let piece = WirePiece {
        from: None,
        to,
        wire: read_line(object, technology)?,
        load_ff: object.number_or("load_ff", 0.0)?,
    };
    Ok((object.optional("from", name)?, piece))
}

/// A file may list its pieces in any order. Each is put after the one that it starts from.
fn linked(pieces: Vec<(Option<String>, WirePiece)>) -> Result<WireTree> {
    let mut ending_at = BTreeMap::new();
    for (index, (_, piece)) in pieces.iter().enumerate() {
        if ending_at.insert(&piece.to, index).is_some() {
            return Err(in_piece(WireTree::two_ways_to(&piece.to), index));
        }
    }
    let parent = |(index, (from, _)): (usize, &(Option<String>, WirePiece))| {
        let unknown = |name: &str| {
            in_piece(
                Error::at(
                    "from",
                    format!("no piece ends at {}; leave it out to start at the gate", quoted(name)),
                ),
                index,
            )
        };
        from.as_ref()
            .map(|name| ending_at.get(name).copied().ok_or_else(|| unknown(name)))
            .transpose()
    };
    let parents: Vec<_> = pieces.iter().enumerate().map(parent).collect::<Result<_>>()?;
    let mut places = vec![None; pieces.len()];
    let mut tree = WireTree::default();
    for index in 0..pieces.len() {
        let way_back = std::iter::successors(Some(index), |&piece| parents[piece]);
        let unplaced: Vec<_> =
            way_back.take_while(|&piece| places[piece].is_none()).take(pieces.len() + 1).collect();
        if unplaced.len() > pieces.len() {
            let name = quoted(&pieces[unplaced[pieces.len()]].1.to);
            return Err(in_piece(
                Error::new(format!(
                    "the pieces form a loop through {name}, and never reach the gate"
                )),
                index,
            ));
        }
        for &piece in unplaced.iter().rev() {
            places[piece] = Some(tree.pieces.len());
            tree.pieces.push(WirePiece {
                from: parents[piece].and_then(|parent| places[parent]),
                ..pieces[piece].1.clone()
            });
        }
    }
    Ok(tree)
}

fn line_entries(wire: Wire, technology: &Technology) -> Vec<(&'static str, Option<Value>)> {
    match wire {
        Wire::Routed { length_um, layer, width_um } => {
            vec![
                ("length_um", Some(write_number(length_um))),
                ("layer", Some(technology.layers[layer].name.as_str().into())),
                ("width_um", width_um.map(write_number)),
            ]
        }
        Wire::Lumped(rc) => {
            vec![("r_ohm", Some(write_number(rc.r_ohm))), ("c_ff", Some(write_number(rc.c_ff)))]
        }
    }
}

pub(super) fn write(stage: &Stage, technology: &Technology) -> Option<Value> {
    let Some(tree) = &stage.tree else {
        return stage.wire.map(|wire| write_object(line_entries(wire, technology)));
    };
    let piece = |piece: &WirePiece| {
        let ends = [
            ("from", piece.from.map(|from| tree.pieces[from].to.as_str().into())),
            ("to", Some(piece.to.as_str().into())),
        ];
        let load = ("load_ff", (piece.load_ff > 0.0).then(|| write_number(piece.load_ff)));
        write_object(ends.into_iter().chain(line_entries(piece.wire, technology)).chain([load]))
    };
    Some(write_object([("pieces", Some(tree.pieces.iter().map(piece).collect()))]))
}
