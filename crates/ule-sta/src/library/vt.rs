//! Threshold voltages (Vt) that a library neither states nor marks in a way that we know, told by
//! their leakage. The method is our own, and its ratios are judgements.

use ule_core::model::Member;

/// One step of Vt changes leakage at least this many times. At 100 mV for each tenfold change, that
/// is a step of 60 mV.
const LEAKAGE_STEP: f64 = 4.0;
/// The share of that step which must be left in leakage times resistance: the leakier twin is also
/// the stronger, which narrows the gap.
const GAP_SHARE: f64 = 0.6;
/// The most by which twins differ. They have one layout, so their areas hardly do; Vt moves their
/// capacitance a little, and their drive much more. Wider ratios would take two sizes for two Vts.
const AREA_RATIO: f64 = 1.05;
const CIN_RATIO: f64 = 1.25;
const DRIVE_RATIO: f64 = 2.5;
/// Each member is compared with this many of its neighbours in strength. A twin is near, and this
/// keeps the work linear in a family's size.
const NEIGHBOURS: usize = 16;

/// The same layout with other transistors: alike in area and in input capacitance, and far apart in
/// leakage.
fn are_twins(a: &Member, b: &Member) -> bool {
    let ratio = |a: f64, b: f64| (a / b).max(b / a);
    let leakages = a.leakage_nw.zip(b.leakage_nw);
    ratio(a.area, b.area) <= AREA_RATIO
        && ratio(a.cin_ff.mean(), b.cin_ff.mean()) <= CIN_RATIO
        && ratio(a.kohm(), b.kohm()) <= DRIVE_RATIO
        && leakages.is_some_and(|(a, b)| ratio(a, b) >= LEAKAGE_STEP)
}

/// `members` are one family's, in order of strength. Leakage times resistance hardly changes with
/// size, so each gap in it is a step of Vt.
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
        class += usize::from(leakiness(member) > GAP_SHARE * LEAKAGE_STEP * last);
        last = leakiness(member);
        member.vt = Some(format!("leakage class {class}"));
    }
}
