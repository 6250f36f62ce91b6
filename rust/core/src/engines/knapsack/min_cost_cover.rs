//! The cheapest bundle that meets a need.

use super::{Item, Objective, SortedItems, State};
use crate::Weight;

pub struct MinCostCover<W, F> {
    need: W,
    /// Only bundles that cost less than this are of interest.
    ceiling: i64,
    /// Sees each such bundle, and gives the ceiling from then on.
    lower: F,
    /// The last of them.
    pub found: Option<State<W>>,
}

impl<W: Weight, F: FnMut(State<W>) -> i64> MinCostCover<W, F> {
    pub fn new(need: W, ceiling: i64, lower: F) -> Self {
        Self { need, ceiling, lower, found: None }
    }

    /// The least whole cost if items could be split. The need must be positive, and within reach.
    pub fn fractional_cost(&self, sorted: &SortedItems<W>) -> i64 {
        let split = sorted.prefix.partition_point(|&(weight, _)| weight < self.need) - 1;
        let ((weight, cost), item) = (sorted.prefix[split], sorted.items[split]);
        let part = (self.need - weight).times(W::of(item.price));
        let (mut low, mut high) = (0, item.price);
        while low < high {
            let middle = low.midpoint(high);
            if W::of(middle).times(item.weight) >= part { high = middle } else { low = middle + 1 }
        }
        cost + low
    }
}

impl<W: Weight, F: FnMut(State<W>) -> i64> Objective<W> for MinCostCover<W, F> {
    type Rates = [Option<Item<W>>; 2];

    #[inline]
    fn is_greedy_for(&self, _: &Item<W>, weight: W) -> bool {
        weight < self.need
    }

    #[inline]
    fn rates(&self, next_in: Option<&Item<W>>, next_out: Option<&Item<W>>) -> Self::Rates {
        [next_in.copied(), next_out.copied()]
    }

    #[inline]
    fn is_promising(&self, state: &State<W>, [next_in, next_out]: &Self::Rates) -> bool {
        let (room, lack) = (self.ceiling - 1 - state.cost, self.need - state.weight);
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
    fn consider(&mut self, state: State<W>) {
        if state.weight >= self.need && state.cost < self.ceiling {
            self.found = Some(state);
            self.ceiling = (self.lower)(state);
        }
    }
}
