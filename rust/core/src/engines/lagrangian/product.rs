//! The greatest product of powers of utilities, where all of them can be positive.
//!
//! An agent whose exponent is a part of the greatest sees all prices raised in that proportion.

use num_bigint::BigInt;

use super::lanes::explore;
use super::nash_subproblem::{Mode, NashSubproblem, TOLERANCE, WORTHLESS};
use super::node::{NOBODY, Node};
use super::probing::{Fixings, fix, probe};
use super::{BranchAndBound, Exponents, Optimum, Purchase, Relaxation, ties};
use crate::engines::fisher::{budget_rates, round_market, top_bids};
use crate::engines::local_search::{exchange_in_cycles, hill_climb, likely_takers};
use crate::engines::partition::{are_identical, cover_identical, even_partition};
use crate::support::budget::Meter;
use crate::support::crew::{Crew, ParallelLoop};
use crate::support::logarithm::{ONE, ln_floor};
use crate::{Budget, Decided, Instance, Matrix, Owners, Weight};

/// What the prices that one agent sees may add up to, far from overflow.
const DEAREST: i64 = 1 << 58;
const MANY_AGENTS: usize = 16;

/// `start` gives everybody something that she values. The value and the bound are 0 where the
/// exponents make them too long.
pub fn greatest_product<W: Weight>(
    instance: &Instance<W>,
    exponents: &Exponents,
    start: Owners,
    budget: &Budget,
) -> Optimum {
    let crew = Crew::new();
    let rates = budget_rates(instance, &exponents.relative);
    let prices =
        top_bids(instance, &rates).iter().map(|bid| (bid.min(1.0) * ONE as f64) as i64).collect();
    let mut root = Node::root(instance, prices, vec![Vec::new(); instance.agents()]);
    // Chains pay where there are many agents, and then trying every swap does not.
    let takers = (instance.agents() >= MANY_AGENTS).then(|| likely_takers(instance, &rates));
    let mut relaxation =
        NashRelaxation::new(instance, exponents, takers.as_deref(), start.clone(), budget);
    let mut market =
        round_market(instance, &rates, |agent| exponents.relative[agent] / rates[agent]);
    let climbed = relaxation.improve(&mut market, &Budget::grace());
    relaxation.consider(market);
    relaxation.bound(&root, &mut Vec::new(), &mut Budget::grace().meter()).ok();
    if climbed.is_err() || relaxation.best == start {
        relaxation.try_primal(&relaxation.best.clone(), 1).ok();
    }
    if !relaxation.is_met() && are_identical(instance) {
        let brief = budget.part(0.5, 2.0);
        let found = if exponents.are_ones() {
            even_partition(instance, &brief).map(|found| found.0)
        } else {
            cover_identical(instance, &exponents.split(instance.total(0)), &brief).ok().flatten()
        };
        found.map(|owners| relaxation.try_primal(&owners, 1));
    }
    let mut search = BranchAndBound::new(instance, relaxation, budget);
    let opened = crew.run(|| search.open(&mut root));
    let opened = opened.and_then(|open| Ok(open && crew.run(|| search.strengthen(&mut root))?));
    search.relaxation.at_root = false;
    let (relaxation, outcome) = if opened == Ok(true) {
        explore(search, root, &crew)
    } else {
        (search.relaxation, opened.map(drop))
    };
    let proven = outcome.is_ok();
    let value = exponents.product(relaxation.utilities.iter().map(|u| u.big()).enumerate());
    let bound = if proven { value.clone() } else { relaxation.ceiling().max(value.clone()) };
    Optimum { owners: relaxation.best, value, bound, proven }
}

/// An agent's answer to the latest prices.
#[derive(Clone, Default)]
struct Demand {
    /// On her own scale.
    surplus: i64,
    /// Positions among her items.
    bundle: Vec<usize>,
}

#[derive(Clone)]
struct NashRelaxation<'a, W> {
    matrix: &'a Matrix<W>,
    exponents: &'a Exponents,
    takers: Option<&'a [Vec<usize>]>,
    budget: &'a Budget,
    subproblems: Vec<NashSubproblem>,
    pricing: ParallelLoop,
    probing: ParallelLoop,
    demands: Vec<Demand>,
    best: Owners,
    utilities: Vec<W>,
    /// The logarithm of any better product is at least this.
    target: i64,
    /// The logarithm of any better product is at most this.
    bound: Option<i64>,
    at_root: bool,
    /// What the utilities add up to at most.
    greatest_sum: BigInt,
    /// Whether no other split of that sum beats the best. Agents who are alike often get there,
    /// and then no search could tell their many optima apart.
    unbeatable: bool,
}

