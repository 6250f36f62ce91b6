//! A tabu search for an allocation that meets every agent's need.

use fastrand::Rng;

use crate::engines::fisher::{need_rates, top_bids};
use crate::{Budget, Decided, Instance, Owners, Weight};

/// How many of her own objects an agent considers giving in exchange, at one step.
const OFFERS: usize = 24;
/// How many objects she considers taking, at one step.
const TARGETS: usize = 400;
/// Urgency starts at the first number, and grows by the second when no exchange helps.
const URGENCY: (f64, f64) = (2.0, 1.1);
/// A run that takes this many steps for each object is unlikely to succeed.
pub const STEPS_PER_OBJECT: usize = 8;

pub struct Repair<'a, W> {
    instance: &'a Instance<W>,
    budget: &'a Budget,
    /// What a unit of each agent's utility is worth to the group.
    pub rates: Vec<f64>,
    /// Each object's greatest worth at those rates.
    bids: Vec<f64>,
    /// For each agent who has been short, the objects for which she comes closest to the top bid.
    wishes: Vec<Vec<u32>>,
    rng: Rng,
}

/// The state of one run.
struct Walk<W> {
    owners: Owners,
    bundles: Vec<Vec<usize>>,
    spare: Vec<W>,
    /// What a unit of shortfall costs. It grows for as long as the agent stays short.
    urgency: Vec<f64>,
    /// The step until which each object stays where it is.
    frozen: Vec<usize>,
}

impl<'a, W: Weight> Repair<'a, W> {
    /// For needs that are about in proportion to these.
    pub fn new(instance: &'a Instance<W>, needs: &[W], budget: &'a Budget) -> Self {
        let rates = need_rates(instance, needs);
        let (bids, wishes) = (top_bids(instance, &rates), vec![Vec::new(); needs.len()]);
        Self { instance, budget, rates, bids, wishes, rng: Rng::with_seed(0) }
    }

    /// Tries short chains of exchanges that leave one agent better off and nobody worse.
    pub fn improve_one(&mut self, owners: &[usize]) -> Decided<Option<Owners>> {
        let mut needs = self.instance.utilities(owners);
        for steps in [1, 8] {
            for agent in 0..needs.len() {
                self.budget.check()?;
                needs[agent] += W::ONE;
                if let Some(found) = self.run(owners, &needs, steps)? {
                    return Ok(Some(found));
                }
                needs[agent] -= W::ONE;
            }
        }
        Ok(None)
    }

    /// At each step, an agent who is short takes an object, perhaps in exchange for one of hers.
    pub fn run(&mut self, start: &[usize], needs: &[W], steps: usize) -> Decided<Option<Owners>> {
        let instance = self.instance;
        let mut meter = self.budget.meter();
        let utilities = instance.utilities(start);
        let mut walk = Walk {
            owners: start.to_vec(),
            bundles: instance.bundles(start),
            spare: utilities.iter().zip(needs).map(|(&utility, &need)| utility - need).collect(),
            urgency: vec![URGENCY.0; needs.len()],
            frozen: vec![0; start.len()],
        };
        let mut short = Vec::new();
        for step in 0..=steps {
            short.clear();
            short.extend((0..needs.len()).filter(|&agent| walk.spare[agent] < W::ZERO));
            let Some(&agent) = self.rng.choice(&short) else { return Ok(Some(walk.owners)) };
            if self.wishes[agent].is_empty() {
                meter.spend(start.len())?;
                self.wishes[agent] = self.wishes_of(agent);
            }
            meter.spend(needs.len() + self.wishes[agent].len())?;
            sample(&mut self.rng, &mut walk.bundles[agent], OFFERS);
            sample(&mut self.rng, &mut self.wishes[agent], TARGETS);
            let best = self.best_exchange(&walk, agent, step);
            if best.is_none_or(|(gain, ..)| gain <= 0.0) {
                let calm = 1.0 - 0.05 / needs.len() as f64;
                walk.urgency.iter_mut().for_each(|urgency| *urgency *= calm);
                walk.urgency[agent] = (walk.urgency[agent] * URGENCY.1).clamp(0.1, 1e6);
            }
            let Some((_, taken, given)) = best else { continue };
            let back = given.map(|given| (given, walk.owners[taken]));
            for (object, to) in back.into_iter().chain([(taken, agent)]) {
                let from = std::mem::replace(&mut walk.owners[object], to);
                walk.bundles[from].retain(|&held| held != object);
                walk.bundles[to].push(object);
                walk.spare[from] -= instance.weight(from, object);
                walk.spare[to] += instance.weight(to, object);
                walk.frozen[object] = step + 2 + self.rng.usize(..3);
            }
        }
        Ok(None)
    }

    fn wishes_of(&mut self, agent: usize) -> Vec<u32> {
        let row = self.instance.row(agent);
        let valued = (0..row.len()).filter(|&object| row[object] > W::ZERO);
        let fit = |object: usize| (row[object].approx() / self.bids[object], object as u32);
        let mut fits: Vec<_> = valued.map(fit).collect();
        let count = 30 + 4 * row.len() / self.rates.len();
        if count < fits.len() {
            self.rng.shuffle(&mut fits);
            fits.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        }
        fits.iter().take(count).map(|fit| fit.1).collect()
    }

    /// The gain to the group, the object that `agent` takes, and the one that she gives for it.
    fn best_exchange(
        &self,
        walk: &Walk<W>,
        agent: usize,
        step: usize,
    ) -> Option<(f64, usize, Option<usize>)> {
        let score = |agent: usize, spare: W| {
            let spare = spare.approx();
            self.rates[agent] * (spare + walk.urgency[agent] * spare.min(0.0))
        };
        let (row, spare) = (self.instance.row(agent), walk.spare[agent]);
        let movable = |&object: &usize| walk.frozen[object] <= step;
        let offers: Vec<_> =
            walk.bundles[agent].iter().copied().take(OFFERS).filter(movable).collect();
        let (mut top, mut best) = (f64::NEG_INFINITY, None);
        let own_score = score(agent, spare);
        for taken in self.wishes[agent].iter().take(TARGETS).map(|&o| o as usize).filter(movable) {
            let other = walk.owners[taken];
            if other == agent {
                continue;
            }
            let others_row = self.instance.row(other);
            let before = own_score + score(other, walk.spare[other]);
            let (mine, hers) = (spare + row[taken], walk.spare[other] - others_row[taken]);
            let gain = score(agent, mine) + score(other, hers) - before;
            if gain > top {
                (top, best) = (gain, Some((taken, None)));
            }
            for &given in &offers {
                let after =
                    score(agent, mine - row[given]) + score(other, hers + others_row[given]);
                if after - before > top && row[given] < row[taken] {
                    (top, best) = (after - before, Some((taken, Some(given))));
                }
            }
        }
        best.map(|(taken, given)| (top, taken, given))
    }
}

/// Brings a random `count` of the entries to the front, if there are more.
fn sample<T>(rng: &mut Rng, entries: &mut [T], count: usize) {
    if count < entries.len() {
        (0..count).for_each(|at| entries.swap(at, rng.usize(at..entries.len())));
    }
}
