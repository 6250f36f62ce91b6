//! Allocations that meet some criteria and fail others: all of them, one, or the best.

mod bundles;
mod envy_repair;
mod nash_bound;
mod partial;
mod requirement;
mod scale;
mod small_bundles;
mod trades;

use std::sync::Arc;

use num_rational::BigRational;

pub use crate::criteria::Criterion;
use crate::support::budget::check_memory;
use crate::{Budget, Decided, Instance, Owners, Stopped, Weight};
pub use envy_repair::repair_envy;
use nash_bound::NashBound;
use partial::PartialAllocation;
use requirement::Requirement;
pub use small_bundles::ascend_by_bundles;

#[derive(Clone, Debug, Default)]
pub struct Query {
    pub holds: Vec<Criterion>,
    pub fails: Vec<Criterion>,
    /// Visit only one of the allocations that differ by exchanging equal objects or equal agents.
    pub skip_copies: bool,
    pub objective: Option<NashObjective>,
}

/// Asks only for allocations of greater Nash welfare than the last one given to
/// [`Search::set_incumbent`], roughly the best first.
#[derive(Clone, Debug)]
pub struct NashObjective {
    /// What a weight of 1 is worth to each agent.
    pub units: Vec<BigRational>,
    /// No allocation gives more agents than this a positive utility.
    pub most_positive: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    pub owners: Owners,
    /// If not, all is as asked but for CEEI, which needs a linear solver.
    pub settled: bool,
}

impl Found {
    /// `None` if it breaks a requirement.
    fn judged<W: Weight>(
        instance: &Instance<W>,
        owners: Owners,
        requirements: &[Requirement<W>],
        budget: &Budget,
    ) -> Decided<Option<Self>> {
        let mut found = Self { owners, settled: true };
        budget.check()?;
        for requirement in requirements {
            match requirement.is_met(instance, &found.owners, budget)? {
                Some(true) => {}
                Some(false) => return Ok(None),
                None => found.settled = false,
            }
        }
        Ok(Some(found))
    }
}

/// A depth-first search, an object at a time, that can be resumed after each find.
pub struct Search<W> {
    instance: Arc<Instance<W>>,
    requirements: Vec<Requirement<W>>,
    partial: PartialAllocation<W>,
    nash: Option<NashBound>,
    /// The agents yet to try for each object placed and for the next, and where each list starts.
    branches: Vec<(i64, usize)>,
    starts: Vec<usize>,
    /// Steps in this pass; 0 before the first.
    steps: usize,
}

impl<W: Weight> Search<W> {
    /// More would overflow the sums of logarithms.
    const MOST_AGENTS: usize = 1 << 9;
    /// Once a batch holds something, it is handed over after this much work.
    const PATIENCE: usize = 1 << 20;

    pub fn new(instance: Arc<Instance<W>>, query: Query, budget: &Budget) -> Decided<Self> {
        let agents = instance.agents();
        check_memory(agents * (instance.objects() * 128 + agents * 1024))?;
        if query.objective.is_some() && agents > Self::MOST_AGENTS {
            return Err(Stopped::Memory);
        }
        let holding = query.holds.iter().map(|&criterion| (criterion, true));
        let all = holding.chain(query.fails.iter().map(|&criterion| (criterion, false)));
        let mut requirements: Vec<_> = all
            .map(|(criterion, wanted)| Requirement::new(&instance, criterion, wanted, budget))
            .collect();
        requirements.sort_by_key(Requirement::criterion);
        let need = |agent| {
            requirements.iter().map(|d| d.least_utility(&instance, agent)).fold(W::ZERO, W::max)
        };
        let units = query.objective.as_ref().map_or(&[][..], |objective| &objective.units);
        let group = |agent: usize| units.iter().position(|unit| *unit == units[agent]).unwrap_or(0);
        let groups: Vec<usize> = (0..agents).map(group).collect();
        let partial =
            PartialAllocation::new(&instance, &query, (0..agents).map(need).collect(), &groups);
        let nash = query
            .objective
            .map(|objective| NashBound::new(objective.units, objective.most_positive));
        let (branches, starts) = Default::default();
        Ok(Self { instance, requirements, partial, nash, branches, starts, steps: 0 })
    }

    pub fn set_incumbent(&mut self, owners: &[usize]) {
        if let Some(nash) = &mut self.nash {
            nash.set_incumbent(&self.instance.utilities(owners));
        }
    }

    /// Up to `most` further allocations; none when the search is over. After an error it cannot go on.
    pub fn batch(&mut self, most: usize, budget: &Budget) -> Decided<Vec<Found>> {
        let (mut found, mut meter, mut waited) = (Vec::new(), budget.meter(), 0);
        while found.len() < most && waited < Self::PATIENCE {
            let work = self.partial.cells_left() + 16;
            meter.spend(work)?;
            waited += if found.is_empty() { 0 } else { work };
            let Some(&start) = self.starts.last() else {
                let steps = self.steps;
                if steps > 0 && !self.nash.as_mut().is_some_and(|nash| nash.next_pass(steps)) {
                    self.nash = None;
                    break;
                }
                self.steps = 1;
                self.open_node();
                continue;
            };
            self.steps += 1;
            if self.branches.len() == start {
                self.starts.pop();
                self.partial.unplace();
                continue;
            }
            let (_, agent) = self.branches.pop().expect("the list is not empty");
            let promising = self.partial.place(agent) && self.open_node();
            if !promising {
                self.partial.unplace();
            } else if self.partial.cells_left() == 0 {
                found.extend(self.examine(budget)?);
            }
        }
        Ok(found)
    }

    /// Lists the next object's branches, unless no completion can be of interest.
    fn open_node(&mut self) -> bool {
        if !self.partial.propagate() {
            return false;
        }
        let slack = self.nash.as_mut().map_or(Some(i64::MAX), |nash| nash.slack(&self.partial));
        let Some(slack) = slack else { return false };
        self.starts.push(self.branches.len());
        if self.partial.cells_left() > 0
            && self.partial.list_branches(slack, &mut self.branches)
            && let Some(nash) = &mut self.nash
        {
            nash.note_hidden();
        }
        true
    }

    fn examine(&mut self, budget: &Budget) -> Decided<Option<Found>> {
        if self.nash.as_mut().is_some_and(|nash| !nash.wants(&self.partial.utilities)) {
            return Ok(None);
        }
        Found::judged(&self.instance, self.partial.allocation(), &self.requirements, budget)
    }
}
