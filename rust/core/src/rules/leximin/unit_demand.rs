//! Leximin where nobody can have two objects, which takes a series of assignment problems.

use std::ops::Range;

use fastrand::Rng;
use num_bigint::BigInt;

use super::LeximinSolver;
use crate::engines::assignment::{MinCostAssignment, NO_OBJECT, Options};
use crate::support::budget::check_memory;
use crate::{Budget, Decided, Weight};

impl<W: Weight> LeximinSolver<'_, W> {
    /// Settles at least the first `ranks` ranks. Each agent's options shrink to those that some
    /// assignment with the settled values uses.
    pub(super) fn settle_by_matching(&mut self, ranks: usize, budget: &Budget) -> Decided<()> {
        let matrix = self.matrix;
        check_memory(2 * size_of::<(usize, i64)>() * matrix.agents() * matrix.objects())?;
        let counted = |agent: usize| self.units[agent] != BigInt::ZERO;
        let wanted =
            |agent, object| (counted(agent) && matrix.weight(agent, object) > W::ZERO).then_some(0);
        let (mut options, quotas) = MinCostAssignment::matching(
            matrix.agents(),
            matrix.objects(),
            wanted,
            &mut budget.meter(),
        )?;
        let (mut floor, mut rng) = (BigInt::from(1), Rng::with_seed(0));
        while self.settled < ranks.min(self.ranks.len()) {
            let mut high = self.ceiling(self.settled) + 1u8;
            while let Some(target) =
                self.some_value(&options, &self.ranks[self.settled].0 + 1..high.clone(), &mut rng)
            {
                let fewer = self.priced(&options, floor.clone()..target.clone(), None);
                if self.assign(&fewer, &quotas, budget)?.is_none() {
                    high = target;
                }
            }
            let value = self.ranks[self.settled].0.clone();
            if self.settled == 0 {
                self.bound = Some(value.clone());
            }
            options = self.priced(&options, floor..value.clone(), None);
            floor = &value + 1;
            options = self.priced(&options, value..floor.clone(), Some(1));
            let assignment = self.assign(&options, &quotas, budget)?;
            assignment.expect("the best so far is a solution").keep_optimal(&mut options);
            self.settle(self.ranks.partition_point(|rank| rank.0 < floor) - self.settled);
        }
        Ok(())
    }

    fn assign(
        &mut self,
        options: &[Options],
        quotas: &[usize],
        budget: &Budget,
    ) -> Decided<Option<MinCostAssignment>> {
        budget.check()?;
        let mut assignment = MinCostAssignment::default();
        if assignment.solve(options, quotas, &mut budget.meter())?.is_none() {
            return Ok(None);
        }
        let mut owners = self.owners.clone();
        assignment.matches().for_each(|(agent, object)| owners[object] = agent);
        self.consider(owners);
        Ok(Some(assignment))
    }

    /// Tells whether an agent's option is an object whose value to her is in the range.
    fn within(&self, agent: usize, values: &Range<BigInt>) -> impl Fn(usize) -> bool {
        let weights = self.need(agent, &values.start)..self.need(agent, &values.end);
        move |level| level != NO_OBJECT && weights.contains(&self.matrix.weight(agent, level - 1))
    }

    /// The options with values in the range cost `cost`, or are left out; the others are free.
    fn priced(
        &self,
        options: &[Options],
        values: Range<BigInt>,
        cost: Option<i64>,
    ) -> Vec<Options> {
        let reprice = |(agent, options): (usize, &Options)| {
            let within = self.within(agent, &values);
            let price =
                |&(level, _): &(usize, i64)| Some((level, if within(level) { cost? } else { 0 }));
            options.iter().filter_map(price).collect()
        };
        options.iter().enumerate().map(reprice).collect()
    }

    /// The value of a random option, among those with values in the range.
    fn some_value(
        &self,
        options: &[Options],
        values: Range<BigInt>,
        rng: &mut Rng,
    ) -> Option<BigInt> {
        let (mut seen, mut chosen) = (0, None);
        for (agent, options) in options.iter().enumerate() {
            let within = self.within(agent, &values);
            for &(level, _) in options.iter().filter(|option| within(option.0)) {
                seen += 1;
                chosen = if rng.usize(..seen) == 0 { Some((agent, level - 1)) } else { chosen };
            }
        }
        chosen.map(|(agent, object)| self.matrix.weight(agent, object).big() * &self.units[agent])
    }
}
