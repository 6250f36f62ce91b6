//! Approximate equilibria of markets in divisible objects. They only steer the exact searches.

use crate::{Instance, Weight};

/// How often the sharpness of demand doubles, stage by stage.
const STAGES: [u32; 4] = [2, 4, 6, 8];
const ROUNDS_PER_STAGE: usize = 12;
/// Large instances get fewer rounds, so that they visit about this many cells in all.
const CELLS: usize = 20_000_000;

/// For each agent, about 1 / her utility in the Fisher market with equal budgets, and 0 if she
/// values nothing.
pub fn market_rates<W: Weight>(instance: &Instance<W>) -> Vec<f64> {
    let share = |agent| instance.total(agent).approx() / instance.agents() as f64;
    let shares: Vec<f64> = (0..instance.agents()).map(share).collect();
    adjust(instance, &shares, |_, rate, utility| rate * utility, false)
}

/// Rates at which each agent buys about the same multiple of her need; 0 if she needs nothing.
pub(crate) fn need_rates<W: Weight>(instance: &Instance<W>, needs: &[W]) -> Vec<f64> {
    let need = |(agent, &need): (usize, &W)| need.min(instance.total(agent)).approx();
    let needs: Vec<f64> = needs.iter().enumerate().map(need).collect();
    adjust(instance, &needs, |agent, _, utility| utility / needs[agent], true)
}

/// Each object's greatest worth to anybody at these rates, and to whom.
pub(crate) fn top_bids<W: Weight>(instance: &Instance<W>, rates: &[f64]) -> Vec<(f64, usize)> {
    let mut bids = vec![(0.0, 0); instance.objects()];
    for (agent, rate) in rates.iter().enumerate() {
        for (top, weight) in bids.iter_mut().zip(instance.row(agent)) {
            if rate * weight.approx() > top.0 {
                *top = (rate * weight.approx(), agent);
            }
        }
    }
    bids
}

/// Splits each object in proportion to a rising power of the bids, and lowers the rates of those
/// whose `fill` is above 1, or above the mean if only `relative` fills matter.
fn adjust<W: Weight>(
    instance: &Instance<W>,
    guesses: &[f64],
    fill: impl Fn(usize, f64, f64) -> f64,
    relative: bool,
) -> Vec<f64> {
    let objects = instance.objects();
    let mut rates: Vec<f64> =
        guesses.iter().map(|&u| if u > 0.0 { 1.0 / u } else { 0.0 }).collect();
    let buyers: Vec<usize> = (0..rates.len()).filter(|&agent| rates[agent] > 0.0).collect();
    let rounds = ROUNDS_PER_STAGE.min(CELLS / STAGES.len() / (rates.len() * objects));
    if rounds == 0 {
        return rates;
    }
    let mut keenness = vec![0.0; buyers.len() * objects];
    let (mut shares, mut fills) = (vec![0.0; objects], vec![0.0; buyers.len()]);
    for doublings in STAGES {
        let tops = top_bids(instance, &rates);
        for (&agent, row) in buyers.iter().zip(keenness.chunks_mut(objects)) {
            for ((keen, weight), top) in row.iter_mut().zip(instance.row(agent)).zip(&tops) {
                // The floor keeps every power clear of underflow.
                *keen = (rates[agent] * weight.approx() / top.0).max(0.0);
                (0..doublings).for_each(|_| *keen = keen.max(1e-40).powi(2));
            }
        }
        let mut boosts = vec![1.0; buyers.len()];
        for _ in 0..rounds {
            shares.fill(0.0);
            for (boost, row) in boosts.iter().zip(keenness.chunks(objects)) {
                shares.iter_mut().zip(row).for_each(|(sum, keen)| *sum += boost * keen);
            }
            shares.iter_mut().for_each(|sum| *sum = sum.recip());
            for (at, row) in keenness.chunks(objects).enumerate() {
                let (agent, parts) = (buyers[at], row.iter().zip(&shares));
                let worth = |((keen, share), weight): (_, &W)| keen * share * weight.approx();
                let utility = boosts[at] * parts.zip(instance.row(agent)).map(worth).sum::<f64>();
                fills[at] = fill(agent, rates[agent], utility).clamp(0.1, 10.0);
            }
            let mean = if relative { fills.iter().sum::<f64>() / fills.len() as f64 } else { 1.0 };
            boosts.iter_mut().zip(&fills).for_each(|(boost, fill)| *boost *= mean / fill);
        }
        for (&agent, boost) in buyers.iter().zip(boosts) {
            rates[agent] *= boost.powf(1.0 / f64::from((1 << doublings) + rounds as u32));
        }
    }
    rates
}
