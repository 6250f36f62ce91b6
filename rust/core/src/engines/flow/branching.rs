//! The greatest weighted sum under all the terms, by branch and bound on clashes that overlap.
//!
//! A node's bound is Lagrangian: at the flow's prices for the objects, each agent who breaks a clash
//! must fall back on the best bundle that she may hold. Where seats are plenty, that is exact.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, ToPrimitive, Zero};

use super::bundle::best_bundle;
use super::dealing::deal;
use super::exact::Exact;
use super::network::{Flow, object_node, useful};
use super::residual::Shortfall;
use super::sums::{Potentials, WeightedSum};
use super::ties::near;
use crate::{Assignment, Budget, Decided, Problem, Weight};

/// The time that a first allocation gets, whatever the budget, where clashes overlap.
const OPENING_SECONDS: f64 = 1.0;

#[derive(Clone, Debug)]
pub struct GreatestSum {
    pub assignment: Assignment,
    /// In any terms, as is the bound.
    pub value: BigRational,
    /// No allocation has a greater value.
    pub bound: BigRational,
    pub proven: bool,
    /// The proof, where a flow gives one.
    pub potentials: Option<Potentials>,
}

/// Why no allocation meets the terms.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Infeasible {
    Shortfall(Shortfall),
    /// The clashes leave this agent no bundle of her `min_objects`.
    Bundle(usize),
    /// Every way of meeting the counts breaks a clash.
    Clashes,
}

/// Some allocation that meets the terms.
pub fn feasible(problem: &Problem, budget: &Budget) -> Decided<Result<Assignment, Infeasible>> {
    if let Some(dealt) = deal(problem) {
        return Ok(Ok(dealt));
    }
    let mut flow = Flow::new(problem);
    if !flow.maximise(|_, _| 0, budget)? {
        return Ok(Err(Infeasible::Shortfall(flow.shortfall())));
    }
    if let Some(assignment) = flow.keep_to_clashes(budget)? {
        return Ok(Ok(assignment));
    }
    for (agent, &least) in problem.terms().min_objects.iter().enumerate() {
        let offers = (0..problem.objects()).map(|object| (object, 0)).collect();
        if best_bundle(problem, agent, &[], offers, least, budget)?.is_none() {
            return Ok(Err(Infeasible::Bundle(agent)));
        }
    }
    Ok(Err(Infeasible::Clashes))
}

/// The greatest sum of utilities times multipliers above 0, with ties broken as in
/// [`Flow::break_ties`]; `None` if the terms cannot be met. Only branching heeds the deadline.
pub fn greatest_sum(
    problem: &Problem,
    multipliers: &[BigRational],
    budget: &Budget,
) -> Decided<Option<GreatestSum>> {
    let (sum, patient) = (WeightedSum::new(problem, multipliers), budget.without_deadline());
    let mut flow = Flow::over(problem, useful(problem));
    if !flow.maximise_sum(&sum, &patient)? {
        return Ok(None);
    }
    let mut potentials = flow.potentials(&sum);
    let mut open = None;
    if !flow.enforces_clashes() {
        let relaxed = sum.total(&flow.assignment());
        let mut search = Search::new(&mut flow, &sum);
        let opening = patient.part(1.0, budget.seconds_left().max(OPENING_SECONDS));
        let stopped = search.dive(&opening).and_then(|()| search.explore(budget)).err();
        let bound = search.root_bound.unwrap_or_else(|| relaxed.clone());
        let (value, best) = match (search.best, stopped) {
            (Some(best), _) => best,
            (None, None) => return Ok(None),
            (None, Some(_)) => match feasible(problem, &patient)? {
                Ok(any) => (sum.total(&any), any),
                Err(_) => return Ok(None),
            },
        };
        potentials.take_if(|_| value.compare(&relaxed).is_lt());
        open = stopped.map(|_| bound);
        flow = near(problem, &best, useful(problem));
        flow.maximise_sum(&sum, &patient)?;
    }
    let assignment = flow.break_ties(&patient)?;
    let value = sum.worth(&sum.total(&assignment));
    let bound = open.map_or_else(|| value.clone(), |bound| sum.worth(&bound));
    let proven = bound.compare(&value).is_le();
    Ok(Some(GreatestSum { assignment, value, bound, proven, potentials }))
}

