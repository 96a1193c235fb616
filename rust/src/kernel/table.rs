//! The ranks that a list of assignments gives, laid out so that one vector holds one agent's ranks
//! in 64 assignments. A majority row is then one comparison and one addition for each agent.

use std::ops::ControlFlow;
use std::sync::OnceLock;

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

/// One word of a row: the rivals that an assignment beats, and those that it beats or ties.
pub type Signs = [u64; 2];
pub const STRICT: usize = 0;
pub const WEAK: usize = 1;

enum Ranks {
    /// For each chunk of 64 assignments, a block for each agent.
    Narrow(Vec<Bytes>),
    /// A row for each assignment, where a rank or a margin would overflow a byte.
    Wide(Vec<u32>),
}

#[derive(Clone, Copy)]
pub struct Probe<'a, const N: usize> {
    source: &'a Table,
    a: usize,
    votes: [&'static [i8; 16]; N],
}

pub struct Table {
    pub backend: Backend,
    pub agents: usize,
    pub len: usize,
    ranks: Ranks,
    /// All rows, for a small table, once some rule has said that it needs them all.
    stored: OnceLock<Vec<[u128; 2]>>,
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
pub fn transpose(agents: usize, rows: &[u8]) -> Vec<Bytes> {
    let mut blocks = vec![Bytes::ZERO; (rows.len() / agents).div_ceil(64) * agents];
    for (blocks, rows) in blocks.chunks_exact_mut(agents).zip(rows.chunks(64 * agents)) {
        for (lane, row) in rows.chunks_exact(agents).enumerate() {
            blocks.iter_mut().zip(row).for_each(|(block, &value)| block.0[lane % 64] = value as i8);
        }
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
            Ranks::Narrow(transpose(
                agents,
                &ranks.iter().map(|&rank| rank as u8).collect::<Vec<_>>(),
            ))
        } else {
            Ranks::Wide(ranks)
        };
        Self { backend, agents, len, ranks, stored: OnceLock::new() }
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
        Self { backend, agents: n, len, ranks: Ranks::Narrow(blocks), stored: OnceLock::new() }
    }

    /// The table of some of the assignments, in the order given.
    pub fn select(&self, indices: &[usize]) -> Self {
        let n = self.agents;
        let ranks = match &self.ranks {
            Ranks::Narrow(blocks) => {
                let mut selected = vec![Bytes::ZERO; indices.len().div_ceil(64) * n];
                for (at, &index) in indices.iter().enumerate() {
                    let pairs =
                        selected[at / 64 * n..][..n].iter_mut().zip(&blocks[index / 64 * n..]);
                    pairs.for_each(|(to, from)| to.0[at % 64] = from.0[index % 64]);
                }
                Ranks::Narrow(selected)
            }
            Ranks::Wide(ranks) => {
                Ranks::Wide(indices.iter().flat_map(|&a| &ranks[a * n..][..n]).copied().collect())
            }
        };
        Self {
            backend: self.backend,
            agents: n,
            len: indices.len(),
            ranks,
            stored: OnceLock::new(),
        }
    }

