//! Small weights: the linear program in which bundles may be used fractionally.
//!
//! It sees what no search over bins can: that the few odd sizes do not go round. The solver only
//! proposes scores for the sizes. A target is ruled out when, in integers, the items score more
//! than the bins can, each with the best score of any bundle.

use std::time::Duration;

use microlp::{ComparisonOp, LinearExpr, OptimizationDirection, Problem as Program, Solution};

use crate::{Budget, Decided};

/// The sizes in a bundle, largest first.
pub(super) type Pattern = Vec<usize>;

pub(super) enum Relaxed {
    Impossible,
    /// Patterns with how often a fractional partition uses them, most used first. Empty when the
    /// solver fails.
    Used(Vec<(f64, Pattern)>),
}

pub(super) struct ConfigurationLp {
    /// Each size with its number of items, largest first.
    kinds: Vec<(usize, usize)>,
    bins: usize,
    low: usize,
    high: usize,
}

impl ConfigurationLp {
    const MOST_KINDS: usize = 128;
    const MOST_CELLS: usize = 1 << 22;
    const SCORE_UNIT: f64 = (1u64 << 30) as f64;
    const TOLERANCE: f64 = 1e-6;
    const PATIENCE: Duration = Duration::from_millis(200);

    /// For bins that each hold from `low` to `high`. `None` where it would cost too much.
    pub fn new(sizes: &[usize], bins: usize, low: usize, high: usize) -> Option<Self> {
        let kinds: Vec<_> = sizes.chunk_by(|a, b| a == b).map(|run| (run[0], run.len())).collect();
        let small = kinds.len() <= Self::MOST_KINDS && high <= Self::MOST_CELLS / sizes.len();
        small.then_some(Self { kinds, bins, low, high })
    }

    /// Starts from the patterns in `pool`, and adds those that it generates.
    pub fn solve(&self, pool: &mut Vec<Pattern>, budget: &Budget) -> Decided<Relaxed> {
        let mut program = Program::new(OptimizationDirection::Maximize);
        program.set_time_limit(Self::PATIENCE);
        let scores: Vec<_> =
            self.kinds.iter().map(|kind| program.add_var(kind.1 as f64, (-1.0, 1.0))).collect();
        let ceiling = program.add_var(-(self.bins as f64), (-1.0, 1.0));
        let row = |pattern: &Pattern| -> LinearExpr {
            let terms = self.copies(pattern).map(|(kind, copies)| (scores[kind], copies as f64));
            terms.chain([(ceiling, -1.0)]).collect()
        };
        pool.retain(|pattern| self.allows(pattern));
        pool.iter().for_each(|pattern| program.add_constraint(row(pattern), ComparisonOp::Le, 0.0));
        let mut outcome = program.solve();
        for _ in 0..20 * self.kinds.len() {
            budget.check()?;
            let Some(solution) = optimum(outcome) else { break };
            if solution.objective() < Self::TOLERANCE {
                return Ok(Relaxed::Used(self.usage(pool).unwrap_or_default()));
            }
            let whole = |&score| (solution[score].clamp(-1.0, 1.0) * Self::SCORE_UNIT) as i64;
            let scored: Vec<i64> = scores.iter().map(whole).collect();
            let total: i64 = self.kinds.iter().zip(&scored).map(|(k, s)| k.1 as i64 * s).sum();
            let enough = |best: i64| i128::from(best) * self.bins as i128 >= i128::from(total);
            let Some((_, pattern)) = self.best(&scored).filter(|best| enough(best.0)) else {
                return Ok(Relaxed::Impossible);
            };
            outcome = solution.add_constraint(row(&pattern), ComparisonOp::Le, 0.0);
            pool.push(pattern);
        }
        Ok(Relaxed::Used(Vec::new()))
    }

    /// Each kind in a pattern, with its number of items there.
    fn copies(&self, pattern: &[usize]) -> impl Iterator<Item = (usize, usize)> {
        let kind = |size| self.kinds.partition_point(|kind| kind.0 > size);
        pattern.chunk_by(|a, b| a == b).map(move |run| (kind(run[0]), run.len()))
    }

    fn allows(&self, pattern: &[usize]) -> bool {
        let in_stock = |run: &[usize]| self.kinds.iter().any(|k| k.0 == run[0] && k.1 >= run.len());
        (self.low..=self.high).contains(&pattern.iter().sum())
            && pattern.chunk_by(|a, b| a == b).all(in_stock)
    }

    /// The bundle with the highest score, by a knapsack over exact sums.
    fn best(&self, scores: &[i64]) -> Option<(i64, Pattern)> {
        const UNREACHED: i64 = i64::MIN / 2;
        let items = self.kinds.iter().zip(scores).flat_map(|(&(size, count), &score)| {
            std::iter::repeat_n((size, score), count.min(self.high / size))
        });
        let items: Vec<_> = items.collect();
        let width = self.high + 1;
        let mut taken = vec![false; items.len() * width];
        let mut best = vec![UNREACHED; width];
        best[0] = 0;
        for (&(size, score), taken) in items.iter().zip(taken.chunks_mut(width)) {
            for sum in (size..width).rev() {
                let with = best[sum - size] + score;
                taken[sum] = with > best[sum];
                best[sum] = best[sum].max(with);
            }
        }
        let reached = (self.low..width).filter(|&sum| best[sum] > UNREACHED / 2);
        let mut sum = reached.max_by_key(|&sum| best[sum])?;
        let (score, mut pattern) = (best[sum], Vec::new());
        for (&(size, _), taken) in items.iter().zip(taken.chunks(width)).rev() {
            if taken[sum] {
                pattern.push(size);
                sum -= size;
            }
        }
        pattern.reverse();
        Some((score, pattern))
    }

    /// The solver gives no duals, so the fractional partition takes a program of its own.
    fn usage(&self, pool: &[Pattern]) -> Option<Vec<(f64, Pattern)>> {
        let mut program = Program::new(OptimizationDirection::Minimize);
        program.set_time_limit(Self::PATIENCE);
        let uses: Vec<_> =
            pool.iter().map(|_| program.add_var(0.0, (0.0, f64::INFINITY))).collect();
        let mut rows = vec![LinearExpr::empty(); self.kinds.len()];
        for (pattern, &used) in pool.iter().zip(&uses) {
            self.copies(pattern).for_each(|(kind, copies)| rows[kind].add(used, copies as f64));
        }
        for (row, kind) in rows.into_iter().zip(&self.kinds) {
            program.add_constraint(row, ComparisonOp::Eq, kind.1 as f64);
        }
        let all = uses.iter().map(|&used| (used, 1.0));
        program.add_constraint(all, ComparisonOp::Eq, self.bins as f64);
        let solution = optimum(program.solve())?;
        let mut usage: Vec<_> =
            uses.iter().map(|&used| solution[used]).zip(pool.to_vec()).collect();
        usage.retain(|(used, pattern)| *used > Self::TOLERANCE && !pattern.is_empty());
        usage.sort_by(|a, b| b.0.total_cmp(&a.0));
        Some(usage)
    }
}

fn optimum(outcome: Result<microlp::SolveOutcome, microlp::Error>) -> Option<Solution> {
    outcome.ok()?.into_solution().ok()
}
