//! Pareto-optimal and Pareto-pessimal assignments.

pub mod general;
pub mod members;
pub mod tree;

use super::Analysis;
use super::cycles::End;
use crate::bits::Bits;
use crate::error::{Result, at_most};
use crate::space::permutations::index_of;

const MAX_COMPARISONS: usize = 300_000_000;

pub fn pareto_optimal(analysis: &Analysis) -> Result<Bits> {
    Ok(analysis.set(analysis.pareto()?.iter().copied()))
}

pub fn pareto_pessimal(analysis: &Analysis) -> Result<Bits> {
    Ok(analysis.set(extremes(analysis, End::Bottom)?))
}

/// The assignments of the space that no other dominates, or at the bottom, that dominate no other.
pub(super) fn extremes(analysis: &Analysis, end: End) -> Result<Vec<usize>> {
    let Analysis { space, watch, .. } = analysis;
    let mut found = Vec::with_capacity(128);
    if let Some(profile) = &space.classic {
        let reversed = (end == End::Bottom).then(|| profile.reversed());
        tree::for_each(reversed.as_ref().unwrap_or(profile), watch, |houses| {
            found.push(index_of(houses));
            Ok(())
        })?;
        return Ok(found);
    }
    // In order of rank sum, a dominating assignment comes first, and an extreme one will do.
    let sign = if end == End::Top { 1 } else { -1 };
    let ranks = |a| (0..space.table.agents).map(move |i| sign * i64::from(space.table.rank(a, i)));
    let mut order: Vec<usize> = (0..space.size()).collect();
    order.sort_by_cached_key(|&a| ranks(a).sum::<i64>());
    let (mut frontier, mut comparisons) = (Vec::<Vec<i64>>::new(), 0);
    for level in order.chunk_by(|&a, &b| ranks(a).sum::<i64>() == ranks(b).sum::<i64>()) {
        let better = frontier.len();
        for &a in level {
            watch.check()?;
            let own: Vec<i64> = ranks(a).collect();
            let dominates = |other: &Vec<i64>| other.iter().zip(&own).all(|(x, y)| x <= y);
            let dominator = frontier[..better].iter().position(dominates);
            comparisons += dominator.unwrap_or(better);
            at_most(comparisons, MAX_COMPARISONS, "the profile needs more than {} comparisons")?;
            if dominator.is_none() {
                found.push(a);
                frontier.push(own);
            }
        }
    }
    Ok(found)
}
