//! The best bundle at integer prices, by dynamic programming outwards from the greedy one.
//!
//! Near an equilibrium, many objects give a buyer almost the same value for money. A depth-first
//! search drowns in their combinations, where this keeps only the baskets that no other beats in
//! both weight and cost. No table is indexed by weight, so weights may be of any size.

mod cheapest;
mod shelf;

use crate::Weight;
pub use cheapest::Cheapest;
pub use shelf::{Item, Shelf};

/// The greedy bundle with some items put in or taken out.
#[derive(Clone, Copy)]
pub struct Basket<W> {
    pub weight: W,
    pub cost: i64,
    /// A position in [`Knapsack::changes`].
    last_change: u32,
}

const UNCHANGED: u32 = u32::MAX;

impl<W: Weight> Basket<W> {
    #[inline]
    fn with(self, item: &Item<W>, put_in: bool) -> Self {
        let (weight, price) =
            if put_in { (item.weight, item.price) } else { (-item.weight, -item.price) };
        Self { weight: self.weight + weight, cost: self.cost + price, ..self }
    }
}

/// What a buyer is after. More weight and less cost never hurt.
pub trait Aim<W> {
    /// The rates at which a basket can still be topped up and trimmed.
    type Margins;

    /// Whether the greedy bundle takes this item, which would bring it to `weight`.
    fn is_greedy_for(&self, item: &Item<W>, weight: W) -> bool;

    fn margins(&self, next_in: Option<&Item<W>>, next_out: Option<&Item<W>>) -> Self::Margins;

    /// Whether the basket, changed by any amount at these rates, could be of interest.
    fn may_lead_on(&self, basket: &Basket<W>, margins: &Self::Margins) -> bool;

    /// Sees each new basket that may lead on.
    fn consider(&mut self, basket: Basket<W>);
}

/// A position on the shelf, and whether its item must be in the bundle or out of it.
pub type Forced = Option<(usize, bool)>;

pub struct Knapsack<W> {
    pub shelf: Shelf<W>,
    /// Heaviest and dearest first. After a complete search, all that are still of interest.
    pub baskets: Vec<Basket<W>>,
    /// About how many steps the last search took.
    pub work: usize,
    /// The greedy bundle is the items before this position.
    pub split: usize,
    forced: Forced,
    merged: Vec<Basket<W>>,
    /// A position on the shelf, and the change before it.
    changes: Vec<(u32, u32)>,
}

impl<W: Weight> Knapsack<W> {
    pub fn new() -> Self {
        let (baskets, merged, changes) = Default::default();
        Self { shelf: Shelf::new(), baskets, work: 0, split: 0, forced: None, merged, changes }
    }

    /// Returns whether the search was complete within `effort` steps.
    pub fn search<A: Aim<W>>(&mut self, aim: &mut A, forced: Forced, effort: usize) -> bool {
        (self.forced, self.work) = (forced, 8);
        self.changes.clear();
        self.baskets.clear();
        let greedy = self.greedy(aim);
        let items = &self.shelf.items;
        let is_free = |at: &usize| forced.is_none_or(|forced| forced.0 != *at);
        let (mut ins, mut outs) =
            ((self.split..items.len()).filter(is_free), (0..self.split).rev().filter(is_free));
        let mut next = [outs.next(), ins.next()];
        let item = |at: Option<usize>| at.map(|at| &items[at]);
        let first_margins = aim.margins(item(next[1]), item(next[0]));
        if !aim.may_lead_on(&greedy, &first_margins) {
            return true;
        }
        aim.consider(greedy);
        self.baskets.push(greedy);
        let mut put_in = false;
        while !self.baskets.is_empty() {
            put_in = next[0].is_none() || (!put_in && next[1].is_some());
            let Some(position) = next[usize::from(put_in)] else { break };
            self.work += self.baskets.len();
            if self.work > effort {
                return false;
            }
            // An item is passed over if no basket can make up for changing it.
            let matters =
                |&at: &usize| aim.may_lead_on(&greedy.with(&items[at], put_in), &first_margins);
            next[usize::from(put_in)] = if put_in { ins.find(matters) } else { outs.find(matters) };
            let margins = aim.margins(item(next[1]), item(next[0]));

            let (mut kept, mut changed, mut least) = (0, 0, i64::MAX);
            self.merged.clear();
            loop {
                let copy =
                    self.baskets.get(changed).map(|basket| basket.with(&items[position], put_in));
                let (mut basket, is_new) = match (self.baskets.get(kept), copy) {
                    (Some(old), Some(new)) if (new.weight, old.cost) > (old.weight, new.cost) => {
                        (new, true)
                    }
                    (Some(&old), _) => (old, false),
                    (None, Some(new)) => (new, true),
                    (None, None) => break,
                };
                *(if is_new { &mut changed } else { &mut kept }) += 1;
                if basket.cost < least && aim.may_lead_on(&basket, &margins) {
                    if is_new {
                        self.changes.push((position as u32, basket.last_change));
                        basket.last_change = self.changes.len() as u32 - 1;
                        aim.consider(basket);
                    }
                    self.merged.push(basket);
                }
                least = least.min(basket.cost);
            }
            std::mem::swap(&mut self.baskets, &mut self.merged);
        }
        true
    }

    /// Adds the shelf positions of a basket from the last search to `positions`, in no order.
    pub fn list(&self, basket: &Basket<W>, positions: &mut Vec<usize>) {
        let start = positions.len();
        positions.extend(0..self.split);
        let forced =
            self.forced.filter(|&(at, within)| within != (at < self.split)).map(|forced| forced.0);
        let earlier = |&(_, before): &(u32, u32)| self.changes.get(before as usize).copied();
        let changes = std::iter::successors(earlier(&(0, basket.last_change)), earlier);
        for position in changes.map(|change| change.0 as usize).chain(forced) {
            if position < self.split {
                positions[start + position] = usize::MAX
            } else {
                positions.push(position)
            }
        }
        positions.retain(|&position| position != usize::MAX);
    }

    fn greedy(&mut self, aim: &impl Aim<W>) -> Basket<W> {
        let Shelf { items, before, .. } = &self.shelf;
        let up_to = |split: usize| {
            let basket =
                Basket { weight: before[split].0, cost: before[split].1, last_change: UNCHANGED };
            let forced = self.forced.filter(|&(at, within)| within != (at < split));
            forced.map_or(basket, |(at, within)| basket.with(&items[at], within))
        };
        let (mut low, mut high) = (0, items.len());
        while low < high {
            let middle = low.midpoint(high);
            if aim.is_greedy_for(&items[middle], up_to(middle + 1).weight) {
                low = middle + 1
            } else {
                high = middle
            }
        }
        self.split = low;
        up_to(low)
    }
}
