//! Passing objects among agents who value them alike, to bring each utility near its share.
//!
//! That is number partitioning: greedy choice, then moves and swaps, then branch and bound if the
//! objects are few. Floating point only picks among allocations whose sums are exactly equal, and
//! work is counted in steps, so that the choice is the same on every machine.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::Accounts;
use crate::support::budget::Meter;
use crate::{Assignment, Budget, Decided, Problem};

const EXCHANGE_STEPS: usize = 1 << 17;
const BRANCHING_STEPS: usize = 1 << 21;
const FEW_TIES: usize = 40;

/// A copy of an object, and the agents to whom it is worth as much as to its holder.
#[derive(Clone, Debug)]
pub struct Tie {
    pub object: usize,
    pub holder: usize,
    pub takers: Vec<bool>,
}

pub fn balance(
    accounts: &Accounts,
    assignment: Assignment,
    ties: Vec<Tie>,
    budget: &Budget,
) -> Decided<Assignment> {
    if ties.is_empty() {
        return Ok(assignment);
    }
    let mut state = Balance::new(accounts, assignment, ties, budget);
    state.deal()?;
    // What is worth nothing has been spread by number, and stays.
    let valued = state.sizes.partition_point(|&size| size != 0.0);
    state.ties.truncate(valued);
    if valued <= FEW_TIES {
        state.exchange()?;
        state.branch_and_bound()?;
        state.exchange()?;
    } else if !state.moves_only_the_cash() {
        state.exchange()?;
    }
    state.bundles.iter_mut().for_each(|bundle| bundle.sort_unstable());
    Ok(state.bundles)
}

struct Balance<'a> {
    problem: &'a Problem,
    /// Whether anything but `takers` can keep an agent from a copy.
    is_limited: bool,
    /// The largest first.
    ties: Vec<Tie>,
    sizes: Vec<f64>,
    bundles: Assignment,
    /// What each agent would pay, if all had the same net per entitlement.
    excess: Vec<f64>,
    /// The reciprocal of each agent's fraction of the whole.
    rarity: Vec<f64>,
    tolerance: f64,
    meter: Meter<'a>,
}

impl<'a> Balance<'a> {
    fn new(
        accounts: &'a Accounts,
        bundles: Assignment,
        ties: Vec<Tie>,
        budget: &'a Budget,
    ) -> Self {
        let (problem, terms) = (accounts.problem, accounts.problem.terms());
        let largest = accounts.units.iter().max().expect("there is an agent");
        let float = |amount: &BigInt| {
            BigRational::new_raw(amount.clone(), largest.clone()).to_f64().unwrap_or(0.0)
        };
        let units: Vec<f64> = accounts.units.iter().map(float).collect();
        let size =
            |agent: usize, object: usize| problem.weight(agent, object) as f64 * units[agent];
        let sum = |agent: usize, of: fn(f64) -> f64| -> f64 {
            bundles[agent].iter().map(|&object| of(size(agent, object))).sum()
        };
        let bulk: f64 = (0..bundles.len()).map(|agent| sum(agent, f64::abs)).sum();
        let utilities: Vec<f64> = (0..bundles.len()).map(|agent| sum(agent, |v| v)).collect();
        // More cash than this would only drown the objects in rounding.
        let cash = float(&accounts.cash).clamp(-1e4 * bulk, 1e4 * bulk);
        let whole = utilities.iter().sum::<f64>() + cash;
        let entitled: f64 = terms.entitlements.iter().map(|&share| share as f64).sum();
        let rarity: Vec<f64> = terms.entitlements.iter().map(|&w| entitled / w as f64).collect();
        let excess = utilities.iter().zip(&rarity).map(|(own, rarity)| own - whole / rarity);
        let mut sized: Vec<_> = ties.into_iter().map(|t| (size(t.holder, t.object), t)).collect();
        sized.sort_by(|a, b| b.0.abs().total_cmp(&a.0.abs()));
        let (sizes, ties) = sized.into_iter().unzip();
        let is_limited = !terms.clashes.is_empty()
            || terms.max_owners.iter().any(|&owners| owners > 1)
            || terms.max_objects.iter().any(|&most| most < problem.objects());
        let (excess, tolerance) = (excess.collect(), 1e-13 * (bulk + cash.abs()));
        let meter = budget.meter();
        Self { problem, is_limited, ties, sizes, bundles, excess, rarity, tolerance, meter }
    }

