//! Property tests of the core. They share one binary, so that its generic code compiles once.

mod ceei;
mod census;
mod common;
mod flow;
mod layers;
mod rules;
mod search;
mod sequences;
mod shares;
mod signed_rules;
