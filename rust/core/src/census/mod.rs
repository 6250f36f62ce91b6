//! Counting allocations by efficiency and fairness.
