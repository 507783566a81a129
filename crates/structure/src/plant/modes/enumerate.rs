//! Lists the solutions of a few constraints on a few variables, by backtracking.

use lacuna_model::{Assignment, Constraint, Linear, Map, Reification, Relation, Span, Term, Var};
use lacuna_params as params;

use crate::index::Index;

/// One variable, in the order of the search.
struct Step {
    var: Var,
    /// The constraints that have it, and whether it is the last of each to get a value.
    checks: Vec<(usize, bool)>,
}

struct Enumeration<'a> {
    index: &'a Index<'a>,
    steps: Vec<Step>,
    /// By variable: the number of its step.
    turns: Map<Var, usize>,
    values: &'a mut Assignment,
    /// How many more values may be tried.
    budget: usize,
}

/// Each way to set the variables that meets the constraints at these places. `None` if there is
/// none, or too many.
pub(super) fn options(
    index: &Index,
    variables: &[Var],
    places: &[usize],
    values: &mut Assignment,
) -> Option<Vec<Vec<i64>>> {
    let steps = plan(index, variables, places);
    let turns = steps.iter().enumerate().map(|(turn, step)| (step.var, turn)).collect();
    let most = params::CHOICE_OPTIONS.get();
    let budget = most * (params::MODE_TRIES.get() + variables.len());
    let mut enumeration = Enumeration { index, steps, turns, values, budget };
    let mut options = Vec::new();
    // By step: the values that are left to try.
    let mut open: Vec<Vec<i64>> = Vec::new();
    loop {
        if open.len() == variables.len() {
            options.push(variables.iter().map(|&var| enumeration.values.value(var)).collect());
        } else {
            open.push(enumeration.candidates(open.len())?);
        }
        loop {
            let Some(turn) = open.len().checked_sub(1) else {
                return (1..=most).contains(&options.len()).then_some(options);
            };
            match open[turn].pop() {
                Some(value) if enumeration.accepts(turn, value) => break,
                Some(_) => {}
                None => _ = open.pop(),
            }
        }
    }
}

/// Orders the variables: one that a constraint is only waiting for, or else the narrowest that no
/// constraint computes.
fn plan(index: &Index, variables: &[Var], places: &[usize]) -> Vec<Step> {
    let mut waiting: Map<usize, Vec<Var>> = Map::default();
    for &place in places {
        let own = index.scope(place).iter().filter(|var| variables.binary_search(var).is_ok());
        waiting.insert(place, own.copied().collect());
    }
    let is_computed = |var: Var| {
        index.on(var).any(|(place, _)| {
            waiting.contains_key(&place) && index.result(place).is_some_and(|own| own.var == var)
        })
    };
    let mut queue = variables.to_vec();
    queue.sort_by_cached_key(|&var| {
        std::cmp::Reverse((is_computed(var), index.model.domain(var).size(), var))
    });
    let (mut steps, mut is_planned) = (Vec::new(), Map::default());
    while let Some(var) = queue.pop() {
        if is_planned.insert(var, ()).is_some() {
            continue;
        }
        let mut checks = Vec::new();
        for (place, _) in index.on(var) {
            let Some(left) = waiting.get_mut(&place) else { continue };
            left.retain(|&other| other != var);
            checks.push((place, left.is_empty()));
            if let [last] = left[..] {
                queue.push(last);
            }
        }
        steps.push(Step { var, checks });
    }
    steps
}

impl Enumeration<'_> {
    /// The values to try at a step, the greatest first. `None` once the budget is spent.
    fn candidates(&mut self, turn: usize) -> Option<Vec<i64>> {
        let Step { var, checks } = &self.steps[turn];
        let domain = self.index.model.domain(*var);
        let last = checks.iter().filter(|check| check.1);
        let forced = last
            .filter_map(|check| self.forced(&self.index.model.constraints[check.0], *var))
            .next();
        let count = if forced.is_some() { 1 } else { domain.size() as usize };
        self.budget = self.budget.checked_sub(count)?;
        let mut values: Vec<_> = match forced {
            Some(value) => vec![value],
            None => domain.values().collect(),
        };
        values.retain(|&value| domain.contains(value));
        values.reverse();
        Some(values)
    }

    /// The only value that a constraint can leave its last variable, where that is easy to tell.
    fn forced(&self, constraint: &Constraint, var: Var) -> Option<i64> {
        let values = &*self.values;
        let equate = |own: Term, other: Term| {
            (own.var == var && other.var != var)
                .then(|| (values.value(other) - own.offset) / own.scale)
        };
        match constraint {
            Constraint::Linear(linear)
                if (linear.relation, linear.reification) == (Relation::Eq, Reification::ALWAYS) =>
            {
                let rest = linear.range(|own| {
                    if own == var { (0, 0) } else { (values.value(own), values.value(own)) }
                });
                let factor = linear.terms.iter().find(|term| term.1 == var)?.0;
                Some(((linear.rhs - rest.0) / i128::from(factor)) as i64)
            }
            Constraint::Element(element) if element.index.var != var => {
                let place = usize::try_from(values.value(element.index) - 1).ok()?;
                equate(element.result, *element.entries.get(place)?)
            }
            Constraint::Span(span) => {
                let is_chosen = |child: &&lacuna_model::Task| {
                    child.present.var != var && values.holds(child.present)
                };
                equate(span.parent.duration, span.children.iter().find(is_chosen)?.duration)
            }
            _ => None,
        }
    }

    /// Sets the variable of a step, and says whether its constraints can still hold.
    fn accepts(&mut self, turn: usize, value: i64) -> bool {
        self.values.set(self.steps[turn].var, value);
        let (model, values) = (self.index.model, &*self.values);
        let is_set = |var: Var| self.turns.get(&var).is_none_or(|&own| own <= turn);
        self.steps[turn].checks.iter().all(|&(place, is_last)| match &model.constraints[place] {
            Constraint::Span(span) if is_last => alternative_holds(span, values),
            Constraint::Span(span) => {
                let chosen = span
                    .children
                    .iter()
                    .filter(|own| is_set(own.present.var) && values.holds(own.present));
                chosen.count() <= 1
            }
            constraint if is_last => constraint.holds(values),
            Constraint::Table(table) => table.rows().any(|row| {
                table
                    .terms
                    .iter()
                    .zip(row)
                    .all(|(&term, cell)| !is_set(term.var) || values.value(term) == cell.offset)
            }),
            Constraint::Linear(linear @ Linear { reification: Reification::ALWAYS, .. }) => {
                let bounds = |var: Var| {
                    if is_set(var) {
                        (values.value(var), values.value(var))
                    } else {
                        model.bounds(var.into())
                    }
                };
                let (least, most) = linear.range(bounds);
                match linear.relation {
                    Relation::Le => least <= linear.rhs,
                    Relation::Eq => (least..=most).contains(&linear.rhs),
                    Relation::Ne => true,
                }
            }
            _ => true,
        })
    }
}

/// Whether the presences and the lengths of an alternative agree.
fn alternative_holds(span: &Span, values: &Assignment) -> bool {
    let mut chosen = span.children.iter().filter(|child| values.holds(child.present));
    let length = chosen.next().map(|child| values.value(child.duration));
    chosen.next().is_none()
        && length.is_some() == values.holds(span.parent.present)
        && length.unwrap_or(0) == values.value(span.parent.duration)
}
