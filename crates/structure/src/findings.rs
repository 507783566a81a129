//! All that is found in one model, for the subsolvers to share.

use lacuna_model::{Constraint, Literal, Model};

use crate::{FlowShop, Parts, Project};

/// What a model is.
#[derive(Debug)]
pub struct Findings {
    /// Its parts.
    pub parts: Option<Parts>,
    /// The project or shop in it.
    pub project: Option<Project>,
    /// Whether it is just a project or a shop, written as the textbooks do.
    pub is_textbook: bool,
}

impl Findings {
    /// Looks into a model.
    pub fn of(model: &Model) -> Self {
        let (parts, project) = (Parts::of(model), Project::of(model));
        let is_whole = |project: &Project, parts: &Parts| {
            let Parts { plant, network, .. } = parts;
            let is_chosen_by_alternative =
                model.constraints.iter().any(|own| matches!(own, Constraint::Span(_)));
            let with_modes = project.activities.iter().filter(|own| own.modes.len() > 1).count();
            project.cost.is_some()
                && plant.is_textbook()
                && FlowShop::of(parts).is_none()
                && network.checked.is_empty()
                && project
                    .activities
                    .iter()
                    .flat_map(|own| &own.modes)
                    .all(|mode| mode.present == Literal::TRUE || is_chosen_by_alternative)
                && with_modes >= plant.activities.iter().filter(|own| own.modes.len() > 1).count()
        };
        if project
            .as_ref()
            .zip(parts.as_ref())
            .is_some_and(|(project, parts)| is_whole(project, parts))
        {
            return Self { parts, project, is_textbook: true };
        }
        let project = parts.as_ref().and_then(Project::of_parts).or(project);
        Self { parts, project, is_textbook: false }
    }
}
