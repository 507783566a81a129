//! Cliques: of some literals, each two of which exclude each other, at most one holds.

use super::{Row, fractionality};

/// The work that a round may spend on cliques.
const CUT_CLIQUE_WORK: usize = 1_000_000;

/// Which literals exclude each other. A literal is twice a 0/1 column, plus one if it is negated.
pub(in crate::relaxation) struct ConflictGraph {
    /// The literals of rows that leave room for at most one of them.
    groups: Vec<Vec<usize>>,
    /// By literal: its groups, in ascending order.
    groups_of: Vec<Vec<usize>>,
}

/// The heaviest literals of a row, so far as no two of them fit together.
fn group(row: &Row, ranges: &[(i64, i64)]) -> Option<Vec<usize>> {
    let (mut weighted, mut room) = (Vec::new(), row.rhs);
    for &(column, coefficient) in &row.terms {
        let (least, most) = ranges[column];
        room = room.checked_sub(
            i128::from(coefficient) * i128::from(if coefficient > 0 { least } else { most }),
        )?;
        if (least, most) == (0, 1) {
            weighted
                .push((i128::from(coefficient.abs()), 2 * column + usize::from(coefficient < 0)));
        }
    }
    weighted.sort_unstable_by(|a, b| b.cmp(a));
    let pairs = weighted.windows(2).take_while(|pair| pair[0].0 + pair[1].0 > room).count();
    (pairs > 0).then(|| weighted[..=pairs].iter().map(|&(_, literal)| literal).collect())
}

fn at_most_one(literals: &[usize]) -> Option<Row> {
    let negated = literals.iter().map(|literal| literal % 2).sum::<usize>() as i128;
    Row::on_columns(literals.iter().map(|literal| (literal / 2, [1, -1][literal % 2])), 1 - negated)
}

impl ConflictGraph {
    pub(in crate::relaxation) fn new(
        rows: &[Row],
        exclusions: &[[(usize, bool); 2]],
        ranges: &[(i64, i64)],
    ) -> Self {
        let mut groups: Vec<_> = rows.iter().filter_map(|row| group(row, ranges)).collect();
        let literal = |(column, value): (usize, bool)| 2 * column + usize::from(!value);
        groups.extend(exclusions.iter().map(|pair| pair.map(literal).to_vec()));
        let mut groups_of = vec![Vec::new(); 2 * ranges.len()];
        for (number, group) in groups.iter().enumerate() {
            group.iter().for_each(|&literal| groups_of[literal].push(number));
        }
        Self { groups, groups_of }
    }

    fn neighbours(&self, literal: usize, work: &mut usize) -> Vec<usize> {
        let groups = self.groups_of[literal].iter().map(|&number| &self.groups[number]);
        let mut neighbours: Vec<_> =
            groups.flatten().copied().filter(|&other| other != literal).collect();
        *work += 2 * neighbours.len();
        neighbours.sort_unstable();
        neighbours.dedup();
        neighbours
    }

    /// Replaces rows that only exclude a pair by fewer and stronger ones, on whole cliques.
    pub(in crate::relaxation) fn merge_pairs(&self, rows: &mut Vec<Row>, ranges: &[(i64, i64)]) {
        let (mut cliques, mut cliques_of) = (Vec::new(), vec![Vec::new(); self.groups_of.len()]);
        let mut work = 0;
        rows.retain(|row| {
            let pair = group(row, ranges)
                .filter(|literals| !row.is_equation && at_most_one(literals).as_ref() == Some(row));
            let Some(&[a, b]) = pair.as_deref() else { return true };
            if cliques_of[a].iter().any(|clique| cliques_of[b].binary_search(clique).is_ok()) {
                return false;
            } else if work > 10 * CUT_CLIQUE_WORK {
                return true;
            }
            let (mut clique, mut open, mut next) =
                (vec![a], self.neighbours(a, &mut work), Some(b));
            while let Some(member) = next {
                let neighbours = self.neighbours(member, &mut work);
                open.retain(|other| neighbours.binary_search(other).is_ok());
                clique.push(member);
                next = open.first().copied();
            }
            clique.iter().for_each(|&member| cliques_of[member].push(cliques.len()));
            cliques.push(at_most_one(&clique));
            false
        });
        rows.extend(cliques.into_iter().flatten());
    }

    /// Grows a clique from each fractional literal, by the greatest value first. Returns its work.
    pub(super) fn separate(&self, values: &[f64], cuts: &mut Vec<Row>) -> usize {
        let value = |literal: usize| match literal % 2 {
            0 => values[literal / 2],
            _ => 1.0 - values[literal / 2],
        };
        let (mut work, mut is_covered) = (values.len(), vec![false; self.groups_of.len()]);
        for seed in 0..self.groups_of.len() {
            if is_covered[seed]
                || self.groups_of[seed].is_empty()
                || fractionality(value(seed)) < 1e-3
            {
                continue;
            } else if work > CUT_CLIQUE_WORK {
                break;
            }
            let (mut clique, mut open) = (vec![seed], self.neighbours(seed, &mut work));
            let mut total = value(seed);
            // Literals at 0 strengthen a cut, but cannot make one.
            while let Some(&next) = open.iter().max_by(|&&a, &&b| value(a).total_cmp(&value(b)))
                && (value(next) > 1e-6 || total > 1.01)
            {
                let neighbours = self.neighbours(next, &mut work);
                open.retain(|other| neighbours.binary_search(other).is_ok());
                clique.push(next);
                total += value(next);
            }
            if total > 1.01 {
                clique.iter().for_each(|&literal| is_covered[literal] = true);
                cuts.extend(at_most_one(&clique));
            }
        }
        work
    }
}
