//! What a report calls each variable and each task.

use std::rc::Rc;

use lacuna_model::{Call, Constraint, Half, Literal, Map, Model, Origins, Reference, Term, Var};

use crate::part::starts;
use crate::source::{Enum, Program, Source};

/// The names in the FlatZinc, made more exact by the sources.
pub(crate) struct Names<'a> {
    origins: &'a Origins,
    pub(crate) program: Program<'a>,
    /// The declared variable that one of the compiler's own stands for, or is a half of.
    recovered: Map<Var, Reference>,
}

impl<'a> Names<'a> {
    pub(crate) fn new(model: &Model, origins: &'a Origins, sources: &'a [Source]) -> Self {
        let mut names = Self { origins, program: Program::new(sources), recovered: Map::default() };
        for &var in origins.halves.keys() {
            let optional = origins.introduced.get(&var).and_then(|at| names.program.optional(at));
            names.recovered.extend(optional.map(|optional| (var, optional)));
        }
        for call in origins.calls.iter().filter(|call| call.constraints.len() == 1) {
            names.recover_halves(call, &model.constraints[call.constraints.start]);
        }
        names
    }

    /// FlatZinc does not name optional variables, but the call of a resource lists them in order.
    fn recover_halves(&mut self, call: &Call, constraint: &Constraint) {
        let tasks = tasks(constraint);
        let is_half = |var: &Var| self.origins.halves.contains_key(var);
        let halves = |&(start, present): &(Term, Literal)| [start.var, present.var];
        if !tasks.iter().flat_map(halves).any(|var| is_half(&var)) {
            return;
        }
        for (task, reference) in tasks.iter().zip(self.listed(call, constraint)) {
            let Some(reference) = reference else { continue };
            for var in halves(task).into_iter().filter(is_half) {
                self.recovered.entry(var).or_insert_with(|| reference.clone());
            }
        }
    }

    /// The starts that the model lists in a call. There are none if the library has left out a task.
    fn listed(&self, call: &Call, constraint: &Constraint) -> Vec<Option<Reference>> {
        let listed = self.program.starts(&call.path);
        listed.filter(|listed| listed.len() == tasks(constraint).len()).unwrap_or_default()
    }

    /// By task of a resource: its start as the call lists it, where that is known.
    pub(crate) fn of_tasks(&self, call: &Call, constraint: &Constraint) -> Vec<Option<String>> {
        let name = |start: Option<Reference>| Some(self.program.variable(&start?)?.name);
        self.listed(call, constraint).into_iter().map(name).collect()
    }

    pub(crate) fn has(&self, var: Var) -> bool {
        self.origins.names.contains_key(&var) || self.recovered.contains_key(&var)
    }

    pub(crate) fn of(&self, var: Var) -> Option<String> {
        let reference = self.reference(var)?;
        let plain = reference.to_string();
        let name = self.program.variable(reference).map_or(plain.clone(), |named| named.name);
        Some(match (self.origins.names.get(&var), self.origins.halves.get(&var)) {
            // The name of a float's numerator has a factor around the reference.
            (Some(given), _) => given.replacen(&plain, &name, 1),
            (None, Some(Half::Presence)) => format!("occurs({name})"),
            (None, _) => name,
        })
    }

    /// The enum that a variable's values are from.
    pub(crate) fn members(&self, var: Var) -> Option<Rc<Enum>> {
        let members = self.program.variable(self.reference(var)?)?.members;
        members.filter(|_| self.origins.halves.get(&var) != Some(&Half::Presence))
    }

    fn reference(&self, var: Var) -> Option<&Reference> {
        self.origins.references.get(&var).or_else(|| self.recovered.get(&var))
    }
}

/// The start and the presence of each task. The parent of a span comes last.
fn tasks(constraint: &Constraint) -> Vec<(Term, Literal)> {
    let parent = if let Constraint::Span(span) = constraint { Some(&span.parent) } else { None };
    match constraint.tasks() {
        [] => starts(constraint).into_iter().map(|start| (start, Literal::TRUE)).collect(),
        tasks => tasks.iter().chain(parent).map(|task| (task.start, task.present)).collect(),
    }
}
