//! An allocation under test, and what its agents would buy at given prices.

use super::separation::{Query, SeparationOracle};
use super::{Evidence, Rows};
use crate::support::budget::{Meter, check_memory};
use crate::{Budget, Decided, Instance, Weight};

/// The largest budget, in the whole units that proposed prices are rounded to.
const FINE: i64 = 1_000_000_000_000;
/// The effort of a search that is only after useful rows.
pub(super) const QUICK: usize = 4_000;

/// The search for prices at which an allocation is an equilibrium.
pub struct PriceSearch<'a, W> {
    pub(super) instance: &'a Instance<W>,
    pub(super) owners: &'a [usize],
    pub(super) budget: &'a Budget,
    pub(super) bundles: Vec<Vec<usize>>,
    pub(super) utilities: Vec<W>,
    /// Budgets are in proportion to these.
    pub(super) entitlements: Vec<u64>,
    pub(super) largest_entitlement: u64,
    /// How many rows an agent adds at a time.
    pub(super) rows_per_agent: usize,
    oracle: SeparationOracle<W>,
    meter: Meter<'a>,
}

impl<'a, W: Weight> PriceSearch<'a, W> {
    pub fn new(instance: &'a Instance<W>, owners: &'a [usize], budget: &'a Budget) -> Self {
        Self {
            instance,
            owners,
            budget,
            bundles: instance.bundles(owners),
            utilities: instance.utilities(owners),
            entitlements: vec![1; instance.agents()],
            largest_entitlement: 1,
            rows_per_agent: (owners.len() / instance.agents()).clamp(2, 8),
            oracle: SeparationOracle::new(),
            meter: budget.meter(),
        }
    }

    /// With unequal budgets, of which the largest is 1. An agent with an empty bundle must hold an
    /// object that nobody values, whose price stands for her unspent budget.
    pub fn with_entitlements(self, entitlements: &[u64]) -> Self {
        let largest_entitlement = entitlements.iter().copied().max().unwrap_or(1);
        Self { entitlements: entitlements.to_vec(), largest_entitlement, ..self }
    }

    pub(super) fn income(&self, agent: usize) -> f64 {
        self.entitlements[agent] as f64 / self.largest_entitlement as f64
    }

    /// The most that she can pay in whole prices, where the largest budget is `largest`.
    pub(super) fn whole_income(&self, agent: usize, largest: i64) -> i64 {
        match self.entitlements[agent] {
            entitlement if entitlement == self.largest_entitlement => largest,
            entitlement => {
                let scaled = i128::from(largest) * i128::from(entitlement);
                (scaled / i128::from(self.largest_entitlement)) as i64
            }
        }
    }

    /// Adds to `rows` some of the cheapest better bundles with a margin below `target`. If none of
    /// them is affordable, searches on until one is, or the prices are proven an equilibrium.
    pub(super) fn separate(
        &mut self,
        rows: &mut Rows,
        prices: &[f64],
        target: f64,
    ) -> Decided<Option<Evidence<W>>> {
        let whole = self.rounded(prices, FINE);
        let ceiling = FINE + 1 + (target.clamp(0.0, 1.0) * FINE as f64) as i64;
        let mut query = Query { ceiling, count: self.rows_per_agent, effort: QUICK };
        let mut least = ceiling;
        let mut doubtful: Vec<_> = (0..self.bundles.len()).collect();
        let mut holds = vec![false; whole.len()];
        while least > FINE {
            if doubtful.is_empty() {
                return Ok(Some(priced(&whole, FINE)));
            }
            for agent in std::mem::take(&mut doubtful) {
                // Costs are compared as if everybody had the largest budget.
                let poorer_by = FINE - self.whole_income(agent, FINE);
                let hers = Query { ceiling: query.ceiling - poorer_by, ..query };
                if !self.search(agent, &whole, hers)? {
                    doubtful.push(agent);
                }
                least = self.oracle.least_cost().map_or(least, |cost| least.min(cost + poorer_by));
                self.oracle.for_each_found(&mut holds, |holds| {
                    let gets = (0..holds.len()).filter(|&o| holds[o] && self.owners[o] != agent);
                    let gives = self.bundles[agent].iter().copied().filter(|&own| !holds[own]);
                    rows.insert(agent, gets, gives);
                });
                check_memory(4 * rows.terms() * size_of::<usize>())?;
            }
            query = Query { ceiling: FINE + 1, effort: query.effort.saturating_mul(8), ..query };
        }
        let margin = (least - FINE) as f64 / FINE as f64;
        if rows.best.as_ref().is_none_or(|(best, _)| margin > *best) {
            rows.best = Some((margin, prices.to_vec()));
        }
        Ok(None)
    }

    /// Whether a search of this effort proves that nobody can afford a better bundle.
    pub(super) fn is_equilibrium(&mut self, prices: &[i64], income: i64, effort: usize) -> bool {
        (0..self.bundles.len()).all(|agent| {
            let query = Query { ceiling: self.whole_income(agent, income) + 1, count: 1, effort };
            self.search(agent, prices, query) == Ok(true) && self.oracle.least_cost().is_none()
        })
    }

    /// Whether the search for bundles that the agent prefers to her own was complete.
    fn search(&mut self, agent: usize, prices: &[i64], query: Query) -> Decided<bool> {
        let wish = (self.instance.row(agent), self.utilities[agent] + W::ONE);
        self.oracle.search(wish, prices, query, &mut self.meter)
    }
}

pub(super) fn priced<W: Weight>(prices: &[i64], income: i64) -> Evidence<W> {
    Evidence::Prices(prices.iter().map(|&price| (W::of(price), W::of(income))).collect())
}