impl<'a, W: Weight> NashRelaxation<'a, W> {
    fn new(
        matrix: &'a Matrix<W>,
        exponents: &'a Exponents,
        takers: Option<&'a [Vec<usize>]>,
        start: Owners,
        budget: &'a Budget,
    ) -> Self {
        let agents = matrix.agents();
        let mut tops = vec![W::ZERO; matrix.objects()];
        for agent in 0..agents {
            tops.iter_mut()
                .zip(matrix.row(agent))
                .for_each(|(top, &weight)| *top = weight.max(*top));
        }
        let mut relaxation = Self {
            matrix,
            exponents,
            takers,
            budget,
            subproblems: vec![NashSubproblem::new(); agents],
            pricing: ParallelLoop::default(),
            probing: ParallelLoop::default(),
            demands: vec![Demand::default(); agents],
            utilities: matrix.utilities(&start),
            best: start,
            target: 0,
            bound: None,
            at_root: true,
            greatest_sum: tops.into_iter().map(W::big).sum(),
            unbeatable: false,
        };
        relaxation.raise_target();
        relaxation
    }

    fn log(&self, utilities: &[W]) -> i64 {
        utilities.iter().enumerate().map(|(agent, &u)| self.exponents.log(agent, u.into())).sum()
    }

    fn improve(&self, owners: &mut [usize], budget: &Budget) -> Decided<()> {
        let (matrix, exponents) = (self.matrix, &self.exponents.relative);
        match self.takers.filter(|_| !matrix.utilities(owners).contains(&W::ZERO)) {
            Some(takers) => exchange_in_cycles(matrix, exponents, takers, owners, budget),
            None => hill_climb(matrix, exponents, owners, budget),
        }
    }

    fn consider(&mut self, owners: Owners) {
        let utilities = self.matrix.utilities(&owners);
        let spread = Exponents::SPREAD * utilities.len() as i64;
        if utilities.contains(&W::ZERO) || self.log(&utilities) + spread < self.target {
            return;
        }
        let pairs = utilities.iter().zip(&self.utilities).enumerate();
        if self
            .exponents
            .compare(pairs.map(|(agent, (&a, &b))| (agent, a.into(), b.into())))
            .is_gt()
        {
            (self.best, self.utilities) = (owners, utilities);
            self.raise_target();
        }
    }

    fn raise_target(&mut self) {
        let utilities = self.utilities.iter().map(|utility| utility.big());
        self.target = if self.exponents.are_ones() {
            ln_floor(&(utilities.clone().product::<BigInt>() + 1))
        } else {
            self.log(&self.utilities)
        };
        self.unbeatable = utilities.sum::<BigInt>() == self.greatest_sum
            && self.exponents.is_best_split(&self.utilities);
        self.report();
    }

    /// As geometric means.
    fn report(&self) {
        let weight: f64 = self.exponents.relative.iter().sum();
        let mean = |log: i64| (log as f64 / ONE as f64 / weight).exp();
        self.budget.report(mean(self.target), self.bound.map_or(f64::INFINITY, mean));
    }

    /// No product is greater.
    fn ceiling(&self) -> BigInt {
        // Parts in proportion to the exponents, rounded up; even ones can be exact.
        let agents = self.utilities.len();
        let all: BigInt = (0..agents).map(|agent| BigInt::from(self.exponents.of(agent))).sum();
        let part = |agent: usize| {
            let spare = if self.exponents.are_ones() { agent.into() } else { &all - 1 };
            (agent, (&self.greatest_sum * self.exponents.of(agent) + spare) / &all)
        };
        let split = self.exponents.product((0..agents).map(part));
        let by_prices = self.bound.map(|log| self.exponents.exp_ceiling(log));
        by_prices.into_iter().filter(|bound| *bound > BigInt::ZERO).fold(split, BigInt::min)
    }

    /// The least surplus, on an agent's own scale, that wastes no more than the slack.
    fn floor(&self, agent: usize, slack: i64) -> i64 {
        let loss = self.exponents.to_own(agent, slack, 2 * DEAREST);
        self.demands[agent].surplus - loss - i64::from(!self.exponents.are_ones())
    }

