//! Counting Pareto-optimal allocations by their utilities.
//!
//! Part of a Pareto-optimal allocation is Pareto-optimal. So the front grows an object at a time,
//! and each of its points carries the number of allocations that reach it.

use num_traits::Zero;

use super::pace::{Effort, paced, run_length};
use super::tree::{Point, Tree};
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
    for (done, column) in earlier.iter().rev().enumerate() {
        let step = Step { tree: Tree::new(agents, points, budget)?, column, agents };
        let keep = |kept: &mut Vec<_>, point| kept.push(point);
        let hold = |kept: &mut Vec<_>, effort: &Effort| {
            kept.shrink_to_fit();
            effort.hold(kept.len() * bytes)
        };
        let runs = step.fold(columns.len() - done, budget, keep, hold)?;
        drop(step);
        points = Vec::with_capacity(runs.iter().map(Vec::len).sum());
        runs.into_iter().for_each(|run| points.extend(run));
    }
    let step = Step { tree: Tree::new(agents, points, budget)?, column: last, agents };
    step.fold(1, budget, visit, |_, _| Ok(()))
}

/// A front, and one more object.
struct Step<'a, V: Vector> {
    tree: Tree<V>,
    column: &'a V,
    agents: usize,
}

impl<V: Vector> Step<'_, V> {
    fn fold<A: Default + Send>(
        &self,
        steps_left: usize,
        budget: &Budget,
        visit: impl Fn(&mut A, Point<V>) + Sync,
        finish: impl Fn(&mut A, &Effort) -> Decided<()> + Sync,
    ) -> Decided<Vec<A>> {
        let points = self.tree.points();
        let runs: Vec<_> = points.chunks(run_length(points.len(), 512 / self.agents + 1)).collect();
        let keen: Vec<_> = (0..self.agents).filter(|&a| !self.column.at(a).is_zero()).collect();
        paced(budget, steps_left, runs.len(), |task, effort| {
            let mut accumulator = A::default();
            if keen.is_empty() {
                for Point { utilities, count } in runs[task].iter().cloned() {
                    let count = count * self.agents as u128;
                    visit(&mut accumulator, Point { utilities, count });
                }
            }
            for &agent in &keen {
                for point in runs[task] {
                    effort.spend(32 * self.agents)?;
                    if let Some(next) = self.give(point, agent) {
                        visit(&mut accumulator, next);
                    }
                }
            }
            finish(&mut accumulator, effort).map(|()| accumulator)
        })
    }

    /// The point that giving the object to `agent` leads to. None if that is dominated, or is
    /// counted with an earlier agent.
    #[inline]
    fn give(&self, point: &Point<V>, agent: usize) -> Option<Point<V>> {
        let mut target = point.utilities.clone();
        target.as_mut()[agent] += self.column.at(agent);
        let mut floor = target.clone();
        floor.combine(self.column, |a, b| a - b);
        let mut count = 0;
        // No point of the front covers another, so just one agent is short, and she takes the object.
        let ruled_out = self.tree.any(&floor, &target, |Point { utilities, count: more }| {
            count += more;
            let ties = |taker| utilities.at(taker) == floor.at(taker);
            let mut apart = (0..self.agents).filter(|&a| utilities.at(a) != target.at(a));
            !(apart.next().is_some_and(|taker| taker >= agent && ties(taker))
                && apart.next().is_none())
        });
        (!ruled_out).then_some(Point { utilities: target, count })
    }
}
