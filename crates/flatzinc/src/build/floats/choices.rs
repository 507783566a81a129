//! Floats that equal one of several others: extremes, look-ups and cases. All get one grid.

use std::sync::Arc;

use lacuna_model::{Constraint, Element, Literal, Maximum, Reification, Relation, Term};

use super::affine::Affine;
use super::bounds::{Domain, intersection, numerators};
use super::fraction::Fraction;
use super::grids::{Definition, Grid, Grids, Source, Target};
use super::rounding::linear;
use crate::syntax::{Checked, Float};

/// The least range that holds all these.
pub(super) fn hull(ranges: impl IntoIterator<Item = [i128; 2]>) -> [i128; 2] {
    let widen = |[least, most]: [i128; 2], [from, to]: [i128; 2]| [least.min(from), most.max(to)];
    ranges.into_iter().reduce(widen).unwrap_or([1, 0])
}

impl Grids<'_> {
    /// One grid for some sums, and the numerator of each.
    pub(super) fn align(&mut self, sums: &[Affine]) -> Checked<(Grid, Arc<[Term]>)> {
        let reach = sums.iter().map(|sum| self.reach_of(sum)).fold(0.0, f64::max);
        let mut grid = Grid { step: self.step_for(sums, reach, false)?, error: 0.0 };
        let mut terms = Vec::with_capacity(sums.len());
        for sum in sums {
            let (term, error) = self.multiple(sum, &grid.step)?;
            terms.push(term);
            grid.error = grid.error.max(error);
        }
        Ok((grid, terms.into()))
    }

    pub(super) fn align_floats(&mut self, floats: &[Float]) -> Checked<(Grid, Arc<[Term]>)> {
        let sums: Vec<_> = floats.iter().map(|&float| self.affine(float)).collect();
        self.align(&sums)
    }

    /// A float that is one of some terms, as a constraint says.
    pub(super) fn one_of(
        &self,
        grid: Grid,
        terms: &[Term],
        constraint: Option<Constraint>,
    ) -> Definition {
        let ends = hull(terms.iter().map(|&term| self.ends(term)));
        let is_endless = terms.iter().any(|&term| self.is_endless(term));
        Definition { grid, ends, is_endless, constraint }
    }

    /// The greatest of some floats, or the least.
    pub(super) fn extreme(
        &mut self,
        target: Target,
        floats: &[Float],
        is_maximum: bool,
    ) -> Checked<Definition> {
        let (grid, terms) = self.align_floats(floats)?;
        let signed = |term: Term| if is_maximum { term } else { -term };
        let maximum = Maximum {
            terms: terms.iter().copied().map(signed).collect(),
            result: signed(target.var.into()),
        };
        Ok(self.one_of(grid, &terms, Some(maximum.into())))
    }

    pub(super) fn absolute_value(&mut self, target: Target, float: Float) -> Checked<Definition> {
        let (grid, terms) = self.align_floats(&[float])?;
        let terms = [terms[0], -terms[0]];
        let maximum = Maximum { terms: terms.into(), result: target.var.into() };
        let mut definition = self.one_of(grid, &terms, Some(maximum.into()));
        definition.ends[0] = 0;
        Ok(definition)
    }

    pub(super) fn element(
        &mut self,
        target: Target,
        index: Term,
        floats: &Arc<[Float]>,
    ) -> Checked<Definition> {
        let key = floats.as_ptr().addr();
        if !self.arrays.contains_key(&key) {
            let aligned = self.align_floats(floats)?;
            self.arrays.insert(key, (floats.clone(), aligned.0, aligned.1));
        }
        let (_, grid, entries) = self.arrays[&key].clone();
        if entries.iter().all(|entry| entry.as_constant().is_some()) {
            self.sources.insert(target.var, Source::Entries(entries.clone()));
        }
        let element = Element { index, entries: entries.clone(), result: target.var.into() };
        Ok(self.one_of(grid, &entries, Some(element.into())))
    }

    /// A float that equals each sum whose literal holds, as one must.
    ///
    /// The equations themselves are comparisons. If those have a tolerance, they leave the numerator some
    /// play, so it is tied to the first sum whose literal holds.
    pub(super) fn by_cases(
        &mut self,
        target: Target,
        literals: &[Literal],
        sums: &[Affine],
    ) -> Checked<Definition> {
        if let Some(definition) = self.exact_union(sums) {
            return Ok(definition);
        }
        let (grid, terms) = self.align(sums)?;
        let mut is_taken = Literal::FALSE;
        for (&literal, &term) in literals.iter().zip(terms.iter()) {
            let [is_first, is_taken_now] = [(); 2].map(|()| self.model.new_bool());
            let equation = linear([(1, term), (-1, target.var.into())], Relation::Eq, 0)?;
            self.model.constraints.extend([
                Constraint::Clause([!literal, is_taken].into(), Reification::Iff(!is_first)),
                Constraint::Clause([literal, is_taken].into(), Reification::Iff(is_taken_now)),
                equation.reified(Reification::If(is_first)).into(),
            ]);
            is_taken = is_taken_now;
        }
        Ok(self.one_of(grid, &terms, None))
    }

    /// A float that can equal each of some sums, and can differ from them all, within its domains.
    pub(super) fn with_spare_values(
        &self,
        sums: &[Affine],
        domains: &[Domain],
    ) -> Option<Definition> {
        let mut definition = self.exact_union(sums)?;
        let (spare, [least, most]) = (sums.len() as i128, definition.ends);
        definition.ends = [least - spare, most + spare];
        let mut ranges = vec![definition.ends];
        for domain in domains {
            ranges = intersection(&ranges, &numerators(domain, &definition.grid));
        }
        ranges.iter().any(|[from, to]| to.saturating_sub(*from) >= spare).then_some(definition)
    }

    /// A float whose grid holds every value of some sums exactly, if there is one.
    fn exact_union(&self, sums: &[Affine]) -> Option<Definition> {
        let reach = sums.iter().map(|sum| self.reach_of(sum)).fold(0.0, f64::max);
        let step = self.step_for(sums, reach, false).ok()?;
        let is_whole = |number: &Fraction| (number / &step).is_int();
        let is_exact =
            |sum: &Affine| sum.error == 0.0 && sum.factors().chain([&sum.constant]).all(is_whole);
        let ends = hull(sums.iter().map(|sum| self.ends_in_steps(sum, &step)));
        let is_endless = sums.iter().any(|sum| self.has_no_bound(sum));
        let is_exact = sums.iter().all(is_exact);
        is_exact.then_some(Definition {
            grid: Grid { step, error: 0.0 },
            ends,
            is_endless,
            constraint: None,
        })
    }
}
