//! Branch and bound on who gets what, bounded by prices on the objects (Fisher, 1981, "The
//! Lagrangian relaxation method for solving integer programming problems").
//!
//! At any prices, let each agent buy the bundle that suits her best, heedless of the others. No
//! allocation does better than that, once the prices of all objects are paid back. Steps in
//! floating point look for prices that make the bound tight; the bound itself is in integers.

mod branching;
mod cover;
mod cover_subproblem;
mod exponents;
mod lanes;
mod nash_subproblem;
mod node;
mod probing;
mod product;
mod subgradient;
mod ties;

use num_bigint::BigInt;

use crate::engines::knapsack::Knapsack;
use crate::support::budget::Meter;
use crate::{Decided, Owners};
use branching::{BranchAndBound, FIRST_STEPS};
pub use cover::cover;
pub(crate) use cover::{CoverSolver, Levels};
pub(crate) use exponents::Exponents;
use node::Node;
pub(crate) use product::greatest_product;

/// The best allocation that a search found within its budget.
#[derive(Clone, Debug, Default)]
pub struct Optimum {
    pub owners: Owners,
    pub value: BigInt,
    /// No allocation has a greater value.
    pub bound: BigInt,
    pub proven: bool,
}

/// The steps after which a knapsack settles for a weaker bound.
fn effort<W>(knapsack: &Knapsack<W>) -> usize {
    20_000 + 4 * knapsack.sorted.items.len()
}

/// An agent, and an object that she takes.
type Purchase = (usize, usize);

/// What a search is after.
trait Relaxation<W>: Clone + Send {
    /// Whether only the ratios of the prices matter.
    const SCALE_FREE: bool;
    /// How far below 0 the price steps aim to bring the slack.
    const OVERSHOOT: i64;

    /// Lets each agent buy at the node's prices. Returns by how much the bound exceeds what the
    /// problem requires: if that is negative, the node holds nothing of interest.
    fn bound(
        &mut self,
        node: &Node<W>,
        bought: &mut Vec<Purchase>,
        meter: &mut Meter,
    ) -> Decided<i64>;

    /// Right after `bound`, rules out the choices that would waste more than its slack. Returns
    /// whether any allocation is left.
    fn fix_variables(&mut self, node: &mut Node<W>, slack: i64, meter: &mut Meter)
    -> Decided<bool>;

    /// Considers an allocation, in which some objects may be with [`NOBODY`], and tries to improve
    /// it for about as long as `effort` calls of `bound` take.
    fn try_primal(&mut self, owners: &[usize], effort: usize) -> Decided<()>;

    /// Takes over what a copy has found, if that is better.
    fn absorb(&mut self, other: &Self);

    /// Whether it weighs these agents' utilities alike.
    fn are_peers(&self, _: usize, _: usize) -> bool {
        true
    }

    /// Whether an agent who has reached her top threshold is done.
    fn stops_at_needs(&self) -> bool {
        false
    }

    /// Whether the search may stop although nodes are left.
    fn is_met(&self) -> bool {
        false
    }
}
