//! Gives each optional task a start that means "its start, if it is present".
//!
//! MiniZinc passes an optional start as a Boolean and an integer, and ties the integer to 0 where
//! the Boolean is false. That holds the integer's lower bound at 0. So wherever the start is used
//! only under the Boolean, it is replaced by a *source*: the start of its alternative's parent, a
//! term that it equals when present, or else a new optional variable. If no other use is left, the
//! integer leaves the model.

use lacuna_model::{
    Constraint, IntSet, Linear, Literal, Map, Member, Reification, Relation, Substitution, Task,
    Term, Var,
};

use crate::{Presolver, Step};

/// Spans that are nested deeper than this are treated as unrelated.
const PRESOLVE_SPAN_DEPTH: usize = 32;

/// A constraint that fixes a start where it is absent.
struct Link {
    index: usize,
    absent_value: i64,
    /// Whether a present start cannot take that value.
    is_exact: bool,
}

#[derive(Default)]
struct Starts {
    /// By a child's presence: its parent, and whether that is an alternative.
    parents: Map<Literal, (Task, bool)>,
    /// By variable: the constraints that mention it.
    mentions: Vec<Vec<usize>>,
    /// By variable: whether the search or the objective needs it.
    is_pinned: Vec<bool>,
    /// By variable: whether every solution shows it.
    is_output: Vec<bool>,
    /// By variable: whether some solution may, as the source of an output that is present.
    may_show: Vec<bool>,
    is_done: Vec<bool>,
}

impl Starts {
    /// A literal, and the presences that it implies through spans.
    fn ancestors(&self, literal: Literal) -> impl Iterator<Item = Literal> {
        let parent =
            |literal: &Literal| self.parents.get(literal).map(|(parent, _)| parent.present);
        std::iter::successors(Some(literal), parent).take(PRESOLVE_SPAN_DEPTH)
    }

    fn implies(&self, guard: Literal, present: Literal) -> bool {
        self.ancestors(guard).any(|ancestor| ancestor == present)
    }
}

impl Presolver {
    pub(crate) fn free_optional_starts(&mut self) -> Option<()> {
        let mut starts = Starts::default();
        let mut due = Vec::new();
        for constraint in &mut self.model.constraints {
            if let Constraint::Span(span) = constraint {
                let optional = span.children.iter().filter(|child| child.present.var != Var::ZERO);
                starts.parents.extend(
                    optional.map(|child| (child.present, (span.parent, span.is_alternative))),
                );
            }
            let optional = constraint.tasks_mut().filter(|task| task.present.var != Var::ZERO);
            due.extend(optional.map(|task| (task.start.var, task.present)));
        }
        if due.is_empty() {
            return Some(());
        }
        self.index_starts(&mut starts);

        // Children go first, since they pass their uses on to their parents.
        due.sort_by_cached_key(|&(var, present)| (starts.ancestors(present).count(), var, present));
        due.dedup();
        while let Some((var, present)) = due.pop() {
            if var != Var::ZERO
                && starts.is_done.get(var.index()) == Some(&false)
                && !self.model.is_boolean(var)
            {
                self.free_start(&mut starts, var, present, &mut due)?;
            }
        }
        Some(())
    }

    fn index_starts(&self, starts: &mut Starts) {
        let (model, count) = (&self.model, self.model.domains.len());
        starts.mentions = vec![Vec::new(); count];
        for (index, constraint) in model.constraints.iter().enumerate() {
            constraint.for_each_var(|var| {
                starts.mentions[var.index()].extend((var != Var::ZERO).then_some(index));
            });
        }
        (starts.is_pinned, starts.is_output, starts.is_done) =
            (vec![false; count], vec![false; count], vec![false; count]);
        let searched = model.search.terms();
        searched
            .chain(model.goal.objective())
            .for_each(|term| starts.is_pinned[term.var.index()] = true);
        model.outputs.iter().for_each(|var| starts.is_output[var.index()] = true);
        starts.may_show = starts.is_output.clone();
    }

    fn link(&self, index: usize, var: Var, present: Literal) -> Option<Link> {
        let Constraint::Member(member) = &self.model.constraints[index] else { return None };
        let absent = match member.reification {
            _ if member.term != var.into() => return None,
            Reification::Iff(literal) if literal == present => member.set.complement(),
            reification if reification.enforcer() == !present => member.set.clone(),
            _ => return None,
        };
        let absent = absent.intersection(self.model.domain(var));
        let is_exact = matches!(member.reification, Reification::Iff(_));
        (absent.size() == 1).then(|| Link { index, absent_value: absent.min(), is_exact })
    }

    /// The term that a constraint makes `var` equal to where it is present.
    fn tie(&self, starts: &Starts, index: usize, var: Var, present: Literal) -> Option<Term> {
        let Constraint::Linear(linear) = &self.model.constraints[index] else { return None };
        let is_tie = (linear.relation, linear.reification, linear.terms.len())
            == (Relation::Eq, Reification::If(present), 2);
        let precedence = linear.precedences().find(|precedence| is_tie && precedence.to == var)?;
        let is_source = starts.is_done.get(precedence.from.index()) == Some(&false);
        is_source.then_some(Term { var: precedence.from, scale: 1, offset: precedence.lag.offset })
    }

