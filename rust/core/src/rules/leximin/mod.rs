//! The greatest least value, then the greatest second least, and so on.

mod unit_demand;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{Signed, ToPrimitive, Zero};

use super::Optimum;
use crate::engines::fisher::{least_value_bound, need_rates, round_market};
use crate::engines::lagrangian::{CoverSolver, Levels};
use crate::engines::local_search::{STEPS_PER_OBJECT, TabuSearch};
use crate::engines::matching::{Matching, can_have_more, maximum_matching};
use crate::engines::partition::even_partition;
use crate::{Budget, Decided, Matrix, Owners, Weight};

/// The greatest least value, where an agent's value is her utility times her unit. Agents whose
/// unit is 0 do not count; if nobody does, the value is 0.
pub fn egalitarian<W: Weight>(matrix: &Matrix<W>, units: &[BigInt], budget: &Budget) -> Optimum {
    let mut solver = LeximinSolver::new(matrix, units);
    let proven = if solver.unit_demand {
        solver.settle_by_matching(1, budget)
    } else {
        solver.settle_least(&CoverSolver::new(matrix, budget), budget)
    };
    solver.finish(proven.is_ok())
}

/// The value and the bound are those of [`egalitarian`]; the proof covers every rank.
pub fn leximin<W: Weight>(matrix: &Matrix<W>, units: &[BigInt], budget: &Budget) -> Optimum {
    let mut solver = LeximinSolver::new(matrix, units);
    let proven = if solver.unit_demand {
        solver.settle_by_matching(usize::MAX, budget)
    } else {
        solver.settle_all(budget)
    };
    solver.finish(proven.is_ok())
}

struct LeximinSolver<'a, W> {
    matrix: &'a Matrix<W>,
    units: &'a [BigInt],
    owners: Owners,
    /// The value of each agent who counts, and who she is, least first.
    ranks: Vec<(BigInt, usize)>,
    /// The ranks before this one cannot be raised.
    settled: usize,
    /// How many ranks each step settled. Ranks that were settled together have the same value.
    steps: Vec<usize>,
    /// No allocation's least value is greater.
    bound: Option<BigInt>,
    /// Whether no agent can have two objects that she values, without another's going short.
    unit_demand: bool,
}

impl<'a, W: Weight> LeximinSolver<'a, W> {
    fn new(matrix: &'a Matrix<W>, units: &'a [BigInt]) -> Self {
        let mut solver = Self {
            matrix,
            units,
            owners: vec![0; matrix.objects()],
            ranks: Vec::new(),
            settled: 0,
            steps: Vec::new(),
            bound: None,
            unit_demand: false,
        };
        let holders = if matrix.has_negatives() { Vec::new() } else { solver.match_goods() };
        solver.ranks = solver.ranked(&solver.owners);
        let (rank, counted) = (solver.settled, solver.ranks.len());
        if rank == counted {
            return solver;
        }
        let high = solver.ceiling(rank);
        let needs = solver.needs(
            rank,
            &if matrix.has_negatives() { solver.proportional_value() } else { high.clone() },
        );
        let rates = need_rates(matrix, &needs);
        let wants = |agent: usize| needs[agent].max(-matrix.least(agent)).approx() / counted as f64;
        let market = round_market(matrix, &rates, wants);
        if !holders.is_empty() {
            let owner = |(holder, &bidder): (&Option<usize>, _)| holder.unwrap_or(bidder);
            solver.consider(holders.iter().zip(&market).map(owner).collect());
        }
        solver.consider(market);
        if rank == 0 {
            solver.bound =
                Some(least_value_bound(matrix, units, &rates).into_iter().fold(high, BigInt::min));
        }
        solver.guess(&Budget::grace()).ok();
        solver
    }

    /// Starts from a largest matching, which settles how many agents get nothing.
    fn match_goods(&mut self) -> Matching {
        let counts = |&agent: &usize| self.units[agent].is_positive();
        let counted: Vec<usize> = (0..self.units.len()).filter(counts).collect();
        let rows = counted.iter().flat_map(|&agent| self.matrix.row(agent)).copied().collect();
        let Some(part) = Matrix::new(rows, self.matrix.objects()) else { return Vec::new() };
        let matching = maximum_matching(&part);
        self.unit_demand = !can_have_more(&part, &matching).contains(&true);
        self.owners = matching.iter().map(|holder| counted[holder.unwrap_or(0)]).collect();
        self.settle(counted.len() - matching.iter().flatten().count());
        matching.iter().map(|holder| holder.map(|at| counted[at])).collect()
    }

