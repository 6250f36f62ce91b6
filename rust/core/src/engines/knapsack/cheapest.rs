//! The cheapest bundle that meets a need.

use super::{Aim, Basket, Item, Shelf};
use crate::Weight;

pub struct Cheapest<W> {
    need: W,
    /// Only bundles that cost less than this are of interest.
    ceiling: i64,
    /// Whether the first such bundle will do.
    any: bool,
    pub found: Option<Basket<W>>,
}

impl<W: Weight> Cheapest<W> {
    pub fn of_all(need: W) -> Self {
        Self { need, ceiling: i64::MAX / 2, any: false, found: None }
    }

    pub fn any_within(need: W, allowance: i64) -> Self {
        Self { need, ceiling: allowance + 1, any: true, found: None }
    }

    /// The least whole cost if items could be split. The shelf must hold more than nothing and
    /// enough for the need.
    pub fn fractional_cost(&self, shelf: &Shelf<W>) -> i64 {
        let split = shelf.before.partition_point(|&(weight, _)| weight < self.need) - 1;
        let ((weight, cost), item) = (shelf.before[split], shelf.items[split]);
        let part = (self.need - weight).times(W::of(item.price));
        let (mut low, mut high) = (0, item.price);
        while low < high {
            let middle = low.midpoint(high);
            if W::of(middle).times(item.weight) >= part { high = middle } else { low = middle + 1 }
        }
        cost + low
    }
}

impl<W: Weight> Aim<W> for Cheapest<W> {
    type Margins = [Option<Item<W>>; 2];

    #[inline]
    fn is_greedy_for(&self, _: &Item<W>, weight: W) -> bool {
        weight < self.need
    }

    #[inline]
    fn margins(&self, next_in: Option<&Item<W>>, next_out: Option<&Item<W>>) -> Self::Margins {
        [next_in.copied(), next_out.copied()]
    }

    #[inline]
    fn may_lead_on(&self, basket: &Basket<W>, [next_in, next_out]: &Self::Margins) -> bool {
        let (room, lack) = (self.ceiling - 1 - basket.cost, self.need - basket.weight);
        if lack > W::ZERO {
            room >= 0
                && next_in.is_some_and(|rate| {
                    lack.times(W::of(rate.price)) <= W::of(room).times(rate.weight)
                })
        } else {
            room >= 0
                || next_out.is_some_and(|rate| {
                    (-lack).times(W::of(rate.price)) >= W::of(-room).times(rate.weight)
                })
        }
    }

    #[inline]
    fn consider(&mut self, basket: Basket<W>) {
        if basket.weight >= self.need && basket.cost < self.ceiling {
            self.found = Some(basket);
            self.ceiling = if self.any { i64::MIN / 2 } else { basket.cost };
        }
    }
}
