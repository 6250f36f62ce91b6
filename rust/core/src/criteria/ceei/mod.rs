//! Competitive equilibrium from equal incomes, or from incomes in proportion to entitlements.
//!
//! Prices may be raised until every bundle costs the whole budget. The allocation is then a
//! CEEI exactly when prices exist with a positive *margin*: the least amount by which a bundle that
//! its buyer prefers to her own exceeds the budget. Each such bundle is a row of a linear program.
//! There are exponentially many, so a knapsack finds those that matter at the current prices.
//!
//! Prices and multipliers are proposed in floating point, here or by the caller's solver, and
//! become [`Evidence`] only once exact arithmetic has confirmed them.

mod auction;
mod multipliers;
mod price_search;
mod prices;
mod program;
mod rows;
mod separation;
#[cfg(test)]
mod tests;
mod trade;

pub use multipliers::{Bundle, Multipliers};
pub use price_search::PriceSearch;
pub use rows::{Row, Rows};

use self::trade::{FEW_LOTS, MANY_LOTS};
pub use super::Evidence;
use super::envy::{UpTo, envy};
use crate::{Budget, Decided, Instance, Weight};

/// Whether the allocation is a CEEI. `None` if the budget ran out, or if the case calls for a
/// stronger solver, which can go on through [`PriceSearch::consider`].
pub fn holds<W: Weight>(instance: &Instance<W>, owners: &[usize], budget: &Budget) -> Option<bool> {
    check(instance, owners, budget).ok()?.verdict()
}

pub(super) fn check<W: Weight>(
    instance: &Instance<W>,
    owners: &[usize],
    budget: &Budget,
) -> Decided<Evidence<W>> {
    let mut search = PriceSearch::new(instance, owners, budget);
    let Some(evidence) = search.screen()? else {
        return Ok(search.settle(&mut Rows::default())?.unwrap_or(Evidence::Undecided));
    };
    Ok(evidence)
}

impl<W: Weight> PriceSearch<'_, W> {
    /// The cases that need no search for prices. The searches assume that this found nothing.
    pub fn screen(&self) -> Decided<Option<Evidence<W>>> {
        let equal = self.largest_entitlement == 1;
        let envy = equal.then(|| envy(self.instance, self.owners, UpTo::Nothing)).flatten();
        let evidence = (envy.map(Evidence::Envy))
            .or_else(|| self.trade_of_objects().map(Evidence::Trade))
            .or_else(|| equal.then(|| self.proportional_prices())?)
            .or_else(|| self.worthwhile_trade(FEW_LOTS));
        if evidence.is_none() {
            self.budget.check()?;
        }
        Ok(evidence)
    }

    /// A bounded search for evidence, which leaves in `rows` a start for a stronger solver.
    pub fn settle(&mut self, rows: &mut Rows) -> Decided<Option<Evidence<W>>> {
        match self.auction(rows)? {
            None => self.generate_rows(rows),
            settled => Ok(settled),
        }
    }

    /// The first rows, for a solver that is to do all the rest.
    pub fn seed(&mut self, rows: &mut Rows) -> Decided<()> {
        // A call to a solver costs far more than a row does.
        self.rows_per_agent *= 6;
        self.separate(rows, &self.initial_prices(), 0.5).map(drop)
    }

    /// The same verdict, with evidence that is easier to follow if there is any close by.
    pub fn simplify(&mut self, evidence: Evidence<W>) -> Evidence<W> {
        let simpler = match &evidence {
            Evidence::Prices(prices) => self.rounder_prices(prices),
            Evidence::Multipliers(multipliers) => self
                .as_trade(multipliers)
                .or_else(|| self.trade_of_lots(MANY_LOTS))
                .map(Evidence::Trade),
            _ => None,
        };
        simpler.unwrap_or(evidence)
    }
}
