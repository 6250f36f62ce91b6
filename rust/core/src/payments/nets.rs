//! From the least levels without envy to payments that add up to the cash.

use num_bigint::BigInt;
use num_traits::Signed;

use super::envy_graph::EnvyGraph;
use super::{Accounts, Amount, Cycle, Payments};
use crate::{Budget, Decided};

pub fn payments<N: Amount>(
    accounts: &Accounts,
    assignment: &[Vec<usize>],
    scale: &BigInt,
    budget: &Budget,
) -> Decided<Result<Payments, Cycle>> {
    let graph = EnvyGraph::<N>::new(accounts, assignment, scale, budget)?;
    let least = match graph.raise(vec![N::zero(); assignment.len()], budget)? {
        Ok(least) => least,
        Err(cycle) => return Ok(Err(cycle)),
    };
    let amounts = |levels: Vec<N>| -> Vec<BigInt> {
        let rows = levels.into_iter().zip(&graph.own).zip(&accounts.problem.terms().entitlements);
        rows.map(|((level, own), &share)| (level - own.clone()).into() * share).collect()
    };
    let plain = accounts.share_out(amounts(least), scale);
    if !accounts.is_rent || !plain.numerators.iter().any(Signed::is_positive) {
        return Ok(Ok(plain));
    }
    let cash = &accounts.cash * scale;
    let falls_short = |amounts: &[BigInt]| amounts.iter().sum::<BigInt>() < cash;
    let ceilings = graph.lower(graph.own.clone(), budget)?;
    let mut high = amounts(ceilings.clone());
    if falls_short(&high) {
        return Ok(Ok(plain));
    }
    // Leximin lifts a floor under the levels, which leaves each agent behind at her ceiling. The
    // plain payments passed a ceiling, so the floor stops above the lowest one.
    let mut floors = ceilings.clone();
    floors.sort_unstable();
    let at_floor = |floor: &N| {
        let levels = ceilings.iter().map(|ceiling| ceiling.min(floor).clone()).collect();
        Ok(amounts(graph.raise(levels, budget)?.expect("there is no such cycle")))
    };
    let (mut below, mut above, mut low) = (0, floors.len() - 1, at_floor(&floors[0])?);
    while above - below > 1 {
        let middle = below.midpoint(above);
        match at_floor(&floors[middle])? {
            amounts if falls_short(&amounts) => (below, low) = (middle, amounts),
            amounts => (above, high) = (middle, amounts),
        }
    }
    Ok(Ok(accounts.between(low, high, scale)))
}

impl Accounts<'_> {
    /// Amounts times `scale`, with what they leave of the cash shared by entitlement.
    pub(super) fn share_out(&self, amounts: Vec<BigInt>, scale: &BigInt) -> Payments {
        let shares = &self.problem.terms().entitlements;
        let all: u128 = shares.iter().map(|&share| u128::from(share)).sum();
        let left = &self.cash * scale - amounts.iter().sum::<BigInt>();
        let numerators = amounts.into_iter().zip(shares).map(|(own, &w)| own * all + &left * w);
        Payments { numerators: numerators.collect(), denominator: scale * all }
    }

    /// The `high` amounts, each cut by the same per entitlement but not below its `low`, so that
    /// they add up to the cash. Between two ceilings, that is how the levels follow the floor.
    fn between(&self, low: Vec<BigInt>, high: Vec<BigInt>, scale: &BigInt) -> Payments {
        let shares = &self.problem.terms().entitlements;
        let mut order: Vec<usize> = (0..low.len()).collect();
        order.sort_by_cached_key(|&agent| (&high[agent] - &low[agent]) / shares[agent]);
        let mut excess = high.iter().sum::<BigInt>() - &self.cash * scale;
        let mut cut_shares: BigInt = shares.iter().sum();
        let mut is_low = vec![false; low.len()];
        for &agent in &order[..low.len() - 1] {
            let room = &high[agent] - &low[agent];
            if &room * &cut_shares >= &excess * shares[agent] {
                break;
            }
            (is_low[agent], excess, cut_shares) = (true, excess - room, cut_shares - shares[agent]);
        }
        let numerator = |agent: usize| match is_low[agent] {
            true => &low[agent] * &cut_shares,
            false => &high[agent] * &cut_shares - &excess * shares[agent],
        };
        let numerators = (0..low.len()).map(numerator).collect();
        Payments { numerators, denominator: scale * cut_shares }
    }
}
