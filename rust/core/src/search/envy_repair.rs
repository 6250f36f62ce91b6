//! A local search for an envy-free allocation near a given one, at little cost in Nash welfare.

use crate::sequences::{sequence, trading_cycle};
use crate::{Budget, Instance, Owners, Weight};

/// An object goes to `to`, who may give another back.
#[derive(Clone, Copy)]
struct Move {
    object: usize,
    to: usize,
    back: Option<usize>,
}

struct EnvyRepair<'a, W> {
    instance: &'a Instance<W>,
    owners: Owners,
    /// At `agent * agents + other`: the other's bundle as the agent sees it, and how much that
    /// envy counts. What stays envious counts more and more, which leads out of local optima.
    seen: Vec<W>,
    penalties: Vec<f64>,
    /// One over each agent's proportional share.
    rates: Vec<f64>,
}

impl<W: Weight> EnvyRepair<'_, W> {
    /// Makes the slightest envy worth repairing.
    const FIXED_COST: f64 = 0.02;

    fn envy_cost(&self, agent: usize, other: usize, envy: W) -> f64 {
        if envy <= W::ZERO {
            return 0.0;
        }
        let size = envy.approx() * self.rates[agent] + Self::FIXED_COST;
        size * self.penalties[agent * self.rates.len() + other]
    }

    fn seen(&self, agent: usize, other: usize) -> W {
        self.seen[agent * self.rates.len() + other]
    }

    /// What the bundle of the move's receiver gains, in an agent's eyes.
    fn shift(&self, agent: usize, step: Move) -> W {
        let row = self.instance.row(agent);
        row[step.object] - step.back.map_or(W::ZERO, |back| row[back])
    }

    fn welfare_lost(&self, step: Move) -> f64 {
        let from = self.owners[step.object];
        let ratio = |agent: usize, change: W| {
            let level = |utility: W| utility.approx() * self.rates[agent] + 0.01;
            level(self.seen(agent, agent)) / level(self.seen(agent, agent) + change)
        };
        (ratio(from, -self.shift(from, step)) * ratio(step.to, self.shift(step.to, step))).ln()
    }

    fn envy_added(&self, step: Move) -> f64 {
        let (from, to) = (self.owners[step.object], step.to);
        let mut added = 0.0;
        for agent in 0..self.rates.len() {
            let shift = self.shift(agent, step);
            let change = |bundle| match bundle {
                _ if bundle == to => shift,
                _ if bundle == from => -shift,
                _ => W::ZERO,
            };
            let mut compare = |other| {
                let envy = self.seen(agent, other) - self.seen(agent, agent);
                added += self.envy_cost(agent, other, envy + change(other) - change(agent))
                    - self.envy_cost(agent, other, envy);
            };
            if agent == from || agent == to {
                (0..self.rates.len()).for_each(compare);
            } else {
                compare(from);
                compare(to);
            }
        }
        added
    }

    /// The best move that adds to the envious agent's bundle or takes from the envied one.
    fn best_move(&self, agent: usize, envied: usize) -> Option<Move> {
        let bundles = self.instance.bundles(&self.owners);
        let stake = |of: usize| -> f64 {
            let cost = |a, b| self.envy_cost(a, b, self.seen(a, b) - self.seen(a, a));
            (0..bundles.len()).map(|other| cost(of, other) + cost(other, of)).sum()
        };
        let stakes: Vec<f64> = (0..bundles.len()).map(stake).collect();
        let mut best = (-1e-9, None);
        let mut consider = |step: Move| {
            let (from, lost) = (self.owners[step.object], self.welfare_lost(step));
            if from != step.to && lost - stakes[from] - stakes[step.to] < best.0 {
                let cost = lost + self.envy_added(step);
                if cost < best.0 {
                    best = (cost, Some(step));
                }
            }
        };
        for (object, &owner) in self.owners.iter().enumerate() {
            let branches = if owner == envied { 0..bundles.len() } else { agent..agent + 1 };
            for to in branches.filter(|&to| to != owner) {
                consider(Move { object, to, back: None });
                bundles[to]
                    .iter()
                    .for_each(|&back| consider(Move { object, to, back: Some(back) }));
            }
        }
        best.1
    }

    fn apply(&mut self, step: Move) {
        let (agents, from) = (self.rates.len(), self.owners[step.object]);
        for agent in 0..agents {
            let shift = self.shift(agent, step);
            self.seen[agent * agents + from] -= shift;
            self.seen[agent * agents + step.to] += shift;
        }
        self.owners[step.object] = step.to;
        if let Some(back) = step.back {
            self.owners[back] = from;
        }
    }
}

/// An envy-free allocation, and if possible a sequenceable one, if a short search meets any.
pub fn repair_envy<W: Weight>(
    instance: &Instance<W>,
    start: &[usize],
    seed: u64,
    budget: &Budget,
) -> Option<Owners> {
    /// Beyond this, one step would outlast a time limit.
    const MOST_SWAPS: usize = 1 << 24;
    let (agents, objects) = (instance.agents(), instance.objects());
    let bundles = instance.bundles(start);
    if agents > objects || bundles.iter().any(|bundle| bundle.len() * objects > MOST_SWAPS) {
        return None;
    }
    let view =
        |agent| bundles.iter().map(move |b| b.iter().map(|&o| instance.weight(agent, o)).sum());
    let rate = |agent| agents as f64 / instance.total(agent).max(W::ONE).approx();
    let mut repair = EnvyRepair {
        instance,
        owners: start.to_vec(),
        seen: (0..agents).flat_map(view).collect(),
        penalties: vec![0.1; agents * agents],
        rates: (0..agents).map(rate).collect(),
    };
    let mut rng = fastrand::Rng::with_seed(seed);
    let mut envy_free = None;
    for _ in (0..100 * agents).take_while(|step| *step == 0 || budget.check().is_ok()) {
        let envies = |&pair: &usize| repair.seen[pair] > repair.seen(pair / agents, pair / agents);
        if let Some(pair) = rng.choice((0..agents * agents).filter(envies).collect::<Vec<_>>()) {
            match repair.best_move(pair / agents, pair % agents) {
                Some(step) => repair.apply(step),
                None => repair.penalties[pair] *= 2.0,
            }
            continue;
        }
        envy_free = Some(repair.owners.clone());
        let Err(frustrating) = sequence(instance, &repair.owners) else { break };
        for exchange in trading_cycle(instance, &repair.owners, &frustrating) {
            repair.apply(Move { object: exchange.gets, to: exchange.agent, back: None });
        }
    }
    envy_free
}
