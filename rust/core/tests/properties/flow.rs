//! The flow against exhaustion, through any series of changes.

use fairpick_core::engines::flow::{self, Completion, Flow, WeightedSum};
use fairpick_core::model::{Clash, Terms};
use fairpick_core::{Assignment, Budget, Problem};
use fastrand::Rng;
use num_bigint::BigInt;
use num_rational::BigRational;

fn random_problem(rng: &mut Rng) -> Problem {
    let agents = rng.usize(1..=4);
    let objects = rng.usize(1..=(12 / agents).min(6));
    let (large, lowest) = (*rng.choice(&[0, 0, 1 << 50, 1 << 110]).unwrap(), -rng.i128(0..=1) * 3);
    let mut weight = |_| rng.i128(lowest..=3) + large * rng.i128(0..=1);
    let rows: Vec<Vec<i128>> =
        (0..agents).map(|_| (0..objects).map(&mut weight).collect()).collect();
    let mut ranges = |count: usize, widest: usize| -> (Vec<usize>, Vec<usize>) {
        let highest = rng.usize(0..=2);
        let range = |_| {
            let least = rng.usize(0..=highest);
            (least, least + rng.usize(0..=widest))
        };
        (0..count).map(range).unzip()
    };
    let ((min_owners, max_owners), (min_objects, max_objects)) =
        (ranges(objects, 2), ranges(agents, 4));
    let forbidden =
        (0..agents).map(|_| (0..objects).filter(|_| rng.u8(..8) == 0).collect()).collect();
    let clashes = (0..rng.usize(0..5)).map(|_| Clash {
        objects: (0..objects).filter(|_| rng.bool()).collect(),
        at_most: *rng.choice(&[0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2]).unwrap(),
    });
    let (clashes, entitlements) = (clashes.collect(), vec![1; agents]);
    let terms = Terms {
        min_owners,
        max_owners,
        min_objects,
        max_objects,
        forbidden,
        clashes,
        entitlements,
    };
    Problem::from_rows(&rows, terms).unwrap()
}

fn assignments(problem: &Problem) -> Vec<Assignment> {
    let (terms, agents, objects) = (problem.terms(), problem.agents(), problem.objects());
    let has =
        |code: usize, agent: usize, object: usize| code >> (agent * objects + object) & 1 == 1;
    let suits_agent = |code, a: usize| {
        let count = |group: &[usize]| group.iter().filter(|&&o| has(code, a, o)).count();
        let load = (0..objects).filter(|&o| has(code, a, o)).count();
        (terms.min_objects[a]..=terms.max_objects[a]).contains(&load)
            && count(&terms.forbidden[a]) == 0
            && terms.clashes.iter().all(|clash| count(&clash.objects) <= clash.at_most)
    };
    let suits_object = |code, o: usize| {
        (terms.min_owners[o]..=terms.max_owners[o])
            .contains(&(0..agents).filter(|&a| has(code, a, o)).count())
    };
    (0..1 << (agents * objects))
        .filter(|&code| {
            (0..objects).all(|o| suits_object(code, o)) && (0..agents).all(|a| suits_agent(code, a))
        })
        .map(|code| {
            (0..agents).map(|a| (0..objects).filter(|&o| has(code, a, o)).collect()).collect()
        })
        .collect()
}

fn multipliers(problem: &Problem, rng: &mut Rng) -> Vec<BigRational> {
    let base = rng.u128(0..=1) << 90;
    let mut number = || BigInt::from(base + rng.u128(1..=3));
    (0..problem.agents()).map(|_| BigRational::new(number(), number())).collect()
}

fn value(problem: &Problem, multipliers: &[BigRational], assignment: &Assignment) -> BigRational {
    problem
        .utilities(assignment)
        .into_iter()
        .zip(multipliers)
        .map(|(u, m)| m * BigInt::from(u))
        .sum()
}

