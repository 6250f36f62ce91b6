//! The allocations of the greatest welfare.
//!
//! Agents are compared through `units`: what one of each agent's weights is worth on a common scale.

mod envy_cycle;
mod leximin;
mod nash;
pub mod one_each;
mod table;
mod top_trading;
pub mod under_terms;
mod utilitarian;

pub use crate::engines::lagrangian::Optimum;
pub use envy_cycle::envy_cycle;
pub use leximin::{egalitarian, leximin};
pub use nash::nash;
pub use table::{Solution, solve, spread_worthless};
pub use utilitarian::utilitarian;
