//! Branch and bound on who gets what, bounded by prices on the objects (Fisher, 1981, "The
//! Lagrangian relaxation method for solving integer programming problems").
//!
//! At any prices, let each agent buy the bundle that suits her best, heedless of the others. No
//! allocation does better than that, once the prices of all objects are paid back. Steps in
//! floating point look for prices that make the bound tight; the bound itself is in integers.

mod cover;
mod cover_subproblem;
mod nash_subproblem;
mod node;
mod product;
mod subgradient;

use num_bigint::BigInt;

use crate::engines::knapsack::Knapsack;
use crate::support::budget::{Meter, check_memory};
use crate::{Budget, Decided, Instance, Owners, Weight};
pub use cover::cover;
pub(crate) use cover::{CoverSolver, Levels};
use node::{NOBODY, Node};
pub(crate) use product::greatest_product;
use subgradient::Subgradient;

/// The best allocation that a search found within its budget.
#[derive(Clone, Debug, Default)]
pub struct Optimum {
    pub owners: Owners,
    pub value: BigInt,
    /// No allocation has a greater value.
    pub bound: BigInt,
    pub proven: bool,
}

/// Price steps between rounds of fixing: at a root, first and later, and below it.
const FIRST_STEPS: usize = 10;
const ROOT_STEPS: usize = 30;
const NODE_STEPS: usize = 20;
/// A search that branches more often than this is probably a proof, so it guesses less.
const EAGER_BRANCHINGS: usize = 100;
/// A node is tightened again if its choices, or its slack, shrink to this part.
const SHRINKING: (f64, f64) = (0.8, 0.7);

/// The steps after which a knapsack settles for a weaker bound.
fn effort<W>(knapsack: &Knapsack<W>) -> usize {
    20_000 + 4 * knapsack.sorted.items.len()
}

/// An agent, and an object that she buys.
type Purchase = (usize, usize);

/// What a search is after.
trait Relaxation<W> {
    /// Whether only the ratios of the prices matter.
    const SCALE_FREE: bool;
    /// How far below 0 the price steps aim to bring the slack.
    const OVERSHOOT: i64;

    /// Lets each agent buy at the node's prices. Returns by how much the bound exceeds what the
    /// problem requires: if that is negative, the node holds nothing of interest.
    fn bound(
        &mut self,
        node: &Node<W>,
        bought: &mut Vec<Purchase>,
        meter: &mut Meter,
    ) -> Decided<i64>;

    /// Right after `bound`, rules out the choices that would waste more than its slack. Returns
    /// whether any allocation is left.
    fn fix_variables(&mut self, node: &mut Node<W>, slack: i64, meter: &mut Meter)
    -> Decided<bool>;

    /// Considers an allocation, in which some objects may be with [`NOBODY`], and tries to improve
    /// it for about as long as `effort` calls of `bound` take.
    fn try_primal(&mut self, owners: &[usize], effort: usize) -> Decided<()>;

    /// Whether an agent who has reached her top threshold is done.
    fn stops_at_needs(&self) -> bool {
        false
    }

    /// Whether the search may stop although nodes are left.
    fn is_met(&self) -> bool {
        false
    }
}

struct BranchAndBound<'a, W, R> {
    instance: &'a Instance<W>,
    relaxation: &'a mut R,
    meter: Meter<'a>,
    bought: Vec<Purchase>,
    /// For each agent and object, the part of the latest steps in which she bought it.
    primal_average: Vec<f32>,
    /// Price steps since the last branching.
    steps: usize,
}

impl<'a, W: Weight, R: Relaxation<W>> BranchAndBound<'a, W, R> {
    fn new(instance: &'a Instance<W>, relaxation: &'a mut R, budget: &'a Budget) -> Self {
        let primal_average = vec![0.0; instance.agents() * instance.objects()];
        Self {
            instance,
            relaxation,
            meter: budget.meter(),
            bought: Vec::new(),
            primal_average,
            steps: 0,
        }
    }

    /// Searches what [`Self::open`] has just left, until the problem is solved or nothing is left.
    fn explore(&mut self, mut node: Node<W>) -> Decided<()> {
        let (mut stack, mut bytes) = (Vec::new(), size_of_val(&self.primal_average[..]));
        for branchings in 0.. {
            let (rounded, (agent, object)) = self.round(&node);
            let effort = std::mem::take(&mut self.steps);
            self.relaxation
                .try_primal(&rounded, effort / if branchings < EAGER_BRANCHINGS { 1 } else { 4 })?;
            let mut given = node.clone();
            given.give(self.instance, agent, object);
            node.exclude(self.instance, agent, object);
            bytes += node.bytes() + given.bytes();
            check_memory(bytes)?;
            stack.extend([node, given]);
            node = loop {
                let Some(mut node) = stack.pop().filter(|_| !self.relaxation.is_met()) else {
                    return Ok(());
                };
                bytes -= node.bytes();
                if self.tighten(&mut node, NODE_STEPS)? {
                    break node;
                }
            };
        }
        Ok(())
    }

    /// Tightens a root, whose prices start far from their best.
    fn open(&mut self, root: &mut Node<W>) -> Decided<bool> {
        Ok(!self.relaxation.is_met()
            && self.tighten(root, FIRST_STEPS)?
            && self.tighten(root, ROOT_STEPS)?)
    }

