//! Reads a circuit as routes. One long tour stands for several routes if it passes through *depots*, which a
//! model shows in one of two ways: a fixed arc leads from each route's end to the next one's start, or whatever
//! is carried along the tour starts afresh at each depot.

use lacuna_model::{Circuit, Constraint, Element, Index, IntSet, Map, Numbered, Term, Var};

use super::{Candidate, Sequences, Writing};

/// Whether what a look-up says of the next node depends on a variable that the successor does not settle.
fn carries_on(index: &Index, element: &Element) -> bool {
    let result = element.result.var;
    let is_carried = |&var: &Var| {
        var != result
            && var != element.index.var
            && !index.is_result(var)
            && !index.model.is_boolean(var)
    };
    let is_entry = |var: Var| element.entries.iter().any(|entry| entry.var == var);
    result != Var::ZERO
        && (is_entry(result)
            || index.on(result).any(|(place, constraint)| {
                !matches!(constraint, Constraint::Element(_))
                    && index.scope(place).iter().any(|var| is_carried(var) || is_entry(*var))
            }))
}

/// By node: whether it passes anything on to its successor.
fn carriers(index: &Index, successors: &[Term]) -> Vec<bool> {
    let mut has_variables = Map::default();
    let mut carries = |term: &Term| {
        index.on(term.var).any(|(_, constraint)| match constraint {
            Constraint::Element(element) if element.index.var == term.var => {
                let is_variable = || element.entries.iter().any(|entry| entry.var != Var::ZERO);
                *has_variables.entry(element.entries.as_ptr()).or_insert_with(is_variable)
                    && carries_on(index, element)
            }
            _ => false,
        })
    };
    let is_ruled = |term: &Term| {
        let guards = index.value_literals(*term).into_iter().map(|test| test.literal);
        guards.flat_map(|guard| index.on(guard.var).map(move |(_, constraint)| (guard, constraint))).any(|(guard, constraint)| {
            matches!(constraint, Constraint::Linear(linear) if linear.reification.enforcer() == guard && linear.terms.len() > 1)
        })
    };
    successors.iter().map(|term| carries(term) || is_ruled(term)).collect()
}

/// Each depot, as the node at which a route ends and the one at which the next starts, with any between them.
fn depots(index: &Index, Circuit { successors, is_partial }: &Circuit) -> Vec<Vec<usize>> {
    let count = successors.terms.len();
    let fixed = |node: usize| {
        let next =
            usize::try_from(successors.terms[node].as_constant()? - successors.first).ok()?;
        Some(next).filter(|&next| next < count && next != node)
    };
    let mut is_target = vec![false; count];
    (0..count).filter_map(fixed).for_each(|next| is_target[next] = true);
    let chain = |first: usize| {
        std::iter::successors(Some(first), |&node| fixed(node)).take(count).collect::<Vec<_>>()
    };
    let mut chains: Vec<_> =
        (0..count).filter(|&node| !is_target[node] && fixed(node).is_some()).map(chain).collect();
    chains.sort_by_key(|chain| chain[chain.len() - 1]);
    let carriers = carriers(index, &successors.terms);
    let is_needed = |&node: &usize| {
        !is_partial
            || index.model.source(successors.terms[node], successors.first + node as i64).is_none()
    };
    let fresh: Vec<_> = (0..count).filter(|&node| !carriers[node]).filter(is_needed).collect();
    let is_carried = 3 * carriers.iter().filter(|&&carries| carries).count() >= count;
    if !chains.is_empty() {
        // Where nothing is carried, a fixed arc is only a constraint on one tour.
        chains.truncate(if is_carried { count } else { 1 });
        chains
    } else if is_carried && !fresh.is_empty() {
        fresh.into_iter().map(|node| vec![node]).collect()
    } else {
        (0..count).find(is_needed).map(|node| vec![node]).into_iter().collect()
    }
}

/// The stops that share a variable which each passes on unchanged, as they do the number of their vehicle.
fn pairs(index: &Index, successors: &[Term], is_stop: &[bool]) -> Vec<[u32; 2]> {
    let (mut firsts, mut pairs) = (Map::default(), Vec::new());
    for (node, term) in successors.iter().enumerate().filter(|&(node, _)| is_stop[node]) {
        for (_, constraint) in index.on(term.var) {
            if let Constraint::Element(element) = constraint
                && element.index.var == term.var
                && element.result.var != Var::ZERO
                && element.entries.get(node) == Some(&element.result)
                && let Some(first) = firsts.insert(element.result, node as u32)
            {
                pairs.push([first, node as u32]);
            }
        }
    }
    pairs.sort_unstable();
    pairs.dedup();
    // Of three or more stops that share a route, only two make a pair.
    let mut is_free = is_stop.to_vec();
    pairs.retain(|&[a, b]| {
        let is_pair = a != b && is_free[a as usize] && is_free[b as usize];
        if is_pair {
            (is_free[a as usize], is_free[b as usize]) = (false, false);
        }
        is_pair
    });
    pairs
}

