//! The float builtins, with their constants as they are written.

use std::sync::Arc;

use lacuna_model::{Literal, Reification, Term, Var};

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
#[derive(Clone, Debug)]
pub(in crate::build) struct Sum {
    /// No factor is zero.
    pub(super) summands: Arc<[(f64, Float)]>,
    pub(super) comparison: Comparison,
    pub(super) rhs: f64,
    pub(super) reification: Reification,
}

/// A function of one float.
#[derive(Clone, Copy, Debug)]
pub(in crate::build) enum Curve {
    /// One that only ever rises or falls.
    Monotone(fn(f64) -> f64),
    /// One that does both.
    Turning(fn(f64) -> f64),
    /// The float to this power.
    Power(f64),
    /// This to the power of the float.
    Exponential(f64),
}

#[derive(Clone, Debug)]
pub(in crate::build) enum Function {
    Maximum(Arc<[Float]>),
    Minimum(Arc<[Float]>),
    Magnitude(Float),
    Element(Term, Arc<[Float]>),
    Product(Float, Float),
    Quotient(Float, Float),
    Curve(Curve, Float),
    /// A float where the literal holds, and any value where it does not.
    Optional(Literal, Float),
    /// Those of `on_restart`.
    LastValue(Float),
    SolutionValue(Float),
    Uniform(f64, f64),
}

#[derive(Clone, Debug)]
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
                Float::Constant(value) if rhs == 0.0 && factor.abs() == 1.0 => {
                    rhs = -factor * value;
                }
                _ if factor == 0.0 => {}
                _ => summands.push((factor, float)),
            }
        }
        Self { summands: summands.into(), comparison, rhs, reification }
    }

    /// The equation that makes a sum 0.
    pub(super) fn is_zero(summands: &[(f64, Float)]) -> Self {
        Self::new(summands.iter().copied(), Comparison::Eq, 0.0, Reification::ALWAYS)
    }

    /// The literal under which it is an equation.
    pub(super) fn equates(&self) -> Literal {
        match self.comparison {
            Comparison::Eq => self.reification.enforcer(),
            Comparison::Ne => self.reification.refuter(),
            Comparison::Le | Comparison::Lt => Literal::FALSE,
        }
    }

    /// The sum of a variable's factors.
    pub(super) fn factor(&self, var: Var) -> f64 {
        let mentions = self.summands.iter().filter(|summand| summand.1.var() == Some(var));
        mentions.map(|summand| summand.0).sum()
    }
}

impl Curve {
    pub(super) fn at(self, value: f64) -> f64 {
        match self {
            Self::Monotone(function) | Self::Turning(function) => function(value),
            Self::Power(exponent) => value.powf(exponent),
            Self::Exponential(base) => base.powf(value),
        }
    }

    fn named(name: &str) -> Option<Self> {
        Some(match name.strip_prefix("float_")? {
            "sqrt" => Self::Monotone(f64::sqrt),
            "exp" => Self::Monotone(f64::exp),
            "ln" => Self::Monotone(f64::ln),
            "log2" => Self::Monotone(f64::log2),
            "log10" => Self::Monotone(f64::log10),
            "asin" => Self::Monotone(f64::asin),
            "acos" => Self::Monotone(f64::acos),
            "atan" => Self::Monotone(f64::atan),
            "sinh" => Self::Monotone(f64::sinh),
            "tanh" => Self::Monotone(f64::tanh),
            "asinh" => Self::Monotone(f64::asinh),
            "acosh" => Self::Monotone(f64::acosh),
            "atanh" => Self::Monotone(f64::atanh),
            "sin" => Self::Turning(f64::sin),
            "cos" => Self::Turning(f64::cos),
            "tan" => Self::Turning(f64::tan),
            "cosh" => Self::Turning(f64::cosh),
            _ => return None,
        })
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
            | Self::Curve(_, one)
            | Self::Optional(_, one)
            | Self::LastValue(one)
            | Self::SolutionValue(one) => vec![one],
            Self::Uniform(from, to) => vec![Float::Constant(from), Float::Constant(to)],
        }
    }

    fn power(base: Float, exponent: Float) -> Checked<Self> {
        match (base, exponent) {
            (_, Float::Constant(2.0)) => Ok(Self::Product(base, base)),
            (_, Float::Constant(exponent)) => Ok(Self::Curve(Curve::Power(exponent), base)),
            (Float::Constant(base), _) => Ok(Self::Curve(Curve::Exponential(base), exponent)),
            _ => Err("the base or the exponent must be a constant".into()),
        }
    }
}

impl Call {
    /// All that it mentions.
    pub(in crate::build) fn floats(&self) -> Vec<Float> {
        match self {
            Self::Sum(sum) => sum.summands.iter().map(|summand| summand.1).collect(),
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
        "float_pow" => (Function::power(args.float(0)?, args.float(1)?)?, 2, 3),
        "lacuna_float_optional" => (Function::Optional(args.bool(0)?, args.float(1)?), 2, 3),
        "fzn_on_restart_last_val_float" => (Function::LastValue(args.float(0)?), 1, 2),
        "fzn_on_restart_sol_float" => (Function::SolutionValue(args.float(0)?), 1, 2),
        "fzn_on_restart_uniform_float" => {
            (Function::Uniform(args.fixed_float(0)?, args.fixed_float(1)?), 2, 3)
        }
        _ => match Curve::named(name) {
            Some(curve) => (Function::Curve(curve, args.float(0)?), 1, 2),
            None => return Ok(None),
        },
    };
    args.expect_count(count)?;
    Ok(Some(Call::Function(function, args.float(result)?)))
}

fn sum(name: &str, args: Arguments) -> Checked<Option<Sum>> {
    let is_zero = |summands: &[(f64, Float)]| Some(Sum::is_zero(summands));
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
