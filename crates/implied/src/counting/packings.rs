//! Sorts bins into *packings*: items that each go into one bin, with limits on each bin's load.
//!
//! A chooser may be in several: a job takes both time and memory on its host, and a shift counts
//! both for its day and for its worker. So each bin goes on a *layer* where its choosers have the same
//! weights, and where no other bin has any of its tests. A packing is a connected part of a layer.

use lacuna_model::{Item, Map, Packing};

use super::choosers::{Chooser, Choosers, Test};
use super::rows::Row;

/// The most packings that one item may be in.
const LAYERS: usize = 8;

/// A chooser on one layer.
struct Occupant {
    weight: i64,
    /// The numbers of its rows, each with its test there.
    rows: Vec<(usize, Test)>,
}

#[derive(Default)]
struct Layer {
    rows: Vec<Row>,
    occupants: Map<Chooser, Occupant>,
    /// The values that have a bin.
    taken: Map<(Chooser, i64), ()>,
}

impl Layer {
    fn admits(&self, row: &Row) -> bool {
        row.entries.iter().all(|(weight, test)| {
            self.occupants.get(&test.chooser).is_none_or(|known| known.weight == *weight)
                && !self.taken.contains_key(&(test.chooser, test.value))
        })
    }

    fn meets(&self, row: &Row) -> bool {
        row.entries.iter().any(|entry| self.occupants.contains_key(&entry.1.chooser))
    }

    fn add(&mut self, row: Row) {
        for &(weight, test) in &row.entries {
            let occupant = self.occupants.entry(test.chooser);
            occupant
                .or_insert(Occupant { weight, rows: Vec::new() })
                .rows
                .push((self.rows.len(), test));
            self.taken.insert((test.chooser, test.value), ());
        }
        self.rows.push(row);
    }

    /// Takes out the occupants that a row leads to, and makes them a packing. `bins` gets the number
    /// that each row has in it.
    fn extract(
        &mut self,
        first: usize,
        bins: &mut [Option<usize>],
        choosers: &Choosers,
    ) -> Packing {
        let (mut reached, mut packing) =
            (vec![first], Packing { items: Vec::new(), bins: Vec::new() });
        bins[first] = Some(0);
        while let Some(&number) = reached.get(packing.bins.len()) {
            packing.bins.push(self.rows[number].bin.clone());
            for &(_, Test { chooser, .. }) in &self.rows[number].entries {
                let Some(Occupant { weight, rows }) = self.occupants.remove(&chooser) else {
                    continue;
                };
                let mut placements = Vec::new();
                for &(row, test) in &rows {
                    let bin = *bins[row].get_or_insert_with(|| {
                        reached.push(row);
                        reached.len() - 1
                    });
                    placements.push((bin, test.literal));
                }
                let mut values: Vec<_> = rows.iter().map(|(_, test)| test.value).collect();
                values.sort_unstable();
                let elsewhere = choosers.elsewhere(chooser, &values);
                packing.items.push(Item { weight, placements, elsewhere });
            }
        }
        packing
    }
}

pub(super) fn find(rows: Vec<Row>, choosers: &Choosers) -> Vec<Packing> {
    let mut layers: Vec<_> = (0..LAYERS).map(|_| Layer::default()).collect();
    let mut last = 0;
    for row in rows {
        // The sums of one constraint usually follow each other.
        let goes_on = layers[last].meets(&row) && layers[last].admits(&row);
        let chosen =
            if goes_on { Some(last) } else { layers.iter().position(|layer| layer.admits(&row)) };
        if let Some(chosen) = chosen {
            layers[chosen].add(row);
            last = chosen;
        }
    }
    let mut found = Vec::new();
    for mut layer in layers {
        let mut bins = vec![None; layer.rows.len()];
        for first in 0..bins.len() {
            if bins[first].is_none() {
                found.push(layer.extract(first, &mut bins, choosers));
            }
        }
    }
    found.retain(|packing| packing.bins.len() >= 2);
    found
}
