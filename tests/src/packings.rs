//! Small random FlatZinc in which items go into bins, in each of the ways to write that. Each
//! declaration and constraint is on a line of its own.

use fastrand::Rng;

/// An integer, 0 or 1, that says whether an item is in a bin, or whether it is not.
#[derive(Clone)]
struct Test {
    name: String,
    is_negated: bool,
}

struct Generator {
    rng: Rng,
    declarations: String,
    constraints: Vec<String>,
    bins: usize,
    /// Whether there are more items, which may each go into any of three like bins.
    is_crowded: bool,
    /// By item, and then by bin.
    tests: Vec<Vec<Option<Test>>>,
    /// By item: its bin in the assignment around which the limits are set.
    homes: Vec<usize>,
    /// The variables that limit loads.
    limits: Vec<String>,
}

/// The model for a seed.
pub fn model(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (declarations, constraints, tests, homes, limits) = Default::default();
    let is_crowded = rng.u8(..3) == 0;
    let bins = if is_crowded { 3 } else { rng.usize(2..=4) };
    let mut generator =
        Generator { rng, declarations, constraints, bins, is_crowded, tests, homes, limits };
    for _ in 0..generator.rng.usize(4..=6) + usize::from(is_crowded) {
        let options = generator.options();
        let tests = if generator.chance(3) {
            generator.booleans(&options)
        } else {
            generator.variable(&options)
        };
        generator.tests.push(tests);
    }
    for _ in 0..generator.rng.usize(1..=2) {
        generator.dimension();
    }
    let goal = match generator.rng.choice(&generator.limits) {
        Some(limit) if generator.rng.bool() => format!("minimize {limit}"),
        _ => "satisfy".into(),
    };
    if generator.chance(3) {
        generator.rng.shuffle(&mut generator.constraints);
    }
    format!("{}{}solve {goal};\n", generator.declarations, generator.constraints.concat())
}

impl Generator {
    fn chance(&mut self, one_in: usize) -> bool {
        self.rng.usize(..one_in) == 0
    }

    fn declare(&mut self, domain: &str, is_shown: bool) -> String {
        let name = format!("v{}", self.declarations.lines().count());
        let output = if is_shown { " :: output_var" } else { "" };
        self.declarations += &format!("var {domain}: {name}{output};\n");
        name
    }

    fn post(&mut self, call: String) {
        self.constraints.push(format!("constraint {call};\n"));
    }

    /// The bins that a new item may go into, ascending. The one after the last is for staying out.
    fn options(&mut self) -> Vec<usize> {
        let mut options: Vec<_> =
            (0..self.bins + usize::from(!self.is_crowded && self.chance(8))).collect();
        self.rng.shuffle(&mut options);
        options.truncate(if !self.is_crowded && self.chance(3) { 2 } else { 3 });
        self.homes.push(options[0]);
        options.sort_unstable();
        options
    }

    /// An item as a variable for its bin.
    fn variable(&mut self, options: &[usize]) -> Vec<Option<Test>> {
        let item = self.declare(&format!("{options:?}").replace('[', "{").replace(']', "}"), true);
        let mut tests = Vec::new();
        for bin in 0..self.bins {
            let (name, is_negated) = (self.declare("bool", false), self.chance(4));
            let writing = self.rng.u8(..30);
            self.post(match writing {
                _ if is_negated => format!("int_ne_reif({item},{bin},{name})"),
                0 => format!("int_le_reif({item},{bin},{name})"),
                1..=9 => format!("set_in_reif({item},{{{bin}}},{name})"),
                _ => format!("int_eq_reif({item},{bin},{name})"),
            });
            let bit = self.declare("0..1", false);
            self.post(format!("bool2int({name},{bit})"));
            tests.push(Some(Test { name: bit, is_negated }));
        }
        tests
    }

    /// An item as Booleans, of which one holds, or at most one.
    fn booleans(&mut self, options: &[usize]) -> Vec<Option<Test>> {
        let names: Vec<_> = options.iter().map(|_| self.declare("0..1", true)).collect();
        let relation = if self.chance(5) { "le" } else { "eq" };
        self.post(format!(
            "int_lin_{relation}({:?},[{}],1)",
            vec![1; names.len()],
            names.join(",")
        ));
        let mut tests = vec![None; self.bins + 1];
        for (&bin, name) in options.iter().zip(names) {
            tests[bin] = Some(Test { name, is_negated: false });
        }
        tests
    }

    /// A number near this one, or a variable around it.
    fn limit(&mut self, near: i64) -> String {
        match self.rng.u8(..4) {
            0 if !self.limits.is_empty() => {
                self.limits[self.rng.usize(..self.limits.len())].clone()
            }
            0 | 1 if self.limits.len() < 3 => {
                let is_shown = self.rng.bool();
                let limit = self.declare(&format!("{}..{}", near - 1, near + 2), is_shown);
                self.limits.push(limit.clone());
                limit
            }
            _ => (near + [-1, 0, 0, 0, 0, 1][self.rng.usize(..6)]).to_string(),
        }
    }

    /// Weights for the items, and limits on the load of each bin.
    fn dimension(&mut self) {
        let range = if self.is_crowded {
            5..=8
        } else if self.chance(3) {
            2..=8
        } else {
            1..=1
        };
        let weights: Vec<_> = self.tests.iter().map(|_| self.rng.i64(range.clone())).collect();
        let mut loads = vec![0; self.bins + 1];
        self.homes.iter().zip(&weights).for_each(|(&home, weight)| loads[home] += weight);
        let mean = weights.iter().sum::<i64>() / self.bins as i64;
        let style = if self.is_crowded { 0 } else { self.rng.u8(..7) };
        for (bin, &load) in loads[..self.bins].iter().enumerate() {
            match if self.chance(10) { self.rng.u8(..7) } else { style } {
                0..=2 => self.compare(bin, &weights, "le", 1, mean + (range.end() + 3) / 4),
                3 => self.compare(bin, &weights, "le", 1, load),
                4 => self.compare(bin, &weights, "eq", 1, load),
                5 => self.compare(bin, &weights, "le", -1, load),
                _ => {
                    self.compare(bin, &weights, "le", 1, load + range.start());
                    self.compare(bin, &weights, "le", -1, load - range.start());
                }
            }
        }
    }

    /// Compares `sign * load` with `sign * limit`.
    fn compare(&mut self, bin: usize, weights: &[i64], relation: &str, sign: i64, near: i64) {
        let sign = if relation == "eq" && self.rng.bool() { -sign } else { sign };
        let (mut factors, mut terms, mut rhs) = (vec![-sign], vec![self.limit(near)], 0);
        for (tests, weight) in self.tests.clone().into_iter().zip(weights) {
            let Some(Test { name, is_negated }) = &tests[bin] else { continue };
            factors.push(if *is_negated { -sign * weight } else { sign * weight });
            rhs -= if *is_negated { sign * weight } else { 0 };
            terms.push(name.clone());
        }
        // A Boolean that is no test, such as one for overtime.
        if self.chance(10) {
            factors.push(self.rng.i64(-2..=2));
            terms.push(self.declare("0..1", true));
        }
        self.post(format!("int_lin_{relation}({factors:?},[{}],{rhs})", terms.join(",")));
    }
}
