//! The proof that no prices exist: better bundles that, in some mix, cost no more than the budgets.

use std::iter::{self, Sum};
use std::ops::AddAssign;

use num_bigint::BigInt;
use num_traits::{Signed, Zero};

use super::{Evidence, PriceSearch, Rows};
use crate::support::null_space::solution_near;
use crate::{Decided, Weight};

/// Below this share of the largest multiplier, a difference is taken for a solver's noise.
const NOISE: f64 = 1e-7;
/// The largest multiplier, in the roundings that are tried in turn.
const SCALES: [f64; 10] = [1.0, 2.0, 3.0, 4.0, 6.0, 12.0, 60.0, 1e3, 1e6, 1e12];

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bundle {
    pub agent: usize,
    pub objects: Vec<usize>,
}

/// Each bundle is better for its agent than her own, so it must cost more than her budget. Yet no
/// object is in more of them than its owner's entry in `budgets`, and so many budgets add up to no
/// more than those of the bundles' agents, each counted as often as its multiplier says.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Multipliers {
    pub bundles: Vec<(Bundle, BigInt)>,
    pub budgets: Vec<BigInt>,
}

impl<W: Weight> PriceSearch<'_, W> {
    /// Exact multipliers close to the proposed ones, if those are close to a proof.
    pub fn confirm_multipliers(
        &self,
        bundles: Vec<Bundle>,
        proposed: &[f64],
    ) -> Decided<Option<Evidence<W>>> {
        let largest = proposed.iter().copied().fold(0.0, f64::max);
        let (bundles, shares): (Vec<_>, Vec<_>) = (bundles.into_iter().zip(proposed))
            .map(|(bundle, multiplier)| (bundle, multiplier / largest))
            .filter(|(bundle, share)| *share > NOISE && self.is_better(bundle))
            .unzip();
        let loads = self.loads(&bundles, &shares);
        let peaks = self.peaks(&loads);
        let (supply, demand) = self.sides(&bundles, &shares, &peaks, |w| w as f64);
        if supply > demand * (1.0 + 100.0 * NOISE) {
            return Ok(None);
        }
        let mut rounded: Vec<i128> = Vec::new();
        // Multipliers that came as whole numbers are best left as they are.
        for scale in iter::once(largest.min(1e12)).chain(SCALES) {
            rounded = shares.iter().map(|share| i128::from((share * scale + 0.5) as i64)).collect();
            if self.contradict(&bundles, &rounded) {
                return Ok(Some(self.proof(bundles, rounded.into_iter().map(BigInt::from))));
            }
        }
        // The best margin is 0, which leaves no room for rounding: the objects of the greatest load
        // in each bundle must tie exactly, and those loads must add up to the multipliers exactly.
        let column = |object: usize| {
            bundles.iter().map(move |bundle| i128::from(bundle.objects.contains(&object)))
        };
        let entitled = |agent: usize| i128::from(self.entitlements[agent]);
        let mut equations = vec![Vec::from_iter(bundles.iter().map(|b| -entitled(b.agent)))];
        for (agent, (held, peak)) in self.bundles.iter().zip(peaks).enumerate() {
            let mut fullest = held.iter().filter(|&&object| loads[object] > peak - 10.0 * NOISE);
            let Some(&first) = fullest.next() else { continue };
            let terms = column(first).map(|term| term * entitled(agent));
            equations[0].iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            for &object in fullest {
                self.budget.check()?;
                equations.push(column(first).zip(column(object)).map(|(a, b)| a - b).collect());
            }
        }
        let guess: Vec<_> = rounded.into_iter().map(BigInt::from).collect();
        let equations = equations.into_iter().rev();
        let equations = equations.map(|terms| terms.into_iter().map(BigInt::from).collect());
        let exact = solution_near(equations, &guess, self.budget)?;
        Ok(self.contradict(&bundles, &exact).then(|| self.proof(bundles, exact.into_iter())))
    }

    /// The same, for a multiplier per row.
    pub(super) fn refute(&self, rows: &Rows, proposed: &[f64]) -> Decided<Option<Evidence<W>>> {
        let used = rows.iter().zip(proposed).filter(|(_, multiplier)| **multiplier > 0.0);
        let (bundles, proposed): (Vec<_>, Vec<_>) = used
            .map(|(row, &multiplier)| {
                let kept = self.bundles[row.agent].iter().filter(|own| !row.gives.contains(own));
                let mut objects: Vec<_> = kept.chain(row.gets).copied().collect();
                objects.sort_unstable();
                (Bundle { agent: row.agent, objects }, multiplier)
            })
            .unzip();
        self.confirm_multipliers(bundles, &proposed)
    }

    fn is_better(&self, Bundle { agent, objects }: &Bundle) -> bool {
        let worth = objects.iter().map(|&object| self.instance.weight(*agent, object));
        objects.is_sorted_by(|a, b| a < b) && worth.sum::<W>() > self.utilities[*agent]
    }

    fn contradict<T>(&self, bundles: &[Bundle], multipliers: &[T]) -> bool
    where
        T: Clone + Signed + PartialOrd + for<'a> AddAssign<&'a T> + Sum + From<u64>,
    {
        let peaks = self.peaks(&self.loads(bundles, multipliers));
        let (supply, demand) = self.sides(bundles, multipliers, &peaks, T::from);
        demand.is_positive() && !multipliers.iter().any(T::is_negative) && supply <= demand
    }

    /// The most that the bundles can cost together, and what their cost must exceed.
    fn sides<T: Clone + Signed + Sum>(
        &self,
        bundles: &[Bundle],
        multipliers: &[T],
        peaks: &[T],
        number: impl Fn(u64) -> T,
    ) -> (T, T) {
        let money = |(agent, times): (usize, &T)| number(self.entitlements[agent]) * times.clone();
        let buyers = bundles.iter().map(|bundle| bundle.agent);
        (peaks.iter().enumerate().map(money).sum(), buyers.zip(multipliers).map(money).sum())
    }

    fn proof(&self, bundles: Vec<Bundle>, exact: impl Iterator<Item = BigInt>) -> Evidence<W> {
        let exact: Vec<_> = exact.collect();
        let budgets = self.peaks(&self.loads(&bundles, &exact));
        let bundles = bundles.into_iter().zip(exact).filter(|(_, times)| !times.is_zero());
        Evidence::Multipliers(Multipliers { bundles: bundles.collect(), budgets })
    }

    /// For each object, the sum of the multipliers of the bundles that hold it.
    fn loads<T>(&self, bundles: &[Bundle], multipliers: &[T]) -> Vec<T>
    where
        T: Clone + Zero + for<'a> AddAssign<&'a T>,
    {
        let mut loads = vec![T::zero(); self.owners.len()];
        for (bundle, multiplier) in bundles.iter().zip(multipliers) {
            bundle.objects.iter().for_each(|&object| loads[object] += multiplier);
        }
        loads
    }

    /// For each agent, the greatest load among her objects.
    fn peaks<T: Clone + Zero + PartialOrd>(&self, loads: &[T]) -> Vec<T> {
        let mut peaks = vec![T::zero(); self.bundles.len()];
        for (load, &owner) in loads.iter().zip(self.owners) {
            if *load > peaks[owner] {
                peaks[owner] = load.clone();
            }
        }
        peaks
    }
}
