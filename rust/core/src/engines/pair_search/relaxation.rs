//! The Lagrangian bound, with a multiplier on each agent's utility.
//!
//! Subgradient steps in floating point propose the multipliers. The bound is in integers, with
//! every rounding to the safe side.

use super::demand::{Demand, Scale, Side};
use super::{Domains, Goal, Halt, Pruning};
use crate::engines::flow::gain_limit;
use crate::support::logarithm::FRACTION_BITS;
use crate::{Budget, Problem, Weight};

pub struct Relaxation {
    scale: Scale,
    /// Each weight over 2 to its agent's width, rounded up, with 62 bits after the point.
    fractions: Vec<i64>,
    objects: usize,
    pub multipliers: Vec<f64>,
    whole: Vec<i64>,
    side: Side,
    /// The open pairs that the last weighted sum took, and the utilities with them.
    chosen: Vec<(usize, usize)>,
    utilities: Vec<i128>,
    /// The same pairs from each of the last few sums.
    history: Vec<(usize, usize)>,
    sums: usize,
    pub root_bound: Option<i128>,
}

impl Relaxation {
    const REMEMBERED: usize = 8;

    pub fn new(problem: &Problem) -> Self {
        let agents = problem.agents();
        let widths = Vec::from_iter((0..agents).map(|agent| problem.largest_weight(agent).bits()));
        let fraction = |weight: i128, width: u32| match width.checked_sub(62) {
            Some(excess) => -(-weight >> excess) as i64,
            None => (weight << (62 - width)) as i64,
        };
        let row = |(agent, &width)| problem.row(agent).map(move |weight| fraction(weight, width));
        let fractions = widths.iter().enumerate().flat_map(row).collect();
        let shares = &problem.terms().entitlements;
        let share_bits = shares.iter().map(|&share| i128::from(share).bits()).max().unwrap_or(0);
        let bits = gain_limit(problem).ilog2().min(48);
        let log_shift = FRACTION_BITS + share_bits + Scale::HEADROOM - bits;
        let scale = Scale { widths, bits, log_shift };
        let usual_bundle = (problem.objects() as f64 / agents as f64).max(1.0);
        let all: f64 = shares.iter().map(|&share| scale.slope(share)).sum();
        Self {
            multipliers: vec![all / agents as f64 / usual_bundle; agents],
            scale,
            fractions,
            objects: problem.objects(),
            whole: vec![1; agents],
            side: Side::default(),
            chosen: Vec::new(),
            utilities: vec![0; agents],
            history: Vec::new(),
            sums: 0,
            root_bound: None,
        }
    }

    /// Lowers the bound for some steps, and settles the pairs that would break it. At the root it
    /// is given a `trial` to end within. True if the goal has come to want something else.
    pub fn bound(
        &mut self,
        domains: &mut Domains,
        goal: &mut dyn Goal,
        demand: &Demand,
        steps: usize,
        trial: Option<&Budget>,
    ) -> Pruning<bool> {
        let mut direction = vec![0.0; self.whole.len()];
        let (mut best, mut slack) = ((i128::MAX, self.multipliers.clone()), 0);
        let (mut radius, shrink) = if trial.is_some() { (0.7, 0.93) } else { (0.3, 0.6) };
        let mut has_moved = false;
        (self.sums, _) = (0, self.history.clear());
        for step in 0..steps {
            slack = self.slack(domains, demand)?;
            if let (Demand::Product { least, .. }, Some(_)) = (demand, trial) {
                let bound = least + ((slack.max(0) + 1) << self.scale.log_shift);
                self.root_bound = Some(self.root_bound.map_or(bound, |known| known.min(bound)));
            }
            if slack < 0 {
                return Err(Halt::Empty);
            }
            has_moved |= self.offer(domains, goal)?;
            if steps - step <= Self::REMEMBERED {
                self.history.extend(&self.chosen);
                self.sums += 1;
            }
            if slack < best.0 {
                best.0 = slack;
                best.1.copy_from_slice(&self.multipliers);
            } else {
                radius *= shrink;
            }
            let is_late = trial.is_some_and(|trial| trial.check().is_err());
            if step + 1 == steps || is_late || !self.step(demand, slack, radius, &mut direction) {
                break;
            }
        }
        self.multipliers = best.1;
        if slack > best.0 {
            slack = self.slack(domains, demand)?;
        }
        if self.sums == 0 {
            self.history.extend(&self.chosen);
            self.sums = 1;
        }
        self.settle(domains, demand, slack)?;
        Ok(has_moved)
    }

