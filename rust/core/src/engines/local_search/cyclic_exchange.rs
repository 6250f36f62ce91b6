//! Cyclic exchanges for a greater product of utilities (Thompson and Orlin, 1989, "The theory of
//! cyclic transfers"), found by correcting labels.
//!
//! In a chain of objects with different owners, each owner takes the object before hers in place of
//! her own. The gains then add up, so a chain that pays is a path or a cycle of positive weight.

use std::collections::VecDeque;

use crate::{Budget, Decided, Matrix, Weight};

/// How many agents are considered for each object.
const TAKERS: usize = 8;
/// A sweep gives up after looking at each object about this often.
const VISITS: usize = 12;
/// Smaller gains may be rounding errors, which could go round in circles.
const GAIN: f64 = 1e-12;

struct Chains<'a, W> {
    matrix: &'a Matrix<W>,
    exponents: &'a [f64],
    owners: &'a mut [usize],
    bundles: Vec<Vec<usize>>,
    utilities: Vec<W>,
    /// For each object, the gain of the best chain known that frees it, and the object before it.
    labels: Vec<(f64, Option<usize>)>,
    queue: VecDeque<usize>,
    queued: Vec<bool>,
}

/// For each object, the agents who bid most for it at these rates. Those of a market serve better
/// than those of the allocation at hand, whose poorest agents would outbid all others everywhere.
pub fn likely_takers<W: Weight>(matrix: &Matrix<W>, rates: &[f64]) -> Vec<Vec<usize>> {
    let of = |object| {
        let bid = |agent: usize| (rates[agent] * matrix.weight(agent, object).approx(), agent);
        let mut bids = Vec::from_iter((0..rates.len()).map(bid).filter(|bid| bid.0 > 0.0));
        if bids.len() > TAKERS {
            bids.select_nth_unstable_by(TAKERS, |a, b| b.0.total_cmp(&a.0));
        }
        bids.iter().take(TAKERS).map(|bid| bid.1).collect()
    };
    (0..matrix.objects()).map(of).collect()
}

/// Exchanges along chains for as long as that raises the product of the utilities, each to the
/// power of its exponent. They must all be positive.
pub fn exchange_in_cycles<W: Weight>(
    matrix: &Matrix<W>,
    exponents: &[f64],
    takers: &[Vec<usize>],
    owners: &mut [usize],
    budget: &Budget,
) -> Decided<()> {
    let (bundles, utilities, objects) =
        (matrix.bundles(owners), matrix.utilities(owners), owners.len());
    let (labels, queue, queued) =
        (vec![(0.0, None); objects], VecDeque::new(), vec![false; objects]);
    let mut chains =
        Chains { matrix, exponents, owners, bundles, utilities, labels, queue, queued };
    while chains.sweep(takers, budget)? {}
    Ok(())
}

impl<W: Weight> Chains<'_, W> {
    /// The change in the logarithm of the product, if an agent's utility changes by so much.
    #[inline]
    fn gain(&self, agent: usize, change: W) -> f64 {
        let part = change.approx() / self.utilities[agent].approx();
        self.exponents[agent] * if part > -1.0 { part.ln_1p() } else { -1e3 }
    }

    fn label(&mut self, object: usize, label: (f64, Option<usize>)) {
        self.labels[object] = label;
        if !std::mem::replace(&mut self.queued[object], true) {
            self.queue.push_back(object);
        }
    }

    /// Starts each of an agent's objects on a chain of its own.
    fn reset(&mut self, agent: usize) {
        for at in 0..self.bundles[agent].len() {
            let object = self.bundles[agent][at];
            self.label(object, (self.gain(agent, -self.matrix.weight(agent, object)), None));
        }
    }

    /// Returns whether it made any exchange.
    fn sweep(&mut self, takers: &[Vec<usize>], budget: &Budget) -> Decided<bool> {
        let (mut meter, mut improved) = (budget.meter(), false);
        (0..self.bundles.len()).for_each(|agent| self.reset(agent));
        // The chain from its end, each object with the gain of those after it; and who is where.
        let (mut chain, mut places) = (Vec::<(usize, f64)>::new(), vec![None; self.bundles.len()]);
        for _ in 0..VISITS * self.owners.len() {
            let Some(last) = self.queue.pop_front() else { break };
            self.queued[last] = false;
            // Labels may be out of date, so the gains are added up afresh.
            let (mut link, mut open) = (Some((last, 0.0)), (f64::NEG_INFINITY, 0));
            while let Some((object, after)) =
                link.filter(|link| places[self.owners[link.0]].is_none())
            {
                let (owner, row) = (self.owners[object], self.matrix.row(self.owners[object]));
                let from_here = after + self.gain(owner, -row[object]);
                open = if from_here > open.0 { (from_here, chain.len()) } else { open };
                places[owner] = Some(chain.len());
                chain.push((object, after));
                link = self.labels[object]
                    .1
                    .map(|before| (before, after + self.gain(owner, row[before] - row[object])));
            }
            let mut best = (GAIN, None);
            for &taker in &takers[last] {
                let row = self.matrix.row(taker);
                meter.spend(chain.len() + self.bundles[taker].len())?;
                let (gain, first) = match places[taker] {
                    Some(first) => {
                        (chain[first].1 + self.gain(taker, row[last] - row[chain[first].0]), first)
                    }
                    None => (open.0 + self.gain(taker, row[last]), open.1),
                };
                best = if gain > best.0 { (gain, Some((taker, first))) } else { best };
                if places[taker].is_none() {
                    self.extend(last, taker);
                }
            }
            chain.iter().for_each(|link| places[self.owners[link.0]] = None);
            if let Some((taker, first)) = best.1 {
                self.apply(&chain[..=first], taker);
                improved = true;
            }
            chain.clear();
        }
        Ok(improved)
    }

    /// Offers an object to an agent in place of each of hers.
    fn extend(&mut self, offered: usize, agent: usize) {
        let (row, so_far) = (self.matrix.row(agent), self.labels[offered].0);
        let rate = self.exponents[agent] / self.utilities[agent].approx();
        for at in 0..self.bundles[agent].len() {
            let own = self.bundles[agent][at];
            let (change, known) = (row[offered] - row[own], self.labels[own].0 + GAIN);
            // The tangent rules out most offers without a logarithm.
            if so_far + rate * change.approx() > known {
                let gain = so_far + self.gain(agent, change);
                if gain > known {
                    self.label(own, (gain, Some(offered)));
                }
            }
        }
    }

    fn apply(&mut self, chain: &[(usize, f64)], mut taker: usize) {
        let mut involved = vec![taker];
        for &(object, _) in chain {
            let giver = std::mem::replace(&mut self.owners[object], taker);
            self.bundles[giver].retain(|&held| held != object);
            self.bundles[taker].push(object);
            self.utilities[giver] -= self.matrix.weight(giver, object);
            self.utilities[taker] += self.matrix.weight(taker, object);
            involved.push(giver);
            taker = giver;
        }
        involved.into_iter().for_each(|agent| self.reset(agent));
    }
}
