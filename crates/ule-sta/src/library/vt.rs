//! Threshold flavours that a library neither states nor marks in a way that we know, told by their
//! leakage.

use ule_core::model::Member;

/// One step of threshold changes leakage at least this many times.
const LEAKAGE_STEP: f64 = 4.0;
/// Each member is compared with this many of its neighbours in strength.
const NEIGHBOURS: usize = 16;

/// The same layout with other transistors: alike in area and in input capacitance, and far apart in
/// leakage.
fn are_twins(a: &Member, b: &Member) -> bool {
    let ratio = |a: f64, b: f64| (a / b).max(b / a);
    let leakages = a.leakage_nw.zip(b.leakage_nw);
    ratio(a.area, b.area) <= 1.05
        && ratio(a.cin_ff.mean(), b.cin_ff.mean()) <= 1.25
        && ratio(a.kohm(), b.kohm()) <= 2.5
        && leakages.is_some_and(|(a, b)| ratio(a, b) >= LEAKAGE_STEP)
}

/// `members` are one family's, in order of strength. Leakage times resistance hardly changes with
/// size, so the gaps in that part the flavours.
pub(super) fn tell_by_leakage(members: &mut [Member]) {
    let has_twin = |at: usize| {
        members[at + 1..].iter().take(NEIGHBOURS).any(|other| are_twins(&members[at], other))
    };
    if !(0..members.len()).any(has_twin) {
        return;
    }
    let leakiness = |member: &Member| member.leakage_nw.unwrap_or(0.0) * member.kohm();
    let mut sorted: Vec<_> = members.iter_mut().collect();
    sorted.sort_by(|a, b| leakiness(a).total_cmp(&leakiness(b)));
    let mut class = 1;
    let mut last = f64::INFINITY;
    for member in sorted {
        // The leakier twin is also the stronger, which narrows the gap.
        class += usize::from(leakiness(member) > 0.6 * LEAKAGE_STEP * last);
        last = leakiness(member);
        member.vt = Some(format!("leakage class {class}"));
    }
}
