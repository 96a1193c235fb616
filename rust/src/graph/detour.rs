//! Majority paths in classic profiles of any size: the proof of Theorem 2, made constructive.
//!
//! The path goes from swap to swap. A swap that both agents welcome loses the vote, so it is
//! replaced by a detour among a few agents, found by search, while all others keep their houses.
//! By Fact 1 and the lemma that lifts it, a detour exists when, among those few, the start is not
//! in a bottom cycle of one or two, and the end is not in a top cycle of one or two.

use super::paths;
use crate::assignment::Assignment;
use crate::error::{Error, Result};
use crate::kernel::Backend;
use crate::profile::{Classic, Profile};
use crate::rules::cycles::{End, tiny_cycle};
use crate::space::{Space, permutations};
use crate::watch::Watch;

type Houses = Vec<usize>;

struct Builder<'a> {
    backend: Backend,
    watch: &'a Watch<'a>,
    /// Each agent's rank for each house.
    ranks: Vec<Vec<u32>>,
}

impl Builder<'_> {
    fn margin(&self, a: &[usize], b: &[usize]) -> i32 {
        let votes = self.ranks.iter().zip(a.iter().zip(b));
        votes.map(|(ranks, (&a, &b))| ranks[b].cmp(&ranks[a]) as i32).sum()
    }

    /// At most four agents who show that `a` is not in a tiny cycle at this end. At the top, a
    /// tiny cycle's member has at most one agent envying one other, whose second choice is hers.
    fn witnesses(&self, a: &[usize], end: End) -> Vec<usize> {
        let nearer = |agent: usize, x: usize, y: usize| match end {
            End::Top => self.ranks[agent][a[x]] < self.ranks[agent][a[y]],
            End::Bottom => self.ranks[agent][a[x]] > self.ranks[agent][a[y]],
        };
        let pairs = (0..a.len()).flat_map(|i| (0..a.len()).map(move |j| [i, j]));
        let envies: Vec<_> = pairs.filter(|&[i, j]| nearer(i, j, i)).take(2).collect();
        match envies[..] {
            [[i, j]] => [i, j]
                .into_iter()
                .chain((0..a.len()).find(|&k| k != j && nearer(j, k, i)))
                .collect(),
            _ => envies.concat(),
        }
    }

    /// A shortest path from `a` to `b` on which only the `agents`, made up to five, move.
    fn among(
        &self,
        mut agents: Vec<usize>,
        a: &[usize],
        b: &[usize],
    ) -> Result<Option<Vec<Houses>>> {
        agents.sort_unstable();
        agents.dedup();
        let others: Vec<_> = (0..a.len()).filter(|agent| !agents.contains(agent)).take(5).collect();
        agents.extend(&others[..5usize.saturating_sub(agents.len())]);
        let n = agents.len();
        let order = agents.iter().flat_map(|&agent| {
            let mut ranking: Vec<u8> = (0..n as u8).collect();
            ranking.sort_by_key(|&local| self.ranks[agent][a[agents[local as usize]]]);
            ranking
        });
        let space = Space::classic(self.backend, Classic::new(n, order.collect()));
        let local = |house| agents.iter().take_while(|&&agent| a[agent] != house).count() as u8;
        let target: Vec<u8> = agents.iter().map(|&agent| local(b[agent])).collect();
        let path = paths::shortest(&space.table, 0, permutations::index_of(&target), self.watch)?;
        let lift = |index| {
            let mut houses = a.to_vec();
            for (&agent, &local) in agents.iter().zip(space.assignments.row(index)) {
                houses[agent] = a[agents[local as usize]];
            }
            houses
        };
        Ok(path.map(|path| path.into_iter().skip(1).map(lift).collect()))
    }

    /// The steps after `a` up to `b`, which differs from it by a swap between the `pair`.
    fn detour(&self, pair: [usize; 2], a: &[usize], b: &[usize]) -> Result<Vec<Houses>> {
        if self.margin(a, b) >= 0 {
            return Ok(vec![b.to_vec()]);
        }
        let first = [&pair[..], &self.witnesses(b, End::Top)].concat();
        if let Some(path) = self.among(first.clone(), a, b)? {
            return Ok(path);
        }
        // So `a` is at the bottom among those agents, and any three of them show envy in `b`.
        let mut second = [&pair[..], &self.witnesses(a, End::Bottom)].concat();
        let mut envious: Vec<usize> = Vec::new();
        for agent in first.into_iter().chain(0..a.len()) {
            if envious.len() < 3 && !pair.contains(&agent) && !envious.contains(&agent) {
                envious.push(agent);
            }
        }
        loop {
            if let Some(path) = self.among(second.clone(), a, b)? {
                return Ok(path);
            }
            second.push(envious.pop().ok_or_else(no_detour)?);
        }
    }
}

fn no_detour() -> Error {
    Error::Invalid("found no majority path where Theorem 2 promises one: please report this".into())
}

/// A path from `from` to `to` in a classic profile of at least five agents, if there is any.
pub fn path(
    backend: Backend,
    profile: &Profile,
    from: &[usize],
    to: &[usize],
    watch: &Watch,
) -> Result<Option<Vec<Assignment>>> {
    let n = profile.agents();
    let mut ranks = vec![vec![0; n]; n];
    for (agent, ranks) in ranks.iter_mut().enumerate() {
        profile.list(agent).for_each(|(house, rank)| ranks[house] = rank);
    }
    let builder = Builder { backend, watch, ranks };
    let tiny = |end| tiny_cycle(n, |agent| profile.choices(agent), end);
    let (top, bottom) = (tiny(End::Top), tiny(End::Bottom));
    let mut path = vec![from.to_vec()];
    if builder.margin(from, to) < 0 && (top.iter().any(|a| a == to) || bottom.contains(&path[0])) {
        return Ok(None);
    }
    let mut here = from.to_vec();
    while builder.margin(&here, to) < 0 {
        watch.check()?;
        // Swaps that the vote allows come first. None may end in a tiny cycle, a one-way trip.
        let mut holder = vec![0; n];
        here.iter().enumerate().for_each(|(agent, &house)| holder[house] = agent);
        let mut pairs: Vec<_> =
            (0..n).map(|i| [i, holder[to[i]]]).filter(|[i, j]| i != j).collect();
        let gains = |i: usize, j: usize| builder.ranks[i][here[j]] < builder.ranks[i][here[i]];
        pairs.sort_by_key(|&[i, j]| gains(i, j) && gains(j, i));
        let swapped = pairs.into_iter().map(|[i, j]| {
            let mut next = here.clone();
            next.swap(i, j);
            ([i, j], next)
        });
        let mut allowed = swapped.filter(|(_, next)| !top.contains(next) && !bottom.contains(next));
        let (pair, next) = allowed.next().ok_or_else(no_detour)?;
        for step in builder.detour(pair, &here, &next)? {
            while path.len() > 1 && builder.margin(&path[path.len() - 2], &step) >= 0 {
                path.pop();
            }
            path.push(step);
        }
        here = next;
    }
    // A last pass skips every step that a longer jump makes needless.
    path.push(to.to_vec());
    let mut kept = vec![0];
    while let Some(&at) = kept.last().filter(|&&at| path[at] != to) {
        watch.check()?;
        kept.extend(
            (at + 1..path.len()).rfind(|&next| builder.margin(&path[at], &path[next]) >= 0),
        );
    }
    Ok(Some(kept.into_iter().map(|at| path[at].iter().copied().map(Some).collect()).collect()))
}
