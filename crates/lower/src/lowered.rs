//! A model in an engine, and what a search may still add to it.

use lacuna_core::{Bound, Engine, Lit, SignedVar, TRUE, View};
use lacuna_model::{Model, Term, Var};
use lacuna_propagators::Task;
use lacuna_propagators::resource::Resource;

use crate::{
    Images, Order, Orders, Precedences, Relative, Relaxation, Relaxed, Sum, TaskGroups, Temporary,
    Unnamed,
};

/// A resource in an engine.
#[derive(Debug)]
pub struct Posted {
    /// Its tasks, their demands and its capacity.
    pub resource: Resource,
    /// Whether each two of its tasks have an order literal.
    pub has_literals: bool,
}

/// A model in an engine. Whatever adds to it must be called at the root.
pub struct Lowered {
    pub(crate) engine: Engine,
    pub(crate) images: Images,
    pub(crate) precedences: Precedences,
    pub(crate) orders: Orders,
    pub(crate) resources: Vec<Posted>,
    pub(crate) task_groups: TaskGroups,
    pub(crate) unnamed: Vec<Unnamed>,
    pub(crate) relative: Relative,
    pub(crate) relaxed: Option<Relaxed>,
    pub(crate) cost: Option<View>,
}

impl Lowered {
    /// The engine, to read.
    #[inline]
    pub fn engine(&self) -> &Engine {
        &self.engine
    }

    /// The engine, to move.
    #[inline]
    pub fn engine_mut(&mut self) -> &mut Engine {
        &mut self.engine
    }

    /// What the model's variables are in the engine.
    #[inline]
    pub fn images(&self) -> &Images {
        &self.images
    }

    /// What better solutions make smaller.
    #[inline]
    pub fn cost(&self) -> Option<View> {
        self.cost
    }

    /// The linear relaxation, if the engine has one.
    #[inline]
    pub fn relaxation(&self) -> Option<&Relaxation> {
        Some(self.engine.propagator(self.relaxed.as_ref()?.id))
    }

    /// What a variable is in the relaxation's last solution, or in its last at the root.
    pub fn relaxed_value(&self, var: Var, is_at_root: bool) -> Option<f64> {
        let image = self.relaxed.as_ref()?.images[var.index()]?;
        Some(image.value(self.relaxation()?.values(is_at_root)))
    }

    /// Has the relaxation go on at the root, for about this much work.
    pub fn wake_relaxation(&mut self, work: u64) {
        if let Some(relaxed) = &self.relaxed {
            self.engine.extend_propagator(relaxed.id, |relaxation: &mut Relaxation, _, _| {
                relaxation.allow(work);
            });
        }
    }

    /// The resources whose tasks a search can reorder.
    pub fn resources(&self) -> &[Posted] {
        &self.resources
    }

    /// The tasks of those resources, with repeats.
    pub fn tasks(&self) -> impl Iterator<Item = &Task> {
        self.resources.iter().flat_map(|posted| posted.resource.tasks.iter())
    }

    /// The same tasks, grouped.
    pub fn task_groups(&self) -> &TaskGroups {
        &self.task_groups
    }

    /// The order literals. The two orders of a pair of tasks stand side by side.
    pub fn orders(&self) -> &[Order] {
        &self.orders.literals
    }

    /// What can take values from a domain without showing it there. It is empty unless a search
    /// annotation looks at holes.
    pub fn unnamed(&self) -> &[Unnamed] {
        &self.unnamed
    }

    /// The view of a term, unless its variable is the literal of a bound and has not been given one.
    pub fn view(&self, term: Term) -> Option<View> {
        self.images.view(&self.engine, term)
    }

    /// The bounds that give a variable this value: from below, and from above.
    pub fn fixing(&self, var: Var, value: i64) -> [Bound; 2] {
        self.images.fixing(&self.engine, var, value)
    }

    /// The view of a term, made if need be.
    pub fn make_view(&mut self, term: Term) -> View {
        self.images.make_view(&mut self.engine, term)
    }

    /// Adds `sum of factor * view <= rhs`.
    pub fn add_at_most(&mut self, summands: impl IntoIterator<Item = (i64, View)>, rhs: i128) {
        self.precedences.at_most(&mut self.engine, TRUE, Sum::new(summands, rhs));
    }

    /// Adds precedences, each from an end to a start, that hold while `round` has its least value.
    pub fn add_temporary(&mut self, round: View, pairs: &[(View, View)]) -> Temporary {
        self.precedences.add_temporary(&mut self.engine, round, pairs)
    }

    /// Takes the latest temporary precedences out again.
    pub fn remove(&mut self, temporary: Temporary) {
        self.precedences.remove(&mut self.engine, temporary);
    }

    /// Whether some machine is too large to have an order literal for each pair of its tasks.
    pub fn has_large_machines(&self) -> bool {
        self.orders.has_large_resources()
    }

    /// On those machines, makes order literals for each two tasks that follow each other in a
    /// schedule, which `start_of` gives. Returns the new ones.
    pub fn order_neighbours(
        &mut self,
        start_of: impl Fn(&Engine, &Task) -> Option<i64>,
    ) -> Vec<Order> {
        let known = self.orders.literals.len();
        self.orders.follow(&mut self.engine, &self.precedences, start_of);
        self.orders.literals[known..].to_vec()
    }

    /// States the constraints on creeping variables again, on atoms. Returns the numbers of all wide
    /// variables that such constraints have.
    pub fn restate(
        &mut self,
        model: &Model,
        is_creeping: impl Fn(SignedVar) -> bool,
    ) -> Vec<usize> {
        let Self { engine, images, precedences, orders, relative, .. } = self;
        relative.extend(model, engine, images, *precedences, orders, is_creeping);
        relative.wide.keys().copied().collect()
    }

    /// Of the atoms and guards of restated constraints, the open one with the best VSIDS score.
    pub fn open_switch(&mut self) -> Option<Lit> {
        self.engine.best_by_vsids_of(&self.relative.switches)
    }

    /// The narrow variables of restated constraints.
    pub fn narrow_views(&self) -> &[View] {
        &self.relative.narrow
    }
}
