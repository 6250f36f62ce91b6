//! Is there an allocation in which enough agents reach each level of utility?

use super::buyer::Buyer;
use super::node::{NOBODY, Node, Rung};
use super::prices::SUM;
use super::{FIRST_STEPS, Goal, Purchase, Search, narrow_claims};
use crate::engines::assignment::{Options, Placement};
use crate::engines::knapsack::Item;
use crate::engines::local_search::{Repair, STEPS_PER_OBJECT};
use crate::support::budget::Meter;
use crate::{Budget, Decided, Instance, Owners, Weight};

/// An allocation that gives each agent at least her need, if there is any. The search begins near
/// `start`.
pub fn cover<W: Weight>(
    instance: &Instance<W>,
    needs: &[W],
    start: &[usize],
    budget: &Budget,
) -> Decided<Option<Owners>> {
    let need = |(agent, &need): (usize, &W)| need.clamp(W::ZERO, instance.total(agent) + W::ONE);
    let needs: Vec<W> = needs.iter().enumerate().map(need).collect();
    let mut repair = Repair::new(instance, &needs, budget);
    if let Some(found) = repair.run(start, &needs, STEPS_PER_OBJECT * instance.objects())? {
        return Ok(Some(found));
    }
    let levels =
        Levels { quotas: vec![needs.len()], needs: needs.iter().map(|&need| vec![need]).collect() };
    Ok(Cover::new(instance, budget).solve(&levels, &mut repair, start)?.found)
}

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
    /// Whether even the first few prices did not.
    pub laborious: bool,
}

/// Answers a series of such questions.
pub struct Cover<'a, W> {
    instance: &'a Instance<W>,
    budget: &'a Budget,
    /// Holds every allocation that meets what has been required so far.
    known: Node<W>,
    /// The highest level required so far, which later questions may divide.
    top: usize,
}

impl<'a, W: Weight> Cover<'a, W> {
    pub fn new(instance: &'a Instance<W>, budget: &'a Budget) -> Self {
        let ladders = vec![vec![Rung { level: 0, need: W::ZERO }]; instance.agents()];
        Self { instance, budget, known: Node::root(instance, Vec::new(), ladders), top: 0 }
    }

    /// Starts from the market at the rates of `repair`. Objects that nobody needs stay with their
    /// owners in `fallback`.
    pub fn solve(
        &self,
        levels: &Levels<W>,
        repair: &mut Repair<'a, W>,
        fallback: &[usize],
    ) -> Decided<Outcome> {
        let mut root = self.root(levels, &repair.rates);
        let mut goal = Covering::new(self.instance, levels, Some((repair, fallback)));
        let mut search = Search::new(self.instance, &mut goal, self.budget);
        let branched = search.open(&mut root)?;
        let laborious = search.steps > FIRST_STEPS;
        if branched {
            search.explore(root)?;
        }
        Ok(Outcome { found: goal.found, branched, laborious })
    }

    /// Rules out, for all later questions, what these levels rule out. Some allocation must meet
    /// them, and later levels must be the same but for dividing and raising the highest.
    pub fn require(&mut self, levels: &Levels<W>, rates: &[f64]) -> Decided<()> {
        let mut root = self.root(levels, rates);
        let mut goal = Covering::new(self.instance, levels, None);
        Search::new(self.instance, &mut goal, self.budget).open(&mut root)?;
        (self.known, self.top) = (root, levels.quotas.len() - 1);
        Ok(())
    }

    fn root(&self, levels: &Levels<W>, rates: &[f64]) -> Node<W> {
        let mut root = self.known.clone();
        let mut bids = vec![0.0f64; self.instance.objects()];
        for (agent, ladder) in root.ladders.iter_mut().enumerate() {
            let divided = |rung: &Rung<W>| {
                rung.level..if rung.level == self.top {
                    levels.quotas.len()
                } else {
                    rung.level + 1
                }
            };
            let rung = |level| Rung { level, need: levels.needs[agent][level] };
            *ladder = ladder.iter().flat_map(divided).map(rung).collect();
            for object in root.open[agent].iter().map(|&object| object as usize) {
                bids[object] =
                    bids[object].max(rates[agent] * self.instance.weight(agent, object).approx());
            }
        }
        let sum = bids.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        root.prices = bids.iter().map(|bid| (bid / sum * SUM as f64) as i64).collect();
        root
    }
}

