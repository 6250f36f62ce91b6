//! The exact search, in stages that each raise one part of the welfare.

use std::collections::VecDeque;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::aim::{Aim, Level};
use super::counting::{is_lorenz_dominant, most_goods};
use super::fairness::Fairness;
use super::heuristics::Heuristics;
use super::welfare::{Measure, Welfare, positive};
use crate::criteria::pareto::under_terms::dominating;
use crate::engines::pair_search::{Demand, Domains, Goal, Halt, PairSearch, Pruning};
use crate::support::logarithm::{ONE, exp_ceiling, ln_floor};
use crate::{Assignment, Budget, Decided};

const REMEMBERED_IMPROVEMENTS: usize = 64;
const LONGEST_LOGARITHM: i64 = 100_000;
const BISECTIONS: usize = 8;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Efficiency {
    #[default]
    Any,
    /// No swap is better for both sides. This only prunes: it is for a `test` that implies it.
    SwapOptimal,
    ParetoOptimal,
}

/// A condition of the caller's. `None` is undecided.
pub type Test<'a> = &'a dyn Fn(&Assignment) -> Decided<Option<bool>>;

/// The allocations to choose from. They must treat identical agents alike, and identical objects.
#[derive(Default)]
pub struct Wanted<'a> {
    pub fairness: Fairness,
    pub efficiency: Efficiency,
    pub test: Option<Test<'a>>,
    /// Whether the first one will do.
    pub any_one: bool,
}

#[derive(Clone, Debug)]
pub struct Outcome {
    pub best: Option<Assignment>,
    /// Whether no wanted allocation is better; without a `best`, whether there is none.
    pub proven: bool,
    /// Short of a proof, a bound on the least value, or on the product of as many agents above 0.
    pub bound: Option<BigRational>,
}

/// The wanted allocation of the greatest welfare, from a `start` that is wanted. It gives up before
/// its time if it is making no headway.
///
/// ```
/// use fairpick_core::model::{Problem, Terms};
/// use fairpick_core::rules::under_terms::{EnvyLimit, Measure, Wanted, Welfare, optimise};
///
/// let terms = Terms { max_objects: vec![3, 3], ..Terms::plain(2, 6) };
/// let problem = Problem::from_rows(&[[1, 1, 1, 0, 0, 0], [2, 2, 2, 1, 1, 1]], terms).unwrap();
/// let units = vec![num_bigint::BigInt::from(1).into(); 2];
/// let (nash, budget) = (Welfare::new(&problem, Measure::Nash, &units), Default::default());
/// let utilities = |wanted| problem.utilities(&optimise(&nash, &wanted, None, &budget).best.unwrap());
/// assert_eq!(utilities(Wanted::default()), [3, 3]);
/// assert_eq!(utilities(Wanted { fairness: EnvyLimit::UpToOne.into(), ..Wanted::default() }), [2, 4]);
/// ```
pub fn optimise(
    welfare: &Welfare,
    wanted: &Wanted,
    start: Option<Assignment>,
    budget: &Budget,
) -> Outcome {
    let problem = welfare.problem;
    let mut goal = Ascent {
        welfare,
        wanted,
        budget,
        floors: wanted.fairness.floors(problem, wanted.efficiency == Efficiency::ParetoOptimal),
        record: start.map(|start| (problem.utilities(&start), start)),
        stage: Stage::Positive,
        aim: Aim::Levels(Vec::new()),
        most_positive: problem.agents(),
        improvements: VecDeque::new(),
        heuristics: None,
        has_doubt: false,
        bound: None,
    };
    let proven = goal.run().is_ok() && !goal.has_doubt;
    let bound = goal.bound.filter(|_| !goal.has_doubt);
    Outcome { best: goal.record.map(|record| record.1), proven, bound }
}

#[derive(Clone, Copy)]
enum Stage {
    /// More agents above 0.
    Positive,
    Product,
    /// With so many of the lowest values settled, fewer agents at the next.
    Leximin(usize),
}

struct Ascent<'a> {
    welfare: &'a Welfare<'a>,
    wanted: &'a Wanted<'a>,
    budget: &'a Budget,
    floors: Vec<i128>,
    record: Option<(Vec<i128>, Assignment)>,
    stage: Stage,
    aim: Aim,
    most_positive: usize,
    /// Utilities that some allocations give, which rule out any that they dominate.
    improvements: VecDeque<Vec<i128>>,
    heuristics: Option<Heuristics<'a>>,
    /// Whether an allocation was passed over because a test of it was undecided.
    has_doubt: bool,
    bound: Option<BigRational>,
}

