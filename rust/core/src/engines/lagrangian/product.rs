//! The greatest product of utilities, where all of them can be positive.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_traits::One;

use super::nash_subproblem::{Mode, NashSubproblem, TOLERANCE, WORTHLESS};
use super::node::{NOBODY, Node};
use super::{BranchAndBound, Optimum, Purchase, Relaxation, probe};
use crate::engines::fisher::{market_rates, round_market, top_bids};
use crate::engines::local_search::hill_climb;
use crate::engines::partition::even_partition;
use crate::support::budget::Meter;
use crate::support::logarithm::{ERROR, ONE, exp_ceiling, ln_floor, ln_weight};
use crate::{Budget, Decided, Instance, Owners, Weight};

/// The most utilities per agent, and combinations of them, that are worth comparing one by one.
const UTILITIES: usize = 6;
const COMBINATIONS: usize = 512;

/// `start` gives everybody something that she values.
pub fn greatest_product<W: Weight>(
    instance: &Instance<W>,
    start: Owners,
    budget: &Budget,
) -> Optimum {
    let rates = market_rates(instance);
    let prices =
        top_bids(instance, &rates).iter().map(|bid| (bid.min(1.0) * ONE as f64) as i64).collect();
    let mut root = Node::root(instance, prices, vec![Vec::new(); instance.agents()]);
    let mut relaxation = NashRelaxation {
        instance,
        budget,
        subproblems: (0..instance.agents()).map(|_| NashSubproblem::new()).collect(),
        surpluses: vec![0; instance.agents()],
        bundles: vec![Vec::new(); instance.agents()],
        best: start.clone(),
        product: BigInt::ZERO,
        target: WORTHLESS,
        ceiling: even_split(instance),
        bound: None,
        at_root: true,
    };
    relaxation.consider(start.clone());
    let mut market = round_market(instance, &rates, |agent| rates[agent].recip());
    let climbed = hill_climb(instance, &mut market, &Budget::grace());
    relaxation.consider(market);
    relaxation.bound(&root, &mut Vec::new(), &mut Budget::grace().meter()).ok();
    if climbed.is_err() || relaxation.best == start {
        relaxation.try_primal(&relaxation.best.clone(), 1).ok();
    }
    if !relaxation.is_met()
        && let Some((owners, _)) = even_partition(instance, &budget.part(0.5, 2.0))
    {
        relaxation.try_primal(&owners, 1).ok();
    }
    let mut search = BranchAndBound::new(instance, &mut relaxation, budget);
    let opened = search.open(&mut root);
    search.relaxation.at_root = false;
    let proven = opened.and_then(|open| if open { search.explore(root) } else { Ok(()) }).is_ok();
    let bound = relaxation.bound.map(exp_ceiling).into_iter().fold(relaxation.ceiling, BigInt::min);
    let bound =
        if proven { relaxation.product.clone() } else { bound.max(relaxation.product.clone()) };
    Optimum { owners: relaxation.best, value: relaxation.product, bound, proven }
}

/// The product if each object had its greatest weight, and the sum were shared out evenly. Agents
/// who are alike often attain it, and then no search could tell their many optima apart.
fn even_split<W: Weight>(instance: &Instance<W>) -> BigInt {
    let mut tops = vec![W::ZERO; instance.objects()];
    for agent in 0..instance.agents() {
        tops.iter_mut().zip(instance.row(agent)).for_each(|(top, &weight)| *top = weight.max(*top));
    }
    let sum: BigInt = tops.into_iter().map(W::big).sum();
    (0..instance.agents()).map(|turn| (&sum + turn) / instance.agents()).product()
}

fn product<W: Weight>(factors: impl IntoIterator<Item = W>) -> BigInt {
    factors.into_iter().map(W::big).product()
}

struct NashRelaxation<'a, W> {
    instance: &'a Instance<W>,
    budget: &'a Budget,
    subproblems: Vec<NashSubproblem>,
    /// What each agent makes of the latest prices, and the positions among her items that she buys.
    surpluses: Vec<i64>,
    bundles: Vec<Vec<usize>>,
    best: Owners,
    product: BigInt,
    /// The logarithm of any better product is at least this.
    target: i64,
    /// The logarithm of any better product is at most this.
    bound: Option<i64>,
    at_root: bool,
    /// No product is greater.
    ceiling: BigInt,
}

