//! Reads a plant as a textbook project, so that the search made for those takes it in any writing.

use lacuna_model::{Literal, Map, Term, Var};

use super::{Activity, LateShop, Mode, Project};
use crate::index::{Sum, tame};
use crate::network::Formula;
use crate::plant::{self, Plant, Resource, Setups};
use crate::{JobCost, Parts};

/// The one value that some values all have.
fn common(mut values: impl Iterator<Item = i64>) -> Option<i64> {
    let first = values.next()?;
    values.all(|value| value == first).then_some(first)
}

/// The sums that the cost's variable is the greatest of, with sums within them written out.
fn peaks(parts: &Parts) -> Option<Vec<Sum>> {
    let (network, sources) = (&parts.network, parts.network.sources());
    let mut open = vec![Sum { terms: vec![(1, network.cost.var)], constant: 0 }];
    let mut found = Vec::new();
    // Nodes that are shared could make it take exponential time.
    for _ in 0..network.variables
        + network.nodes.iter().map(|node| node.formula.inputs().len()).sum::<usize>()
    {
        let Some(mut sum) = open.pop() else { return Some(found) };
        let Some(place) = sum.vars().find_map(|var| sources[var.index()]) else {
            found.push(sum);
            continue;
        };
        let node = &network.nodes[place];
        if sum.remove(node.result.var) != 1 || node.result.scale != 1 {
            return None;
        }
        sum.add(-1, Term::constant(node.result.offset));
        match &node.formula {
            Formula::Maximum(terms) => open.extend(terms.iter().map(|&term| {
                let mut own = sum.clone();
                own.add(1, term);
                own
            })),
            Formula::Sum(inner) => {
                sum.terms.extend(&inner.terms);
                sum.add(1, Term::constant(inner.constant));
                open.push(sum);
            }
            _ => return None,
        }
    }
    None
}

fn modes(parts: &Parts, activity: &plant::Activity, first_rows: &[usize]) -> Option<Vec<Mode>> {
    let choice = &parts.choices[activity.choice];
    let mode = |(own, option): (&plant::Mode, &Vec<i64>)| {
        let duration = own.length();
        let fits = |used: &plant::Use| match &parts.plant.resources[used.resource] {
            Resource::Machine { closed, .. } => closed.is_empty().then_some((used.resource, 1)),
            Resource::Pool { capacity, booked } => (booked.is_empty()
                && (1..=*capacity).contains(&used.demand))
            .then_some((used.resource, used.demand)),
        };
        let uses = own.uses.iter().map(|used| fits(used).filter(|_| used.length == duration));
        let uses: Vec<_> = uses.collect::<Option<_>>()?;
        let mut setups = [0; 2];
        for used in &own.uses {
            if let Resource::Machine { setups: Some(table), .. } =
                &parts.plant.resources[used.resource]
            {
                if table.is_pairwise || table.first[used.slot] > own.earliest {
                    return None;
                }
                setups = [
                    first_rows[used.resource] + used.slot * (table.first.len() + 1),
                    used.slot + 1,
                ];
            }
        }
        let values = choice.variables.iter().copied().zip(option.iter().copied()).collect();
        let are_distinct = uses
            .iter()
            .enumerate()
            .all(|(place, one)| uses[..place].iter().all(|other| other.0 != one.0));
        are_distinct.then_some(Mode { present: Literal::TRUE, values, setups, duration, uses })
    };
    activity.modes.iter().zip(&choice.options).map(mode).collect()
}

/// All set-up times in one table, and by resource where its rows begin. The first row and the first
/// entry of each are 0. `None` if there are some, but the plant is no shop.
fn setup_table(plant: &Plant) -> Option<(Vec<i64>, Vec<usize>)> {
    fn setups_of(resource: &Resource) -> Option<&Setups> {
        let Resource::Machine { setups, .. } = resource else { return None };
        setups.as_ref()
    }
    let Some(widest) =
        plant.resources.iter().filter_map(setups_of).map(|own| own.first.len()).max()
    else {
        return Some((Vec::new(), Vec::new()));
    };
    let (mut table, mut first_rows) = (vec![0; widest + 1], Vec::new());
    for resource in &plant.resources {
        first_rows.push(table.len());
        for row in setups_of(resource).into_iter().flat_map(|own| own.times.chunks(own.first.len()))
        {
            table.push(0);
            table.extend(row);
        }
    }
    let is_on_a_machine =
        |used: &plant::Use| matches!(plant.resources[used.resource], Resource::Machine { .. });
    let mut modes = plant.activities.iter().flat_map(|own| &own.modes);
    modes
        .all(|mode| mode.uses.len() <= 1 && mode.uses.iter().all(is_on_a_machine))
        .then_some((table, first_rows))
}

