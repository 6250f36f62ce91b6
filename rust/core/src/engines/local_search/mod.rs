//! Hill climbing and tabu search (Glover, 1989, "Tabu search, part I") on moves and swaps.

mod hill_climbing;
mod tabu;

pub use hill_climbing::hill_climb;
pub use tabu::{STEPS_PER_OBJECT, TabuSearch};
