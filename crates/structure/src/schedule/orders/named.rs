//! Orders that the model has variables for: circuits and ranks.

use lacuna_model::{
    Assignment, Constraint, Index, Linear, Literal, Map, Numbered, Reification, Relation, Sum,
    Term, ValueLiteral, Var,
};

use super::{Bundle, Kind, Orders, Rule};
use crate::schedule::times::{Difference, Times};

/// A circuit or some ranks, whose variables put activities in order.
#[derive(Debug)]
pub(crate) struct NamedOrder {
    pub(crate) terms: Numbered,
    pub(crate) is_circuit: bool,
    /// Activities, each with its node.
    pub(crate) nodes: Map<usize, usize>,
    /// Activities, each with its earliest start if it comes right after the node with this number.
    pub(crate) releases: Vec<(usize, usize, i64)>,
}

impl Orders {
    /// Each value of a successor, with a sum that its look-ups then keep at 0 or below.
    fn looked_up(
        index: &Index,
        times: &Times,
        successor: Term,
        bundle: &mut Bundle,
    ) -> Vec<(i64, Sum)> {
        let mut lookups = Map::default();
        for (place, constraint) in index.on(successor.var) {
            if let Constraint::Element(element) = constraint
                && element.index.var == successor.var
                && element.result.scale == 1
            {
                lookups.insert(element.result.var, (place, element));
            }
        }
        let mut found = Vec::new();
        for (&result, (_, element)) in &lookups {
            if !element.entries.iter().any(|entry| times.is_time(entry.var)) {
                continue;
            }
            for (place, constraint) in index.on(result) {
                let Constraint::Linear(linear) = constraint else { continue };
                if !linear.always(Relation::Le) {
                    continue;
                }
                bundle.placed.push(place);
                bundle
                    .dormant
                    .extend(index.scope(place).iter().filter_map(|var| Some(lookups.get(var)?.0)));
                for value in index.model.domain(successor.var).values() {
                    let mut sum = Sum { terms: Vec::new(), constant: -linear.rhs as i64 };
                    for &(factor, var) in &linear.terms {
                        let entry = lookups.get(&var).and_then(|(_, lookup)| {
                            let entry = lookup
                                .entries
                                .get(usize::try_from(lookup.index.apply(value) - 1).ok()?)?;
                            Some(Term { offset: entry.offset - lookup.result.offset, ..*entry })
                        });
                        sum.add(factor, entry.unwrap_or(var.into()));
                    }
                    found.push((successor.apply(value), sum));
                }
            }
        }
        found
    }

    pub(super) fn add_circuit(
        &mut self,
        index: &Index,
        times: &Times,
        place: usize,
        successors: &Numbered,
        is_partial: bool,
    ) {
        let mut bundle = Bundle { placed: vec![place], ..Bundle::default() };
        let mut order = NamedOrder {
            terms: successors.clone(),
            is_circuit: true,
            nodes: Map::default(),
            releases: Vec::new(),
        };
        let mut arcs: Vec<(usize, usize, Difference)> = Vec::new();
        let mut stays = vec![None; successors.terms.len()];
        let mut guards = Vec::new();
        let node_of =
            |value: i64| successors.get(value).map(|_| (value - successors.first) as usize);
        for (node, &term) in
            successors.terms.iter().enumerate().filter(|entry| entry.1.var != Var::ZERO)
        {
            for (value, sum) in Self::looked_up(index, times, term, &mut bundle) {
                let Some(next) = node_of(value).filter(|&next| next != node) else { continue };
                if let [(-1, var)] = sum.terms[..] {
                    order
                        .releases
                        .extend(times.activity(var).map(|activity| (activity, node, sum.constant)));
                }
                arcs.extend(times.difference(sum).map(|difference| (node, next, difference)));
            }
            for ValueLiteral { place: test, value, literal } in index.value_literals(term) {
                let Some(next) = node_of(value) else { continue };
                if next == node {
                    stays[node] = Some(literal).filter(|_| is_partial);
                    continue;
                }
                let mut is_used = false;
                if let Some(enforced) = self.enforced.get(&literal) {
                    arcs.extend(
                        enforced
                            .differences
                            .iter()
                            .map(|difference| (node, next, difference.clone())),
                    );
                    bundle.dormant.extend(&enforced.places);
                    guards.push(literal);
                    is_used = true;
                }
                for (release_place, activity, earliest) in releases(index, times, literal) {
                    order.releases.push((activity, node, earliest));
                    bundle.dormant.push(release_place);
                    is_used = true;
                }
                if is_used {
                    bundle.dormant.push(test);
                }
            }
        }
        // A node that only receives arcs, or only sends them, is the depot. Its times are milestones.
        let (mut sends, mut receives) = (vec![false; stays.len()], vec![false; stays.len()]);
        arcs.iter().for_each(|&(from, to, _)| (sends[from], receives[to]) = (true, true));
        let is_depot = |node: usize| !sends[node] || !receives[node];
        if (0..stays.len()).filter(|&node| is_depot(node)).count() != 1 {
            return;
        }
        for (from, to, difference) in arcs {
            let kind = if is_depot(from) || is_depot(to) {
                Kind::Precedence
            } else {
                order.nodes.extend([(difference.from, from), (difference.to, to)]);
                Kind::Step(self.named.len())
            };
            let excuses = [from, to]
                .into_iter()
                .filter(|&node| !is_depot(node))
                .filter_map(|node| stays[node]);
            bundle.rules.push(Rule { excuses: excuses.collect(), ..Rule::new(difference, kind) });
        }
        order.releases.retain(|release| is_depot(release.1));
        guards.iter().for_each(|guard| _ = self.enforced.remove(guard));
        self.named.push(order);
        self.bundles.push(bundle);
    }

