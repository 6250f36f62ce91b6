//! Counting envy-free allocations, a bundle at a time.
//!
//! The bundles given so far confine what the next one may be worth to each agent. For the last two
//! bundles, these bounds are all that envy-freeness asks.

use num_traits::{CheckedMul, NumCast, One, Zero};

use super::bundle_values::{BundleValues, SHARES};
use super::parallel::{TaskMeter, run_tasks};
use super::thresholds::Thresholds;
use super::vector::Vector;
use crate::support::bits::subsets;
use crate::{Budget, Decided};

pub(super) fn count<V: Vector>(
    values: &BundleValues<V>,
    thresholds: &Thresholds<V>,
    budget: &Budget,
) -> Decided<u64> {
    let search = Search { values, thresholds };
    let first = search.turn(0, values.everything(), values.shares[SHARES - 1].clone());
    let parts =
        run_tasks(budget, 1, values.high.len(), |high, meter| search.of(&first, high, meter))?;
    Ok(parts.iter().sum())
}

struct Search<'a, V> {
    values: &'a BundleValues<V>,
    thresholds: &'a Thresholds<'a, V>,
}

/// An agent's choice of a bundle out of what is left.
struct Turn<V> {
    agent: usize,
    left: usize,
    /// The utilities of the agents before her; for the rest, the least that leaves them content.
    claims: V,
    least: V,
    most: V,
}

impl<V: Vector> Search<'_, V> {
    fn turn(&self, agent: usize, left: usize, claims: V) -> Turn<V> {
        let agents = self.values.agents;
        let (zero, one) = (V::Lane::zero(), V::Lane::one());
        let after: V::Lane = NumCast::from(agents - agent - 1).expect("the agents fit a lane");
        let (mut least, mut most) = (V::zeros(agents), V::zeros(agents));
        for other in 0..agents {
            let (worth, claim) = (self.values.worth(other, left), claims.at(other));
            (least.as_mut()[other], most.as_mut()[other]) = if other < agent {
                (claim.checked_mul(&after).map_or(zero, |others| (worth - others).max(zero)), claim)
            } else if other == agent {
                let average = if worth > zero { (worth - one) / (after + one) + one } else { zero };
                (claim.max(average), worth)
            } else {
                (zero, (worth - claim).min(worth >> 1))
            };
        }
        Turn { agent, left, claims, least, most }
    }

    /// The envy-free completions in which the bundle of this turn has `high` as its high half.
    fn of(&self, turn: &Turn<V>, high: usize, meter: &mut TaskMeter) -> Decided<u64> {
        let (values, Turn { agent, least, most, .. }) = (self.values, turn);
        let (lows, base) = (values.halves(turn.left).0, &values.high[high]);
        // Some bundle that is worth between `smallest` and `largest` could lie within the bounds.
        let within = |smallest: &V, largest: &V| {
            base.all(|a| {
                (base.at(a) + smallest.at(a) <= most.at(a))
                    & (base.at(a) + largest.at(a) >= least.at(a))
            })
        };
        if !within(&values.low[0], &values.low[lows]) {
            return meter.spend(1).map(|()| 0);
        }
        meter.spend(values.agents << lows.count_ones())?;
        let fitting = subsets(lows).filter(|&low| within(&values.low[low], &values.low[low]));
        if agent + 2 == values.agents {
            return Ok(fitting.count() as u64);
        }
        let mut count = 0;
        for low in fitting {
            let bundle = high << values.low_bits | low;
            let left = turn.left ^ bundle;
            if !self.thresholds.suffices(agent + 1, left) {
                continue;
            }
            // Those before her value the bundle below their claims, and she values it above hers.
            let mut claims = base.clone();
            claims.combine(&values.low[low], |a, b| a + b);
            claims.combine(&turn.claims, Ord::max);
            let next = self.turn(agent + 1, left, claims);
            for high in subsets(values.halves(left).1) {
                count += self.of(&next, high, meter)?;
            }
        }
        Ok(count)
    }
}
