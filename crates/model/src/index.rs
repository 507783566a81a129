//! Quick ways from a variable to its constraints, and back.

use crate::{Constraint, Literal, Model, Reification, Term, Var};

/// Lists that stand one after another in one array.
struct Lists<T> {
    /// By list: where it begins. One more entry marks the end.
    starts: Vec<usize>,
    items: Vec<T>,
}

impl<T> Lists<T> {
    fn get(&self, list: usize) -> &[T] {
        &self.items[self.starts[list]..self.starts[list + 1]]
    }
}

/// A model, with the scope of each constraint and the constraints on each variable. A constraint is
/// known by its *place* in the model.
///
/// ```
/// use lacuna_model::{Constraint, Index, Model};
///
/// let mut model = Model::default();
/// let [a, b] = [model.new_bool(), model.new_bool()];
/// model.constraints = vec![Constraint::clause([a]), Constraint::clause([b, !a])];
///
/// let index = Index::new(&model);
/// assert_eq!((index.on(a.var).count(), index.scope(1)), (2, &[a.var, b.var][..]));
/// ```
pub struct Index<'a> {
    /// The model.
    pub model: &'a Model,
    /// By constraint: its variables, ascending and each once.
    scopes: Lists<Var>,
    /// By variable: the places of the constraints that have it.
    mentions: Lists<u32>,
    /// By variable.
    is_optional: Vec<bool>,
    /// By variable: whether some constraint computes it.
    is_result: Vec<bool>,
}

fn scopes(model: &Model) -> Lists<Var> {
    let (mut scopes, mut scope) = (Lists { starts: vec![0], items: Vec::new() }, Vec::new());
    for constraint in &model.constraints {
        constraint.for_each_var(|var| scope.push(var));
        scope.sort_unstable();
        scope.dedup();
        scopes.items.extend(scope.drain(..).filter(|&var| var != Var::ZERO));
        scopes.starts.push(scopes.items.len());
    }
    scopes
}

fn mentions(model: &Model, scopes: &Lists<Var>) -> Lists<u32> {
    // Each entry is first the end of its list, which is then filled from the back.
    let mut starts = vec![0; model.domains.len() + 1];
    scopes.items.iter().for_each(|var| starts[var.index()] += 1);
    for var in 1..starts.len() {
        starts[var] += starts[var - 1];
    }
    let mut items = vec![0; scopes.items.len()];
    for place in (0..model.constraints.len()).rev() {
        for var in scopes.get(place) {
            starts[var.index()] -= 1;
            items[starts[var.index()]] = place as u32;
        }
    }
    Lists { starts, items }
}

impl<'a> Index<'a> {
    /// The index of a model.
    pub fn new(model: &'a Model) -> Self {
        let mut is_optional = vec![false; model.domains.len()];
        model.optional.iter().for_each(|(var, _)| is_optional[var.index()] = true);
        let mut is_result = vec![false; model.domains.len()];
        for result in model.constraints.iter().filter_map(Constraint::result) {
            is_result[result.var.index()] = result.var != Var::ZERO;
        }
        let scopes = scopes(model);
        Self { model, mentions: mentions(model, &scopes), scopes, is_optional, is_result }
    }

    /// Each constraint, with its place.
    pub fn all(&self) -> impl Iterator<Item = (usize, &'a Constraint)> + use<'a> {
        self.model.constraints.iter().enumerate()
    }

    /// Each constraint on a variable, with its place.
    pub fn on(&self, var: Var) -> impl Iterator<Item = (usize, &'a Constraint)> {
        let constraints = &self.model.constraints;
        let places = self.mentions.get(var.index()).iter().map(|&place| place as usize);
        places.map(move |place| (place, &constraints[place]))
    }

    /// The variables of a constraint, ascending and without [`Var::ZERO`].
    pub fn scope(&self, place: usize) -> &[Var] {
        self.scopes.get(place)
    }

    /// Whether a variable is among [`Model::optional`].
    pub fn is_optional(&self, var: Var) -> bool {
        self.is_optional[var.index()]
    }

    /// The distance between a variable's least and greatest value.
    pub fn width(&self, var: Var) -> i64 {
        self.model.domain(var).max() - self.model.domain(var).min()
    }

    /// The [result](Constraint::result) of the constraint at a place.
    pub fn result(&self, place: usize) -> Option<Term> {
        self.model.constraints[place].result()
    }

    /// Whether some constraint computes this variable.
    pub fn is_result(&self, var: Var) -> bool {
        self.is_result[var.index()]
    }

    /// The literals that must hold if a term has one certain value.
    pub fn value_literals(&self, term: Term) -> Vec<ValueLiteral> {
        let domain = self.model.domain(term.var);
        let mut found = Vec::new();
        for (place, constraint) in self.on(term.var) {
            let Constraint::Member(member) = constraint else { continue };
            if member.term.var != term.var {
                continue;
            }
            let inside = member.set.preimage(member.term);
            let cases = [
                (inside.complement(), member.reification.enforcer()),
                (inside, member.reification.refuter()),
            ];
            for (values, barred) in cases {
                let values = values.intersection(domain);
                if values.size() == 1 && barred.var != Var::ZERO {
                    let value = term.apply(values.min());
                    found.push(ValueLiteral { place, value, literal: !barred });
                }
            }
        }
        found
    }
}

/// A literal that holds if a term has one value.
#[derive(Clone, Copy, Debug)]
pub struct ValueLiteral {
    /// The place of the constraint that says so.
    pub place: usize,
    /// The term's value.
    pub value: i64,
    /// The literal.
    pub literal: Literal,
}

impl Constraint {
    /// The term that it computes from its other variables, if that is its form.
    pub fn result(&self) -> Option<Term> {
        match self {
            Self::Maximum(maximum) => Some(maximum.result),
            Self::Element(element) => Some(element.result),
            Self::Arithmetic(arithmetic) => Some(arithmetic.result),
            other => match other.reification()? {
                Reification::Iff(literal) => Some(literal.into()),
                Reification::If(_) => None,
            },
        }
    }

    /// The pairs of literals of which it makes the first imply the second.
    pub fn implications(&self) -> Vec<(Literal, Literal)> {
        let Self::Clause(literals, reification) = self else { return Vec::new() };
        match (&literals[..], *reification) {
            (&[a, b], Reification::ALWAYS) => vec![(!a, b), (!b, a)],
            (_, Reification::Iff(any)) => {
                literals.iter().map(|&literal| (!any, !literal)).collect()
            }
            _ => Vec::new(),
        }
    }
}
