//! What the benchmarks run on. An instance keeps its rankings, so only `rankings` times the sorting.

use fairpick_core::{Budget, Instance, Owners, rules, sequences};
use num_bigint::BigInt;

/// Uniform weights from 0 to `top`.
pub fn uniform(agents: usize, objects: usize, top: i64) -> Instance<i64> {
    let mut random = fastrand::Rng::with_seed(0);
    let weights = (0..agents * objects).map(|_| random.i64(0..=top));
    Instance::new(weights.collect(), objects).unwrap()
}

/// Weights within a fifth of a common value, which makes searches harder.
pub fn similar(agents: usize, objects: usize) -> Instance<i64> {
    let (common, noise) = (uniform(1, objects, 1000), uniform(agents + 1, objects, 40));
    let row = |agent| common.row(0).iter().zip(noise.row(agent)).map(|(c, n)| c * (80 + n) / 1000);
    Instance::new((1..=agents).flat_map(row).collect(), objects).unwrap()
}

pub fn turns(instance: &Instance<i64>) -> Vec<usize> {
    (0..instance.objects()).map(|turn| turn % instance.agents()).collect()
}

pub fn round_robin(instance: &Instance<i64>) -> Owners {
    let mut owners = vec![0; instance.objects()];
    let turns = turns(instance);
    for (&agent, object) in turns.iter().zip(sequences::pick(instance, &turns)) {
        owners[object] = agent;
    }
    owners
}

pub fn units(instance: &Instance<i64>) -> Vec<BigInt> {
    vec![BigInt::from(1); instance.agents()]
}

pub fn nash(instance: &Instance<i64>) -> Owners {
    rules::nash(instance, &units(instance), &Budget::unlimited()).owners
}

pub fn size(instance: &Instance<i64>) -> String {
    format!("{}x{}", instance.agents(), instance.objects())
}
