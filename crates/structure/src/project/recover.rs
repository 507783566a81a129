//! Finds the schedule in a model, from its constraints alone. What does not fit is left out, or made
//! stricter, since an engine checks every plan.

use lacuna_model::{
    Constraint, Linear, Literal, Map, Model, Precedence, Reification, Relation, Task, Term, Var,
};

use super::{Activity, Mode, Project};

/// With no time or demand above this, and fewer activities than that, no sum overflows.
const MAX_NUMBER: i64 = 1 << 40;
const MAX_ACTIVITIES: usize = 1 << 20;

struct Recovery<'a> {
    model: &'a Model,
    /// By start variable.
    numbers: Map<Var, usize>,
    activities: Vec<Activity>,
    capacities: Vec<i64>,
    /// By activity: the duration of its alternative's parent.
    durations: Map<usize, Term>,
}

pub(super) fn project(model: &Model) -> Option<Project> {
    let mut recovery = Recovery {
        model,
        numbers: Map::default(),
        activities: Vec::new(),
        capacities: Vec::new(),
        durations: Map::default(),
    };
    recovery.add_resources()?;
    if recovery.activities.len() < 3 {
        return None;
    }
    recovery.activities.iter_mut().try_for_each(merge_common_mode)?;
    recovery.add_precedences()?;
    recovery.finish()
}

/// Adds what an activity always uses to each of its optional modes, of which it takes just one.
fn merge_common_mode(activity: &mut Activity) -> Option<()> {
    let place = activity.modes.iter().position(|mode| mode.present == Literal::TRUE);
    if let Some(place) = place.filter(|_| activity.modes.len() > 1) {
        let common = activity.modes.remove(place);
        for mode in &mut activity.modes {
            if mode.duration != common.duration {
                return None;
            }
            mode.uses.extend(&common.uses);
        }
    }
    Some(())
}

fn modest(number: i64) -> Option<i64> {
    (number.abs() <= MAX_NUMBER).then_some(number)
}

