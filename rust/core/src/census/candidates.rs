//! The ways to add an object to a block of neighbouring points of a front, as sets of bits.
//!
//! Giving the object to an agent is ruled out by a *rival*: another point, at which she has as much
//! without it, and only one agent is short, by no more than the object is worth to her. Neighbours
//! have much the same rivals, so each is compared with the whole block at once, by table look-ups.

use num_traits::{One, PrimInt, ToPrimitive, Zero};

use super::kd_tree::{Point, Visitor, extent};
use super::vector::Vector;
use crate::support::bits::members;

const WORDS: usize = 4;
pub(super) const BLOCK: usize = 64 * WORDS;
/// Utilities are rounded to this many steps, so the tables may let too much through.
const STEPS: usize = 256;

/// A bit for each point of the block.
type Set = [u64; WORDS];

#[inline]
fn each_word(word: impl FnMut(usize) -> u64) -> Set {
    std::array::from_fn(word)
}

fn positions(set: Set) -> impl Iterator<Item = usize> {
    (0..WORDS).flat_map(move |word| members(set[word]).map(move |bit| 64 * word + bit))
}

/// One agent's view of the block.
#[repr(align(32))]
struct Axis {
    /// For each step, the points at which her utility is no higher.
    up_to: [Set; STEPS],
    /// The points at which she may still take the object.
    open: Set,
    shift: usize,
}

impl Axis {
    #[inline]
    fn step(&self, height: impl PrimInt) -> usize {
        (height >> self.shift).to_usize().unwrap_or(0) % STEPS
    }
}

pub(super) struct Candidates<'a, V> {
    column: &'a V,
    block: &'a [Point<V>],
    axes: Vec<Axis>,
    /// A step below the least utilities of the block, and the greatest ones.
    base: V,
    top: V,
    /// How far a rival lies above `base`: with the object, as it is, and less the object.
    heights: [V; 3],
    /// By agent and then by point, the allocations that lead to the same utilities.
    counts: Vec<u128>,
}

impl<'a, V: Vector> Candidates<'a, V> {
    pub fn new(agents: usize, block: &'a [Point<V>], column: &'a V) -> Self {
        let (mut base, top) = extent(block);
        let mut axes = Vec::with_capacity(agents);
        let mut counts = vec![0; agents * block.len()];
        for (agent, counts) in counts.chunks_mut(block.len()).enumerate() {
            let range = top.at(agent) - base.at(agent);
            let fits = |&shift: &usize| (range >> shift).to_usize().is_some_and(|r| r + 1 < STEPS);
            let shift = (0..).find(fits).expect("some shift leaves nothing");
            base.as_mut()[agent] -= V::Lane::one() << shift;
            axes.push(Axis { up_to: [Set::default(); STEPS], open: Set::default(), shift });
            let axis = &mut axes[agent];
            for (position, point) in block.iter().enumerate() {
                let step = axis.step(point.utilities.at(agent) - base.at(agent));
                axis.up_to[step][position / 64] |= 1 << (position % 64);
                counts[position] = point.count;
            }
            let mut all = Set::default();
            for step in 0..=axis.step(top.at(agent) - base.at(agent)) {
                all = each_word(|word| all[word] | axis.up_to[step][word]);
                axis.up_to[step] = all;
            }
            if !column.at(agent).is_zero() {
                axis.open = all;
            }
        }
        let heights = std::array::from_fn(|_| V::zeros(agents));
        Self { column, block, axes, base, top, heights, counts }
    }

    /// The points of the next front, once every rival has been visited.
    pub fn survivors(&self) -> impl Iterator<Item = Point<V>> {
        self.axes.iter().enumerate().flat_map(move |(agent, axis)| {
            positions(axis.open).map(move |position| {
                let mut utilities = self.block[position].utilities.clone();
                utilities.as_mut()[agent] += self.column.at(agent);
                Point { utilities, count: self.counts[agent * self.block.len() + position] }
            })
        })
    }

    /// The points at which this vector may be the rival of a candidate that is still open.
    #[inline(always)]
    fn threatened(&mut self, rival: &V) -> Set {
        self.heights.iter_mut().for_each(|height| height.clone_from(rival));
        self.heights[0].combine(self.column, |a, b| a + b);
        self.heights[2].combine(self.column, |a, b| a - b);
        for height in &mut self.heights {
            height.combine(&self.top, Ord::min);
            height.combine(&self.base, |a, base| a.max(base) - base);
        }
        let (mut none_short, mut one_short, mut outdone) = ([!0; WORDS], [!0; WORDS], [0; WORDS]);
        for (agent, axis) in self.axes.iter().enumerate() {
            let up_to = |which: usize| &axis.up_to[axis.step(self.heights[which].at(agent))];
            let (with, level, without) = (up_to(0), up_to(1), up_to(2));
            one_short = each_word(|w| one_short[w] & level[w] | none_short[w] & with[w]);
            none_short = each_word(|w| none_short[w] & level[w]);
            outdone = each_word(|w| outdone[w] | without[w] & axis.open[w]);
        }
        each_word(|w| one_short[w] & outdone[w])
    }

    /// The exact comparison. Equal candidates count with the first agent among them.
    fn compare(&mut self, rival: &Point<V>, position: usize) {
        let (own, agents) = (&self.block[position].utilities, self.axes.len());
        let gain = |agent| rival.utilities.at(agent) - own.at(agent);
        let mut short = (0..agents).filter(|&agent| gain(agent) < V::Lane::zero());
        let (Some(taker), None) = (short.next(), short.next()) else { return };
        let spare = gain(taker) + self.column.at(taker);
        if spare < V::Lane::zero() {
            return;
        }
        let is_exchange =
            spare.is_zero() && (0..agents).filter(|&a| !gain(a).is_zero()).count() == 2;
        for agent in (0..agents).filter(|&agent| gain(agent) >= self.column.at(agent)) {
            if is_exchange && gain(agent) == self.column.at(agent) && agent < taker {
                self.counts[agent * self.block.len() + position] += rival.count;
            } else {
                self.axes[agent].open[position / 64] &= !(1 << (position % 64));
            }
        }
    }
}

impl<V: Vector> Visitor<V> for Candidates<'_, V> {
    #[inline]
    fn enters(&mut self, corner: &V) -> bool {
        self.threatened(corner).into_iter().fold(0, |any, word| any | word) != 0
    }

    #[inline]
    fn visit(&mut self, rival: &Point<V>) {
        let threatened = self.threatened(&rival.utilities);
        if threatened.into_iter().fold(0, |any, word| any | word) != 0 {
            positions(threatened).for_each(|position| self.compare(rival, position));
        }
    }
}
