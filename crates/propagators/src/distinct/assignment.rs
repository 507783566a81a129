//! A bound on the cost of a permutation, such as the total of a machine's set-ups, from the cheapest
//! assignment of rows to columns (Focacci, Lodi and Milano 1999).
//!
//! Each row and column has a *price*, and an arc's *reduced cost* is its cost less its two prices. If
//! no open arc has a negative one, the sum of the prices is a bound. An arc whose reduced cost would take
//! that past the total's limit is closed. Shortest augmenting paths find the best prices, from the last ones.
//!
//! Explanation: the closed arcs with negative reduced costs are closed. O(n²) for each row that has
//! lost its column.

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Explanation, Lit, Priority, Propagator, Subscriptions, View,
};

/// One way to assign a row.
#[derive(Clone, Copy, Debug)]
pub struct PricedArc {
    /// Its column.
    pub column: usize,
    /// At most 2^32, either way.
    pub cost: i64,
    /// Whether it is taken.
    pub lit: Lit,
}

/// Prices may drift from call to call. Past this they begin again, so that their sums cannot overflow.
const MAX_PRICE: i64 = 1 << 44;

/// The rule. Other constraints see to it that each row and each column has exactly one arc.
#[derive(Debug)]
pub struct CheapestAssignment {
    total: View,
    rows: Vec<Vec<PricedArc>>,
    row_prices: Vec<i64>,
    column_prices: Vec<i64>,
    /// By column: the row that has it.
    owners: Vec<Option<usize>>,
    /// By column, during one search for a path: its distance, whether that is final, and the column before it.
    distances: Vec<i64>,
    is_reached: Vec<bool>,
    previous: Vec<Option<usize>>,
}

impl CheapestAssignment {
    /// For `total >=` the cost of the arcs taken. There are as many columns as rows, and at most 4096.
    pub fn new(total: View, rows: Vec<Vec<PricedArc>>) -> Self {
        let size = rows.len();
        Self {
            total,
            rows,
            row_prices: vec![0; size],
            column_prices: vec![0; size],
            owners: vec![None; size],
            distances: vec![0; size],
            is_reached: vec![false; size],
            previous: vec![None; size],
        }
    }

    fn reduced_cost(&self, row: usize, arc: &PricedArc) -> i64 {
        arc.cost - self.row_prices[row] - self.column_prices[arc.column]
    }

    /// Prices each row by its cheapest open arc. Returns the rows whose own arc is not such a one.
    fn price_rows(&mut self, bounds: &impl Bounds) -> Vec<usize> {
        if self.column_prices.iter().any(|&price| price < -MAX_PRICE) {
            self.column_prices.fill(0);
        }
        let mut unassigned = Vec::new();
        let old = std::mem::replace(&mut self.owners, vec![None; self.rows.len()]);
        for (row, arcs) in self.rows.iter().enumerate() {
            // Among the cheapest, the arc that the row had comes first.
            let key = |arc: &PricedArc| {
                (
                    arc.cost - self.column_prices[arc.column],
                    old[arc.column] != Some(row),
                    arc.column,
                )
            };
            let cheapest = arcs.iter().filter(|arc| !bounds.is_false(arc.lit)).map(key).min();
            self.row_prices[row] = cheapest.map_or(0, |(price, ..)| price);
            match cheapest {
                Some((_, false, column)) => self.owners[column] = Some(row),
                _ => unassigned.push(row),
            }
        }
        unassigned
    }

    /// Gives a row a column along a shortest path, and changes the prices to match.
    fn augment(&mut self, context: &mut Context, first: usize) -> Result<(), Conflict> {
        self.distances.fill(i64::MAX);
        self.is_reached.fill(false);
        let (mut row, mut entered, mut distance) = (first, None, 0);
        let last = loop {
            context.spend(self.rows.len() / 2);
            for arc in self.rows[row].iter().filter(|arc| !context.is_false(arc.lit)) {
                let through = distance + self.reduced_cost(row, arc);
                if through < self.distances[arc.column] {
                    (self.distances[arc.column], self.previous[arc.column]) = (through, entered);
                }
            }
            let open = (0..self.rows.len())
                .filter(|&column| !self.is_reached[column] && self.distances[column] < i64::MAX);
            let Some(column) = open.min_by_key(|&column| self.distances[column]) else {
                return context.fail(|why| self.cite_shortage(why, first));
            };
            (self.is_reached[column], distance) = (true, self.distances[column]);
            match self.owners[column] {
                Some(owner) => (row, entered) = (owner, Some(column)),
                None => break column,
            }
        };
        self.row_prices[first] += distance;
        for column in (0..self.rows.len()).filter(|&column| self.is_reached[column]) {
            let change = distance - self.distances[column];
            self.column_prices[column] -= change;
            if let Some(owner) = self.owners[column] {
                self.row_prices[owner] += change;
            }
        }
        let mut column = last;
        while let Some(before) = self.previous[column] {
            self.owners[column] = self.owners[before];
            column = before;
        }
        self.owners[column] = Some(first);
        Ok(())
    }

