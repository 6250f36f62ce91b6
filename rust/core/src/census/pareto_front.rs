//! Counting Pareto-optimal allocations by their utilities.
//!
//! Part of a Pareto-optimal allocation is Pareto-optimal. So the front grows an object at a time,
//! and each of its points carries the number of allocations that reach it.

use num_traits::Zero;

use super::kd_tree::{Bound, KdTree, Point};
use super::parallel::{TaskMeter, run_length, run_tasks};
use super::vector::Vector;
use crate::{Budget, Decided};

/// Folds the points of the front into several accumulators, so that the last and largest front is
/// never stored. Objects are added from the last to the first.
pub(super) fn fold<V: Vector, A: Default + Send>(
    agents: usize,
    columns: &[V],
    budget: &Budget,
    visit: impl Fn(&mut A, Point<V>) + Sync,
) -> Decided<Vec<A>> {
    let (last, earlier) = columns.split_first().expect("there is an object");
    let mut points = vec![Point { utilities: V::zeros(agents), count: 1 }];
    // A point is held twice while the runs are joined.
    let bytes = 2 * (points[0].utilities.bytes() + size_of::<u128>());
    let mut sizes = Vec::new();
    for (done, column) in earlier.iter().rev().enumerate() {
        sizes.push(points.len());
        let step = Step { tree: KdTree::new(agents, points, budget)?, column, agents };
        let keep = |kept: &mut Vec<_>, point| kept.push(point);
        let hold = |kept: &mut Vec<_>, meter: &TaskMeter| {
            kept.shrink_to_fit();
            meter.hold(kept.len() * bytes)
        };
        let runs = step.fold(work_ahead(&sizes, columns.len() - done), budget, keep, hold)?;
        drop(step);
        points = Vec::with_capacity(runs.iter().map(Vec::len).sum());
        runs.into_iter().for_each(|run| points.extend(run));
    }
    let step = Step { tree: KdTree::new(agents, points, budget)?, column: last, agents };
    step.fold(1, budget, visit, |_, _| Ok(()))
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

/// A pareto_front, and one more object.
struct Step<'a, V> {
    tree: KdTree<V>,
    column: &'a V,
    agents: usize,
}

impl<V: Vector> Step<'_, V> {
    fn fold<A: Default + Send>(
        &self,
        rounds: usize,
        budget: &Budget,
        visit: impl Fn(&mut A, Point<V>) + Sync,
        finish: impl Fn(&mut A, &TaskMeter) -> Decided<()> + Sync,
    ) -> Decided<Vec<A>> {
        let points = self.tree.points();
        let runs: Vec<_> = points.chunks(run_length(points.len(), 512 / self.agents + 1)).collect();
        let keen: Vec<_> = (0..self.agents).filter(|&a| !self.column.at(a).is_zero()).collect();
        run_tasks(budget, rounds, runs.len(), |task, meter| {
            let mut accumulator = A::default();
            if keen.is_empty() {
                for Point { utilities, count } in runs[task].iter().cloned() {
                    let count = count * self.agents as u128;
                    visit(&mut accumulator, Point { utilities, count });
                }
            }
            let (floor, target) = (V::zeros(self.agents), V::zeros(self.agents));
            let mut query = Query { floor, target, scratch: Vec::new() };
            for &agent in &keen {
                for point in runs[task] {
                    meter.spend(32 * self.agents)?;
                    if let Some(next) = self.give(point, agent, &mut query) {
                        visit(&mut accumulator, next);
                    }
                }
            }
            finish(&mut accumulator, meter).map(|()| accumulator)
        })
    }

    /// The point that giving the object to `agent` leads to. None if that is dominated, or is
    /// counted with an earlier agent.
    #[inline]
    fn give(&self, point: &Point<V>, agent: usize, query: &mut Query<V>) -> Option<Point<V>> {
        let Query { floor, target, scratch } = query;
        target.clone_from(&point.utilities);
        target.as_mut()[agent] += self.column.at(agent);
        floor.clone_from(target);
        floor.combine(self.column, |a, b| a - b);
        let mut count = 0;
        let ruled_out = self.tree.any((floor, target), scratch, |other| {
            if std::ptr::eq(other, point) {
                count += other.count;
                return false;
            }
            // No point of the front covers another, so somebody is short: she takes the object.
            let rival = &other.utilities;
            let mut short = (0..self.agents).filter(|&a| rival.at(a) < target.at(a));
            let (Some(taker), None, true) = (short.next(), short.next(), rival.covers(floor))
            else {
                return false;
            };
            count += other.count;
            let ties = |a| rival.at(a) == if a == taker { floor.at(a) } else { target.at(a) };
            taker < agent || !rival.all(ties)
        });
        (!ruled_out).then(|| Point { utilities: target.clone(), count })
    }
}

/// Storage that one query leaves to the next.
struct Query<V> {
    floor: V,
    target: V,
    scratch: Vec<Bound>,
}
