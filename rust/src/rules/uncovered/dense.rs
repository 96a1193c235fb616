//! Covering from whole majority rows: the fastest way to seven agents, and the only one for a
//! profile that is not classic.

use super::{BORDES, Covering, Flags, GILLIES, MCKELVEY};
use crate::assignment::{Assignment, margin_of_ranks, ranks};
use crate::bits::{low, ones};
use crate::error::{Result, at_most};
use crate::kernel::table::{STRICT, Signs, Table, WEAK};
use crate::kernel::{Simd, Words, dispatch};
use crate::profile::Profile;
use crate::rules::Analysis;
use crate::space::Space;
use crate::watch::Watch;

/// The rows among this many take 420 MB.
const MAX_PARETO: usize = 41_000;

/// How each Pareto-optimal assignment is covered.
pub fn flags(analysis: &Analysis) -> Result<Vec<Flags>> {
    let (table, pareto) = (&analysis.space.table, analysis.pareto()?);
    let message = "on this profile, covering is decided for at most {} Pareto-optimal assignments";
    at_most(pareto.len(), MAX_PARETO, message)?;
    let optimal = table.select(pareto);
    let words = optimal.chunks();
    let mut judge = Judge {
        all: table,
        optimal,
        shortfalls: vec![Default::default(); 8 * words * words],
        covered: vec![[0; 3]; words],
        targets: vec![[0; 2]; words],
        threats: vec![(0, [0; 2]); table.chunks()],
    };
    dispatch!(
        table.backend,
        |simd| match analysis.space.classic.as_ref().map(|profile| profile.n) {
            Some(6) => judge.run::<_, 6>(simd, analysis.watch),
            Some(7) => judge.run::<_, 7>(simd, analysis.watch),
            _ => judge.run::<_, 0>(simd, analysis.watch),
        }
    )?;
    let flag = |b: usize| {
        let kinds = judge.covered[b / 64].iter().zip([BORDES, GILLIES, MCKELVEY]);
        kinds.map(|(word, flag)| (word >> (b % 64) & 1) as Flags * flag).sum()
    };
    Ok((0..pareto.len()).map(flag).collect())
}

/// Takes the coverers one by one. What beats or ties a coverer is a *threat* to it, and it covers
/// the targets that do no better against any threat. Sets of targets are by `STRICT` for Bordes and
/// `WEAK` for Gillies.
struct Judge<'a> {
    all: &'a Table,
    optimal: Table,
    /// For each eight of the Pareto set and each word of it: those that they fail to beat, and
    /// those that they lose to.
    shortfalls: Vec<[Words; 2]>,
    /// Those known to be covered by Bordes, Gillies and McKelvey.
    covered: Vec<[u64; 3]>,
    targets: Vec<Signs>,
    /// Chunks of the space, with the rivals there that the coverer fails to beat, and loses to.
    threats: Vec<(usize, Signs)>,
}

