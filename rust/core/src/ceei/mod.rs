//! Competitive equilibrium from equal incomes.
