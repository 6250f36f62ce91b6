//! Small instances with many ties, and exhaustion over their allocations.

use fairpick_core::{Instance, Owners};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

pub fn config(cases: u32) -> ProptestConfig {
    let seeded = RngSeed::Fixed(2016);
    ProptestConfig { cases, rng_seed: seeded, failure_persistence: None, ..Default::default() }
}

pub fn rows(max_agents: usize, max_objects: usize) -> impl Strategy<Value = Vec<Vec<i64>>> {
    let largest = prop::sample::select(vec![1i64, 3, 10, 100, 1_000_000_000_000]);
    (1..=max_agents, 1..=max_objects, largest)
        .prop_flat_map(|(agents, objects, largest)| vec(vec(0..=largest, objects), agents))
}

/// Rows, with an agent for each object: owners, or a sequence.
pub fn allocated(
    max_agents: usize,
    max_objects: usize,
) -> impl Strategy<Value = (Vec<Vec<i64>>, Owners)> {
    rows(max_agents, max_objects).prop_flat_map(|rows| {
        let owners = vec(0..rows.len(), rows[0].len());
        (Just(rows), owners)
    })
}

pub fn instance(rows: &[Vec<i64>]) -> Instance<i64> {
    Instance::from_rows(rows).unwrap()
}

pub fn allocations(rows: &[Vec<i64>]) -> impl Iterator<Item = Owners> + use<> {
    let (agents, objects) = (rows.len(), rows[0].len() as u32);
    (0..agents.pow(objects))
        .map(move |code| (0..objects).map(|object| code / agents.pow(object) % agents).collect())
}

pub fn utilities(rows: &[Vec<i64>], owners: &[usize]) -> Vec<i64> {
    let mut utilities = vec![0; rows.len()];
    for (object, &owner) in owners.iter().enumerate() {
        utilities[owner] += rows[owner][object];
    }
    utilities
}

pub fn dominates(better: &[i64], worse: &[i64]) -> bool {
    better != worse && better.iter().zip(worse).all(|(a, b)| a >= b)
}
