//! The best bundle at integer prices, by dynamic programming on an expanding core (Pisinger, 1997,
//! "A minimal algorithm for the 0-1 knapsack problem").
//!
//! Near an equilibrium, many objects give an agent almost the same value for money. A depth-first
//! search drowns in their combinations, where this keeps only the states that no other beats in
//! both weight and cost. No table is indexed by weight, so weights may be of any size.

mod min_cost_cover;
mod sorted_items;

use crate::Weight;
pub use min_cost_cover::MinCostCover;
pub use sorted_items::{Item, SortedItems};

/// The greedy bundle with some items put in or taken out.
#[derive(Clone, Copy)]
pub struct State<W> {
    pub weight: W,
    pub cost: i64,
    /// A position in [`Knapsack::changes`].
    last_change: u32,
}

const UNCHANGED: u32 = u32::MAX;

impl<W: Weight> State<W> {
    #[inline]
    fn with(self, item: &Item<W>, put_in: bool) -> Self {
        let (weight, price) =
            if put_in { (item.weight, item.price) } else { (-item.weight, -item.price) };
        Self { weight: self.weight + weight, cost: self.cost + price, ..self }
    }
}

/// What a search is after. More weight and less cost never hurt.
pub trait Objective<W> {
    /// The rates at which a state can still be topped up and trimmed.
    type Rates;

    /// Whether the greedy bundle takes this item, which would bring it to `weight`.
    fn is_greedy_for(&self, item: &Item<W>, weight: W) -> bool;

    fn rates(&self, next_in: Option<&Item<W>>, next_out: Option<&Item<W>>) -> Self::Rates;

    /// Whether the state, changed by any amount at these rates, could be of interest.
    fn is_promising(&self, state: &State<W>, rates: &Self::Rates) -> bool;

    /// Sees each new state that is promising.
    fn consider(&mut self, state: State<W>);
}

/// A position among the items, and whether its item must be in the bundle or out of it.
pub type Forced = Option<(usize, bool)>;

#[derive(Clone)]
pub struct Knapsack<W> {
    pub sorted: SortedItems<W>,
    /// Heaviest and dearest first. After a complete search, all that are still of interest.
    pub states: Vec<State<W>>,
    /// About how many steps the last search took.
    pub work: usize,
    /// The greedy bundle is the items before this position.
    pub split: usize,
    forced: Forced,
    merged: Vec<State<W>>,
    /// A position among the items, and the change before it.
    changes: Vec<(u32, u32)>,
}

impl<W: Weight> Knapsack<W> {
    pub fn new() -> Self {
        let (states, merged, changes) = Default::default();
        Self {
            sorted: SortedItems::new(),
            states,
            work: 0,
            split: 0,
            forced: None,
            merged,
            changes,
        }
    }

    /// Returns whether the search was complete within `effort` steps.
    pub fn search(
        &mut self,
        objective: &mut impl Objective<W>,
        forced: Forced,
        effort: usize,
    ) -> bool {
        self.search_while(objective, forced, effort, |_, _| true)
    }

    /// Before each item, asks whether it `may_go_on` with so many states, and bytes.
    pub fn search_while(
        &mut self,
        objective: &mut impl Objective<W>,
        forced: Forced,
        effort: usize,
        mut may_go_on: impl FnMut(usize, usize) -> bool,
    ) -> bool {
        (self.forced, self.work) = (forced, 8);
        self.changes.clear();
        self.states.clear();
        let greedy = self.greedy(objective);
        let items = &self.sorted.items;
        let is_free = |at: &usize| forced.is_none_or(|forced| forced.0 != *at);
        let (mut ins, mut outs) =
            ((self.split..items.len()).filter(is_free), (0..self.split).rev().filter(is_free));
        let mut next = [outs.next(), ins.next()];
        let item = |at: Option<usize>| at.map(|at| &items[at]);
        let first_rates = objective.rates(item(next[1]), item(next[0]));
        if !objective.is_promising(&greedy, &first_rates) {
            return true;
        }
        objective.consider(greedy);
        self.states.push(greedy);
        let mut put_in = false;
        while !self.states.is_empty() {
            put_in = next[0].is_none() || (!put_in && next[1].is_some());
            let Some(position) = next[usize::from(put_in)] else { break };
            self.work += self.states.len();
            let bytes = 4 * size_of_val(&self.states[..]) + 2 * size_of_val(&self.changes[..]);
            if self.work > effort || !may_go_on(self.states.len(), bytes) {
                return false;
            }
            // An item is passed over if no state can make up for changing it.
            let matters = |&at: &usize| {
                objective.is_promising(&greedy.with(&items[at], put_in), &first_rates)
            };
            next[usize::from(put_in)] = if put_in { ins.find(matters) } else { outs.find(matters) };
            let rates = objective.rates(item(next[1]), item(next[0]));

            let (mut kept, mut changed, mut least) = (0, 0, i64::MAX);
            self.merged.clear();
            loop {
                let copy =
                    self.states.get(changed).map(|state| state.with(&items[position], put_in));
                let (mut state, is_new) = match (self.states.get(kept), copy) {
                    (Some(old), Some(new)) if (new.weight, old.cost) > (old.weight, new.cost) => {
                        (new, true)
                    }
                    (Some(&old), _) => (old, false),
                    (None, Some(new)) => (new, true),
                    (None, None) => break,
                };
                *(if is_new { &mut changed } else { &mut kept }) += 1;
                if state.cost < least && objective.is_promising(&state, &rates) {
                    if is_new {
                        self.changes.push((position as u32, state.last_change));
                        state.last_change = self.changes.len() as u32 - 1;
                        objective.consider(state);
                    }
                    self.merged.push(state);
                }
                least = least.min(state.cost);
            }
            std::mem::swap(&mut self.states, &mut self.merged);
        }
        true
    }

    pub fn object(&self, position: usize) -> usize {
        self.sorted.items[position].object as usize
    }

    /// Adds the positions of a state from the last search to `positions`, in no order.
    pub fn list(&self, state: &State<W>, positions: &mut Vec<usize>) {
        let start = positions.len();
        positions.extend(0..self.split);
        let forced =
            self.forced.filter(|&(at, within)| within != (at < self.split)).map(|forced| forced.0);
        let earlier = |&(_, before): &(u32, u32)| self.changes.get(before as usize).copied();
        let changes = std::iter::successors(earlier(&(0, state.last_change)), earlier);
        for position in changes.map(|change| change.0 as usize).chain(forced) {
            if position < self.split {
                positions[start + position] = usize::MAX
            } else {
                positions.push(position)
            }
        }
        positions.retain(|&position| position != usize::MAX);
    }

    fn greedy(&mut self, objective: &impl Objective<W>) -> State<W> {
        let SortedItems { items, prefix, .. } = &self.sorted;
        let up_to = |split: usize| {
            let state =
                State { weight: prefix[split].0, cost: prefix[split].1, last_change: UNCHANGED };
            let forced = self.forced.filter(|&(at, within)| within != (at < split));
            forced.map_or(state, |(at, within)| state.with(&items[at], within))
        };
        let (mut low, mut high) = (0, items.len());
        while low < high {
            let middle = low.midpoint(high);
            if objective.is_greedy_for(&items[middle], up_to(middle + 1).weight) {
                low = middle + 1
            } else {
                high = middle
            }
        }
        self.split = low;
        up_to(low)
    }
}
