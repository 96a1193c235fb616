//! The sizes of the Pareto and uncovered sets, for a whole family of classes at a time.
//!
//! The members of a family differ in the last agent alone. So they share the other agents' envy
//! cycles, from which each Pareto set takes a few word operations, and the other agents' part of
//! each majority row, to which one vector is added.

use super::classes::Family;
use crate::bits::{low, ones};
use crate::kernel::signatures::{self, BORDES, GILLIES, MCKELVEY, STRICT, Slab, WEAK};
use crate::kernel::table::transpose;
use crate::kernel::{Bytes, Simd};
use crate::random::Random;
use crate::space::permutations::Permutations;

pub const MAX_AGENTS: usize = 6;
/// The rules whose sizes come out, in order.
pub const RULES: [&str; 4] = ["mckelvey", "bordes", "gillies", "pareto"];

/// What does not depend on the profile. `W` words hold a set of assignments.
pub struct Tables<const W: usize> {
    n: usize,
    /// The assignments, shuffled so that a subset test which will fail does so in its first words.
    assignments: Vec<[u8; 8]>,
    all: [u64; W],
    houses: Vec<[Bytes; W]>,
    ranks: Vec<[i8; 16]>,
    /// For a ranking held by agent `i`: the assignments in which she envies each agent `j`.
    envy: Vec<[u64; W]>,
}

impl<const W: usize> Tables<W> {
    pub fn new(permutations: &Permutations) -> Self {
        let Permutations { n, len, .. } = *permutations;
        let mut assignments = vec![[0; 8]; len];
        for (index, houses) in assignments.iter_mut().enumerate() {
            houses[..n].copy_from_slice(permutations.get(index));
        }
        let ranks = assignments.iter().map(|ranking| {
            let mut ranks = [0; 16];
            ranking[..n].iter().zip(0..).for_each(|(&house, rank)| ranks[house as usize] = rank);
            ranks
        });
        let ranks: Vec<[i8; 16]> = ranks.collect();
        Random::new(0, 0).shuffle(&mut assignments);
        let rows: Vec<u8> = assignments.iter().flat_map(|houses| &houses[..n]).copied().collect();
        let blocks = transpose(n, rows.into_iter());
        let column =
            |i| std::array::from_fn(|w| blocks.get(w * n + i).copied().unwrap_or(Bytes::ZERO));
        let houses: Vec<[Bytes; W]> = (0..n).map(column).collect();
        let mut envy = Vec::with_capacity(n * len * n);
        for mine in &houses {
            for ranks in &ranks {
                envy.extend(houses.iter().map(|theirs| {
                    std::array::from_fn(|w| {
                        let pairs = mine[w].0.iter().zip(theirs[w].0);
                        pairs.rfold(0, |word, (&own, other)| {
                            word << 1
                                | u64::from(ranks[other as usize & 15] < ranks[own as usize & 15])
                        })
                    })
                }));
            }
        }
        let all = std::array::from_fn(|w| low(len.saturating_sub(64 * w)));
        Self { n, assignments, all, houses, ranks, envy }
    }

    #[inline(always)]
    fn envy(&self, agent: usize, ranking: u16) -> &[[u64; W]] {
        &self.envy[(agent * self.ranks.len() + ranking as usize) * self.n..][..self.n]
    }

    /// An agent's vote for each house over what each assignment gives her.
    #[inline(always)]
    fn votes<S: Simd>(&self, simd: S, agent: usize, ranking: u16, votes: &mut [[Bytes; W]; 8]) {
        let ranks = &self.ranks[ranking as usize];
        for w in 0..W {
            let theirs = simd.lookup(ranks, simd.load(&self.houses[agent][w]));
            for (votes, &rank) in votes.iter_mut().zip(&ranks[..self.n]) {
                votes[w] = simd.store(simd.compare(theirs, simd.splat(rank)));
            }
        }
    }
}

/// One thread's scratch space.
pub struct Neighbours<'a, const W: usize> {
    tables: &'a Tables<W>,
    votes: Vec<[[Bytes; W]; 8]>,
    /// The prefix's part of each assignment's row, where it has been needed.
    shared: Vec<[Bytes; W]>,
    groups: Vec<[Slab; W]>,
    pareto: Vec<u16>,
}

#[inline(always)]
fn or_both<const W: usize>(into: &mut [u64; W], a: &[u64; W], b: &[u64; W]) {
    (0..W).for_each(|w| into[w] |= a[w] & b[w]);
}

