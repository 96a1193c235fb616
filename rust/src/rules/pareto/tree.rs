//! The Pareto set of a classic profile, without going through n! assignments.
//!
//! Each waiting agent points at her best free house. One whose house is contested either takes it
//! now or is barred from it for good, so every Pareto-optimal assignment appears exactly once.
//! With no contest left, all take what they point at, which a barred agent may not.

use crate::bits::{low, ones};
use crate::error::{Result, at_most};
use crate::profile::Classic;
use crate::random::Random;
use crate::watch::Watch;

pub const MAX_AGENTS: usize = 32;

/// Returning false from `take` skips a subtree, and from `leaf` ends the walk.
pub trait Visitor {
    /// The agent takes the house, as the next after `depth` others.
    fn take(&mut self, _depth: usize, _agent: usize, _house: u8) -> bool {
        true
    }

    /// An assignment: `depth` agents came through `take`, and the `rest` did not.
    fn leaf(&mut self, depth: usize, rest: u64, houses: &[u8]) -> Result<bool>;
}

#[derive(Clone, Copy)]
struct Node {
    /// The house that each agent has, or points at.
    houses: [u8; MAX_AGENTS],
    /// The last agent to point at each house of `wanted`.
    last: [u8; MAX_AGENTS],
    /// Sets of houses.
    free: u64,
    wanted: u64,
    /// Sets of agents.
    waiting: u64,
    contestants: u64,
    barred: u64,
}

impl Node {
    fn root(profile: &Classic) -> Result<Self> {
        at_most(profile.n, MAX_AGENTS, "the Pareto set is searched up to {} agents")?;
        let (none, all) = ([0; MAX_AGENTS], low(profile.n));
        let mut root = Self {
            houses: none,
            last: none,
            free: all,
            wanted: 0,
            waiting: all,
            contestants: 0,
            barred: 0,
        };
        (0..profile.n).for_each(|agent| root.point(agent, profile.ranking(agent)[0]));
        Ok(root)
    }

    #[inline(always)]
    fn point(&mut self, agent: usize, house: u8) {
        let (last, contested) =
            (&mut self.last[house as usize % MAX_AGENTS], self.wanted >> house & 1);
        self.contestants |= contested << agent | contested << *last;
        *last = agent as u8;
        self.wanted |= 1 << house;
        self.houses[agent % MAX_AGENTS] = house;
    }

    /// The agents who point at the same house as a contestant, herself among them.
    #[inline(always)]
    fn rivals(&self, agent: usize) -> u64 {
        let same =
            |other: usize| self.houses[other % MAX_AGENTS] == self.houses[agent % MAX_AGENTS];
        ones(self.contestants).fold(0, |set, other| set | u64::from(same(other)) << other)
    }

    #[inline(always)]
    fn after(mut self, profile: &Classic, taker: usize) -> Self {
        let (taken, rivals) = (self.houses[taker % MAX_AGENTS], self.rivals(taker));
        self.waiting ^= 1 << taker;
        self.free ^= 1 << taken;
        self.contestants &= !rivals;
        self.barred &= !rivals;
        for agent in ones(rivals ^ 1 << taker) {
            let mut worse =
                profile.ranking(agent)[profile.rank(agent, taken) as usize + 1..].iter();
            let next = worse.find(|&&house| self.free >> house & 1 == 1);
            self.point(agent, *next.expect("there is a free house for each waiting agent"));
        }
        self
    }
}

struct Walk<'a, V> {
    profile: &'a Classic,
    watch: &'a Watch<'a>,
    visitor: &'a mut V,
    nodes: u64,
}

impl<V: Visitor> Walk<'_, V> {
    fn descend(&mut self, mut node: Node, depth: usize) -> Result<bool> {
        self.nodes += 1;
        if self.nodes.is_multiple_of(4096) {
            self.watch.check()?;
        }
        let contestants = node.contestants;
        if contestants == 0 && node.barred == 0 {
            return self.visitor.leaf(depth, node.waiting, &node.houses[..self.profile.n]);
        }
        for agent in ones(contestants & !node.barred) {
            if self.visitor.take(depth, agent, node.houses[agent])
                && !self.descend(node.after(self.profile, agent), depth + 1)?
            {
                return Ok(false);
            }
            node.barred |= 1 << agent;
        }
        Ok(true)
    }
}

pub fn walk(profile: &Classic, watch: &Watch, visitor: &mut impl Visitor) -> Result<()> {
    Walk { profile, watch, visitor, nodes: 0 }.descend(Node::root(profile)?, 0).map(drop)
}

pub fn for_each(
    profile: &Classic,
    watch: &Watch,
    visit: impl FnMut(&[u8]) -> Result<()>,
) -> Result<()> {
    struct Each<F>(F);
    impl<F: FnMut(&[u8]) -> Result<()>> Visitor for Each<F> {
        fn leaf(&mut self, _: usize, _: u64, houses: &[u8]) -> Result<bool> {
            (self.0)(houses).map(|()| true)
        }
    }
    walk(profile, watch, &mut Each(visit))
}

/// Knuth's estimate of the size of the Pareto set, from random descents. It serves only to refuse
/// hopeless work at once. Early branches are the fruitful ones, so they are drawn more often.
pub fn estimate(profile: &Classic) -> Result<f64> {
    const DESCENTS: usize = 2000;
    let (mut random, mut sum) = (Random::new(0, 0), 0.0);
    for _ in 0..DESCENTS {
        let (mut node, mut weight) = (Node::root(profile)?, 1.0);
        loop {
            let contestants = node.contestants;
            let open = contestants & !node.barred;
            let Some(first) = ones(open).next() else {
                sum += if contestants == 0 && node.barred == 0 { weight } else { 0.0 };
                break;
            };
            let rivals = node.rivals(first) & open;
            let chance = if rivals == open && rivals.count_ones() == 1 {
                1.0
            } else {
                1.0 / (f64::from(rivals.count_ones()) + 0.25)
            };
            if random.unit() < chance {
                (node, weight) = (node.after(profile, first), weight / chance);
            } else {
                node.barred |= 1 << first;
                weight /= 1.0 - chance;
            }
        }
    }
    Ok(sum / DESCENTS as f64)
}
