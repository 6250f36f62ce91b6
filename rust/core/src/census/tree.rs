//! A wide k-d tree of utility vectors. All children of a node are tested at once.

use std::cmp::Reverse;

use num_traits::{Bounded, One, Zero};

use super::vector::Vector;
use crate::bits::members;
use crate::{Budget, Decided};

const WIDTH: usize = 16;
const WORTH_A_THREAD: usize = 1 << 12;

#[derive(Clone)]
pub(super) struct Point<V> {
    pub utilities: V,
    /// The allocations that give these utilities.
    pub count: u128,
}

pub(super) struct Tree<V: Vector> {
    agents: usize,
    points: Vec<Point<V>>,
    /// From the leaves up, at `node * agents + agent`: her greatest utility in each child.
    levels: Vec<Vec<[V::Lane; WIDTH]>>,
}

impl<V: Vector> Tree<V> {
    pub fn new(agents: usize, mut points: Vec<Point<V>>, budget: &Budget) -> Decided<Self> {
        arrange(&mut points, budget)?;
        let level = |children: usize, greatest: &dyn Fn(usize, usize) -> V::Lane| {
            let mut nodes = vec![[V::Lane::min_value(); WIDTH]; children.div_ceil(WIDTH) * agents];
            for child in 0..children {
                let node = nodes[child / WIDTH * agents..][..agents].iter_mut().enumerate();
                node.for_each(|(agent, lanes)| lanes[child % WIDTH] = greatest(child, agent));
            }
            nodes
        };
        let mut levels = vec![level(points.len(), &|at, agent| points[at].utilities.at(agent))];
        while let Some(below) = levels.last().filter(|nodes| nodes.len() > agents) {
            let lanes = |child: usize, agent: usize| below[child * agents + agent].into_iter();
            let greatest = |child, agent| lanes(child, agent).fold(V::Lane::zero(), Ord::max);
            levels.push(level(below.len() / agents, &greatest));
        }
        Ok(Self { agents, points, levels })
    }

    /// Neighbours in this order lie close together.
    pub fn points(&self) -> &[Point<V>] {
        &self.points
    }

    /// Whether some point is `accepted` among those that cover `floor`, and fall short of `target`
    /// for at most one agent.
    #[inline]
    pub fn any(&self, floor: &V, target: &V, mut accepted: impl FnMut(&Point<V>) -> bool) -> bool {
        let bounds = (&floor.as_ref()[..self.agents], &target.as_ref()[..self.agents]);
        self.any_below(self.levels.len() - 1, 0, bounds, &mut accepted)
    }

    fn any_below(
        &self,
        level: usize,
        node: usize,
        bounds: (&[V::Lane], &[V::Lane]),
        accepted: &mut impl FnMut(&Point<V>) -> bool,
    ) -> bool {
        let (zero, one) = (V::Lane::zero(), V::Lane::one());
        let mut faults = [zero; WIDTH];
        let rows = self.levels[level][node * self.agents..].iter();
        for ((row, &floor), &target) in rows.zip(bounds.0).zip(bounds.1) {
            for child in 0..WIDTH {
                faults[child] += if row[child] < floor { one } else { zero };
                faults[child] += if row[child] < target { one } else { zero };
            }
        }
        let passed = (0..WIDTH).fold(0u16, |set, c| set | u16::from(faults[c] <= one) << c);
        let mut children = members(passed).map(|child| node * WIDTH + child);
        match level.checked_sub(1) {
            None => children.any(|child| accepted(&self.points[child])),
            Some(below) => children.any(|child| self.any_below(below, child, bounds, accepted)),
        }
    }
}

/// Splits along the widest agent's utility, at a power of two so that no node straddles a split.
fn arrange<V: Vector>(points: &mut [Point<V>], budget: &Budget) -> Decided<()> {
    if points.len() <= WIDTH {
        return Ok(());
    }
    let (mut least, mut most) = (points[0].utilities.clone(), points[0].utilities.clone());
    for point in points.iter() {
        least.combine(&point.utilities, Ord::min);
        most.combine(&point.utilities, Ord::max);
    }
    let widest = (0..most.as_ref().len()).max_by_key(|&agent| most.at(agent) - least.at(agent));
    let widest = widest.expect("there is an agent");
    let middle = points.len().next_power_of_two() / 2;
    points.select_nth_unstable_by_key(middle, |point| Reverse(point.utilities.at(widest)));
    let (upper, lower) = points.split_at_mut(middle);
    if middle < WORTH_A_THREAD {
        return arrange(upper, budget).and(arrange(lower, budget));
    }
    budget.check()?;
    let halves = rayon::join(|| arrange(upper, budget), || arrange(lower, budget));
    halves.0.and(halves.1)
}
