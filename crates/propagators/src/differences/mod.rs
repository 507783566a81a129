//! All guarded precedences in one propagator: `guard -> from + lag + offset <= to`.
//!
//! Lower bounds flow along the arcs whose guard holds, first in, first out. An arc that cannot hold
//! makes its guard false. A cycle of positive length is refuted as such, however wide the domains.
//!
//! Explanation: the guard, and the weakest bounds on `from` and `lag` that give what is needed.

mod cycles;

use std::collections::VecDeque;
use std::hint::select_unpredictable;

use lacuna_core::{
    Bound, Bounds, Conflict, Context, Domains, Explanation, Journal, Lit, Priority, Propagator,
    SignedVar, Subscriptions, TRUE,
};
use lacuna_params as params;

/// `guard -> the sum of terms <= rhs`. The guard implies the presence of each optional term.
#[derive(Clone, Copy, Debug)]
pub struct Inequality {
    /// The condition.
    pub guard: Lit,
    /// Two or three distinct variables. An unused third is [`SignedVar::ZERO`].
    pub terms: [SignedVar; 3],
    /// The right-hand side, within three times the core's limit.
    pub rhs: i64,
}

/// One way to read an inequality: `from + lag + offset <= to`. It is kept in the list of `from`.
#[derive(Clone, Copy, Debug)]
struct Arc {
    offset: i64,
    to: SignedVar,
    lag: SignedVar,
    guard: Lit,
    /// Its index in [`Differences::places`].
    id: u32,
    /// Whether the guard is the presence of `to`, whose bound may then rise while that is open.
    is_presence: bool,
}

/// What one call knows about a signed variable.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    is_watched: bool,
    is_queued: bool,
    /// The call in which its bound last rose, and the arc that raised it.
    call: u64,
    parent: u32,
    /// How many arcs at the start of its list are known to have a false guard.
    dead: u32,
}

/// The propagator. Tags are `2 * variable` for a bound, and `2 * arc + 1` for a guard.
#[derive(Debug, Default)]
pub struct Differences {
    /// By signed variable.
    outgoing: Vec<Vec<Arc>>,
    nodes: Vec<Node>,
    /// By arc: its variable, and its index in that variable's list.
    places: Vec<(SignedVar, u32)>,
    /// How many arcs have been checked since they were added.
    checked: usize,
    has_optional: bool,
    /// Each variable whose count of dead arcs has grown, with the count before.
    journal: Journal<(SignedVar, u32)>,
    /// Whether arcs have been removed since the last call, so that those counts are void.
    has_shrunk: bool,
    queue: VecDeque<SignedVar>,
    call: u64,
    /// How many bounds this call has raised, and on how many variables.
    updates: usize,
    touched: usize,
}

impl Differences {
    /// Adds an inequality. Root only.
    pub fn add(&mut self, inequality: Inequality, domains: &Domains, wake: &mut Subscriptions) {
        let Inequality { guard, terms, rhs } = inequality;
        let count = if terms[2] == SignedVar::ZERO { 2 } else { 3 };
        let size = 2 * terms.iter().map(|term| term.variable() + 1).max().unwrap_or(0);
        if self.nodes.len() < size {
            self.nodes.resize(size, Node::default());
            self.outgoing.resize(size, Vec::new());
        }
        for (i, &from) in terms[..count].iter().enumerate() {
            self.has_optional |= domains.presence(from) != TRUE;
            if !std::mem::replace(&mut self.nodes[from.index()].is_watched, true) {
                wake.lower(from.into(), Some(2 * from.index() as u32));
            }
            for j in (0..count).filter(|&j| j != i) {
                let (id, list) = (self.places.len() as u32, &mut self.outgoing[from.index()]);
                self.places.push((from, list.len() as u32));
                let is_presence = domains.presence(terms[j]) == guard;
                list.push(Arc {
                    offset: -rhs,
                    to: -terms[j],
                    lag: terms[3 - i - j],
                    guard,
                    id,
                    is_presence,
                });
                wake.literal(guard, Some(2 * id + 1));
            }
        }
    }

