//! The allocations of the greatest welfare.
//!
//! Agents are compared through `units`: what one of each agent's weights is worth on a common scale.

mod ascent;
pub(crate) mod gains;
mod lagrange;
mod leximin;
mod market;
mod matching;
mod nash;
mod repair;
mod utilitarian;

use num_bigint::BigInt;

use crate::{Budget, Owners};
pub(crate) use lagrange::cover::{Cover, Levels};
pub use leximin::{egalitarian, leximin};
pub use market::market_rates;
pub use nash::nash;
pub use utilitarian::utilitarian;

/// The best allocation that a search found within its budget.
#[derive(Clone, Debug)]
pub struct Optimum {
    pub owners: Owners,
    pub value: BigInt,
    /// No allocation has a greater value.
    pub bound: BigInt,
    pub proven: bool,
}

/// The time that first guesses get whatever the budget, so that there is always a decent answer.
fn opening() -> Budget {
    Budget::seconds(0.1)
}
