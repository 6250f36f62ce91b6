//! The bundle with the greatest logarithm of utility less price.

use crate::Weight;
use crate::knapsack::{Item, Shelf, Visits};
use crate::logarithm::{ERROR, ONE, ln, ln_shifted};

/// No bundle's true surplus is further above a bound, or above a surplus, as they are computed here.
pub const DOUBT: i64 = 4 * ERROR;
/// The surplus of a bundle that is worth nothing.
pub const WORTHLESS: i64 = i64::MIN / 4;

/// Wider weights are rounded up to this many bits, which keeps every bound valid.
const BITS: u32 = 56;
const STEPS: usize = 2000;
const FRONTIER: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Aim {
    /// The greatest surplus.
    Best,
    /// Any bundle whose surplus reaches the floor.
    Any,
    /// All such bundles, but for those that another beats in both utility and price.
    All,
}

/// Depth-first branch and bound under the bound for divisible objects.
pub struct Shopper {
    pub shelf: Shelf<i64>,
    /// The shelf positions of the last bundle that reached the floor.
    pub chosen: Vec<usize>,
    /// The utility and the price of the bundles listed for [`Aim::All`].
    pub frontier: Vec<(i64, i64)>,
    /// Utilities here count in units of two to this power.
    pub shift: u32,
    /// Whether the last search gave up.
    pub cut_short: bool,
    held: i64,
    /// The logarithm of the price that stands for 1.
    offset: i64,
    aim: Aim,
    floor: i64,
    without: Option<usize>,
    found: Option<i64>,
    path: Vec<usize>,
    visits: Visits<i64>,
}

impl Shopper {
    pub fn new() -> Self {
        Self {
            shelf: Shelf::new(),
            chosen: Vec::new(),
            frontier: Vec::new(),
            shift: 0,
            cut_short: false,
            held: 0,
            offset: ln(ONE),
            aim: Aim::Best,
            floor: 0,
            without: None,
            found: None,
            path: Vec::new(),
            visits: Visits::new(),
        }
    }

    pub fn stock<W: Weight>(&mut self, held: W, row: &[W], open: &[u32], prices: &[i64]) {
        let total = held + open.iter().map(|&object| row[object as usize]).sum();
        let shift = total.bits().saturating_sub(BITS);
        let narrow = |weight: W| (((weight - W::ONE) >> shift as usize).into() + 1) as i64;
        (self.shift, self.held) = (shift, narrow(held));
        let item = |&object: &u32| Item {
            weight: narrow(row[object as usize]),
            price: prices[object as usize],
            object,
        };
        self.shelf.stock(open.iter().map(item));
    }

    pub fn work(&self) -> usize {
        self.shelf.items.len() + self.visits.count
    }

    pub fn surplus(&self, utility: i64, cost: i64) -> i64 {
        if utility == 0 { WORTHLESS } else { ln_shifted(utility as u64, self.shift.into()) - cost }
    }

    /// The greatest surplus, or a bound on it.
    pub fn best(&mut self) -> i64 {
        let found = self.search(Aim::Best, WORTHLESS + 1, None);
        if self.cut_short {
            self.bound(0, &mut 0, self.held, 0)
        } else {
            found.unwrap_or(WORTHLESS)
        }
    }

    /// The surplus of a bundle that reaches `floor`, with or without the item at a position.
    pub fn search(&mut self, aim: Aim, floor: i64, item: Option<(usize, bool)>) -> Option<i64> {
        (self.aim, self.floor, self.without) = (aim, floor, item.map(|item| item.0));
        (self.found, self.cut_short) = (None, false);
        self.chosen.clear();
        self.frontier.clear();
        self.visits.reset();
        let taken = item.and_then(|(position, with)| with.then_some(position));
        self.path.clear();
        self.path.extend(taken);
        let taken = taken.map(|position| self.shelf.items[position]);
        let (weight, price) = taken.map_or((0, 0), |item| (item.weight, item.price));
        self.descend(0, 0, self.held + weight, price);
        self.found
    }

    /// The surplus if the items from `from` on could be split. Moves `split` on to the first of
    /// them that is not worth its price in full.
    #[inline]
    fn bound(&self, from: usize, split: &mut usize, utility: i64, cost: i64) -> i64 {
        let Shelf { items, before } = &self.shelf;
        let (utility, cost) = (utility - before[from].0, cost - before[from].1);
        let pays =
            |item: &Item<i64>, utility: i64| item.price.times(utility) <= ONE.times(item.weight);
        *split = from.max(*split);
        while items.get(*split).is_some_and(|item| pays(item, utility + before[*split + 1].0)) {
            *split += 1;
        }
        let (utility, cost) = (utility + before[*split].0, cost + before[*split].1);
        match items.get(*split).filter(|item| pays(item, utility)) {
            None => self.surplus(utility, cost),
            // She buys until her utility is the item's weight for its price.
            Some(item) => {
                let refund = (item.price.times(utility) / item.weight as u128) as i64;
                self.surplus(item.weight, cost) - ln(item.price) + self.offset - ONE + refund
            }
        }
    }

    fn descend(&mut self, from: usize, mut split: usize, utility: i64, cost: i64) {
        let surplus = self.surplus(utility, cost);
        if surplus >= self.floor {
            self.record(surplus, utility, cost);
        }
        for position in from..self.shelf.items.len() {
            if self.cut_short || self.bound(position, &mut split, utility, cost) < self.floor {
                return;
            }
            let skipped = |at: usize| self.without == Some(at);
            let redundant =
                position > from && self.shelf.repeats(position) && !skipped(position - 1);
            if redundant || skipped(position) || !self.visits.is_new(position, utility, cost) {
                continue;
            }
            self.cut_short = self.visits.count > STEPS + self.shelf.items.len();
            let item = self.shelf.items[position];
            self.path.push(position);
            self.descend(position + 1, split, utility + item.weight, cost + item.price);
            self.path.pop();
        }
    }

    fn record(&mut self, surplus: i64, utility: i64, cost: i64) {
        self.found = Some(surplus);
        self.chosen.clone_from(&self.path);
        match self.aim {
            Aim::Best => self.floor = surplus + 1,
            Aim::Any => self.floor = i64::MAX,
            Aim::All if self.frontier.iter().any(|&(u, c)| u >= utility && c <= cost) => {}
            Aim::All => {
                self.frontier.retain(|&(u, c)| u > utility || c < cost);
                self.frontier.push((utility, cost));
                self.cut_short |= self.frontier.len() > FRONTIER;
            }
        }
    }
}