struct Covering<'a, 'b, W> {
    instance: &'a Instance<W>,
    levels: &'b Levels<W>,
    /// What it takes to complete an allocation, unless the search is only to narrow a node.
    finder: Option<(&'b mut Repair<'a, W>, &'b [usize])>,
    buyers: Vec<Buyer<W>>,
    costs: Vec<Options>,
    placement: Placement,
    found: Option<Owners>,
}

impl<'a, 'b, W: Weight> Covering<'a, 'b, W> {
    fn new(
        instance: &'a Instance<W>,
        levels: &'b Levels<W>,
        finder: Option<(&'b mut Repair<'a, W>, &'b [usize])>,
    ) -> Self {
        Self {
            instance,
            levels,
            finder,
            buyers: (0..instance.agents()).map(|_| Buyer::default()).collect(),
            costs: vec![Vec::new(); instance.agents()],
            placement: Placement::default(),
            found: None,
        }
    }
}

impl<W: Weight> Goal<W> for Covering<'_, '_, W> {
    const SCALE_FREE: bool = true;
    const OVERSHOOT: i64 = SUM >> 12;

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
            buyer.knapsack.shelf.stock(node.open[agent].iter().map(item));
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
        let Some((repair, fallback)) = &mut self.finder else { return Ok(()) };
        let complete = |(&owner, &fallback)| if owner == NOBODY { fallback } else { owner };
        let owners: Owners = owners.iter().zip(*fallback).map(complete).collect();
        if self.levels.are_met_by(&self.instance.utilities(&owners)) {
            self.found = Some(owners);
        } else if effort > 0 {
            let places = self.levels.needs.iter().zip(&self.placement.places);
            let needs: Vec<W> = places.map(|(needs, place)| needs[place.0]).collect();
            self.found = repair.run(&owners, &needs, effort * needs.len() / 2)?;
        }
        Ok(())
    }

    fn stops_at_needs(&self) -> bool {
        self.finder.is_some()
    }

    fn is_met(&self) -> bool {
        self.found.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Local search finds most solutions first, which would hide a narrowing that loses them.
    #[test]
    fn narrowing_keeps_every_allocation_that_meets_the_levels() {
        let mut rng = fastrand::Rng::with_seed(5);
        let (budget, mut narrowed) = (Budget::unlimited(), 0);
        for highest in [3, 10, 1000].repeat(30) {
            let weights = (0..3 * 7).map(|_| rng.i64(1..=highest)).collect();
            let instance = Instance::new(weights, 7).unwrap();
            let all = (0..3usize.pow(7))
                .map(|code| (0..7).map(|o| code / 3usize.pow(o) % 3).collect::<Owners>());
            let ranked = |owners: &Owners| {
                let mut utilities = instance.utilities(owners);
                utilities.sort_unstable();
                utilities
            };
            let mut needs = all.clone().map(|owners| ranked(&owners)).max().unwrap();
            needs[0] -= rng.i64(0..=highest / 3);
            let levels = Levels { quotas: vec![1; 3], needs: vec![needs.clone(); 3] };
            let mut cover = Cover::new(&instance, &budget);
            cover.require(&levels, &[1.0; 3]).unwrap();
            let known = &cover.known;
            narrowed += usize::from(known.contested.len() < 7);
            for owners in
                all.filter(|owners| ranked(owners).iter().zip(&needs).all(|(u, n)| u >= n))
            {
                for (object, &owner) in owners.iter().enumerate() {
                    assert!(
                        known.owners[object] == owner
                            || known.open[owner].contains(&(object as u32))
                    );
                }
            }
        }
        assert!(narrowed > 45);
    }
}
