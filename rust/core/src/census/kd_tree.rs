//! A wide k-d tree of utility vectors. It keeps only their leading bits, so that all children of a
//! node are tested at once whatever the size of the weights.

use std::cmp::Reverse;

use num_traits::{PrimInt, ToPrimitive, Zero};

use super::vector::Vector;
use crate::support::bits::members;
use crate::{Budget, Decided};

const WIDTH: usize = 16;
const WORTH_A_THREAD: usize = 1 << 12;

#[derive(Clone)]
pub(super) struct Point<V> {
    pub utilities: V,
    /// The allocations that give these utilities.
    pub count: u128,
}

pub(super) struct KdTree<V> {
    agents: usize,
    points: Vec<Point<V>>,
    /// The bits dropped from each agent's utilities.
    shifts: Vec<usize>,
    /// From the leaves up, at `node * agents + agent`: her greatest utility in each child.
    levels: Vec<Vec<[i16; WIDTH]>>,
}

/// One agent's part of a query, spread over the children.
pub(super) struct Bound {
    agent: usize,
    floor: [i16; WIDTH],
    target: [i16; WIDTH],
}

impl<V: Vector> KdTree<V> {
    pub fn new(agents: usize, mut points: Vec<Point<V>>, budget: &Budget) -> Decided<Self> {
        let most = extent(&points).1;
        let bits = |agent| V::Lane::zero().leading_zeros() - most.at(agent).leading_zeros();
        let shifts: Vec<_> = (0..agents).map(|a| bits(a).saturating_sub(14) as usize).collect();
        arrange(&mut points, &shifts, budget)?;
        let mut tree = Self { agents, points, shifts, levels: Vec::new() };
        let own = |at: usize, agent| tree.rounded(&tree.points[at].utilities, agent);
        let mut levels = vec![level(agents, tree.points.len(), own)];
        while let Some(below) = levels.last().filter(|nodes| nodes.len() > agents) {
            let greatest =
                |at: usize, agent: usize| below[at * agents + agent].into_iter().fold(0, i16::max);
            levels.push(level(agents, below.len() / agents, greatest));
        }
        tree.levels = levels;
        Ok(tree)
    }

    /// Neighbours in this order lie close together.
    pub fn points(&self) -> &[Point<V>] {
        &self.points
    }

    /// Keeps order, though it may turn a difference into a tie.
    #[inline]
    fn rounded(&self, utilities: &V, agent: usize) -> i16 {
        let leading = utilities.at(agent).max(V::Lane::zero()) >> self.shifts[agent];
        leading.to_i16().unwrap_or(i16::MAX)
    }

    /// Whether some point is `accepted`. Offers all that cover `floor` and fall short of `target`
    /// for at most one agent, and perhaps a few that nearly do.
    #[inline]
    pub fn any(
        &self,
        (floor, target): (&V, &V),
        scratch: &mut Vec<Bound>,
        mut accepted: impl FnMut(&Point<V>) -> bool,
    ) -> bool {
        scratch.clear();
        for agent in (0..self.agents).filter(|&agent| !target.at(agent).is_zero()) {
            let spread = |vector| [self.rounded(vector, agent); WIDTH];
            scratch.push(Bound { agent, floor: spread(floor), target: spread(target) });
        }
        self.any_below(self.levels.len() - 1, 0, scratch, &mut accepted)
    }

    fn any_below(
        &self,
        level: usize,
        node: usize,
        bounds: &[Bound],
        accepted: &mut impl FnMut(&Point<V>) -> bool,
    ) -> bool {
        let rows = &self.levels[level][node * self.agents..];
        let mut faults = [0i16; WIDTH];
        for Bound { agent, floor, target } in bounds {
            let row = &rows[*agent];
            for child in 0..WIDTH {
                faults[child] += i16::from(row[child] < floor[child]);
                faults[child] += i16::from(row[child] < target[child]);
            }
        }
        let mut passed = 0u16;
        for (child, &faults) in faults.iter().enumerate() {
            passed |= u16::from(faults <= 1) << child;
        }
        for child in members(passed).map(|child| node * WIDTH + child) {
            let found = match level.checked_sub(1) {
                None => accepted(&self.points[child]),
                Some(below) => self.any_below(below, child, bounds, accepted),
            };
            if found {
                return true;
            }
        }
        false
    }
}

/// A child that is missing lies below every floor.
fn level(
    agents: usize,
    children: usize,
    greatest: impl Fn(usize, usize) -> i16,
) -> Vec<[i16; WIDTH]> {
    let mut nodes = vec![[-1; WIDTH]; children.div_ceil(WIDTH) * agents];
    for child in 0..children {
        for agent in 0..agents {
            nodes[child / WIDTH * agents + agent][child % WIDTH] = greatest(child, agent);
        }
    }
    nodes
}

/// Each agent's least utility, and her greatest.
fn extent<V: Vector>(points: &[Point<V>]) -> (V, V) {
    let (mut least, mut most) = (points[0].utilities.clone(), points[0].utilities.clone());
    for point in points {
        least.combine(&point.utilities, Ord::min);
        most.combine(&point.utilities, Ord::max);
    }
    (least, most)
}

/// Splits along the widest agent's utility, at a power of two so that no node straddles a split.
fn arrange<V: Vector>(points: &mut [Point<V>], shifts: &[usize], budget: &Budget) -> Decided<()> {
    if points.len() <= WIDTH {
        return Ok(());
    }
    let (least, most) = extent(points);
    let widest = (0..shifts.len()).max_by_key(|&a| (most.at(a) - least.at(a)) >> shifts[a]);
    let widest = widest.expect("there is an agent");
    let middle = points.len().next_power_of_two() / 2;
    points.select_nth_unstable_by_key(middle, |point| Reverse(point.utilities.at(widest)));
    let (upper, lower) = points.split_at_mut(middle);
    if middle < WORTH_A_THREAD {
        return arrange(upper, shifts, budget).and(arrange(lower, shifts, budget));
    }
    budget.check()?;
    let halves = rayon::join(|| arrange(upper, shifts, budget), || arrange(lower, shifts, budget));
    halves.0.and(halves.1)
}
