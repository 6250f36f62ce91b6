//! The greatest Nash or leximin welfare under any terms, among the allocations that are wanted.
//!
//! [`Heuristics`] proposes allocations, and [`optimise`] is the exact search that starts from one.
//! Everything here takes a problem whose terms can be met.

mod aim;
mod branching;
mod counting;
mod fairness;
mod heuristics;
mod reweighting;
mod ties;
mod welfare;

pub use branching::{Efficiency, Outcome, Wanted, optimise};
pub use fairness::{EnvyLimit, Fairness};
pub use heuristics::Heuristics;
pub use reweighting::{Weighted, fair_by_weights};
pub use ties::tidy;
pub use welfare::{Measure, Welfare};
