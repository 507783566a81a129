//! Fourier-Motzkin elimination: adds up inequalities until none of some variables is left, and fails
//! if the sum is false. So it refutes at once a cycle around which bounds would creep.
//!
//! The variables to eliminate are its *columns*. Any other stands at its bound. A product gives the
//! four inequalities of its McCormick envelope. A conflict is tried again with the columns' bounds
//! at the root, since one that needs no others is worth far more.
//!
//! Explanation: the guards and the bounds that went into the false sum. Exponential in the number
//! of columns, so it has limits on its rows and its work, past which it may miss a conflict. It rests
//! after a call that finds nothing.

mod system;

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Lit, Priority, Propagator, SignedVar, Subscriptions, View,
};
use lacuna_params as params;
use system::System;

/// While elimination decides nothing, each wait for its next call is this many times longer.
const ELIMINATION_BACKOFF: u64 = 8;

/// A call may take this much work, and one part in [`CALL_SHARE`] of all that the engine has done.
const CALL_WORK: u64 = 20_000;
const CALL_SHARE: u64 = 16;
/// The longest rest after a call that finds nothing, as a multiple of that call's work.
const LONGEST_REST: u64 = 16;

/// `guard -> sum of factor * var <= rhs`. The guard implies the presence of each optional variable.
#[derive(Clone, Debug)]
pub struct Row {
    /// The condition.
    pub guard: Lit,
    /// Positive factors, and distinct variables.
    pub terms: Vec<(i64, SignedVar)>,
    /// The right-hand side.
    pub rhs: i128,
}

/// `left * right = result`, on views that are not optional.
#[derive(Clone, Copy, Debug)]
pub struct Product {
    /// One factor.
    pub left: View,
    /// The other.
    pub right: View,
    /// Their product.
    pub result: View,
}

/// The propagator. Other rules must enforce its rows and products: it only adds conflicts.
#[derive(Debug, Default)]
pub struct Elimination {
    /// Positive variables.
    columns: Vec<SignedVar>,
    rows: Vec<Row>,
    products: Vec<Product>,
    /// Whether some row is more than a difference of two columns, which needs no elimination.
    is_needed: bool,
    /// The level and the number of true guards at the last call, and how many calls in a row had those.
    situation: (u32, usize),
    calls_in_situation: u64,
    /// How many calls in a row have found nothing, and the engine's work at which the next may run.
    fruitless_calls: u64,
    rests_until: u64,
}

/// Which bounds of the columns a system has.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Reach {
    Root,
    Current,
}

/// A system, with the premises of each inequality that it was given.
struct Reading {
    system: System,
    premises: Vec<Vec<Bound>>,
}

impl Elimination {
    /// Has it eliminate a variable, if there is room. Columns come before the rows that have them.
    pub fn add_column(&mut self, var: SignedVar, wake: &mut Subscriptions) {
        if self.columns.len() < params::ELIMINATION_COLUMNS.get() && self.column(var).is_none() {
            self.columns.push(SignedVar::positive(var.variable()));
            wake.bounds(var.into(), None);
        }
    }

    /// Adds an inequality, unless it has no column.
    pub fn add_row(&mut self, row: Row, wake: &mut Subscriptions) {
        let on_columns: Vec<_> =
            row.terms.iter().filter(|term| self.column(term.1).is_some()).collect();
        self.is_needed |= match on_columns[..] {
            [] => return,
            [_] => false,
            [&(1, a), &(1, b)] => a.is_negated() == b.is_negated() || row.terms.len() > 2,
            _ => true,
        };
        wake.literal(row.guard, None);
        row.terms.iter().for_each(|&(_, var)| wake.lower_while(row.guard, var.into(), None));
        self.rows.push(row);
    }

    /// Adds a product.
    pub fn add_product(&mut self, product: Product, wake: &mut Subscriptions) {
        [product.left, product.right, product.result]
            .into_iter()
            .for_each(|view| wake.bounds(view, None));
        self.products.push(product);
        self.is_needed = true;
    }

    fn column(&self, var: SignedVar) -> Option<usize> {
        self.columns.iter().position(|column| column.variable() == var.variable())
    }

    /// Whether this call is worth its cost. While the level and the guards stay the same, bounds
    /// mostly move by its own rows, which tells it nothing new. So it then runs ever more rarely.
    fn is_due(&mut self, context: &mut Context) -> bool {
        context.spend(self.rows.len() / 4);
        let true_guards = self.rows.iter().filter(|row| context.is_true(row.guard)).count();
        let situation = (context.level(), true_guards);
        if situation != self.situation {
            (self.situation, self.calls_in_situation) = (situation, 0);
        }
        self.calls_in_situation += 1;
        let factor = ELIMINATION_BACKOFF;
        self.calls_in_situation == factor.pow(self.calls_in_situation.ilog(factor))
    }

