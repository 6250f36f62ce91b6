//! What is to be divided, and among whom.

mod assignment;
mod instance;
mod matrix;
mod problem;
mod ranking;
mod terms;
mod weight;

pub use assignment::Assignment;
pub use instance::{Instance, Owners};
pub use matrix::Matrix;
pub use problem::{Plain, Problem, Unconstrained, Weights};
pub(crate) use ranking::rankings_above;
pub use terms::{Clash, Terms};
pub use weight::Weight;
