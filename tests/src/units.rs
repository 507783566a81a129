//! Tiny random models whose numbers are nearly all multiples of one unit. Some have a best solution
//! in whole units, and others only look as if they had.

use fastrand::Rng;

/// The number of times, and of lengths.
const TIMES: usize = 3;
const LENGTHS: usize = 2;

struct Generator {
    rng: Rng,
    unit: i64,
    switches: usize,
    declarations: String,
    constraints: String,
}

/// The model for a seed. Each item is on a line of its own.
pub fn model(seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let (unit, declarations, constraints) = (rng.i64(2..=3), String::new(), String::new());
    let mut generator = Generator { rng, unit, switches: 0, declarations, constraints };
    generator.declarations += "var 1..2: choice :: output_var;\n";
    (0..TIMES).for_each(|number| generator.declare(&format!("t{number}"), 2));
    (0..LENGTHS).for_each(|number| generator.declare(&format!("d{number}"), 1));
    for _ in 0..generator.rng.usize(2..=4) {
        generator.constraint();
    }
    let solve = generator.solve_item();
    generator.declarations + &generator.constraints + &solve
}

impl Generator {
    fn chance(&mut self, one_in: usize) -> bool {
        self.rng.usize(..one_in) == 0
    }

    /// A multiple of the unit, or now and then one more.
    fn number(&mut self, least: i64, most: i64) -> i64 {
        self.rng.i64(least..=most) * self.unit + i64::from(self.chance(40))
    }

    fn declare(&mut self, name: &str, units: i64) {
        let least = self.number(0, 1);
        let most = least + units * self.unit + i64::from(self.chance(6));
        let domain = if self.chance(8) {
            format!("{{{least},{}}}", least + self.unit)
        } else {
            format!("{least}..{most}")
        };
        self.declarations += &format!("var {domain}: {name} :: output_var;\n");
    }

    fn post(&mut self, call: String) {
        self.constraints += &format!("constraint {call};\n");
    }

    fn time(&mut self) -> String {
        if self.chance(8) {
            self.number(0, 2).to_string()
        } else {
            format!("t{}", self.rng.usize(..TIMES))
        }
    }

    /// The start and the length of a task. A length mostly belongs to one start.
    fn task(&mut self, number: usize) -> [String; 2] {
        let start = if self.chance(8) { self.time() } else { format!("t{number}") };
        let is_variable = number < LENGTHS && self.chance(2);
        [start, if is_variable { format!("d{number}") } else { self.number(0, 1).to_string() }]
    }

    /// The starts and the lengths of a task for each time, as two arguments.
    fn tasks(&mut self) -> [String; 2] {
        let tasks: Vec<_> = (0..TIMES).map(|number| self.task(number)).collect();
        [0, 1].map(|side| {
            let terms: Vec<_> = tasks.iter().map(|task| task[side].as_str()).collect();
            format!("[{}]", terms.join(","))
        })
    }

    /// The arguments of a linear constraint: mostly a distance, and else a sum with any signs.
    fn comparison(&mut self) -> String {
        let number = self.rng.usize(..TIMES);
        let ([start, length], other) = (self.task(number), self.time());
        let mut factors = if self.chance(2) { [1, 1, -1, 0] } else { [-1, -1, 1, 0] };
        if self.chance(4) {
            factors[self.rng.usize(..3)] = self.rng.i64(-2..=2);
        }
        if self.chance(5) {
            factors[3] = self.number(-1, 1);
        }
        let rhs = self.number(-1, 1);
        format!("{factors:?},[{start},{length},{other},choice],{rhs}")
    }

    /// Posts a test on a new Boolean, and returns that.
    fn test(&mut self) -> String {
        let name = format!("b{}", self.switches);
        self.switches += 1;
        self.declarations += &format!("var bool: {name};\n");
        let call = match self.rng.u8(..6) {
            0 => format!("int_lin_eq_reif({},{name})", self.comparison()),
            1 => format!("int_le_reif({},{},{name})", self.time(), self.number(0, 2)),
            _ => format!("int_lin_le_reif({},{name})", self.comparison()),
        };
        self.post(call);
        name
    }

    fn constraint(&mut self) {
        let [starts, lengths] = self.tasks();
        let [a, b, c] = [(); 3].map(|()| self.time());
        let [first, second] = [(); 2].map(|()| self.number(0, 2));
        let call = match self.rng.u8(..14) {
            0..=2 => format!("int_lin_le({})", self.comparison()),
            3 => format!("int_lin_eq({})", self.comparison()),
            4 if self.switches == 0 => format!("bool_clause([{},{}],[])", self.test(), self.test()),
            5 if self.switches == 0 => format!("bool_clause([{}],[{}])", self.test(), self.test()),
            6 => format!("int_{}({a},{b},{c})", if self.chance(2) { "max" } else { "min" }),
            7 => format!("array_var_int_element(choice,[{a},{b}],{c})"),
            8 => format!("lacuna_table([choice,d0],[1,{first},2,{second}])"),
            9 => format!("fzn_cumulative({starts},{lengths},[1,choice,1],2)"),
            10 => format!("fzn_diffn({starts},[1,choice,2],{lengths},[1,1,1])"),
            11 => format!("lacuna_span(true,t0,d0,[true,true],[t1,{a}],[d1,{first}])"),
            12 => format!("fzn_disjunctive_strict({starts},{lengths})"),
            _ => format!("fzn_disjunctive({starts},{lengths})"),
        };
        self.post(call);
    }

    /// One time, or a weighted sum, part of which may have a variable of its own.
    fn solve_item(&mut self) -> String {
        match self.rng.u8(..8) {
            0 => return "solve satisfy;\n".into(),
            1 => return "solve minimize t2;\n".into(),
            2 => return "solve maximize t2;\n".into(),
            _ => {}
        }
        let least_weight = if self.chance(2) { 0 } else { -2 };
        let [a, b, c, d, e, f] = [(); 6].map(|()| self.rng.i64(least_weight..=2));
        let [least_part, least_cost] = [(); 2].map(|()| if self.chance(8) { 1 } else { -99 });
        self.declarations += &format!("var {least_part}..30: part;\nvar {least_cost}..99: cost;\n");
        self.post(format!("int_lin_eq([{a},{b},-1],[t0,d0,part],0)"));
        self.post(format!("int_lin_eq([1,{c},{d},{e},{f},-1],[part,t1,t2,d1,choice,cost],0)"));
        "solve minimize cost;\n".into()
    }
}
