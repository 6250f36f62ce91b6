//! Is there an allocation in which enough agents reach each level of utility?

use super::node::{NOBODY, Node, Rung};
use super::quotas::{NEVER, Placement};
use super::{Goal, Purchase, Search, narrow_claims};
use crate::budget::Meter;
use crate::knapsack::{Item, Knapsack, Query};
use crate::logarithm::ONE;
use crate::optimise::market::{need_rates, top_bids};
use crate::optimise::repair::Repair;
use crate::{Budget, Decided, Instance, Owners, Weight};

/// Every agent must be put on a level, and have the utility that she needs there.
pub struct Levels<W> {
    /// How many agents each level takes; they add up to all agents.
    pub quotas: Vec<usize>,
    /// For each agent, a need per level. Needs never fall from one level to the next.
    pub needs: Vec<Vec<W>>,
}

impl<W: Weight> Levels<W> {
    fn are_met_by(&self, utilities: &[W]) -> bool {
        let reached =
            |(needs, utility): (&Vec<W>, &W)| needs.partition_point(|need| need <= utility);
        let mut reached: Vec<usize> = self.needs.iter().zip(utilities).map(reached).collect();
        reached.sort_unstable();
        let seats = |(level, &quota)| std::iter::repeat_n(level, quota);
        self.quotas.iter().enumerate().flat_map(seats).zip(reached).all(|(seat, top)| seat < top)
    }
}

pub struct Outcome {
    pub found: Option<Owners>,
    /// Whether prices alone did not settle the question.
    pub branched: bool,
}

/// Searches for allocations whose utilities are near those that it was made for.
pub struct Cover<'a, W> {
    instance: &'a Instance<W>,
    budget: &'a Budget,
    prices: Vec<i64>,
    pub repair: Repair<'a, W>,
}

impl<'a, W: Weight> Cover<'a, W> {
    pub fn new(instance: &'a Instance<W>, utilities: &[W], budget: &'a Budget) -> Self {
        let rates = need_rates(instance, utilities);
        let bids = top_bids(instance, &rates);
        let sum = bids.iter().map(|bid| bid.0).sum::<f64>().max(f64::MIN_POSITIVE);
        let prices = bids.iter().map(|bid| (bid.0 / sum * ONE as f64) as i64).collect();
        Self { instance, budget, prices, repair: Repair::new(instance, &rates, budget) }
    }

    /// Tries short chains of exchanges that leave one agent better off and nobody worse.
    pub fn nearby(&mut self, owners: &[usize], utilities: &[W]) -> Decided<Option<Owners>> {
        let mut needs = utilities.to_vec();
        for steps in [1, 8] {
            for agent in 0..needs.len() {
                needs[agent] += W::ONE;
                if let Some(found) = self.repair.run(owners, &needs, steps)? {
                    return Ok(Some(found));
                }
                needs[agent] -= W::ONE;
                self.budget.check()?;
            }
        }
        Ok(None)
    }

    /// Objects that nobody needs stay with their owners in `fallback`.
    pub fn solve(&mut self, levels: &Levels<W>, fallback: &[usize]) -> Decided<Outcome> {
        let (instance, budget) = (self.instance, self.budget);
        let ladder = |needs: &Vec<W>| {
            needs.iter().enumerate().map(|(level, &need)| Rung { level, need }).collect()
        };
        let ladders = levels.needs.iter().map(ladder).collect();
        let root = Node::root(instance, self.prices.clone(), ladders);
        let mut goal = Covering {
            instance,
            levels,
            fallback,
            repair: &mut self.repair,
            buyers: (0..instance.agents()).map(|_| Buyer::default()).collect(),
            costs: vec![Vec::new(); instance.agents()],
            placement: Placement::default(),
            found: None,
        };
        let branched = Search::new(instance, &mut goal, budget).explore(root)?;
        Ok(Outcome { found: goal.found, branched })
    }
}

struct Buyer<W> {
    knapsack: Knapsack<W>,
    /// Her cheapest bundles, as positions on the shelf, end to end.
    bundles: Vec<usize>,
    /// Where the bundle for each rung lies.
    spans: Vec<std::ops::Range<usize>>,
}

impl<W: Weight> Default for Buyer<W> {
    fn default() -> Self {
        Self { knapsack: Knapsack::default(), bundles: Vec::new(), spans: Vec::new() }
    }
}

impl<W: Weight> Buyer<W> {
    fn query(&self, need: W, ceiling: i64) -> Query<W> {
        let steps = 2000 + self.knapsack.shelf.items.len();
        Query { need, ceiling, without: None, any: false, steps }
    }

    /// Lists a lower bound on the cost of each rung that she can reach.
    fn price(
        &mut self,
        ladder: &[Rung<W>],
        held: W,
        costs: &mut Vec<(usize, i64)>,
        meter: &mut Meter,
    ) -> Decided<()> {
        costs.clear();
        self.bundles.clear();
        self.spans.clear();
        let (mut worth, mut cost, mut span) = (held, 0, 0..0);
        for rung in ladder {
            if worth < rung.need {
                let found = self.knapsack.cheapest(self.query(rung.need - held, NEVER));
                meter.spend(self.knapsack.work())?;
                if found.at_least == NEVER {
                    break;
                }
                let Knapsack { chosen, shelf, .. } = &self.knapsack;
                worth = held + chosen.iter().map(|&at| shelf.items[at].weight).sum();
                (cost, span) =
                    (found.at_least, self.bundles.len()..self.bundles.len() + chosen.len());
                self.bundles.extend(chosen);
            }
            costs.push((rung.level, cost));
            self.spans.push(span.clone());
        }
        Ok(())
    }

