//! The solve item and its search annotations.

use lacuna_model::{
    Goal, Literal, Pick, Priority, Relaxation, RestartPolicy, Strategy, Term, ValueChoice,
    VariableChoice,
};

use super::Builder;
use super::arguments::{Arguments, same_length};
use super::values::Value;
use crate::set::Set;
use crate::syntax::{Checked, Expr, Method};

impl Builder<'_> {
    pub(crate) fn solve(&mut self, method: Method, annotations: &[Expr]) -> Checked<()> {
        if std::mem::replace(&mut self.has_solve_item, true) {
            return Err("the file has a second solve item".into());
        }
        let goal = match method {
            Method::Satisfy => Ok(Goal::Satisfy),
            Method::Minimize(objective) => self.objective(&objective).map(Goal::Minimise),
            Method::Maximize(objective) => self.objective(&objective).map(Goal::Maximise),
        };
        self.model.goal = goal.map_err(|cause| format!("in the objective: {cause}"))?;
        annotations.iter().try_for_each(|annotation| self.search(annotation))
    }

    fn search(&mut self, annotation: &Expr) -> Checked<()> {
        let (name, exprs) = match annotation {
            Expr::Array(steps) => return steps.iter().try_for_each(|step| self.search(step)),
            Expr::Call(name, exprs) => (&**name, &exprs[..]),
            Expr::Name(name) => (&**name, &[][..]),
            _ => return Ok(()),
        };
        let within = |cause| format!("in `{name}`: {cause}");
        let (args, search) = (Arguments { scope: &self.scope, exprs }, &mut self.model.search);
        let read = match name {
            "seq_search" | "warm_start_array" => {
                return exprs.iter().try_for_each(|step| self.search(step));
            }
            "int_search" | "bool_search" | "set_search" => {
                return self.strategy(exprs).map_err(within);
            }
            "priority_search" => return self.priority(exprs).map_err(within),
            "goal_hierarchy" => return self.goal_hierarchy(exprs).map_err(within),
            "assume" => return self.assume(exprs).map_err(within),
            // MiniZinc has made constraints of it.
            "on_restart" => Ok(()),
            "warm_start" | "warm_start_int" | "warm_start_bool" | "warm_start_set" => {
                let hints = warm_start(args);
                self.size.add(hints.as_ref().map_or(0, Vec::len))?;
                hints.map(|hints| search.warm_start.extend(hints))
            }
            "relax_and_reconstruct" => {
                // Gecode's form has the values to start from as well.
                if let (Ok(terms), Ok(values)) = (args.terms(0), args.constants(2)) {
                    search.warm_start.extend(terms.iter().copied().zip(values));
                }
                relaxation(args).map(|found| search.relaxation = Some(found))
            }
            "restart_none" | "restart_constant" | "restart_linear" | "restart_geometric"
            | "restart_luby" => restarts(name, args).map(|policy| search.restarts = policy),
            _ => {
                self.pass_over(annotation);
                Ok(())
            }
        };
        // These are advice, which a model can do without.
        read.unwrap_or_else(|cause| log::warn!("ignoring `{name}`: {cause}"));
        Ok(())
    }

    fn strategy(&mut self, arguments: &[Expr]) -> Checked<()> {
        let [terms, variable, value, ..] = arguments else {
            return Err("expected variables, a variable choice and a value choice".into());
        };
        let (terms, sets): (Vec<_>, _) = match self.scope.value(terms)? {
            Value::Ints(terms) | Value::Bools(terms) => (terms.to_vec(), None),
            Value::Sets(sets) => {
                let elements = |set: &Set| set.open().iter().map(|entry| entry.0).collect();
                let memberships = sets.iter().flat_map(Set::open).map(|entry| entry.1.into());
                (memberships.collect(), Some(sets.iter().map(elements).collect()))
            }
            other => return Err(other.mismatch("an array of variables")),
        };
        self.size.add(terms.len())?;
        let variable =
            self.choice(variable, variable_choice)?.unwrap_or(VariableChoice::InputOrder);
        let value = self.choice(value, value_choice)?.unwrap_or(ValueChoice::Assign(Pick::Min));
        self.model.search.strategies.push(Strategy { terms, sets, variable, value });
        Ok(())
    }

    fn priority(&mut self, arguments: &[Expr]) -> Checked<()> {
        let [delegates, Expr::Array(searches), variable, ..] = arguments else {
            return Err("expected variables, an array of searches and a variable choice".into());
        };
        let delegates = self.scope.value(delegates)?.terms()?.to_vec();
        same_length(&[delegates.len(), searches.len()])?;
        let variable =
            self.choice(variable, variable_choice)?.unwrap_or(VariableChoice::InputOrder);
        let place = self.model.search.priorities.len();
        self.model.search.priorities.push(Priority { delegates, branches: Vec::new(), variable });
        for search in searches {
            let first = self.model.search.strategies.len();
            self.search(search)?;
            let branch = first..self.model.search.strategies.len();
            self.model.search.priorities[place].branches.push(branch);
        }
        Ok(())
    }

    /// The choice that an annotation names, or `None` with a warning.
    fn choice<T>(&mut self, expr: &Expr, named: fn(&str) -> Option<T>) -> Checked<Option<T>> {
        let (Expr::Name(name) | Expr::Call(name, _)) = expr else {
            return Err("expected the name of a choice".into());
        };
        let choice = named(name);
        if choice.is_none() {
            self.ignore(name);
        }
        Ok(choice)
    }
}