    /// About the mean value if every object were shared evenly.
    fn proportional_value(&self) -> BigInt {
        let worth =
            |(agent, unit)| (self.matrix.total(agent) + self.matrix.least(agent)).big() * unit;
        self.units.iter().enumerate().map(worth).sum::<BigInt>() / self.units.len().pow(2)
    }

    fn settle(&mut self, count: usize) {
        self.settled += count;
        self.steps.extend((count > 0).then_some(count));
    }

    fn report(&self, budget: &Budget) {
        let bound = self.bound.as_ref().and_then(BigInt::to_f64).unwrap_or(f64::INFINITY);
        if let Some(least) = self.ranks.first().and_then(|rank| rank.0.to_f64()) {
            budget.report(least, bound);
        }
    }

    fn finish(self, proven: bool) -> Optimum {
        let value = self.ranks.first().map_or(BigInt::ZERO, |rank| rank.0.clone());
        Optimum { owners: self.owners, value, bound: self.bound.unwrap_or_default(), proven }
    }

    fn ranked(&self, owners: &[usize]) -> Vec<(BigInt, usize)> {
        let utilities = self.matrix.utilities(owners).into_iter().zip(self.units).enumerate();
        let counted = utilities.filter(|(_, (_, unit))| unit.is_positive());
        let mut ranks: Vec<_> = counted.map(|(agent, (u, unit))| (u.big() * unit, agent)).collect();
        ranks.sort_unstable();
        ranks
    }

    fn consider(&mut self, owners: Owners) {
        let ranks = self.ranked(&owners);
        if ranks.iter().map(|rank| &rank.0).gt(self.ranks.iter().map(|rank| &rank.0)) {
            (self.owners, self.ranks) = (owners, ranks);
        }
    }

    /// A bound on the value at a rank: what it would be if everybody had all goods and no chores, or a better one.
    fn ceiling(&self, rank: usize) -> BigInt {
        if let Some(bound) = self.bound.as_ref().filter(|_| rank == 0) {
            return bound.clone();
        }
        let total = |&(_, agent): &(_, usize)| self.matrix.total(agent).big() * &self.units[agent];
        let mut totals: Vec<BigInt> = self.ranks.iter().map(total).collect();
        totals.select_nth_unstable(rank).1.clone()
    }

    /// The least utility that is worth `value` to an agent, or more than she can have.
    fn need(&self, agent: usize, value: &BigInt) -> W {
        let (least, beyond) = (self.matrix.least(agent), self.matrix.total(agent) + W::ONE);
        if self.units[agent].is_zero() {
            return least;
        }
        let need =
            value.div_ceil(&self.units[agent]).to_i128().and_then(<W as num_traits::NumCast>::from);
        need.unwrap_or(if value.is_negative() { least } else { beyond }).clamp(least, beyond)
    }

    /// The agents before `rank` keep their values, and the others reach `target`.
    fn needs(&self, rank: usize, target: &BigInt) -> Vec<W> {
        let mut needs = Vec::from_iter((0..self.units.len()).map(|agent| self.matrix.least(agent)));
        for (at, (value, agent)) in self.ranks.iter().enumerate() {
            needs[*agent] = self.need(*agent, if at < rank { value } else { target });
        }
        needs
    }

    /// As [`Self::needs`], whoever the agents before `rank` may be. Those of them that are not
    /// settled must have the same value.
    fn levels(&self, rank: usize, target: &BigInt) -> Levels<W> {
        let mut quotas = self.steps.clone();
        quotas.extend((rank > self.settled).then_some(rank - self.settled));
        let firsts =
            quotas.iter().scan(0, |next, quota| Some(std::mem::replace(next, *next + quota)));
        let values: Vec<&BigInt> =
            firsts.map(|first| &self.ranks[first].0).chain([target]).collect();
        quotas.push(self.units.len() - rank);
        let needs = |agent| values.iter().map(|value| self.need(agent, value)).collect();
        Levels { quotas, needs: (0..self.units.len()).map(needs).collect() }
    }