    fn bundle(&self, costs: &[(usize, i64)], level: usize) -> &[usize] {
        &self.bundles[self.spans[costs.partition_point(|cost| cost.0 < level)].clone()]
    }

    /// Whether some bundle, with or without an item, may meet one of the needs within its allowance.
    fn find(
        &mut self,
        allowances: &[(W, i64)],
        position: usize,
        with: bool,
        bundle: &mut Vec<usize>,
        meter: &mut Meter,
    ) -> Decided<bool> {
        let item = self.knapsack.shelf.items[position];
        for &(need, allowance) in allowances {
            let (need, allowance) =
                if with { (need - item.weight, allowance - item.price) } else { (need, allowance) };
            let query =
                Query { without: Some(position), any: true, ..self.query(need, allowance + 1) };
            let cost = self.knapsack.cheapest(query);
            meter.spend(self.knapsack.work())?;
            if cost.found <= allowance {
                bundle.extend(self.knapsack.chosen.iter().copied().chain(with.then_some(position)));
            }
            if cost.at_least <= allowance {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

struct Covering<'a, 'b, W> {
    instance: &'a Instance<W>,
    levels: &'b Levels<W>,
    fallback: &'b [usize],
    repair: &'b mut Repair<'a, W>,
    buyers: Vec<Buyer<W>>,
    costs: Vec<Vec<(usize, i64)>>,
    placement: Placement,
    found: Option<Owners>,
}

impl<W: Weight> Goal<W> for Covering<'_, '_, W> {
    const SCALE_FREE: bool = true;

    fn relax(
        &mut self,
        node: &Node<W>,
        bought: &mut Vec<Purchase>,
        meter: &mut Meter,
    ) -> Decided<i64> {
        for (agent, (buyer, costs)) in self.buyers.iter_mut().zip(&mut self.costs).enumerate() {
            let row = self.instance.row(agent);
            let item = |&object: &u32| Item {
                weight: row[object as usize],
                price: node.prices[object as usize],
                object,
            };
            buyer.knapsack.stock(node.open[agent].iter().map(item));
            buyer.price(&node.ladders[agent], node.held[agent], costs, meter)?;
        }
        let Some(spent) = self.placement.solve(&self.costs, &self.levels.quotas, meter)? else {
            return Ok(-1);
        };
        for (agent, buyer) in self.buyers.iter().enumerate() {
            let bundle = buyer.bundle(&self.costs[agent], self.placement.places[agent].0);
            bought.extend(
                bundle.iter().map(|&at| (agent, buyer.knapsack.shelf.items[at].object as usize)),
            );
        }
        Ok(node.contested.iter().map(|&object| node.prices[object]).sum::<i64>() - spent)
    }

    fn narrow(&mut self, node: &mut Node<W>, slack: i64, meter: &mut Meter) -> Decided<bool> {
        let shifts = self.placement.shifts(&self.costs, meter)?;
        for (agent, buyer) in self.buyers.iter_mut().enumerate() {
            let ((level, paid), costs) = (self.placement.places[agent], &self.costs[agent]);
            let mut allowances: Vec<(W, i64)> = Vec::new();
            let mut rung_costs = costs.iter();
            node.ladders[agent].retain(|rung| {
                let allowance = slack + paid - shifts[rung.level][level];
                let affordable = rung_costs.next().is_some_and(|&(_, cost)| cost <= allowance);
                if affordable && allowances.last().is_none_or(|last| last.1 < allowance) {
                    allowances.push((rung.need - node.held[agent], allowance));
                }
                affordable
            });
            let shelf: Vec<u32> =
                buyer.knapsack.shelf.items.iter().map(|item| item.object).collect();
            let best = buyer.bundle(costs, level).to_vec();
            let find = |position, with, bundle: &mut Vec<usize>| {
                buyer.find(&allowances, position, with, bundle, meter)
            };
            if !narrow_claims(self.instance, node, agent, &shelf, &best, find)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn offer(&mut self, owners: &[usize], effort: usize) -> Decided<()> {
        let complete = |(&owner, &fallback)| if owner == NOBODY { fallback } else { owner };
        let owners: Owners = owners.iter().zip(self.fallback).map(complete).collect();
        if self.levels.are_met_by(&self.instance.utilities(&owners)) {
            self.found = Some(owners);
        } else if effort > 0 {
            let places = self.levels.needs.iter().zip(&self.placement.places);
            let needs: Vec<W> = places.map(|(needs, place)| needs[place.0]).collect();
            self.found = self.repair.run(
                &owners,
                &needs,
                (effort as f64 * needs.len() as f64 * 0.1) as usize,
            )?;
        }
        Ok(())
    }

    fn is_met(&self) -> bool {
        self.found.is_some()
    }
}
