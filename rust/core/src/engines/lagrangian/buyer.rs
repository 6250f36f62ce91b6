//! One agent's cheapest bundles for the rungs of her ladder.

use super::effort;
use super::node::Rung;
use crate::engines::knapsack::{Cheapest, Knapsack};
use crate::support::budget::Meter;
use crate::{Decided, Weight};

pub struct Buyer<W> {
    pub knapsack: Knapsack<W>,
    /// Her cheapest bundles, as positions on the shelf, end to end.
    bundles: Vec<usize>,
    /// Where the bundle for each rung lies.
    spans: Vec<std::ops::Range<usize>>,
}

impl<W: Weight> Default for Buyer<W> {
    fn default() -> Self {
        Self { knapsack: Knapsack::new(), bundles: Vec::new(), spans: Vec::new() }
    }
}

impl<W: Weight> Buyer<W> {
    /// Lists a lower bound on the cost of each rung that she can reach.
    pub fn price(
        &mut self,
        ladder: &[Rung<W>],
        held: W,
        costs: &mut Vec<(usize, i64)>,
        meter: &mut Meter,
    ) -> Decided<()> {
        costs.clear();
        self.bundles.clear();
        self.spans.clear();
        let (mut worth, mut cost, mut span) = (held, 0, 0..0);
        for rung in ladder {
            if worth < rung.need {
                let mut aim = Cheapest::of_all(rung.need - held);
                let complete = self.knapsack.search(&mut aim, None, effort(&self.knapsack));
                meter.spend(self.knapsack.work + self.knapsack.shelf.items.len())?;
                let Some(basket) = aim.found else { break };
                cost =
                    if complete { basket.cost } else { aim.fractional_cost(&self.knapsack.shelf) };
                self.knapsack.list(&basket, &mut self.bundles);
                (worth, span) = (held + basket.weight, span.end..self.bundles.len());
            }
            costs.push((rung.level, cost));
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
            let mut aim = Cheapest::any_within(need, allowance);
            let complete =
                self.knapsack.search(&mut aim, Some((position, with)), effort(&self.knapsack));
            meter.spend(self.knapsack.work + self.knapsack.split)?;
            aim.found.inspect(|basket| self.knapsack.list(basket, bundle));
            if aim.found.is_some() || !complete {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
