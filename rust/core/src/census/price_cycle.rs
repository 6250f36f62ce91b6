//! A quick proof that an allocation is no CEEI, from the prices of *lots*: parts of bundles.
//!
//! If somebody prefers two lots together to her own bundle, they cost more than the budget. So the
//! first is dearer than what the second leaves of its bundle. No cycle can get dearer all the way.

use super::bundle_values::BundleValues;
use super::vector::Vector;
use crate::support::bits::subsets;

/// Beyond these, a search for prices is as quick.
const LARGEST_BUNDLE: u32 = 10;
const ROUNDS: usize = 64;

/// For an envy-free allocation, where no lot alone beats a bundle. False says nothing.
pub(super) fn exists<V: Vector>(values: &BundleValues<V>, bundles: &[u64], utilities: &V) -> bool {
    // The worths of each lot, and of the rest of its bundle.
    let lots_of = |&bundle: &u64| -> Vec<(V, V)> {
        let proper = subsets(bundle).filter(|&lot| lot != 0 && lot != bundle);
        proper
            .map(|lot| (values.worths(lot as usize), values.worths((bundle ^ lot) as usize)))
            .collect()
    };
    let small = bundles.iter().filter(|bundle| (2..=LARGEST_BUNDLE).contains(&bundle.count_ones()));
    let mut lots: Vec<_> = small.map(lots_of).collect();
    let best_rest = |lots: &Vec<(V, V)>| {
        let mut best = V::zeros(values.agents);
        lots.iter().for_each(|(_, rest)| best.combine(rest, Ord::max));
        best
    };
    let mut rests: Vec<V> = lots.iter().map(best_rest).collect();
    // Lots that are dearer than none of those remaining are struck off, until only cycles are left.
    for _ in 0..ROUNDS {
        let mut is_stable = true;
        for own in 0..lots.len() {
            let mut enough = V::zeros(values.agents);
            let others = rests.iter().enumerate().filter(|&(other, _)| other != own);
            others.for_each(|(_, rest)| enough.combine(rest, Ord::max));
            enough.combine(utilities, |rest, utility| utility - rest);
            let before = lots[own].len();
            lots[own].retain(|(lot, _)| !enough.covers(lot));
            is_stable &= lots[own].len() == before;
            rests[own] = best_rest(&lots[own]);
        }
        if is_stable {
            return lots.iter().any(|lots| !lots.is_empty());
        }
    }
    false
}
