//! Weakens what a model does not need. A literal is *wanted* by each mention that could break if it
//! turned false. So:
//! - a reification whose literal nothing else wants false becomes an implication;
//! - a literal that nothing wants is false;
//! - a literal that only the clause `literal or other` wants is `not other`.

use lacuna_model::{Constraint, Literal, Member, Model, Reification, Relation, Var};

use crate::{Presolver, Step};

/// By literal: how many mentions want it. Outputs, the search and the objective want both signs.
pub(crate) struct Wants(Vec<i32>);

impl Wants {
    pub(crate) fn of(model: &Model) -> Self {
        let mut wants = Self(vec![0; 2 * model.domains.len()]);
        model.constraints.iter().for_each(|constraint| wants.count(constraint, 1));
        let searched = model.search.terms();
        let terms = searched.chain(model.goal.objective()).map(|term| term.var);
        terms
            .chain(model.outputs.iter().copied())
            .chain([Var::ZERO])
            .for_each(|var| wants.both(var, 2));
        wants
    }

    pub(crate) fn get(&self, literal: Literal) -> i32 {
        self.0[literal.index()]
    }

    fn both(&mut self, var: Var, change: i32) {
        self.0[2 * var.index()..][..2].iter_mut().for_each(|count| *count += change);
    }

    fn count(&mut self, constraint: &Constraint, change: i32) {
        let Some(Reification::If(guard)) = constraint.reification() else {
            return constraint.for_each_var(|var| self.both(var, change));
        };
        match constraint {
            Constraint::Clause(literals, _) => {
                literals.iter().for_each(|literal| self.0[literal.index()] += change);
            }
            Constraint::Linear(linear) if linear.relation == Relation::Le => {
                for &(factor, var) in &linear.terms {
                    self.0[Literal { var, negated: factor > 0 }.index()] += change;
                }
            }
            _ => {
                constraint.for_each_var(|var| self.both(var, change));
                self.both(guard.var, -change);
            }
        }
        self.0[(!guard).index()] += change;
    }
}

fn binary_clause(constraint: &Constraint) -> Option<[Literal; 2]> {
    let Constraint::Clause(literals, Reification::ALWAYS) = constraint else { return None };
    literals[..].try_into().ok()
}

/// Constraints for: if `guard` holds, the condition of a reified constraint does or does not.
fn implication(constraint: &Constraint, guard: Literal, holds: bool) -> Vec<Constraint> {
    let reification = Reification::If(guard);
    match constraint {
        Constraint::Linear(linear) if !holds => vec![linear.negated().reified(reification).into()],
        Constraint::Member(member) if !holds => {
            vec![Member { set: member.set.complement(), reification, ..**member }.into()]
        }
        Constraint::Clause(literals, _) if !holds => {
            literals.iter().map(|&literal| Constraint::clause([!guard, !literal])).collect()
        }
        Constraint::Xor(literals, _) if !holds => {
            vec![Constraint::Xor(
                literals.iter().copied().chain([Literal::TRUE]).collect(),
                reification,
            )]
        }
        _ => {
            let mut constraint = constraint.clone();
            *constraint.reification_mut().expect("it is reified") = reification;
            vec![constraint]
        }
    }
}

impl Presolver {
    /// Returns whether anything has changed.
    pub(crate) fn weaken(&mut self) -> Option<bool> {
        let (mut wants, steps) = (Wants::of(&self.model), self.steps.len());
        self.weaken_reifications(&mut wants);
        self.drop_idle_literals(&wants)?;
        Some(self.steps.len() > steps || self.is_stale)
    }

    /// Where a Boolean only stands between two tests, as in `machine = 2 -> work = 30`, makes it the literal for the value in
    /// the first. It then follows from that, and needs no decision of its own.
    pub(crate) fn tie_to_values(&mut self) {
        let (wants, model) = (Wants::of(&self.model), &mut self.model);
        let mut guards_a_test = vec![false; wants.0.len()];
        for constraint in &model.constraints {
            if let Constraint::Member(member) = constraint
                && let Reification::If(guard) = member.reification
            {
                guards_a_test[guard.index()] = true;
            }
        }
        for place in 0..model.constraints.len() {
            if let Constraint::Member(member) = &model.constraints[place]
                && let Reification::If(guard) = member.reification
                && [guard, !guard]
                    .iter()
                    .all(|side| guards_a_test[side.index()] && wants.get(*side) == 1)
                && member.term.var != guard.var
                && member
                    .set
                    .preimage(member.term)
                    .complement()
                    .intersection(model.domain(member.term.var))
                    .size()
                    == 1
            {
                guards_a_test[guard.index()] = false;
                model.constraints[place] =
                    Member { reification: Reification::Iff(guard), ..(**member).clone() }.into();
            }
        }
    }

