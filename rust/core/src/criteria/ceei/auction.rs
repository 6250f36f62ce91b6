//! An auction: each bid for an affordable better bundle raises the prices of what the agent would
//! get, and lowers those of what she would give.
//!
//! Where an equilibrium exists, the bidding tends to stop at one. Where none does, it goes round in
//! circles, and the number of bids on each bundle in a cycle makes the multipliers. It is only a
//! heuristic, but a far quicker one than any linear program.

use std::cmp::Reverse;

use super::program::SMALL;
use super::trade::MANY_LOTS;
use super::{Evidence, PriceSearch, Rows};
use crate::support::budget::check_memory;
use crate::{Decided, Weight};

/// Each round looks for new rows, then makes more and smaller bids than the one before.
const ROUNDS: i32 = 30;
/// In a small market, a linear program is quicker than the later rounds.
const ROUNDS_BEFORE_A_PROGRAM: i32 = 12;
const FIRST_SWEEPS: f64 = 20.0;
const SWEEPS_GROWTH: f64 = 1.15;
/// The relative change of a price, divided by the number of objects per agent.
const FIRST_STEP: f64 = 0.2;
const STEP_DECAY: f64 = 0.92;
/// The margin that bidders put up with, in steps of an average price.
const CONTENT: f64 = 0.05;

struct Bidding {
    /// The relative change of a price at each bid.
    step: f64,
    /// The margin from which a row draws no bid.
    content: f64,
    /// The most passes over the rows.
    sweeps: usize,
}

impl<W: Weight> PriceSearch<'_, W> {
    /// Without evidence, leaves in `rows` those that stand most in the way of an equilibrium.
    pub(super) fn auction(&mut self, rows: &mut Rows) -> Decided<Option<Evidence<W>>> {
        let mut prices = self.initial_prices();
        let size = prices.len() as f64 / self.bundles.len() as f64;
        let mut bids = Vec::new();
        let rounds = if prices.len() > SMALL { ROUNDS } else { ROUNDS_BEFORE_A_PROGRAM };
        for round in 0..rounds {
            let step = FIRST_STEP * STEP_DECAY.powi(round) / size;
            if let Some(evidence) = self.separate(rows, &prices, step / size)? {
                return Ok(Some(evidence));
            }
            // In a large market, a small cycle is lost among the other bids.
            if round == ROUNDS / 3
                && let Some(evidence) = self.worthwhile_trade(MANY_LOTS)
            {
                return Ok(Some(evidence));
            }
            let sweeps = (FIRST_SWEEPS * SWEEPS_GROWTH.powi(round)) as usize;
            let bidding = Bidding { step, content: CONTENT * step / size, sweeps };
            let quiet = self.bid(rows, &mut prices, bidding, &mut bids)?;
            if !quiet && let Some(cycle) = self.cycle(rows, &bids)? {
                let multipliers: Vec<_> = tally(cycle, rows).into_iter().map(f64::from).collect();
                if let Some(evidence) = self.refute(rows, &multipliers)? {
                    return Ok(Some(evidence));
                }
            }
        }
        let counts = tally(&bids[bids.len() / 2..], rows);
        let mut order: Vec<_> = (0..rows.len()).collect();
        order.sort_by_key(|&position| Reverse((counts[position], position)));
        order.truncate(3 * prices.len());
        rows.keep(order);
        Ok(None)
    }

    /// Moves `prices` towards a margin of `target` over the rows known.
    pub(super) fn widen_margin(&self, rows: &Rows, prices: &mut [f64], target: f64) -> Decided<()> {
        let size = prices.len() as f64 / self.bundles.len() as f64;
        let bidding =
            Bidding { step: (target * size / 2.0).min(FIRST_STEP), content: target, sweeps: 100 };
        self.bid(rows, prices, bidding, &mut Vec::new()).map(drop)
    }

    /// Whether the bidding came to a stop. Notes in `bids` the row of each.
    fn bid(
        &self,
        rows: &Rows,
        prices: &mut [f64],
        Bidding { step, content, sweeps }: Bidding,
        bids: &mut Vec<usize>,
    ) -> Decided<bool> {
        let (raise, lower) = (1.0 + step, 1.0 / (1.0 + step));
        let mut meter = self.budget.meter();
        for _ in 0..sweeps {
            meter.spend(rows.terms() + prices.len())?;
            check_memory(2 * size_of_val(bids.as_slice()))?;
            let before = bids.len();
            for (position, row) in rows.iter().enumerate() {
                if row.margin(prices) < content {
                    row.gets.iter().for_each(|&object| prices[object] *= raise);
                    row.gives.iter().for_each(|&object| prices[object] *= lower);
                    bids.push(position);
                }
            }
            if bids.len() == before {
                return Ok(true);
            }
            self.normalise(prices);
        }
        Ok(false)
    }

    /// The latest bids, if together they ask for no more than the budgets cover.
    fn cycle<'b>(&self, rows: &Rows, bids: &'b [usize]) -> Decided<Option<&'b [usize]>> {
        let mut demand = vec![0i32; self.owners.len()];
        let mut meter = self.budget.meter();
        let mut next_check = 1;
        for (length, &bid) in (1..).zip(bids.iter().rev().take(8 + bids.len() * 2 / 3)) {
            let row = rows.get(bid);
            meter.spend(row.gets.len() + row.gives.len())?;
            row.gets.iter().for_each(|&object| demand[object] += 1);
            row.gives.iter().for_each(|&object| demand[object] -= 1);
            if length >= next_check {
                // Short cycles must close exactly; long ones have room to spare, or none at all.
                next_check += 1 + length / 24;
                let peak = |bundle: &Vec<usize>| bundle.iter().map(|&own| demand[own]).max();
                let peaks = self.bundles.iter().map(peak).zip(&self.entitlements);
                let costs = peaks.map(|(peak, &w)| i128::from(peak.unwrap_or(0)) * i128::from(w));
                if costs.sum::<i128>() <= 0 {
                    return Ok(Some(&bids[bids.len() - length..]));
                }
            }
        }
        Ok(None)
    }
}

/// The number of bids on each row.
fn tally(bids: &[usize], rows: &Rows) -> Vec<u32> {
    let mut counts = vec![0; rows.len()];
    bids.iter().for_each(|&bid| counts[bid] += 1);
    counts
}
