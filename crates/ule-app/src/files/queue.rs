//! Drops are read one at a time, in the order in which they came, since each may build on the last.

use std::collections::VecDeque;
use ule_core::error::{Error, ErrorKind};
use ule_core::formats::number::counted;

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

    /// Ends the drop that is being read, and gives the next. Stop ends those that are waiting too.
    pub fn finish(&mut self, refusal: Option<&Error>) -> Option<Drop> {
        self.refusals.extend(refusal.map(Error::sentence));
        if refusal.is_some_and(|error| error.kind() == ErrorKind::Stopped)
            && !self.waiting.is_empty()
        {
            let left = counted(self.waiting.drain(..).count(), "later drop");
            self.refusals.push(format!("Not read either: {left}."));
        }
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
        assert_eq!(queue.finish(Some(&Error::new("it is empty"))), Some("b"));
        assert_eq!([queue.finish(None), queue.finish(None)], [Some("c"), None]);
        assert_eq!((queue.is_reading(), queue.refusals()), (false, Some("It is empty.".into())));
        assert_eq!((queue.add("d"), queue.refusals()), (Some("d"), None));
    }

    #[test]
    fn stop_ends_the_drops_that_are_waiting_and_says_so() {
        let mut queue = DropQueue::default();
        for drop in ["a", "b", "c"] {
            queue.add(drop);
        }
        assert_eq!(queue.finish(Some(&Error::stopped())), None);
        assert!(!queue.is_reading() && queue.refusals().unwrap().contains("2 later drops"));
    }
}
