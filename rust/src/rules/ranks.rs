//! Rank-maximal and generous assignments in a census. Single profiles use flows instead.

use std::cmp::Reverse;

use super::Analysis;
use crate::bits::Bits;
use crate::error::Result;

/// The number of agents at each rank as the digits of one number, `digit` giving a rank's place.
fn tally(analysis: &Analysis, digit: impl Fn(u32) -> u32 + Sync) -> impl Fn(usize) -> u64 + Sync {
    assert!(analysis.space.classic.is_some(), "four bits a rank need a small classic profile");
    let table = &analysis.space.table;
    move |a| (0..table.agents).map(|agent| 1 << (4 * digit(table.rank(a, agent)))).sum()
}

pub fn rank_maximal(analysis: &Analysis) -> Result<Bits> {
    analysis.best(tally(analysis, |rank| 15 - rank))
}

pub fn generous(analysis: &Analysis) -> Result<Bits> {
    let tally = tally(analysis, |rank| rank);
    analysis.best(|a| Reverse(tally(a)))
}
