//! The current order of some [`Sequences`], and a *trial* that differs from it in a few routes.
//!
//! A trial's routes are made of pieces of the current ones. Running totals give the distance of any piece at once,
//! so a move is weighed before any list is copied.

mod construction;
mod windows;
mod writing;

use std::ops::Range;

use fastrand::Rng;
use lacuna_structure::sequences::{Sequences, Writing};

pub(crate) use windows::{Summary, Walk};

use crate::network::Evaluator;

/// How many near stops each stop knows of.
const NEIGHBOURS: usize = 24;

/// Where a node stands. Position 0 is the start of its route.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Place {
    pub(crate) route: usize,
    pub(crate) position: usize,
}

#[derive(Clone, Copy, Debug)]
struct Piece {
    route: u32,
    from: u32,
    to: u32,
    is_reversed: bool,
}

/// From the start of a route to a node: the distance, the same on the way back, and the charges for leaving
/// out the stops before that node.
#[derive(Clone, Copy, Debug, Default)]
struct Totals {
    forward: f64,
    backward: f64,
    left_out: f64,
}

pub(crate) struct Routes {
    sequences: Sequences,
    /// By route: its first node, its stops and its last node. A further list holds the stops that are
    /// left out, between two nodes that mean nothing. If none is optional, it is empty but within a move.
    lists: Vec<Vec<u32>>,
    totals: Vec<Vec<Totals>>,
    /// By list and dimension.
    summaries: Vec<Vec<Summary>>,
    /// By node: the stop that it forms a pair with.
    partners: Vec<Option<u32>>,
    /// By node, for the stops.
    places: Vec<Place>,
    /// By node: the nearest stops, nearest first. It is empty if there are no distances.
    neighbours: Vec<[Vec<u32>; 2]>,
    /// The routes of the trial, each with the place in `pieces` at which its own end.
    changed: Vec<(usize, usize)>,
    pieces: Vec<Piece>,
    spare: Vec<Vec<u32>>,
}

/// By node: the stops that are nearest after it, and those that are nearest before it.
fn neighbours(sequences: &Sequences) -> Vec<[Vec<u32>; 2]> {
    let Some(distances) = &sequences.distances else { return Vec::new() };
    let nearest = |node: u32, is_before: bool| {
        let others = sequences.stops.iter().filter(|&&other| other != node);
        let distance = |other: u32| {
            if is_before { distances.get(other, node) } else { distances.get(node, other) }
        };
        let mut others: Vec<_> = others.map(|&other| (distance(other), other)).collect();
        if others.len() > NEIGHBOURS {
            others.select_nth_unstable_by(NEIGHBOURS, |a, b| a.0.total_cmp(&b.0));
            others.truncate(NEIGHBOURS);
        }
        others.sort_by(|a, b| a.0.total_cmp(&b.0));
        others.into_iter().map(|(_, other)| other).collect()
    };
    (0..sequences.labels.len() as u32)
        .map(|node| [nearest(node, false), nearest(node, true)])
        .collect()
}

impl Routes {
    /// Routes that must be [loaded](Self::load) first.
    pub(crate) fn new(sequences: Sequences) -> Self {
        Self {
            lists: Vec::new(),
            partners: sequences.partners(),
            totals: Vec::new(),
            summaries: vec![Vec::new(); (sequences.routes.len() + 1) * sequences.dimensions.len()],
            places: vec![Place::default(); sequences.labels.len()],
            neighbours: neighbours(&sequences),
            changed: Vec::new(),
            pieces: Vec::new(),
            spare: Vec::new(),
            sequences,
        }
    }

    pub(crate) fn sequences(&self) -> &Sequences {
        &self.sequences
    }

    /// By route, and then for the stops that are left out: a first node, the stops and a last node.
    pub(crate) fn lists(&self) -> &[Vec<u32>] {
        &self.lists
    }

    /// How many of the lists a stop may stay in.
    #[inline]
    pub(crate) fn open_lists(&self) -> usize {
        self.sequences.routes.len() + usize::from(self.sequences.has_optional_stops)
    }

    /// The position of a route's last node.
    #[inline]
    pub(crate) fn end(&self, route: usize) -> usize {
        self.lists[route].len() - 1
    }

    #[inline]
    pub(crate) fn place(&self, stop: u32) -> Place {
        self.places[stop as usize]
    }

