//! The greatest product of utilities, where all of them can be positive.

use std::cmp::Reverse;

use num_bigint::BigInt;
use num_traits::One;

use super::node::{NOBODY, Node};
use super::shopper::{Aim, DOUBT, Shopper, WORTHLESS};
use super::{Goal, Purchase, Search, narrow_claims};
use crate::budget::Meter;
use crate::logarithm::{ERROR, ONE, exp_ceiling, ln_floor, ln_weight};
use crate::optimise::ascent::ascend;
use crate::optimise::market::{market_rates, top_bids};
use crate::optimise::{Optimum, opening};
use crate::{Budget, Decided, Instance, Owners, Weight};

/// The most combinations of utilities that are worth comparing one by one.
const COMBINATIONS: usize = 512;

/// `start` gives everybody something that she values.
pub fn greatest_product<W: Weight>(
    instance: &Instance<W>,
    start: Owners,
    budget: &Budget,
) -> Optimum {
    let bids = top_bids(instance, &market_rates(instance));
    let prices = bids.iter().map(|bid| (bid.0.min(1.0) * ONE as f64) as i64).collect();
    let root = Node::root(instance, prices, vec![Vec::new(); instance.agents()]);
    let opening = opening();
    let mut goal = Product {
        instance,
        budget: &opening,
        shoppers: (0..instance.agents()).map(|_| Shopper::new()).collect(),
        surpluses: vec![0; instance.agents()],
        best: start.clone(),
        product: BigInt::ZERO,
        target: WORTHLESS,
        bound: None,
        at_root: true,
    };
    goal.consider(start.clone());
    let mut open = || {
        goal.relax(&root, &mut Vec::new(), &mut opening.meter())?;
        goal.offer(&bids.iter().map(|bid| bid.1).collect::<Owners>(), 1)?;
        goal.offer(&start, 1)
    };
    open().ok();
    goal.budget = budget;
    let proven = Search::new(instance, &mut goal, budget).explore(root).is_ok();
    let totals = || product((0..instance.agents()).map(|agent| instance.total(agent)));
    let bound = if proven {
        goal.product.clone()
    } else {
        goal.bound.map_or_else(totals, exp_ceiling).max(goal.product.clone())
    };
    Optimum { owners: goal.best, value: goal.product, bound, proven }
}

fn product<W: Weight>(factors: impl IntoIterator<Item = W>) -> BigInt {
    factors.into_iter().map(W::big).product()
}

struct Product<'a, W> {
    instance: &'a Instance<W>,
    budget: &'a Budget,
    shoppers: Vec<Shopper>,
    surpluses: Vec<i64>,
    best: Owners,
    product: BigInt,
    /// The logarithm of any better product is at least this.
    target: i64,
    /// The logarithm of any better product is at most this.
    bound: Option<i64>,
    at_root: bool,
}

impl<W: Weight> Product<'_, W> {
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
        for (shopper, best) in self.shoppers.iter_mut().zip(&self.surpluses) {
            shopper.search(Aim::All, best - slack, None);
            meter.spend(shopper.work())?;
            if shopper.cut_short || shopper.frontier.len() > 6 {
                return Ok(true);
            }
        }
        let cheapest = |shopper: &Shopper| shopper.frontier.iter().map(|f| f.1).min().unwrap_or(0);
        let mut funds = node.contested.iter().map(|&object| node.prices[object]).sum::<i64>();
        funds -= self.shoppers.iter().map(cheapest).sum::<i64>();
        // The money left, the slack left, and the product so far.
        let mut states = vec![(funds, slack, BigInt::one())];
        for (shopper, best) in self.shoppers.iter().zip(&self.surpluses) {
            meter.spend(16 * states.len() * shopper.frontier.len())?;
            let mut next = Vec::new();
            for &(utility, cost) in &shopper.frontier {
                let (extra, loss) =
                    (cost - cheapest(shopper), best - shopper.surplus(utility, cost));
                let able = states.iter().filter(|state| state.0 >= extra && state.1 >= loss);
                next.extend(able.map(|(funds, slack, product)| {
                    (funds - extra, slack - loss, (product * utility) << shopper.shift)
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

impl<W: Weight> Goal<W> for Product<'_, W> {
    const SCALE_FREE: bool = false;

    fn relax(
        &mut self,
        node: &Node<W>,
        bought: &mut Vec<Purchase>,
        meter: &mut Meter,
    ) -> Decided<i64> {
        let mut bound: i64 = node.contested.iter().map(|&object| node.prices[object]).sum();
        for (agent, shopper) in self.shoppers.iter_mut().enumerate() {
            shopper.stock(
                node.held[agent],
                self.instance.row(agent),
                &node.open[agent],
                &node.prices,
            );
            self.surpluses[agent] = shopper.best();
            meter.spend(shopper.work())?;
            if self.surpluses[agent] == WORTHLESS {
                return Ok(-1);
            }
            bound += self.surpluses[agent] + DOUBT;
            bought.extend(
                shopper.chosen.iter().map(|&at| (agent, shopper.shelf.items[at].object as usize)),
            );
        }
        if self.at_root {
            self.bound = Some(self.bound.map_or(bound, |known| known.min(bound)));
        }
        Ok(bound - self.target)
    }

    fn narrow(&mut self, node: &mut Node<W>, slack: i64, meter: &mut Meter) -> Decided<bool> {
        let bests: Vec<_> = self.shoppers.iter().map(|shopper| shopper.chosen.clone()).collect();
        if !self.can_afford_better(node, slack, meter)? {
            return Ok(false);
        }
        for (agent, shopper) in self.shoppers.iter_mut().enumerate() {
            let floor = self.surpluses[agent] - slack;
            let shelf: Vec<u32> = shopper.shelf.items.iter().map(|item| item.object).collect();
            let find = |position, with, bundle: &mut Vec<usize>| {
                let found = shopper.search(Aim::Any, floor, Some((position, with)));
                meter.spend(shopper.work())?;
                bundle.extend(&shopper.chosen);
                Ok(found.is_some() || shopper.cut_short)
            };
            if !narrow_claims(self.instance, node, agent, &shelf, &bests[agent], find)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn offer(&mut self, owners: &[usize], effort: usize) -> Decided<()> {
        let complete = |(&owner, &best)| if owner == NOBODY { best } else { owner };
        let mut owners: Owners = owners.iter().zip(&self.best).map(complete).collect();
        let climb =
            if effort > 0 { ascend(self.instance, &mut owners, self.budget) } else { Ok(()) };
        self.consider(owners);
        climb
    }

    fn branch(&mut self) {
        self.at_root = false;
    }
}
