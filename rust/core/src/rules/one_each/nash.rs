//! Nash welfare as two flows: the most agents above 0, then the greatest sum of logarithms.

use std::cmp::Ordering;
use std::ops::Neg;

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Matched;
use crate::engines::flow::{Exact, Flow, gain_limit, useful};
use crate::support::logarithm::{ERROR, ln_floor, ln_weight};
use crate::support::powers;
use crate::{Budget, Decided, Problem, Weight};

/// The most agents above 0, then the greatest product of utility to the power of entitlement.
pub fn nash(problem: &Problem, units: &[BigRational], budget: &Budget) -> Decided<Option<Matched>> {
    assert!(problem.terms().is_one_each() && !problem.has_chores());
    let mut flow = Flow::over(problem, useful(problem));
    if !flow.maximise(
        |agent, object| i64::from(problem.weight(agent, object) > 0),
        &budget.without_deadline(),
    )? {
        return Ok(None);
    }
    flow.keep_optimal();

    let shares = &problem.terms().entitlements;
    let unit_logs: Vec<i64> =
        units.iter().map(|unit| ln_floor(unit.numer()) - ln_floor(unit.denom())).collect();
    let largest = |agent: usize| {
        let log = ln_weight(problem.largest_weight(agent).max(1)) + unit_logs[agent].abs() + ERROR;
        i128::from(log) * i128::from(shares[agent])
    };
    let width = (0..units.len()).map(|agent| largest(agent).bits()).max().unwrap_or(0);
    // Dividing by at least the largest entitlement keeps the logarithms' error from growing.
    let share_width = shares.iter().map(|&share| i128::from(share - 1).bits()).max().unwrap_or(0);
    let shift = width.saturating_sub(gain_limit(problem).ilog2()).max(share_width);
    let rounded = |agent: usize, object| match problem.weight(agent, object) {
        0 => 0,
        weight => {
            ((i128::from(ln_weight(weight) + unit_logs[agent]) * i128::from(shares[agent]))
                >> shift) as i64
        }
    };
    let exact = |agent: usize, object| {
        Product::of(problem.weight(agent, object), &units[agent], shares[agent])
    };
    let outcome = flow.maximise_exactly(rounded, 8 * ERROR, exact, budget).map(drop);
    Matched::of(flow, outcome, budget)
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Base<'a> {
    Short(u64),
    Weight(i128),
    Long(&'a BigInt),
}

/// A product of powers, which stands for its logarithm: bases in order, with their exponents.
#[derive(Clone, Default)]
struct Product<'a>(Vec<(Base<'a>, i128)>);

impl<'a> Product<'a> {
    /// A value to a power; 1 for a value of 0.
    fn of(weight: i128, unit: &'a BigRational, exponent: u64) -> Self {
        if weight == 0 {
            return Self::default();
        }
        let exponent = i128::from(exponent);
        let base = |number: &'a BigInt| number.to_u64().map_or(Base::Long(number), Base::Short);
        let mut powers = vec![(base(unit.denom()), -exponent)];
        // As one base, equal values cancel at sight whatever the agents' units.
        match unit.numer().to_i128().and_then(|above| above.checked_mul(weight)?.to_u64()) {
            Some(value) => powers.push((Base::Short(value), exponent)),
            None => {
                powers.extend([(Base::Weight(weight), exponent), (base(unit.numer()), exponent)])
            }
        }
        Self::gathered(powers)
    }

    fn gathered(mut powers: Vec<(Base<'a>, i128)>) -> Self {
        powers.sort_by_key(|power| power.0);
        powers.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0 };
            later.0 == kept.0
        });
        powers.retain(|&(base, exponent)| exponent != 0 && base != Base::Short(1));
        Self(powers)
    }
}

impl Neg for Product<'_> {
    type Output = Self;

    fn neg(mut self) -> Self {
        self.0.iter_mut().for_each(|power| power.1 = -power.1);
        self
    }
}

impl Exact for Product<'_> {
    fn plus(&self, other: &Self) -> Self {
        Self::gathered([&self.0[..], &other.0].concat())
    }

    fn compare(&self, other: &Self) -> Ordering {
        if self.0 == other.0 {
            return Ordering::Equal;
        }
        let number = |base| match base {
            Base::Short(number) => BigInt::from(number),
            Base::Weight(number) => number.into(),
            Base::Long(number) => number.clone(),
        };
        let ratio = self.plus(&-other.clone()).0.into_iter();
        powers::sign(&ratio.map(|(base, exponent)| (number(base), exponent)).collect::<Vec<_>>())
    }
}
