//! Heuristics that move and swap single objects. What they find is checked exactly.

mod hill_climbing;
mod tabu;

pub use hill_climbing::ascend;
pub use tabu::{Repair, STEPS_PER_OBJECT};
