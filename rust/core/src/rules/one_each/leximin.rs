//! Leximin as a series of flows: the fewest agents on the lowest level, then on the next, and so on.

use std::cmp::Ordering;
use std::collections::BTreeMap;

use num_rational::BigRational;

use super::Matched;
use crate::engines::flow::{Exact, Flow, WeightedSum, gain_limit, useful};
use crate::{Budget, Decided, Problem};

/// The leximin optimum of utility over entitlement.
pub fn leximin(
    problem: &Problem,
    units: &[BigRational],
    budget: &Budget,
) -> Decided<Option<Matched>> {
    assert!(problem.terms().is_one_each());
    let per_share = |(unit, &share): (&BigRational, &u64)| {
        BigRational::new_raw(unit.numer().clone(), unit.denom() * share)
    };
    let rates: Vec<_> = units.iter().zip(&problem.terms().entitlements).map(per_share).collect();
    let mut flow = Flow::over(problem, useful(problem));
    let levels = Levels::of(problem, &flow, &WeightedSum::new(problem, &rates));

    // A concave gain gives a start that leaves most of the low levels empty.
    let limit = gain_limit(problem) as f64;
    let dismay =
        |level: u32| ((1.0 - f64::from(level) / f64::from(levels.count)).powi(3) * limit) as i64;
    let start = |agent, object| dismay(levels.nothing) - dismay(levels.at(agent, object));
    if !flow.maximise(start, &budget.without_deadline())? {
        return Ok(None);
    }
    let outcome = settle_levels(problem, &mut flow, &levels, budget);
    Matched::of(flow, outcome, budget)
}

/// The rank of each pair's value among the distinct values, from the least.
struct Levels {
    objects: usize,
    ranks: Vec<u32>,
    /// The level of having no object.
    nothing: u32,
    count: u32,
}

impl Levels {
    fn of(problem: &Problem, flow: &Flow, values: &WeightedSum) -> Self {
        type Pair = (i64, u32, u32);
        let rounded = |(a, o, _)| (values.rounded(a, o), a as u32, o as u32);
        let mut pairs: Vec<Pair> = flow.free_pairs().map(rounded).collect();
        let weight = |pair: &Pair| problem.weight(pair.1 as usize, pair.2 as usize);
        let exact = |pair: &Pair| values.exact(pair.1 as usize, pair.2 as usize);
        let compare = |first: &Pair, second: &Pair| {
            if values.error() == 0 || (first.0 - second.0).abs() > 2 * values.error() {
                first.0.cmp(&second.0)
            } else if first.1 == second.1 || weight(first) == 0 || weight(second) == 0 {
                weight(first).cmp(&weight(second))
            } else {
                exact(first).compare(&exact(second))
            }
        };
        pairs.sort_unstable_by(compare);
        let objects = problem.objects();
        let mut levels =
            Self { objects, ranks: vec![0; problem.agents() * objects], nothing: 0, count: 0 };
        for run in pairs.chunk_by(|first, second| compare(first, second).is_eq()) {
            let level = match weight(&run[0]).cmp(&0) {
                Ordering::Less => {
                    levels.nothing += 1;
                    levels.nothing - 1
                }
                Ordering::Equal => levels.nothing,
                Ordering::Greater => levels.count.max(levels.nothing + 1),
            };
            run.iter()
                .for_each(|pair| levels.ranks[pair.1 as usize * objects + pair.2 as usize] = level);
            levels.count = level + 1;
        }
        levels.count = levels.count.max(levels.nothing + 1);
        levels
    }

    #[inline]
    fn at(&self, agent: usize, object: usize) -> u32 {
        self.ranks[agent * self.objects + object]
    }
}

/// Each flow settles as many levels as fit in one integer, a digit for each.
fn settle_levels(
    problem: &Problem,
    flow: &mut Flow,
    levels: &Levels,
    budget: &Budget,
) -> Decided<()> {
    let (movers, limit) = (problem.agents().min(problem.objects() + 1), gain_limit(problem));
    let mut unsettled = 0;
    loop {
        budget.check()?;
        let open = || {
            let pairs =
                flow.free_pairs().map(|(agent, object, held)| (levels.at(agent, object), held));
            pairs.chain([(levels.nothing, true)]).filter(|&(level, _)| level >= unsettled)
        };
        // The levels below the lowest one in use will stay empty, so they can share the top digit.
        let Some((lowest, _)) = open().filter(|&(_, held)| held).min() else { return Ok(()) };
        let sizes = lowest_sizes(open().map(|(level, _)| level).filter(|&level| level >= lowest));
        let (mut digits, mut span) = (Vec::new(), 1);
        for (level, pairs) in sizes {
            // A digit must hold what one cycle can change on its level.
            let radix = 1 + if level == levels.nothing { movers } else { pairs.min(movers) } as i64;
            if span > limit / radix {
                break;
            }
            span *= radix;
            digits.push((level, span));
        }
        let highest = digits[digits.len() - 1].0;
        let cost = |level: u32| match level {
            _ if level < unsettled || level > highest => 0,
            _ if level < lowest => span,
            _ => span / digits[digits.partition_point(|digit| digit.0 < level)].1,
        };
        let without = cost(levels.nothing);
        flow.maximise(|agent, object| without - cost(levels.at(agent, object)), budget)?;
        flow.keep_optimal();
        unsettled = highest + 1;
    }
}

/// How often each of the lowest levels occurs, for as many as an integer has bits.
fn lowest_sizes(levels: impl Iterator<Item = u32>) -> BTreeMap<u32, usize> {
    let (mut sizes, mut beyond) = (BTreeMap::new(), u32::MAX);
    for level in levels {
        if level < beyond {
            *sizes.entry(level).or_default() += 1;
            if sizes.len() > i64::BITS as usize {
                beyond = sizes.pop_last().map_or(beyond, |(level, _)| level);
            }
        }
    }
    sizes
}
