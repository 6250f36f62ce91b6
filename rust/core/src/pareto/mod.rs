//! Pareto-optimality, whole and fractional.
