//! The ways to finish a path that are worth keeping: the lower convex hull of their delays against
//! their loads.

/// A gate on the grid.
#[derive(Clone, Copy)]
pub(super) struct Choice {
    /// Where the gate after it is recorded, or `END`.
    pub next: u32,
    /// Its place along its section, and its size's place in the grid of sizes.
    pub step: u16,
    pub size: u8,
    pub is_added: bool,
}

pub(super) const END: u32 = u32::MAX;

/// The rest of the path, as seen from one place.
#[derive(Clone, Copy)]
pub(super) struct Tail {
    pub load_ff: f64,
    pub delay_ps: f64,
    pub first: Choice,
    /// Where `first` is recorded, once another gate drives it.
    pub record: Option<u32>,
}

/// In order of rising load and falling delay.
pub(super) type Hull = Vec<Tail>;

/// Whether the middle one of three tails is on or above the line between the others, so that no
/// driver picks it.
fn is_above_chord(left: &Tail, middle: &Tail, right: &Tail) -> bool {
    (middle.delay_ps - left.delay_ps) * (right.load_ff - left.load_ff)
        >= (right.delay_ps - left.delay_ps) * (middle.load_ff - left.load_ff)
}

/// Adds a tail whose load is the largest so far, and drops those that it makes useless.
fn push(hull: &mut Hull, tail: Tail) {
    if hull.last().is_some_and(|last| last.delay_ps <= tail.delay_ps) {
        return;
    }
    while let [.., left, middle] = &hull[..]
        && is_above_chord(left, middle, &tail)
    {
        hull.pop();
    }
    hull.push(tail);
}

/// Adds tails, in order of load, to a hull. False if none of them is worth keeping. `spare` only
/// saves allocating.
pub(super) fn merge(hull: &mut Hull, fresh: &[Tail], spare: &mut Hull) -> bool {
    // Until the merge ends, a fresh tail is told from an old one by this mark.
    const FRESH: Option<u32> = Some(END - 1);
    spare.clear();
    let mut old = hull.iter().peekable();
    for tail in fresh {
        while let Some(lighter) = old.next_if(|old| old.load_ff <= tail.load_ff) {
            push(spare, *lighter);
        }
        push(spare, Tail { record: FRESH, ..*tail });
    }
    for heavier in old {
        push(spare, *heavier);
    }
    std::mem::swap(hull, spare);
    let mut has_fresh = false;
    for tail in hull.iter_mut().filter(|tail| tail.record == FRESH) {
        tail.record = None;
        has_fresh = true;
    }
    has_fresh
}