    /// A weighty pair that some of the last sums took and others did not. `None` if none is open.
    pub fn branching_pair(&mut self, domains: &Domains) -> Option<(usize, usize)> {
        self.history.retain(|&(agent, object)| domains.state(agent, object).is_none());
        self.history.sort_unstable();
        let urgency = |run: &&[(usize, usize)]| {
            let often = run.len() as f64 / self.sums as f64;
            let size = self.gain(run[0].0, run[0].1).abs() as f64;
            (size * often * (1.25 - often)) as i64
        };
        let weighty = self.history.chunk_by(|a, b| a == b).max_by_key(urgency);
        weighty.map(|run| run[0]).or_else(|| {
            let agents = (0..self.whole.len()).filter(|&agent| !domains.is_settled(agent));
            let pairs = agents.flat_map(|agent| (0..self.objects).map(move |o| (agent, o)));
            let open = pairs.filter(|&(agent, object)| domains.state(agent, object).is_none());
            open.max_by_key(|&(agent, object)| self.gain(agent, object).abs())
        })
    }

    /// A pair's weight times its agent's multiplier, rounded up.
    #[inline]
    fn gain(&self, agent: usize, object: usize) -> i64 {
        let fraction = self.fractions[agent * self.objects + object];
        -((-i128::from(fraction) * i128::from(self.whole[agent])) >> 62) as i64
    }

    /// By how much the greatest weighted sum exceeds what the demand takes.
    fn slack(&mut self, domains: &mut Domains, demand: &Demand) -> Pruning<i128> {
        let (problem, largest) = (domains.problem, (1i64 << self.scale.bits) as f64);
        domains.meter.spend(self.fractions.len())?;
        for (whole, multiplier) in self.whole.iter_mut().zip(&mut self.multipliers) {
            *multiplier = multiplier.clamp(1.0, largest);
            *whole = *multiplier as i64;
        }
        let mut chosen = std::mem::take(&mut self.chosen);
        chosen.clear();
        if let Some(flow) = &mut domains.flow {
            if !flow.maximise(|agent, object| self.gain(agent, object), domains.budget)? {
                return Err(Halt::Empty);
            }
            chosen.extend(flow.free_pairs().filter(|pair| pair.2).map(|pair| (pair.0, pair.1)));
        } else {
            let open = (0..self.objects).filter(|&object| domains.copies_left(object) > 0);
            chosen.extend(open.filter_map(|object| Some((self.bids(domains, object).0?, object))));
        }
        self.utilities.fill(0);
        let held = |agent| domains.held(agent).iter().map(move |&object| (agent, object));
        let mut sum = 0;
        for (agent, object) in (0..problem.agents()).flat_map(held).chain(chosen.iter().copied()) {
            self.utilities[agent] += problem.weight(agent, object);
            sum += i128::from(self.gain(agent, object));
        }
        self.chosen = chosen;
        self.scale.side(domains, demand, &self.whole, &mut self.side);
        Ok(sum + self.side.surplus)
    }

    /// Who gains most from a single copy, that gain, and the next. Nobody at all gains 0.
    #[inline]
    fn bids(&self, domains: &Domains, object: usize) -> (Option<usize>, i64, i64) {
        let unsold = if domains.problem.terms().min_owners[object] == 0 { 0 } else { i64::MIN / 2 };
        let mut bids = (None, unsold, unsold);
        for agent in (0..self.whole.len()).filter(|&agent| domains.state(agent, object).is_none()) {
            let gain = self.gain(agent, object);
            bids = if gain > bids.1 {
                (Some(agent), gain, bids.1)
            } else {
                (bids.0, bids.1, bids.2.max(gain))
            };
        }
        bids
    }