    fn weaken_reifications(&mut self, wants: &mut Wants) {
        let mut in_binary = vec![false; wants.0.len()];
        let binary = self.model.constraints.iter().filter_map(binary_clause).flatten();
        binary.for_each(|literal| in_binary[literal.index()] = true);

        // A definition usually comes before its use, and is weakened after it.
        let mut kept = Vec::with_capacity(self.model.constraints.len());
        for constraint in std::mem::take(&mut self.model.constraints).into_iter().rev() {
            let weakened = constraint.reification().and_then(|reification| {
                let Reification::Iff(literal) = reification else { return None };
                let guard =
                    [literal, !literal].into_iter().find(|&guard| wants.get(!guard) == 1)?;
                if wants.get(guard) == 1 {
                    return Some((literal, Vec::new()));
                }
                // A bound or a value is best reified in full, as it is then the literal itself.
                let is_spare = wants.get(guard) == 2 && in_binary[guard.index()];
                let pays = is_spare || !matches!(constraint, Constraint::Member(_));
                pays.then(|| (literal, implication(&constraint, guard, guard == literal)))
            });
            let Some((literal, replacements)) = weakened else {
                kept.push(constraint);
                continue;
            };
            wants.count(&constraint, -1);
            replacements.iter().for_each(|replacement| wants.count(replacement, 1));
            kept.extend(replacements);
            self.steps.push(Step::Reify(literal.var, constraint));
        }
        kept.reverse();
        self.model.constraints = kept;
    }

    fn drop_idle_literals(&mut self, wants: &Wants) -> Option<()> {
        // The counts of a variable are out of date once it has been merged with another.
        let mut is_touched = vec![false; self.model.domains.len()];
        let clauses: Vec<_> = self.model.constraints.iter().filter_map(binary_clause).collect();
        for [a, b] in clauses {
            if [a, b]
                .iter()
                .any(|&literal| wants.get(literal) == 1 && !is_touched[literal.var.index()])
            {
                self.equate(a, !b)?;
                (is_touched[a.var.index()], is_touched[b.var.index()]) = (true, true);
            }
        }
        for var in self.model.vars().filter(|var| !is_touched[var.index()]) {
            let idle = [Literal::from(var), !Literal::from(var)]
                .into_iter()
                .find(|&literal| wants.get(literal) == 0);
            if let Some(idle) =
                idle.filter(|_| self.model.is_boolean(var) && self.parents[var.index()].var == var)
            {
                self.require(!idle)?;
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn a_reification_whose_literal_is_only_wanted_true_becomes_an_implication() {
        let (mut model, [x, y, holds, a, b]) = model_with([(0, 9), (0, 9), (0, 1), (0, 1), (0, 1)]);
        let comparison = linear([(1, x), (-1, y)], Relation::Le, 0);
        model.constraints = vec![
            comparison.clone().reified(Reification::Iff(holds.into())).into(),
            Constraint::clause([holds, a, b].map(Literal::from)),
        ];
        model.outputs = vec![x, y, a, b];
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.weaken(), Some(true));
        assert_eq!(
            presolver.model.constraints[0],
            comparison.reified(Reification::If(holds.into())).into()
        );
    }

    #[test]
    fn a_literal_that_nothing_wants_is_false_unless_it_is_an_output() {
        let (mut model, [hidden, a, b]) = model_with([(0, 1); 3]);
        model.constraints.push(Constraint::clause([hidden, a, b].map(|var| !Literal::from(var))));
        model.outputs = vec![a, b];
        let mut presolver = Presolver::new(&model);
        assert_eq!(presolver.weaken(), Some(true));
        assert_eq!([hidden, a].map(|var| presolver.model.bounds(var.into())), [(0, 0), (0, 1)]);
    }
}