impl Recovery<'_> {
    /// The number of the activity that starts at this term, which is added if it is new.
    fn activity(&mut self, start: Term) -> Option<usize> {
        let (release, _) = self.model.bounds(start);
        let fresh = self.activities.len();
        let number = if start.var == Var::ZERO {
            fresh
        } else {
            *self.numbers.entry(start.var).or_insert(fresh)
        };
        if number == fresh {
            let (modes, predecessors, successors) = Default::default();
            self.activities.push(Activity {
                start,
                release: release.max(-MAX_NUMBER),
                delivery: 0,
                modes,
                predecessors,
                successors,
            });
        }
        modest(start.offset)?;
        modest(self.activities[number].release)?;
        let is_plain = start.scale == 1 && self.activities[number].start == start;
        (is_plain && fresh < MAX_ACTIVITIES).then_some(number)
    }

    fn mode(&mut self, task: &Task) -> Option<&mut Mode> {
        let (number, duration) =
            (self.activity(task.start)?, modest(task.duration.as_constant()?)?);
        let modes = &mut self.activities[number].modes;
        let place =
            modes.iter().position(|mode| mode.present == task.present).unwrap_or_else(|| {
                modes.push(Mode {
                    present: task.present,
                    duration,
                    uses: Vec::new(),
                    values: Vec::new(),
                    setups: [0; 2],
                });
                modes.len() - 1
            });
        Some(&mut modes[place]).filter(|mode| mode.duration == duration && duration >= 0)
    }

    fn add_resource(
        &mut self,
        tasks: &[Task],
        demands: impl Iterator<Item = Term>,
        capacity: i64,
    ) -> Option<()> {
        let resource = self.capacities.len();
        self.capacities.push(modest(capacity)?);
        for (task, demand) in
            tasks.iter().zip(demands).filter(|(task, _)| task.present != Literal::FALSE)
        {
            let (least, most) = self.model.bounds(demand);
            let is_switch =
                least == 0 && self.model.is_boolean(demand.var) && task.present == Literal::TRUE;
            let present = if is_switch {
                Literal { var: demand.var, negated: demand.scale < 0 }
            } else {
                task.present
            };
            if least != most && !is_switch {
                return None;
            }
            let mode = self.mode(&Task { present, ..*task })?;
            if most > 0 && mode.duration > 0 {
                let is_repeated = mode.uses.last().is_some_and(|last| last.0 == resource);
                if most > capacity || is_repeated {
                    return None;
                }
                mode.uses.push((resource, most));
            }
        }
        Some(())
    }

    fn add_resources(&mut self) -> Option<()> {
        let (model, ones) = (self.model, std::iter::repeat(Term::constant(1)));
        let has_cumulative = model
            .constraints
            .iter()
            .any(|constraint| matches!(constraint, Constraint::Cumulative(_)));
        for constraint in &model.constraints {
            match constraint {
                Constraint::Span(span) if span.is_alternative => {
                    span.children.iter().try_for_each(|child| self.mode(child).map(drop))?;
                    let parent = self.activity(span.parent.start)?;
                    self.durations.insert(parent, span.parent.duration);
                }
                Constraint::Cumulative(c) => self.add_resource(
                    &c.tasks,
                    c.demands.iter().copied(),
                    model.bounds(c.capacity).1,
                )?,
                Constraint::Disjunctive(c)
                    if c.tasks.len() > 2 && !(c.is_implied && has_cumulative) =>
                {
                    self.add_resource(&c.tasks, ones.clone(), 1)?;
                }
                _ => {}
            }
        }
        for constraint in model
            .constraints
            .iter()
            .filter(|constraint| matches!(constraint, Constraint::Disjunctive(_)))
        {
            if let [a, b] = constraint.tasks() {
                let (first, second) = (self.mode(a)?.uses.clone(), self.mode(b)?.uses.clone());
                let clash = |&(r, x): &(usize, i64)| {
                    second.iter().any(|&(s, y)| r == s && x + y > self.capacities[r])
                };
                if !first.iter().any(clash) {
                    self.add_resource(constraint.tasks(), ones.clone(), 1)?;
                }
            }
        }
        Some(())
    }

    /// The precedences that follow from a constraint, and that lead forwards in time.
    fn precedences(&self, constraint: &Constraint) -> Vec<Precedence> {
        let from_linear = |linear: &Linear| {
            let is_readable = |p: &Precedence| {
                let own_duration =
                    self.numbers.get(&p.from).and_then(|number| self.durations.get(number));
                let is_constant = p.lag.var == Var::ZERO && linear.relation == Relation::Le;
                is_constant
                    || own_duration.is_some_and(|d| {
                        (d.var, d.scale) == (p.lag.var, p.lag.scale) && d.var != Var::ZERO
                    })
            };
            linear
                .precedences()
                .filter(|_| linear.reification == Reification::ALWAYS)
                .find(is_readable)
        };
        match constraint {
            Constraint::Linear(linear) => from_linear(linear).into_iter().collect(),
            Constraint::Maximum(maximum) if maximum.result.scale == 1 => {
                let to_result = |term: &Term| Precedence {
                    from: term.var,
                    lag: Term::constant(term.offset - maximum.result.offset),
                    to: maximum.result.var,
                };
                maximum.terms.iter().filter(|term| term.scale == 1).map(to_result).collect()
            }
            _ => Vec::new(),
        }
    }

    fn add_precedences(&mut self) -> Option<()> {
        let mut outgoing = Map::<Var, Vec<Precedence>>::default();
        for precedence in
            self.model.constraints.iter().flat_map(|constraint| self.precedences(constraint))
        {
            if precedence.from != Var::ZERO && precedence.to != Var::ZERO {
                outgoing.entry(precedence.from).or_default().push(precedence);
            }
        }
        // Each time that follows an activity becomes one too.
        let mut from = 0;
        while from < self.activities.len() {
            let modes = &mut self.activities[from].modes;
            if modes.is_empty() {
                modes.push(Mode {
                    present: Literal::TRUE,
                    duration: 0,
                    uses: Vec::new(),
                    values: Vec::new(),
                    setups: [0; 2],
                });
            }
            let shortest = modes.iter().map(|mode| mode.duration).min()?;
            for precedence in outgoing.remove(&self.activities[from].start.var).unwrap_or_default()
            {
                let to = self
                    .numbers
                    .get(&precedence.to)
                    .copied()
                    .or_else(|| self.activity(precedence.to.into()))?;
                let length = if precedence.lag.var == Var::ZERO {
                    shortest
                } else {
                    self.durations[&from].offset
                };
                let shift = self.activities[to].start.offset - self.activities[from].start.offset;
                let lag = modest((precedence.lag.offset + shift - length).max(0))?;
                self.activities[from].successors.push((to, lag));
                self.activities[to].predecessors.push((from, lag));
            }
            from += 1;
        }
        Some(())
    }

    /// Sorts the activities, and turns the objective into their delivery times. Fails on a cycle.
    fn finish(mut self) -> Option<Project> {
        let cost = self.model.goal.cost().filter(|cost| cost.scale > 0);
        let is_end = |&number: &usize| {
            let Activity { predecessors, successors, modes, .. } = &self.activities[number];
            !predecessors.is_empty() && successors.is_empty() && modes[0].uses.is_empty()
        };
        let end = cost.and_then(|cost| self.numbers.get(&cost.var)).copied().filter(is_end);
        let cost = cost.zip(end).map(|(cost, end)| {
            (cost.scale, cost.offset - cost.scale * self.activities[end].start.offset)
        });

        let mut missing: Vec<_> =
            self.activities.iter().map(|activity| activity.predecessors.len()).collect();
        let mut order: Vec<_> = (0..missing.len()).filter(|&number| missing[number] == 0).collect();
        let mut places = vec![0; missing.len()];
        for place in 0..missing.len() - usize::from(end.is_some()) {
            let activity = &mut self.activities[*order.get(place)?];
            for (_, lag) in activity.successors.extract_if(.., |successor| Some(successor.0) == end)
            {
                activity.delivery = activity.delivery.max(lag);
            }
            for &(next, _) in &activity.successors {
                missing[next] -= 1;
                if missing[next] == 0 {
                    order.push(next);
                }
            }
        }
        order.iter().enumerate().for_each(|(place, &number)| places[number] = place);
        let renumber = |&number: &usize| {
            let mut activity = self.activities[number].clone();
            activity
                .predecessors
                .iter_mut()
                .chain(&mut activity.successors)
                .for_each(|link| link.0 = places[link.0]);
            activity
        };
        Some(Project {
            activities: order.iter().map(renumber).collect(),
            capacities: self.capacities,
            setups: Vec::new(),
            cost,
        })
    }
}
