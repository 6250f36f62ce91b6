//! The criteria of an audit, and the description of an instance.

use criterion::Criterion;
use fairpick_core::criteria::envy::{UpTo, envy, improving_swap, shortfall};
use fairpick_core::criteria::shares::{self, Share};
use fairpick_core::criteria::{ceei, pareto, structure};
use fairpick_core::{Budget, Instance};

use crate::instances::{nash, round_robin, similar, size, uniform};

pub fn direct(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("direct");
    let instance = uniform(200, 2000, 100);
    let owners = round_robin(&instance);
    group.bench_function("ef1 200x2000", |b| {
        b.iter(|| envy(&instance, &owners, UpTo::BestObject));
    });
    group.bench_function("prop1 200x2000", |b| b.iter(|| shortfall(&instance, &owners, true)));
    group.bench_function("swap 200x2000", |b| b.iter(|| improving_swap(&instance, &owners)));
}

pub fn describing(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("describing");
    // With no witness to find, each has to look everywhere.
    let alike = Instance::new(Vec::from_iter(0..1000i64).repeat(100), 1000).unwrap();
    group.bench_function("tied objects 100x1000", |b| b.iter(|| structure::tied_objects(&alike)));
    group
        .bench_function("same order 100x1000", |b| b.iter(|| structure::opposite_rankings(&alike)));
    let untied = uniform(2, 20, 1 << 55);
    group.bench_function("tied bundles 2x20", |b| {
        b.iter(|| structure::tied_bundles(&untied, &Budget::unlimited()));
    });
}

pub fn shares(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("shares"), Budget::unlimited());
    // Round numbers with a few odd ones need the linear program.
    let mut round: Vec<i64> = uniform(1, 50, 12).row(0).iter().map(|&n| 5 * n + 5).collect();
    round.iter_mut().step_by(7).for_each(|weight| *weight -= 1);
    for (name, instance) in [
        ("5x20 to 1000", uniform(5, 20, 1000)),
        ("10x50 to 100", uniform(10, 50, 100)),
        ("10x50 round", Instance::new(round.repeat(10), 50).unwrap()),
        ("5x30 to 10^6", uniform(5, 30, 1_000_000)),
        ("8x32 to 10^12", uniform(8, 32, 1_000_000_000_000)),
    ] {
        group.bench_function(format!("both of one agent {name}"), |b| {
            b.iter(|| {
                [Share::Maxmin, Share::Minmax].map(|s| shares::share(&instance, 0, s, &budget))
            });
        });
    }
    let large = uniform(200, 2000, 100);
    let owners = round_robin(&large);
    group.bench_function("minmax verdict 200x2000", |b| {
        b.iter(|| shares::check(&large, &owners, Share::Minmax, &budget));
    });
}

/// Round-robin and Nash-optimal allocations, under their names.
fn allocated() -> Vec<(String, Instance<i64>, Vec<usize>)> {
    let instances = [uniform(3, 10, 100), similar(5, 20), uniform(8, 40, 100)];
    let both = |instance: Instance<i64>| {
        [("round robin", round_robin(&instance)), ("nash", nash(&instance))]
            .map(|(how, owners)| (format!("{how} {}", size(&instance)), instance.clone(), owners))
    };
    instances.into_iter().flat_map(both).collect()
}

pub fn pareto(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("pareto"), Budget::unlimited());
    for (name, instance, owners) in allocated() {
        group.bench_function(&name, |b| b.iter(|| pareto::check(&instance, &owners, &budget)));
        group.bench_function(format!("fractional, {name}"), |b| {
            b.iter(|| pareto::fractional(&instance, &owners, &budget));
        });
    }
}

pub fn ceei(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("ceei"), Budget::unlimited());
    for (name, instance, owners) in allocated() {
        group.bench_function(name, |b| b.iter(|| ceei::holds(&instance, &owners, &budget)));
    }
}
