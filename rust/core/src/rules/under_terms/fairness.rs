//! Fairness as least utilities: what each agent needs, given what the others hold or may yet hold.

use num_bigint::BigInt;
use num_integer::Integer;

use super::welfare::saturated;
use crate::criteria::envy_under_terms::best_worth;
use crate::engines::exchange::Exchange;
use crate::engines::pair_search::{Domains, Pruning};
use crate::{Problem, Weight};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum EnvyLimit {
    #[default]
    Any,
    UpToOne,
    Free,
}

#[derive(Clone, Debug, Default)]
pub struct Fairness {
    pub envy: EnvyLimit,
    /// The least utility of each agent; or empty.
    pub shares: Vec<i128>,
}

/// An agent who has too little: for her share, or beside another agent.
pub(super) type Grievance = (usize, Option<usize>);

impl From<EnvyLimit> for Fairness {
    fn from(envy: EnvyLimit) -> Self {
        Self { envy, shares: Vec::new() }
    }
}

impl Fairness {
    pub(super) fn grievances(
        &self,
        problem: &Problem,
        assignment: &[Vec<usize>],
    ) -> impl Iterator<Item = Grievance> {
        (0..assignment.len())
            .flat_map(|agent| self.of_agent(problem, assignment, agent, 0..assignment.len()))
    }

    pub(super) fn holds(&self, problem: &Problem, assignment: &[Vec<usize>]) -> bool {
        self.grievances(problem, assignment).next().is_none()
    }

    /// Whether it still holds, now that an exchange has been made.
    pub(super) fn survives(
        &self,
        problem: &Problem,
        made: &Exchange,
        after: &[Vec<usize>],
    ) -> bool {
        let (everyone, traders) = (0..after.len(), Vec::from_iter(made.agents()));
        traders.iter().all(|&a| self.of_agent(problem, after, a, everyone.clone()).next().is_none())
            && (self.envy == EnvyLimit::Any || { everyone }.all(|a| {
                self.of_agent(problem, after, a, traders.iter().copied()).next().is_none()
            }))
    }

    fn of_agent(
        &self,
        problem: &Problem,
        assignment: &[Vec<usize>],
        agent: usize,
        others: impl Iterator<Item = usize>,
    ) -> impl Iterator<Item = Grievance> {
        let utility = problem.utility(agent, &assignment[agent]);
        let burden = assignment[agent].iter().map(|&o| problem.weight(agent, o)).fold(0, i128::min);
        let envies = move |&other: &usize| {
            let need = self.need(problem, (agent, other), &assignment[other], burden);
            other != agent && need.is_some_and(|need| utility < need)
        };
        let lacks_share = self.shares.get(agent).is_some_and(|&share| utility < share);
        let envied = others.take_while(|_| self.envy > EnvyLimit::Any).filter(envies).map(Some);
        lacks_share.then_some(None).into_iter().chain(envied).map(move |other| (agent, other))
    }

    /// Her least utility beside another's bundle, if her own worst chore weighs `burden`.
    fn need(
        &self,
        problem: &Problem,
        pair: (usize, usize),
        bundle: &[usize],
        burden: i128,
    ) -> Option<i128> {
        let (agent, worth) = (pair.0, best_worth(problem, pair.0, bundle)?);
        if self.envy == EnvyLimit::Free {
            return Some(on_her_scale(problem, pair, worth));
        }
        let goods = bundle.iter().filter(|&&object| problem.allows(agent, object));
        let goods = goods.map(|&object| (problem.weight(agent, object), object));
        let rest = match goods.max().filter(|best| best.0 > 0) {
            None => worth,
            Some((weight, _)) if bundle.len() <= problem.terms().max_objects[agent] => {
                worth - weight
            }
            Some((_, best)) => {
                let rest = Vec::from_iter(bundle.iter().copied().filter(|&object| object != best));
                best_worth(problem, agent, &rest)?
            }
        };
        Some(on_her_scale(problem, pair, rest).min(on_her_scale(problem, pair, worth) + burden))
    }

    /// What each agent needs in any allocation that is this fair, and Pareto-optimal if `efficient`.
    pub(super) fn floors(&self, problem: &Problem, efficient: bool) -> Vec<i128> {
        let floor = |agent: usize| {
            let share = self.shares.get(agent).copied();
            let envy_free = [average(problem, agent), best_single(problem, agent, efficient)];
            let envy_free =
                envy_free.into_iter().flatten().filter(|_| self.envy == EnvyLimit::Free);
            envy_free.chain(share).fold(-i128::LIMIT, i128::max)
        };
        (0..problem.agents()).map(floor).collect()
    }

