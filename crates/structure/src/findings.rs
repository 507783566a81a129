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

/// Whether a project that was read straight from the constraints is the whole model.
fn is_whole(project: &Project, parts: &Parts, model: &Model) -> bool {
    let Parts { plant, network, .. } = parts;
    let with_modes = project.activities.iter().filter(|own| own.modes.len() > 1).count();
    let sees_all_modes =
        with_modes >= plant.activities.iter().filter(|own| own.modes.len() > 1).count();
    // Without an `alternative`, nothing says that a presence is all there is to a mode.
    let has_alternatives = model.constraints.iter().any(|own| matches!(own, Constraint::Span(_)));
    let mut modes = project.activities.iter().flat_map(|own| &own.modes);
    let has_plain_modes = has_alternatives || modes.all(|mode| mode.present == Literal::TRUE);
    project.cost.is_some()
        && sees_all_modes
        && has_plain_modes
        && plant.is_textbook()
        && network.checked.is_empty()
        && FlowShop::of(parts).is_none()
}

impl Findings {
    /// Looks into a model.
    pub fn of(model: &Model) -> Self {
        let (parts, mut project) = (Parts::of(model), Project::of(model));
        let mut is_textbook = false;
        if let Some(parts) = &parts {
            is_textbook = project.as_ref().is_some_and(|own| is_whole(own, parts, model));
            if !is_textbook {
                project = Project::of_parts(parts).or(project);
            }
        }
        Self { parts, project, is_textbook }
    }

    /// Whether it has activities.
    pub fn is_plant(&self) -> bool {
        self.parts.as_ref().is_some_and(|parts| !parts.plant.activities.is_empty())
    }
}