    /// Hands the ties out afresh, each to the agent who lacks most. Undone if that breaks a term.
    fn deal(&mut self) -> Decided<()> {
        let before = self.lift_all();
        let mut dealt = 0;
        while dealt < self.ties.len() {
            self.meter.spend(self.bundles.len())?;
            let size = self.sizes[dealt];
            let (mut least, mut best) = (f64::INFINITY, None);
            let agents = self.ties[dealt].takers.iter().zip(&self.excess).zip(&self.bundles);
            for (agent, ((&takes, excess), bundle)) in agents.enumerate() {
                let crowding = if size == 0.0 { bundle.len() as f64 } else { size * excess };
                if crowding < least && takes && self.fits(dealt, agent) {
                    (least, best) = (crowding, Some(agent));
                }
            }
            let Some(agent) = best else { break };
            self.place(dealt, agent);
            dealt += 1;
        }
        if dealt < self.ties.len() || !self.meets_minimums() {
            (0..dealt).rev().for_each(|tie| self.lift(tie));
            self.place_all(&before);
        }
        Ok(())
    }

    /// Whether nobody pays anybody else, which no allocation can better.
    fn moves_only_the_cash(&self) -> bool {
        let none_pays = self.excess.iter().all(|&excess| excess <= self.tolerance);
        none_pays || self.excess.iter().all(|&excess| excess >= -self.tolerance)
    }

    /// Moves and swaps that lower what is paid in, or else even the payments out.
    fn exchange(&mut self) -> Decided<()> {
        let (count, agents) = (self.ties.len(), self.bundles.len());
        let (mut steps, mut unchanged) = (0, 0);
        for tie in (0..count).cycle() {
            if unchanged == count || steps > EXCHANGE_STEPS {
                break;
            }
            (steps, unchanged) = (steps + agents + count - tie, unchanged + 1);
            self.meter.spend(agents + count)?;
            for taker in 0..agents {
                if self.helps(tie, taker, self.sizes[tie]) && self.try_passing(&[(tie, taker)]) {
                    unchanged = 0;
                }
            }
            for other in tie + 1..count {
                let (giver, taker) = (self.ties[tie].holder, self.ties[other].holder);
                if self.helps(tie, taker, self.sizes[tie] - self.sizes[other])
                    && self.ties[other].takers[giver]
                    && self.try_passing(&[(tie, taker), (other, giver)])
                {
                    unchanged = 0;
                }
            }
        }
        Ok(())
    }

    /// Whether it is better that so much worth passes from a tie's holder to this agent.
    #[inline]
    fn helps(&self, tie: usize, taker: usize, worth: f64) -> bool {
        let Tie { holder, ref takers, .. } = self.ties[tie];
        let (from, to) = (self.excess[holder], self.excess[taker]);
        let (left, right) = (from - worth, to + worth);
        let saved = from.abs() + to.abs() - left.abs() - right.abs();
        if saved < -self.tolerance || !takers[taker] || taker == holder {
            return false;
        }
        let evened = (from + left) * self.rarity[holder] - (to + right) * self.rarity[taker];
        saved > self.tolerance || worth * evened > worth.abs() * 1e3 * self.tolerance
    }

    fn try_passing(&mut self, passes: &[(usize, usize)]) -> bool {
        let holders: Vec<usize> = passes.iter().map(|&(tie, _)| self.ties[tie].holder).collect();
        passes.iter().for_each(|&(tie, _)| self.lift(tie));
        let least = &self.problem.terms().min_objects;
        let is_allowed = passes.iter().all(|&(tie, taker)| self.fits(tie, taker))
            && (passes.len() > 1 || self.bundles[holders[0]].len() >= least[holders[0]]);
        for (&(tie, taker), holder) in passes.iter().zip(holders) {
            self.place(tie, if is_allowed { taker } else { holder });
        }
        is_allowed
    }

