//! Rows or columns grouped by their number of nonzeros, so that the sparsest are found at once.

use crate::vector::reset;

const NONE: usize = usize::MAX;

/// A doubly linked list of items for each count. An item is in at most one list.
#[derive(Clone, Debug, Default)]
pub(super) struct Buckets {
    first: Vec<usize>,
    links: Vec<Link>,
}

#[derive(Clone, Copy, Debug)]
struct Link {
    count: usize,
    previous: usize,
    next: usize,
}

const UNLINKED: Link = Link { count: NONE, previous: NONE, next: NONE };

impl Buckets {
    /// Empties it, and makes room for items and counts up to `most`.
    pub(super) fn reset(&mut self, most: usize) {
        reset(&mut self.first, most + 1, NONE);
        reset(&mut self.links, most + 1, UNLINKED);
    }

    /// Puts an item in the list for `count`, and takes it out of any other.
    pub(super) fn place(&mut self, item: usize, count: usize) {
        self.remove(item);
        let next = std::mem::replace(&mut self.first[count], item);
        self.links[item] = Link { count, previous: NONE, next };
        if next != NONE {
            self.links[next].previous = item;
        }
    }

    pub(super) fn remove(&mut self, item: usize) {
        let Link { count, previous, next } = std::mem::replace(&mut self.links[item], UNLINKED);
        if previous != NONE {
            self.links[previous].next = next;
        } else if count != NONE {
            self.first[count] = next;
        }
        if next != NONE {
            self.links[next].previous = previous;
        }
    }

    pub(super) fn with_count(&self, count: usize) -> impl Iterator<Item = usize> {
        let existing = |item: usize| (item != NONE).then_some(item);
        std::iter::successors(existing(self.first[count]), move |&item| {
            existing(self.links[item].next)
        })
    }
}
