//! Whether one assignment covers another in a classic profile, without going through the rivals.
//!
//! A refuting rival must do well enough against `a` and badly enough against `b`. Both are sums
//! over agents, so any weighted sum of the two is an assignment problem, whose optimum bounds
//! them. Branch and bound on the best weights decides exactly; swaps find most rivals sooner.

use super::Covering;
use crate::bits::{low, ones};
use crate::error::Result;
use crate::matching::hungarian::{self, FORBIDDEN};
use crate::profile::Classic;
use crate::watch::Watch;

const SIZE: usize = Classic::MAX_AGENTS;

/// A rival, with its surplus against `a` and against `b`. It refutes if neither is negative.
#[derive(Clone, Copy)]
struct Point {
    houses: [u8; SIZE],
    surplus: [i32; 2],
}

fn shortfall([first, second]: [i32; 2]) -> i32 {
    (-first).max(0) + (-second).max(0)
}

pub struct Referee<'a> {
    profile: &'a Classic,
    watch: &'a Watch<'a>,
    /// What giving each agent each house adds to the two surpluses, and what they start from.
    gains: Vec<[i32; 2]>,
    base: [i32; 2],
    costs: Vec<i32>,
}

impl<'a> Referee<'a> {
    pub fn new(profile: &'a Classic, watch: &'a Watch<'a>) -> Self {
        let cells = profile.n * profile.n;
        Self { profile, watch, gains: vec![[0; 2]; cells], base: [0; 2], costs: vec![0; cells] }
    }

    pub fn covers(&mut self, a: &[u8], b: &[u8], covering: Covering) -> Result<bool> {
        Ok(self.profile.margin(a, b) > 0 && self.refute(a, b, covering)?.is_none())
    }

    /// A rival that refutes that `a` covers `b`, with its threshold.
    pub fn refute(
        &mut self,
        a: &[u8],
        b: &[u8],
        covering: Covering,
    ) -> Result<Option<(Vec<u8>, i32)>> {
        let (profile, n) = (self.profile, self.profile.n);
        for (agent, gains) in self.gains.chunks_exact_mut(n).enumerate() {
            let [in_a, in_b] = [a, b].map(|houses| i32::from(profile.rank(agent, houses[agent])));
            for (gain, &rank) in gains.iter_mut().zip(profile.ranks(agent)) {
                *gain = [(in_a - i32::from(rank)).signum(), (i32::from(rank) - in_b).signum()];
            }
        }
        for &threshold in covering.thresholds() {
            self.base = [threshold - 1, -threshold];
            if let Some(rival) = self.branch([low(n); SIZE])? {
                return Ok(Some((rival.houses[..n].to_vec(), threshold)));
            }
        }
        Ok(None)
    }

    fn gain(&self, agent: usize, house: u8) -> [i32; 2] {
        self.gains[agent * self.profile.n + house as usize]
    }

    /// The allowed rival with the greatest weighted surplus, unless that is negative. Pairs that
    /// would make it negative are struck from `allowed`.
    fn extreme(&mut self, weights: [i32; 2], allowed: &mut [u64; SIZE]) -> Option<Point> {
        let n = self.profile.n;
        let weigh = |[first, second]: [i32; 2]| weights[0] * first + weights[1] * second;
        let rows = self.costs.chunks_exact_mut(n).zip(self.gains.chunks_exact(n));
        for ((costs, gains), allowed) in rows.zip(&*allowed) {
            costs.iter_mut().zip(gains).for_each(|(cost, &gain)| *cost = -weigh(gain));
            ones(low(n) & !allowed).for_each(|house| costs[house] = FORBIDDEN);
        }
        let optimum = hungarian::solve(n, &self.costs);
        let slack = weigh(self.base) - optimum.cost;
        if slack < 0 {
            return None;
        }
        let mut surplus = self.base;
        for (agent, allowed) in allowed[..n].iter_mut().enumerate() {
            for (house, &cost) in self.costs[agent * n..][..n].iter().enumerate() {
                *allowed &= !(u64::from(optimum.reduced(agent, house, cost) > slack) << house);
            }
            let gain = self.gain(agent, optimum.houses[agent]);
            surplus = [surplus[0] + gain[0], surplus[1] + gain[1]];
        }
        Some(Point { houses: optimum.houses, surplus })
    }

    /// Swaps houses while that brings the point nearer to refuting, and returns it if it does.
    fn improve(&self, mut point: Point) -> Option<Point> {
        let key = |surplus: [i32; 2]| (shortfall(surplus), -surplus[0] - surplus[1]);
        let mut moved = true;
        while std::mem::take(&mut moved) {
            for i in 0..self.profile.n {
                for j in 0..i {
                    if shortfall(point.surplus) == 0 {
                        return Some(point);
                    }
                    let (x, y) = (point.houses[i], point.houses[j]);
                    let parts =
                        [self.gain(i, y), self.gain(j, x), self.gain(i, x), self.gain(j, y)];
                    let after = [0, 1].map(|k| {
                        point.surplus[k] + parts[0][k] + parts[1][k] - parts[2][k] - parts[3][k]
                    });
                    if key(after) < key(point.surplus) {
                        point.houses.swap(i, j);
                        (point.surplus, moved) = (after, true);
                    }
                }
            }
        }
        (shortfall(point.surplus) == 0).then_some(point)
    }

    fn branch(&mut self, mut allowed: [u64; SIZE]) -> Result<Option<Point>> {
        // `ends[k]` has enough of surplus `k`. The weights close in on the edge of the convex hull
        // of all rivals that passes between the two ends.
        let mut ends: [Option<Point>; 2] = [None; 2];
        let mut weights = [1, 0];
        let (first, second) = loop {
            let Some(point) = self.extreme(weights, &mut allowed) else { return Ok(None) };
            // The strongest rival of `a` is seldom near to refuting, so swaps are not spent on it.
            let untried = weights == [1, 0] && shortfall(point.surplus) > 1;
            if !untried && let Some(found) = self.improve(point) {
                return Ok(Some(found));
            }
            let weigh = |p: &Point| weights[0] * p.surplus[0] + weights[1] * p.surplus[1];
            if let [Some(first), Some(second)] = ends
                && weigh(&point) <= weigh(&first)
            {
                break (first, second);
            }
            ends[usize::from(point.surplus[0] < 0)] = Some(point);
            weights = match ends {
                [Some(p), Some(q)] => [q.surplus[1] - p.surplus[1], p.surplus[0] - q.surplus[0]],
                _ if weights == [1, 0] => [1, 1],
                _ => [0, 1],
            };
        };
        self.watch.check()?;
        let differing = (0..self.profile.n).filter(|&i| first.houses[i] != second.houses[i]);
        let agent =
            differing.min_by_key(|&i| allowed[i].count_ones()).expect("the two ends differ");
        for houses in [1 << first.houses[agent], !(1 << first.houses[agent])] {
            let mut narrower = allowed;
            narrower[agent] &= houses;
            if narrower[agent] != 0
                && let Some(found) = self.branch(narrower)?
            {
                return Ok(Some(found));
            }
        }
        Ok(None)
    }
}
