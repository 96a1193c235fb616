//! The sizes of the Pareto and uncovered sets, for a whole family of classes at a time.
//!
//! The members of a family differ in the last agent alone. Cut the rivals into blocks by her house.
//! Within a block her vote is the same for all rivals, so an assignment's row there is one of two
//! that do not depend on the member: `LOW` if she prefers the block's house to her own, else `HIGH`.
//! So two assignments are compared once for the family, in four ways for each block. Which way
//! counts for a member is then a matter of bits, for 64 members at a time.

use std::array::from_fn;

use super::classes::Family;
use super::tally::Tally;
use crate::bits::{low, ones};
use crate::kernel::table::{STRICT, WEAK};
use crate::kernel::{Bytes, Simd, Words};
use crate::space::permutations::Permutations;

pub const MAX_AGENTS: usize = 6;
/// The rules whose sizes come out, in order.
pub const RULES: [&str; 4] = ["mckelvey", "bordes", "gillies", "pareto"];

const LOW: usize = 0;
const HIGH: usize = 1;
/// The batches of 64 members in the largest family.
const BATCHES: usize = 12;

/// A set of assignments: `H` words for each block.
type Set<const H: usize> = [Words; H];

/// What does not depend on the profile.
pub struct Tables<const H: usize> {
    /// The assignment at each bit of each word, where word `h` of block `z` is number `z * H + h`.
    /// Spare bits repeat a rival, which changes no subset test.
    assignments: Vec<[u8; 8]>,
    all: Set<H>,
    /// For each block, all the others.
    other_blocks: [Words; MAX_AGENTS],
    /// For each agent and word: her houses.
    houses: Vec<Bytes>,
    /// For each ranking and house: its rank, and the set of houses above it.
    ranks: Vec<[i8; 16]>,
    above: Vec<[i8; 16]>,
}

impl<const H: usize> Tables<H> {
    pub fn new(permutations: &Permutations) -> Self {
        let Permutations { n, len, .. } = *permutations;
        let (mut assignments, mut all) = (vec![[0; 8]; 64 * H * n], [Words::default(); H]);
        let (mut ranks, mut above) = (vec![[0; 16]; len], vec![[0; 16]; len]);
        let mut filled = [0; MAX_AGENTS];
        for index in 0..len {
            let houses = permutations.get(index);
            let block = houses[n - 1] as usize;
            for slot in &mut assignments[64 * H * block..][filled[block]..64 * H] {
                slot[..n].copy_from_slice(houses);
            }
            all[filled[block] / 64].0[block] |= 1 << (filled[block] % 64);
            filled[block] += 1;
            for (rank, &house) in houses.iter().enumerate() {
                ranks[index][house as usize] = rank as i8;
                above[index][house as usize] = houses[..rank].iter().map(|&h| 1 << h).sum();
            }
        }
        let column = |agent: usize, word: &[[u8; 8]]| Bytes(from_fn(|bit| word[bit][agent] as i8));
        let houses =
            (0..n).flat_map(|agent| assignments.chunks(64).map(move |word| column(agent, word)));
        let other_blocks = from_fn(|own| Words(from_fn(|block| if block == own { 0 } else { !0 })));
        Self { houses: houses.collect(), assignments, all, other_blocks, ranks, above }
    }
}

/// An assignment that is Pareto-optimal for some member.
#[derive(Clone, Copy, Default)]
struct Candidate {
    place: u16,
    /// The last agent's house, and the houses that she must like less for it to be optimal.
    block: u8,
    forbidden: u8,
}

/// An assignment's rows, by `STRICT` or `WEAK`, then `LOW` or `HIGH`. It is in none of its own.
type Rows<const H: usize> = [[Set<H>; 2]; 2];

/// One thread's scratch space, for `N` agents.
pub struct Neighbours<'a, const H: usize, const N: usize> {
    tables: &'a Tables<H>,
    /// For each agent of the prefix and house: her votes for the house over each rival.
    votes: Box<[[[[Bytes; H]; N]; 8]; N]>,
    /// For each house and batch: the houses that each member's last agent prefers to it.
    above: [[Bytes; BATCHES]; 8],
    candidates: Vec<Candidate>,
    rows: Vec<Rows<H>>,
    /// The `HIGH` rows again, eight candidates to a vector.
    slabs: Vec<[[[Words; 2]; H]; N]>,
    sizes: [[[i16; 64]; 4]; BATCHES],
}

