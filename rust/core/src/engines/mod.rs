//! Optimisation methods that criteria and rules share. None of them knows a criterion or a rule.

pub(crate) mod assignment;
pub mod exchange;
pub mod fisher;
pub mod flow;
pub(crate) mod gain_cycles;
pub(crate) mod knapsack;
pub mod lagrangian;
pub(crate) mod local_search;
pub(crate) mod matching;
pub mod pair_search;
pub(crate) mod partition;