impl Ascent<'_> {
    fn run(&mut self) -> Decided<()> {
        let (welfare, problem) = (self.welfare, self.welfare.problem);
        let mut search = PairSearch::new(problem, welfare.units, self.budget)?;
        // A copy that is nothing to its holder can still, as a chore, put others off her bundle.
        if !problem.has_chores() {
            search.domains.bar_useless();
        }
        let Some(tops) = search.tops()? else { return Ok(()) };
        if let Some((utilities, _)) = &self.record
            && (*utilities == tops || is_lorenz_dominant(welfare, utilities, self.budget)?)
        {
            return Ok(());
        }
        // The floors alone often settle it, and cost less than comparing each agent with each.
        if self.record.is_none() && search.refutes(&mut Probe(self.floors.clone())) == Ok(true) {
            return Ok(());
        }
        self.most_positive = most_goods(problem, 1, self.budget)?;
        match welfare.measure {
            Measure::Nash => self.raise_product(&mut search),
            Measure::Leximin => self.raise_levels(&mut search, &tops),
        }
    }

    fn enter(&mut self, stage: Stage, search: &mut PairSearch) -> Decided<()> {
        self.stage = stage;
        self.take_aim();
        search.run(self)
    }

    fn raise_product(&mut self, search: &mut PairSearch) -> Decided<()> {
        self.enter(Stage::Positive, search)?;
        if self.record.is_none() || self.wanted.any_one {
            return Ok(());
        }
        self.enter(Stage::Product, search).inspect_err(|_| {
            let (welfare, record) = (self.welfare, self.record.iter().flat_map(|record| &record.0));
            let own = welfare.logarithm(record.copied().enumerate()).1;
            self.bound = search.product_bound().and_then(|log| product_at_least(log.max(own)));
        })
    }

    fn raise_levels(&mut self, search: &mut PairSearch, tops: &[i128]) -> Decided<()> {
        let (welfare, mut settled) = (self.welfare, 0);
        while settled < tops.len() {
            let outcome = self.enter(Stage::Leximin(settled), search);
            let Some((utilities, _)) = &self.record else { return outcome };
            if self.wanted.any_one {
                return Ok(());
            }
            let values = welfare.sorted_values(utilities);
            if outcome.is_err() {
                let top = if settled > 0 {
                    values[0].clone()
                } else {
                    welfare.sorted_values(tops).swap_remove(0)
                };
                let bound = self.bisect(search, values[0].clone(), top);
                self.bound = Some(BigRational::new(bound, welfare.denominator.clone()));
                return outcome;
            }
            settled = values.partition_point(|value| *value <= values[settled]);
        }
        Ok(())
    }

    /// Lowers a bound on the least value, as far as the relaxation alone can.
    fn bisect(&mut self, search: &mut PairSearch, mut low: BigInt, mut high: BigInt) -> BigInt {
        let patience = self.budget.part(0.2, 1.0);
        for _ in 0..BISECTIONS {
            if low >= high || patience.check().is_err() {
                break;
            }
            let middle = &high - (&high - &low) / 2;
            let mut probe = Probe(self.welfare.thresholds(&middle));
            if search.refutes(&mut probe) == Ok(true) { high = middle - 1 } else { low = middle }
        }
        high
    }

    fn take_aim(&mut self) {
        let (welfare, agents) = (self.welfare, self.floors.len());
        let Some((record, _)) = &self.record else { return };
        self.aim = match self.stage {
            Stage::Positive => Aim::Levels(vec![Level {
                thresholds: vec![1; agents],
                count: positive(record) + 1,
            }]),
            Stage::Product => Aim::Product(record.clone()),
            Stage::Leximin(settled) => {
                let values = welfare.sorted_values(record);
                let level = |value: &BigInt, more: usize| Level {
                    thresholds: welfare.thresholds(value),
                    count: agents - values.partition_point(|other| other < value) + more,
                };
                // The levels that are settled stay as they were made.
                let mut levels = match &mut self.aim {
                    Aim::Levels(levels) => std::mem::take(levels),
                    Aim::Product(_) => Vec::new(),
                };
                levels.truncate(values[..settled].chunk_by(BigInt::eq).count());
                levels.extend([level(&values[settled], 0), level(&(&values[settled] + 1), 1)]);
                Aim::Levels(levels)
            }
        };
    }

    /// Whether the last level has more agents above 0 than there can be.
    fn asks_too_many(&self) -> bool {
        let Aim::Levels(levels) = &self.aim else { return false };
        levels.last().is_some_and(|last| last.thresholds[0] > 0 && last.count > self.most_positive)
    }

    fn is_known_dominated(&self, utility: impl Fn(usize) -> i128) -> bool {
        self.improvements.iter().any(|better| {
            let pairs = || better.iter().enumerate().map(|(agent, &more)| (utility(agent), more));
            pairs().all(|(own, more)| own <= more) && pairs().any(|(own, more)| own < more)
        })
    }

    /// Makes it the record, or else an improvement of it, if that is wanted and better.
    fn consider(&mut self, mut assignment: Assignment) -> Decided<bool> {
        let (welfare, problem, wanted) = (self.welfare, self.welfare.problem, self.wanted);
        loop {
            let utilities = problem.utilities(&assignment);
            let is_beaten =
                |record: &(Vec<i128>, _)| welfare.compare(&utilities, &record.0).is_le();
            if self.record.as_ref().is_some_and(is_beaten)
                || self.is_known_dominated(|agent| utilities[agent])
                || !wanted.fairness.holds(problem, &assignment)
            {
                return Ok(false);
            }
            let mut verdict = Some(true);
            if wanted.efficiency == Efficiency::ParetoOptimal {
                let part = self.budget.part(0.3, f64::INFINITY);
                match dominating(problem, &assignment, welfare.units, &part) {
                    Ok(Some(exchange)) => {
                        exchange.toggle(&mut assignment);
                        self.improvements.truncate(REMEMBERED_IMPROVEMENTS);
                        self.improvements.push_front(problem.utilities(&assignment));
                        continue;
                    }
                    Ok(None) => {}
                    Err(_) => verdict = None,
                }
            }
            if let (Some(test), Some(true)) = (wanted.test, verdict) {
                verdict = test(&assignment)?;
            }
            self.has_doubt |= verdict.is_none();
            if verdict == Some(true) {
                self.record = Some((utilities, assignment));
            }
            return Ok(verdict == Some(true));
        }
    }
}

