//! What a verdict rests on.

use num_rational::BigRational;

use super::{ceei::Multipliers, envy::Envy, pareto::Transfer, shares::Finding};
use crate::Owners;
use crate::sequences::Exchange;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Evidence<W> {
    /// Comparing values as the definition says finds no fault.
    Direct,
    /// An exhaustive search finds none.
    Search,
    /// The objects, in an order of sincere picks.
    Sequence(Vec<usize>),
    /// A positive weight per agent: each object is with an agent of the greatest weighted value.
    Weights(Vec<BigRational>),
    /// Equilibrium prices for a budget of 1, each as a numerator and a denominator.
    Prices(Vec<(W, W)>),
    /// Why each agent has her share.
    Shares(Vec<Finding<W>>),
    ShareMissed((usize, Finding<W>)),
    Envy(Envy<W>),
    /// An agent below her proportional share, even with the object added.
    Shortfall((usize, Option<usize>)),
    /// A trading cycle, and the frustrating objects that it was found among, if any.
    Cycle(Vec<Exchange>, Vec<usize>),
    /// This allocation is as good for all and better for one.
    Dominated(Owners),
    /// Another allocation, in which each agent has the same bundle or a strictly better one.
    Trade(Owners),
    /// Transfers of parts of objects, by which somebody gains and nobody loses.
    Transfers(Vec<Transfer>),
    Multipliers(Multipliers),
    /// It takes a linear solver to tell.
    Undecided,
}

impl<W> Evidence<W> {
    pub fn holds(&self) -> bool {
        use Evidence::*;
        matches!(self, Direct | Search | Sequence(_) | Weights(_) | Prices(_) | Shares(_))
    }

    pub fn verdict(&self) -> Option<bool> {
        (!matches!(self, Self::Undecided)).then(|| self.holds())
    }
}
