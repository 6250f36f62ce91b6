//! Prices on the objects, and the bundles that lose little at those prices.
//!
//! A bundle's surplus is the logarithm of its utility, less its price. Its loss is how far that
//! lies below the greatest surplus of its agent.

use super::node::Bundle;
use super::{Conditions, Mask};
use crate::engines::fisher::{market_rates, top_bids};
use crate::support::bits::members;
use crate::support::budget::Meter;
use crate::support::logarithm::{ERROR, ONE, ln};
use crate::{Decided, Instance, Stopped, Weight};

const PRICE_STEPS: i32 = 120;
/// Covers the rounding of the logarithms in one bound.
const TOLERANCE: i64 = 8 * ERROR;
/// Past this many bundles, times the agents, a search an object at a time does better.
const MOST_CELLS: usize = 1 << 23;
/// The steps into which an agent's total is cut, to tabulate what envy costs her.
const GRADES: usize = 2048;

pub(super) struct Pricing<'a> {
    instance: &'a Instance<i64>,
    conditions: &'a Conditions,
    pub prices: Vec<i64>,
    surpluses: Vec<i64>,
    /// No allocation has a greater sum of logarithms.
    pub bound: i64,
}

impl<'a> Pricing<'a> {
    /// Subgradient steps from the prices of the fractional market.
    pub fn new(
        instance: &'a Instance<i64>,
        conditions: &'a Conditions,
        meter: &mut Meter,
    ) -> Decided<Self> {
        let mut levels = top_bids(instance, &market_rates(instance));
        let mut direction = vec![0.0f64; levels.len()];
        let (prices, surpluses) = Default::default();
        let mut best = Self { instance, conditions, prices, surpluses, bound: i64::MAX };
        for step in 0..PRICE_STEPS {
            let prices = Vec::from_iter(levels.iter().map(|level| (level * ONE as f64) as i64 + 1));
            let mut surpluses = Vec::new();
            direction.iter_mut().for_each(|excess| *excess = 0.7 * *excess - 0.3);
            for (agent, &need) in conditions.needs.iter().enumerate() {
                let mut bought = (i64::MIN / 4, 0);
                let mut all = Enumeration::new(instance.row(agent), &prices, need, bought.0);
                all.run(meter, &mut |mask, utility, cost, floor| {
                    if utility >= need && ln(utility) - cost > bought.0 {
                        bought = (ln(utility) - cost, mask);
                        *floor = bought.0;
                    }
                    Ok(true)
                })?;
                surpluses.push(bought.0);
                members(bought.1).for_each(|object| direction[object] += 0.3);
            }
            let bound = prices.iter().chain(&surpluses).sum();
            if bound < best.bound {
                best = Self { prices, surpluses, bound, ..best };
            }
            let length = 0.08 * 0.965f64.powi(step);
            for (level, excess) in levels.iter_mut().zip(&direction) {
                *level = (*level + length * excess.min(2.0) * (*level + 0.05)).clamp(0.0, 16.0);
            }
        }
        Ok(best)
    }

    /// Each agent's bundles whose loss, with what the others lose by not envying it, is in `slack`.
    pub fn list(&self, slack: i64, meter: &mut Meter) -> Decided<Vec<Vec<Bundle>>> {
        let (instance, agents) = (self.instance, self.instance.agents());
        let enviers = if self.conditions.envy_free { agents } else { 0 };
        let tables = Vec::from_iter((0..enviers).map(|agent| self.losses_of_reaching(agent)));
        let (mut lists, mut room) = (vec![Vec::new(); agents], MOST_CELLS / agents);
        for (agent, list) in lists.iter_mut().enumerate() {
            let (need, surplus) = (self.conditions.needs[agent], self.surpluses[agent]);
            let mut all =
                Enumeration::new(instance.row(agent), &self.prices, need, surplus - slack);
            // Bundles that are only looked at count a little, or the list could take for ever.
            let mut patience = 64 * room;
            all.run(meter, &mut |mask, utility, cost, _| {
                patience = patience.checked_sub(1).ok_or(Stopped::Memory)?;
                let loss = if utility >= need { surplus - ln(utility) + cost } else { i64::MAX };
                let mut left = slack;
                for (other, (grade, losses)) in tables.iter().enumerate() {
                    if other != agent && left >= 0 {
                        left -= losses[(super::worth(instance.row(other), mask) >> grade) as usize];
                    }
                }
                if loss <= left {
                    room = room.checked_sub(1).ok_or(Stopped::Memory)?;
                    list.push(Bundle::new(mask, utility, loss));
                }
                Ok(left >= 0)
            })?;
        }
        Ok(lists)
    }

