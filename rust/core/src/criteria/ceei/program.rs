//! The linear program of the greatest margin, over rows that are generated on demand.

use microlp::{ComparisonOp, OptimizationDirection, Problem, Solution, SolveOptions, Variable};

use super::rows::TINY;
use super::{Evidence, PriceSearch, Rows};
use crate::{Decided, Weight};

/// Beyond this many objects, the program is left to the caller's solver.
pub(super) const SMALL: usize = 64;
const ROUNDS: usize = 100;
const NEARBY_ROUNDS: usize = 5;

impl<W: Weight> PriceSearch<'_, W> {
    /// Takes in a solver's optimum over `rows`: a price per object and a multiplier per row.
    /// Gives evidence or adds rows; if it does neither, the numbers were of no use.
    pub fn consider(
        &mut self,
        rows: &mut Rows,
        prices: &[f64],
        multipliers: &[f64],
    ) -> Decided<Option<Evidence<W>>> {
        if let Some(evidence) = self.refute(rows, multipliers)? {
            return Ok(Some(evidence));
        }
        let mut prices = prices.to_vec();
        self.normalise(&mut prices);
        let target = rows.margin(&prices);
        if target < -10.0 * TINY {
            // An optimum this low would have come with a refutation.
            return Ok(None);
        }
        rows.thin(&prices, 4 * prices.len() + 50);
        // An optimum over few rows lies far out, and the rows that it breaks say little. Better
        // ones are found by going from the best prices so far to part of the solver's margin.
        let mut near = rows.best.as_ref().map_or(&prices, |(_, best)| best).clone();
        for _ in 0..NEARBY_ROUNDS {
            self.widen_margin(rows, &mut near, target.max(0.0) / 10.0)?;
            if let Some(evidence) = self.separate(rows, &near, target)? {
                return Ok(Some(evidence));
            }
        }
        self.separate(rows, &prices, target)
    }

    pub(super) fn generate_rows(&mut self, rows: &mut Rows) -> Decided<Option<Evidence<W>>> {
        if self.owners.len() > SMALL {
            return Ok(None);
        }
        for _ in 0..ROUNDS {
            self.budget.check()?;
            let Some(prices) = self.best_prices(rows) else { break };
            let mut multipliers = Vec::new();
            let margin = rows.margin(&prices);
            if margin < TINY {
                rows.thin(&prices, 0);
                multipliers = self.best_multipliers(rows).unwrap_or_default();
            }
            let known = rows.found();
            let evidence = self.consider(rows, &prices, &multipliers)?;
            if evidence.is_some() || rows.found() == known {
                return Ok(evidence);
            }
        }
        Ok(None)
    }

    fn best_prices(&self, rows: &Rows) -> Option<Vec<f64>> {
        let mut problem = Problem::new(OptimizationDirection::Maximize);
        let prices: Vec<_> = self.owners.iter().map(|_| problem.add_var(0.0, (0.0, 1.0))).collect();
        let margin = problem.add_var(1.0, (-1.0, 1.0));
        for (agent, bundle) in self.bundles.iter().enumerate().filter(|(_, b)| !b.is_empty()) {
            let cost = bundle.iter().map(|&object| (prices[object], 1.0));
            problem.add_constraint(cost, ComparisonOp::Eq, self.income(agent));
        }
        for row in rows.iter() {
            let terms = row.terms().map(|(object, sign)| (prices[object], sign));
            problem.add_constraint(terms.chain([(margin, -1.0)]), ComparisonOp::Ge, 0.0);
        }
        Some(values(&solve(&problem)?, &prices))
    }

    /// The dual program, since the solver does not report dual values.
    fn best_multipliers(&self, rows: &Rows) -> Option<Vec<f64>> {
        let mut problem = Problem::new(OptimizationDirection::Minimize);
        let peaks: Vec<_> = (self.bundles.iter().enumerate())
            .map(|(agent, bundle)| f64::from(!bundle.is_empty()) * self.income(agent))
            .map(|spent| problem.add_var(spent, (-1.0, 1.0)))
            .collect();
        let mut loads: Vec<_> = self.owners.iter().map(|&o| vec![(peaks[o], -1.0)]).collect();
        let multipliers: Vec<_> = rows.iter().map(|_| problem.add_var(0.0, (0.0, 1.0))).collect();
        for (row, &multiplier) in rows.iter().zip(&multipliers) {
            row.terms().for_each(|(object, sign)| loads[object].push((multiplier, sign)));
        }
        loads.into_iter().for_each(|load| problem.add_constraint(load, ComparisonOp::Le, 0.0));
        problem.add_constraint(multipliers.iter().map(|&y| (y, 1.0)), ComparisonOp::Eq, 1.0);
        Some(values(&solve(&problem)?, &multipliers))
    }
}

fn solve(problem: &Problem) -> Option<Solution> {
    let mut options = SolveOptions::default();
    options.presolve = false;
    problem.solve_with(options).ok()?.into_solution().ok()
}

fn values(solution: &Solution, variables: &[Variable]) -> Vec<f64> {
    variables.iter().map(|&variable| solution.var_value(variable)).collect()
}
