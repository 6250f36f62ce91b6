//! Hill climbing and tabu search (Glover, 1989, "Tabu search, part I") on moves and swaps.

mod cyclic_exchange;
mod exchange_graph;
mod hill_climbing;
mod tabu;

pub use cyclic_exchange::{exchange_in_cycles, likely_takers};
pub use exchange_graph::{ExchangeGraph, Keeps, Landscape};
pub use hill_climbing::hill_climb;
pub use tabu::{STEPS_PER_OBJECT, TabuSearch};
