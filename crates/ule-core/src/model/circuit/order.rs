//! A topological order, by depth-first search: each gate comes after those that it reads.

/// Each net's place in an order that keeps the given one where it can. An error holds the nets of a
/// loop.
pub(super) fn order(reads: &[Vec<usize>]) -> Result<Vec<usize>, Vec<usize>> {
    const UNSEEN: usize = usize::MAX;
    const OPEN: usize = usize::MAX - 1;
    let mut places = vec![UNSEEN; reads.len()];
    let mut placed = 0;
    let mut stack = Vec::new();
    for root in 0..reads.len() {
        if places[root] == UNSEEN {
            stack.push((root, 0));
        }
        while let Some((net, pin)) = stack.pop() {
            let Some(&read) = reads[net].get(pin) else {
                places[net] = placed;
                placed += 1;
                continue;
            };
            places[net] = OPEN;
            stack.push((net, pin + 1));
            match places[read] {
                OPEN => {
                    return Err(stack
                        .iter()
                        .map(|(net, _)| *net)
                        .skip_while(|&net| net != read)
                        .chain([read])
                        .collect::<Vec<_>>()
                        .into_iter()
                        .rev()
                        .collect());
                }
                UNSEEN => stack.push((read, 0)),
                _ => {}
            }
        }
    }
    Ok(places)
}
