//! Finishing in exact arithmetic what the simplex method began on rounded costs.
//!
//! A cycle has at most one arc per node, so a rounded reduced cost that is further from 0 than that
//! many errors has the right sign. Only the other arcs are ever priced exactly.

use std::cmp::Ordering;

use num_integer::Integer;
use num_rational::BigRational;
use num_traits::Zero;

use super::simplex::{PENALTY, Simplex};
use super::tree::ROOT;
use crate::{Budget, Decided};

/// Numbers that are too long for the simplex method's own integers. The default is 0.
pub trait Exact: Clone + Default + std::ops::Neg<Output = Self> {
    fn plus(&self, other: &Self) -> Self;
    fn compare(&self, other: &Self) -> Ordering;
}

/// Fractions are not brought to lowest terms here, which would take most of the time.
impl Exact for BigRational {
    fn plus(&self, other: &Self) -> Self {
        if other.is_zero() {
            return self.clone();
        }
        let (ours, theirs) = (self.denom(), other.denom());
        let common = (ours % theirs).gcd(theirs);
        let scale = theirs / &common;
        Self::new_raw(self.numer() * &scale + other.numer() * (ours / common), ours * scale)
    }

    fn compare(&self, other: &Self) -> Ordering {
        (self.numer() * other.denom()).cmp(&(other.numer() * self.denom()))
    }
}

impl Simplex {
    /// From a circulation that is cheapest by costs within `error` of a multiple of the true ones,
    /// to one that is truly cheapest. Gives the arcs outside the tree whose reduced cost is then 0.
    pub fn finish_exactly<C: Exact>(
        &mut self,
        error: i64,
        cost: &dyn Fn(&Self, u32) -> C,
        budget: &Budget,
    ) -> Decided<Vec<u32>> {
        let doubt = error * self.nodes() as i64;
        let mut meter = budget.meter();
        // An artificial arc is empty by now, and no doubtful arc's cycle pays its penalty.
        let mut potentials = self.exact_potentials(cost, &C::default());
        loop {
            let is_doubtful =
                |&arc: &u32| self.reduced_cost(arc).abs() <= doubt || self.slope(arc) < 0;
            let doubtful: Vec<u32> = self.live.iter().copied().filter(is_doubtful).collect();
            let (mut tight, mut is_optimal) = (Vec::new(), true);
            for arc in doubtful {
                let (ends, direction) = (self.arcs[arc as usize], self.directions[arc as usize]);
                if direction == 0 {
                    continue;
                }
                meter.spend(64)?;
                let offer = potentials[ends.tail as usize].plus(&cost(self, arc));
                let reduced = offer.compare(&potentials[ends.head as usize]) as i8;
                if reduced == 0 {
                    tight.push(arc);
                } else if reduced != direction {
                    is_optimal = false;
                    if let Some(moved) = self.pivot(arc) {
                        meter.spend(4096)?;
                        self.price_exactly(moved, cost, &C::default(), &mut potentials);
                    }
                }
            }
            if is_optimal {
                return Ok(tight);
            }
            self.price_tree();
        }
    }

    pub fn exact_potentials<C: Exact>(
        &mut self,
        cost: &dyn Fn(&Self, u32) -> C,
        penalty: &C,
    ) -> Vec<C> {
        let mut potentials = vec![C::default(); self.nodes()];
        self.price_exactly(ROOT, cost, penalty, &mut potentials);
        potentials
    }

    fn price_exactly<C: Exact>(
        &mut self,
        top: u32,
        cost: &dyn Fn(&Self, u32) -> C,
        penalty: &C,
        potentials: &mut [C],
    ) {
        let mut links = Vec::new();
        self.tree.descend(top, |node, &link| links.push((node as usize, link)));
        for (node, link) in links {
            let is_real = link.arc != self.artificial[node];
            let step = if is_real { cost(self, link.arc) } else { penalty.clone() };
            potentials[node] =
                potentials[link.parent as usize].plus(&if link.points_up { -step } else { step });
        }
    }

    /// At an optimum, the least penalty on the empty artificial arcs that keeps its potentials valid.
    pub fn least_penalty(&self, error: i64) -> i64 {
        let slopes = self.live.iter().map(|&arc| self.slope(arc));
        let crossing = slopes.filter(|&slope| slope > PENALTY / 2).min();
        crossing.map_or(0, |slope| (PENALTY - slope + error * self.nodes() as i64).max(0))
    }
}
