//! Algorithms 1 and 2, and the searches over sequences.

use std::sync::Arc;

use criterion::{BatchSize, Criterion, Throughput};
use fairpick_core::sequences::{
    Among, BatchSequencer, Extreme, Outcomes, SequenceClass, Sequences, Welfare, extreme_outcome,
    generates, pick, picks_in_class, sequence, trading_cycle,
};
use fairpick_core::{Budget, Instance};

use crate::instances::{round_robin, size, turns, uniform};

pub fn picking(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("picking");
    let large = uniform(100, 1000, 1_000_000);
    group.bench_function("rankings 100x1000", |b| {
        b.iter_batched_ref(|| large.clone(), |fresh| fresh.ranking(0)[0], BatchSize::LargeInput);
    });
    let order = turns(&large);
    group.bench_function("pick 100x1000", |b| b.iter(|| pick(&large, &order)));

    let equal = Arc::new(Instance::new(vec![1i64; 32], 16).unwrap());
    group.bench_function("outcomes 2x16, all equal", |b| {
        b.iter(|| Outcomes::new(Arc::clone(&equal), turns(&equal)).count());
    });
    let (small, among) = (uniform(3, 9, 100), Among::Class(SequenceClass::Balanced));
    group.bench_function("best balanced outcome 3x9", |b| {
        b.iter(|| {
            extreme_outcome(&small, among, Welfare::Nash, Extreme::Best, &Budget::unlimited())
        });
    });
}

pub fn sequencing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("sequencing");
    for instance in [uniform(100, 1000, 100), uniform(100, 10_000, 100)] {
        let (order, owners, size) = (turns(&instance), round_robin(&instance), size(&instance));
        group.bench_function(format!("sequence {size}"), |b| {
            b.iter(|| sequence(&instance, &owners))
        });
        group.bench_function(format!("generates {size}"), |b| {
            b.iter(|| generates(&instance, &order, &owners));
        });
        // Dealt out whatever their weights, the objects are far from sequenceable.
        let frustrating = sequence(&instance, &order).unwrap_err();
        group.bench_function(format!("trading cycle {size}"), |b| {
            b.iter(|| trading_cycle(&instance, &order, &frustrating));
        });
    }

    let middling = uniform(10, 100, 100);
    let (owners, class) = (round_robin(&middling), SequenceClass::StrictAlternation);
    group.bench_function("strict alternation 10x100", |b| {
        b.iter(|| picks_in_class(&middling, &owners, class, &Budget::unlimited()));
    });

    let small = Arc::new(uniform(3, 10, 100));
    let owners = round_robin(&small);
    group.bench_function("all sequences 3x10", |b| {
        b.iter(|| Sequences::new(Arc::clone(&small), &owners).count());
    });
    let allocations = 3usize.pow(10);
    let digits = |code: usize| (0..10).map(move |object| code / 3usize.pow(object) % 3);
    let every: Vec<usize> = (0..allocations).flat_map(digits).collect();
    group.throughput(Throughput::Elements(allocations as u64));
    group.bench_function("batch 3x10", |b| {
        b.iter(|| {
            let mut verdicts = Vec::with_capacity(allocations);
            BatchSequencer::new(&small).extend(&every, &mut verdicts).map(|()| verdicts)
        });
    });
}
