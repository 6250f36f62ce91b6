//! The subset sums of the smallest items, sorted, to meet a search in the middle.

use crate::Weight;

pub(super) struct SubsetSums<W> {
    /// The position of the first item in the tail, which bit 0 of a mask stands for.
    pub start: usize,
    sums: Vec<(W, u32)>,
}

impl<W: Weight> SubsetSums<W> {
    pub const LONGEST: usize = 20;

    /// With `merge_equal`, subsets take only the first ones of equal items.
    pub fn new(sizes: &[W], start: usize, merge_equal: bool) -> Self {
        let mut sums = vec![(W::ZERO, 0)];
        for (bit, &size) in sizes[start..].iter().enumerate() {
            let repeats = merge_equal && bit > 0 && sizes[start + bit - 1] == size;
            for index in 0..sums.len() {
                let (sum, mask) = sums[index];
                if !repeats || mask >> (bit - 1) & 1 == 1 {
                    sums.push((sum + size, mask | 1 << bit));
                }
            }
            // The stable sort merges the two sorted runs in linear time.
            sums.sort_by_key(|&(sum, _)| sum);
        }
        Self { start, sums }
    }

    /// The sums from `low` to `high`, with their masks.
    pub fn between(&self, low: W, high: W) -> impl Iterator<Item = (W, u32)> {
        let first = self.sums.partition_point(|&(sum, _)| sum < low);
        self.sums[first..].iter().copied().take_while(move |&(sum, _)| sum <= high)
    }
}
