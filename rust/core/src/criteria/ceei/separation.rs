//! The separation oracle: an agent's cheapest bundles among those that she prefers to her own.

use crate::engines::knapsack::{Item, Knapsack, MinCostCover, State};
use crate::support::budget::{Meter, check_memory};
use crate::{Decided, Weight};

#[derive(Clone, Copy)]
pub(super) struct Query {
    /// Only bundles that cost less than this are of interest.
    pub ceiling: i64,
    /// How many of the cheapest to keep.
    pub count: usize,
    /// How many states to look at before giving up.
    pub effort: usize,
}

pub(super) struct SeparationOracle<W> {
    knapsack: Knapsack<W>,
    /// Cheapest first.
    found: Vec<State<W>>,
}

impl<W: Weight> SeparationOracle<W> {
    pub fn new() -> Self {
        Self { knapsack: Knapsack::new(), found: Vec::new() }
    }

    /// Whether the search was complete, so that the cheapest bundle under the ceiling, if there is
    /// one, was found.
    pub fn search(
        &mut self,
        (weights, need): (&[W], W),
        prices: &[i64],
        Query { ceiling, count, effort }: Query,
        meter: &mut Meter,
    ) -> Decided<bool> {
        meter.spend(prices.len())?;
        let items = weights.iter().zip(prices).zip(0..);
        let items = items.map(|((&weight, &price), object)| Item { weight, price, object });
        self.knapsack.sorted.load(items.filter(|item| item.weight > W::ZERO));
        self.found.clear();
        let keep = |state: State<W>| {
            self.found.insert(self.found.partition_point(|other| other.cost <= state.cost), state);
            self.found.truncate(count);
            self.found.get(count - 1).map_or(ceiling, |last| last.cost)
        };
        let mut limits = Ok(());
        let may_go_on = |states, bytes| {
            limits = meter.spend(2 * states).and(check_memory(bytes));
            limits.is_ok()
        };
        let mut cover = MinCostCover::new(need, ceiling, keep);
        let complete = self.knapsack.search_while(&mut cover, None, effort, may_go_on);
        limits.map(|()| complete)
    }

    /// The cost of the cheapest bundle found.
    pub fn least_cost(&self) -> Option<i64> {
        self.found.first().map(|state| state.cost)
    }

    /// Calls `visit` for each bundle found, with whether it holds each object.
    pub fn for_each_found(&self, holds: &mut [bool], mut visit: impl FnMut(&[bool])) {
        let mut positions = Vec::new();
        for state in &self.found {
            holds.fill(false);
            self.knapsack.list(state, &mut positions);
            positions.drain(..).for_each(|at| holds[self.knapsack.object(at)] = true);
            visit(holds);
        }
    }
}
