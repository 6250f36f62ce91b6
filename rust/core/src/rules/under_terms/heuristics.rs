//! Good allocations without a proof: by local search on the welfare, and by pricing envy away.

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::fairness::{Fairness, Grievance};
use super::reweighting::Reweighting;
use super::welfare::Welfare;
use crate::engines::exchange::Exchange;
use crate::engines::flow::{Flow, useful};
use crate::engines::local_search::{ExchangeGraph, Landscape};
use crate::{Assignment, Budget, Decided, Problem, Weight};

/// The starts of a local search take about as long together as one on so many pairs.
const PAIRS_OVER_ALL_STARTS: usize = 200_000;
const MOST_STARTS: usize = 40;
/// A grievance's first price, as a part of what the agent's utility counts for, and its growth.
const FIRST_PRICE: f64 = 0.02;
const GROWTH: f64 = 1.4;
const MOST_GROWTH: f64 = 8.0;
/// The rounds of a repair that may pass without fewer grievances than ever.
const PATIENCE: usize = 20;

pub struct Heuristics<'a> {
    welfare: &'a Welfare<'a>,
    graph: ExchangeGraph<'a>,
}

impl<'a> Heuristics<'a> {
    pub fn new(welfare: &'a Welfare<'a>) -> Self {
        Self::within(welfare, &Flow::over(welfare.problem, useful(welfare.problem)))
    }

    pub(super) fn within(welfare: &'a Welfare<'a>, flow: &Flow) -> Self {
        Self { welfare, graph: ExchangeGraph::within(welfare.problem, flow) }
    }

    /// Local search from the optimum of a sum in which all count alike. That flow heeds no deadline.
    pub fn first_guess(&mut self, budget: &Budget) -> Decided<Assignment> {
        let start = self.even_sums().maximise(&budget.part(0.0, 0.0))?.assignment;
        Ok(self.climb(start, &Fairness::default(), budget))
    }

    /// The same from sums whose weights approach the welfare's slopes, if that does better.
    pub fn restarted(
        welfare: &'a Welfare<'a>,
        mut best: Assignment,
        budget: &Budget,
    ) -> Decided<Assignment> {
        let problem = welfare.problem;
        let starts =
            (PAIRS_OVER_ALL_STARTS / (problem.agents() * problem.objects())).min(MOST_STARTS);
        if starts < 2 {
            return Ok(best);
        }
        let mut heuristics = Self::new(welfare);
        let (mut sums, mut start) = (heuristics.even_sums(), best.clone());
        for round in (1..starts).take_while(|_| budget.check().is_ok()) {
            let slopes = welfare.slopes(&problem.utilities(&start));
            let pull = 1.0 / round as f64;
            sums.reweight(|agent, factor| {
                let slope = slopes[agent] * 2f64.powi(problem.largest_weight(agent).bits() as i32);
                factor.powf(1.0 - pull) * slope.max(1e-9).powf(pull)
            });
            start = sums.maximise(&budget.part(0.0, 0.0))?.assignment;
            let found = heuristics.climb(start.clone(), &Fairness::default(), budget);
            best = heuristics.better(best, found);
        }
        Ok(best)
    }

    /// Each agent's largest weight counts about the same.
    fn even_sums(&self) -> Reweighting<'a> {
        let problem = self.welfare.problem;
        let widths = (0..problem.agents()).map(|agent| problem.largest_weight(agent).bits());
        let widest = widths.clone().max().unwrap_or(0);
        let bases = widths.map(|width| (BigInt::from(1) << (widest - width)).into());
        Reweighting::new(problem, bases.collect())
    }

    /// As fair as a start that has this fairness, and of no less welfare.
    pub fn climb(&mut self, start: Assignment, fairness: &Fairness, budget: &Budget) -> Assignment {
        let problem = self.welfare.problem;
        let keeps = |made: &Exchange, after: &[Vec<usize>]| fairness.survives(problem, made, after);
        self.graph.start_at(start.clone());
        // Wherever time stops it, it has an allocation.
        _ = self.welfare.climb(&mut self.graph, &keeps, budget);
        self.better(start, self.graph.assignment().clone())
    }

    fn better(&self, first: Assignment, second: Assignment) -> Assignment {
        let utilities = |assignment| self.welfare.problem.utilities(assignment);
        let order = self.welfare.compare(&utilities(&second), &utilities(&first));
        if order.is_gt() { second } else { first }
    }

    /// An allocation of this fairness near the start; or else the one with the fewest grievances.
    ///
    /// Each grievance is a linear constraint, whose multiplier grows for as long as it is broken.
    pub fn repair(
        &mut self,
        start: Assignment,
        fairness: &Fairness,
        budget: &Budget,
    ) -> Result<Assignment, Assignment> {
        let (welfare, problem) = (self.welfare, self.welfare.problem);
        self.graph.start_at(start.clone());
        let slopes = welfare.slopes(self.graph.utilities());
        let mut land = Priced {
            height: welfare.smoothed(self.graph.utilities()),
            bonuses: vec![Vec::new(); problem.agents()],
        };
        let (mut prices, mut closest, mut idle) = (FxHashMap::default(), (usize::MAX, start), 0);
        while idle <= PATIENCE {
            let current = self.graph.assignment().clone();
            let grievances = Vec::from_iter(fairness.grievances(problem, &current));
            if grievances.is_empty() {
                return Ok(self.climb(current, fairness, budget));
            }
            if grievances.len() < closest.0 {
                (closest, idle) = ((grievances.len(), current.clone()), 0);
            }
            // Prices that move nothing grow ever faster.
            let mut growth = GROWTH;
            while idle <= PATIENCE && *self.graph.assignment() == current {
                for &grievance in grievances.iter().take_while(|_| budget.check().is_ok()) {
                    let rise = prices.entry(grievance).or_insert(FIRST_PRICE * slopes[grievance.0]);
                    land.raise(problem, grievance, *rise);
                    *rise *= growth;
                }
                if self.graph.climb(&land, &|_, _| true, budget).is_err() || growth > MOST_GROWTH {
                    return Err(closest.1);
                }
                (growth, idle) = (growth * GROWTH, idle + 1);
            }
        }
        Err(closest.1)
    }
}

struct Priced<F> {
    height: F,
    bonuses: Vec<Vec<f64>>,
}

impl<F> Priced<F> {
    /// What she values counts for more in her hands, and for less in those of whom she envies.
    fn raise(&mut self, problem: &Problem, (agent, envied): Grievance, price: f64) {
        let shares = &problem.terms().entitlements;
        let against =
            envied.map(|other| (other, -price * shares[agent] as f64 / shares[other] as f64));
        for (holder, price) in against.into_iter().chain([(agent, price)]) {
            self.bonuses[holder].resize(problem.objects(), 0.0);
            for (object, bonus) in self.bonuses[holder].iter_mut().enumerate() {
                if problem.allows(agent, object) {
                    *bonus += price * problem.weight(agent, object).approx();
                }
            }
        }
    }
}

impl<F: Fn(usize, i128) -> f64> Landscape for Priced<F> {
    fn height(&self, agent: usize, utility: i128) -> f64 {
        (self.height)(agent, utility)
    }

    fn bonuses(&self, agent: usize) -> &[f64] {
        &self.bonuses[agent]
    }
}
