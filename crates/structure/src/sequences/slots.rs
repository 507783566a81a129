//! Reads variables that take each of some values once as slots: a permutation, or rows that are filled up with
//! one further value, the *filler*.

use std::collections::BTreeMap;

use lacuna_model::{Constraint, Index, IntSet, Literal, Map, Reification, Relation, Term, Var};

use super::{Candidate, Sequences, Writing};

/// One list of all stops, whose first ones fill the slots. There may be more stops than slots.
fn permutation(slots: Vec<Term>, mut labels: Vec<i64>) -> Sequences {
    let end = labels.len() as u32;
    labels.push(labels.first().copied().unwrap_or(0));
    Sequences::new(labels, (0..end).collect(), vec![[end; 2]], Writing::Slots(vec![slots]))
}

/// The permutation of distinct terms, among values that are not many more.
fn distinct(index: &Index, terms: &[Term], values: &IntSet) -> Option<Sequences> {
    let taken = IntSet::from_values(terms.iter().filter_map(|term| term.as_constant()));
    let slots: Vec<_> = terms.iter().copied().filter(|term| term.var != Var::ZERO).collect();
    let values = values.intersection(&taken.complement());
    let count = slots.len() as i64;
    let is_plain = slots.iter().all(|term| term.scale.abs() == 1 && index.width(term.var) > 0);
    (is_plain
        && count > 2
        && (count..=2 * count).contains(&values.size())
        && taken.size() + count == terms.len() as i64)
        .then(|| permutation(slots, values.values().collect()))
}

/// A sum which says that at most one of some variables has a value.
struct Once {
    place: usize,
    value: i64,
    takers: Vec<Var>,
    is_exact: bool,
}

/// What a literal says of a variable: that it lies in a set.
fn meanings(index: &Index, literal: Literal) -> Vec<(Var, IntSet)> {
    let meaning = |(_, constraint): (usize, &Constraint)| {
        let Constraint::Member(member) = constraint else { return None };
        let inside = member.set.preimage(member.term);
        let set = match member.reification {
            reification if reification.enforcer() == literal => inside,
            reification if reification.refuter() == literal => inside.complement(),
            _ => return None,
        };
        Some((member.term.var, set.intersection(index.model.domain(member.term.var))))
    };
    index.on(literal.var).filter_map(meaning).collect()
}

fn once(index: &Index, place: usize, constraint: &Constraint) -> Option<Once> {
    let Constraint::Linear(linear) = constraint else { return None };
    let is_exact = linear.always(Relation::Eq);
    if !(is_exact || linear.always(Relation::Le) && linear.rhs > 0)
        || linear.terms.iter().any(|term| i128::from(term.0) != linear.rhs)
    {
        return None;
    }
    let (mut value, mut takers) = (None, Vec::new());
    for &(_, boolean) in &linear.terms {
        // A literal that fails must say that its variable has another value.
        let barred = |(var, set): (Var, IntSet)| {
            (var, set.complement().intersection(index.model.domain(var)))
        };
        let mut meanings = meanings(index, !Literal::from(boolean)).into_iter().map(barred);
        let (var, set) = meanings.find(|(_, set)| set.size() == 1)?;
        if *value.get_or_insert(set.min()) != set.min() {
            return None;
        }
        takers.push(var);
    }
    takers.sort_unstable();
    takers.is_sorted_by(|a, b| a < b).then_some(Once { place, value: value?, takers, is_exact })
}

/// The slot that must hold the filler if this one does.
fn next_slot(index: &Index, slot: Var, filler: i64) -> Option<Var> {
    let tests = index.value_literals(slot.into()).into_iter().filter(|test| test.value == filler);
    let implied = tests.flat_map(|test| {
        let clauses = index
            .on(test.literal.var)
            .filter(|(_, constraint)| constraint.reification() == Some(Reification::ALWAYS));
        let pairs = clauses.flat_map(|(_, constraint)| constraint.implications());
        pairs.filter(move |pair| pair.0 == test.literal).map(|pair| pair.1).chain([test.literal])
    });
    let mut meanings = implied.flat_map(|literal| meanings(index, literal));
    meanings
        .find(|(var, set)| *var != slot && *set == IntSet::range(filler, filler))
        .map(|(var, _)| var)
}

/// The rows in which no stop may come after a filler, if all slots stand in such rows.
fn packed_rows(index: &Index, slots: &[Var], filler: i64) -> Option<Vec<Vec<Term>>> {
    let links = slots.iter().filter_map(|&slot| Some((slot, next_slot(index, slot, filler)?)));
    let mut next: Map<_, _> = links.filter(|(_, next)| slots.contains(next)).collect();
    if 2 * next.len() < slots.len() {
        return None;
    }
    // A slot that cannot hold the filler comes before its neighbour too.
    for pair in slots.windows(2) {
        if !index.model.domain(pair[0]).contains(filler)
            && !next.values().any(|&later| later == pair[1])
        {
            next.insert(pair[0], pair[1]);
        }
    }
    let firsts = slots.iter().filter(|&slot| !next.values().any(|later| later == slot));
    let row = |&first: &Var| {
        std::iter::successors(Some(first), |slot| next.get(slot).copied())
            .take(slots.len())
            .map(Term::from)
            .collect()
    };
    let rows: Vec<Vec<_>> = firsts.map(row).collect();
    (rows.iter().map(Vec::len).sum::<usize>() == slots.len()).then_some(rows)
}

