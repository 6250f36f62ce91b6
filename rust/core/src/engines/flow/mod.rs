//! Allocations under terms as minimum-cost flows.
//!
//! Flow runs from a hub to each agent, through the clashes that nest, to the objects and back to
//! the hub. The arcs' bounds are the terms. Clashes that overlap are left out of a [`Flow`], and
//! [`greatest_sum`] and [`feasible`] branch on them.

mod branching;
mod bundle;
mod dealing;
mod exact;
mod nesting;
mod network;
mod pricing;
mod residual;
mod simplex;
mod sums;
mod ties;
mod tree;

pub use branching::{GreatestSum, Infeasible, feasible, greatest_sum};
pub use bundle::best_bundle;
pub use exact::Exact;
pub use network::{Flow, gain_limit, useful};
pub use residual::{Completion, Shortfall};
pub use sums::{Potentials, WeightedSum};
pub use ties::tidy;
