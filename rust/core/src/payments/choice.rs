//! Choosing, among the allocations of the greatest sum, one that moves little money.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::One;

use super::balance::{Tie, balance};
use super::{Accounts, Amount, Cycle, Payments};
use crate::engines::flow::{Flow, WeightedSum};
use crate::model::Weights;
use crate::{Assignment, Budget, Decided, Problem};

/// The pairs of an agent and an object that listing the other optima may look at.
const LISTING_WORK: usize = 1 << 16;
/// Beyond so many pairs of an agent and a copy, ties stay as the flow broke them.
const MOST_PAIRS: usize = 1 << 26;

type Settled = (Assignment, Result<Payments, Cycle>);

impl Accounts<'_> {
    /// Without constraints. Each object goes to someone who values it most, so no edge of the envy
    /// graph is above 0, and everyone has the same net per entitlement.
    pub fn settle(&self, budget: &Budget) -> Decided<(Assignment, Payments)> {
        let assignment = self.balanced(None, budget)?;
        let utilities = self.problem.utilities(&assignment).into_iter().zip(&self.units);
        let owed = utilities.map(|(utility, unit)| unit * -utility).collect();
        Ok((assignment, self.share_out(owed, &BigInt::one())))
    }

    /// Under constraints, from an allocation of the greatest sum. Each object keeps its number of
    /// owners. The result has a cycle only if every allocation that was tried has one.
    pub fn settle_from(&self, optimum: Assignment, budget: &Budget) -> Decided<Settled> {
        let mut best = (self.payments(&optimum, budget)?, optimum.clone());
        // Among equals, every best assignment of the rooms has the same rents.
        if self.is_rent && self.problem.terms().has_equal_entitlements() {
            return Ok((best.1, best.0));
        }
        let mut tried = vec![self.balanced(Some(&optimum), budget)?];
        tried.extend(self.other_optima(&optimum, budget)?);
        for (position, assignment) in tried.into_iter().enumerate() {
            if assignment == best.1 {
                continue;
            }
            let Ok(payments) = self.payments(&assignment, budget)? else { continue };
            // The balanced one wins a tie, since it also shares the objects out evenly.
            let is_better = best.0.as_ref().map_or(true, |known| match position {
                0 => !known.move_less_than(&payments),
                _ => payments.move_less_than(known),
            });
            if is_better {
                best = (Ok(payments), assignment);
            }
        }
        Ok((best.1, best.0))
    }

    fn balanced(&self, start: Option<&Assignment>, budget: &Budget) -> Decided<Assignment> {
        if let Some(start) = start.filter(|all| all.concat().len() * all.len() > MOST_PAIRS) {
            return Ok(start.clone());
        }
        let (problem, units) = (self.problem, &self.units);
        let (assignment, ties) = match problem.weights() {
            Weights::Narrow(cells) if units.iter().all(|unit| *unit == units[0]) => {
                let objects = problem.objects();
                ties(problem, start, |agent, object| cells[agent * objects + object])
            }
            _ if self.utility_bits() < 127 => {
                let units = Vec::from_iter(units.iter().cloned().map(i128::of));
                ties(problem, start, |agent, object| problem.weight(agent, object) * units[agent])
            }
            _ => {
                ties(problem, start, |agent, object| problem.weight(agent, object) * &units[agent])
            }
        };
        balance(self, assignment, ties, budget)
    }

    /// The other allocations of the same copies that have the greatest sum: all, if they are few.
    fn other_optima(&self, optimum: &Assignment, budget: &Budget) -> Decided<Vec<Assignment>> {
        let pairs = self.problem.agents() * self.problem.objects().max(self.problem.agents());
        let mut steps = LISTING_WORK / pairs;
        if steps < pairs / 16 {
            return Ok(Vec::new());
        }
        let mut terms = self.problem.terms().clone();
        terms.min_owners = self.problem.holders(optimum).iter().map(Vec::len).collect();
        terms.max_owners.clone_from(&terms.min_owners);
        let problem = self.problem.with_terms(terms).expect("an allocation meets them");
        let units: Vec<BigRational> = self.units.iter().map(|unit| unit.clone().into()).collect();
        let (mut flow, mut found) = (Flow::new(&problem), Vec::new());
        flow.maximise_sum(&WeightedSum::new(&problem, &units), budget)?;
        flow.keep_optimal();
        list(&problem, &mut flow, &mut steps, &mut found, budget)?;
        Ok(found)
    }
}

/// The allocation, and each copy in it that is worth the same to someone other than its holder.
/// Without a `start`, each object is with the first who values it most.
fn ties<N: Ord>(
    problem: &Problem,
    start: Option<&Assignment>,
    value: impl Fn(usize, usize) -> N,
) -> (Assignment, Vec<Tie>) {
    let agents = 0..problem.agents();
    // The holder, the object, its worth to her, and whether another's may be the same.
    let copy = |holder, object| (holder, object, value(holder, object), start.is_some());
    let mut copies: Vec<_> = match start {
        Some(start) => {
            agents.clone().flat_map(|a| start[a].iter().map(move |&o| copy(a, o))).collect()
        }
        None => (0..problem.objects()).map(|object| copy(0, object)).collect(),
    };
    for agent in agents.clone().skip(1).filter(|_| start.is_none()) {
        for (object, (holder, _, top, may_tie)) in copies.iter_mut().enumerate() {
            let hers = value(agent, object);
            if hers >= *top {
                *may_tie = hers == *top;
                if !*may_tie {
                    (*holder, *top) = (agent, hers);
                }
            }
        }
    }
    let (mut assignment, mut ties) = (vec![Vec::new(); agents.len()], Vec::new());
    for (holder, object, worth, may_tie) in copies {
        assignment[holder].push(object);
        if !may_tie {
            continue;
        }
        let takes = |agent| value(agent, object) == worth && problem.allows(agent, object);
        let takers: Vec<bool> = agents.clone().map(takes).collect();
        if takers.iter().filter(|&&takes| takes).nth(1).is_some() {
            ties.push(Tie { object, holder, takers });
        }
    }
    (assignment, ties)
}

/// The allocation of a feasible flow, and then those that first differ from it at each free pair.
fn list(
    problem: &Problem,
    flow: &mut Flow,
    steps: &mut usize,
    found: &mut Vec<Assignment>,
    budget: &Budget,
) -> Decided<()> {
    found.extend(Some(flow.assignment()).filter(|assignment| problem.is_feasible(assignment)));
    let held: Vec<_> = flow.free_pairs().filter(|pair| pair.2).collect();
    for &(agent, object, _) in &held {
        if *steps > 0 {
            *steps -= 1;
            flow.fix(agent, object, Some(false));
            if flow.maximise(|_, _| 0, budget)? {
                list(problem, flow, steps, found, budget)?;
            }
        }
        flow.fix(agent, object, Some(true));
    }
    held.iter().for_each(|&(agent, object, _)| flow.fix(agent, object, None));
    Ok(())
}
