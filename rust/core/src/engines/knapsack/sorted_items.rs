//! Priced objects in order of price per weight.

use crate::Weight;

#[derive(Clone, Copy, Debug)]
pub struct Item<W> {
    pub weight: W,
    pub price: i64,
    pub object: u32,
}

/// Items of positive weight, the best bargain first, with running totals.
#[derive(Clone)]
pub struct SortedItems<W> {
    pub items: Vec<Item<W>>,
    /// The weight and the price of the items before each position.
    pub prefix: Vec<(W, i64)>,
    unsorted: Vec<Item<W>>,
    keys: Vec<u64>,
}

impl<W: Weight> SortedItems<W> {
    pub fn new() -> Self {
        Self { items: Vec::new(), prefix: Vec::new(), unsorted: Vec::new(), keys: Vec::new() }
    }

    pub fn load(&mut self, items: impl Iterator<Item = Item<W>>) {
        self.unsorted.clear();
        self.unsorted.extend(items);
        // Sorting by rounded ratios is quick, and leaves the exact sort next to nothing to do.
        let mask = self.unsorted.len().next_power_of_two() as u64 - 1;
        let key = |(item, at): (&Item<W>, u64)| {
            (item.price as f64 / item.weight.approx()).to_bits() & !mask | at
        };
        self.keys.clear();
        self.keys.extend(self.unsorted.iter().zip(0..).map(key));
        self.keys.sort_unstable();
        self.items.clear();
        self.items.extend(self.keys.iter().map(|key| self.unsorted[(key & mask) as usize]));
        self.items
            .sort_by(|a, b| W::of(a.price).times(b.weight).cmp(&W::of(b.price).times(a.weight)));

        let mut totals = (W::ZERO, 0);
        self.prefix.clear();
        self.prefix.push(totals);
        self.prefix.extend(self.items.iter().map(|item| {
            totals = (totals.0 + item.weight, totals.1 + item.price);
            totals
        }));
    }
}