impl Goal for Ascent<'_> {
    fn tighten(&mut self, domains: &mut Domains) -> Pruning {
        if (self.wanted.any_one && self.record.is_some())
            || self.asks_too_many()
            || self.is_known_dominated(|agent| domains.most(agent))
            || has_improving_swap(domains, self.wanted.efficiency)?
        {
            return Err(Halt::Empty);
        }
        self.floors.iter().enumerate().try_for_each(|(agent, &u)| domains.require(agent, u))?;
        self.aim.tighten(self.welfare, domains)?;
        self.wanted.fairness.tighten(domains)
    }

    fn demand(&mut self, domains: &Domains) -> Pruning<Demand> {
        Ok(self.aim.demand(self.welfare, domains))
    }

    fn offer(&mut self, assignment: Assignment, _: &[i128]) -> Decided<bool> {
        if !self.consider(assignment.clone())? {
            return Ok(false);
        }
        if !self.wanted.any_one {
            let heuristics = self.heuristics.get_or_insert_with(|| Heuristics::new(self.welfare));
            let higher = heuristics.climb(assignment, &self.wanted.fairness, self.budget);
            self.consider(higher)?;
        }
        self.take_aim();
        Ok(true)
    }
}

/// Asks for these utilities, and keeps nothing.
struct Probe(Vec<i128>);

impl Goal for Probe {
    fn tighten(&mut self, domains: &mut Domains) -> Pruning {
        self.0.iter().enumerate().try_for_each(|(agent, &least)| domains.require(agent, least))
    }

    fn demand(&mut self, _: &Domains) -> Pruning<Demand> {
        Ok(Demand::NOTHING)
    }

    /// The search takes what it has offered as dealt with, so an example must end it.
    fn offer(&mut self, _: Assignment, _: &[i128]) -> Decided<bool> {
        Err(crate::Stopped::Time)
    }
}

/// From a fixed-point logarithm of either sign. `None` if the number is too long to be of use.
fn product_at_least(log: i128) -> Option<BigRational> {
    let log = i64::try_from(log).ok().filter(|log| log.abs() < LONGEST_LOGARITHM * ONE)?;
    let shift = if log < 40 * ONE { 64 + 2 * (-log / ONE).max(0) } else { 0 };
    let below = BigInt::from(1) << shift;
    // The floor is within a few errors of the logarithm, and the margin is far wider.
    let margin = if shift > 0 { ln_floor(&below) + 64 } else { 0 };
    Some(BigRational::new(exp_ceiling(log + margin), below))
}

/// Whether the pairs that are held allow a swap that no later pair can spoil.
fn has_improving_swap(domains: &mut Domains, efficiency: Efficiency) -> Pruning<bool> {
    let problem = domains.problem;
    let least_gain = match efficiency {
        Efficiency::Any => return Ok(false),
        Efficiency::SwapOptimal => 1,
        Efficiency::ParetoOptimal => 0,
    };
    let held = |agent| domains.held(agent).iter().map(move |&object| (agent, object));
    let pairs = Vec::from_iter((0..problem.agents()).flat_map(held));
    domains.meter.spend(pairs.len() * pairs.len())?;
    let gain = |(agent, own): (usize, usize), other: usize| {
        let may_take = problem.allows(agent, other)
            && domains.state(agent, other) == Some(false)
            && problem.clashes_of(other).iter().all(|c| problem.clashes_of(own).contains(c));
        may_take.then(|| problem.weight(agent, other) - problem.weight(agent, own))
    };
    let improves = |first: (usize, usize), second: (usize, usize)| {
        gain(first, second.1) > Some(0) && gain(second, first.1) >= Some(least_gain)
    };
    Ok(pairs.iter().any(|&first| pairs.iter().any(|&second| improves(first, second))))
}
