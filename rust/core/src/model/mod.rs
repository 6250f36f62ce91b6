//! What is to be divided, and among whom.

mod instance;
mod ranking;
mod weight;

pub use instance::{Instance, Owners};
pub use weight::Weight;
