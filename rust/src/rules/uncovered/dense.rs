//! Covering from whole majority rows: the fastest way to seven agents, and the only one for a
//! profile that is not classic.

use super::Covering;
use crate::assignment::{Assignment, margin_of_ranks, ranks};
use crate::bits::low;
use crate::error::{Result, at_most};
use crate::kernel::dispatch;
use crate::kernel::signatures::{self, Flags, GILLIES, MCKELVEY, STRICT, Signatures, WEAK};
use crate::kernel::table::Relation;
use crate::profile::Profile;
use crate::rules::Analysis;
use crate::space::Space;
use crate::watch::Watch;

/// The bits that either side of all signatures may take: 500 MB in all.
const MAX_BITS: usize = 2_000_000_000;

fn signatures(analysis: &Analysis, pareto: &[usize]) -> Result<Signatures> {
    let Space { table, all, .. } = analysis.space;
    let message = "on this profile, covering is decided for at most {} Pareto-optimal assignments";
    at_most(pareto.len(), MAX_BITS / table.len, message)?;
    analysis.space.afford(pareto.len())?;
    let n = table.agents;
    if let Some(blocks) = table.blocks() {
        let mut rows = Vec::with_capacity(pareto.len() * n);
        pareto.iter().for_each(|&a| rows.extend((0..n).map(|agent| table.rank(a, agent) as u8)));
        return Ok(Signatures::new(table.backend, n, &rows, blocks, table.len));
    }
    let mut signatures = Signatures::empty(pareto.len(), table.chunks().next_multiple_of(4));
    for (index, &a) in pareto.iter().enumerate() {
        analysis.watch.check()?;
        for (side, relation) in [(STRICT, Relation::BEATS), (WEAK, Relation::BEATS_OR_TIES)] {
            for (chunk, word) in table.row(a, relation, all).words.into_iter().enumerate() {
                *signatures.word(index, signatures.word_of(chunk), side) = word;
            }
        }
    }
    Ok(signatures)
}

/// How each Pareto-optimal assignment is covered.
pub fn flags(analysis: &Analysis) -> Result<Vec<Flags>> {
    let (table, pareto) = (&analysis.space.table, analysis.pareto()?);
    let signatures = signatures(analysis, pareto)?;
    let judge = |need: &mut Vec<[u64; 2]>, b: usize| {
        signatures.read(b, need);
        let mut found = 0;
        dispatch!(table.backend, |simd| {
            for first in (0..pareto.len()).step_by(8) {
                let own = if first == b / 8 * 8 { 1 << (b % 8) } else { 0 };
                let lanes = low(pareto.len() - first) as u8 & !own;
                // Once Gillies is settled, a lane that fails the strict test is of no interest.
                let group = signatures.group(first);
                let mut passed =
                    signatures::supersets(simd, group, need, lanes, found & GILLIES != 0);
                for lane in crate::bits::ones((passed[STRICT] | passed[WEAK]).into()) {
                    if table.margin(pareto[first + lane], pareto[b]) <= 0 {
                        passed = passed.map(|lanes| lanes & !(1 << lane));
                    }
                }
                found |= signatures::flags(passed);
                if found & MCKELVEY != 0 {
                    break;
                }
            }
        });
        Ok(found)
    };
    let batch = 2_000_000 / pareto.len();
    analysis.watch.map(pareto.len(), batch, || vec![[0; 2]; signatures.words], judge)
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
