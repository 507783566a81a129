//! The nodes whose inputs have changed.

/// A set of nodes: a bit for each, and above those a bit for each word.
pub(super) struct Stale {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// No earlier word of the summary has a bit.
    first: usize,
}

impl Stale {
    pub(super) fn all(nodes: usize) -> Self {
        let words = nodes.div_ceil(64);
        let mut stale =
            Self { words: vec![0; words], summary: vec![0; words.div_ceil(64)], first: 0 };
        (0..nodes as u32).for_each(|node| stale.insert(node));
        stale
    }

    #[inline]
    pub(super) fn insert(&mut self, node: u32) {
        let word = node as usize / 64;
        self.words[word] |= 1 << (node % 64);
        self.summary[word / 64] |= 1 << (word % 64);
        self.first = self.first.min(word / 64);
    }

    #[inline]
    pub(super) fn contains(&self, node: usize) -> bool {
        self.words[node / 64] & (1 << (node % 64)) != 0
    }

    #[inline]
    pub(super) fn remove(&mut self, node: usize) {
        let word = node / 64;
        self.words[word] &= !(1 << (node % 64));
        if self.words[word] == 0 {
            self.summary[word / 64] &= !(1 << (word % 64));
        }
    }

    #[inline]
    pub(super) fn first(&mut self) -> Option<usize> {
        while *self.summary.get(self.first)? == 0 {
            self.first += 1;
        }
        let word = 64 * self.first + self.summary[self.first].trailing_zeros() as usize;
        Some(64 * word + self.words[word].trailing_zeros() as usize)
    }

    pub(super) fn clear(&mut self) {
        while let Some(node) = self.first() {
            self.words[node / 64] = 0;
            self.remove(node);
        }
    }
}
