//! How the cost depends on the starts of a schedule, where that is one of the usual ways.

use lacuna_model::{Map, Sum, Term, Var};

use crate::Choice;
use crate::network::{Formula, Network};
use crate::schedule::{Activity, Mode, Schedule, common};
use crate::standing::tame;

/// An activity costs `weight` for each unit of time by which it starts after `from`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lateness {
    /// The number of the activity.
    pub activity: usize,
    /// It is positive.
    pub weight: i64,
    /// The last start that costs nothing.
    pub from: i64,
}

/// The cost is `constant + factor * makespan`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Makespan {
    /// By activity: the least time from its end to the end of the schedule. None is negative.
    pub deliveries: Vec<i64>,
    /// It is positive.
    pub factor: i64,
    /// The constant.
    pub constant: i64,
}

/// What a schedule costs.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum ScheduleCost {
    /// It rises with the end of the schedule.
    Makespan(Makespan),
    /// It rises with a weighted sum of tardiness or completion times, in which no activity stands twice.
    Lateness(Vec<Lateness>),
    /// Only the network can tell.
    #[default]
    Other,
}

struct Reader<'a> {
    schedule: &'a Schedule,
    choices: &'a [Choice],
    network: &'a Network,
    sources: Vec<Option<usize>>,
    /// By the variable for its start, or for its real end if it pauses.
    activities: Map<Var, usize>,
    /// How many more formulas it may write out. Those that are shared could take exponential time.
    budget: usize,
}

impl ScheduleCost {
    pub(crate) fn of(schedule: &Schedule, choices: &[Choice], network: &Network) -> Self {
        if schedule.activities.is_empty()
            || network.cost.scale <= 0
            || network.cost.var == Var::ZERO
        {
            return Self::Other;
        }
        let counted = |activity: &Activity| activity.end().map_or(activity.start, |(var, _)| var);
        let activities = schedule.activities.iter().map(counted).zip(0..).collect();
        let budget = 4 * (network.variables() + schedule.activities.len());
        let mut reader =
            Reader { schedule, choices, network, sources: network.sources(), activities, budget };
        if let Some(makespan) = reader.makespan() {
            return Self::Makespan(makespan);
        }
        reader.budget = budget;
        reader.lateness().filter(|_| !schedule.has_pauses()).map_or(Self::Other, Self::Lateness)
    }
}

impl<'a> Reader<'a> {
    /// The formula that a variable equals but for a constant, and that constant.
    fn formula(&self, var: Var) -> Option<(&'a Formula, i64)> {
        let node = &self.network.nodes[self.sources[var.index()]?];
        (node.result.scale == 1).then_some((&node.formula, -node.result.offset))
    }

    /// The sums of given variables that a variable is the greatest of.
    fn peaks(&mut self, var: Var) -> Option<Vec<Sum>> {
        let (mut open, mut found) = (vec![Sum { terms: vec![(1, var)], constant: 0 }], Vec::new());
        while let Some(mut sum) = open.pop() {
            self.budget = self.budget.checked_sub(1)?;
            let Some(computed) = sum.vars().find(|var| self.sources[var.index()].is_some()) else {
                found.push(sum);
                continue;
            };
            let (formula, shift) = self.formula(computed).filter(|_| sum.remove(computed) == 1)?;
            sum.add(1, Term::constant(shift));
            match formula {
                Formula::Maximum(terms) => {
                    for &term in terms {
                        open.push(sum.clone());
                        open.last_mut()?.add(1, term);
                    }
                }
                Formula::Sum(inner) => {
                    sum.terms.extend(&inner.terms);
                    sum.add(1, Term::constant(inner.constant));
                    open.push(sum);
                }
                _ => return None,
            }
        }
        Some(found)
    }

    /// Reads a sum as an activity's start, plus an amount for each of its modes, as if nothing paused.
    fn after_start(&self, mut sum: Sum) -> Option<(usize, Vec<i64>)> {
        let start = sum.vars().find(|var| self.activities.contains_key(var))?;
        let activity = self.activities[&start];
        let Choice { variables, options } =
            &self.choices[self.schedule.activities[activity].choice];
        if sum.remove(start) != 1 || !sum.vars().all(|var| variables.contains(&var)) {
            return None;
        }
        let amount = |option: &Vec<i64>| {
            tame(sum.value(|var| {
                variables.iter().position(|&known| known == var).map_or(0, |place| option[place])
            }))
        };
        let found = &self.schedule.activities[activity];
        let to_end = |mode: &Mode| found.end().map_or(0, |(_, offset)| mode.length() + offset);
        Some((
            activity,
            options
                .iter()
                .zip(&found.modes)
                .map(|(option, mode)| amount(option) + to_end(mode))
                .collect(),
        ))
    }

