//! Everything that puts one activity before another: precedences, disjunctions, the arcs of a
//! circuit and comparisons of ranks. Each becomes a [`Rule`] on a pair.

use lacuna_model::{
    Assignment, Constraint, Linear, Literal, Map, Numbered, Reification, Relation, Term, Var,
};

use super::times::{Difference, Times};
use crate::index::{Index, Sum};

/// Unless an excuse holds, `a` comes before `b` or, if there are lags for that, after it.
#[derive(Clone, Debug)]
pub(super) struct Rule {
    pub(super) a: usize,
    pub(super) b: usize,
    /// The lags from `a` to `b`, and those from `b` to `a`.
    pub(super) forth: Vec<Sum>,
    pub(super) back: Vec<Sum>,
    pub(super) excuses: Vec<Literal>,
    pub(super) kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// `a` comes first.
    Precedence,
    /// Either may come first.
    Disjunction,
    /// Either may, and this half is part of the order with this number. The other half is a rule of its own.
    Step(usize),
}

/// Some rules, and the constraints that they stand for, if all of them can be placed.
#[derive(Debug, Default)]
pub(super) struct Bundle {
    pub(super) rules: Vec<Rule>,
    pub(super) placed: Vec<usize>,
    pub(super) dormant: Vec<usize>,
}

/// A circuit or some ranks, whose variables put activities in order.
#[derive(Debug)]
pub(super) struct NamedOrder {
    pub(super) terms: Numbered,
    pub(super) is_circuit: bool,
    /// Activities, each with its node.
    pub(super) nodes: Map<usize, usize>,
    /// Activities, each with its earliest start if it comes right after the node with this number.
    pub(super) releases: Vec<(usize, usize, i64)>,
}

/// What a literal enforces: differences, through these constraints.
#[derive(Clone, Debug, Default)]
pub(super) struct Enforced {
    pub(super) differences: Vec<Difference>,
    pub(super) places: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Orders {
    pub(super) bundles: Vec<Bundle>,
    pub(super) named: Vec<NamedOrder>,
    enforced: Map<Literal, Enforced>,
}

impl Rule {
    fn new(Difference { from, to, lag }: Difference, kind: Kind) -> Self {
        Self { a: from, b: to, forth: vec![lag], back: Vec::new(), excuses: Vec::new(), kind }
    }
}

/// The sums that are at most 0 if a linear constraint holds.
fn halves(linear: &Linear) -> Vec<Sum> {
    match linear.relation {
        Relation::Le => vec![Sum::of(linear)],
        Relation::Eq => vec![Sum::of(linear), Sum::of(linear).times(-1)],
        Relation::Ne => Vec::new(),
    }
}

impl Orders {
    pub(super) fn new(index: &Index, times: &Times) -> Self {
        let mut orders = Self::default();
        orders.read_linears(index, times);
        orders.follow_implications(index);
        for (place, constraint) in index.all() {
            match constraint {
                Constraint::Circuit(circuit) => {
                    orders.add_circuit(
                        index,
                        times,
                        place,
                        &circuit.successors,
                        circuit.is_partial,
                    );
                }
                Constraint::AllDifferent(distinct) => {
                    orders.add_ranks(index, place, &distinct.terms);
                }
                _ => {}
            }
        }
        orders.add_disjunctions(index, times);
        orders
    }

    /// What a literal enforces, if that is any difference.
    pub(super) fn enforced_by(&self, literal: Literal) -> Option<&Enforced> {
        self.enforced.get(&literal)
    }

    fn read_linears(&mut self, index: &Index, times: &Times) {
        for (place, constraint) in index.all() {
            let Constraint::Linear(linear) = constraint else { continue };
            let mut cases = vec![(linear.reification.enforcer(), halves(linear))];
            if let Reification::Iff(literal) = linear.reification {
                cases.push((!literal, halves(&linear.negated())));
            }
            for (guard, sums) in cases {
                let differences = sums.into_iter().map(|sum| times.difference(sum));
                let differences: Vec<_> = differences.collect::<Option<_>>().unwrap_or_default();
                if differences.is_empty() {
                    continue;
                } else if guard == Literal::TRUE {
                    let rules = differences.into_iter().map(|own| Rule::new(own, Kind::Precedence));
                    self.bundles.push(Bundle {
                        rules: rules.collect(),
                        placed: vec![place],
                        dormant: Vec::new(),
                    });
                } else {
                    let enforced = self.enforced.entry(guard).or_default();
                    enforced.differences.extend(differences);
                    enforced.places.push(place);
                }
            }
        }
    }

