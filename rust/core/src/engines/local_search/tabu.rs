//! A tabu search for an allocation that meets every agent's need.

use fastrand::Rng;

use crate::engines::fisher::{need_rates, top_bids};
use crate::{Budget, Decided, Instance, Owners, Weight};

/// How many of her own objects an agent considers giving in exchange, at one step.
const OFFERS: usize = 24;
/// How many objects she considers taking, at one step.
const TARGETS: usize = 400;
/// A penalty starts at the first number, and grows by the second when no exchange helps.
const PENALTY: (f64, f64) = (2.0, 1.1);
/// A run that takes this many steps for each object is unlikely to succeed.
pub const STEPS_PER_OBJECT: usize = 8;

pub struct TabuSearch<'a, W> {
    instance: &'a Instance<W>,
    budget: &'a Budget,
    /// What a unit of each agent's utility is worth to the group.
    pub rates: Vec<f64>,
    /// Each object's greatest worth at those rates.
    bids: Vec<f64>,
    /// For each agent who has been short, the objects for which she comes closest to the top bid.
    candidates: Vec<Vec<u32>>,
    rng: Rng,
}

/// The state of one run.
struct State<W> {
    owners: Owners,
    bundles: Vec<Vec<usize>>,
    surplus: Vec<W>,
    /// What a unit of shortfall costs. It grows for as long as the agent stays short.
    penalty: Vec<f64>,
    /// The step until which each object stays where it is.
    tabu_until: Vec<usize>,
}

impl<'a, W: Weight> TabuSearch<'a, W> {
    /// For needs that are about in proportion to these.
    pub fn new(instance: &'a Instance<W>, needs: &[W], budget: &'a Budget) -> Self {
        let rates = need_rates(instance, needs);
        let (bids, candidates) = (top_bids(instance, &rates), vec![Vec::new(); needs.len()]);
        Self { instance, budget, rates, bids, candidates, rng: Rng::with_seed(0) }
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
        let mut state = State {
            owners: start.to_vec(),
            bundles: instance.bundles(start),
            surplus: utilities.iter().zip(needs).map(|(&utility, &need)| utility - need).collect(),
            penalty: vec![PENALTY.0; needs.len()],
            tabu_until: vec![0; start.len()],
        };
        let mut short = Vec::new();
        for step in 0..=steps {
            short.clear();
            short.extend((0..needs.len()).filter(|&agent| state.surplus[agent] < W::ZERO));
            let Some(&agent) = self.rng.choice(&short) else { return Ok(Some(state.owners)) };
            if self.candidates[agent].is_empty() {
                meter.spend(start.len())?;
                self.candidates[agent] = self.candidates_of(agent);
            }
            meter.spend(needs.len() + self.candidates[agent].len())?;
            sample(&mut self.rng, &mut state.bundles[agent], OFFERS);
            sample(&mut self.rng, &mut self.candidates[agent], TARGETS);
            let best = self.best_exchange(&state, agent, step);
            if best.is_none_or(|(gain, ..)| gain <= 0.0) {
                let decay = 1.0 - 0.05 / needs.len() as f64;
                state.penalty.iter_mut().for_each(|penalty| *penalty *= decay);
                state.penalty[agent] = (state.penalty[agent] * PENALTY.1).clamp(0.1, 1e6);
            }
            let Some((_, taken, given)) = best else { continue };
            let back = given.map(|given| (given, state.owners[taken]));
            for (object, to) in back.into_iter().chain([(taken, agent)]) {
                let from = std::mem::replace(&mut state.owners[object], to);
                state.bundles[from].retain(|&held| held != object);
                state.bundles[to].push(object);
                state.surplus[from] -= instance.weight(from, object);
                state.surplus[to] += instance.weight(to, object);
                state.tabu_until[object] = step + 2 + self.rng.usize(..3);
            }
        }
        Ok(None)
    }

    fn candidates_of(&mut self, agent: usize) -> Vec<u32> {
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
        state: &State<W>,
        agent: usize,
        step: usize,
    ) -> Option<(f64, usize, Option<usize>)> {
        let score = |agent: usize, surplus: W| {
            let surplus = surplus.approx();
            self.rates[agent] * (surplus + state.penalty[agent] * surplus.min(0.0))
        };
        let (row, surplus) = (self.instance.row(agent), state.surplus[agent]);
        let movable = |&object: &usize| state.tabu_until[object] <= step;
        let offers: Vec<_> =
            state.bundles[agent].iter().copied().take(OFFERS).filter(movable).collect();
        let (mut top, mut best) = (f64::NEG_INFINITY, None);
        let own_score = score(agent, surplus);
        for taken in
            self.candidates[agent].iter().take(TARGETS).map(|&o| o as usize).filter(movable)
        {
            let other = state.owners[taken];
            if other == agent {
                continue;
            }
            let others_row = self.instance.row(other);
            let before = own_score + score(other, state.surplus[other]);
            let (mine, hers) = (surplus + row[taken], state.surplus[other] - others_row[taken]);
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