    /// A shift, and at each utility so shifted the least loss of a bundle worth that much or more.
    fn losses_of_reaching(&self, agent: usize) -> (u32, Vec<i64>) {
        let grade = self.instance.total(agent).bits().saturating_sub(GRADES.ilog2());
        // Weights are rounded up, so that no loss is overstated.
        let weights = self.instance.row(agent).iter().map(|w| ((w - 1) >> grade) + 1);
        let mut table = vec![i64::MAX / 256; weights.clone().sum::<i64>() as usize + 1];
        table[0] = 0;
        for (weight, price) in weights.zip(&self.prices) {
            for reached in (weight as usize..table.len()).rev() {
                table[reached] = table[reached].min(table[reached - weight as usize] + price);
            }
        }
        let mut least = i64::MAX;
        for (reached, cell) in table.iter_mut().enumerate().rev() {
            let utility = (reached as i64) << grade;
            if utility >= self.conditions.needs[agent] {
                least = least.min(self.surpluses[agent] - ln(utility) + *cell - TOLERANCE);
            }
            *cell = least.max(0);
        }
        (grade, table)
    }
}

struct Offer {
    object: usize,
    weight: i64,
    price: i64,
    /// Where the logarithm's tangent of this price per weight meets a utility of 0.
    intercept: i64,
}

/// Sees a bundle, its utility and its cost, and may raise the floor. Says whether to add to it.
type Visit<'a> = dyn FnMut(Mask, i64, i64, &mut i64) -> Decided<bool> + 'a;

/// Goes through at least those bundles of one agent that meet a need and a floor on the surplus.
struct Enumeration {
    /// The best bargain first.
    offers: Vec<Offer>,
    need: i64,
    floor: i64,
}

impl Enumeration {
    fn new(row: &[i64], prices: &[i64], need: i64, floor: i64) -> Self {
        let offer = |(object, (&weight, &price)): (usize, (&i64, &i64))| {
            let intercept = ln(weight.max(1)) - ln(price) + ln(ONE) - ONE;
            Offer { object, weight, price, intercept }
        };
        let mut offers = Vec::from_iter(row.iter().zip(prices).enumerate().map(offer));
        offers.sort_unstable_by(|a, b| b.weight.times(a.price).cmp(&a.weight.times(b.price)));
        Self { offers, need, floor }
    }

    fn run(&mut self, meter: &mut Meter, visit: &mut Visit) -> Decided<()> {
        self.extend(0, (0, 0, 0), meter, visit)
    }

    fn extend(
        &mut self,
        from: usize,
        (mask, utility, cost): (Mask, i64, i64),
        meter: &mut Meter,
        visit: &mut Visit,
    ) -> Decided<()> {
        meter.spend(16)?;
        for at in from..self.offers.len() {
            let offer = &self.offers[at];
            if !self.may_reach(offer, utility, cost) {
                break;
            }
            let next = (mask | 1 << offer.object, utility + offer.weight, cost + offer.price);
            if visit(next.0, next.1, next.2, &mut self.floor)? {
                self.extend(at + 1, next, meter, visit)?;
            }
        }
        Ok(())
    }

    /// Whether a bundle could reach the floor with any amount more at this offer's rate.
    fn may_reach(&self, offer: &Offer, utility: i64, cost: i64) -> bool {
        let floor = self.floor - TOLERANCE;
        if offer.weight == 0 {
            return utility >= self.need && ln(utility) - cost >= floor;
        }
        let least = utility.max(self.need);
        if offer.price.times(least) >= ONE.times(offer.weight) {
            let spare = ln(least) - cost - floor;
            return spare >= 0 && offer.price.times(least - utility) <= spare.times(offer.weight);
        }
        let lack = floor + cost - offer.intercept;
        lack <= 0 || offer.price.times(utility) >= lack.times(offer.weight)
    }
}
