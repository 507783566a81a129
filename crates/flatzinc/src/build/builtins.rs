//! The integer and Boolean builtins of the FlatZinc specification.

use lacuna_model::{
    Arithmetic, Constraint, Element, Linear, Literal, Maximum, Member, Operator, Reification,
    Relation, Term,
};

use super::arguments::{Arguments, same_length};
use crate::syntax::Checked;

/// How a suffix ties a test to its last argument.
type Tie = fn(Literal) -> Reification;

/// A name without its suffix, and how that ties it.
pub(super) fn split_suffix(name: &str) -> (&str, Option<Tie>) {
    match (name.strip_suffix("_reif"), name.strip_suffix("_imp")) {
        (Some(stem), _) => (stem, Some(Reification::Iff)),
        (_, Some(stem)) => (stem, Some(Reification::If)),
        _ => (name, None),
    }
}

/// Checks that a test has this many arguments before its literal, and reads that.
pub(super) fn reification(args: Arguments, arity: usize, tie: Option<Tie>) -> Checked<Reification> {
    args.expect_count(arity + usize::from(tie.is_some()))?;
    tie.map_or(Ok(Reification::ALWAYS), |tie| args.bool(arity).map(tie))
}

/// The constraint that a call stands for, or `None` if the name is not a builtin's.
pub(super) fn parse(name: &str, arguments: Arguments) -> Checked<Option<Constraint>> {
    let (stem, tie) = split_suffix(name);
    let Some((test, arity)) = Test::named(stem) else {
        return function(name, arguments);
    };
    // The connectives take their result as a last argument with no suffix, as if they had `_reif`.
    let has_result = test.is_connective() && arguments.exprs.len() != arity;
    let tie = tie.or(has_result.then_some(Reification::Iff));
    test.constraint(arguments, reification(arguments, arity, tie)?).map(Some)
}

/// A builtin that can be reified.
#[derive(Clone, Copy)]
enum Test {
    /// `a - b <relation> constant`.
    Compare(Relation, i8),
    IntSum(Relation, i8),
    BoolSum(Relation, i8),
    SetIn,
    BoolEq,
    BoolNe,
    BoolLe,
    BoolLt,
    Clause,
    And,
    Or,
    Xor,
    All,
    Any,
    Odd,
}

impl Test {
    /// The test of this name, and how many arguments it has.
    fn named(stem: &str) -> Option<(Self, usize)> {
        use Relation::{Eq, Le, Ne};
        Some(match stem {
            "int_eq" => (Self::Compare(Eq, 0), 2),
            "int_ne" => (Self::Compare(Ne, 0), 2),
            "int_le" => (Self::Compare(Le, 0), 2),
            "int_lt" => (Self::Compare(Le, -1), 2),
            "int_lin_eq" => (Self::IntSum(Eq, 0), 3),
            "int_lin_ne" => (Self::IntSum(Ne, 0), 3),
            "int_lin_le" => (Self::IntSum(Le, 0), 3),
            "int_lin_lt" => (Self::IntSum(Le, -1), 3),
            "bool_lin_eq" => (Self::BoolSum(Eq, 0), 3),
            "bool_lin_ne" => (Self::BoolSum(Ne, 0), 3),
            "bool_lin_le" => (Self::BoolSum(Le, 0), 3),
            "bool_lin_lt" => (Self::BoolSum(Le, -1), 3),
            "set_in" => (Self::SetIn, 2),
            "bool_eq" => (Self::BoolEq, 2),
            "bool_ne" | "bool_not" => (Self::BoolNe, 2),
            "bool_le" => (Self::BoolLe, 2),
            "bool_lt" => (Self::BoolLt, 2),
            "bool_clause" => (Self::Clause, 2),
            "bool_and" => (Self::And, 2),
            "bool_or" => (Self::Or, 2),
            "bool_xor" => (Self::Xor, 2),
            "array_bool_and" => (Self::All, 1),
            "array_bool_or" => (Self::Any, 1),
            "array_bool_xor" => (Self::Odd, 1),
            _ => return None,
        })
    }

    fn is_connective(self) -> bool {
        matches!(self, Self::And | Self::Or | Self::Xor | Self::All | Self::Any)
    }

