//! The routes that a search starts from.

use lacuna_model::Map;
use lacuna_structure::sequences::{Sequences, Writing};

use super::Routes;

impl Routes {
    /// Stops for each list to start from. Optional ones are left out, and the others are shared out evenly along
    /// a tour that always goes on to the nearest stop.
    pub(crate) fn first_stops(&self) -> Vec<Vec<u32>> {
        let Sequences { stops, routes, writing, pairs, .. } = &self.sequences;
        let mut lists = vec![Vec::new(); routes.len() + 1];
        if self.sequences.has_optional_stops {
            lists[routes.len()].clone_from(stops);
            return lists;
        }
        let seconds: Map<_, _> = pairs.iter().map(|&[first, second]| (first, second)).collect();
        let (mut left, mut last, mut route) = (stops.clone(), routes[0][0], 0);
        let room = |route: usize| match writing {
            Writing::Slots(rows) if rows.len() > 1 => rows[route].len(),
            _ => usize::MAX,
        };
        while !left.is_empty() {
            let distance = |place: &usize| self.distance(last, left[*place]);
            let is_free = |place: &usize| pairs.iter().all(|pair| pair[1] != left[*place]);
            let forced =
                seconds.get(&last).and_then(|second| left.iter().position(|stop| stop == second));
            let nearest = || {
                (0..left.len()).filter(is_free).min_by(|a, b| distance(a).total_cmp(&distance(b)))
            };
            last = left.remove(forced.or_else(nearest).unwrap_or(0));
            if forced.is_none() {
                route = (stops.len() - left.len() - 1) * routes.len() / stops.len();
            }
            let with_room = (route..routes.len())
                .chain(0..route)
                .find(|&route| lists[route].len() < room(route));
            lists[with_room.unwrap_or(route)].push(last);
        }
        lists
    }
}