    /// The term that `var` equals where it is the start of a present child of an alternative.
    fn parent_start(
        &self,
        starts: &Starts,
        uses: &[usize],
        var: Var,
        present: Literal,
    ) -> Option<Term> {
        uses.iter().find_map(|&index| {
            let Constraint::Span(span) = &self.model.constraints[index] else { return None };
            let is_it = |child: &&Task| {
                (child.start.var, child.start.scale, child.present) == (var, 1, present)
            };
            let child = span.children.iter().find(is_it).filter(|_| span.is_alternative)?;
            let shift = Term { offset: -child.start.offset, ..child.start };
            shift.compose(span.parent.start).filter(|source| {
                source.var != var && starts.is_done.get(source.var.index()) == Some(&false)
            })
        })
    }

    fn free_start(
        &mut self,
        starts: &mut Starts,
        var: Var,
        present: Literal,
        due: &mut Vec<(Var, Literal)>,
    ) -> Option<()> {
        let mut uses = starts.mentions[var.index()].clone();
        uses.sort_unstable();
        uses.dedup();
        let link = uses.iter().find_map(|&index| self.link(index, var, present));
        let mut values = self.model.domain(var).clone();
        if let Some(link) = link.as_ref().filter(|link| link.is_exact) {
            values = values
                .intersection(&IntSet::range(link.absent_value, link.absent_value).complement());
        }
        let tie = || uses.iter().find_map(|&index| self.tie(starts, index, var, present));
        // A source that is out of the start's range while it is absent could be out of any range.
        let is_tame = |source: &Term| {
            let (least, most) = self.model.bounds(source.var.into());
            source
                .scale
                .checked_mul(least.abs().max(most.abs()))
                .is_some_and(|reach| reach.abs().max(source.offset.abs()) < 1 << 40)
        };
        let source =
            match self.parent_start(starts, &uses, var, present).or_else(tie).filter(is_tame) {
                Some(source) => source,
                None if link.is_some() && !values.is_empty() => {
                    let fresh = self.model.new_var(values.clone());
                    self.model.optional.push((fresh, present));
                    fresh.into()
                }
                None => return Some(()),
            };
        starts.is_done[var.index()] = true;

        let mut has_other_use = starts.is_pinned[var.index()];
        for &index in
            uses.iter().filter(|&&index| link.as_ref().is_none_or(|link| link.index != index))
        {
            has_other_use |= self.replace(starts, index, var, present, source)?;
        }
        let is_told_apart = link
            .as_ref()
            .is_some_and(|link| link.is_exact || starts.is_output[present.var.index()]);
        let reification = Reification::If(present);
        if has_other_use || (starts.may_show[var.index()] && !is_told_apart) {
            let tie = Linear::new([(1, var.into()), (-1, source)], Relation::Eq, 0)?;
            self.model.constraints.push(tie.reified(reification).into());
        } else {
            let otherwise =
                link.as_ref().map_or(self.model.domain(var).min(), |link| link.absent_value);
            self.steps.push(Step::Define { var, term: source, when: present, otherwise });
            link.into_iter().for_each(|link| {
                self.model.constraints[link.index] = Constraint::clause([Literal::TRUE]);
            });
            self.model.constraints.push(Member { term: source, set: values, reification }.into());
        }

        if let Some(mentions) = starts.mentions.get_mut(source.var.index()) {
            mentions.extend(uses.into_iter().chain([self.model.constraints.len() - 1]));
            starts.may_show[source.var.index()] |= starts.may_show[var.index()];
            due.push((source.var, present));
        }
        Some(())
    }

    /// Puts the source in place of `var` wherever a constraint uses it only if it is present.
    /// Returns whether the constraint still mentions it.
    fn replace(
        &mut self,
        starts: &Starts,
        index: usize,
        var: Var,
        present: Literal,
        source: Term,
    ) -> Option<bool> {
        let constraint = &mut self.model.constraints[index];
        let mut substitution =
            Substitution::new(|other: Var| if other == var { source } else { other.into() });
        match constraint.reification() {
            Some(Reification::If(guard)) if starts.implies(guard, present) => {
                substitution.constraint(constraint)?;
            }
            _ => {
                let tasks = constraint
                    .tasks_mut()
                    .filter(|task| task.start.var == var && task.start.scale.abs() == 1);
                substitution.terms(
                    tasks
                        .filter(|task| starts.implies(task.present, present))
                        .map(|task| &mut task.start),
                )?;
            }
        }
        let mut is_mentioned = false;
        constraint.for_each_var(|other| is_mentioned |= other == var);
        Some(is_mentioned)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{disjunctive, has_value, model_with, task};

    #[test]
    fn a_start_that_is_tied_to_zero_while_absent_gives_way_to_an_optional_variable() {
        let (mut model, [start, other_start, present]) = model_with([(0, 20), (0, 20), (0, 1)]);
        let present = Literal::from(present);
        let machine =
            |start| disjunctive([Task { present, ..task(start, 3) }, task(other_start, 4)]);
        model.constraints = vec![has_value(start, 0, Reification::If(!present)), machine(start)];
        let mut presolver = Presolver::new(&model);
        presolver.free_optional_starts().unwrap();

        let source = Var::from_index(model.domains.len());
        assert_eq!(presolver.model.optional, [(source, present)]);
        assert_eq!(
            presolver.model.constraints[..2],
            [Constraint::clause([Literal::TRUE]), machine(source)]
        );
    }
}
