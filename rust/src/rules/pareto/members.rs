//! The Pareto set of a classic profile in memory, for the rules that choose within it.

use std::collections::HashSet;

use super::tree;
use crate::assignment::Listing;
use crate::error::{Result, at_most};
use crate::profile::Classic;
use crate::watch::Watch;

const MAX_STORED: usize = 4_000_000;
const MAX_COUNTED: usize = 50_000_000;

/// Calls `visit` on each member, but refuses a set of more than `limit`: at once if that is plain.
fn visit_within(
    profile: &Classic,
    limit: usize,
    watch: &Watch,
    mut visit: impl FnMut(&[u8]),
) -> Result<usize> {
    let message = "the profile has more than {} Pareto-optimal assignments";
    let mut count = 0;
    tree::for_each(profile, watch, |houses| {
        count += 1;
        if count == 100_000 && tree::estimate(profile)? > 20.0 * limit as f64 {
            return at_most(
                usize::MAX,
                limit,
                "by an estimate, the profile has far more than {} Pareto-optimal assignments",
            );
        }
        visit(houses);
        at_most(count, limit, message)
    })?;
    Ok(count)
}

pub fn count(profile: &Classic, watch: &Watch) -> Result<usize> {
    visit_within(profile, MAX_COUNTED, watch, |_| ())
}

pub struct Members {
    n: usize,
    houses: Vec<u8>,
    /// The groups of two or more agents with the same ranking.
    twins: Vec<Vec<usize>>,
}

impl Members {
    pub fn of(profile: &Classic, watch: &Watch) -> Result<Self> {
        let mut houses = Vec::new();
        visit_within(profile, MAX_STORED, watch, |member| houses.extend_from_slice(member))?;
        let mut agents: Vec<usize> = (0..profile.n).collect();
        agents.sort_by_key(|&agent| profile.ranking(agent));
        let groups = agents.chunk_by(|&a, &b| profile.ranking(a) == profile.ranking(b));
        let twins = groups.filter(|group| group.len() > 1).map(<[usize]>::to_vec).collect();
        Ok(Self { n: profile.n, houses, twins })
    }

    pub fn size(&self) -> usize {
        self.houses.len() / self.n
    }

    pub fn get(&self, index: usize) -> &[u8] {
        &self.houses[index * self.n..][..self.n]
    }

    /// Whether the member stands for all that differ from it by trades between twins. A symmetric
    /// rule treats those alike.
    pub fn is_representative(&self, index: usize) -> bool {
        self.twins.iter().all(|group| group.iter().map(|&agent| self.get(index)[agent]).is_sorted())
    }

    pub fn representatives(&self) -> Vec<usize> {
        (0..self.size()).filter(|&index| self.is_representative(index)).collect()
    }

    /// All the members for which the `chosen` representatives stand.
    pub fn expand(&self, chosen: impl Iterator<Item = usize>, watch: &Watch) -> Result<Listing> {
        let chosen = chosen.map(|index| self.get(index));
        if self.twins.is_empty() {
            return Ok(Listing::sorting(self.n, chosen));
        }
        let chosen: HashSet<&[u8]> = chosen.collect();
        let (mut found, mut typical, mut shared) = (Vec::new(), vec![0; self.n], Vec::new());
        for (index, member) in self.houses.chunks_exact(self.n).enumerate() {
            if index % 4096 == 0 {
                watch.check()?;
            }
            typical.copy_from_slice(member);
            for group in &self.twins {
                shared.clear();
                shared.extend(group.iter().map(|&agent| member[agent]));
                shared.sort_unstable();
                group.iter().zip(&shared).for_each(|(&agent, &house)| typical[agent] = house);
            }
            if chosen.contains(&typical[..]) {
                found.push(member);
            }
        }
        Ok(Listing::sorting(self.n, found.into_iter()))
    }
}
