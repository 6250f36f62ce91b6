//! A number for each agent. Small ones share a register, so that all agents are compared at once.

use std::hash::Hash;

use num_traits::{NumAssign, PrimInt, Signed};

pub(super) trait Lane: PrimInt + Signed + NumAssign + Hash + Send + Sync {}

impl<T: PrimInt + Signed + NumAssign + Hash + Send + Sync> Lane for T {}

/// Lanes beyond the last agent hold 0.
pub(super) trait Vector:
    AsRef<[Self::Lane]> + AsMut<[Self::Lane]> + Clone + Eq + Hash + Send + Sync
{
    type Lane: Lane;

    fn zeros(agents: usize) -> Self;

    /// The memory that it takes, wherever that lies.
    fn bytes(&self) -> usize;

    /// Whether `test` passes in every lane.
    fn all(&self, test: impl Fn(usize) -> bool) -> bool;

    fn from_fn(agents: usize, lane: impl Fn(usize) -> Self::Lane) -> Self {
        let mut vector = Self::zeros(agents);
        (0..agents).for_each(|agent| vector.as_mut()[agent] = lane(agent));
        vector
    }

    #[inline]
    fn at(&self, agent: usize) -> Self::Lane {
        self.as_ref()[agent]
    }

    #[inline]
    fn combine(&mut self, other: &Self, with: impl Fn(Self::Lane, Self::Lane) -> Self::Lane) {
        let pairs = self.as_mut().iter_mut().zip(other.as_ref());
        pairs.for_each(|(own, &other)| *own = with(*own, other));
    }

    #[inline]
    fn covers(&self, other: &Self) -> bool {
        self.all(|agent| self.at(agent) >= other.at(agent))
    }
}

impl<T: Lane, const LANES: usize> Vector for [T; LANES] {
    type Lane = T;

    fn zeros(_: usize) -> Self {
        [T::zero(); LANES]
    }

    fn bytes(&self) -> usize {
        size_of::<Self>()
    }

    /// With no early exit, this compiles to vector instructions.
    #[inline]
    fn all(&self, test: impl Fn(usize) -> bool) -> bool {
        (0..LANES).fold(true, |passed, agent| passed & test(agent))
    }
}

impl<T: Lane> Vector for Vec<T> {
    type Lane = T;

    fn zeros(agents: usize) -> Self {
        vec![T::zero(); agents]
    }

    fn bytes(&self) -> usize {
        // With as much again for the allocator's own header and for padding.
        2 * size_of::<Self>() + size_of_val(self.as_slice())
    }

    #[inline]
    fn all(&self, test: impl Fn(usize) -> bool) -> bool {
        (0..self.len()).all(test)
    }
}
