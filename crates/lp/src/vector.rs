//! Sparse vectors, so that an operation costs what it touches, and not the length of the vector.

/// A computed number of at most this size is taken for a zero with a rounding error.
pub(crate) const NEGLIGIBLE: f64 = 1e-14;

/// The index and the value of a nonzero. A packed vector is a list of them, in any order.
pub(crate) type Entry = (usize, f64);

/// Adds up packed vectors. It is all zero between uses.
#[derive(Clone, Debug, Default)]
pub(crate) struct Accumulator {
    values: Vec<f64>,
    /// Holds each index whose value is not zero, perhaps more than once.
    touched: Vec<usize>,
}

impl Accumulator {
    /// Makes room for the indices below `length`.
    pub(crate) fn resize(&mut self, length: usize) {
        self.values.resize(length, 0.0);
    }

    pub(crate) fn add(&mut self, factor: f64, entries: &[Entry]) {
        for &(index, value) in entries {
            if self.values[index] == 0.0 {
                self.touched.push(index);
            }
            self.values[index] += factor * value;
        }
    }

    /// Adds without noting where, which is quicker for a dense sum. End with `drain_dense`.
    pub(crate) fn add_dense(&mut self, factor: f64, entries: &[Entry]) {
        let values = self.values.as_mut_slice();
        for &(index, value) in entries {
            values[index] += factor * value;
        }
    }

    /// Appends the sum to `result`, and clears it.
    pub(crate) fn drain(&mut self, result: &mut Vec<Entry>) {
        for index in self.touched.drain(..) {
            let value = std::mem::take(&mut self.values[index]);
            if value.abs() > NEGLIGIBLE {
                result.push((index, value));
            }
        }
    }

    /// The same after `add_dense`.
    pub(crate) fn drain_dense(&mut self, result: &mut Vec<Entry>) {
        // Writing every entry, and stepping past only the nonzeros, avoids an unpredictable branch.
        let mut end = result.len();
        result.resize(end + self.values.len(), (0, 0.0));
        for (index, value) in self.values.iter_mut().enumerate() {
            result[end] = (index, *value);
            end += usize::from(value.abs() > NEGLIGIBLE);
            *value = 0.0;
        }
        result.truncate(end);
    }
}

/// Leaves `count` empty lists, and keeps their memory.
pub(crate) fn reset_lists<T>(lists: &mut Vec<Vec<T>>, count: usize) {
    lists.resize_with(count, Vec::new);
    lists.iter_mut().for_each(Vec::clear);
}

/// Leaves `count` copies of `value`.
pub(crate) fn reset<T: Clone>(items: &mut Vec<T>, count: usize, value: T) {
    items.clear();
    items.resize(count, value);
}

/// Removes the entry at `index` from a packed vector, and returns its value.
pub(crate) fn remove_entry(entries: &mut Vec<Entry>, index: usize) -> f64 {
    match entries.iter().position(|entry| entry.0 == index) {
        Some(place) => entries.swap_remove(place).1,
        None => 0.0,
    }
}

/// The largest absolute value in a packed vector.
pub(crate) fn largest(entries: &[Entry]) -> f64 {
    entries.iter().fold(0.0, |most, entry| entry.1.abs().max(most))
}
