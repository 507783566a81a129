//! Names the work between two virtual times, and carries distances from virtual time over to real time.
//!
//! Two moments on one machine are at least as far apart in real time as in virtual time. Stated as
//! a precedence, that lets a cycle through both axes be refuted at once, where otherwise each axis
//! would push the other a little at a time.

use lacuna_model::{
    Constraint, Instant, IntSet, Linear, Literal, Map, Member, Model, Precedence, Reification,
    Relation, Term, Var,
};

use crate::Presolver;

/// The most instants on one variable that are compared pair by pair.
const PRESOLVE_CALENDAR_SHARING: usize = 16;

impl Presolver {
    /// Where cases give the distance between two virtual times, as in `machine = 2 -> end = start + 30`, makes that
    /// distance a variable, which the cases then give its value. Returns whether there are any.
    pub(crate) fn name_work(&mut self) -> bool {
        let mut is_virtual = vec![false; self.model.domains.len()];
        for constraint in &self.model.constraints {
            let Constraint::Calendar(calendar) = constraint else { continue };
            calendar
                .instants
                .iter()
                .for_each(|instant| is_virtual[instant.virtual_time.var.index()] = true);
        }
        let mut works = Map::default();
        for place in 0..self.model.constraints.len() {
            let Constraint::Linear(linear) = &self.model.constraints[place] else { continue };
            let Linear { relation: Relation::Eq, reification, rhs, .. } = *linear else { continue };
            let ([(1, a), (-1, b)] | [(-1, b), (1, a)]) = linear.terms[..] else { continue };
            let (earlier, later, distance) = if rhs < 0 { (a, b, -rhs) } else { (b, a, rhs) };
            let ((first, last), (least, most)) =
                (self.model.bounds(earlier.into()), self.model.bounds(later.into()));
            let is_modest = [first, last, least, most].iter().all(|bound| bound.abs() < 1 << 40)
                && distance < 1 << 40;
            if reification == Reification::ALWAYS
                || !is_virtual[a.index()]
                || !is_virtual[b.index()]
                || !is_modest
            {
                continue;
            }
            let work = *works.entry((earlier, later)).or_insert_with(|| {
                let work = self.new_plain_var(IntSet::range(least - last, most - first));
                let equation = Linear::new(
                    [(1, earlier.into()), (1, work.into()), (-1, later.into())],
                    Relation::Eq,
                    0,
                );
                self.model.constraints.extend(equation.map(Into::into));
                work
            });
            let set = IntSet::range(distance as i64, distance as i64);
            self.model.constraints[place] = Member { term: work.into(), set, reification }.into();
        }
        !works.is_empty()
    }
}

/// The real precedence that a virtual one between two instants gives.
fn real_precedence(
    model: &Model,
    Precedence { lag, .. }: Precedence,
    a: &Instant,
    b: &Instant,
) -> Option<Linear> {
    let shift = i128::from(b.virtual_time.offset) - i128::from(a.virtual_time.offset);
    let (least, _) =
        Linear::new([(1, lag)], Relation::Le, 0)?.range(|var| model.bounds(var.into()));
    let moments_apart =
        least + i128::from(lag.offset) + shift + i128::from(a.is_end) - i128::from(b.is_end);
    let precedence =
        Linear::new([(1, a.real_time), (1, lag), (-1, b.real_time)], Relation::Le, -shift)?;
    (a.machine == b.machine && moments_apart >= 0).then_some(precedence)
}

pub(crate) fn add_real_precedences(model: &mut Model) {
    let mut instants = Map::<Var, Vec<(usize, &Instant)>>::default();
    for (index, constraint) in model.constraints.iter().enumerate() {
        let Constraint::Calendar(calendar) = constraint else { continue };
        for instant in calendar.instants.iter().filter(|instant| instant.virtual_time.scale == 1) {
            instants.entry(instant.virtual_time.var).or_default().push((index, instant));
        }
    }
    instants.retain(|&var, sharing| var != Var::ZERO && sharing.len() <= PRESOLVE_CALENDAR_SHARING);
    let on = |var| instants.get(&var).into_iter().flatten();

    // Each candidate is a precedence on virtual times, with the literal under which it holds.
    let stated = model
        .constraints
        .iter()
        .filter_map(|c| if let Constraint::Linear(linear) = c { Some(linear) } else { None });
    let stated =
        stated.flat_map(|linear| linear.precedences().map(|p| (p, linear.reification.enforcer())));
    let by_offset = instants
        .keys()
        .map(|&var| (Precedence { from: var, lag: Term::constant(0), to: var }, Literal::TRUE));
    let mut added: Vec<Constraint> = Vec::new();
    for (precedence, guard) in stated.chain(by_offset).filter(|_| !instants.is_empty()) {
        for (first, second) in
            on(precedence.from).flat_map(|a| on(precedence.to).map(move |b| (a, b)))
        {
            let real = real_precedence(model, precedence, first.1, second.1);
            let real = real.filter(|real| first.0 == second.0 && !real.terms.is_empty());
            added.extend(real.map(|real| real.reified(Reification::If(guard)).into()));
        }
    }
    model.constraints.extend(added);
}

#[cfg(test)]
mod tests {
    use lacuna_model::{Calendar, IntSet};

    use super::*;
    use crate::testing::{linear, model_with};

    #[test]
    fn a_distance_in_virtual_time_holds_in_real_time_too() {
        let (mut model, [virtual_a, real_a, virtual_b, real_b]) = model_with([(0, 100); 4]);
        let start = |virtual_time: Var, real_time: Var| Instant {
            machine: Term::constant(1),
            virtual_time: virtual_time.into(),
            real_time: real_time.into(),
            is_end: false,
        };
        let instants = vec![start(virtual_a, real_a), start(virtual_b, real_b)];
        model.constraints = vec![
            Calendar { instants, machines: vec![(1, IntSet::range(10, 19))] }.into(),
            linear([(1, virtual_a), (-1, virtual_b)], Relation::Le, -5).into(),
        ];
        add_real_precedences(&mut model);
        assert_eq!(
            model.constraints[2..],
            [linear([(1, real_a), (-1, real_b)], Relation::Le, -5).into()]
        );
    }
}
