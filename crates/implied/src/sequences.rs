//! Proves that some tasks take place one after another, with set-ups between them.
//!
//! Either each pair must come in one of its two orders, or the tasks are the nodes of a circuit, but for
//! one, and each arc between them keeps their starts apart. All distances must be positive, so that
//! the order of the starts is the one that the disjunctions or the circuit have chosen.

use lacuna_model::{
    Constraint, Element, Literal, Map, Numbered, Reification, Relation, SpacedStarts, Task, Term,
    Var,
};
use lacuna_params as params;

use crate::MAX_NUMBER;
use crate::differences::{Difference, Differences};

/// By a start and a later one: the least distance between them.
type Distances = Map<(Var, Var), i64>;

/// A difference that holds if one node of a circuit is the successor of another.
struct Arc {
    nodes: [usize; 2],
    difference: Difference,
}

fn raise(distances: &mut Distances, Difference { from, to, lag }: Difference) {
    let known = distances.entry((from, to)).or_insert(lag);
    *known = lag.max(*known);
}

/// The distances between each two times that must come in one of their two orders.
fn disjunctions(differences: &Differences) -> Distances {
    let (model, mut distances) = (differences.index.model, Distances::default());
    let mut either = |one_way: &[Difference], other_way: &[Difference]| {
        for &forth in one_way.iter().filter(|forth| forth.lag > 0) {
            for &back in other_way.iter().filter(|back| back.lag > 0) {
                if (forth.from, forth.to) == (back.to, back.from) {
                    raise(&mut distances, forth);
                    raise(&mut distances, back);
                }
            }
        }
    };
    // A literal or its negation holds, and each has inherited what a clause of two makes it enforce.
    for literal in model.vars().filter(|&var| model.is_boolean(var)).map(Literal::from) {
        either(differences.enforced_by(literal), differences.enforced_by(!literal));
    }
    let counts = |task: &Task| task.present == Literal::TRUE && model.bounds(task.duration).0 > 0;
    let before =
        |a: Task, b: Task| differences.of([(1, a.start), (1, a.duration), (-1, b.start)], 0);
    for constraint in &model.constraints {
        match (constraint, constraint.tasks()) {
            (Constraint::Disjunctive(_), &[a, b]) if counts(&a) && counts(&b) => {
                either(before(a, b).as_slice(), before(b, a).as_slice());
            }
            (Constraint::Clause(literals, Reification::ALWAYS), _) if literals.len() == 2 => {
                either(differences.enforced_by(literals[0]), differences.enforced_by(literals[1]));
            }
            _ => {}
        }
    }
    distances
}

/// Each value of a successor, with a difference that its look-ups then keep.
fn looked_up(differences: &Differences, successor: Term) -> Vec<(i64, Difference)> {
    let (index, mut found) = (differences.index, Vec::new());
    let mut look_ups = Map::<Var, &Element>::default();
    for (_, constraint) in index.on(successor.var) {
        if let Constraint::Element(element) = constraint
            && (element.index.var, element.result.scale) == (successor.var, 1)
            && element.result.var != Var::ZERO
        {
            look_ups.insert(element.result.var, element);
        }
    }
    // What a variable equals while the successor's variable has a value.
    let resolve = |var: Var, value: i64| {
        let Some(element) = look_ups.get(&var) else { return Some(var.into()) };
        let entry = element.entries.get(usize::try_from(element.index.apply(value) - 1).ok()?)?;
        Some(Term { offset: entry.offset.checked_sub(element.result.offset)?, ..*entry })
    };
    let has_times = |element: &Element| {
        element.entries.iter().any(|entry| differences.leads_to_a_time(entry.var))
    };
    for (&result, _) in look_ups.iter().filter(|(_, element)| has_times(element)) {
        for (_, constraint) in index.on(result) {
            let Constraint::Linear(linear) = constraint else { continue };
            for value in
                index.model.domain(successor.var).values().filter(|_| linear.always(Relation::Le))
            {
                let summands =
                    linear.terms.iter().map(|&(factor, var)| Some((factor, resolve(var, value)?)));
                let difference = summands
                    .collect::<Option<Vec<_>>>()
                    .and_then(|sum| differences.of(sum, linear.rhs));
                found.extend(difference.map(|difference| (successor.apply(value), difference)));
            }
        }
    }
    found
}

/// The arcs of a circuit that keep two times apart.
fn arcs(differences: &Differences, successors: &Numbered) -> Vec<Arc> {
    let mut arcs = Vec::new();
    for (node, &successor) in successors.terms.iter().enumerate() {
        if differences.index.width(successor.var) > successors.terms.len() as i64 {
            return Vec::new();
        }
        let mut found = looked_up(differences, successor);
        for test in differences.index.value_literals(successor) {
            found.extend(
                differences.enforced_by(test.literal).iter().map(|&kept| (test.value, kept)),
            );
        }
        for (value, difference) in found {
            if difference.lag > 0 && successors.get(value).is_some() {
                arcs.push(Arc { nodes: [node, (value - successors.first) as usize], difference });
            }
        }
    }
    arcs
}

