//! A k-d tree of utility vectors, in which each node knows everybody's greatest utility below it.

use std::cmp::Reverse;

use num_traits::{PrimInt, Zero};

use super::parallel::TaskMeter;
use super::vector::Vector;
use crate::{Budget, Decided};

const LEAF_BITS: usize = 3;
const NODE_BITS: usize = 2;
const WORTH_A_THREAD: usize = 1 << 12;

#[derive(Clone)]
pub(super) struct Point<V> {
    pub utilities: V,
    /// The allocations that give these utilities.
    pub count: u128,
}

pub(super) trait Visitor<V> {
    /// Whether a point that this vector covers could be of interest.
    fn enters(&mut self, corner: &V) -> bool;

    fn visit(&mut self, point: &Point<V>);
}

pub(super) struct KdTree<V> {
    points: Vec<Point<V>>,
    /// From the leaves up to the root.
    corners: Vec<Vec<V>>,
}

impl<V: Vector> KdTree<V> {
    pub fn new(agents: usize, mut points: Vec<Point<V>>, budget: &Budget) -> Decided<Self> {
        let most = extent(&points).1;
        let bits = |agent| V::Lane::zero().leading_zeros() - most.at(agent).leading_zeros();
        let shifts: Vec<_> = (0..agents).map(|a| bits(a).saturating_sub(14) as usize).collect();
        arrange(&mut points, &shifts, budget)?;
        let leaves = points.chunks(1 << LEAF_BITS).map(|leaf| extent(leaf).1);
        let mut corners = vec![Vec::from_iter(leaves)];
        while let Some(below) = corners.last().filter(|nodes| nodes.len() > 1) {
            let corner = |children: &[V]| {
                let mut corner = children[0].clone();
                children.iter().for_each(|child| corner.combine(child, Ord::max));
                corner
            };
            corners.push(below.chunks(1 << NODE_BITS).map(corner).collect());
        }
        Ok(Self { points, corners })
    }

    /// The memory for each point, with its part of the nodes.
    pub fn bytes(vector: &V) -> usize {
        size_of::<u128>() + vector.bytes() + (2 * vector.bytes()).div_ceil(1 << LEAF_BITS)
    }

    /// Neighbours in this order lie close together.
    pub fn points(&self) -> &[Point<V>] {
        &self.points
    }

    /// Goes outwards from the point at position `start`.
    pub fn search(
        &self,
        start: usize,
        visitor: &mut impl Visitor<V>,
        meter: &mut TaskMeter,
    ) -> Decided<()> {
        self.search_below((self.corners.len() - 1, 0), start >> LEAF_BITS, visitor, meter)
    }

    fn search_below(
        &self,
        (level, node): (usize, usize),
        leaf: usize,
        visitor: &mut impl Visitor<V>,
        meter: &mut TaskMeter,
    ) -> Decided<()> {
        let Some(level) = level.checked_sub(1) else {
            let points = self.points[node << LEAF_BITS..].iter().take(1 << LEAF_BITS);
            points.for_each(|point| visitor.visit(point));
            return meter.spend(self.corners[0][node].bytes());
        };
        let nearest = node << NODE_BITS | (leaf >> (level * NODE_BITS)) & ((1 << NODE_BITS) - 1);
        for child in (0..1 << NODE_BITS).map(|step| nearest ^ step) {
            if self.corners[level].get(child).is_some_and(|corner| visitor.enters(corner)) {
                self.search_below((level, child), leaf, visitor, meter)?;
            }
        }
        Ok(())
    }
}

/// Each agent's least utility, and her greatest.
pub(super) fn extent<V: Vector>(points: &[Point<V>]) -> (V, V) {
    let (mut least, mut most) = (points[0].utilities.clone(), points[0].utilities.clone());
    for point in points {
        least.combine(&point.utilities, Ord::min);
        most.combine(&point.utilities, Ord::max);
    }
    (least, most)
}

/// Splits along the widest agent's utility, at a power of two so that no node straddles a split.
/// `shifts` brings large utilities to a common scale.
fn arrange<V: Vector>(points: &mut [Point<V>], shifts: &[usize], budget: &Budget) -> Decided<()> {
    if points.len() <= 1 << LEAF_BITS {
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
