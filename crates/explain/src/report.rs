//! A conflict in the modeller's terms.

use std::collections::BTreeSet;

use lacuna_model::{Call, Constraint, Frame, FrameKind, Map, Model, Origins, Path, Var};

use crate::describe::{Describer, definitions};
use crate::groups::is_settled_test;
use crate::names::Names;
use crate::part::starts;
use crate::{Conflict, Limit, Part, Source};

/// The most lines of detail for one member.
const MAX_DETAILS: usize = 12;
/// The most tasks that are named on one line.
const MAX_TASKS: usize = 100;

/// Writes the reports on one model.
pub struct Reporter<'a> {
    model: &'a Model,
    origins: &'a Origins,
    names: Names<'a>,
    definitions: Map<Var, &'a Constraint>,
    /// Whether MiniZinc is known to have been given `-g`.
    keeps_bounds: bool,
}

fn headline(conflict: &Conflict) -> String {
    match (conflict.members.len(), conflict.is_minimal) {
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

/// The first few lines that differ, and how many more there are.
fn distinct(lines: impl Iterator<Item = String>, most: usize) -> Vec<String> {
    let mut seen = BTreeSet::new();
    let mut lines: Vec<_> = lines.filter(|line| seen.insert(line.clone())).collect();
    if lines.len() > most {
        lines.truncate(most);
        lines.push(format!("and {} more", seen.len() - most));
    }
    lines
}

fn file_and_line(path: &Path) -> Option<String> {
    path.place().map(|place| format!("{}, line {}", place.file, place.first.line))
}

impl<'a> Reporter<'a> {
    /// A reporter that takes enums, index sets and quotes from the sources, of which there may be none.
    pub fn new(model: &'a Model, origins: &'a Origins, sources: &'a [Source]) -> Self {
        let names = Names::new(model, origins, sources);
        let definitions = definitions(model, origins);
        Self { model, origins, names, definitions, keeps_bounds: origins.keeps_bounds }
    }

    /// Takes note that MiniZinc has been given `-g`, which the FlatZinc does not always show.
    pub fn omit_advice_on_bounds(&mut self) {
        self.keeps_bounds = true;
    }

    /// Lines of text that name a conflict's constraints, tasks and bounds.
    pub fn report(&self, conflict: &Conflict) -> Vec<String> {
        let mut lines = vec![headline(conflict)];
        for member in &conflict.members {
            lines.push(format!("  {}", self.title(member)));
            if conflict.is_minimal {
                lines.extend(self.details(member).iter().map(|detail| format!("      {detail}")));
            }
        }
        if conflict.is_minimal && !conflict.has_minimal_parts {
            lines.push(
                "Each of these constraints is needed, but perhaps not each line under it.".into(),
            );
        }
        let limits = conflict.limits.iter().filter(|&&limit| !self.is_end_of_enum(limit));
        let limits = distinct(limits.map(|&limit| format!("  {}", self.limit(limit))), usize::MAX);
        if !limits.is_empty() {
            lines.push("The conflict rests on these bounds:".into());
            lines.extend(limits);
            if !self.keeps_bounds {
                lines.push("MiniZinc folds a simple constraint into a bound. To see its name, give MiniZinc -g.".into());
            }
        }
        if self.origins.calls.iter().all(|call| call.path.place().is_none()) {
            lines.push("To see source lines, give MiniZinc --keep-paths.".into());
        }
        lines
    }

    fn describer(&self) -> Describer<'_> {
        Describer::new(&self.names, &self.definitions)
    }

    /// The number of the call that a part comes from, and the call.
    fn call(&self, part: Part) -> (usize, &Call) {
        let number = self.origins.call_of(part.constraint);
        (number, &self.origins.calls[number])
    }

    fn title(&self, member: &[Part]) -> String {
        let (number, call) = self.call(member[0]);
        let place = file_and_line(&call.path);
        if let Some(place) = place.as_ref().filter(|_| is_settled_test(self.model, call)) {
            return format!(
                "a test that MiniZinc has settled, perhaps for another constraint ({place})"
            );
        }
        let quoted = |name: &String| format!("\"{name}\"");
        let item_name = member.iter().find_map(|&part| self.call(part).1.item_name.as_ref());
        let item_name = item_name.map(quoted).or_else(|| self.name_in_source(&call.path));
        let names: Vec<_> =
            item_name.into_iter().chain(call.expression_name.iter().map(quoted)).collect();
        match (names.join(": "), place) {
            (name, None) if name.is_empty() => {
                format!("FlatZinc constraint {} ({})", number + 1, call.predicate)
            }
            (name, Some(place)) if name.is_empty() => place,
            (name, Some(place)) => format!("{name} ({place})"),
            (name, None) => name,
        }
    }

    /// What the model calls the item that a path starts from.
    fn name_in_source(&self, path: &Path) -> Option<String> {
        match &path.frames[..] {
            [Frame { kind: FrameKind::Declaration(name), place }, inner, ..]
                if inner.place.first <= place.first && place.last <= inner.place.last =>
            {
                Some(format!("the declaration of {name}"))
            }
            _ => self.names.program.item_name(path.place()?).map(str::to_owned),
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
        distinct(calls.iter().map(|parts| self.detail(parts)), MAX_DETAILS)
    }

    /// A call as the solver has it, or else in the model's own words if that would not be understood.
    fn detail(&self, parts: &[Part]) -> String {
        let (call, constraint) =
            (self.call(parts[0]).1, &self.model.constraints[parts[0].constraint]);
        let describer = self.describer();
        let defined = call.defines.filter(|var| !self.origins.names.contains_key(var));
        let is_single = call.constraints.len() == 1;
        let tasks = self.tasks(call, constraint, parts).filter(|_| is_single);
        let is_clear = is_single
            && defined.is_none()
            && !call.path.splits_optional
            && describer.is_plain(constraint);
        let quote = || if is_clear { None } else { self.names.program.quote(&call.path) };
        let text = tasks.or_else(quote).unwrap_or_else(|| match defined {
            _ if !is_single => call.predicate.clone(),
            Some(var) => describer.membership(var.into(), self.model.domain(var)),
            None => describer.constraint(constraint),
        });
        self.in_turns(&call.path, text)
    }

    /// Puts the turns of a path's loops before a text.
    fn in_turns(&self, path: &Path, text: String) -> String {
        let turns = self.names.program.turns(path);
        if turns.is_empty() { text } else { format!("{}: {text}", turns.join(", ")) }
    }

    /// The tasks of a resource that take part, by their starts or else by their places in it.
    fn tasks(&self, call: &Call, constraint: &Constraint, parts: &[Part]) -> Option<String> {
        let starts = starts(constraint);
        let places: Vec<_> = match parts[0].task {
            Some(_) => parts.iter().filter_map(|part| part.task).collect(),
            None => (0..starts.len()).collect(),
        };
        if places.is_empty() {
            return None;
        }
        let (describer, listed) = (self.describer(), self.names.of_tasks(call, constraint));
        let name = |&place: &usize| match (listed.get(place), starts[place].var) {
            (Some(Some(name)), _) => name.clone(),
            (_, var) if var != Var::ZERO && describer.can_write(var) => describer.var(var),
            _ => format!("task {}", place + 1),
        };
        let more =
            (places.len() > MAX_TASKS).then(|| format!("and {} more", places.len() - MAX_TASKS));
        let names: Vec<_> = places.iter().take(MAX_TASKS).map(name).chain(more).collect();
        Some(format!("{} on {}", constraint.name(), names.join(", ")))
    }

    /// Whether a bound only says that a variable's values are members of its enum.
    fn is_end_of_enum(&self, limit: Limit) -> bool {
        match limit {
            Limit::Least(var) => {
                self.names.members(var).is_some() && self.model.domain(var).min() == 1
            }
            Limit::Most(var) => self
                .names
                .members(var)
                .is_some_and(|all| all.last() == self.model.domain(var).max()),
            Limit::Holes(_) => false,
        }
    }

    fn limit(&self, limit: Limit) -> String {
        let (Limit::Least(var) | Limit::Most(var) | Limit::Holes(var)) = limit;
        let (describer, domain) = (self.describer(), self.model.domain(var));
        if !describer.can_write(var)
            && let Some(path) = self.origins.introduced.get(&var)
            && let Some(place) = file_and_line(path)
        {
            let quote = self.names.program.quote(path).unwrap_or_else(|| "the item".into());
            return format!("those within {quote} ({place})");
        }
        let name = describer.var(var);
        match limit {
            Limit::Least(_) => format!("{name} >= {}", describer.member(var, domain.min().into())),
            Limit::Most(_) => format!("{name} <= {}", describer.member(var, domain.max().into())),
            Limit::Holes(_) => describer.membership(var.into(), domain),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_report_takes_its_enums_from_the_sources() {
        let flatzinc = br#"var 2..3: day :: output_var;
            constraint int_le(day, 1) :: mzn_constraint_name("soon") :: mzn_path("week.mzn|4|1|4|9|ca|f;");
            solve satisfy;"#;
        let instance = lacuna_flatzinc::read_with_origins(flatzinc).unwrap();
        let sources = [Source::minizinc("week.mzn", "enum DAY = {mon, tue, wed}; var DAY: day;")];
        let day = Var::from_index(1);
        let conflict = Conflict {
            members: vec![vec![Part { constraint: 0, task: None }]],
            is_minimal: true,
            has_minimal_parts: true,
            limits: vec![Limit::Least(day), Limit::Most(day)],
        };
        let origins = instance.origins.unwrap();
        let mut reporter = Reporter::new(&instance.model, &origins, &sources);
        reporter.omit_advice_on_bounds();
        let lines = [
            "This constraint cannot hold:",
            "  \"soon\" (week.mzn, line 4)",
            "      day <= mon",
            "The conflict rests on these bounds:",
            "  day >= tue",
        ];
        assert_eq!(reporter.report(&conflict), lines);
    }
}