    /// Whether a list is that of the stops which are left out.
    #[inline]
    pub(crate) fn is_left_out(&self, route: usize) -> bool {
        route == self.sequences.routes.len()
    }

    #[inline]
    pub(crate) fn distance(&self, from: u32, to: u32) -> f64 {
        self.sequences.distances.as_ref().map_or(0.0, |distances| distances.get(from, to).into())
    }

    /// A stop that is likely to be near a node, on the way to it or else on the way from it.
    #[inline]
    pub(crate) fn neighbour(&self, node: u32, is_before: bool, rng: &mut Rng) -> Option<u32> {
        let near = &self.neighbours.get(node as usize)?[usize::from(is_before)];
        let share = rng.f32();
        near.get((share * share * near.len() as f32) as usize).copied()
    }

    /// The most stops that a list can hold.
    fn room(&self, route: usize) -> usize {
        match &self.sequences.writing {
            Writing::Slots(rows) if self.open_lists() > 1 && route < rows.len() => {
                rows[route].len()
            }
            _ => usize::MAX,
        }
    }

    /// Starts a trial that is the current state.
    #[inline]
    pub(crate) fn begin(&mut self) {
        self.changed.clear();
        self.pieces.clear();
    }

    /// Adds some positions of a current route to the trial's route that is being made.
    #[inline]
    pub(crate) fn take(&mut self, route: usize, positions: Range<usize>, is_reversed: bool) {
        if !positions.is_empty() {
            let (from, to) = (positions.start as u32, positions.end as u32);
            self.pieces.push(Piece { route: route as u32, from, to, is_reversed });
        }
    }

    /// Makes what has been taken since the last call the stops of a route.
    #[inline]
    pub(crate) fn finish(&mut self, route: usize) {
        self.changed.push((route, self.pieces.len()));
    }

    /// Gives a route of the trial these stops.
    pub(crate) fn replace(&mut self, route: usize, stops: &[u32]) {
        let places = std::mem::take(&mut self.places);
        let follows = |a: &u32, b: &u32| {
            let (a, b) = (places[*a as usize], places[*b as usize]);
            a.route == b.route && a.position + 1 == b.position
        };
        for run in stops.chunk_by(follows) {
            let Place { route, position } = places[run[0] as usize];
            self.take(route, position..position + run.len(), false);
        }
        self.places = places;
        self.finish(route);
    }

    /// The routes of the trial that have changed, each with its pieces.
    #[inline]
    fn trial(&self) -> impl Iterator<Item = (usize, &[Piece])> {
        let mut first = 0;
        self.changed.iter().map(move |&(route, end)| {
            (route, &self.pieces[std::mem::replace(&mut first, end)..end])
        })
    }

    /// The first and the last stop of a piece.
    #[inline]
    fn ends_of(&self, piece: Piece) -> (u32, u32) {
        let list = &self.lists[piece.route as usize];
        let (first, last) = (list[piece.from as usize], list[piece.to as usize - 1]);
        if piece.is_reversed { (last, first) } else { (first, last) }
    }

    fn stops_of(&self, piece: Piece) -> impl Iterator<Item = u32> {
        let stops = &self.lists[piece.route as usize][piece.from as usize..piece.to as usize];
        (0..stops.len())
            .map(move |step| stops[if piece.is_reversed { stops.len() - 1 - step } else { step }])
    }

    /// Whether each route of the trial has room for its stops, and no pair is parted.
    #[inline]
    pub(crate) fn fits(&self) -> bool {
        let length = |pieces: &[Piece]| {
            pieces.iter().map(|piece| (piece.to - piece.from) as usize).sum::<usize>()
        };
        match self.sequences.writing {
            Writing::Slots(_) => {
                self.trial().all(|(route, pieces)| length(pieces) <= self.room(route))
            }
            Writing::Links { .. } => {
                self.sequences.pairs.is_empty()
                    || self.trial().all(|(route, pieces)| self.keeps_pairs(route, pieces))
            }
        }
    }

    /// Whether each stop that comes to a route from another finds its partner there.
    fn keeps_pairs(&self, route: usize, pieces: &[Piece]) -> bool {
        let is_there = |stop: u32| {
            let Place { route, position } = self.place(stop);
            pieces.iter().any(|piece| {
                piece.route as usize == route && (piece.from..piece.to).contains(&(position as u32))
            })
        };
        let mut newcomers = pieces
            .iter()
            .filter(|piece| piece.route as usize != route)
            .flat_map(|&piece| self.stops_of(piece));
        newcomers.all(|stop| self.partners[stop as usize].is_none_or(is_there))
    }

