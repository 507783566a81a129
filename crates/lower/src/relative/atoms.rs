//! Atoms, and the few other things that constraints are stated with.

use std::ops::{Add, Sub};

use lacuna_core::{Bounds, Engine, FALSE, Lit, PropagatorId, SignedVar, TRUE, View};
use lacuna_model::{Literal, Term, Var};
use lacuna_propagators::arithmetic::{Elimination, Product, Row};

use super::{Helper, Relative};
use crate::{Images, Precedences, Sum};

/// A sum of multiples of views.
#[derive(Clone, Debug, Default)]
pub(super) struct Expr(pub(super) Vec<(i64, View)>);

impl From<View> for Expr {
    fn from(view: View) -> Self {
        Self(vec![(1, view)])
    }
}

impl From<i64> for Expr {
    fn from(value: i64) -> Self {
        View::constant(value).into()
    }
}

impl From<&Expr> for Expr {
    fn from(expr: &Expr) -> Self {
        expr.clone()
    }
}

impl<T: Into<Expr>> Add<T> for Expr {
    type Output = Self;

    fn add(mut self, other: T) -> Self {
        self.0.extend(other.into().0);
        self
    }
}

impl<T: Into<Expr>> Sub<T> for Expr {
    type Output = Self;

    fn sub(mut self, other: T) -> Self {
        self.0.extend(other.into().0.into_iter().map(|(factor, view)| (-factor, view)));
        self
    }
}

/// The inequality `a <= b`.
fn inequality(a: impl Into<Expr>, b: impl Into<Expr>) -> Sum {
    Sum::new((a.into() - b).0, 0)
}

pub(super) struct Atoms<'a> {
    pub(super) relative: &'a mut Relative,
    pub(super) engine: &'a mut Engine,
    pub(super) images: &'a Images,
    pub(super) precedences: Precedences,
    pub(super) elimination: PropagatorId,
}

