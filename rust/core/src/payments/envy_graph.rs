//! Longest paths in the envy graph, by the Bellman-Ford method.
//!
//! A level is a net per entitlement. Agent i does not envy j iff her level is at least j's plus the
//! edge (v_i(A_j) − v_j(A_j)) / w_j. Agents with the same bundle and entitlement are in one *place*,
//! and share the edges that lead to it: many students share few courses.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::{Accounts, Amount, Cycle};
use crate::support::budget::check_memory;
use crate::{Budget, Decided};

pub struct EnvyGraph<N> {
    place_of: Vec<usize>,
    /// For each place and each agent: what its bundle is worth to her, per its entitlement.
    worths: Vec<Vec<Option<N>>>,
    /// Each agent's level without any payment.
    pub own: Vec<N>,
}

impl<N: Amount> EnvyGraph<N> {
    /// Levels are multiplied by `scale`, which every entitlement divides.
    pub fn new(
        accounts: &Accounts,
        assignment: &[Vec<usize>],
        scale: &BigInt,
        budget: &Budget,
    ) -> Decided<Self> {
        let shares = &accounts.problem.terms().entitlements;
        let (mut known, mut places) = (FxHashMap::default(), Vec::new());
        let place = |(bundle, &share): (&Vec<usize>, &u64)| {
            *known.entry((bundle.clone(), share)).or_insert_with(|| {
                places.push((bundle.clone(), N::of(scale / share)));
                places.len() - 1
            })
        };
        let place_of: Vec<usize> = assignment.iter().zip(shares).map(place).collect();
        let bytes = size_of::<Option<N>>() + (accounts.utility_bits() + scale.bits()) as usize / 8;
        check_memory(places.len() * assignment.len() * bytes)?;
        let mut worths: Vec<_> = places.iter().map(|_| Vec::with_capacity(shares.len())).collect();
        let mut meter = budget.meter();
        for (agent, unit) in accounts.units.iter().enumerate() {
            meter.spend(places.len())?;
            let unit = N::of(unit.clone());
            for ((bundle, factor), column) in places.iter().zip(&mut worths) {
                let worth = accounts.worth(agent, bundle);
                column.push(worth.map(|worth| N::from(worth) * unit.clone() * factor.clone()));
            }
        }
        let own = place_of.iter().enumerate().map(|(agent, &place)| {
            worths[place][agent].clone().expect("she may hold her own bundle")
        });
        Ok(Self { own: own.collect(), place_of, worths })
    }

    /// The least levels without envy that are at least these.
    pub fn raise(&self, mut levels: Vec<N>, budget: &Budget) -> Decided<Result<Vec<N>, Cycle>> {
        // For each place: the greatest payment per entitlement in it, who gets that, and whether
        // the others have yet to see it.
        let mut offers: Vec<Option<(N, usize, bool)>> = vec![None; self.worths.len()];
        let offer = |offers: &mut [Option<(N, usize, bool)>], agent: usize, level: &N| {
            let (payment, known) =
                (level.clone() - self.own[agent].clone(), &mut offers[self.place_of[agent]]);
            if known.as_ref().is_none_or(|known| payment > known.0) {
                *known = Some((payment, agent, true));
            }
        };
        levels.iter().enumerate().for_each(|(agent, level)| offer(&mut offers, agent, level));
        let (mut envied, mut meter) = (vec![None; levels.len()], budget.meter());
        loop {
            let mut has_risen = false;
            for (place, column) in self.worths.iter().enumerate() {
                let Some((payment, holder, is_fresh @ true)) = &mut offers[place] else { continue };
                *is_fresh = false;
                let (payment, holder) = (payment.clone(), *holder);
                meter.spend(column.len())?;
                for (agent, (worth, level)) in column.iter().zip(&mut levels).enumerate() {
                    let Some(worth) = worth else { continue };
                    let theirs = worth.clone() + payment.clone();
                    if theirs > *level {
                        (*level, envied[agent], has_risen) = (theirs, Some(holder), true);
                        offer(&mut offers, agent, level);
                    }
                }
            }
            if !has_risen {
                return Ok(Ok(levels));
            }
            if let Some(cycle) = cycle_in(&envied) {
                return Ok(Err(cycle));
            }
        }
    }

    /// The greatest levels without envy that are at most these. No cycle may have a positive weight.
    pub fn lower(&self, mut levels: Vec<N>, budget: &Budget) -> Decided<Vec<N>> {
        let mut members = vec![Vec::new(); self.worths.len()];
        self.place_of.iter().enumerate().for_each(|(agent, &place)| members[place].push(agent));
        let (mut has_fallen, mut meter) = (true, budget.meter());
        while std::mem::take(&mut has_fallen) {
            for (column, members) in self.worths.iter().zip(&members) {
                meter.spend(column.len())?;
                let margin =
                    |(worth, level): (&Option<N>, &N)| Some(level.clone() - worth.clone()?);
                let payment = column.iter().zip(&levels).filter_map(margin).min();
                let payment = payment.expect("its members may hold it");
                for &agent in members {
                    let most = self.own[agent].clone() + payment.clone();
                    if most < levels[agent] {
                        (levels[agent], has_fallen) = (most, true);
                    }
                }
            }
        }
        Ok(levels)
    }
}

/// A cycle among the edges that last raised each agent has a positive weight.
fn cycle_in(envied: &[Option<usize>]) -> Option<Cycle> {
    let mut reached_from = vec![None; envied.len()];
    for start in 0..envied.len() {
        let mut next = Some(start);
        while let Some(agent) = next.filter(|&agent| reached_from[agent].is_none()) {
            (reached_from[agent], next) = (Some(start), envied[agent]);
        }
        if let Some(first) = next.filter(|&agent| reached_from[agent] == Some(start)) {
            let onwards = |&agent: &usize| envied[agent].filter(|&next| next != first);
            let mut cycle: Cycle = std::iter::successors(Some(first), onwards).collect();
            let earliest = (0..cycle.len()).min_by_key(|&at| cycle[at]).unwrap_or(0);
            cycle.rotate_left(earliest);
            return Some(cycle);
        }
    }
    None
}
