//! The criteria by name, and their exact tests on a whole allocation.

use crate::criteria::envy::{Overlook, envy, improving_swap, shortfall};
use crate::criteria::shares::{self, Share, ShareBounds};
use crate::criteria::{ceei, pareto};
use crate::{Budget, Decided, Instance, Weight, sequences};

/// In order of the cost of a test.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Criterion {
    Proportional,
    Prop1,
    EnvyFree,
    Ef1,
    Efx,
    Efx0,
    SwapOptimal,
    Sequenceable,
    MaxminShare,
    MinmaxShare,
    FractionallyParetoOptimal,
    ParetoOptimal,
    Ceei,
}

impl Criterion {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "proportional" => Self::Proportional,
            "prop1" => Self::Prop1,
            "envy-free" => Self::EnvyFree,
            "ef1" => Self::Ef1,
            "efx" => Self::Efx,
            "efx0" => Self::Efx0,
            "swap-optimal" => Self::SwapOptimal,
            "sequenceable" => Self::Sequenceable,
            "maxmin-share" => Self::MaxminShare,
            "minmax-share" => Self::MinmaxShare,
            "fractionally-pareto-optimal" => Self::FractionallyParetoOptimal,
            "pareto-optimal" => Self::ParetoOptimal,
            "ceei" => Self::Ceei,
            _ => return None,
        })
    }

    /// What a criterion of the envy family overlooks.
    pub fn overlook(self) -> Option<Overlook> {
        match self {
            Self::EnvyFree => Some(Overlook::Nothing),
            Self::Ef1 => Some(Overlook::BestObject),
            Self::Efx => Some(Overlook::AnyValuedObject),
            Self::Efx0 => Some(Overlook::AnyObject),
            _ => None,
        }
    }

    fn share(self) -> Option<Share> {
        match self {
            Self::MaxminShare => Some(Share::Maxmin),
            Self::MinmaxShare => Some(Share::Minmax),
            _ => None,
        }
    }
}

/// A criterion, and the verdict that is asked for.
pub(super) struct Demand<W> {
    criterion: Criterion,
    wanted: bool,
    shares: Vec<ShareBounds<W>>,
}

impl<W: Weight> Demand<W> {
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

    /// A utility that the agent has at least, in every allocation that meets the demand.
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
        let holds = match self.criterion {
            Criterion::Proportional => shortfall(instance, owners, false).is_none(),
            Criterion::Prop1 => shortfall(instance, owners, true).is_none(),
            Criterion::EnvyFree | Criterion::Ef1 | Criterion::Efx | Criterion::Efx0 => {
                self.criterion.overlook().and_then(|what| envy(instance, owners, what)).is_none()
            }
            Criterion::SwapOptimal => improving_swap(instance, owners).is_none(),
            Criterion::Sequenceable => sequences::sequence(instance, owners).is_ok(),
            Criterion::MaxminShare => self.gives(Share::Maxmin, instance, owners, budget)?,
            Criterion::MinmaxShare => self.gives(Share::Minmax, instance, owners, budget)?,
            Criterion::FractionallyParetoOptimal => matches!(
                pareto::fractional(instance, owners, budget)?,
                pareto::Fractional::Weights(_)
            ),
            Criterion::ParetoOptimal => pareto::dominating(instance, owners, budget)?.is_none(),
            Criterion::Ceei => {
                return Ok(ceei::holds(instance, owners, budget).map(|holds| holds == self.wanted));
            }
        };
        Ok(Some(holds == self.wanted))
    }

    fn gives(
        &self,
        share: Share,
        instance: &Instance<W>,
        owners: &[usize],
        budget: &Budget,
    ) -> Decided<bool> {
        for (agent, utility) in instance.utilities(owners).into_iter().enumerate() {
            let ShareBounds { lower, upper, .. } = self.shares[agent];
            let examine = || shares::examine(instance, agent, share, utility, budget);
            if utility < lower || utility < upper && !examine()?.has(share) {
                return Ok(false);
            }
        }
        Ok(true)
    }
}
