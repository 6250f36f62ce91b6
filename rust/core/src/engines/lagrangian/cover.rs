//! Is there an allocation in which enough agents reach each level of utility?

use std::iter::once;

use rustc_hash::FxHashSet;

use super::cover_subproblem::CoverSubproblem;
use super::lanes::explore;
use super::node::{NOBODY, Node, Threshold};
use super::probing::{Fixings, fix, probe};
use super::subgradient::SUM;
use super::{BranchAndBound, FIRST_STEPS, Purchase, Relaxation};
use crate::engines::assignment::{MinCostAssignment, Options};
use crate::engines::knapsack::Item;
use crate::engines::local_search::{STEPS_PER_OBJECT, TabuSearch};
use crate::engines::partition::{are_identical, cover_identical};
use crate::support::budget::Meter;
use crate::support::crew::{Crew, ParallelLoop};
use crate::{Budget, Decided, Matrix, Owners, Weight};

/// With agents who are alike: the most whose ways onto the levels are tried one by one, and the
/// weights up to which knapsacks are quick all the same.
const FEW_AGENTS: usize = 6;
const SMALL_WEIGHTS: i64 = 30;

/// An allocation that gives each agent at least her need, if there is any. The search begins near
/// `start`.
pub fn cover<W: Weight>(
    matrix: &Matrix<W>,
    needs: &[W],
    start: &[usize],
    budget: &Budget,
) -> Decided<Option<Owners>> {
    let need =
        |(agent, &need): (usize, &W)| need.clamp(matrix.least(agent), matrix.total(agent) + W::ONE);
    let needs: Vec<W> = needs.iter().enumerate().map(need).collect();
    let mut tabu = TabuSearch::new(matrix, &needs, budget);
    if let Some(found) = tabu.run(start, &needs, STEPS_PER_OBJECT * matrix.objects())? {
        return Ok(Some(found));
    }
    let levels =
        Levels { quotas: vec![needs.len()], needs: needs.iter().map(|&need| vec![need]).collect() };
    Ok(CoverSolver::new(matrix, budget).solve(&levels, &mut tabu, start)?.found)
}

/// Every agent must be put on a level, and have the utility that she needs there.
pub struct Levels<W> {
    /// How many agents each level takes; they add up to all agents.
    pub quotas: Vec<usize>,
    /// For each agent, a need per level. Needs never fall from one level to the next.
    pub needs: Vec<Vec<W>>,
}

impl<W: Weight> Levels<W> {
    /// The needs under each way to fill the levels, but for those that only reorder another's.
    fn needs_by_agent(&self) -> Vec<Vec<W>> {
        let mut ways = vec![(Vec::new(), self.quotas.clone())];
        for needs in &self.needs {
            let extend = |(so_far, quotas): (Vec<W>, Vec<usize>)| {
                (0..quotas.len()).filter_map(move |level| {
                    let mut left = quotas.clone();
                    left[level] = left[level].checked_sub(1)?;
                    Some(([&so_far[..], &[needs[level]]].concat(), left))
                })
            };
            ways = ways.into_iter().flat_map(extend).collect();
        }
        let mut seen = FxHashSet::default();
        let is_new = |needs: &Vec<W>| {
            let mut sorted = needs.clone();
            sorted.sort_unstable();
            seen.insert(sorted)
        };
        ways.into_iter().map(|way| way.0).filter(is_new).collect()
    }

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
    pub hard: bool,
}

/// Answers a series of such questions.
pub struct CoverSolver<'a, W> {
    matrix: &'a Matrix<W>,
    budget: &'a Budget,
    crew: Crew,
    /// Holds every allocation that meets what has been required so far.
    known: Node<W>,
    /// The highest level required so far, which later questions may divide.
    top: usize,
    /// Whether it is number partitioning, on which prices say next to nothing.
    pub is_partitioning: bool,
}

