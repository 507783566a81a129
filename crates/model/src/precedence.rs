//! Linear constraints, read as precedences.

use crate::{LIMIT, Linear, Relation, Term, Var};

/// `from + lag <= to`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Precedence {
    /// The earlier time.
    pub from: Var,
    /// The least distance.
    pub lag: Term,
    /// The later time.
    pub to: Var,
}

impl Linear {
    /// Each way to read the comparison as implying a precedence, whatever its reification.
    pub fn precedences(&self) -> impl Iterator<Item = Precedence> {
        let count = self.terms.len();
        let signs: &[i64] = match self.relation {
            _ if !(2..=3).contains(&count) || self.rhs.abs() > LIMIT.into() => &[],
            Relation::Le => &[1],
            Relation::Eq => &[1, -1],
            Relation::Ne => &[],
        };
        let pairs =
            move |&sign| (0..count * count).map(move |pair| (sign, pair / count, pair % count));
        signs.iter().flat_map(pairs).filter_map(|(sign, i, j): (i64, _, _)| {
            let ((earlier, from), (later, to)) = (self.terms[i], self.terms[j]);
            (sign * earlier == 1 && sign * later == -1).then(|| {
                let offset = -sign * self.rhs as i64;
                let third = self.terms.get(3 - i - j).map(|&(factor, var)| Term {
                    var,
                    scale: sign * factor,
                    offset,
                });
                Precedence { from, lag: third.unwrap_or(Term::constant(offset)), to }
            })
        })
    }
}
