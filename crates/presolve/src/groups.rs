//! Gives the terms of a sum that belong to one at-most-one a single variable.
//!
//! Where exactly one of `a`, `b` and `c` holds, `3a + 5b + 9c` is a variable over `{3, 5, 9}`. Its
//! least value counts from the start, and rises as soon as `a` fails.

use lacuna_model::{
    Constraint, Element, IntSet, LIMIT, Linear, Literal, Map, Member, Model, Reification, Relation,
    Sum, Term, Var,
};

use crate::Presolver;
use crate::exclusions::{self, Exclusion};
use crate::plain::Addition;

/// An at-most-one is exact for a sum that has one in this many of its literals.
const PRESOLVE_GROUP_SPARSITY: usize = 4;
/// In how many at-most-ones a variable is looked for.
const PRESOLVE_GROUP_HOMES: usize = 4;

/// Literals of which at most one holds, with their weights, by weight. Also whether one does.
type Group = (Vec<(i64, Literal)>, bool);

fn total(members: impl Iterator<Item = (i64, Literal)>) -> Addition {
    let mut sum = Sum::default();
    members.for_each(|(weight, literal)| sum.add(weight, literal.into()));
    Addition::Sum(sum)
}

/// The literals that hold exactly if a term of a circuit or an `all_different` has one value.
fn tests_of_permutations(model: &Model) -> Map<Literal, (Var, i64)> {
    let mut is_term = vec![false; model.domains.len()];
    for constraint in &model.constraints {
        if matches!(constraint, Constraint::Circuit(_) | Constraint::AllDifferent(_)) {
            constraint.for_each_var(|var| is_term[var.index()] = var != Var::ZERO);
        }
    }
    let test = |constraint: &Constraint| {
        let Constraint::Member(member) = constraint else { return None };
        let (Reification::Iff(literal), var) = (member.reification, member.term.var) else {
            return None;
        };
        (is_term[var.index()] && member.term == var.into() && member.set.size() == 1)
            .then(|| (literal, (var, member.set.min())))
    };
    model.constraints.iter().filter_map(test).collect()
}

/// The weight as a look-up, if all members test one such term. The cost of a tour is then read alike in both writings.
fn look_up(
    model: &Model,
    members: &[(i64, Literal)],
    tests: &Map<Literal, (Var, i64)>,
) -> Option<(Term, Vec<Term>)> {
    let &(var, _) = tests.get(&members.first()?.1)?;
    let (least, most) = model.bounds(var.into());
    if most - least > (PRESOLVE_GROUP_SPARSITY * members.len()) as i64 {
        return None;
    }
    let mut entries = vec![Term::constant(0); (most - least + 1) as usize];
    for (weight, literal) in members {
        let &(_, value) =
            tests.get(literal).filter(|test| test.0 == var && (least..=most).contains(&test.1))?;
        entries[(value - least) as usize] = Term::constant(*weight);
    }
    Some((Term { offset: 1 - least, ..var.into() }, entries))
}

impl Presolver {
    pub(crate) fn group_sums(&mut self) -> Option<()> {
        let exclusions = exclusions::find(&self.model);
        let mut homes = Map::<Var, Vec<usize>>::default();
        for (index, exclusion) in exclusions.iter().enumerate() {
            exclusion
                .literals
                .iter()
                .for_each(|literal| homes.entry(literal.var).or_default().push(index));
        }
        let (mut made, tests) = (Map::default(), tests_of_permutations(&self.model));
        for index in 0..self.model.constraints.len() {
            // A sum that is an at-most-one must not be rewritten on its own word.
            if let Constraint::Linear(linear) = &self.model.constraints[index]
                && linear.terms.len() > 2
                && linear.relation != Relation::Ne
                && linear.terms.iter().any(|term| homes.contains_key(&term.1))
                && exclusions::of_sum(&self.model, linear).is_none()
            {
                let linear = linear.clone();
                self.model.constraints[index] =
                    self.group(linear, &exclusions, &homes, &tests, &mut made)?.into();
            }
        }
        Some(())
    }

