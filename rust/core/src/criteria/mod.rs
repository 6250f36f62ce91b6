//! Whether an allocation is fair or efficient, with the evidence.

pub mod ceei;
pub mod envy;
pub mod envy_under_terms;
mod evidence;
pub mod pareto;
pub mod shares;
pub mod structure;
mod table;

pub use evidence::Evidence;
pub use table::Criterion;
