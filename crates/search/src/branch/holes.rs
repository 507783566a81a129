//! The true domain of a variable. The engine lacks the holes that constraints make among values
//! with no literal, so a search annotation that looks inside a domain asks here.

use lacuna_core::{Bounds, Engine, SignedVar, View};
use lacuna_model::{IntSet, Linear, Map};

use lacuna_lower::Unnamed;

/// A variable choice ignores the holes made by an `all_different` with more terms than this.
const HOLES_DISTINCT_TERMS: usize = 200;

#[derive(Debug, Default)]
pub(super) struct Holes {
    constraints: Vec<Unnamed>,
    /// By variable of the engine: the places of the constraints that can make holes in it.
    makers: Map<usize, Vec<usize>>,
}

/// What a domain is wanted for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Purpose {
    VariableChoice,
    ValueChoice,
}

/// The variables in which a constraint can make holes.
fn variables(constraint: &Unnamed) -> Vec<usize> {
    match constraint {
        Unnamed::Distinct(views) => views.iter().map(|view| view.var.variable()).collect(),
        Unnamed::NotEqual { terms, .. } => terms.iter().map(|term| term.1.variable()).collect(),
        Unnamed::Gap { view, .. } => vec![view.var.variable()],
    }
}

fn counts_for(constraint: &Unnamed, purpose: Purpose) -> bool {
    purpose == Purpose::ValueChoice
        || !matches!(constraint, Unnamed::Distinct(views) if views.len() > HOLES_DISTINCT_TERMS)
}

/// Adds the ranges of values that a constraint now takes from a signed variable.
fn add_holes(constraint: &Unnamed, engine: &Engine, var: SignedVar, holes: &mut Vec<(i64, i64)>) {
    let mut add = |signed: SignedVar, from: i64, to: i64| {
        holes.push(if signed == var { (from, to) } else { (-to, -from) });
    };
    let is_on_var = |other: SignedVar| other.variable() == var.variable();
    match constraint {
        Unnamed::Distinct(views) => {
            for holder in views.iter().filter(|view| is_on_var(view.var)) {
                let taken = views.iter().filter_map(|&view| holder.invert(engine.fixed(view)?));
                taken.for_each(|value| add(holder.var, value, value));
            }
        }
        Unnamed::NotEqual { guard, terms, rhs } if engine.is_true(*guard) => {
            let others = terms.iter().filter(|term| !is_on_var(term.1));
            let products = others.map(|&(factor, other)| {
                Some(i128::from(factor) * i128::from(engine.fixed(other.into())?))
            });
            if let Some(sum) = products.sum::<Option<i128>>()
                && let Some(&(factor, signed)) = terms.iter().find(|term| is_on_var(term.1))
                && let Some(value) = Linear::quotient(rhs - sum, factor)
            {
                add(signed, value, value);
            }
        }
        Unnamed::Gap { guard, view, from, to } if engine.is_true(*guard) => {
            add(view.var, view.at_least(*from).value, view.at_least(to + 1).value - 1);
        }
        _ => {}
    }
}

impl Holes {
    pub(super) fn new(constraints: Vec<Unnamed>) -> Self {
        let mut makers = Map::<usize, Vec<usize>>::default();
        for (place, constraint) in constraints.iter().enumerate() {
            variables(constraint)
                .into_iter()
                .for_each(|variable| makers.entry(variable).or_default().push(place));
        }
        Self { constraints, makers }
    }

    fn makers(&self, variable: usize, purpose: Purpose) -> impl Iterator<Item = &Unnamed> {
        let all =
            self.makers.get(&variable).into_iter().flatten().map(|&place| &self.constraints[place]);
        all.filter(move |constraint| counts_for(constraint, purpose))
    }

    /// The other variables whose changes can change this one's rank.
    pub(super) fn causes(&self, engine: &Engine, variable: usize) -> Vec<usize> {
        let mut causes = Vec::new();
        for constraint in self.makers(variable, Purpose::VariableChoice) {
            causes.extend(variables(constraint));
            if let Unnamed::NotEqual { guard, .. } | Unnamed::Gap { guard, .. } = constraint {
                causes.push(engine.meaning(*guard).var.variable());
            }
        }
        causes.retain(|&cause| cause != variable && cause != 0);
        causes.sort_unstable();
        causes.dedup();
        causes
    }

    /// The values of a signed variable that is not fixed. They include its bounds.
    pub(super) fn domain(&self, engine: &Engine, var: SignedVar, purpose: Purpose) -> IntSet {
        let (mut holes, view) = (Vec::new(), View::from(var));
        self.makers(var.variable(), purpose)
            .for_each(|maker| add_holes(maker, engine, var, &mut holes));
        let inner = holes
            .iter()
            .map(|&(from, to)| (from.max(engine.lb(view) + 1), to.min(engine.ub(view) - 1)));
        IntSet::from_ranges(engine.ranges(var))
            .intersection(&IntSet::from_ranges(inner).complement())
    }

    /// How many those are, for a choice among variables.
    pub(super) fn size(&self, engine: &Engine, var: SignedVar) -> i64 {
        if self.makers(var.variable(), Purpose::VariableChoice).next().is_none() {
            return engine.size(var);
        }
        self.domain(engine, var, Purpose::VariableChoice).size()
    }
}
