//! Writes a constraint much as MiniZinc would. A variable that the compiler has introduced is
//! written as its definition.

use lacuna_model::{
    Constraint, IntSet, Linear, Literal, Map, Model, Operator, Origins, Reification, Relation,
    Term, Var,
};

use crate::names::Names;
use crate::source::Enum;

/// How many definitions within each other are written out.
const MAX_DEPTH: u32 = 3;
/// How many items of a list are.
const MAX_ITEMS: usize = 8;

#[derive(Clone, Copy)]
pub(crate) struct Describer<'a> {
    names: &'a Names<'a>,
    definitions: &'a Map<Var, &'a Constraint>,
    depth: u32,
}

/// The one constraint that defines each variable that has such a one.
pub(crate) fn definitions<'a>(model: &'a Model, origins: &Origins) -> Map<Var, &'a Constraint> {
    let single = origins.calls.iter().filter(|call| call.constraints.len() == 1);
    single
        .filter_map(|call| Some((call.defines?, &model.constraints[call.constraints.start])))
        .collect()
}

fn all_vars(constraint: &Constraint, test: impl Fn(Var) -> bool) -> bool {
    let mut all = true;
    constraint.for_each_var(|var| all = all && test(var));
    all
}

/// The first few items, and how many more there are.
fn list(items: impl ExactSizeIterator<Item = String>, separator: &str) -> String {
    let more = items.len().checked_sub(MAX_ITEMS + 1).map(|more| format!("({} more)", more + 1));
    items.take(MAX_ITEMS).chain(more).collect::<Vec<_>>().join(separator)
}

impl<'a> Describer<'a> {
    pub(crate) fn new(names: &'a Names<'a>, definitions: &'a Map<Var, &'a Constraint>) -> Self {
        Self { names, definitions, depth: 0 }
    }

    /// A value of a variable, by its name if it is a member of an enum.
    pub(crate) fn member(self, var: Var, value: i128) -> String {
        Enum::show(self.names.members(var).as_deref(), value)
    }

    /// That a term lies in a set.
    pub(crate) fn membership(self, term: Term, set: &IntSet) -> String {
        let var = if term == term.var.into() { term.var } else { Var::ZERO };
        let range =
            |&(from, to): &(i64, i64)| match [from, to].map(|end| self.member(var, end.into())) {
                [from, to] if from == to => format!("{{{from}}}"),
                [from, to] => format!("{from}..{to}"),
            };
        let set = if set.is_empty() {
            "{}".into()
        } else {
            list(set.ranges().iter().map(range), " union ")
        };
        format!("{} in {set}", self.term(term))
    }

    /// A variable's name or its definition, if it has either.
    pub(crate) fn known(self, var: Var) -> Option<String> {
        self.names.of(var).or_else(|| {
            let definition = self.definitions.get(&var).filter(|_| self.depth < MAX_DEPTH)?;
            Self { depth: self.depth + 1, ..self }.value(var, definition)
        })
    }

    /// Whether a variable can be written with the modeller's names alone.
    pub(crate) fn can_write(self, var: Var) -> bool {
        self.rests_on(var, |_| true)
    }

    /// Whether a constraint can, and needs no look-up, which would spell out a whole array.
    pub(crate) fn is_plain(self, constraint: &Constraint) -> bool {
        let is_plain = |constraint: &Constraint| !matches!(constraint, Constraint::Element(_));
        is_plain(constraint) && all_vars(constraint, |var| self.rests_on(var, is_plain))
    }

    /// Whether a variable has a name, or follows from named ones by a few definitions that are fit.
    fn rests_on(self, var: Var, is_fit: fn(&Constraint) -> bool) -> bool {
        if var == Var::ZERO || self.names.has(var) {
            return true;
        }
        let inner = Self { depth: self.depth + 1, ..self };
        self.definitions.get(&var).filter(|_| self.depth < MAX_DEPTH).is_some_and(|definition| {
            is_fit(definition)
                && all_vars(definition, |other| other == var || inner.rests_on(other, is_fit))
                && inner.value(var, definition).is_some()
        })
    }

    pub(crate) fn var(self, var: Var) -> String {
        self.known(var).unwrap_or_else(|| format!("unnamed_{}", var.index()))
    }

