//! Multipliers under which an allocation has the greatest weighted sum, by cutting planes.
//!
//! A flow finds a greater sum. Each cycle of the difference must then gain nothing, which is a
//! linear condition on the multipliers. A linear program proposes the least ones that meet the
//! conditions so far. Those that bind are solved again in integers, and an exact flow confirms.

use std::time::Duration;

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem as Program};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{FromPrimitive, Signed, ToPrimitive};

use super::Efficiency;
use crate::engines::exchange::Exchange;
use crate::engines::flow::{Exact, Flow, WeightedSum, gain_limit, useful};
use crate::support::null_space::solution_near;
use crate::{Assignment, Budget, Decided, Problem, Weight};

/// What each agent gains by an exchange.
type Cut = Vec<(usize, i128)>;

const TOLERANCE: f64 = 1e-7;

pub struct WeightSearch<'a> {
    problem: &'a Problem,
    assignment: Assignment,
    flow: Flow<'a>,
    /// What a factor of 1 stands for, for each agent.
    bases: Vec<BigRational>,
    sizes: Vec<f64>,
    cuts: Vec<Cut>,
}

impl<'a> WeightSearch<'a> {
    pub fn new(problem: &'a Problem, assignment: &[Vec<usize>]) -> Self {
        let (flow, assignment) = (Flow::over(problem, useful(problem)), assignment.to_vec());
        Self { problem, assignment, flow, bases: Vec::new(), sizes: Vec::new(), cuts: Vec::new() }
    }

    pub fn enforces_clashes(&self) -> bool {
        self.flow.enforces_clashes()
    }

    pub fn try_multipliers(
        &mut self,
        multipliers: &[BigRational],
        budget: &Budget,
    ) -> Decided<Option<Efficiency>> {
        let sum = WeightedSum::new(self.problem, multipliers);
        self.flow.maximise_sum(&sum, budget)?;
        if sum.total(&self.flow.assignment()).compare(&sum.total(&self.assignment)).is_gt() {
            return Ok(None);
        }
        let proof = |potentials| Efficiency::Weights(multipliers.to_vec(), potentials);
        Ok(Some(self.flow.potentials(&sum).map_or(Efficiency::Search, proof)))
    }

    /// `None` if there seem to be no such multipliers, and no improvement turned up on the way.
    pub fn solve(&mut self, guess: &[BigRational], budget: &Budget) -> Decided<Option<Efficiency>> {
        self.choose_bases(guess);
        let mut factors = vec![1.0; guess.len()];
        for _ in 0..50 + 5 * guess.len() {
            budget.check()?;
            self.maximise_roughly(&factors, budget)?;
            let known = self.cuts.len();
            if let Some(exchange) = self.separate(&factors) {
                return Ok(Some(Efficiency::Dominated(exchange)));
            }
            if self.cuts.len() == known {
                let Some(multipliers) = self.exactly(&factors, budget)? else { return Ok(None) };
                if let Some(verdict) = self.try_multipliers(&multipliers, budget)? {
                    return Ok(Some(verdict));
                }
                let found = self.separate(&factors).map(Efficiency::Dominated);
                if found.is_some() || self.cuts.len() == known {
                    return Ok(found);
                }
            }
            let Some(next) = self.least_factors(budget) else { return Ok(None) };
            factors = next;
        }
        Ok(None)
    }

    /// The guess, unless it puts the agents on scales too far apart for floating point.
    fn choose_bases(&mut self, guess: &[BigRational]) {
        let largest = |agent: usize| self.problem.largest_weight(agent).max(1);
        let tops = guess.iter().enumerate().map(|(agent, base)| base * largest(agent).big());
        let tops = Vec::from_iter(tops);
        let top = tops.iter().max().expect("there is an agent");
        let base = |(agent, own): (usize, &BigRational)| match (own / top).to_f64() {
            Some(ratio) if ratio > 1e-3 => (guess[agent].clone(), ratio / largest(agent).approx()),
            _ => (top / largest(agent).big(), 1.0 / largest(agent).approx()),
        };
        (self.bases, self.sizes) = tops.iter().enumerate().map(base).unzip();
    }

