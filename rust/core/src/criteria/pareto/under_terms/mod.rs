//! Pareto-optimality among the allocations that meet some terms.

mod cycles;
mod weights;

use num_rational::BigRational;

use crate::engines::exchange::Exchange;
use crate::engines::flow::{Exact, Potentials, WeightedSum, greatest_sum};
use crate::engines::pair_search::{Demand, Domains, Goal, Halt, PairSearch, Pruning, Rises};
use crate::{Assignment, Budget, Decided, Problem, Stopped};
pub use cycles::improving_cycles;
use weights::WeightSearch;

#[derive(Clone, Debug)]
pub enum Efficiency {
    /// An exchange that is better for someone and worse for nobody.
    Dominated(Exchange),
    /// No allocation has a greater sum of weights times these multipliers, all above 0.
    Weights(Vec<BigRational>, Potentials),
    /// An exhaustive search finds no improvement.
    Search,
}

/// Whether a feasible allocation is Pareto-optimal. `guess` has a multiplier above 0 for each agent,
/// and is the first that is tried as a proof.
///
/// ```
/// use fairpick_core::criteria::pareto::under_terms::{Efficiency, check};
/// use fairpick_core::model::{Problem, Terms};
/// use fairpick_core::Budget;
///
/// let chores = Problem::from_rows(&[[-1, -2], [-2, -1]], Terms::plain(2, 2)).unwrap();
/// let guess = vec![num_bigint::BigInt::from(1).into(); 2];
/// let verdict = |bundles: [Vec<usize>; 2]| check(&chores, &bundles, &guess, &Budget::unlimited());
/// assert!(matches!(verdict([vec![0], vec![1]]), Ok(Efficiency::Weights(..))));
/// assert!(matches!(verdict([vec![1], vec![0]]), Ok(Efficiency::Dominated(_))));
/// ```
pub fn check(
    problem: &Problem,
    assignment: &[Vec<usize>],
    guess: &[BigRational],
    budget: &Budget,
) -> Decided<Efficiency> {
    // The first two tests are polynomial, and run even when a search has used up the time.
    let patient = budget.without_deadline();
    if let Some(cycle) = improving_cycles(problem, assignment, 1, &patient)?.pop() {
        return Ok(Efficiency::Dominated(cycle));
    }
    let mut weights = WeightSearch::new(problem, assignment);
    if let Some(verdict) = weights.try_multipliers(guess, &patient)? {
        return Ok(verdict);
    }
    if problem.terms().is_one_each() {
        return Ok(Efficiency::Search);
    }
    let part = budget.part(0.7, f64::INFINITY);
    let overlap = !weights.enforces_clashes();
    if overlap && has_greatest_sum(problem, assignment, guess, &budget.part(0.2, 2.0))? {
        return Ok(Efficiency::Search);
    }
    match weights.solve(guess, &part) {
        Ok(Some(verdict)) => Ok(verdict),
        Ok(None) | Err(Stopped::Time | Stopped::Memory) => search(problem, assignment, budget),
    }
}

/// An improving exchange, if there is any. On small problems this is quicker than a [`check`].
pub fn dominating(
    problem: &Problem,
    assignment: &[Vec<usize>],
    guess: &[BigRational],
    budget: &Budget,
) -> Decided<Option<Exchange>> {
    const SMALL: usize = 256;
    let verdict = if problem.agents() * problem.objects() > SMALL {
        check(problem, assignment, guess, budget)?
    } else if let Some(cycle) = improving_cycles(problem, assignment, 1, budget)?.pop() {
        Efficiency::Dominated(cycle)
    } else {
        search(problem, assignment, budget)?
    };
    Ok(if let Efficiency::Dominated(exchange) = verdict { Some(exchange) } else { None })
}

fn has_greatest_sum(
    problem: &Problem,
    assignment: &[Vec<usize>],
    multipliers: &[BigRational],
    budget: &Budget,
) -> Decided<bool> {
    let sum = WeightedSum::new(problem, multipliers);
    let own = sum.worth(&sum.total(assignment));
    let found = greatest_sum(problem, multipliers, budget)?;
    Ok(found.is_some_and(|found| found.bound.compare(&own).is_le()))
}

fn search(problem: &Problem, assignment: &[Vec<usize>], budget: &Budget) -> Decided<Efficiency> {
    let utilities = problem.utilities(assignment);
    // Agents with equal rows are alike here only if their utilities are.
    let marks = Vec::from_iter(utilities.iter().map(|&u| num_bigint::BigInt::from(u).into()));
    let mut search = PairSearch::new(problem, &marks, budget)?;
    search.domains.bar_useless();
    let mut goal = Domination { utilities, found: None };
    search.run(&mut goal)?;
    Ok(goal.found.map_or(Efficiency::Search, |better| {
        Efficiency::Dominated(trimmed(problem, assignment, better))
    }))
}

/// Undoes what it can of an improvement, since people would rather move few objects.
fn trimmed(problem: &Problem, assignment: &[Vec<usize>], mut better: Assignment) -> Exchange {
    let mut kept = Exchange::between(assignment, &better);
    for cycle in kept.decomposed(problem) {
        if cycle.apply(problem, &mut better) {
            let rest = Exchange::between(assignment, &better);
            if rest.is_improving(problem) {
                kept = rest;
            } else {
                cycle.toggle(&mut better);
            }
        }
    }
    kept
}

struct Domination {
    utilities: Vec<i128>,
    found: Option<Assignment>,
}

impl Goal for Domination {
    fn tighten(&mut self, domains: &mut Domains) -> Pruning {
        if self.found.is_some() {
            return Err(Halt::Empty);
        }
        self.utilities.iter().enumerate().try_for_each(|(agent, &u)| domains.require(agent, u))?;
        let agents = self.utilities.iter().enumerate();
        let mut hopeful = agents.filter(|&(agent, &utility)| domains.most(agent) > utility);
        match (hopeful.next(), hopeful.next()) {
            (None, _) => Err(Halt::Empty),
            (Some((agent, utility)), None) => domains.require(agent, utility + 1),
            _ => Ok(()),
        }
    }

    fn demand(&mut self, domains: &Domains) -> Pruning<Demand> {
        let agents = 0..self.utilities.len();
        let has_gained = agents.clone().any(|agent| domains.least(agent) > self.utilities[agent]);
        let hopeful = agents.filter(|&agent| domains.most(agent) > self.utilities[agent]);
        let steps = hopeful.map(|agent| (agent, 1)).collect();
        Ok(Demand::Rises(vec![Rises { steps, count: usize::from(!has_gained) }]))
    }

    fn offer(&mut self, assignment: Assignment, utilities: &[i128]) -> Decided<bool> {
        let is_better = utilities != self.utilities;
        if is_better {
            self.found = Some(assignment);
        }
        Ok(is_better)
    }
}
