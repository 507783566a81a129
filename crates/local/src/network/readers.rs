//! Which nodes read each variable.

use lacuna_model::Var;
use lacuna_structure::network::{Formula, Network};

/// How a node reads a variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Kind {
    /// As a term of a sum.
    Summand,
    /// Only as to whether it has one value.
    Value,
    Other,
}

const KINDS: usize = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Reader {
    pub(super) node: u32,
    /// The factor of a summand, or the one value.
    pub(super) number: i64,
}

/// One array, sorted by variable, by kind and by number.
pub(super) struct Readers {
    /// By variable and kind: where its readers begin. One more entry marks the end.
    starts: Vec<u32>,
    all: Vec<Reader>,
}

/// The variable and the value that a formula is about, if it only tests for that.
fn tested_value(formula: &Formula) -> Option<(Var, i64)> {
    let Formula::Test(term, set) = formula else { return None };
    let one = [set.clone(), set.complement()].into_iter().find(|set| set.size() == 1)?;
    (term.scale.abs() == 1).then(|| (term.var, (one.min() - term.offset) * term.scale))
}

impl Readers {
    pub(super) fn of(network: &Network) -> Self {
        let mut entries = Vec::new();
        for (node, reader) in (0..).zip(&network.nodes) {
            let mut add = |var: Var, kind, number| {
                entries.push((KINDS * var.index() + kind as usize, number, node));
            };
            if let Formula::Sum(sum) = &reader.formula {
                sum.terms.iter().for_each(|&(factor, var)| add(var, Kind::Summand, factor));
            } else if let Some((var, value)) = tested_value(&reader.formula) {
                add(var, Kind::Value, value);
            } else {
                reader.formula.inputs().into_iter().for_each(|var| add(var, Kind::Other, 0));
            }
        }
        entries.sort_unstable();
        let mut starts = vec![0; KINDS * network.variables + 1];
        entries.iter().for_each(|entry| starts[entry.0 + 1] += 1);
        for place in 1..starts.len() {
            starts[place] += starts[place - 1];
        }
        let all = entries.into_iter().map(|(_, number, node)| Reader { node, number }).collect();
        Self { starts, all }
    }

    pub(super) fn has_any(&self, var: Var) -> bool {
        self.starts[KINDS * var.index()] < self.starts[KINDS * (var.index() + 1)]
    }

    #[inline]
    pub(super) fn get(&self, var: Var, kind: Kind) -> &[Reader] {
        let place = KINDS * var.index() + kind as usize;
        &self.all[self.starts[place] as usize..self.starts[place + 1] as usize]
    }

    /// Those that test for this value.
    #[inline]
    pub(super) fn of_value(&self, var: Var, value: i64) -> impl Iterator<Item = &Reader> {
        let tests = self.get(var, Kind::Value);
        let first = tests.partition_point(|reader| reader.number < value);
        tests[first..].iter().take_while(move |reader| reader.number == value)
    }
}

/// The nodes whose inputs have changed: a bit for each, and above those a bit for each word.
pub(super) struct Stale {
    words: Vec<u64>,
    summary: Vec<u64>,
    /// No earlier word of the summary has a bit.
    first: usize,
}

impl Stale {
    pub(super) fn all(nodes: usize) -> Self {
        let words = nodes.div_ceil(64);
        let mut stale =
            Self { words: vec![0; words], summary: vec![0; words.div_ceil(64)], first: 0 };
        (0..nodes as u32).for_each(|node| stale.insert(node));
        stale
    }

    #[inline]
    pub(super) fn insert(&mut self, node: u32) {
        let word = node as usize / 64;
        self.words[word] |= 1 << (node % 64);
        self.summary[word / 64] |= 1 << (word % 64);
        self.first = self.first.min(word / 64);
    }

    #[inline]
    pub(super) fn take_first(&mut self) -> Option<usize> {
        while *self.summary.get(self.first)? == 0 {
            self.first += 1;
        }
        let summary = &mut self.summary[self.first];
        let place = 64 * self.first + summary.trailing_zeros() as usize;
        let word = &mut self.words[place];
        let node = 64 * place + word.trailing_zeros() as usize;
        *word &= *word - 1;
        if *word == 0 {
            *summary &= *summary - 1;
        }
        Some(node)
    }
}
