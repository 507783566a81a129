//! Guesses a symmetry by colour refinement.
//!
//! A variable's colour is a hash of its domain and of the colours around it. To see what else must move
//! if two things change places, they are marked one way round and then the other. The variables whose
//! colours come out differently are those that move, each to the one that then has its colour.

use std::hash::Hash;

use lacuna_model::{Constraint, Model, Reification, Relation, Var, hash};
use lacuna_params as params;

/// The rounds of colour refinement that tell variables apart before any is tried.
const SYMMETRY_ROUNDS: usize = 4;

/// Spreads the bits of a number, so that sums of such numbers seldom collide.
pub(super) fn mix(number: u64) -> u64 {
    let number = (number ^ (number >> 31)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (number ^ (number >> 29)).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(32)
}

fn colour_of(item: impl Hash) -> u64 {
    mix(hash(&item).wrapping_add(1))
}

/// A constraint as refinement sees it: a colour, and variables with the colour of their roles.
pub(super) struct Shape {
    pub(super) colour: u64,
    pub(super) roles: Vec<(Var, u64)>,
}

impl Shape {
    /// It may leave out some of what tells constraints apart, since each guess is checked.
    pub(super) fn of(constraint: &Constraint) -> Self {
        let mut roles = Vec::new();
        let mut colour = colour_of(constraint.name());
        match constraint {
            Constraint::Linear(c) => {
                // An equation is the same with both sides negated.
                let signed = |n: i128| if c.relation == Relation::Le { n } else { n.abs() };
                let role = |&(factor, var): &(i64, Var)| (var, colour_of(signed(factor.into())));
                roles.extend(c.terms.iter().map(role));
                colour ^= colour_of((c.relation, signed(c.rhs)));
            }
            Constraint::Clause(literals, _) | Constraint::Xor(literals, _) => {
                roles.extend(
                    literals.iter().map(|literal| (literal.var, colour_of(literal.negated))),
                );
            }
            Constraint::Member(c) => {
                roles.push((c.term.var, 0));
                colour ^= colour_of(&c.set);
            }
            Constraint::AllDifferent(c) => {
                roles.extend(c.terms.iter().map(|term| (term.var, colour_of(term.offset))));
            }
            Constraint::Maximum(c) => {
                roles.extend(c.terms.iter().map(|term| (term.var, colour_of(term.offset))));
                roles.push((c.result.var, 0));
            }
            Constraint::Element(c) => {
                let constants = c.entries.iter().map(|entry| colour_of(entry.offset));
                colour = constants.fold(colour, |colour, constant| mix(colour ^ constant));
                let places = c.entries.iter().chain([&c.index, &c.result]).zip(0u64..);
                roles.extend(places.map(|(term, place)| (term.var, mix(place))));
            }
            _ => constraint.for_each_var(|var| roles.push((var, mix(roles.len() as u64)))),
        }
        if let Some(reification) = constraint.reification() {
            let (literal, is_full) =
                (reification.enforcer(), matches!(reification, Reification::Iff(_)));
            roles.push((literal.var, colour_of((literal.negated, is_full, "guard"))));
        }
        roles.retain(|role| role.0 != Var::ZERO);
        Self { colour, roles }
    }

    /// Its colour among variables of these colours.
    pub(super) fn among(&self, base_colour: u64, colour: impl Fn(Var) -> u64) -> u64 {
        let parts = self.roles.iter().map(|&(var, role)| mix(role ^ colour(var)));
        mix(parts.fold(base_colour, u64::wrapping_add))
    }
}

pub(super) struct Colours {
    shapes: Vec<Shape>,
    /// By variable: the places of its constraints, and its colour.
    mentions: Vec<Vec<usize>>,
    colours: Vec<u64>,
    pub(super) work: usize,
}

/// What is marked, with its mark in the first colouring and in the second.
#[derive(Default)]
pub(super) struct Marks {
    pub(super) variables: Vec<(Var, [u64; 2])>,
    /// By place, ascending. The marks stand for the constraints' own colours.
    pub(super) constraints: Vec<(usize, [u64; 2])>,
}

impl Colours {
    pub(super) fn of(model: &Model) -> Self {
        let shapes: Vec<_> = model.constraints.iter().map(Shape::of).collect();
        let mut mentions = vec![Vec::new(); model.domains.len()];
        for (place, shape) in shapes.iter().enumerate() {
            shape.roles.iter().for_each(|role| mentions[role.0.index()].push(place));
        }
        let colours = model.domains.iter().map(colour_of).collect();
        let work = 4 * shapes.iter().map(|shape| shape.roles.len()).sum::<usize>();
        Self { shapes, mentions, colours, work }
    }

    /// Tells variables apart by what is around them. `blur` gives the colour that a constraint should
    /// have in the place of its own.
    pub(super) fn refine(&mut self, model: &Model, blur: impl Fn(usize) -> Option<u64>) {
        self.colours = model.domains.iter().map(colour_of).collect();
        for _ in 0..SYMMETRY_ROUNDS {
            let mut next = self.colours.clone();
            for (place, shape) in self.shapes.iter().enumerate() {
                let colour = shape.among(blur(place).unwrap_or(shape.colour), |var| self.get(var));
                for &(var, role) in &shape.roles {
                    next[var.index()] = next[var.index()].wrapping_add(mix(colour ^ role));
                }
                self.work += shape.roles.len();
            }
            self.colours = next;
        }
    }

    pub(super) fn get(&self, var: Var) -> u64 {
        self.colours[var.index()]
    }

    pub(super) fn mentions(&self, var: Var) -> &[usize] {
        &self.mentions[var.index()]
    }

    /// The variables that may have to move if the marks change places, each with where it goes.
    pub(super) fn guess(&mut self, marks: &Marks) -> Option<Vec<(Var, Var)>> {
        // The variables that move, with their two colours.
        let mut moved: lacuna_model::Map<_, _> = marks.variables.iter().copied().collect();
        loop {
            let count = moved.len();
            moved = self.spread(&moved, marks);
            let total = |side: usize| {
                moved.values().map(|colours| colours[side]).fold(0, u64::wrapping_add)
            };
            if total(0) != total(1) || self.work > params::SYMMETRY_WORK.get() {
                return None;
            } else if moved.len() <= count {
                break;
            }
        }
        // Among equal colours, the order of declaration is the best guess.
        let [from, to] = [0, 1].map(|side| {
            let mut sorted: Vec<_> =
                moved.iter().map(|(&var, colours)| (colours[side], var)).collect();
            sorted.sort_unstable();
            sorted.into_iter().map(|entry| entry.1)
        });
        Some(from.zip(to).collect())
    }

    /// One round of refinement in both colourings, on the constraints in which they differ.
    fn spread(
        &mut self,
        moved: &lacuna_model::Map<Var, [u64; 2]>,
        marks: &Marks,
    ) -> lacuna_model::Map<Var, [u64; 2]> {
        let mut places: Vec<_> = marks.constraints.iter().map(|&(place, _)| place).collect();
        places.extend(moved.keys().flat_map(|&var| self.mentions(var)));
        places.sort_unstable();
        places.dedup();
        let colours = |var: Var| moved.get(&var).copied().unwrap_or([self.colours[var.index()]; 2]);
        let mut next = moved.clone();
        for place in places {
            let shape = &self.shapes[place];
            let marked = marks.constraints.binary_search_by_key(&place, |&(place, _)| place);
            let base_colours = marked.map_or([shape.colour; 2], |entry| marks.constraints[entry].1);
            let pair = [0, 1].map(|side| shape.among(base_colours[side], |var| colours(var)[side]));
            for &(var, role) in &shape.roles {
                let sums = next.entry(var).or_insert_with(|| colours(var));
                (0..2)
                    .for_each(|side| sums[side] = sums[side].wrapping_add(mix(pair[side] ^ role)));
            }
            self.work += 8 * shape.roles.len();
        }
        next.retain(|_, pair| pair[0] != pair[1]);
        next
    }
}
