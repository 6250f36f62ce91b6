//! Approximate equilibria of linear Fisher markets (Eisenberg and Gale, 1959), by tâtonnement on
//! smoothed demand. They only steer exact work.

use num_bigint::BigInt;
use num_traits::Signed;

use crate::{Instance, Matrix, Owners, Weight};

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
    budget_rates(instance, &vec![1.0; instance.agents()])
}

/// The same with any budgets: about her budget over her utility. For goods only.
pub(crate) fn budget_rates<W: Weight>(matrix: &Matrix<W>, budgets: &[f64]) -> Vec<f64> {
    let money: f64 = budgets.iter().sum();
    let share = |agent| matrix.total(agent).approx() / money;
    let shares: Vec<f64> = (0..matrix.agents()).map(share).collect();
    let rates = adjust(matrix, &shares, |agent, rate, utility, _| rate * utility / budgets[agent]);
    let money: f64 =
        rates.iter().zip(budgets).filter(|pair| *pair.0 > 0.0).map(|pair| pair.1).sum();
    let spent: f64 = top_bids(matrix, &rates).iter().sum();
    rates.iter().map(|rate| rate * money / spent.max(f64::MIN_POSITIVE)).collect()
}

/// Rates at which each agent's need is about equally well met. With goods only, the rate is 0 if
/// she needs nothing.
pub(crate) fn need_rates<W: Weight>(matrix: &Matrix<W>, needs: &[W]) -> Vec<f64> {
    let need = |(agent, &need): (usize, &W)| need.min(matrix.total(agent)).approx();
    let needs: Vec<f64> = needs.iter().enumerate().map(need).collect();
    if !matrix.has_negatives() {
        return adjust(matrix, &needs, |agent, _, utility, _| utility / needs[agent]);
    }
    let share = |agent| (matrix.total(agent) - matrix.least(agent)).approx() / needs.len() as f64;
    let shares: Vec<f64> = (0..needs.len()).map(share).collect();
    adjust(matrix, &shares, |agent, _, gain, burden| {
        // What she has and may bear, over what she bears and must have; neither is quite 0.
        let (need, trace) = (needs[agent], 0.01 * shares[agent]);
        ((gain - need.min(0.0) + trace) / (burden + need.max(0.0) + trace)).clamp(0.05, 20.0)
    })
}

/// Each object's greatest worth to anybody at these rates, which is below 0 for a chore.
pub(crate) fn top_bids<W: Weight>(matrix: &Matrix<W>, rates: &[f64]) -> Vec<f64> {
    let mut bids = vec![f64::NEG_INFINITY; matrix.objects()];
    for (agent, rate) in rates.iter().enumerate() {
        for (top, weight) in bids.iter_mut().zip(matrix.row(agent)) {
            *top = top.max(rate * weight.approx());
        }
    }
    bids
}

/// How near a bid comes to the top one, from 0 to 1.
#[inline]
pub(crate) fn nearness(bid: f64, top: f64) -> f64 {
    if top < 0.0 { top / bid } else { (bid / top).max(0.0) }
}

/// Gives each object to a top bidder. Bids fade a little as an agent's `wants` are met, which
/// spreads the objects for which many bid alike.
pub(crate) fn round_market<W: Weight>(
    matrix: &Matrix<W>,
    rates: &[f64],
    wants: impl Fn(usize) -> f64,
) -> Owners {
    let (mut faded, mut met) = (rates.to_vec(), vec![0.0; rates.len()]);
    let sell = |object| {
        let bids =
            faded.iter().enumerate().map(|(a, rate)| (rate * matrix.weight(a, object).approx(), a));
        let buyer =
            bids.fold((f64::NEG_INFINITY, 0), |top, bid| if bid.0 > top.0 { bid } else { top }).1;
        met[buyer] += matrix.weight(buyer, object).approx() / wants(buyer).max(1.0);
        faded[buyer] = rates[buyer] / (1.0 + FADE * met[buyer]).max(0.5);
        buyer
    };
    (0..matrix.objects()).map(sell).collect()
}

/// Splits each object in proportion to a rising power of the bids, and lowers the rates of those
/// whose `fill`, from her rate, her gain from goods and her burden of chores, is above the mean.
fn adjust<W: Weight>(
    matrix: &Matrix<W>,
    guesses: &[f64],
    fill: impl Fn(usize, f64, f64, f64) -> f64,
) -> Vec<f64> {
    let objects = matrix.objects();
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
        let tops = top_bids(matrix, &rates);
        for (&agent, row) in buyers.iter().zip(bid_powers.chunks_mut(objects)) {
            for ((power, weight), top) in row.iter_mut().zip(matrix.row(agent)).zip(&tops) {
                // The floor keeps every power clear of underflow.
                *power = nearness(rates[agent] * weight.approx(), *top);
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
                let worths = parts.zip(matrix.row(agent)).map(worth);
                let (gain, burden) = if matrix.has_negatives() {
                    let kept = worths.zip(&tops).filter(|(_, top)| **top != 0.0).map(|pair| pair.0);
                    kept.fold((0.0, 0.0), |sums, worth: f64| {
                        (sums.0 + worth.max(0.0), sums.1 - worth.min(0.0))
                    })
                } else {
                    (worths.sum(), 0.0)
                };
                let rate = rate(&rates, agent, boosts[at]);
                fills[at] = fill(agent, rate, boosts[at] * gain, boosts[at] * burden);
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
    matrix: &Matrix<W>,
    units: &[BigInt],
    rates: &[f64],
) -> Option<BigInt> {
    // Weights are rounded up to 40 bits and rates down to 60, so that sums of bids fit.
    let shifts: Vec<u32> = (0..rates.len())
        .map(|a| (matrix.total(a) - matrix.least(a)).bits().saturating_sub(40))
        .collect();
    let coarse_rate = |agent: usize| rates[agent] * f64::from(shifts[agent]).exp2();
    let top_rate = (0..rates.len()).map(coarse_rate).fold(0.0, f64::max);
    // What it would cost to give everybody this value, which is large enough to round well.
    let sample = units.iter().max()? << 128u8;
    // An agent who does not count would take any chore for nothing.
    let lowest = if units.iter().all(Signed::is_positive) { i128::MIN } else { 0 };
    let (mut bids, mut cost) = (vec![lowest; matrix.objects()], BigInt::ZERO);
    for (agent, unit) in units.iter().enumerate().filter(|(_, unit)| unit.is_positive()) {
        let (rate, shift) = ((coarse_rate(agent) / top_rate * 1e18) as u64, shifts[agent] as usize);
        for (bid, &weight) in bids.iter_mut().zip(matrix.row(agent)) {
            let coarse = ((weight - W::ONE) >> shift).into() + 1;
            *bid = (coarse * i128::from(rate)).max(*bid);
        }
        cost += &sample * rate / (unit << shift);
    }
    let bids: i128 = bids.into_iter().sum();
    // The cost was rounded down, which is the safe side only while the bids are not negative.
    (sample * bids).checked_div(&(cost + if bids < 0 { units.len() } else { 0 }))
}
