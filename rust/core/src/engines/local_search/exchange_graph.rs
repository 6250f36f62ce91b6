//! Local search under terms, along cycles in which each agent gives one object and takes another.
//!
//! The nodes are the objects and a hub, which stands for nothing and for the free copies. Gains add
//! up along a cycle of distinct agents, so Bellman-Ford finds long ones. It may miss some.

use std::cmp::Reverse;

use fastrand::Rng;

use crate::engines::exchange::{Change, Exchange};
use crate::engines::flow::Flow;
use crate::support::budget::Meter;
use crate::{Assignment, Budget, Decided, Problem};

const LEAST_GAIN: f64 = 1e-9;
/// The passes without a cycle after which the labels count as settled.
const IDLE_PASSES: usize = 12;

/// What a climb raises: a sum over the agents.
pub trait Landscape {
    /// It must not fall as her utility rises. Minus infinity bars a utility.
    fn height(&self, agent: usize, utility: i128) -> f64;

    /// What each object adds while she holds it, if anything.
    fn bonuses(&self, _agent: usize) -> &[f64] {
        &[]
    }
}

impl<F: Fn(usize, i128) -> f64> Landscape for F {
    fn height(&self, agent: usize, utility: i128) -> f64 {
        self(agent, utility)
    }
}

/// Whether an exchange, which has been made, may stay.
pub type Keeps<'a> = &'a dyn Fn(&Exchange, &[Vec<usize>]) -> bool;

/// How a node's copy comes free: an agent, or else the stock, takes another node for it.
#[derive(Clone, Copy)]
struct Step {
    taken: usize,
    agent: Option<usize>,
    gain: f64,
}

pub struct ExchangeGraph<'a> {
    problem: &'a Problem,
    /// For each agent, the objects that she may take or give up, from the best.
    free: Vec<Vec<u32>>,
    /// The same, in the objects' order.
    is_free: Vec<bool>,
    loads: Vec<(usize, usize)>,
    copies: Vec<(usize, usize)>,
    assignment: Assignment,
    utilities: Vec<i128>,
    owners: Vec<usize>,
    labels: Vec<f64>,
    steps: Vec<Option<Step>>,
    rng: Rng,
}

impl<'a> ExchangeGraph<'a> {
    /// Keeps to the pairs and the counts that the flow leaves free, and to every clash.
    pub fn within(problem: &'a Problem, flow: &Flow) -> Self {
        let (agents, objects) = (problem.agents(), problem.objects());
        let (mut free, mut is_free) = (vec![Vec::new(); agents], vec![false; agents * objects]);
        for (agent, object, _) in flow.free_pairs() {
            free[agent].push(object as u32);
            is_free[agent * objects + object] = true;
        }
        let mut rng = Rng::with_seed(0);
        for (agent, ranking) in free.iter_mut().enumerate() {
            // Ties by position would send everybody to the same few objects.
            let start = rng.u32(..objects as u32);
            let rank = |&o: &u32| (Reverse(problem.weight(agent, o as usize)), o < start, o);
            ranking.sort_unstable_by_key(rank);
        }
        Self {
            problem,
            free,
            is_free,
            loads: (0..agents).map(|agent| flow.load_range(agent)).collect(),
            copies: (0..objects).map(|object| flow.owner_range(object)).collect(),
            assignment: Vec::new(),
            utilities: Vec::new(),
            owners: Vec::new(),
            labels: vec![0.0; objects + 1],
            steps: vec![None; objects + 1],
            rng,
        }
    }

    pub fn start_at(&mut self, assignment: Assignment) {
        self.utilities = self.problem.utilities(&assignment);
        self.owners = self.problem.holders(&assignment).iter().map(Vec::len).collect();
        self.assignment = assignment;
    }

    pub fn assignment(&self) -> &Assignment {
        &self.assignment
    }

    pub fn utilities(&self) -> &[i128] {
        &self.utilities
    }

    /// Makes gainful exchanges until it finds no more. The allocation meets the terms throughout.
    pub fn climb(&mut self, land: &impl Landscape, keeps: Keeps, budget: &Budget) -> Decided<()> {
        let (mut meter, mut order) = (budget.meter(), Vec::from_iter(0..self.free.len()));
        loop {
            budget.check()?;
            self.labels.fill(0.0);
            self.steps.fill(None);
            // Draws of a fixed width give every platform the same result.
            (1..order.len()).for_each(|at| order.swap(at, self.rng.u32(..=at as u32) as usize));
            let (mut has_climbed, mut idle) = (false, 0);
            while idle < IDLE_PASSES {
                let mut progress = Progress::Nothing;
                for &agent in &order {
                    progress = progress.max(self.relax_agent(agent, land, keeps, &mut meter)?);
                }
                match progress.max(self.relax_stock(keeps)) {
                    Progress::Nothing => break,
                    Progress::Label => idle += 1,
                    Progress::Cycle => (has_climbed, idle) = (true, 0),
                }
            }
            if !has_climbed {
                return Ok(());
            }
        }
    }

    fn relax_stock(&mut self, keeps: Keeps) -> Progress {
        let (hub, mut progress) = (self.owners.len(), Progress::Nothing);
        let step = |taken| Step { taken, agent: None, gain: 0.0 };
        for object in 0..hub {
            if self.owners[object] > self.copies[object].0 {
                progress = progress.max(self.relax(hub, step(object), keeps));
            }
        }
        for object in 0..hub {
            if self.owners[object] < self.copies[object].1 {
                progress = progress.max(self.relax(object, step(hub), keeps));
            }
        }
        progress
    }