    /// A small bonus on what each holds keeps ties out of the difference.
    fn maximise_roughly(&mut self, factors: &[f64], budget: &Budget) -> Decided<bool> {
        let (problem, assignment) = (self.problem, &self.assignment);
        let unit = gain_limit(problem) as f64 / factors.iter().copied().fold(1.0, f64::max);
        let rates = Vec::from_iter(factors.iter().zip(&self.sizes).map(|(f, s)| f * s * unit));
        let bonus = (unit * TOLERANCE) as i64 + 2;
        let gain = |agent: usize, object| {
            let stays = assignment[agent].binary_search(&object).is_ok();
            (problem.weight(agent, object).approx() * rates[agent]) as i64
                + bonus * i64::from(stays)
        };
        self.flow.maximise(gain, budget)
    }

    /// Adds the cuts that the flow's allocation shows, or gives an improvement.
    fn separate(&mut self, factors: &[f64]) -> Option<Exchange> {
        let (problem, known) = (self.problem, self.cuts.len());
        let whole = Exchange::between(&self.assignment, &self.flow.assignment());
        for (exchanges, is_whole) in [(whole.decomposed(problem), false), (vec![whole], true)] {
            for exchange in exchanges {
                let is_allowed = exchange.apply(problem, &mut self.assignment);
                if is_allowed {
                    exchange.toggle(&mut self.assignment);
                    if exchange.is_improving(problem) {
                        return Some(exchange);
                    }
                }
                // The whole is within the flow even if it breaks a clash, so potentials must bar it.
                let is_needed = if is_whole { self.cuts.len() == known } else { is_allowed };
                let cut = Vec::from_iter(exchange.gains(problem).filter(|gain| gain.1 != 0));
                if is_needed && self.excess(&cut, factors) > TOLERANCE {
                    self.cuts.push(cut);
                }
            }
        }
        None
    }

    /// A cut's weighted sum, as a part of its terms' sizes.
    fn excess(&self, cut: &Cut, factors: &[f64]) -> f64 {
        let terms = cut.iter().map(|&(a, gain)| gain.approx() * self.sizes[a] * factors[a]);
        terms.clone().sum::<f64>() / terms.map(f64::abs).sum::<f64>()
    }

    fn least_factors(&self, budget: &Budget) -> Option<Vec<f64>> {
        let mut program = Program::new(OptimizationDirection::Minimize);
        program.set_time_limit(Duration::from_secs_f64(budget.seconds_left().min(2.0)));
        let factors = Vec::from_iter(self.sizes.iter().map(|_| program.add_var(1.0, (1.0, 1e6))));
        for cut in &self.cuts {
            let terms = cut.iter().map(|&(a, gain)| (factors[a], gain.approx() * self.sizes[a]));
            let top = terms.clone().map(|term| term.1.abs()).fold(0.0, f64::max);
            let row: LinearExpr = terms.map(|(factor, size)| (factor, size / top)).collect();
            program.add_constraint(row, ComparisonOp::Le, 0.0);
        }
        let solution = program.solve().ok()?.into_solution().ok()?;
        let values = Vec::from_iter(factors.iter().map(|&factor| solution[factor]));
        values.iter().all(|value| (0.5..2e6).contains(value)).then_some(values)
    }

    /// Multipliers near the factors that meet the binding cuts exactly.
    fn exactly(&self, factors: &[f64], budget: &Budget) -> Decided<Option<Vec<BigRational>>> {
        // The agents whose factor is 1 share the first column.
        let mut near = vec![1.0];
        let column = |&factor: &f64| {
            near.extend((factor > 1.0 + TOLERANCE).then_some(factor));
            if factor > 1.0 + TOLERANCE { near.len() - 1 } else { 0 }
        };
        let columns = Vec::from_iter(factors.iter().map(column));
        let equation = |cut: &Cut| {
            let below: BigInt = cut.iter().map(|&(agent, _)| self.bases[agent].denom()).product();
            let mut row = vec![BigInt::ZERO; near.len()];
            for &(agent, gain) in cut {
                let base = &self.bases[agent];
                row[columns[agent]] += &below / base.denom() * base.numer() * gain;
            }
            row
        };
        let mut binding =
            Vec::from_iter(self.cuts.iter().filter(|cut| self.excess(cut, factors) > -1e-9));
        binding.sort_by_key(|cut| cut.len());
        let whole =
            |factor: &f64| BigInt::from_f64(factor * (1u64 << 40) as f64).unwrap_or_default();
        let guess = Vec::from_iter(near.iter().map(whole));
        let solution = solution_near(binding.into_iter().map(equation), &guess, budget)?;
        let multipliers = columns.iter().zip(&self.bases).map(|(&at, base)| base * &solution[at]);
        Ok(solution.iter().all(Signed::is_positive).then(|| multipliers.collect()))
    }
}
