//! Weighted sums of utilities, exact at any width, and the potentials that prove them greatest.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::exact::Exact;
use super::network::{Flow, gain_limit, object_node};
use super::simplex::PENALTY;
use crate::{Budget, Decided, Problem, Weight};

const FRACTION_BITS: u32 = 64;

/// The sum over the agents of a multiplier times her utility, in units that suit a [`Flow`].
#[derive(Debug)]
pub struct WeightedSum<'a> {
    problem: &'a Problem,
    /// What a gain of 1 is worth.
    unit: BigRational,
    /// In units.
    pub(super) multipliers: Vec<BigRational>,
    /// For each agent: the low bits of her weights to drop, and a fixed-point factor for the rest.
    factors: Vec<(u32, i128)>,
    error: i64,
}

/// A solution of the dual program, in any terms. No allocation's sum exceeds the prices on the
/// counts and the clashes, together with what each pair gains beyond the prices that it pays.
#[derive(Clone, Debug)]
pub struct Potentials {
    pub objects: Vec<BigRational>,
    pub agents: Vec<BigRational>,
    /// An agent, the position of a clash, and a price above 0.
    pub clashes: Vec<(usize, usize, BigRational)>,
}

impl<'a> WeightedSum<'a> {
    /// No multiplier may be below 0.
    pub fn new(problem: &'a Problem, multipliers: &[BigRational]) -> Self {
        Self::whole(problem, multipliers)
            .unwrap_or_else(|| Self::rounded_from(problem, multipliers))
    }

    /// In the largest unit that makes every gain whole, if they are small enough then.
    fn whole(problem: &'a Problem, given: &[BigRational]) -> Option<Self> {
        let counts = |agent: usize| problem.largest_weight(agent) > 0 && !given[agent].is_zero();
        let (mut above, mut below) = (BigInt::zero(), BigInt::one());
        for multiplier in (0..given.len()).filter(|&agent| counts(agent)).map(|agent| &given[agent])
        {
            if !above.is_one() {
                above = above.gcd(multiplier.numer());
            }
            if !multiplier.is_integer() && below != *multiplier.denom() {
                below = below.lcm(multiplier.denom());
            }
            (below.bits() <= multiplier.denom().bits() + 64).then_some(())?;
        }
        let unit = BigRational::new_raw(above.max(BigInt::one()), below);
        let limit = i128::from(gain_limit(problem));
        let multiple = |agent: usize| {
            if !counts(agent) {
                return Some(0);
            }
            let (above, below) = (given[agent].numer(), given[agent].denom());
            let whole = if unit.is_one() && below.is_one() {
                above.to_i128()
            } else {
                (above * unit.denom() / (below * unit.numer())).to_i128()
            };
            whole.filter(|&whole| whole <= limit / problem.largest_weight(agent))
        };
        let multiples: Vec<i128> = (0..given.len()).map(multiple).collect::<Option<_>>()?;
        let multipliers = multiples.iter().map(|&whole| whole.big().into()).collect();
        let factors = multiples.iter().map(|whole| (0, whole << FRACTION_BITS)).collect();
        Some(Self { problem, unit, multipliers, factors, error: 0 })
    }

    /// In a power of two that brings the largest gain just within the limit.
    fn rounded_from(problem: &'a Problem, given: &[BigRational]) -> Self {
        let width = |agent: usize| problem.largest_weight(agent).bits();
        let magnitude = |(agent, multiplier): (usize, &BigRational)| {
            let bits = multiplier.numer().bits() as i64 - multiplier.denom().bits() as i64 + 1;
            (width(agent) > 0 && !multiplier.is_zero()).then(|| bits + i64::from(width(agent)))
        };
        let top = given.iter().enumerate().filter_map(magnitude).max().unwrap_or(0);
        let unit =
            BigRational::from(BigInt::from(2)).pow(top as i32 - gain_limit(problem).ilog2() as i32);
        let multipliers: Vec<_> = given.iter().map(|given| product(given, &unit.recip())).collect();
        let factor = |(agent, multiplier): (usize, &BigRational)| {
            let dropped = width(agent).saturating_sub(62);
            let factor = (multiplier.numer() << (dropped + FRACTION_BITS)) / multiplier.denom();
            (
                dropped,
                if width(agent) > 0 {
                    factor.to_i128().expect("it is within the limit")
                } else {
                    0
                },
            )
        };
        let factors = multipliers.iter().enumerate().map(factor).collect();
        // The dropped bits, the factor and the product each lose less than 1.
        Self { problem, unit, multipliers, factors, error: 3 }
    }