    /// How much longer the trial's routes are than the current ones.
    #[inline]
    pub(crate) fn lengthening(&self) -> f64 {
        let mut change = 0.0;
        for (route, pieces) in self.trial() {
            let (list, end) = (&self.lists[route], self.end(route));
            let mut last = list[0];
            for &piece in pieces {
                let totals = &self.totals[piece.route as usize];
                let (from, to) = (piece.from as usize, piece.to as usize);
                if self.is_left_out(route) {
                    change += totals[to].left_out - totals[from].left_out;
                    continue;
                }
                let (first, further) = self.ends_of(piece);
                change += self.distance(std::mem::replace(&mut last, further), first);
                change += match piece.is_reversed {
                    true => totals[to - 1].backward - totals[from].backward,
                    false => totals[to - 1].forward - totals[from].forward,
                };
            }
            change += match self.is_left_out(route) {
                true => -self.totals[route][end].left_out,
                false => self.distance(last, list[end]) - self.totals[route][end].forward,
            };
        }
        change
    }

    /// Makes the trial the current state. Returns the work.
    pub(crate) fn accept(&mut self) -> usize {
        let mut lists = std::mem::take(&mut self.spare);
        lists.resize(lists.len().max(self.changed.len()), Vec::new());
        for ((route, pieces), list) in self.trial().zip(&mut lists) {
            list.clear();
            list.push(self.lists[route][0]);
            pieces.iter().for_each(|&piece| list.extend(self.stops_of(piece)));
            list.push(self.lists[route][self.end(route)]);
        }
        let mut work = 0;
        for (number, list) in lists.iter_mut().enumerate().take(self.changed.len()) {
            let route = self.changed[number].0;
            let same = list.iter().zip(&self.lists[route]).take_while(|(a, b)| a == b).count();
            std::mem::swap(list, &mut self.lists[route]);
            work += self.index(route, same);
        }
        self.spare = lists;
        self.begin();
        work
    }

    /// Works out the places and the totals of a list from a position on. Returns the work.
    fn index(&mut self, route: usize, first: usize) -> usize {
        let mut totals = std::mem::take(&mut self.totals[route]);
        totals.truncate(first.max(1));
        for position in totals.len()..self.lists[route].len() {
            let ([before, node], last) =
                ([position - 1, position].map(|at| self.lists[route][at]), totals[position - 1]);
            self.places[node as usize] = Place { route, position };
            let charge = if position > 1 { self.distance(before, before) } else { 0.0 };
            totals.push(Totals {
                forward: last.forward + self.distance(before, node),
                backward: last.backward + self.distance(node, before),
                left_out: last.left_out + charge,
            });
        }
        self.totals[route] = totals;
        (self.lists[route].len() - first) / 4 + self.summarise(route)
    }

    /// Makes these the current stops of each list.
    pub(crate) fn load(&mut self, stops: &[Vec<u32>], evaluator: &mut Evaluator) {
        let ends = self.sequences.routes.iter().chain(std::iter::repeat(&self.sequences.routes[0]));
        self.lists = stops
            .iter()
            .zip(ends)
            .map(|(stops, [first, last])| [&[*first], &stops[..], &[*last]].concat())
            .collect();
        self.totals = vec![vec![Totals::default()]; self.lists.len()];
        self.begin();
        for route in 0..self.lists.len() {
            self.index(route, 0);
            // A piece that stays in its list is taken to be shown already, so each stop comes as one that is reversed.
            for position in 1..self.end(route) {
                self.take(route, position..position + 1, true);
            }
            self.finish(route);
        }
        self.show(evaluator);
        stops[self.sequences.routes.len()]
            .iter()
            .for_each(|&stop| self.link(stop, stop, evaluator));
        self.begin();
    }

    /// The current stops of each list.
    pub(crate) fn save(&self, stops: &mut Vec<Vec<u32>>) {
        stops.resize(self.lists.len(), Vec::new());
        for (saved, list) in stops.iter_mut().zip(&self.lists) {
            saved.clear();
            saved.extend_from_slice(&list[1..list.len() - 1]);
        }
    }
}