impl Flow<'_> {
    /// From a flow that is feasible, an allocation with its fixed pairs that breaks no clash.
    pub(super) fn keep_to_clashes(&mut self, budget: &Budget) -> Decided<Option<Assignment>> {
        let (problem, assignment) = (self.problem, self.assignment());
        if assignment.iter().all(|bundle| problem.broken_clash(bundle).is_none()) {
            return Ok(Some(assignment));
        }
        let nothing = WeightedSum::new(problem, &vec![BigRational::zero(); problem.agents()]);
        let mut search = Search::new(self, &nothing);
        search.dive(budget)?;
        search.explore(budget)?;
        Ok(search.best.map(|best| best.1))
    }
}

struct Search<'a, 'b> {
    flow: &'a mut Flow<'b>,
    sum: &'a WeightedSum<'a>,
    /// The pairs fixed on the way to this node.
    trail: Vec<(usize, usize)>,
    best: Option<(BigRational, Assignment)>,
    root_bound: Option<BigRational>,
}

/// A node that may hold a better allocation.
struct Open {
    bound: BigRational,
    /// Each agent who breaks a clash, with an object in it that she had best give up.
    conflicts: Vec<(usize, usize)>,
}

impl<'a, 'b> Search<'a, 'b> {
    fn new(flow: &'a mut Flow<'b>, sum: &'a WeightedSum) -> Self {
        Self { flow, sum, trail: Vec::new(), best: None, root_bound: None }
    }

    /// Settles all the conflicts at once, again and again, for a good first allocation.
    fn dive(&mut self, budget: &Budget) -> Decided<()> {
        while let Some(open) = self.visit(budget)? {
            self.root_bound.get_or_insert(open.bound);
            open.conflicts.into_iter().for_each(|(agent, object)| self.fix(agent, object, false));
        }
        self.undo(0);
        Ok(())
    }

    fn explore(&mut self, budget: &Budget) -> Decided<()> {
        // The length of the trail at each branching, and the pair that its second branch holds.
        let mut pending = Vec::new();
        while self.root_bound.as_ref().is_some_and(|bound| self.is_promising(bound)) {
            if let Some(open) = self.visit(budget)? {
                let (agent, object) = open.conflicts[0];
                pending.push((self.trail.len(), agent, object));
                self.fix(agent, object, false);
            } else if let Some((length, agent, object)) = pending.pop() {
                self.undo(length);
                self.fix(agent, object, true);
                self.bar_clashing(agent);
            } else {
                break;
            }
        }
        self.undo(0);
        Ok(())
    }

    fn visit(&mut self, budget: &Budget) -> Decided<Option<Open>> {
        budget.check()?;
        if !self.flow.maximise_sum(self.sum, budget)? {
            return Ok(None);
        }
        let (problem, assignment) = (self.flow.problem, self.flow.assignment());
        let value = self.sum.total(&assignment);
        let (mut bound, mut conflicts, mut potentials) = (value.clone(), Vec::new(), None);
        for (agent, bundle) in assignment.iter().enumerate() {
            let Some(clash) = problem.broken_clash(bundle) else { continue };
            if !self.is_promising(&bound) {
                return Ok(None);
            }
            let potentials = potentials.get_or_insert_with(|| self.flow.node_potentials(self.sum));
            let Some((loss, fallback)) = self.fallback(agent, bundle, potentials, budget)? else {
                return Ok(None);
            };
            bound = bound.plus(&-loss);
            let spare = |object: &&usize| bundle.contains(object) && !fallback.contains(object);
            let object = problem.terms().clashes[clash].objects.iter().find(spare);
            conflicts.push((agent, *object.expect("her fallback keeps to the clash")));
        }
        if self.sum.error() == 0 {
            bound = bound.numer().div_floor(bound.denom()).into();
        }
        if !self.is_promising(&bound) {
            return Ok(None);
        }
        if conflicts.is_empty() {
            self.best = Some((value, assignment));
            return Ok(None);
        }
        Ok(Some(Open { bound, conflicts }))
    }

