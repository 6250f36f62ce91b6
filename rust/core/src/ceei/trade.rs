//! Trades in which everybody who takes part gains. The new bundles cost as much in all as the old
//! ones, so they cannot all be out of reach.

use super::{Market, Multipliers};
use crate::sequences::{after_cycle, sequence, trading_cycle};
use crate::{Owners, Weight};

impl<W: Weight> Market<'_, W> {
    pub(super) fn simple_trade(&self) -> Option<Owners> {
        let frustrating = sequence(self.instance, self.owners).err()?;
        Some(after_cycle(self.owners, &trading_cycle(self.instance, self.owners, &frustrating)))
    }

    /// The trade that these bundles make up, if they go to different agents and share out no more
    /// than those agents have.
    pub(super) fn as_trade(&self, multipliers: &Multipliers) -> Option<Owners> {
        let mut trading = vec![false; self.bundles.len()];
        let mut taken = vec![false; self.owners.len()];
        let mut owners = self.owners.to_vec();
        for (bundle, _) in &multipliers.bundles {
            let mut repeated = std::mem::replace(&mut trading[bundle.agent], true);
            for &object in &bundle.objects {
                repeated |= std::mem::replace(&mut taken[object], true);
                owners[object] = bundle.agent;
            }
            if repeated {
                return None;
            }
        }
        let is_theirs = |(&taken, &owner): (&bool, &usize)| !taken || trading[owner];
        taken.iter().zip(self.owners).all(is_theirs).then_some(owners)
    }
}
