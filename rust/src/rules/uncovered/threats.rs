//! The rivals against which an assignment falls short. A nearly popular one has few.

use crate::bits::{low, ones};
use crate::matching::hungarian::{self, Optimum};
use crate::profile::Classic;

const MAX_THREATS: usize = 2048;
const MAX_NODES: usize = 30_000;

/// Each agent's vote for her house in `a` over each house, and the rival that leaves `a` the least.
pub fn best_reply(profile: &Classic, a: &[u8]) -> (Vec<i32>, Optimum) {
    let n = profile.n;
    let votes = (0..n)
        .flat_map(|agent| (0..n as u8).map(move |house| profile.vote(agent, a[agent], house)));
    let votes: Vec<i32> = votes.collect();
    let optimum = hungarian::solve(n, &votes);
    (votes, optimum)
}

struct Walk<'a> {
    profile: &'a Classic,
    /// For each agent, the houses whose reduced cost is at most 0, 1 and 2, and then all.
    affordable: Vec<[u64; 4]>,
    reduced: Vec<i32>,
    ranks: Vec<u8>,
    found: Vec<u8>,
    nodes: usize,
}

impl Walk<'_> {
    /// Branches on the agent with the fewest houses in her budget. `None` if that takes too long.
    fn descend(&mut self, waiting: u64, free: u64, budget: i32) -> Option<()> {
        let n = self.profile.n;
        self.nodes += 1;
        let options = |agent: usize| self.affordable[agent][budget.min(3) as usize] & free;
        let Some(agent) = ones(waiting).min_by_key(|&agent| options(agent).count_ones()) else {
            self.found.extend_from_slice(&self.ranks);
            return (self.found.len() <= MAX_THREATS * n).then_some(());
        };
        for house in ones(options(agent)) {
            self.ranks[agent] = self.profile.rank(agent, house as u8);
            if let left @ 0.. = budget - self.reduced[agent * n + house] {
                self.descend(waiting ^ 1 << agent, free ^ 1 << house, left)?;
            }
        }
        (self.nodes <= MAX_NODES).then_some(())
    }
}

/// The ranks, row by row, of all rivals over which `a` has a margin below `threshold`, if few.
pub fn few(profile: &Classic, a: &[u8], threshold: i32) -> Option<Vec<u8>> {
    let n = profile.n;
    let (votes, optimum) = best_reply(profile, a);
    let budget = threshold - 1 - optimum.cost;
    if budget < 0 {
        return Some(Vec::new());
    }
    // Each point of budget multiplies the threats many times, and only a large set repays that.
    if budget > (n as i32 - 6) / 2 {
        return None;
    }
    let reduced: Vec<i32> =
        (0..n * n).map(|cell| optimum.reduced(cell / n, cell % n, votes[cell])).collect();
    let within = |costs: &[i32], most| {
        costs.iter().rfold(0, |set, &cost| set << 1 | u64::from(cost <= most))
    };
    let affordable = reduced
        .chunks(n)
        .map(|costs| [0, 1, 2, i32::MAX].map(|most| within(costs, most)))
        .collect();
    let mut walk =
        Walk { profile, affordable, reduced, ranks: vec![0; n], found: Vec::new(), nodes: 0 };
    walk.descend(low(n), low(n), budget).map(|()| walk.found)
}
