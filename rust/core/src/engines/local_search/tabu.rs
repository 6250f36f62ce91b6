//! A tabu search for an allocation that meets every agent's need.

use fastrand::Rng;

use crate::engines::fisher::{nearness, need_rates, top_bids};
use crate::{Budget, Decided, Matrix, Owners, Weight};

/// How many of her own objects an agent considers giving in exchange, at one step.
const OFFERS: usize = 24;
/// How many objects she considers taking, at one step.
const TARGETS: usize = 400;
/// A penalty starts at the first number, and grows by the second when no exchange helps.
const PENALTY: (f64, f64) = (2.0, 1.1);
/// A run that takes this many steps for each object is unlikely to succeed.
pub const STEPS_PER_OBJECT: usize = 8;

#[derive(Clone)]
pub struct TabuSearch<'a, W> {
    matrix: &'a Matrix<W>,
    budget: &'a Budget,
    /// What a unit of each agent's utility is worth to the group.
    pub rates: Vec<f64>,
    /// Each object's greatest worth at those rates.
    bids: Vec<f64>,
    /// For each agent who has been short, the objects for which she comes closest to the top bid.
    candidates: Vec<Vec<u32>>,
    rng: Rng,
}

/// Between an agent who is short and another.
#[derive(Clone, Copy)]
struct Exchange {
    other: usize,
    taken: Option<usize>,
    given: Option<usize>,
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
    pub fn new(matrix: &'a Matrix<W>, needs: &[W], budget: &'a Budget) -> Self {
        let rates = need_rates(matrix, needs);
        let (bids, candidates) = (top_bids(matrix, &rates), vec![Vec::new(); needs.len()]);
        Self { matrix, budget, rates, bids, candidates, rng: Rng::with_seed(0) }
    }

    /// Tries short chains of exchanges that leave one agent better off and nobody worse.
    pub fn improve_one(&mut self, owners: &[usize]) -> Decided<Option<Owners>> {
        let mut needs = self.matrix.utilities(owners);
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

    /// At each step, an agent who is short takes an object, passes on a chore, or swaps one for one.
    pub fn run(&mut self, start: &[usize], needs: &[W], steps: usize) -> Decided<Option<Owners>> {
        let matrix = self.matrix;
        let mut meter = self.budget.meter();
        let utilities = matrix.utilities(start);
        let mut state = State {
            owners: start.to_vec(),
            bundles: matrix.bundles(start),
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
            let Some((_, Exchange { other, taken, given })) = best else { continue };
            for (object, to) in [(given, other), (taken, agent)] {
                let Some(object) = object else { continue };
                let from = std::mem::replace(&mut state.owners[object], to);
                state.bundles[from].retain(|&held| held != object);
                state.bundles[to].push(object);
                state.surplus[from] -= matrix.weight(from, object);
                state.surplus[to] += matrix.weight(to, object);
                state.tabu_until[object] = step + 2 + self.rng.usize(..3);
            }
        }
        Ok(None)
    }

    fn candidates_of(&mut self, agent: usize) -> Vec<u32> {
        let row = self.matrix.row(agent);
        let valued =
            (0..row.len()).filter(|&object| row[object] > W::ZERO || self.matrix.is_chore(object));
        let rate = self.rates[agent];
        let fit = |object: usize| {
            (nearness(rate * row[object].approx(), self.bids[object]), object as u32)
        };
        let mut fits: Vec<_> = valued.map(fit).collect();
        let count = 30 + 4 * row.len() / self.rates.len();
        if count < fits.len() {
            self.rng.shuffle(&mut fits);
            fits.select_nth_unstable_by(count, |a, b| b.0.total_cmp(&a.0));
        }
        fits.iter().take(count).map(|fit| fit.1).collect()
    }

    /// The exchange that helps `agent` at the greatest gain to the group, and that gain.
    fn best_exchange(
        &self,
        state: &State<W>,
        agent: usize,
        step: usize,
    ) -> Option<(f64, Exchange)> {
        let score = |agent: usize, surplus: W| {
            let surplus = surplus.approx();
            self.rates[agent] * (surplus + state.penalty[agent] * surplus.min(0.0))
        };
        let (row, surplus) = (self.matrix.row(agent), state.surplus[agent]);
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
            let others_row = self.matrix.row(other);
            let before = own_score + score(other, state.surplus[other]);
            let (mine, hers) = (surplus + row[taken], state.surplus[other] - others_row[taken]);
            let gain = score(agent, mine) + score(other, hers) - before;
            let exchange = Exchange { other, taken: Some(taken), given: None };
            if gain > top && row[taken] > W::ZERO {
                (top, best) = (gain, Some(exchange));
            }
            for &given in &offers {
                let after =
                    score(agent, mine - row[given]) + score(other, hers + others_row[given]);
                if after - before > top && row[given] < row[taken] {
                    (top, best) =
                        (after - before, Some(Exchange { given: Some(given), ..exchange }));
                }
            }
        }
        for &given in offers.iter().filter(|&&given| row[given] < W::ZERO) {
            let relief = score(agent, surplus - row[given]) - own_score;
            for (other, &hers) in state.surplus.iter().enumerate() {
                let gain = relief + score(other, hers + self.matrix.weight(other, given))
                    - score(other, hers);
                if gain > top && other != agent {
                    (top, best) = (gain, Some(Exchange { other, taken: None, given: Some(given) }));
                }
            }
        }
        best.map(|exchange| (top, exchange))
    }
}

/// Brings a random `count` of the entries to the front, if there are more.
fn sample<T>(rng: &mut Rng, entries: &mut [T], count: usize) {
    if count < entries.len() {
        (0..count).for_each(|at| entries.swap(at, rng.usize(at..entries.len())));
    }
}