    /// A pair's gain in units, within [`Self::error`].
    #[inline]
    pub fn rounded(&self, agent: usize, object: usize) -> i64 {
        let (dropped, factor) = self.factors[agent];
        ((i128::from((self.problem.weight(agent, object) >> dropped) as i64) * factor)
            >> FRACTION_BITS) as i64
    }

    pub fn error(&self) -> i64 {
        self.error
    }

    /// A pair's gain in units.
    pub fn exact(&self, agent: usize, object: usize) -> BigRational {
        self.times(agent, self.problem.weight(agent, object))
    }

    /// An allocation's sum in units.
    pub fn total(&self, assignment: &[Vec<usize>]) -> BigRational {
        let utilities = self.problem.utilities(assignment).into_iter().enumerate();
        if self.error == 0 {
            let gains = utilities
                .map(|(agent, utility)| (self.factors[agent].1 >> FRACTION_BITS) * utility);
            return gains.sum::<i128>().big().into();
        }
        utilities.fold(BigRational::zero(), |sum, (agent, utility)| {
            sum.plus(&self.times(agent, utility))
        })
    }

    /// What an amount in units is worth by the multipliers that were given, in any terms.
    pub fn worth(&self, amount: &BigRational) -> BigRational {
        if self.unit.is_one() { amount.clone() } else { product(amount, &self.unit) }
    }

    fn times(&self, agent: usize, weight: i128) -> BigRational {
        let multiplier = &self.multipliers[agent];
        BigRational::new_raw(multiplier.numer() * weight, multiplier.denom().clone())
    }
}

fn product(first: &BigRational, second: &BigRational) -> BigRational {
    BigRational::new_raw(first.numer() * second.numer(), first.denom() * second.denom())
}

impl Flow<'_> {
    /// Finds the greatest weighted sum. False if there is no allocation.
    pub fn maximise_sum(&mut self, sum: &WeightedSum, budget: &Budget) -> Decided<bool> {
        let rounded = |agent, object| sum.rounded(agent, object);
        match sum.error {
            0 => self.maximise(rounded, budget),
            error => self.maximise_exactly(rounded, error, |a, o| sum.exact(a, o), budget),
        }
    }

    /// The proof of the sum just maximised. `None` if it rests on a group that joins several clashes.
    pub fn potentials(&mut self, sum: &WeightedSum) -> Option<Potentials> {
        let (problem, nodes) = (self.problem, self.node_potentials(sum));
        let terms = problem.terms();
        // Without a minimum, a price is below 0 only on what is unused, and 0 will do as well.
        let price = |potential: BigRational, least: usize| {
            if least == 0 && potential.is_negative() { BigRational::zero() } else { potential }
        };
        let object = |o: usize| price(-nodes[object_node(o) as usize].clone(), terms.min_owners[o]);
        let agent =
            |a: usize| price(nodes[self.agent_node(a) as usize].clone(), terms.min_objects[a]);
        let objects: Vec<_> = (0..problem.objects()).map(object).collect();
        let agents: Vec<_> = (0..problem.agents()).map(agent).collect();
        let mut clashes = Vec::new();
        for &(group, arc) in &self.group_arcs {
            let ends = self.simplex.arcs[arc as usize];
            let price = nodes[ends.head as usize].plus(&-nodes[ends.tail as usize].clone());
            if price.is_positive() {
                clashes.push((self.agent_at(ends.head), self.nesting.groups[group].clash?, price));
            }
        }
        // A clash that allows nothing has no arcs, and any price on it is free.
        for (position, clash) in terms.clashes.iter().enumerate().filter(|(_, c)| c.at_most == 0) {
            for (agent, own) in agents.iter().enumerate() {
                let excess = |&o: &usize| sum.exact(agent, o).plus(&-objects[o].plus(own));
                let price = clash.objects.iter().map(excess).max_by(Exact::compare);
                clashes.extend(
                    price.filter(Signed::is_positive).map(|price| (agent, position, price)),
                );
            }
        }
        Some(Potentials {
            objects: objects.iter().map(|price| sum.worth(price)).collect(),
            agents: agents.iter().map(|price| sum.worth(price)).collect(),
            clashes: clashes.iter().map(|(a, at, price)| (*a, *at, sum.worth(price))).collect(),
        })
    }

    /// In units, after the sum was maximised. An object's price is minus its node's potential.
    pub(super) fn node_potentials(&mut self, sum: &WeightedSum) -> Vec<BigRational> {
        let penalty = self.simplex.least_penalty(sum.error);
        if sum.error > 0 {
            return self.exact_potentials(|a, o| sum.exact(a, o), &penalty.big().into());
        }
        let lifted = |&potential: &i64| {
            if potential < -PENALTY / 2 { potential + PENALTY - penalty } else { potential }
        };
        self.simplex.potentials.iter().map(|potential| lifted(potential).big().into()).collect()
    }
}