    /// Assignment `a`, ready to be held against this table or another of the same profile.
    ///
    /// `N` is the number of agents of a classic profile, whose votes then stay in registers as
    /// look-up tables. With 0 it works for any profile.
    #[inline(always)]
    pub fn probe<const N: usize>(&self, a: usize) -> Probe<'_, N> {
        const VOTES: [[i8; 16]; 16] = {
            let (mut votes, mut cell) = ([[0; 16]; 16], 0);
            while cell < 256 {
                votes[cell / 16][cell % 16] = ((cell % 16) as i8 - (cell / 16) as i8).signum();
                cell += 1;
            }
            votes
        };
        let mut votes = [&VOTES[0]; N];
        if let Ranks::Narrow(blocks) = &self.ranks {
            for (votes, block) in votes.iter_mut().zip(&blocks[a / 64 * N..][..N]) {
                *votes = &VOTES[block.0[a % 64] as usize % 16];
            }
        }
        Probe { source: self, a, votes }
    }

    /// The signs of a probe against one chunk. Bits past the end mean nothing.
    #[inline(always)]
    pub fn signs<S: Simd, const N: usize>(&self, simd: S, probe: &Probe<N>, chunk: usize) -> Signs {
        let (Probe { source, a, votes }, n) = (*probe, self.agents);
        let mut sum = simd.splat(0);
        match (&self.ranks, &source.ranks) {
            (Ranks::Narrow(blocks), _) if N > 0 => {
                for (block, votes) in blocks[chunk * N..][..N].iter().zip(votes) {
                    sum = simd.add(sum, simd.lookup(votes, simd.load(block)));
                }
            }
            (Ranks::Narrow(blocks), Ranks::Narrow(own)) => {
                for (block, own) in blocks[chunk * n..][..n].iter().zip(&own[a / 64 * n..]) {
                    sum = simd.add(sum, simd.compare(simd.load(block), simd.splat(own.0[a % 64])));
                }
            }
            _ => sum = simd.load(&self.wide_signs(source, a, chunk)),
        }
        [simd.greater(sum, simd.splat(0)), simd.greater(sum, simd.splat(-1))]
    }

    #[cold]
    fn wide_signs(&self, source: &Self, a: usize, chunk: usize) -> Bytes {
        let votes =
            |c| (0..self.agents).map(move |i| self.rank(c, i).cmp(&source.rank(a, i)) as i32);
        Bytes(std::array::from_fn(|lane| {
            votes((64 * chunk + lane).min(self.len - 1)).sum::<i32>().signum() as i8
        }))
    }

    /// Keeps all rows if the table is small, which makes later questions of sign mere look-ups.
    pub fn store_rows(&self, classic: bool) {
        #[inline(always)]
        fn rows<S: Simd, const N: usize>(table: &Table, simd: S) -> Vec<[u128; 2]> {
            let mut rows = Vec::with_capacity(table.len);
            for a in 0..table.len {
                let probe = table.probe::<N>(a);
                let low = table.signs(simd, &probe, 0);
                let high = table.signs(simd, &probe, table.chunks() - 1);
                let join = |side: usize| u128::from(low[side]) | u128::from(high[side]) << 64;
                rows.push([join(STRICT), join(WEAK)]);
            }
            rows
        }
        if self.len <= 128 {
            self.stored.get_or_init(|| {
                dispatch!(self.backend, |simd| match (classic, self.agents) {
                    (true, 5) => rows::<_, 5>(self, simd),
                    _ => rows::<_, 0>(self, simd),
                })
            });
        }
    }

    /// The stored row of `a`, if it tells the relation. Bits past the end mean nothing.
    #[inline(always)]
    fn stored(&self, a: usize, relation: Relation) -> Option<u128> {
        let rows = self.stored.get().filter(|_| matches!(relation.least, 0 | 1))?;
        let side = usize::from((relation.least == 0) != relation.reversed);
        Some(if relation.reversed { !rows[a][side] } else { rows[a][side] })
    }

    #[inline(always)]
    pub fn related(&self, a: usize, relation: Relation, b: usize) -> bool {
        match self.stored(a, relation) {
            Some(row) => row >> b & 1 == 1,
            None => relation.holds(self.margin(a, b)),
        }
    }

    pub fn chunks(&self) -> usize {
        self.len.div_ceil(64)
    }

    /// The vector steps of one row, as a measure of work.
    pub fn row_cost(&self) -> usize {
        self.agents
            * if matches!(self.ranks, Ranks::Narrow(_)) {
                self.chunks()
            } else {
                self.len.div_ceil(4)
            }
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

    /// The first member of `among` to which `a` is related, if there is none before chunk `from`.
    #[inline(always)]
    pub fn first(&self, a: usize, relation: Relation, among: &Bits, from: usize) -> Option<usize> {
        if let Some(row) = self.stored(a, relation) {
            return Some((row & among.head()).trailing_zeros() as usize).filter(|&at| at < 128);
        }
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
    #[inline(always)]
    pub fn count(&self, a: usize, relation: Relation, among: &Bits) -> usize {
        if let Some(row) = self.stored(a, relation) {
            return (row & among.head()).count_ones() as usize;
        }
        let mut count = 0;
        self.scan::<()>(a, relation, (among, 0), |_, hits| {
            count += hits.count_ones() as usize;
            ControlFlow::Continue(())
        });
        count
    }
}