    /// The rows that a failed search has met can take only the columns that it has reached, which are fewer.
    fn cite_shortage(&self, why: &mut Explanation, first: usize) {
        let reached = (0..self.rows.len()).filter(|&column| self.is_reached[column]);
        for row in reached.filter_map(|column| self.owners[column]).chain([first]) {
            for arc in self.rows[row].iter().filter(|arc| !self.is_reached[arc.column]) {
                why.add_literal(!arc.lit);
            }
        }
    }

    /// The literals that the prices rest on. An arc that is taken stands for all that it closes.
    fn premises(&self, bounds: &impl Bounds) -> Vec<Lit> {
        let (mut by_row, mut by_column) =
            (vec![None; self.rows.len()], vec![None; self.rows.len()]);
        for (row, arcs) in self.rows.iter().enumerate() {
            if let Some(arc) = arcs.iter().find(|arc| bounds.is_true(arc.lit)) {
                (by_row[row], by_column[arc.column]) = (Some(arc.lit), Some(arc.lit));
            }
        }
        let mut premises = Vec::new();
        for (row, arcs) in self.rows.iter().enumerate() {
            for arc in arcs.iter().filter(|arc| self.reduced_cost(row, arc) < 0) {
                premises.push(by_row[row].or(by_column[arc.column]).unwrap_or(!arc.lit));
            }
        }
        premises.sort_unstable();
        premises.dedup();
        premises
    }
}

impl Propagator for CheapestAssignment {
    fn name(&self) -> &'static str {
        "cheapestAssignment"
    }

    fn subscribe(&self, subscriptions: &mut Subscriptions) {
        self.rows.iter().flatten().for_each(|arc| subscriptions.literal(!arc.lit, None));
        subscriptions.lower(-self.total, None);
    }

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        context.spend(self.rows.iter().map(Vec::len).sum::<usize>() / 2);
        for row in self.price_rows(context) {
            self.augment(context, row)?;
        }
        let bound: i64 = self.row_prices.iter().chain(&self.column_prices).sum();
        let room = context.ub(self.total) - bound;
        let mut too_dear = Vec::new();
        for (row, arcs) in self.rows.iter().enumerate() {
            let open = arcs.iter().filter(|arc| !context.is_false(arc.lit));
            let priced = open.map(|arc| (arc.lit, self.reduced_cost(row, arc)));
            too_dear.extend(priced.filter(|&(_, reduced_cost)| reduced_cost > room));
        }
        if too_dear.is_empty() && bound <= context.lb(self.total) {
            return Ok(());
        }
        let premises = self.premises(context);
        let list = i64::from(context.note([premises.len() as i64]));
        for lit in premises {
            context.note([lit.vidx() as i64, lit.is_neg().into()]);
        }
        let hint = context.note([list, 0, 0]);
        context.infer(self.total.at_least(bound), hint)?;
        for (lit, reduced_cost) in too_dear {
            let hint = context.note([list, 1, bound + reduced_cost - 1]);
            context.infer_literal(!lit, hint)?;
        }
        Ok(())
    }

    fn explain(&mut self, hint: u32, _: Bound, why: &mut Explanation) {
        let [list, is_on_an_arc, limit] = why.recall(hint);
        if is_on_an_arc == 1 {
            why.add(self.total.at_most(limit));
        }
        let [count] = why.recall(list as u32);
        for place in 0..count {
            let [variable, is_negated] = why.recall((list + 1 + 2 * place) as u32);
            why.add_literal(Lit::new(variable as u32, is_negated == 1));
        }
    }

    fn priority(&self) -> Priority {
        Priority::Costly
    }
}
