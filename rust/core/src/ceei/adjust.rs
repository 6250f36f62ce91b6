//! Price adjustment: what is in demand gets dearer, and what would be given up gets cheaper.

use super::{Evidence, Market, Rows};
use crate::{Decided, Weight};

impl<W: Weight> Market<'_, W> {
    /// Finds most equilibria, and otherwise gathers the rows that stand in the way of one.
    pub(super) fn adjust(&mut self, rows: &mut Rows) -> Decided<Option<Evidence<W>>> {
        let mut prices = self.opening_prices();
        let size = prices.len() as f64 / self.bundles.len() as f64;
        let mut target = 0.3 / (size * size).max(2.0);
        for _ in 0..4 + prices.len().min(400) / 4 {
            if let Some(evidence) = self.shop(rows, &prices, target, 4)? {
                return Ok(Some(evidence));
            }
            for _ in 0..10 {
                for row in rows.iter() {
                    let short = target - row.margin(&prices);
                    if short > 0.0 {
                        let step = short / (row.gets.len() + row.gives.len()) as f64;
                        row.terms().for_each(|(object, sign)| prices[object] += sign * step);
                    }
                }
                self.normalise(&mut prices);
            }
            target *= 0.8;
        }
        Ok(None)
    }
}
