//! The rules, and the search for allocations that meet criteria.

use std::sync::Arc;

use criterion::Criterion;
use fairpick_core::criteria::pareto;
use fairpick_core::engines::fisher;
use fairpick_core::search::{self, NashObjective, Query, Search};
use fairpick_core::{Budget, rules};

use crate::instances::{nash, round_robin, similar, size, uniform, units};

pub fn rules(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("rules"), Budget::unlimited());
    for instance in [similar(5, 20), uniform(10, 50, 100)] {
        let (units, size) = (units(&instance), size(&instance));
        group.bench_function(format!("nash {size}"), |b| {
            b.iter(|| rules::nash(&instance, &units, &budget));
        });
        group.bench_function(format!("egalitarian {size}"), |b| {
            b.iter(|| rules::egalitarian(&instance, &units, &budget));
        });
        group.bench_function(format!("leximin {size}"), |b| {
            b.iter(|| rules::leximin(&instance, &units, &budget));
        });
    }
    let large = uniform(100, 1000, 100);
    let units = units(&large);
    group.bench_function("utilitarian 100x1000", |b| {
        b.iter(|| rules::utilitarian(&large, &units));
    });
    group.bench_function("market rates 100x1000", |b| b.iter(|| fisher::market_rates(&large)));
}

pub fn searching(criterion: &mut Criterion) {
    let (mut group, budget) = (criterion.benchmark_group("search"), Budget::unlimited());
    let instance = Arc::new(similar(5, 20));
    let units = units(&instance).into_iter().map(Into::into).collect();
    let objective = Some(NashObjective { units, most_positive: instance.agents() });
    let envy_free = Query { holds: vec![search::Criterion::EnvyFree], ..Query::default() };
    for (name, query) in [
        (
            "not sequenceable",
            Query { fails: vec![search::Criterion::Sequenceable], ..envy_free.clone() },
        ),
        ("by Nash welfare", Query { objective, ..envy_free }),
    ] {
        group.bench_function(format!("envy-free, {name} 5x20"), |b| {
            b.iter(|| {
                Search::new(Arc::clone(&instance), query.clone(), &budget)?.batch(1, &budget)
            });
        });
    }
    let (picked, optimal) = (round_robin(&instance), nash(&instance));
    group.bench_function("improve 5x20", |b| {
        b.iter(|| pareto::improved(&instance, picked.clone(), &budget));
    });
    group.bench_function("mend envy 5x20", |b| {
        b.iter(|| search::repair_envy(&instance, &optimal, 0, &budget));
    });
    let large = uniform(100, 1000, 100);
    group.bench_function("envy cycle 100x1000", |b| b.iter(|| rules::envy_cycle(&large, &budget)));
}
