//! One scale for all agents, in fixed point, on which each has about 1 in a fractional market.
//!
//! The market only proposes the scale. Whatever it is, the bounds built on it are exact.

use num_traits::NumCast;

use crate::engines::fisher;
use crate::support::logarithm::FRACTION_BITS;
use crate::{Instance, Weight};

#[derive(Clone, Copy)]
pub(super) struct Scale<W> {
    /// The weight that counts as 1.
    pub unit: W,
    coarsen: u32,
    reciprocal: u64,
    shift: u32,
}

impl<W: Weight> Scale<W> {
    /// Keeps an agent's total within 2^10 units, and so rounding within `ERROR`.
    const MOST_UNITS: usize = 1 << 10;
    const ERROR: i64 = 4;

    pub fn for_agents(instance: &Instance<W>) -> Vec<Self> {
        let scale = |(agent, rate): (usize, f64)| {
            let total = instance.total(agent).max(W::ONE);
            let proposed = <W as NumCast>::from((1.0 / rate).round()).unwrap_or(total);
            Self::new(proposed.clamp(total.share_of(Self::MOST_UNITS), total), total)
        };
        fisher::market_rates(instance).into_iter().enumerate().map(scale).collect()
    }

    fn new(unit: W, total: W) -> Self {
        let coarsen = total.bits().saturating_sub(63);
        let divisor = (unit.into() >> coarsen) as u128 + <u128 as From<bool>>::from(coarsen > 0);
        let shift = divisor.ilog2() + 63 - FRACTION_BITS;
        let reciprocal = ((1u128 << (shift + FRACTION_BITS)) / divisor) as u64;
        Self { unit, coarsen, reciprocal, shift }
    }

    /// At most `weight / unit`, for a weight up to the agent's total.
    #[inline]
    pub fn below(&self, weight: W) -> i64 {
        let coarse = (weight >> self.coarsen as usize).into() as u64;
        ((coarse as u128 * self.reciprocal as u128) >> self.shift) as i64
    }

    /// At least `weight / unit`.
    #[inline]
    pub fn above(&self, weight: W) -> i64 {
        if weight > W::ZERO { self.below(weight) + Self::ERROR } else { 0 }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn brackets_the_exact_quotient() {
        let mut rng = fastrand::Rng::with_seed(3);
        for _ in 0..50_000 {
            let total = (rng.i128(0..i128::LIMIT) >> rng.u32(0..125)) + 1;
            let least = total.share_of(Scale::<i128>::MOST_UNITS);
            let unit = (rng.i128(0..=total) >> rng.u32(0..12)).max(least);
            let (scale, weight) = (Scale::new(unit, total), rng.i128(0..=total));
            let exact = weight.big() << FRACTION_BITS;
            assert!(scale.below(weight) * unit.big() <= exact);
            assert!(scale.above(weight) * unit.big() >= exact);
        }
    }
}
