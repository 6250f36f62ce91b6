//! The cheapest bundles that meet a need, by dynamic programming outwards from the greedy one.
//!
//! Near an equilibrium, many objects give a buyer almost the same value for money. A depth-first
//! search drowns in their combinations, where this one keeps only those that no other beats in
//! both weight and cost.

use crate::engines::knapsack::{Item, Shelf};
use crate::support::budget::{Meter, check_memory};
use crate::{Decided, Weight};

/// The greedy bundle with some items put in or taken out.
#[derive(Clone, Copy)]
struct Basket<W> {
    /// Its weight less the need.
    surplus: W,
    cost: i64,
    /// A position in [`Shopper::changes`].
    last_change: u32,
}

const UNCHANGED: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Errand {
    /// Only bundles that cost less than this are of interest.
    pub ceiling: i64,
    /// How many of the cheapest to keep.
    pub count: usize,
    /// How many baskets to look at before giving up.
    pub effort: usize,
}

pub(super) struct Shopper<W> {
    shelf: Shelf<W>,
    /// The greedy bundle is the items before this position: one more would meet the need.
    split: usize,
    errand: Errand,
    /// Heaviest and dearest first.
    baskets: Vec<Basket<W>>,
    merged: Vec<Basket<W>>,
    /// A position on the shelf, and the change before it.
    changes: Vec<(u32, u32)>,
    /// Cheapest first.
    found: Vec<Basket<W>>,
}

impl<W: Weight> Shopper<W> {
    pub fn new() -> Self {
        Self {
            shelf: Shelf::new(),
            split: 0,
            errand: Errand { ceiling: 0, count: 0, effort: 0 },
            baskets: Vec::new(),
            merged: Vec::new(),
            changes: Vec::new(),
            found: Vec::new(),
        }
    }

    /// Whether the search was complete, so that the cheapest bundle under the ceiling, if there is
    /// one, was found. The need must be positive.
    pub fn search(
        &mut self,
        (weights, need): (&[W], W),
        prices: &[i64],
        errand: Errand,
        meter: &mut Meter,
    ) -> Decided<bool> {
        meter.spend(prices.len())?;
        let items = weights.iter().zip(prices).zip(0..);
        let items = items.map(|((&weight, &price), object)| Item { weight, price, object });
        self.shelf.stock(items.filter(|item| item.weight > W::ZERO));
        self.split = self.shelf.before.partition_point(|&(weight, _)| weight < need) - 1;
        self.errand = errand;
        self.found.clear();
        self.changes.clear();
        self.baskets.clear();
        let Some(&marginal) = self.shelf.items.get(self.split) else { return Ok(true) };
        let (weight, cost) = self.shelf.before[self.split];
        let greedy = Basket { surplus: weight - need, cost, last_change: UNCHANGED };
        self.baskets.push(greedy);

        let (mut low, mut high, mut spent) = (self.split, self.split, 0);
        while !self.baskets.is_empty() && (low > 0 || high < self.shelf.items.len()) {
            let adding = low == 0
                || (high < self.shelf.items.len() && high - self.split <= self.split - low);
            let position = if adding { high } else { low - 1 };
            (low, high) = (low.min(position), high.max(position + 1));
            let Item { weight, price, .. } = self.shelf.items[position];
            let change = if adding { (weight, price) } else { (-weight, -price) };
            if !self.may_pay(greedy.with(change), &marginal) {
                continue;
            }
            spent += self.baskets.len();
            if spent > errand.effort {
                return Ok(false);
            }
            let held = 4 * self.baskets.len() * size_of::<Basket<W>>();
            check_memory(held + 2 * size_of_val(self.changes.as_slice()))?;
            self.branch(position, change, (low, high), meter)?;
        }
        Ok(true)
    }

    /// The cost of the cheapest bundle found.
    pub fn least_cost(&self) -> Option<i64> {
        self.found.first().map(|basket| basket.cost)
    }

    /// Calls `visit` for each bundle found, with whether it holds each object.
    pub fn for_each_found(&self, holds: &mut [bool], mut visit: impl FnMut(&[bool])) {
        for basket in &self.found {
            holds.fill(false);
            let items = &self.shelf.items;
            items[..self.split].iter().for_each(|item| holds[item.object as usize] = true);
            let mut change = basket.last_change;
            while let Some(&(position, before)) = self.changes.get(change as usize) {
                holds[items[position as usize].object as usize] ^= true;
                change = before;
            }
            visit(holds);
        }
    }

    /// Merges the baskets with their changed copies. Items `low..high` are then decided.
    fn branch(
        &mut self,
        position: usize,
        change: (W, i64),
        (low, high): (usize, usize),
        meter: &mut Meter,
    ) -> Decided<()> {
        let next_out = low.checked_sub(1).map(|position| self.shelf.items[position]);
        let next_in = self.shelf.items.get(high).copied();
        let baskets = std::mem::take(&mut self.baskets);
        let (mut kept, mut changed, mut least) = (0, 0, i64::MAX);
        self.merged.clear();
        loop {
            meter.spend(1)?;
            let copy = baskets.get(changed).map(|basket| basket.with(change));
            let (mut basket, is_new) = match (baskets.get(kept), copy) {
                (Some(old), Some(new)) if (new.surplus, old.cost) > (old.surplus, new.cost) => {
                    (new, true)
                }
                (Some(&old), _) => (old, false),
                (None, Some(new)) => (new, true),
                (None, None) => break,
            };
            *(if is_new { &mut changed } else { &mut kept }) += 1;
            if basket.cost >= least {
                continue;
            }
            least = basket.cost;
            let enough = basket.surplus >= W::ZERO;
            let is_find = is_new && enough && basket.cost < self.errand.ceiling;
            let next = if enough { &next_out } else { &next_in };
            let goes_on = next.as_ref().is_some_and(|next| self.may_pay(basket, next));
            if is_new && (is_find || goes_on) {
                self.changes.push((position as u32, basket.last_change));
                basket.last_change = self.changes.len() as u32 - 1;
            }
            if is_find {
                self.record(basket);
            }
            if goes_on {
                self.merged.push(basket);
            }
        }
        self.baskets = std::mem::replace(&mut self.merged, baskets);
        Ok(())
    }

    /// Whether the basket would be under the ceiling, were it topped up or trimmed to the need at
    /// this item's price per weight.
    #[inline]
    fn may_pay(&self, basket: Basket<W>, rate: &Item<W>) -> bool {
        let room = self.errand.ceiling - 1 - basket.cost;
        let adjustment = basket.surplus.abs().times(W::of(rate.price));
        let allowance = W::of(room.abs()).times(rate.weight);
        if basket.surplus < W::ZERO {
            room >= 0 && adjustment <= allowance
        } else {
            room >= 0 || adjustment >= allowance
        }
    }

    fn record(&mut self, basket: Basket<W>) {
        self.found.insert(self.found.partition_point(|other| other.cost <= basket.cost), basket);
        self.found.truncate(self.errand.count);
        if let Some(last) = self.found.get(self.errand.count - 1) {
            self.errand.ceiling = last.cost;
        }
    }
}

impl<W: Weight> Basket<W> {
    #[inline]
    fn with(self, (weight, price): (W, i64)) -> Self {
        Self { surplus: self.surplus + weight, cost: self.cost + price, ..self }
    }
}
