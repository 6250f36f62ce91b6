//! The way into the search over bundles, for the instances and criteria that suit it.

use num_bigint::BigInt;

use super::bundles::{self, Conditions, Mask};
use super::requirement::Requirement;
use super::trades::TradeClass;
use super::{Criterion, Found};
use crate::{Budget, Decided, Instance, Owners, Stopped, Weight};

/// With more objects to an agent, too many bundles lose little, and envy is rare anyway.
const MOST_OBJECTS_EACH: usize = 6;

/// Adds to `found` allocations that meet the criteria, of ever greater Nash welfare than the
/// incumbent's, up to the greatest. One that is not settled raises no bar for those after it.
///
/// It stops for lack of memory where the bundles are too large to list, or an agent may be left
/// with nothing. [`Search`](super::Search) has no such limits.
///
/// ```
/// use fairpick_core::search::{Criterion, ascend_by_bundles};
/// let instance = fairpick_core::Instance::from_rows(&[[5, 4, 0], [9, 1, 1]]).unwrap();
/// let mut found = Vec::new();
/// ascend_by_bundles(&instance, &[Criterion::EnvyFree], None, &mut found, &Default::default()).unwrap();
/// assert!(found.is_empty());
/// ```
pub fn ascend_by_bundles(
    instance: &Instance<i64>,
    holds: &[Criterion],
    incumbent: Option<&[usize]>,
    found: &mut Vec<Found>,
    budget: &Budget,
) -> Decided<()> {
    let agents = 0..instance.agents();
    let is_valued = |&object: &usize| agents.clone().any(|i| instance.weight(i, object) > 0);
    let valued = Vec::from_iter((0..instance.objects()).filter(is_valued));
    if valued.len() > (MOST_OBJECTS_EACH * agents.len()).min(Mask::BITS as usize)
        || valued.len() < agents.len()
        // Only EFX0 can tell who holds an object that nobody values.
        || holds.contains(&Criterion::Efx0)
    {
        return Err(Stopped::Memory);
    }
    let require = |&criterion| Requirement::new(instance, criterion, true, budget);
    let mut requirements = Vec::from_iter(holds.iter().map(require));
    requirements.sort_by_key(Requirement::criterion);
    let need = |agent| requirements.iter().map(|r| r.least_utility(instance, agent)).max();
    let needs = agents.clone().map(|agent| need(agent).filter(|&need| need > 0));
    let has_prices = holds.contains(&Criterion::Ceei);
    let conditions = Conditions {
        needs: needs.collect::<Option<_>>().ok_or(Stopped::Memory)?,
        envy_free: has_prices || holds.contains(&Criterion::EnvyFree),
        has_prices,
        ruled_out: TradeClass::by(holds),
    };
    let weights = agents.flat_map(|i| valued.iter().map(move |&o| instance.weight(i, o)));
    let part = Instance::new(weights.collect(), valued.len()).expect("it is part of an instance");
    let product = |owners| instance.utilities(owners).into_iter().map(Weight::big).product();
    let mut judge = |of_valued: Owners| {
        let mut owners = vec![0; instance.objects()];
        valued.iter().zip(of_valued).for_each(|(&object, owner)| owners[object] = owner);
        let judged = Found::judged(instance, owners, &requirements, budget)?;
        let is_accepted = judged.as_ref().is_some_and(|judged| judged.settled);
        found.extend(judged);
        Ok(is_accepted)
    };
    let record = incumbent.map_or(BigInt::ZERO, product);
    bundles::maximise(&part, &conditions, record, &mut judge, budget)
}
