//! MiniZinc's `assume`: Booleans that must hold, and that are named if they cannot.

use lacuna_model::{Constraint, Map, Var};

use super::Builder;
use super::arguments::Arguments;
use crate::syntax::{Checked, Expr, check_printable};

impl Builder<'_> {
    pub(super) fn assume(&mut self, exprs: &[Expr]) -> Checked<()> {
        let args = Arguments { scope: &self.scope, exprs };
        args.expect_count(1)?;
        for literal in args.bools(0)? {
            if literal.var != Var::ZERO {
                self.assumed.push((self.model.constraints.len(), literal.var));
            }
            self.model.constraints.push(Constraint::clause([literal]));
        }
        Ok(())
    }

    /// The place of each assumption's constraint, and the name of its Boolean.
    pub(super) fn assumptions(&self) -> Checked<Vec<(usize, String)>> {
        if self.assumed.is_empty() {
            return Ok(Vec::new());
        }
        let names: Map<_, _> = self.scope.booleans().collect();
        let named = |&(place, var): &(usize, Var)| {
            let name: &str = names[&var];
            check_printable(name).map(|()| (place, name.to_owned()))
        };
        self.assumed.iter().map(named).collect()
    }
}
