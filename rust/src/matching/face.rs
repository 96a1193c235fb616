//! A face of the assignment polytope: the flows of a network in which some edges are frozen.
//!
//! Each agent sends one unit to the sink, through a house and its group or, unplaced, directly.
//! The optima of a linear cost form a face, so optimising costs one after another gives
//! lexicographic optima with no large weights. A face also holds one of its members.

use std::ops::Range;

use petgraph::graph::DiGraph;

use super::solver::Solver;
use crate::assignment::Assignment;
use crate::error::Result;
use crate::profile::{Profile, UNPLACED};
use crate::watch::Watch;

#[derive(Clone, Copy, Debug)]
pub struct Edge {
    pub tail: u32,
    pub head: u32,
    /// Of an agent's edge. The others have rank 0.
    pub rank: u32,
    pub capacity: u32,
    pub flow: u32,
    pub frozen: bool,
}

/// An edge's index times two, plus one if it is followed backwards.
pub type Arc = u32;

/// The nodes are the agents, the houses, the groups and the sink. Edges are sorted by tail.
#[derive(Clone)]
pub struct Face {
    pub agents: usize,
    pub sink: usize,
    pub edges: Vec<Edge>,
    first_edge: Vec<usize>,
    arcs: Vec<Arc>,
    first_arc: Vec<usize>,
}

impl Face {
    /// The feasible assignments whose pairs of agent, house and rank are all `allowed`. Any agent
    /// may be unplaced, and at first all are.
    pub fn new(profile: &Profile, mut allowed: impl FnMut(usize, usize, u32) -> bool) -> Self {
        let n = profile.agents();
        let first_group = n + profile.houses();
        let sink = first_group + profile.limits.len();
        let edge = |tail: usize, head: usize, rank, capacity, flow| Edge {
            tail: tail as u32,
            head: head as u32,
            rank,
            capacity,
            flow,
            frozen: false,
        };
        let mut edges = Vec::new();
        for agent in 0..n {
            let list = profile
                .list(agent)
                .filter(|&(h, rank)| profile.has_seat(h) && allowed(agent, h, rank));
            edges.extend(list.map(|(house, rank)| edge(agent, n + house, rank, 1, 0)));
            edges.push(edge(agent, sink, UNPLACED, 1, 1));
        }
        for (house, group) in profile.group_of.iter().enumerate() {
            let head = group.map_or(sink, |group| first_group + group);
            edges.push(edge(n + house, head, 0, profile.capacities[house], 0));
        }
        edges.extend(
            (first_group..).zip(&profile.limits).map(|(tail, &l)| edge(tail, sink, 0, l, 0)),
        );
        let mut face =
            Self { agents: n, sink, edges, first_edge: vec![], arcs: vec![], first_arc: vec![] };
        face.reindex();
        face
    }

    /// Drops the agents' edges that are frozen empty, and lists each node's unfrozen arcs.
    fn reindex(&mut self) {
        self.edges.retain(|edge| !(edge.frozen && edge.flow == 0 && edge.rank > 0));
        self.first_edge = vec![0; self.sink + 2];
        self.first_arc = vec![0; self.sink + 2];
        for edge in &self.edges {
            self.first_edge[edge.tail as usize + 1] += 1;
            self.first_arc[edge.tail as usize + 1] += usize::from(!edge.frozen);
            self.first_arc[edge.head as usize + 1] += usize::from(!edge.frozen);
        }
        for node in 0..=self.sink {
            self.first_edge[node + 1] += self.first_edge[node];
            self.first_arc[node + 1] += self.first_arc[node];
        }
        self.arcs = vec![0; self.first_arc[self.sink + 1]];
        let mut next = self.first_arc.clone();
        for backwards in [false, true] {
            for (index, edge) in self.edges.iter().enumerate().filter(|(_, edge)| !edge.frozen) {
                let node = if backwards { edge.head } else { edge.tail } as usize;
                self.arcs[next[node]] = 2 * index as Arc + Arc::from(backwards);
                next[node] += 1;
            }
        }
    }