    /// The variables that always lie at least some distance after this one, each with that distance.
    pub fn successors(&self, from: SignedVar, root: &impl Bounds) -> Vec<(SignedVar, i128)> {
        let arcs = self.outgoing.get(from.index()).into_iter().flatten();
        let distance = |arc: &Arc| i128::from(arc.offset) + i128::from(root.lower(arc.lag));
        arcs.filter(|arc| arc.guard == TRUE).map(|arc| (arc.to, distance(arc))).collect()
    }

    /// A mark to which [`truncate`](Self::truncate) can return.
    pub fn mark(&self) -> usize {
        self.places.len()
    }

    /// Removes the inequalities added since the mark. Their guards must be false at the root.
    pub fn truncate(&mut self, mark: usize) {
        while let Some(&(from, index)) = self.places[mark..].last() {
            let arcs = &mut self.outgoing[from.index()];
            arcs.swap_remove(index as usize);
            if let Some(moved) = arcs.get(index as usize) {
                self.places[moved.id as usize].1 = index;
            }
            self.places.pop();
        }
        self.has_shrunk = true;
        self.checked = self.checked.min(mark);
    }

    #[inline]
    fn arc(&self, id: u32) -> (SignedVar, Arc) {
        let (from, index) = self.places[id as usize];
        (from, self.outgoing[from.index()][index as usize])
    }

    #[inline]
    fn enqueue(&mut self, var: SignedVar) {
        if !std::mem::replace(&mut self.nodes[var.index()].is_queued, true) {
            self.queue.push_back(var);
        }
    }

    /// Takes up a literal that this call has made false. It may be a bound of one of its variables.
    #[inline]
    fn follow_refuted(&mut self, context: &Context, lit: Lit) {
        let var = context.meaning(!lit).var;
        if self.nodes.get(var.index()).is_some_and(|node| node.is_watched) {
            self.enqueue(var);
        }
    }

    /// Passes `reach`, the bound of the arc's source, along an arc whose guard is not false. The hint is `2 * arc` for a
    /// bound and `2 * arc + 1` for a guard.
    #[inline(always)]
    fn relax(&mut self, context: &mut Context, reach: i64, arc: Arc) -> Result<(), Conflict> {
        let value = reach + arc.offset + context.lower(arc.lag);
        let is_enforced = context.is_true(arc.guard) | arc.is_presence;
        // Most arcs have no effect, each for another reason. One test for them all is easier to predict.
        let (least, most) = (context.lower(arc.to), -context.lower(-arc.to));
        let has_effect = value > select_unpredictable(is_enforced, least, most);
        if has_effect { self.enforce(context, value, arc, is_enforced) } else { Ok(()) }
    }

    fn enforce(
        &mut self,
        context: &mut Context,
        value: i64,
        arc: Arc,
        is_enforced: bool,
    ) -> Result<(), Conflict> {
        if is_enforced {
            let presence = if self.has_optional { context.presence(arc.to) } else { TRUE };
            let was_absent = context.is_false(presence);
            context.infer(arc.to.at_least(value), 2 * arc.id)?;
            if !was_absent && context.is_false(presence) {
                self.follow_refuted(context, presence);
            }
            let node = &mut self.nodes[arc.to.index()];
            self.updates += 1;
            self.touched += usize::from(node.call != self.call);
            (node.call, node.parent) = (self.call, arc.id);
            self.enqueue(arc.to);
        } else {
            context.infer_literal(!arc.guard, 2 * arc.id + 1)?;
            self.follow_refuted(context, arc.guard);
        }
        Ok(())
    }

    fn relax_by_id(&mut self, context: &mut Context, id: u32) -> Result<(), Conflict> {
        let (from, arc) = self.arc(id);
        if context.is_false(arc.guard) {
            Ok(())
        } else {
            self.relax(context, context.lower(from), arc)
        }
    }

