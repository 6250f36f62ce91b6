//! Choosing the arcs that enter the tree, by sifting.
//!
//! Few of a dense table's pairs ever matter. So a pass over all the arcs only nominates candidates,
//! and the pivots choose among those until none of them gains.

use fastrand::Rng;

use super::simplex::Simplex;
use crate::support::budget::Meter;
use crate::{Budget, Decided};

/// How many candidates that do not gain at present stay on for the next round.
const KEPT_PER_NODE: usize = 3;

impl Simplex {
    /// Finds the cheapest circulation, and says whether there is any.
    pub fn minimise(&mut self, budget: &Budget) -> Decided<bool> {
        self.repair_tree();
        self.price_tree();
        // Ties by position would send everybody to the same few objects.
        let (mut rng, mut meter) = (Rng::with_seed(0), budget.meter());
        let stretch = (self.live.len() / self.nodes() / 3).clamp(8, 64);
        let mut candidates = Vec::new();
        loop {
            let kept = candidates.len();
            for arcs in self.live.chunks(stretch) {
                meter.spend(stretch / 4)?;
                let (last, first) = arcs.split_at(rng.u32(..arcs.len() as u32) as usize);
                candidates.extend(self.steepest(last, self.steepest(first, None)));
            }
            if candidates.len() == kept {
                return Ok(self.is_balanced());
            }
            candidates.extend(&self.root_arcs);
            // Draws of a fixed width give every platform the same result.
            (1..candidates.len())
                .for_each(|at| candidates.swap(at, rng.u32(..=at as u32) as usize));
            self.pivot_among(&candidates, &mut meter)?;
            self.thin_out(&mut candidates);
        }
    }

    /// The arc that lowers the cost fastest, if any does so faster than `best`.
    #[inline]
    fn steepest(&self, arcs: &[u32], mut best: Option<u32>) -> Option<u32> {
        let mut steepest = best.map_or(0, |arc| self.slope(arc));
        // Slices of one length spare a check of bounds.
        let (all, potentials) = (&self.arcs[..], &self.potentials[..]);
        let directions = &self.directions[..all.len()];
        for &arc in arcs {
            let slope = i64::from(directions[arc as usize]) * all[arc as usize].reduced(potentials);
            if slope < steepest {
                (best, steepest) = (Some(arc), slope);
            }
        }
        best
    }

    /// Takes the steepest arc of one block after another, until a whole lap finds none.
    fn pivot_among(&mut self, candidates: &[u32], meter: &mut Meter) -> Decided<()> {
        let size = (candidates.len().isqrt() / 3).max(16);
        let (lap, mut idle) = (candidates.len().div_ceil(size), 0);
        for block in candidates.chunks(size).cycle() {
            if idle == lap {
                break;
            }
            meter.spend(size)?;
            idle += 1;
            let Some(entering) = self.steepest(block, None) else { continue };
            let reduced = self.reduced_cost(entering);
            if let Some(moved) = self.pivot(entering) {
                let shift =
                    if self.arcs[entering as usize].head == moved { reduced } else { -reduced };
                self.tree.descend(moved, |node, _| self.potentials[node as usize] += shift);
            }
            idle = 0;
        }
        Ok(())
    }

    /// Keeps those that are nearest to gaining, but for the root's, which join every round.
    fn thin_out(&self, candidates: &mut Vec<u32>) {
        candidates.retain(|&arc| !self.arcs[arc as usize].is_at_root());
        let most = KEPT_PER_NODE * self.nodes();
        if candidates.len() > most {
            let mut slopes: Vec<i64> = candidates.iter().map(|&arc| self.slope(arc)).collect();
            let cut = *slopes.select_nth_unstable(most).1;
            candidates.retain(|&arc| self.slope(arc) <= cut);
        }
    }
}
