//! What is settled at a node of the search, and what follows from it by the terms.

use std::cmp::Reverse;

use crate::engines::flow::{Flow, best_bundle, useful};
use crate::support::budget::Meter;
use crate::{Budget, Problem, Stopped};

/// Why the work on a node ends.
#[derive(Clone, Copy, Debug)]
pub enum Halt {
    /// It holds no allocation that is wanted.
    Empty,
    Stopped(Stopped),
}

pub type Pruning<T = ()> = Result<T, Halt>;

pub(super) struct Checkpoint {
    trail: usize,
    ranges: Vec<(i128, i128)>,
}

pub struct Domains<'a> {
    pub problem: &'a Problem,
    /// For each pair, whether she holds the object; `None` while that is open.
    states: Vec<Option<bool>>,
    trail: Vec<(u32, u32)>,
    held: Vec<Vec<usize>>,
    /// For each object, how many hold it and how many more still may.
    owners: Vec<(usize, usize)>,
    /// For each agent, the number of her open pairs.
    open: Vec<usize>,
    /// For each agent, her least and greatest utility in a wanted allocation.
    ranges: Vec<(i128, i128)>,
    /// For each agent, the objects that she may have, from the best.
    rankings: Vec<Vec<u32>>,
    /// The agents whose pairs or range changed since they were last looked at.
    stale: Vec<bool>,
    changes: u64,
    /// Kept in step with the states, where objects cannot be handed out one by one.
    pub(super) flow: Option<Flow<'a>>,
    pub(super) budget: &'a Budget,
    pub(crate) meter: Meter<'a>,
    scratch: Vec<(usize, i128)>,
}

impl<'a> Domains<'a> {
    pub(super) fn new(problem: &'a Problem, budget: &'a Budget) -> Self {
        let (agents, objects, terms) = (problem.agents(), problem.objects(), problem.terms());
        let (mut states, mut owners) = (vec![Some(false); agents * objects], vec![(0, 0); objects]);
        let ranking = |agent: usize| {
            let mut ranking = Vec::with_capacity(objects);
            for object in (0..objects).filter(|&object| problem.may_add(agent, &[], object)) {
                states[agent * objects + object] = None;
                owners[object].1 += 1;
                ranking.push(object as u32);
            }
            ranking.sort_by_key(|&object| Reverse(problem.weight(agent, object as usize)));
            ranking
        };
        let rankings: Vec<_> = (0..agents).map(ranking).collect();
        let is_separable = terms.clashes.is_empty()
            && terms.max_owners.iter().all(|&most| most <= 1)
            && terms.min_objects.iter().all(|&least| least == 0)
            && terms.max_objects.iter().all(|&most| most >= objects);
        Self {
            problem,
            states,
            trail: Vec::new(),
            held: vec![Vec::new(); agents],
            owners,
            open: rankings.iter().map(Vec::len).collect(),
            ranges: vec![(-1 << 125, 1 << 125); agents],
            rankings,
            stale: vec![true; agents],
            changes: 0,
            flow: (!is_separable).then(|| Flow::new(problem)),
            budget,
            meter: budget.meter(),
            scratch: Vec::new(),
        }
    }

    #[inline]
    pub fn state(&self, agent: usize, object: usize) -> Option<bool> {
        self.states[agent * self.owners.len() + object]
    }

    /// In the order in which they were settled.
    pub fn held(&self, agent: usize) -> &[usize] {
        &self.held[agent]
    }

    pub fn is_settled(&self, agent: usize) -> bool {
        self.open[agent] == 0
    }

    /// How many more may hold an object, at most.
    pub fn copies_left(&self, object: usize) -> usize {
        let (holders, open) = self.owners[object];
        open.min(self.problem.terms().max_owners[object].saturating_sub(holders))
    }

    /// The objects that the terms let her have, from the best.
    pub fn ranking(&self, agent: usize) -> &[u32] {
        &self.rankings[agent]
    }

    #[inline]
    pub fn least(&self, agent: usize) -> i128 {
        self.ranges[agent].0
    }

    #[inline]
    pub fn most(&self, agent: usize) -> i128 {
        self.ranges[agent].1
    }

    /// The pairs that were settled, from the first.
    pub fn trail(&self) -> &[(u32, u32)] {
        &self.trail
    }

    /// A count that grows with each deduction.
    pub(super) fn changes(&self) -> u64 {
        self.changes
    }

    #[inline]
    pub fn require(&mut self, agent: usize, least: i128) -> Pruning {
        if least > self.ranges[agent].0 {
            (self.ranges[agent].0, self.stale[agent]) = (least, true);
            self.changes += 1;
        }
        if least > self.ranges[agent].1 { Err(Halt::Empty) } else { Ok(()) }
    }

    /// Settles a pair, if it is open. An object that she takes bars whatever does not go with it.
    pub fn fix(&mut self, agent: usize, object: usize, holds: bool) {
        if self.state(agent, object).is_some() {
            return;
        }
        self.states[agent * self.owners.len() + object] = Some(holds);
        self.trail.push((agent as u32, object as u32));
        self.owners[object].1 -= 1;
        self.open[agent] -= 1;
        self.stale[agent] = true;
        self.changes += 1;
        if let Some(flow) = &mut self.flow {
            flow.fix(agent, object, Some(holds));
        }
        if !holds {
            return;
        }
        self.held[agent].push(object);
        self.owners[object].0 += 1;
        let (problem, terms) = (self.problem, self.problem.terms());
        if self.owners[object].0 == terms.max_owners[object] {
            (0..problem.agents()).for_each(|other| self.fix(other, object, false));
        }
        if self.held[agent].len() == terms.max_objects[agent] {
            (0..problem.objects()).for_each(|other| self.fix(agent, other, false));
        }
        for clash in problem.clashes_of(object).iter().map(|&at| &terms.clashes[at]) {
            let inside = clash.objects.iter().filter(|&&o| self.state(agent, o) == Some(true));
            if inside.count() == clash.at_most {
                clash.objects.iter().for_each(|&other| self.fix(agent, other, false));
            }
        }
    }

