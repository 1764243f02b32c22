//! Drops are read one at a time, in the order in which they came, since each may build on the last.

use std::collections::VecDeque;

pub struct DropQueue<Drop> {
    waiting: VecDeque<Drop>,
    is_reading: bool,
    /// Since the queue was last idle.
    refusals: Vec<String>,
}

impl<Drop> Default for DropQueue<Drop> {
    fn default() -> Self {
        Self { waiting: VecDeque::new(), is_reading: false, refusals: Vec::new() }
    }
}

impl<Drop> DropQueue<Drop> {
    /// Gives it back if it can be read at once.
    pub fn add(&mut self, drop: Drop) -> Option<Drop> {
        if self.is_reading {
            self.waiting.push_back(drop);
            return None;
        }
        self.is_reading = true;
        self.refusals.clear();
        Some(drop)
    }

    /// Ends the drop that is being read, and gives the next.
    pub fn finish(&mut self, refusal: Option<String>) -> Option<Drop> {
        self.refusals.extend(refusal);
        let next = self.waiting.pop_front();
        self.is_reading = next.is_some();
        next
    }

    /// Each stays until the queue is idle, so that the next drop does not hide it before it is
    /// seen.
    pub fn refusals(&self) -> Option<String> {
        (!self.refusals.is_empty()).then(|| self.refusals.join(" "))
    }

    pub fn is_reading(&self) -> bool {
        self.is_reading
    }

    pub fn waiting(&self) -> usize {
        self.waiting.len()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn drops_wait_their_turn_and_a_later_one_does_not_hide_a_refusal() {
        let mut queue = DropQueue::default();
        assert_eq!(["a", "b", "c"].map(|drop| queue.add(drop)), [Some("a"), None, None]);
        assert_eq!(queue.finish(Some("a is empty.".into())), Some("b"));
        assert_eq!([queue.finish(None), queue.finish(None)], [Some("c"), None]);
        assert_eq!((queue.is_reading(), queue.refusals()), (false, Some("a is empty.".into())));
        assert_eq!((queue.add("d"), queue.refusals()), (Some("d"), None));
    }
}
