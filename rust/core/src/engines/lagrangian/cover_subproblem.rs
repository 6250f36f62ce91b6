//! One agent's cheapest bundles for her thresholds.

use super::effort;
use super::node::Threshold;
use crate::engines::knapsack::{Knapsack, MinCostCover};
use crate::support::budget::Meter;
use crate::{Decided, Weight};

#[derive(Clone)]
pub struct CoverSubproblem<W> {
    pub knapsack: Knapsack<W>,
    /// Her cheapest bundles, as positions among her items, end to end.
    bundles: Vec<usize>,
    /// Where the bundle for each threshold lies.
    spans: Vec<std::ops::Range<usize>>,
}

impl<W: Weight> Default for CoverSubproblem<W> {
    fn default() -> Self {
        Self { knapsack: Knapsack::new(), bundles: Vec::new(), spans: Vec::new() }
    }
}

impl<W: Weight> CoverSubproblem<W> {
    /// Lists a lower bound on the cost of each threshold that she can reach.
    pub fn price(
        &mut self,
        thresholds: &[Threshold<W>],
        held: W,
        costs: &mut Vec<(usize, i64)>,
        meter: &mut Meter,
    ) -> Decided<()> {
        costs.clear();
        self.bundles.clear();
        self.spans.clear();
        let (mut worth, mut cost, mut span) = (held, 0, 0..0);
        for threshold in thresholds {
            if worth < threshold.need {
                let mut objective =
                    MinCostCover::new(threshold.need - held, i64::MAX / 2, |best| best.cost);
                let complete = self.knapsack.search(&mut objective, None, effort(&self.knapsack));
                meter.spend(self.knapsack.work + self.knapsack.sorted.items.len())?;
                let Some(state) = objective.found else { break };
                cost = if complete {
                    state.cost
                } else {
                    objective.fractional_cost(&self.knapsack.sorted)
                };
                self.knapsack.list(&state, &mut self.bundles);
                (worth, span) = (held + state.weight, span.end..self.bundles.len());
            }
            costs.push((threshold.level, cost));
            self.spans.push(span.clone());
        }
        Ok(())
    }

    pub fn bundle(&self, costs: &[(usize, i64)], level: usize) -> &[usize] {
        &self.bundles[self.spans[costs.partition_point(|cost| cost.0 < level)].clone()]
    }

    /// Whether some bundle, with or without an item, may meet one of the needs within its allowance.
    pub fn find(
        &mut self,
        allowances: &[(W, i64)],
        position: usize,
        with: bool,
        bundle: &mut Vec<usize>,
        meter: &mut Meter,
    ) -> Decided<bool> {
        for &(need, allowance) in allowances {
            let mut objective = MinCostCover::new(need, allowance + 1, |_| i64::MIN / 2);
            let complete = self.knapsack.search(
                &mut objective,
                Some((position, with)),
                effort(&self.knapsack),
            );
            meter.spend(self.knapsack.work + self.knapsack.split)?;
            objective.found.inspect(|state| self.knapsack.list(state, bundle));
            if objective.found.is_some() || !complete {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