    /// Raises the first unsettled rank by local search, in growing strides.
    fn guess(&mut self, budget: &Budget) -> Decided<()> {
        let rank = self.settled;
        let Some((value, _)) = self.ranks.get(rank) else { return Ok(()) };
        let mut tabu = TabuSearch::new(self.matrix, &self.needs(rank, &(value + 1)), budget);
        let steps = STEPS_PER_OBJECT * self.matrix.objects();
        let (mut high, mut stride) = (self.ceiling(rank), BigInt::ZERO);
        loop {
            self.report(budget);
            let low = &self.ranks[rank].0;
            if &high - low <= low.abs() >> 10 {
                return Ok(());
            }
            let target = low + stride.clone().min((&high - low) / 2) + 1;
            stride = (stride * 2u8).max(low.abs() >> 6) + 1;
            match tabu.run(&self.owners, &self.needs(rank, &target), steps)? {
                Some(owners) => self.consider(owners),
                None => high = target - 1,
            }
        }
    }

    fn settle_least(&mut self, cover: &CoverSolver<'a, W>, budget: &'a Budget) -> Decided<()> {
        if self.settled == 0 && !self.ranks.is_empty() {
            let alike = self.units.iter().all(|unit| *unit == self.units[0]);
            let shared = alike.then(|| even_partition(self.matrix, budget)).flatten();
            if let Some((owners, bound)) = shared {
                self.consider(owners);
                self.bound = Some(self.ceiling(0).min(bound.big() * &self.units[0]));
            }
            self.guess(budget)?;
            self.settle_next(cover, budget)?;
        }
        Ok(())
    }

    fn settle_all(&mut self, budget: &'a Budget) -> Decided<()> {
        let mut cover = CoverSolver::new(self.matrix, budget);
        self.settle_least(&cover, budget)?;
        let mut hard = false;
        while let Some((value, _)) = self.ranks.get(self.settled) {
            // If the last of several equal values cannot be raised, then none of them can.
            let last = self.ranks.partition_point(|rank| rank.0 <= *value) - 1;
            let target = value + 1;
            let mut tabu = TabuSearch::new(self.matrix, &self.needs(last, &target), budget);
            if hard {
                cover.require(&self.levels(self.settled, value), &tabu.rates)?;
            }
            let outcome = cover.solve(&self.levels(last, &target), &mut tabu, &self.owners)?;
            hard = outcome.hard;
            match outcome.found {
                None => self.settle(last + 1 - self.settled),
                Some(owners) => {
                    self.consider(owners);
                    if last == self.settled {
                        self.settle_next(&cover, budget)?;
                    }
                }
            }
        }
        Ok(())
    }

    /// Bisects for as long as that is cheap. A refutation that takes a search costs about as much
    /// as the final one, so after one of those the target is just above the best value.
    fn settle_next(&mut self, cover: &CoverSolver<'a, W>, budget: &'a Budget) -> Decided<()> {
        let rank = self.settled;
        let mut high = self.ceiling(rank);
        let mut tabu =
            TabuSearch::new(self.matrix, &self.needs(rank, &(&self.ranks[rank].0 + 1)), budget);
        let mut bisect = rank == 0;
        while self.ranks[rank].0 < high {
            let low = &self.ranks[rank].0;
            let stride = (&high - low) / 2;
            let target = if bisect && (stride > low.abs() >> 12 || cover.is_partitioning) {
                low + stride + 1
            } else {
                low + 1
            };
            let outcome = cover.solve(&self.levels(rank, &target), &mut tabu, &self.owners)?;
            bisect = outcome.found.is_some() || !outcome.branched;
            match outcome.found {
                Some(owners) => self.consider(owners),
                None => high = target - 1,
            }
            if rank == 0 {
                self.bound = Some(high.clone());
                self.report(budget);
            }
        }
        self.settle(1);
        Ok(())
    }
}
