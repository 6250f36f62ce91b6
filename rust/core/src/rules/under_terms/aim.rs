//! What one stage of the search asks of the utilities. To beat an allocation is to meet the aim of
//! some stage, and each stage may take for granted that those before it cannot be met.

use super::welfare::{Welfare, positive};
use crate::engines::pair_search::{Demand, Domains, Halt, Pruning, Rises};
use crate::support::logarithm::ONE;

/// At least `count` agents reach their thresholds.
pub struct Level {
    pub thresholds: Vec<i128>,
    pub count: usize,
}

pub enum Aim {
    /// All of these, from the lowest.
    Levels(Vec<Level>),
    /// A greater product than these utilities have, over as many agents above 0.
    Product(Vec<i128>),
}

impl Aim {
    pub fn tighten(&self, welfare: &Welfare, domains: &mut Domains) -> Pruning {
        let agents = domains.problem.agents();
        match self {
            Self::Levels(levels) => {
                domains.meter.spend(levels.len() * agents)?;
                levels
                    .iter()
                    .try_for_each(|level| enforce(domains, level.count, |a| level.thresholds[a]))
            }
            Self::Product(record) => {
                enforce(domains, positive(record), |_| 1)?;
                let tops = Vec::from_iter((0..agents).map(|agent| domains.most(agent)));
                if welfare.compare(&tops, record).is_gt() { Ok(()) } else { Err(Halt::Empty) }
            }
        }
    }

    pub fn demand(&self, welfare: &Welfare, domains: &Domains) -> Demand {
        match self {
            Self::Levels(levels) => {
                let agents = 0..domains.problem.agents();
                let mut reached = Vec::from_iter(agents.clone().map(|agent| domains.least(agent)));
                let rises = |Level { thresholds, count }: &Level| {
                    let mut rises = Rises { steps: Vec::new(), count: *count };
                    for agent in agents.clone().filter(|&a| thresholds[a] <= domains.most(a)) {
                        if thresholds[agent] <= domains.least(agent) {
                            rises.count = rises.count.saturating_sub(1);
                        } else {
                            rises.steps.push((agent, thresholds[agent] - reached[agent]));
                            reached[agent] = thresholds[agent];
                        }
                    }
                    rises
                };
                Demand::Rises(levels.iter().map(rises).filter(|rises| rises.count > 0).collect())
            }
            Self::Product(record) => Demand::Product {
                unit_logs: welfare.unit_logs.clone(),
                positive: positive(record),
                least: welfare.logarithm(record.iter().copied().enumerate()).0
                    + least_rise(welfare, record),
            },
        }
    }
}

fn enforce(domains: &mut Domains, count: usize, threshold: impl Fn(usize) -> i128) -> Pruning {
    let agents = 0..domains.problem.agents();
    let able = agents.clone().filter(|&agent| domains.most(agent) >= threshold(agent)).count();
    if able < count {
        return Err(Halt::Empty);
    }
    for agent in agents.take_while(|_| able == count) {
        if domains.most(agent) >= threshold(agent) {
            domains.require(agent, threshold(agent))?;
        }
    }
    Ok(())
}

/// Where the units cancel, a greater product is greater by 1, which shows in a short one.
fn least_rise(welfare: &Welfare, record: &[i128]) -> i128 {
    let (problem, shares) = (welfare.problem, &welfare.problem.terms().entitlements);
    let mut keen = (0..record.len()).filter(|&agent| problem.largest_weight(agent) > 0);
    let are_alike = problem.terms().has_equal_entitlements()
        && welfare.units.iter().all(|unit| *unit == welfare.units[0]);
    let times = |product: i128, (&utility, &share): (&i128, &u64)| {
        product.checked_mul(utility.max(1).checked_pow(share.try_into().ok()?)?)
    };
    let product = record.iter().zip(shares).try_fold(1, times);
    let cancel = are_alike || keen.all(|agent| record[agent] > 0);
    product.filter(|_| cancel).map_or(0, |product| i128::from(ONE) / product.saturating_add(1))
}