impl<'a, const H: usize, const N: usize> Neighbours<'a, H, N> {
    pub fn new(tables: &'a Tables<H>) -> Self {
        let most = tables.ranks.len();
        Self {
            tables,
            votes: Box::new([[[[Bytes::ZERO; H]; N]; 8]; N]),
            above: [[Bytes::ZERO; BATCHES]; 8],
            candidates: Vec::with_capacity(most),
            rows: vec![[[[Words::default(); H]; 2]; 2]; most],
            slabs: vec![[[[Words::default(); 2]; H]; N]; most.div_ceil(8)],
            sizes: [[[0; 64]; 4]; BATCHES],
        }
    }

    /// Adds the family that was measured last to a tally of these `columns` of [`RULES`].
    pub fn count(&self, family: &Family, columns: &[usize], tally: &mut Tally) {
        for (members, sizes) in family.members.chunks(64).zip(&self.sizes) {
            if tally.joint.is_some() {
                for (lane, &(_, weight)) in members.iter().enumerate() {
                    tally.count(columns.iter().map(|&rule| sizes[rule][lane] as usize), weight);
                }
                continue;
            }
            tally.total += members.iter().map(|&(_, weight)| weight).sum::<u64>();
            for (counts, &rule) in tally.sizes.iter_mut().zip(columns) {
                members
                    .iter()
                    .zip(&sizes[rule])
                    .for_each(|(&(_, weight), &size)| counts[size as usize] += weight);
            }
        }
    }

    #[inline(always)]
    pub fn measure<S: Simd>(&mut self, simd: S, family: &Family) {
        for (lanes, members) in family.members.chunks(64).enumerate() {
            for (lane, &(ranking, _)) in members.iter().enumerate() {
                let above = &self.tables.above[ranking as usize];
                (0..N).for_each(|house| self.above[house][lanes].0[lane] = above[house]);
            }
        }
        // A family has at most N! members. Saying so spares the compiler the other cases.
        let members = family.members.len();
        if const { N <= 4 } || members <= 64 {
            self.measure_batches::<S, 1>(simd, family);
        } else if const { N == 5 } || members <= 128 {
            self.measure_batches::<S, 2>(simd, family);
        } else if members <= 256 {
            self.measure_batches::<S, 4>(simd, family);
        } else {
            self.measure_batches::<S, BATCHES>(simd, family);
        }
    }

    /// `B` batches hold the members.
    #[inline(always)]
    fn measure_batches<S: Simd, const B: usize>(&mut self, simd: S, family: &Family) {
        let members: [u64; B] =
            from_fn(|batch| low(family.members.len().saturating_sub(64 * batch)));
        self.find_candidates(simd, &family.prefix, members);
        self.fill_rows(simd, &family.prefix);
        self.sizes[..B].fill([[0; 64]; 4]);
        // Bytes can count this many candidates.
        for first in (0..self.candidates.len()).step_by(127) {
            let mut counts = [[simd.splat(0); 4]; B];
            for b in first..self.candidates.len().min(first + 127) {
                for (counts, open) in counts.iter_mut().zip(self.sift(simd, b, members)) {
                    for (count, members) in counts.iter_mut().zip(open) {
                        *count = simd.add(*count, simd.spread(members));
                    }
                }
            }
            for (sizes, &counts) in
                self.sizes.as_flattened_mut().iter_mut().zip(counts.as_flattened())
            {
                sizes
                    .iter_mut()
                    .zip(simd.store(counts).0)
                    .for_each(|(size, count)| *size -= i16::from(count));
            }
        }
    }

    /// Of the `members`, those for which a candidate is Pareto-optimal.
    #[inline(always)]
    fn optimal<S: Simd, const B: usize>(
        &self,
        simd: S,
        candidate: Candidate,
        mut members: [u64; B],
    ) -> [u64; B] {
        for (members, above) in members.iter_mut().zip(&self.above[candidate.block as usize % 8]) {
            let envied =
                simd.select(simd.load(above), simd.splat(candidate.forbidden as i8), simd.splat(0));
            *members &= !simd.greater(envied, simd.splat(0));
        }
        members
    }

