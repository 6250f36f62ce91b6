//! What an allocation must meet, and the agents' shares.

/// A group of objects of which an agent may hold only so many.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Clash {
    /// In order.
    pub objects: Vec<usize>,
    pub at_most: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Terms {
    /// For each object, the fewest agents who get a copy.
    pub min_owners: Vec<usize>,
    pub max_owners: Vec<usize>,
    /// For each agent, the fewest objects that she gets.
    pub min_objects: Vec<usize>,
    pub max_objects: Vec<usize>,
    /// For each agent, the objects that she may not have.
    pub forbidden: Vec<Vec<usize>>,
    pub clashes: Vec<Clash>,
    /// For each agent, above 0. Only their ratios matter.
    pub entitlements: Vec<u64>,
}

impl Terms {
    /// Every object goes to exactly one of the equal agents.
    pub fn plain(agents: usize, objects: usize) -> Self {
        Self {
            min_owners: vec![1; objects],
            max_owners: vec![1; objects],
            min_objects: vec![0; agents],
            max_objects: vec![objects; agents],
            forbidden: vec![Vec::new(); agents],
            clashes: Vec::new(),
            entitlements: vec![1; agents],
        }
    }

    /// Whether anything but the entitlements differs from the plain terms.
    pub fn is_constrained(&self) -> bool {
        let objects = self.min_owners.len();
        self.min_owners.iter().chain(&self.max_owners).any(|&owners| owners != 1)
            || self.min_objects.iter().any(|&least| least > 0)
            || self.max_objects.iter().any(|&most| most < objects)
            || self.forbidden.iter().any(|barred| !barred.is_empty())
            || !self.clashes.is_empty()
    }

    pub fn has_equal_entitlements(&self) -> bool {
        self.entitlements.windows(2).all(|pair| pair[0] == pair[1])
    }

    /// Whether some agent must get an object, or some object an owner.
    pub fn has_minimums(&self) -> bool {
        self.min_owners.iter().chain(&self.min_objects).any(|&least| least > 0)
    }

    /// Whether nobody may hold two objects.
    pub fn is_one_each(&self) -> bool {
        self.max_objects.iter().all(|&most| most <= 1)
    }

    pub(super) fn are_well_formed(&self, agents: usize, objects: usize) -> bool {
        // A minimum beyond the whole table is merely infeasible.
        let are_ranges = |least: &[usize], most: &[usize], all: usize| {
            least.iter().zip(most).all(|(&least, &most)| least <= most || least > all)
        };
        let groups = || self.clashes.iter().map(|clash| &clash.objects);
        [self.min_owners.len(), self.max_owners.len()] == [objects; 2]
            && self.min_objects.len() == agents
            && [self.max_objects.len(), self.forbidden.len(), self.entitlements.len()]
                == [agents; 3]
            && are_ranges(&self.min_owners, &self.max_owners, agents)
            && are_ranges(&self.min_objects, &self.max_objects, objects)
            && !self.entitlements.contains(&0)
            && groups().all(|group| group.is_sorted_by(|a, b| a < b))
            && groups().chain(&self.forbidden).flatten().all(|&object| object < objects)
    }
}