    /// Passes a bound along its arcs, and moves those that it finds dead out of the way.
    #[inline]
    fn relax_all(
        &mut self,
        context: &mut Context,
        from: SignedVar,
        arcs: &mut [Arc],
    ) -> Result<(), Conflict> {
        let (reach, known) = (context.lower(from), self.nodes[from.index()].dead);
        context.spend(1 + (arcs.len() - known as usize) / 4);
        let mut dead = known as usize;
        for index in known as usize..arcs.len() {
            if context.is_false(arcs[index].guard) {
                arcs.swap(dead, index);
                self.places[arcs[dead].id as usize].1 = dead as u32;
                self.places[arcs[index].id as usize].1 = index as u32;
                dead += 1;
            } else {
                self.relax(context, reach, arcs[index])?;
            }
        }
        if dead as u32 > known {
            self.nodes[from.index()].dead = dead as u32;
            self.journal.record(context, (from, known));
        }
        Ok(())
    }

    fn revive_arcs(&mut self, context: &mut Context) {
        while let Some((var, dead)) = self.journal.stale(context) {
            self.nodes[var.index()].dead = dead;
        }
        if std::mem::take(&mut self.has_shrunk) {
            self.nodes.iter_mut().for_each(|node| node.dead = 0);
        }
    }

    fn fixed_point(&mut self, context: &mut Context) -> Result<(), Conflict> {
        self.revive_arcs(context);
        for id in std::mem::replace(&mut self.checked, self.places.len())..self.places.len() {
            self.relax_by_id(context, id as u32)?;
        }
        for &tag in context.changes() {
            match tag % 2 {
                0 => self.enqueue(SignedVar::from_index(tag as usize / 2)),
                _ => self.relax_by_id(context, tag / 2)?,
            }
        }
        let mut patience = params::PRECEDENCE_PATIENCE.get();
        while let Some(from) = self.queue.pop_front() {
            self.nodes[from.index()].is_queued = false;
            let mut arcs = std::mem::take(&mut self.outgoing[from.index()]);
            let outcome = self.relax_all(context, from, &mut arcs);
            self.outgoing[from.index()] = arcs;
            outcome?;
            if self.updates > 2 * self.touched + patience {
                patience = 2 * self.updates;
                if let Some(guard) = self.refute_cycle(context, from)? {
                    self.follow_refuted(context, guard);
                }
                self.sort_queue(context);
            }
        }
        Ok(())
    }
}

impl Propagator for Differences {
    fn name(&self) -> &'static str {
        "differences"
    }

    fn subscribe(&self, _: &mut Subscriptions) {}

    fn propagate(&mut self, context: &mut Context) -> Result<(), Conflict> {
        (self.call, self.updates, self.touched) = (self.call + 1, 0, 0);
        let outcome = self.fixed_point(context);
        for var in self.queue.drain(..) {
            self.nodes[var.index()].is_queued = false;
        }
        outcome
    }

    fn explain(&mut self, hint: u32, needed: Bound, why: &mut Explanation) {
        let (from, arc) = self.arc(hint / 2);
        let value = if hint % 2 == 1 {
            why.add_ub(arc.to.into()) + 1
        } else {
            if !arc.is_presence {
                why.add_literal(arc.guard);
            }
            needed.value
        };
        let rest = value - arc.offset;
        if arc.lag == SignedVar::ZERO {
            why.add(from.at_least(rest));
        } else {
            let lag = why.lower(arc.lag);
            let is_idle = why.lower(from) + why.root_lb(arc.lag.into()) >= rest;
            let lag = if is_idle { why.root_lb(arc.lag.into()) } else { lag };
            why.add(arc.lag.at_least(lag));
            why.add(from.at_least(rest - lag));
        }
    }

    fn priority(&self) -> Priority {
        Priority::Immediate
    }

    fn is_idempotent(&self) -> bool {
        true
    }
}
