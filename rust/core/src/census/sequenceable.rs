//! Counting sequenceable allocations without listing them.
//!
//! An allocation of a set is sequenceable if and only if, for some agent, all of her top objects
//! are with agents who rank them top too, and the allocation of the rest is sequenceable.
//! Inclusion-exclusion over the agents turns this into a recurrence on what is left. That is always
//! the complement of a prefix of each ranking, so there are at most (M + 1)^N sets, ties or not.

use std::num::Wrapping;

use rustc_hash::FxHashMap;

use crate::support::bits::{mask_of, members};
use crate::support::budget::{Meter, check_memory};
use crate::{Budget, Decided, Instance, Weight};

/// Terms may overflow, but the sum is right modulo 2^128, and N^M is less than that.
type Count = Wrapping<u128>;

pub(super) fn count<W: Weight>(instance: &Instance<W>, budget: &Budget) -> Decided<u128> {
    let classes = |agent| {
        let class = |objects: &[u32]| mask_of(objects.iter().map(|&object| object as usize));
        instance.tie_classes(agent).map(class).collect()
    };
    let mut counter = Counter {
        classes: (0..instance.agents()).map(classes).collect(),
        known: FxHashMap::from_iter([(0, ONE)]),
        meter: budget.meter(),
    };
    Ok(counter.of(mask_of(0..instance.objects()))?.0)
}

const ONE: Count = Wrapping(1);

struct Counter<'a> {
    /// Each agent's tie classes, best first.
    classes: Vec<Vec<u128>>,
    known: FxHashMap<u128, Count>,
    meter: Meter<'a>,
}

impl Counter<'_> {
    fn of(&mut self, left: u128) -> Decided<Count> {
        self.meter.spend(4)?;
        if let Some(&count) = self.known.get(&left) {
            return Ok(count);
        }
        let top = |classes: &Vec<u128>| classes.iter().map(|class| class & left).find(|&c| c != 0);
        let mut tops: Vec<u128> = self.classes.iter().filter_map(top).collect();
        let mut takers = [0; u128::BITS as usize];
        tops.iter().flat_map(|&top| members(top)).for_each(|object| takers[object] += 1);
        tops.sort_unstable();
        tops.dedup();
        let count = self.terms(left, &tops, 0, ONE, &takers)?;
        // A table holds its old and its new storage while it grows.
        check_memory(3 * self.known.capacity() * size_of::<(u128, Count)>())?;
        self.known.insert(left, count);
        Ok(count)
    }

    /// The signed terms that add one or more of `tops` to `taken`, which has `ways` to be taken.
    fn terms(
        &mut self,
        left: u128,
        tops: &[u128],
        taken: u128,
        ways: Count,
        takers: &[u128],
    ) -> Decided<Count> {
        let mut sum = Count::default();
        for (position, &top) in tops.iter().enumerate() {
            let (later, union) = (&tops[position + 1..], taken | top);
            self.meter.spend(later.len())?;
            // A later class that is gone already makes these terms cancel in pairs.
            if later.iter().all(|class| class & !union != 0) {
                let more = members(top & !taken).map(|object| Wrapping(takers[object]));
                let ways = ways * more.product::<Count>();
                sum += ways * self.of(left ^ union)?;
                sum -= self.terms(left, later, union, ways, takers)?;
            }
        }
        Ok(sum)
    }
}
