//! An allocation under test, and what its agents would buy at given prices.

use super::{Evidence, Rows};
use crate::knapsack::{Item, Knapsack, Query};
use crate::{Budget, Decided, Instance, Weight};

/// The budget, in the whole units that proposed prices are rounded to.
pub(super) const FINE: i64 = 1_000_000_000_000;
/// The steps of a knapsack that is only after useful rows.
pub(super) const QUICK: usize = 2_000;

pub struct Market<'a, W> {
    pub(super) instance: &'a Instance<W>,
    pub(super) owners: &'a [usize],
    pub(super) budget: &'a Budget,
    pub(super) bundles: Vec<Vec<usize>>,
    pub(super) utilities: Vec<W>,
    knapsack: Knapsack<W>,
}

impl<'a, W: Weight> Market<'a, W> {
    pub fn new(instance: &'a Instance<W>, owners: &'a [usize], budget: &'a Budget) -> Self {
        let (bundles, utilities) = (instance.bundles(owners), instance.utilities(owners));
        Self { instance, owners, budget, bundles, utilities, knapsack: Knapsack::default() }
    }

    /// Adds to `rows` each agent's `count` cheapest better bundles with a margin below `target`.
    /// If none of them is affordable, proves that no other is.
    pub(super) fn shop(
        &mut self,
        rows: &mut Rows,
        prices: &[f64],
        target: f64,
        count: usize,
    ) -> Decided<Option<Evidence<W>>> {
        let whole = self.rounded(prices, FINE);
        let ceiling = FINE + 1 + (target.max(0.0) * FINE as f64) as i64;
        let mut least = ceiling;
        let mut doubtful = Vec::new();
        for agent in 0..self.bundles.len() {
            let at_least;
            (at_least, least) = {
                let (bound, found) = self.browse(rows, agent, &whole, ceiling, count, QUICK)?;
                (bound, least.min(found))
            };
            doubtful.extend((at_least <= FINE).then_some(agent));
        }
        let mut steps = QUICK;
        while least > FINE {
            let Some(&agent) = doubtful.last() else { return Ok(Some(priced(&whole, FINE))) };
            steps *= 4;
            let (at_least, found) = self.browse(rows, agent, &whole, FINE + 1, 1, steps)?;
            least = least.min(found);
            if at_least > FINE {
                doubtful.pop();
                steps = QUICK;
            }
        }
        let margin = (least - FINE) as f64 / FINE as f64;
        if rows.best.as_ref().is_none_or(|(best, _)| margin > *best) {
            rows.best = Some((margin, prices.to_vec()));
        }
        Ok(None)
    }

    pub(super) fn browse(
        &mut self,
        rows: &mut Rows,
        agent: usize,
        prices: &[i64],
        ceiling: i64,
        count: usize,
        steps: usize,
    ) -> Decided<(i64, i64)> {
        self.budget.check()?;
        let items = self.instance.row(agent).iter().zip(prices).zip(0..);
        let items = items.map(|((&weight, &price), object)| Item { weight, price, object });
        self.knapsack.stock(items.filter(|item| item.weight > W::ZERO));
        let need = self.utilities[agent] + W::ONE;
        let query = Query { need, ceiling, without: None, any: false, steps };
        let (cost, bundles) = self.knapsack.cheapest_few(query, count);
        for bundle in bundles {
            let gets = bundle.iter().filter(|&&object| self.owners[object] != agent);
            let gives = self.bundles[agent].iter().filter(|own| bundle.binary_search(own).is_err());
            rows.insert(agent, gets.copied(), gives.copied());
        }
        Ok((cost.at_least, cost.found))
    }
}

pub(super) fn priced<W: Weight>(prices: &[i64], income: i64) -> Evidence<W> {
    Evidence::Prices(prices.iter().map(|&price| (W::of(price), W::of(income))).collect())
}
