//! Whether an allocation is fair or efficient, with the evidence.

pub mod ceei;
pub mod envy;
mod evidence;
pub mod pareto;
pub mod shares;
pub mod structure;
mod table;

pub use evidence::Evidence;
pub use table::Criterion;