impl<'a, W: Weight> CoverSolver<'a, W> {
    pub fn new(matrix: &'a Matrix<W>, budget: &'a Budget) -> Self {
        let thresholds = vec![vec![Threshold { level: 0, need: W::ZERO }]; matrix.agents()];
        let is_partitioning = matrix.agents() <= FEW_AGENTS
            && (matrix.total(0).is_zero() || matrix.least(0).is_zero())
            && matrix.row(0).iter().any(|weight| weight.abs() > W::of(SMALL_WEIGHTS))
            && are_identical(matrix);
        Self {
            matrix,
            budget,
            crew: Crew::new(),
            known: Node::root(matrix, Vec::new(), thresholds),
            top: 0,
            is_partitioning,
        }
    }

    /// Starts from the market at the rates of `tabu`. Objects that nobody needs stay with their
    /// owners in `fallback`, unless those lose by them.
    pub fn solve(
        &self,
        levels: &Levels<W>,
        tabu: &mut TabuSearch<'a, W>,
        fallback: &[usize],
    ) -> Decided<Outcome> {
        if self.is_partitioning {
            let mut answers = levels
                .needs_by_agent()
                .into_iter()
                .map(|needs| cover_identical(self.matrix, &needs, self.budget));
            let found = answers.find_map(Result::transpose).transpose()?;
            return Ok(Outcome { found, branched: false, hard: false });
        }
        let mut root = self.root(levels, &tabu.rates);
        let relaxation = CoverRelaxation::new(self.matrix, levels, Some((tabu.clone(), fallback)));
        let mut search = BranchAndBound::new(self.matrix, relaxation, self.budget);
        let branched = self.crew.run(|| search.open(&mut root))?;
        let hard = search.steps > FIRST_STEPS;
        let (relaxation, outcome) =
            if branched { explore(search, root, &self.crew) } else { (search.relaxation, Ok(())) };
        outcome?;
        if let Some((used, _)) = relaxation.heuristic {
            *tabu = used;
        }
        Ok(Outcome { found: relaxation.found, branched, hard })
    }

    /// Rules out, for all later questions, what these levels rule out. Some allocation must meet
    /// them, and later levels must be the same but for dividing and raising the highest.
    pub fn require(&mut self, levels: &Levels<W>, rates: &[f64]) -> Decided<()> {
        let mut root = self.root(levels, rates);
        let relaxation = CoverRelaxation::new(self.matrix, levels, None);
        let mut search = BranchAndBound::new(self.matrix, relaxation, self.budget);
        self.crew.run(|| search.open(&mut root))?;
        (self.known, self.top) = (root, levels.quotas.len() - 1);
        Ok(())
    }

    fn root(&self, levels: &Levels<W>, rates: &[f64]) -> Node<W> {
        let mut root = self.known.clone();
        let lowest = |object| if self.matrix.is_chore(object) { f64::NEG_INFINITY } else { 0.0 };
        let mut bids: Vec<f64> = (0..self.matrix.objects()).map(lowest).collect();
        for (agent, rate) in rates.iter().enumerate() {
            let thresholds = &mut root.thresholds[agent];
            let divided = |threshold: &Threshold<W>| {
                threshold.level..if threshold.level == self.top {
                    levels.quotas.len()
                } else {
                    threshold.level + 1
                }
            };
            let threshold = |level| Threshold { level, need: levels.needs[agent][level] };
            *thresholds = thresholds.iter().flat_map(divided).map(threshold).collect();
            root.spare_unbearable_chores(self.matrix, agent);
            for object in root.open[agent].iter().map(|&object| object as usize) {
                bids[object] = bids[object].max(rate * self.matrix.weight(agent, object).approx());
            }
        }
        bids.iter_mut().for_each(|bid| *bid = if bid.is_finite() { bid.abs() } else { 0.0 });
        let sum = bids.iter().sum::<f64>().max(f64::MIN_POSITIVE);
        root.prices = bids.iter().map(|bid| (bid / sum * SUM as f64) as i64).collect();
        root
    }
}

