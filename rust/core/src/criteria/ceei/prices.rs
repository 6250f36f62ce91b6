//! From proposed prices to exact ones.

use super::price_search::{QUICK, priced};
use super::{Evidence, PriceSearch, Rows};
use crate::{Decided, Weight};

/// Denominators that people read easily.
const ROUND: [i64; 12] =
    [1, 2, 4, 5, 10, 20, 100, 1_000, 10_000, 100_000, 1_000_000, 1_000_000_000];

impl<W: Weight> PriceSearch<'_, W> {
    /// Exact prices close to the proposed ones, if those are close to an equilibrium.
    pub fn confirm_prices(&mut self, proposed: &[f64]) -> Decided<Option<Evidence<W>>> {
        let mut prices = proposed.to_vec();
        self.normalise(&mut prices);
        self.separate(&mut Rows::default(), &prices, 0.0)
    }

    /// Prices each object at its share of its owner's utility. If it is no greater a share of
    /// anybody else's, then no bundle is worth more per unit of price to an agent than her own.
    /// The margin can be far too small for floating point to find these prices.
    pub(super) fn proportional_prices(&self) -> Option<Evidence<W>> {
        let price = |(object, &owner): (usize, &usize)| {
            let (price, income) = (self.instance.weight(owner, object), self.utilities[owner]);
            let income = income.max(W::ONE);
            let no_bargain = |(agent, &utility): (usize, &W)| {
                let weight = self.instance.weight(agent, object);
                weight.times(income) <= price.times(utility)
            };
            self.utilities.iter().enumerate().all(no_bargain).then_some((price, income))
        };
        self.owners.iter().enumerate().map(price).collect::<Option<_>>().map(Evidence::Prices)
    }

    /// Equilibrium prices close to these, with a small denominator.
    pub(super) fn rounder_prices(&mut self, exact: &[(W, W)]) -> Option<Evidence<W>> {
        let mut prices: Vec<_> = exact.iter().map(|(a, b)| a.approx() / b.approx()).collect();
        self.normalise(&mut prices);
        ROUND.into_iter().find_map(|income| {
            let whole = self.rounded(&prices, income);
            self.is_equilibrium(&whole, income, 100 * QUICK).then(|| priced(&whole, income))
        })
    }

    /// Each object at about its share of its owner's utility, and none quite free.
    pub(super) fn initial_prices(&self) -> Vec<f64> {
        let share = |(object, &owner): (usize, &usize)| {
            let floor = 1e-3 * self.utilities[owner].approx() / self.bundles[owner].len() as f64;
            self.instance.weight(owner, object).approx() + floor
        };
        let mut prices: Vec<_> = self.owners.iter().enumerate().map(share).collect();
        self.normalise(&mut prices);
        prices
    }

    /// Makes any numbers into prices at which every bundle costs its owner's budget.
    pub(super) fn normalise(&self, prices: &mut [f64]) {
        for (agent, bundle) in self.bundles.iter().enumerate() {
            let mut cost = 0.0;
            for &object in bundle {
                let price = &mut prices[object];
                *price = if price.is_finite() { price.clamp(1e-100, 1e100) } else { 1e-100 };
                cost += *price;
            }
            cost /= self.income(agent);
            bundle.iter().for_each(|&object| prices[object] /= cost);
        }
    }

    /// Whole prices at which everybody can afford her bundle, whatever was proposed.
    pub(super) fn rounded(&self, prices: &[f64], income: i64) -> Vec<i64> {
        let mut whole = vec![0; prices.len()];
        for (agent, bundle) in self.bundles.iter().enumerate() {
            let (mut cost, mut spent, most) = (0.0, 0, self.whole_income(agent, income));
            for &object in bundle {
                cost += prices[object];
                let total = ((cost * income as f64 + 0.5) as i64).clamp(spent, most);
                whole[object] = total - std::mem::replace(&mut spent, total);
            }
        }
        whole
    }
}