    pub fn edges_from(&self, node: usize) -> Range<usize> {
        self.first_edge[node]..self.first_edge[node + 1]
    }

    #[inline(always)]
    pub fn arcs_from(&self, node: usize) -> &[Arc] {
        &self.arcs[self.first_arc[node]..self.first_arc[node + 1]]
    }

    /// Where an arc leads, and how much more it can carry.
    #[inline(always)]
    pub fn follow(&self, arc: Arc) -> (usize, u32) {
        let edge = &self.edges[arc as usize / 2];
        if arc & 1 == 0 {
            (edge.head as usize, edge.capacity - edge.flow)
        } else {
            (edge.tail as usize, edge.flow)
        }
    }

    #[inline(always)]
    pub fn push(&mut self, arc: Arc) {
        let flow = &mut self.edges[arc as usize / 2].flow;
        *flow = if arc & 1 == 0 { *flow + 1 } else { *flow - 1 };
    }

    /// The house that an agent's edge gives her.
    pub fn house(&self, edge: &Edge) -> Option<usize> {
        (edge.rank != UNPLACED).then(|| edge.head as usize - self.agents)
    }

    /// The edge by which an agent's unit leaves.
    pub fn used_edge(&self, agent: usize) -> usize {
        self.edges_from(agent)
            .find(|&edge| self.edges[edge].flow == 1)
            .expect("one unit leaves each agent")
    }

    pub fn member(&self) -> Assignment {
        (0..self.agents).map(|agent| self.house(&self.edges[self.used_edge(agent)])).collect()
    }

    /// Whether a feasible assignment is in the face.
    pub fn contains(&self, assignment: &[Option<usize>]) -> bool {
        let mut through = vec![0; self.sink + 1];
        for (agent, &house) in assignment.iter().enumerate() {
            let mut edges = self.edges[self.edges_from(agent)].iter();
            let Some(edge) = edges.find(|edge| self.house(edge) == house) else { return false };
            through[edge.head as usize] += 1;
        }
        self.edges[self.first_edge[self.agents]..].iter().all(|edge| {
            through[edge.head as usize] += through[edge.tail as usize];
            !edge.frozen || edge.flow == through[edge.tail as usize]
        })
    }

    /// Narrows the face to its members of least cost, and returns that cost. Only agents' edges
    /// have a cost.
    pub fn minimise(&mut self, cost: impl FnMut(&Edge) -> i32, watch: &Watch) -> Result<i64> {
        let mut solver = Solver::new(self, cost);
        solver.settle(self, i64::MAX, watch)?;
        self.keep_optima(&solver);
        Ok(solver.bound)
    }

    /// Freezes what all of the settled solver's optima share, by complementary slackness. Then it
    /// freezes each edge that lies on no cycle, so that every edge left to an agent is really used.
    pub fn keep_optima(&mut self, solver: &Solver) {
        let mut graph = DiGraph::<(), ()>::with_capacity(self.sink + 1, 0);
        (0..=self.sink).for_each(|_| _ = graph.add_node(()));
        for (index, edge) in self.edges.iter_mut().enumerate() {
            edge.frozen |=
                solver.reduced(2 * index as Arc, edge.tail as usize, edge.head as usize) != 0;
            if !edge.frozen && edge.flow < edge.capacity {
                graph.add_edge(edge.tail.into(), edge.head.into(), ());
            }
            if !edge.frozen && edge.flow > 0 {
                graph.add_edge(edge.head.into(), edge.tail.into(), ());
            }
        }
        let mut component = vec![0; self.sink + 1];
        for (number, nodes) in petgraph::algo::kosaraju_scc(&graph).iter().enumerate() {
            nodes.iter().for_each(|node| component[node.index()] = number);
        }
        for edge in &mut self.edges {
            edge.frozen |= component[edge.tail as usize] != component[edge.head as usize];
        }
        self.reindex();
    }

    /// The ranks at which members may still differ, `UNPLACED` among them.
    pub fn open_ranks(&self) -> impl Iterator<Item = u32> + '_ {
        self.edges.iter().filter(|edge| !edge.frozen && edge.rank > 0).map(|edge| edge.rank)
    }
}