fn greatest<'a>(
    problem: &Problem,
    multipliers: &[BigRational],
    among: impl Iterator<Item = &'a Assignment>,
) -> Option<BigRational> {
    let below: BigInt = multipliers.iter().map(BigRational::denom).product();
    let whole: Vec<BigInt> = multipliers.iter().map(|m| (m * &below).to_integer()).collect();
    let sum = |of: &&Assignment| {
        problem.utilities(of).iter().zip(&whole).map(|(u, m)| m * u).sum::<BigInt>()
    };
    among.max_by_key(sum).map(|best| value(problem, multipliers, best))
}

#[test]
fn the_greatest_sum_and_feasibility_agree_with_exhaustion() {
    let (mut rng, budget) = (Rng::with_seed(1), Budget::unlimited());
    for _ in 0..3000 {
        let problem = random_problem(&mut rng);
        let (all, multipliers) = (assignments(&problem), multipliers(&problem, &mut rng));
        let any = flow::feasible(&problem, &budget).unwrap();
        assert!(any.map_or(all.is_empty(), |any| all.contains(&any)), "{problem:?}");
        let found = flow::greatest_sum(&problem, &multipliers, &budget).unwrap();
        let best = greatest(&problem, &multipliers, all.iter());
        assert_eq!(found.as_ref().map(|found| found.value.reduced()), best, "{problem:?}");
        let Some(found) = found else { continue };
        assert!(found.proven && all.contains(&found.assignment), "{problem:?}");
        assert_eq!(Some(value(&problem, &multipliers, &found.assignment)), best);

        let start = rng.choice(&all).unwrap();
        let tidied = flow::tidy(&problem, start, &budget).unwrap();
        assert!(all.contains(&tidied) && problem.is_feasible(&tidied), "{problem:?}");
        assert_eq!(problem.utilities(&tidied), problem.utilities(start));
    }
}

#[test]
fn a_warm_start_survives_new_gains_and_fixed_pairs() {
    let (mut rng, budget) = (Rng::with_seed(2), Budget::unlimited());
    for _ in 0..600 {
        let problem = random_problem(&mut rng);
        let (all, mut flow, mut fixed) = (assignments(&problem), Flow::new(&problem), Vec::new());
        for _ in 0..if flow.enforces_clashes() { 8 } else { 0 } {
            let pair = (rng.usize(..problem.agents()), rng.usize(..problem.objects()));
            if problem.allows(pair.0, pair.1) {
                let held = *rng.choice(&[None, None, Some(false), Some(true)]).unwrap();
                flow.fix(pair.0, pair.1, held);
                fixed.retain(|&(other, _)| other != pair);
                fixed.extend(held.map(|held| (pair, held)));
            }
            let keeps =
                |one: &&Assignment| fixed.iter().all(|&((a, o), held)| one[a].contains(&o) == held);
            let multipliers = multipliers(&problem, &mut rng);
            let exists =
                flow.maximise_sum(&WeightedSum::new(&problem, &multipliers), &budget).unwrap();
            let found = exists.then(|| flow.assignment());
            assert!(found.iter().all(|found| all.contains(found) && keeps(&found)));
            let best = greatest(&problem, &multipliers, all.iter().filter(keeps));
            assert_eq!(
                found.map(|found| value(&problem, &multipliers, &found)),
                best,
                "{problem:?}"
            );
        }
    }
}

#[test]
fn an_object_can_be_taken_exactly_when_the_terms_stay_possible() {
    let (mut rng, budget) = (Rng::with_seed(3), Budget::unlimited());
    for _ in 0..3000 {
        let problem = random_problem(&mut rng);
        let mut left = assignments(&problem);
        if left.is_empty() {
            continue;
        }
        let mut completion = Completion::new(&problem, &budget).unwrap().unwrap();
        for _ in 0..20 {
            let (agent, object) = (rng.usize(..problem.agents()), rng.usize(..problem.objects()));
            let is_new = !completion.taken(agent).contains(&object);
            let is_possible = is_new && left.iter().any(|one| one[agent].contains(&object));
            assert_eq!(completion.try_take(agent, object, &budget), Ok(is_possible), "{problem:?}");
            left.retain(|one| !is_possible || one[agent].contains(&object));
        }
    }
}
