//! Allocations that are Pareto-optimal because they maximise a sum with weights above 0.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::fairness::{EnvyLimit, Fairness};
use super::heuristics::Heuristics;
use super::welfare::Welfare;
use crate::engines::flow::{Exact, Flow, WeightedSum, greatest_sum, useful};
use crate::{Assignment, Budget, Decided, Problem};

/// An envious agent's weight first rises by this part, and by more each time in a row.
const FIRST_RISE: f64 = 0.04;
const ACCELERATION: f64 = 1.3;
/// The rounds that may pass without fewer envious agents than ever: short of EF1, and after it.
const PATIENCE: [usize; 2] = [30, 8];

#[derive(Clone, Debug)]
pub struct Weighted {
    pub assignment: Assignment,
    pub multipliers: Vec<BigRational>,
    /// Whether its sum by the multipliers is proven to be the greatest.
    pub is_greatest: bool,
}

pub(super) struct Reweighting<'a> {
    problem: &'a Problem,
    flow: Flow<'a>,
    bases: Vec<BigRational>,
    /// From 1 up.
    factors: Vec<f64>,
}

impl<'a> Reweighting<'a> {
    pub fn new(problem: &'a Problem, bases: Vec<BigRational>) -> Self {
        let flow = Flow::over(problem, useful(problem));
        Self { problem, flow, factors: vec![1.0; bases.len()], bases }
    }

    pub fn reweight(&mut self, change: impl Fn(usize, f64) -> f64) {
        self.factors.iter_mut().enumerate().for_each(|(agent, f)| *f = change(agent, *f));
        let least = self.factors.iter().copied().fold(f64::INFINITY, f64::min);
        self.factors.iter_mut().for_each(|factor| *factor = (*factor / least).min(1e12));
    }

    /// Only clashes that overlap heed the deadline.
    pub fn maximise(&mut self, budget: &Budget) -> Decided<Weighted> {
        let problem = self.problem;
        // Whole percentages keep the proof short.
        let percent = |factor: &f64| BigInt::from((100.0 * factor).round().max(1.0) as u64);
        let multipliers = self.bases.iter().zip(&self.factors).map(|(base, f)| base * percent(f));
        let multipliers = Vec::from_iter(multipliers);
        let sum = WeightedSum::new(problem, &multipliers);
        self.flow.maximise_sum(&sum, &budget.without_deadline())?;
        let assignment = self.flow.assignment();
        if assignment.iter().all(|bundle| problem.broken_clash(bundle).is_none()) {
            return Ok(Weighted { assignment, multipliers, is_greatest: true });
        }
        let found = greatest_sum(problem, &multipliers, budget)?.expect("the terms can be met");
        Ok(Weighted { assignment: found.assignment, multipliers, is_greatest: found.proven })
    }
}

/// From the greatest sum of utilities, raises the weights of envious agents, and looks among each
/// sum's optima for one without envy. Gives the first allocation, and each that is fairer than all
/// before it. The first flow heeds no deadline.
pub fn fair_by_weights(welfare: &Welfare, budget: &Budget) -> Decided<Vec<Weighted>> {
    let problem = welfare.problem;
    let mut sums = Reweighting::new(problem, welfare.units.to_vec());
    let (mut found, mut aim) = (Vec::new(), EnvyLimit::UpToOne);
    let (mut rises, mut fewest, mut idle) = (vec![FIRST_RISE; problem.agents()], usize::MAX, 0);
    loop {
        let mut optimum = sums.maximise(&budget.part(0.1, 1.0))?;
        let sum = WeightedSum::new(problem, &optimum.multipliers);
        let greatest = sum.total(&optimum.assignment);
        let mut face = sums.flow.clone();
        face.keep_optimal();
        let mut heuristics = Heuristics::within(welfare, &face);
        // The graph knows the face's pairs and counts, but not which clashes it keeps full.
        let move_to = |optimum: &mut Weighted, next: Assignment| {
            if sum.total(&next).compare(&greatest).is_ge() {
                optimum.assignment = next;
            }
        };
        let even = heuristics.climb(optimum.assignment.clone(), &Fairness::default(), budget);
        move_to(&mut optimum, even);
        found.extend(found.is_empty().then(|| optimum.clone()));
        let envious = loop {
            let mut envious = envious_agents(problem, &optimum.assignment, aim);
            // Ties can make up for a little envy only.
            if (1..=4 + problem.agents() / 16).contains(&envious.len()) {
                let (Ok(closest) | Err(closest)) =
                    heuristics.repair(optimum.assignment.clone(), &aim.into(), budget);
                move_to(&mut optimum, closest);
                envious = envious_agents(problem, &optimum.assignment, aim);
            }
            if !envious.is_empty() {
                break envious;
            }
            found.push(optimum.clone());
            if aim == EnvyLimit::Free {
                return Ok(found);
            }
            (aim, fewest) = (EnvyLimit::Free, usize::MAX);
        };
        (fewest, idle) =
            if envious.len() < fewest { (envious.len(), 0) } else { (fewest, idle + 1) };
        if idle > PATIENCE[usize::from(aim == EnvyLimit::Free)] || budget.check().is_err() {
            return Ok(found);
        }
        let is_envious = |agent: usize| envious.binary_search(&agent).is_ok();
        sums.reweight(|a, factor| if is_envious(a) { factor * (1.0 + rises[a]) } else { factor });
        for (agent, rise) in rises.iter_mut().enumerate() {
            *rise = if is_envious(agent) { *rise * ACCELERATION } else { FIRST_RISE };
        }
    }
}

fn envious_agents(problem: &Problem, assignment: &[Vec<usize>], limit: EnvyLimit) -> Vec<usize> {
    let fairness = Fairness::from(limit);
    let mut agents = Vec::from_iter(fairness.grievances(problem, assignment).map(|pair| pair.0));
    agents.dedup();
    agents
}
