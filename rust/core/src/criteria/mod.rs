//! Whether an allocation is fair or efficient, with the evidence.

pub mod ceei;
pub mod envy;
pub mod pareto;
pub mod shares;
pub mod structure;
