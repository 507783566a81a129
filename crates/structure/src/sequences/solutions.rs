//! The order that a solution gives some sequences.

use lacuna_model::{Assignment, Map, Var};

use super::{Sequences, Writing};

impl Sequences {
    /// The stops of each route in a solution that has been [extended](crate::Outline::extend), and then those that
    /// it leaves out. If none may be, any that it does not seem to have go to the end of the last route.
    pub fn stops_in(&self, solution: &Assignment) -> Vec<Vec<u32>> {
        let Self { labels, stops, routes, writing, .. } = self;
        let mut left = Map::<i64, Vec<u32>>::default();
        stops
            .iter()
            .rev()
            .for_each(|&stop| left.entry(labels[stop as usize]).or_default().push(stop));
        let mut take = |label: i64| left.get_mut(&label)?.pop();
        let mut lists: Vec<Vec<_>> = match writing {
            Writing::Slots(rows) => rows
                .iter()
                .map(|row| row.iter().filter_map(|&slot| take(solution.value(slot))).collect())
                .collect(),
            Writing::Links { successors, predecessors } => {
                let next = |node: u32| solution.value(successors[node as usize]);
                let is_first = |&&stop: &&u32| match predecessors.get(stop as usize) {
                    Some(&before) => solution.value(before) == labels[routes[0][0] as usize],
                    None => next(stop) != labels[stop as usize],
                };
                let mut firsts = stops.iter().filter(is_first).map(|&stop| labels[stop as usize]);
                let route = |&[start, _]: &[u32; 2]| {
                    let first = if successors[start as usize].var == Var::ZERO {
                        firsts.next()
                    } else {
                        Some(next(start))
                    };
                    std::iter::successors(first.and_then(&mut take), |&stop| take(next(stop)))
                        .collect()
                };
                routes.iter().map(route).collect()
            }
        };
        lists.push(Vec::new());
        let mut rest: Vec<_> = left.into_values().flatten().collect();
        rest.sort_unstable();
        lists[routes.len() - usize::from(!self.has_optional_stops)].extend(rest);
        lists
    }
}
