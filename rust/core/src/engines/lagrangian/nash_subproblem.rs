//! The bundle with the greatest surplus: the logarithm of its utility, less its price.

use crate::Weight;
use crate::engines::knapsack::{Forced, Item, Knapsack, Objective, State};
use crate::support::logarithm::{ERROR, ONE, ln, ln_shifted};

/// No bundle's true surplus is further above a bound, or above a surplus, as they are computed here.
pub const TOLERANCE: i64 = 4 * ERROR;
/// The surplus of a bundle that is worth nothing.
pub const WORTHLESS: i64 = i64::MIN / 4;

/// Wider weights are rounded up to this many bits, which keeps every bound valid.
const BITS: u32 = 56;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// The greatest surplus.
    Best,
    /// Any bundle whose surplus reaches the floor.
    Any,
    /// All such bundles, but for those that another beats in both utility and price.
    All,
}

#[derive(Clone)]
pub struct NashSubproblem {
    pub knapsack: Knapsack<i64>,
    /// Utilities here count in units of two to this power.
    pub shift: u32,
    pub held: i64,
}

impl NashSubproblem {
    pub fn new() -> Self {
        Self { knapsack: Knapsack::new(), shift: 0, held: 0 }
    }

    pub fn load<W: Weight>(
        &mut self,
        held: W,
        row: &[W],
        open: &[u32],
        price: impl Fn(usize) -> i64,
    ) {
        let total = held + open.iter().map(|&object| row[object as usize]).sum();
        let shift = total.bits().saturating_sub(BITS);
        let narrow = |weight: W| (((weight - W::ONE) >> shift as usize).into() + 1) as i64;
        (self.shift, self.held) = (shift, narrow(held));
        let item = |&object: &u32| Item {
            weight: narrow(row[object as usize]),
            price: price(object as usize),
            object,
        };
        self.knapsack.sorted.load(open.iter().map(item));
    }

    pub fn surplus(&self, state: &State<i64>) -> i64 {
        self.objective(Mode::Any, 0).surplus(state.weight, state.cost)
    }

    /// The greatest surplus, or a bound on it. Lists the best bundle found.
    pub fn best(&mut self, bundle: &mut Vec<usize>) -> i64 {
        let mut objective = self.objective(Mode::Best, WORTHLESS + 1);
        let complete = self.knapsack.search(&mut objective, None, super::effort(&self.knapsack));
        bundle.clear();
        objective.found.inspect(|state| self.knapsack.list(state, bundle));
        if complete {
            return objective.floor - 1;
        }
        let (sorted, split) = (&self.knapsack.sorted, self.knapsack.split);
        let (weight, cost) = sorted.prefix[split];
        let part = sorted.items.get(split).filter(|item| objective.is_greedy_for(item, weight));
        part.map_or(objective.surplus(weight, cost), |item| {
            let refund = item.price.times(self.held + weight) / item.weight as u128;
            objective.intercept(item) + refund as i64 - cost
        })
    }

    /// Whether the search was complete, and the bundle found for [`Mode::Any`].
    pub fn search(&mut self, mode: Mode, floor: i64, forced: Forced) -> (bool, Option<State<i64>>) {
        let mut objective = self.objective(mode, floor);
        (
            self.knapsack.search(&mut objective, forced, super::effort(&self.knapsack)),
            objective.found,
        )
    }

    fn objective(&self, mode: Mode, floor: i64) -> Surplus {
        Surplus { held: self.held, shift: self.shift.into(), mode, floor, found: None }
    }
}

struct Surplus {
    held: i64,
    shift: u64,
    mode: Mode,
    floor: i64,
    found: Option<State<i64>>,
}

impl Surplus {
    #[inline]
    fn surplus(&self, weight: i64, cost: i64) -> i64 {
        let utility = (self.held + weight) as u64;
        if utility == 0 { WORTHLESS } else { ln_shifted(utility, self.shift) - cost }
    }

    /// Where the logarithm's tangent of this item's price per weight meets a utility of 0.
    #[inline]
    fn intercept(&self, item: &Item<i64>) -> i64 {
        ln_shifted(item.weight as u64, self.shift) - ln(item.price.max(1)) + ln(ONE) - ONE
    }
}

impl Objective<i64> for Surplus {
    type Rates = [Option<(Item<i64>, i64)>; 2];

    #[inline]
    fn is_greedy_for(&self, item: &Item<i64>, weight: i64) -> bool {
        item.price.times(self.held + weight) <= ONE.times(item.weight)
    }

    #[inline]
    fn rates(&self, next_in: Option<&Item<i64>>, next_out: Option<&Item<i64>>) -> Self::Rates {
        [next_in, next_out].map(|item| item.map(|item| (*item, self.intercept(item))))
    }

    #[inline]
    fn is_promising(&self, state: &State<i64>, [next_in, next_out]: &Self::Rates) -> bool {
        let top_up = next_in.as_ref().filter(|(item, _)| self.is_greedy_for(item, state.weight));
        let trim = || next_out.as_ref().filter(|(item, _)| !self.is_greedy_for(item, state.weight));
        let Some((item, intercept)) = top_up.or_else(trim) else {
            return self.surplus(state.weight, state.cost) >= self.floor;
        };
        let lack = self.floor + state.cost - intercept;
        lack <= 0 || item.price.times(self.held + state.weight) >= lack.times(item.weight)
    }

    #[inline]
    fn consider(&mut self, state: State<i64>) {
        let surplus = self.surplus(state.weight, state.cost);
        if surplus >= self.floor && self.mode != Mode::All {
            self.found = Some(state);
            self.floor = if self.mode == Mode::Any { -WORTHLESS } else { surplus + 1 };
        }
    }
}
