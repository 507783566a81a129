//! Reads a 0/1 matrix of arcs as successors and predecessors.
//!
//! Each node has one arc out and one arc in, so the Booleans lie in rows and columns that add up to 1. A row and a
//! column belong to one node if the rules on their arcs are about the same variable, such as its load. A depot
//! that several routes leave has neither. A matrix with no such rules is an assignment, and no tour.

use lacuna_model::{Constraint, Index, IntSet, Map, Relation, Sum, Var};

use super::Edit;
use super::exclusions::{Exclusion, exclusions};

/// Nodes, which count from 1. Node 0 is the depot, if there is one with no variables.
#[derive(Clone, Debug)]
pub(crate) struct ArcMatrix {
    pub(crate) successors: Vec<Var>,
    /// Each tells only whether its node comes first on a route.
    pub(crate) predecessors: Vec<Var>,
    /// The most routes that leave the depot, or `None` if the nodes make one tour.
    pub(crate) routes: Option<usize>,
}

/// The variables that the rules on most arcs of a row or a column are about.
fn subjects(index: &Index, line: &Exclusion) -> Vec<Var> {
    let (mut counts, mut ruled) = (Map::<Var, usize>::default(), 0);
    for &arc in &line.booleans {
        let is_rule = |(_, constraint): &(usize, &Constraint)| matches!(constraint, Constraint::Linear(linear) if linear.reification.enforcer() == arc.into());
        let scopes = index.on(arc).filter(is_rule).flat_map(|(place, _)| index.scope(place));
        let mut vars: Vec<_> = scopes.copied().filter(|&var| var != arc).collect();
        vars.sort_unstable();
        vars.dedup();
        ruled += usize::from(!vars.is_empty());
        vars.into_iter().for_each(|var| *counts.entry(var).or_default() += 1);
    }
    let common = counts.into_iter().filter(|&(_, count)| count >= 2 && 3 * count > ruled);
    let mut common: Vec<_> = common.map(|(var, _)| var).collect();
    common.sort_unstable();
    common
}

/// The rows and the columns that are connected to a line, unless they cannot be told apart.
fn matrix(
    first: usize,
    lines: &[Exclusion],
    homes: &Map<Var, Vec<usize>>,
    sides: &mut [Option<usize>],
) -> Option<[Vec<usize>; 2]> {
    let (mut found, mut open, mut is_matrix) = ([Vec::new(), Vec::new()], vec![(first, 0)], true);
    sides[first] = Some(0);
    while let Some((line, side)) = open.pop() {
        found[side].push(line);
        for &other in
            lines[line].booleans.iter().flat_map(|arc| &homes[arc]).filter(|&&other| other != line)
        {
            if sides[other].is_none() {
                sides[other] = Some(1 - side);
                open.push((other, 1 - side));
            }
            is_matrix &= sides[other] != Some(side);
        }
    }
    found.iter_mut().for_each(|lines| lines.sort_unstable());
    (is_matrix && found[0].len() > 2 && found[0].len() == found[1].len()).then_some(found)
}

/// The column of each row's node. One node, such as the start of a tour, may have no rules.
fn pair_up(
    index: &Index,
    lines: &[Exclusion],
    [rows, columns]: &[Vec<usize>; 2],
) -> Option<Vec<usize>> {
    let mut by_subject = Map::<Var, Vec<usize>>::default();
    for &column in columns {
        subjects(index, &lines[column])
            .into_iter()
            .for_each(|var| by_subject.entry(var).or_default().push(column));
    }
    let partner = |&row: &usize| {
        let found = subjects(index, &lines[row]).into_iter().filter_map(|var| by_subject.get(&var));
        found.filter(|columns| columns.len() == 1).map(|columns| columns[0]).next()
    };
    let partners: Vec<_> = rows.iter().map(partner).collect();
    let mut left = columns.iter().copied().filter(|&column| !partners.contains(&Some(column)));
    let (spare, None) = (left.next(), left.next()) else { return None };
    let partners: Vec<_> =
        partners.iter().map(|partner| partner.or(spare)).collect::<Option<_>>()?;
    columns.iter().all(|column| partners.contains(column)).then_some(partners)
}

