//! Problems for the clause engine alone.

use std::collections::BTreeMap;

use fastrand::Rng;

/// Clauses in DIMACS numbering: variables count from 1, and a minus negates.
pub type Cnf = Vec<Vec<i32>>;

/// Random clauses of three, at the ratio where half of all such problems are satisfiable.
pub fn three_sat(variables: i32, seed: u64) -> Cnf {
    let mut rng = Rng::with_seed(seed);
    let mut clause = |_| {
        let chosen = rng.choose_multiple(1..=variables, 3);
        chosen.into_iter().map(|variable| if rng.bool() { variable } else { -variable }).collect()
    };
    (0..variables * 426 / 100).map(&mut clause).collect()
}

/// Gives each node one of some colours, with the ends of each edge different.
fn colouring_of(nodes: i32, colours: i32, edges: impl Iterator<Item = (i32, i32)>) -> Cnf {
    let has = move |node: i32, colour: i32| node * colours + colour + 1;
    let some_colour = (0..nodes).map(|node| (0..colours).map(|colour| has(node, colour)).collect());
    let differ = edges
        .flat_map(|(a, b)| (0..colours).map(move |colour| vec![-has(a, colour), -has(b, colour)]));
    some_colour.chain(differ).collect()
}

/// One pigeon more than there are holes.
pub fn pigeonhole(holes: i32) -> Cnf {
    colouring_of(holes + 1, holes, (0..=holes).flat_map(|a| (0..a).map(move |b| (a, b))))
}

/// Four colours for a random graph, at about the density where that becomes impossible.
pub fn colouring(nodes: i32, seed: u64) -> Cnf {
    let mut rng = Rng::with_seed(seed);
    let edges = (0..nodes * 44 / 10).map(|_| {
        let first = rng.i32(0..nodes);
        (first, (first + rng.i32(1..nodes)) % nodes)
    });
    colouring_of(nodes, 4, edges)
}

/// Gates, each as clauses on a new variable.
struct Circuit {
    clauses: Cnf,
    variables: i32,
}

impl Circuit {
    const FALSE: i32 = -1;

    /// A circuit, and two numbers of this many bits as its inputs.
    fn new(bits: i32) -> (Self, [Vec<i32>; 2]) {
        let inputs = [0, bits].map(|first| (2 + first..2 + first + bits).collect());
        (Self { clauses: vec![vec![-Self::FALSE]], variables: 1 + 2 * bits }, inputs)
    }

    fn and(&mut self, a: i32, b: i32) -> i32 {
        self.variables += 1;
        let out = self.variables;
        self.clauses.extend([vec![-out, a], vec![-out, b], vec![out, -a, -b]]);
        out
    }

    fn xor(&mut self, a: i32, b: i32) -> i32 {
        self.variables += 1;
        let out = self.variables;
        self.clauses
            .extend([[-out, a, b], [-out, -a, -b], [out, -a, b], [out, a, -b]].map(Vec::from));
        out
    }

    /// Long multiplication, with the lowest bit first.
    fn product(&mut self, a: &[i32], b: &[i32]) -> Vec<i32> {
        let mut total = vec![Self::FALSE; a.len() + b.len()];
        for (shift, &left) in a.iter().enumerate() {
            let mut carry = Self::FALSE;
            for (bit, &right) in total[shift..].iter_mut().zip(b) {
                let term = self.and(left, right);
                let (half, both) = (self.xor(*bit, term), self.and(*bit, term));
                *bit = self.xor(half, carry);
                let passed = self.and(half, carry);
                carry = -self.and(-both, -passed);
            }
            total[shift + b.len()] = carry;
        }
        total
    }
}

/// Two numbers for which `a * b` is not `b * a`.
pub fn multiplier_miter(bits: i32) -> Cnf {
    let (mut circuit, [a, b]) = Circuit::new(bits);
    let pairs = circuit.product(&a, &b).into_iter().zip(circuit.product(&b, &a));
    let differs = pairs.map(|(ours, theirs)| circuit.xor(ours, theirs)).collect();
    circuit.clauses.push(differs);
    circuit.clauses
}

/// Two factors of 16 bits for a random odd number.
pub fn factoring(seed: u64) -> Cnf {
    let number = Rng::with_seed(seed).u32(1 << 29..1 << 31) | 1;
    let (mut circuit, [a, b]) = Circuit::new(16);
    for (place, bit) in circuit.product(&a, &b).into_iter().enumerate() {
        circuit.clauses.push(vec![if number >> place & 1 == 1 { bit } else { -bit }]);
    }
    circuit.clauses
}

/// Fills the holes of a Latin square, at about the density where that is hardest.
pub fn latin_square(size: usize, seed: u64) -> Cnf {
    let mut rng = Rng::with_seed(seed);
    let cells = (0..size).flat_map(|row| (0..size).map(move |column| (row, column)));
    let holes: Vec<_> = cells.filter(|_| rng.u8(..100) < 42).collect();
    let is_missing = |in_line: &dyn Fn(&(usize, usize)) -> bool, symbol| {
        holes.iter().any(|hole| in_line(hole) && (hole.0 + hole.1) % size == symbol)
    };
    let (mut groups, mut variable) = (BTreeMap::<_, Vec<i32>>::new(), 0);
    for &(row, column) in &holes {
        for symbol in 0..size {
            if is_missing(&|hole| hole.0 == row, symbol)
                && is_missing(&|hole| hole.1 == column, symbol)
            {
                variable += 1;
                for key in [(0, row, column), (1, row, symbol), (2, column, symbol)] {
                    groups.entry(key).or_default().push(variable);
                }
            }
        }
    }
    let mut clauses = Cnf::new();
    for group in groups.into_values() {
        for (place, &a) in group.iter().enumerate() {
            clauses.extend(group[..place].iter().map(|&b| vec![-a, -b]));
        }
        clauses.push(group);
    }
    clauses
}
