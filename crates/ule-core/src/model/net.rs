//! A net's number. Lists that have an entry for each net are indexed by it.

use std::ops::{Index, IndexMut};

/// A net comes after every net that its driver reads.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NetId(usize);

impl NetId {
    pub fn new(number: usize) -> Self {
        Self(number)
    }

    pub fn number(self) -> usize {
        self.0
    }

    /// The first `count` nets, in order.
    pub fn all(count: usize) -> impl DoubleEndedIterator<Item = Self> + ExactSizeIterator + Clone {
        (0..count).map(Self)
    }
}

macro_rules! indexed_by_net {
    ($($list:ty),*) => {$(
        impl<T> Index<NetId> for $list {
            type Output = T;

            fn index(&self, net: NetId) -> &T {
                &self[net.0]
            }
        }

        impl<T> IndexMut<NetId> for $list {
            fn index_mut(&mut self, net: NetId) -> &mut T {
                &mut self[net.0]
            }
        }
    )*};
}

indexed_by_net!([T], Vec<T>);
