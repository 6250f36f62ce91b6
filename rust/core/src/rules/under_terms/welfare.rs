//! Nash welfare and leximin as orders on utilities: exact, and smoothed for local search.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

use crate::engines::local_search::{ExchangeGraph, Keeps};
use crate::rules::table::whole;
use crate::support::logarithm::{ERROR, ONE, ln_floor, ln_weight};
use crate::support::powers;
use crate::{Budget, Decided, Problem, Weight};

/// What rising above 0 counts for, beside logarithms.
const POSITIVE: f64 = 1e4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The most agents above 0, then the greatest product of utility to the power of entitlement.
    Nash,
    /// Of utility over entitlement.
    Leximin,
}

pub struct Welfare<'a> {
    pub(super) problem: &'a Problem,
    pub(super) measure: Measure,
    pub(super) units: &'a [BigRational],
    pub(super) unit_logs: Vec<i64>,
    /// Each unit over its entitlement, times the `denominator`.
    rates: Vec<BigInt>,
    pub(super) denominator: BigInt,
    /// The rates, scaled so that the agents' largest weights are worth 1 on average.
    rough_rates: Vec<f64>,
}

impl<'a> Welfare<'a> {
    /// The fixed-point logarithm of a utility and its unit is within this of the true one.
    const LOG_ERROR: i64 = 8 * ERROR;

    /// Nash welfare takes no chores.
    pub fn new(problem: &'a Problem, measure: Measure, units: &'a [BigRational]) -> Self {
        assert!(measure == Measure::Leximin || !problem.has_chores());
        let shares = &problem.terms().entitlements;
        let rates = units.iter().zip(shares).map(|(unit, &share)| unit / BigInt::from(share));
        let (rates, denominator) = whole(&Vec::from_iter(rates));
        let tops =
            rates.iter().enumerate().map(|(a, rate)| rate * problem.largest_weight(a).max(1));
        let all: BigInt = tops.sum();
        let rough = |rate: &BigInt| BigRational::new_raw(rate * units.len(), all.clone()).to_f64();
        let rough_rates = rates.iter().map(|rate| rough(rate).unwrap_or(0.0)).collect();
        let unit_logs = units.iter().map(|u| ln_floor(u.numer()) - ln_floor(u.denom())).collect();
        Self { problem, measure, units, unit_logs, rates, denominator, rough_rates }
    }

    /// Exactly.
    pub fn compare(&self, first: &[i128], second: &[i128]) -> Ordering {
        let differing = || (0..first.len()).filter(|&agent| first[agent] != second[agent]);
        if self.measure == Measure::Leximin {
            let sorted = |utilities: &[i128]| {
                let mut values = Vec::from_iter(differing().map(|a| self.value(a, utilities[a])));
                values.sort_unstable();
                values
            };
            return sorted(first).cmp(&sorted(second));
        }
        positive(first).cmp(&positive(second)).then_with(|| {
            let logs = |utilities: &[i128]| self.logarithm(differing().map(|a| (a, utilities[a])));
            let (ours, theirs) = (logs(first), logs(second));
            if ours.0 > theirs.1 || ours.1 < theirs.0 {
                return ours.cmp(&theirs);
            }
            let mut factors = Vec::new();
            for agent in differing() {
                let share = i128::from(self.problem.terms().entitlements[agent]);
                let sides = [(first[agent], share), (second[agent], -share)];
                let sides = sides.into_iter().filter(|side| side.0 > 0);
                factors.extend(sides.clone().map(|(utility, power)| (utility.big(), power)));
                let (unit, power) = (&self.units[agent], sides.map(|side| side.1).sum::<i128>());
                factors.extend([(unit.numer().clone(), power), (unit.denom().clone(), -power)]);
            }
            powers::sign(&factors)
        })
    }

    /// Bounds, in fixed point, on the logarithm of these agents' part in the Nash product.
    pub(super) fn logarithm(&self, utilities: impl Iterator<Item = (usize, i128)>) -> (i128, i128) {
        utilities.filter(|own| own.1 > 0).fold((0, 0), |(lower, upper), (agent, utility)| {
            let share = i128::from(self.problem.terms().entitlements[agent]);
            let log = ln_weight(utility) + self.unit_logs[agent];
            let term = |error: i64| share * i128::from(log + error);
            (lower + term(-Self::LOG_ERROR), upper + term(Self::LOG_ERROR))
        })
    }

