//! Bidding in equal steps, which either reaches an equilibrium or tends to go round in a circle.

use super::{Evidence, Market, Rows};
use crate::{Decided, Weight};

impl<W: Weight> Market<'_, W> {
    pub(super) fn auction(&mut self, rows: &mut Rows) -> Decided<Option<Evidence<W>>> {
        let mut prices = self.opening_prices();
        let (target, count) = (0.1, 4);
        if let Some(evidence) = self.shop(rows, &prices, target, count)? {
            return Ok(Some(evidence));
        }
        let mut bids = Vec::new();
        let mut step = 0.2;
        let (every, decay, back) = (8, 0.95, 32);
        let reshop = 4;
        for round in 1..40 {
            for _ in 0..every {
                let margins = rows.iter().map(|row| row.margin(&prices)).enumerate();
                let (cheapest, margin) =
                    margins.fold((0, f64::INFINITY), |a, b| if b.1 < a.1 { b } else { a });
                if margin > 1e-9 {
                    if let Some(evidence) = self.shop(rows, &prices, target, count)? {
                        return Ok(Some(evidence));
                    }
                    continue;
                }
                let row = rows.get(cheapest);
                row.gets.iter().for_each(|&object| prices[object] *= 1.0 + step);
                row.gives.iter().for_each(|&object| prices[object] *= 1.0 / (1.0 + step));
                self.normalise(&mut prices);
                bids.push(cheapest);
            }
            let mut loads = vec![0i32; prices.len()];
            for (length, &bid) in bids.iter().rev().take(back).enumerate() {
                let row = rows.get(bid);
                row.gets.iter().for_each(|&object| loads[object] += 1);
                row.gives.iter().for_each(|&object| loads[object] -= 1);
                let peak =
                    |bundle: &Vec<usize>| bundle.iter().map(|&o| loads[o]).max().unwrap_or(0);
                if self.bundles.iter().map(peak).sum::<i32>() <= 0 {
                    let mut multipliers = vec![0.0; rows.len()];
                    bids.iter().rev().take(length + 1).for_each(|&bid| multipliers[bid] += 1.0);
                    return self.refute(rows, &multipliers);
                }
            }
            if round % reshop == 0
                && let Some(evidence) = self.shop(rows, &prices, target, count)?
            {
                return Ok(Some(evidence));
            }
            step *= decay;
        }
        Ok(None)
    }
}