#[derive(Clone)]
struct CoverRelaxation<'a, 'b, W> {
    matrix: &'a Matrix<W>,
    levels: &'b Levels<W>,
    /// What it takes to complete an allocation, unless the search is only to fix variables.
    heuristic: Option<(TabuSearch<'a, W>, &'b [usize])>,
    subproblems: Vec<CoverSubproblem<W>>,
    pricing: ParallelLoop,
    probing: ParallelLoop,
    costs: Vec<Options>,
    assignment: MinCostAssignment,
    in_bundle: Vec<bool>,
    found: Option<Owners>,
}

impl<'a, 'b, W: Weight> CoverRelaxation<'a, 'b, W> {
    fn new(
        matrix: &'a Matrix<W>,
        levels: &'b Levels<W>,
        heuristic: Option<(TabuSearch<'a, W>, &'b [usize])>,
    ) -> Self {
        Self {
            matrix,
            levels,
            heuristic,
            subproblems: (0..matrix.agents()).map(|_| CoverSubproblem::default()).collect(),
            pricing: ParallelLoop::default(),
            probing: ParallelLoop::default(),
            costs: vec![Vec::new(); matrix.agents()],
            assignment: MinCostAssignment::default(),
            in_bundle: Vec::new(),
            found: None,
        }
    }
}

impl<W: Weight> Relaxation<W> for CoverRelaxation<'_, '_, W> {
    const SCALE_FREE: bool = true;
    const OVERSHOOT: i64 = SUM >> 12;

    fn bound(
        &mut self,
        node: &Node<W>,
        bought: &mut Vec<Purchase>,
        meter: &mut Meter,
    ) -> Decided<i64> {
        let (subproblems, costs) = (&mut self.subproblems, &mut self.costs);
        self.pricing.run(subproblems, costs, meter, |agent, subproblem, costs, meter| {
            let row = self.matrix.row(agent);
            let item = |&object: &u32| Item {
                weight: row[object as usize].abs(),
                price: node.prices[object as usize],
                object,
            };
            subproblem.knapsack.sorted.load(node.open[agent].iter().map(item));
            subproblem.price(&node.thresholds[agent], node.held[agent], costs, meter)
        })?;
        let Some(spent) = self.assignment.solve(&self.costs, &self.levels.quotas, meter)? else {
            return Ok(-1);
        };
        // A good is sold once, and relief from a chore to all but one of those who may get it.
        let price =
            |&o: &usize| if self.matrix.is_chore(o) { -node.prices[o] } else { node.prices[o] };
        let mut supply: i64 = node.contested.iter().map(price).sum();
        for (agent, subproblem) in self.subproblems.iter().enumerate() {
            let bundle = subproblem.bundle(&self.costs[agent], self.assignment.assigned[agent].0);
            if !self.matrix.has_negatives() {
                bought.extend(bundle.iter().map(|&at| (agent, subproblem.knapsack.object(at))));
                continue;
            }
            let items = &subproblem.knapsack.sorted.items;
            self.in_bundle.clear();
            self.in_bundle.resize(items.len(), false);
            bundle.iter().for_each(|&at| self.in_bundle[at] = true);
            for (item, &in_bundle) in items.iter().zip(&self.in_bundle) {
                let is_chore = self.matrix.is_chore(item.object as usize);
                supply += if is_chore { item.price } else { 0 };
                if in_bundle != is_chore {
                    bought.push((agent, item.object as usize));
                }
            }
        }
        Ok(supply - spent)
    }

