//! Shortest majority paths, by breadth-first search.

use std::collections::VecDeque;

use crate::bits::Bits;
use crate::error::Result;
use crate::kernel::table::{Relation, Table};
use crate::watch::Watch;

/// A shortest path from `from` to `to`, both included, on which each weakly beats the next.
pub fn shortest(
    table: &Table,
    from: usize,
    to: usize,
    watch: &Watch,
) -> Result<Option<Vec<usize>>> {
    let mut unvisited = Bits::full(table.len);
    let mut parent = vec![from; table.len];
    let mut queue = VecDeque::from([from]);
    unvisited.remove(from);
    let mut last = (table.margin(from, to) >= 0).then_some(from);
    while let (None, Some(vertex)) = (last, queue.pop_front()) {
        watch.check()?;
        for next in table.row(vertex, Relation::BEATS_OR_TIES, &unvisited).iter() {
            unvisited.remove(next);
            parent[next] = vertex;
            queue.push_back(next);
            if table.margin(next, to) >= 0 {
                last = Some(next);
                break;
            }
        }
    }
    Ok(last.map(|last| {
        let mut path = vec![to, last];
        while path[path.len() - 1] != from {
            path.push(parent[path[path.len() - 1]]);
        }
        path.dedup();
        path.reverse();
        path
    }))
}
