//! The ranks that a list of assignments gives, laid out so that one vector holds one agent's ranks
//! in 64 assignments. A majority row is then one comparison and one addition for each agent.

use std::ops::ControlFlow;

use super::{Backend, Bytes, Simd, dispatch};
use crate::assignment::margin_of_ranks;
use crate::bits::{Bits, ones};
use crate::profile::Classic;

/// A kind of edge from `a` to `c`: `margin(a, c) >= least`, or the same with the two swapped.
#[derive(Clone, Copy, Debug)]
pub struct Relation {
    pub least: i32,
    pub reversed: bool,
}

impl Relation {
    pub const BEATS: Self = Self { least: 1, reversed: false };
    pub const BEATS_OR_TIES: Self = Self { least: 0, reversed: false };
    pub const LOSES: Self = Self::loses_by(1);

    pub const fn loses_by(least: i32) -> Self {
        Self { least, reversed: true }
    }

    pub fn holds(self, margin: i32) -> bool {
        (if self.reversed { -margin } else { margin }) >= self.least
    }
}

enum Ranks {
    /// For each chunk of 64 assignments, a block for each agent.
    Narrow(Vec<Bytes>),
    /// A row for each assignment, where a rank or a margin would overflow a byte.
    Wide(Vec<u32>),
}

pub struct Table {
    pub backend: Backend,
    pub agents: usize,
    pub len: usize,
    ranks: Ranks,
}

/// The margins of the assignment with ranks `own` against the 64 assignments of `blocks`.
#[inline(always)]
pub fn margins<S: Simd>(simd: S, blocks: &[Bytes], own: &[u8]) -> S::Bytes {
    let mut sum = simd.splat(0);
    for (block, &rank) in blocks.iter().zip(own) {
        sum = simd.add(sum, simd.compare(simd.load(block), simd.splat(rank as i8)));
    }
    sum
}

/// Lays out rows of one byte for each agent as blocks of 64 rows.
pub fn transpose(agents: usize, rows: impl ExactSizeIterator<Item = u8>) -> Vec<Bytes> {
    let mut blocks = vec![Bytes::ZERO; (rows.len() / agents).div_ceil(64) * agents];
    let (mut row, mut agent) = (0, 0);
    for value in rows {
        blocks[row / 64 * agents + agent].0[row % 64] = value as i8;
        (row, agent) = if agent + 1 == agents { (row + 1, 0) } else { (row, agent + 1) };
    }
    blocks
}

impl Table {
    /// The largest number of agents, and the largest rank, that bytes hold.
    const NARROW: usize = 126;

    /// Takes a row of ranks for each assignment.
    pub fn new(backend: Backend, agents: usize, ranks: Vec<u32>) -> Self {
        let len = ranks.len() / agents;
        let narrow = agents <= Self::NARROW && ranks.iter().all(|&r| r as usize <= Self::NARROW);
        let ranks = if narrow {
            Ranks::Narrow(transpose(agents, ranks.iter().map(|&rank| rank as u8)))
        } else {
            Ranks::Wide(ranks)
        };
        Self { backend, agents, len, ranks }
    }

    /// Takes `len` assignments of at most 16 houses, laid out by [`transpose`].
    pub fn classic(backend: Backend, profile: &Classic, houses: &[Bytes], len: usize) -> Self {
        let n = profile.n;
        let mut tables = [[0; 16]; 16];
        for (agent, table) in tables[..n].iter_mut().enumerate() {
            table.iter_mut().zip(profile.ranks(agent)).for_each(|(to, &rank)| *to = rank as i8);
        }
        let mut blocks = Vec::with_capacity(houses.len());
        dispatch!(backend, |simd| {
            for chunk in houses.chunks_exact(n) {
                for (houses, table) in chunk.iter().zip(&tables) {
                    blocks.push(simd.store(simd.lookup(table, simd.load(houses))));
                }
            }
        });
        Self { backend, agents: n, len, ranks: Ranks::Narrow(blocks) }
    }

    pub fn chunks(&self) -> usize {
        self.len.div_ceil(64)
    }

