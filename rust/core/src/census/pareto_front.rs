//! Counting Pareto-optimal allocations by their utilities.
//!
//! Part of a Pareto-optimal allocation is Pareto-optimal. So the front grows an object at a time,
//! and each of its points carries the number of allocations that reach it.

use std::sync::Mutex;

use super::candidates::{BLOCK, Candidates};
use super::check_memory;
use super::kd_tree::{KdTree, Point};
use super::parallel::{run_length, run_tasks};
use super::vector::Vector;
use crate::{Budget, Decided};

/// The front of some objects, and one more object.
pub(super) struct Front<'a, V> {
    tree: KdTree<V>,
    column: &'a V,
    agents: usize,
}

impl<'a, V: Vector> Front<'a, V> {
    /// Adds the objects from the last one back, and keeps the first one waiting.
    pub fn new(agents: usize, columns: &'a [V], budget: &Budget) -> Decided<Self> {
        let (column, earlier) = columns.split_last().expect("there is an object");
        let nothing = vec![Point { utilities: V::zeros(agents), count: 1 }];
        let mut front = Self { tree: KdTree::new(agents, nothing, budget)?, column, agents };
        let mut sizes = Vec::new();
        for (left, column) in earlier.iter().enumerate().rev() {
            sizes.push(front.tree.points().len());
            let points = front.next_points(work_ahead(&sizes, left + 2), budget)?;
            front = Self { tree: KdTree::new(agents, points, budget)?, column, agents };
        }
        Ok(front)
    }

    pub fn bytes(&self) -> usize {
        self.tree.points().len() * KdTree::bytes(self.column)
    }

    /// Folds the points of the last and largest front into several accumulators, and stores none.
    pub fn complete<A: Default + Send>(
        self,
        budget: &Budget,
        visit: impl Fn(&mut A, Point<V>) + Sync,
    ) -> Decided<Vec<A>> {
        self.fold(1, budget, |accumulator, points| {
            points.for_each(|point| visit(accumulator, point));
            Ok(())
        })
    }

    /// Their order depends on the threads, but no count does.
    fn next_points(self, rounds: usize, budget: &Budget) -> Decided<Vec<Point<V>>> {
        let next = Mutex::new(Vec::new());
        self.fold(rounds, budget, |(): &mut (), points| {
            let mut next = next.lock().expect("no task panics");
            for point in points {
                next.push(point);
                if next.len() % BLOCK == 0 {
                    check_memory(self.bytes() + next.len() * KdTree::bytes(self.column))?;
                }
            }
            Ok(())
        })?;
        let mut points = next.into_inner().expect("no task panics");
        points.shrink_to_fit();
        Ok(points)
    }

    fn fold<A: Default + Send>(
        &self,
        rounds: usize,
        budget: &Budget,
        take: impl Fn(&mut A, &mut dyn Iterator<Item = Point<V>>) -> Decided<()> + Sync,
    ) -> Decided<Vec<A>> {
        let Self { tree, column, agents } = self;
        let blocks: Vec<_> = tree.points().chunks(BLOCK).enumerate().collect();
        let runs: Vec<_> = blocks.chunks(run_length(blocks.len(), 1)).collect();
        run_tasks(budget, rounds, runs.len(), |task, meter| {
            let mut accumulator = A::default();
            for &(position, block) in runs[task] {
                if **column == V::zeros(*agents) {
                    let shared =
                        |point: Point<V>| Point { count: point.count * *agents as u128, ..point };
                    take(&mut accumulator, &mut block.iter().cloned().map(shared))?;
                } else {
                    let mut candidates = Candidates::new(*agents, block, *column);
                    tree.search(position * BLOCK, &mut candidates, meter)?;
                    take(&mut accumulator, &mut candidates.survivors())?;
                }
            }
            Ok(accumulator)
        })
    }
}

/// How many times its next step a front will take, if its size stays the power of the number of
/// objects that it has been lately. Fronts tend to outgrow that.
fn work_ahead(sizes: &[usize], steps: usize) -> usize {
    let (now, then) = (sizes.len() - 1, sizes.len().saturating_sub(5));
    if then == 0 {
        return steps;
    }
    let power = (sizes[now] as f64 / sizes[then] as f64).log(now as f64 / then as f64);
    (now..now + steps).map(|later| (later as f64 / now as f64).powf(power)).sum::<f64>() as usize
}
