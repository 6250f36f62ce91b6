//! Counting envy-free allocations, a bundle at a time.
//!
//! The bundles given so far confine what the next one may be worth to each agent. For the last two
//! bundles, these bounds are all that envy-freeness asks.

use num_traits::{CheckedMul, NumCast, One, Zero};

use super::pace::{Effort, paced};
use super::scale::{SHARES, Scale};
use super::thresholds::Thresholds;
use super::vector::Vector;
use crate::support::bits::subsets;
use crate::{Budget, Decided};

pub(super) fn count<V: Vector>(
    scale: &Scale<V>,
    thresholds: &Thresholds<V>,
    budget: &Budget,
) -> Decided<u64> {
    let search = Search { scale, thresholds };
    let first = search.turn(0, scale.everything(), scale.shares[SHARES - 1].clone());
    let parts = paced(budget, 1, scale.high.len(), |high, effort| search.of(&first, high, effort))?;
    Ok(parts.iter().sum())
}

struct Search<'a, V> {
    scale: &'a Scale<V>,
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
        let agents = self.scale.agents;
        let (zero, one) = (V::Lane::zero(), V::Lane::one());
        let after: V::Lane = NumCast::from(agents - agent - 1).expect("the agents fit a lane");
        let (mut least, mut most) = (V::zeros(agents), V::zeros(agents));
        for other in 0..agents {
            let (worth, claim) = (self.scale.worth(other, left), claims.at(other));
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
    fn of(&self, turn: &Turn<V>, high: usize, effort: &mut Effort) -> Decided<u64> {
        let (scale, Turn { agent, least, most, .. }) = (self.scale, turn);
        let (lows, base) = (scale.halves(turn.left).0, &scale.high[high]);
        // Some bundle that is worth between `smallest` and `largest` could lie within the bounds.
        let within = |smallest: &V, largest: &V| {
            base.all(|a| {
                (base.at(a) + smallest.at(a) <= most.at(a))
                    & (base.at(a) + largest.at(a) >= least.at(a))
            })
        };
        if !within(&scale.low[0], &scale.low[lows]) {
            return effort.spend(1).map(|()| 0);
        }
        effort.spend(scale.agents << lows.count_ones())?;
        let fitting = subsets(lows).filter(|&low| within(&scale.low[low], &scale.low[low]));
        if agent + 2 == scale.agents {
            return Ok(fitting.count() as u64);
        }
        let mut count = 0;
        for low in fitting {
            let bundle = high << scale.low_bits | low;
            let left = turn.left ^ bundle;
            if !self.thresholds.suffices(agent + 1, left) {
                continue;
            }
            // Those before her value the bundle below their claims, and she values it above hers.
            let mut claims = base.clone();
            claims.combine(&scale.low[low], |a, b| a + b);
            claims.combine(&turn.claims, Ord::max);
            let next = self.turn(agent + 1, left, claims);
            for high in subsets(scale.halves(left).1) {
                count += self.of(&next, high, effort)?;
            }
        }
        Ok(count)
    }
}
