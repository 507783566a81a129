//! Reads inequalities as least distances between some chosen *times*.
//!
//! Each step keeps an inequality true: it adds an equation of the model, or gives a variable its least value.

use lacuna_model::{Constraint, Index, Linear, Literal, Map, Reification, Relation, Term, Var};

use crate::{MAX_NUMBER, is_plain};

/// `from + lag <= to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Difference {
    pub(crate) from: Var,
    pub(crate) to: Var,
    pub(crate) lag: i64,
}

pub(crate) struct Differences<'a> {
    pub(crate) index: &'a Index<'a>,
    /// By variable.
    is_time: Vec<bool>,
    /// By a variable such as an end: its factor, 1 or -1, in an equation that ties it to one time.
    ends: Map<Var, (i64, &'a Linear)>,
    /// The differences that hold if a literal does.
    enforced: Map<Literal, Vec<Difference>>,
}

impl<'a> Differences<'a> {
    /// The differences between these variables, but for those that are optional or too large.
    pub(crate) fn new(index: &'a Index<'a>, times: impl Iterator<Item = Var>) -> Self {
        let mut is_time = vec![false; index.model.domains.len()];
        for time in times.filter(|&time| time != Var::ZERO) {
            is_time[time.index()] = is_plain(index, time.into());
        }
        let mut differences =
            Self { index, is_time, ends: Map::default(), enforced: Map::default() };
        differences.find_ends();
        differences.find_enforced();
        differences
    }

    pub(crate) fn is_time(&self, var: Var) -> bool {
        self.is_time[var.index()]
    }

    /// Whether a variable is a time, or tied to one.
    pub(crate) fn leads_to_a_time(&self, var: Var) -> bool {
        self.is_time(var) || self.ends.contains_key(&var)
    }

    /// The differences that hold if a literal does.
    pub(crate) fn enforced_by(&self, literal: Literal) -> &[Difference] {
        self.enforced.get(&literal).map_or(&[], Vec::as_slice)
    }

    fn find_ends(&mut self) {
        for (_, constraint) in self.index.all() {
            let Constraint::Linear(linear) = constraint else { continue };
            let mut times = linear.terms.iter().filter(|&&(_, var)| self.is_time[var.index()]);
            if linear.always(Relation::Eq)
                && let (Some(&(factor @ (1 | -1), _)), None) = (times.next(), times.next())
                && let opposite = linear.terms.iter().filter(|term| term.0 == -factor)
                && let Some(&(_, end)) = opposite.max_by_key(|term| self.index.width(term.1))
            {
                self.ends.entry(end).or_insert((-factor, linear));
            }
        }
    }

    fn find_enforced(&mut self) {
        let mut direct = Map::<Literal, Vec<Difference>>::default();
        for (_, constraint) in self.index.all() {
            let Constraint::Linear(linear) = constraint else { continue };
            if linear.reification == Reification::ALWAYS
                || !linear.terms.iter().any(|term| self.leads_to_a_time(term.1))
            {
                continue;
            }
            let mut add = |literal: Literal, linear: &Linear| {
                for difference in linear.inequalities().iter().filter_map(|half| self.read(half)) {
                    direct.entry(literal).or_default().push(difference);
                }
            };
            add(linear.reification.enforcer(), linear);
            if let Reification::Iff(literal) = linear.reification {
                add(!literal, &linear.negated());
            }
        }
        self.enforced = direct.clone();
        for (cause, effect) in
            self.index.all().flat_map(|(_, constraint)| constraint.implications())
        {
            if let Some(differences) = direct.get(&effect) {
                self.enforced.entry(cause).or_default().extend(differences);
            }
        }
    }

    /// The difference that follows from `the sum of factor * term <= rhs`.
    pub(crate) fn of(
        &self,
        summands: impl IntoIterator<Item = (i64, Term)>,
        rhs: i128,
    ) -> Option<Difference> {
        self.read(&Linear::new(summands, Relation::Le, rhs)?)
    }

    fn read(&self, inequality: &Linear) -> Option<Difference> {
        let (mut summands, mut rhs) = (Vec::new(), inequality.rhs);
        for &(factor, var) in &inequality.terms {
            summands.push((factor, Term::from(var)));
            if let Some(&(sign, equation)) = self.ends.get(&var).filter(|_| factor.abs() == 1) {
                let multiple = -factor * sign;
                summands
                    .extend(equation.terms.iter().map(|term| (multiple * term.0, term.1.into())));
                rhs = rhs.checked_add(i128::from(multiple) * equation.rhs)?;
            }
        }
        let on_times = Linear::new(summands, Relation::Le, rhs)?;
        let (mut from, mut to, mut lag) = (None, None, -on_times.rhs);
        for &(factor, var) in &on_times.terms {
            let (least, most) = self.index.model.bounds(var.into());
            match factor {
                _ if self.index.is_optional(var) => return None,
                _ if !self.is_time(var) => {
                    lag += i128::from(factor) * i128::from(if factor > 0 { least } else { most });
                }
                1 if from.is_none() => from = Some(var),
                -1 if to.is_none() => to = Some(var),
                _ => return None,
            }
        }
        (lag.abs() < MAX_NUMBER.into()).then_some(Difference {
            from: from?,
            to: to?,
            lag: lag as i64,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model_of;

    #[test]
    fn an_end_is_its_start_and_at_least_its_shortest_length() {
        let model = model_of(
            "var 0..99: a; var 0..99: b; var bool: is_first; var 3..5: length; var 0..99: end;
             constraint int_lin_eq([1,1,-1],[a,length,end],0);
             constraint int_lin_le_reif([1,-1],[end,b],-2,is_first); solve satisfy;",
        );
        let (index, [a, b, is_first]) = (Index::new(&model), [1, 2, 3].map(Var::from_index));
        let differences = Differences::new(&index, [a, b].into_iter());
        assert_eq!(
            differences.enforced_by(is_first.into()),
            [Difference { from: a, to: b, lag: 5 }]
        );
        let otherwise = differences.enforced_by(!Literal::from(is_first));
        assert_eq!(otherwise, [Difference { from: b, to: a, lag: -6 }]);
    }
}
