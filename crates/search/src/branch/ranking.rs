//! A tournament: the place with the least key, of places whose keys change now and then.

/// What a variable choice minimises.
pub(super) type Key = (i64, i64);

/// The key of a place that takes no part.
pub(super) const OUT: Key = (i64::MAX, i64::MAX);

#[derive(Debug)]
pub(super) struct Ranking {
    /// A binary tree in heap order. The second half are the places, and each other node has the
    /// lesser of its children.
    tree: Vec<(Key, u32)>,
    /// The places whose keys may have changed.
    stale: Vec<u32>,
    is_stale: Vec<bool>,
}

impl Ranking {
    pub(super) fn new(places: usize) -> Self {
        let mut ranking = Self {
            tree: vec![(OUT, 0); 2 * places],
            stale: Vec::new(),
            is_stale: vec![false; places],
        };
        ranking.touch_all();
        ranking
    }

    #[inline]
    pub(super) fn touch(&mut self, place: usize) {
        if !std::mem::replace(&mut self.is_stale[place], true) {
            self.stale.push(place as u32);
        }
    }

    pub(super) fn touch_all(&mut self) {
        (0..self.is_stale.len()).for_each(|place| self.touch(place));
    }

    /// How many keys the next call of [`least`](Self::least) will ask for.
    pub(super) fn backlog(&self) -> usize {
        self.stale.len()
    }

    /// The first place with the least key.
    pub(super) fn least(&mut self, key: impl Fn(usize) -> Key) -> usize {
        for place in self.stale.drain(..) {
            self.is_stale[place as usize] = false;
            let (mut node, mut winner) =
                (self.is_stale.len() + place as usize, (key(place as usize), place));
            while std::mem::replace(&mut self.tree[node], winner) != winner && node > 1 {
                (node, winner) = (node / 2, winner.min(self.tree[node ^ 1]));
            }
        }
        self.tree[1].1 as usize
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_least_key_wins_after_any_changes() {
        let mut rng = fastrand::Rng::with_seed(0);
        let (mut keys, mut ranking) = ([(0, 0); 11], Ranking::new(11));
        for _ in 0..500 {
            let place = rng.usize(..keys.len());
            keys[place] = (rng.i64(0..4), 0);
            ranking.touch(place);
            let expected = (0..keys.len()).min_by_key(|&place| keys[place]);
            assert_eq!(Some(ranking.least(|place| keys[place])), expected);
        }
    }
}