    /// Raises each least utility to what the others' objects call for, and keeps from the others
    /// the objects that would call for too much.
    pub(super) fn tighten(&self, domains: &mut Domains) -> Pruning {
        let (problem, mut bundle) = (domains.problem, Vec::new());
        for agent in (0..problem.agents()).take_while(|_| self.envy > EnvyLimit::Any) {
            let worst_first = domains.ranking(agent).iter().rev().map(|&object| object as usize);
            let is_chore = |&object: &usize| problem.weight(agent, object) < 0;
            let chores = Vec::from_iter(worst_first.take_while(is_chore));
            let barred =
                (0..problem.objects()).filter(|&o| is_chore(&o) && !problem.allows(agent, o));
            let barred = Vec::from_iter(barred.take_while(|_| problem.has_chores()));
            let own = chores.iter().find(|&&chore| domains.state(agent, chore) != Some(false));
            let burden = own.map_or(0, |&chore| problem.weight(agent, chore));
            domains.meter.spend(problem.objects() + problem.agents() * (4 + chores.len()))?;
            for other in (0..problem.agents()).filter(|&other| other != agent) {
                let is_open = |object: &&usize| domains.state(other, **object).is_none();
                if barred.iter().any(|object| is_open(&object)) {
                    continue;
                }
                // The bundle that she would envy least.
                let room = problem.terms().max_objects[other] - domains.held(other).len();
                bundle.clear();
                bundle.extend(
                    domains.held(other).iter().chain(chores.iter().filter(is_open).take(room)),
                );
                let Some(need) = self.need(problem, (agent, other), &bundle, burden) else {
                    continue;
                };
                domains.require(agent, need)?;
                for place in 0..domains.ranking(agent).len() - chores.len() {
                    let good = domains.ranking(agent)[place] as usize;
                    if domains.state(other, good).is_none() {
                        bundle.push(good);
                        let need = self.need(problem, (agent, other), &bundle, burden);
                        bundle.pop();
                        if need.is_none_or(|need| need <= domains.most(agent)) {
                            break;
                        }
                        domains.fix(other, good, false);
                    }
                }
            }
        }
        Ok(())
    }
}

/// The least utility of hers that matches what the other's bundle is worth to her.
fn on_her_scale(problem: &Problem, (agent, other): (usize, usize), worth: i128) -> i128 {
    let shares = &problem.terms().entitlements;
    scaled(worth, shares[agent], shares[other].into())
}

/// Rounded up.
#[inline]
fn scaled(worth: i128, above: u64, below: i128) -> i128 {
    match worth.checked_mul(above.into()) {
        _ if i128::from(above) == below => worth,
        Some(product) => Integer::div_ceil(&product, &below).clamp(-i128::LIMIT, i128::LIMIT),
        None => saturated(&(worth.big() * above).div_ceil(&BigInt::from(below))),
    }
}

/// If she could hold any bundle, having no envy gives her a proportional share of all that goes.
fn average(problem: &Problem, agent: usize) -> Option<i128> {
    let terms = problem.terms();
    terms.max_objects.iter().all(|&most| most <= terms.max_objects[agent]).then_some(())?;
    let mut total = 0i128;
    for (object, weight) in problem.row(agent).enumerate() {
        let copies = match (problem.allows(agent, object), weight < 0) {
            (true, true) => terms.max_owners[object].min(problem.agents()),
            (true, false) => terms.min_owners[object],
            (false, true) => return None,
            (false, false) => 0,
        };
        total = total.checked_add(weight.checked_mul(copies as i128)?)?;
    }
    let all = terms.entitlements.iter().map(|&share| i128::from(share)).sum();
    Some(scaled(total, terms.entitlements[agent], all))
}

/// Having no envy, she must match any object that somebody holds. And if nobody holds it, she may
/// be free to take it for all that she has.
fn best_single(problem: &Problem, agent: usize, efficient: bool) -> Option<i128> {
    let terms = problem.terms();
    let stands_alone = terms.is_one_each() || problem.row(agent).all(|weight| weight >= 0);
    (stands_alone && terms.max_objects[agent] > 0).then_some(())?;
    let may_swap =
        efficient && terms.min_objects[agent] <= 1 && terms.min_owners.iter().all(|&n| n == 0);
    let counts = |&o: &usize| terms.min_owners[o] > 0 || (may_swap && terms.max_owners[o] > 0);
    let objects = (0..problem.objects()).filter(|&o| problem.allows(agent, o)).filter(counts);
    let best = objects.map(|object| problem.weight(agent, object)).max()?;
    let shares = terms.entitlements.iter().copied();
    let holder = if best < 0 { shares.min() } else { shares.max() }?;
    Some(scaled(best, terms.entitlements[agent], holder.into()))
}
