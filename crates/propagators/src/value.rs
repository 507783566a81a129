//! Taking one value from a view, which may have no literal for it.

use lacuna_core::{Bounds, Conflict, Context, Explanation, View};

/// Infers `view != value` where the domain can show that: at a bound, or through the value's literal.
pub(crate) fn exclude(
    context: &mut Context,
    view: View,
    value: i64,
    explain: impl FnOnce(&mut Explanation),
) -> Result<(), Conflict> {
    let (conclusion, edge) = match context.existing_equality(view, value) {
        Some(lit) => (context.meaning(!lit), None),
        None if value == context.lb(view) => (view.at_least(value + 1), Some(view.at_least(value))),
        None if value == context.ub(view) => (view.at_most(value - 1), Some(view.at_most(value))),
        None => return Ok(()),
    };
    context.infer_because(conclusion, |why| {
        edge.into_iter().for_each(|edge| why.add(edge));
        explain(why);
    })
}
