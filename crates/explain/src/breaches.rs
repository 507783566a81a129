//! Which of the modeller's constraints the plans of local search break most often.

use lacuna_model::{Call, Map, Model, Origins, Var};

/// A count of broken constraints, by what the modeller calls them.
///
/// ```
/// let flatzinc = br#"var 1..3: x :: output_var; var 1..3: y :: output_var;
///     constraint int_lt(x, y) :: mzn_constraint_name("order"); constraint int_ne(y, 2); solve satisfy;"#;
/// let instance = lacuna_flatzinc::read_with_origins(flatzinc).unwrap();
///
/// let mut breaches = lacuna_explain::Breaches::new(&instance.model, &instance.origins.unwrap());
/// breaches.count(&[0]);
/// breaches.count(&[0, 1]);
/// assert_eq!(breaches.commonest(), [(2, "\"order\""), (1, "`int_ne` on `y`")]);
/// ```
#[derive(Clone, Debug, Default)]
pub struct Breaches {
    /// By constraint: the number of its label.
    numbers: Vec<Option<u32>>,
    /// Each with how many plans have broken a constraint that has it.
    labels: Vec<(usize, String)>,
    plans: usize,
}

/// What sets a call apart for the modeller.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Label<'a> {
    Name(&'a str),
    Line(&'a str, u32),
    /// The predicate, and a declaration that it is about.
    Predicate(&'a str, Option<&'a str>),
}

/// The first declaration that a call is about, given that of each variable.
fn subject<'a>(model: &Model, call: &Call, subjects: &[Option<&'a str>]) -> Option<&'a str> {
    let mut found = call.defines.and_then(|var| subjects[var.index()]);
    for constraint in &model.constraints[call.constraints.clone()] {
        constraint.for_each_var(|var| found = found.or(subjects[var.index()]));
    }
    found
}

/// By variable: its declaration, or else one that it is computed from.
fn subjects<'a>(model: &Model, origins: &'a Origins) -> Vec<Option<&'a str>> {
    /// Definitions mostly stand before their uses. This many passes follow those that do not.
    const PASSES: usize = 3;
    let declaration =
        |var: Var| origins.references.get(&var).map(|reference| reference.declaration.as_str());
    let mut subjects: Vec<_> =
        (0..model.domains.len()).map(Var::from_index).map(declaration).collect();
    for call in (0..PASSES).flat_map(|_| &origins.calls) {
        if let Some(var) = call.defines.filter(|var| subjects[var.index()].is_none()) {
            subjects[var.index()] = subject(model, call, &subjects);
        }
    }
    subjects
}

impl Breaches {
    /// A count of no plans yet.
    pub fn new(model: &Model, origins: &Origins) -> Self {
        let (subjects, mut known) = (subjects(model, origins), Map::default());
        let mut breaches = Self { numbers: vec![None; model.constraints.len()], ..Self::default() };
        for call in &origins.calls {
            let label = match (
                call.item_name.as_ref().or(call.expression_name.as_ref()),
                call.path.place(),
            ) {
                (Some(name), _) => Label::Name(name),
                (None, Some(place)) => Label::Line(&place.file, place.first.line),
                (None, None) => Label::Predicate(&call.predicate, subject(model, call, &subjects)),
            };
            let number = *known.entry(label).or_insert_with(|| {
                let text = match label {
                    Label::Name(name) => format!("\"{name}\""),
                    Label::Line(file, line) => format!("the constraint at {file}:{line}"),
                    Label::Predicate(predicate, Some(subject)) => {
                        format!("`{predicate}` on `{subject}`")
                    }
                    Label::Predicate(predicate, None) => format!("`{predicate}`"),
                };
                breaches.labels.push((0, text));
                breaches.labels.len() as u32 - 1
            });
            breaches.numbers[call.constraints.clone()].fill(Some(number));
        }
        breaches
    }

    /// Counts a plan that breaks the constraints in these places.
    pub fn count(&mut self, broken: &[usize]) {
        let mut numbers: Vec<_> =
            broken.iter().filter_map(|&place| *self.numbers.get(place)?).collect();
        numbers.sort_unstable();
        numbers.dedup();
        numbers.iter().for_each(|&number| self.labels[number as usize].0 += 1);
        self.plans += usize::from(!numbers.is_empty());
    }

    /// How many plans it has counted.
    pub fn plans(&self) -> usize {
        self.plans
    }

    /// The constraints that some plans have broken, each with how many have. The commonest come first.
    pub fn commonest(&self) -> Vec<(usize, &str)> {
        let broken = self.labels.iter().filter(|(count, _)| *count > 0);
        let mut broken: Vec<_> = broken.map(|(count, text)| (*count, text.as_str())).collect();
        broken.sort_by_key(|&(count, _)| std::cmp::Reverse(count));
        broken
    }
}