fn sequences(index: &Index, circuit: &Circuit) -> Sequences {
    let (depots, successors) = (depots(index, circuit), &circuit.successors);
    let mut is_stop = vec![true; successors.terms.len()];
    depots.iter().flatten().for_each(|&node| is_stop[node] = false);
    let stops = (0..is_stop.len() as u32).filter(|&node| is_stop[node as usize]).collect();
    let route = |(number, depot): (usize, &Vec<usize>)| {
        [depot[depot.len() - 1] as u32, depots[(number + 1) % depots.len()][0] as u32]
    };
    let (mut routes, mut labels): (Vec<_>, Vec<_>) =
        (depots.iter().enumerate().map(route).collect(), successors.numbers().collect());
    let mut terms = successors.terms.clone();
    if depots.is_empty() {
        routes.push([labels.len() as u32; 2]);
        labels.push(successors.first - 1);
        terms.push(Term::constant(0));
    }
    let writing = Writing::Links { successors: terms, predecessors: Vec::new() };
    Sequences {
        has_optional_stops: circuit.is_partial,
        is_ring: depots.is_empty(),
        pairs: pairs(index, &successors.terms, &is_stop),
        ..Sequences::new(labels, stops, routes, writing)
    }
}

/// Whether a look-up by the successor of a node passes on something of that node's own entry.
fn passes_on(index: &Index, element: &Element, node: usize) -> bool {
    let Some(entry) = element.entries.get(node).filter(|entry| entry.var != Var::ZERO) else {
        return false;
    };
    let is_rule = |(place, constraint): (usize, &Constraint)| {
        matches!(constraint, Constraint::Linear(_)) && index.scope(place).contains(&entry.var)
    };
    element.result.var == entry.var
        || (element.result.var != Var::ZERO && index.on(element.result.var).any(is_rule))
}

/// Reads distinct terms as successors, if a rule such as `rank[next[i]] = rank[i] + 1` keeps them from forming
/// cycles. The nodes that have no successor are the ends of routes.
fn without_circuit(index: &Index, terms: &[Term]) -> Option<Sequences> {
    let rule = |(node, term): (usize, &Term)| {
        index.on(term.var).find_map(|(_, constraint)| match constraint {
            Constraint::Element(element)
                if element.index.var == term.var
                    && element.index.scale == term.scale
                    && passes_on(index, element, node) =>
            {
                Some((term.offset + 1 - element.index.offset, element.entries.len()))
            }
            _ => None,
        })
    };
    let rules: Vec<_> = terms.iter().enumerate().filter_map(rule).collect();
    let &(first, count) = rules.first().filter(|_| 2 * rules.len() > terms.len())?;
    let values = IntSet::from_ranges(
        terms
            .iter()
            .flat_map(|&term| index.model.values(term).take(count + 1))
            .map(|value| (value, value)),
    );
    if values.min() < first
        || values.max() >= first + count as i64
        || values.size() != terms.len() as i64
        || count < terms.len()
    {
        return None;
    }
    if count == terms.len() {
        let successors = Numbered { first, terms: terms.to_vec() };
        let mut found = sequences(index, &Circuit { successors, is_partial: false });
        // With no circuit to pass through all depots, a route goes back to the one that it has left.
        if found.routes.iter().all(|route| terms[route[1] as usize].var != Var::ZERO) {
            found.routes.iter_mut().for_each(|route| route[1] = route[0]);
        }
        return Some(found);
    }
    let (stops, starts): (Vec<u32>, Vec<_>) =
        (0..terms.len() as u32).partition(|&node| values.contains(first + i64::from(node)));
    let ends =
        (terms.len() as u32..count as u32).filter(|&node| values.contains(first + i64::from(node)));
    let routes: Vec<_> = starts.into_iter().zip(ends).map(|(start, end)| [start, end]).collect();
    let mut successors = terms.to_vec();
    successors.resize(count, Term::constant(0));
    let writing = Writing::Links { successors, predecessors: Vec::new() };
    (!routes.is_empty())
        .then(|| Sequences::new((first..first + count as i64).collect(), stops, routes, writing))
}

pub(super) fn read(index: &Index) -> Vec<Candidate> {
    let candidate = |(place, constraint): (usize, &Constraint)| {
        let (sequences, places) = match constraint {
            Constraint::Circuit(circuit) => (sequences(index, circuit), vec![place]),
            Constraint::AllDifferent(distinct) => {
                (without_circuit(index, &distinct.terms)?, vec![place])
            }
            // The constraint stays, and gives the other array its values.
            Constraint::Inverse(inverse) => {
                (without_circuit(index, &inverse.0[0].terms)?, Vec::new())
            }
            _ => return None,
        };
        Some(Candidate { sequences, places })
    };
    index.all().filter_map(candidate).collect()
}
