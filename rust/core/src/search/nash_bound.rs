//! Steering a search by Nash welfare: only allocations that beat the incumbent are of interest.
//!
//! The search runs in passes, each over a band of welfare below the one before, so that it looks
//! near the optimum first and makes its costly tests on few allocations.

use std::cmp::Reverse;

use num_rational::BigRational;
use num_traits::One;

use super::partial::PartialAllocation;
use crate::Weight;
use crate::support::logarithm::{self, ERROR, ln_floor, ln_weight};

/// An allocation's standing: its agents with positive utility, then the product of those.
struct Incumbent {
    positive: usize,
    product: BigRational,
    logarithm: i64,
}

pub(super) struct NashBound {
    /// What a weight of 1 is worth to each agent, and its logarithm.
    units: Vec<BigRational>,
    offsets: Vec<i64>,
    /// Covers the rounding of two sums of logarithms.
    margin: i64,
    incumbent: Option<Incumbent>,
    /// This pass takes allocations with so many positive agents, and a logarithm in the band.
    positive: usize,
    floor: Option<i64>,
    ceiling: i64,
    width: i64,
    /// Whether the floor has hidden anything in this pass.
    hidden: bool,
    steps_before: usize,
    optional: Vec<i64>,
}

impl NashBound {
    const FIRST_WIDTH: i64 = logarithm::ONE >> 8;
    /// Below any sum of logarithms, and far from overflow.
    const BOTTOM: i64 = i64::MIN / 4;

    /// No allocation has more than `positive` agents with positive utility.
    pub fn new(units: Vec<BigRational>, positive: usize) -> Self {
        // A unit that all share changes no comparison, and would only lengthen the logarithms.
        let least = units.iter().min().cloned().unwrap_or_else(BigRational::one);
        let units: Vec<BigRational> = units.into_iter().map(|unit| unit / &least).collect();
        Self {
            offsets: units.iter().map(|u| ln_floor(u.numer()) - ln_floor(u.denom())).collect(),
            margin: 16 * ERROR * units.len() as i64,
            units,
            incumbent: None,
            positive,
            floor: None,
            ceiling: i64::MAX,
            width: Self::FIRST_WIDTH,
            hidden: false,
            steps_before: 0,
            optional: Vec::new(),
        }
    }

    fn positives<W: Weight>(utilities: &[W]) -> impl Iterator<Item = (usize, W)> {
        utilities.iter().copied().enumerate().filter(|(_, utility)| !utility.is_zero())
    }

    fn logarithm<W: Weight>(&self, utilities: &[W]) -> i64 {
        Self::positives(utilities).map(|(i, utility)| ln_weight(utility) + self.offsets[i]).sum()
    }

    fn standing<W: Weight>(&self, utilities: &[W]) -> Incumbent {
        let values = Self::positives(utilities).map(|(i, utility)| &self.units[i] * utility.big());
        let positive = Self::positives(utilities).count();
        Incumbent { positive, product: values.product(), logarithm: self.logarithm(utilities) }
    }

    pub fn set_incumbent<W: Weight>(&mut self, utilities: &[W]) {
        self.incumbent = Some(self.standing(utilities));
    }

    fn to_beat(&self) -> Option<&Incumbent> {
        self.incumbent.as_ref().filter(|incumbent| incumbent.positive == self.positive)
    }

    /// How much the best completion could lose and still matter; `None` if it does not matter.
    pub fn slack<W: Weight>(&mut self, partial: &PartialAllocation<W>) -> Option<i64> {
        let bound = self.bound(partial)? + self.margin;
        let floor = *self.floor.get_or_insert(bound - self.width);
        let to_beat = self.to_beat().map_or(Self::BOTTOM, |incumbent| incumbent.logarithm);
        self.hidden |= bound < floor;
        Some(bound - floor.max(to_beat)).filter(|&slack| slack >= 0)
    }

    pub fn note_hidden(&mut self) {
        self.hidden = true;
    }

    /// Each agent buys on the common scale what suits her best, and the supply pays for it.
    fn bound<W: Weight>(&mut self, partial: &PartialAllocation<W>) -> Option<i64> {
        let (mut bound, mut places) = (partial.supply, self.positive);
        self.optional.clear();
        for (agent, scale) in partial.scales.iter().enumerate() {
            let (utility, ceiling) = (partial.utilities[agent], partial.ceilings[agent]);
            let least = utility.max(partial.needs()[agent]);
            if ceiling.is_zero() {
                continue;
            }
            let ideal = scale.unit.clamp(least, ceiling);
            let surplus = ln_weight(ideal) + self.offsets[agent] - scale.below(ideal - utility);
            if least.is_zero() {
                self.optional.push(surplus);
            } else {
                (bound, places) = (bound + surplus, places.checked_sub(1)?);
            }
        }
        self.optional.sort_unstable_by_key(|&surplus| Reverse(surplus));
        Some(bound + self.optional.get(..places)?.iter().sum::<i64>())
    }

    /// Whether a whole allocation belongs to this pass and beats the incumbent.
    pub fn wants<W: Weight>(&mut self, utilities: &[W]) -> bool {
        let (logarithm, floor) = (self.logarithm(utilities), self.floor.unwrap_or(Self::BOTTOM));
        self.hidden |= logarithm < floor;
        (floor..self.ceiling).contains(&logarithm)
            && self
                .to_beat()
                .is_none_or(|incumbent| self.standing(utilities).product > incumbent.product)
    }

    /// Moves to the next band after a pass of so many steps; `false` if nothing is left.
    pub fn next_pass(&mut self, steps: usize) -> bool {
        let floor = self.floor.unwrap_or(Self::BOTTOM);
        let settled =
            self.to_beat().is_some_and(|incumbent| incumbent.logarithm - self.margin >= floor);
        if std::mem::take(&mut self.hidden) && !settled {
            // A pass costs as much as all before it, so the bands widen until each doubles the work.
            let growth = steps as f64 / self.steps_before.max(1) as f64;
            let factor = if growth < 1.5 {
                4.0
            } else if growth < 4.0 {
                2.0
            } else {
                1.0
            };
            self.width = ((self.width as f64 * factor) as i64).min(-Self::BOTTOM);
            self.floor = Some((floor - self.width).max(Self::BOTTOM));
            (self.ceiling, self.steps_before) = (floor, steps);
            return true;
        }
        let least = self.incumbent.as_ref().map_or(0, |incumbent| incumbent.positive);
        if self.positive <= least {
            return false;
        }
        self.positive -= 1;
        (self.floor, self.ceiling) = (None, i64::MAX);
        (self.width, self.steps_before) = (Self::FIRST_WIDTH, 0);
        true
    }
}
