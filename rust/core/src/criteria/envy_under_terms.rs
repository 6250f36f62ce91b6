//! Envy under terms: per unit of entitlement, and only of what an agent could hold herself.

use std::cmp::{Ordering, Reverse};

use num_bigint::BigInt;
use num_rational::BigRational;
use rustc_hash::FxHashMap;

use crate::Problem;

/// The object that is taken away to end an envy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dropped {
    Theirs(usize),
    Own(usize),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Envy {
    pub agent: usize,
    pub towards: usize,
    /// What she lacks, on her own scale and without the dropped object.
    pub amount: BigRational,
    pub dropped: Option<Dropped>,
}

/// Compares `a / a_share` with `b / b_share`.
#[inline]
pub fn compare_per_share(a: i128, a_share: u64, b: i128, b_share: u64) -> Ordering {
    if a_share == b_share {
        return a.cmp(&b);
    }
    match (a.checked_mul(b_share.into()), b.checked_mul(a_share.into())) {
        (Some(left), Some(right)) => left.cmp(&right),
        _ => (BigInt::from(a) * b_share).cmp(&(BigInt::from(b) * a_share)),
    }
}

/// The best part of another's bundle that she may hold and that keeps all her chores in it.
/// That bundle keeps to the clashes, and so does any part of it.
pub fn best_part(problem: &Problem, agent: usize, bundle: &[usize]) -> Option<Vec<usize>> {
    let weight = |object| problem.weight(agent, object);
    let (mut part, mut goods): (Vec<usize>, Vec<usize>) =
        bundle.iter().partition(|&&object| weight(object) < 0);
    part.iter().all(|&chore| problem.allows(agent, chore)).then_some(())?;
    let room = problem.terms().max_objects[agent].checked_sub(part.len())?;
    goods.retain(|&object| problem.allows(agent, object));
    goods.sort_by_key(|&object| Reverse(weight(object)));
    part.extend(goods.into_iter().take(room));
    part.sort_unstable();
    Some(part)
}

/// What the [`best_part`] is worth to her.
#[inline]
pub fn best_worth(problem: &Problem, agent: usize, bundle: &[usize]) -> Option<i128> {
    if bundle.len() > problem.terms().max_objects[agent] {
        return best_part(problem, agent, bundle).map(|part| problem.utility(agent, &part));
    }
    bundle.iter().try_fold(0, |sum, &object| match problem.weight(agent, object) {
        weight if problem.allows(agent, object) => Some(sum + weight),
        weight => (weight >= 0).then_some(sum),
    })
}

/// Her envy of one agent, given her utility. `up_to_one` first drops the object that helps most.
pub fn envy_towards(
    problem: &Problem,
    assignment: &[Vec<usize>],
    (agent, utility): (usize, i128),
    towards: usize,
    up_to_one: bool,
) -> Option<Envy> {
    let shares = &problem.terms().entitlements;
    let envious =
        |own, theirs| compare_per_share(own, shares[agent], theirs, shares[towards]).is_lt();
    let bundle = &assignment[towards];
    let worth = best_worth(problem, agent, bundle).filter(|&worth| envious(utility, worth))?;
    let (mut without_theirs, mut without_own) = (None, None);
    if up_to_one {
        let weight = |object: &usize| problem.weight(agent, *object);
        let allowed = bundle.iter().rev().copied().filter(|&object| problem.allows(agent, object));
        if let Some(good) = allowed.max_by_key(weight).filter(|good| weight(good) > 0) {
            let rest: Vec<_> = bundle.iter().copied().filter(|&object| object != good).collect();
            let worth = best_worth(problem, agent, &rest)?;
            without_theirs = Some((utility, worth, Some(Dropped::Theirs(good))));
        }
        let worst = assignment[agent].iter().copied().min_by_key(weight);
        if let Some(chore) = worst.filter(|chore| weight(chore) < 0) {
            without_own = Some((utility - weight(&chore), worth, Some(Dropped::Own(chore))));
        }
    }
    let ways = || [without_theirs, without_own, Some((utility, worth, None))].into_iter().flatten();
    ways().all(|(own, theirs, _)| envious(own, theirs)).then_some(())?;
    let envy = |(own, theirs, dropped): (i128, i128, _)| {
        let scaled = BigRational::new(BigInt::from(theirs) * shares[agent], shares[towards].into());
        Envy { agent, towards, amount: scaled - BigInt::from(own), dropped }
    };
    ways().map(envy).min_by(|a, b| a.amount.cmp(&b.amount))
}

/// The first envious agent, with her strongest envy. Without one it is envy-free, or EF1.
///
/// ```
/// use fairpick_core::criteria::envy_under_terms::envy;
/// use fairpick_core::model::{Problem, Terms};
///
/// let chores = Problem::from_rows(&[[-1], [-1]], Terms::plain(2, 1)).unwrap();
/// assert_eq!(envy(&chores, &[vec![0], vec![]], false).unwrap().towards, 1);
/// assert_eq!(envy(&chores, &[vec![0], vec![]], true), None);
/// ```
pub fn envy(problem: &Problem, assignment: &[Vec<usize>], up_to_one: bool) -> Option<Envy> {
    let others = representatives(problem, assignment, 1);
    problem.utilities(assignment).into_iter().enumerate().find_map(|own| {
        let envies = others.iter().rev();
        let envies =
            envies.filter_map(|&other| envy_towards(problem, assignment, own, other, up_to_one));
        envies.max_by(|a, b| a.amount.cmp(&b.amount))
    })
}

/// For each agent, whose place she would take if she had to, and the [`best_worth`] of it.
pub fn best_rivals(problem: &Problem, assignment: &[Vec<usize>]) -> Vec<Option<(usize, i128)>> {
    let (others, shares) = (representatives(problem, assignment, 2), &problem.terms().entitlements);
    let best_rival = |agent| {
        (others.iter().rev().filter(|&&other| other != agent))
            .filter_map(|&other| Some((other, best_worth(problem, agent, &assignment[other])?)))
            .max_by(|a, b| compare_per_share(a.1, shares[a.0], b.1, shares[b.0]))
    };
    (0..problem.agents()).map(best_rival).collect()
}

/// The first `each` agents with each bundle and entitlement: many students share few courses.
fn representatives(problem: &Problem, assignment: &[Vec<usize>], each: usize) -> Vec<usize> {
    let mut seen = FxHashMap::default();
    let is_early = |&agent: &usize| {
        let count =
            seen.entry((&assignment[agent], problem.terms().entitlements[agent])).or_insert(0);
        *count += 1;
        *count <= each
    };
    (0..problem.agents()).filter(is_early).collect()
}