    /// The expression that a definition gives a variable.
    fn value(self, var: Var, definition: &Constraint) -> Option<String> {
        match (definition, definition.reification()) {
            (_, Some(Reification::Iff(result))) if result.var == var => {
                Some(self.test(definition, result.negated))
            }
            (Constraint::Linear(linear), Some(Reification::ALWAYS))
                if linear.relation == Relation::Eq =>
            {
                let sign = linear.terms.iter().find(|term| term.1 == var && term.0.abs() == 1)?.0;
                let rest = linear.terms.iter().filter(|term| term.1 != var);
                let rest: Vec<_> = rest.map(|&(factor, other)| (-sign * factor, other)).collect();
                let sum = self.sum(&rest, i128::from(sign) * linear.rhs);
                Some(if rest.len() == 1 && linear.rhs == 0 { sum } else { format!("({sum})") })
            }
            _ => self
                .function(definition)
                .filter(|(result, _)| *result == var.into())
                .map(|(_, value)| value),
        }
    }

    fn sum(self, terms: &[(i64, Var)], constant: i128) -> String {
        let product = |&(factor, var): &(i64, Var)| match factor.unsigned_abs() {
            1 => (factor < 0, self.var(var)),
            size => (factor < 0, format!("{size}*{}", self.var(var))),
        };
        let mut summands: Vec<_> = terms.iter().take(MAX_ITEMS).map(product).collect();
        if terms.len() > MAX_ITEMS {
            summands.push((false, format!("({} more)", terms.len() - MAX_ITEMS)));
        }
        if constant != 0 || terms.is_empty() {
            summands.push((constant < 0, constant.unsigned_abs().to_string()));
        }
        let mut sum = String::new();
        for (is_negative, summand) in summands {
            sum += match (sum.is_empty(), is_negative) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            sum += &summand;
        }
        sum
    }

    fn term(self, term: Term) -> String {
        match term.as_constant() {
            Some(value) => value.to_string(),
            None => self.sum(&[(term.scale, term.var)], term.offset.into()),
        }
    }

    fn terms(self, terms: impl ExactSizeIterator<Item = Term>) -> String {
        list(terms.map(|term| self.term(term)), ", ")
    }

    fn literal(self, literal: Literal) -> String {
        match literal.var {
            Var::ZERO => literal.negated.to_string(),
            var => format!("{}{}", if literal.negated { "not " } else { "" }, self.var(var)),
        }
    }

    /// Each term, and the constant, stands on the side on which it is positive.
    fn comparison(self, linear: &Linear) -> String {
        let side = |sign: i64| {
            let signed = linear.terms.iter().map(|&(factor, var)| (sign * factor, var));
            signed.filter(|term| term.0 > 0).collect::<Vec<_>>()
        };
        let (left, right) = (side(1), side(-1));
        let is_left = left.is_empty() || (linear.rhs < 0 && !right.is_empty());
        let constants = if is_left { [-linear.rhs, 0] } else { [0, linear.rhs] };
        let relation = match linear.relation {
            Relation::Le => "<=",
            Relation::Eq => "=",
            Relation::Ne => "!=",
        };
        if let [(factor @ (1 | -1), var)] = linear.terms[..] {
            let (name, value) = (self.var(var), self.member(var, i128::from(factor) * linear.rhs));
            return if is_left {
                format!("{value} {relation} {name}")
            } else {
                format!("{name} {relation} {value}")
            };
        }
        format!("{} {relation} {}", self.sum(&left, constants[0]), self.sum(&right, constants[1]))
    }

    /// The result of a function, and its expression.
    fn function(self, constraint: &Constraint) -> Option<(Term, String)> {
        Some(match constraint {
            Constraint::Maximum(c) if c.result.scale < 0 => {
                (-c.result, format!("min([{}])", self.terms(c.terms.iter().map(|&term| -term))))
            }
            Constraint::Maximum(c) => {
                (c.result, format!("max([{}])", self.terms(c.terms.iter().copied())))
            }
            Constraint::Element(c) => (
                c.result,
                format!("[{}][{}]", self.terms(c.entries.iter().copied()), self.term(c.index)),
            ),
            Constraint::Arithmetic(c) => {
                let operator = match c.operator {
                    Operator::Times => "*",
                    Operator::Div => "div",
                    Operator::Mod => "mod",
                    Operator::Pow => "^",
                };
                (c.result, format!("({} {operator} {})", self.term(c.left), self.term(c.right)))
            }
            _ => return None,
        })
    }

    fn join(self, literals: &[Literal], connective: &str) -> String {
        list(literals.iter().map(|&literal| self.literal(literal)), connective)
    }

