//! A coverer of one assignment of a classic profile, or the proof that it has none.
//!
//! The search walks the Pareto set without storing it. A coverer must reach the threshold against
//! every rival learned so far. The dual of a rival's assignment problem turns that into a budget,
//! from which each agent's house takes a part that is never negative, so an overdrawn budget cuts
//! a whole subtree. A leaf within all budgets goes to the exact [`Referee`], which teaches a rival.

use super::Covering;
use super::referee::Referee;
use super::threats::best_reply;
use crate::bits::ones;
use crate::error::Result;
use crate::kernel::{Backend, Bytes, Simd, dispatch};
use crate::profile::Classic;
use crate::rules::pareto::tree::{self, Visitor};
use crate::watch::Watch;

/// Chunks of 64 rivals: those that prune inner nodes, and all that are kept.
const INNER: usize = 2;
const CHUNKS: usize = 32;

struct Search<'a> {
    backend: Backend,
    profile: &'a Classic,
    covering: Covering,
    covered: &'a [u8],
    referee: Referee<'a>,
    /// For each chunk, agent and house: what the pair takes from each budget, as a negative.
    /// A rival's parts for one assignment add up to at most `2n`, so bytes hold them.
    charges: Vec<Bytes>,
    budgets: Vec<Bytes>,
    learned: usize,
    /// The pairs on the current branch, and what is left of the inner budgets after each.
    branch: Vec<usize>,
    left: Vec<[Bytes; INNER]>,
    found: Option<Vec<u8>>,
}

impl Search<'_> {
    /// Asks of every coverer a margin of at least `threshold` over `rival`.
    fn learn(&mut self, rival: &[u8], threshold: i32) {
        let n = self.profile.n;
        let (votes, optimum) = best_reply(self.profile, rival);
        let slot = self.learned.min(64 * INNER)
            + self.learned.saturating_sub(64 * INNER) % (64 * (CHUNKS - INNER));
        let (chunk, lane) = (slot / 64, slot % 64);
        self.learned += 1;
        self.budgets[chunk].0[lane] = (-optimum.cost - threshold) as i8;
        for (cell, &vote) in votes.iter().enumerate() {
            self.charges[chunk * n * n + cell].0[lane] =
                -optimum.reduced(cell / n, cell % n, vote) as i8;
        }
        if chunk < INNER {
            let mut left = self.budgets[chunk].0[lane];
            for (after, &cell) in self.left.iter_mut().zip(&self.branch) {
                after[chunk].0[lane] = left;
                left = left.wrapping_add(self.charges[chunk * n * n + cell].0[lane]);
            }
        }
    }

    #[inline(always)]
    fn within_budgets<S: Simd>(&self, simd: S, depth: usize, rest: u64, houses: &[u8]) -> bool {
        let n = self.profile.n;
        for chunk in 0..self.learned.div_ceil(64).min(CHUNKS) {
            let (start, agents) = match self.left[depth].get(chunk) {
                Some(left) => (left, rest),
                None => (&self.budgets[chunk], crate::bits::low(n)),
            };
            let mut left = simd.load(start);
            for agent in ones(agents) {
                left = simd.add(
                    left,
                    simd.load(&self.charges[(chunk * n + agent) * n + houses[agent] as usize]),
                );
            }
            if simd.greater(simd.splat(0), left) != 0 {
                return false;
            }
        }
        true
    }
}

impl Visitor for Search<'_> {
    fn take(&mut self, depth: usize, agent: usize, house: u8) -> bool {
        let n = self.profile.n;
        self.branch[depth] = agent * n + house as usize;
        dispatch!(self.backend, |simd| {
            let mut overdrawn = 0;
            for chunk in 0..INNER {
                let charge = simd.load(&self.charges[chunk * n * n + self.branch[depth]]);
                let left = simd.add(simd.load(&self.left[depth][chunk]), charge);
                overdrawn |= simd.greater(simd.splat(0), left);
                self.left[depth + 1][chunk] = simd.store(left);
            }
            overdrawn == 0
        })
    }

    fn leaf(&mut self, depth: usize, rest: u64, houses: &[u8]) -> Result<bool> {
        if dispatch!(self.backend, |simd| self.within_budgets(simd, depth, rest, houses)) {
            match self.referee.refute(houses, self.covered, self.covering)? {
                Some((rival, threshold)) => self.learn(&rival, threshold),
                None => self.found = Some(houses.to_vec()),
            }
        }
        Ok(self.found.is_none())
    }
}

/// The first Pareto-optimal assignment of the walk that covers `covered`.
pub fn find_cover(
    backend: Backend,
    profile: &Classic,
    covered: &[u8],
    covering: Covering,
    watch: &Watch,
) -> Result<Option<Vec<u8>>> {
    let n = profile.n;
    let mut search = Search {
        backend,
        profile,
        covering,
        covered,
        referee: Referee::new(profile, watch),
        charges: vec![Bytes::ZERO; CHUNKS * n * n],
        budgets: vec![Bytes::ZERO; CHUNKS],
        learned: 0,
        branch: vec![0; n + 1],
        left: vec![[Bytes::ZERO; INNER]; n + 1],
        found: None,
    };
    // A coverer beats what it covers, which makes that the first rival.
    search.learn(covered, 1);
    tree::walk(profile, watch, &mut search)?;
    Ok(search.found)
}
