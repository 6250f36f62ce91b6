//! One agent's best bundle under clashes.

use std::cmp::Reverse;

use crate::support::budget::Meter;
use crate::{Budget, Decided, Problem};

/// Adds to `held` the offered objects of the greatest total gain, so that she has at least `least`
/// and may hold them all. Gives that gain and the bundle, or `None` if there is no such bundle.
pub fn best_bundle(
    problem: &Problem,
    agent: usize,
    held: &[usize],
    mut offers: Vec<(usize, i128)>,
    least: usize,
    budget: &Budget,
) -> Decided<Option<(i128, Vec<usize>)>> {
    offers.retain(|&(object, _)| problem.may_add(agent, held, object));
    offers.sort_by_key(|&(_, gain)| Reverse(gain));
    let meter = budget.meter();
    let mut search = Search { problem, agent, least, bundle: held.to_vec(), best: None, meter };
    search.extend(&offers, 0)?;
    Ok(search.best)
}

struct Search<'a> {
    problem: &'a Problem,
    agent: usize,
    least: usize,
    bundle: Vec<usize>,
    best: Option<(i128, Vec<usize>)>,
    meter: Meter<'a>,
}

impl Search<'_> {
    /// Each offer fits the bundle as it stands, and the best come first.
    fn extend(&mut self, offers: &[(usize, i128)], gained: i128) -> Decided<()> {
        let lacking = self.least.saturating_sub(self.bundle.len());
        if lacking == 0 && self.is_beaten_by(gained) {
            let mut bundle = self.bundle.clone();
            bundle.sort_unstable();
            self.best = Some((gained, bundle));
        }
        for (at, &(object, gain)) in offers.iter().enumerate() {
            self.meter.spend(4 * offers.len())?;
            if !self
                .bound(&offers[at..], lacking)
                .is_some_and(|most| self.is_beaten_by(gained + most))
            {
                break;
            }
            self.bundle.push(object);
            let fits =
                |offer: &&(usize, i128)| self.problem.may_add(self.agent, &self.bundle, offer.0);
            let rest: Vec<_> = offers[at + 1..].iter().filter(fits).copied().collect();
            self.extend(&rest, gained + gain)?;
            self.bundle.pop();
        }
        Ok(())
    }

    fn is_beaten_by(&self, gain: i128) -> bool {
        self.best.as_ref().is_none_or(|best| gain > best.0)
    }

    /// The best gain if each offer counted against one clash only, which the greedy choice attains.
    fn bound(&self, offers: &[(usize, i128)], lacking: usize) -> Option<i128> {
        let terms = self.problem.terms();
        let room = terms.max_objects[self.agent] - self.bundle.len();
        let (mut charged, mut taken, mut total) = (Vec::new(), 0, 0);
        for &(object, gain) in offers {
            if taken == room || (taken >= lacking && gain <= 0) {
                break;
            }
            if let Some(&clash) = self.problem.clashes_of(object).first() {
                if charged.iter().filter(|&&other| other == clash).count()
                    == terms.clashes[clash].at_most
                {
                    continue;
                }
                charged.push(clash);
            }
            (taken, total) = (taken + 1, total + gain);
        }
        (taken >= lacking).then_some(total)
    }
}