    fn branch_and_bound(&mut self) -> Decided<()> {
        let moved = self.excess.iter().map(|excess| excess.abs()).sum();
        let mut best = (moved, self.lift_all());
        let mut steps = BRANCHING_STEPS;
        self.branch(0, &mut best, &mut steps)?;
        self.place_all(&best.1);
        Ok(())
    }

    fn branch(
        &mut self,
        tie: usize,
        best: &mut (f64, Vec<usize>),
        steps: &mut usize,
    ) -> Decided<()> {
        let work = self.bundles.len() + self.ties.len() - tie;
        *steps = steps.saturating_sub(work);
        self.meter.spend(work)?;
        // At best, the goods that are left all go to agents who lack, and the chores to the others.
        let signed =
            |(above, below): (f64, f64), &v: &f64| (above + v.max(0.0), below - v.min(0.0));
        let (over, under) = self.excess.iter().fold((0.0, 0.0), signed);
        let (goods, chores) = self.sizes[tie..].iter().fold((0.0, 0.0), signed);
        let net = over - under + goods - chores;
        let bound = (2.0 * (over - chores) - net).max(net.abs());
        if bound >= best.0 - self.tolerance {
            return Ok(());
        }
        if tie == self.ties.len() {
            if self.meets_minimums() {
                *best = (bound, self.ties.iter().map(|tie| tie.holder).collect());
            }
            return Ok(());
        }
        let size = self.sizes[tie];
        let mut takers: Vec<usize> = (0..self.bundles.len())
            .filter(|&agent| self.ties[tie].takers[agent] && self.fits(tie, agent))
            .collect();
        takers.sort_by(|&a, &b| (size * self.excess[a]).total_cmp(&(size * self.excess[b])));
        for agent in takers {
            if *steps > 0 {
                let excess = self.excess[agent];
                self.place(tie, agent);
                self.branch(tie + 1, best, steps)?;
                self.lift(tie);
                self.excess[agent] = excess;
            }
        }
        Ok(())
    }

    fn fits(&self, tie: usize, agent: usize) -> bool {
        !self.is_limited || self.problem.may_add(agent, &self.bundles[agent], self.ties[tie].object)
    }

    fn meets_minimums(&self) -> bool {
        let least = &self.problem.terms().min_objects;
        self.bundles.iter().zip(least).all(|(bundle, &least)| bundle.len() >= least)
    }

    fn place(&mut self, tie: usize, agent: usize) {
        self.ties[tie].holder = agent;
        self.bundles[agent].push(self.ties[tie].object);
        self.excess[agent] += self.sizes[tie];
    }

    fn lift(&mut self, tie: usize) {
        let Tie { object, holder, .. } = self.ties[tie];
        let at = self.bundles[holder].iter().rposition(|&held| held == object);
        self.bundles[holder].swap_remove(at.expect("she holds it"));
        self.excess[holder] -= self.sizes[tie];
    }

    fn place_all(&mut self, holders: &[usize]) {
        holders.iter().enumerate().for_each(|(tie, &holder)| self.place(tie, holder));
    }

    /// Gives the holders that the ties had.
    fn lift_all(&mut self) -> Vec<usize> {
        let mut lifted = vec![Vec::new(); self.bundles.len()];
        for (tie, size) in self.ties.iter().zip(&self.sizes) {
            lifted[tie.holder].push(tie.object);
            self.excess[tie.holder] -= size;
        }
        for (bundle, mut lifted) in self.bundles.iter_mut().zip(lifted) {
            lifted.sort_unstable();
            bundle.retain(|object| lifted.binary_search(object).is_err());
        }
        self.ties.iter().map(|tie| tie.holder).collect()
    }
}
