//! Which nodes read each variable, as far as that never changes.

use lacuna_model::{Term, Var};
use lacuna_structure::network::{Formula, Program};

/// A maximum of more terms than this hears only of the changes that can move it. With assertions on it is
/// small, so that the small random models of the tests and the fuzzer have maxima of both kinds.
const LONGEST_SCANNED_MAXIMUM: usize = if cfg!(debug_assertions) { 2 } else { 12 };

/// What a variable, or one value of it, adds to the sum of a node.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Effect {
    pub(super) node: u32,
    pub(super) amount: i64,
}

/// A term of a long maximum, with the result of that maximum.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contender {
    pub(super) node: u32,
    pub(super) term: Term,
    pub(super) result: Term,
}

impl Default for Contender {
    fn default() -> Self {
        Self { node: 0, term: Term::constant(0), result: Term::constant(0) }
    }
}

/// Where the readers of one variable stand.
#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    /// Ranges of [`Readers::summands`], [`Readers::contenders`] and [`Readers::others`].
    summands: [u32; 2],
    contenders: [u32; 2],
    others: [u32; 2],
    /// The values with effects are among the `count` from `least` on. Theirs are the rows from `row` on.
    least: i64,
    count: u32,
    row: u32,
}

pub(super) struct Readers {
    /// By variable.
    entries: Vec<Entry>,
    summands: Vec<Effect>,
    contenders: Vec<Contender>,
    others: Vec<u32>,
    /// By row: where its effects begin. One more entry marks the end.
    rows: Vec<u32>,
    effects: Vec<Effect>,
}

/// Puts items in the order of their keys, which are below `keys`. Returns them, and where those of each key begin.
fn grouped<T: Copy + Default>(items: &[(u32, T)], keys: usize) -> (Vec<T>, Vec<u32>) {
    let mut starts = vec![0; keys + 1];
    items.iter().for_each(|&(key, _)| starts[key as usize] += 1);
    for key in 1..=keys {
        starts[key] += starts[key - 1];
    }
    let mut sorted = vec![T::default(); items.len()];
    for &(key, item) in items.iter().rev() {
        starts[key as usize] -= 1;
        sorted[starts[key as usize] as usize] = item;
    }
    (sorted, starts)
}

impl Readers {
    pub(super) fn of(program: &Program) -> Self {
        let mut entries = vec![Entry::default(); program.ranges.len()];
        let (mut summands, mut others, mut lookups) = (Vec::new(), Vec::new(), Vec::new());
        let mut contenders = Vec::new();
        for (node, reader) in (0..).zip(&program.nodes) {
            if let Formula::Maximum(terms) = &reader.formula
                && terms.len() > LONGEST_SCANNED_MAXIMUM
            {
                let contender = |&term: &Term| {
                    (term.var.index() as u32, Contender { node, term, result: reader.result })
                };
                contenders.extend(terms.iter().filter(|term| term.var != Var::ZERO).map(contender));
                continue;
            }
            others.extend(
                reader.formula.operands().into_iter().map(|var| (var.index() as u32, node)),
            );
            let Some((sum, tables)) = reader.formula.summands() else { continue };
            summands.extend(
                sum.terms
                    .iter()
                    .map(|&(amount, var)| (var.index() as u32, Effect { node, amount })),
            );
            lookups.extend(tables.iter().map(|lookup| (node, lookup)));
        }
        let mut rows = 0;
        for (_, lookup) in &lookups {
            let (entry, (least, most)) =
                (&mut entries[lookup.var.index()], program.ranges[lookup.var.index()]);
            if entry.count == 0 {
                (entry.least, entry.count, entry.row) = (least, (most - least + 1) as u32, rows);
                rows += entry.count;
            }
        }
        let mut effects = Vec::new();
        for (node, lookup) in lookups {
            let entry = entries[lookup.var.index()];
            let effect = |&(value, amount): &(i64, i64)| {
                Some((entry.row_of(value)? as u32, Effect { node, amount }))
            };
            effects.extend(lookup.amounts.iter().filter_map(effect));
        }
        let (effects, rows) = grouped(&effects, rows as usize);
        let (summands, summand_starts) = grouped(&summands, entries.len());
        let (contenders, contender_starts) = grouped(&contenders, entries.len());
        let (others, other_starts) = grouped(&others, entries.len());
        for (var, entry) in entries.iter_mut().enumerate() {
            entry.summands = [summand_starts[var], summand_starts[var + 1]];
            entry.contenders = [contender_starts[var], contender_starts[var + 1]];
            entry.others = [other_starts[var], other_starts[var + 1]];
        }
        Self { entries, summands, contenders, others, rows, effects }
    }

    pub(super) fn has_any(&self, var: Var) -> bool {
        let counts = [self.summands(var).len(), self.contenders(var).len(), self.others(var).len()];
        counts != [0; 3] || self.has_effects(var)
    }

    /// The sums that have it as a term, each with its factor.
    #[inline]
    pub(super) fn summands(&self, var: Var) -> &[Effect] {
        let [from, to] = self.entries[var.index()].summands;
        &self.summands[from as usize..to as usize]
    }

    /// Its terms in long maxima.
    #[inline]
    pub(super) fn contenders(&self, var: Var) -> &[Contender] {
        let [from, to] = self.entries[var.index()].contenders;
        &self.contenders[from as usize..to as usize]
    }

    /// The other nodes that read it as an operand.
    #[inline]
    pub(super) fn others(&self, var: Var) -> &[u32] {
        let [from, to] = self.entries[var.index()].others;
        &self.others[from as usize..to as usize]
    }

    #[inline]
    pub(super) fn has_effects(&self, var: Var) -> bool {
        self.entries[var.index()].count > 0
    }

    /// The sums that look it up, and have an amount for this value.
    #[inline]
    pub(super) fn effects(&self, var: Var, value: i64) -> &[Effect] {
        let Some(row) = self.entries[var.index()].row_of(value) else { return &[] };
        &self.effects[self.rows[row] as usize..self.rows[row + 1] as usize]
    }
}

impl Entry {
    #[inline]
    fn row_of(&self, value: i64) -> Option<usize> {
        let step = value.wrapping_sub(self.least) as u64;
        (step < self.count.into()).then(|| self.row as usize + step as usize)
    }
}