    /// Bars the pairs that add nothing to a utility, where no minimum may call for them.
    pub fn bar_useless(&mut self) {
        let is_useful = useful(self.problem);
        for agent in 0..self.problem.agents() {
            let useless = (0..self.problem.objects()).filter(|&object| !is_useful(agent, object));
            useless.for_each(|object| self.fix(agent, object, false));
        }
    }

    /// Settles a pair, or finds that it has been settled the other way.
    pub fn force(&mut self, agent: usize, object: usize, holds: bool) -> Pruning {
        self.fix(agent, object, holds);
        if self.state(agent, object) == Some(holds) { Ok(()) } else { Err(Halt::Empty) }
    }

    pub(super) fn checkpoint(&self) -> Checkpoint {
        Checkpoint { trail: self.trail.len(), ranges: self.ranges.clone() }
    }

    pub(super) fn restore(&mut self, checkpoint: &Checkpoint) {
        for (agent, object) in self.trail.drain(checkpoint.trail..).rev() {
            let (agent, object) = (agent as usize, object as usize);
            if self.states[agent * self.owners.len() + object].take() == Some(true) {
                self.held[agent].pop();
                self.owners[object].0 -= 1;
            }
            self.owners[object].1 += 1;
            self.open[agent] += 1;
            if let Some(flow) = &mut self.flow {
                flow.fix(agent, object, None);
            }
        }
        self.ranges.copy_from_slice(&checkpoint.ranges);
        self.stale.fill(true);
    }

    pub(super) fn propagate(&mut self) -> Pruning {
        loop {
            let settled = self.changes;
            (0..self.owners.len()).try_for_each(|object| self.fill(object))?;
            for agent in 0..self.open.len() {
                if std::mem::take(&mut self.stale[agent]) {
                    self.reach(agent)?;
                }
            }
            if self.changes == settled {
                return Ok(());
            }
        }
    }

    fn fill(&mut self, object: usize) -> Pruning {
        let ((holders, open), terms) = (self.owners[object], self.problem.terms());
        let least = terms.min_owners[object];
        if holders + open < least {
            return Err(Halt::Empty);
        }
        if open > 0 && (holders + open == least || terms.max_owners[object] == 0) {
            (0..self.open.len()).for_each(|agent| self.fix(agent, object, least > 0));
        }
        Ok(())
    }

    /// Narrows her range to what she can still have, and settles the pairs that it leaves no choice.
    fn reach(&mut self, agent: usize) -> Pruning {
        self.meter.spend(self.rankings[agent].len() + 1)?;
        let (problem, held) = (self.problem, &self.held[agent]);
        let room = problem.terms().max_objects[agent] - held.len();
        let lacking = problem.terms().min_objects[agent].saturating_sub(held.len());
        let (base, mut offers) = (problem.utility(agent, held), std::mem::take(&mut self.scratch));
        let open = self.rankings[agent].iter().map(|&object| object as usize);
        let open = open.filter(|&object| self.state(agent, object).is_none());
        offers.clear();
        offers.extend(open.map(|object| (object, problem.weight(agent, object))));
        if offers.len() < lacking || room < lacking {
            return Err(Halt::Empty);
        }
        let sum = |offers: &[(usize, i128)]| base + offers.iter().map(|o| o.1).sum::<i128>();
        let taken = offers.partition_point(|offer| offer.1 > 0).clamp(lacking, room);
        let chores = offers.len() - offers.partition_point(|offer| offer.1 >= 0);
        let worst = sum(&offers[offers.len() - chores.clamp(lacking, room)..]);
        let best = sum(&offers[..taken]);
        let most = self.within_clashes(agent, &offers, taken)?.map_or(best, |gain| base + gain);
        let (least, most) = (self.least(agent).max(worst), self.most(agent).min(most));
        self.ranges[agent] = (least, most);
        if least > most {
            return Err(Halt::Empty);
        }
        // What she regains in the place of an object that she goes without, or in making room.
        let next = offers.get(taken).map(|offer| offer.1);
        let refill = if taken == lacking { next } else { Some(next.unwrap_or(0).max(0)) };
        let weakest = taken.checked_sub(1).map_or(0, |last| offers[last].1);
        let relief = if taken == room { -weakest } else { (-weakest).max(0) };
        for (place, &(object, weight)) in offers.iter().enumerate() {
            if place < taken && refill.is_none_or(|refill| best - weight + refill < least) {
                self.force(agent, object, true)?;
            } else if place >= taken && best + weight + relief < least {
                self.fix(agent, object, false);
            }
        }
        self.scratch = offers;
        Ok(())
    }

    /// The most that she can add to her bundle, where the first offers would break a clash.
    fn within_clashes(
        &self,
        agent: usize,
        offers: &[(usize, i128)],
        taken: usize,
    ) -> Pruning<Option<i128>> {
        let (problem, held) = (self.problem, &self.held[agent]);
        let bundle = || Vec::from_iter(offers[..taken].iter().map(|o| o.0).chain(held.clone()));
        if problem.terms().clashes.is_empty() || problem.broken_clash(&bundle()).is_none() {
            return Ok(None);
        }
        let least = problem.terms().min_objects[agent];
        let best = best_bundle(problem, agent, held, offers.to_vec(), least, self.budget)?;
        best.map(|best| Some(best.0)).ok_or(Halt::Empty)
    }
}