/// The project, with no cost yet.
fn without_cost(parts: &Parts) -> Option<Project> {
    let Parts { plant, choices, permutations, network, .. } = parts;
    let is_alone = choices.len() == plant.activities.len() && permutations.is_empty();
    if !is_alone
        || !plant.is_textbook_but_for_setups()
        || !network.checked.is_empty()
        || network.cost.scale <= 0
        || choices.len() < 3
    {
        return None;
    }
    let (setups, first_rows) = setup_table(plant)?;
    let order: Vec<_> = plant.jobs.iter().flatten().chain(&plant.milestones).copied().collect();
    let places: Map<Var, usize> = order
        .iter()
        .enumerate()
        .map(|(place, &own)| (plant.activities[own].start, place))
        .collect();
    let mut activities: Vec<Activity> = Vec::new();
    for own in order.iter().map(|&own| &plant.activities[own]) {
        let mut predecessors = Vec::new();
        for lag in &own.predecessors {
            let from = places[&plant.activities[lag.from].start];
            let pairs = activities[from].modes.iter().enumerate().flat_map(|(first, mode)| {
                (0..own.modes.len()).map(move |second| lag.between(first, second) - mode.duration)
            });
            let gap = common(pairs).filter(|&gap| gap >= 0)?;
            let place = activities.len();
            activities[from].successors.push((place, gap));
            predecessors.push((from, gap));
        }
        activities.push(Activity {
            start: own.start.into(),
            release: common(own.modes.iter().map(|mode| mode.earliest))
                .filter(|_| own.calendar.is_none())?,
            delivery: 0,
            modes: modes(parts, own, &first_rows)?,
            predecessors,
            successors: Vec::new(),
        });
    }
    let capacity = |resource: &Resource| match resource {
        Resource::Machine { .. } => 1,
        Resource::Pool { capacity, .. } => *capacity,
    };
    let capacities = plant.resources.iter().map(capacity).collect();
    Some(Project { activities, capacities, setups, cost: None })
}

pub(super) fn project(parts: &Parts) -> Option<Project> {
    let mut project = without_cost(parts)?;
    let activities = &mut project.activities;
    let places: Map<Var, usize> =
        activities.iter().enumerate().map(|(place, own)| (own.start.var, place)).collect();
    for mut peak in peaks(parts)?.into_iter().filter(|peak| !peak.terms.is_empty()) {
        let start = peak.vars().find(|var| places.contains_key(var))?;
        let activity = &mut activities[places[&start]];
        let factor = peak.remove(start);
        let delivery = |mode: &Mode| {
            let value = |var: Var| mode.values.iter().find(|own| own.0 == var).map(|own| own.1);
            let products =
                peak.terms.iter().map(|&(factor, var)| value(var)?.checked_mul(factor).map(tame));
            Some(products.sum::<Option<i64>>()? + tame(peak.constant) - mode.duration)
        };
        let deliveries: Vec<_> = activity.modes.iter().map(delivery).collect::<Option<_>>()?;
        let delivery =
            common(deliveries.into_iter()).filter(|&delivery| delivery >= 0 && factor == 1)?;
        activity.delivery = activity.delivery.max(delivery);
    }
    Some(Project { cost: Some((parts.network.cost.scale, parts.network.cost.offset)), ..project })
}

pub(super) fn late_shop(parts: &Parts) -> Option<LateShop> {
    let project = without_cost(parts)?;
    let is_in_a_shop = |activity: &Activity| match &activity.modes[..] {
        [Mode { uses, .. }] => {
            uses.len() <= 1 && uses.iter().all(|own| project.capacities[own.0] == 1)
        }
        _ => false,
    };
    if !project.activities.iter().all(is_in_a_shop) {
        return None;
    }
    let starts = project.activities.iter().enumerate();
    let starts = starts.map(|(place, own)| (own.start.var, (place, own.release))).collect();
    let JobCost::Sum(costs) = JobCost::of(&parts.network, starts)? else { return None };
    let costs: Vec<_> = costs.into_iter().enumerate().filter(|own| own.1.weight > 0).collect();
    let cells = costs.len() * project.activities.len();
    (1..=lacuna_params::TARDINESS_CELLS.get())
        .contains(&cells)
        .then_some(LateShop { project, costs })
}
