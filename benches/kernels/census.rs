//! The census, on one thread.

use criterion::Criterion;
use fairpick_core::Budget;
use fairpick_core::census::{Options, census, sample};

use crate::instances::{similar, uniform};

pub fn counting(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("census"), Budget::unlimited());
    let full = Options { threads: 1, ..Options::default() };
    for (name, instance, options) in [
        ("uniform 3x10", uniform(3, 10, 100), full),
        ("similar 3x10", similar(3, 10), full),
        ("with swaps 3x10", uniform(3, 10, 100), Options { swap: true, ..full }),
        ("uniform 4x12", uniform(4, 12, 100), full),
        ("efficiency only 4x12", uniform(4, 12, 100), Options { fairness: false, ..full }),
    ] {
        group.bench_function(name, |b| b.iter(|| census(&instance, &options, &budget)));
    }
    let large = uniform(5, 20, 100);
    group.bench_function("sample of 10,000 at 5x20", |b| {
        b.iter(|| sample(&large, 10_000, 0, &full, &budget));
    });
}