    fn fix_variables(
        &mut self,
        node: &mut Node<W>,
        slack: i64,
        meter: &mut Meter,
    ) -> Decided<bool> {
        let distances = self.assignment.distances(&self.costs, meter)?;
        let mut allowances = vec![Vec::<(W, i64)>::new(); self.costs.len()];
        for (agent, allowances) in allowances.iter_mut().enumerate() {
            let ((level, paid), costs) = (self.assignment.assigned[agent], &self.costs[agent]);
            let mut costs_left = costs.iter();
            node.thresholds[agent].retain(|threshold| {
                let allowance = slack + paid - distances[threshold.level][level];
                let affordable = costs_left.next().is_some_and(|&(_, cost)| cost <= allowance);
                if affordable && allowances.last().is_none_or(|last| last.1 < allowance) {
                    allowances.push((threshold.need - node.held[agent], allowance));
                }
                affordable
            });
        }
        let (subproblems, mut fixings) =
            (&mut self.subproblems, vec![Fixings::new(); self.costs.len()]);
        self.probing.run(
            subproblems,
            &mut fixings,
            meter,
            |agent, subproblem, fixings, meter| {
                let level = self.assignment.assigned[agent].0;
                let best = subproblem.bundle(&self.costs[agent], level).to_vec();
                *fixings =
                    probe(subproblem.knapsack.sorted.items.len(), &best, |at, with, bundle| {
                        subproblem.find(&allowances[agent], at, with, bundle, meter)
                    })?;
                Ok(())
            },
        )?;
        let items = subproblems.iter().map(|subproblem| &subproblem.knapsack.sorted.items);
        Ok(fix(self.matrix, node, items.zip(&fixings)))
    }

    fn try_primal(&mut self, owners: &[usize], effort: usize) -> Decided<()> {
        let Some((tabu, fallback)) = &mut self.heuristic else { return Ok(()) };
        let complete = |(object, &owner): (usize, &usize)| {
            let harmless = |&agent: &usize| self.matrix.weight(agent, object) >= W::ZERO;
            let mut takers = once(fallback[object]).chain(0..self.matrix.agents());
            if owner == NOBODY { takers.find(harmless).unwrap_or(fallback[object]) } else { owner }
        };
        let owners: Owners = owners.iter().enumerate().map(complete).collect();
        if self.levels.are_met_by(&self.matrix.utilities(&owners)) {
            self.found = Some(owners);
        } else if effort > 0 {
            let assigned = self.levels.needs.iter().zip(&self.assignment.assigned);
            let needs: Vec<W> = assigned.map(|(needs, place)| needs[place.0]).collect();
            self.found = tabu.run(&owners, &needs, effort * needs.len() / 2)?;
        }
        Ok(())
    }

    fn absorb(&mut self, other: &Self) {
        self.found = self.found.take().or_else(|| other.found.clone());
    }

    fn stops_at_needs(&self) -> bool {
        self.heuristic.is_some()
    }

    fn is_met(&self) -> bool {
        self.found.is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Local search finds most solutions first, which would hide a fixing that loses them.
    #[test]
    fn narrowing_keeps_every_allocation_that_meets_the_levels() {
        let mut rng = fastrand::Rng::with_seed(5);
        let (budget, mut narrowed) = (Budget::unlimited(), 0);
        for (round, highest) in [3, 10, 1000].repeat(45).into_iter().enumerate() {
            let signs = [[1, 1, 1], [-1, -1, -1], [1, -1, -1]][round / 3 % 3];
            let signs: Vec<i64> = (0..7).map(|object| signs[object % 3]).collect();
            let weights = (0..3 * 7).map(|cell| signs[cell % 7] * rng.i64(1..=highest)).collect();
            let matrix = Matrix::new(weights, 7).unwrap();
            let all = (0..3usize.pow(7))
                .map(|code| (0..7).map(|o| code / 3usize.pow(o) % 3).collect::<Owners>());
            let ranked = |owners: &Owners| {
                let mut utilities = matrix.utilities(owners);
                utilities.sort_unstable();
                utilities
            };
            let mut needs = all.clone().map(|owners| ranked(&owners)).max().unwrap();
            needs[0] -= rng.i64(0..=highest / 3);
            let levels = Levels { quotas: vec![1; 3], needs: vec![needs.clone(); 3] };
            let mut cover = CoverSolver::new(&matrix, &budget);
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
        assert!(narrowed > 60);
    }
}