impl Judge<'_> {
    #[inline(always)]
    fn run<S: Simd, const N: usize>(&mut self, simd: S, watch: &Watch) -> Result<()> {
        let (size, words) = (self.optimal.len, self.optimal.chunks());
        let mut order = Vec::with_capacity(size);
        for a in 0..size {
            if a % 256 == 255 {
                watch.check()?;
            }
            let (probe, mut defeats) = (self.optimal.probe::<N>(a), 0);
            for (word, slab) in self.shortfalls[a / 8 * words..][..words].iter_mut().enumerate() {
                let signs = self.optimal.signs(simd, &probe, word);
                (0..2).for_each(|side| slab[side].0[a % 8] = !signs[side] & low(size - 64 * word));
                defeats += slab[STRICT].0[a % 8].count_ones();
            }
            order.push(defeats << 16 | a as u32);
        }
        // Strong coverers go first. One that is itself covered in both senses adds nothing.
        order.sort_unstable();
        for (turn, a) in order.iter().map(|key| (key & 0xffff) as usize).enumerate() {
            if turn % 256 == 255 || self.all.len > 10_000 {
                watch.check()?;
            }
            if self.covered[a / 64][2] >> (a % 64) & 1 == 1 {
                continue;
            }
            let mut alive = self.survive_pareto(simd, a);
            // Chunks from all over the space come first, where a false target soon fails.
            for (first, step) in [(3, 8), (7, 8), (1, 4), (0, 2)] {
                if alive > 0 {
                    alive = self.survive_chunks::<S, N>(simd, a, alive, first, step);
                }
            }
            for (covered, &[strict, weak]) in self.covered.iter_mut().zip(&self.targets) {
                *covered = [covered[0] | strict, covered[1] | weak, covered[2] | strict & weak];
            }
        }
        Ok(())
    }

    /// Drops the targets that would add nothing to what is known, and counts the others.
    #[inline(always)]
    fn count_targets(&mut self) -> usize {
        let mut count = 0;
        for (targets, covered) in self.targets.iter_mut().zip(&self.covered) {
            let [strict, weak] = *targets;
            *targets = [strict & (!covered[0] | weak), weak & (!covered[1] | strict)];
            count += (targets[STRICT] | targets[WEAK]).count_ones() as usize;
        }
        count
    }

    /// Finds the targets that no Pareto-optimal threat rules out, eight at a time.
    #[inline(always)]
    fn survive_pareto<S: Simd>(&mut self, simd: S, a: usize) -> usize {
        let (size, words) = (self.optimal.len, self.optimal.chunks());
        let own = &self.shortfalls[a / 8 * words..][..words];
        for (word, targets) in self.targets.iter_mut().enumerate() {
            let open = !own[word][STRICT].0[a % 8] & !self.covered[word][2] & low(size - 64 * word);
            let mut passed = [0; 2];
            for group in 0..(size - 64 * word).min(64).div_ceil(8) {
                let mut missing = [simd.splat_word(0); 2];
                let slabs = &self.shortfalls[(8 * word + group) * words..][..words];
                for (at, (own, theirs)) in own.iter().zip(slabs).enumerate() {
                    for side in [STRICT, WEAK] {
                        missing[side] = simd.add_missing(
                            missing[side],
                            simd.splat_word(own[side].0[a % 8]),
                            &theirs[side],
                        );
                    }
                    if at % 4 == 3
                        && (simd.zero_lanes(missing[0]) | simd.zero_lanes(missing[1]))
                            & (open >> (8 * group)) as u8
                            == 0
                    {
                        break;
                    }
                }
                for side in [STRICT, WEAK] {
                    passed[side] |= u64::from(simd.zero_lanes(missing[side])) << (8 * group);
                }
            }
            *targets = [passed[STRICT] & open, passed[WEAK] & open];
        }
        self.count_targets()
    }

    /// Holds the `alive` targets against the threats in every `step`th chunk: threat by threat if
    /// those are few, and else target by target.
    #[inline(always)]
    fn survive_chunks<S: Simd, const N: usize>(
        &mut self,
        simd: S,
        a: usize,
        alive: usize,
        mut chunk: usize,
        step: usize,
    ) -> usize {
        let Self { all, optimal, targets, threats, .. } = self;
        let (probe, mut count, mut found) = (optimal.probe::<N>(a), 0, 0);
        while chunk < all.chunks() {
            let ([strict, weak], valid) =
                (all.signs(simd, &probe, chunk), low(all.len - 64 * chunk));
            threats[found] = (chunk, [!strict & valid, !weak & valid]);
            found += usize::from(!strict & valid != 0);
            count += (!strict & valid).count_ones() as usize;
            chunk += step;
        }
        if count * (targets.len() + 1) <= alive * found {
            for &(chunk, [unbeaten, winning]) in &threats[..found] {
                for bit in ones(unbeaten) {
                    let threat = all.probe::<N>(64 * chunk + bit);
                    for (word, targets) in targets.iter_mut().enumerate() {
                        // It must beat or tie them, and beat them if it beats the coverer.
                        let signs = optimal.signs(simd, &threat, word);
                        targets[STRICT] &= signs[WEAK];
                        targets[WEAK] &= signs[STRICT] | (winning >> bit & 1).wrapping_sub(1);
                    }
                }
            }
            return self.count_targets();
        }
        for (word, targets) in targets.iter_mut().enumerate() {
            for bit in ones(targets[STRICT] | targets[WEAK]) {
                let target = optimal.probe::<N>(64 * word + bit);
                let mut refuters = [!targets[STRICT] >> bit & 1, !targets[WEAK] >> bit & 1];
                for &(chunk, threats) in &threats[..found] {
                    let signs = all.signs(simd, &target, chunk);
                    (0..2).for_each(|side| refuters[side] |= signs[side] & threats[side]);
                    if refuters[STRICT].min(refuters[WEAK]) != 0 {
                        break;
                    }
                }
                (0..2).for_each(|side| targets[side] &= !(u64::from(refuters[side] != 0) << bit));
            }
        }
        self.count_targets()
    }
}

/// The first of the `candidates` that covers `b`, straight from the definition. Neither they nor
/// `b` need be maximal.
pub fn first_cover(
    profile: &Profile,
    space: &Space,
    candidates: impl Iterator<Item = Assignment>,
    b: &[Option<usize>],
    covering: Covering,
    watch: &Watch,
) -> Result<Option<Assignment>> {
    let rivals: Vec<_> = space.assignments.iter().map(|rival| ranks(profile, &rival)).collect();
    let covered = ranks(profile, b);
    let margins: Vec<_> = rivals.iter().map(|rival| margin_of_ranks(&covered, rival)).collect();
    for a in candidates {
        watch.check()?;
        let own = ranks(profile, &a);
        let refutes = |(rival, &of_b): (&Vec<u32>, &i32)| {
            covering.thresholds().iter().any(|&t| of_b >= t && margin_of_ranks(&own, rival) < t)
        };
        if margin_of_ranks(&own, &covered) > 0 && !rivals.iter().zip(&margins).any(refutes) {
            return Ok(Some(a));
        }
    }
    Ok(None)
}