/// The sequences on variables, each of whose values but perhaps one may be taken at most once.
fn counted(index: &Index, mut slots: Vec<Var>, onces: &[&Once]) -> Option<Candidate> {
    let model = index.model;
    let places: Map<_, _> =
        model.arrays.iter().flat_map(|array| &array.entries).zip(0usize..).collect();
    slots.sort_by_key(|var| (places.get(var).copied(), *var));
    // A sum that leaves out a variable which can take its value is met by every order only if it is a limit.
    let takers =
        |value: i64| slots.iter().filter(|&&var| model.domain(var).contains(value)).count();
    let whole: BTreeMap<_, _> = onces
        .iter()
        .filter(|once| once.takers.len() == takers(once.value))
        .map(|once| (once.value, *once))
        .collect();
    let all = IntSet::from_ranges(
        slots.iter().flat_map(|&var| model.domain(var).ranges().iter().copied()),
    );
    if all.size() > 2 * slots.len() as i64 + whole.len() as i64 {
        return None;
    }
    let (mut labels, fillers): (Vec<_>, Vec<_>) =
        all.values().partition(|&value| whole.contains_key(&value) || takers(value) == 1);
    let is_exact = |value: &i64| whole.get(value).is_some_and(|once| once.is_exact);
    let are_all_exact = labels.iter().all(is_exact);
    let terms: Vec<_> = slots.iter().map(|&var| Term::from(var)).collect();
    let (sequences, are_all_taken) = match fillers[..] {
        _ if labels.len() < 3 || (are_all_exact && labels.len() > slots.len()) => return None,
        [] if labels.len() >= slots.len() => {
            (permutation(terms, labels.clone()), labels.len() == slots.len())
        }
        [filler] => match packed_rows(index, &slots, filler) {
            Some(rows) => {
                let depot = labels.len() as u32;
                labels.push(filler);
                let (stops, routes) = ((0..depot).collect(), vec![[depot; 2]; rows.len()]);
                let sequences = Sequences::new(labels, stops, routes, Writing::Slots(rows));
                (Sequences { has_optional_stops: !are_all_exact, ..sequences }, are_all_exact)
            }
            None => {
                let needed = labels.iter().filter(|value| is_exact(value)).count();
                labels.extend(std::iter::repeat_n(filler, slots.len().checked_sub(needed)?));
                (permutation(terms, labels), are_all_exact)
            }
        },
        _ => return None,
    };
    // The sums that define no literal stay, unless every order meets them.
    let is_met = |once: &&&Once| if once.is_exact { are_all_taken } else { true };
    let is_defined =
        |once: &&&Once| index.scope(once.place).iter().all(|&var| index.is_result(var));
    Some(Candidate {
        sequences,
        places: whole.values().filter(is_met).filter(is_defined).map(|once| once.place).collect(),
    })
}

/// The sequences that sums of tests state, one for each set of variables that those connect.
fn all_counted(index: &Index) -> Vec<Candidate> {
    let onces: Vec<_> =
        index.all().filter_map(|(place, constraint)| once(index, place, constraint)).collect();
    let mut homes = Map::<Var, Vec<usize>>::default();
    for (number, once) in onces.iter().enumerate() {
        once.takers.iter().for_each(|&var| homes.entry(var).or_default().push(number));
    }
    let (mut is_seen, mut found) = (vec![false; onces.len()], Vec::new());
    for first in 0..onces.len() {
        let (mut open, mut members, mut slots) = (vec![first], Vec::new(), Vec::new());
        while let Some(number) = open.pop() {
            if !std::mem::replace(&mut is_seen[number], true) {
                members.push(&onces[number]);
                for &var in &onces[number].takers {
                    if let Some(others) = homes.remove(&var) {
                        open.extend(others);
                        slots.push(var);
                    }
                }
            }
        }
        if members.len() > 2 {
            found.extend(counted(index, slots, &members));
        }
    }
    found
}

pub(super) fn read(index: &Index) -> Vec<Candidate> {
    let mut found = all_counted(index);
    for (place, constraint) in index.all() {
        match constraint {
            Constraint::AllDifferent(all) => {
                let values =
                    IntSet::from_ranges(all.terms.iter().map(|&term| index.model.bounds(term)));
                let candidate = |sequences| Candidate { sequences, places: vec![place] };
                found.extend(distinct(index, &all.terms, &values).map(candidate));
            }
            // The constraint stays, and gives the other array its values.
            Constraint::Inverse(inverse) => {
                for (forth, back) in
                    [(&inverse.0[0], &inverse.0[1]), (&inverse.0[1], &inverse.0[0])]
                {
                    let values = IntSet::range(back.first, back.numbers().end - 1);
                    let candidate = |sequences| Candidate { sequences, places: Vec::new() };
                    found.extend(distinct(index, &forth.terms, &values).map(candidate));
                }
            }
            _ => {}
        }
    }
    found
}