impl<'a, const W: usize> Neighbours<'a, W> {
    pub fn new(tables: &'a Tables<W>) -> Self {
        Self {
            tables,
            votes: vec![[[Bytes::ZERO; W]; 8]; tables.n],
            shared: vec![[Bytes::ZERO; W]; 64 * W],
            groups: vec![[Slab::default(); W]; 8 * W],
            pareto: vec![0; 64 * W],
        }
    }

    /// Calls `count` with the sizes under [`RULES`] and the weight of each member.
    #[inline(always)]
    pub fn measure<S: Simd>(
        &mut self,
        simd: S,
        family: &Family,
        mut count: impl FnMut([usize; 4], u64),
    ) {
        let (tables, last) = (self.tables, self.tables.n - 1);
        // Warshall's closure of the prefix's envy, for all assignments at once.
        let mut reaches = [[[0; W]; MAX_AGENTS]; MAX_AGENTS];
        for (agent, &ranking) in family.prefix.iter().enumerate() {
            reaches[agent][..=last].copy_from_slice(tables.envy(agent, ranking));
            tables.votes(simd, agent, ranking, &mut self.votes[agent]);
        }
        let mut acyclic = tables.all;
        for via in 0..last {
            let onward = reaches[via];
            (0..W).for_each(|w| acyclic[w] &= !onward[via][w]);
            for row in &mut reaches[..last] {
                let first = row[via];
                (via + 1..=last).for_each(|to| or_both(&mut row[to], &first, &onward[to]));
            }
        }
        let mut ready = [0u64; W];
        for &(ranking, weight) in &family.members {
            let mut cyclic = [0; W];
            for (envies, row) in tables.envy(last, ranking).iter().zip(&reaches[..last]) {
                or_both(&mut cyclic, envies, &row[last]);
            }
            let mut size = 0;
            for w in 0..W {
                let optimal = acyclic[w] & !cyclic[w];
                ones(optimal & !ready[w]).for_each(
                    #[inline(always)]
                    |bit| self.share(simd, 64 * w + bit),
                );
                ready[w] |= optimal;
                for bit in ones(optimal) {
                    self.pareto[size] = (64 * w + bit) as u16;
                    size += 1;
                }
            }
            tables.votes(simd, last, ranking, &mut self.votes[last]);
            count(self.sizes(simd, size), weight);
        }
    }

    #[inline(always)]
    fn share<S: Simd>(&mut self, simd: S, a: usize) {
        let mut sums = [simd.splat(0); W];
        for (votes, &house) in
            self.votes[..self.tables.n - 1].iter().zip(&self.tables.assignments[a])
        {
            for w in 0..W {
                sums[w] = simd.add(sums[w], simd.load(&votes[house as usize % 8][w]));
            }
        }
        for w in 0..W {
            self.shared[a][w] = simd.store(sums[w]);
        }
    }

    /// Signatures leave out their own assignment, and what is to be covered puts itself back. That
    /// folds "beats it" into the subset tests.
    #[inline(always)]
    fn sizes<S: Simd>(&mut self, simd: S, size: usize) -> [usize; 4] {
        let (tables, last) = (self.tables, self.tables.n - 1);
        let pareto = &self.pareto[..size];
        let groups = &mut self.groups[..size.div_ceil(8)];
        groups[groups.len() - 1] = [Slab::default(); W];
        for (at, &a) in pareto.iter().enumerate() {
            let a = a as usize;
            let votes = &self.votes[last][tables.assignments[a][last % 8] as usize % 8];
            let (group, shared) = (&mut groups[at / 8], &self.shared[a]);
            for w in 0..W {
                let margins = simd.add(simd.load(&shared[w]), simd.load(&votes[w]));
                let valid = if W <= 2 || w == W - 1 { tables.all[w] } else { !0 };
                signatures::record(simd, &mut group[w], at % 8, margins, valid);
            }
            group[a / 64 % W][WEAK].0[at % 8] ^= 1 << (a % 64);
        }
        let mut sizes = [size; 4];
        for (at, &b) in pareto.iter().enumerate() {
            let mut need = [[0; 2]; W];
            for (w, (need, slab)) in need.iter_mut().zip(&groups[at / 8]).enumerate() {
                let own = u64::from(w == b as usize / 64) << (b % 64);
                *need = [slab[STRICT].0[at % 8] | own, slab[WEAK].0[at % 8] | own];
            }
            let mut found = 0;
            for group in groups.iter() {
                found |= signatures::flags(signatures::supersets(simd, group, &need, !0, false));
            }
            for (size, flag) in sizes.iter_mut().zip([MCKELVEY, BORDES, GILLIES]) {
                *size -= usize::from(found & flag != 0);
            }
        }
        sizes
    }
}
