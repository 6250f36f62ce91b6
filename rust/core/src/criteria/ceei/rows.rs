//! The better bundles found so far.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashSet};

/// Margins that differ by less than this may be equal, for all that a solver can tell.
pub(super) const TINY: f64 = 1e-7;

/// A better bundle, as a change to the agent's own: what she gets must cost more than what she
/// gives. Few objects change, so these rows are much sparser than whole bundles.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Row<'a> {
    pub agent: usize,
    pub gets: &'a [usize],
    pub gives: &'a [usize],
}

impl Row<'_> {
    /// By how much the better bundle costs more than her own.
    #[inline]
    pub(super) fn margin(&self, prices: &[f64]) -> f64 {
        let cost = |objects: &[usize]| objects.iter().map(|&object| prices[object]).sum::<f64>();
        cost(self.gets) - cost(self.gives)
    }

    /// The objects that change, with the sign of their price in the margin.
    pub fn terms(&self) -> impl Iterator<Item = (usize, f64)> {
        let gets = self.gets.iter().map(|&object| (object, 1.0));
        gets.chain(self.gives.iter().map(|&object| (object, -1.0)))
    }
}

/// The state of a search for prices: its distinct rows, and the best prices that it has seen.
#[derive(Clone, Debug, Default)]
pub struct Rows {
    /// Each row's agent, and where in `objects` it starts, turns from gets to gives, and ends.
    spans: Vec<[usize; 4]>,
    objects: Vec<usize>,
    /// A collision costs a row, and so at worst an answer; it cannot cause a wrong one.
    hashes: FxHashSet<u64>,
    dropped: usize,
    /// The solver's margin when rows were last dropped.
    thinned_at: Option<f64>,
    /// A margin, and the prices that have it.
    pub(super) best: Option<(f64, Vec<f64>)>,
}

impl Rows {
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// How many rows were ever found, those dropped since included.
    pub fn found(&self) -> usize {
        self.len() + self.dropped
    }

    /// The number of objects in all the rows together.
    pub(super) fn terms(&self) -> usize {
        self.objects.len()
    }

    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    #[inline]
    pub fn get(&self, position: usize) -> Row<'_> {
        self.row(self.spans[position])
    }

    #[inline]
    fn row(&self, [agent, start, turn, end]: [usize; 4]) -> Row<'_> {
        Row { agent, gets: &self.objects[start..turn], gives: &self.objects[turn..end] }
    }

    pub fn iter(&self) -> impl Iterator<Item = Row<'_>> {
        self.spans.iter().map(|&span| self.row(span))
    }

    pub(super) fn insert(
        &mut self,
        agent: usize,
        gets: impl Iterator<Item = usize>,
        gives: impl Iterator<Item = usize>,
    ) {
        let start = self.objects.len();
        self.objects.extend(gets);
        let turn = self.objects.len();
        self.objects.extend(gives);
        if self.hashes.insert(FxBuildHasher.hash_one(self.objects[start..].split_at(turn - start)))
        {
            self.spans.push([agent, start, turn, self.objects.len()]);
        } else {
            self.objects.truncate(start);
        }
    }

    /// The least margin of a row, capped at the budget.
    pub(super) fn margin(&self, prices: &[f64]) -> f64 {
        self.iter().map(|row| row.margin(prices)).fold(1.0, f64::min)
    }

    /// Drops the slackest rows beyond `most`, given a solver's optimal prices. To rule out going
    /// round in circles, does so only when the margin has fallen since the last time.
    pub(super) fn thin(&mut self, prices: &[f64], most: usize) {
        let least = self.margin(prices);
        if self.len() > most && self.thinned_at.is_none_or(|last| least < last - TINY) {
            let mut margins: Vec<_> = self.iter().map(|row| row.margin(prices)).zip(0..).collect();
            margins.sort_by(|a, b| a.0.total_cmp(&b.0));
            let tight = margins.partition_point(|&(margin, _)| margin < least + TINY);
            self.keep(margins[..most.max(tight)].iter().map(|&(_, position)| position));
            self.thinned_at = Some(least);
        }
    }

    /// Keeps only the rows at these positions, in this order.
    pub(super) fn keep(&mut self, positions: impl IntoIterator<Item = usize>) {
        let mut kept = Self { best: self.best.take(), ..Self::default() };
        for row in positions.into_iter().map(|position| self.get(position)) {
            kept.insert(row.agent, row.gets.iter().copied(), row.gives.iter().copied());
        }
        kept.dropped = self.found() - kept.len();
        *self = kept;
    }
}
