//! Counting the allocations that give everybody her share, by inclusion-exclusion.
//!
//! Bundles make up an allocation exactly when they cover all M objects and their sizes add up to M.
//! For a set of objects, each agent has a polynomial that counts by size the bundles within it that
//! reach her share. The term of degree M in their product counts the choices within the set, and
//! alternating signs over all sets leave those that cover everything. That takes 2^M products.

use std::num::Wrapping;

use num_traits::Zero;

use super::bundle_values::{BundleValues, SHARES};
use super::parallel::{TaskMeter, run_tasks};
use super::vector::Vector;
use crate::support::bits::subsets;
use crate::{Budget, Decided};

/// Terms may overflow, but the sum is right modulo 2^64, and N^M is less than that.
type Count = Wrapping<u64>;

/// The allocations that reach each of the three shares.
pub(super) fn count<V: Vector>(
    values: &BundleValues<V>,
    budget: &Budget,
) -> Decided<[u64; SHARES]> {
    let mut counts = [0; SHARES];
    for (level, shares) in values.shares.iter().enumerate() {
        let (rounds, tasks) = (SHARES - level, values.high.len());
        let parts = if values.agents == 2 {
            run_tasks(budget, rounds, tasks, |high, meter| of_two(values, shares, high, meter))?
        } else if let Some(product) = Product::new(values, shares) {
            run_tasks(budget, rounds, tasks, |high, meter| product.terms(high, meter))?
        } else {
            break;
        };
        counts[level] = parts.iter().sum::<Count>().0;
    }
    Ok(counts)
}

/// Two agents have only 2^M allocations: here, those with `high` in the first one's bundle.
fn of_two<V: Vector>(
    values: &BundleValues<V>,
    shares: &V,
    high: usize,
    meter: &mut TaskMeter,
) -> Decided<Count> {
    let base = &values.high[high];
    let least = shares.at(0) - base.at(0);
    let most = values.worth(1, values.everything()) - base.at(1) - shares.at(1);
    let fair = values.low.iter().filter(|low| (low.at(0) >= least) & (low.at(1) <= most));
    meter.spend(values.low.len()).map(|()| Wrapping(fair.count() as u64))
}

struct Product<'a, V> {
    values: &'a BundleValues<V>,
    shares: &'a V,
    factors: Vec<Factor>,
    /// The coefficients that matter: one more than the objects left when each has her fewest.
    length: usize,
}

struct Factor {
    /// The size of her smallest bundle that reaches her share, from which her degrees count.
    fewest: usize,
    /// The sets of low objects, by her rising worth.
    rising: Vec<usize>,
}

impl<'a, V: Vector> Product<'a, V> {
    /// None if there are plainly too few objects.
    fn new(values: &'a BundleValues<V>, shares: &'a V) -> Option<Self> {
        let factor = |agent| {
            let mut weights: Vec<_> =
                (0..values.objects).map(|o| values.worth(agent, 1 << o)).collect();
            weights.sort_unstable();
            let (mut fewest, mut worth) = (0, V::Lane::zero());
            while worth < shares.at(agent) {
                worth += weights.pop().expect("all objects reach any share");
                fewest += 1;
            }
            let mut rising: Vec<_> = (0..values.low.len()).collect();
            rising.sort_unstable_by_key(|&low| values.low[low].at(agent));
            Factor { fewest, rising }
        };
        let factors: Vec<_> = (0..values.agents).map(factor).collect();
        let spare = values.objects.checked_sub(factors.iter().map(|factor| factor.fewest).sum())?;
        Some(Self { values, shares, factors, length: spare + 1 })
    }

    /// The signed sum over the sets that have `high` as their high half.
    fn terms(&self, high: usize, meter: &mut TaskMeter) -> Decided<Count> {
        let (length, last) = (self.length, self.values.agents - 1);
        let mut products = self.polynomials(0, high);
        for agent in 1..=last {
            meter.spend(products.len() * length)?;
            let factors = self.polynomials(agent, high);
            for (product, factor) in products.chunks_mut(length).zip(factors.chunks(length)) {
                for degree in (if agent == last { length - 1 } else { 0 }..length).rev() {
                    let pairs = product[..=degree].iter().rev().zip(factor);
                    product[degree] = pairs.map(|(a, b)| a * b).sum();
                }
            }
        }
        let signed = |(low, product): (usize, &[Count])| {
            let missing = self.values.objects as u32 - high.count_ones() - low.count_ones();
            if missing.is_multiple_of(2) { product[length - 1] } else { -product[length - 1] }
        };
        Ok(products.chunks(length).enumerate().map(signed).sum())
    }

    /// Her polynomial for `high` with each low half, one after the other.
    fn polynomials(&self, agent: usize, high: usize) -> Vec<Count> {
        let (values, length, Factor { fewest, rising }) =
            (self.values, self.length, &self.factors[agent]);
        let part = |part: usize| (values.high[part].at(agent), part.count_ones() as usize);
        let mut parts: Vec<_> = subsets(high).map(part).collect();
        parts.sort_unstable();
        // First the bundles with just this low half: the more it is worth, the more parts will do.
        let mut polynomials = vec![Count::default(); values.low.len() * length];
        let mut by_size = vec![Count::default(); values.objects + 1];
        for &low in rising {
            let need = self.shares.at(agent) - values.low[low].at(agent);
            while let Some((_, size)) = parts.pop_if(|(worth, _)| *worth >= need) {
                by_size[size] += 1;
            }
            let size = low.count_ones() as usize;
            let degrees =
                polynomials[low * length..][..length].iter_mut().skip(size.saturating_sub(*fewest));
            degrees
                .zip(&by_size[fewest.saturating_sub(size)..])
                .for_each(|(term, count)| *term = *count);
        }
        // Then the sums over its subsets.
        for object in 0..values.low_bits {
            for pair in polynomials.chunks_mut(length << (object + 1)) {
                let (without, with) = pair.split_at_mut(length << object);
                with.iter_mut().zip(without).for_each(|(with, without)| *with += *without);
            }
        }
        polynomials
    }
}
