//! Between routes and the variables of the model that name them.

use lacuna_model::{Term, Var};
use lacuna_structure::sequences::Writing;

use super::{Piece, Routes};
use crate::network::Evaluator;

fn assign(evaluator: &mut Evaluator, term: Term, value: i64) {
    if term.var != Var::ZERO {
        evaluator.set(term.var, value - term.offset);
    }
}

impl Routes {
    /// Gives the model's variables the values of the trial. Returns the work.
    pub(crate) fn show(&self, evaluator: &mut Evaluator) -> usize {
        let (labels, mut work) = (&self.sequences.labels, 0);
        for (route, pieces) in self.trial() {
            match &self.sequences.writing {
                Writing::Slots(rows) => {
                    let Some(row) = rows.get(route) else { continue };
                    let mut slots = row.iter();
                    for &piece in pieces {
                        let is_in_place = piece.route as usize == route
                            && !piece.is_reversed
                            && row.len() - slots.len() + 1 == piece.from as usize;
                        if is_in_place {
                            slots.nth((piece.to - piece.from) as usize - 1);
                            continue;
                        }
                        for (stop, &slot) in self.stops_of(piece).zip(slots.by_ref()) {
                            assign(evaluator, slot, labels[stop as usize]);
                        }
                    }
                    let filler = labels[self.sequences.routes[route][1] as usize];
                    slots.for_each(|&slot| assign(evaluator, slot, filler));
                    work += row.len() / 4;
                }
                Writing::Links { .. } => work += self.show_links(route, pieces, evaluator),
            }
        }
        work
    }

    pub(super) fn link(&self, from: u32, to: u32, evaluator: &mut Evaluator) {
        if let Writing::Links { successors, predecessors } = &self.sequences.writing {
            let labels = &self.sequences.labels;
            assign(evaluator, successors[from as usize], labels[to as usize]);
            if let Some(&predecessor) = predecessors.get(to as usize) {
                assign(evaluator, predecessor, labels[from as usize]);
            }
        }
    }

    fn show_links(&self, route: usize, pieces: &[Piece], evaluator: &mut Evaluator) -> usize {
        if self.is_left_out(route) {
            let new = pieces.iter().filter(|piece| piece.route as usize != route);
            new.flat_map(|&piece| self.stops_of(piece))
                .for_each(|stop| self.link(stop, stop, evaluator));
            return pieces.len();
        }
        let [mut last, mut end] = self.sequences.routes[route];
        if let (true, Some(&first)) = (self.sequences.is_ring, pieces.first()) {
            end = self.ends_of(first).0;
        }
        for &piece in pieces {
            if piece.is_reversed || self.is_left_out(piece.route as usize) {
                self.stops_of(piece).for_each(|stop| {
                    self.link(std::mem::replace(&mut last, stop), stop, evaluator);
                });
            } else {
                let (first, further) = self.ends_of(piece);
                self.link(std::mem::replace(&mut last, further), first, evaluator);
            }
        }
        self.link(last, end, evaluator);
        pieces.len()
    }
}
