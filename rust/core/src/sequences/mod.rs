//! Sequences of sincere picks, and the allocations that they generate.

mod outcomes;
mod pick;
mod replay;
mod restricted;
mod sequencing;
mod turns;
mod welfare;

pub use outcomes::Outcomes;
pub use pick::pick;
pub use replay::{Sequences, generates};
pub use restricted::{SequenceClass, picks_in_class};
pub(crate) use sequencing::is_sequenceable;
pub use sequencing::{
    BatchSequencer, Exchange, after_cycle, sequence, sequence_rows, trading_cycle,
};
pub use turns::{Order, take_turns};
pub use welfare::{Among, Extreme, Welfare, extreme_outcome};