/// The least limit that a sum puts on the number of some arcs.
fn limit(index: &Index, arcs: &mut [Var]) -> Option<usize> {
    arcs.sort_unstable();
    let limit = |(place, constraint): (usize, &Constraint)| match constraint {
        Constraint::Linear(linear)
            if index.scope(place) == arcs && !linear.always(Relation::Ne) =>
        {
            let factor = linear.terms[0].0;
            let is_limit = linear.always(Relation::Eq) || linear.always(Relation::Le) && factor > 0;
            let is_count = linear.terms.iter().all(|term| term.0 == factor);
            usize::try_from(linear.rhs / i128::from(factor)).ok().filter(|_| is_limit && is_count)
        }
        _ => None,
    };
    index.on(*arcs.first()?).filter_map(limit).min()
}

fn rewrite(
    index: &Index,
    rows: &[&Exclusion],
    columns: &[&Exclusion],
    edit: &mut Edit,
) -> Option<ArcMatrix> {
    let nodes = |lines: &[&Exclusion]| -> Map<Var, i64> {
        let arcs = lines
            .iter()
            .zip(1..)
            .map(|(line, node)| line.booleans.iter().map(move |&arc| (arc, node)));
        arcs.flatten().collect()
    };
    let (tails, heads) = (nodes(rows), nodes(columns));
    let depot_arcs = |lines: &[&Exclusion], ends: &Map<Var, i64>| -> Option<Vec<Option<Var>>> {
        let only = |line: &&Exclusion| {
            let mut arcs = line.booleans.iter().copied().filter(|arc| !ends.contains_key(arc));
            Some(arcs.next()).filter(|_| arcs.next().is_none())
        };
        lines.iter().map(only).collect()
    };
    let (lasts, firsts) = (depot_arcs(rows, &heads)?, depot_arcs(columns, &tails)?);
    let [mut ins, mut outs] =
        [&lasts, &firsts].map(|arcs| arcs.iter().flatten().copied().collect::<Vec<_>>());
    if ins.is_empty() != outs.is_empty()
        || tails.iter().any(|(arc, tail)| heads.get(arc) == Some(tail))
    {
        return None;
    }
    let limits = [limit(index, &mut ins), limit(index, &mut outs), Some(outs.len())];
    let routes =
        limits.into_iter().flatten().min().filter(|_| !outs.is_empty()).map(|routes| routes.max(1));
    let mut found = ArcMatrix { successors: Vec::new(), predecessors: Vec::new(), routes };
    for (row, first) in rows.iter().zip(firsts) {
        let options: Vec<_> =
            row.booleans.iter().map(|arc| (heads.get(arc).copied().unwrap_or(0), *arc)).collect();
        found.successors.push(edit.new_choice(&options, None));
        let predecessor = edit.new_var(IntSet::range(first.is_none().into(), rows.len() as i64));
        if let Some(first) = first {
            let (set, reification) =
                (IntSet::range(0, 0), lacuna_model::Reification::Iff(first.into()));
            edit.added
                .push(lacuna_model::Member { term: predecessor.into(), set, reification }.into());
        }
        edit.decisions.push((
            predecessor,
            Sum { terms: first.map(|arc| (-1, arc)).into_iter().collect(), constant: 1 },
        ));
        found.predecessors.push(predecessor);
    }
    edit.dropped.extend(rows.iter().chain(columns).filter_map(|line| line.place));
    Some(found)
}

pub(super) fn read(index: &Index, is_given: &[bool], edit: &mut Edit) -> Vec<ArcMatrix> {
    let mut lines = exclusions(index, is_given);
    lines.retain(|line| line.is_exact);
    let mut homes = Map::<Var, Vec<usize>>::default();
    for (number, line) in lines.iter().enumerate() {
        line.booleans.iter().for_each(|&arc| homes.entry(arc).or_default().push(number));
    }
    // A depot that exactly one route leaves has a row and a column, like any other node.
    let (mut sides, mut found) = (vec![None; lines.len()], Vec::new());
    for first in 0..lines.len() {
        if sides[first].is_none()
            && let Some(both) = matrix(first, &lines, &homes, &mut sides)
            && let Some(partners) = pair_up(index, &lines, &both)
        {
            let [rows, columns] = [&both[0], &partners]
                .map(|numbers| numbers.iter().map(|&line| &lines[line]).collect::<Vec<_>>());
            found.extend(rewrite(index, &rows, &columns, edit));
        }
    }
    found
}