    /// The lower bound of a variable, as a system of this reach has it.
    fn least(&self, context: &Context, var: SignedVar, reach: Reach) -> Bound {
        let is_root = reach == Reach::Root && self.column(var).is_some();
        var.at_least(if is_root { context.root_lb(var.into()) } else { context.lower(var) })
    }

    /// Adds `sum of factor * view <= rhs`, which follows from the premises. `None` if it is too large.
    fn state(
        &self,
        context: &Context,
        reading: &mut Reading,
        summands: impl IntoIterator<Item = (i64, View)>,
        mut rhs: i128,
        mut premises: Vec<Bound>,
    ) -> Option<()> {
        let mut factors = vec![0i64; self.columns.len()];
        for (factor, view) in summands {
            rhs = rhs.checked_sub(i128::from(factor) * i128::from(view.offset))?;
            let weight = factor.checked_mul(view.scale)?.checked_abs()?;
            let var = if factor < 0 { -view.var } else { view.var };
            if let Some(column) = self.column(var) {
                factors[column] =
                    factors[column].checked_add(if var.is_negated() { -weight } else { weight })?;
            } else if weight != 0 {
                rhs = rhs.checked_sub(i128::from(weight) * i128::from(context.lower(var)))?;
                premises.push(var.at_least(context.lower(var)));
            }
        }
        reading.system.add(factors, rhs, reading.premises.len());
        reading.premises.push(premises);
        Some(())
    }

    fn read(&self, context: &Context, reach: Reach) -> Reading {
        let mut reading = Reading { system: System::default(), premises: Vec::new() };
        for var in self.columns.iter().flat_map(|&column| [column, -column]) {
            let least = self.least(context, var, reach);
            self.state(
                context,
                &mut reading,
                [(-1, var.into())],
                (-least.value).into(),
                vec![least],
            );
        }
        let can_fail = |row: &Row| {
            let most = |&(factor, var): &(i64, SignedVar)| {
                -i128::from(factor) * i128::from(self.least(context, -var, reach).value)
            };
            row.terms.iter().map(most).sum::<i128>() > row.rhs
        };
        for row in self.rows.iter().filter(|row| context.is_true(row.guard) && can_fail(row)) {
            let summands = row.terms.iter().map(|&(factor, var)| (factor, var.into()));
            self.state(context, &mut reading, summands, row.rhs, vec![context.meaning(row.guard)]);
        }
        for &Product { left, right, result } in &self.products {
            for (x, y, z) in [
                (left, right, result),
                (-left, -right, result),
                (-left, right, -result),
                (left, -right, -result),
            ] {
                // With x >= a and y >= b, (x - a)(y - b) >= 0.
                let premises = [x, y].map(|view| self.least(context, view.var, reach));
                let (a, b) = (x.apply(premises[0].value), y.apply(premises[1].value));
                let rhs = i128::from(a) * i128::from(b);
                self.state(context, &mut reading, [(b, x), (a, y), (-1, z)], rhs, premises.into());
            }
        }
        reading
    }

    /// The premises of a false sum, if it finds one, and the work that it has spent.
    fn find_conflict(&self, context: &mut Context, reach: Reach) -> (Option<Vec<Bound>>, u64) {
        let Reading { mut system, premises } = self.read(context, reach);
        let sources = system.refute((CALL_WORK + context.clock() / CALL_SHARE) as usize);
        let work = self.rows.len() + system.work();
        context.spend(work);
        let cite = |source: usize| premises[source].iter().copied();
        (sources.map(|sources| sources.into_iter().flat_map(cite).collect()), work as u64)
    }
}

impl Propagator for Elimination {
    fn name(&self) -> &'static str {
        "elimination"
    }

    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        if !self.is_needed || context.clock() < self.rests_until || !self.is_due(context) {
            return Ok(());
        }
        let (conflict, work) = self.find_conflict(context, Reach::Current);
        let Some(current) = conflict else {
            self.fruitless_calls += 1;
            self.rests_until = context.clock() + work * self.fruitless_calls.min(LONGEST_REST);
            return Ok(());
        };
        self.fruitless_calls = 0;
        let premises = self.find_conflict(context, Reach::Root).0.unwrap_or(current);
        context.fail(|why| premises.into_iter().for_each(|premise| why.add(premise)))
    }

    fn priority(&self) -> Priority {
        Priority::Moderate
    }
}
