//! What a search asks of each allocation.

use crate::criteria::shares::{self, ShareBounds};
use crate::criteria::{Criterion, ceei, pareto};
use crate::{Budget, Decided, Instance, Weight};

/// A criterion, and the verdict that is asked for.
pub(super) struct Requirement<W> {
    criterion: Criterion,
    wanted: bool,
    shares: Vec<ShareBounds<W>>,
}

impl<W: Weight> Requirement<W> {
    pub fn new(
        instance: &Instance<W>,
        criterion: Criterion,
        wanted: bool,
        budget: &Budget,
    ) -> Self {
        // Bounds serve nearly as well as exact shares, so little time goes to closing them.
        let all = |share| shares::all_shares(instance, share, &budget.part(0.1, 1.0));
        Self { criterion, wanted, shares: criterion.share().map(all).unwrap_or_default() }
    }

    pub fn criterion(&self) -> Criterion {
        self.criterion
    }

    /// A utility that the agent has at least, in every allocation that meets the requirement.
    pub fn least_utility(&self, instance: &Instance<W>, agent: usize) -> W {
        let proportional = instance.proportional_share(agent);
        let best_object = instance.weight(agent, instance.ranking(agent)[0] as usize);
        match self.criterion {
            _ if !self.wanted => W::ZERO,
            Criterion::MaxminShare | Criterion::MinmaxShare => self.shares[agent].lower,
            Criterion::Proportional => proportional,
            Criterion::EnvyFree | Criterion::Ceei => proportional.max(best_object),
            Criterion::Prop1 => (proportional - best_object).max(W::ZERO),
            _ => W::ZERO,
        }
    }

    /// `None` when it takes a linear solver to tell.
    pub fn is_met(
        &self,
        instance: &Instance<W>,
        owners: &[usize],
        budget: &Budget,
    ) -> Decided<Option<bool>> {
        // Where the evidence takes longer than the verdict, it is left out.
        let holds = match (self.criterion, self.criterion.share()) {
            (_, Some(share)) => Some(shares::holds(instance, owners, share, &self.shares, budget)?),
            (Criterion::ParetoOptimal, _) => {
                Some(pareto::dominating(instance, owners, budget)?.is_none())
            }
            (Criterion::Ceei, _) => ceei::holds(instance, owners, budget),
            (other, _) => other.check(instance, owners, budget)?.verdict(),
        };
        Ok(holds.map(|holds| holds == self.wanted))
    }
}