impl Atoms<'_> {
    pub(super) fn view(&mut self, term: Term) -> View {
        match self.images.view(self.engine, term) {
            Some(view) => view,
            None => {
                self.share(self.lit(term.var.into()), View::constant(1)).times(term.scale)
                    + term.offset
            }
        }
    }

    pub(super) fn lit(&self, literal: Literal) -> Lit {
        self.images.lit(literal)
    }

    fn is_wide(&self, view: View) -> bool {
        self.engine.ub(view) - self.engine.lb(view) > self.relative.narrow_width
    }

    pub(super) fn add_column(&mut self, view: View) {
        self.relative.wide.insert(view.var.variable(), ());
        self.engine.extend_propagator(self.elimination, |rule: &mut Elimination, _, wake| {
            rule.add_column(view.var, wake);
        });
    }

    /// Gives the elimination the helpers that are about members. Without them, the search could
    /// set a helper's literal against an atom, and find that out one moment at a time.
    pub(super) fn adopt_helpers(&mut self) {
        for helper in std::mem::take(&mut self.relative.helpers) {
            let is_given = |var: SignedVar| {
                helper.defines.is_none_or(|defined| defined.variable() != var.variable())
            };
            let vars = helper.sum.terms.iter().map(|term| term.1);
            let given: Vec<_> =
                vars.filter(|&var| is_given(var) && self.is_wide(var.into())).collect();
            if given.is_empty()
                || !given.iter().all(|var| self.relative.wide.contains_key(&var.variable()))
            {
                self.relative.helpers.push(helper);
                continue;
            }
            let Helper { guard, sum, defines } = helper;
            if let Some(defined) = defines {
                self.add_auxiliary(defined.into());
            }
            self.relative.switches.push(guard);
            self.add_row(guard, sum);
        }
    }

    /// Takes in a variable that is not the model's.
    fn add_auxiliary(&mut self, view: View) {
        if self.is_wide(view) {
            self.add_column(view);
        } else if self.engine.presence(view.var) == TRUE {
            self.relative.narrow.push(view);
        }
    }

    /// Has the search decide a variable of the model before the members, if it is narrow.
    pub(super) fn add_switch(&mut self, var: Var) {
        if self.images.is_boolean(var) {
            self.relative.switches.push(self.lit(var.into()));
        } else if !self.images.is_optional(self.engine, var) {
            let view = self.view(var.into());
            if !view.is_constant() && !self.is_wide(view) {
                self.relative.narrow.push(view);
            }
        }
    }

    /// A variable that the statement of a constraint needs.
    pub(super) fn new_var(&mut self, least: i64, most: i64) -> View {
        if least >= most {
            return View::constant(least);
        }
        let view = self.engine.new_var(least, most);
        self.add_auxiliary(view);
        view
    }

    pub(super) fn clause(&mut self, lits: &[Lit]) {
        self.engine.add_clause(lits);
    }

    /// Tells the elimination of `guard -> sum`, which something else enforces.
    pub(super) fn add_row(&mut self, guard: Lit, sum: Sum) {
        if !self.engine.is_false(guard) {
            self.engine.extend_propagator(self.elimination, |rule: &mut Elimination, _, wake| {
                rule.add_row(Row { guard, terms: sum.terms, rhs: sum.rhs }, wake);
            });
        }
    }

    pub(super) fn add_product(&mut self, product: Product) {
        self.engine.extend_propagator(self.elimination, |rule: &mut Elimination, _, wake| {
            rule.add_product(product, wake);
        });
    }

    fn post(&mut self, guard: Lit, sum: Sum) {
        self.precedences.at_most(self.engine, guard, sum.clone());
        self.add_row(guard, sum);
    }

    /// `guard -> a <= b`. The guard must imply the presence of each optional variable.
    pub(super) fn require(&mut self, guard: Lit, a: impl Into<Expr>, b: impl Into<Expr>) {
        self.post(guard, inequality(a, b));
    }

    /// `guard -> a = b`, likewise.
    pub(super) fn equate(&mut self, guard: Lit, a: impl Into<Expr>, b: impl Into<Expr>) {
        let sum = inequality(a, b);
        self.post(guard, sum.flipped());
        self.post(guard, sum);
    }

    /// The atom for `a <= b`. It is false where an optional variable of theirs is absent.
    pub(super) fn at_most(&mut self, a: impl Into<Expr>, b: impl Into<Expr>) -> Lit {
        self.atom(inequality(a, b))
    }

    /// The same for `a < b`.
    pub(super) fn less(&mut self, a: impl Into<Expr>, b: impl Into<Expr>) -> Lit {
        self.at_most(a.into() + 1, b)
    }

    /// The same for `a = b`.
    pub(super) fn equal(&mut self, a: View, b: View) -> Lit {
        let sides = [self.at_most(a, b), self.at_most(b, a)];
        self.all(&sides)
    }

    pub(super) fn atom(&mut self, sum: Sum) -> Lit {
        if sum.terms.is_empty() {
            return if sum.rhs >= 0 { TRUE } else { FALSE };
        }
        if let Some(&atom) = self.relative.atoms.get(&(sum.terms.clone(), sum.rhs)) {
            return atom;
        }
        let presences: Vec<_> = sum.terms.iter().map(|term| self.engine.presence(term.1)).collect();
        let (is_present, choice) = (self.all(&presences), self.engine.new_bool());
        self.relative.switches.extend(presences.into_iter().chain([choice]));
        let negation = Sum { rhs: -sum.rhs - 1, ..sum.flipped() };
        let [atom, _] = [(choice, sum), (!choice, negation)].map(|(side, sum)| {
            let atom = self.all(&[is_present, side]);
            self.relative.atoms.insert((sum.terms.clone(), sum.rhs), atom);
            self.post(atom, sum);
            atom
        });
        atom
    }

    /// The literal for: all of these hold.
    pub(super) fn all(&mut self, lits: &[Lit]) -> Lit {
        let open: Vec<_> = lits.iter().copied().filter(|&lit| !self.engine.is_true(lit)).collect();
        match open[..] {
            _ if open.iter().any(|&lit| self.engine.is_false(lit)) => FALSE,
            [] => TRUE,
            [only] => only,
            _ => {
                let all = self.engine.new_bool();
                open.iter().for_each(|&lit| self.clause(&[!all, lit]));
                self.clause(&open.iter().map(|&lit| !lit).chain([all]).collect::<Vec<_>>());
                all
            }
        }
    }

    /// The literal for: one of these holds.
    pub(super) fn any(&mut self, lits: &[Lit]) -> Lit {
        !self.all(&lits.iter().map(|&lit| !lit).collect::<Vec<_>>())
    }

    /// A view that is `amount` where the literal holds, and else 0.
    pub(super) fn share(&mut self, lit: Lit, amount: View) -> View {
        match lit {
            TRUE => amount,
            FALSE => View::constant(0),
            _ if amount.is_constant() => {
                let bit = self.new_var(0, 1);
                self.equate(lit, bit, 1);
                self.equate(!lit, bit, 0);
                bit.times(amount.offset)
            }
            _ => {
                let share =
                    self.new_var(self.engine.lb(amount).min(0), self.engine.ub(amount).max(0));
                self.equate(lit, share, amount);
                self.equate(!lit, share, 0);
                share
            }
        }
    }
}
