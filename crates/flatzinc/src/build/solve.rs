//! The solve item and its search annotations.

use lacuna_model::{Goal, Pick, Strategy, Term, ValueChoice, VariableChoice};

use super::Builder;
use super::values::Value;
use crate::syntax::{Checked, Expr, Method, excerpt};

impl Builder<'_> {
    pub(crate) fn solve(&mut self, method: Method, annotations: &[Expr]) -> Checked<()> {
        if std::mem::replace(&mut self.has_solve_item, true) {
            return Err("the file has a second solve item".into());
        }
        self.model.goal = match method {
            Method::Satisfy => Goal::Satisfy,
            Method::Minimize(objective) => Goal::Minimise(self.objective(&objective)?),
            Method::Maximize(objective) => Goal::Maximise(self.objective(&objective)?),
        };
        annotations.iter().try_for_each(|annotation| self.search(annotation))
    }

    fn objective(&self, expr: &Expr) -> Checked<Term> {
        let term = match self.scope.value(expr) {
            Ok(Value::Bool(term)) => Ok(term),
            value => value.and_then(Value::int),
        };
        term.map_err(|cause| format!("in the objective: {cause}"))
    }

    fn search(&mut self, annotation: &Expr) -> Checked<()> {
        match annotation {
            Expr::Array(steps) => return steps.iter().try_for_each(|step| self.search(step)),
            Expr::Call(name, steps) if name == "seq_search" => {
                return steps.iter().try_for_each(|step| self.search(step));
            }
            Expr::Call(name, arguments) if name == "int_search" || name == "bool_search" => {
                let strategy =
                    self.strategy(arguments).map_err(|cause| format!("in `{name}`: {cause}"))?;
                self.model.strategies.push(strategy);
            }
            Expr::Call(name, _) | Expr::Name(name) => self.ignore(name),
            _ => {}
        }
        Ok(())
    }

    fn strategy(&mut self, arguments: &[Expr]) -> Checked<Strategy> {
        let [terms, variable, value, ..] = arguments else {
            return Err("expected variables, a variable choice and a value choice".into());
        };
        let terms = match self.scope.value(terms)? {
            Value::Ints(terms) | Value::Bools(terms) => terms.to_vec(),
            other => return Err(other.mismatch("an array of variables")),
        };
        let variable =
            self.choice(variable, variable_choice)?.unwrap_or(VariableChoice::InputOrder);
        let value = self.choice(value, value_choice)?.unwrap_or(ValueChoice::Assign(Pick::Min));
        Ok(Strategy { terms, variable, value })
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

    fn ignore(&mut self, annotation: &str) {
        if self.ignored.insert(annotation.to_owned()) {
            log::warn!("ignoring the unknown annotation `{}`", excerpt(annotation));
        }
    }
}

fn variable_choice(name: &str) -> Option<VariableChoice> {
    Some(match name {
        "input_order" => VariableChoice::InputOrder,
        "first_fail" => VariableChoice::FirstFail,
        "anti_first_fail" => VariableChoice::AntiFirstFail,
        "smallest" => VariableChoice::Smallest,
        "largest" => VariableChoice::Largest,
        "occurrence" => VariableChoice::Occurrence,
        "most_constrained" => VariableChoice::MostConstrained,
        "max_regret" => VariableChoice::MaxRegret,
        "dom_w_deg" => VariableChoice::DomWDeg,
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