    /// What leximin compares, times the `denominator`.
    pub(super) fn value(&self, agent: usize, utility: i128) -> BigInt {
        &self.rates[agent] * utility
    }

    pub(super) fn sorted_values(&self, utilities: &[i128]) -> Vec<BigInt> {
        let mut values = Vec::from_iter((0..).zip(utilities).map(|(a, &u)| self.value(a, u)));
        values.sort_unstable();
        values
    }

    /// For each agent, the least utility that has this value.
    pub(super) fn thresholds(&self, value: &BigInt) -> Vec<i128> {
        self.rates.iter().map(|rate| saturated(&value.div_ceil(rate))).collect()
    }

    /// A concave stand-in for each agent's part in the welfare, fitted to these utilities.
    pub(super) fn smoothed(&self, utilities: &[i128]) -> impl Fn(usize, i128) -> f64 + use<'_, 'a> {
        let shares = &self.problem.terms().entitlements;
        let greatest = shares.iter().copied().max().unwrap_or(1) as f64;
        let values = || utilities.iter().zip(&self.rough_rates).map(|(u, rate)| u.approx() * rate);
        let count = utilities.len() as f64;
        let mean = values().sum::<f64>() / count;
        let spread = (values().map(|value| (value - mean).abs()).sum::<f64>() / count).max(0.25);
        move |agent: usize, utility: i128| match self.measure {
            Measure::Nash if utility == 0 => -POSITIVE,
            Measure::Nash => {
                let log = (ln_weight(utility) + self.unit_logs[agent]) as f64 / ONE as f64;
                log * shares[agent] as f64 / greatest
            }
            Measure::Leximin => {
                let deficit = (mean - utility.approx() * self.rough_rates[agent]) / spread;
                // Far from the mean it goes on straight, so that no agent drowns out the others.
                let bent = deficit.clamp(-8.0, 8.0);
                -bent.exp() * (1.0 + deficit - bent)
            }
        }
    }

    /// What the smoothed welfare gains with each unit of an agent's utility, about here.
    pub(super) fn slopes(&self, utilities: &[i128]) -> Vec<f64> {
        let height = self.smoothed(utilities);
        let slope = |(agent, &utility): (usize, &i128)| {
            let step = (self.problem.largest_weight(agent) / 4).max(1);
            let from = if self.measure == Measure::Nash { utility.max(step) } else { utility };
            (height(agent, from + step) - height(agent, from)) / step.approx()
        };
        utilities.iter().enumerate().map(slope).collect()
    }

    /// Local search from where the graph stands. For leximin it may end lower than it began.
    pub(super) fn climb(
        &self,
        graph: &mut ExchangeGraph,
        keeps: Keeps,
        budget: &Budget,
    ) -> Decided<()> {
        graph.climb(&self.smoothed(graph.utilities()), keeps, budget)?;
        if self.measure == Measure::Leximin {
            graph.climb(&self.smoothed(graph.utilities()), keeps, budget)?;
            self.climb_levels(graph, keeps, budget)?;
        }
        Ok(())
    }

    /// From the lowest value up, lifts agents off it without anybody falling below it.
    fn climb_levels(
        &self,
        graph: &mut ExchangeGraph,
        keeps: Keeps,
        budget: &Budget,
    ) -> Decided<()> {
        let mut settled = 0;
        while let Some(level) = self.sorted_values(graph.utilities()).get(settled) {
            let (at, above) = (self.thresholds(level), self.thresholds(&(level + 1)));
            let start = graph.utilities().to_vec();
            let height = |agent: usize, utility: i128| match utility < at[agent].min(start[agent]) {
                true => f64::NEG_INFINITY,
                false => f64::from(utility >= above[agent]),
            };
            graph.climb(&height, keeps, budget)?;
            settled = graph.utilities().iter().zip(&above).filter(|(own, next)| own < next).count();
        }
        Ok(())
    }
}

pub(super) fn positive(utilities: &[i128]) -> usize {
    utilities.iter().filter(|&&utility| utility > 0).count()
}

/// Beyond every utility, all numbers are alike.
pub(super) fn saturated(number: &BigInt) -> i128 {
    let beyond = if number.is_negative() { -i128::LIMIT } else { i128::LIMIT };
    number.to_i128().map_or(beyond, |number| number.clamp(-i128::LIMIT, i128::LIMIT))
}
