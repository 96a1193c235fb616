//! Covering as subset tests on majority rows, eight coverers at a time.
//!
//! An assignment's signature has two bitsets over some rivals: those that it beats (`STRICT`) and
//! those that it beats or ties (`WEAK`). Over all assignments, `a` Bordes-covers `b` when it beats
//! `b` and its strict set holds `b`'s; for Gillies it is the weak set.

use super::{Backend, Bytes, Simd, Words, dispatch};
use crate::bits::low;

pub const STRICT: usize = 0;
pub const WEAK: usize = 1;

/// The coverings under which an assignment is covered.
pub type Flags = u8;
pub const BORDES: Flags = 1;
pub const GILLIES: Flags = 2;
pub const MCKELVEY: Flags = 4;

/// The same word of both bitsets of eight signatures.
pub type Slab = [Words; 2];

pub struct Signatures {
    pub words: usize,
    /// For each group of eight signatures, a slab for each word.
    pub slabs: Vec<Slab>,
}

impl Signatures {
    pub fn empty(len: usize, words: usize) -> Self {
        Self { words, slabs: vec![Slab::default(); len.div_ceil(8) * words] }
    }

    /// The signatures of `rows`, which hold a rank for each agent, against `rivals` assignments in
    /// `blocks`. The words are in no particular order: see [`Self::word_of`].
    pub fn new(backend: Backend, n: usize, rows: &[u8], blocks: &[Bytes], rivals: usize) -> Self {
        // The sum of a row needs only loads: each agent's vote is worked out once for each rank.
        let ranks = rows.iter().max().map_or(0, |&rank| rank as usize + 1);
        let mut slots = vec![u16::MAX; n * ranks];
        let mut used = Vec::new();
        let mut picks = Vec::with_capacity(rows.len());
        for row in rows.chunks_exact(n) {
            for (agent, &rank) in row.iter().enumerate() {
                let slot = &mut slots[agent * ranks + rank as usize];
                if *slot == u16::MAX {
                    *slot = used.len() as u16;
                    used.push((agent, rank as i8));
                }
                picks.push(*slot);
            }
        }
        let chunks = rivals.div_ceil(64);
        let mut signatures = Self::empty(rows.len() / n, chunks.next_multiple_of(4));
        let words = signatures.words;
        let mut votes = vec![[Bytes::ZERO; 4]; used.len()];
        dispatch!(backend, |simd| {
            for first in 0..words / 4 {
                let mut valid = [0; 4];
                for (part, valid) in valid.iter_mut().enumerate() {
                    let chunk = first + part * (words / 4);
                    if chunk < chunks {
                        *valid = low(rivals - 64 * chunk);
                        for (votes, &(agent, rank)) in votes.iter_mut().zip(&used) {
                            let theirs = simd.load(&blocks[chunk * n + agent]);
                            votes[part] = simd.store(simd.compare(theirs, simd.splat(rank)));
                        }
                    }
                }
                for (index, picks) in picks.chunks_exact(n).enumerate() {
                    let mut sums = [simd.splat(0); 4];
                    for &pick in picks {
                        for (sum, vote) in sums.iter_mut().zip(&votes[pick as usize]) {
                            *sum = simd.add(*sum, simd.load(vote));
                        }
                    }
                    let slabs = &mut signatures.slabs[index / 8 * words + 4 * first..][..4];
                    for ((slab, sum), valid) in slabs.iter_mut().zip(sums).zip(valid) {
                        record(simd, slab, index % 8, sum, valid);
                    }
                }
            }
        });
        signatures
    }

    /// The word that holds a chunk of rivals. Four words in a row come from far-apart chunks, so
    /// that a test which will fail does so early.
    pub fn word_of(&self, chunk: usize) -> usize {
        chunk % (self.words / 4) * 4 + chunk / (self.words / 4)
    }

    #[inline(always)]
    pub fn group(&self, index: usize) -> &[Slab] {
        &self.slabs[index / 8 * self.words..][..self.words]
    }

    #[inline(always)]
    pub fn word(&mut self, index: usize, word: usize, side: usize) -> &mut u64 {
        &mut self.slabs[index / 8 * self.words + word][side].0[index % 8]
    }

    /// Copies a signature out, a pair for each word.
    #[inline(always)]
    pub fn read(&self, index: usize, into: &mut [[u64; 2]]) {
        for (pair, slab) in into.iter_mut().zip(self.group(index)) {
            *pair = [slab[STRICT].0[index % 8], slab[WEAK].0[index % 8]];
        }
    }
}

/// Writes the signs of 64 margins into one lane of a slab.
#[inline(always)]
pub fn record<S: Simd>(simd: S, slab: &mut Slab, lane: usize, margins: S::Bytes, valid: u64) {
    slab[STRICT].0[lane] = simd.greater(margins, simd.splat(0)) & valid;
    slab[WEAK].0[lane] = simd.greater(margins, simd.splat(-1)) & valid;
}

/// Of the `lanes` of a group, those whose strict set and those whose weak set hold `need`'s.
/// With `strict_only`, a lane that fails the first test fails both.
#[inline(always)]
pub fn supersets<S: Simd>(
    simd: S,
    group: &[Slab],
    need: &[[u64; 2]],
    lanes: u8,
    strict_only: bool,
) -> [u8; 2] {
    let mut missing = [simd.no_words(); 2];
    let mut alive = [lanes; 2];
    for (slabs, need) in group.chunks(4).zip(need.chunks(4)) {
        for (slab, need) in slabs.iter().zip(need) {
            missing[STRICT] = simd.add_missing(missing[STRICT], need[STRICT], &slab[STRICT]);
            missing[WEAK] = simd.add_missing(missing[WEAK], need[WEAK], &slab[WEAK]);
        }
        alive[STRICT] &= simd.zero_lanes(missing[STRICT]);
        alive[WEAK] &=
            simd.zero_lanes(missing[WEAK]) & if strict_only { alive[STRICT] } else { !0 };
        if group.len() > 4 && alive == [0, 0] {
            break;
        }
    }
    alive
}

/// What the lanes that pass the strict and the weak test amount to.
#[inline(always)]
pub fn flags([strict, weak]: [u8; 2]) -> Flags {
    Flags::from(strict != 0) * BORDES
        + Flags::from(weak != 0) * GILLIES
        + Flags::from(strict & weak != 0) * MCKELVEY
}
