//! Logarithms cannot tell a tie from a small gain, and small weights tie in countless ways. So
//! where each agent has few choices left, a multiple-choice knapsack compares products exactly.

use std::cmp::{Ordering, Reverse};

use super::Exponents;
use crate::Decided;
use crate::support::budget::Meter;

/// The most choices per agent, and combinations of them, that are worth comparing one by one.
pub const CHOICES: usize = 6;
const COMBINATIONS: usize = 512;

pub struct Choice {
    pub utility: i128,
    pub cost: i64,
    /// By how much its surplus falls short of her greatest.
    pub loss: i64,
}

/// A choice for each of the first agents.
#[derive(Clone, Copy)]
struct Combination {
    funds: i64,
    slack: i64,
    log: i64,
    /// Its position in the list of last utilities, where each points to the one before.
    last: usize,
}

/// Whether a choice from each menu, within the funds and the slack, may have a greater product
/// than the `best` utilities.
pub fn may_beat(
    best: impl DoubleEndedIterator<Item = i128>,
    menus: &[Vec<Choice>],
    (funds, slack): (i64, i64),
    exponents: &Exponents,
    meter: &mut Meter,
) -> Decided<bool> {
    let cheapest = |menu: &Vec<Choice>| menu.last().map_or(0, |choice| choice.cost);
    let funds = funds - menus.iter().map(cheapest).sum::<i64>();
    let mut kept = vec![Combination { funds, slack, log: 0, last: usize::MAX }];
    let mut links = Vec::new();
    for (agent, menu) in menus.iter().enumerate() {
        meter.spend(16 * kept.len() * menu.len())?;
        let mut next = Vec::new();
        for choice in menu.iter().filter(|choice| choice.utility > 0) {
            let (extra, log) = (choice.cost - cheapest(menu), exponents.log(agent, choice.utility));
            for so_far in
                kept.iter().filter(|able| able.funds >= extra && able.slack >= choice.loss)
            {
                let (funds, slack) = (so_far.funds - extra, so_far.slack - choice.loss);
                next.push(Combination { funds, slack, log: so_far.log + log, last: links.len() });
                links.push((choice.utility, so_far.last));
            }
        }
        next.sort_by_key(|combination| Reverse(combination.funds));
        next.dedup_by(|poorer, richer| {
            let lead = poorer.log - richer.log;
            let beaten = if lead.abs() > Exponents::SPREAD * menus.len() as i64 {
                lead < 0
            } else {
                compare(exponents, agent + 1, backwards(&links, poorer), backwards(&links, richer))
                    .is_le()
            };
            if beaten {
                richer.slack = richer.slack.max(poorer.slack);
            }
            beaten
        });
        if next.len() > COMBINATIONS {
            return Ok(true);
        }
        kept = next;
    }
    Ok(kept.last().is_some_and(|top| {
        compare(exponents, menus.len(), backwards(&links, top), best.rev()).is_gt()
    }))
}

fn backwards(links: &[(i128, usize)], of: &Combination) -> impl Iterator<Item = i128> {
    std::iter::successors(links.get(of.last), |link| links.get(link.1)).map(|link| link.0)
}

/// Two lists of the first agents' utilities, each from the last of them.
fn compare(
    exponents: &Exponents,
    agents: usize,
    one: impl Iterator<Item = i128>,
    other: impl Iterator<Item = i128>,
) -> Ordering {
    exponents.compare((0..agents).rev().zip(one.zip(other)).map(|(agent, (a, b))| (agent, a, b)))
}