    pub fn blocks(&self) -> Option<&[Bytes]> {
        match &self.ranks {
            Ranks::Narrow(blocks) => Some(blocks),
            Ranks::Wide(_) => None,
        }
    }

    /// The vector steps of one row, as a measure of work.
    pub fn row_cost(&self) -> usize {
        self.agents * if self.blocks().is_some() { self.chunks() } else { self.len.div_ceil(4) }
    }

    #[inline(always)]
    pub fn rank(&self, index: usize, agent: usize) -> u32 {
        match &self.ranks {
            Ranks::Narrow(blocks) => blocks[index / 64 * self.agents + agent].0[index % 64] as u32,
            Ranks::Wide(ranks) => ranks[index * self.agents + agent],
        }
    }

    pub fn margin(&self, a: usize, b: usize) -> i32 {
        let n = self.agents;
        match &self.ranks {
            Ranks::Narrow(blocks) => {
                let pairs = blocks[a / 64 * n..][..n].iter().zip(&blocks[b / 64 * n..][..n]);
                pairs.map(|(x, y)| i32::from(y.0[b % 64] - x.0[a % 64]).signum()).sum()
            }
            Ranks::Wide(ranks) => margin_of_ranks(&ranks[a * n..][..n], &ranks[b * n..][..n]),
        }
    }

    /// Shows `visit` the members of `among` to which `a` is related, chunk by chunk from chunk
    /// `from`. Chunks without a member cost nothing.
    #[inline]
    pub fn scan<T>(
        &self,
        a: usize,
        relation: Relation,
        (among, from): (&Bits, usize),
        mut visit: impl FnMut(usize, u64) -> ControlFlow<T>,
    ) -> Option<T> {
        let n = self.agents;
        let chunks = among.words.iter().copied().enumerate().skip(from);
        let mut chunks = chunks.filter(|&(_, mask)| mask != 0);
        let Ranks::Narrow(blocks) = &self.ranks else {
            return chunks.find_map(|(chunk, mask)| {
                let hits =
                    ones(mask).filter(|bit| relation.holds(self.margin(a, 64 * chunk + bit)));
                visit(chunk, hits.fold(0, |word, bit| word | 1 << bit)).break_value()
            });
        };
        let own = &blocks[a / 64 * n..][..n];
        let least = relation.least.clamp(-127, 127) as i8;
        dispatch!(self.backend, |simd| {
            for (chunk, mask) in chunks {
                let mut sum = simd.splat(0);
                for (block, own) in blocks[chunk * n..][..n].iter().zip(own) {
                    sum = simd.add(sum, simd.compare(simd.load(block), simd.splat(own.0[a % 64])));
                }
                let hits = if relation.reversed {
                    !simd.greater(sum, simd.splat(-least))
                } else {
                    simd.greater(sum, simd.splat(least - 1))
                };
                if let ControlFlow::Break(found) = visit(chunk, hits & mask) {
                    return Some(found);
                }
            }
            None
        })
    }

    /// The first member of `among`, from chunk `from` on, to which `a` is related.
    pub fn first(&self, a: usize, relation: Relation, among: &Bits, from: usize) -> Option<usize> {
        self.scan(a, relation, (among, from), |chunk, hits| match ones(hits).next() {
            Some(bit) => ControlFlow::Break(64 * chunk + bit),
            None => ControlFlow::Continue(()),
        })
    }

    /// The members of `among` to which `a` is related.
    pub fn row(&self, a: usize, relation: Relation, among: &Bits) -> Bits {
        let mut row = Bits::empty(self.len);
        self.scan::<()>(a, relation, (among, 0), |chunk, hits| {
            row.words[chunk] = hits;
            ControlFlow::Continue(())
        });
        row
    }

    /// The number of members of `among` to which `a` is related.
    pub fn count(&self, a: usize, relation: Relation, among: &Bits) -> usize {
        let mut count = 0;
        self.scan::<()>(a, relation, (among, 0), |_, hits| {
            count += hits.count_ones() as usize;
            ControlFlow::Continue(())
        });
        count
    }
}
