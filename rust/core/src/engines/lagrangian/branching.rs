//! The work at one node: prices, the fixing of variables, and the choice of a branch.

use super::node::Node;
use super::subgradient::Subgradient;
use super::{Purchase, Relaxation};
use crate::support::budget::Meter;
use crate::{Budget, Decided, Matrix, Weight};

/// Price steps between rounds of fixing: at a root, first and later, and below it.
pub const FIRST_STEPS: usize = 10;
const ROOT_STEPS: usize = 30;
pub const NODE_STEPS: usize = 20;
/// A search that branches more often than this is probably a proof, so it guesses less.
const EAGER_BRANCHINGS: usize = 100;
/// A root with more choices than this is worth more steps, for as long as its slack shrinks so.
const LARGE_ROOT: (usize, f64) = (600, 0.95);
const LONGEST_DESCENT: usize = 400;
/// A node is tightened again if its choices, or its slack, shrink to this part.
const SHRINKING: (f64, f64) = (0.8, 0.7);

pub struct BranchAndBound<'a, W, R> {
    pub matrix: &'a Matrix<W>,
    pub relaxation: R,
    pub budget: &'a Budget,
    meter: Meter<'a>,
    bought: Vec<Purchase>,
    /// For each agent and object, the part of the latest steps in which she bought it.
    primal_average: Vec<f32>,
    /// Price steps since the last branching.
    pub steps: usize,
    /// About how many items the knapsacks have looked at: a clock that is the same on any machine.
    pub work: usize,
    pub branchings: usize,
    /// That of the last node tightened.
    slack: i64,
}

impl<'a, W: Weight, R: Relaxation<W>> BranchAndBound<'a, W, R> {
    pub fn new(matrix: &'a Matrix<W>, relaxation: R, budget: &'a Budget) -> Self {
        Self {
            matrix,
            relaxation,
            budget,
            meter: budget.meter(),
            bought: Vec::new(),
            primal_average: vec![0.0; matrix.agents() * matrix.objects()],
            steps: 0,
            work: 0,
            branchings: 0,
            slack: 0,
        }
    }

    /// The two halves of the node that has just been tightened, the more promising one last.
    pub fn branch(&mut self, mut node: Node<W>) -> Decided<[Node<W>; 2]> {
        let (rounded, (agent, object)) = self.round(&node);
        let effort = std::mem::take(&mut self.steps);
        let eager = self.branchings < EAGER_BRANCHINGS;
        self.relaxation.try_primal(&rounded, if eager { effort } else { effort / 4 })?;
        self.branchings += 1;
        let mut given = node.clone();
        given.give(self.matrix, agent, object);
        node.exclude(self.matrix, (agent, object), |other| self.relaxation.are_peers(agent, other));
        Ok([node, given])
    }

    /// Goes on with a large root that has been opened, where a better allocation and better prices
    /// help each other more than branching would. Returns whether it still needs branching.
    pub fn strengthen(&mut self, root: &mut Node<W>) -> Decided<bool> {
        let (mut steps, mut stalls) = (ROOT_STEPS, 0);
        while root.size() > LARGE_ROOT.0 && stalls < 3 {
            let (before, rounded) = (self.slack, self.round(root).0);
            self.relaxation.try_primal(&rounded, std::mem::take(&mut self.steps))?;
            steps = (2 * steps).min(LONGEST_DESCENT);
            if self.relaxation.is_met() || !self.tighten(root, steps)? {
                return Ok(false);
            }
            stalls += usize::from(self.slack as f64 > LARGE_ROOT.1 * before as f64);
        }
        Ok(true)
    }

    /// Tightens a root, whose prices start far from their best.
    pub fn open(&mut self, root: &mut Node<W>) -> Decided<bool> {
        Ok(!self.relaxation.is_met()
            && self.tighten(root, FIRST_STEPS)?
            && self.tighten(root, ROOT_STEPS)?)
    }

    /// Improves the prices and fixes variables in turn. Returns whether it needs branching.
    pub fn tighten(&mut self, node: &mut Node<W>, steps: usize) -> Decided<bool> {
        let stop_at_needs = self.relaxation.stops_at_needs();
        if !node.propagate(self.matrix, stop_at_needs) {
            return Ok(false);
        }
        let mut last = i64::MAX;
        while !node.contested.is_empty() {
            let size = node.size();
            if !self.optimise_prices(node, steps)? {
                return Ok(false);
            }
            let slack = self.bound(node)?;
            if slack < 0
                || !self.relaxation.fix_variables(node, slack, &mut self.meter)?
                || !node.propagate(self.matrix, stop_at_needs)
            {
                return Ok(false);
            }
            let stalled = node.size() as f64 > SHRINKING.0 * size as f64
                && (last == i64::MAX || slack as f64 >= SHRINKING.1 * last as f64);
            if stalled && !node.contested.is_empty() {
                self.slack = slack;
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
        self.work += node.size() + 8 * node.held.len();
        self.meter.spend(node.held.len())?;
        self.relaxation.bound(node, &mut self.bought, &mut self.meter)
    }

    /// Leaves the node with the best prices found. Returns whether it is still of interest.
    fn optimise_prices(&mut self, node: &mut Node<W>, steps: usize) -> Decided<bool> {
        let objects = self.matrix.objects();
        for (averages, open) in self.primal_average.chunks_mut(objects).zip(&node.open) {
            open.iter().for_each(|&object| averages[object as usize] = 0.0);
        }
        let mut prices = Subgradient::new(node, R::SCALE_FREE);
        let (mut least, mut best) = (i64::MAX, node.prices.clone());
        let mut excess = vec![0; objects];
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
            // A good is in excess demand if several take it, and a chore if nobody does.
            let sign = |object| if self.matrix.is_chore(object) { -1 } else { 1 };
            node.contested.iter().for_each(|&object| excess[object] = -sign(object));
            for &(agent, object) in &self.bought {
                excess[object] += sign(object);
                self.primal_average[agent * objects + object] +=
                    (2 * step) as f32 / (steps * (steps + 1)) as f32;
            }
            if node.contested.iter().all(|&object| excess[object] <= 0) {
                let mut owners = node.owners.clone();
                self.bought.iter().for_each(|&(agent, object)| owners[object] = agent);
                self.relaxation.try_primal(&owners, 0)?;
                if self.relaxation.is_met() {
                    return Ok(false);
                }
            }
            prices.step(&node.contested, &excess, (least + R::OVERSHOOT) as f64);
        }
        node.prices = best;
        Ok(true)
    }

    /// Each object with its most regular buyer, and the purchase that is most in doubt.
    fn round(&self, node: &Node<W>) -> (Vec<usize>, Purchase) {
        let objects = self.matrix.objects();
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