    /// Whether the agents may beat the best product on what all the objects cost together. It says
    /// yes wherever there are too many ways to compare.
    fn can_afford_better(
        &mut self,
        node: &Node<W>,
        slack: i64,
        meter: &mut Meter,
    ) -> Decided<bool> {
        let mut menus = Vec::new();
        for agent in 0..self.subproblems.len() {
            let (floor, subproblem) = (self.floor(agent, slack), &mut self.subproblems[agent]);
            let (complete, _) = subproblem.search(Mode::All, floor, None);
            meter.spend(subproblem.knapsack.work)?;
            if !complete || subproblem.knapsack.states.len() > ties::CHOICES {
                return Ok(true);
            }
            let choice = |state| ties::Choice {
                loss: self
                    .exponents
                    .to_common(agent, self.demands[agent].surplus - subproblem.surplus(state)),
                cost: self.exponents.to_common(agent, state.cost),
                utility: i128::from(subproblem.held + state.weight) << subproblem.shift,
            };
            menus.push(subproblem.knapsack.states.iter().map(choice).collect());
        }
        let funds = node.contested.iter().map(|&object| node.prices[object]).sum();
        let best = self.utilities.iter().map(|&utility| utility.into());
        ties::may_beat(best, &menus, (funds, slack), self.exponents, meter)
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
        let dearest = DEAREST / self.matrix.objects() as i64;
        let (subproblems, demands) = (&mut self.subproblems, &mut self.demands);
        self.pricing.run(subproblems, demands, meter, |agent, subproblem, demand, meter| {
            subproblem.load(
                node.held[agent],
                self.matrix.row(agent),
                &node.open[agent],
                |object| self.exponents.to_own(agent, node.prices[object], dearest),
            );
            demand.surplus = subproblem.best(&mut demand.bundle);
            meter.spend(subproblem.knapsack.work + node.open[agent].len())
        })?;
        for (agent, (subproblem, demand)) in subproblems.iter().zip(demands).enumerate() {
            bound -= self.exponents.to_common(agent, -demand.surplus - TOLERANCE);
            if bound.min(demand.surplus) < WORTHLESS / 2 {
                return Ok(-1);
            }
            bought.extend(demand.bundle.iter().map(|&at| (agent, subproblem.knapsack.object(at))));
        }
        if self.at_root && self.bound.is_none_or(|known| bound < known) {
            self.bound = Some(bound);
            self.report();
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
        let floors = Vec::from_iter((0..self.demands.len()).map(|agent| self.floor(agent, slack)));
        let (subproblems, mut fixings) =
            (&mut self.subproblems, vec![Fixings::new(); floors.len()]);
        self.probing.run(
            subproblems,
            &mut fixings,
            meter,
            |agent, subproblem, fixings, meter| {
                let (floor, items) = (floors[agent], subproblem.knapsack.sorted.items.len());
                let find = |position, with, bundle: &mut Vec<usize>| {
                    let (complete, found) =
                        subproblem.search(Mode::Any, floor, Some((position, with)));
                    meter.spend(subproblem.knapsack.work + subproblem.knapsack.split)?;
                    found.inspect(|state| subproblem.knapsack.list(state, bundle));
                    Ok(found.is_some() || !complete)
                };
                *fixings = probe(items, &self.demands[agent].bundle, find)?;
                Ok(())
            },
        )?;
        let items = subproblems.iter().map(|subproblem| &subproblem.knapsack.sorted.items);
        Ok(fix(self.matrix, node, items.zip(&fixings)))
    }

    fn try_primal(&mut self, owners: &[usize], effort: usize) -> Decided<()> {
        let complete = |(&owner, &best)| if owner == NOBODY { best } else { owner };
        let mut owners: Owners = owners.iter().zip(&self.best).map(complete).collect();
        let climb = if effort > 0 { self.improve(&mut owners, self.budget) } else { Ok(()) };
        self.consider(owners);
        climb
    }

    fn absorb(&mut self, other: &Self) {
        if other.utilities != self.utilities {
            self.consider(other.best.clone());
        }
    }

    fn are_peers(&self, one: usize, other: usize) -> bool {
        self.exponents.of(one) == self.exponents.of(other)
    }

    fn is_met(&self) -> bool {
        self.unbeatable
    }
}