impl<W: Weight> NashRelaxation<'_, W> {
    fn consider(&mut self, owners: Owners) {
        let utilities = self.instance.utilities(&owners);
        if utilities.contains(&W::ZERO)
            || utilities.iter().map(|&utility| ln_weight(utility) + ERROR).sum::<i64>()
                < self.target
        {
            return;
        }
        let product = product(utilities);
        if product > self.product {
            self.target = ln_floor(&(&product + 1));
            (self.best, self.product) = (owners, product);
        }
    }

    /// Whether the agents can beat the best product on what all the objects cost together.
    ///
    /// Logarithms cannot tell a tie from a small gain, and small weights tie in countless ways, so
    /// this compares products exactly. It says yes wherever there are too many to compare.
    fn can_afford_better(
        &mut self,
        node: &Node<W>,
        slack: i64,
        meter: &mut Meter,
    ) -> Decided<bool> {
        for (subproblem, best) in self.subproblems.iter_mut().zip(&self.surpluses) {
            let (complete, _) = subproblem.search(Mode::All, best - slack, None);
            meter.spend(subproblem.knapsack.work)?;
            if !complete || subproblem.knapsack.states.len() > UTILITIES {
                return Ok(true);
            }
        }
        let cheapest = |subproblem: &NashSubproblem| {
            subproblem.knapsack.states.last().map_or(0, |state| state.cost)
        };
        let mut funds = node.contested.iter().map(|&object| node.prices[object]).sum::<i64>();
        funds -= self.subproblems.iter().map(cheapest).sum::<i64>();
        // The money left, the slack left, and the product so far.
        let mut states = vec![(funds, slack, BigInt::one())];
        for (subproblem, best) in self.subproblems.iter().zip(&self.surpluses) {
            meter.spend(16 * states.len() * subproblem.knapsack.states.len())?;
            let mut next = Vec::new();
            for state in &subproblem.knapsack.states {
                let (extra, loss) =
                    (state.cost - cheapest(subproblem), best - subproblem.surplus(state));
                let utility = subproblem.held + state.weight;
                let able = states.iter().filter(|state| state.0 >= extra && state.1 >= loss);
                next.extend(able.map(|(funds, slack, product)| {
                    (funds - extra, slack - loss, (product * utility) << subproblem.shift)
                }));
            }
            next.sort_by_key(|state| Reverse(state.0));
            next.dedup_by(|poorer, richer| {
                let beaten = poorer.2 <= richer.2;
                if beaten {
                    richer.1 = richer.1.max(poorer.1);
                }
                beaten
            });
            if next.len() > COMBINATIONS {
                return Ok(true);
            }
            states = next;
        }
        Ok(states.last().is_some_and(|state| state.2 > self.product))
    }
}

impl<W: Weight> Relaxation<W> for NashRelaxation<'_, W> {
    const SCALE_FREE: bool = false;
    const OVERSHOOT: i64 = ONE >> 20;

    fn bound(
        &mut self,
        node: &Node<W>,
        bought: &mut Vec<Purchase>,
        meter: &mut Meter,
    ) -> Decided<i64> {
        let mut bound: i64 = node.contested.iter().map(|&object| node.prices[object]).sum();
        for (agent, subproblem) in self.subproblems.iter_mut().enumerate() {
            subproblem.load(
                node.held[agent],
                self.instance.row(agent),
                &node.open[agent],
                &node.prices,
            );
            self.surpluses[agent] = subproblem.best(&mut self.bundles[agent]);
            meter.spend(subproblem.knapsack.work + node.open[agent].len())?;
            bound += self.surpluses[agent] + TOLERANCE;
            if bound < WORTHLESS / 2 {
                return Ok(-1);
            }
            bought.extend(
                self.bundles[agent].iter().map(|&at| (agent, subproblem.knapsack.object(at))),
            );
        }
        if self.at_root {
            self.bound = Some(self.bound.map_or(bound, |known| known.min(bound)));
        }
        Ok(bound - self.target)
    }

    fn fix_variables(
        &mut self,
        node: &mut Node<W>,
        slack: i64,
        meter: &mut Meter,
    ) -> Decided<bool> {
        if !self.can_afford_better(node, slack, meter)? {
            return Ok(false);
        }
        for (agent, subproblem) in self.subproblems.iter_mut().enumerate() {
            let floor = self.surpluses[agent] - slack;
            let objects = subproblem.knapsack.sorted.objects();
            let find = |position, with, bundle: &mut Vec<usize>| {
                let (complete, found) = subproblem.search(Mode::Any, floor, Some((position, with)));
                meter.spend(subproblem.knapsack.work + subproblem.knapsack.split)?;
                found.inspect(|state| subproblem.knapsack.list(state, bundle));
                Ok(found.is_some() || !complete)
            };
            if !probe(self.instance, node, agent, &objects, &self.bundles[agent], find)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn try_primal(&mut self, owners: &[usize], effort: usize) -> Decided<()> {
        let complete = |(&owner, &best)| if owner == NOBODY { best } else { owner };
        let mut owners: Owners = owners.iter().zip(&self.best).map(complete).collect();
        let climb =
            if effort > 0 { hill_climb(self.instance, &mut owners, self.budget) } else { Ok(()) };
        self.consider(owners);
        climb
    }

    fn is_met(&self) -> bool {
        self.product == self.ceiling
    }
}
