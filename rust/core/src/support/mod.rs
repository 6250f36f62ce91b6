//! Tools that know nothing of fair division.

pub mod bits;
pub mod budget;
pub mod crew;
pub mod logarithm;
pub mod null_space;
pub mod powers;
pub mod threads;
pub mod watch;
