//! The cheapest bundle that is worth at least so much, at integer prices.

use rustc_hash::FxHashMap;

use crate::Weight;

#[derive(Clone, Copy, Debug)]
pub struct Item<W> {
    pub weight: W,
    pub price: i64,
    pub object: u32,
}

/// Items of positive weight in order of price per weight, with running totals.
pub(crate) struct Shelf<W> {
    pub items: Vec<Item<W>>,
    /// The weight and the price of the items before each position.
    pub before: Vec<(W, i64)>,
}

impl<W: Weight> Shelf<W> {
    pub fn new() -> Self {
        Self { items: Vec::new(), before: Vec::new() }
    }

    pub fn stock(&mut self, items: impl Iterator<Item = Item<W>>) {
        self.items.clear();
        self.items.extend(items);
        let order = |a: &Item<W>, b: &Item<W>| {
            let by_ratio = W::of(a.price).times(b.weight).cmp(&W::of(b.price).times(a.weight));
            by_ratio.then(b.weight.cmp(&a.weight))
        };
        self.items.sort_unstable_by(order);
        self.before.clear();
        let mut totals = (W::ZERO, 0);
        self.before.push(totals);
        self.before.extend(self.items.iter().map(|item| {
            totals = (totals.0 + item.weight, totals.1 + item.price);
            totals
        }));
    }

    /// Whether skipping the item before `position` makes this one redundant.
    #[inline]
    pub fn repeats(&self, position: usize) -> bool {
        let (item, previous) = (&self.items[position], &self.items[position - 1]);
        item.weight == previous.weight && item.price == previous.price
    }
}

/// Remembers the cheapest way to each (position, weight) once a search proves long, which makes it
/// pseudo-polynomial where weights are small and costs nothing where searches are short.
pub(crate) struct Visits<W> {
    pub count: usize,
    cheapest: FxHashMap<(usize, W), i64>,
}

impl<W: Weight> Visits<W> {
    const SHORT_SEARCH: usize = 500;
    const CAPACITY: usize = 1 << 21;

    pub fn new() -> Self {
        Self { count: 0, cheapest: FxHashMap::default() }
    }

    pub fn reset(&mut self) {
        if self.count > Self::SHORT_SEARCH {
            self.cheapest = FxHashMap::default();
        }
        self.count = 0;
    }

    /// Counts a visit, and says whether it can add anything to the earlier ones.
    #[inline]
    pub fn is_new(&mut self, position: usize, weight: W, cost: i64) -> bool {
        self.count += 1;
        if self.count <= Self::SHORT_SEARCH || self.cheapest.len() >= Self::CAPACITY {
            return true;
        }
        let known = self.cheapest.entry((position, weight)).or_insert(i64::MAX);
        cost < std::mem::replace(known, cost.min(*known))
    }
}

/// What a search for the cheapest bundle established.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cost {
    /// No bundle that meets the need costs less. At most the ceiling that was asked for.
    pub at_least: i64,
    /// The price of [`Knapsack::chosen`], or the ceiling if no bundle was found.
    pub found: i64,
}

/// How far a search goes.
#[derive(Clone, Copy, Debug)]
pub struct Query<W> {
    pub need: W,
    /// Only bundles that cost less than this are of interest.
    pub ceiling: i64,
    /// A position to leave out.
    pub without: Option<usize>,
    /// Stop at the first bundle under the ceiling.
    pub any: bool,
    /// Give up after this many steps, with a weaker `at_least`.
    pub steps: usize,
}

/// Depth-first branch and bound under the fractional bound.
pub struct Knapsack<W> {
    pub(crate) shelf: Shelf<W>,
    /// The shelf positions of the cheapest bundle found.
    pub chosen: Vec<usize>,
    /// The runners-up, dearest first, when some are asked for.
    few: Vec<(i64, Vec<usize>)>,
    wanted: usize,
    query: Query<W>,
    path: Vec<usize>,
    visits: Visits<W>,
    found: i64,
    cut_short: bool,
}

impl<W: Weight> Default for Knapsack<W> {
    fn default() -> Self {
        Self {
            shelf: Shelf::new(),
            chosen: Vec::new(),
            few: Vec::new(),
            wanted: 0,
            query: Query { need: W::ZERO, ceiling: 0, without: None, any: false, steps: 0 },
            path: Vec::new(),
            visits: Visits::new(),
            found: 0,
            cut_short: false,
        }
    }
}

