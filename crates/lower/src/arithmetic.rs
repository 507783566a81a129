//! Sums, functions, maxima and elements.

use lacuna_core::{Bounds, FALSE, LIMIT, Lit, SignedVar, TRUE, View};
use lacuna_model::{
    Arithmetic, Element, IntSet, Linear, Map, Maximum, Operator, Reification, Relation, Strength,
    Term,
};
use lacuna_params as params;
use lacuna_propagators::Guarded;
use lacuna_propagators::arithmetic::{self, Function, Hull, NotEqual};
use lacuna_propagators::choice::{Alternative, Choice, Span};

use crate::Sum;
use crate::{Lowering, Unnamed};

impl Lowering<'_> {
    pub(crate) fn linear(&mut self, linear: &Linear) {
        let (enforcer, refuter) =
            (self.lit(linear.reification.enforcer()), self.lit(linear.reification.refuter()));
        let (equal, unequal) = match linear.relation {
            Relation::Le => {
                if refuter != FALSE {
                    self.inequality(refuter, &linear.negated());
                }
                return self.inequality(enforcer, linear);
            }
            Relation::Eq => (enforcer, refuter),
            Relation::Ne => (refuter, enforcer),
        };
        if equal != FALSE {
            self.equation(equal, linear);
        }
        if unequal != FALSE {
            self.disequation(unequal, linear);
        }
    }

    fn sum(&mut self, linear: &Linear) -> Sum {
        let summands: Vec<_> =
            linear.terms.iter().map(|&(factor, var)| (factor, self.view(var.into()))).collect();
        Sum::new(summands, linear.rhs)
    }

    /// `guard -> sum <= rhs`, whatever the relation.
    fn inequality(&mut self, guard: Lit, linear: &Linear) {
        if !self.count(guard, linear) {
            let sum = self.sum(linear);
            self.at_most(guard, sum);
        }
    }

    /// `guard -> sum = rhs`, whatever the relation.
    fn equation(&mut self, guard: Lit, linear: &Linear) {
        self.inequality(guard, &linear.flipped());
        self.inequality(guard, linear);
        let asks_for_values = linear.strength == Strength::Domain;
        if let Some(sides) = self.matches(
            linear,
            if asks_for_values {
                params::ENCODING_SMALL_DOMAIN.get()
            } else {
                params::ENCODING_EQUATION_DOMAIN.get()
            },
        ) {
            sides
                .iter()
                .flatten()
                .for_each(|&[one, other]| self.engine.add_clause(&[!guard, !one, other]));
        } else if asks_for_values && guard == TRUE && linear.reification == Reification::ALWAYS {
            self.spell_out(linear);
        }
    }

    /// `guard -> sum != rhs`, whatever the relation.
    fn disequation(&mut self, guard: Lit, linear: &Linear) {
        if let Some([pairs, _]) = self.matches(linear, params::ENCODING_DISEQUATION_DOMAIN.get()) {
            return pairs
                .iter()
                .for_each(|&[one, other]| self.engine.add_clause(&[!guard, !one, !other]));
        }
        let Sum { terms, rhs } = self.sum(linear);
        if terms.len() <= 2 {
            terms.iter().for_each(|&(_, var)| self.name_values(var));
        }
        let has_names = terms.len() <= 2
            && terms
                .iter()
                .all(|&(_, var)| self.width(var.into()) < params::ENCODING_SMALL_DOMAIN.get());
        if !has_names {
            self.note_unnamed(|| Unnamed::NotEqual { guard, terms: terms.clone(), rhs });
        }
        self.post(NotEqual { guard, terms, rhs });
    }

    /// Gives each value of a small domain its literal.
    fn name_values(&mut self, var: SignedVar) {
        let view = View::from(var);
        let (least, most) = (self.engine.lb(view), self.engine.ub(view));
        let is_named = self.engine.existing_equality(view, most).is_some()
            && self.engine.existing_equality(view, least + 1).is_some();
        if most - least < params::ENCODING_SMALL_DOMAIN.get()
            && self.engine.presence(var) == TRUE
            && !is_named
        {
            (least..=most).for_each(|value| _ = self.engine.equality(view, value));
        }
    }

    /// `guard -> sum`. A task's start and duration are read as its end, whose bounds are tighter.
    pub(crate) fn at_most(&mut self, guard: Lit, mut sum: Sum) {
        if let [a, b, c] = sum.terms[..] {
            let orders = [[a, b, c], [b, a, c], [a, c, b], [c, a, b], [b, c, a], [c, b, a]];
            let with_end =
                orders.into_iter().find_map(|[(one, start), (scale, duration), other]| {
                    let end = self
                        .ends
                        .get(&(start, scale, duration))
                        .filter(|end| one == 1 && end.variable() != other.1.variable())?;
                    Some(vec![(1, *end), other])
                });
            sum.terms = with_end.unwrap_or(sum.terms);
        }
        if guard != FALSE {
            self.fold_lag(guard, &mut sum);
            self.precedences.at_most(&mut self.engine, guard, sum);
        }
    }

    pub(crate) fn width(&self, view: View) -> i64 {
        self.engine.ub(view) - self.engine.lb(view)
    }

    /// Where a sum is a precedence between two wide times, gives the rest of it a variable. As a
    /// difference, it then takes part in the search for cycles.
    fn fold_lag(&mut self, guard: Lit, sum: &mut Sum) {
        if sum.terms.len() < 3 || (sum.terms.len() == 3 && sum.terms.iter().all(|term| term.0 == 1))
        {
            return;
        }
        let mut terms = sum.terms.clone();
        terms.sort_by_key(|&(_, var)| -self.width(var.into()));
        let [(1, from), (1, to), ref lag @ ..] = terms[..] else { return };
        let total = |bound: &dyn Fn(View) -> i64| {
            lag.iter()
                .map(|&(factor, var)| i128::from(factor) * i128::from(bound(var.into())))
                .sum::<i128>()
        };
        let (least, most) =
            (total(&|view| self.engine.lb(view)), total(&|view| self.engine.ub(view)));
        let width = self.width(to.into());
        if width > params::CYCLE_GUARD_WIDTH.get()
            && from.is_negated() != to.is_negated()
            && most - least < width.into()
            && most.max(-least) <= LIMIT.into()
        {
            let whole = self.engine.new_var(least as i64, most as i64).var;
            let is_optional = lag.iter().any(|term| self.engine.presence(term.1) != TRUE);
            let definition = Sum { terms: [lag, &[(1, -whole)]].concat(), rhs: 0 };
            self.precedences.at_most(
                &mut self.engine,
                if is_optional { guard } else { TRUE },
                definition,
            );
            sum.terms = vec![(1, from), (1, to), (1, whole)];
        }
    }

    /// `guard -> a <= b`.
    pub(crate) fn less_or_equal(&mut self, guard: Lit, a: View, b: View) {
        self.post_helper(guard, Sum::new([(1, a), (-1, b)], 0), None);
    }

    pub(crate) fn arithmetic(
        &mut self,
        &Arithmetic { operator, left, right, result }: &Arithmetic,
    ) {
        let (hull, right): (Hull, _) = match operator {
            Operator::Times if left == right => (arithmetic::power, Term::constant(2)),
            Operator::Times => (arithmetic::product, right),
            Operator::Div => (arithmetic::quotient, right),
            Operator::Mod => (arithmetic::remainder, right),
            Operator::Pow => (arithmetic::power, right),
        };
        let function = Function::new(hull, self.view(left), self.view(right), self.view(result));
        self.post(function);
    }

    pub(crate) fn maximum(&mut self, maximum: &Maximum) {
        let (terms, result) = (self.views(&maximum.terms), self.view(maximum.result));
        self.greatest_of(&terms, result);
    }

    /// The result is the greatest of the terms.
    pub(crate) fn greatest_of(&mut self, terms: &[View], result: View) {
        let always = |view: View| Guarded { view: -view, guard: TRUE };
        let options = terms.iter().copied().map(always).collect();
        self.least_of(Choice { name: "maximum", result: always(result), options });
    }

    /// On a wide domain, differences for each option let a cycle through a choice be refuted as one.
    fn deserves_backing(&self, choice: &Choice) -> bool {
        self.width(choice.result.view) > params::CYCLE_GUARD_WIDTH.get()
            && choice.options.len() <= params::CYCLE_GUARD_OPTIONS.get()
    }

    /// The result is the least of the options whose guard holds.
    pub(crate) fn least_of(&mut self, choice: Choice) {
        choice
            .options
            .iter()
            .for_each(|option| self.less_or_equal(option.guard, choice.result.view, option.view));
        let has_backing = self.deserves_backing(&choice);
        if has_backing {
            let mut some = vec![!choice.result.guard];
            for option in &choice.options {
                let attains = self.engine.new_bool();
                self.engine.add_clause(&[!attains, option.guard]);
                self.less_or_equal(attains, option.view, choice.result.view);
                self.engine.suggest(attains, 0.0);
                some.push(attains);
            }
            self.engine.add_clause(&some);
        }
        self.post(Span::new(choice, has_backing));
    }

    /// The result is the one option whose guard holds.
    pub(crate) fn one_of(&mut self, choice: Choice, has_backing: bool) {
        if choice.options.iter().any(|option| option.view != choice.result.view) {
            self.post(Alternative::new(choice.negated(), has_backing));
            self.post(Alternative::new(choice, has_backing));
        }
    }

    pub(crate) fn element(&mut self, element: &Element) {
        let (index, result) = (self.view(element.index), self.view(element.result));
        self.engine.add_fact(index.at_least(1));
        self.engine.add_fact(index.at_most(element.entries.len() as i64));
        let mut options = Vec::new();
        for place in
            self.engine.lb(index).max(1)..=self.engine.ub(index).min(element.entries.len() as i64)
        {
            let guard = self.engine.equality(index, place);
            if guard != FALSE {
                options
                    .push(Guarded { view: self.view(element.entries[place as usize - 1]), guard });
            }
        }
        if options.iter().all(|option| option.view.is_constant()) {
            return self.table_lookup(element.result, &options);
        }
        if self.element_on_values(element) && result.is_constant() {
            return;
        }
        let choice =
            Choice { name: "element", result: Guarded { view: result, guard: TRUE }, options };
        let has_backing = self.deserves_backing(&choice);
        for option in choice.options.iter().filter(|_| has_backing) {
            self.less_or_equal(option.guard, option.view, result);
            self.less_or_equal(option.guard, result, option.view);
            self.engine.suggest(option.guard, 0.0);
        }
        self.one_of(choice, has_backing);
    }

    /// Where the result has few values, ties each to that of the chosen entry. Returns whether it has.
    fn element_on_values(&mut self, Element { index, entries, result }: &Element) -> bool {
        let model = self.model;
        let size = model.domain(result.var).size();
        let cost = (size - 1).saturating_mul(2 * entries.len() as i64);
        if size > params::ENCODING_ELEMENT_DOMAIN.get() || self.is_frugal {
            return false;
        }
        // A result whose values have no literals is an amount, for which bounds say enough.
        let view = self.view(*result);
        let is_named = |&value: &i64| self.engine.existing_equality(view, value).is_some();
        let named = model.values(*result).filter(is_named).count() as i64;
        if named + 2 < size || !self.affords(cost) {
            return false;
        }
        for (place, &entry) in (1..).zip(entries.iter()) {
            let is_chosen = self.equals(*index, place);
            for value in model.values(*result).filter(|_| is_chosen != FALSE) {
                let [ours, theirs] = [*result, entry].map(|term| self.equals(term, value));
                self.engine.add_clause(&[!is_chosen, !ours, theirs]);
                self.engine.add_clause(&[!is_chosen, !theirs, ours]);
            }
        }
        true
    }

    /// The result takes a value exactly if one of the options with that value is chosen.
    fn table_lookup(&mut self, result: Term, options: &[Guarded]) {
        let mut supports = Map::<i64, Vec<Lit>>::default();
        options
            .iter()
            .for_each(|option| supports.entry(option.view.offset).or_default().push(option.guard));
        let values = IntSet::from_values(supports.keys().copied());
        self.confine(result, &values);
        for value in values.values() {
            let is_value = self.equals(result, value);
            supports[&value]
                .iter()
                .for_each(|&option| self.engine.add_clause(&[!option, is_value]));
            self.needs_one(is_value, supports[&value].iter().copied());
        }
    }
}
