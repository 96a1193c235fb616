//! Minimum-cost flow within a face, by the primal-dual method.
//!
//! Every agent jumps to her cheapest edge at the current potentials. The excess that this leaves
//! is then pushed along edges of zero reduced cost, by blocking flows, and potentials rise where
//! it is stuck. After a few costs change, only their agents need to jump.

use super::face::{Arc, Edge, Face};
use crate::error::Result;
use crate::watch::Watch;

const UNREACHED: u32 = u32::MAX;

pub struct Solver {
    pub costs: Vec<i32>,
    pub potentials: Vec<i32>,
    /// The dual value: a lower bound on the cost that only rises, and is the optimum once settled.
    pub bound: i64,
    /// Every unit pushed since the caller last cleared this, for undoing.
    pub pushed: Vec<Arc>,
    /// The arcs looked at, as a measure of work that does not depend on the clock.
    pub steps: u64,
    excess: Vec<i32>,
    sources: Vec<usize>,
    level: Vec<u32>,
    cursor: Vec<usize>,
    reached: Vec<usize>,
}

impl Solver {
    /// Only agents' edges have a cost.
    pub fn new(face: &mut Face, mut cost: impl FnMut(&Edge) -> i32) -> Self {
        let costs =
            face.edges.iter().map(|edge| if edge.rank > 0 { cost(edge) } else { 0 }).collect();
        let nodes = face.sink + 1;
        let mut solver = Self {
            costs,
            potentials: vec![0; nodes],
            bound: 0,
            pushed: Vec::new(),
            steps: 0,
            excess: vec![0; nodes],
            sources: Vec::new(),
            level: vec![UNREACHED; nodes],
            cursor: vec![0; nodes],
            reached: Vec::new(),
        };
        (0..face.agents).for_each(|agent| solver.jump(face, agent));
        solver
    }

    #[inline(always)]
    pub fn reduced(&self, arc: Arc, from: usize, to: usize) -> i32 {
        let cost = self.costs[arc as usize / 2];
        (if arc & 1 == 0 { cost } else { -cost }) + self.potentials[to] - self.potentials[from]
    }

    fn push(&mut self, face: &mut Face, arc: Arc) {
        face.push(arc);
        self.pushed.push(arc);
    }

    /// Restores an agent's optimality after her costs were set.
    pub fn jump(&mut self, face: &mut Face, agent: usize) {
        let used = face.used_edge(agent);
        let price =
            |edge: usize| self.costs[edge] + self.potentials[face.edges[edge].head as usize];
        let best = face
            .edges_from(agent)
            .fold(used, |best, e| if price(e) < price(best) { e } else { best });
        // A frozen agent's cost is a constant, in which her house's potential has no part.
        let potential = if face.edges[used].frozen { self.costs[used] } else { price(best) };
        self.bound += i64::from(potential - self.potentials[agent]);
        self.potentials[agent] = potential;
        if best != used {
            self.push(face, 2 * used as Arc + 1);
            self.push(face, 2 * best as Arc);
            self.excess[face.edges[used].head as usize] -= 1;
            self.excess[face.edges[best].head as usize] += 1;
            self.sources.push(face.edges[best].head as usize);
        }
    }

    /// Takes back the pushes on record, and any excess with them.
    pub fn undo(&mut self, face: &mut Face) {
        for arc in self.pushed.drain(..).rev() {
            face.push(arc ^ 1);
            self.excess[face.follow(arc).0] = 0;
            self.excess[face.follow(arc ^ 1).0] = 0;
        }
        self.sources.clear();
    }

    /// Finds the optimum, or returns false as soon as it is known to exceed `ceiling`.
    pub fn settle(&mut self, face: &mut Face, ceiling: i64, watch: &Watch) -> Result<bool> {
        self.sources.sort_unstable();
        self.sources.dedup();
        while self.bound <= ceiling {
            self.sources.retain(|&node| self.excess[node] > 0);
            let total: i32 = self.sources.iter().map(|&node| self.excess[node]).sum();
            if total == 0 {
                return Ok(true);
            }
            watch.check()?;
            if self.label(face, total) {
                (0..self.sources.len()).for_each(|at| self.drain(face, self.sources[at]));
            } else {
                self.bound += i64::from(total) * i64::from(self.raise(face));
            }
            self.reached.drain(..).for_each(|node| self.level[node] = UNREACHED);
        }
        Ok(false)
    }

    /// Numbers the nodes by distance from the excess, until deficits for all `total` are in sight.
    /// Says whether any is.
    fn label(&mut self, face: &Face, total: i32) -> bool {
        self.reached.clone_from(&self.sources);
        self.sources.iter().for_each(|&node| (self.level[node], self.cursor[node]) = (0, 0));
        let (mut next, mut deficit) = (0, 0);
        while let Some(&node) = self.reached.get(next).filter(|_| deficit < total) {
            next += 1;
            self.steps += face.arcs_from(node).len() as u64;
            for &arc in face.arcs_from(node) {
                let (to, room) = face.follow(arc);
                if room > 0 && self.level[to] == UNREACHED && self.reduced(arc, node, to) == 0 {
                    (self.level[to], self.cursor[to]) = (self.level[node] + 1, 0);
                    self.reached.push(to);
                    deficit -= self.excess[to].min(0);
                }
            }
        }
        deficit > 0
    }

    /// Raises the reached nodes until an arc out of them costs nothing, and returns by how much.
    fn raise(&mut self, face: &Face) -> i32 {
        let leaving = self.reached.iter().flat_map(|&node| {
            let arcs = face.arcs_from(node).iter().map(|&arc| (arc, face.follow(arc)));
            let out = arcs.filter(|&(_, (to, room))| room > 0 && self.level[to] == UNREACHED);
            out.map(move |(arc, (to, _))| (arc, node, to))
        });
        let mut rise = i32::MAX;
        for (arc, from, to) in leaving {
            rise = rise.min(self.reduced(arc, from, to));
            if rise == 1 {
                break;
            }
        }
        assert!(rise < i32::MAX, "the face has a member, so excess has a way out");
        self.reached.iter().for_each(|&node| self.potentials[node] += rise);
        rise
    }

    /// Pushes a source's excess to deficits along rising levels, as far as it goes.
    fn drain(&mut self, face: &mut Face, source: usize) {
        let (mut path, mut node) = (Vec::new(), source);
        while self.excess[source] > 0 {
            if self.excess[node] < 0 {
                path.drain(..).for_each(|arc| self.push(face, arc));
                self.excess[node] += 1;
                self.excess[source] -= 1;
                node = source;
            } else if let Some(&arc) = face.arcs_from(node).get(self.cursor[node]) {
                let (to, room) = face.follow(arc);
                if room > 0
                    && self.level[to] == self.level[node] + 1
                    && self.reduced(arc, node, to) == 0
                {
                    path.push(arc);
                    node = to;
                } else {
                    self.cursor[node] += 1;
                }
            } else {
                let Some(arc) = path.pop() else { return };
                node = face.follow(arc ^ 1).0;
                self.cursor[node] += 1;
            }
        }
    }
}