    fn group(
        &mut self,
        linear: Linear,
        exclusions: &[Exclusion],
        homes: &Map<Var, Vec<usize>>,
        tests: &Map<Literal, (Var, i64)>,
        made: &mut Map<Group, Var>,
    ) -> Option<Linear> {
        let homes_of =
            |term: &(i64, Var)| homes.get(&term.1).into_iter().flatten().take(PRESOLVE_GROUP_HOMES);
        let mut shares = Map::<usize, Vec<Var>>::default();
        for term in &linear.terms {
            homes_of(term).for_each(|&home| shares.entry(home).or_default().push(term.1));
        }
        let mut shares: Vec<_> = shares.into_iter().filter(|share| share.1.len() > 1).collect();
        shares.sort_unstable_by_key(|(home, vars)| (std::cmp::Reverse(vars.len()), *home));

        let mut left: Map<Var, i64> =
            linear.terms.iter().map(|&(factor, var)| (var, factor)).collect();
        let (mut summands, mut rhs) = (Vec::new(), linear.rhs);
        for (home, mut vars) in shares {
            let Exclusion { literals, is_exact } = &exclusions[home];
            vars.retain(|var| left.get(var).is_some_and(|factor| factor.abs() <= LIMIT));
            let is_exact = *is_exact && literals.len() <= PRESOLVE_GROUP_SPARSITY * vars.len();
            let weighted = |&literal: &Literal| {
                let factor = vars.binary_search(&literal.var).map_or(0, |_| left[&literal.var]);
                (if literal.negated { -factor } else { factor }, literal)
            };
            let literal_of =
                |var: &Var| &literals[literals.partition_point(|literal| literal.var < *var)];
            let mut members: Vec<_> = match is_exact {
                true => literals.iter().map(weighted).collect(),
                false => vars.iter().map(literal_of).map(weighted).collect(),
            };
            members.sort_unstable();
            // Under an upper limit alone, weights that can only add lose nothing by standing apart.
            let is_one_sided =
                linear.relation == Relation::Le && matches!(linear.reification, Reification::If(_));
            if vars.len() < 2 || (is_one_sided && !is_exact && members[1].0 > 0) {
                continue;
            }
            rhs += members
                .iter()
                .filter(|member| member.1.negated)
                .map(|member| i128::from(member.0))
                .sum::<i128>();
            vars.iter().for_each(|var| _ = left.remove(var));
            let var = *made
                .entry((members, is_exact))
                .or_insert_with_key(|group| self.weight_of(group, tests));
            summands.push((1, Term::from(var)));
        }
        summands.extend(left.into_iter().map(|(var, factor)| (factor, var.into())));
        let Linear { terms, rhs, .. } = Linear::new(summands, linear.relation, rhs)?;
        Some(Linear { terms, rhs, ..linear })
    }

    /// A new variable for the weight of the literal that holds, which is 0 if none does.
    fn weight_of(&mut self, (members, is_exact): &Group, tests: &Map<Literal, (Var, i64)>) -> Var {
        let weights = members.iter().map(|member| member.0).chain((!is_exact).then_some(0));
        let var = self.new_var(IntSet::from_values(weights), total(members.iter().copied()));
        self.is_stale = true;
        if let Some((index, entries)) = look_up(&self.model, members, tests) {
            self.model
                .constraints
                .push(Element { index, entries: entries.into(), result: var.into() }.into());
            return var;
        }
        for same in members.chunk_by(|a, b| a.0 == b.0) {
            let has_weight = match *same {
                [(_, only)] => only,
                _ => {
                    let count = total(same.iter().map(|member| (1, member.1)));
                    let any = self.new_var(IntSet::range(0, 1), count).into();
                    let literals = same.iter().map(|member| member.1).collect();
                    self.model
                        .constraints
                        .push(Constraint::Clause(literals, Reification::Iff(any)));
                    any
                }
            };
            let (set, reification) =
                (IntSet::range(same[0].0, same[0].0), Reification::Iff(has_weight));
            self.model.constraints.push(Member { term: var.into(), set, reification }.into());
        }
        var
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{has_value, linear, model_with};

    #[test]
    fn the_terms_of_an_exactly_one_become_one_variable_over_their_weights() {
        let (mut model, [a, b, c, x]) = model_with([(0, 1), (0, 1), (0, 1), (0, 9)]);
        model.constraints = vec![
            linear([(1, a), (1, b), (1, c)], Relation::Eq, 1).into(),
            linear([(3, a), (5, b), (9, c), (1, x)], Relation::Le, 10).into(),
        ];
        let mut presolver = Presolver::new(&model);
        presolver.group_sums().unwrap();

        let (grouped, weight) = (presolver.model, Var::from_index(model.domains.len()));
        assert_eq!(*grouped.domain(weight), IntSet::from_values([3, 5, 9]));
        assert_eq!(grouped.constraints[1], linear([(1, weight), (1, x)], Relation::Le, 10).into());
        let tie = |(value, var): (i64, Var)| has_value(weight, value, Reification::Iff(var.into()));
        assert_eq!(grouped.constraints[2..], [(3, a), (5, b), (9, c)].map(tie));
    }
}
