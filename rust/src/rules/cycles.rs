//! The top cycle, the bottom cycle and the Schwartz set.

use super::Analysis;
use crate::bits::Bits;
use crate::error::Result;
use crate::graph::tarjan;
use crate::kernel::table::Relation;

/// The weak graph is complete, so its components form a chain with the top cycle first.
pub fn top_cycle(analysis: &Analysis) -> Result<Bits> {
    let components = analysis.components()?;
    Ok(components.members(components.count - 1))
}

pub fn bottom_cycle(analysis: &Analysis) -> Result<Bits> {
    Ok(analysis.components()?.members(0))
}

/// The strong components of the strict graph that no edge enters.
pub fn schwartz_set(analysis: &Analysis) -> Result<Bits> {
    let Analysis { space, watch, .. } = analysis;
    let components = tarjan::components(space.whole_graph(), Relation::BEATS, watch)?;
    let mut order: Vec<usize> = (0..space.size()).collect();
    order.sort_by_key(|&index| components.of[index]);
    let (mut later, mut chosen) = (space.all.clone(), Bits::empty(space.size()));
    for members in order.chunk_by(|&a, &b| components.of[a] == components.of[b]) {
        watch.check()?;
        members.iter().for_each(|&member| later.remove(member));
        if members.iter().all(|&a| space.table.first(a, Relation::LOSES, &later, 0).is_none()) {
            members.iter().for_each(|&member| chosen.insert(member));
        }
    }
    Ok(chosen)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    Top,
    Bottom,
}

/// The cycle at one end of a classic profile if it has one or two members, and else nothing.
///
/// These are cases (i) and (ii) of Theorem 2, which read two houses of each ranking.
pub fn tiny_cycle<'a, H: Copy + Into<u32> + 'a>(
    n: usize,
    ranking: impl Fn(usize) -> &'a [H],
    end: End,
) -> Vec<Vec<usize>> {
    let choice = |agent: usize, depth: usize| {
        let house: u32 = ranking(agent)[if end == End::Top { depth } else { n - 1 - depth }].into();
        house as usize
    };
    let mut claimant = vec![None; n];
    let mut clash = None;
    for agent in 0..n {
        if let Some(earlier) = claimant[choice(agent, 0)].replace(agent)
            && clash.replace([earlier, agent]).is_some()
        {
            return Vec::new();
        }
    }
    let firsts: Vec<usize> = (0..n).map(|agent| choice(agent, 0)).collect();
    let Some(pair) = clash else { return vec![firsts] };
    let second = choice(pair[0], 1);
    if second != choice(pair[1], 1) || claimant[second].is_some() {
        return Vec::new();
    }
    let yielding = |agent: usize| {
        let mut houses = firsts.clone();
        houses[agent] = second;
        houses
    };
    pair.map(yielding).into()
}
