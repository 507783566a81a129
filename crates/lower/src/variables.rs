//! What the model's variables are in the engine.

use lacuna_core::{Bound, Bounds, Engine, FALSE, Lit, TRUE, View};
use lacuna_model::{
    Assignment, Constraint, IntSet, Literal, Map, Member, Model, Reification, Term, Var,
};

use crate::Lowering;

/// One variable of the model, in the engine.
#[derive(Clone, Copy, Debug)]
enum Image {
    Int(View),
    /// A Boolean, which may be the literal of another variable's bound or value.
    Bool(Lit),
}

/// The model's variables, in the engine.
#[derive(Debug)]
pub struct Images {
    by_var: Vec<Image>,
    /// Booleans that equal the literal of a bound, where a constraint needs a view of it.
    bits: Map<Lit, View>,
}

fn new_int(engine: &mut Engine, domain: &IntSet, presence: Lit) -> Image {
    if domain.min() == domain.max() {
        return Image::Int(View::constant(domain.min()));
    }
    let view = engine.new_optional_var(domain.min(), domain.max(), presence);
    for pair in domain.ranges().windows(2) {
        engine.add_hole(view.var, pair[0].1 + 1, pair[1].0 - 1);
    }
    Image::Int(view)
}

/// The literal that says a variable lies in a set, if that is a matter of one bound or one value.
pub(crate) fn membership(
    engine: &mut Engine,
    view: View,
    domain: &IntSet,
    set: &IntSet,
) -> Option<Lit> {
    let (inside, outside) = (domain.intersection(set), domain.intersection(&set.complement()));
    Some(match (inside.size(), outside.size()) {
        (0, _) => FALSE,
        (_, 0) => TRUE,
        _ if inside.max() < outside.min() => engine.literal(view.at_most(outside.min() - 1)),
        _ if outside.max() < inside.min() => engine.literal(view.at_least(inside.min())),
        _ if engine.presence(view.var) != TRUE => return None,
        (1, _) => engine.equality(view, inside.min()),
        (_, 1) => !engine.equality(view, outside.min()),
        _ => return None,
    })
}

impl Images {
    pub(crate) fn new(model: &Model, engine: &mut Engine) -> Self {
        let mut images: Vec<_> = vec![None; model.domains.len()];
        let mut is_optional = vec![false; images.len()];
        model.optional.iter().for_each(|(var, _)| is_optional[var.index()] = true);
        for var in [Var::ZERO].into_iter().chain(model.vars()) {
            if !model.is_boolean(var) && !is_optional[var.index()] {
                images[var.index()] = Some(new_int(engine, model.domain(var), TRUE));
            }
        }
        for constraint in &model.constraints {
            if let Constraint::Member(member) = constraint
                && let Member { term, set, reification: Reification::Iff(literal) } = &**member
                && let (None, Some(Image::Int(view))) =
                    (images[literal.var.index()], images[term.var.index()])
            {
                let lit = membership(engine, view, model.domain(term.var), &set.preimage(*term));
                images[literal.var.index()] =
                    lit.map(|lit| Image::Bool(if literal.negated { !lit } else { lit }));
            }
        }
        let rest = |(image, is_optional): (Option<Image>, bool)| match image {
            None if is_optional => Image::Bool(FALSE),
            _ => image.unwrap_or_else(|| Image::Bool(engine.new_bool())),
        };
        let mut images = Self {
            by_var: images.into_iter().zip(is_optional).map(rest).collect(),
            bits: Map::default(),
        };
        for &(var, present) in &model.optional {
            images.by_var[var.index()] = new_int(engine, model.domain(var), images.lit(present));
        }
        images
    }

    /// Whether a variable is a literal. An optional one is not, even over 0 and 1.
    pub fn is_boolean(&self, var: Var) -> bool {
        matches!(self.by_var[var.index()], Image::Bool(_))
    }

    /// The literal of the engine for one of the model.
    pub fn lit(&self, literal: Literal) -> Lit {
        let lit = match self.by_var[literal.var.index()] {
            Image::Bool(lit) => lit,
            Image::Int(constant) => {
                assert!(constant.is_constant(), "{literal:?} is not a Boolean");
                [FALSE, TRUE][constant.offset as usize]
            }
        };
        if literal.negated { !lit } else { lit }
    }

    /// The view of a term, unless its variable is the literal of a bound and has not been given one.
    pub fn view(&self, engine: &Engine, term: Term) -> Option<View> {
        let view = match self.by_var[term.var.index()] {
            Image::Int(view) => view,
            Image::Bool(TRUE) => View::constant(1),
            Image::Bool(FALSE) => View::constant(0),
            Image::Bool(lit) => {
                let Bound { var, value } = engine.meaning(lit);
                if engine.is_boolean(var) {
                    View::from(var) + (1 - value)
                } else {
                    *self.bits.get(&lit)?
                }
            }
        };
        Some(view.times(term.scale) + term.offset)
    }

    /// The view of a term, made if need be. Root only.
    pub(crate) fn make_view(&mut self, engine: &mut Engine, term: Term) -> View {
        self.view(engine, term).unwrap_or_else(|| {
            let lit = self.lit(term.var.into());
            let bit = engine.new_var(0, 1);
            let twin = engine.literal(bit.at_least(1));
            engine.add_clause(&[lit, !twin]);
            engine.add_clause(&[!lit, twin]);
            self.bits.insert(lit, bit);
            bit.times(term.scale) + term.offset
        })
    }

    /// The least and the greatest value that a variable has left.
    pub fn range(&self, bounds: &impl Bounds, var: Var) -> (i64, i64) {
        match self.by_var[var.index()] {
            Image::Int(view) => (bounds.lb(view), bounds.ub(view)),
            Image::Bool(lit) => (bounds.is_true(lit).into(), (!bounds.is_false(lit)).into()),
        }
    }

    /// The bounds that give a variable this value: from below, and from above.
    pub fn fixing(&self, engine: &Engine, var: Var, value: i64) -> [Bound; 2] {
        match self.by_var[var.index()] {
            Image::Int(view) => view.fixing(value),
            Image::Bool(lit) => [engine.meaning(if value == 1 { lit } else { !lit }); 2],
        }
    }

    pub(crate) fn is_optional(&self, engine: &Engine, var: Var) -> bool {
        matches!(self.by_var[var.index()], Image::Int(view) if engine.presence(view.var) != TRUE)
    }

    /// Whether a variable is optional and absent, so that its value does not matter.
    pub fn is_absent(&self, engine: &Engine, var: Var) -> bool {
        matches!(self.by_var[var.index()], Image::Int(view) if engine.is_false(engine.presence(view.var)))
    }

    /// The least value of each variable.
    pub fn assignment(&self, engine: &Engine) -> Assignment {
        (0..self.by_var.len())
            .map(|index| self.range(engine, Var::from_index(index)).0)
            .collect::<Vec<_>>()
            .into()
    }
}

impl Lowering<'_> {
    pub(crate) fn lit(&self, literal: Literal) -> Lit {
        self.images.lit(literal)
    }

    pub(crate) fn view(&mut self, term: Term) -> View {
        self.images.make_view(&mut self.engine, term)
    }

    pub(crate) fn views(&mut self, terms: &[Term]) -> Vec<View> {
        terms.iter().map(|&term| self.view(term)).collect()
    }
}