/// The starts at the nodes of a circuit, if only one node has none, and all arcs between the others keep them apart.
fn by_circuit(
    differences: &Differences,
    successors: &Numbered,
    arcs: &[Arc],
    guess: &[Var],
) -> Option<SpacedStarts> {
    let is_guessed: Map<Var, ()> = guess.iter().map(|&start| (start, ())).collect();
    let (mut starts, mut distances) = (vec![None; successors.terms.len()], Distances::default());
    for &Arc { nodes: [tail, head], difference } in arcs {
        let Difference { from, to, .. } = difference;
        if is_guessed.contains_key(&from)
            && is_guessed.contains_key(&to)
            && *starts[tail].get_or_insert(from) == from
            && *starts[head].get_or_insert(to) == to
        {
            raise(&mut distances, difference);
        }
    }
    let nodes = || starts.iter().enumerate().filter_map(|(node, start)| Some((node, (*start)?)));
    for (tail, from) in nodes() {
        for (head, to) in nodes().filter(|&(head, _)| head != tail) {
            let successor = successors.first + head as i64;
            let is_possible =
                differences.index.model.source(successors.terms[tail], successor).is_some();
            if from == to || (is_possible && !distances.contains_key(&(from, to))) {
                return None;
            }
        }
    }
    let members = nodes().map(|(_, start)| start).collect();
    sequence(members, &distances).filter(|found| found.starts.len() + 1 == starts.len())
}

/// Some of the starts, each two of which have a disjunction.
fn by_pairs(distances: &Distances, guess: &[Var]) -> Option<SpacedStarts> {
    let mut clique = Vec::new();
    for &start in guess {
        if clique.iter().all(|&other| distances.contains_key(&(start, other))) {
            clique.push(start);
        }
    }
    sequence(clique, distances)
}

/// Two starts that can never be neighbours may have any distance.
fn sequence(starts: Vec<Var>, distances: &Distances) -> Option<SpacedStarts> {
    let row = |&from: &Var| {
        starts.iter().map(|&to| *distances.get(&(from, to)).unwrap_or(&MAX_NUMBER)).collect()
    };
    (starts.len() > 2)
        .then_some(SpacedStarts { distances: starts.iter().map(row).collect(), starts })
}

pub(crate) fn prove(differences: &Differences, guesses: &[Vec<Var>]) -> Vec<SpacedStarts> {
    let most_tasks = params::IMPLIED_TASKS.get();
    let mut circuits = Vec::new();
    for constraint in &differences.index.model.constraints {
        if let Constraint::Circuit(circuit) = constraint
            && !circuit.is_partial
            && circuit.successors.terms.len() <= most_tasks + 1
        {
            circuits.push((&circuit.successors, arcs(differences, &circuit.successors)));
        }
    }
    let distances = disjunctions(differences);
    let prove_one = |guess: &Vec<Var>| {
        let mut found = circuits
            .iter()
            .filter_map(|(successors, arcs)| by_circuit(differences, successors, arcs, guess));
        found.next().or_else(|| by_pairs(&distances, guess))
    };
    guesses.iter().filter(|guess| guess.len() <= most_tasks).filter_map(prove_one).collect()
}

#[cfg(test)]
mod tests {
    use lacuna_model::Index;

    use super::*;
    use crate::model_of;

    /// What is proved of the guess that `a`, `b` and `c` are on one machine.
    fn proved(constraints: &str) -> Option<Vec<Vec<i64>>> {
        let model = model_of(&format!(
            "var 0..99: a; var 0..99: b; var 0..99: c; {constraints} solve satisfy;"
        ));
        let (index, guess) = (Index::new(&model), model.vars().take(3).collect::<Vec<_>>());
        let differences = Differences::new(&index, guess.iter().copied());
        prove(&differences, &[guess]).pop().map(|sequence| sequence.distances)
    }

    #[test]
    fn a_machine_needs_a_disjunction_for_each_pair() {
        let pairs =
            "constraint fzn_disjunctive([a,b],[2,3]); constraint fzn_disjunctive([a,c],[4,5]);";
        let distances =
            proved(&format!("{pairs} constraint fzn_disjunctive([b,c],[6,7]);")).unwrap();
        assert_eq!(
            [distances[0][1], distances[1][0], distances[0][2], distances[1][2]],
            [2, 3, 4, 6]
        );
        assert_eq!(proved(pairs), None);
    }

    #[test]
    fn a_circuit_needs_a_distance_on_each_arc() {
        let mut text = "var 1..4: na; var 1..4: nb; var 1..4: nc; var 1..3: first;
            constraint lacuna_circuit(1,[na,nb,nc,first]);"
            .to_owned();
        for (start, length) in [("a", 2), ("b", 3), ("c", 4)] {
            assert_eq!(proved(&text), None);
            text += &format!(
                "var 0..200: after_{start}; constraint array_var_int_element(n{start},[a,b,c,200],after_{start});
                 constraint int_lin_le([1,-1],[{start},after_{start}],-{length});"
            );
        }
        assert_eq!(proved(&text).unwrap()[1], [3, MAX_NUMBER, 3]);
    }
}
