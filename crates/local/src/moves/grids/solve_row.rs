//! Gives one row its best values, with all else as it is: a shortest path through the automaton of its rules.
//!
//! The network says what each value of each cell costs beyond those rules. Noise on these costs, in proportion to the
//! temperature, makes the move a draw among the good rows.

use std::rc::Rc;

use fastrand::Rng;
use lacuna_structure::grids::{Edge, Rule};

use super::Lines;
use super::rows::{Patterns, Row};
use crate::decisions::Plan;
use crate::moves::Move;
use crate::network::Evaluator;

/// The greatest noise on the cost of a value, over the temperature.
const NOISE: f64 = 2.0;

pub(super) struct SolveRow {
    lines: Lines,
    rows: Rc<[Row]>,
    /// By cell and option.
    costs: Vec<Vec<f32>>,
    /// By cell, and state before it: the least cost of the rest.
    rests: Vec<Vec<f32>>,
}

impl SolveRow {
    pub(super) fn new(lines: Lines, rows: Rc<[Row]>) -> Self {
        Self {
            costs: vec![Vec::new(); lines.length],
            rests: vec![Vec::new(); lines.length + 1],
            lines,
            rows,
        }
    }

    /// Finds out what each value of each cell would add to the cost and to the violations, but for the row's own rules.
    fn probe(
        &mut self,
        Row { rules, .. }: &Row,
        Patterns { kept, priced, .. }: &Patterns,
        plan: &mut Plan,
        rng: &mut Rng,
    ) {
        let noise = (NOISE * plan.temperature) as f32;
        let Plan { evaluator, prices, .. } = plan;
        let cost = |evaluator: &Evaluator| {
            let result =
                |rule: &Rule| evaluator.value(evaluator.program().nodes[rule.node].result.var);
            evaluator.cost() - priced.iter().map(|rule| rule.weight * result(rule)).sum::<i64>()
        };
        let (mark, before) = (evaluator.mark(), cost(evaluator));
        for ((var, values), costs) in rules.cells.iter().zip(&mut self.costs) {
            costs.clear();
            for &value in values {
                evaluator.set(*var, value);
                evaluator.evaluate();
                let rises = evaluator
                    .rises_since(mark)
                    .iter()
                    .filter(|rise| kept.binary_search(&rise.node).is_err());
                let rise: f64 = rises.map(|rise| prices.of(rise.node) * rise.amount as f64).sum();
                costs.push((cost(evaluator) - before) as f32 + rise as f32 + noise * rng.f32());
                evaluator.undo(mark);
            }
        }
    }
}

impl Move for SolveRow {
    fn is_screened(&self) -> bool {
        true
    }

    fn propose(&mut self, plan: &mut Plan, rng: &mut Rng) -> bool {
        let (line, _) = self.lines.pick(plan, rng);
        let row = &Rc::clone(&self.rows)[line];
        let Some(patterns) = row.patterns(plan) else { return false };
        self.probe(row, patterns, plan, rng);
        let (automaton, rules) = (&patterns.automaton, &row.rules);
        let total = |edge: &Edge, costs: &[f32], rests: &[f32]| {
            f32::from(edge.cost) + costs[usize::from(edge.option)] + rests[usize::from(edge.to)]
        };
        self.rests[automaton.layers.len()] = vec![0.0];
        for (cell, layer) in automaton.layers.iter().enumerate().rev() {
            let [rests, later] = &mut self.rests[cell..cell + 2] else { unreachable!() };
            rests.clear();
            rests.resize(layer.last().map_or(0, |edge| usize::from(edge.from) + 1), f32::INFINITY);
            for edge in layer {
                let (rest, total) =
                    (&mut rests[usize::from(edge.from)], total(edge, &self.costs[cell], later));
                *rest = if total < *rest { total } else { *rest };
            }
        }
        plan.spend(automaton.size() / 8);
        let mut state = 0;
        for (cell, (layer, (var, values))) in automaton.layers.iter().zip(&rules.cells).enumerate()
        {
            let edges = layer[layer.partition_point(|edge| edge.from < state)..]
                .iter()
                .take_while(|edge| edge.from == state);
            let total = |edge: &Edge| total(edge, &self.costs[cell], &self.rests[cell + 1]);
            let best =
                edges.min_by(|a, b| total(a).total_cmp(&total(b))).expect("each state leads on");
            plan.evaluator.set(*var, values[usize::from(best.option)]);
            state = best.to;
        }
        true
    }
}
