//! Branch and bound under any terms, on whether an agent holds an object.
//!
//! [`Domains`] keeps the counts, the clashes and a range for each utility consistent. The bound is
//! Lagrangian: the greatest weighted sum of utilities must cover what a [`Goal`] demands.

mod demand;
mod domains;
mod relaxation;
mod symmetry;

use num_rational::BigRational;

use crate::support::budget::check_memory;
use crate::{Assignment, Budget, Decided, Problem, Stopped};
pub use demand::{Demand, Rises};
use domains::Checkpoint;
pub use domains::{Domains, Halt, Pruning};
use relaxation::Relaxation;
use symmetry::Symmetry;

/// What a search looks for. It must treat alike the agents, and the objects, that are identical.
pub trait Goal {
    /// Rules out what no wanted allocation has. It is called until it changes nothing.
    fn tighten(&mut self, domains: &mut Domains) -> Pruning;

    /// What a wanted allocation gives beyond each agent's least utility.
    fn demand(&mut self, domains: &Domains) -> Pruning<Demand>;

    /// Sees an allocation that meets the terms. True if that has changed what is wanted.
    fn offer(&mut self, assignment: Assignment, utilities: &[i128]) -> Decided<bool>;
}

/// A pair that an agent holds in the first branch, and not in the second.
struct Branching {
    pair: (usize, usize),
    checkpoint: Checkpoint,
    multipliers: Vec<f64>,
    depth: i32,
}

pub struct PairSearch<'a> {
    pub domains: Domains<'a>,
    relaxation: Relaxation,
    symmetry: Symmetry,
    budget: &'a Budget,
    /// When to ask whether the search can end in time.
    trial: Budget,
}

impl<'a> PairSearch<'a> {
    const ROOT_STEPS: usize = 120;
    const NODE_STEPS: usize = 6;
    /// A search gives up if, after this part of its time, it has closed so little of its tree.
    const TRIAL: f64 = 0.03;
    const HOPELESS: f64 = 1e-7;
    const LEAST_TRIAL_SECONDS: f64 = 0.3;

    /// Agents are identical only if their `units` are.
    pub fn new(problem: &'a Problem, units: &[BigRational], budget: &'a Budget) -> Decided<Self> {
        budget.check()?;
        check_memory(problem.agents() * problem.objects() * 64)?;
        Ok(Self {
            domains: Domains::new(problem, budget),
            relaxation: Relaxation::new(problem),
            symmetry: Symmetry::of(problem, units),
            trial: budget.clone(),
            budget,
        })
    }

    /// Each agent's greatest utility if she were alone, or `None` if the terms plainly cannot be met.
    pub fn tops(&mut self) -> Decided<Option<Vec<i128>>> {
        let agents = 0..self.domains.problem.agents();
        match self.domains.propagate() {
            Ok(()) => Ok(Some(agents.map(|agent| self.domains.most(agent)).collect())),
            Err(Halt::Empty) => Ok(None),
            Err(Halt::Stopped(reason)) => Err(reason),
        }
    }

    /// Offers the goal every allocation that it may want, and leaves the domains as they were.
    pub fn run(&mut self, goal: &mut dyn Goal) -> Decided<()> {
        let seconds = (self.budget.seconds_left() * Self::TRIAL).max(Self::LEAST_TRIAL_SECONDS);
        self.trial = self.budget.part(1.0, seconds);
        let root = self.domains.checkpoint();
        let outcome = self.explore(goal);
        self.domains.restore(&root);
        outcome
    }

    /// Whether the bounds alone show that no allocation is wanted.
    pub fn refutes(&mut self, goal: &mut dyn Goal) -> Decided<bool> {
        self.trial = self.budget.part(1.0, Self::LEAST_TRIAL_SECONDS);
        let root = self.domains.checkpoint();
        let outcome = self.visit(goal, Self::ROOT_STEPS);
        self.domains.restore(&root);
        match outcome {
            Err(Halt::Stopped(reason)) => Err(reason),
            outcome => Ok(matches!(outcome, Err(Halt::Empty))),
        }
    }

    /// The least bound so far, at the root, on the logarithm that a [`Demand::Product`] is about.
    pub fn product_bound(&self) -> Option<i128> {
        self.relaxation.root_bound
    }

    fn explore(&mut self, goal: &mut dyn Goal) -> Decided<()> {
        let (mut pending, mut depth, mut closed) = (Vec::<Branching>::new(), 0, 0.0);
        loop {
            self.budget.check()?;
            if closed < Self::HOPELESS {
                self.trial.check()?;
            }
            match self.visit(goal, if depth == 0 { Self::ROOT_STEPS } else { Self::NODE_STEPS }) {
                Ok(pair) => {
                    depth += 1;
                    let multipliers = self.relaxation.multipliers.clone();
                    check_memory(2 * pending.len() * multipliers.len() * 40)?;
                    let checkpoint = self.domains.checkpoint();
                    pending.push(Branching { pair, checkpoint, multipliers, depth });
                    self.domains.fix(pair.0, pair.1, true);
                }
                Err(Halt::Stopped(reason)) => return Err(reason),
                Err(Halt::Empty) => {
                    closed += 0.5f64.powi(depth);
                    let Some(last) = pending.pop() else { return Ok(()) };
                    self.domains.restore(&last.checkpoint);
                    (self.relaxation.multipliers, depth) = (last.multipliers, last.depth);
                    for (agent, object) in self.symmetry.orbit(&self.domains, last.pair) {
                        self.domains.fix(agent, object, false);
                    }
                }
            }
        }
    }

    /// The pair to branch on.
    fn visit(&mut self, goal: &mut dyn Goal, mut steps: usize) -> Pruning<(usize, usize)> {
        let mut is_root = steps == Self::ROOT_STEPS;
        loop {
            self.propagate(goal)?;
            let (demand, settled) = (goal.demand(&self.domains)?, self.domains.changes());
            let limit = if is_root { Some(&self.trial) } else { None };
            let has_moved =
                self.relaxation.bound(&mut self.domains, goal, &demand, steps, limit)?;
            (steps, is_root) = (Self::NODE_STEPS / 2, false);
            if has_moved {
                continue;
            }
            if self.domains.changes() > settled {
                self.propagate(goal)?;
            }
            match self.relaxation.branching_pair(&self.domains) {
                Some(pair) => return Ok(pair),
                // The one allocation that is left has been offered.
                None if self.domains.changes() == settled => return Err(Halt::Empty),
                None => {}
            }
        }
    }

    fn propagate(&mut self, goal: &mut dyn Goal) -> Pruning {
        loop {
            self.domains.propagate()?;
            let settled = self.domains.changes();
            goal.tighten(&mut self.domains)?;
            if self.domains.changes() == settled {
                return Ok(());
            }
        }
    }
}

impl From<Stopped> for Halt {
    fn from(reason: Stopped) -> Self {
        Self::Stopped(reason)
    }
}