    fn offer(&self, domains: &Domains, goal: &mut dyn Goal) -> Pruning<bool> {
        let agents = 0..self.whole.len();
        if agents.clone().any(|agent| self.utilities[agent] < domains.least(agent)) {
            return Ok(false);
        }
        let mut assignment = Vec::from_iter(agents.map(|agent| domains.held(agent).to_vec()));
        self.chosen.iter().for_each(|&(agent, object)| assignment[agent].push(object));
        assignment.iter_mut().for_each(|bundle| bundle.sort_unstable());
        let fits = assignment.iter().all(|bundle| domains.problem.broken_clash(bundle).is_none());
        Ok(fits && goal.offer(assignment, &self.utilities)?)
    }

    /// Polyak's step on the multipliers' logarithms, within a radius. False if there is none.
    fn step(&mut self, demand: &Demand, slack: i128, radius: f64, direction: &mut [f64]) -> bool {
        // Without a product only the multipliers' ratios matter, so their sum is kept.
        let is_homogeneous = matches!(demand, Demand::Rises(_));
        let (total, slack) = (self.multipliers.iter().sum::<f64>(), slack.approx());
        let mean = if is_homogeneous { slack / total } else { 0.0 };
        let (mut descent, mut steepest) = (0.0, 0f64);
        for (agent, direction) in direction.iter_mut().enumerate() {
            let excess = (self.utilities[agent] - self.side.wanted[agent]).approx();
            *direction =
                0.4 * *direction + excess / (1i128 << self.scale.widths[agent]).approx() - mean;
            descent += self.multipliers[agent] * *direction * *direction;
            steepest = steepest.max(-*direction);
        }
        if descent < total * 1e-24 {
            return false;
        }
        let length = (1.5 * (slack + total * 1e-6) / descent).min(radius / steepest.max(1e-12));
        for (multiplier, direction) in self.multipliers.iter_mut().zip(direction) {
            *multiplier *= (-length * *direction).max(-radius).exp();
        }
        if is_homogeneous {
            let factor = total / self.multipliers.iter().sum::<f64>();
            self.multipliers.iter_mut().for_each(|multiplier| *multiplier *= factor);
        }
        true
    }

    /// Reduced-cost fixing, for the last weighted sum.
    fn settle(&self, domains: &mut Domains, demand: &Demand, slack: i128) -> Pruning {
        let mut settled = Vec::new();
        let is_ruinous = |loss: i64| i128::from(loss) > slack;
        if let Some(flow) = &domains.flow {
            let loss = |agent, object| flow.reduced_cost(agent, object).unwrap_or(0);
            settled.extend(flow.free_pairs().filter(|pair| is_ruinous(loss(pair.0, pair.1))));
        } else {
            for object in (0..self.objects).filter(|&object| domains.copies_left(object) > 0) {
                let (winner, best, next) = self.bids(domains, object);
                for agent in (0..self.whole.len()).filter(|&a| domains.state(a, object).is_none()) {
                    let wins = winner == Some(agent);
                    if is_ruinous(best - if wins { next } else { self.gain(agent, object) }) {
                        settled.push((agent, object, wins));
                    }
                }
            }
        }
        if let Demand::Product { unit_logs, .. } = demand {
            for (agent, factors) in self.whole.iter().copied().zip(unit_logs.clone()).enumerate() {
                if let Some(utility) = self.scale.too_little(domains, agent, factors, slack) {
                    domains.require(agent, utility + 1)?;
                }
            }
        }
        settled
            .into_iter()
            .try_for_each(|(agent, object, holds)| domains.force(agent, object, holds))
    }
}
