//! Criterion benchmarks of the core's kernels, on seeded random instances.

mod census;
mod criteria;
mod instances;
mod rules;
mod sequences;

use std::time::Duration;

use criterion::{Criterion, criterion_group, criterion_main};

criterion_group! {
    name = kernels;
    config = Criterion::default()
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_millis(700))
        .sample_size(10)
        .nresamples(2000);
    targets =
        sequences::picking,
        sequences::sequencing,
        criteria::direct,
        criteria::describing,
        criteria::shares,
        criteria::pareto,
        criteria::ceei,
        rules::rules,
        rules::searching,
        census::counting,
}
criterion_main!(kernels);
