//! Why a model has no solution: a minimal set of constraints that conflict.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! It solves smaller and smaller parts of the model. First it drops whole constraints, as the
//! modeller wrote them. Within those that stay, it then drops the turns of loops, single items and
//! tasks, and last it finds the bounds that matter. The caller hears of each smaller conflict, and may
//! stop at any time.

mod bounds;
mod breaches;
mod describe;
mod groups;
mod names;
mod oracle;
mod part;
mod report;
mod source;
mod turns;

use std::ops::Range;

pub use bounds::Limit;
pub use breaches::Breaches;
use groups::Groups;
use lacuna_model::{Model, Origins};
use lacuna_portfolio::{Fault, Options};
use oracle::{Oracle, Verdict, shrink};
pub use part::Part;
pub use report::Reporter;
pub use source::Source;
use turns::Turns;

/// Parts of a model that cannot all hold, given its domains.
#[derive(Clone, Debug, Default)]
pub struct Conflict {
    /// The modeller's constraints, each as those of its parts that take part, ascending.
    pub members: Vec<Vec<Part>>,
    /// Whether the rest, whole, are known to hold without any one member.
    pub is_minimal: bool,
    /// Whether it is known that no part of a member can be left out.
    pub has_minimal_parts: bool,
    /// The bounds that it rests on, once they are known.
    pub limits: Vec<Limit>,
}

/// The search for a conflict.
pub struct Explainer<'a> {
    model: &'a Model,
    oracle: Oracle,
}

impl<'a> Explainer<'a> {
    /// An explainer for a model that has no solution, which it took this many conflicts to show.
    pub fn new(model: &'a Model, options: &Options, conflicts: u64) -> Self {
        Self { model, oracle: Oracle::new(options, conflicts) }
    }

    /// Shrinks some constraints, given by their places, to a minimal set that conflicts with all
    /// the others. `hear` takes each smaller set.
    pub fn core(&self, places: &[usize], hear: &mut dyn FnMut(Vec<usize>)) -> Result<(), Fault> {
        let alone = places.iter().map(|&place| vec![Range { start: place, end: place + 1 }]);
        let groups = Groups::new(self.model, alone);
        let place = |member: &Vec<Part>| member[0].constraint;
        self.whole_members(&groups, &mut |conflict| {
            hear(conflict.members.iter().map(place).collect());
        })
        .map(drop)
    }

    /// Finds a minimal conflict. `hear` takes each step towards it, and last the result.
    pub fn explain(&self, origins: &Origins, hear: &mut dyn FnMut(&Conflict)) -> Result<(), Fault> {
        let groups = Groups::of_source(self.model, origins);
        let (mut conflict, suspects) = self.whole_members(&groups, hear)?;

        for place in 0..conflict.members.len() {
            let (before, after) = (&conflict.members[..place], &conflict.members[place + 1..]);
            let others = [groups.background.clone(), before.concat(), after.concat()].concat();
            let judge =
                |turns: &[Part]| self.oracle.judge_parts(self.model, &[&others, turns].concat());
            if let Some(turn) = Turns::new(&conflict.members[place], origins).culprit(judge)? {
                conflict.members[place] = turn;
                hear(&conflict);
            }
        }

        // Definitions go first, so that those left are needed.
        let mut parts = [groups.background.clone(), conflict.members.concat()].concat();
        let fewer: Vec<_> =
            parts.iter().copied().filter(|part| suspects.binary_search(part).is_ok()).collect();
        if fewer.len() < parts.len()
            && self.oracle.judge_parts(self.model, &fewer)? == Verdict::Infeasible
        {
            parts = fewer;
        }
        conflict.has_minimal_parts =
            shrink(&mut parts, |rest| self.oracle.judge_parts(self.model, rest))?;
        parts.sort_unstable();
        for member in &mut conflict.members {
            member.retain(|part| parts.binary_search(part).is_ok());
        }
        hear(&conflict);

        conflict.limits = bounds::needed(self.model, origins, &parts, &self.oracle)?;
        hear(&conflict);
        Ok(())
    }

    /// A minimal set of whole groups. Also the parts that a first refutation used, ascending.
    fn whole_members(
        &self,
        groups: &Groups,
        hear: &mut dyn FnMut(&Conflict),
    ) -> Result<(Conflict, Vec<Part>), Fault> {
        let mut tell = |members: &[&Vec<Part>], is_minimal| {
            let members = members.iter().map(|&member| member.clone()).collect();
            let conflict = Conflict { members, is_minimal, ..Conflict::default() };
            hear(&conflict);
            conflict
        };
        let mut members: Vec<_> = groups.members.iter().collect();
        tell(&members, false);
        let suspects = self.oracle.suspects(self.model, groups);

        let mut oracle = self.oracle.clone();
        let mut judge = |oracle: &Oracle, members: &[&Vec<Part>]| {
            let parts = groups.background.iter().chain(members.iter().copied().flatten());
            let verdict = oracle.judge_parts(self.model, &parts.copied().collect::<Vec<_>>())?;
            if verdict == Verdict::Infeasible {
                tell(members, false);
            }
            Ok(verdict)
        };
        let is_suspect =
            |member: &&Vec<Part>| member.iter().any(|part| suspects.binary_search(part).is_ok());
        let fewer: Vec<_> = members.iter().copied().filter(is_suspect).collect();
        if fewer.len() < members.len() && judge(&oracle, &fewer)? == Verdict::Infeasible {
            members = fewer;
        }
        while !shrink(&mut members, |rest| judge(&oracle, rest))? {
            oracle.try_harder();
        }
        Ok((tell(&members, true), suspects))
    }
}
