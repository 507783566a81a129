//! What runs on no engine, where a move costs microseconds: constructions and local search.
//!
//! Internal to Lacuna: any item may change in any release.
//!
//! It sees only what `lacuna_structure` has found. So a plan is a proposal, which an engine must
//! extend to a solution of the whole model.

mod availability;
mod dispatch;
mod evaluator;
mod evolution;
mod flow;
mod generate;
mod jump;
mod lists;
mod orders;
mod plan;
mod reorder;
mod schedule_search;
mod shop;
mod stages;
mod tabu;
mod tardiness;
mod thermostat;

pub use jump::JumpSearch;
use lacuna_structure::{Activity, Mode, Project};
pub use lists::ListSearch;
use plan::Plan;
pub use schedule_search::{Proposal, ScheduleSearch};
pub use tardiness::TardinessSearch;

/// A job shop of three jobs on two machines, whose shortest schedule takes 11.
#[cfg(test)]
fn small_shop() -> (lacuna_model::Model, Project) {
    let mut text: String = (0..7).map(|index| format!("var 0..99: t{index};")).collect();
    for (job, [first, second]) in [[3, 2], [2, 4], [4, 3]].into_iter().enumerate() {
        let (a, b) = (2 * job, 2 * job + 1);
        text += &format!("constraint int_lin_le([1,-1],[t{a},t{b}],-{first});");
        text += &format!("constraint int_lin_le([1,-1],[t{b},t6],-{second});");
    }
    text += "constraint fzn_disjunctive([t0,t2,t4],[3,2,4]);
        constraint fzn_disjunctive([t1,t3,t5],[2,4,3]); solve minimize t6;";
    let model = lacuna_flatzinc::read(text.as_bytes()).unwrap().model;
    let project = Project::of(&model).unwrap();
    (model, project)
}