    fn constraint(self, args: Arguments, reification: Reification) -> Checked<Constraint> {
        let any = |literals: Vec<Literal>| Constraint::Clause(literals.into(), reification);
        let odd = |literals: Vec<Literal>| Constraint::Xor(literals.into(), reification);
        Ok(match self {
            Self::Compare(relation, rhs) => {
                linear([(1, args.int(0)?), (-1, args.int(1)?)], relation, rhs, reification)?
            }
            Self::IntSum(relation, rhs) | Self::BoolSum(relation, rhs) => {
                let factors = args.constants(0)?;
                let terms = if let Self::IntSum(..) = self { args.ints(1)? } else { args.bits(1)? };
                same_length(&[factors.len(), terms.len()])?;
                let summands = factors.into_iter().zip(terms.iter().copied());
                linear(summands.chain([(-1, args.int(2)?)]), relation, rhs, reification)?
            }
            Self::SetIn => {
                Member { term: args.int(0)?, set: args.fixed_set(1)?, reification }.into()
            }
            Self::BoolEq => odd(vec![args.bool(0)?, !args.bool(1)?]),
            Self::BoolNe | Self::Xor => odd(vec![args.bool(0)?, args.bool(1)?]),
            Self::BoolLe => any(vec![!args.bool(0)?, args.bool(1)?]),
            Self::BoolLt => all(&[!args.bool(0)?, args.bool(1)?], reification)?,
            Self::Clause => {
                let mut literals = args.bools(0)?;
                literals.extend(args.bools(1)?.into_iter().map(|literal| !literal));
                any(literals)
            }
            Self::And => all(&[args.bool(0)?, args.bool(1)?], reification)?,
            Self::Or => any(vec![args.bool(0)?, args.bool(1)?]),
            Self::All => all(&args.bools(0)?, reification)?,
            Self::Any => any(args.bools(0)?),
            Self::Odd => odd(args.bools(0)?),
        })
    }
}

pub(super) fn linear(
    summands: impl IntoIterator<Item = (i64, Term)>,
    relation: Relation,
    rhs: i8,
    reification: Reification,
) -> Checked<Constraint> {
    match Linear::new(summands, relation, rhs.into()) {
        Some(linear) => Ok(linear.reified(reification).into()),
        None => Err("the sum could overflow: its coefficients add up to more than 2^62".into()),
    }
}

/// A conjunction. Where it is only implied, it says that no literal fails.
fn all(literals: &[Literal], reification: Reification) -> Checked<Constraint> {
    let negated = literals.iter().map(|&literal| !literal);
    match reification {
        Reification::Iff(result) => {
            Ok(Constraint::Clause(negated.collect(), Reification::Iff(!result)))
        }
        Reification::If(_) => linear(negated.map(|l| (1, l.into())), Relation::Le, 0, reification),
    }
}

/// The builtins that cannot be reified.
fn function(name: &str, args: Arguments) -> Checked<Option<Constraint>> {
    let arithmetic = |operator| -> Checked<Constraint> {
        args.expect_count(3)?;
        Ok(Arithmetic { operator, left: args.int(0)?, right: args.int(1)?, result: args.int(2)? }
            .into())
    };
    let extremum = |terms: &[Term], result: Term| {
        let signed = |term: Term| if name.contains("min") { -term } else { term };
        Maximum { terms: terms.iter().copied().map(signed).collect(), result: signed(result) }
            .into()
    };
    let is_zero = |summands: &[(i64, Term)]| {
        linear(summands.iter().copied(), Relation::Eq, 0, Reification::ALWAYS)
    };
    Ok(Some(match name {
        "int_times" => arithmetic(Operator::Times)?,
        "int_div" => arithmetic(Operator::Div)?,
        "int_mod" => arithmetic(Operator::Mod)?,
        "int_pow" | "int_pow_fixed" => arithmetic(Operator::Pow)?,
        "bool2int" => {
            args.expect_count(2)?;
            is_zero(&[(1, args.bool(0)?.into()), (-1, args.int(1)?)])?
        }
        "int_plus" => {
            args.expect_count(3)?;
            is_zero(&[(1, args.int(0)?), (1, args.int(1)?), (-1, args.int(2)?)])?
        }
        "int_abs" => {
            args.expect_count(2)?;
            extremum(&[args.int(0)?, -args.int(0)?], args.int(1)?)
        }
        "int_max" | "int_min" => {
            args.expect_count(3)?;
            extremum(&[args.int(0)?, args.int(1)?], args.int(2)?)
        }
        "array_int_maximum" | "array_int_minimum" => {
            args.expect_count(2)?;
            extremum(&args.ints(1)?, args.int(0)?)
        }
        "array_int_element" | "array_var_int_element" | "array_var_int_element_nonshifted" => {
            args.expect_count(3)?;
            Element { index: args.int(0)?, entries: args.ints(1)?, result: args.int(2)? }.into()
        }
        "array_bool_element" | "array_var_bool_element" | "array_var_bool_element_nonshifted" => {
            args.expect_count(3)?;
            Element { index: args.int(0)?, entries: args.bits(1)?, result: args.bool(2)?.into() }
                .into()
        }
        _ => return Ok(None),
    }))
}