    /// A clause with literals of both signs is written as an implication.
    fn clause(self, literals: &[Literal]) -> String {
        let open = literals.iter().copied().filter(|&literal| literal != Literal::FALSE);
        let (negative, positive): (Vec<_>, Vec<_>) = open.partition(|literal| literal.negated);
        let premises: Vec<_> = negative.iter().map(|&literal| !literal).collect();
        match (&premises[..], &positive[..]) {
            _ if literals.contains(&Literal::TRUE) => "true".into(),
            ([], []) => "false".into(),
            (_, []) => self.join(&negative, " \\/ "),
            ([], _) => self.join(&positive, " \\/ "),
            _ => format!("{} -> {}", self.join(&premises, " /\\ "), self.join(&positive, " \\/ ")),
        }
    }

    /// That an odd number of the literals hold. Constants and signs are folded away.
    fn parity(self, literals: &[Literal]) -> String {
        let is_even = literals.iter().filter(|literal| literal.negated).count() % 2 == 1;
        let vars = literals.iter().map(|literal| literal.var).filter(|&var| var != Var::ZERO);
        let plain: Vec<_> = vars.map(Literal::from).collect();
        match plain[..] {
            [] => is_even.to_string(),
            [only] => self.literal(if is_even { !only } else { only }),
            [_, _] if is_even => self.join(&plain, " <-> "),
            _ if is_even => format!("not ({})", self.join(&plain, " xor ")),
            _ => self.join(&plain, " xor "),
        }
    }

    /// What a constraint says, leaving aside when it must.
    fn condition(self, constraint: &Constraint) -> String {
        match (constraint, self.function(constraint)) {
            (_, Some((result, value))) => format!("{} = {value}", self.term(result)),
            (Constraint::Linear(linear), _) => self.comparison(linear),
            (Constraint::Clause(literals, _), _) => self.clause(literals),
            (Constraint::Xor(literals, _), _) => self.parity(literals),
            (Constraint::Member(c), _) => self.membership(c.term, &c.set),
            _ => {
                let mut terms = Vec::new();
                constraint.for_each_var(|var| {
                    terms.extend((var != Var::ZERO).then_some(Term::from(var)));
                });
                format!("{} on {}", constraint.name(), self.terms(terms.into_iter()))
            }
        }
    }

    fn test(self, constraint: &Constraint, is_negated: bool) -> String {
        match constraint {
            Constraint::Clause(literals, _) if is_negated && !literals.is_empty() => {
                format!(
                    "({})",
                    list(literals.iter().map(|&literal| self.literal(!literal)), " /\\ ")
                )
            }
            _ => {
                format!("{}({})", if is_negated { "not " } else { "" }, self.condition(constraint))
            }
        }
    }

    pub(crate) fn constraint(self, constraint: &Constraint) -> String {
        let (literal, arrow) = match constraint.reification() {
            None | Some(Reification::ALWAYS | Reification::Iff(Literal::TRUE)) => {
                return self.condition(constraint);
            }
            Some(Reification::Iff(Literal::FALSE)) => return self.test(constraint, true),
            Some(Reification::Iff(literal)) => (literal, "<->"),
            Some(Reification::If(literal)) => (literal, "->"),
        };
        format!("{} {arrow} {}", self.literal(literal), self.test(constraint, false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The last of some constraints. `TEST` stands for a variable that the compiler has introduced.
    fn described(constraints: &str) -> String {
        let flatzinc = format!(
            "var 0..9: x; var 0..9: y; var bool: a; var bool: b; var bool: X_INTRODUCED_1_;
             constraint {}; solve satisfy;",
            constraints.replace("TEST", "X_INTRODUCED_1_")
        );
        let instance = lacuna_flatzinc::read_with_origins(flatzinc.as_bytes()).unwrap();
        let (model, origins) = (instance.model, instance.origins.unwrap());
        let (names, definitions) =
            (Names::new(&model, &origins, &[]), definitions(&model, &origins));
        Describer::new(&names, &definitions).constraint(model.constraints.last().unwrap())
    }

    #[test]
    fn each_term_stands_where_it_is_positive() {
        assert_eq!(described("int_lin_le([2, -1], [x, y], -3)"), "2*x + 3 <= y");
    }

    #[test]
    fn truth_values_are_folded_away() {
        assert_eq!(described("bool_eq(a, true)"), "a");
        assert_eq!(described("bool_eq(a, false)"), "not a");
        assert_eq!(described("bool_eq(a, b)"), "a <-> b");
        assert_eq!(described("bool_not(a, b)"), "a xor b");
        assert_eq!(described("bool_clause([a, false], [true])"), "a");
    }

    #[test]
    fn an_introduced_variable_is_written_as_its_definition() {
        let constraints =
            "int_le_reif(x, y, TEST) :: defines_var(TEST); constraint bool_clause([TEST], [a, b])";
        assert_eq!(described(constraints), r"a /\ b -> (x <= y)");
    }
}
