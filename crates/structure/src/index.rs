//! Quick ways into a model's constraints, and what has been made of each.

use lacuna_model::{Assignment, Constraint, Linear, Model, Term, Var};

/// No time, length or demand counts for more than this, so that sums of them fit an `i64`.
pub(crate) const MAX_NUMBER: i64 = 1 << 40;

pub(crate) fn tame(number: i64) -> i64 {
    number.clamp(-MAX_NUMBER, MAX_NUMBER)
}

/// `constant + the sum of factor * var`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sum {
    /// Factors, each with its variable.
    pub terms: Vec<(i64, Var)>,
    /// What is added to them.
    pub constant: i64,
}

impl Sum {
    /// The left side of a linear constraint, less the right side.
    pub(crate) fn of(linear: &Linear) -> Self {
        Self { terms: linear.terms.to_vec(), constant: -linear.rhs as i64 }
    }

    pub(crate) fn add(&mut self, factor: i64, term: Term) {
        self.constant = self.constant.saturating_add(factor.saturating_mul(term.offset));
        if term.var != Var::ZERO {
            self.terms.push((factor.saturating_mul(term.scale), term.var));
        }
    }

    pub(crate) fn times(mut self, factor: i64) -> Self {
        self.terms.iter_mut().for_each(|term| term.0 = term.0.saturating_mul(factor));
        self.constant = self.constant.saturating_mul(factor);
        self
    }

    /// Takes a variable out, and returns its factor.
    pub(crate) fn remove(&mut self, var: Var) -> i64 {
        self.terms.extract_if(.., |term| term.1 == var).map(|term| term.0).sum()
    }

    pub(crate) fn vars(&self) -> impl Iterator<Item = Var> {
        self.terms.iter().map(|term| term.1)
    }

    /// Its least value, unless that is too far from 0 or some variable is optional.
    pub(crate) fn least(&self, index: &Index) -> Option<i64> {
        let mut least = i128::from(self.constant);
        for &(factor, var) in &self.terms {
            let domain = Some(index.model.domain(var)).filter(|_| !index.is_optional(var))?;
            let value = if factor > 0 { domain.min() } else { domain.max() };
            least = least.checked_add(i128::from(factor) * i128::from(value))?;
        }
        (least.abs() < MAX_NUMBER.into()).then_some(least as i64)
    }

    /// Its value, within [`MAX_NUMBER`].
    pub(crate) fn value(&self, values: &Assignment) -> i64 {
        let product = |&(factor, var): &(i64, Var)| factor.saturating_mul(values.value(var));
        tame(self.terms.iter().map(product).fold(self.constant, i64::saturating_add))
    }
}

/// What has been made of a constraint.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Standing {
    /// Nothing yet.
    Open,
    /// Every plan meets it.
    Placed,
    /// Every plan can meet it. It matters only if an open constraint needs a variable that it defines.
    Dormant,
}

pub(crate) struct Index<'a> {
    pub(crate) model: &'a Model,
    /// By constraint: its variables, each once.
    scopes: Vec<Vec<Var>>,
    /// By variable: the places of the constraints that have it.
    mentions: Vec<Vec<usize>>,
    /// By variable.
    is_optional: Vec<bool>,
    /// By variable: whether some constraint computes it.
    is_result: Vec<bool>,
}

impl<'a> Index<'a> {
    pub(crate) fn new(model: &'a Model) -> Self {
        let mut is_optional = vec![false; model.domains.len()];
        model.optional.iter().for_each(|own| is_optional[own.0.index()] = true);
        let mentions = vec![Vec::new(); model.domains.len()];
        let is_result = vec![false; model.domains.len()];
        let mut index = Self { model, scopes: Vec::new(), mentions, is_optional, is_result };
        for (place, constraint) in model.constraints.iter().enumerate() {
            let mut scope = Vec::new();
            constraint.for_each_var(|var| scope.push(var));
            scope.sort_unstable();
            scope.dedup();
            scope.retain(|&var| var != Var::ZERO);
            scope.iter().for_each(|var| index.mentions[var.index()].push(place));
            index.scopes.push(scope);
            if let Some(result) = index.result(place).filter(|result| result.var != Var::ZERO) {
                index.is_result[result.var.index()] = true;
            }
        }
        index
    }

    /// Each constraint, with its place.
    pub(crate) fn all(&self) -> impl Iterator<Item = (usize, &'a Constraint)> + use<'a> {
        self.model.constraints.iter().enumerate()
    }

    /// Each constraint on a variable, with its place.
    pub(crate) fn on(&self, var: Var) -> impl Iterator<Item = (usize, &'a Constraint)> {
        let constraints = &self.model.constraints;
        self.mentions[var.index()].iter().map(move |&place| (place, &constraints[place]))
    }

    pub(crate) fn scope(&self, place: usize) -> &[Var] {
        &self.scopes[place]
    }

    pub(crate) fn is_optional(&self, var: Var) -> bool {
        self.is_optional[var.index()]
    }

    /// The distance between a variable's least and greatest value.
    pub(crate) fn width(&self, var: Var) -> i64 {
        self.model.domain(var).max() - self.model.domain(var).min()
    }

    /// The variable that a constraint computes from its others, if that is its form.
    pub(crate) fn result(&self, place: usize) -> Option<Term> {
        match &self.model.constraints[place] {
            Constraint::Maximum(maximum) => Some(maximum.result),
            Constraint::Element(element) => Some(element.result),
            Constraint::Arithmetic(arithmetic) => Some(arithmetic.result),
            other => match other.reification()? {
                lacuna_model::Reification::Iff(literal) => Some(literal.into()),
                lacuna_model::Reification::If(_) => None,
            },
        }
    }

    /// Whether some constraint computes this variable.
    pub(crate) fn is_result(&self, var: Var) -> bool {
        self.is_result[var.index()]
    }
}
