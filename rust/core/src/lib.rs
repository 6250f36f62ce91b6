//! Exact algorithms for dividing indivisible goods among agents with additive, integer weights.
//!
//! Agents and objects are positions from 0, and an allocation is a slice of owners. Every search
//! takes a [`Budget`] and ends as [`Stopped`] rather than guess. Floating point only ever proposes.

mod bits;
mod budget;
pub mod ceei;
pub mod census;
pub mod envy;
mod instance;
mod knapsack;
mod logarithm;
pub mod optimise;
pub mod pareto;
mod ranking;
pub mod search;
pub mod sequences;
pub mod shares;
pub mod structure;
mod weight;

pub use budget::{Budget, Decided, MEMORY_LIMIT, Stopped};
pub use instance::{Instance, Owners};
pub use weight::Weight;
