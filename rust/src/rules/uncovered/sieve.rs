//! An uncovered set of a classic profile, without its n! assignments.
//!
//! The possible coverers of `b` start as the whole Pareto set, and go through finer and finer
//! sieves: bitset columns of sample rivals, all the sample rivals, the rivals learned from earlier
//! refutations, and at last the exact [`Referee`]. The sieves only ever remove refuted coverers.

use std::collections::HashMap;

use super::Covering;
use super::referee::Referee;
use super::threats;
use crate::assignment::Listing;
use crate::bits::{low, ones};
use crate::error::{Result, at_most};
use crate::kernel::table::{margins, transpose};
use crate::kernel::{Backend, Bytes, Simd, Words, dispatch};
use crate::profile::Classic;
use crate::random::Random;
use crate::rules::pareto::members::Members;
use crate::watch::Watch;

/// The pairs of Pareto-optimal assignments that one call may sieve: some minutes.
const MAX_PAIRS: usize = 1 << 42;
/// The columns that are intersected for each assignment.
const COLUMNS: usize = 24;
/// The learned rivals that a thread keeps, in chunks of 64.
const LEARNED_CHUNKS: usize = 16;

fn ranks<'a>(profile: &'a Classic, houses: &'a [u8]) -> impl Iterator<Item = u8> + 'a {
    houses.iter().enumerate().map(|(agent, &house)| profile.rank(agent, house))
}

/// Pareto-optimal assignments, most of them disturbed: undisturbed ones alone refute too little.
fn sample_rivals(profile: &Classic, pareto: &Members, count: usize) -> Vec<u8> {
    let mut random = Random::new(0, 0);
    let mut rivals = Vec::with_capacity(count * profile.n);
    let mut houses = vec![0; profile.n];
    for index in 0..count {
        houses.copy_from_slice(pareto.get(random.below(pareto.size())));
        for _ in 0..index % 3 {
            houses.swap(random.below(profile.n), random.below(profile.n));
        }
        rivals.extend(ranks(profile, &houses));
    }
    rivals
}

struct Sieve<'a> {
    backend: Backend,
    profile: &'a Classic,
    covering: Covering,
    pareto: &'a Members,
    /// The members by falling number of sample rivals passed. All below is in this order.
    order: Vec<usize>,
    /// How many members pass at least as many rivals as each: only those can cover it.
    stronger: Vec<usize>,
    ranks: Vec<u8>,
    /// For each member, `words` words: the sample rivals against which it reaches the threshold.
    passed: Vec<u64>,
    words: usize,
    /// For each sample rival, the members that pass it. The sparsest come first.
    columns: Vec<(usize, Vec<Words>)>,
}

impl<'a> Sieve<'a> {
    fn new(
        backend: Backend,
        profile: &'a Classic,
        covering: Covering,
        pareto: &'a Members,
        watch: &Watch,
    ) -> Result<Self> {
        let (n, size) = (profile.n, pareto.size());
        let words = (size / 256).clamp(4, 16);
        let rivals = sample_rivals(profile, pareto, 64 * words);
        let threshold =
            |word: usize| covering.thresholds()[word % covering.thresholds().len()] as i8;
        let blocks = transpose(n, &rivals);
        let (mut unsorted, mut own) = (Vec::with_capacity(size * words), Vec::new());
        for member in 0..size {
            if member % 4096 == 0 {
                watch.check()?;
            }
            own.clear();
            own.extend(ranks(profile, pareto.get(member)));
            dispatch!(backend, |simd| {
                for (word, chunk) in blocks.chunks_exact(n).enumerate() {
                    unsorted.push(
                        simd.greater(margins(simd, chunk, &own), simd.splat(threshold(word) - 1)),
                    );
                }
            });
        }
        let strength =
            unsorted.chunks_exact(words).map(|row| row.iter().map(|w| w.count_ones()).sum());
        let strength: Vec<u32> = strength.collect();
        let mut order: Vec<usize> = (0..size).collect();
        order.sort_unstable_by_key(|&member| std::cmp::Reverse(strength[member]));
        let mut stronger = Vec::with_capacity(size);
        for level in order.chunk_by(|&a, &b| strength[a] == strength[b]) {
            stronger.resize(stronger.len() + level.len(), stronger.len() + level.len());
        }
        watch.check()?;
        let passed = order
            .iter()
            .flat_map(|&member| &unsorted[member * words..][..words])
            .copied()
            .collect();
        drop(unsorted);
        let ranks: Vec<u8> =
            order.iter().flat_map(|&member| ranks(profile, pareto.get(member))).collect();
        let blocks = transpose(n, &ranks);
        let mut columns = Vec::new();
        for (rival, own) in rivals.chunks_exact(n).enumerate() {
            watch.check()?;
            let mut column = vec![Words::default(); size.div_ceil(512)];
            let most = 1 - threshold(rival / 64);
            dispatch!(backend, |simd| {
                for (at, chunk) in blocks.chunks_exact(n).enumerate() {
                    let passing = simd.greater(simd.splat(most), margins(simd, chunk, own));
                    column[at / 8].0[at % 8] = passing & low(size - 64 * at);
                }
            });
            columns.push((rival, column));
        }
        columns.sort_by_cached_key(|(_, column)| {
            column.iter().flat_map(|w| w.0).map(u64::count_ones).sum::<u32>()
        });
        Ok(Self {
            backend,
            profile,
            covering,
            pareto,
            order,
            stronger,
            ranks,
            passed,
            words,
            columns,
        })
    }