    /// Lets a literal enforce what those do that it implies, as that of a `forall` does.
    fn follow_implications(&mut self, index: &Index) {
        let mut inherited = Map::<Literal, Enforced>::default();
        for (place, constraint) in index.all() {
            let Constraint::Clause(literals, reification) = constraint else { continue };
            let links: Vec<_> = match (&literals[..], *reification) {
                (&[x, y], Reification::ALWAYS) => vec![(!x, y), (!y, x)],
                (_, Reification::Iff(any)) => literals.iter().map(|&own| (!any, !own)).collect(),
                _ => continue,
            };
            for (cause, effect) in links {
                // If both sides of a clause enforce something, it is a disjunction.
                if !self.enforced.contains_key(&!cause)
                    && let Some(enforced) = self.enforced.get(&effect)
                {
                    let own = inherited.entry(cause).or_default();
                    own.differences.extend_from_slice(&enforced.differences);
                    own.places.extend(enforced.places.iter().chain([&place]));
                }
            }
        }
        for (literal, Enforced { differences, places }) in inherited {
            let own = self.enforced.entry(literal).or_default();
            own.differences.extend(differences);
            own.places.extend(places);
        }
    }

    /// The differences that hold if node `from` is followed by each other node, by look-ups.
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
                if (linear.relation, linear.reification) != (Relation::Le, Reification::ALWAYS) {
                    continue;
                }
                bundle.placed.push(place);
                bundle
                    .dormant
                    .extend(index.scope(place).iter().filter_map(|var| Some(lookups.get(var)?.0)));
                for value in index.model.domain(successor.var).values() {
                    let mut sum = Sum { terms: Vec::new(), constant: -linear.rhs as i64 };
                    for &(factor, var) in &linear.terms {
                        let entry = lookups.get(&var).and_then(|(_, own)| {
                            let entry = own
                                .entries
                                .get(usize::try_from(own.index.apply(value) - 1).ok()?)?;
                            Some(Term { offset: entry.offset - own.result.offset, ..*entry })
                        });
                        sum.add(factor, entry.unwrap_or(var.into()));
                    }
                    found.push((successor.apply(value), sum));
                }
            }
        }
        found
    }

    fn add_circuit(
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
            successors.terms.iter().enumerate().filter(|own| own.1.var != Var::ZERO)
        {
            for (value, sum) in Self::looked_up(index, times, term, &mut bundle) {
                let Some(next) = node_of(value).filter(|&next| next != node) else { continue };
                if let [(-1, var)] = sum.terms[..] {
                    order.releases.extend(times.activity(var).map(|own| (own, node, sum.constant)));
                }
                arcs.extend(times.difference(sum).map(|own| (node, next, own)));
            }
            for (test, value, literal) in value_literals(index, term) {
                let Some(next) = node_of(value) else { continue };
                if next == node {
                    stays[node] = Some(literal).filter(|_| is_partial);
                    continue;
                }
                let mut is_used = false;
                if let Some(enforced) = self.enforced.get(&literal) {
                    arcs.extend(enforced.differences.iter().map(|own| (node, next, own.clone())));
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
    fn add_ranks(&mut self, index: &Index, place: usize, terms: &[Term]) {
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
                for forced in [switch, !switch].into_iter().filter(|own| own.var != Var::ZERO) {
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

    fn add_disjunctions(&mut self, index: &Index, times: &Times) {
        for (place, constraint) in index.all() {
            match constraint {
                Constraint::Clause(literals, Reification::ALWAYS) => {
                    self.add_clause(literals, vec![place]);
                }
                Constraint::Disjunctive(pair) if pair.tasks.len() == 2 => {
                    let lag = |first: usize| {
                        let (task, mut sum) = (pair.tasks[first], Sum::default());
                        sum.add(1, task.start);
                        sum.add(1, task.duration);
                        sum.add(-1, pair.tasks[1 - first].start);
                        times.difference(sum)
                    };
                    if let (Some(forth), Some(back)) = (lag(0), lag(1)) {
                        let absences = pair.tasks.iter().map(|task| !task.present);
                        let rule = Rule {
                            back: vec![back.lag],
                            excuses: absences.filter(|&own| own != Literal::FALSE).collect(),
                            ..Rule::new(forth, Kind::Disjunction)
                        };
                        self.bundles.push(Bundle {
                            rules: vec![rule],
                            placed: vec![place],
                            dormant: Vec::new(),
                        });
                    }
                }
                _ => {}
            }
        }
        let mut guards: Vec<_> = self.enforced.keys().copied().collect();
        guards.sort_unstable();
        for guard in guards {
            let Enforced { differences, places } = &self.enforced[&guard];
            if !self.enforced.contains_key(&!guard) {
                // This is a precedence if the guard turns out to follow from the modes.
                let rule = |own: &Difference| Rule {
                    excuses: vec![!guard],
                    ..Rule::new(own.clone(), Kind::Precedence)
                };
                let rules = differences.iter().map(rule).collect();
                self.bundles.push(Bundle { rules, placed: Vec::new(), dormant: places.clone() });
            } else if !guard.negated && *places != self.enforced[&!guard].places {
                self.add_clause(&[guard, !guard], Vec::new());
            }
        }
    }

    /// Reads a clause whose literals enforce one order of some pairs, or two opposite ones.
    fn add_clause(&mut self, literals: &[Literal], placed: Vec<usize>) {
        let (ways, excuses): (Vec<Literal>, Vec<Literal>) =
            literals.iter().partition(|literal| self.enforced.contains_key(literal));
        let (first, second) = match ways[..] {
            [only] if literals.len() > 2 => (&self.enforced[&only], None),
            [first, second] => (&self.enforced[&first], Some(&self.enforced[&second])),
            _ => return,
        };
        let kind = if second.is_some() { Kind::Disjunction } else { Kind::Precedence };
        let mut rules: Vec<Rule> = Vec::new();
        for difference in &first.differences {
            match rules.iter_mut().find(|rule| (rule.a, rule.b) == (difference.from, difference.to))
            {
                Some(rule) => rule.forth.push(difference.lag.clone()),
                None => rules
                    .push(Rule { excuses: excuses.clone(), ..Rule::new(difference.clone(), kind) }),
            }
        }
        for difference in second.iter().flat_map(|own| &own.differences) {
            let opposite =
                rules.iter_mut().find(|rule| (rule.b, rule.a) == (difference.from, difference.to));
            let Some(rule) = opposite else { return };
            rule.back.push(difference.lag.clone());
        }
        if second.is_none() || rules.iter().all(|rule| !rule.back.is_empty()) {
            let dormant = first.places.iter().chain(second.iter().flat_map(|own| &own.places));
            self.bundles.push(Bundle { rules, placed, dormant: dormant.copied().collect() });
        }
    }
}

/// Each test that makes a literal hold if a term has one value: its place, the value and the literal.
fn value_literals(index: &Index, term: Term) -> Vec<(usize, i64, Literal)> {
    let domain = index.model.domain(term.var);
    let mut found = Vec::new();
    for (place, constraint) in index.on(term.var) {
        let Constraint::Member(member) = constraint else { continue };
        let inside = member.set.preimage(member.term);
        let cases = [
            (inside.complement(), member.reification.enforcer()),
            (inside, member.reification.refuter()),
        ];
        for (values, barred) in cases {
            let values = values.intersection(domain);
            if values.size() == 1 && barred.var != Var::ZERO {
                found.push((place, term.apply(values.min()), !barred));
            }
        }
    }
    found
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
