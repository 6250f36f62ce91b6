//! Products in which each agent's utility is raised to her own exponent.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::Weight;
use crate::support::logarithm::{ERROR, exp_ceiling, ln_weight};
use crate::support::powers;

/// Unequal exponents that add up to more make numbers too long to be worth writing out.
const LONGEST: u128 = 4096;

/// Logarithms of such products are divided by the greatest exponent, so that they stay in range.
#[derive(Clone)]
pub struct Exponents {
    whole: Vec<u64>,
    greatest: u64,
    /// Each over the greatest, for heuristics.
    pub relative: Vec<f64>,
}

impl Exponents {
    pub fn new(whole: Vec<u64>) -> Self {
        let greatest = whole.iter().copied().max().unwrap_or(1);
        let relative = whole.iter().map(|&exponent| exponent as f64 / greatest as f64).collect();
        Self { whole, greatest, relative }
    }

    pub fn of(&self, agent: usize) -> u64 {
        self.whole[agent]
    }

    pub fn are_ones(&self) -> bool {
        self.greatest == 1
    }

    /// From the scale of an agent's own logarithm to the common one, rounded down.
    #[inline]
    pub fn to_common(&self, agent: usize, log: i64) -> i64 {
        if self.whole[agent] == self.greatest {
            return log;
        }
        (i128::from(log) * i128::from(self.whole[agent])).div_euclid(self.greatest.into()) as i64
    }

    /// The way back, for an amount that is not negative: rounded down, and cut off at `most`.
    #[inline]
    pub fn to_own(&self, agent: usize, amount: i64, most: i64) -> i64 {
        if self.whole[agent] == self.greatest {
            return amount;
        }
        let own = amount as u128 * u128::from(self.greatest) / u128::from(self.whole[agent]);
        own.min(most as u128) as i64
    }

    /// A lower bound on an agent's term of the logarithm, and within [`Self::SPREAD`] of it.
    pub fn log(&self, agent: usize, utility: i128) -> i64 {
        self.to_common(agent, ln_weight(utility) - ERROR)
    }

    pub const SPREAD: i64 = 2 * ERROR + 1;

    /// Compares two products exactly, from each agent with her positive factor in either.
    pub fn compare(&self, factors: impl Iterator<Item = (usize, i128, i128)>) -> Ordering {
        let powers = factors.filter(|(_, a, b)| a != b).flat_map(|(agent, a, b)| {
            let exponent = i128::from(self.whole[agent]);
            [(a.into(), exponent), (b.into(), -exponent)]
        });
        powers::sign(&powers.collect::<Vec<_>>())
    }

    /// The effect of moving 1 to the taker, from a giver whose part is first raised by so much.
    fn transfer<W: Weight>(&self, parts: &[W], taker: usize, giver: (usize, i128)) -> Ordering {
        let part = |agent: usize| -> i128 { parts[agent].into() };
        let gain = (taker, part(taker) + 1, part(taker));
        self.compare(
            [gain, (giver.0, part(giver.0) + giver.1 - 1, part(giver.0) + giver.1)].into_iter(),
        )
    }

    /// Who gains most by 1 more, of agents with these positive parts.
    fn keenest<W: Weight>(&self, parts: &[W]) -> usize {
        (0..parts.len())
            .max_by(|&a, &b| self.transfer(parts, a, (b, 1)))
            .expect("there is an agent")
    }

    /// Whether no other split of their sum has a greater product. The logarithm is concave, so it
    /// is enough that moving 1 to whoever gains most does not help.
    pub fn is_best_split<W: Weight>(&self, parts: &[W]) -> bool {
        let taker = self.keenest(parts);
        let mut givers = (0..parts.len()).filter(|&giver| giver != taker && parts[giver] > W::ONE);
        givers.all(|giver| self.transfer(parts, taker, (giver, 0)).is_le())
    }

    /// Positive parts of about the greatest product for their sum.
    pub fn split<W: Weight>(&self, sum: W) -> Vec<W> {
        let all: u128 = self.whole.iter().map(|&exponent| u128::from(exponent)).sum();
        let part = |&exponent: &u64| num_traits::cast((sum.big() * exponent / all).to_i128()?);
        let mut parts =
            Vec::from_iter(self.whole.iter().map(|e| part(e).unwrap_or(sum).max(W::ONE)));
        while parts.iter().copied().sum::<W>() < sum {
            let taker = self.keenest(&parts);
            parts[taker] += W::ONE;
        }
        parts
    }

    fn are_short(&self) -> bool {
        self.are_ones() || self.whole.iter().map(|&e| u128::from(e)).sum::<u128>() <= LONGEST
    }

    /// The product of these agents' factors, or 0 if it is too long.
    pub fn product(&self, factors: impl Iterator<Item = (usize, BigInt)>) -> BigInt {
        let power = |(agent, factor): (usize, BigInt)| factor.pow(self.whole[agent] as u32);
        if self.are_short() { factors.map(power).product() } else { BigInt::ZERO }
    }

    /// At least the product whose logarithm this is, or 0 if that is too long.
    pub fn exp_ceiling(&self, log: i64) -> BigInt {
        let whole = (i128::from(log) * i128::from(self.greatest)).to_i64();
        whole.filter(|_| self.are_short()).map_or(BigInt::ZERO, exp_ceiling)
    }
}