    /// Improves the prices and fixes variables in turn. Returns whether it needs branching.
    fn tighten(&mut self, node: &mut Node<W>, steps: usize) -> Decided<bool> {
        node.propagate(self.instance, self.relaxation.stops_at_needs());
        let mut last = i64::MAX;
        while !node.contested.is_empty() {
            let size = node.size();
            if !self.optimise_prices(node, steps)? {
                return Ok(false);
            }
            let slack = self.bound(node)?;
            if slack < 0 || !self.relaxation.fix_variables(node, slack, &mut self.meter)? {
                return Ok(false);
            }
            node.propagate(self.instance, self.relaxation.stops_at_needs());
            let stalled = node.size() as f64 > SHRINKING.0 * size as f64
                && (last == i64::MAX || slack as f64 >= SHRINKING.1 * last as f64);
            if stalled && !node.contested.is_empty() {
                return Ok(true);
            }
            last = slack;
        }
        self.relaxation.try_primal(&node.owners, 0)?;
        Ok(false)
    }

    fn bound(&mut self, node: &Node<W>) -> Decided<i64> {
        self.bought.clear();
        self.steps += 1;
        self.meter.spend(node.held.len())?;
        self.relaxation.bound(node, &mut self.bought, &mut self.meter)
    }

    /// Leaves the node with the best prices found. Returns whether it is still of interest.
    fn optimise_prices(&mut self, node: &mut Node<W>, steps: usize) -> Decided<bool> {
        let objects = self.instance.objects();
        for (averages, open) in self.primal_average.chunks_mut(objects).zip(&node.open) {
            open.iter().for_each(|&object| averages[object as usize] = 0.0);
        }
        let mut prices = Subgradient::new(node, R::SCALE_FREE);
        let (mut least, mut best) = (i64::MAX, node.prices.clone());
        let mut buyers = vec![0; objects];
        for step in 1..=steps {
            prices.publish(node);
            let slack = self.bound(node)?;
            if slack < 0 {
                return Ok(false);
            }
            prices.note(slack < least);
            if slack < least {
                least = slack;
                best.copy_from_slice(&node.prices);
            }
            buyers.fill(0);
            for &(agent, object) in &self.bought {
                buyers[object] += 1;
                self.primal_average[agent * objects + object] +=
                    (2 * step) as f32 / (steps * (steps + 1)) as f32;
            }
            if buyers.iter().all(|&count| count <= 1) {
                let mut owners = node.owners.clone();
                self.bought.iter().for_each(|&(agent, object)| owners[object] = agent);
                self.relaxation.try_primal(&owners, 0)?;
                if self.relaxation.is_met() {
                    return Ok(false);
                }
            }
            prices.step(&node.contested, &buyers, (least + R::OVERSHOOT) as f64);
        }
        node.prices = best;
        Ok(true)
    }

    /// Each object with its most regular buyer, and the purchase that is most in doubt.
    fn round(&self, node: &Node<W>) -> (Vec<usize>, Purchase) {
        let objects = self.instance.objects();
        let mut owners = node.owners.clone();
        let mut leaders = vec![(-1.0, 0.0); objects];
        for (agent, open) in node.open.iter().enumerate() {
            for object in open.iter().map(|&object| object as usize) {
                let average = self.primal_average[agent * objects + object];
                let (top, all) = &mut leaders[object];
                *all += average;
                if average > *top {
                    (*top, owners[object]) = (average, agent);
                }
            }
        }
        let fractionality = |&object: &usize| {
            let (top, all) = leaders[object];
            (f64::from(top.min(all - top)) + 0.01) * (node.prices[object] as f64 + 1.0)
        };
        let object =
            node.contested.iter().max_by(|a, b| fractionality(a).total_cmp(&fractionality(b)));
        let object = *object.expect("a node that needs branching has a contested object");
        let purchase = (owners[object], object);
        (owners, purchase)
    }
}

/// Closes the objects that an agent cannot afford to take, and gives her those that she cannot do
/// without. `best` holds the positions among her items of one bundle that she can afford, and `find`
/// looks for another, with or without the item at a position. Returns false on a contradiction.
fn probe<W: Weight>(
    instance: &Instance<W>,
    node: &mut Node<W>,
    agent: usize,
    objects: &[u32],
    best: &[usize],
    mut find: impl FnMut(usize, bool, &mut Vec<usize>) -> Decided<bool>,
) -> Decided<bool> {
    // In how many of the bundles found each item is.
    let (mut uses, mut bundles) = (vec![0; objects.len()], 1);
    best.iter().for_each(|&position| uses[position] += 1);
    let mut bundle = Vec::new();
    node.open[agent].clear();
    for (position, &object) in objects.iter().enumerate().rev() {
        let with = uses[position] == 0;
        bundle.clear();
        if (with || uses[position] == bundles) && !find(position, with, &mut bundle)? {
            if with {
                continue;
            }
            if node.owners[object as usize] != NOBODY {
                return Ok(false);
            }
            node.give(instance, agent, object as usize);
        } else if !bundle.is_empty() {
            bundle.iter().for_each(|&position| uses[position] += 1);
            bundles += 1;
        }
        node.open[agent].push(object);
    }
    node.open[agent].reverse();
    Ok(true)
}
