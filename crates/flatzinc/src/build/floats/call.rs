//! The float builtins that keep fractions exact.

use std::sync::Arc;

use lacuna_model::{Reification, Term, Var};

use crate::build::arguments::{Arguments, same_length};
use crate::build::builtins::{reification, split_suffix};
use crate::syntax::{Checked, Float};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::build) enum Comparison {
    Eq,
    Ne,
    Le,
    Lt,
}

/// A weighted sum of floats and integers, compared with a constant.
#[derive(Debug)]
pub(in crate::build) struct Sum {
    /// None is zero or repeated.
    pub(super) summands: Vec<(f64, Var)>,
    pub(super) comparison: Comparison,
    pub(super) rhs: f64,
    pub(super) reification: Reification,
}

#[derive(Debug)]
pub(in crate::build) enum Function {
    Maximum(Arc<[Float]>),
    Minimum(Arc<[Float]>),
    Magnitude(Float),
    Element(Term, Arc<[Float]>),
    Product(Float, Float),
    Quotient(Float, Float),
    Square(Float),
    /// Those of `on_restart`.
    LastValue(Float),
    SolutionValue(Float),
    Uniform(f64, f64),
}

#[derive(Debug)]
pub(in crate::build) enum Call {
    Sum(Sum),
    /// A function, and its result.
    Function(Function, Float),
}

impl Sum {
    fn new(
        all: impl IntoIterator<Item = (f64, Float)>,
        comparison: Comparison,
        mut rhs: f64,
        reification: Reification,
    ) -> Self {
        let mut summands = Vec::new();
        for (factor, float) in all {
            match float {
                Float::Constant(value) => rhs -= factor * value,
                Float::Variable(var) => summands.push((factor, var)),
            }
        }
        summands.sort_by_key(|summand| summand.1);
        summands.dedup_by(|later, earlier| {
            let is_repeated = later.1 == earlier.1;
            if is_repeated {
                earlier.0 += later.0;
            }
            is_repeated
        });
        summands.retain(|summand| summand.0 != 0.0);
        Self { summands, comparison, rhs, reification }
    }
}

impl Function {
    pub(super) fn arguments(&self) -> Vec<Float> {
        match *self {
            Self::Maximum(ref all) | Self::Minimum(ref all) | Self::Element(_, ref all) => {
                all.to_vec()
            }
            Self::Product(left, right) | Self::Quotient(left, right) => vec![left, right],
            Self::Magnitude(one)
            | Self::Square(one)
            | Self::LastValue(one)
            | Self::SolutionValue(one) => vec![one],
            Self::Uniform(from, to) => vec![Float::Constant(from), Float::Constant(to)],
        }
    }
}

impl Call {
    /// All that it mentions.
    pub(in crate::build) fn floats(&self) -> Vec<Float> {
        match self {
            Self::Sum(sum) => {
                sum.summands.iter().map(|summand| Float::Variable(summand.1)).collect()
            }
            Self::Function(function, result) => {
                let mut floats = function.arguments();
                floats.push(*result);
                floats
            }
        }
    }
}

/// The call of this name, if it is one that is known.
pub(in crate::build) fn parse(name: &str, args: Arguments) -> Checked<Option<Call>> {
    if let Some(sum) = sum(name, args)? {
        return Ok(Some(Call::Sum(sum)));
    }
    let pair = || Ok::<_, String>(Arc::from([args.float(0)?, args.float(1)?]));
    // Each with the place of its result, and the number of arguments.
    let (function, result, count) = match name {
        "float_max" => (Function::Maximum(pair()?), 2, 3),
        "float_min" => (Function::Minimum(pair()?), 2, 3),
        "array_float_maximum" => (Function::Maximum(args.floats(1)?), 0, 2),
        "array_float_minimum" => (Function::Minimum(args.floats(1)?), 0, 2),
        "float_abs" => (Function::Magnitude(args.float(0)?), 1, 2),
        "array_float_element"
        | "array_var_float_element"
        | "array_var_float_element_nonshifted" => {
            (Function::Element(args.int(0)?, args.floats(1)?), 2, 3)
        }
        "float_times" => (Function::Product(args.float(0)?, args.float(1)?), 2, 3),
        "float_div" => (Function::Quotient(args.float(0)?, args.float(1)?), 2, 3),
        "float_pow" if args.fixed_float(1) == Ok(2.0) => (Function::Square(args.float(0)?), 2, 3),
        "fzn_on_restart_last_val_float" => (Function::LastValue(args.float(0)?), 1, 2),
        "fzn_on_restart_sol_float" => (Function::SolutionValue(args.float(0)?), 1, 2),
        "fzn_on_restart_uniform_float" => {
            (Function::Uniform(args.fixed_float(0)?, args.fixed_float(1)?), 2, 3)
        }
        _ => return Ok(None),
    };
    args.expect_count(count)?;
    Ok(Some(Call::Function(function, args.float(result)?)))
}

fn sum(name: &str, args: Arguments) -> Checked<Option<Sum>> {
    let is_zero = |all: &[(f64, Float)]| {
        Some(Sum::new(all.iter().copied(), Comparison::Eq, 0.0, Reification::ALWAYS))
    };
    if name == "int2float" {
        args.expect_count(2)?;
        let term = args.int(0)?;
        let integer = term
            .as_constant()
            .map_or(Float::Variable(term.var), |value| Float::Constant(value as f64));
        return Ok(is_zero(&[(1.0, integer), (-1.0, args.float(1)?)]));
    }
    if name == "float_plus" {
        args.expect_count(3)?;
        return Ok(is_zero(&[
            (1.0, args.float(0)?),
            (1.0, args.float(1)?),
            (-1.0, args.float(2)?),
        ]));
    }
    let (stem, tie) = split_suffix(name);
    let Some((kind, comparison)) = stem.rsplit_once('_') else { return Ok(None) };
    let comparison = match comparison {
        "eq" => Comparison::Eq,
        "ne" => Comparison::Ne,
        "le" => Comparison::Le,
        "lt" => Comparison::Lt,
        _ => return Ok(None),
    };
    Ok(match kind {
        "float" => {
            let reification = reification(args, 2, tie)?;
            let all = [(1.0, args.float(0)?), (-1.0, args.float(1)?)];
            Some(Sum::new(all, comparison, 0.0, reification))
        }
        "float_lin" => {
            let reification = reification(args, 3, tie)?;
            let (factors, floats) = (args.fixed_floats(0)?, args.floats(1)?);
            same_length(&[factors.len(), floats.len()])?;
            let all = factors.into_iter().zip(floats.iter().copied());
            Some(Sum::new(all, comparison, args.fixed_float(2)?, reification))
        }
        _ => None,
    })
}