    fn relax_agent(
        &mut self,
        agent: usize,
        land: &impl Landscape,
        keeps: Keeps,
        meter: &mut Meter,
    ) -> Decided<Progress> {
        let (problem, hub, bundle) = (self.problem, self.owners.len(), &self.assignment[agent]);
        let (bonuses, utility) = (land.bonuses(agent), self.utilities[agent]);
        let bonus = |node: usize| bonuses.get(node).copied().unwrap_or(0.0);
        let weight = |node: usize| if node == hub { 0 } else { problem.weight(agent, node) };
        // She has no use for an object if a better one has as high a label.
        let (mut offers, mut highest) = (Vec::new(), f64::NEG_INFINITY);
        for object in self.free[agent].iter().map(|&object| object as usize) {
            let label = self.labels[object] + bonus(object);
            if label > highest && bundle.binary_search(&object).is_err() {
                offers.push(object);
                if problem.clashes_of(object).is_empty() && !self.leads_through(object, agent) {
                    highest = label;
                }
            }
        }
        offers.extend((bundle.len() > self.loads[agent].0).then_some(hub));
        let held = bundle.iter().copied().filter(|&object| self.is_free[agent * hub + object]);
        let gifts = Vec::from_iter(held.chain((bundle.len() < self.loads[agent].1).then_some(hub)));
        meter.spend(self.free[agent].len() / 4 + gifts.len() * offers.len())?;
        let (height, mut progress) = (land.height(agent, utility), Progress::Nothing);
        for given in gifts {
            for &taken in offers.iter().filter(|&&taken| taken != given) {
                let rise = land.height(agent, utility + weight(taken) - weight(given)) - height;
                let gain = rise + (bonus(taken) - bonus(given));
                if self.raises(given, taken, gain) && self.fits(agent, taken, given) {
                    let step = Step { taken, agent: Some(agent), gain };
                    progress = progress.max(self.relax(given, step, keeps));
                    if progress == Progress::Cycle {
                        return Ok(progress);
                    }
                }
            }
        }
        Ok(progress)
    }

    #[inline]
    fn raises(&self, given: usize, taken: usize, gain: f64) -> bool {
        self.labels[taken] + gain > self.labels[given] + LEAST_GAIN
    }

    fn fits(&self, agent: usize, taken: usize, given: usize) -> bool {
        let problem = self.problem;
        let has_room = |clash: &usize| {
            let others = self.assignment[agent].iter().filter(|&&held| held != given);
            let inside = others.filter(|&&held| problem.clashes_of(held).contains(clash));
            inside.count() < problem.terms().clashes[*clash].at_most
        };
        taken == problem.objects() || problem.clashes_of(taken).iter().all(has_room)
    }

    /// The steps that free a node, from the last, each with what it gives.
    fn path(&self, node: usize) -> impl Iterator<Item = (usize, Step)> {
        let step = |node: usize| Some((node, self.steps[node]?));
        std::iter::successors(step(node), move |last| step(last.1.taken))
    }

    fn leads_through(&self, node: usize, agent: usize) -> bool {
        self.path(node).any(|(_, step)| step.agent == Some(agent))
    }

    fn relax(&mut self, given: usize, step: Step, keeps: Keeps) -> Progress {
        if !self.raises(given, step.taken, step.gain) {
            return Progress::Nothing;
        }
        let closing = self.path(step.taken).position(|(_, earlier)| earlier.taken == given);
        if let Some(last) = closing {
            let cycle = self.path(step.taken).take(last + 1).chain([(given, step)]);
            return self.trade(&Vec::from_iter(cycle), keeps);
        }
        if step.agent.is_some_and(|agent| self.leads_through(step.taken, agent)) {
            return Progress::Nothing;
        }
        (self.labels[given], self.steps[given]) = (self.labels[step.taken] + step.gain, Some(step));
        Progress::Label
    }

    /// The labels stay as potentials, but the steps that the cycle has spoilt go.
    fn trade(&mut self, cycle: &[(usize, Step)], keeps: Keeps) -> Progress {
        let (problem, hub) = (self.problem, self.owners.len());
        let ends = |&(given, step): &(usize, Step)| {
            let ends = [(given, false), (step.taken, true)].into_iter().filter(|end| end.0 < hub);
            ends.filter_map(move |(object, takes)| {
                Some(Change { agent: step.agent?, object, takes })
            })
        };
        let exchange = Exchange::new(cycle.iter().flat_map(ends).collect());
        let traders = cycle.iter().filter(|(_, step)| step.agent.is_some()).count();
        // A gain that is only rounding could be made again and again.
        let sure_gain: f64 =
            cycle.iter().map(|(_, step)| step.gain - step.gain.abs() * 1e-12).sum();
        let is_sound = exchange.agents().count() == traders && sure_gain > LEAST_GAIN;
        if !is_sound || !exchange.apply(problem, &mut self.assignment) {
            return Progress::Nothing;
        }
        if !keeps(&exchange, &self.assignment) {
            exchange.toggle(&mut self.assignment);
            return Progress::Nothing;
        }
        for &Change { object, takes, .. } in exchange.changes() {
            self.owners[object] =
                self.owners[object].wrapping_add_signed(2 * isize::from(takes) - 1);
        }
        exchange.gains(problem).for_each(|(agent, gain)| self.utilities[agent] += gain);
        cycle.iter().for_each(|&(given, _)| self.steps[given] = None);
        let traders = Vec::from_iter(exchange.agents());
        let is_spoilt = |step: &mut Step| match step.agent {
            Some(agent) => traders.contains(&agent),
            None => step.taken < hub && cycle.iter().any(|&(given, _)| given == step.taken),
        };
        self.steps.iter_mut().for_each(|step| _ = step.take_if(is_spoilt));
        Progress::Cycle
    }
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Progress {
    Nothing,
    Label,
    Cycle,
}
