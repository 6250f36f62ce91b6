//! Exact algorithms for dividing indivisible goods among agents with additive, integer weights.
//!
//! Agents and objects are positions from 0, and an allocation is a slice of owners. Every search
//! takes a [`Budget`] and ends as [`Stopped`] rather than guess. Floating point only ever proposes.

pub mod census;
pub mod criteria;
pub mod engines;
pub mod model;
pub mod payments;
pub mod proofs;
pub mod rules;
pub mod search;
pub mod sequences;
mod support;

pub use model::{Assignment, Instance, Matrix, Owners, Problem, Weight};
pub use support::budget::{Budget, Decided, MEMORY_LIMIT, Stopped};
pub use support::threads;
pub use support::watch::Watch;
