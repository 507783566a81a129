//! Vilím's theta-lambda tree. Its leaves are tasks by earliest start: white (in the set Θ), grey (in
//! Λ) or empty. The *envelope* of a set is the greatest `base + energy` of any of its suffixes, where
//! `base` is that of the suffix's first task. On a unary resource it is the set's earliest end.

const NOTHING: i64 = i64::MIN;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
struct Sums {
    energy: i64,
    envelope: i64,
}

impl Sums {
    const EMPTY: Self = Self { energy: 0, envelope: NOTHING };

    fn leaf(base: i64, energy: i64) -> Self {
        Self { energy, envelope: base + energy }
    }

    /// The envelope, once this much energy follows. A saturated one is far beyond any task's end.
    #[inline]
    fn reach(self, energy: i64) -> i64 {
        if self.envelope == NOTHING { NOTHING } else { self.envelope.saturating_add(energy) }
    }

    #[inline]
    fn then(self, later: Self) -> Self {
        let energy = self.energy.saturating_add(later.energy);
        Self { energy, envelope: self.reach(later.energy).max(later.envelope) }
    }
}

/// With `GREY`, it also keeps the greatest sums that Θ has with one task of Λ.
#[derive(Debug, Default)]
pub(super) struct Tree<const GREY: bool> {
    /// A heap: node `k` has the children `2k` and `2k + 1`.
    white: Vec<Sums>,
    grey: Vec<Sums>,
    first_leaf: usize,
}

impl<const GREY: bool> Tree<GREY> {
    /// Empties it, with room for this many tasks.
    pub(super) fn clear(&mut self, count: usize) {
        self.first_leaf = count.next_power_of_two();
        for (nodes, is_used) in [(&mut self.white, true), (&mut self.grey, GREY)] {
            nodes.clear();
            nodes.resize(if is_used { 2 * self.first_leaf } else { 0 }, Sums::EMPTY);
        }
    }

    /// Puts a task in Θ.
    #[inline]
    pub(super) fn insert(&mut self, rank: usize, base: i64, energy: i64) {
        self.set(rank, Sums::leaf(base, energy), Sums::leaf(base, energy));
    }

    /// Empties a leaf.
    #[inline]
    pub(super) fn remove(&mut self, rank: usize) {
        self.set(rank, Sums::EMPTY, Sums::EMPTY);
    }

    fn set(&mut self, rank: usize, white: Sums, grey: Sums) {
        let mut node = self.first_leaf + rank;
        self.white[node] = white;
        if GREY {
            self.grey[node] = grey;
        }
        while node > 1 {
            node /= 2;
            let (left, right) = (2 * node, 2 * node + 1);
            self.white[node] = self.white[left].then(self.white[right]);
            if GREY {
                let (a, b) = (
                    self.grey[left].then(self.white[right]),
                    self.white[left].then(self.grey[right]),
                );
                self.grey[node] =
                    Sums { energy: a.energy.max(b.energy), envelope: a.envelope.max(b.envelope) };
            }
        }
    }

    /// The envelope of Θ.
    #[inline]
    pub(super) fn envelope(&self) -> i64 {
        self.white[1].envelope
    }

    /// The rank at which the suffix that gives the envelope of Θ begins.
    pub(super) fn first_rank(&self) -> usize {
        self.first_rank_under(1)
    }

    fn first_rank_under(&self, mut node: usize) -> usize {
        while node < self.first_leaf {
            node = 2 * node
                + usize::from(self.white[2 * node + 1].envelope == self.white[node].envelope);
        }
        node - self.first_leaf
    }
}

impl Tree<true> {
    /// Puts a task in Λ, and takes it out of Θ.
    #[inline]
    pub(super) fn insert_grey(&mut self, rank: usize, base: i64, energy: i64) {
        self.set(rank, Sums::EMPTY, Sums::leaf(base, energy));
    }

    /// The greatest envelope of Θ with one task of Λ.
    #[inline]
    pub(super) fn grey_envelope(&self) -> i64 {
        self.grey[1].envelope
    }

    /// Where the grey envelope exceeds the white one: the rank of the grey task responsible, and
    /// the rank at which the suffix begins. No sum may be saturated.
    pub(super) fn responsible(&self) -> (usize, usize) {
        let mut node = 1;
        while node < self.first_leaf {
            let (left, right) = (2 * node, 2 * node + 1);
            let envelope = self.grey[node].envelope;
            if self.grey[right].envelope == envelope {
                node = right;
            } else if self.white[left].reach(self.grey[right].energy) == envelope {
                return (self.heaviest_under(right), self.first_rank_under(left));
            } else {
                node = left;
            }
        }
        (node - self.first_leaf, node - self.first_leaf)
    }

    fn heaviest_under(&self, mut node: usize) -> usize {
        while node < self.first_leaf {
            let with_left = self.grey[2 * node].energy + self.white[2 * node + 1].energy;
            node = 2 * node + usize::from(with_left != self.grey[node].energy);
        }
        node - self.first_leaf
    }
}