/// Terms with the values to try. A variable with no value, or a float, gets none.
fn warm_start(args: Arguments) -> Checked<Vec<(Term, i64)>> {
    match args.get(0, Ok)? {
        Value::Floats(_) => Ok(Vec::new()),
        Value::Sets(sets) => {
            let mut hints = Vec::new();
            for (set, value) in sets.iter().zip(args.sets(1)?.iter()) {
                let Set::Fixed(value) = value else { return Err("expected constant sets".into()) };
                let hint = |&(element, is_in): &(i64, Literal)| {
                    (is_in.into(), value.contains(element).into())
                };
                hints.extend(set.open().iter().map(hint));
            }
            Ok(hints)
        }
        _ => {
            let (terms, values) = (args.terms(0)?, args.cells(1)?);
            Ok(terms.iter().zip(values.iter()).map(|(&term, value)| (term, value.offset)).collect())
        }
    }
}

fn relaxation(args: Arguments) -> Checked<Relaxation> {
    Ok(Relaxation {
        terms: args.terms(0)?.to_vec(),
        percent: args.constant(1)?.clamp(0, 100) as u8,
    })
}

/// A scale below 1 is read as 1, and so is a base.
fn restarts(name: &str, args: Arguments) -> Checked<Option<RestartPolicy>> {
    let scale = |index| args.constant(index).map(|scale| scale.max(1) as u64);
    Ok(Some(match (name, args.exprs.first()) {
        ("restart_none", _) => return Ok(None),
        ("restart_constant", _) => RestartPolicy::Constant(scale(0)?),
        ("restart_linear", _) => RestartPolicy::Linear(scale(0)?),
        ("restart_luby", _) => RestartPolicy::Luby(scale(0)?),
        (_, Some(Expr::Float(base))) => RestartPolicy::Geometric(scale(1)?, base.max(1.0)),
        _ => RestartPolicy::Geometric(scale(1)?, scale(0)? as f64),
    }))
}

fn variable_choice(name: &str) -> Option<VariableChoice> {
    Some(match name {
        "input_order" => VariableChoice::InputOrder,
        "first_fail" => VariableChoice::FirstFail,
        "anti_first_fail" => VariableChoice::AntiFirstFail,
        "smallest" => VariableChoice::Smallest,
        "largest" => VariableChoice::Largest,
        "smallest_largest" => VariableChoice::SmallestLargest,
        "largest_smallest" => VariableChoice::LargestSmallest,
        "random" | "random_order" => VariableChoice::Random,
        "occurrence" => VariableChoice::Occurrence,
        "most_constrained" => VariableChoice::MostConstrained,
        "max_regret" => VariableChoice::MaxRegret,
        "dom_w_deg" | "afc_size_max" => VariableChoice::DomWDeg,
        "impact" => VariableChoice::Impact,
        _ => return None,
    })
}

fn value_choice(name: &str) -> Option<ValueChoice> {
    Some(match name {
        "indomain" | "indomain_min" => ValueChoice::Assign(Pick::Min),
        "indomain_max" => ValueChoice::Assign(Pick::Max),
        "indomain_middle" => ValueChoice::Assign(Pick::Middle),
        "indomain_median" => ValueChoice::Assign(Pick::Median),
        "indomain_random" => ValueChoice::Assign(Pick::Random),
        "outdomain_min" => ValueChoice::Exclude(Pick::Min),
        "outdomain_max" => ValueChoice::Exclude(Pick::Max),
        "outdomain_median" => ValueChoice::Exclude(Pick::Median),
        "outdomain_random" => ValueChoice::Exclude(Pick::Random),
        "indomain_split" => ValueChoice::Split,
        "indomain_reverse_split" => ValueChoice::ReverseSplit,
        "indomain_split_random" => ValueChoice::RandomSplit,
        "indomain_interval" => ValueChoice::Interval,
        _ => return None,
    })
}
