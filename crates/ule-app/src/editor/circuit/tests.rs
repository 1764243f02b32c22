//! Problems C1 to C4 are from Weste and Harris, and from Sutherland, Sproull and Harris, or derived
//! from them.

use super::CircuitEdit::*;
use super::{CircuitEdit, blank_circuit, forked};
use crate::editor::Parameter;
use ule_core::formats::{circuit, typed_path};
use ule_core::model::{Circuit, Drive, Gate, Technology, Topology};
use ule_core::samples::{assert_close, dice};
use ule_report::circuit::at_best_sizes;

fn gate(name: &str) -> Gate {
    Gate::Standard(Topology::parse(name).unwrap())
}

fn drawn(path: &str, fork: usize, edits: &[(&str, CircuitEdit)]) -> Circuit {
    let start = forked(&typed_path::read(path, None).unwrap(), fork).unwrap().0;
    edits.iter().fold(start, |circuit, (net, edit)| edit.apply(&circuit, net).unwrap().0)
}

/// The least delay, with some gates' sizes.
fn assert_best(circuit: &Circuit, delay: f64, sizes: &[(&str, f64)], tolerance: f64) {
    let (best, _) = at_best_sizes(circuit);
    assert_close(best.timed.times().delay_ps, delay, 3e-4);
    for &(name, size) in sizes {
        assert_close(best.circuit.sizes()[best.circuit.net_called(name).unwrap()], size, tolerance);
    }
}

#[test]
fn c1_two_legs_that_meet_again() {
    let edits = [
        ("g5", Retype(gate("nor2"))),
        ("g5", Join { gate: "g3".into(), pin: 1 }),
        ("g3", SetLoad(Some(10.0))),
    ];
    let circuit = drawn("inv nand2 nor3 inv, cin 1, load 12", 1, &edits);
    assert_best(&circuit, 23.455, &[("g2", 1.62), ("g5", 1.62), ("g3", 3.37), ("g4", 6.358)], 3e-3);
}

#[test]
fn c2_forks_that_share_a_budget() {
    assert_best(
        &drawn("2 inv, cin 10, load 100", 0, &[]),
        14.47,
        &[("g1", 2.57), ("g2", 16.0), ("g3", 7.43)],
        3e-3,
    );
    let longer = drawn("3 inv, cin 10, load 100", 0, &[("g4", AddAfter(Gate::INVERTER))]);
    assert_best(
        &longer,
        11.07,
        &[("g1", 5.14), ("g2", 13.8), ("g3", 37.2), ("g4", 4.86), ("g5", 22.1)],
        3e-3,
    );
}

fn fork(stages: usize, cin: f64, load: f64) -> Circuit {
    let edits = vec![("g9", AddAfter(Gate::INVERTER)); stages - 2];
    let leg = format!("g{}", stages + 1);
    drawn(
        &format!("{stages} inv, cin {cin}, load {load}"),
        0,
        &[vec![(&*leg, Rename("g9".into()))], edits].concat(),
    )
}

#[test]
fn c3_the_best_fork_changes_at_the_published_efforts() {
    let delay = |stages, effort: f64| {
        at_best_sizes(&fork(stages, 1.0, effort / 2.0)).0.timed.times().delay_ps
    };
    for (stages, effort) in [(2, 9.68), (3, 38.7), (4, 146.0), (5, 538.0)] {
        assert!(delay(stages, 0.99 * effort) < delay(stages + 1, 0.99 * effort), "below {effort}");
        assert!(delay(stages, 1.01 * effort) > delay(stages + 1, 1.01 * effort), "above {effort}");
    }
    assert_best(
        &fork(4, 12.0, 768.0),
        17.74,
        &[("g1", 5.5), ("g2", 19.0), ("g3", 65.0), ("g4", 224.0), ("g9", 6.5)],
        0.015,
    );
}

#[test]
fn c4_a_gate_that_drives_a_fork() {
    assert_best(
        &drawn("nand2 inv inv, cin 1, load 3, pinv 0", 1, &[]),
        5.946,
        &[("g2", 0.93), ("g3", 1.67), ("g4", 0.835)],
        5e-3,
    );
}

#[test]
fn a_loop_is_refused_by_name() {
    let refusal = Join { gate: "g1".into(), pin: 0 }
        .apply(&drawn("3 inv", 1, &[]), "g3")
        .unwrap_err()
        .to_string();
    assert!(
        refusal.contains("form a loop")
            && ["g1", "g2", "g3"].iter().all(|name| refusal.contains(name)),
        "{refusal}"
    );
}

#[test]
fn deleting_what_was_added_gives_the_circuit_back() {
    let before = drawn("nand2 inv", 1, &[]);
    for edit in [AddAfter(gate("nor3")), AddBeside(gate("aoi21"))] {
        let (added, name) = edit.apply(&before, "g1").unwrap();
        assert_eq!(Delete.apply(&added, &name.unwrap()).unwrap().0, before);
    }
}

#[test]
fn random_edits_leave_a_circuit_that_is_saved_whole_and_sized_within_its_budget() {
    let (mut circuit, mut roll) = (blank_circuit(&Technology::textbook()).unwrap(), dice(5));
    let mut accepted = 0;
    for _ in 0..600 {
        let names: Vec<_> = circuit.nets().map(|net| circuit.net_name(net).to_owned()).collect();
        let new_gate = gate(["inv", "nand2", "nor3", "xor2", "mux2", "aoi21"][roll(6)]);
        let edit = match roll(12) {
            0 => AddAfter(new_gate),
            1 => AddBeside(new_gate),
            2 | 3 => Join { gate: names[roll(names.len())].clone(), pin: roll(3) },
            4 => Retype(new_gate),
            5 => SetLoad([None, Some(20.0)][roll(2)]),
            6 => SetDrive([Drive::Ideal, Drive::Budgeted, Drive::Inverter(2.0)][roll(3)]),
            7 => Set(Parameter::Size(0), [None, None, Some(2.0)][roll(3)]),
            8 => Move([roll(6) as u16, roll(4) as u16]),
            _ => Delete,
        };
        let Ok((next, _)) = edit.apply(&circuit, &names[roll(names.len())]) else { continue };
        (circuit, accepted) = (next, accepted + 1);
        assert_eq!(circuit::read(&circuit::write(&circuit), None).as_ref(), Ok(&circuit));
        let (best, _) = at_best_sizes(&circuit);
        let sizes = best.circuit.sizes();
        let drawn_ff: f64 =
            circuit.budget_shares().iter().map(|&(net, unit_ff)| unit_ff * sizes[net]).sum();
        assert!(
            drawn_ff <= circuit.budget_ff.unwrap_or(0.0) * (1.0 + 1e-9)
                && best.timed.times().delay_ps.is_finite()
        );
    }
    assert!(accepted > 200, "only {accepted} edits were valid");
}
