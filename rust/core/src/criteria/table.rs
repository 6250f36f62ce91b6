//! One row for each criterion. Python's `check` and the searches read it.

use super::envy::{UpTo, envy, improving_swap, shortfall};
use super::shares::{self, Share};
use super::{Evidence, ceei, pareto};
use crate::sequences::{sequence, trading_cycle};
use crate::{Budget, Decided, Instance, Weight};
use Evidence::{Cycle, Direct, Envy, Sequence, ShareMissed, Shares, Shortfall};

macro_rules! table {
    (|$instance:ident, $owners:ident, $budget:ident| $($row:ident $name:literal => $check:expr,)*) => {
        /// In order of the cost of a check.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Criterion { $($row),* }

        impl Criterion {
            pub fn named(name: &str) -> Option<Self> {
                match name { $($name => Some(Self::$row),)* _ => None }
            }

            /// ```
            /// use fairpick_core::{Budget, Instance, criteria::Criterion};
            /// let instance = Instance::from_rows(&[[5i64, 1], [4, 2]]).unwrap();
            /// let holds = |c: Criterion| c.check(&instance, &[0, 1], &Budget::unlimited()).unwrap().holds();
            /// assert!(holds(Criterion::Ef1) && !holds(Criterion::EnvyFree));
            /// ```
            pub fn check<W: Weight>(
                self, $instance: &Instance<W>, $owners: &[usize], $budget: &Budget,
            ) -> Decided<Evidence<W>> {
                Ok(match self { $(Self::$row => $check),* })
            }
        }
    };
}

table! { |instance, owners, budget|
    Proportional "proportional" => shortfall(instance, owners, false).map_or(Direct, Shortfall),
    Prop1 "prop1" => shortfall(instance, owners, true).map_or(Direct, Shortfall),
    EnvyFree "envy-free" => envy(instance, owners, UpTo::Nothing).map_or(Direct, Envy),
    Ef1 "ef1" => envy(instance, owners, UpTo::BestObject).map_or(Direct, Envy),
    Efx "efx" => envy(instance, owners, UpTo::AnyValuedObject).map_or(Direct, Envy),
    Efx0 "efx0" => envy(instance, owners, UpTo::AnyObject).map_or(Direct, Envy),
    SwapOptimal "swap-optimal" =>
        improving_swap(instance, owners).map_or(Direct, |swap| Cycle(swap.into(), Vec::new())),
    Sequenceable "sequenceable" => sequence(instance, owners)
        .map_or_else(|stuck| Cycle(trading_cycle(instance, owners, &stuck), stuck), Sequence),
    MaxminShare "maxmin-share" =>
        shares::check(instance, owners, Share::Maxmin, budget)?.map_or_else(ShareMissed, Shares),
    MinmaxShare "minmax-share" =>
        shares::check(instance, owners, Share::Minmax, budget)?.map_or_else(ShareMissed, Shares),
    FractionallyParetoOptimal "fractionally-pareto-optimal" =>
        pareto::fractional(instance, owners, budget)?,
    ParetoOptimal "pareto-optimal" => pareto::check(instance, owners, budget)?,
    Ceei "ceei" => ceei::check(instance, owners, budget)?,
}

impl Criterion {
    /// Whether its check is too quick to need a budget.
    pub fn is_quick(self) -> bool {
        self <= Self::Sequenceable
    }

    /// What a criterion of the envy family leaves out of the envied bundle.
    pub(crate) fn up_to(self) -> Option<UpTo> {
        match self {
            Self::EnvyFree => Some(UpTo::Nothing),
            Self::Ef1 => Some(UpTo::BestObject),
            Self::Efx => Some(UpTo::AnyValuedObject),
            Self::Efx0 => Some(UpTo::AnyObject),
            _ => None,
        }
    }

    pub(crate) fn share(self) -> Option<Share> {
        match self {
            Self::MaxminShare => Some(Share::Maxmin),
            Self::MinmaxShare => Some(Share::Minmax),
            _ => None,
        }
    }
}