    fn makespan(&mut self) -> Option<Makespan> {
        let (cost, activities) = (self.network.cost, &self.schedule.activities);
        let mut deliveries = vec![None; activities.len()];
        for peak in self.peaks(cost.var)?.into_iter().filter(|peak| !peak.terms.is_empty()) {
            let (activity, amounts) = self.after_start(peak)?;
            let modes = activities[activity].modes.iter().zip(amounts);
            let delivery = common(modes.map(|(mode, amount)| amount - mode.length()))?;
            deliveries[activity] = deliveries[activity].max(Some(delivery));
        }
        let least = deliveries.iter().flatten().copied().min()?;
        Some(Makespan {
            deliveries: deliveries
                .iter()
                .map(|delivery| delivery.unwrap_or(least) - least)
                .collect(),
            factor: cost.scale,
            constant: cost.offset.checked_add(cost.scale.checked_mul(least)?)?,
        })
    }

    fn lateness(&mut self) -> Option<Vec<Lateness>> {
        let (mut open, mut found) = (vec![(1i64, self.network.cost.var)], Vec::<Lateness>::new());
        while let Some((weight, var)) = open.pop() {
            self.budget = self.budget.checked_sub(1)?;
            if let Some((Formula::Sum(sum), _)) = self.formula(var) {
                for &(factor, inner) in &sum.terms {
                    open.push((weight.checked_mul(factor)?, inner));
                }
                continue;
            }
            let (floors, mut rising): (Vec<_>, Vec<_>) =
                self.peaks(var)?.into_iter().partition(|peak| peak.terms.is_empty());
            let (activity, amounts) =
                self.after_start(rising.pop().filter(|_| rising.is_empty())?)?;
            let earliest =
                self.schedule.activities[activity].modes.iter().map(|mode| mode.earliest).min()?;
            let offset = common(amounts)?;
            let from = floors
                .iter()
                .map(|floor| floor.constant.saturating_sub(offset))
                .fold(earliest, i64::max);
            found.push(Lateness { activity, weight, from });
        }
        found.sort_by_key(|lateness| lateness.activity);
        let is_modest = |lateness: &Lateness| {
            (1..1 << 20).contains(&lateness.weight) && lateness.from.abs() <= 1 << 31
        };
        let is_plain =
            found.iter().all(is_modest) && found.is_sorted_by(|a, b| a.activity < b.activity);
        (is_plain && !found.is_empty()).then_some(found)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::parts_of;

    fn cost(constraints: &str) -> ScheduleCost {
        let machine = "var 0..99: a; var 0..99: b; var 0..999: cost; constraint fzn_disjunctive([a,b],[2,3]);";
        parts_of(&format!("{machine} {constraints} solve minimize cost;")).cost
    }

    #[test]
    fn a_cost_that_follows_each_end_is_a_makespan() {
        let found = cost(
            "constraint int_lin_le([1,-1],[a,cost],-7); constraint int_lin_le([1,-1],[b,cost],-4);",
        );
        assert_eq!(
            found,
            ScheduleCost::Makespan(Makespan { deliveries: vec![4, 0], factor: 1, constant: 1 })
        );
    }

    #[test]
    fn a_weighted_sum_of_tardiness_and_starts_is_lateness() {
        let sum = "var 0..99: late; constraint int_lin_le([1,-1],[a,late],10); constraint int_lin_eq([5,2,-1],[late,b,cost],0);";
        let terms = vec![
            Lateness { activity: 0, weight: 5, from: 10 },
            Lateness { activity: 1, weight: 2, from: 0 },
        ];
        assert_eq!(cost(sum), ScheduleCost::Lateness(terms));
        assert_eq!(cost(&sum.replace("[5,2,", "[5,-2,")), ScheduleCost::Other);
    }
}
