//! Finds Booleans of which at most one holds: by a sum, or by a clause on each pair, as in sets that are disjoint.

use std::collections::{BTreeMap, BTreeSet};

use lacuna_model::{Constraint, Index, Reification, Relation, Var};

/// Fewer Booleans that exclude each other by pairs are more likely to be conflicts than the options of one choice.
const SMALLEST_CLIQUE: usize = 4;

/// Booleans, ascending, of which at most one holds.
pub(super) struct Exclusion {
    /// The place of the constraint that says so, unless many do.
    pub(super) place: Option<usize>,
    pub(super) booleans: Vec<Var>,
    /// Whether one of them does hold.
    pub(super) is_exact: bool,
}

/// Whether exactly one of a constraint's variables holds, or `None` if it does not say that at most one does.
fn is_exact(constraint: &Constraint) -> Option<bool> {
    match constraint {
        Constraint::Linear(linear)
            if linear.terms.iter().all(|term| i128::from(term.0) == linear.rhs)
                && (linear.always(Relation::Eq)
                    || linear.always(Relation::Le) && linear.rhs > 0) =>
        {
            Some(linear.relation == Relation::Eq)
        }
        Constraint::Clause(literals, Reification::ALWAYS)
            if literals.len() == 2 && literals.iter().all(|literal| literal.negated) =>
        {
            Some(false)
        }
        _ => None,
    }
}

/// Disjoint groups in which each pair is one of these. A Boolean's group is sought among its rivals that have most of
/// its other rivals too.
fn cliques(pairs: impl Iterator<Item = [Var; 2]>) -> Vec<Vec<Var>> {
    /// With more rivals, a Boolean's group would take too long to find.
    const MOST_RIVALS: usize = 200;
    let mut rivals = BTreeMap::<Var, BTreeSet<Var>>::new();
    for [a, b] in pairs {
        rivals.entry(a).or_default().insert(b);
        rivals.entry(b).or_default().insert(a);
    }
    let (mut taken, mut cliques) = (BTreeSet::new(), Vec::new());
    for (&first, others) in rivals.iter().filter(|(_, others)| others.len() <= MOST_RIVALS) {
        if !taken.insert(first) {
            continue;
        }
        let mut candidates: Vec<_> = others.difference(&taken).copied().collect();
        candidates.sort_by_cached_key(|other| {
            std::cmp::Reverse(rivals[other].intersection(others).count())
        });
        let mut clique = vec![first];
        for candidate in candidates {
            if clique.iter().all(|member| rivals[&candidate].contains(member)) {
                clique.push(candidate);
            }
        }
        if clique.len() >= SMALLEST_CLIQUE && 2 * clique.len() > others.len() {
            clique.sort_unstable();
            taken.extend(&clique);
            cliques.push(clique);
        }
    }
    cliques
}

/// The exclusions among Booleans that nothing computes or gives.
pub(super) fn exclusions(index: &Index, is_given: &[bool]) -> Vec<Exclusion> {
    let is_free = |&var: &Var| {
        index.model.is_boolean(var)
            && !index.is_result(var)
            && is_given.get(var.index()) != Some(&true)
    };
    let read = |(place, constraint): (usize, &Constraint)| {
        let (is_exact, booleans) = (is_exact(constraint)?, index.scope(place));
        (booleans.len() > 1 && booleans.iter().all(is_free)).then(|| Exclusion {
            place: Some(place),
            booleans: booleans.to_vec(),
            is_exact,
        })
    };
    let mut found: Vec<_> = index.all().filter_map(read).collect();
    let is_covered = |booleans: &[Var]| {
        index.on(booleans[0]).any(|(place, constraint)| {
            matches!(constraint, Constraint::Clause(literals, Reification::ALWAYS) if literals.iter().all(|literal| !literal.negated))
                && index.scope(place) == booleans
        })
    };
    for booleans in
        cliques(found.iter().filter_map(|exclusion| exclusion.booleans[..].try_into().ok()))
    {
        found.push(Exclusion { place: None, is_exact: is_covered(&booleans), booleans });
    }
    found
}
