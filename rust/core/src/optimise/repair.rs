//! A tabu search for an allocation that meets every agent's need.

use fastrand::Rng;

use crate::{Budget, Decided, Instance, Owners, Weight};

/// How many of her own objects an agent considers giving in exchange, at one step.
const OFFERS: usize = 24;

pub struct Repair<'a, W> {
    instance: &'a Instance<W>,
    budget: &'a Budget,
    /// What a unit of each agent's utility is worth to the group.
    rates: Vec<f64>,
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
    pub fn new(instance: &'a Instance<W>, rates: &[f64], budget: &'a Budget) -> Self {
        Self { instance, budget, rates: rates.to_vec(), rng: Rng::with_seed(0) }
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
            urgency: vec![1.0; needs.len()],
            frozen: vec![0; start.len()],
        };
        let mut short = Vec::new();
        for step in 0..=steps {
            short.clear();
            short.extend((0..needs.len()).filter(|&agent| walk.spare[agent] < W::ZERO));
            let Some(&agent) = self.rng.choice(&short) else { return Ok(Some(walk.owners)) };
            meter.spend(needs.len() + 4 * start.len())?;
            self.rng.shuffle(&mut walk.bundles[agent]);
            let best = self.best_exchange(&walk, agent, step);
            if best.is_none_or(|(gain, ..)| gain <= 0.0) {
                walk.urgency.iter_mut().for_each(|urgency| {
                    *urgency = (*urgency * (1.0 - 0.05 / needs.len() as f64)).max(0.2)
                });
                walk.urgency[agent] = (walk.urgency[agent] * 1.2).min(1e6);
            }
            let Some((gain, taken, given)) = best else { continue };
            let other = walk.owners[taken];
            for (object, to) in
                given.map(|given| (given, other)).into_iter().chain([(taken, agent)])
            {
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
            walk.bundles[agent].iter().copied().filter(movable).take(OFFERS).collect();
        let (mut top, mut best) = (f64::NEG_INFINITY, None);
        let own_score = score(agent, spare);
        for taken in (0..row.len()).filter(movable) {
            let other = walk.owners[taken];
            if other == agent || row[taken].is_zero() {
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
                let gain = score(agent, mine - row[given]) + score(other, hers + others_row[given])
                    - before;
                if gain > top && row[given] < row[taken] {
                    (top, best) = (gain, Some((taken, Some(given))));
                }
            }
        }
        best.map(|(taken, given)| (top, taken, given))
    }
}