impl<W: Weight> Knapsack<W> {
    pub fn stock(&mut self, items: impl Iterator<Item = Item<W>>) {
        self.shelf.stock(items);
    }

    pub fn cheapest(&mut self, query: Query<W>) -> Cost {
        self.chosen.clear();
        if query.need <= W::ZERO {
            let cost = query.ceiling.min(0);
            return Cost { at_least: cost, found: cost };
        }
        (self.query, self.found, self.cut_short) = (query, query.ceiling, false);
        self.visits.reset();
        self.descend(0, 0, query.need, 0);
        let at_least = if self.cut_short { self.fractional_cost(query.need) } else { self.found };
        Cost { at_least: at_least.min(self.found), found: self.found }
    }

    /// About how many steps the last search took, stocking included.
    pub fn work(&self) -> usize {
        self.shelf.items.len() + self.visits.count
    }

    /// Up to `count` cheap bundles under the ceiling, as objects; the cheapest is among them.
    pub fn cheapest_few(&mut self, query: Query<W>, count: usize) -> (Cost, Vec<Vec<usize>>) {
        self.wanted = count;
        let cost = self.cheapest(query);
        self.wanted = 0;
        let items = &self.shelf.items;
        let objects = |(_, path): (i64, Vec<usize>)| {
            let mut objects: Vec<usize> =
                path.iter().map(|&at| items[at].object as usize).collect();
            objects.sort_unstable();
            objects
        };
        (cost, self.few.drain(..).rev().map(objects).collect())
    }

    /// The least whole cost that the fractional bound does not exclude.
    fn fractional_cost(&self, need: W) -> i64 {
        let Shelf { items, before } = &self.shelf;
        let split = before.partition_point(|&(weight, _)| weight < need) - 1;
        let Some(item) = items.get(split) else { return i64::MAX };
        let part = (need - before[split].0).times(W::of(item.price));
        let (mut low, mut high) = (0, item.price);
        while low < high {
            let middle = low + (high - low) / 2;
            if W::of(middle).times(item.weight) >= part { high = middle } else { low = middle + 1 }
        }
        before[split].1 + low
    }

    /// `split` is at or before the item at which a greedy fill from `from` meets the need.
    fn descend(&mut self, from: usize, mut split: usize, need: W, cost: i64) {
        for position in from..self.shelf.items.len() {
            let Shelf { items, before } = &self.shelf;
            let (goal, start_price) = (before[position].0 + need, before[position].1);
            while split < items.len() && before[split + 1].0 < goal {
                split += 1;
            }
            let Some(last) = items.get(split) else { return };
            let room = self.query.ceiling - 1 - cost - (before[split].1 - start_price);
            if room < 0
                || (goal - before[split].0).times(W::of(last.price))
                    > W::of(room).times(last.weight)
            {
                return;
            }
            let item = items[position];
            let skipped = |at: usize| self.query.without == Some(at);
            let redundant =
                position > from && self.shelf.repeats(position) && !skipped(position - 1);
            if redundant || skipped(position) || cost + item.price >= self.query.ceiling {
                continue;
            }
            self.path.push(position);
            if item.weight >= need {
                self.record(cost + item.price);
            } else if self.visits.is_new(position, need, cost) {
                self.cut_short |= self.visits.count > self.query.steps;
                if !self.cut_short {
                    self.descend(position + 1, split, need - item.weight, cost + item.price);
                }
            }
            self.path.pop();
            if self.cut_short {
                return;
            }
        }
    }

    fn record(&mut self, cost: i64) {
        if cost < self.found {
            self.found = cost;
            self.chosen.clone_from(&self.path);
        }
        if self.wanted == 0 {
            self.query.ceiling = if self.query.any { i64::MIN / 2 } else { cost };
            return;
        }
        let at = self.few.partition_point(|&(other, _)| other > cost);
        self.few.insert(at, (cost, self.path.clone()));
        if self.few.len() > self.wanted {
            self.few.remove(0);
        }
        if self.few.len() == self.wanted {
            self.query.ceiling = self.few[0].0;
        }
    }
}
