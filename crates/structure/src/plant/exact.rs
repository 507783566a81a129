//! Machines with set-up times, as the model's own rules prove them. The plant only says where to look.

use lacuna_model::{Constraint, Map};
use lacuna_params as params;

use super::orders::{Bundle, Kind, Orders, Rule};
use super::{Plant, Resource};
use crate::implied::{SetupMachine, is_plain};
use crate::index::{Index, MAX_NUMBER, Sum};

/// The least distance that some lags ask for, if that is positive.
fn distance(index: &Index, lags: &[Sum]) -> Option<i64> {
    lags.iter().filter_map(|lag| lag.least(index)).max().filter(|&distance| distance > 0)
}

/// Whether a bundle's disjunctions always hold. Those of a `disjunctive` spare a task of no length.
fn always_holds(index: &Index, bundle: &Bundle) -> bool {
    bundle.placed.iter().all(|&place| match &index.model.constraints[place] {
        Constraint::Disjunctive(pair) => {
            pair.tasks.iter().all(|task| index.model.bounds(task.duration).0 > 0)
        }
        _ => true,
    })
}

/// A machine of the plant, and the rules on two of its activities.
#[derive(Default)]
struct Candidate<'a> {
    members: Vec<usize>,
    disjunctions: Vec<&'a Rule>,
    steps: Vec<&'a Rule>,
}

/// The members, and the distance between each two.
type Proved = (Vec<usize>, Map<(usize, usize), i64>);

impl Candidate<'_> {
    /// Some members, each two of which have a disjunction.
    fn by_pairs(&self, index: &Index) -> Proved {
        let mut distances = Map::default();
        for rule in &self.disjunctions {
            if let Some((forth, back)) =
                distance(index, &rule.forth).zip(distance(index, &rule.back))
            {
                for (pair, new) in [((rule.a, rule.b), forth), ((rule.b, rule.a), back)] {
                    // Where both distances are positive, the order of the starts picks the side.
                    let known = distances.entry(pair).or_insert(new);
                    *known = new.max(*known);
                }
            }
        }
        let mut clique = Vec::new();
        for &member in &self.members {
            if clique.iter().all(|&other| distances.contains_key(&(member, other))) {
                clique.push(member);
            }
        }
        (clique, distances)
    }

    /// The members that are all nodes of a circuit but one, if each arc between them has a lag.
    fn by_circuit(&self, index: &Index, orders: &Orders) -> Option<Proved> {
        let kind @ Kind::Step(number) = self.steps.first()?.kind else { return None };
        let successors = &orders.named[number].terms;
        let (mut at_node, mut distances) = (vec![None; successors.terms.len()], Map::default());
        for rule in self.steps.iter().filter(|rule| rule.kind == kind) {
            let [from, to] = rule.arc?;
            if *at_node[from].get_or_insert(rule.a) == rule.a
                && *at_node[to].get_or_insert(rule.b) == rule.b
            {
                distances.insert((rule.a, rule.b), distance(index, &rule.forth)?);
            }
        }
        let nodes: Vec<_> =
            at_node.iter().enumerate().filter_map(|(node, own)| Some((node, (*own)?))).collect();
        for &(from, a) in &nodes {
            for &(to, b) in nodes.iter().filter(|own| own.0 != from) {
                let is_possible = index
                    .model
                    .source(successors.terms[from], successors.first + to as i64)
                    .is_some();
                if a == b || (is_possible && !distances.contains_key(&(a, b))) {
                    return None;
                }
            }
        }
        let members = nodes.iter().map(|own| own.1).collect();
        (nodes.len() + 1 == at_node.len()).then_some((members, distances))
    }
}

pub(super) fn machines(plant: &Plant, index: &Index, orders: &Orders) -> Vec<SetupMachine> {
    let mut candidates: Vec<_> = plant.resources.iter().map(|_| Candidate::default()).collect();
    // By activity: the machines with set-ups that it uses in all its modes.
    let mut machines = vec![Vec::new(); plant.activities.len()];
    for (number, activity) in plant.activities.iter().enumerate() {
        for resource in activity.modes[0].uses.iter().map(|own| own.resource) {
            if matches!(plant.resources[resource], Resource::Machine { setups: Some(_), .. })
                && is_plain(index, activity.start.into())
                && activity
                    .modes
                    .iter()
                    .all(|mode| mode.uses.iter().any(|own| own.resource == resource))
                && !machines[number].contains(&resource)
            {
                machines[number].push(resource);
                candidates[resource].members.push(number);
            }
        }
    }
    for bundle in orders.bundles.iter().filter(|bundle| always_holds(index, bundle)) {
        for rule in bundle.rules.iter().filter(|rule| rule.excuses.is_empty()) {
            for &resource in machines[rule.a].iter().filter(|own| machines[rule.b].contains(own)) {
                match rule.kind {
                    Kind::Disjunction => candidates[resource].disjunctions.push(rule),
                    Kind::Step(_) => candidates[resource].steps.push(rule),
                    Kind::Precedence => {}
                }
            }
        }
    }
    let mut found = Vec::new();
    for candidate in
        candidates.iter().filter(|own| own.members.len() <= params::IMPLIED_TASKS.get())
    {
        let (members, known) =
            candidate.by_circuit(index, orders).unwrap_or_else(|| candidate.by_pairs(index));
        // An arc that the circuit cannot take may have any distance.
        let row = |&a: &usize| {
            members.iter().map(|&b| *known.get(&(a, b)).unwrap_or(&MAX_NUMBER)).collect()
        };
        if members.len() > 2 {
            let starts = members.iter().map(|&own| plant.activities[own].start).collect();
            found.push(SetupMachine { starts, distances: members.iter().map(row).collect() });
        }
    }
    found
}