    #[inline(always)]
    fn ranks(&self, member: usize) -> &[u8] {
        &self.ranks[member * self.profile.n..][..self.profile.n]
    }

    #[inline(always)]
    fn passed(&self, member: usize) -> &[u64] {
        &self.passed[member * self.words..][..self.words]
    }

    #[inline(always)]
    fn is_covered<S: Simd>(&self, simd: S, b: usize, worker: &mut Worker) -> Result<bool> {
        let need = self.passed(b);
        let mut columns: [&[Words]; COLUMNS + 1] = [&[]; COLUMNS + 1];
        let mut found = 0;
        for (rival, column) in &self.columns {
            columns[found] = column;
            found += (need[rival / 64] >> (rival % 64) & 1) as usize;
            if found == COLUMNS {
                break;
            }
        }
        for block in 0..self.stronger[b].div_ceil(512) {
            let mut alive = [!0u64; 8];
            for column in &columns[..found] {
                alive.iter_mut().zip(&column[block].0).for_each(|(alive, word)| *alive &= word);
            }
            for (word, alive) in alive.into_iter().enumerate() {
                let first = 512 * block + 64 * word;
                for bit in ones(alive & low(self.stronger[b].saturating_sub(first))) {
                    let a = first + bit;
                    if need
                        .iter()
                        .zip(self.passed(a))
                        .fold(0, |rest, (need, have)| rest | need & !have)
                        == 0
                        && worker.covers(simd, self, a, b)?
                    {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }
}

struct Worker<'a> {
    referee: Referee<'a>,
    /// For those that have covered something: the ranks of all their threats, if these are few.
    threats: HashMap<usize, Option<Vec<Bytes>>>,
    /// The ranks of the learned rivals, in a ring that `learned` has gone round.
    blocks: Vec<Bytes>,
    learned: usize,
}

impl Worker<'_> {
    #[inline(always)]
    fn covers<S: Simd>(&mut self, simd: S, sieve: &Sieve, a: usize, b: usize) -> Result<bool> {
        let Sieve { profile, covering, pareto, .. } = *sieve;
        let (in_a, in_b) = (sieve.ranks(a), sieve.ranks(b));
        if in_a.iter().zip(in_b).map(|(a, b)| b.cmp(a) as i32).sum::<i32>() <= 0 {
            return Ok(false);
        }
        let threats = self.threats.get(&a).and_then(Option::as_deref);
        let learned = &self.blocks[..self.learned.div_ceil(64).min(LEARNED_CHUNKS) * profile.n];
        for chunk in threats.unwrap_or(learned).chunks_exact(profile.n) {
            let (of_a, of_b) = (margins(simd, chunk, in_a), margins(simd, chunk, in_b));
            for &threshold in covering.thresholds() {
                let below = simd.splat(threshold as i8 - 1);
                if simd.greater(of_b, below) & !simd.greater(of_a, below) != 0 {
                    return Ok(false);
                }
            }
        }
        if threats.is_some() {
            return Ok(true);
        }
        let (coverer, covered) = (pareto.get(sieve.order[a]), pareto.get(sieve.order[b]));
        let Some((rival, _)) = self.referee.refute(coverer, covered, covering)? else {
            // A few strong assignments do most of the covering.
            self.threats.entry(a).or_insert_with(|| {
                let mut rows = threats::few(profile, coverer, covering.thresholds()[0])?;
                while rows.len() % (64 * profile.n) != 0 {
                    rows.extend_from_within(..profile.n);
                }
                Some(transpose(profile.n, &rows))
            });
            return Ok(true);
        };
        let slot = self.learned % (64 * LEARNED_CHUNKS);
        for (block, rank) in
            self.blocks[slot / 64 * profile.n..].iter_mut().zip(ranks(profile, &rival))
        {
            block.0[slot % 64] = rank as i8;
        }
        self.learned += 1;
        Ok(false)
    }
}

pub fn uncovered_set(
    backend: Backend,
    profile: &Classic,
    covering: Covering,
    watch: &Watch,
) -> Result<Listing> {
    let pareto = Members::of(profile, watch)?;
    let message = "on this profile, covering is decided for at most {} Pareto-optimal assignments";
    at_most(pareto.representatives().len(), MAX_PAIRS / pareto.size(), message)?;
    let sieve = Sieve::new(backend, profile, covering, &pareto, watch)?;
    let mut open: Vec<usize> = (0..pareto.size()).collect();
    open.retain(|&b| pareto.is_representative(sieve.order[b]));
    let worker = || Worker {
        referee: Referee::new(profile, watch),
        threats: HashMap::new(),
        // Until a lane holds a learned rival, it holds some other.
        blocks: sieve
            .ranks(0)
            .iter()
            .map(|&rank| Bytes([rank as i8; 64]))
            .cycle()
            .take(LEARNED_CHUNKS * profile.n)
            .collect(),
        learned: 0,
    };
    let judge = |worker: &mut Worker, at: usize| {
        dispatch!(sieve.backend, |simd| sieve.is_covered(simd, open[at], worker))
    };
    let batch = if pareto.size() <= 150 { 150 } else { 16 };
    let covered = watch.map(open.len(), batch, worker, judge)?;
    let uncovered = open.iter().zip(covered).filter(|(_, covered)| !covered);
    pareto.expand(uncovered.map(|(&b, _)| sieve.order[b]), watch)
}
