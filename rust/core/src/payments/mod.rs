//! Payments that leave nobody envious, and utilitarian allocations that need little of them.

mod balance;
mod choice;
mod envy_graph;
mod nets;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, Zero};

use crate::criteria::envy_under_terms::best_worth;
use crate::{Budget, Decided, Problem, Weight};

/// A problem whose weights are money.
///
/// ```
/// use fairpick_core::Budget;
/// use fairpick_core::model::{Problem, Terms};
/// use fairpick_core::payments::Accounts;
///
/// let house = Problem::from_rows(&[[100], [80]], Terms::plain(2, 1)).unwrap();
/// let accounts = Accounts::new(&house, vec![1.into(), 1.into()], 0.into());
/// let budget = Budget::unlimited();
/// let fair = accounts.payments(&[vec![0], vec![]], &budget).unwrap().unwrap();
/// assert_eq!(&fair.numerators[1] / &fair.denominator, 50.into());
/// assert!(accounts.payments(&[vec![], vec![0]], &budget).unwrap().is_err());
/// ```
#[derive(Clone, Debug)]
pub struct Accounts<'a> {
    problem: &'a Problem,
    /// What each agent's weight of 1 is worth, in the unit of the cash.
    units: Vec<BigInt>,
    cash: BigInt,
    /// Whether a forbidden object closes its whole bundle to an agent, as a room or a chore does.
    pub closes_bundles: bool,
    /// Whether payments above 0 are avoided wherever that leaves no envy.
    pub is_rent: bool,
}

/// What each agent receives, in the unit of the cash.
#[derive(Clone, Debug)]
pub struct Payments {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

/// Agents of whom, whatever is paid, at least one envies the next.
pub type Cycle = Vec<usize>;

/// `i128` where every sum is known to fit, and else `BigInt`.
trait Amount: Clone + Ord + Signed + From<i128> + Into<BigInt> + TryFrom<BigInt> {
    fn of(big: BigInt) -> Self {
        Self::try_from(big).ok().expect("the width was chosen to hold it")
    }
}

impl Amount for i128 {}
impl Amount for BigInt {}

impl<'a> Accounts<'a> {
    pub fn new(problem: &'a Problem, units: Vec<BigInt>, cash: BigInt) -> Self {
        Self { problem, units, cash, closes_bundles: false, is_rent: false }
    }

    /// The envy-free payments whose nets per entitlement are greatest in the leximin order.
    pub fn payments(
        &self,
        assignment: &[Vec<usize>],
        budget: &Budget,
    ) -> Decided<Result<Payments, Cycle>> {
        let scale = self.common_entitlement();
        // A path has an edge per agent, and one sweep may lengthen it by as many again.
        let paths = bits(self.problem.agents()) + 8;
        if self.utility_bits() + scale.bits() + paths < 127 {
            nets::payments::<i128>(self, assignment, &scale, budget)
        } else {
            nets::payments::<BigInt>(self, assignment, &scale, budget)
        }
    }

    /// What a bundle would be worth to her, in her weights; `None` if she could not take it over.
    #[inline]
    pub fn worth(&self, agent: usize, bundle: &[usize]) -> Option<i128> {
        let is_closed =
            self.closes_bundles && bundle.iter().any(|&object| !self.problem.allows(agent, object));
        if is_closed { None } else { best_worth(self.problem, agent, bundle) }
    }

    fn common_entitlement(&self) -> BigInt {
        let mut shares = self.problem.terms().entitlements.clone();
        shares.sort_unstable();
        shares.dedup();
        shares.into_iter().fold(BigInt::one(), |common, share| common.lcm(&share.into()))
    }

    /// Enough for what any bundle is worth to anyone.
    fn utility_bits(&self) -> u64 {
        let width = |(agent, unit): (usize, &BigInt)| {
            unit.bits() + u64::from(self.problem.largest_weight(agent).bits())
        };
        self.units.iter().enumerate().map(width).max().unwrap_or(0) + bits(self.problem.objects())
    }
}

impl Payments {
    /// Whether less money changes hands than with the other payments, which have the same sum.
    fn move_less_than(&self, other: &Self) -> bool {
        let moved = |of: &Self| of.numerators.iter().fold(BigInt::zero(), |sum, n| sum + n.abs());
        moved(self) * &other.denominator < moved(other) * &self.denominator
    }
}

fn bits(count: usize) -> u64 {
    (usize::BITS - count.leading_zeros()).into()
}