    /// Her best bundle at the objects' prices, and at least how much worse it is than `bundle`.
    fn fallback(
        &self,
        agent: usize,
        bundle: &[usize],
        potentials: &[BigRational],
        budget: &Budget,
    ) -> Decided<Option<(BigRational, Vec<usize>)>> {
        let (problem, multiplier) = (self.flow.problem, &self.sum.multipliers[agent]);
        // Gains are on her own scale, made finer, with prices rounded down.
        let room = 124 - problem.objects().ilog2() - 1;
        let shift = room.saturating_sub(problem.largest_weight(agent).bits()).min(32);
        let priced = |object: usize| {
            let potential = &potentials[object_node(object) as usize];
            let weight = problem.weight(agent, object) << shift;
            if potential.is_zero() {
                return Some((weight, false));
            }
            let above = -(potential.numer() * multiplier.denom()) << shift;
            let (price, rest) = above.div_mod_floor(&(potential.denom() * multiplier.numer()));
            Some((
                weight - price.to_i128().filter(|_| price.bits() < room.into())?,
                !rest.is_zero(),
            ))
        };
        let gains: Option<Vec<_>> =
            if multiplier.is_zero() { None } else { (0..problem.objects()).map(priced).collect() };
        // Without prices, keeping much of her bundle disturbs the others least.
        let gain = |o: usize| {
            gains.as_ref().map_or(2 * i128::from(bundle.contains(&o)) - 1, |all| all[o].0)
        };
        let free = |&object: &usize| self.flow.fixed(agent, object).is_none();
        let (loose, held): (Vec<usize>, Vec<usize>) =
            bundle.iter().partition(|&object| free(object));
        if !problem.may_hold(agent, &held) {
            return Ok(None);
        }
        let offers =
            (0..problem.objects()).filter(free).map(|object| (object, gain(object))).collect();
        let least = problem.terms().min_objects[agent];
        let best = best_bundle(problem, agent, &held, offers, least, budget)?;
        Ok(best.map(|(most, fallback)| {
            let now = |gains: Vec<(i128, bool)>| {
                loose.iter().map(|&o| gains[o].0 - i128::from(gains[o].1)).sum::<i128>()
            };
            let lost = gains.map_or(0, |gains| (now(gains) - most).max(0));
            let scale = multiplier.denom() * (BigInt::one() << shift);
            (BigRational::new_raw(multiplier.numer() * lost, scale), fallback)
        }))
    }

    fn is_promising(&self, bound: &BigRational) -> bool {
        self.best.as_ref().is_none_or(|best| bound.compare(&best.0).is_gt())
    }

    fn fix(&mut self, agent: usize, object: usize, held: bool) {
        self.flow.fix(agent, object, Some(held));
        self.trail.push((agent, object));
    }

    /// Keeps her from whatever does not go with the objects that she must hold.
    fn bar_clashing(&mut self, agent: usize) {
        let problem = self.flow.problem;
        let states: Vec<_> = (0..problem.objects()).map(|o| self.flow.fixed(agent, o)).collect();
        let held: Vec<usize> = (0..states.len()).filter(|&o| states[o] == Some(true)).collect();
        for object in (0..states.len()).filter(|&object| states[object].is_none()) {
            if !problem.may_add(agent, &held, object) {
                self.fix(agent, object, false);
            }
        }
    }

    fn undo(&mut self, length: usize) {
        for (agent, object) in self.trail.split_off(length) {
            self.flow.fix(agent, object, None);
        }
    }
}
