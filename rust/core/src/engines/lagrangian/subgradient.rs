//! Subgradient steps: prices rise with excess demand, and fall with excess supply.

use super::node::Node;
use crate::support::logarithm::ONE;

/// What prices add up to where only their ratios matter. Even if every agent spent that much, the
/// total would fit.
pub const SUM: i64 = ONE << 3;
/// Steps get shorter by the factor, after so many in a row without a better bound.
const PATIENCE: (usize, f64) = (4, 0.7);
/// The part of its direction that a step passes on to the next.
const MOMENTUM: f64 = 0.7;

/// The prices of the contested objects, in the course of one descent.
pub struct Subgradient {
    values: Vec<f64>,
    /// Excess demand, smoothed over the latest steps so that prices do not zigzag.
    direction: Vec<f64>,
    step_scale: f64,
    stalls: usize,
    scale_free: bool,
}

impl Subgradient {
    pub fn new<W>(node: &Node<W>, scale_free: bool) -> Self {
        let values: Vec<f64> =
            node.contested.iter().map(|&o| node.prices[o] as f64 + 1.0).collect();
        Self { direction: vec![0.0; values.len()], values, step_scale: 1.5, stalls: 0, scale_free }
    }

    pub fn publish<W>(&mut self, node: &mut Node<W>) {
        let total = self.values.iter().sum::<f64>().max(1.0);
        // The cap keeps every sum of prices far from overflow.
        let cap = 64.0 * ONE as f64 * node.held.len() as f64;
        let factor = if self.scale_free { SUM as f64 } else { total.min(cap) } / total;
        for (value, &object) in self.values.iter_mut().zip(&node.contested) {
            *value *= factor;
            node.prices[object] = *value as i64;
        }
    }

    pub fn note(&mut self, better_bound: bool) {
        self.stalls = if better_bound { 0 } else { self.stalls + 1 };
        if self.stalls == PATIENCE.0 {
            (self.stalls, self.step_scale) = (0, self.step_scale * PATIENCE.1);
        }
    }

    /// Polyak's step, which aims to lower the bound by `drop`. Dear objects move further.
    pub fn step(&mut self, contested: &[usize], excess: &[i32], drop: f64) {
        let mean = self.values.iter().sum::<f64>() / contested.len() as f64;
        let reach = |value: f64| value + 0.1 * mean + 1.0;
        let mut norm = 0.0;
        for ((direction, &value), &object) in
            self.direction.iter_mut().zip(&self.values).zip(contested)
        {
            *direction = MOMENTUM * *direction + f64::from(excess[object]);
            if value == 0.0 {
                *direction = direction.max(0.0);
            }
            norm += reach(value) * direction.powi(2);
        }
        if norm > 0.0 {
            let length = self.step_scale * drop / norm;
            for (value, direction) in self.values.iter_mut().zip(&self.direction) {
                *value = (*value + (length * direction).clamp(-1.0, 1.0) * reach(*value)).max(0.0);
            }
        }
    }
}