    /// An assignment is Pareto-optimal if envy has no cycle. So the prefix must have none, and the
    /// last agent must not envy anyone from whom a chain of envy leads to her.
    #[inline(always)]
    fn find_candidates<S: Simd, const B: usize>(
        &mut self,
        simd: S,
        prefix: &[u16],
        members: [u64; B],
    ) {
        const SINGLES: [i8; 16] = [1, 2, 4, 8, 16, 32, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        let (tables, zero) = (self.tables, simd.splat(0));
        self.candidates.clear();
        for word in 0..N * H {
            // Warshall's closure, with a set of houses in each byte.
            let (mut owns, mut reaches) = ([zero; N], [zero; N]);
            for agent in 0..N - 1 {
                let houses = simd.load(&tables.houses[agent * N * H + word]);
                owns[agent] = simd.lookup(&SINGLES, houses);
                reaches[agent] = simd.lookup(&tables.above[prefix[agent] as usize], houses);
            }
            let (mut cyclic, mut forbidden) = (0, zero);
            for via in 0..N - 1 {
                for agent in 0..N - 1 {
                    let chained = simd.greater(simd.select(owns[via], reaches[agent], zero), zero);
                    if agent == via {
                        cyclic |= chained;
                    } else {
                        let onward = simd.select(simd.spread(chained), reaches[via], zero);
                        reaches[agent] = simd.select(onward, onward, reaches[agent]);
                    }
                }
            }
            let block = word / H;
            for agent in 0..N - 1 {
                let chained =
                    simd.greater(simd.select(simd.splat(1 << block), reaches[agent], zero), zero);
                forbidden =
                    simd.add(forbidden, simd.select(simd.spread(chained), owns[agent], zero));
            }
            let forbidden = simd.store(forbidden).0;
            for bit in ones(tables.all[word % H].0[block] & !cyclic) {
                let candidate = Candidate {
                    place: (64 * word + bit) as u16,
                    block: block as u8,
                    forbidden: forbidden[bit] as u8,
                };
                let optimal = self.optimal(simd, candidate, members) != [0; B];
                self.candidates.push(candidate);
                self.candidates.truncate(self.candidates.len() - usize::from(!optimal));
            }
        }
    }

    #[inline(always)]
    #[expect(clippy::needless_range_loop, reason = "constant bounds let the loops unroll")]
    fn fill_rows<S: Simd>(&mut self, simd: S, prefix: &[u16]) {
        let tables = self.tables;
        for agent in 0..N - 1 {
            let ranks = &tables.ranks[prefix[agent] as usize];
            for (word, houses) in tables.houses[agent * N * H..][..N * H].iter().enumerate() {
                let theirs = simd.lookup(ranks, simd.load(houses));
                for house in 0..N {
                    self.votes[agent][house][word / H][word % H] =
                        simd.store(simd.compare(theirs, simd.splat(ranks[house])));
                }
            }
        }
        for (at, (candidate, rows)) in self.candidates.iter().zip(&mut self.rows).enumerate() {
            let (place, own) = (candidate.place as usize, candidate.block as usize % 8);
            let (houses, slabs) = (&tables.assignments[place], &mut self.slabs[at / 8]);
            for block in 0..N {
                for h in 0..H {
                    let mut sum = simd.splat(0);
                    for agent in 0..N - 1 {
                        sum = simd.add(
                            sum,
                            simd.load(&self.votes[agent][houses[agent] as usize % 8][block][h]),
                        );
                    }
                    for (side, threshold) in [(STRICT, 1), (WEAK, 0)] {
                        rows[side][LOW][h].0[block] = simd.greater(sum, simd.splat(threshold));
                        rows[side][HIGH][h].0[block] = simd.greater(sum, simd.splat(threshold - 2));
                        slabs[block][h][side].0[at % 8] = rows[side][HIGH][h].0[block];
                    }
                }
            }
            // In its own block the last agent abstains.
            for h in 0..H {
                let itself = u64::from(place / 64 % H == h) << (place % 64);
                let exact = [rows[WEAK][LOW][h].0[own], rows[STRICT][HIGH][h].0[own] ^ itself];
                for side in [STRICT, WEAK] {
                    rows[side][LOW][h].0[own] = exact[side];
                    rows[side][HIGH][h].0[own] = exact[side];
                    slabs[own][h][side].0[at % 8] = exact[side];
                }
            }
        }
    }

    /// For each batch and rule, the `members` for which candidate `b` is in the rule's set.
    #[inline(always)]
    fn sift<S: Simd, const B: usize>(&self, simd: S, b: usize, members: [u64; B]) -> [[u64; 4]; B] {
        let (covered, rows, count) = (self.candidates[b], &self.rows[b], self.candidates.len());
        let (place, own) = (covered.place as usize, covered.block as usize % 8);
        // With `b` itself among the rivals that a coverer must pass, the subset tests say "beats b".
        let mut need = [[[simd.splat_word(0); H]; 2]; 2];
        let mut least = [[[0; 2]; H]; N];
        for h in 0..H {
            let itself = u64::from(place / 64 % H == h) << (place % 64);
            for side in [STRICT, WEAK] {
                for vote in [LOW, HIGH] {
                    let row = simd.load_words(&rows[side][vote][h]);
                    need[side][vote][h] = simd.add_missing(
                        row,
                        simd.splat_word(itself),
                        &self.tables.other_blocks[own],
                    );
                }
                for (block, least) in least.iter_mut().enumerate() {
                    least[h][side] =
                        rows[side][usize::from(covered.forbidden >> block & 1)][h].0[block];
                }
                least[own][h][side] |= itself;
            }
        }
        // What fails where the last agent favours the coverer most, fails for every member.
        let mut hopeful = [0u64; BATCHES];
        for (group, slabs) in self.slabs[..count.div_ceil(8)].iter().enumerate() {
            let mut missing = [simd.splat_word(0); 2];
            for (slab, least) in slabs.as_flattened().iter().zip(least.as_flattened()) {
                for side in [STRICT, WEAK] {
                    missing[side] =
                        simd.add_missing(missing[side], simd.splat_word(least[side]), &slab[side]);
                }
            }
            let lanes = simd.zero_lanes(missing[STRICT]) | simd.zero_lanes(missing[WEAK]);
            hopeful[group / 8] |= u64::from(lanes) << (group % 8 * 8);
        }
        let optimal = self.optimal(simd, covered, members);
        let mut open = [[simd.splat(1); 3]; B];
        for (word, &hopeful) in hopeful[..count.div_ceil(64)].iter().enumerate() {
            for a in ones(hopeful & low(count - 64 * word)).map(|bit| 64 * word + bit) {
                // The blocks that hold a refuting rival, by side and by the vote for each of the two.
                let mut refuted = [[[simd.splat(0); 2]; 2]; 2];
                for side in [STRICT, WEAK] {
                    for (of_b, of_a) in [(LOW, LOW), (LOW, HIGH), (HIGH, LOW), (HIGH, HIGH)] {
                        let mut missing = simd.splat_word(0);
                        for (&need, have) in need[side][of_b].iter().zip(&self.rows[a][side][of_a])
                        {
                            missing = simd.add_missing(missing, need, have);
                        }
                        refuted[side][of_b][of_a] = simd.splat(!simd.zero_lanes(missing) as i8);
                    }
                }
                let above =
                    self.above[self.candidates[a].block as usize % 8].iter().zip(&self.above[own]);
                for (open, (a, b)) in open.iter_mut().zip(above) {
                    let (a, b) = (simd.load(a), simd.load(b));
                    let mut fails = [a; 2];
                    for (fails, [low, high]) in fails.iter_mut().zip(refuted) {
                        *fails = simd.select(
                            b,
                            simd.select(a, low[LOW], low[HIGH]),
                            simd.select(a, high[LOW], high[HIGH]),
                        );
                    }
                    let [strict, weak] = fails;
                    for (open, fails) in
                        open.iter_mut().zip([simd.select(weak, weak, strict), strict, weak])
                    {
                        *open = simd.least(*open, fails);
                    }
                }
            }
        }
        let mut chosen = [[0; 4]; B];
        for ((chosen, open), optimal) in chosen.iter_mut().zip(open).zip(optimal) {
            *chosen = [optimal; 4];
            for (chosen, open) in chosen.iter_mut().zip(open) {
                *chosen &= simd.greater(open, simd.splat(0));
            }
        }
        chosen
    }
}
