//! Approximate equilibria of linear Fisher markets (Eisenberg and Gale, 1959), by tâtonnement on
//! smoothed demand. They only steer exact work.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::{Instance, Owners, Weight};

/// How often the sharpness of demand doubles, stage by stage.
const STAGES: [u32; 4] = [2, 4, 6, 8];
/// The part by which the bids of an agent fall once her wants are met.
const FADE: f64 = 0.02;
const ROUNDS_PER_STAGE: usize = 12;
/// Large instances get fewer rounds, so that they visit about this many cells in all.
const CELLS: usize = 20_000_000;

/// For each agent, about 1 / her utility in the Fisher market with equal budgets, and 0 if she
/// values nothing.
pub fn market_rates<W: Weight>(instance: &Instance<W>) -> Vec<f64> {
    let share = |agent| instance.total(agent).approx() / instance.agents() as f64;
    let shares: Vec<f64> = (0..instance.agents()).map(share).collect();
    let rates = adjust(instance, &shares, |_, rate, utility| rate * utility);
    let budgets = rates.iter().filter(|&&rate| rate > 0.0).count() as f64;
    let spent: f64 = top_bids(instance, &rates).iter().sum();
    rates.iter().map(|rate| rate * budgets / spent.max(f64::MIN_POSITIVE)).collect()
}

/// Rates at which each agent buys about the same multiple of her need; 0 if she needs nothing.
pub(crate) fn need_rates<W: Weight>(instance: &Instance<W>, needs: &[W]) -> Vec<f64> {
    let need = |(agent, &need): (usize, &W)| need.min(instance.total(agent)).approx();
    let needs: Vec<f64> = needs.iter().enumerate().map(need).collect();
    adjust(instance, &needs, |agent, _, utility| utility / needs[agent])
}

/// Each object's greatest worth to anybody at these rates.
pub(crate) fn top_bids<W: Weight>(instance: &Instance<W>, rates: &[f64]) -> Vec<f64> {
    let mut bids = vec![0.0f64; instance.objects()];
    for (agent, rate) in rates.iter().enumerate() {
        for (top, weight) in bids.iter_mut().zip(instance.row(agent)) {
            *top = top.max(rate * weight.approx());
        }
    }
    bids
}

/// Gives each object to a top bidder. Bids fade a little as an agent's `wants` are met, which
/// spreads the objects for which many bid alike.
pub(crate) fn round_market<W: Weight>(
    instance: &Instance<W>,
    rates: &[f64],
    wants: impl Fn(usize) -> f64,
) -> Owners {
    let (mut faded, mut met) = (rates.to_vec(), vec![0.0; rates.len()]);
    let sell = |object| {
        let bids = faded
            .iter()
            .enumerate()
            .map(|(a, rate)| (rate * instance.weight(a, object).approx(), a));
        let buyer = bids.fold((0.0, 0), |top, bid| if bid.0 > top.0 { bid } else { top }).1;
        met[buyer] += instance.weight(buyer, object).approx() / wants(buyer).max(1.0);
        faded[buyer] = rates[buyer] / (1.0 + FADE * met[buyer]);
        buyer
    };
    (0..instance.objects()).map(sell).collect()
}

/// Splits each object in proportion to a rising power of the bids, and lowers the rates of those
/// whose `fill` is above the mean.
fn adjust<W: Weight>(
    instance: &Instance<W>,
    guesses: &[f64],
    fill: impl Fn(usize, f64, f64) -> f64,
) -> Vec<f64> {
    let objects = instance.objects();
    let mut rates: Vec<f64> =
        guesses.iter().map(|&u| if u > 0.0 { 1.0 / u } else { 0.0 }).collect();
    let buyers: Vec<usize> = (0..rates.len()).filter(|&agent| rates[agent] > 0.0).collect();
    let rounds = ROUNDS_PER_STAGE.min(CELLS / STAGES.len() / (rates.len() * objects));
    if rounds == 0 {
        return rates;
    }
    let mut bid_powers = vec![0.0; buyers.len() * objects];
    let (mut shares, mut fills) = (vec![0.0; objects], vec![0.0; buyers.len()]);
    for doublings in STAGES {
        let tops = top_bids(instance, &rates);
        for (&agent, row) in buyers.iter().zip(bid_powers.chunks_mut(objects)) {
            for ((power, weight), top) in row.iter_mut().zip(instance.row(agent)).zip(&tops) {
                // The floor keeps every power clear of underflow.
                *power = (rates[agent] * weight.approx() / top).max(0.0);
                (0..doublings).for_each(|_| *power = power.max(1e-40).powi(2));
            }
        }
        let mut boosts = vec![1.0f64; buyers.len()];
        let rate = |rates: &[f64], agent: usize, boost: f64| {
            (0..doublings).fold(boost, |root, _| root.sqrt()) * rates[agent]
        };
        for _ in 0..rounds {
            shares.fill(0.0);
            for (boost, row) in boosts.iter().zip(bid_powers.chunks(objects)) {
                shares.iter_mut().zip(row).for_each(|(sum, power)| *sum += boost * power);
            }
            shares.iter_mut().for_each(|sum| *sum = sum.recip());
            for (at, row) in bid_powers.chunks(objects).enumerate() {
                let (agent, parts) = (buyers[at], row.iter().zip(&shares));
                let worth = |((power, share), weight): (_, &W)| power * share * weight.approx();
                let utility = boosts[at] * parts.zip(instance.row(agent)).map(worth).sum::<f64>();
                fills[at] = fill(agent, rate(&rates, agent, boosts[at]), utility);
            }
            let mean = fills.iter().sum::<f64>() / fills.len() as f64;
            for (boost, fill) in boosts.iter_mut().zip(&fills) {
                // Overshooting speeds convergence.
                let correction = (mean / fill).clamp(0.1, 10.0);
                *boost *= correction * correction.sqrt();
            }
        }
        for (&agent, boost) in buyers.iter().zip(boosts) {
            rates[agent] = rate(&rates, agent, boost);
        }
    }
    rates
}

/// An exact upper bound on the least value, even if objects could be split, whatever the rates.
///
/// The utilities times the rates add up to no more than the top bids do.
pub(crate) fn least_value_bound<W: Weight>(
    instance: &Instance<W>,
    units: &[BigInt],
    rates: &[f64],
) -> Option<BigInt> {
    // Weights are rounded up to 40 bits and rates down to 60, so that sums of bids fit.
    let shifts: Vec<u32> =
        (0..rates.len()).map(|a| instance.total(a).bits().saturating_sub(40)).collect();
    let coarse_rate = |agent: usize| rates[agent] * f64::from(shifts[agent]).exp2();
    let top_rate = (0..rates.len()).map(coarse_rate).fold(0.0, f64::max);
    // What it would cost to give everybody this value, which is large enough to round well.
    let sample = units.iter().max()? << 128u8;
    let (mut bids, mut cost) = (vec![0; instance.objects()], BigInt::ZERO);
    for (agent, unit) in units.iter().enumerate().filter(|(_, unit)| unit.is_positive()) {
        let (rate, shift) = ((coarse_rate(agent) / top_rate * 1e18) as u64, shifts[agent] as usize);
        for (bid, &weight) in bids.iter_mut().zip(instance.row(agent)) {
            let coarse = ((weight - W::ONE) >> shift).into() + 1;
            *bid = (coarse * i128::from(rate)).max(*bid);
        }
        cost += &sample * rate / (unit << shift);
    }
    (sample * bids.into_iter().sum::<i128>()).checked_div(&cost)
}
