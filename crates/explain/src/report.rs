//! A conflict in the modeller's terms.

use lacuna_model::{Call, Constraint, Model, Origins, Var};

use crate::describe::{Describer, definitions};
use crate::part::starts;
use crate::{Conflict, Limit, Part};

/// The most lines of detail for one member.
const MAX_DETAILS: usize = 12;
/// The most tasks that are named on one line.
const MAX_TASKS: usize = 100;

struct Report<'a> {
    model: &'a Model,
    origins: &'a Origins,
    describer: Describer<'a>,
}

impl Conflict {
    /// Lines of text that name its constraints, tasks and bounds.
    pub fn report(&self, model: &Model, origins: &Origins) -> Vec<String> {
        let definitions = definitions(model, origins);
        let report = Report { model, origins, describer: Describer::new(origins, &definitions) };
        let mut lines = vec![self.headline()];
        for member in &self.members {
            lines.push(format!("  {}", report.title(member)));
            if self.is_minimal {
                lines.extend(report.details(member).iter().map(|detail| format!("      {detail}")));
            }
        }
        if !self.limits.is_empty() {
            lines.push("The conflict rests on these bounds:".into());
            lines.extend(self.limits.iter().map(|&limit| format!("  {}", report.limit(limit))));
            if !origins.keeps_bounds {
                lines.push("MiniZinc folds a simple constraint into a bound. To see its name, give MiniZinc -g.".into());
            }
        }
        if origins.calls.iter().all(|call| call.place.is_none()) {
            lines.push("To see source lines, give MiniZinc --keep-paths.".into());
        }
        lines
    }

    fn headline(&self) -> String {
        match (self.members.len(), self.is_minimal) {
            (0, _) => "The variables' declarations alone cannot hold.".into(),
            (1, true) => "This constraint cannot hold:".into(),
            (count, true) => format!(
                "These {count} constraints conflict. Without any one of them, the rest can hold:"
            ),
            (count, false) => format!(
                "Stopped early: this is the smallest conflict so far, and not all {count} may be needed:"
            ),
        }
    }
}

impl Report<'_> {
    /// The number of the call that a part comes from, and the call.
    fn call(&self, part: Part) -> (usize, &Call) {
        let number =
            self.origins.calls.partition_point(|call| call.constraints.end <= part.constraint);
        (number, &self.origins.calls[number])
    }

    fn title(&self, member: &[Part]) -> String {
        let (number, call) = self.call(member[0]);
        let names: Vec<_> = call.names.iter().map(|name| format!("\"{name}\"")).collect();
        let place = call.place.as_ref().map(|place| format!("{}, line {}", place.file, place.line));
        match (names.join(": "), place) {
            (name, None) if name.is_empty() => {
                format!("FlatZinc constraint {} ({})", number + 1, call.predicate)
            }
            (name, Some(place)) if name.is_empty() => place,
            (name, Some(place)) => format!("{name} ({place})"),
            (name, None) => name,
        }
    }

    /// A line for each call. Definitions are left out where they show within the other lines.
    fn details(&self, member: &[Part]) -> Vec<String> {
        let mut calls: Vec<_> =
            member.chunk_by(|&a, &b| self.call(a).0 == self.call(b).0).collect();
        let is_inner = |parts: &&[Part]| {
            self.call(parts[0]).1.defines.is_some_and(|var| !self.origins.names.contains_key(&var))
        };
        if !calls.iter().all(is_inner) {
            calls.retain(|parts| !is_inner(parts));
        }
        let more =
            (calls.len() > MAX_DETAILS).then(|| format!("and {} more", calls.len() - MAX_DETAILS));
        calls.iter().take(MAX_DETAILS).map(|parts| self.detail(parts)).chain(more).collect()
    }

    fn detail(&self, parts: &[Part]) -> String {
        let (call, constraint) =
            (self.call(parts[0]).1, &self.model.constraints[parts[0].constraint]);
        let text = match call.defines.filter(|var| !self.origins.names.contains_key(var)) {
            _ if call.constraints.len() > 1 => call.predicate.clone(),
            Some(var) => self.describer.membership(var.into(), self.model.domain(var)),
            None => self
                .tasks(constraint, parts)
                .unwrap_or_else(|| self.describer.constraint(constraint)),
        };
        let turns: Vec<_> =
            call.loops.iter().map(|turn| format!("{}={}", turn.name, turn.value)).collect();
        if turns.is_empty() { text } else { format!("{}: {text}", turns.join(", ")) }
    }

    /// The tasks of a resource that take part, by their starts or else by their places in it.
    fn tasks(&self, constraint: &Constraint, parts: &[Part]) -> Option<String> {
        let starts = starts(constraint);
        let places: Vec<_> = match parts[0].task {
            Some(_) => parts.iter().filter_map(|part| part.task).collect(),
            None => (0..starts.len()).collect(),
        };
        let name = |&place: &usize| {
            let start = Some(starts[place].var).filter(|&var| var != Var::ZERO);
            start
                .and_then(|var| self.describer.known(var))
                .unwrap_or_else(|| format!("task {}", place + 1))
        };
        let more =
            (places.len() > MAX_TASKS).then(|| format!("and {} more", places.len() - MAX_TASKS));
        let names: Vec<_> = places.iter().take(MAX_TASKS).map(name).chain(more).collect();
        (!names.is_empty()).then(|| format!("{} on {}", constraint.name(), names.join(", ")))
    }

    fn limit(&self, limit: Limit) -> String {
        let (Limit::Least(var) | Limit::Most(var) | Limit::Holes(var)) = limit;
        let (name, domain) = (self.describer.var(var), self.model.domain(var));
        match limit {
            Limit::Least(_) => {
                format!("{name} >= {}", self.describer.member(var, domain.min().into()))
            }
            Limit::Most(_) => {
                format!("{name} <= {}", self.describer.member(var, domain.max().into()))
            }
            Limit::Holes(_) => self.describer.membership(var.into(), domain),
        }
    }
}
