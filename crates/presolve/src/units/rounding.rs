//! Shows that a solution can be rounded to whole units, and cost no more.
//!
//! Take any *moments*, add one shift below the unit to each, and round them down to whole units. That
//! keeps their order, and any limit in whole units on the distance between two. So it keeps each
//! constraint that is a choice among such limits. Over all shifts a moment stays the same on average,
//! and so does a weighted sum of moments: some shift does not raise the cost. If the cost never
//! falls when a moment rises, the shift 0 will do. Then no moment rises, and a latest time may be any number.
//!
//! Each variable has a moment, and is the distance to it from time 0 or from the moment of another
//! variable, its *base*. So a start is a moment, and a duration has the start as its base and the
//! end as its moment. The bases are guessed, and each constraint is then checked.

use std::cmp::Reverse;

use lacuna_model::{Constraint, Map, Model, Task, Term, Var};

/// Weights, each with its variable.
type Sum = Vec<(i128, Var)>;

/// What a sum must be, for the rounding to keep a constraint. Bases are guessed in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Shape {
    /// The start of a task, which may be compared with any other moment.
    Start,
    /// The same for its end.
    End,
    /// The distance between two moments.
    Distance,
}

/// The sums in a constraint that has [axes](super::axes), each with the shape that it must have.
fn sums(constraint: &Constraint) -> Vec<(Shape, Vec<Term>)> {
    let interval = |start, length| [(Shape::Start, vec![start]), (Shape::End, vec![start, length])];
    let task = |task: &Task| interval(task.start, task.duration);
    let from = |result: Term, options: &[Term]| {
        options.iter().map(|&option| (Shape::Distance, vec![result, -option])).collect()
    };
    match constraint {
        Constraint::Linear(linear) => {
            let terms = linear.terms.iter().map(|&(scale, var)| Term { var, scale, offset: 0 });
            vec![(Shape::Distance, terms.collect())]
        }
        Constraint::Maximum(maximum) => from(maximum.result, &maximum.terms),
        Constraint::Element(element) => from(element.result, &element.entries),
        Constraint::Diffn(diffn) => (diffn.rectangles.iter())
            .flat_map(|r| [0, 1].map(|axis| interval(r.origin[axis], r.size[axis])))
            .flatten()
            .collect(),
        Constraint::Span(span) => {
            span.children.iter().chain([&span.parent]).flat_map(task).collect()
        }
        _ => constraint.tasks().iter().flat_map(task).collect(),
    }
}

pub(super) struct Rounding<'a> {
    /// By variable: whether it may have to be rounded. Any other counts as a constant.
    is_rounded: &'a [bool],
    /// [`Var::ZERO`] stands for time 0, which is also the base of a variable that has no entry.
    bases: Map<Var, Var>,
    sums: Vec<(Shape, Sum)>,
}

impl<'a> Rounding<'a> {
    pub(super) fn new<'c>(
        model: &Model,
        constraints: impl Iterator<Item = &'c Constraint>,
        is_rounded: &'a [bool],
    ) -> Self {
        let rounded_part = |(shape, terms): (Shape, Vec<Term>)| {
            let rounded = terms.iter().filter(|term| is_rounded[term.var.index()]);
            (shape, rounded.map(|term| (term.scale.into(), term.var)).collect::<Sum>())
        };
        let parts = constraints.flat_map(sums).map(rounded_part);
        let mut sums: Vec<_> = parts.filter(|(_, sum)| !sum.is_empty()).collect();
        // A longer sum says more about which of its variables are lengths.
        sums.sort_by_key(|(shape, sum)| (*shape, Reverse(sum.len())));
        let mut rounding = Self { is_rounded, bases: Map::default(), sums: Vec::new() };
        sums.iter().for_each(|(_, sum)| rounding.guess_bases(model, sum));
        Self { sums, ..rounding }
    }

    fn base(&self, var: Var) -> Var {
        self.bases.get(&var).copied().unwrap_or(Var::ZERO)
    }

    /// Whether a variable is rounded as a moment, and not as a distance between two.
    pub(super) fn is_moment(&self, var: Var) -> bool {
        self.is_rounded[var.index()] && self.base(var) == Var::ZERO
    }

    /// A sum of variables, as a sum of their moments.
    fn on_moments(&self, sum: &[(i128, Var)]) -> Sum {
        let ends = |&(weight, var): &(i128, Var)| [(weight, var), (-weight, self.base(var))];
        let mut moments: Sum = sum.iter().flat_map(ends).collect();
        moments.sort_unstable_by_key(|&(_, var)| var);
        let merged = moments.chunk_by(|a, b| a.1 == b.1).map(|same| {
            (same.iter().fold(0, |total, term| term.0.saturating_add(total)), same[0].1)
        });
        merged.filter(|&(weight, var)| weight != 0 && var != Var::ZERO).collect()
    }

    /// Gives a base to each variable of a sum that has none. The narrowest that is added to a moment
    /// is a length from there. While there is no such one, the widest is a moment itself.
    fn guess_bases(&mut self, model: &Model, sum: &Sum) {
        /// Each further variable of a distance is a length, and no model chains so many.
        const LONGEST: usize = 16;
        let (mut known, mut unknown): (Sum, Sum) =
            sum.iter().partition(|(_, var)| self.bases.contains_key(var));
        unknown.sort_by_key(|&(_, var)| model.domain(var).max() - model.domain(var).min());
        while !unknown.is_empty() && sum.len() <= LONGEST {
            let moments = self.on_moments(&known);
            let length = unknown.iter().enumerate().find_map(|(place, &(sign, _))| {
                moments.iter().find(|moment| moment.0 == sign).map(|moment| (place, moment.1))
            });
            let (place, base) = length.unwrap_or((unknown.len() - 1, Var::ZERO));
            let (sign, var) = unknown.remove(place);
            self.bases.entry(var).or_insert(base);
            known.push((sign, var));
        }
    }

    /// The variables of the sums that the rounding might not keep.
    pub(super) fn misfits(&self) -> impl Iterator<Item = Var> {
        let fits = |shape: Shape, sum: &Sum| match self.on_moments(sum)[..] {
            [] | [(1, _)] => true,
            [(-1, _)] | [(1, _), (-1, _)] | [(-1, _), (1, _)] => shape == Shape::Distance,
            _ => false,
        };
        let misfits = self.sums.iter().filter(move |(shape, sum)| !fits(*shape, sum));
        misfits.flat_map(|(_, sum)| sum.iter().map(|&(_, var)| var))
    }

    /// The variables whose moments lower this cost when they rise.
    pub(super) fn gains_by_waiting(&self, cost: &[(i128, Var)]) -> Vec<Var> {
        let rounded: Sum =
            cost.iter().copied().filter(|term| self.is_rounded[term.1.index()]).collect();
        let moments = self.on_moments(&rounded).into_iter();
        moments.filter(|&(weight, _)| weight < 0).map(|(_, var)| var).collect()
    }
}