    /// Finds differences that hold if one of these terms is just below another.
    pub(super) fn add_ranks(&mut self, index: &Index, place: usize, terms: &[Term]) {
        let model = index.model;
        let Some(first) = terms.iter().map(|&term| model.bounds(term).0).min() else { return };
        let is_rank =
            |&term: &Term| term.scale == 1 && model.bounds(term).1 < first + terms.len() as i64;
        if !terms.iter().all(is_rank) {
            return;
        }
        let nodes: Map<Var, usize> =
            terms.iter().enumerate().map(|(node, term)| (term.var, node)).collect();
        let mut bundle = Bundle { placed: vec![place], ..Bundle::default() };
        let numbered = Numbered { first, terms: terms.to_vec() };
        let mut order = NamedOrder {
            terms: numbered,
            is_circuit: false,
            nodes: Map::default(),
            releases: Vec::new(),
        };
        let mut values = Assignment::from(vec![0; model.domains.len()]);
        let mut guards = Vec::new();
        for (node, term) in terms.iter().enumerate() {
            for (test, constraint) in index.on(term.var) {
                let Constraint::Linear(Linear { terms: pair, reification, .. }) = constraint else {
                    continue;
                };
                let [(_, x), (_, y)] = pair[..] else { continue };
                let Some(&other) = nodes.get(if x == term.var { &y } else { &x }) else { continue };
                let switch = reification.enforcer();
                // With the other node right after this one, which literal must hold?
                values.set(term.var, first - term.offset);
                values.set(terms[other].var, first + 1 - terms[other].offset);
                for forced in
                    [switch, !switch].into_iter().filter(|literal| literal.var != Var::ZERO)
                {
                    values.set(forced.var, forced.negated.into());
                    if !constraint.holds(&values)
                        && let Some(enforced) = self.enforced.get(&forced)
                    {
                        for difference in &enforced.differences {
                            order.nodes.extend([(difference.from, node), (difference.to, other)]);
                            bundle
                                .rules
                                .push(Rule::new(difference.clone(), Kind::Step(self.named.len())));
                        }
                        bundle.dormant.extend(enforced.places.iter().chain([&test]));
                        guards.push(forced);
                    }
                }
            }
        }
        if !bundle.rules.is_empty() {
            guards.iter().for_each(|guard| _ = self.enforced.remove(guard));
            self.named.push(order);
            self.bundles.push(bundle);
        }
    }
}

/// The earliest starts that a literal enforces: the place of each constraint, the activity and the time.
fn releases(index: &Index, times: &Times, literal: Literal) -> Vec<(usize, usize, i64)> {
    let mut found = Vec::new();
    for (place, constraint) in index.on(literal.var) {
        if let Constraint::Member(member) = constraint
            && member.reification == Reification::If(literal)
            && let Some(activity) = times.activity(member.term.var)
            && let allowed = member.set.preimage(member.term)
            && allowed.contains(index.model.domain(member.term.var).max())
        {
            found.push((place, activity, allowed.ranges().last().map_or(0, |last| last.0)));
        }
    }
    found
}
