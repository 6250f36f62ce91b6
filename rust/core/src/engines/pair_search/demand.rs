//! What the utilities must come to, and the least weighted sum that this takes.

use super::Domains;
use crate::Weight;
use crate::support::logarithm::{ERROR, FRACTION_BITS, ln_weight};

/// What an allocation must give beyond each agent's least utility.
pub enum Demand {
    /// All of these, one on top of another.
    Rises(Vec<Rises>),
    /// Exactly `positive` agents are above 0, and over those the entitlement times the logarithm
    /// of utility and unit adds up to `least` or more. Logarithms are in fixed point.
    Product { unit_logs: Vec<i64>, positive: usize, least: i128 },
}

/// At least `count` of these agents get their step more.
pub struct Rises {
    pub steps: Vec<(usize, i128)>,
    pub count: usize,
}

impl Demand {
    pub const NOTHING: Self = Self::Rises(Vec::new());
}

/// The integer scale of a weighted sum. An agent's multiplier is per 2 to the power of her width.
pub struct Scale {
    pub widths: Vec<u32>,
    /// The bits of the largest multiplier.
    pub bits: u32,
    /// The bits that an entitlement times a logarithm loses on this scale.
    pub log_shift: u32,
}

/// The part of a bound that each agent's utility decides.
#[derive(Default)]
pub struct Side {
    /// What is left if the weighted sum is 0: the bound, less what is demanded, is that much more.
    pub surplus: i128,
    /// The utilities that attain it.
    pub wanted: Vec<i128>,
}

impl Scale {
    /// How far the largest multiplier may exceed a usual one.
    pub const HEADROOM: u32 = 12;

    /// A multiplier times a utility, rounded down.
    #[inline]
    fn price(&self, agent: usize, multiplier: i64, utility: i128) -> i128 {
        let dropped = self.widths[agent].saturating_sub(44);
        ((utility >> dropped) * i128::from(multiplier)) >> (self.widths[agent] - dropped)
    }

    /// The multiplier at which a utility of 2 to her width is the best for the product.
    pub fn slope(&self, entitlement: u64) -> f64 {
        entitlement as f64 * 2f64.powi(FRACTION_BITS as i32 - self.log_shift as i32)
    }

    pub fn side(&self, domains: &Domains, demand: &Demand, multipliers: &[i64], side: &mut Side) {
        let price = |agent: usize, utility| self.price(agent, multipliers[agent], utility);
        side.wanted.clear();
        side.wanted.extend((0..multipliers.len()).map(|agent| domains.least(agent)));
        match demand {
            Demand::Rises(layers) => {
                side.surplus =
                    -side.wanted.iter().enumerate().map(|(a, &u)| price(a, u)).sum::<i128>();
                for Rises { steps, count } in layers.iter().filter(|rises| rises.count > 0) {
                    let mut steps = steps.clone();
                    steps.sort_by_cached_key(|&(agent, step)| price(agent, step));
                    for &(agent, step) in steps.iter().take(*count) {
                        side.wanted[agent] += step;
                        side.surplus -= price(agent, step);
                    }
                }
            }
            Demand::Product { unit_logs, positive, least } => {
                let (mut optional, mut lacking) = (Vec::new(), *positive);
                side.surplus = -(least >> self.log_shift);
                for agent in (0..multipliers.len()).filter(|&agent| domains.most(agent) > 0) {
                    let (term, best) =
                        self.peak(domains, agent, multipliers[agent], unit_logs[agent]);
                    if domains.least(agent) > 0 {
                        (side.wanted[agent], lacking) = (best, lacking.saturating_sub(1));
                        side.surplus += term;
                    } else {
                        optional.push((term, best, agent));
                    }
                }
                optional.sort_unstable();
                for &(term, best, agent) in optional.iter().rev().take(lacking) {
                    side.wanted[agent] = best;
                    side.surplus += term;
                }
            }
        }
    }

    /// At least her weighted logarithm less the price of her utility.
    fn term(
        &self,
        share: u64,
        agent: usize,
        multiplier: i64,
        unit_log: i64,
        utility: i128,
    ) -> i128 {
        let log = i128::from(ln_weight(utility) + unit_log + 8 * ERROR) * i128::from(share);
        (log >> self.log_shift) + 2 - self.price(agent, multiplier, utility)
    }

    /// Her greatest term above a utility of 0, and that utility. The term is concave, and so flat
    /// at its peak that the margin in it covers a peak that floating point has misplaced.
    fn peak(
        &self,
        domains: &Domains,
        agent: usize,
        multiplier: i64,
        unit_log: i64,
    ) -> (i128, i128) {
        let share = domains.problem.terms().entitlements[agent];
        let ideal = self.slope(share) * (1i128 << self.widths[agent]).approx() / multiplier as f64;
        let ideal = if ideal < 1e18 { (ideal as i64).into() } else { ideal.min(1e38) as i128 };
        let at = |utility: i128| {
            let utility = utility.clamp(domains.least(agent).max(1), domains.most(agent));
            (self.term(share, agent, multiplier, unit_log, utility), utility)
        };
        at(ideal).max(at(ideal + 1))
    }

    /// A utility that she must exceed if the bound has only this much to spare.
    pub fn too_little(
        &self,
        domains: &Domains,
        agent: usize,
        (multiplier, unit_log): (i64, i64),
        slack: i128,
    ) -> Option<i128> {
        (domains.least(agent) > 0).then_some(())?;
        let share = domains.problem.terms().entitlements[agent];
        let (peak, best) = self.peak(domains, agent, multiplier, unit_log);
        let fall = (2.0 * (slack + 64).approx() / self.slope(share)).sqrt();
        let guess = best - 1 - (best.approx() * fall.min(1.0)) as i128;
        let is_low = || self.term(share, agent, multiplier, unit_log, guess) < peak - slack;
        (guess >= domains.least(agent) && is_low()).then_some(guess)
    }
}
