//! What a census has seen. Tallies of any split of the work add up to the same.
//!
//! No single call lives to count past 64 bits. Python adds up the calls in unbounded integers.

use std::collections::HashMap;

/// One profile of a census.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Case {
    /// The unit, and the place within it.
    pub position: (u64, usize),
    pub weight: u64,
    pub rankings: Vec<u32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub total: u64,
    /// For each rule, the weight of the profiles in which it has each size.
    pub sizes: Vec<Vec<u64>>,
    /// The weight of each combination of sizes, if that is asked for.
    pub joint: Option<HashMap<Vec<usize>, u64>>,
    /// For each claim, the first profile on which it fails.
    pub failures: Vec<Option<Case>>,
    /// Profiles that are not counted, because some game in them needs an LP solver.
    pub deferred: Vec<Case>,
}

impl Tally {
    #[inline(always)]
    pub fn count(&mut self, sizes: impl Iterator<Item = usize> + Clone, weight: u64) {
        self.total += weight;
        for (counts, size) in self.sizes.iter_mut().zip(sizes.clone()) {
            counts[size] += weight;
        }
        if let Some(joint) = &mut self.joint {
            *joint.entry(sizes.collect()).or_default() += weight;
        }
    }

    pub fn merge(mut self, other: Self) -> Self {
        self.total += other.total;
        let counts = self.sizes.iter_mut().flatten().zip(other.sizes.iter().flatten());
        counts.for_each(|(count, more)| *count += more);
        if let (Some(joint), Some(more)) = (&mut self.joint, other.joint) {
            more.into_iter().for_each(|(sizes, weight)| *joint.entry(sizes).or_default() += weight);
        }
        for (first, other) in self.failures.iter_mut().zip(other.failures) {
            *first = first.take().into_iter().chain(other).min();
        }
        self.deferred.extend(other.deferred);
        self
    }
}
