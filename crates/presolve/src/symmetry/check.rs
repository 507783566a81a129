//! Checks, exactly, that a guess maps a model onto itself.

use lacuna_model::{
    Assignment, Constraint, IntSet, Map, Model, Operator, Relation, Substitution, Var,
};

use super::colours::{Colours, Shape, mix};

/// A candidate for a symmetry.
#[derive(Debug, Default)]
pub(super) struct Mapping {
    /// Where each variable that moves goes. It is a permutation.
    pub(super) images: Map<Var, Var>,
    /// Two values that change places in some nominal variables, which are sorted and do not move.
    pub(super) values: Option<([i64; 2], Vec<Var>)>,
}

pub(super) fn swapped(set: &IntSet, [a, b]: [i64; 2]) -> IntSet {
    let rest = set.intersection(&IntSet::from_values([a, b]).complement());
    let moves = [(a, b), (b, a)].into_iter().filter(|&(from, _)| set.contains(from));
    IntSet::from_ranges(rest.ranges().iter().copied().chain(moves.map(|(_, to)| (to, to))))
}

/// Puts what has no order of its own into one.
fn normalise(constraint: &mut Constraint) {
    match constraint {
        Constraint::Linear(c)
            if c.relation != Relation::Le && c.terms.first().is_some_and(|term| term.0 < 0) =>
        {
            *c = c.flipped();
        }
        Constraint::Clause(literals, _) | Constraint::Xor(literals, _) => literals.sort_unstable(),
        Constraint::AllDifferent(c) => c.terms.sort_unstable(),
        Constraint::Maximum(c) => c.terms.sort_unstable(),
        Constraint::Arithmetic(c) if c.operator == Operator::Times => {
            (c.left, c.right) = (c.left.min(c.right), c.left.max(c.right));
        }
        _ => {}
    }
}

fn sorted(mut constraints: Vec<Constraint>) -> Vec<Constraint> {
    constraints.iter_mut().for_each(normalise);
    constraints.sort_by_cached_key(|constraint| {
        let shape = Shape::of(constraint);
        shape.among(shape.colour, |var| mix(var.index() as u64))
    });
    constraints
}

impl Mapping {
    /// Turns a solution into its image.
    pub(super) fn apply(&self, values: &mut Assignment) {
        let moved: Vec<_> =
            self.images.iter().map(|(&var, &image)| (image, values.value(var))).collect();
        moved.into_iter().for_each(|(image, value)| values.set(image, value));
        let Some(([a, b], class)) = &self.values else { return };
        for &var in class {
            let value = values.value(var);
            if value == *a || value == *b {
                values.set(var, a + b - value);
            }
        }
    }

    pub(super) fn image(&self, var: Var) -> Var {
        self.images.get(&var).copied().unwrap_or(var)
    }

    /// The variables that it moves, or whose values it changes.
    pub(super) fn support(&self) -> impl Iterator<Item = Var> {
        self.images.keys().chain(self.values.iter().flat_map(|(_, class)| class)).copied()
    }

    pub(super) fn is_symmetry(&self, model: &Model, colours: &mut Colours) -> bool {
        let keeps_domains = self.images.iter().all(|(&a, &b)| model.domain(a) == model.domain(b))
            && self.values.iter().all(|&([a, b], ref class)| {
                let is_even = |var| model.domain(var).contains(a) == model.domain(var).contains(b);
                class.iter().all(|&var| is_even(var) && self.image(var) == var)
            });
        if !keeps_domains {
            return false;
        }
        let mut places: Vec<_> = self.support().flat_map(|var| colours.mentions(var)).collect();
        places.sort_unstable();
        places.dedup();
        let before: Vec<_> =
            places.iter().map(|&&place| model.constraints[place].clone()).collect();
        let (mut after, mut substitution) =
            (before.clone(), Substitution::new(|var| self.image(var).into()));
        for constraint in &mut after {
            constraint.for_each_var(|_| colours.work += 10);
            if substitution.constraint(constraint).is_none() {
                return false;
            }
            if let (Constraint::Member(member), Some((values, class))) = (constraint, &self.values)
                && class.binary_search(&member.term.var).is_ok()
            {
                member.set = swapped(&member.set, *values);
            }
        }
        sorted(before) == sorted(after)
    }
}
